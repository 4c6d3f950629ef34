"""Any number of threads gives the same numbers."""

import threading

import numpy as np
import pytest

from tests.reliability.problems import CHALLENGE
from twlib import reliability as rel, threads, twall
from twlib.errors import InputError
from twlib.reliability import sampling
from twlib.twall.questions import analysis


def test_a_seed_gives_the_same_samples_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(analysis, "_BLOCK", 1000)
    wall, found = twall.Analysis(twall.example(), "dewatered"), []
    for count in "1", "3":
        monkeypatch.setenv("TWLIB_THREADS", count)
        samples = wall.sample("sliding", 4500, seed=1, weighted=True)
        sides = wall.resistance_and_load("sliding", phi_foundation=np.linspace(20, 40, 4500))
        pups = [rel.monte_carlo(CHALLENGE["RP8"][0], n, seed=1).pup for n in (200_000, 600_001)]
        found.append(np.r_[samples.resistance, samples.load, samples.weights, *sides, pups])
    np.testing.assert_array_equal(*found)


def test_a_long_run_takes_every_sample_once():
    seen, n = [], sampling.LONG_RUN + 3 * sampling.BLOCK + 1

    def g(x):
        seen.append(np.ravel(x))
        return x

    result = rel.monte_carlo(rel.Problem(g, {"x": rel.Normal(1, sd=1)}), n, seed=1)
    assert len(np.unique(np.concatenate([block for block in seen if len(block) > 100]))) == n
    assert result.pup == pytest.approx(rel.pup_from_beta(1), abs=3 * result.std_error)


def test_a_users_g_stays_on_the_callers_thread_and_its_error_leaves_no_thread_behind(monkeypatch):
    monkeypatch.setenv("TWLIB_THREADS", "2")
    seen, before = [], threading.active_count()

    def g(x):
        seen.append(threading.current_thread())
        if len(seen) == 5:
            raise KeyboardInterrupt
        return x

    with pytest.raises(KeyboardInterrupt):
        rel.monte_carlo(rel.Problem(g, {"x": rel.Normal(3, sd=1)}), 10**6, seed=1)
    assert set(seen) == {threading.current_thread()}
    assert threading.active_count() == before


def test_an_error_on_a_thread_reaches_the_caller_under_the_callers_error_state(monkeypatch):
    monkeypatch.setenv("TWLIB_THREADS", "2")
    with np.errstate(divide="raise"), pytest.raises(FloatingPointError):
        list(threads.in_order(lambda x: 1 / np.float64(x), [2, 1, 0, 3], are_large=True))


@pytest.mark.parametrize("asked", ["0", "two", "1.5"])
def test_a_bad_number_of_threads_is_named(monkeypatch, asked):
    monkeypatch.setenv("TWLIB_THREADS", asked)
    with pytest.raises(InputError, match=f"TWLIB_THREADS must be .* got '{asked}'"):
        threads.thread_count()
