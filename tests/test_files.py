"""Files as users have them: protected, in old encodings, or with absurd numbers."""

import re
import warnings

import pytest

from twlib import files, twall, workbook
from twlib.errors import InputError, TwlibWarning

pytestmark = pytest.mark.filterwarnings("error::twlib.errors.TwlibWarning")
WALL = twall.example()
TEXT = twall.dumps(WALL)


def saved(folder, name, encoding):
    (path := folder / "wall.toml").write_bytes(twall.dumps(WALL.replace(name=name)).encode(encoding))
    return path


def test_a_read_only_file_is_refused_and_untouched(tmp_path):
    (path := tmp_path / "wall.toml").write_text("mine")
    path.chmod(0o444)
    for write in (lambda: twall.save(WALL, path), lambda: files.write_whole(path, b"report")):
        with pytest.raises(InputError, match="read-only"):
            write()
    assert [each.read_text() for each in tmp_path.iterdir()] == ["mine"]
    with pytest.raises(InputError, match="not a file"):
        twall.save(WALL, tmp_path)


def test_the_workbook_keeps_a_read_only_chapter_of_an_older_release(tmp_path, monkeypatch):
    (release := tmp_path / "release").mkdir()
    monkeypatch.setattr(workbook, "NOTEBOOKS", release)
    (release / "00-a.ipynb").write_text("first")
    workbook.copy(mine := tmp_path / "mine")
    (mine / "00-a.ipynb").chmod(0o444)
    assert workbook.copy(mine) == []
    (release / "00-a.ipynb").write_text("second")
    assert workbook.copy(mine) == ["00-a.ipynb"]
    assert (mine / "00-a.ipynb").read_text() == "first"


@pytest.mark.parametrize(
    ("name", "encoding"), [("Подпорная стена", "Windows-1251"), ("Stützmauer", "Windows-1252")]
)
def test_an_assumed_encoding_is_named(tmp_path, name, encoding):
    with pytest.warns(TwlibWarning, match=f"{encoding} was assumed"):
        assert twall.load(saved(tmp_path, name, encoding)).name == name


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Wał", "cp1250"), ("Τοίχος", "cp1253"), ("Stützmauer", "cp850"), ("擁壁", "shift_jis")],
)
def test_any_other_encoding_warns_unless_it_is_given(tmp_path, name, encoding):
    path = saved(tmp_path, name, encoding)
    with pytest.warns(TwlibWarning, match="was assumed"):
        assert twall.load(path).replace(name=WALL.name) == WALL
    assert twall.load(path, encoding=encoding).name == name
    with pytest.raises(InputError, match="Unknown encoding"):
        twall.load(path, encoding="klingon")


def test_signs_that_every_windows_encoding_shares_need_no_warning(tmp_path):
    with warnings.catch_warnings(action="error"):
        assert twall.load(saved(tmp_path, "10° – 18 kN/m³", "cp1252")).name == "10° – 18 kN/m³"


def test_text_with_a_byte_order_mark_a_fence_or_old_line_ends():
    assert twall.loads(f"```toml\n{TEXT}```\n") == WALL
    assert twall.loads("\ufeff" + TEXT) == twall.loads(TEXT.replace("\n", "\r")) == WALL


@pytest.mark.parametrize("number", ["9" * 400, "-" + "9" * 400, "9" * 5000, "0x" + "f" * 5000], ids=len)
@pytest.mark.parametrize("key", ["base_width", "cov", "name", "units", "format_version", "earth_pressure"])
def test_a_huge_number_gets_the_usual_error(key, number):
    with pytest.raises(InputError) as raised:
        twall.loads(re.sub(rf"(?m)^{key} = .*", f"{key} = {number}", TEXT, count=1))
    assert len(str(raised.value)) < 400


def test_a_path_or_a_text_that_is_none():
    for call in (lambda: twall.load(None), lambda: twall.save(WALL, None), lambda: twall.loads(None)):
        with pytest.raises(InputError, match="got None"):
            call()
