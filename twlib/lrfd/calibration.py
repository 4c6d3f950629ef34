"""Classical calibration: load and resistance factors read off the design point of a design at the target β.

TR-21-1 1.4 and Appendix C; Kim and Salgado (2009) chapter 2.
"""

import dataclasses
import functools
import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from twlib.arrays import Values
from twlib.errors import (
    ConvergenceError,
    InputError,
    ModelError,
    TwlibWarning,
    check_choice,
    check_number,
    check_range,
    keyword_hints,
)
from twlib.reliability.first_order import FormResult, form
from twlib.reliability.problem import Evaluator, Problem
from twlib.reliability.search import REACH, leeway
from twlib.reliability.variables import Variable, as_variable
from twlib.results import Result

MAX_BETA = 8.0
"""The largest target β accepted: a PUP of 6e-16."""


@keyword_hints
def partial_factor(k: Values, cov: Values, distribution: str = "normal", bias: Values = 1.0) -> Values:
    """The factor that takes a nominal value to k standard deviations above its mean.

    k is αβ for a load and −αβ for a resistance, α being the size of the direction cosine. A ``normal``
    variable gives bias × (1 + k COV) (TR-21-1 Eq. 1.1, 1.2, C.51, C.52). A ``lognormal`` one gives
    bias × exp(k COV) (Eq. 1.3, 1.4), which is high by about COV² / 2; a warning says when it is more than 10%
    from the variable's own quantile. The bias is mean over nominal.
    """
    check_choice("distribution", distribution, ("normal", "lognormal"))
    check_range("k", k)
    check_range("cov", cov, at_least=0)
    check_range("bias", bias, above=0)
    shift = np.multiply(k, cov)
    if distribution == "lognormal":
        log_sd = np.sqrt(np.log1p(np.square(cov)))
        if (error := np.max(np.abs(np.expm1(shift - k * log_sd + log_sd**2 / 2)), initial=0)) > 0.1:
            warnings.warn(
                f"At so large a COV, exp(k COV) is {error:.0%} from the quantile of a lognormal variable. "
                "Use lrfd.calibrate, or rel.Lognormal(bias, cov=cov).from_standard(k).",
                TwlibWarning,
                stacklevel=3,
            )
        return bias * np.exp(shift)
    check_range("k × cov of a normal variable", shift, above=-1)
    return bias * (1 + shift)


def _by_load(field: str, given: Any, names: list[str], **limits: Any) -> dict[str, Any]:
    """A value for each load, from a mapping or, where there is one load, from a number."""
    if not isinstance(given, Mapping):
        if len(names) > 1:
            raise InputError(f"{field} must map each of {', '.join(names)} to a number, got {given!r}.")
        given = {names[0]: given}
    for name, value in given.items():
        check_choice(f"load in {field}", name, names)
        check_range(f"{field}[{name!r}]", value, **limits)
    if missing := [name for name in names if name not in given]:
        raise InputError(f"{field} has no value for {missing[0]!r}. It needs each of {', '.join(names)}.")
    return {name: given[name] for name in names}


@keyword_hints
def matched_resistance_factor(
    resistance_factor: Values, optimum_load_factors: Mapping[str, Values], load_factors: Mapping[str, Values]
) -> Values:
    """The resistance factor that goes with a code's load factors: φ = φ* / max(γᵢ* / γᵢ).

    Kim and Salgado (2009) Eq. 2.11 and 7.19. The starred, or optimum, factors are design-point values over
    nominal ones. The load whose code factor falls furthest short governs, so the design is never less safe
    than the optimum one. φ may exceed 1. An absent load has an optimum factor of 0.
    """
    check_range("resistance_factor", resistance_factor, above=0)
    names = list(optimum_load_factors) if isinstance(optimum_load_factors, Mapping) else ["load"]
    optimum = _by_load("optimum_load_factors", optimum_load_factors, names, at_least=0)
    given = _by_load("load_factors", load_factors, names, above=0)
    shortfall = functools.reduce(np.maximum, (np.divide(optimum[name], given[name]) for name in names), 0.0)
    check_range("The largest of the optimum_load_factors", shortfall, above=0)
    return resistance_factor / shortfall


@dataclass(frozen=True)
class Factors(Result):
    """The factors of φ Rₙ ≥ Σ γᵢ Lᵢₙ, and the nominal values of the design that they were calibrated on."""

    resistance_factor: float
    load_factors: dict[str, float]
    nominal_resistance: float
    nominal_loads: dict[str, float]

    @property
    def factor_of_safety(self) -> float:
        """Nominal resistance over total nominal load."""
        return self.nominal_resistance / sum(self.nominal_loads.values())

    @keyword_hints
    def matched(self, load_factors: Mapping[str, float] | float, rule: str = "exact") -> "Factors":
        """These factors, restated for given load factors.

        The ``exact`` rule keeps the design, and so its β: φ = Σ γᵢ Lᵢₙ / Rₙ. The ``conservative`` rule is
        `matched_resistance_factor`. With one load both keep the ratio γ / φ (TR-21-1 C.3).
        """
        check_choice("rule", rule, ("exact", "conservative"))
        given = _by_load("load_factors", load_factors, list(self.load_factors), above=0)
        if rule == "exact":
            factor = sum(given[name] * load for name, load in self.nominal_loads.items())
            factor /= self.nominal_resistance
        else:
            factor = matched_resistance_factor(self.resistance_factor, self.load_factors, given)
        return dataclasses.replace(self, resistance_factor=float(factor), load_factors=given)

    def rows(self) -> dict[str, Any]:
        rows: dict[str, Any] = {"resistance factor φ": self.resistance_factor}
        rows |= {f"load factor γ ({name})": factor for name, factor in self.load_factors.items()}
        return rows | {"nominal resistance": self.nominal_resistance, "nominal FS": self.factor_of_safety}


@keyword_hints
def optimum_factors(
    resistance: float,
    loads: Mapping[str, float],
    nominal_resistance: float,
    nominal_loads: Mapping[str, float],
) -> Factors:
    """Design-point values over nominal ones (TR-21-1 Eq. C.4; Kim and Salgado (2009) Eq. 2.5, 2.6).

    A load with a nominal value of 0 is absent, and gets a factor of 0.
    """
    check_range("resistance at the design point", resistance, above=0)
    check_range("nominal_resistance", nominal_resistance, above=0)
    nominal = _by_load("nominal_loads", nominal_loads, list(loads), at_least=0)
    check_range("The sum of the nominal_loads", sum(nominal.values()), above=0)
    return Factors(
        float(resistance / nominal_resistance),
        {name: float(loads[name] / size) if size else 0.0 for name, size in nominal.items()},
        float(nominal_resistance),
        {name: float(size) for name, size in nominal.items()},
    )


def _warn_of_doubts(problem: Problem, found: FormResult, where: str) -> None:
    """Check a result from one start against a search from several."""
    try:
        thorough = form(problem, warn=False)
    except ConvergenceError as error:
        notes = [str(error)]
    else:
        notes = list(thorough.notes_on_g)
        if thorough.beta < found.beta - 0.01 - leeway(thorough.noise):
            notes.append(f"Another design point is nearer, and gives β = {thorough.beta:.3f}.")
        elif thorough.rivals:
            notes.append("Rival design points add probability that FORM leaves out.")
    if notes:
        remark = f"{where}, β = {found.beta:.3g} is in doubt. {' '.join(notes)} Check with rel.estimate."
        warnings.warn(remark, TwlibWarning, stacklevel=4)


@keyword_hints
def size_for_beta(
    problem_of: Callable[[float], Problem], beta: float, guess: float, name: str = "size"
) -> tuple[float, FormResult]:
    """The positive size at which ``problem_of(size)`` has the target β by FORM, and that FORM result.

    β must rise, or fall, steadily with the size. The search reaches a factor of 10⁶ each side of `guess`.
    It backs away from sizes at which the problem raises an error. `name` is what an error calls the size.
    A warning says if, at the size found, there is another design point, or g is undefined or rough enough to
    matter.
    """
    check_number("beta", beta, at_least=0, at_most=MAX_BETA)
    check_number("guess", guess, above=0)

    @functools.cache
    def solved(step: float) -> FormResult:
        return form(problem_of(guess * math.exp(step)), starts=1, warn=False)

    def excess(step: float) -> float:
        try:
            return solved(step).beta - beta
        except ConvergenceError:
            # Far from the answer there may be no design point. The medians then say which side this is.
            problem = problem_of(guess * math.exp(step))
            return math.copysign(REACH, Evaluator(problem)(np.zeros((1, problem.dimension)))[0])

    def excess_or_nan(step: float) -> float:
        try:
            return excess(step)
        except Exception as error:
            errors.append(error)
            return math.nan

    def bracket(near: float, far: float) -> tuple[float, float] | None:
        undefined = None
        while not (product := excess(near) * excess_or_nan(far)) <= 0:
            if math.isnan(product):
                undefined = far
            else:
                near = far
            if abs(near) > 14 or (undefined is not None and abs(undefined - near) < 1e-3):
                return None
            far = 2 * far if undefined is None else (near + undefined) / 2
        return near, far

    errors: list[Exception] = []
    at_guess, above = excess(0.0), excess_or_nan(0.25)  # An error at the guess is the caller's to see.
    first = 0.25 if abs(above) < abs(at_guess) or above * at_guess <= 0 else -0.25
    if ends := bracket(0.0, first) or bracket(0.0, -first):
        step = scipy.optimize.brentq(excess, *ends, xtol=1e-8)
        if abs(excess(step)) < REACH and abs(excess(step)) < leeway(solved(step).noise):
            size = guess * math.exp(step)
            _warn_of_doubts(problem_of(size), solved(step), f"At the {name} found, {size:.4g}")
            return size, solved(step)
    if errors and isinstance(errors[-1], InputError | ModelError):
        raise errors[-1]
    if errors:
        raise ModelError(
            f"No {name} gives β = {beta:g} by FORM, among those at which the problem is defined. Beyond them it "
            f"raised {type(errors[-1]).__name__}: {errors[-1]}"
        ) from errors[-1]
    raise ModelError(
        f"No {name} gives β = {beta:g} by FORM. Either nothing is random, or the scatter puts that β out of "
        "reach: a normal resistance, for one, cannot pass β = 1 / COV."
    )


def bias_variable(name: str, value: Any) -> Variable:
    """A variable that stands for actual over nominal, and so must have a positive mean."""
    variable = as_variable(name, value)
    check_range(f"The mean (bias) of {name}", variable.mean, above=0)
    return variable


@keyword_hints
def calibrate(
    resistance: Any,
    loads: Any,
    beta: float,
    nominal_loads: Mapping[str, float] | float = 1.0,
    load_factors: Mapping[str, float] | float | None = None,
    correlation: Any = None,
) -> Factors:
    """The factors that give g = R − Σ Lᵢ a target β, by FORM with no further approximation.

    Each variable is actual over nominal, so its mean is its bias. `loads` is one variable, or several by
    name; several need their `nominal_loads`, of which only the ratios affect the factors. The answer is the
    optimum factors or, given `load_factors`, the resistance factor that reaches β with them. `correlation`
    is as in `Problem`, the resistance being first and named ``resistance``.

    ``calibrate(Lognormal(1.1, cov=0.15), Lognormal(1, cov=0.2), beta=3, load_factors=1.5)`` has φ = 0.79093.
    """
    named = dict(loads) if isinstance(loads, Mapping) else {"load": loads}
    if not named or "resistance" in named:
        raise InputError(f"loads must hold at least one load and none called 'resistance', got {loads!r}.")
    nominal = _by_load("nominal_loads", nominal_loads, list(named), at_least=0)
    check_range("The sum of the nominal_loads", sum(nominal.values()), above=0)
    variables = {name: bias_variable(name, x) for name, x in ({"resistance": resistance} | named).items()}

    def problem_of(size: float) -> Problem:
        def g(resistance: Values, **biases: Values) -> Values:
            return size * resistance - sum(nominal[name] * bias for name, bias in biases.items())

        return Problem(g, variables, correlation)

    mean_load = sum(nominal[name] * variables[name].mean for name in named)
    size, found = size_for_beta(
        problem_of, beta, 1.5 * mean_load / variables["resistance"].mean, "resistance"
    )
    point = found.design_point
    at_point = {name: nominal[name] * point[name] for name in named}
    factors = optimum_factors(size * point["resistance"], at_point, size, nominal)
    return factors if load_factors is None else factors.matched(load_factors)
