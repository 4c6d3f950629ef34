"""The levels of subset simulation: Markov chains under an ever lower threshold on g."""

import dataclasses
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from twlib.arrays import Array
from twlib.reliability.probability import Z95, Estimate, estimate_from_count, failed
from twlib.reliability.problem import Evaluator
from twlib.results import scientific

CHAIN = 8
"""Each level keeps one point in this many, and grows a Markov chain of this length from each."""
MOST_LEVELS = 16
"""Enough to reach a probability of about 1e-14."""


@dataclass(frozen=True)
class SubsetRun:
    """Where a run of subset simulation ended: its last points, and the probability of their level."""

    points: Array
    margins: Array
    level_probability: float
    levels: int
    relative_error: float

    @cached_property
    def pup(self) -> float:
        """The run's estimate."""
        return self.level_probability * float(np.count_nonzero(failed(self.margins)) / len(self.margins))


def markov_chains(
    g: Evaluator, seeds: Array, margins: Array, threshold: float, step_size: float, rng: np.random.Generator
) -> tuple[list[Array], list[Array], float]:
    """A Markov chain from each seed that keeps g at or below the threshold: its points, their g, the next step size.

    Preconditioned Crank-Nicolson steps work in any number of variables. The step size adapts until two in
    five are accepted. Each step's points lie in columns, since NumPy is slow along a short last axis.
    """
    states, values = [seeds.T.copy()], [margins]
    for noise in rng.standard_normal((CHAIN - 1, *seeds.shape)).mT.copy():
        candidate = math.sqrt(1 - step_size**2) * states[-1] + step_size * noise
        at_candidate = g(candidate.T)
        rejected = at_candidate > threshold
        states.append(np.where(rejected, states[-1], candidate))
        values.append(np.where(rejected, values[-1], at_candidate))
        step_size = min(1.0, step_size * math.exp(0.6 - int(np.count_nonzero(rejected)) / len(rejected)))
    return states, values, step_size


def run_levels(
    g: Evaluator, u: Array, margins: Array, rng: np.random.Generator, max_calls: float
) -> SubsetRun:
    """From plain samples, lower a threshold on g level by level until an eighth of the points fail.

    The error comes from how unevenly the first level's points are represented among the last level's
    failures, so it includes the correlation within chains and between levels.
    """
    n = len(u)
    ancestors, probability, step_size, levels = np.arange(n), 1.0, 0.6, 1
    while levels < MOST_LEVELS and g.calls + n <= max_calls:
        ranked = np.fmax(margins, -np.inf)  # An undefined g ranks lowest.
        threshold = np.partition(ranked, n // CHAIN - 1)[n // CHAIN - 1]
        if threshold <= 0:
            break
        if threshold == ranked.max():  # A plateau: only points strictly below it show the way on.
            threshold = ranked[ranked < threshold].max(initial=0.0)
        kept = np.flatnonzero(ranked <= threshold)
        if not len(kept) or threshold <= 0:
            break
        probability *= len(kept) / n
        seeds = rng.permutation(kept).take(np.arange(n // CHAIN), mode="wrap")
        states, values, step_size = markov_chains(
            g, u.take(seeds, axis=0), margins[seeds], threshold, step_size, rng
        )
        u, margins = np.concatenate(states, axis=1).T, np.concatenate(values)
        ancestors = np.concatenate([ancestors[seeds]] * CHAIN)
        levels += 1
    descendants = np.bincount(ancestors[failed(margins)])
    error = (
        math.sqrt(max(((descendants / descendants.sum()) ** 2).sum() - 1 / n, 0)) if len(descendants) else 1.0
    )
    return SubsetRun(u, margins, probability, levels, error)


def nothing_found(subset: SubsetRun, calls: int, method: str) -> Estimate:
    """The result of a run that met no failure: an upper bound, from the rarest level that it reached."""
    plain = estimate_from_count(0, len(subset.points) // (CHAIN if subset.levels > 1 else 1), calls, method)
    bound = plain.interval[1] * subset.level_probability
    note = (
        f"No failure found in {calls:,} calls of g: PUP < {scientific(bound)}, "
        "unless there is a failure region that falling values of g do not lead to."
    )
    return dataclasses.replace(plain, std_error=bound / Z95, interval=(0.0, bound), notes=(note,))
