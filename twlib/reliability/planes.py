"""A series system of plane limit states, and two ways to scale it to a target β (TR-21-1 A.2, A.4)."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from twlib.arrays import Array, Values
from twlib.errors import InputError, ModelError, check_choice, check_number, check_range, keyword_hints
from twlib.reliability.bounds import ditlevsen_bounds
from twlib.reliability.integration import hyperspherical_integration
from twlib.reliability.probability import beta_from_pup
from twlib.reliability.problem import Problem
from twlib.reliability.variables import Normal
from twlib.results import Result, number

SCHEMES = ("uniform", "axes", "axes_as_published")
_FACTORS = (1e-3, 1e3)
"""The range searched for a scale factor."""


@keyword_hints
@dataclass(frozen=True, eq=False)
class Planes(Result):
    """Plane limit states in standard normal space, given by their design points, one in each row.

    Each fails on the side away from the origin, and the system fails when any does.
    """

    design_points: Values

    def __post_init__(self) -> None:
        check_range("Every coordinate of design_points", self.design_points)
        points = np.array(self.design_points, dtype=float)
        if points.ndim != 2 or not points.size or not points.any(axis=1).all():
            raise InputError(
                f"design_points must hold one point in each row, none at the origin; got {points.tolist()}."
            )
        object.__setattr__(self, "design_points", points)

    @property
    def betas(self) -> Array:
        """Each plane's distance from the origin."""
        return np.linalg.norm(self.design_points, axis=1)

    @property
    def normals(self) -> Array:
        """Unit vectors towards the design points, in rows: the report's α."""
        return self.design_points / self.betas[:, None]

    @property
    def correlation(self) -> Array:
        """The correlations between the limit states, αᵢ·αⱼ (Eq. A.19)."""
        return self.normals @ self.normals.T

    @property
    def problem(self) -> Problem:
        """The system as one limit state, g = min(βᵢ − αᵢ·u), of standard normal variables u1, u2, ..."""
        betas, normals = self.betas, self.normals
        names = [f"u{k + 1}" for k in range(normals.shape[1])]

        def g(**u: Values) -> Values:
            return np.min((betas - (normals @ np.array([u[name] for name in names])).T).T, axis=0)

        return Problem(g, dict.fromkeys(names, Normal(0, sd=1)))

    @keyword_hints
    def system_pup(self, rtol: float = 0.005) -> float:
        """The system's PUP: from Ditlevsen's bounds if they are within `rtol`, or else by integration."""
        check_number("rtol", rtol, above=0, at_most=0.1)
        bounds = ditlevsen_bounds(self.betas, self.correlation)
        if bounds.upper - bounds.midpoint <= rtol * bounds.lower:
            return bounds.midpoint
        # The same planes in as few variables as they span.
        spanned = Planes(np.linalg.qr(self.design_points.T).R.T)
        return hyperspherical_integration(spanned.problem, rtol).pup

    @keyword_hints
    def scaled(self, factor: float, scheme: str = "uniform") -> "Planes":
        """The planes after the axes have been stretched by a scale factor S.

        - ``uniform`` stretches every axis by S, so every β grows by S and no plane turns (Eq. A.34).
        - ``axes`` stretches axis k by 1 + (S − 1)|αₖ|, with the α of the nearest plane, so planes turn.
          This is Eq. A.36 altered so that S = 1 changes nothing.
        - ``axes_as_published`` stretches axis k by |αₖ| S, which is Eq. A.36 without its sign.
        """
        check_number("factor", factor, above=0)
        check_choice("scheme", scheme, SCHEMES)
        cosines = np.ones(1) if scheme == "uniform" else np.abs(self.normals[self.betas.argmin()])
        stretch = cosines * factor + (1 - cosines if scheme == "axes" else 0)
        if not stretch.all():
            raise ModelError(
                f"Eq. A.36 shrinks axis {stretch.argmin() + 1} to nothing, because the nearest plane is "
                "parallel to it. Use the scheme 'uniform' or 'axes'."
            )
        gradients = self.normals / stretch
        return Planes(gradients * (self.betas / (gradients**2).sum(axis=1))[:, None])

    @keyword_hints
    def factor_for(self, target_beta: float, scheme: str = "uniform", rtol: float = 0.005) -> float:
        """The scale factor that brings the system to a target β (Eq. A.33, A.37), its PUP within `rtol`."""
        check_number("target_beta", target_beta, above=0, at_most=7)

        @functools.cache
        def excess(log_factor: float) -> float:
            planes = self.scaled(math.exp(log_factor), scheme)
            bounds = ditlevsen_bounds(planes.betas, planes.correlation)
            low, high = beta_from_pup([bounds.upper, bounds.lower])
            # Far from the target only the sign matters, and the bounds settle that.
            near = low - 0.05 < target_beta < high + 0.05
            beta = beta_from_pup(planes.system_pup(rtol) if near else bounds.midpoint)
            return float(np.clip(beta, -40, 40)) - target_beta

        ends = np.log(_FACTORS)
        if excess(ends[0]) > 0 or excess(ends[1]) < 0:
            end = int(excess(ends[1]) < 0)
            betas = self.scaled(_FACTORS[end], scheme).betas
            raise ModelError(
                f"No scale factor brings the system to β = {target_beta:g} by the scheme {scheme!r}: at a "
                f"factor of {_FACTORS[end]:g}, limit state {betas.argmin() + 1} has β = {number(betas.min())}."
            )
        return math.exp(scipy.optimize.brentq(excess, *ends, xtol=rtol / 100))

    def rows(self) -> dict[str, Any]:
        return {
            f"limit state {i + 1}": f"β = {beta:.3f}, α = ({', '.join(f'{a + 0:.3f}' for a in normal)})"
            for i, (beta, normal) in enumerate(zip(self.betas, self.normals, strict=True))
        }


FIRST_TEST_CASE = Planes([[1.0, 0.0], [-1.2, 0.0], [0.0, 1.3]])
"""TR-21-1 A.5, Figure A-17: two opposed planes, and one at right angles to them."""
SECOND_TEST_CASE = Planes([[0.5, 1.1], [-0.6, 0.9], [-0.9, -0.1]])
"""TR-21-1 A.5, Figure A-18: three correlated planes."""
