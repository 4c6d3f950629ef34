import numpy as np
import pytest
from hypothesis import given, strategies as st

from tests.twall.walls import REINFORCED
from twlib import twall
from twlib.errors import InputError
from twlib.twall.mechanics import concrete
from twlib.twall.mechanics.concrete import CrossSection

WALL = twall.example("jrc").replace(**REINFORCED)
sections = st.builds(
    lambda depth, ratio, strength: CrossSection(depth + 60, depth, 1000 * depth * ratio, strength, 500.0),
    st.floats(150, 1200),
    st.floats(0.001, 0.05),
    st.floats(20, 90),
)


def test_the_colorado_stem():
    """Colorado DOT Bridge Design Manual, Example 11: #5 bars at 6 in, with d = 18.69 in, give 56,680 ft·lb/ft."""
    bars = {"stem": {"bar": "#5", "spacing": 6.0, "cover": 2.0}}
    wall = twall.example("aci").replace(
        stem_thickness=1.75, concrete={"strength": 4500, "steel_yield": 60_000}, reinforcement=bars
    )
    analysis = twall.Analysis(wall)
    assert analysis.resistance_and_load("stem_moment")[0] / 1.12 == pytest.approx(56_680, rel=1e-4)
    assert analysis.resistance_and_load("stem_shear")[0] / 1.15 == pytest.approx(
        2.047 * 4500**0.5 * 12 * 18.6875, rel=1e-3
    )
    assert analysis.sized_capacities == {}


@given(sections)
def test_more_steel_or_stronger_concrete_never_weakens_a_section(s):
    for better in (s._replace(steel=1.1 * s.steel), s._replace(depth=1.1 * s.depth)):
        assert concrete.aci_flexure(better).moment > concrete.aci_flexure(s).moment
        assert (
            concrete.eurocode_flexure(better, 1.5, 1.15).moment
            > concrete.eurocode_flexure(s, 1.5, 1.15).moment
        )
    assert concrete.aci_flexure(s).steel_stress <= 500 * (1 + 1e-12)


def test_a_reinforced_member_joins_the_system():
    analysis = twall.Analysis(WALL.replace(reinforcement={"toe": None}))
    assert list(analysis.limit_states)[5:] == ["heel_shear", "heel_moment"]
    assert analysis.resistance_and_load("heel_moment")[1] == analysis.stability.moments["heel"]
    assert analysis.limit_states["heel_shear"].variables["heel_shear_capacity"].cov == pytest.approx(0.18)
    with pytest.raises(InputError, match="toe_moment"):
        analysis.resistance_and_load("toe_moment")


def test_toe_shear_is_taken_at_the_effective_depth():
    analysis = twall.Analysis(WALL)
    s, length = analysis.stability, 0.95 - (0.8 - 0.075 - 0.008)
    pressure = s.toe_pressure - (s.toe_pressure - s.heel_pressure) * length / 2 / 3.9
    assert analysis.resistance_and_load("toe_shear")[1] == pytest.approx((pressure - 25 * 0.8) * length)


@pytest.mark.parametrize("code", ["usace", "aashto", "eurocode7-da1"])
def test_the_required_steel_just_passes(code):
    required = twall.steel(WALL, code).loc["stem", "required"]
    wall = WALL.replace(reinforcement={"stem": {"spacing": 1000 * np.pi * 100 / required}})
    assert twall.verify(wall, code).governing()["stem_moment"].utilisation == pytest.approx(1)


def test_too_little_and_too_much_steel_are_named():
    bars = {"toe": {"bar": 8.0, "spacing": 400.0}, "stem": {"bar": 50.0, "spacing": 100.0}}
    wall = WALL.replace(reinforcement=bars)
    notes = twall.steel(wall, "usace")["note"]
    assert "under the minimum steel" in notes["toe"]
    assert notes["stem"] == "not tension-controlled"
    assert (
        sum("not tension-controlled" in x or "minimum steel" in x for x in twall.stability(wall).notes) == 2
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"concrete": None}, r"\[concrete\] is missing"),
        ({"concrete": {"strength": 4000.0}}, "looks like psi"),
        ({"reinforcement": {"stem": {"bar": "#12"}}}, "cannot be '#12'"),
        ({"reinforcement": {"stem": {"spacing": 30.0}}}, "twice the bar's diameter"),
        ({"stem_top_thickness": 0.08}, "room for the bars"),
    ],
)
def test_impossible_reinforcement_is_named(change, message):
    with pytest.raises(InputError, match=message):
        WALL.replace(**change)
