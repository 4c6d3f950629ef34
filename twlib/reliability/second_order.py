"""The second-order reliability method (SORM): a paraboloid in place of FORM's plane."""

import math
import warnings
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import scipy

from twlib.arrays import Array
from twlib.errors import ModelError, TwlibWarning, keyword_hints
from twlib.reliability import roughness, search
from twlib.reliability.first_order import POOR_FACTOR, FormResult, form, tangent_axes
from twlib.reliability.probability import beta_from_pup, pup_from_beta
from twlib.reliability.problem import Evaluator, Problem
from twlib.results import Result

_STEP = 0.02
"""Finite-difference step for the curvatures of a smooth g, in standard deviations."""
_PROBES = 64


@dataclass(frozen=True)
class SormResult(Result):
    """The probability beyond the paraboloid that matches g = 0 at the design point.

    `beta` is the index with the same PUP; `first_order` holds FORM's answer and the design point.
    `curvatures` are the principal ones, positive where the bend makes the failure region smaller.
    `breitung` is Breitung's approximation Φ(−β) ∏(1 + βκ)^−½ to `pup`, or None where it is undefined.
    """

    beta: float
    pup: float
    calls: int
    curvatures: Array = field(compare=False)
    breitung: float | None
    first_order: FormResult
    notes: tuple[str, ...] = ()

    def rows(self) -> dict[str, Any]:
        rows = {"β": f"{self.beta:.3f}", "PUP": self.pup, "PUP by FORM": self.first_order.pup}
        rows["curvatures"] = np.round(self.curvatures, 3) if len(self.curvatures) else None
        return rows | ({"notes": " ".join(self.notes)} if self.notes else {})


def _paraboloid(beta: float, curvatures: Array) -> tuple[float, float]:
    """P(v ≥ β + ½ Σ κ y²) for standard normal v and y, and the saddle point of its integral.

    The moment generating function of v − ½ Σ κ y² is exp(s²/2) ∏(1 + sκ)^−½. It is inverted along the line
    through the saddle point, where the integrand is a single hump and the far tail loses no accuracy.
    """

    def exponent(s: Any) -> Any:
        return s * s / 2 - s * beta - np.log(s) - np.log(1 + s * curvatures).sum() / 2

    highest = 1 / max(-curvatures.min(initial=0), 1e-3)
    saddle = scipy.optimize.minimize_scalar(exponent, bounds=(0, highest), method="bounded").x
    peak = exponent(saddle)
    area = scipy.integrate.quad(lambda t: np.exp(exponent(saddle + 1j * t) - peak).real, 0, 10, limit=500)[0]
    return min(math.exp(peak) * area / math.pi, 1.0), saddle


def _tangent_hessian(g: search.Margin, u: Array, axes: Array, step: float) -> Array:
    """Second derivatives of g along the axes, from central differences along each axis and each pair."""
    i, j = np.triu_indices(len(axes))
    moves = step / 2 * (axes[i] + axes[j])
    values = g(np.vstack([u, u + moves, u - moves]))
    along = np.zeros((len(axes), len(axes)))
    along[i, j] = along[j, i] = (values[1:].reshape(2, -1).sum(axis=0) - 2 * values[0]) / step**2
    return 2 * along - np.add.outer(along.diagonal(), along.diagonal()) / 2


def _misfit(g: search.Margin, u: Array, outward: Array, axes: Array, curvatures: Array, rate: float) -> float:
    """Roughly what the surface's departure from the paraboloid multiplies the probability by.

    It is measured at points spread over the paraboloid as the failures are. g has unit slope, and the
    probability falls by the factor exp(−rate) for each unit that the surface moves outward.
    """
    y = np.random.default_rng(0).standard_normal((_PROBES // 2, len(axes))) / np.sqrt(1 + rate * curvatures)
    y = np.vstack([y, -y])
    points = u + y @ axes + np.outer(y**2 @ curvatures / 2, outward)
    gaps, deeper = np.split(g(np.vstack([points, points + outward / rate])), 2)
    if not (deeper <= 0).any():
        return 0.0  # The region is thinner than the layer that holds most of the paraboloid's probability.
    return float(np.exp(np.clip(-rate * np.nan_to_num(gaps), -10, 10)).mean())


@keyword_hints
def sorm(problem: Problem, starts: int = 7, warn: bool = True) -> SormResult:
    """FORM, corrected for the curvature of the surface at the design point.

    The probability beyond the paraboloid is integrated exactly, so it holds at any β. For n variables the
    curvatures cost about n² calls of g. It warns of rival design points, of a surface that a paraboloid does
    not fit, and of noise or an undefined region that matters; with ``warn=False`` those remarks are only kept
    in `notes`. `starts` is passed to `form`.
    """
    first = form(problem, starts=starts, warn=False)
    evaluator = Evaluator(problem)
    result, fits = _second_order(evaluator, first, first.noise)
    # Noise too faint to trouble FORM can still spoil a curvature.
    if not (fits or first.noise) and (noise := roughness.noise_near(evaluator, first.u[None])):
        result, fits = _second_order(evaluator, first, noise)
    notes = list(first.notes_on_g)
    if first.rivals:
        notes.append("Rival design points add probability that SORM leaves out.")
    if not fits:
        notes.append("A paraboloid fits the surface poorly: it has a kink, a changing bend or a far side.")
    if notes and warn:
        warnings.warn(" ".join([*notes, "Check with rel.estimate."]), TwlibWarning, stacklevel=3)
    return replace(result, calls=first.calls + evaluator.calls, notes=tuple(notes))


def _second_order(evaluator: Evaluator, first: FormResult, noise: float) -> tuple[SormResult, bool]:
    """The result from differences that suit this noise, and whether its paraboloid fits the surface."""
    u, distance = first.u, abs(first.beta)
    # When the origin fails, work out the probability of the safe region, which is then the far one.
    sign = -1.0 if first.beta < 0 else 1.0
    gradient = sign * search.value_and_gradient(evaluator, u[None], noise)[1][0]
    outward = u / distance if distance > 1e-6 else -gradient / (search.norms(gradient) or 1.0)
    slope = -gradient @ outward
    if not 0 < slope < math.inf:
        raise ModelError("SORM needs a smooth g, but it has no slope at the design point. Use rel.estimate.")

    def g(points: Array) -> Array:
        return sign * evaluator(points) / slope

    axes = tangent_axes(outward)
    hessian = _tangent_hessian(g, u, axes, max(_STEP, roughness.curvature_step(noise)))
    if not np.isfinite(hessian).all():
        fault = "SORM needs a smooth g, but it is not finite by the design point. Use rel.estimate."
        raise ModelError(f"{fault} {evaluator.cause}".strip())
    curvatures, principal = np.linalg.eigh(hessian)
    beyond, saddle = _paraboloid(distance, curvatures)
    bends = 1 + distance * curvatures
    asymptote = pup_from_beta(distance) * np.exp(-np.log(bends).sum() / 2) if (bends > 0).all() else math.inf
    misfit = _misfit(g, u, outward, principal.T @ axes, curvatures, saddle)
    result = SormResult(
        beta=float(sign * beta_from_pup(beyond)),
        pup=beyond if sign > 0 else 1 - beyond,
        calls=first.calls + evaluator.calls,
        curvatures=sign * curvatures + 0.0,
        breitung=float(asymptote if sign > 0 else 1 - asymptote) if asymptote <= 1 else None,
        first_order=first,
    )
    return result, 1 / POOR_FACTOR < misfit < POOR_FACTOR
