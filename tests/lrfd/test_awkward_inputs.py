"""Calibration with a g that raises or is rough, with any SciPy distribution, and where a method misleads."""

import math

import numpy as np
import pytest
from scipy import special, stats

from tests.reliability.problems import NEGATIVE_ROOT
from twlib import lrfd, reliability as rel
from twlib.errors import InputError, ModelError, TwlibWarning

pytestmark = pytest.mark.filterwarnings("error::twlib.errors.TwlibWarning")

R, Q = rel.Lognormal(1.1, cov=0.15), rel.Lognormal(1, cov=0.2)
SIZE = 1.5 / 0.79093
LISTED = stats.rv_discrete(values=([1, 2, 3], [0.5, 0.3, 0.2]))


def sized(g):
    return lambda size: rel.Problem(lambda r, q: g(size, r, q), {"r": R, "q": Q})


@pytest.mark.parametrize(
    "g",
    [
        lambda size, r, q: np.round(size * r / q, 3) - 1,
        lambda size, r, q: np.round(size * r / q, 6) - 1,
        lambda size, r, q: size * r - q + 0 * math.sqrt(r - 0.4),
        lambda size, r, q: size * r - q + 0 * math.sqrt(2 - size),
    ],
    ids=["3 decimals", "6 decimals", "raises in the tail", "raises at a large size"],
)
def test_sizing(g):
    assert lrfd.size_for_beta(sized(g), 3, guess=1)[0] == pytest.approx(SIZE, rel=1e-3)


def test_sizing_shows_the_error_that_stops_it():
    with pytest.raises(rel.LimitStateError, match="KeyError"):
        lrfd.size_for_beta(sized(lambda size, r, q: {}[0]), 3, guess=1)
    with pytest.raises(ModelError, match=rf"No size gives.*{NEGATIVE_ROOT}"):
        lrfd.size_for_beta(sized(lambda size, r, q: size * r - q + 0 * math.sqrt(1.5 - size)), 3, guess=1)


def test_sizing_warns_of_what_its_search_leaves_out():
    with pytest.warns(TwlibWarning, match="g is undefined"):
        lrfd.size_for_beta(sized(lambda size, r, q: size * r - q + 0 * math.sqrt(1.6 - r)), 3, guess=1)
    with pytest.warns(TwlibWarning, match="Another design point is nearer"):
        lrfd.size_for_beta(sized(lambda size, r, q: np.minimum(size * r - q, 50 * (1.5 - r))), 3, guess=1)


def test_new_style_distributions():
    r = stats.exp(stats.Normal(mu=R.log_mean, sigma=R.log_sd))
    assert lrfd.calibrate(r, Q, beta=3, load_factors=1.5).resistance_factor == pytest.approx(
        0.79093, abs=1e-5
    )
    assert lrfd.iterate_beta(r, Q).beta == pytest.approx(lrfd.iterate_beta(R, Q).beta)
    mixture = stats.Mixture([stats.Normal(mu=6, sigma=1), stats.Normal(mu=9, sigma=1)])
    assert lrfd.interference_pup(mixture, stats.Normal(mu=2, sigma=1)) == pytest.approx(1.170e-3, rel=1e-3)


def test_discrete_variables_are_summed_with_their_ties():
    assert lrfd.interference_pup(LISTED, LISTED) == pytest.approx((1 + LISTED.pk @ LISTED.pk) / 2)
    assert lrfd.interference_pup(2, LISTED) == pytest.approx(0.5)
    exact = LISTED.pk @ special.ndtr(-LISTED.xk)
    assert lrfd.interference_pup(LISTED, stats.norm()) == pytest.approx(exact)
    margins, density = lrfd.margin_histogram(LISTED, stats.norm())
    assert density == pytest.approx(stats.norm.pdf(margins[:, None] - LISTED.xk) @ LISTED.pk, abs=1e-4)


def test_discrete_variables_have_no_design_point():
    with pytest.raises(ModelError, match="load is discrete"):
        lrfd.calibrate(R, LISTED, beta=3)
    with pytest.raises(InputError, match="load must be continuous"):
        lrfd.iterate_beta(R, LISTED)


def test_methods_that_miss_say_so():
    with pytest.warns(TwlibWarning, match=r"aim at β = 3 and give 3\."):
        lrfd.iterate_factors(R, rel.Normal(1, cov=0.1), beta=3)
    with pytest.warns(TwlibWarning, match="misses the tail"):
        lrfd.fit_gaussians(*lrfd.margin_histogram(rel.Lognormal(2, cov=0.2), rel.Normal(1, cov=0.1)), terms=1)
    with pytest.warns(TwlibWarning, match="from the quantile"):
        lrfd.partial_factor(3, 0.5, "lognormal")
