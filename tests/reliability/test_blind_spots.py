"""Where a method is known to go wrong, it says so or mends its answer."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr

from tests.reliability.problems import OTHERS, either, standard
from tests.reliability.systems import random_system
from twlib import reliability as rel
from twlib.errors import TwlibWarning

pytestmark = pytest.mark.filterwarnings("error::twlib.errors.TwlibWarning")


@pytest.mark.parametrize("seed", [41, 198])
def test_estimate_among_many_variables_and_small_regions(seed):
    with pytest.warns(TwlibWarning, match="another such region can be missed"):
        rel.estimate(random_system(seed, range(11, 101))[0], seed=seed)


def test_many_variables_alone_are_no_cause_for_doubt():
    assert not rel.estimate(OTHERS["two planes, 100 variables"][0], seed=0).notes


def test_subset_simulation_led_away_from_a_steep_limit_state():
    with pytest.warns(TwlibWarning, match=r"do not lead to, and with it the PUP is about 3\.\de-5"):
        assert not rel.subset_simulation(OTHERS["steep behind shallow"][0], seed=1).converged


def test_importance_sampling_with_too_few_centres():
    with pytest.warns(TwlibWarning, match="One sample carries"):
        assert not rel.importance_sampling(OTHERS["series of a hundred"][0], seed=1).converged


def test_hybrid_integration_sees_an_island_inside_its_radius():
    problem = standard(lambda x: np.minimum(4 - x[0], 200 * ((x[0] + 1) ** 2 + (x[1] - 1) ** 2 - 0.16)), 2)
    found = rel.hyperspherical_integration(problem, rtol=0.01, hybrid=True)
    assert found.pup == pytest.approx(either(ndtr(-4), stats.ncx2.cdf(0.16, 2, 2)), rel=0.01)


def test_ang_and_tang_with_a_negative_correlation():
    with pytest.warns(TwlibWarning, match="may be below the true PUP"):
        bounds = rel.ang_tang_bounds([1, 1], -0.5)
    assert bounds.upper < 2 * ndtr(-1) - rel.joint_pup(1, 1, -0.5)
    assert rel.ang_tang_bounds([1, 1], -0.5, warn=False) == bounds


def test_point_estimates_of_a_skewed_variable():
    variables = {"x": rel.Lognormal(1, cov=0.8)}
    assert rel.point_estimates(rel.Problem(lambda x: 2 * x, variables)).sd == pytest.approx(1.6)
    with pytest.warns(TwlibWarning, match="strong skew of x"):
        rel.point_estimates(rel.Problem(lambda x: x**2, variables))
