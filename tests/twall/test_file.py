import os
import re
import tomllib
from pathlib import Path

import pytest
from hypothesis import given

from tests.twall.walls import any_walls
from twlib import files, twall
from twlib.errors import InputError, TwlibError
from twlib.resources import DATA
from twlib.twall.description.parts import TABLES, Case, LineLoad, entries

WALL = twall.example()
TEXT = (DATA / "walls" / "tr-21-1.toml").read_text(encoding="utf-8")


@given(any_walls())
def test_any_wall_loads_back_equal(wall):
    assert twall.loads(twall.dumps(wall)) == wall


@pytest.mark.parametrize(
    ("name", "case", "factor_of_safety"),
    [("tr-21-1", "dewatered", 1.3747), ("highway", "usual", 1.6932), ("flood", "drawdown", 1.5578)],
)
def test_files_of_format_1_open_whole(name, case, factor_of_safety):
    """The factors of safety are those that the release of format 1 gave."""
    path = Path(__file__).parent / "format_1" / f"{name}.toml"
    wall = twall.load(path)

    def holds(whole, part):
        return all(
            holds(whole[key], x) if isinstance(x, dict) else whole[key] == x for key, x in part.items()
        )

    assert holds(wall.to_dict(), tomllib.loads(path.read_text(encoding="utf-8")))
    assert twall.loads(f"format_version = 1\n{path.read_text(encoding='utf-8')}") == wall
    assert twall.Analysis(wall, case).factor_of_safety == pytest.approx(factor_of_safety, abs=1e-4)


def test_the_manual_lists_every_key_and_choice():
    manual = (Path(__file__).parents[2] / "docs" / "wall-file.md").read_text(encoding="utf-8")
    keys = [item for kind in (*TABLES.values(), Case, LineLoad) for item in entries(kind).items()]
    words = [f"`{key}`" for key, _ in keys] + [
        f'`"{x}"`' for _, entry in keys if not entry.is_number for x in entry.choices
    ]
    assert [word for word in words if word not in manual] == []


@pytest.mark.parametrize("name", ['"quoted" \\ back', "Mauer am Fluß\n=1+1", "<b>\x00\x7f</b>", ""])
def test_any_name_survives_saving(tmp_path, name):
    wall = WALL.replace(name=name, cases={"high water. 1%": {"water_table": 20, "pool": 10, "buttress": 8}})
    twall.save(wall, tmp_path / "wall.toml")
    assert twall.load(tmp_path / "wall.toml") == wall


def test_a_failed_save_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(_descriptor):
        raise OSError(28, "No space left on device")

    twall.save(WALL, tmp_path / "wall.toml")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        twall.save(WALL.replace(base_width=30.0), tmp_path / "wall.toml")
    assert [twall.load(path) for path in tmp_path.iterdir()] == [WALL]


@pytest.mark.filterwarnings("ignore:.*was assumed")
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_notepad_files_read_like_clean_ones(tmp_path, encoding, newline):
    text = TEXT.replace("example wall", "mur à 10°").replace("\n", newline)
    (tmp_path / "wall.toml").write_bytes(text.encode(encoding))
    assert twall.load(tmp_path / "wall.toml") == WALL.replace(name="TR-21-1 mur à 10°")


def test_letter_case_does_not_matter():
    highway = twall.example("highway").replace(name="A")
    assert twall.loads(twall.dumps(highway).upper()) == highway
    assert twall.loads(twall.dumps(highway).title()) == highway
    assert twall.Analysis(WALL, "Dewatered").case == "dewatered"


def test_every_problem_is_reported_at_once():
    text = TEXT.replace("cov = 0.20", "cov = 20").replace("stem_height", "stem_hieght")
    text = text.replace("water_unit_weight = 62.4", "water_unit_weight = 9.81").replace(
        "pool = 16.0", 'pool = "16 ft"'
    )
    with pytest.raises(InputError) as caught:
        twall.loads(text)
    for phrase in (
        "5 problems",
        "did you mean 0.20?",
        "Did you mean 'stem_height'",
        "looks like kN/m³",
        "'16 ft'",
    ):
        assert phrase in str(caught.value)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"base_width": 7.0}, "got 7: there is no room for a heel"),
        ({"backfill_slope": 36.0}, "would not stand"),
        (
            {"backfill": {"cov": -0.1}},
            "soil.backfill.cov must be a number at least 0 and at most 1, got -0.1",
        ),
        ({"base_width": float("nan")}, "base_width must be"),
        ({"base_widht": 30.0}, "Did you mean 'base_width'"),
        ({"cases": {"usual": {"pool": 31.0}}}, "overtopped"),
        ({"key_depth": 2.0}, "geometry.key_width is missing"),
        ({"key_depth": 2.0, "key_width": 2.0, "key_position": 24.0}, "it must lie under the base"),
        ({"method": {"earth_pressure": "rankin"}}, "Did you mean 'rankine'"),
        ({"foundation": {"base_friction": 0.8}}, "the soil would shear first"),
        ({"case.usual.drainage": "undrained"}, "undrained_strength is missing"),
        ({"case.usual.backfill": 31.0}, "buried"),
        ({"case.usual.load": [{"horizontal": 100.0}]}, "case.usual.load.1.height is missing"),
        ({"buttress": None}, "the table [soil.buttress] is missing"),
        ({"units": "SI"}, "to_units"),
    ],
)
def test_an_impossible_wall_names_its_cause(change, message):
    with pytest.raises(TwlibError, match=re.escape(message)):
        WALL.replace(**change)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (TEXT.replace("25.0", "25,0").encode(), "base_width = 25,0"),
        (b"format_version = 3\n" + TEXT.encode(), "format_version 3"),
        (b"", "The table [geometry] is missing"),
        (b"PK\x03\x04\x00\x00\x81\x8d" + bytes(range(256)), "is not a text file"),
        (b"#" * (files.MAX_BYTES + 1), "5 MB"),
    ],
    ids=["comma", "newer", "empty", "binary", "large"],
)
def test_an_unreadable_file_says_why(tmp_path, data, message):
    (tmp_path / "wall.toml").write_bytes(data)
    with pytest.raises(InputError, match=re.escape(message)):
        twall.load(tmp_path / "wall.toml")


def test_no_break_spaces_outside_text_read_as_spaces():
    assert twall.loads(TEXT.replace(" = ", "\xa0=\xa0")) == WALL


def test_unknown_units_do_not_make_light_soils_float():
    text = twall.dumps(twall.example("highway")).replace('"SI"', '"metric"')
    with pytest.raises(InputError, match=r"^The wall file: units must be"):
        twall.loads(re.sub(r"\[materials\][^\[]*", "", text))
