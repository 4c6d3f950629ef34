"""The moments of c and tan φ from direct shear tests (Wolff and Wang 1992, Part IV).

Each specimen gives one normal stress and one shear stress at failure, both in the same unit.
"""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from twlib.arrays import Array, Values
from twlib.errors import InputError, TwlibWarning, check_range, keyword_hints
from twlib.results import Result, number
from twlib.soil.earth_pressure import atand, tand

MAX_PAIRED_SPECIMENS = 2_000
"""The most specimens that `paired_points` accepts: two million lines."""


@dataclass(frozen=True)
class Envelope(Result):
    """The strength line τ = c + σ tan φ, with the scatter of its two parameters.

    `count` is the number of specimens, or of the lines kept by the paired-point method.
    """

    cohesion: float
    cohesion_sd: float
    tan_phi: float
    tan_phi_sd: float
    correlation: float
    count: int
    method: str

    def strength(self, normal: Values) -> Values:
        """The mean shear strength at a normal stress."""
        return self.cohesion + np.multiply(normal, self.tan_phi)

    def strength_sd(self, normal: Values) -> Values:
        """Its standard deviation: the root of Var c + 2σ Cov(c, tan φ) + σ² Var tan φ (¶4.10)."""
        friction, rho = np.multiply(normal, self.tan_phi_sd), self.correlation
        return np.hypot(friction + rho * self.cohesion_sd, math.sqrt(1 - rho**2) * self.cohesion_sd)

    def rows(self) -> dict[str, Any]:
        return {
            "c (mean ± sd)": f"{number(self.cohesion, 3)} ± {number(self.cohesion_sd, 3)}",
            "tan φ (mean ± sd)": f"{number(self.tan_phi, 3)} ± {number(self.tan_phi_sd, 3)}",
            "correlation": number(self.correlation, 2),
            "method": self.method,
        }


def _specimens(normal: Values, shear: Values, fewest: int, levels: int) -> tuple[Array, Array]:
    check_range("Each normal stress", normal, at_least=0)
    check_range("Each shear stress", shear, above=0)
    x, y = np.asarray(normal, dtype=float), np.asarray(shear, dtype=float)
    if x.ndim != 1 or x.shape != y.shape:
        raise InputError(f"normal and shear must be lists of one length, got {x.size} and {y.size} values.")
    if len(x) < fewest:
        raise InputError(f"This method needs at least {fewest} specimens to find a scatter, got {len(x)}.")
    if len(np.unique(x)) < levels:
        raise InputError(f"A line needs tests at two normal stresses or more, but all are at {x[0]:g}.")
    return x, y


@keyword_hints
def regression(normal: Values, shear: Values) -> Envelope:
    """The least-squares line (¶4.10).

    Its scatter is the uncertainty of the line, which shrinks as tests are added. It is not the scatter
    from one specimen to the next.
    """
    x, y = _specimens(normal, shear, fewest=3, levels=2)
    slope, intercept = np.polyfit(x, y, 1).tolist()
    error = np.sum((y - intercept - slope * x) ** 2) / (len(x) - 2)
    slope_sd, typical = math.sqrt(error / np.sum((x - x.mean()) ** 2)), math.sqrt(np.mean(x**2))
    correlation = max(-float(x.mean()) / typical, -1.0)
    return Envelope(intercept, slope_sd * typical, slope, slope_sd, correlation, len(x), "regression")


@keyword_hints
def paired_points(normal: Values, shear: Values) -> Envelope:
    """The moments of the lines through every two specimens at different normal stresses (¶4.9).

    Lines with a negative c or tan φ are left out. Variances divide by the number of lines kept: the
    report does not say so, but its Table 4.1 follows.
    """
    x, y = _specimens(normal, shear, fewest=3, levels=2)
    check_range("The number of specimens to pair", len(x), at_most=MAX_PAIRED_SPECIMENS)
    low, high = np.nonzero(x[:, None] < x)
    slopes = (y[high] - y[low]) / (x[high] - x[low])
    intercepts = y[low] - slopes * x[low]
    kept = (slopes >= 0) & (intercepts >= -1e-12 * y.max())  # A line through the origin survives rounding.
    if kept.sum() < 2:
        raise InputError(
            f"Only {kept.sum()} of the {len(kept)} pairs of specimens give a line with neither c nor tan φ "
            "negative, and at least 2 are needed. Use regression."
        )
    c, t = intercepts[kept], slopes[kept]
    rho = float(np.corrcoef(c, t)[0, 1]) if c.std() and t.std() else 0.0
    return Envelope(
        float(c.mean()), float(c.std()), float(t.mean()), float(t.std()), rho, len(c), "paired points"
    )


@keyword_hints
def cohesionless(normal: Values, shear: Values) -> Envelope:
    """c = 0 and tan φ = τ/σ for each specimen: for sands, and for residual strengths (¶4.11)."""
    x, y = _specimens(normal, shear, fewest=2, levels=1)
    check_range("With no cohesion, each normal stress", x, above=0)
    ratios = y / x
    return Envelope(0.0, 0.0, float(ratios.mean()), float(ratios.std(ddof=1)), 0.0, len(x), "cohesionless")


def _check_lower_point(mean: float, sd: float) -> None:
    if sd > mean:
        warnings.warn(
            f"The sd of {sd:.3g} exceeds the mean of {mean:.3g}, so one of the two points has a negative friction.",
            TwlibWarning,
            stacklevel=4,
        )


def _two_points(low: float, high: float) -> tuple[float, float]:
    return float(high + low) / 2, float(high - low) / 2


@keyword_hints
def tangent_moments(mean: float, sd: float) -> tuple[float, float]:
    """The mean and sd of tan φ from those of φ in degrees, by two point estimates (¶5.8)."""
    check_range("sd", sd, at_least=0)
    check_range("mean", mean, at_least=0, below=90 - sd, unit="degrees")
    _check_lower_point(mean, sd)
    return _two_points(tand(mean - sd), tand(mean + sd))


@keyword_hints
def angle_moments(mean: float, sd: float) -> tuple[float, float]:
    """The mean and sd of φ in degrees from those of tan φ, by two point estimates."""
    check_range("sd", sd, at_least=0)
    check_range("The mean of tan φ", mean, above=0)
    _check_lower_point(mean, sd)
    return _two_points(atand(mean - sd), atand(mean + sd))
