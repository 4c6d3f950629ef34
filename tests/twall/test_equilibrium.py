import itertools

import numpy as np
import pytest
from hypothesis import assume, given

from tests.twall import by_hand
from tests.twall.walls import analyse, applicable, walls
from twlib import twall
from twlib.soil import earth_pressure as ep
from twlib.twall import State, stem
from twlib.twall.mechanics.limit_states import RECORDS
from twlib.twall.mechanics.model import Model
from twlib.twall.mechanics.section import inputs_of

WALL = twall.example()


def scattered(analysis, n=40):
    """Values of every soil variable, out to about three standard deviations."""
    problem = analysis.limit_states["sliding"]
    return problem.from_standard(1.3 * np.random.default_rng(0).standard_normal((n, problem.dimension)))


def summed(diagram, top):
    """A pressure diagram's force and moment, by adding up thin strips."""
    z = (np.arange(20_000) + 0.5) * top / 20_000
    return diagram.at(z).mean() * top, (diagram.at(z) * z).mean() * top


@given(walls())
def test_forces_and_moments_balance(wall):
    analysis = applicable(wall)
    solved = analysis.equilibrium(**scattered(analysis))
    f, base, fs = solved.forces, wall.base_width, solved.factor_of_safety
    ok, small = solved.state == State.BALANCED, 1e-6 * analysis.section.weight
    strength = f.normal * solved.sample.base_interface + solved.sample.cohesion * solved.contact
    pushing = f.earth_right + f.water_right - f.earth_left - f.water_left
    assert strength[ok] / fs[ok] == pytest.approx(pushing[ok], abs=small)
    # A triangle of pressure on the contact, or a trapezium with no tension, must balance the moments.
    x = (f.resisting_moment - f.driving_moment) / (f.weight + f.shear_right - f.shear_left - f.uplift)
    assert x[ok & (solved.gap > 0)] == pytest.approx(
        solved.contact[ok & (solved.gap > 0)] / 3, abs=1e-6 * base
    )
    assert base - x[ok & (solved.gap < 0)] == pytest.approx(
        solved.contact[ok & (solved.gap < 0)] / 3, abs=1e-6 * base
    )
    assert np.all(np.abs(x - base / 2)[ok & (solved.gap == 0)] <= base / 6 * (1 + 1e-9))


@given(walls())
def test_water_forces_are_the_sums_of_their_pressures(wall):
    solved = applicable(wall).at_means
    section, f = solved.section, solved.forces
    behind, before = section.backfill_water(solved.water), section.pool_water(solved.water)
    close = {"rel": 1e-4, "abs": 1e-3}
    assert summed(behind, section.h4) == pytest.approx((f.water_right, f.water_right_moment), **close)
    assert summed(before, section.h4) == pytest.approx((f.water_left, f.water_left_moment), **close)
    assert (behind.at(0.0), before.at(0.0)) == pytest.approx(
        (solved.water.heel_pressure, solved.water.toe_pressure), abs=1e-6
    )


@given(walls())
def test_heads_fall_along_the_path(wall):
    section = twall.Section(wall)
    for gap in (0.0, 0.4 * section.base, -0.2 * section.base):
        heads = np.array(section.water(gap).path.heads)
        assert (heads[0], heads[-1]) == (section.h6, section.h5)
        assert np.all(np.diff(heads) * np.sign(section.h6 - section.h5) <= 1e-9)


@given(walls())
def test_a_stronger_foundation_never_lowers_the_factor_of_safety(wall):
    factors = applicable(wall).equilibrium(phi_foundation=np.linspace(1, 60, 60)).factor_of_safety
    assert np.all(np.diff(factors) >= -1e-6 * factors[1:])


@given(walls())
def test_sliding_margin_has_the_sign_of_fs_less_one(wall):
    analysis = applicable(wall)
    values = scattered(analysis) | {"phi_foundation": np.linspace(2, 45, 40)}
    resistance, load = analysis.resistance_and_load("sliding", **values)
    assert np.array_equal(resistance > load, analysis.equilibrium(**values).factor_of_safety > 1)


@given(walls(like_the_report=True))
def test_arrays_equal_the_tables_done_by_hand(wall):
    analysis = applicable(wall)
    values = scattered(analysis, n=3)
    rest, common = analysis.equilibrium(1.5, **values), analysis.equilibrium(**values)
    # The tables know only a gap under the heel, and a mobilised angle above the slope.
    highest = 1.2 * np.maximum(common.factor_of_safety, 1.5)
    assume(np.all((rest.state == 0) & (common.state == 0) & (rest.gap >= 0) & (common.gap >= 0)))
    assume(np.all(ep.mobilised_angle(values["phi_backfill"], highest) > wall.geometry.backfill_slope + 2))
    for i, angles in enumerate(zip(*values.values(), strict=True)):
        found = rest.forces.normal[i], rest.forces.base_shear[i], rest.resultant_position[i], rest.gap[i]
        assert found == pytest.approx(by_hand.table_3_1(wall, angles), rel=1e-6, abs=1e-5)
        assert common.factor_of_safety[i] == pytest.approx(
            by_hand.table_3_4(wall, angles, highest[i]), rel=1e-6
        )


@pytest.mark.parametrize("width", [16.0, 17.0])
def test_a_long_gap_equals_the_table_done_by_hand(width):
    wall = WALL.replace(base_width=width, cases={"usual": {"pool": 8.0}})
    gap = analyse(wall).at_rest.gap
    assert gap > 0.3 * width
    assert gap == pytest.approx(by_hand.table_3_1(wall, (35, 30, 37))[3], rel=1e-6)


@pytest.mark.parametrize("case", WALL.cases)
@pytest.mark.parametrize("width", [12.0, 13.0, 15.0, 18.0, 25.0, 40.0])
def test_every_sample_to_five_sigma_converges_or_counts_as_failed(case, width):
    analysis = analyse(WALL.replace(base_width=width), case, cov_level=1)
    u = np.array(
        [(*point, 0, 0) for point in itertools.product([-9, -5, -3, -1.5, 0, 1.5, 3, 5, 9], repeat=3)]
    )
    margins = analysis.margins(u)
    solved = analysis.equilibrium(**analysis.limit_states["sliding"].from_standard(u[:, :3]))
    assert np.isfinite(margins).all()
    assert np.all(margins[1, ~solved.exists] <= 0)
    ok, f = (solved.state == State.BALANCED) & (solved.factor_of_safety > 0), solved.forces
    offered = (f.normal * solved.sample.base_interface)[ok] / solved.factor_of_safety[ok]
    assert offered == pytest.approx(f.base_shear[ok], abs=0.1)


def test_samples_say_which_have_no_equilibrium():
    samples = analyse(WALL.replace(base_width=12.0), "dewatered", 1).sample("sliding", 2000, seed=1)
    assert 0 < samples.no_equilibrium.sum() < 2000
    assert np.all((samples.resistance <= samples.load)[samples.no_equilibrium])


@given(walls())
def test_results_are_continuous_as_water_crosses_a_surface(wall):
    shape, case = wall.geometry, wall.cases["usual"]
    for key, level in itertools.product(("pool", "water_table"), (0.0, shape.slab_thickness, case.buttress)):
        sides = [wall.replace(cases={"usual": {key: level + step}}) for step in (-1e-7, 1e-7)]
        models = [Model(inputs_of(side, None), twall.Rules()) for side in sides]
        below, above = (
            np.ravel([RECORDS[x].outcome(model)[:2] for x in twall.LIMIT_STATES]) for model in models
        )
        if all(each.common.exists and each.at_rest.exists for each in models):
            assert below == pytest.approx(above, rel=1e-3, abs=1e-4 * models[0].section.weight)


@given(walls())
def test_stem_moment_is_the_sum_of_its_shears(wall):
    analysis = applicable(wall)
    heights = np.linspace(0, analysis.section.h4 - wall.geometry.slab_thickness, 400)
    shears = np.array([stem.shear(analysis.at_means, analysis.rules, z) for z in heights])
    scale = np.trapezoid(np.abs(shears), heights)
    assert stem.moment(analysis.at_means, analysis.rules) == pytest.approx(
        np.trapezoid(shears, heights), abs=1e-3 * scale
    )


def test_soil_blocks_carry_what_stands_on_the_slab():
    solved = analyse(WALL, "usual").at_means
    heel, toe = stem.heel_block(solved), stem.toe_block(solved)
    assert heel.weight + toe.weight == pytest.approx(solved.section.weight - 150 * (25 * 3.5 + 2.35 * 26.5))
    assert stem.submergence_correction(solved) == pytest.approx(0.23, abs=0.005)  # Eq. B.25
    assert heel.uplift == pytest.approx(62.4 * (1 - solved.water.backfill_gradient) * 20.5 * 18)
    assert toe.normal == pytest.approx(4.65 * 4.5 * solved.water.buttress_weight)
