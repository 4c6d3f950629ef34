"""What must hold for any wall under any method."""

import numpy as np
import pytest
from hypothesis import assume, given, settings

from tests.twall.walls import EVERYTHING, analyse, any_walls, applicable
from twlib import twall
from twlib.errors import InputError, ModelError
from twlib.twall.description.parts import entries
from twlib.twall.description.units import convert
from twlib.twall.mechanics.limit_states import RECORDS

pytestmark = pytest.mark.filterwarnings("ignore::twlib.errors.TwlibWarning")


def worked(wall):
    analysis = applicable(wall)
    assume(analysis.at_rest.exists)
    return analysis.stability


def sides(analysis, **values):
    """R and L of every limit state."""
    return np.array(
        [analysis.resistance_and_load(name, **values) for name in (*analysis.limit_states, "middle_third")]
    )


@settings(max_examples=100)
@given(any_walls())
def test_there_is_a_result_or_a_named_cause(wall):
    try:
        analysis = analyse(wall)
        numbers = [x for x in analysis.stability.rows().values() if isinstance(x, float)]
    except ModelError as error:
        assert any(cause in str(error) for cause in ("heave", "flotation", "Mononobe-Okabe"))
        return
    assert not np.isnan(numbers).any()
    u = 2.5 * np.random.default_rng(0).standard_normal((50, len(analysis.system_variables)))
    assert np.isfinite(analysis.margins(u)).all()


@given(any_walls())
def test_the_base_pressure_balances_the_force_table(wall):
    s = worked(wall)
    table, base, contact = s.forces, wall.base_width, s.base_in_compression * wall.base_width
    # The reaction, as two triangles of pressure on the part of the base that is in contact.
    start = 0.0 if s.eccentricity > 0 else base - contact
    parts = np.array([s.toe_pressure, s.heel_pressure]) * contact / 2
    places = start + contact * np.array([1, 2]) / 3
    arms, small = places if s.towards == "toe" else base - places, 1e-6 * s.solved.section.weight
    assert table["vertical"].sum() == pytest.approx(parts.sum(), abs=small)
    assert table["moment"].sum() == pytest.approx(parts @ arms, abs=small * base)
    assert table["moment"].sum() == pytest.approx(s.resisting_moment - s.overturning_moment, abs=small * base)
    assert table["horizontal"].sum() == pytest.approx(s.horizontal - s.passive, abs=small)
    moments = (table["vertical"] - table["horizontal"]) * table["lever arm"]
    assert table["moment"].to_numpy() == pytest.approx(moments.to_numpy(), abs=small * base)


@given(any_walls())
def test_units_make_no_difference(wall):
    us, si = applicable(wall), analyse(wall.to_units("SI"))
    assert si.factor_of_safety == pytest.approx(us.factor_of_safety, rel=1e-6)
    assume(us.at_means.state == twall.State.BALANCED)
    scale = np.array(
        [[convert(1.0, RECORDS[x].kind, "US", "SI")] for x in (*us.limit_states, "middle_third")]
    )
    assert sides(si) / scale == pytest.approx(sides(us), rel=1e-5, abs=1e-5 * us.section.weight)
    for member, moment in us.stability.moments.items() if us.at_rest.exists else ():
        in_si = convert(moment, "moment", "US", "SI")
        assert si.stability.moments[member] == pytest.approx(in_si, rel=1e-5, abs=1e-3)


def assert_array_equals_setting(wall, path, values):
    try:
        walls = [analyse(wall.replace(**{path: value})) for value in values]
    except (InputError, ModelError):
        return
    together = sides(analyse(wall), **{path: np.array(values)})
    for index, each in enumerate(walls):
        if (
            each.at_means.state != twall.State.TIPS_FIRST
        ):  # There the forces jump, and either side may be found.
            small = 1e-6 * each.section.weight
            assert together[..., index] == pytest.approx(sides(each), rel=1e-6, abs=small), path


@settings(max_examples=15)
@given(any_walls())
def test_an_array_equals_the_same_input_set_on_the_wall(wall):
    applicable(wall)
    height = wall.geometry.height
    for path, values in {
        "case.usual.water_table": [-1.0, 0.2 * height, 0.8 * height],
        "case.usual.pool": [0.0, 0.3 * height, height],
        "case.usual.kh": [0.0, 0.05],
        "geometry.base_width": [wall.base_width, 1.3 * wall.base_width],
        "soil.backfill.cohesion": [0.0, 200.0],
    }.items():
        assert_array_equals_setting(wall, path, values)


@pytest.mark.parametrize("method", ["wedges", "rankine"])
def test_every_number_in_the_file_can_be_an_array(method):
    wall = EVERYTHING.replace(method={"earth_pressure": method, "passive_share": 0.8})
    for table, (kind, values) in wall.tables().items():
        for key, value in values.items():
            if isinstance(value, float) and entries(kind)[key].kind != "cov" and value:
                assert_array_equals_setting(wall, f"{table}.{key}", [0.97 * value, value])


@given(any_walls(dry_and_level=True))
def test_a_dry_level_walls_stem_ignores_its_base_and_foundation(wall):
    other = wall.replace(
        base_width=1.4 * wall.base_width, foundation={"friction_angle": 45.0, "cohesion": 900.0}
    )
    for name in ("stem_shear", "stem_moment"):
        loads = [applicable(each).resistance_and_load(name)[1] for each in (wall, other)]
        assert loads[0] == pytest.approx(loads[1])


@given(any_walls(seepage=True))
def test_a_deeper_cutoff_never_raises_the_exit_gradient(wall):
    deeper = [
        wall.replace(cutoff_depth=depth, cutoff_position=0.6 * wall.base_width) for depth in (0, 2, 9, 40)
    ]
    assert np.all(np.diff([twall.Section(each).exit_gradient for each in deeper]) <= 1e-12)


@given(any_walls())
def test_a_vanishing_key_gives_the_wall_without_one(wall):
    smooth = wall.replace(
        foundation={"interface_ratio": 0.4}, key_depth=None, key_width=None, key_position=None
    )
    token = smooth.replace(key_depth=1e-7, key_width=1.0, key_position=0.5 * wall.base_width)
    assert applicable(token).factor_of_safety == pytest.approx(applicable(smooth).factor_of_safety, rel=1e-4)


@given(any_walls())
def test_a_stronger_foundation_is_never_less_safe_in_sliding(wall):
    factors = applicable(wall).equilibrium(phi_foundation=np.linspace(15, 45, 16)).factor_of_safety
    factors = np.minimum(factors, 1e3)
    assert np.all(np.diff(factors) >= -1e-6 * factors[1:])
