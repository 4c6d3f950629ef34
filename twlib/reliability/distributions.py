"""SciPy's distributions behind one interface, with quantiles that hold in the far tails.

Many of SciPy's quantile functions work from 1 − p, or by a search that gives up. Six or more standard
deviations out they return infinity, NaN or nonsense, and searches for failure go much further than that.
A density is reliable there, so the tail is summed from the density wherever the quantiles fail a check.
"""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy
from scipy import special

from twlib.arrays import Array, Values

FAR = 5.0
"""A distribution's own quantiles are taken on trust up to this many standard deviations from its median."""
_RUNGS = np.arange(FAR, 38, 0.5)
"""The distances at which they are checked."""
_STRETCH = 40 * np.linspace(0, 1, 1500) ** 2
"""The logarithmic scale along which a tail's density is integrated."""
_MOST_VALUES = 2**17
"""The most values that are summed in a tail of a discrete distribution."""


class NewStyle:
    """``stats.Normal``, ``stats.Mixture`` or the like, under the method names of a frozen distribution."""

    def __init__(self, given: Any) -> None:
        self.given = given
        self.mean, self.std, self.var = given.mean, given.standard_deviation, given.variance
        self.cdf, self.sf, self.support = given.cdf, given.ccdf, given.support
        self.pdf, self.logpdf = given.pdf, given.logpdf

    def pmf(self, x: Values) -> Values:
        """The probability of exactly x."""
        return self.given.pmf(x)

    def ppf(self, probability: Values) -> Values:
        """The value with this probability at or below it."""
        try:
            return self.given.icdf(probability)
        except TypeError:  # SciPy 1.17 raises this for a small probability, if it has only the other tail.
            return self.given.icdf(probability, method="inversion")

    def isf(self, probability: Values) -> Values:
        """The value with this probability above it."""
        try:
            return self.given.iccdf(probability)
        except TypeError:
            return self.given.iccdf(probability, method="inversion")


def frozen_form(given: Any) -> Any:
    """A SciPy distribution of either style with the methods of a frozen one; None for anything else."""
    kinds = scipy.stats.rv_continuous | scipy.stats.rv_discrete
    if isinstance(given, kinds):
        # One built from values, a histogram or a formula is complete. A bare `stats.norm` is more likely a slip.
        return None if given.numargs or getattr(scipy.stats, given.name, None) is given else given.freeze()
    if isinstance(getattr(given, "dist", None), kinds):
        return given
    return NewStyle(given) if hasattr(given, "iccdf") and not isinstance(given, type) else None


def name_of(frozen: Any) -> str:
    """The name of the distribution's family."""
    return type(frozen.given).__name__ if isinstance(frozen, NewStyle) else frozen.dist.name


def is_discrete(frozen: Any) -> bool:
    """Whether the distribution takes only separate values."""
    if isinstance(frozen, NewStyle):  # SciPy does not export the class.
        return any(kind.__name__ == "DiscreteDistribution" for kind in type(frozen.given).__mro__)
    return isinstance(frozen.dist, scipy.stats.rv_discrete)


def listed_values(frozen: Any) -> tuple[Array, Array] | None:
    """The values and probabilities of ``stats.rv_discrete(values=...)``; None for any other distribution."""
    family: Any = getattr(frozen, "dist", None)
    if not hasattr(family, "xk"):
        return None
    values = family.xk + (frozen.support()[0] - family.xk[0])
    return values[family.pk > 0].astype(float), family.pk[family.pk > 0]


def _attempt(function: Callable[[Array], Values], x: Array) -> Array:
    """One of SciPy's functions without its warnings, and NaN if it gives up."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            return np.asarray(function(x), dtype=float)
        except (ArithmeticError, RuntimeError, ValueError):
            return np.full(np.shape(x), np.nan)


class Tail:
    """``tail(distances)`` gives the quantiles at more than `FAR` standard deviations on one side, −1 or 1."""

    def __init__(self, frozen: Any, side: int) -> None:
        self.frozen, self.side = frozen, side
        self.end = float(frozen.support()[side > 0])
        self._inverse, self._beyond = (frozen.isf, frozen.sf) if side > 0 else (frozen.ppf, frozen.cdf)

    def __call__(self, distances: Array) -> Array:
        raise NotImplementedError

    def _own(self, distances: Array) -> Array:
        """The distribution's own quantiles."""
        return _attempt(self._inverse, special.ndtr(-distances))


class ContinuousTail(Tail):
    """The distribution's own quantiles as far as they agree with its probabilities, and then a table."""

    def __init__(self, frozen: Any, side: int) -> None:
        super().__init__(frozen, side)
        self.distances, self.values = self._checked_rungs()
        self.trusted = self.distances[-1]
        if self.trusted < _RUNGS[-1]:
            distances, values = self._integrated(self.trusted, self.values[-1])
            self.distances, self.values = np.append(self.distances, distances), np.append(self.values, values)

    def _checked_rungs(self) -> tuple[Array, Array]:
        """The distances and quantiles up to the first that does not give back its own probability."""
        values = np.empty(0)
        # A few at a time, since a quantile function that is about to fail can be very slow.
        for rungs in np.split(_RUNGS, [1, 3, 7, 15]):
            x = self._own(rungs)
            agrees = np.abs(special.ndtri(_attempt(self._beyond, x)) + rungs) < 1e-7
            good = np.isfinite(x) & (agrees | np.isclose(x, self.end, rtol=1e-9, atol=1e-100))
            values = np.append(values, x[np.logical_and.accumulate(good)])
            if not good.all():
                break
        if len(values):
            return _RUNGS[: len(values)], values
        for start in np.arange(FAR, 0, -1.0)[:, None]:
            if np.isfinite(values := self._own(start)).all():
                break
        return start, values

    def _where_density_ends(self, x: Array) -> float:
        """The place among these values where the density stops, as Pearson's does inside its stated range."""
        for _ in range(8):
            if not (first := int(np.isfinite(_attempt(self.frozen.logpdf, x)).argmin())):
                return self.end
            x = np.linspace(x[first - 1], x[first], 32)
        return float(x[0])

    def _integrated(self, distance: float, start: float) -> tuple[Array, Array]:
        """Distances and quantiles beyond one known pair, from the area under the density."""
        with np.errstate(all="ignore"):
            end = self.end
            if math.isinf(end):
                scale = special.ndtr(-distance) / _attempt(self.frozen.pdf, np.array([start]))
                x, log_rate = start + self.side * scale * np.expm1(_STRETCH), _STRETCH
                end = self._where_density_ends(x)
            if math.isfinite(end):
                x, log_rate = end - (end - start) * np.exp(-_STRETCH), -_STRETCH
            heights = _attempt(self.frozen.logpdf, x) + log_rate
            kept = np.logical_and.accumulate(np.isfinite(heights) & (x != end))
            if kept.sum() < 3:
                return np.empty(0), np.empty(0)
            x, heights = x[kept], heights[kept]
            # Each strip is integrated as an exponential, and in logarithms, so that nothing underflows.
            widths = np.diff(_STRETCH[kept]) * special.exprel(-np.abs(np.diff(heights)))
            strips = np.maximum(heights[:-1], heights[1:]) + np.log(widths)
            beyond = np.logaddexp.accumulate(strips[::-1])[::-1]
            distances = -special.ndtri_exp(beyond - beyond[0] + special.log_ndtr(-distance))
        return distances[1:], x[1:-1]

    def __call__(self, distances: Array) -> Array:
        x = np.interp(distances, self.distances, self.values)
        if (near := distances <= self.trusted).any():
            own, rung = self._own(distances[near]), self.distances.searchsorted(distances[near])
            # A quantile function can also fail here and there between the rungs.
            fits = (own - self.values[np.maximum(rung - 1, 0)]) * self.side >= 0
            x[near] = np.where(fits & ((self.values[rung] - own) * self.side >= 0), own, x[near])
        return np.where(np.isinf(distances), self.end, x)


class DiscreteTail(Tail):
    """Quantiles from the sum of the probabilities of whole steps outward."""

    def __init__(self, frozen: Any, side: int) -> None:
        super().__init__(frozen, side)
        start, count = float(self._own(np.array(FAR))), 64
        while True:
            self.values = start + side * np.arange(min(count, abs(self.end - start) + 1))
            chances = np.nan_to_num(_attempt(frozen.pmf, self.values))
            self.complete = self.values[-1] == self.end or not chances[count // 2 :].any()
            if self.complete or count >= _MOST_VALUES:
                break
            count *= 8
        rest = 0.0 if self.complete else float(_attempt(self._beyond, self.values[-1] - (side < 0)))
        self.beyond = np.append(chances[:0:-1].cumsum()[::-1], 0.0) + rest

    def __call__(self, distances: Array) -> Array:
        place = (-self.beyond).searchsorted(-special.ndtr(-distances))
        x = self.values.take(place, mode="clip")
        if (outside := (place == len(self.values)) & np.isfinite(distances)).any():
            own = self._own(np.minimum(distances[outside], 8.0))
            x[outside] = np.where((own - x[outside]) * self.side > 0, own, x[outside])
        return np.where(np.isinf(distances), self.end, x)
