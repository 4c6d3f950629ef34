"""The mean and standard deviation of g from those of its variables, and the ways to turn them into a β.

Paragraph numbers are those of Wolff and Wang (1992), Contract Report ITL-92-4. Both methods use only each
variable's mean and standard deviation, and the problem's correlations as they were given.
"""

import math
import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from twlib.arrays import Array, Values
from twlib.errors import (
    InputError,
    ModelError,
    TwlibError,
    TwlibWarning,
    check_choice,
    check_range,
    keyword_hints,
)
from twlib.reliability import roughness
from twlib.reliability.problem import Evaluator, LimitStateError, Problem
from twlib.reliability.variables import BoundedNormal, Variable
from twlib.results import Result, describe

MAX_POINT_VARIABLES = 20
"""The most random variables that `point_estimates` accepts: about a million corners."""
_STEPS = {"true": 1e-3, "secant": 1.0}
"""How far each side of the mean a derivative is taken, in standard deviations."""
_SKEWED = 1.5
"""A skewness beyond this, such as that of a lognormal variable with a COV of 0.5, is remarked on."""
_SMALL_COV = 0.3
"""The approximate lognormal β is meant for COVs up to this."""


@dataclass(frozen=True)
class Moments(Result):
    """The mean and standard deviation of g, and where its variance comes from.

    `terms` add up to the variance: one for each random variable, and one named ``"a × b"`` for each
    correlated pair, which may be negative. `slopes` are changes of g for a unit change of each variable.
    `points` and `values` are where g was evaluated, and what it was there.
    """

    mean: float
    sd: float
    terms: dict[str, float]
    slopes: dict[str, float]
    method: str
    points: dict[str, Array] = field(repr=False)
    values: Array = field(repr=False)
    weights: Array | None = field(default=None, repr=False)
    notes: tuple[str, ...] = ()

    @property
    def beta(self) -> float:
        """mean / sd (¶3.34). It gives the PUP only if g is normal, and it depends on how g is written."""
        if self.sd == 0:
            return math.inf if self.mean > 0 else -math.inf
        return self.mean / self.sd

    @property
    def calls(self) -> int:
        """The number of points at which g was needed, without those that only check how g behaves."""
        return len(self.values)

    @property
    def shares(self) -> dict[str, float]:
        """Each term over the variance. They add up to 1, unless g does not vary."""
        return {name: term / self.sd**2 if self.sd else 0.0 for name, term in self.terms.items()}

    def rows(self) -> dict[str, Any]:
        shares = {name: f"{round(100 * share)}%" for name, share in self.shares.items()}
        rows = {"mean of g": self.mean, "sd of g": self.sd, "β = mean / sd": self.beta}
        notes = {"notes": " ".join(self.notes)} if self.notes else {}
        return {**rows, "variance shares": shares, "method": self.method, **notes}


class _Frame:
    """A problem seen in standard deviations from the means of its random variables."""

    def __init__(self, problem: Problem) -> None:
        self.evaluator = Evaluator(problem)
        self.moments: dict[str, tuple[float, float]] = {}
        for name, variable in problem.variables.items():
            mean, sd = variable.mean, variable.sd
            if isinstance(variable, BoundedNormal) and sd > 0:  # Its own attributes precede the cut.
                mean, sd = float(variable.distribution.mean()), float(variable.distribution.std())
            if not math.isfinite(mean + sd):
                raise InputError(f"{name} needs a finite mean and sd for a moment method, got {variable!r}.")
            self.moments[name] = mean, sd
        self.random = [name for name, (_, sd) in self.moments.items() if sd > 0]
        kept = [problem.names.index(name) for name in self.random]
        self.correlation = problem.correlation[np.ix_(kept, kept)]
        self.pairs = np.argwhere(np.triu(self.correlation, 1))

    def points(self, offsets: Array) -> dict[str, Array]:
        """The variables' values, for each row of offsets."""
        columns = dict(zip(self.random, offsets.T, strict=True))
        still = np.zeros(len(offsets))
        return {name: mean + sd * columns.get(name, still) for name, (mean, sd) in self.moments.items()}

    def g(self, offsets: Array) -> Array:
        """g for each row of offsets; NaN where it is undefined."""
        return self.evaluator.at(self.points(offsets))

    def evaluate(self, offsets: Array) -> tuple[dict[str, Array], Array]:
        """The points, one for each row of offsets, and g at them, which must be finite."""
        points, values = self.points(offsets), self.g(offsets)
        for i in np.flatnonzero(~np.isfinite(values))[:1]:
            error = self.evaluator.error
            if error and isinstance(error.__cause__, TwlibError):
                raise error.__cause__
            where = describe({name: x[i] for name, x in points.items()})
            fault = f"g is {values[i]:g} at {where}. A moment method needs a finite g there."
            raise LimitStateError(f"{fault} {self.evaluator.cause}".strip()) from error
        return points, values

    def differences(self, step: float) -> tuple[dict[str, Array], Array, Array]:
        """The means and a step each way along each variable, g at them, and g's change per standard deviation."""
        size = len(self.random)
        points, values = self.evaluate(step * np.vstack([np.zeros(size), np.eye(size), -np.eye(size)]))
        return points, values, (values[1 : size + 1] - values[size + 1 :]) / (2 * step)

    def split(self, effects: Array) -> tuple[dict[str, float], dict[str, float]]:
        """Variance terms and slopes, from the change in g for one standard deviation of each variable."""
        by_name = dict(zip(self.random, effects.tolist(), strict=True))
        terms = {name: effect**2 for name, effect in by_name.items()}
        for i, j in self.pairs:
            pair = f"{self.random[i]} × {self.random[j]}"
            terms[pair] = float(2 * self.correlation[i, j] * effects[i] * effects[j])
        return terms, {name: effect / self.moments[name][1] for name, effect in by_name.items()}

    def notes(self, sd: float, *others: str) -> tuple[str, ...]:
        """The result's notes, raised as one warning."""
        flat = "g is the same at every point tried, so its sd is 0 and β says nothing. Use a simulation."
        notes = (*others, flat) if sd == 0 and self.random else others
        if notes:
            warnings.warn(" ".join(notes), TwlibWarning, stacklevel=4)
        return notes


def _doubts(frame: _Frame, values: Array, effects: Array) -> tuple[bool, list[str]]:
    """Whether the slopes fail to predict g very near the means, and which variables move g but have no slope."""
    size = len(effects)
    near = np.outer([3e-5, -2e-5], np.where(effects < 0, -1, 1) * np.linspace(0.7, 1.3, size)) / math.sqrt(
        size
    )
    flat = np.flatnonzero((values[1:].reshape(2, size) == values[0]).all(axis=0))
    changes = frame.g(np.vstack([near, np.eye(size)[flat], -np.eye(size)[flat]])) - values[0]
    predicted = (np.abs(changes[:2] - near @ effects) <= 1e-7 * np.linalg.norm(effects)).all()
    moves = (np.abs(changes[2:]) > 1e-3 * np.linalg.norm(effects)).reshape(2, -1).any(axis=0)
    return not predicted, [frame.random[i] for i in flat[moves]]


@keyword_hints
def taylor_series(problem: Problem, derivative: str = "true") -> Moments:
    """First-order moments of g about the means (¶3.30, 3.31); exact when g is linear.

    The mean is g at the means, and the variance is Σ Σ gᵢ gⱼ ρᵢⱼ σᵢ σⱼ. The slope gᵢ is the ``"true"``
    derivative, or the ``"secant"`` [g(μᵢ + σᵢ) − g(μᵢ − σᵢ)] / 2σᵢ. If g is rounded or has a solver inside,
    the true derivative is taken over a step long enough for the noise not to spoil it, and `method` says so.
    """
    check_choice("derivative", derivative, _STEPS)
    frame, step = _Frame(problem), _STEPS[derivative]
    points, values, effects = frame.differences(step)
    method = f"Taylor series, {'true derivatives' if derivative == 'true' else 'secants'}"
    notes = []
    if derivative == "true" and frame.random:
        is_erratic, stepped = _doubts(frame, values, effects)
        noise = roughness.noise_near(frame.g, np.zeros((1, len(effects)))) if is_erratic or stepped else 0.0
        if roughness.slope_step(noise) > 2 * step:
            step = roughness.slope_step(noise)
            points, values, effects = frame.differences(step)
            method = f"Taylor series, differences over ±{step:.2g} sd, as g is rough"
            if noise / step > 0.01:
                notes.append(
                    f"g is rough, as if rounded, which leaves its sd uncertain by {noise / step:.0%}."
                )
        if left_out := [name for name in stepped if not effects[frame.random.index(name)]]:
            notes.append(
                f"g has no slope in {', '.join(left_out)} at the means, yet changes within one standard "
                'deviation, so its sd leaves that out. Use derivative="secant" or a simulation.'
            )
    terms, slopes = frame.split(effects)
    sd = math.sqrt(sum(terms.values()))
    return Moments(float(values[0]), sd, terms, slopes, method, points, values, notes=frame.notes(sd, *notes))


def _skewness(variable: Variable) -> float:
    """The third standardised moment, by Gauss-Hermite quadrature."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(12)
    x, weights = variable.from_standard(nodes), weights / weights.sum()
    x = x - weights @ x
    return float(weights @ x**3 / (weights @ x**2) ** 1.5) if np.ptp(x) else 0.0


@keyword_hints
def point_estimates(problem: Problem) -> Moments:
    """Rosenblueth's moments of g, from the 2ⁿ corners μᵢ ± σᵢ (¶3.33).

    Skewness is ignored, and a warning names any strongly skewed variable that matters to a curved g.
    A corner with signs sᵢ has the weight (1 + Σ sᵢ sⱼ ρᵢⱼ) / 2ⁿ, summed over pairs. The corners start from
    all plus, with the first variable alternating fastest. A slope is the mean secant across the corners,
    and the term ``"interactions"`` is the variance that the slopes leave unexplained.
    """
    frame = _Frame(problem)
    size = len(frame.random)
    if size > MAX_POINT_VARIABLES:
        raise InputError(
            f"point_estimates takes at most {MAX_POINT_VARIABLES} random variables, got {size}: "
            "each doubles the work. Use taylor_series or a simulation."
        )
    signs = 1.0 - 2 * (np.arange(2**size)[:, None] >> np.arange(size) & 1)
    weights = np.ones(2**size)
    for i, j in frame.pairs:
        weights += frame.correlation[i, j] * signs[:, i] * signs[:, j]
    weights /= 2**size
    points, values = frame.evaluate(signs)
    changes = values - values[0]  # Exactly 0 for a g that does not vary.
    shift = weights @ changes
    variance = float(weights @ (changes - shift) ** 2)
    negative = f"The correlations give {np.sum(weights < 0)} of the {2**size} corners a negative weight"
    if variance < 0:
        raise ModelError(f"{negative}, and g a negative variance. Use taylor_series or a simulation.")
    terms, slopes = frame.split(changes @ signs / 2**size)
    terms["interactions"] = variance - sum(terms.values())
    sd = math.sqrt(variance)
    mean = float(values[0] + shift)
    remarks = [f"{negative}: check against a simulation."] if weights.min() < 0 else []
    weighty = [name for name in frame.random if terms[name] > 0.1 * variance]
    skewed = [name for name in weighty if abs(_skewness(problem.variables[name])) > _SKEWED]
    if skewed and not abs(frame.g(np.zeros((1, size)))[0] - mean) < 0.01 * sd:
        remarks.append(
            f"Point estimates ignore the strong skew of {', '.join(skewed)}: check against a simulation."
        )
    notes = frame.notes(sd, *remarks)
    return Moments(mean, sd, terms, slopes, "point estimates", points, values, weights, notes)


def _check_scatter(sd: Values, load_sd: Values) -> None:
    check_range("sd", sd, at_least=0)
    check_range("load_sd", load_sd, at_least=0)
    check_range("At least one of sd and load_sd", np.maximum(sd, load_sd), above=0)


@keyword_hints
def beta_normal(mean: Values, sd: Values, load_mean: Values = 1.0, load_sd: Values = 0.0) -> Values:
    """β of a normal resistance against an independent normal load: (μR − μL) / √(σR² + σL²) (¶3.34).

    Given only the mean and sd of a factor of safety, it is (E[FS] − 1) / σ.
    """
    check_range("mean", mean)
    check_range("load_mean", load_mean)
    _check_scatter(sd, load_sd)
    return np.subtract(mean, load_mean) / np.hypot(sd, load_sd)


@keyword_hints
def beta_lognormal(
    mean: Values, sd: Values, load_mean: Values = 1.0, load_sd: Values = 0.0, *, approximate: bool = False
) -> Values:
    """β of a lognormal resistance against an independent lognormal load: E[ln R/L] / σ[ln R/L] (¶3.35).

    Given only the mean and sd of a factor of safety, it is ln(E[FS] / √(1 + V²)) / √ln(1 + V²), where V is
    the COV. `approximate` gives ln(μR/μL) / √(VR² + VL²), and warns of a COV above 0.3, for which it is not meant.
    """
    check_range("The mean of a lognormal resistance or factor of safety", mean, above=0)
    check_range("load_mean", load_mean, above=0)
    _check_scatter(sd, load_sd)
    log_ratio, cov, load_cov = (
        np.log(np.divide(mean, load_mean)),
        np.divide(sd, mean),
        np.divide(load_sd, load_mean),
    )
    if approximate:
        if (largest := np.max(np.maximum(cov, load_cov))) > _SMALL_COV + 1e-9:
            warnings.warn(
                f"The approximate β is meant for COVs up to {_SMALL_COV:g}, got {largest:.2g}. "
                "Leave out approximate=True for the exact one.",
                TwlibWarning,
                stacklevel=3,
            )
        return log_ratio / np.hypot(cov, load_cov)
    variance, load_variance = np.log1p(cov**2), np.log1p(load_cov**2)
    return (log_ratio - (variance - load_variance) / 2) / np.sqrt(variance + load_variance)
