"""Walls whose results could mislead: each is counted properly, or comes with a warning."""

import numpy as np
import pytest

from tests.twall.walls import analyse
from twlib import twall
from twlib.display import report
from twlib.errors import InputError, TwlibWarning

WALL = twall.loads(twall.template())
FLOODWALL = twall.example("floodwall")


def as_given(wall):
    return wall.replace(uncertainty=None, **{name: {"cov": None} for name in wall.soils})


@pytest.mark.parametrize(
    ("path", "value", "limit_state"),
    [
        ("concrete.steel_yield", 250.0, "stem_moment"),
        ("concrete.strength", 20.0, "toe_shear"),
        ("geometry.stem_thickness", 0.3, "stem_moment"),
        ("geometry.slab_thickness", 0.3, "heel_moment"),
        ("reinforcement.heel.spacing", 300.0, "heel_moment"),
        ("reinforcement.stem.cover", 120.0, "stem_moment"),
        ("stem.shear_capacity", 90.0, "stem_shear"),
    ],
)
def test_a_sampled_input_reaches_the_members_strength(path, value, limit_state):
    wall = WALL.replace(stem={"shear_capacity": 300.0}) if path.startswith("stem.") else WALL
    entry = {path: {"distribution": "normal", "mean": value, "sd": 1e-6}}
    sampled = twall.Analysis(wall.replace(uncertainty={"inputs": entry})).sample(limit_state, 2000, seed=1)
    expected = twall.Analysis(wall.fixed(path, value)).resistance_and_load(limit_state)[0]
    assert sampled.mean_resistance == pytest.approx(expected, rel=0.02)


def test_below_mean_takes_the_scatter_from_wherever_the_wall_gives_it():
    stated = WALL.replace(**{name: {"cov": 0.1} for name in WALL.soils})
    entry = {"distribution": "lognormal", "cov": 0.1}
    entries = {f"soil.{name}.friction_angle": entry for name in WALL.soils}
    expected = twall.verify(stated, "eurocode7-da1", 2).rows()
    for uncertainty in {"typical": True}, {"inputs": entries}:
        wall = as_given(WALL).replace(uncertainty=uncertainty)
        assert twall.verify(wall, "eurocode7-da1", 2).rows() == pytest.approx(expected)
    with pytest.raises(InputError, match="below_mean = 2 needs"):
        twall.check(as_given(WALL), "eurocode7-da1", 2)


@pytest.mark.parametrize("method", ["rankine", "wedges"])
@pytest.mark.parametrize("load", [{"vertical": 150.0, "position": 1.6}, {"horizontal": -40.0, "height": 2.0}])
def test_a_variable_load_cannot_rescue_a_wall(method, load):
    bare = as_given(WALL).replace(base_width=2.2, method={"earth_pressure": method})
    loaded = bare.replace(cases={"usual": {"load": [load | {"kind": "variable"}]}})
    for code in twall.CODES:
        with_it, without = (twall.verify(wall, code).rows() for wall in (loaded, bare))
        assert all(with_it[name] >= without[name] * (1 - 1e-9) for name in without)
    with pytest.warns(TwlibWarning, match="variable line load helps"):
        checks = {x.name: x.value for x in twall.Analysis(loaded).checks}
    assert checks["FS sliding without the variable load"] == pytest.approx(analyse(bare).factor_of_safety)
    assert not twall.assess(loaded).is_met


def test_ground_that_heaves_does_not_meet_the_usual_factors():
    wall = as_given(FLOODWALL).replace(
        base_width=8.0,
        cutoff_depth=0.1,
        foundation={"pervious_depth": 15.0, "unit_weight": 16.0},
        cases={"flood": {"buttress": 0.0, "pool": 0.0, "water_table": FLOODWALL.geometry.height}},
    )
    with pytest.warns(TwlibWarning, match="heaves at the toe"):
        analysis = twall.Analysis(wall, "flood")
    (check,) = (x for x in analysis.checks if x.name == "FS heave")
    assert check.value == pytest.approx(np.divide(*analysis.resistance_and_load("heave")))
    assert not check.is_met


def test_a_flood_with_no_pool_is_warned_of():
    with pytest.warns(TwlibWarning, match="no pool"):
        twall.Analysis(FLOODWALL.replace(cases={"flood": {"pool": None}}), "flood")


def test_too_little_steel_is_named_in_the_check_and_the_verdict():
    wall = as_given(WALL).replace(stem_thickness=1.2, base_width=4.4, reinforcement={"stem": {"bar": 10.0}})
    table = twall.check(wall, "eurocode7-da1")
    assert list(table.limit_state[table.note.str.contains("minimum steel")]) == ["stem_moment"]
    assert "Its steel does NOT follow" in report.as_text(twall.assess(wall, codes="eurocode7-da1"))


def test_the_wedges_bearing_is_given_at_rest_too():
    wall = twall.example("highway").replace(base_width=6.0)
    assert "With the wedges at 1.5 it would be" in " ".join(twall.stability(wall, "usual").notes)


def test_a_width_that_the_cutoff_sets_is_put_down_to_it():
    assert "room for the cut-off" in twall.size(FLOODWALL, "usace").note
