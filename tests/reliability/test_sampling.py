"""What every simulation must do: be right within an honest error, repeat, and never hide a problem."""

import functools
import tracemalloc

import numpy as np
import pytest
from scipy.special import ndtr

from tests.measure import peak_megabytes
from tests.reliability.problems import CHALLENGE, OTHERS, numbered, standard
from twlib import reliability as rel
from twlib.errors import InputError, KeywordError, TwlibWarning

METHODS = {
    "Monte Carlo": functools.partial(rel.monte_carlo, n=50_000),
    "Latin hypercube": functools.partial(rel.latin_hypercube, n=20_000),
    "importance": functools.partial(rel.importance_sampling, n=4000),
    "subset": functools.partial(rel.subset_simulation, n=4000),
    "directional": functools.partial(rel.directional_sampling, n=200),
    "estimate": rel.estimate,
}
every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
SAFE = numbered(lambda x: x[0] - x[1], [rel.Uniform(lower=2, upper=3), rel.Uniform(lower=0, upper=1)])


@every_method
@pytest.mark.parametrize("name", ["four-branch", "RP89", "axial-beam"])
def test_errors_are_honest(method, name):
    problem, exact = CHALLENGE[name]
    results = [method(problem, seed=seed) for seed in range(20)]
    scores = np.array([(each.pup - exact) / each.std_error for each in results])
    assert abs(scores.mean()) < 0.9
    assert 0.5 < scores.std() < 1.6
    assert sum(each.interval[0] < exact < each.interval[1] for each in results) >= 16


@every_method
def test_a_failing_mean_keeps_its_sign(method):
    result = method(numbered(lambda x: x[0] - x[1], [rel.Normal(2, sd=1), rel.Normal(4, sd=1)]), seed=0)
    assert abs(result.pup - 0.92135) < 3 * result.std_error
    assert result.beta < 0


@every_method
def test_seeds_repeat(method):
    problem = CHALLENGE["RP22"][0]
    assert method(problem, seed=1) == method(problem, seed=1) != method(problem, seed=2)
    with pytest.raises(InputError, match="seed must be"):
        method(problem, seed=-1)
    with pytest.raises(KeywordError, match="Did you mean 'seed'"):
        method(problem, sead=1)


@every_method
def test_an_undefined_g_is_reported_and_counted_as_failed(method):
    problem = numbered(lambda x: np.sqrt(x[0]) - x[1], [rel.Normal(4, sd=1.5), rel.Normal(0.5, sd=0.2)])
    with pytest.warns(TwlibWarning, match=r"g was NaN at 0\.[34]\d*% of points"):
        result = method(problem, seed=0)
    assert result.undefined == pytest.approx(ndtr(-4 / 1.5), rel=0.25)
    assert result.pup > result.undefined


@pytest.mark.parametrize("name", [name for name in METHODS if name != "importance"])
def test_no_failure_gives_a_bound(name):
    with pytest.warns(TwlibWarning, match="No failure found"):
        result = METHODS[name](SAFE, seed=0)
    assert not result.converged
    assert result.std_error > 0
    assert str(result).startswith("PUP < ")


def test_ten_thousand_safe_samples():
    with pytest.warns(TwlibWarning):
        result = rel.monte_carlo(standard(lambda x: 5 - x[0], 1), n=10_000, seed=0)
    assert str(result).startswith("PUP < 3.0e-4 at 95%")


def test_memory_does_not_grow_with_the_samples():
    held = []

    def g(x):
        held.append(tracemalloc.get_traced_memory()[0])
        return 2 - x[0]

    def run(n):
        return peak_megabytes(lambda: rel.monte_carlo(standard(g, 2), n=n, seed=0))

    small, held_by_small = run(10**6), max(held)
    assert run(10**7) < 1.2 * small
    assert max(held) < 1.2 * held_by_small  # The peak alone hides growth below the array that is freed first.


def test_latin_hypercube_gains_most_on_one_variable():
    problem = standard(lambda x: 1 - x[0], 2)
    assert rel.latin_hypercube(problem, seed=0).std_error < rel.monte_carlo(problem, seed=0).std_error / 10


def test_sampling_about_one_of_four_design_points_still_sees_the_others():
    problem, exact = CHALLENGE["four-branch"]
    result = rel.importance_sampling(
        problem, n=50_000, seed=0, centres=rel.form(problem, warn=False).design_point
    )
    assert abs(result.pup - exact) < 3 * result.std_error < 0.4 * exact


@pytest.mark.parametrize("name", ["importance", "subset"])
def test_a_rare_failure(name):
    problem, exact = CHALLENGE["RP107"]
    result = METHODS[name](problem, seed=0)
    assert abs(result.pup - exact) < 3 * result.std_error < exact


def test_directions_are_exact_for_a_sphere_and_doubted_in_many_variables():
    problem, exact = OTHERS["outside a sphere"]
    assert rel.directional_sampling(problem, n=50, seed=0).pup == pytest.approx(exact, rel=1e-8)
    with pytest.warns(TwlibWarning, match="rests on about"):
        assert not rel.directional_sampling(CHALLENGE["RP107"][0], n=200, seed=0).converged


@pytest.mark.parametrize("name", [name for name in METHODS if name != "estimate"])
@pytest.mark.parametrize("n", [0, 1000.5, "many"])
def test_n_must_be_a_count(name, n):
    with pytest.raises(InputError, match="n must be a whole number"):
        METHODS[name](SAFE, n=n)
