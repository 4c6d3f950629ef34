"""Line sampling of a series system, as a β that changes smoothly with the system: a constraint for an optimiser.

A count of failed samples moves in steps. Here each sample is a whole line through standard normal space, and
the probability of its failed stretch is exact, so it moves continuously as the limit states do.
"""

from collections.abc import Sequence

import numpy as np
import scipy
from scipy import special

from twlib.arrays import Array
from twlib.reliability import search
from twlib.reliability.system import Margins, design_points

LINES = 32
"""How many lines each limit state has."""
_STATIONS = np.arange(-4.0, 9.0)
"""Where the margins are found along a line, in standard deviations. Each line shifts them by up to 1."""
_EXTREME = 1e-20, 1 - 1e-6


def _directions(margins: Margins, names: Sequence[str], dimension: int) -> tuple[Array, Array]:
    """Each limit state's unit vector towards failure, and how far off that failure is.

    It points at the design point. Where there is none, or the origin fails, it is the way that the margin falls.
    """
    centres = design_points(margins, names, dimension)[0]
    ahead, back = np.split(_finite(margins(np.vstack([np.eye(dimension), -np.eye(dimension)]), names)), 2, 1)
    directions, distances = back - ahead, np.full(len(names), np.inf)
    for row, name in enumerate(names):
        if name in centres:
            nearest = centres[name][search.norms(centres[name]).argmin()]
            distances[row] = search.norms(nearest)
            directions[row] = nearest if distances[row] else directions[row]
    directions[~directions.any(axis=1)] = 1.0
    return directions / search.norms(directions)[:, None], distances


def _finite(margins: Array) -> Array:
    return np.nan_to_num(margins, nan=-1.0).clip(-1e100, 1e100)


class Lines:
    """Lines that are aimed at the limit states of one system, and that serve for any system like it.

    The same `seed` gives the same lines about their directions, so they are common random numbers.
    """

    def __init__(self, margins: Margins, names: Sequence[str], dimension: int, seed: int) -> None:
        directions, distances = _directions(margins, names, dimension)
        order = np.argsort(distances, kind="stable")
        self.names, along = [names[i] for i in order], directions[order][:, None, :]
        half = special.ndtri(
            scipy.stats.qmc.Sobol(dimension, rng=seed).random(LINES // 2).clip(1e-9, 1 - 1e-9)
        )
        offsets = np.vstack([half, -half])
        across = offsets - np.vecdot(offsets, along)[..., None] * along
        self._stations = _STATIONS + np.arange(LINES)[:, None] / LINES
        self.points = (across[:, :, None] + self._stations[..., None] * along[:, None]).reshape(-1, dimension)
        """Every station of every line, in rows."""

    def betas(self, margins: Array) -> Array:
        """The system's β and then each limit state's, from a row of margins at the `points` for each of the `names`.

        The system's PUP is the sum, over the limit states, of the probability that one fails and no earlier one
        does. Each term is taken along that limit state's own lines.
        """
        count = len(self.names)
        by_lines = _finite(margins).reshape(count, count, *self._stations.shape).swapaxes(0, 1)
        system = sum(self._any_fails(g[: i + 1]) - self._any_fails(g[:i]) for i, g in enumerate(by_lines))
        alone = [self._any_fails(g[i : i + 1]) for i, g in enumerate(by_lines)]
        return -special.ndtri(np.clip([system, *alone], *_EXTREME))

    def _any_fails(self, g: Array) -> float:
        """The probability that any of some margins fails along a set of lines. Each is straight between stations."""
        near, far, start = g[..., :-1], g[..., 1:], self._stations[:, :-1]
        crossing = np.divide(near, near - far, out=np.zeros_like(near), where=(near > 0) != (far > 0))
        # Between two stations, failure runs from the first up to one place, and from another on to the second.
        until = np.where(near > 0, 0.0, np.where(far > 0, crossing, 1.0)).max(axis=0, initial=0.0)
        since = np.maximum(np.where(far > 0, 1.0, crossing).min(axis=0, initial=1.0), until)
        tail, fails = special.ndtr(-self._stations), g.min(axis=0, initial=1.0) <= 0
        between = (tail[:, :-1] - special.ndtr(-start - until)) + (special.ndtr(-start - since) - tail[:, 1:])
        beyond = fails[:, 0] * (1 - tail[:, 0]) + fails[:, -1] * tail[:, -1]
        return float(np.mean(between.sum(axis=1) + beyond))
