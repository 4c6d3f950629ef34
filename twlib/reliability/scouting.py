"""The search for failure regions that falling values of g do not lead to."""

import math
from typing import NamedTuple

import numpy as np

from twlib.arrays import Array, Mask
from twlib.reliability import roughness, search
from twlib.reliability.levels import CHAIN, Descent, walk
from twlib.reliability.mixture import Mixture
from twlib.reliability.probability import failed, pup_from_beta
from twlib.reliability.problem import Evaluator

SCOUT_ROUNDS = 4
MOST_STARTS = 12
MANY_REGIONS = 8
MANY_VARIABLES = 20
"""With more than this, the scouts can pass by a small failure region that matters."""
FRESH_SCOUTS = 10_000
WELL_FITTED = 20
"""Clouds with more coordinates than this between them are too many to place from one descent's points."""
FEWEST_WALKERS, MOST_WALKERS = 10, 100
REMOTEST = 25.5
"""Beyond this β the squares of the weights would underflow, and with them the error."""


class Scouted(NamedTuple):
    """What the scouts brought back."""

    points: Array
    """Likely points of failure regions that the known clouds do not face."""
    ran_dry: bool
    """Whether the search ended because it found nothing new, rather than for want of calls."""
    has_hidden_regions: bool = False
    """Whether, among many variables, a region that may matter was met only by chance."""


class _Gradient:
    """The search for design points, which allows for noise in g once it gets nowhere."""

    def __init__(self, g: Evaluator, max_calls: int) -> None:
        self.g, self.max_calls = g, max_calls
        self.noise: float | None = None

    def followed(self, starts: Array, iterations: int) -> tuple[Array, Mask]:
        """Where the search ends from these starts, and which of those points are design points."""
        g = self.g
        ends, converged = search.descend(g, starts, iterations, 0.05, self.noise or 0.0)
        if self.noise is not None or converged.any():
            return ends, converged
        is_stuck = (search.norms(ends[:, None] - starts) < search.SAME).any()
        if is_stuck and _affordable_starts(g, self.max_calls) > 2 * len(starts):
            self.noise = roughness.noise_near(g, starts[:1])
            if self.noise:
                return self.followed(starts, iterations)
        return ends, converged


def scout(
    g: Evaluator, rng: np.random.Generator, known: Mixture | None, descent: Descent, max_calls: int
) -> Scouted:
    """Likely points of failure regions that the known clouds do not face.

    Scouts are drawn with 1.5 to 5 times the true scatter and only the sign of g counts, so a steep limit
    state cannot hide behind a shallow one, as it can from subset simulation. Many regions suggest yet more,
    so fresh scouts then go out until they bring back nothing new. If nothing at all has failed, the gradient
    is followed on from the descent.
    """
    gradient = _Gradient(g, max_calls)
    count = min(1000 if known else 20_000, (max_calls - g.calls) // 4)
    scouts = _failing_scouts(g, rng, count, 1.5, 5)
    found, faced = scouts[:0], known.centres if known else scouts[:0]
    if faced.size > WELL_FITTED and len(faced) <= _affordable_starts(g, max_calls):
        found = faced = gradient.followed(faced, 5)[0]
    ends, strays = _followed(gradient, scouts, faced)
    found, before = np.concatenate([found, ends]), MANY_REGIONS - 1
    hidden = False
    if len(strays):
        if (centres := _walked_in(g, rng, strays, max_calls)) is None:
            return Scouted(found, False)
        if (
            g.dimension > MANY_VARIABLES
        ):  # The centre of a compact region fails, and that of a broad shell does not.
            hidden = bool(failed(g(centres[pup_from_beta(search.norms(centres)) > 1e-5 * descent.pup])).any())
        found = np.concatenate([found, centres])
    while len(found) > before and (regions := _count_regions(found, descent.pup)) > before:
        if _affordable_starts(g, max_calls - 4 * FRESH_SCOUTS) < 1:
            return Scouted(found, False)
        # Scouts that go too far fail in a known region as well, which hides the new one.
        widest = max(search.norms(found).min() / 2, 1.0)
        scouts = _failing_scouts(g, rng, FRESH_SCOUTS, max(0.6 * widest, 1.0), widest)
        found, before = np.concatenate([found, _followed(gradient, scouts, found)[0]]), regions
    found = found[pup_from_beta(search.norms(found)) > 1e-5 * descent.pup]
    if known is None and not len(found):
        found = _onward(gradient, descent)
    return Scouted(found, True, hidden)


def _onward(gradient: _Gradient, descent: Descent) -> Array:
    """Where the gradient leads from the end of a descent that met no failure, if g fails just beyond there."""
    g, max_calls = gradient.g, gradient.max_calls
    lowest_first = descent.points[descent.margins.argsort()]
    starts = search.spread_out(lowest_first, min(MOST_STARTS, _affordable_starts(g, max_calls) // 2))
    if not len(starts):
        return starts
    ends = gradient.followed(starts, 30)[0]
    return ends[failed(g(1.05 * ends)) & (search.norms(ends) < REMOTEST)]


def _failing_scouts(g: Evaluator, rng: np.random.Generator, count: int, least: float, most: float) -> Array:
    """Those that fail among points drawn with least to most times the true scatter, nearest first."""
    scatters = np.linspace(least, most, count, endpoint=False)
    scouts = (rng.standard_normal((g.dimension, count)) * scatters).T
    scouts = scouts.compress(failed(g(scouts)), axis=0)
    return scouts.take(search.norms(scouts).argsort(), axis=0)


def _affordable_starts(g: Evaluator, max_calls: int) -> int:
    return (max_calls - g.calls) // (40 * (g.dimension + 5))


def _unfaced(scouts: Array, faced: Array) -> Array:
    """The scouts that are more than one standard deviation short of the tangent plane at every faced point."""
    lengths = search.norms(faced)
    return scouts.compress((faced @ scouts.T <= (lengths * (lengths - 1))[:, None]).all(axis=0), axis=0)


def _followed(gradient: _Gradient, scouts: Array, faced: Array) -> tuple[Array, Array]:
    """Where the gradient leads from unfaced scouts, and the strays: those that no design point then faces."""
    g, max_calls, found = gradient.g, gradient.max_calls, scouts[:0]
    untried = strays = _unfaced(scouts, faced)
    for _ in range(SCOUT_ROUNDS):
        if not len(untried) or (most := min(MOST_STARTS, _affordable_starts(g, max_calls))) < 1:
            break
        starts = search.spread_out(untried, most)
        ends, converged = gradient.followed(starts, 5)
        found, strays = np.concatenate([found, ends]), _unfaced(strays, ends[converged])
        if not len(strays):
            break
        untried = _unfaced(untried[(untried[:, None] != starts).any(axis=2).all(axis=1)], ends)
    return found, strays


def _walked_in(g: Evaluator, rng: np.random.Generator, strays: Array, max_calls: int) -> Array | None:
    """The centres of the groups into which Markov chains from the strays settle; None if calls are too few.

    The gradient loses a region when it steps to the safe side, where another limit state has the least
    margin. These chains never leave failure, and drift to its likeliest part. More variables take longer to
    settle, and more chains to place a centre.
    """
    walks = math.ceil(6 + 2 * math.sqrt(g.dimension))
    wanted = min(max(len(strays), FEWEST_WALKERS + 2 * g.dimension), MOST_WALKERS)
    count = min(wanted, (max_calls - g.calls) // (3 * walks * CHAIN))
    if count < FEWEST_WALKERS:
        return None
    points, stride = strays.take(np.arange(count), axis=0, mode="wrap"), 0.6
    for _ in range(walks):
        states, _, stride = walk(g, points, np.zeros(count), 0.0, stride, rng)
        points = states[-1].T
    return Mixture.fit(points, np.ones(count)).centres


def _count_regions(points: Array, pup: float) -> int:
    """How many of the design points face different ways and have a part in the PUP."""
    beyond = pup_from_beta(search.norms(points))
    return len(search.spread_out(points[beyond > 1e-3 * max(pup, beyond.max())], len(points)))
