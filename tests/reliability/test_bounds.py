"""Bounds against closed forms, an independent quadrature, and systems whose PUP is known."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy import integrate, special, stats
from scipy.special import ndtr

from twlib import reliability as rel
from twlib.errors import InputError

repeatable = settings(derandomize=True, deadline=None, max_examples=60)
FIRST_CASE = [1.0, 1.2, 1.3], [[1, -1, 0], [-1, 1, 0], [0, 0, 1]]
FIRST_CASE_PUP = 1 - (ndtr(1) - ndtr(-1.2)) * ndtr(1.3)


def close(value, rtol=1e-9):
    return pytest.approx(value, rel=rtol, abs=0)


def by_conditioning(first, second, rho):
    def density(x):
        return (
            math.exp(-x * x / 2) / math.sqrt(2 * math.pi) * ndtr((rho * x - second) / math.sqrt(1 - rho**2))
        )

    edges = first + np.array([0, 0.01, 0.1, 1, 2, 4, 8, 16, 32])
    pieces = itertools.pairwise(edges)
    return sum(integrate.quad(density, a, b, epsabs=1e-305, epsrel=1e-11)[0] for a, b in pieces)


def polygon_pup(betas, angles):
    """The PUP of lines in the plane: along any ray, the probability beyond r is exp(−r²/2)."""
    around = (np.arange(20_000) + 0.5) * 2 * np.pi / 20_000
    nearness = (np.cos(around[:, None] - angles) / betas).max(axis=1)
    return np.exp(-0.5 / np.maximum(nearness, 1e-3) ** 2).mean()


@pytest.mark.parametrize("rho", [-0.95, -0.5, 0.01, 0.5, 0.99])
@pytest.mark.parametrize("betas", [(1, 1.2), (3.5, 3.5), (5, 2), (8, 7), (20, 3), (-2, 3), (-1, -2), (4, -4)])
def test_joint_pup_is_accurate_in_the_far_tails(betas, rho):
    assert rel.joint_pup(*betas, rho) == pytest.approx(by_conditioning(*betas, rho), rel=1e-8, abs=1e-290)


@repeatable
@given(st.floats(-9, 25), st.floats(-9, 25), st.floats(-1, 1))
def test_joint_pup_identities(first, second, rho):
    assert rel.joint_pup(first, second, 0) == close(ndtr(-first) * ndtr(-second))
    assert rel.joint_pup(first, second, rho) + rel.joint_pup(first, -second, -rho) == close(ndtr(-first))
    assert rel.joint_pup(0, 0, rho) == close(math.acos(-rho) / (2 * math.pi))


@pytest.mark.parametrize("gap", [0, 1e-16, 1e-12, 1e-6])
@pytest.mark.parametrize("beta", [0.5, 3, 8])
def test_joint_pup_of_nearly_parallel_planes_follows_owen(beta, gap):
    rho = 1 - gap
    sliver = 2 * special.owens_t(beta, math.sqrt((1 - rho) / (1 + rho)))
    assert rel.joint_pup(beta, beta, rho) == close(ndtr(-beta) - sliver)
    assert rel.joint_pup(beta, -beta, -rho) == close(sliver)


@repeatable
@given(st.lists(st.tuples(st.floats(0.3, 8), st.floats(0, 2 * math.pi)), min_size=1, max_size=6))
def test_bounds_hold_and_nest_for_any_lines(lines):
    betas, angles = np.array(lines).T
    correlation = np.cos(angles[:, None] - angles)
    truth, simple = polygon_pup(betas, angles), rel.simple_bounds(betas)
    narrow = rel.ditlevsen_bounds(betas, correlation)
    outside = rel.hypersphere_pup(betas.min(), 2)
    for chain in ([simple.lower, narrow.lower, truth, narrow.upper, simple.upper], [truth, outside]):
        assert all(low <= high * (1 + 1e-6) for low, high in itertools.pairwise(chain))


@repeatable
@given(st.lists(st.tuples(st.floats(0.3, 6), st.floats(0, math.pi / 2)), min_size=2, max_size=5))
def test_published_bounds_hold_when_no_correlation_is_negative(lines):
    betas, angles = np.array(lines).T
    truth = polygon_pup(betas, angles)
    correlation = np.cos(angles[:, None] - angles)
    for bounds in (rel.ang_tang_bounds(betas, correlation), rel.simple_bounds(betas, as_published=True)):
        assert bounds.lower * (1 - 1e-6) <= truth <= bounds.upper * (1 + 1e-6)


def test_published_upper_bounds_fail_for_negative_correlation():
    assert rel.simple_bounds(FIRST_CASE[0], as_published=True).upper < FIRST_CASE_PUP
    wedges = rel.ang_tang_bounds([1, 1], -0.5, warn=False)
    assert wedges.upper < rel.ditlevsen_bounds([1, 1], -0.5).lower
    assert "not guaranteed" in wedges.method


def test_lower_bound_is_exact_when_no_three_overlap():
    assert rel.ditlevsen_bounds(*FIRST_CASE).lower == close(FIRST_CASE_PUP)


@pytest.mark.parametrize("beta", [2, 9, 30])
def test_parallel_and_opposed_planes(beta):
    same = rel.ditlevsen_bounds([beta + 1, beta, beta], np.ones((3, 3)) + 2e-16)
    assert (same.lower, same.upper) == close((ndtr(-beta),) * 2)
    opposed = rel.ditlevsen_bounds([beta, beta], -1)
    assert (opposed.lower, opposed.midpoint, opposed.upper) == close((2 * ndtr(-beta),) * 3)
    assert rel.simple_bounds([beta, beta], as_published=True).upper == close(ndtr(-beta) * (1 + ndtr(beta)))


def test_limit_states_that_never_or_always_fail():
    never = rel.ditlevsen_bounds([math.inf, 3], 0.4)
    assert (never.lower, never.upper) == close((ndtr(-3),) * 2)
    for always in (rel.ditlevsen_bounds([3, -math.inf], 0.4), rel.simple_bounds([-math.inf, 3])):
        assert (always.lower, always.upper) == close((1, 1))


def test_limit_states_by_name():
    named = rel.ditlevsen_bounds({"sliding": 3, "bearing": 2.5}, {("bearing", "sliding"): 0.7})
    assert named == rel.ditlevsen_bounds([2.5, 3], 0.7)


@pytest.mark.parametrize("dimension", [1, 2, 3, 10])
def test_hypersphere_is_the_chi_tail_and_inverts(dimension):
    betas = np.array([0.5, 3.5, 9])
    pups = rel.hypersphere_pup(betas, dimension)
    assert pups == close(stats.chi.sf(betas, dimension))
    assert rel.hypersphere_radius(pups, dimension) == close(betas, 1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rel.simple_bounds([]), "betas must hold"),
        (lambda: rel.simple_bounds([3, math.nan]), "betas must hold"),
        (lambda: rel.simple_bounds("3"), "betas must hold"),
        (lambda: rel.ditlevsen_bounds([3, 3], None), "got None"),
        (lambda: rel.ditlevsen_bounds([3, 3], 1.2), "at most 1, got 1.2"),
        (lambda: rel.ditlevsen_bounds([3, 3, 3], np.eye(2)), "3 by 3"),
        (lambda: rel.ditlevsen_bounds([3, 3, 3], 2 * np.eye(3) - 1), "contradict"),
        (lambda: rel.joint_pup(3, 3, 2), "correlation must be"),
        (lambda: rel.hypersphere_pup(-1, 2), "beta must be"),
        (lambda: rel.hypersphere_radius(0.01, 2.5), "dimension must be"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
