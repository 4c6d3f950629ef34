"""Input that would lose a file, have no effect or be taken the wrong way is refused with a true message."""

import pytest

from twlib import cli, twall
from twlib.errors import InputError, TwlibWarning
from twlib.resources import DATA

WALL = twall.template()
CODE = (DATA / "codes" / "aashto.toml").read_text(encoding="utf-8")
RIVER = "Return period,Level (m)\n10,2.7\n1000,4.06\n"
FILES = {"w.json": WALL, "calibrated.toml": CODE, "river-beta.csv": RIVER}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("fragility w.json --hazard river-beta.csv -o river", "one of the inputs"),
        ("study . --code calibrated.toml --workers 1", "one of the inputs"),
        ("report w.json -o w.json", "one of the inputs"),
        ("report w.json --code calibrated.toml -o link.html", "one of the inputs"),
        ("report w.json --below-mean 1", "needs --code"),
    ],
)
def test_a_command_refuses_and_keeps_its_inputs(folder, capsys, command, message):
    (folder / "link.html").hardlink_to(folder / "calibrated.toml")
    assert cli.main(command.split()) == 1
    assert message in capsys.readouterr().err
    assert {name: (folder / name).read_text(encoding="utf-8") for name in FILES} == FILES


def test_fragility_takes_the_case_with_the_highest_level_or_asks(folder, capsys):
    wall = twall.loads(WALL).replace(uncertainty=None, cases={"wet": {"water_table": 2.0}})
    twall.save(wall, "two.toml")
    options = "--values 3 4.8 --hazard river-beta.csv --years 1"
    assert cli.main(["fragility", "two.toml", *options.split()]) == 0
    printed = capsys.readouterr().out
    assert "Load case wet (it has the highest water_table" in printed
    assert "'Level (m)' as the levels in m" in printed
    assert cli.main(["fragility", "two.toml", "--over", "kh"]) == 1
    assert "Give --case" in capsys.readouterr().err


NORMAL = {"distribution": "normal", "cov": 0.1}
PAIR = {"between": ["model.sliding", "soil.backfill.friction_angle"], "value": 0.3}


@pytest.mark.parametrize(
    ("uncertainty", "message"),
    [
        ({"inputs": {"model.heave": NORMAL}}, "only if soil.foundation.pervious_depth is given"),
        ({"inputs": {"soil.foundation.pervious_depth": NORMAL}}, "cannot be random"),
        ({"typical": True, "correlation": [PAIR]}, "A correlation needs one there"),
    ],
)
def test_an_uncertainty_that_cannot_be_used_is_told_why(uncertainty, message):
    with pytest.raises(InputError, match=message):
        twall.loads(WALL).replace(uncertainty=uncertainty)


def test_a_factor_that_is_the_wrong_way_up_is_noticed(tmp_path):
    (path := tmp_path / "code.toml").write_text(CODE.replace("flexure = 0.9", "flexure = 1.5"), "utf-8")
    with pytest.raises(InputError, match=r"concrete\.flexure.*at most 1, got 1\.5"):
        twall.load_code(path)
    path.write_text(CODE.replace("bearing = 0.55", "bearing = 1.4"), "utf-8")
    with pytest.warns(TwlibWarning, match=r"bearing = 1\.4.*safety_factors"):
        twall.load_code(path)
