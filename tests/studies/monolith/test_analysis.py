"""M-16 is in the ledger. These tests are of a monolith that the user describes."""

import math

import numpy as np
import pytest
from hypothesis import given, strategies as st

from twlib import reliability as rel
from twlib.errors import InputError, ModelError, TwlibWarning
from twlib.soil.bearing import bearing_capacity
from twlib.studies import monolith
from twlib.studies.monolith import Analysis, Anchors, Case, Monolith, Opening, Rock

M16 = monolith.example()
DAM = Monolith([(0, 0, 9), (15, 6, 9)], Rock(0, rel.Normal(0.9, sd=0.1), 24), 24, water_weight=10)
FLOOD = Case(14, 2, drainage=0.25)


@pytest.mark.filterwarnings("ignore:g is the same")  # Only tan φ is random here.
def test_a_small_dam_by_hand():
    # A 3 × 15 rectangle, a 6 × 15 triangle, and a 0.8 × 2 triangle of water on the sloping face.
    weight, moment = 24 * 45 + 24 * 45 + 8, 24 * 45 * 7.5 + 24 * 45 * 4 + 8 * 0.8 / 3
    uplift, uplift_moment = 180 + 405, 180 * 4.5 + 405 * 6
    push, push_moment = 10 * (14**2 - 2**2) / 2, 10 * (14**3 - 2**3) / 6
    normal = weight - uplift
    position = (moment - uplift_moment - push_moment) / normal
    lean = math.degrees(math.atan2(push, normal))
    pressure = bearing_capacity(math.degrees(math.atan(0.9)), 2 * position, 14, inclination=lean)
    expected = {
        "normal_force": normal,
        "resultant": position,
        "inclination": lean,
        "sliding": 0.9 * normal / push,
        "wedge_sliding": 0.9 * normal / push,  # With no soil, the two definitions are one.
        "overturning": moment / (uplift_moment + push_moment),
        "bearing": pressure.nominal_pressure * 2 * position / normal,
    }
    analysis = Analysis(DAM, FLOOD)
    assert {name: analysis.moments(name).mean for name in expected} == pytest.approx(expected)
    assert analysis.reliability("sliding").beta == pytest.approx((0.9 - push / normal) / 0.1, abs=1e-4)


@given(st.floats(0, 15), st.floats(0.1, 5), st.floats(0.1, 3))
def test_still_water_buoys_the_wall_as_archimedes_says(level, low, high):
    wall = DAM.replace(profile=[(0, 0, 9), (15, low, 9 - high)])
    forces = Analysis(wall, Case(level, level, impact=1.0)).forces()
    submerged = level * (9 - (low + high) * level / 30)
    assert forces.normal_force == pytest.approx(24 * wall.concrete[0] - 10 * submerged)


@given(st.floats(-1, 1))
def test_uplift_against_its_pressure_diagram(drainage):
    x = (np.arange(4000) + 0.5) / 4000
    excess = (1 - drainage) * x if drainage >= 0 else np.minimum(x / max(1 + drainage, 1e-9), 1)
    pressure = 10 * (2 + 12 * excess)
    expected = 9 * pressure.mean(), 81 * (pressure * x).mean()
    assert monolith.uplift(9, 14, 2, drainage, 10) == pytest.approx(expected, rel=1e-3)


def test_the_stated_concrete_of_m16():
    assert M16.concrete == pytest.approx([1568.671, 34377.239], rel=1e-5)


@pytest.mark.parametrize("case", monolith.CASES)
def test_strengths_divided_by_the_wedge_factor_just_hold(case):
    analysis = Analysis(M16.replace(wall_friction=12), case)
    factor, x = analysis.moments("wedge_sliding").mean, analysis.means
    reduced = {name: x[name] / factor for name in ("cohesion", "tan_phi")}
    for name in ("soil_friction", "wall_friction"):
        reduced[name] = math.degrees(math.atan(math.tan(math.radians(x[name])) / factor))
    forces = analysis.forces(reduced)
    assert forces.sliding_resistance == pytest.approx(forces.driving_force)


def test_booking_the_tailwater_moves_the_factor_of_safety_but_not_the_resultant():
    both = [Analysis(M16, "Normal A", tailwater) for tailwater in ("net", "resisting")]
    assert [each.moments("overturning").mean for each in both] == pytest.approx([2.04, 1.88], abs=0.005)
    assert both[0].forces().resultant == pytest.approx(both[1].forces().resultant)


def test_anchors_add_their_force_and_moment():
    anchored = DAM.replace(anchors=Anchors(4, force=500, arm=7, length=10))
    before, after = (Analysis(wall, FLOOD).forces() for wall in (DAM, anchored))
    assert after.normal_force - before.normal_force == pytest.approx(200)
    assert after.resisting_moment - before.resisting_moment == pytest.approx(1400)


def test_m16_slides_only_on_a_negative_cohesion():
    analysis = Analysis(M16, "Maintenance B")
    with pytest.warns(rel.ImpossibleDesignPointWarning, match="cohesion is -7"):
        first = analysis.reliability("sliding")
    counted = rel.monte_carlo(analysis.limit_states["sliding"], n=100_000, seed=1)
    assert first.pup == pytest.approx(counted.pup, abs=4 * counted.std_error)
    assert counted.pup == pytest.approx(0.005, rel=0.15)


def test_the_kern_limit_state_is_the_kern_index():
    analysis = Analysis(M16, "Maintenance B")
    position = analysis.moments("resultant")
    indices = monolith.position_indices(position.mean, position.sd, M16.width)
    assert rel.taylor_series(analysis.limit_states["kern"]).beta == pytest.approx(indices["kern"])
    assert monolith.position_indices(M16.width - position.mean, position.sd, M16.width) == pytest.approx(
        indices
    )


def test_the_bands():
    assert [monolith.rating(beta) for beta in (2.9, 3.5, 4.1)] == [
        "high priority",
        "marginal",
        "highly reliable",
    ]


def test_where_the_model_does_not_apply():
    with pytest.raises(ModelError, match="floats"):
        Analysis(DAM.replace(concrete_weight=11), Case(15, 0, drainage=-1))
    with pytest.raises(ModelError, match="Nothing pushes"):
        Analysis(DAM, Case(0, 0))
    with pytest.raises(ModelError, match="Nγ is infinite"):
        Analysis(M16, "Normal A").moments("bearing", "point estimates")
    with pytest.raises(InputError, match="high_pool must be"):
        Analysis(DAM, "Normal A")


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"profile": 3}, "profile needs two or more"),
        ({"profile": [(0, 0, 9), (15, 6, 10)]}, "no overhang"),
        ({"profile": [(1, 0, 9), (15, 6, 9)]}, "start at the base"),
        ({"concrete_weight": 150}, "units of water_weight"),
        ({"high_soil": 5, "soil_weight": 20}, "it is submerged"),
        ({"openings": [Opening(1, 10, 1, 1)]}, "inside the profile"),
        ({"openings": [Opening(6, 4, 2, 2), Opening(7, 5, 1, 1)]}, "overlaps"),
        ({"openings": [(6, 4, 2, 2)]}, "openings must be a list of Opening"),
        ({"anchors": 4}, "anchors must be Anchors"),
    ],
)
def test_refusals(bad, message):
    with pytest.raises(InputError, match=message):
        DAM.replace(**bad)


def test_only_the_wedge_fs_is_noted_as_above_its_source():
    analysis = Analysis(M16, "Normal A")
    assert "23% above" in str(analysis.moments("wedge_sliding"))
    assert "23% above" not in str(analysis.moments("sliding"))


def test_a_depth_beyond_the_effective_width_is_noted_in_bearing():
    buried = DAM.replace(high_soil=12, low_soil=12, soil_weight=10, soil_friction=30)
    deep, shallow = Analysis(buried, FLOOD), Analysis(M16, "Normal A")
    assert "D/B = 1" in str(deep.moments("bearing"))
    assert "D/B = 1" in str(deep.reliability("bearing", warn=False))
    assert "D/B = 1" not in str(shallow.moments("bearing"))


def test_the_ultimate_load_warns_of_a_depth_beyond_the_width():
    with pytest.warns(TwlibWarning, match="effective width reaches 2"):
        deep = monolith.ultimate_load(1, 30, 10, 20, width=3, depth=6, inclination=0)
    assert deep > monolith.ultimate_load(1, 30, 10, 20, width=3, depth=3, inclination=0)
