"""`estimate` gives the right number or says that it cannot. tests/benchmarks/estimate.py has more seeds."""

import numpy as np
import pytest
from scipy.special import ndtr

from tests.reliability.problems import CHALLENGE, OTHERS, either, standard
from tests.reliability.systems import SHAPES, random_system
from twlib import reliability as rel
from twlib.errors import InputError, TwlibWarning


def test_the_challenge_problems():
    runs = [
        (rel.estimate(problem, rtol=0.05, seed=seed), exact)
        for problem, exact in CHALLENGE.values()
        for seed in range(20)
    ]
    assert all(result.converged and result.relative_error <= 0.05 for result, _ in runs)
    assert all(1 / 1.5 < result.pup / exact < 1.5 for result, exact in runs)
    assert np.mean([abs(result.pup - exact) <= 3 * result.std_error for result, exact in runs]) >= 0.97
    assert np.median([result.calls for result, _ in runs]) <= 20_000


@pytest.mark.parametrize("name", OTHERS)
def test_other_kinds_of_trouble(name):
    problem, exact = OTHERS[name]
    result = rel.estimate(problem, seed=0)
    assert result.converged
    assert abs(result.pup - exact) <= 3 * result.std_error <= 0.15 * result.pup


@pytest.mark.parametrize("shape", SHAPES)
def test_the_shapes_of_random_systems_have_their_stated_probability(shape):
    rng = np.random.default_rng(0)
    g, exact = shape(rng, 2.0)
    n = 400_000
    assert abs(np.mean(g(*rng.standard_normal((2, n))) <= 0) - exact) <= 3 * np.sqrt(exact / n)


def test_random_systems():
    systems = [random_system(seed, range(6, 11)) for seed in range(200)]
    runs = [(rel.estimate(problem, seed=0), exact) for problem, exact in systems]
    assert all(result.converged and 1 / 1.5 < result.pup / exact < 1.5 for result, exact in runs)
    assert np.mean([abs(result.pup - exact) <= 3 * result.std_error for result, exact in runs]) >= 0.97


def steep_corner_behind_a_shallow_plane(dimension):
    problem = standard(lambda x: np.minimum(0.1 * (4.8 - x[0]), 10 * (3 - x[1:3]).max(axis=0)), dimension)
    return problem, either(ndtr(-4.8), ndtr(-3) ** 2)


@pytest.mark.parametrize("dimension", [3, 10, 50])
def test_a_region_that_the_gradient_leads_out_of(dimension):
    problem, exact = steep_corner_behind_a_shallow_plane(dimension)
    for seed in range(10):
        assert rel.estimate(problem, seed=seed).pup == pytest.approx(exact, rel=0.2)


def test_too_few_calls_to_follow_a_sign_of_another_region():
    with pytest.warns(TwlibWarning, match="too few to find them all"):
        assert not rel.estimate(steep_corner_behind_a_shallow_plane(10)[0], seed=0, max_calls=5000).converged


@pytest.mark.parametrize("beta", [14, 20, 25])
def test_a_failure_too_remote_for_the_exploratory_samples(beta):
    result = rel.estimate(standard(lambda x: beta - x.sum(axis=0) / 2, 4), seed=0)
    assert result.converged
    assert abs(result.pup - ndtr(-beta)) <= 3 * result.std_error <= 0.15 * result.pup


@pytest.mark.parametrize("g", [lambda x: 30 - x[0], lambda x: x[0] ** 2, lambda x: np.exp(-x[0])])
def test_a_failure_out_of_reach_gets_a_bound_without_using_up_the_calls(g):
    with pytest.warns(TwlibWarning, match="No failure found"):
        result = rel.estimate(standard(g, 2), seed=0)
    assert result.pup == 0
    assert result.calls < 50_000


def test_a_tight_tolerance():
    problem, exact = CHALLENGE["four-branch"]
    result = rel.estimate(problem, rtol=0.003, seed=0)
    assert abs(result.pup - exact) <= 3 * result.std_error <= 0.009 * result.pup


def test_certain_failure():
    assert str(rel.estimate(standard(lambda x: -1 - x[0] ** 2, 1), seed=0)).startswith("PUP > 0.99")


@pytest.mark.parametrize("max_calls", [100, 1000, 10_000])
@pytest.mark.parametrize("name", ["R-S", "RP28", "RP63"])
def test_calls_are_counted_and_limited(name, max_calls):
    problem, sizes = CHALLENGE[name][0], []

    def counted(**x):
        sizes.append(len(x["x1"]))
        return problem.g(**x)

    with pytest.warns(TwlibWarning, match="Ran out of calls|No failure found"):
        result = rel.estimate(rel.Problem(counted, problem.variables), 0.001, seed=0, max_calls=max_calls)
    assert not result.converged
    assert sum(sizes) == result.calls <= max_calls


def test_more_regions_than_the_calls_can_find():
    with pytest.warns(TwlibWarning, match="many failure regions"):
        assert not rel.estimate(OTHERS["series of sixty"][0], seed=0, max_calls=40_000).converged


@pytest.mark.parametrize("options", [{"rtol": 0}, {"rtol": 5}, {"rtol": [0.1, 0.2]}, {"max_calls": 10}])
def test_refusals(options):
    with pytest.raises(InputError, match=f"{next(iter(options))} must be"):
        rel.estimate(CHALLENGE["R-S"][0], **options)
