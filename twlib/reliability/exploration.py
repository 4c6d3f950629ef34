"""The search for failure regions that falling values of g do not lead to.

Exploratory samples are drawn with an inflated standard deviation. One that fails is *covered* by a design point
if it lies in the half-space that FORM would put there, widened by one standard deviation. A failure that no
design point covers belongs to a region that the proposal density still lacks.
"""

import math
from typing import NamedTuple

import numpy as np

from twlib.arrays import Array, Mask
from twlib.reliability import roughness, search
from twlib.reliability.levels import CHAIN, SubsetRun, markov_chains
from twlib.reliability.mixture import Mixture
from twlib.reliability.probability import failed, pup_from_beta
from twlib.reliability.problem import Evaluator

SEARCH_ROUNDS = 4
MOST_STARTS = 12
MANY_REGIONS = 8
MANY_VARIABLES = 20
"""With more than this, the exploratory samples can miss a small failure region that matters."""
FURTHER_SAMPLES = 10_000
WELL_FITTED = 20
"""Centres with more coordinates than this between them are too many to fit from one subset simulation."""
FEWEST_CHAINS, MOST_CHAINS = 10, 100
LARGEST_BETA = 25.5
"""Beyond this β the squares of the weights would underflow, and with them the error."""


class Exploration(NamedTuple):
    """What the exploratory samples found."""

    points: Array
    """Likely points of failure regions that the known mixture components do not cover."""
    is_complete: bool
    """Whether the search ended because it found nothing new, rather than for want of calls."""
    has_hidden_regions: bool = False
    """Whether, among many variables, a region that may matter was met only by chance."""


class _DesignPointSearch:
    """The search for design points, which allows for noise in g once it gets nowhere."""

    def __init__(self, g: Evaluator, max_calls: int) -> None:
        self.g, self.max_calls = g, max_calls
        self.noise: float | None = None

    def run(self, starts: Array, iterations: int) -> tuple[Array, Mask]:
        """Where the search ends from these starts, and which of those points are design points."""
        g = self.g
        ends, converged = search.hlrf(g, starts, iterations, 0.05, self.noise or 0.0)
        if self.noise is not None or converged.any():
            return ends, converged
        is_stuck = (search.norms(ends[:, None] - starts) < search.SAME).any()
        if is_stuck and _affordable_starts(g, self.max_calls) > 2 * len(starts):
            self.noise = roughness.noise_near(g, starts[:1])
            if self.noise:
                return self.run(starts, iterations)
        return ends, converged


def explore(
    g: Evaluator, rng: np.random.Generator, known: Mixture | None, subset: SubsetRun, max_calls: int
) -> Exploration:
    """Likely points of failure regions that the known mixture components do not cover.

    Exploratory samples have 1.5 to 5 times the true standard deviation and only the sign of g counts, so a
    steep limit state cannot hide behind a shallow one, as it can from subset simulation. Many regions suggest
    yet more, so further samples are then drawn until they find no other. If nothing at all has failed, design
    points are sought from the last level of the subset simulation.
    """
    searcher = _DesignPointSearch(g, max_calls)
    count = min(1000 if known else 20_000, (max_calls - g.calls) // 4)
    samples = _failing_samples(g, rng, count, 1.5, 5)
    found, centres = samples[:0], known.centres if known else samples[:0]
    if centres.size > WELL_FITTED and len(centres) <= _affordable_starts(g, max_calls):
        found = centres = searcher.run(centres, 5)[0]
    ends, uncovered = _search_from(searcher, samples, centres)
    found, before = np.concatenate([found, ends]), MANY_REGIONS - 1
    hidden = False
    if len(uncovered):
        if (chain_centres := _chain_centres(g, rng, uncovered, max_calls)) is None:
            return Exploration(found, False)
        if g.dimension > MANY_VARIABLES:
            # The centre of a compact region fails, and that of a broad shell does not.
            matters = pup_from_beta(search.norms(chain_centres)) > 1e-5 * subset.pup
            hidden = bool(failed(g(chain_centres[matters])).any())
        found = np.concatenate([found, chain_centres])
    while len(found) > before and (regions := _count_regions(found, subset.pup)) > before:
        if _affordable_starts(g, max_calls - 4 * FURTHER_SAMPLES) < 1:
            return Exploration(found, False)
        # Samples that lie too far out fail in a known region as well, which hides the new one.
        widest = max(search.norms(found).min() / 2, 1.0)
        samples = _failing_samples(g, rng, FURTHER_SAMPLES, max(0.6 * widest, 1.0), widest)
        found, before = np.concatenate([found, _search_from(searcher, samples, found)[0]]), regions
    found = found[pup_from_beta(search.norms(found)) > 1e-5 * subset.pup]
    if known is None and not len(found):
        found = _beyond_last_level(searcher, subset)
    return Exploration(found, True, hidden)


def _beyond_last_level(searcher: _DesignPointSearch, subset: SubsetRun) -> Array:
    """Where the gradient leads from a subset simulation that met no failure, if g fails just beyond there."""
    g, max_calls = searcher.g, searcher.max_calls
    lowest_first = subset.points[subset.margins.argsort()]
    starts = search.spread_out(lowest_first, min(MOST_STARTS, _affordable_starts(g, max_calls) // 2))
    if not len(starts):
        return starts
    ends = searcher.run(starts, 30)[0]
    return ends[failed(g(1.05 * ends)) & (search.norms(ends) < LARGEST_BETA)]


def _failing_samples(g: Evaluator, rng: np.random.Generator, count: int, least: float, most: float) -> Array:
    """Those that fail among points drawn with least to most times the true standard deviation, nearest first."""
    inflation = np.linspace(least, most, count, endpoint=False)
    samples = (rng.standard_normal((g.dimension, count)) * inflation).T
    samples = samples.compress(failed(g(samples)), axis=0)
    return samples.take(search.norms(samples).argsort(), axis=0)


def _affordable_starts(g: Evaluator, max_calls: int) -> int:
    return (max_calls - g.calls) // (40 * (g.dimension + 5))


def _uncovered(samples: Array, centres: Array) -> Array:
    """The samples that are more than one standard deviation short of the tangent plane at every centre."""
    lengths = search.norms(centres)
    return samples.compress((centres @ samples.T <= (lengths * (lengths - 1))[:, None]).all(axis=0), axis=0)


def _search_from(searcher: _DesignPointSearch, samples: Array, centres: Array) -> tuple[Array, Array]:
    """Where the design point search ends from uncovered samples, and the samples that are still uncovered."""
    g, max_calls, found = searcher.g, searcher.max_calls, samples[:0]
    untried = uncovered = _uncovered(samples, centres)
    for _ in range(SEARCH_ROUNDS):
        if not len(untried) or (most := min(MOST_STARTS, _affordable_starts(g, max_calls))) < 1:
            break
        starts = search.spread_out(untried, most)
        ends, converged = searcher.run(starts, 5)
        found, uncovered = np.concatenate([found, ends]), _uncovered(uncovered, ends[converged])
        if not len(uncovered):
            break
        untried = _uncovered(untried[(untried[:, None] != starts).any(axis=2).all(axis=1)], ends)
    return found, uncovered


def _chain_centres(g: Evaluator, rng: np.random.Generator, seeds: Array, max_calls: int) -> Array | None:
    """The centres of the groups into which Markov chains from the seeds settle; None if calls are too few.

    The gradient loses a region when it steps to the safe side, where another limit state has the least
    margin. These chains never leave failure, and drift to its likeliest part. More variables take longer to
    settle, and more chains to place a centre.
    """
    rounds = math.ceil(6 + 2 * math.sqrt(g.dimension))
    wanted = min(max(len(seeds), FEWEST_CHAINS + 2 * g.dimension), MOST_CHAINS)
    count = min(wanted, (max_calls - g.calls) // (3 * rounds * CHAIN))
    if count < FEWEST_CHAINS:
        return None
    points, step_size = seeds.take(np.arange(count), axis=0, mode="wrap"), 0.6
    for _ in range(rounds):
        states, _, step_size = markov_chains(g, points, np.zeros(count), 0.0, step_size, rng)
        points = states[-1].T
    return Mixture.fit(points, np.ones(count)).centres


def _count_regions(points: Array, pup: float) -> int:
    """How many of the design points lie in different directions and have a part in the PUP."""
    beyond = pup_from_beta(search.norms(points))
    return len(search.spread_out(points[beyond > 1e-3 * max(pup, beyond.max())], len(points)))
