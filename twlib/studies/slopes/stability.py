"""Bishop's simplified method (Kim and Salgado 2009, 3.2).

    FS = Σ [(c b + (W + Q − U) tan φ) / m] / Σ (W + Q) sin α,    m = cos α (1 + tan α tan φ / FS)    (3.2, 3.3)

Dividing by FS gives the form solved here, Σ strength / (FS + tilt) = driving, in which a slice's `strength`
is (c b + (W + Q − U) tan φ) / cos α and its `tilt` is tan α tan φ. Where every m is positive the left side
falls steadily as FS grows, so there is one root. As in Kim and Salgado (2009), moments are divided by the radius.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from twlib.arrays import Array, Values
from twlib.errors import (
    ConvergenceError,
    InputError,
    ModelError,
    check_count,
    check_number,
    check_range,
    keyword_hints,
)
from twlib.results import Result
from twlib.soil.earth_pressure import tand
from twlib.studies.slopes.section import Slope, check_slope
from twlib.studies.slopes.slicing import Circles, Slices, cut, depths


@dataclass(frozen=True)
class Slip(Result):
    """A slip circle and its factor of safety. Moments are divided by the radius, so they are in kN/m.

    `dead` is the driving moment of the soil and any free water, and `live` that of the surcharge.
    """

    factor_of_safety: float
    dead: float
    live: float
    circle: Circles = field(repr=False)
    notes: tuple[str, ...] = ()

    @property
    def resisting(self) -> float:
        """The resisting moment over the radius."""
        return self.factor_of_safety * (self.dead + self.live)

    @property
    def centre(self) -> tuple[float, float]:
        """(x, y) of the circle's centre."""
        return float(self.circle.x[0]), float(self.circle.y[0])

    @property
    def radius(self) -> float:
        """The circle's radius."""
        return float(self.circle.radius[0])

    def rows(self) -> dict[str, Any]:
        return {
            "FS": f"{self.factor_of_safety:.3f}",
            "centre (m)": "x = {:z.1f}, y = {:z.1f}".format(*self.centre),
            "radius (m)": f"{self.radius:.1f}",
            "driving moment of the soil / radius (kN/m)": f"{self.dead:.0f}",
            "driving moment of the surcharge / radius (kN/m)": f"{self.live:.0f}",
            "resisting moment / radius (kN/m)": f"{self.resisting:.0f}",
        } | ({"notes": " ".join(self.notes)} if self.notes else {})


def slice_terms(
    cohesion: Array, friction: Array, effective_weight: Array, width: Array, sin: Array, cos: Array
) -> tuple[Array, Array]:
    """Each slice's strength and tilt. `friction` is tan φ; a base that water lifts has none."""
    strength = np.maximum(effective_weight, 0)
    strength *= friction
    strength += cohesion * width
    strength /= cos
    return strength, friction * (sin / cos)


def solve(strength: Array, tilt: Array, driving: Array) -> Array:
    """FS of each column of slices: the root at which every m is positive. Infinite if nothing drives.

    Newton's method is applied to the reciprocal of the sum, which is concave and nearly straight.
    """
    total = strength.sum(axis=0)
    driven = driving > 1e-9 * total
    result = np.where(driven, 0.0, np.inf)
    live = driven & (total > 0)
    strength, driving = strength[:, live], driving[live]
    tilt = np.where(strength > 0, tilt[:, live], 0)
    lowest = np.maximum(-tilt.min(axis=0), 0)
    fs = lowest + total[live] / driving
    for _ in range(100):
        inverse = 1 / (fs + tilt)
        shares = strength * inverse
        held = shares.sum(axis=0)
        step = held * (held / driving - 1) / (shares * inverse).sum(axis=0)
        before, fs = fs, np.maximum(fs + step, (fs + lowest) / 2)
        if (np.abs(fs - before) <= 1e-7 * (1 + fs)).all():
            result[live] = fs
            return result
    raise ConvergenceError("Bishop's equation did not converge in 100 steps.")


def _at_means(slope: Slope, slices: Slices, cohesion: Values, friction: Values) -> tuple[Array, Array]:
    cohesion = np.multiply([layer.cohesion for layer in slope.layers], cohesion)
    friction = tand(np.array([layer.friction_angle for layer in slope.layers])) * friction
    effective = slices.weight + slices.surcharge - slices.uplift
    return slice_terms(
        cohesion[slices.layer], friction[slices.layer], effective, slices.width, slices.sin, slices.cos
    )


def _driving(slices: Slices) -> tuple[Array, Array]:
    dead = (slices.weight * slices.sin).sum(axis=0) + slices.free_water
    return dead, (slices.surcharge * slices.sin).sum(axis=0)


def factors_of_safety(slope: Slope, slices: Slices, cohesion: Values = 1.0, friction: Values = 1.0) -> Array:
    """FS of each circle, with each layer's mean c and tan φ multiplied by `cohesion` and `friction`."""
    return solve(*_at_means(slope, slices, cohesion, friction), np.add(*_driving(slices)))


def analyse(slope: Slope, circle: Circles, count: int) -> Slip:
    """One circle's FS and moments, with the soil at its means and the surcharge nominal."""
    slices = cut(slope, circle, count)
    fs, (dead, live) = factors_of_safety(slope, slices).item(), _driving(slices)
    if np.isinf(fs):
        raise ModelError("The soil above this circle is balanced about its centre: nothing drives a slip.")
    m = slices.cos * (1 + _at_means(slope, slices, 1.0, 1.0)[1] / fs)
    notes = []
    if (m[slices.sin < 0] < 0.2).any():
        notes.append("The circle rises so steeply at its toe that m is below 0.2: Bishop's FS is unreliable.")
    if (slices.uplift > slices.weight + slices.surcharge + 1e-9).any():
        notes.append("Pore pressure exceeds the weight of some slices; they are given no friction.")
    return Slip(fs, dead.item(), live.item(), circle, tuple(notes))


def _crossings(slope: Slope, centre: Array, radius: float) -> Array:
    """x wherever the lower half of a circle meets the ground, from left to right."""
    points = np.array(slope.ground) - centre
    found = []
    for start, run in zip(points[:-1], np.diff(points, axis=0), strict=True):
        for share in np.roots([run @ run, 2 * start @ run, start @ start - radius**2]):
            x, y = start + share.real * run
            if share.imag == 0 and -1e-9 <= share.real <= 1 + 1e-9 and y <= 1e-9 * radius:
                found.append(x + centre[0])
    return np.unique(np.round(found, 9))


@keyword_hints
def bishop(slope: Slope, centre: tuple[float, float], radius: float, slices: int = 100) -> Slip:
    """Bishop's factor of safety on one circle (Eq. 3.2), with the soil at its means and nominal surcharge.

    If the circle cuts off more than one mass of soil, the answer is for the least safe.
    """
    check_slope(slope)
    check_range("centre", centre)
    if np.shape(centre) != (2,):
        raise InputError(f"centre must be one (x, y) point, got {centre!r}.")
    check_number("radius", radius, above=0, unit="m")
    slices = check_count("slices", slices, at_least=5, at_most=10**5)
    x = _crossings(slope, np.array(centre), radius)
    arcs = Circles(*np.broadcast_arrays(x[:-1], x[1:], *np.array([*centre, radius], dtype=float)))
    arcs = arcs[depths(slope, arcs)[0]]
    if not len(arcs):
        raise ModelError(
            f"The circle of radius {radius:g} m about ({centre[0]:g}, {centre[1]:g}) is no slip surface. Its "
            "lower half must enter and leave the ground, and stay above the bottom of the last layer."
        )
    return analyse(slope, arcs[factors_of_safety(slope, cut(slope, arcs, slices)).argmin()], slices)
