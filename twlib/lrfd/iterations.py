"""The spreadsheet iterations of TR-21-1 C.2, C.4 and C.5, for one resistance and one independent load.

They keep every step, for teaching and for checking a hand calculation. For an answer, use `calibrate` and
`form`.
"""

import math
import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import scipy

from twlib.arrays import Values
from twlib.errors import ConvergenceError, InputError, TwlibWarning, check_number, check_range, keyword_hints
from twlib.lrfd.calibration import MAX_BETA, Factors, bias_variable, optimum_factors, partial_factor
from twlib.reliability.first_order import form
from twlib.reliability.probability import pup_from_beta
from twlib.reliability.problem import Problem
from twlib.reliability.variables import Lognormal, Normal, SciPyVariable, Variable, as_variable
from twlib.results import Result

MAX_ITERATIONS = 100
TOLERANCE = 1e-7
"""An iteration has settled when its design point moves by less than this share."""


@dataclass(frozen=True)
class FactorIteration(Result):
    """Where the C.2 iteration ends. `history` is Table C-1, in units of the mean load."""

    factors: Factors
    mean_ratio: float
    history: pd.DataFrame = field(repr=False, compare=False)

    def rows(self) -> dict[str, Any]:
        return self.factors.rows() | {"mean resistance / mean load": self.mean_ratio}


@dataclass(frozen=True)
class BetaIteration(Result):
    """Where the C.4 or C.5 iteration ends. `history` is Table C-2.

    `k` is the number of standard deviations by which the design point lies below the mean resistance.
    """

    beta: float
    design_point: float
    k: float
    history: pd.DataFrame = field(repr=False, compare=False)


def _normal_density(z: Values) -> Values:
    return np.exp(-z * z / 2) / math.sqrt(2 * math.pi)


def _random(name: str, value: Any) -> Variable:
    variable = as_variable(name, value)
    if variable.discrete:
        raise InputError(f"{name} must be continuous to have an equivalent normal, got {variable!r}.")
    check_range(f"The sd of {name}", variable.sd, above=0)
    return variable


def _table(rows: list[tuple[float, ...]], columns: list[str]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=columns).rename_axis("iteration")


@keyword_hints
def equivalent_normal(variable: Any, x: float) -> Normal:
    """The normal variable with the same density and cumulative probability at x (Eq. C.5, C.6)."""
    variable = _random("variable", variable)
    check_number("x", x)
    z, density = variable.to_standard(x), variable.pdf(x)
    if not (density > 0 and _normal_density(z) > 0):
        raise InputError(f"x must be a value that {variable!r} can take, got {x:g}.")
    sd = _normal_density(z) / density
    return Normal(x - z * sd, sd=sd)


def _warn_of_miss(r: Variable, q: Variable, nominal_resistance: float, beta: float) -> None:
    design = Problem(lambda r, q: nominal_resistance * r - q, {"r": r, "q": q})
    try:
        reached = form(design, starts=1, warn=False).beta
    except ConvergenceError:
        reached = math.inf
    if abs(reached - beta) > 0.05:
        warnings.warn(
            f"These factors aim at β = {beta:g} and give {reached:.2f}, because Eq. C.13 takes the resistance "
            "to be normal. lrfd.calibrate reaches the target.",
            TwlibWarning,
            stacklevel=4,
        )


@keyword_hints
def iterate_factors(resistance: Any, load: Any, beta: float, warn: bool = True) -> FactorIteration:
    """The factors of the C.2 iteration as printed. Each variable is actual over nominal, as in `calibrate`.

    Eq. C.13 recovers the mean resistance from the design point as if R were normal. For any other R the
    factors miss the target: those of Example C.1 aim at β = 3 and give 3.47. A warning says so, unless
    ``warn=False``.
    """
    check_number("beta", beta, at_least=0, at_most=MAX_BETA)
    r = bias_variable("resistance", _random("resistance", resistance))
    q = bias_variable("load", _random("load", load))
    point, mean_ratio = 1.0, 1.0
    rows: list[tuple[float, ...]] = [(point, mean_ratio)]
    for _ in range(MAX_ITERATIONS):
        scale = mean_ratio / r.mean
        sd_r = scale * equivalent_normal(r, point / scale).sd
        normal_q = equivalent_normal(q, point * q.mean)
        sd_q = normal_q.sd / q.mean
        sd = math.hypot(sd_r, sd_q)
        point = normal_q.mean / q.mean + beta * sd_q**2 / sd
        check_range("α β COV of the resistance (Eq. C.13)", beta * sd_r / sd * r.cov, below=1)
        mean_ratio = point / partial_factor(-beta * sd_r / sd, r.cov)
        rows.append((point, mean_ratio))
        if np.allclose(rows[-1], rows[-2], rtol=TOLERANCE, atol=0):
            at_point = point * q.mean
            factors = optimum_factors(at_point, {"load": at_point}, mean_ratio * q.mean / r.mean, {"load": 1})
            if warn and not isinstance(r, Normal):
                _warn_of_miss(r, q, factors.nominal_resistance, beta)
            return FactorIteration(factors, mean_ratio, _table(rows, ["design point", "mean resistance"]))
    raise ConvergenceError(f"The C.2 iteration did not settle in {MAX_ITERATIONS} steps. Use calibrate.")


def _rackwitz_fiessler(r: Variable, q: Variable, point: float, mean: float, sd: float) -> BetaIteration:
    rows: list[tuple[float, ...]] = []
    for _ in range(MAX_ITERATIONS):
        try:
            normal_r, normal_q = equivalent_normal(r, point), equivalent_normal(q, point)
        except InputError:
            raise ConvergenceError(
                f"The iteration reached {point:g}, which one of the variables cannot take. Use rel.form."
            ) from None
        spread = math.hypot(normal_r.sd, normal_q.sd)
        beta = (normal_r.mean - normal_q.mean) / spread
        rows.append((point, beta))
        before, point = point, normal_r.mean - beta * normal_r.sd**2 / spread
        if abs(point - before) < TOLERANCE * spread:
            return BetaIteration(beta, point, (mean - point) / sd, _table(rows, ["design point", "β"]))
    raise ConvergenceError(f"The iteration did not settle in {MAX_ITERATIONS} steps. Use rel.form.")


@keyword_hints
def iterate_beta(resistance: Any, load: Any) -> BetaIteration:
    """β of g = R − L by equivalent normals, from midway between the means (C.4.1). It ends at FORM's β."""
    r, q = _random("resistance", resistance), _random("load", load)
    return _rackwitz_fiessler(r, q, (r.mean + q.mean) / 2, r.mean, r.sd)


def _nowak_variables(resistance: Any, load: Any, k: Values) -> tuple[Variable, Variable]:
    if not (isinstance(resistance, Lognormal) and isinstance(load, Normal)):
        raise InputError(
            f"Nowak's method needs a Lognormal resistance and a Normal load, got {resistance!r} and {load!r}."
        )
    check_range("k", k, below=1 / _random("resistance", resistance).cov)
    return resistance, _random("load", load)


@keyword_hints
def nowak_beta(resistance: Lognormal, load: Normal, k: Values = 2.0) -> Values:
    """β with the design point assumed k standard deviations below the mean resistance (Eq. C.53).

    The equation takes the mean of R for its median, so at its best k it overstates FORM's β a little.
    """
    r, q = _nowak_variables(resistance, load, k)
    share = partial_factor(np.negative(k), r.cov)
    return (r.mean * share * (1 - np.log(share)) - q.mean) / np.hypot(r.sd * share, q.sd)


@keyword_hints
def iterate_nowak(resistance: Lognormal, load: Normal, k: float = 2.0) -> BetaIteration:
    """Nowak's iteration from a first k (C.5, Eq. C.42 to C.50). It ends at the peak of `nowak_beta`."""
    r, q = _nowak_variables(resistance, load, k)
    # Eq. C.44 takes ln(mean) and the COV as the mean and sd of ln R: this is that variable.
    simplified = Lognormal(r.mean * math.exp(r.cov**2 / 2), cov=math.sqrt(math.expm1(r.cov**2)))
    return _rackwitz_fiessler(simplified, q, r.mean - k * r.sd, r.mean, r.sd)


@keyword_hints
def interference_pup(resistance: Any, load: Any) -> float:
    """The exact PUP of g = R − L for independent variables: ∫ F_R(x) f_L(x) dx, by quadrature.

    Over a discrete variable the integral is a sum.
    """
    r, q = as_variable("resistance", resistance), as_variable("load", load)
    if isinstance(q, SciPyVariable) and q.discrete:
        loads, chances = q.outcomes()
        return min(float(chances @ (r.cdf(loads) if r.sd else r.mean <= loads)), 1.0)
    if isinstance(r, SciPyVariable) and r.discrete:
        resistances, chances = r.outcomes()
        return min(float(chances @ (q.distribution.sf(resistances) if q.sd else resistances <= q.mean)), 1.0)
    if r.sd == q.sd == 0:
        check_range("The sd of resistance", r.sd, above=0)
    # Integrate over the narrower variable, across which the other's probability changes gently.
    if q.sd <= r.sd or q.sd == 0:
        narrow, tail = q, r.distribution.cdf
    else:
        narrow, tail = r, q.distribution.sf
    reach = 1.5 * MAX_BETA
    u = np.linspace(-reach, reach, 24_001)
    pup = float(scipy.integrate.trapezoid(tail(narrow.from_standard(u)) * _normal_density(u), u))
    if 0 < pup < pup_from_beta(MAX_BETA + 2):
        raise ConvergenceError(f"β is above {MAX_BETA + 2:g}, beyond the quadrature's reach. Use rel.form.")
    return min(pup, 1.0)
