"""The search for design points: the points of g = 0 that are locally nearest the standard normal origin.

Every start moves in step with the others, so a search from many starts calls g no more often than a
search from one; it only passes longer arrays. g is positive at the origin throughout this module.

`noise` is that of a rough g, as `roughness` measures it. It lengthens the differences and eases the tests.
"""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from twlib.arrays import Array, Mask
from twlib.reliability import roughness

Margin = Callable[[Array], Array]

STEP = 1e-6
"""Finite-difference step for a smooth g, in standard deviations."""
REACH = 37.0
"""Φ(−β) underflows beyond this β, so the search goes no further."""
SAME = 0.25
"""Two points nearer each other than this are the same design point."""
_LONGEST_STEP = 8.0
_SHORTER = 0.5 ** np.arange(1, 9)


def norms(u: Array) -> Array:
    """The length of each row."""
    return np.sqrt(np.einsum("...i,...i", u, u))


@functools.cache
def directions(dimension: int) -> Array:
    """A fixed spread of unit vectors: both ways along each axis, and 64 more."""
    scattered = np.random.default_rng(0).standard_normal((32, dimension))
    half = np.vstack([np.eye(dimension), scattered / norms(scattered)[:, None]])
    return np.vstack([half, -half])


def spread_out(points: Array, most: int) -> Array:
    """Up to `most` of the points, taken in order, no two within 45° of each other."""
    unit = points / np.maximum(norms(points), 1e-300)[:, None]
    free = np.ones(len(points), dtype=bool)
    chosen: list[int] = []
    while len(chosen) < most and free.any():
        chosen.append(int(free.argmax()))
        free &= unit @ unit[chosen[-1]] < 0.7
        free[chosen[-1]] = False
    return points[chosen]


@functools.cache
def _stencil(dimension: int, step: float) -> Array:
    return step * np.eye(dimension + 1, dimension, -1)


def value_and_gradient(g: Margin, u: Array, noise: float = 0.0, step: float = STEP) -> tuple[Array, Array]:
    """g and its gradient at each row of u, in one call: by forward differences, or central ones if g is rough."""
    if noise:
        return roughness.central_gradient(g, u, roughness.slope_step(noise))
    count, dimension = u.shape
    values = g((u[:, None] + _stencil(dimension, step)).reshape(-1, dimension)).reshape(count, -1)
    return values[:, 0], (values[:, 1:] - values[:, :1]) / step


def _within_reach(u: Array) -> Array:
    """The points, with any that are out of reach drawn in to just beyond it."""
    return u / np.maximum(norms(u) / (REACH + 0.1), 1)[..., None]


def hlrf(
    g: Margin, starts: Array, iterations: int, tolerance: float, noise: float = 0.0
) -> tuple[Array, Mask]:
    """Hasofer-Lind-Rackwitz-Fiessler steps with a line search, from every start at once.

    A step is kept when it lowers the merit ½|u|² + c|g| (Zhang and Der Kiureghian); otherwise it is
    shortened, which also backs off from where g is undefined. On a curved surface the plain step zigzags or
    creeps, so its tangential part is scaled by what the last step achieved (Barzilai and Borwein). Starts that
    meet are merged. Returns where they ended, and which of those points are design points.
    """
    u = starts.astype(float)
    ended: list[Array] = []
    found = np.empty((0, u.shape[1]))
    if noise:  # The direction of the gradient is known no better than this, at an ordinary β.
        angular_error = 4 * math.sqrt(u.shape[1]) * noise / roughness.slope_step(noise) + 3 * noise
        tolerance = max(tolerance, min(angular_error, 0.1 + 2 * noise))
    with np.errstate(all="ignore"):
        value, gradient = value_and_gradient(g, u, noise)
        last_move = last_tangential = np.zeros_like(u)
        for _ in range(iterations):
            slope = norms(gradient)
            normal = gradient / slope[:, None]
            tangential = normal * np.vecdot(normal, u)[:, None] - u
            step = tangential - normal * (value / slope)[:, None]
            length, radius = norms(step), norms(u)
            done = length < tolerance
            stuck = ~np.isfinite(length) | (radius > REACH)
            target = u + step
            repeats = (norms(target[:, None] - target) < SAME).argmax(axis=1) < np.arange(len(u))
            if len(found):
                repeats |= (norms(target[:, None] - found) < SAME).any(axis=1)
            if (leaving := done | stuck | repeats).any():
                found = np.concatenate([found, target[done & ~repeats]])
                ended.append(u[stuck])
                if leaving.all():
                    u = u[:0]
                    break
                state = (u, value, step, tangential, last_move, last_tangential, radius, slope)
                u, value, step, tangential, last_move, last_tangential, radius, slope = (
                    x[~leaving] for x in state
                )
            gain = np.vecdot(last_move, last_move) / np.vecdot(last_move, last_tangential - tangential)
            on_surface = np.abs(value) < 0.5 * slope
            gain = np.where(on_surface & (gain > 0), gain.clip(0.1, 4), 1.0)
            step += (gain - 1)[:, None] * tangential
            step *= np.minimum(1, _LONGEST_STEP / norms(step))[:, None]
            moved = u + step
            if (onward := norms(moved)).max() > REACH:
                moved = _within_reach(moved)
                step, onward = moved - u, norms(moved)
            penalty = 2 * np.maximum(radius, onward) / slope
            merit = radius**2 / 2 + penalty * (np.abs(value) + 4 * noise * slope)
            value, gradient = value_and_gradient(g, moved, noise)
            worse = ~(onward**2 / 2 + penalty * np.abs(value) < merit)
            if worse.any():
                moved[worse], stalled = _line_search(g, u[worse], step[worse], penalty[worse], merit[worse])
                value[worse], gradient[worse] = value_and_gradient(g, moved[worse], noise)
                gradient[np.flatnonzero(worse)[stalled]] = np.nan
            along = np.vecdot(moved - u, tangential) / np.vecdot(tangential, tangential)
            u, last_move, last_tangential = moved, along[:, None] * tangential, tangential
    points = np.concatenate([found, *ended, u])
    return points, np.arange(len(points)) < len(found)


def _line_search(g: Margin, u: Array, step: Array, penalty: Array, merit: Array) -> tuple[Array, Mask]:
    """The best of several shorter steps, and whether even that fails to lower the merit."""
    trials = u[:, None] + _SHORTER[:, None] * step[:, None]
    values = g(trials.reshape(-1, u.shape[1])).reshape(len(u), -1)
    merits = np.nan_to_num(norms(trials) ** 2 / 2 + penalty[:, None] * np.abs(values), nan=np.inf)
    stalled = ~(merits.min(axis=1) < merit)
    return np.where(stalled[:, None], u, trials[np.arange(len(u)), merits.argmin(axis=1)]), stalled


def finish(g: Margin, start: Array, noise: float = 0.0) -> Array | None:
    """A design point near a start on which `hlrf` stalled, as it does at a kink; None if there is none.

    SLSQP does the work. A kink has no gradient to confirm the answer by, so the point is accepted only if
    g changes sign across it and no neighbour that is slightly nearer the origin fails.
    """
    with np.errstate(all="ignore"):
        (value,), (gradient,) = value_and_gradient(g, start[None], noise)
        slope = norms(gradient)
        if not value / 3 < slope < np.inf or not slope:  # Stalled far from any failure.
            return None

        @functools.lru_cache(maxsize=1)
        def linearised(point: bytes) -> tuple[Array, Array]:
            # SLSQP may ask for any point at all. Beyond reach, g is continued as a plane.
            asked = np.frombuffer(point)[None]
            if not np.isfinite(asked).all():
                return np.full(1, np.nan), np.full_like(asked, np.nan)
            inside = _within_reach(asked)
            value, gradient = value_and_gradient(g, inside, noise)
            return value + np.nansum(gradient * (asked - inside)), gradient

        constraint = {
            "type": "ineq",
            "fun": lambda u: -linearised(u.tobytes())[0] / slope,
            "jac": lambda u: -linearised(u.tobytes())[1] / slope,
        }
        options = {"ftol": 1e-8, "maxiter": 40}
        u = scipy.optimize.minimize(
            lambda u: u @ u / 2,
            start,
            jac=lambda u: u,
            method="SLSQP",
            constraints=constraint,
            options=options,
        ).x
        radius = norms(u)
        if not 0 < radius < REACH:
            return None
        around = u + np.multiply.outer([0, 0.01, 0.1], directions(len(u))).reshape(-1, len(u))
        unit = around / norms(around)[:, None]
        gap = leeway(noise)
        inside, outside = np.split(g(np.vstack([unit * (radius - gap), unit * (radius + gap)])), 2)
    return u if not (inside <= 0).any() and inside[0] > 0 and (outside <= 0).any() else None


def leeway(noise: float) -> float:
    """How far from a design point g may change its sign."""
    return 1e-3 + 5 * noise


class Found(NamedTuple):
    """What a search from many starts came to."""

    points: Array
    """The design points, nearest first."""
    failing: Array
    """The probes that failed, nearest first."""
    stalled: Array
    """Where starts ended that led to no design point, nearest first."""

    @property
    def nearest_seen(self) -> float:
        """The distance of the nearest failing probe, which shows up a search that missed the nearest region."""
        return float(norms(self.failing).min(initial=np.inf))


def _nearest_first(points: Array) -> Array:
    return points[np.argsort(norms(points), kind="stable")]


def leads_elsewhere(stalled: Array, points: Array) -> Mask:
    """Which stalled starts lie beyond no design point's tangent plane. One that does was on its way to that point."""
    return np.asarray((stalled @ points.T < 0.98 * norms(points) ** 2).all(axis=-1))


def design_points(g: Margin, dimension: int, starts: int, noise: float = 0.0) -> Found:
    """Every design point found from the origin and from up to `starts` − 1 other places.

    The other starts are the probes, on spheres of radius 2.5 and 5, where g is lowest.
    """
    begin, failing = np.zeros((1, dimension)), np.empty((0, dimension))
    if starts > 1:
        probes = np.multiply.outer([2.5, 5.0], directions(dimension)).reshape(-1, dimension)
        values = g(probes)
        order = np.argsort(np.where(values <= 0, -np.inf, values), kind="stable")
        begin = np.vstack([begin, spread_out(probes[order], starts - 1)])
        failing = probes[values <= 0]
    points, converged = hlrf(g, begin, 25, 1e-4, noise)
    return Found(_nearest_first(points[converged]), failing, _nearest_first(points[~converged]))


def completed(g: Margin, found: Found, noise: float = 0.0) -> Found:
    """The same, with the design points that `finish` reaches from where the search stalled."""
    points = found.points
    for point in spread_out(found.stalled, 3):
        if leads_elsewhere(point, points) and norms(point) < norms(points).min(initial=REACH) + 1:
            finished = finish(g, point, noise)
            if finished is not None and (norms(finished - points) > SAME).all():
                points = np.vstack([points, finished])
    # Every start can stall on the ridge between two limit states. A failing probe is then a better place.
    for point in found.failing[:3]:
        is_missed = norms(points).min(initial=np.inf) > found.nearest_seen
        if is_missed and (finished := finish(g, point, noise)) is not None:
            points = np.vstack([points, finished])
    return found._replace(points=_nearest_first(points))
