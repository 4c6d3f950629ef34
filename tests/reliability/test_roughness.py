"""A g that is rounded or has a solver inside gives the answer of the smooth g beneath it."""

import math

import numpy as np
import pytest
from scipy import optimize
from scipy.special import ndtr

from tests.reliability.problems import CHALLENGE, standard
from twlib import reliability as rel
from twlib.errors import TwlibWarning
from twlib.reliability import roughness, search
from twlib.reliability.problem import Evaluator

pytestmark = pytest.mark.filterwarnings("error::twlib.errors.TwlibWarning")

LOGNORMALS = {"r": rel.Lognormal(200, cov=0.1), "s": rel.Lognormal(100, cov=0.2)}
NORMALS = {"r": rel.Normal(200, sd=20), "s": rel.Normal(130, sd=26)}
ROUGH = {f"{d} decimals": lambda r, s, d=d: np.round(r / s, d) - 1 for d in (3, 4, 5, 6, 8, 10)} | {
    "scalar": lambda r, s: round(r / s, 6) - 1,
    "single precision": lambda r, s: np.float32(r) / np.float32(s) - 1,
    "one variable": lambda r, s: np.round(r, 1) / s - 1,
    "bisection": lambda r, s: optimize.bisect(lambda fs: fs * s - r, 0.1, 10, xtol=1e-4) - 1,
    "jitter": lambda r, s: r / s - 1 + 1e-4 * np.sin(1e9 * r + 3e8 * s),
}


def rounded(problem, decimals):
    return rel.Problem(lambda **x: np.round(problem.g(**x), decimals), problem.variables)


@pytest.mark.parametrize("name", ROUGH)
def test_every_method_that_takes_differences(name):
    problem = rel.Problem(ROUGH[name], LOGNORMALS)
    first = rel.form(problem)
    assert first.noise < 3e-3
    for result in (first, rel.form(problem, starts=1), rel.sorm(problem)):
        assert result.beta == pytest.approx(3.1919, abs=1e-4 + 5 * first.noise)
    sampled = rel.importance_sampling(problem, n=1000, seed=1)
    assert sampled.pup == pytest.approx(ndtr(-3.1919), abs=3 * sampled.std_error)
    assert rel.taylor_series(rel.Problem(ROUGH[name], NORMALS)).sd == pytest.approx(0.344, rel=0.01)


@pytest.mark.parametrize("name", ["RP8", "RP14", "RP22", "RP89", "RP107", "four-branch"])
@pytest.mark.parametrize("decimals", [3, 6])
def test_curved_surfaces_and_several_design_points(name, decimals):
    problem = CHALLENGE[name][0]
    smooth, rough = rel.sorm(problem, warn=False), rel.sorm(rounded(problem, decimals), warn=False)
    assert rough.first_order.beta == pytest.approx(smooth.first_order.beta, abs=3e-3)
    assert rough.pup == pytest.approx(smooth.pup, rel=0.03)


def test_a_rough_member_beside_a_smooth_one():
    problem = standard(lambda x: np.minimum(4 - x[0], np.round(3.2 - 0.6 * x[1] - 0.8 * x[2], 3)), 3)
    assert rel.form(problem).beta == pytest.approx(3.2, abs=2e-3)


def test_estimate_follows_a_rough_g_to_a_remote_failure():
    result = rel.estimate(rounded(standard(lambda x: 20 - x.sum(axis=0) / 2, 4), 4), seed=0)
    assert result.pup == pytest.approx(ndtr(-20), abs=3 * result.std_error)


def test_coarse_rounding_is_reported():
    with pytest.warns(TwlibWarning, match="g is rough.* β uncertain"):
        assert rel.form(rel.Problem(lambda r, s: np.round(r / s, 2) - 1, LOGNORMALS)).beta == pytest.approx(
            3.19, abs=0.04
        )
    with pytest.warns(TwlibWarning, match="g is rough.* sd uncertain"):
        rel.taylor_series(rel.Problem(lambda r, s: np.round(r / s, 1) - 1, NORMALS))
    with pytest.warns(TwlibWarning, match="no slope in r"):
        rel.taylor_series(rel.Problem(lambda r, s: np.maximum(r, 210) - s, NORMALS))


@pytest.mark.parametrize("name", CHALLENGE)
def test_a_smooth_or_kinked_g_has_no_noise(name):
    problem = CHALLENGE[name][0]
    assert rel.form(problem, warn=False).noise == 0


@pytest.mark.parametrize("quantum", [1e-8, 1e-5, 1e-2])
def test_the_noise_of_rounding(quantum):
    g = Evaluator(standard(lambda x: quantum * np.round((3 - 0.6 * x[0] + 0.8 * x[1]) / quantum), 2))
    assert 0.5 < roughness.noise_near(g, np.zeros((1, 2))) / (quantum / math.sqrt(12)) < 2


def test_trial_points_stay_within_reach():
    furthest = []

    def g(x):
        furthest.append(np.linalg.norm(x, axis=0).max())
        return 36 - x[0] - np.abs(x[1]) / 9 + 1e-3 * np.sin(1e9 * x[0])

    assert rel.form(standard(g, 2), warn=False).beta == pytest.approx(36 / math.hypot(1, 1 / 9), abs=0.01)
    assert max(furthest) < search.REACH + 3
