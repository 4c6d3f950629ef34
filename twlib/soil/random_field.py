"""Random fields: a soil property that varies from point to point, and is alike at points close together.

Equation numbers are those of Kim and Salgado 2009. The scale of fluctuation δ is Vanmarcke's, as in
`twlib.soil.averaging`: the correlation falls as exp(−2 distance / δ). Fields come from the Cholesky factor of
the correlation matrix, so their mean, variance and correlation are exact at any points, on a grid or not.
"""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import scipy

from twlib.arrays import Array, Seed, Values
from twlib.errors import (
    InputError,
    ModelError,
    check_choice,
    check_count,
    check_number,
    check_range,
    keyword_hints,
    random_generator,
)
from twlib.reliability.variables import Lognormal, Normal, Variable

Lengths: TypeAlias = float | tuple[float, float]
"""One length for every direction, or a horizontal and a vertical one."""

MAX_POINTS = 5000
"""The most points in one field. Their correlation matrix takes 200 MB."""


def both_ways(field: str, lengths: Lengths) -> tuple[float, float]:
    """The horizontal and vertical lengths, from one length or a pair. Either may be 0 or infinite."""
    pair = np.asarray(lengths)
    if pair.dtype.kind not in "fiu" or pair.shape not in ((), (2,)) or not (pair >= 0).all():
        raise InputError(
            f"{field} must be a length of at least 0, or a (horizontal, vertical) pair, got {lengths!r}."
        )
    return float(pair.flat[0]), float(pair.flat[-1])


@keyword_hints
def exponential_correlation(dx: Values, dy: Values, fluctuation: Lengths) -> Values:
    """ρ = exp(−2 √((dx/δx)² + (dy/δy)²)) between points dx and dy apart (Eq. 4.8), in any one length unit.

    With a scale of 0 distinct points are independent; with an infinite one they are equal.
    """
    check_range("dx", dx)
    check_range("dy", dy)
    across, down = (
        np.divide(gap, scale) if scale else np.where(np.equal(gap, 0), 0.0, np.inf)
        for gap, scale in zip((dx, dy), both_ways("fluctuation", fluctuation), strict=True)
    )
    return np.exp(-2 * np.hypot(across, down))


@keyword_hints
def exact_variance_reduction(length: Values, fluctuation: Values) -> Values:
    """Γ², the variance of a field's average along a straight line as a share of a point's.

    Γ² = 2 (a − 1 + exp(−a)) / a², with a = 2L/δ, is the mean of Eq. 4.5 over all pairs of points on the line.
    Vanmarcke's min(1, δ/L) is its two asymptotes, and always lies above it.
    """
    check_range("length", length, at_least=0)
    check_range("fluctuation", fluctuation, above=0)
    a = 2 * np.divide(length, fluctuation)
    large = np.maximum(a, 1e-5)  # Below this the series is the more accurate.
    return np.where(a < large, 1 - a / 3, 2 * (large + np.expm1(-large)) / large**2)[()]


@keyword_hints
@dataclass(frozen=True)
class RandomField:
    """A stationary normal or lognormal field in a vertical section.

    `mean` and `cov` are those of the property, never of its logarithm. `measurement_cov` adds an error that
    is independent from point to point, so that the variances add (Eq. 4.20).

    The scale of `fluctuation` describes the correlation between the property's values. For a lognormal field,
    ``describes="logarithms"`` applies it to their logarithms instead, as much of the literature does.

    A normal field can be negative, and is returned as it is: the model that uses it must have a rule for that.
    """

    mean: float
    cov: float
    fluctuation: Lengths
    distribution: str = "normal"
    measurement_cov: float = 0.0
    describes: str = "values"

    def __post_init__(self) -> None:
        check_choice("distribution", self.distribution, ("normal", "lognormal"))
        check_choice("describes", self.describes, ("values", "logarithms"))
        check_number("mean", self.mean, above=0 if self.distribution == "lognormal" else None)
        check_number("cov", self.cov, at_least=0)
        check_number("measurement_cov", self.measurement_cov, at_least=0)
        both_ways("fluctuation", self.fluctuation)
        if self.describes == "logarithms" and self.distribution == "normal":
            raise InputError("describes='logarithms' needs distribution='lognormal', got 'normal'.")

    @property
    def variable(self) -> Variable:
        """The distribution at any one point, measurement error included."""
        kind = Lognormal if self.distribution == "lognormal" else Normal
        return kind(self.mean, sd=abs(self.mean) * math.hypot(self.cov, self.measurement_cov))

    def correlation(self, dx: Values, dy: Values = 0.0) -> Values:
        """The correlation between the values at two distinct points, dx and dy apart."""
        rho = exponential_correlation(dx, dy, self.fluctuation)
        if self.cov == 0:
            return 0 * rho
        spatial = self.cov**2
        shared = np.expm1(rho * math.log1p(spatial)) if self.describes == "logarithms" else rho * spatial
        return shared / (spatial + self.measurement_cov**2)

    def factor(self, x: Values, y: Values) -> Array:
        """The matrix that turns independent standard normals into the field's own, at the points (x, y)."""
        check_range("x", x)
        check_range("y", y)
        try:
            x, y = (each.ravel().astype(float) for each in np.broadcast_arrays(x, y))
        except ValueError:
            raise InputError(
                f"x and y must broadcast together, got shapes {np.shape(x)} and {np.shape(y)}. "
                "For a grid, give y as a column."
            ) from None
        check_count("The number of points in a field", x.size, at_most=MAX_POINTS)
        matrix = self.correlation(x[:, None] - x, y[:, None] - y)
        if self.distribution == "lognormal" and self.cov > 0:
            total = self.variable.cov**2
            matrix = np.log1p(matrix * total) / math.log1p(total)
        np.fill_diagonal(matrix, 1 + 1e-10)  # The excess lets perfectly correlated points be factored.
        try:
            return scipy.linalg.cholesky(matrix, lower=True, overwrite_a=True)
        except scipy.linalg.LinAlgError:
            raise ModelError(
                f"No lognormal field with a cov of {self.cov:g} has this correlation between its values. "
                "Use describes='logarithms', or a smaller cov."
            ) from None

    @keyword_hints
    def sample(self, x: Values, y: Values = 0.0, n: int = 1, seed: Seed = None) -> Array:
        """n realisations at the points (x, y), which broadcast together. The first axis counts them."""
        n, factor = check_count("n", n), self.factor(x, y)
        normals = random_generator(seed).standard_normal((n, len(factor)))
        return self.variable.from_standard(normals @ factor.T).reshape(n, *np.broadcast(x, y).shape)
