"""The one rule that sets every tolerance, and the computed values that carry what it needs."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple, Self

from scipy import stats

from twlib.reliability.probability import Estimate

STANDARD_ERRORS = 3
"""Sampling alone carries about one value in 370 further than this many standard errors."""
RECONSTRUCTION = {"stated": 0.0, "reconstructed": 0.02}
"""The share of the published value that is allowed for each kind of input."""
UNITS = {"nearest": 0.5, "down": 1.0, "exact": 0.0}
"""The units of the last printed digit that are allowed for each way of rounding."""


class Computed(float):
    """A computed value that knows how uncertain it is.

    `error` is its standard error, if twlib simulated it. `spread` is the standard error that one plain sample
    would give, so that a source's n samples have spread/√n. `rounding` is how far it can be moved by the
    rounding of the printed results that it was worked from.
    """

    error: float
    spread: float
    rounding: float

    def __new__(cls, value: float, error: float = 0.0, spread: float = 0.0, rounding: float = 0.0) -> Self:
        self = super().__new__(cls, value)
        self.error, self.spread, self.rounding = float(error), float(spread), float(rounding)
        return self

    def carried(self, value: float, slope: float) -> "Computed":
        """A function of this value, given with its slope, to which the uncertainty passes at first order."""
        return Computed(value, *(abs(slope) * x for x in (self.error, self.spread, self.rounding)))

    def times(self, factor: float) -> "Computed":
        """This value multiplied by an exact one."""
        return self.carried(factor * self, factor)


def as_pup(result: Estimate | float) -> Computed:
    """A simulated or an exact probability, to set beside one that a source found by counting failures."""
    pup, error = (result.pup, result.std_error) if isinstance(result, Estimate) else (result, 0.0)
    return Computed(pup, error, math.sqrt(pup * (1 - pup)))


def as_beta(result: Estimate | float) -> Computed:
    """The reliability index of such a probability."""
    pup = as_pup(result)
    beta = stats.norm.isf(pup)
    return pup.carried(beta, 1 / stats.norm.pdf(beta))


def last_digit(printed: str) -> float:
    """One unit in the last digit of a number as it is printed: 0.01 for ``"2.40"``."""
    return 10.0 ** int(Decimal(printed).as_tuple().exponent)


def from_printed(formula: Callable[..., float], printed: Sequence[str]) -> Computed:
    """A formula of printed numbers, with the sum of the effects of moving each by half its last digit."""
    numbers = [float(text) for text in printed]
    value, rounding = formula(*numbers), 0.0
    for i, text in enumerate(printed):
        ends = (numbers[i] + side * last_digit(text) / 2 for side in (-1, 1))
        rounding += max(abs(formula(*numbers[:i], end, *numbers[i + 1 :]) - value) for end in ends)
    return Computed(value, rounding=rounding)


class Tolerance(NamedTuple):
    """The three parts of a tolerance, in the value's own unit. The tolerance is their sum."""

    rounding: float
    sampling: float
    reconstruction: float


def tolerance(printed: str, rounded: str, inputs: str, samples: float, computed: float = 0.0) -> Tolerance:
    """The rule. `samples` is the size of the source's simulation, or 0 where it made none or does not say."""
    ours = computed if isinstance(computed, Computed) else Computed(computed)
    theirs = ours.spread / math.sqrt(samples) if samples else 0.0
    return Tolerance(
        rounding=UNITS[rounded] * last_digit(printed) + ours.rounding,
        sampling=STANDARD_ERRORS * math.hypot(ours.error, theirs),
        reconstruction=RECONSTRUCTION[inputs] * abs(float(printed)),
    )
