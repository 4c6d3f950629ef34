"""Line sampling of a series system, as a β that changes smoothly with the system: a constraint for an optimiser.

A count of failed samples moves in steps. Here each sample is a whole line through standard normal space, and
the probability of its failed stretch is exact, so it moves continuously as the limit states do.
"""

from collections.abc import Sequence

import numpy as np
from scipy import special
from scipy.stats import qmc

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
        half = special.ndtri(qmc.Sobol(dimension, rng=seed).random(LINES // 2).clip(1e-9, 1 - 1e-9))
        offsets = np.vstack([half, -half])
        across = offsets - np.vecdot(offsets, along)[..., None] * along
        self._stations = _STATIONS + np.arange(LINES)[:, None] / LINES
        self.points = (across[:, :, None] + self._stations[..., None] * along[:, None]).reshape(-1, dimension)
        """Every station of every line, in rows."""

    def beta(self, margins: Array) -> float:
        """The system's β, from a row of margins at the `points` for each of the `names`.

        The PUP is the sum, over the limit states, of the probability that one fails and no earlier one does, and
        each term is taken along that limit state's own lines. Margins are straight between stations.
        """
        count = len(self.names)
        g = _finite(margins).reshape(count, count, *self._stations.shape)  # Whose margin, and whose lines.
        near, far, start = g[..., :-1], g[..., 1:], self._stations[:, :-1]
        crossing = np.divide(near, near - far, out=np.zeros_like(near), where=(near > 0) != (far > 0))
        # Between two stations, failure runs from the first up to one place, and from another on to the second.
        until = np.maximum.accumulate(np.where(near > 0, 0.0, np.where(far > 0, crossing, 1.0)))
        since = np.maximum(np.minimum.accumulate(np.where(far > 0, 1.0, crossing)), until)

        def failed_by(last: int, own: int) -> float:
            """The probability that any limit state up to the last fails, along the lines of one of them."""
            tail = special.ndtr(-self._stations)
            safe_from, safe_to = (special.ndtr(-start - x[last, own]) for x in (until, since))
            between = (tail[:, :-1] - safe_from) + (safe_to - tail[:, 1:])
            fails = (g[: last + 1, own] <= 0).any(axis=0)
            return float(
                np.mean(between.sum(axis=1) + fails[:, 0] * (1 - tail[:, 0]) + fails[:, -1] * tail[:, -1])
            )

        pup = failed_by(0, 0) + sum(failed_by(i, i) - failed_by(i - 1, i) for i in range(1, count))
        return float(-special.ndtri(np.clip(pup, *_EXTREME)))
