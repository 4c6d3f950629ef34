"""Taylor series, point estimates and the definitions of β, against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy import stats

from twlib import reliability as rel
from twlib.errors import InputError, KeywordError, ModelError, TwlibWarning

METHODS = [rel.taylor_series, lambda problem: rel.taylor_series(problem, "secant"), rel.point_estimates]
STANDARD = rel.Normal(0, sd=1)


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=20, derandomize=True, deadline=None)
@given(a=st.floats(0.1, 5), b=st.floats(-5, 5), rho=st.floats(-0.9, 0.9))
def test_a_linear_g_is_exact(method, a, b, rho):
    variables = {"x": rel.Normal(3, sd=2), "k": 7.0, "y": rel.Normal(-1, sd=0.5)}
    result = method(rel.Problem(lambda x, k, y: a * x + b * y + k, variables, {("x", "y"): rho}))
    assert result.mean == pytest.approx(3 * a - b + 7)
    assert result.sd**2 == pytest.approx(4 * a**2 + b**2 / 4 + 2 * rho * a * b)
    assert result.slopes == pytest.approx({"x": a, "y": b}, abs=1e-9)
    assert sum(result.shares.values()) == pytest.approx(1)


@pytest.mark.parametrize("method", METHODS)
def test_beta_keeps_its_sign(method):
    result = method(rel.Problem(lambda r, s: r - s, {"r": rel.Normal(2, sd=1), "s": rel.Normal(4, sd=1)}))
    assert result.beta == pytest.approx(-math.sqrt(2))
    assert "r: 50%" in str(result)


def test_the_methods_differ_on_a_curve_that_takes_only_scalars():
    problem = rel.Problem(lambda x: math.exp(x), {"x": STANDARD})
    found = [(result.mean, result.sd) for result in (method(problem) for method in METHODS)]
    assert np.allclose(found, [(1, 1), (1, math.sinh(1)), (math.cosh(1), math.sinh(1))])


def test_point_estimates_are_exact_for_a_product():
    problem = rel.Problem(lambda x, y: x * y, {"x": rel.Lognormal(3, sd=1), "y": stats.norm(5, 2)})
    result = rel.point_estimates(problem)
    assert result.terms == pytest.approx({"x": 25, "y": 36, "interactions": 4})
    assert (result.mean, result.calls) == (pytest.approx(15), 4)


@pytest.mark.parametrize("method", METHODS)
def test_a_bounded_normal_has_its_moments_after_the_cut(method):
    result = method(rel.Problem(lambda x: x, {"x": rel.BoundedNormal(0, sd=1, lower=0)}))
    assert (result.mean, result.sd) == pytest.approx((math.sqrt(2 / math.pi), math.sqrt(1 - 2 / math.pi)))


@pytest.mark.parametrize("method", METHODS)
def test_no_variance(method):
    assert method(rel.Problem(lambda x: x, {"x": -2.0})).beta == -math.inf
    with pytest.warns(TwlibWarning, match="β says nothing"):
        assert method(rel.Problem(lambda x: 3 - x**2, {"x": STANDARD})).shares["x"] == 0


def test_negative_weights_are_reported():
    variables, matrix = dict.fromkeys("xyz", STANDARD), 1.45 * np.eye(3) - 0.45
    with pytest.warns(TwlibWarning, match="2 of the 8 corners"):
        rel.point_estimates(rel.Problem(lambda x, y, z: x, variables, matrix))
    with pytest.raises(ModelError, match="negative variance"):
        rel.point_estimates(rel.Problem(lambda x, y, z: (x + y + z) ** 2, variables, matrix))


def test_refusals():
    root = rel.Problem(lambda x: np.sqrt(x), {"x": rel.Normal(1, sd=2)})
    with pytest.raises(rel.LimitStateError, match="g is nan at x: -1"):
        rel.point_estimates(root)
    with pytest.raises(InputError, match="Did you mean 'secant'"):
        rel.taylor_series(root, "secants")
    with pytest.raises(KeywordError, match="Did you mean 'derivative'"):
        rel.taylor_series(root, derivatives="true")
    with pytest.raises(InputError, match="x needs a finite mean and sd"):
        rel.taylor_series(rel.Problem(lambda x: x, {"x": stats.cauchy()}))
    with pytest.raises(InputError, match="at most 20 random variables, got 21"):
        rel.point_estimates(rel.Problem(lambda **x: x["x0"], {f"x{i}": STANDARD for i in range(21)}))
    with pytest.raises(InputError, match="lognormal resistance or factor of safety must be a number above 0"):
        rel.beta_lognormal(-1, 1)
    with pytest.raises(InputError, match="sd and load_sd"):
        rel.beta_normal(2, 0)


@pytest.mark.parametrize(
    ("kind", "index"), [(rel.Normal, rel.beta_normal), (rel.Lognormal, rel.beta_lognormal)]
)
def test_each_definition_is_exact_for_its_own_distribution(kind, index):
    problem = rel.Problem(lambda r, s: r - s, {"r": kind(10, sd=3), "s": kind(4, sd=2)})
    assert index(10, 3, 4, 2) == pytest.approx(rel.form(problem).beta, abs=1e-4)
    assert rel.pup_from_beta(index([2, 3], 0.8)) == pytest.approx([kind(m, sd=0.8).cdf(1) for m in (2, 3)])


def test_the_approximate_definition():
    with pytest.warns(TwlibWarning, match="meant for COVs up to 0.3, got 0.4"):
        assert rel.beta_lognormal(math.e, 0.3 * math.e, 1, 0.4, approximate=True) == pytest.approx(2)
