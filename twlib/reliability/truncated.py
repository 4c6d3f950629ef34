"""Any continuous variable, kept between two limits."""

import math
from typing import Any

import numpy as np
from scipy import special

from twlib.arrays import Array, Values
from twlib.errors import InputError
from twlib.reliability.variables import BoundedNormal, Variable

_NODES, _WEIGHTS = special.roots_hermitenorm(64)


class Truncated(Variable):
    """A variable cut off at `lower` and `upper`, and rescaled to a total probability of 1.

    `removed` is the probability that was cut off. `mean` and `sd` are those after the cut.
    """

    _shape_fields = ("lower", "upper")

    def __init__(self, whole: Variable, lower: float = -math.inf, upper: float = math.inf) -> None:
        low, high = (float(whole.to_standard(x)) if math.isfinite(x) else x for x in (lower, upper))
        if not low - 1e-9 <= 0 <= high + 1e-9:
            raise InputError(f"The median of {whole!r} must lie between {lower:g} and {upper:g}.")
        self.whole, self.lower, self.upper = whole, lower, upper
        self.removed = float(special.ndtr(low) + special.ndtr(-high))
        self._kept = BoundedNormal(0.0, sd=1.0, lower=min(low, 0.0), upper=max(high, 0.0))
        values, weights = self._from_standard(_NODES), _WEIGHTS / _WEIGHTS.sum()
        self.mean = float(weights @ values)
        self.sd = math.sqrt(weights @ (values - self.mean) ** 2)

    def _scipy(self) -> Any:
        raise InputError(f"{self!r} has no SciPy form. Its variable before the cut is `whole`.")

    def _from_standard(self, u: Array) -> Array:
        # The limits only mop up rounding: the quantile is inside them.
        return np.asarray(
            np.clip(self.whole.from_standard(self._kept.from_standard(u)), self.lower, self.upper)
        )

    def to_standard(self, x: Values) -> Values:
        return self._kept.to_standard(self.whole.to_standard(x))

    def pdf(self, x: Values) -> Values:
        return (
            self.whole.pdf(x)
            * np.greater_equal(x, self.lower)
            * np.less_equal(x, self.upper)
            / (1 - self.removed)
        )

    def cdf(self, x: Values) -> Values:
        return special.ndtr(self.to_standard(x))
