"""The probability of failure along rays from the standard normal origin.

A standard normal point is a uniformly random direction times a radius that follows the χ distribution.
So once the radii at which a ray crosses g = 0 are known, its probability of failure is exact.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from twlib.arrays import Array
from twlib.errors import check_number
from twlib.reliability.probability import failed
from twlib.reliability.problem import Evaluator
from twlib.reliability.sampling import BLOCK

TAIL = 1e-18
"""The probability beyond the last radius searched. There a ray is taken to stay as it was."""
ROOT_ERROR = 1e-10
"""The relative error in a ray's probability that its roots' tolerance can leave."""

AlongRays = Callable[[Array, Array], Array]
"""A margin as a function of radii, and of the numbers of the rays that they lie on."""


def _searchable(margins: Array) -> Array:
    """g with the same failures, but never 0, infinite or NaN, at which a root search would stop."""
    margins = np.clip(np.where(np.isnan(margins), -1.0, margins), -1e100, 1e100)
    return np.where(margins == 0, -1e-100, margins)


class Rays:
    """``rays(directions)`` gives two rows: each ray's probability of failure, and of an undefined g.

    g is scanned every `step` standard deviations. Each change of sign is narrowed to a root, and each dip
    towards 0 is searched for a pair of roots between the scanned points. A thinner region that leaves no
    dip can be missed. With `start`, a ray that is safe at that radius is taken to be safe inside it.
    """

    def __init__(self, g: Evaluator, step: float, start: float = 0.0) -> None:
        check_number("step", step, at_least=0.001, at_most=2, unit="standard deviations")
        self.g, self.step, self.start = g, step, start
        self.count = 0
        reach = math.sqrt(special.chdtri(g.dimension, TAIL))
        # One point before the start shows up a dip within the first step.
        self.radii = start + step * np.arange(-1, max(math.ceil((reach - start) / step), 1) + 1)

    def __call__(self, directions: Array) -> Array:
        self.count += len(directions)
        blocks = math.ceil(len(directions) * len(self.radii) / (4 * BLOCK))
        return np.hstack([self._block(block) for block in np.array_split(directions, blocks)])

    def _block(self, directions: Array) -> Array:
        def margin(radius: Array, ray: Array) -> Array:
            return self.g(radius[:, None] * directions[ray.astype(int)])

        scan = self.g((directions[:, None] * self.radii[:, None]).reshape(-1, self.g.dimension))
        scan = scan.reshape(len(directions), -1)
        shares = np.zeros((2, len(directions)))
        shares[0] = self._share(lambda radius, ray: _searchable(margin(radius, ray)), _searchable(scan))
        if np.isnan(scan).any():
            shares[1] = self._share(
                lambda radius, ray: 0.5 - np.isnan(margin(radius, ray)), 0.5 - np.isnan(scan)
            )
        if self.start and (early := failed(scan[:, 1])).any():
            shares[:, early] = Rays(self.g, self.step)(directions[early])
        return shares

    def _share(self, margin: AlongRays, scan: Array) -> Array:
        """Each ray's probability of a negative margin: the χ tail is added on entry and removed on exit."""
        from scipy.optimize import elementwise

        fails = scan[:, 1:] < 0
        ray, cell = np.nonzero(fails[:, :-1] != fails[:, 1:])
        crossings = np.array([ray, self.radii[cell + 1], self.radii[cell + 2], 1 - 2 * fails[ray, cell]])
        ray, low, high, entering = np.hstack([crossings, self._hidden_crossings(margin, scan)])
        share = fails[:, 0].astype(float)
        if len(ray):
            tolerances = {"xatol": 1e-11, "fatol": 0}
            with np.errstate(all="ignore"):
                found = elementwise.find_root(margin, (low, high), args=(ray,), tolerances=tolerances)
            # An end within rounding of the surface can change sign when g is evaluated there again.
            nearer = np.where(np.abs(found.f_bracket[0]) < np.abs(found.f_bracket[1]), *found.bracket)
            tails = special.chdtrc(self.g.dimension, np.where(found.success, found.x, nearer) ** 2)
            np.add.at(share, ray.astype(int), entering * tails)
        return np.maximum(share, 0)

    def _hidden_crossings(self, margin: AlongRays, scan: Array) -> Array:
        """Rows of ray, low, high and ±1 for the pairs of roots that lie between two scanned points."""
        from scipy.optimize import elementwise

        side = np.sign(scan[:, 1:-1])
        before, middle, after = side * scan[:, :-2], side * scan[:, 1:-1], side * scan[:, 2:]
        # A convex dip cannot fall further below its middle point than its higher neighbour is above it.
        deep = (middle < before) & (middle <= after) & (2 * middle <= 1.01 * np.maximum(before, after))
        ray, cell = np.nonzero(deep)
        if not len(ray):
            return np.empty((4, 0))
        sign, low, high = side[ray, cell], self.radii[cell], self.radii[cell + 2]
        with np.errstate(all="ignore"):
            dip = elementwise.find_minimum(
                lambda radius, ray, sign: sign * margin(radius, ray),
                (low, self.radii[cell + 1], high),
                args=(ray, sign),
                tolerances={"xatol": 1e-5},
            )
        crosses = (dip.f_x < 0) & (dip.x > self.start)
        low = np.maximum(low, self.start)
        return np.hstack([np.array([ray, low, dip.x, sign]), np.array([ray, dip.x, high, -sign])])[
            :, np.tile(crosses, 2)
        ]
