"""A hazard: how likely the worst load of a year is to pass each level."""

import itertools
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import special

from twlib.arrays import Array, Values
from twlib.errors import InputError, check_range
from twlib.reliability.variables import Variable
from twlib.results import Result, number

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
"""The units of length between which a table's levels are converted."""
_STANDARD = np.linspace(-8, 9, 1701)
"""Standard normal values, whose quantiles cut a hazard into slices that are thin enough to sum."""


class Hazard(ABC):
    """The yearly maximum of a load, or the yearly minimum of one that `falls`, such as a ground level."""

    falls: bool
    name: str

    @abstractmethod
    def exceedance(self, levels: Values) -> Values:
        """The probability that a year's worst load goes past each level."""

    @abstractmethod
    def cuts(self) -> Array:
        """Levels, in any order, between which the hazard has little probability or a single value."""

    @property
    def known(self) -> tuple[float, float]:
        """The lowest and the highest level that the hazard describes without being extended."""
        return -math.inf, math.inf


@dataclass(frozen=True, eq=False)
class HazardVariable(Hazard):
    """A hazard that is given by its distribution."""

    variable: Variable
    falls: bool = False
    name: str = "The hazard"

    @np.errstate(all="ignore")
    def exceedance(self, levels: Values) -> Values:
        frozen = self.variable.distribution
        if not self.falls:
            return frozen.sf(levels)
        return frozen.cdf(levels) - (frozen.pmf(levels) if self.variable.discrete else 0.0)

    def cuts(self) -> Array:
        levels = np.unique(self.variable.from_standard(-_STANDARD if self.falls else _STANDARD))
        if self.variable.discrete:
            step = 1e-9 * self.variable.sd
            return np.concatenate([levels - step, levels, levels + step])
        return levels


@dataclass(frozen=True, eq=False)
class HazardTable(Hazard, Result):
    """Levels, each with its yearly probability of being passed, which is 1 over its return period.

    Between rows the level is a straight line in the logarithm of the return period. The end lines are
    extended, and a result that leans on that says so. Get one from `read_hazard`.
    """

    levels: Array
    probabilities: Array
    falls: bool = False
    name: str = "The hazard"
    unit: str = ""
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_range(f"{self.name}: each level", self.levels)
        check_range(f"{self.name}: each yearly probability", self.probabilities, above=0, at_most=1)
        if np.ndim(self.levels) != 1 or np.shape(self.levels) != np.shape(self.probabilities):
            raise InputError(f"{self.name} must have one probability for each level.")
        # Frequent loads come first, and a row that is only repeated counts once.
        rows = np.unique(np.column_stack([self.probabilities, self.levels]).astype(float), axis=0)[::-1]
        if len(rows) < 2:
            raise InputError(f"{self.name} must have at least two different rows, got {len(rows)}.")
        for (often, level), (seldom, rarer) in itertools.pairwise(rows):
            if often == seldom:
                raise InputError(
                    f"{self.name} gives the {number(1 / often)}-year level twice: {rarer:g} and {level:g}."
                )
            if (level - rarer if self.falls else rarer - level) <= 0:
                raise InputError(
                    f"{self.name} must {'fall' if self.falls else 'rise'} as it gets rarer, but its "
                    f"{number(1 / often)}-year level is {level:g} and its {number(1 / seldom)}-year level "
                    f"is {rarer:g}."
                )
        object.__setattr__(self, "probabilities", rows[:, 0])
        object.__setattr__(self, "levels", rows[:, 1])

    @property
    def return_periods(self) -> Array:
        """In years."""
        return 1 / self.probabilities

    @property
    def known(self) -> tuple[float, float]:
        return float(self.levels.min()), float(self.levels.max())

    def exceedance(self, levels: Values) -> Values:
        sign = -1 if self.falls else 1
        logarithm = extended(sign * np.asarray(levels), sign * self.levels, np.log(self.probabilities))
        return np.exp(np.minimum(logarithm, 0.0))

    def cuts(self) -> Array:
        between = extended(-special.log_ndtr(-_STANDARD), np.log(self.return_periods), self.levels)
        return np.concatenate([self.levels, between])

    def in_unit(self, unit: str) -> Self:
        """The table in another unit of length. It is left as it is unless both units are known."""
        if self.unit not in METRES or unit not in METRES or self.unit == unit:
            return self
        note = f"The levels of {self.name} were converted from {self.unit} to {unit}."
        levels = self.levels * METRES[self.unit] / METRES[unit]
        return replace(self, levels=levels, unit=unit, notes=(*self.notes, note))

    def rows(self) -> dict[str, Any]:
        pairs = zip(self.return_periods, self.levels, strict=True)
        rows = {f"{number(period)}-year level": f"{level:g} {self.unit}".strip() for period, level in pairs}
        return rows | ({"notes": " ".join(self.notes)} if self.notes else {})


def extended(x: Values, xs: Array, ys: Array) -> Values:
    """Straight lines through points of rising `xs`, with the first and the last line carried on."""
    left = np.clip(np.searchsorted(xs, x) - 1, 0, len(xs) - 2)
    return ys[left] + (x - xs[left]) * (np.diff(ys) / np.diff(xs))[left]
