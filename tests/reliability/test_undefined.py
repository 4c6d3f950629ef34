"""A g that raises in the tails: every method goes on, and says how much probability that was if it matters."""

import math
from functools import partial

import numpy as np
import pytest
from scipy.special import ndtr

from tests.reliability.problems import NEGATIVE_ROOT, standard
from twlib import reliability as rel
from twlib.errors import ConvergenceError, InputError, TwlibWarning
from twlib.soil.earth_pressure import coulomb_active

pytestmark = pytest.mark.filterwarnings("error::twlib.errors.TwlibWarning")

COUNTING = {
    "estimate": partial(rel.estimate, seed=1),
    "monte carlo": partial(rel.monte_carlo, n=20_000, seed=1),
    "latin hypercube": partial(rel.latin_hypercube, n=20_000, seed=1),
    "importance": partial(rel.importance_sampling, n=4000, seed=1),
    "subset": partial(rel.subset_simulation, n=2000, seed=1),
    "directional": partial(rel.directional_sampling, n=400, seed=1),
    "grid": partial(rel.grid_integration, step=0.15, reach=11),
    "hyperspherical": partial(rel.hyperspherical_integration, rtol=0.01),
    "hybrid": partial(rel.hyperspherical_integration, rtol=0.01, hybrid=True),
}
METHODS = COUNTING | {"form": rel.form, "sorm": rel.sorm}
MOMENTS = {"taylor": rel.taylor_series, "points": rel.point_estimates}

WALL = rel.Problem(
    lambda phi, w: w - 225 * coulomb_active(phi), {"phi": rel.Normal(30, sd=3), "w": rel.Normal(110, sd=10)}
)
LOGARITHM = rel.Problem(
    lambda x, y: math.log(x) - y, {"x": rel.Normal(30, sd=3), "y": rel.Normal(2.5, sd=0.3)}
)
ROOT_VARIABLES = {"x": rel.Normal(4, sd=1.5), "y": rel.Normal(0.5, sd=0.2)}


def arrays_only(x, y):
    if (x[:] < 0).any():
        raise KeyError("off the table")
    return np.sqrt(x) - y


def error_of(result):
    return (
        4 * result.std_error
        if isinstance(result, rel.Estimate)
        else getattr(result, "error", 0.06 * result.pup)
    )


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize(("problem", "exact"), [(WALL, 6.608e-3), (LOGARITHM, 2.424e-3)], ids=["wall", "log"])
def test_an_error_of_negligible_probability_passes_in_silence(name, problem, exact):
    result = METHODS[name](problem)
    assert result.pup == pytest.approx(exact, abs=error_of(result) + 1e-6)


@pytest.mark.parametrize("name", METHODS)
def test_an_error_that_matters_is_measured_and_quoted(name):
    with pytest.warns(TwlibWarning, match=rf"0\.[2-5]\d*% of points.*{NEGATIVE_ROOT} at x: -"):
        METHODS[name](rel.Problem(lambda x, y: math.sqrt(x) - y, ROOT_VARIABLES))


@pytest.mark.parametrize(
    "g",
    [
        arrays_only,
        lambda x, y: x**0.5 - y if y < math.inf else 0,
        lambda x, y: math.sqrt(x) - y if x >= 0 else None,
        lambda x, y: np.emath.sqrt(x) - y,
    ],
    ids=["arrays only", "complex scalar", "None", "complex array"],
)
def test_only_the_points_at_fault_are_undefined(g):
    with pytest.warns(TwlibWarning, match="If they are safe"):
        found, plain = (
            rel.monte_carlo(rel.Problem(each, ROOT_VARIABLES), n=5000, seed=1)
            for each in (g, lambda x, y: np.sqrt(x) - y)
        )
    assert (found.pup, found.undefined) == (plain.pup, plain.undefined)


@pytest.mark.parametrize("name", METHODS | MOMENTS)
def test_a_faulty_g_shows_its_own_error(name):
    method = (METHODS | MOMENTS)[name]
    with pytest.raises(rel.LimitStateError, match="ZeroDivisionError") as caught:
        method(rel.Problem(lambda x, y: x - y + 1 // 0, ROOT_VARIABLES))
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
    with pytest.raises(InputError, match="must be"):
        method(rel.Problem(lambda x, y: coulomb_active(x + 100) - y, ROOT_VARIABLES))


def test_a_moment_method_quotes_the_error_at_a_point_that_it_needs():
    with pytest.raises(rel.LimitStateError, match=rf"needs a finite g.*{NEGATIVE_ROOT}"):
        rel.point_estimates(rel.Problem(lambda x: math.sqrt(x), {"x": rel.Normal(1, sd=2)}))


def test_systems():
    both = rel.estimate(rel.series(WALL, LOGARITHM), seed=1)
    assert both.pup == pytest.approx(1 - (1 - 6.608e-3) * (1 - 2.424e-3), abs=3 * both.std_error)
    both = rel.estimate(rel.parallel(WALL, LOGARITHM), seed=1)
    assert both.pup == pytest.approx(6.608e-3 * 2.424e-3, abs=3 * both.std_error)
    with pytest.warns(TwlibWarning, match="off the table"):
        rel.estimate(rel.series(WALL, rel.Problem(arrays_only, ROOT_VARIABLES)), seed=1)
    with pytest.raises(rel.LimitStateError, match="KeyError"):
        rel.estimate(rel.series(WALL, rel.Problem(lambda w: {}[0], {"w": WALL.variables["w"]})), seed=1)


def test_form_says_where_g_ends_if_it_never_fails():
    with pytest.raises(ConvergenceError, match=f"undefined .* 2.00 .* {100 * ndtr(-2):.1f}%"):
        rel.form(standard(lambda x: math.sqrt(2 - x[0]) + 1, 2))


def test_omission_factors_pass_over_a_remote_undefined_region():
    variables = {"x": rel.Normal(30, sd=3), "y": rel.Normal(1, sd=2)}
    assert rel.omission_factors(rel.Problem(lambda x, y: math.sqrt(x) + 2 - y, variables))["y"] == math.inf
