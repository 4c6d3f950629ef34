import html.parser
import json
import os
import re
import subprocess
import sys

import openpyxl
import pytest

from tests.twall.walls import TEXTBOOK
from twlib import __version__, cli, twall, workbook
from twlib.resources import NOTEBOOKS

NAME, CASE = '=HYPERLINK("x") <script>alert(1)</script> $\\bad{ \x1b[2J', "=1+1 <i>[x]/{{ 7*7 }}"
HIGHWAY = twall.example("highway")
REFUSED = {"kh": 0.8}


@pytest.fixture
def wall_file(tmp_path):
    cases = {"trench": None, CASE: vars(HIGHWAY.cases["trench"]), "shaken": REFUSED}
    twall.save(HIGHWAY.replace(name=NAME, cases=cases), tmp_path / "my wall.toml")
    return str(tmp_path / "my wall.toml")


def test_report_prints_the_results_in_the_walls_units(wall_file, capsys):
    assert cli.main(["report", wall_file]) == 0
    printed = capsys.readouterr().out
    assert f"{twall.Analysis(HIGHWAY, 'trench').system(seed=1).beta:.2f}" in printed
    assert printed.index("sliding FS") < printed.index("β, sliding")
    assert re.search(r"target β 3.5 .* not assessed", printed)
    for said in (
        "three mobilised wedges",
        "Mononobe-Okabe has no solution",
        "sized by twlib",
        "wedges at FS",
        "with typical uncertainties",
        "Taken as certain",
    ):
        assert said in printed
    assert "kN/m" in printed
    assert not re.search(r"lb/ft|\bpcf\b|\x1b", printed)


def test_html_is_whole_and_keeps_text_as_text(wall_file, tmp_path):
    assert cli.main(["report", wall_file, "-o", str(tmp_path / "report.html"), "--seed", "7"]) == 0
    tags, words, reader = [], [], html.parser.HTMLParser()
    reader.handle_starttag, reader.handle_data = lambda *tag: tags.append(tag), words.append
    reader.feed((tmp_path / "report.html").read_text(encoding="utf-8"))
    links = [value for _, attributes in tags for key, value in attributes if key in ("src", "href")]
    anchors = [f"#{value}" for _, attributes in tags for key, value in attributes if key == "id"]
    assert [link for link in links if not link.startswith("data:image/png;")] == anchors
    assert len(links) - len(anchors) == 1 + 2 * 3
    assert not {"script", "i", "link"} & {name for name, _ in tags}
    expected = [
        NAME[:40],
        CASE,
        __version__,
        "seed 7",
        "Spatial COVs",
        "Scale factors",
        "standard error",
        "uplift",
    ]
    assert [each for each in [*expected, "no engineer's check"] if each not in " ".join(words)] == []


def test_xlsx_has_numbers_and_no_formula(wall_file, tmp_path):
    assert cli.main(["report", wall_file, "-o", str(tmp_path / "report.XLSX")]) == 0
    book = openpyxl.load_workbook(tmp_path / "report.XLSX")
    assert book.sheetnames == ["Summary", "Inputs", "Case 1", "Case 2", "Assumptions"]
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert CASE in [cell.value for cell in cells]
    assert "f" not in {cell.data_type for cell in cells}
    system = next(row for row in book["Case 1"].values if row[0] == "system")
    assert system[4] == pytest.approx(twall.Analysis(HIGHWAY).system(seed=1).pup)
    beta = next(row for row in book["Summary"].values if row[0] == "β, system")
    assert beta[1] == pytest.approx(twall.Analysis(HIGHWAY).system(seed=1).beta)


@pytest.mark.parametrize(
    ("wall", "target", "status"),
    [
        (HIGHWAY.replace(cases={"trench": None}), "3.5", 0),
        (HIGHWAY.replace(cases={"trench": None}), "5.5", 3),
        (HIGHWAY.replace(cases={"trench": REFUSED}), "3.5", 3),
        (twall.loads(TEXTBOOK), "3.5", 0),
        (twall.loads(TEXTBOOK).replace(base_width=10.0), "3.5", 3),
    ],
    ids=["met", "short of the target", "a case refused", "factors of safety met", "one not met"],
)
def test_strict_passes_only_a_wall_that_is_shown_to_be_good(wall, target, status, tmp_path):
    twall.save(wall, path := str(tmp_path / "wall.toml"))
    assert cli.main(["report", path, "--strict", "--target-beta", target]) == status


def test_strict_covers_the_codes_and_json_holds_them(tmp_path, capsys):
    twall.save(
        wall := twall.loads(TEXTBOOK).replace(base_width=11.9, name=NAME), path := str(tmp_path / "wall.toml")
    )
    (tmp_path / "own.toml").write_text(
        'name = "Own"\nedition = "1"\n[[combination]]\nname = "a"\nchecks = "sliding"\nsafety_factors.sliding = 1.9'
    )
    assert cli.main(["report", path, "--strict", "--code", "allowable-stress"]) == 0
    both = ["--code", "allowable-stress", "--code", str(tmp_path / "own.toml")]
    assert cli.main(["report", path, "--strict", *both, "-o", str(tmp_path / "report.json")]) == 3
    assert "Own: the wall does NOT pass" in capsys.readouterr().out
    written = json.loads((tmp_path / "report.json").read_text(), parse_constant=pytest.fail)
    assert twall.Wall.from_dict(written["wall"]) == wall
    safety = written["cases"]["usual"]["stability"]["fs_sliding"]
    assert written["codes"][1]["checks"][0]["utilisation"] == pytest.approx(1.9 / safety)


def test_json_holds_each_probability_with_its_error(tmp_path):
    twall.save(wall := twall.example("highway").replace(cases={"usual": None}), tmp_path / "wall.toml")
    assert cli.main(["report", str(tmp_path / "wall.toml"), "-o", str(tmp_path / "report.json")]) == 0
    case = json.loads((tmp_path / "report.json").read_text(), parse_constant=pytest.fail)["cases"]["trench"]
    system = twall.Analysis(wall, "trench").system(seed=1)
    assert [case["system"][key] for key in ("pup", "std_error")] == pytest.approx(
        [system.pup, system.std_error]
    )
    assert case["limit_states"]["sliding"]["beta"] == pytest.approx(system.parts["sliding"].beta)
    assert (
        case["limit_states"]["overturning"]["beta"] is None
    )  # No failure was found, and JSON has no infinity.


@pytest.mark.parametrize("kind", ["retaining", "floodwall"])
@pytest.mark.parametrize("units", ["US", "si"])
def test_new_writes_a_wall_that_stands_and_replaces_nothing(kind, units, tmp_path, capsys):
    path = tmp_path / "wall.toml"
    assert cli.main(["new", str(path), "--kind", kind, "--units", units]) == 0
    assert twall.load(path).units == units.upper()
    assert twall.verify(twall.load(path), "usace").passes
    path.write_text("mine")
    assert (cli.main(["new", str(path)]), path.read_text()) == (1, "mine")
    assert "exists" in capsys.readouterr().err


def test_a_wall_whose_covs_are_all_zero_is_told_so(tmp_path, capsys):
    wall = twall.loads(TEXTBOOK).replace(backfill={"cov": 0.0}, foundation={"cov": 0.0})
    twall.save(wall, path := str(tmp_path / "wall.toml"))
    assert cli.main(["report", path, "--strict"]) == 0
    printed = capsys.readouterr().out
    assert "Nothing in the soil is uncertain" in printed
    assert "Draw at least" not in printed


def test_a_closed_pipe_and_a_western_console_end_quietly(tmp_path):
    (tmp_path / "wall.toml").write_text(TEXTBOOK)
    command = [sys.executable, "-m", "twlib.cli", "report", str(tmp_path / "wall.toml")]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, env=os.environ | {"PYTHONIOENCODING": "cp1252"}) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.toml"], "Cannot read missing.toml"),
        (["."], "Cannot read ."),
        (["bad.toml"], "did you mean 0.08"),
        (["shaken.toml"], "Mononobe-Okabe has no solution"),
        (["good.toml", "-o", "good.toml"], "must end in .html, .xlsx or .json"),
        (["good.toml", "-o", "no folder/report.xlsx"], "Cannot write"),
        (["good.toml", "--code", "ashto"], "Did you mean 'aashto'"),
        (["good.toml", "--cov-level", "nan"], "cov_level"),
        (["good.toml", "--target-beta", "35"], "target_beta"),
    ],
)
def test_bad_input_gives_one_message(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    twall.save(HIGHWAY, "good.toml")
    twall.save(HIGHWAY.replace(cases={"usual": REFUSED, "trench": None}), "shaken.toml")
    (tmp_path / "bad.toml").write_text(twall.dumps(HIGHWAY).replace("cov = 0.08", "cov = 8"))
    assert cli.main(["report", *arguments]) == 1
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("twlib: ")) == ("", 1)
    assert message in printed.err


def test_workbook_renews_only_what_the_user_has_not_changed(tmp_path, monkeypatch, capsys):
    release, mine = tmp_path / "release", tmp_path / "mine"
    release.mkdir()
    monkeypatch.setattr(workbook, "NOTEBOOKS", release)
    for version in ("old", "new"):
        for name in ("00-a.ipynb", "01-b.ipynb"):
            (release / name).write_text(version)
        assert cli.main(["workbook", str(mine), "--no-open"]) == 0
        if version == "old":
            (mine / "01-b.ipynb").write_text("my notes")
    assert [path.read_text() for path in sorted(mine.glob("*.ipynb"))] == ["new", "my notes"]
    assert "Kept your changed 01-b.ipynb" in capsys.readouterr().out


def test_workbook_keeps_a_file_that_it_has_no_record_of(tmp_path):
    first = min(NOTEBOOKS.glob("*.ipynb")).name
    (tmp_path / first).write_text("my notes")
    (tmp_path / workbook.RECORD).write_text("{ damaged")
    assert workbook.copy(tmp_path) == [first]
    assert (tmp_path / first).read_text() == "my notes"
    assert twall.load(tmp_path / "walls" / "flood.toml") == twall.example("flood")
