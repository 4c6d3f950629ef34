"""SciPy's distributions of either style, continuous or discrete, as variables and far into their tails."""

from functools import partial

import numpy as np
import pytest
from scipy import special, stats

from twlib import reliability as rel
from twlib.errors import InputError, ModelError
from twlib.reliability.variables import as_variable

pytestmark = pytest.mark.filterwarnings("error")

LOAD = rel.Normal(2, sd=1)
MIXTURE = stats.Mixture([stats.Normal(mu=6, sigma=1), stats.Normal(mu=9, sigma=1)])
LISTED = stats.rv_discrete(values=([4, 5.5, 7], [0.2, 0.5, 0.3]))
COUNTING = [
    partial(rel.estimate, seed=1),
    partial(rel.monte_carlo, n=20_000, seed=1),
    partial(rel.latin_hypercube, n=20_000, seed=1),
    partial(rel.importance_sampling, n=4000, seed=1),
    partial(rel.subset_simulation, n=2000, seed=1),
    partial(rel.directional_sampling, n=400, seed=1),
    partial(rel.grid_integration, step=0.1),
    partial(rel.hyperspherical_integration, rtol=0.01, hybrid=True),
]


def against_load(resistance, correlation=None):
    return rel.Problem(lambda r, s: r - s, {"r": resistance, "s": LOAD}, correlation)


@pytest.mark.parametrize("method", COUNTING)
@pytest.mark.parametrize(
    ("resistance", "exact"),
    [
        (stats.Normal(mu=6, sigma=1), special.ndtr(-4 / np.sqrt(2))),
        (MIXTURE, special.ndtr(np.array([-4, -7]) / np.sqrt(2)).mean()),
        (LISTED, LISTED.pk @ special.ndtr(2 - LISTED.xk)),
        (stats.poisson(3, loc=3), stats.poisson(3).pmf(np.arange(30)) @ special.ndtr(-1 - np.arange(30))),
    ],
    ids=["normal", "mixture", "listed", "poisson"],
)
def test_every_method_that_counts(method, resistance, exact):
    result = method(against_load(resistance))
    assert result.pup == pytest.approx(exact, abs=getattr(result, "error", 0) or 4 * result.std_error)


@pytest.mark.parametrize(
    ("new", "old"),
    [
        (stats.Normal(mu=6, sigma=1), stats.norm(6, 1)),
        (stats.truncate(stats.Normal(mu=6, sigma=1), lb=4), stats.truncnorm(-2, np.inf, 6, 1)),
        (stats.exp(stats.Normal(mu=np.log(5), sigma=0.2)), stats.lognorm(0.2, scale=5)),
        (stats.make_distribution(stats.gamma)(a=20) / 3, stats.gamma(20, scale=1 / 3)),
    ],
)
def test_both_styles_agree(new, old):
    for method in (partial(rel.sorm, warn=False), rel.taylor_series, rel.point_estimates):
        assert method(against_load(new, 0.3)).beta == pytest.approx(
            method(against_load(old, 0.3)).beta, rel=1e-4
        )


@pytest.mark.parametrize("method", [rel.form, rel.sorm])
def test_a_discrete_variable_has_moments_but_no_design_point(method):
    assert rel.taylor_series(against_load(LISTED)).sd == pytest.approx(np.hypot(LISTED.std(), 1))
    with pytest.raises(ModelError, match=r"r is discrete.*rel\.estimate"):
        method(against_load(LISTED))


@pytest.mark.parametrize("given", [LISTED, LISTED(loc=1), stats.binom(10, 0.3), stats.poisson(3)])
def test_discrete_round_trip(given):
    variable = as_variable("x", given)
    values, chances = variable.outcomes()
    assert (chances.sum(), chances @ values) == pytest.approx((1, variable.mean))
    assert variable.from_standard(variable.to_standard(values)) == pytest.approx(values)
    assert variable.ppf(0) == values[0]


def test_far_tails_of_continuous_distributions():
    u = np.array([-20, -12, -8, -6.2, 6.2, 8, 12, 20])
    mirrored = 50 - 0.45 * as_variable("x", stats.gamma(4 / 0.09)).from_standard(-u)
    assert as_variable("x", stats.pearson3(-0.3, 30, 3)).from_standard(u) == pytest.approx(mirrored, rel=1e-4)
    wald = stats.invgauss(0.2)
    x = as_variable("x", wald).from_standard(u)
    assert special.ndtri_exp(np.where(u < 0, wald.logcdf(x), wald.logsf(x))) == pytest.approx(
        -abs(u), abs=1e-3
    )


@pytest.mark.parametrize("u", [6, 9, 20])
def test_far_tail_of_a_count(u):
    x = as_variable("x", stats.poisson(3)).from_standard(u)
    assert stats.poisson.sf(x, 3) <= special.ndtr(-u) < stats.poisson.sf(x - 1, 3)


@pytest.mark.parametrize(
    "given",
    [
        stats.rice(1),
        stats.t(3),
        stats.f(9, 12),
        stats.skewnorm(4),
        stats.nbinom(3, 0.4),
        stats.triang(0.3),
        MIXTURE,
    ],
)
def test_quantiles_are_finite_and_in_order(given):
    x = as_variable("x", given).from_standard(np.linspace(-37, 37, 60))
    assert np.isfinite(x).all()
    assert (np.diff(x) >= 0).all()


@pytest.mark.parametrize(
    "given",
    [
        stats.pearson3(-0.3, 30, 3),
        stats.invgauss(0.2),
        stats.Mixture([stats.Normal(mu=0, sigma=1), stats.Normal(mu=12, sigma=1)], weights=[0.7, 0.3]),
    ],
)
def test_correlation_with_a_normal(given):
    # With a normal partner, the correlation is that of the normals times that of the variable with its own.
    variable, u = as_variable("x", given), np.linspace(-7, 7, 4001)
    own = special.softmax(-(u**2) / 2) @ (u * variable.from_standard(u)) / variable.sd
    assert rel.nataf_correlation(given, LOAD, 0.5) == pytest.approx(0.5 / own, abs=2e-3)


@pytest.mark.parametrize(
    "given",
    [
        stats.Normal,
        stats.gamma,
        stats.Normal(mu=[1, 2]),
        stats.Normal(sigma=-1),
        stats.multivariate_normal([0, 0]),
    ],
)
def test_refusals(given):
    with pytest.raises(InputError, match="r must be"):
        against_load(given)
