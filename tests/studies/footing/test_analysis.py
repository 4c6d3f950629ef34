"""The paper's tables are in the ledger. These are closed forms, cross-checks and designs."""

import math

import numpy as np
import pytest

from twlib import reliability as rel
from twlib.errors import InputError, ModelError, TwlibWarning
from twlib.studies import footing

CLAY = footing.Footing(load=300, breadth=2, cohesion=rel.Lognormal(50, cov=0.2), friction_angle=0)


def test_clay_in_closed_form():
    nc = CLAY.mechanism().factors.c
    found = footing.reliability(CLAY)
    assert found.beta == pytest.approx(rel.beta_lognormal(100 * nc, 20 * nc, 300), abs=1e-3)
    assert found.partial_factors["cohesion"] == pytest.approx(CLAY.factor_of_safety, rel=1e-3)
    loads = np.array([300, 500, 800])
    assert footing.capacity_cdf(CLAY, loads) == pytest.approx(CLAY.cohesion.cdf(loads / (2 * nc)), rel=1e-3)


@pytest.mark.parametrize("case", footing.CASES)
def test_integration_and_sampling_agree(case):
    example = footing.example(case)
    sampled = rel.importance_sampling(example.problem(), n=4000, seed=1)
    assert footing.integrated_pup(example) == pytest.approx(sampled.pup, abs=4 * sampled.std_error)


def test_monte_carlo_agrees_too():
    example = footing.example("d", load=1300)
    sampled = rel.monte_carlo(example.problem(), n=20_000, seed=1)
    assert footing.integrated_pup(example) == pytest.approx(sampled.pup, abs=4 * sampled.std_error)


def test_the_design_point_lies_on_the_curve_and_its_mechanism_carries_the_load():
    example = footing.example("b")
    found = footing.reliability(example)
    c, phi = found.design_point.values()
    assert footing.limit_friction_angle(example, c) == pytest.approx(phi, abs=1e-3)
    assert found.mechanism.capacity == pytest.approx(example.load, rel=1e-3)
    assert footing.reliability(example, "deterministic").beta > found.beta
    assert footing.limit_friction_angle(example, 100) == 0
    assert footing.limit_friction_angle(example.replace(load=1e8)) == math.inf


@pytest.mark.parametrize(("case", "breadth"), [("a", 2.30), ("b", 1.77), ("c", 2.18), ("d", 1.78)])
def test_static_design(case, breadth):
    designed = footing.design(footing.example(case), target_beta=3.8)
    assert designed.breadth == pytest.approx(breadth, abs=0.01)
    assert footing.reliability(designed).beta == pytest.approx(3.8, abs=1e-3)


@pytest.mark.parametrize(("cov", "breadth"), [(0.2, 1.97), (0.4, 2.32), (0.6, 3.06)])
def test_seismic_design(cov, breadth):
    designed = footing.design(footing.seismic_example(cov_seismic=cov), target_pup=0.01)
    assert designed.breadth == pytest.approx(breadth, abs=0.015)


def test_design_for_a_factor_of_safety():
    for example, breadth in ((footing.example(), 1.98), (footing.seismic_example(), 2.75)):
        designed = footing.design(example, factor_of_safety=3)
        assert (designed.breadth, designed.factor_of_safety) == pytest.approx((breadth, 3), abs=0.005)


@pytest.mark.filterwarnings("ignore:.*(linearisation|Rival)")
def test_doubtful_design_points_are_reported():
    with pytest.warns(rel.ImpossibleDesignPointWarning, match="cohesion is -"):
        footing.reliability(footing.example("a", load=300, cov_cohesion=0.6))
    with pytest.warns(TwlibWarning, match="M2 is unbounded in deep soil"):
        footing.reliability(footing.seismic_example(load=200))
    sand = footing.Footing(20, 2, 0, rel.Normal(30, cov=0.1), rel.Exponential(0.15, cov=1))
    with pytest.warns(TwlibWarning, match="β is too high"):
        footing.reliability(sand)
    with pytest.warns(TwlibWarning, match="β is too high"):
        footing.capacity_cdf(sand, [100, sand.load])


def test_refusals():
    with pytest.raises(InputError, match="exactly one"):
        footing.design(CLAY, target_beta=3, factor_of_safety=3)
    with pytest.raises(ModelError, match=r"No breadth from 0\.1 to 50 m reaches"):
        footing.design(CLAY, factor_of_safety=100)
    with pytest.raises(InputError, match="sd above 0"):
        CLAY.replace(cohesion=50).problem()
    with pytest.raises(InputError, match="only random variables"):
        footing.integrated_pup(CLAY)
    with pytest.raises(InputError, match="correlation must be"):
        CLAY.replace(correlation=-1)


def test_sampling_warns_where_the_capacity_is_doubtful():
    sand = footing.Footing(20, 2, 0, rel.Normal(30, sd=0.5), rel.Uniform(lower=0.5, upper=0.55))
    with pytest.warns(TwlibWarning, match="barely stands"):
        rel.monte_carlo(sand.problem(), n=200, seed=1)
    rock = footing.Footing(3e5, 2, 0, rel.Normal(59, sd=1))
    with pytest.warns(TwlibWarning, match="above 60 degrees"):
        rel.monte_carlo(rock.problem(), n=200, seed=1)
    shaken = footing.Footing(200, 2, 20, 30, rel.Uniform(lower=0.6, upper=0.75))
    with pytest.warns(TwlibWarning, match="shallow mechanism"):
        rel.monte_carlo(shaken.problem(), n=200, seed=1)


@pytest.mark.filterwarnings("error::twlib.errors.TwlibWarning")
def test_sampling_the_examples_gives_no_warning():
    for example in (footing.example("a", load=1300), footing.seismic_example()):
        assert rel.monte_carlo(example.problem(), n=2000, seed=1).pup > 0
