"""The first-order reliability method (FORM), which TR-21-1 calls the advanced second moment method."""

import math
import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from twlib.arrays import Array
from twlib.errors import ConvergenceError, ModelError, TwlibWarning, check_count, keyword_hints
from twlib.reliability import roughness, search
from twlib.reliability.probability import pup_from_beta
from twlib.reliability.problem import Evaluator, LimitStateError, Problem
from twlib.reliability.undefined import Watched
from twlib.results import Result, describe

RIVAL_SHARE = 0.1
"""A second design point is a rival when it adds this share of the first one's probability."""
POOR_FACTOR = 1.5
"""The linearisation is poor when curvature changes the probability by more than this factor."""
_CHECKING_STEP = 1e-3
"""The gradient at a design point is taken again with this step, to see whether the search's was noise."""


@dataclass(frozen=True)
class FormResult(Result):
    """The design point, and the probability beyond the plane that touches g = 0 there.

    `beta` is negative when the variables' medians fail. `alpha` holds the direction cosines: positive for
    a variable that adds safety, with squares that sum to 1. With correlation they are taken along each
    variable's own normal axis, so they do not depend on the variables' order. `u` is the design point in
    independent standard normal space, and `rivals` holds any others that matter. `noise` is the scatter of a
    rounded or iterated g in standard deviations, where the search had to allow for it.
    """

    beta: float
    pup: float
    calls: int
    design_point: dict[str, float]
    alpha: dict[str, float]
    u: Array = field(repr=False, compare=False)
    rivals: tuple[Array, ...] = field(default=(), repr=False, compare=False)
    notes: tuple[str, ...] = ()
    noise: float = field(default=0.0, repr=False, compare=False)

    @property
    def notes_on_g(self) -> tuple[str, ...]:
        """The notes on where g is undefined or rough, which also hold for whatever is built on this result."""
        return tuple(note for note in self.notes if note.startswith("g is "))

    def rows(self) -> dict[str, Any]:
        rows: dict[str, Any] = {"β": f"{self.beta:.3f}", "PUP": self.pup}
        for name, value in self.design_point.items():
            rows[name] = f"design point {describe(round(value, 6))}, α = {round(self.alpha[name], 3) + 0:.3f}"
        return rows | ({"notes": " ".join(self.notes)} if self.notes else {})


def tangent_axes(normal: Array) -> Array:
    """Unit vectors, in rows, at right angles to each other and to `normal`."""
    return np.linalg.svd(normal[None])[2][1:]


class _Plane:
    """The plane that touches g = 0 at a design point, and what 3n calls of g show of the surface about it."""

    def __init__(self, g: search.Margin, u: Array, noise: float) -> None:
        self.radius = float(search.norms(u))
        self.gradient = search.value_and_gradient(g, u[None], noise, _CHECKING_STEP)[1][0]
        if self.radius > 1e-6:
            self.normal = -u / self.radius
        else:
            self.gradient = search.value_and_gradient(g, u[None], noise)[1][0]
            self.normal = self.gradient / (search.norms(self.gradient) or 1.0)
        self.slope = abs(self.gradient @ self.normal)
        self.rate = max(self.radius, 1.0)
        if self.slope > 0:
            axes = tangent_axes(self.normal)
            values = g(np.vstack([u - self.normal / self.rate, u + axes, u - axes])) / self.slope
            self.deeper, self.sides = values[0], values[1:].reshape(2, -1)

    @property
    def tilt(self) -> float:
        """The slope of the surface across the plane, over a standard deviation each way."""
        return float(search.norms(np.nan_to_num((self.sides[0] - self.sides[1]) / 2)))

    @property
    def is_confirmed(self) -> bool:
        """Whether longer differences agree that the surface is at right angles to the line from the origin.

        A variable whose effect was rounded away has no slope at all, so it gets a stricter test.
        """
        if not self.slope > 0.9999 * search.norms(self.gradient) or self.radius <= 1e-6:
            return False
        return self.tilt < (0.05 if self.gradient.all() else 0.005)

    @property
    def fits(self) -> bool:
        """Whether the plane can stand in for the surface.

        The bend must not change the probability much (Breitung), and the region must be deep enough to hold
        most of the probability beyond the plane. No variable may be without a slope and yet move g in steps.
        """
        if not self.slope > 0 or self.deeper > 0 or (self.tilt > 0.2 and not self.gradient.all()):
            return False
        bends = 1 + self.rate * self.sides.sum(axis=0)
        bends = bends[np.isfinite(bends)]
        return bool((bends > 0).all()) and abs(np.log(bends).sum() / 2) < math.log(POOR_FACTOR)


@np.errstate(all="ignore")
def _search(g: search.Margin, dimension: int, starts: int) -> tuple[search.Found, _Plane | None, float]:
    """The design points, the plane at the nearest if the search converged, and the noise that it allowed for.

    g is first taken to be smooth. Its noise is measured only if that search leaves a doubt.
    """

    def settled(found: search.Found, noise: float) -> tuple[search.Found, _Plane | None, float]:
        found = search.completed(g, found, noise)
        if not len(found.points) or found.nearest_seen < search.norms(found.points[0]) - search.leeway(noise):
            return found, None, noise
        return found, _Plane(g, found.points[0], noise), noise

    def allowing_for(noise: float) -> tuple[search.Found, _Plane | None, float]:
        return settled(search.design_points(g, dimension, starts, noise), noise)

    found, first = search.design_points(g, dimension, starts), None
    if not len(found.points):
        places = np.vstack([np.zeros(dimension), found.stalled[search.norms(found.stalled) < 10][:3]])
    else:
        first = found, plane, _ = settled(found, 0.0)
        # A start that stalled elsewhere may have met a rough member of a system.
        radii = search.norms(found.stalled)
        is_near = (radii > 0) & (radii < search.norms(found.points[0]) + 3)
        stalled = found.stalled[is_near & search.leads_elsewhere(found.stalled, found.points)]
        if plane and plane.is_confirmed and not len(stalled):
            return first
        places = np.vstack([found.points[0], stalled[:3]])
    if noise := roughness.noise_near(g, np.unique(places, axis=0)):
        second = allowing_for(noise)
        # The noise that counts is that at the design point, which may differ from that where the search stalled.
        there = roughness.noise_near(g, second[0].points[:1]) if second[1] else 0.0
        if there and not 0.5 < there / noise < 2 and (third := allowing_for(there))[1]:
            return third
        if second[1] or not (first and first[1] and first[1].is_confirmed):
            return second
    return first or settled(found, 0.0)


@keyword_hints
def form(problem: Problem, starts: int = 7, warn: bool = True) -> FormResult:
    """Reliability index, design point and direction cosines by FORM (TR-21-1 5.3.1).

    The search runs from `starts` places and returns the nearest design point. It backs away from where g is
    undefined, and lengthens its differences if g is rounded or has a solver inside. It warns of rival design
    points, of a surface too curved for a plane to stand in for it, and of noise or an undefined region that
    matters; with ``warn=False`` those remarks are only kept in `notes`. A search that does not converge raises
    `ConvergenceError`. The variables must be continuous.
    """
    starts = check_count("starts", starts, at_most=1000)
    evaluator = Evaluator(problem)
    for name in problem.discrete[:1]:
        raise ModelError(
            f"FORM and SORM follow slopes, so they need continuous variables, but {name} is discrete: "
            f"{problem.variables[name]!r}. Use rel.estimate."
        )
    origin = np.zeros((1, problem.dimension))
    at_origin = evaluator(origin)[0]
    if np.isnan(at_origin):
        raise LimitStateError(f"g is NaN at the medians, {describe(problem.from_standard(origin[0]))}.")
    sign, watched = 1.0 if at_origin >= 0 else -1.0, Watched(evaluator)

    def g(u: Array) -> Array:
        return sign * watched(u)

    plane: _Plane | None
    if at_origin:
        found, plane, noise = _search(g, problem.dimension, starts)
        points, nearest_seen = found.points, found.nearest_seen
    else:
        noise = roughness.noise_near(g, origin)
        points, nearest_seen, plane = origin, 0.0, _Plane(g, origin[0], noise)
    if plane is None:
        side = "failure" if sign > 0 else "safe point"
        cause = (
            f"no {side} was found within {search.REACH:.0f} standard deviations"
            if nearest_seen == math.inf
            else f"the search did not converge on the {side} seen at a distance of {nearest_seen:g}"
        )
        raise ConvergenceError(
            f"FORM found no design point: {cause}. rel.estimate needs none. {watched.remark()}".strip()
        )

    u, radii, normal = points[0], search.norms(points), plane.normal
    cosines = sign * (normal if problem.cholesky is None else np.linalg.solve(problem.cholesky.T, normal))
    cosines /= search.norms(cosines) or 1.0

    notes = []
    rivals = points[1:][pup_from_beta(radii[1:]) > RIVAL_SHARE * pup_from_beta(radii[0])]
    if len(rivals):
        distances = ", ".join(f"{radius:.3f}" for radius in search.norms(rivals))
        notes.append(f"Rival design points at distances {distances} add probability that FORM leaves out.")
    if not plane.fits:
        notes.append(
            "The linearisation is poor: at the design point the surface is strongly curved or kinked, "
            "or the region is thin."
        )
    if noise > roughness.NOTICEABLE:
        notes.append(f"g is rough, as if rounded, which leaves β uncertain by about {2 * noise:.1g}.")
    if undefined := watched.remark(pup_from_beta(radii[0])):
        notes.append(undefined)
    if notes and warn:
        warnings.warn(" ".join([*notes, "Check with rel.estimate."]), TwlibWarning, stacklevel=3)
    beta = float(sign * radii[0])
    return FormResult(
        beta=beta,
        pup=float(pup_from_beta(beta)),
        calls=evaluator.calls,
        design_point={name: float(x) for name, x in problem.from_standard(u).items()},
        alpha=dict(zip(problem.names, (cosines + 0.0).tolist(), strict=True)),
        u=u,
        rivals=tuple(rivals),
        notes=tuple(notes),
        noise=noise,
    )
