"""A wall's fragility curve against its own analysis at each level, and the command and the form that offer it."""

import argparse

import numpy as np
import pandas as pd
import pytest

from twlib import reliability as rel, twall
from twlib.commands import fragility as command
from twlib.display.risk_form import RiskControls
from twlib.display.widgets import Panel
from twlib.errors import InputError, ModelError, TwlibWarning
from twlib.resources import DATA

WALL = twall.example("floodwall").replace(base_width=4.0, cutoff_position=3.4)
WATER = "case.flood.water_table"
RIVER = DATA / "hazards" / "river-levels.csv"


def agree(first, second):
    return abs(first.pup - second.pup) <= 4 * np.hypot(first.std_error, second.std_error)


def with_random(path, **distribution):
    return WALL.replace(uncertainty={"inputs": {path: distribution}})


@pytest.fixture(scope="module")
def curve():
    return twall.fragility(WALL, "flood", "water_table", [*np.linspace(2.5, 4.5, 11), 4.7, 5.0], seed=1)


@pytest.mark.parametrize("i", [3, 7])
def test_a_level_that_is_not_searched_agrees_with_its_own_analysis(curve, i):
    direct = twall.Analysis(WALL.fixed(WATER, curve.levels[i]), "flood").system(0.03, seed=2)
    assert direct.pup > 0 and agree(curve.system[i], direct)
    assert curve.system[i].relative_error < 0.05
    assert all(agree(curve.parts[name][i], part) for name, part in direct.parts.items() if part.beta < 6)


def test_a_remote_way_to_fail_does_not_hide_a_nearer_one():
    """Far out, a light enough soil loses its equilibrium. Bearing fails sooner, at a β near 6."""
    wall = twall.example("floodwall")
    low = twall.fragility(wall, "flood", values=[3.3, 3.35, 3.4, 3.6], seed=1).system[0]
    bearing = rel.estimate(
        twall.Analysis(wall.fixed(WATER, 3.3), "flood").limit_states["bearing"], 0.1, seed=1
    )
    assert low.beta == pytest.approx(bearing.beta, abs=0.05)


def test_the_annual_pup_agrees_with_sampling_the_water_level(curve):
    wall = with_random(WATER, distribution="gumbel", mean=3.0, sd=0.3)
    direct, risk = twall.Analysis(wall, "flood").system(0.02, seed=2), curve.annual(rel.Gumbel(3.0, sd=0.3))
    assert agree(risk, direct)
    assert risk.overtopping == pytest.approx(1 - rel.Gumbel(3.0, sd=0.3).cdf(4.5))
    assert 0.2 < risk.overtopping / risk.pup < 0.8  # So each share is tested.


def test_water_over_the_top_fails_the_system_and_loads_the_wall_no_further(curve):
    table = curve.table
    assert list(table["overtopping"]) == [0] * 11 + [1, 1]
    assert table["system"][4.5] < 1 == table["system"][4.7]
    assert table["sliding"][5.0] == table["sliding"][4.5]
    assert table.shape == curve.errors.shape


def test_flotation_and_lost_equilibrium_are_failures():
    light = WALL.replace(cutoff_depth=None, cutoff_position=None, toe_length=3.3)
    light = light.replace(slab_thickness=0.3, stem_height=4.2, stem_thickness=0.3)
    light = light.replace(foundation={"pervious_depth": None})
    light = light.replace(cases={"flood": {"backfill": 0.3, "buttress": 0.0, "pool": 0.0}})
    with pytest.raises(ModelError, match="flotation"):
        twall.Analysis(light.fixed(WATER, 4.5), "flood")
    with pytest.warns(TwlibWarning, match="Piping"):
        pups = twall.fragility(light, "flood", values=[0.1, 4.5], seed=1).table["system"]
    assert pups[0.1] < 1e-3 and pups[4.5] == 1


def test_a_sized_stem_does_not_follow_the_sweep():
    wall = twall.example()
    capacity = twall.Analysis(wall, "usual").resistance_and_load("stem_shear")[0]
    flooded = wall.replace(stem={"shear_capacity": capacity / 1.15}).fixed("case.usual.water_table", 28.0)
    direct = twall.Analysis(flooded, "usual").system(0.05, seed=2, of=["stem_shear"])
    resized = twall.Analysis(wall.fixed("case.usual.water_table", 28.0), "usual")
    swept = twall.fragility(wall, "usual", values=[24, 28], seed=1).parts["stem_shear"][1]
    assert agree(swept, direct)
    assert swept.pup > 10 * resized.system(0.05, seed=2, of=["stem_shear"]).pup


def test_scour_is_the_buttress_the_other_way_round():
    scour = twall.fragility(WALL, "flood", "scour", [0.0, 0.5], seed=1)
    ground = twall.fragility(WALL, "flood", "buttress", [1.0, 1.5], seed=2)
    assert ground.falls and not scour.falls
    assert agree(scour.system[1], ground.system[0]) and scour.system[1].pup > 3 * scour.system[0].pup


def test_a_random_pool_is_yearly_and_the_swept_level_is_not():
    wall = with_random("case.flood.pool", distribution="normal", sd=0.2)
    wall = wall.replace(uncertainty={"inputs": {WATER: {"distribution": "gumbel", "sd": 0.3}}})
    curve = twall.fragility(wall, "flood", values=[4.0, 4.5], seed=1)
    assert curve.yearly == ("case.flood.pool",)
    with pytest.raises(ModelError, match="drawn anew each year"):
        curve.given_survival(4.2)


def test_elevations_shift_the_curve_and_nothing_else():
    heights = twall.fragility(WALL, "flood", values=[4.0, 4.5], seed=1)
    elevations = twall.fragility(WALL, "flood", values=[105.3, 105.8], seed=1, base_elevation=101.3)
    assert elevations.top == pytest.approx(105.8)
    assert elevations.table.to_numpy() == pytest.approx(heights.table.to_numpy(), rel=1e-6)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"over": "watertable"}, "Did you mean 'water_table'"),
        ({"over": "soil.backfill.frictionangle"}, "Did you mean 'soil.backfill.friction_angle'"),
        ({"over": "case.usual.pool"}, "another load case"),
        ({"over": "surcharge.pressure"}, "give the values"),
        ({"over": "scour", "values": [0, 2]}, "scour must be a number at least 0 and at most 1.5"),
        ({"over": "kh", "values": [0, 2]}, "kh must be"),
        ({"over": "kh", "base_elevation": 100}, "base_elevation goes with a level"),
        ({"values": [103, 104]}, "give base_elevation"),
    ],
)
def test_bad_input_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        twall.fragility(WALL, "flood", **settings)


def run(*arguments):
    command.add_options(parser := argparse.ArgumentParser())
    return command.run(parser.parse_args([str(each) for each in arguments]))


def test_the_command_prints_the_risk_and_writes_tables_that_rise(tmp_path, capsys):
    twall.save(WALL, path := tmp_path / "wall.toml")
    levels = "--base-elevation", 100, "--from", 101.5, "--to", 105, "--steps", 8
    assert run(path, "--case", "flood", *levels, "--distribution", "gumbel", 103, 0.3, "-o", tmp_path) == 0
    printed = capsys.readouterr().out
    assert all(
        words in printed for words in ("annual PUP", "PUP in 50 years", "over the top", "HEC-FDA pads")
    )
    pups, betas = (pd.read_csv(tmp_path / f"fragility-{x}.csv", index_col=0) for x in ("probability", "beta"))
    assert list(pups.index) == list(betas.index) == list(np.arange(101.5, 105, 0.5))
    assert pups.iloc[:, 0].is_monotonic_increasing and np.isfinite(betas).all(axis=None)
    assert rel.pup_from_beta(betas.to_numpy()) == pytest.approx(pups.to_numpy(), rel=5e-3, abs=5e-11)
    assert (tmp_path / "fragility.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="--years needs a hazard"):
        run(path, "--years", 100)


def test_the_form_reads_a_hazard_plots_and_never_overwrites(tmp_path, monkeypatch):
    monkeypatch.setattr("twlib.twall.questions.fragility.Sweep.levels", lambda *_: np.linspace(2.5, 4.5, 5))
    panel = Panel()
    controls = RiskControls(lambda: WALL, lambda: "flood", lambda: 0.0, panel.show)
    panel.show(lambda: controls.read(RIVER.read_bytes(), RIVER.name))
    controls.plot_button.click()
    assert "PUP in 50 years" in panel.words.value and panel.picture.value

    controls.path.value = str(tmp_path / "mine")
    (kept := tmp_path / "mine-beta.csv").write_text("kept")
    controls.save_button.click()
    assert "nothing was written" in panel.words.value and list(tmp_path.iterdir()) == [kept]
    kept.unlink()
    controls.save_button.click()
    assert len(list(tmp_path.iterdir())) == 3

    controls.survived.value = "high"
    controls.plot_button.click()
    assert "Level survived must be" in panel.words.value
