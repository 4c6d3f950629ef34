"""Plain simulation: Monte Carlo and Latin hypercube sampling (TR-21-1 5.3.3)."""

import dataclasses
import itertools
import math
from collections.abc import Iterator

import numpy as np
import scipy
from scipy import special

from twlib import threads
from twlib.arrays import Array, Seed
from twlib.errors import check_count, keyword_hints, random_generator
from twlib.progress import progress
from twlib.reliability.probability import MAX_SAMPLES, Estimate, estimate_from_count, failed
from twlib.reliability.problem import Evaluator, Problem

BLOCK = 2**14
"""Points evaluated at a time: few enough that a limit state's arrays stay in the processor's cache."""
LONG_RUN = 500_000
"""Monte Carlo takes more samples than this from two generators, so that two cores can draw them."""


def normal_blocks(
    n: int,
    dimension: int,
    rng: np.random.Generator,
    label: str | None = "Sampling",
    block: int = BLOCK,
    ahead: bool = False,
) -> Iterator[Array]:
    """n standard normal points, in blocks of rows, so that memory does not grow with n.

    With `ahead`, another core draws each block while the one before is in use. Nothing else may then use `rng`.
    Without a label there is no progress bar.
    """
    # Once it has freed one large array, glibc keeps the memory of smaller ones for reuse. Otherwise it hands
    # back each block's memory and asks for it again, which doubles the time of a cheap g.
    np.empty(2**21)
    starts = range(0, n, block)

    def draw(start: int) -> Array:
        return rng.standard_normal((dimension, min(block, n - start))).T

    return threads.one_at_a_time(
        draw, progress(starts, label) if label and n > block else starts, ahead and n > 2 * block
    )


def _blocks_of_run(n: int, dimension: int, seed: Seed) -> Iterator[Array]:
    """Monte Carlo's points. Which they are depends on n and the seed, and never on the number of cores."""
    rng = random_generator(seed)
    ahead = not isinstance(seed, np.random.Generator)  # g could share a generator that was given.
    if n <= LONG_RUN:
        return normal_blocks(n, dimension, rng, ahead=ahead)
    second = np.random.default_rng(rng.integers(2**63))
    pairs = itertools.zip_longest(
        normal_blocks(n - n // 2, dimension, rng, ahead=ahead),
        normal_blocks(n // 2, dimension, second, label=None, ahead=True),
    )
    return (block for pair in pairs for block in pair if block is not None)


def widened(u: Array, widening: float) -> tuple[Array, Array]:
    """Standard normal points spread out by a factor, and the weights that make up for it."""
    return widening * u, widening ** u.shape[1] * np.exp((1 - widening**2) / 2 * (u * u).sum(axis=1))


def count_failures(margins: Array) -> Array:
    """How many points failed, and how many of those were undefined."""
    return np.array([np.count_nonzero(failed(margins)), np.count_nonzero(np.isnan(margins))])


@keyword_hints
def monte_carlo(problem: Problem, n: int = 10**5, seed: Seed = None) -> Estimate:
    """The share of n random points that fail (TR-21-1 Eq. 5.7)."""
    n = check_count("n", n, at_most=MAX_SAMPLES)
    g = Evaluator(problem)
    counts = np.zeros(2, dtype=int)
    # g stays on the caller's thread, since it may not be safe on two.
    for u in _blocks_of_run(n, g.dimension, seed):
        counts = counts + count_failures(g(u))
    return estimate_from_count(int(counts[0]), n, g.calls, "Monte Carlo", int(counts[1]), g.cause).announced()


@keyword_hints
def latin_hypercube(problem: Problem, n: int = 10**5, seed: Seed = None) -> Estimate:
    """The share of n points that fail, when each variable's range is covered evenly.

    One hypercube cannot tell its own error, so the points form at least 20 independent ones and the error
    comes from their scatter. With under 100 failures that scatter is itself unreliable, and Monte Carlo's
    error, which is an upper bound, is given instead.
    """
    n = check_count("n", n, at_least=20, at_most=MAX_SAMPLES)
    g, rng = Evaluator(problem), random_generator(seed)
    cubes = max(20, math.ceil(n / BLOCK))
    sizes = n // cubes + (np.arange(cubes) < n % cubes)
    # SciPy would spawn from the generator, and so change a SeedSequence that the caller may use again.
    engine = scipy.stats.qmc.LatinHypercube(g.dimension, rng=rng.integers(2**63))
    counts = np.array(
        [count_failures(g(special.ndtri(engine.random(size)))) for size in progress(sizes, "Sampling")]
    )
    failures, undefined = map(int, counts.sum(axis=0))
    result = estimate_from_count(failures, n, g.calls, "Latin hypercube", undefined, g.cause)
    if 100 <= failures <= n - 100:
        # Stratified counts can agree exactly, yet each cube can still be one point out.
        error = max(np.std(counts[:, 0] / sizes, ddof=1) / math.sqrt(cubes), 0.5 * math.sqrt(cubes) / n)
        half = special.stdtrit(cubes - 1, 0.975) * error
        interval = (max(result.pup - half, 0.0), min(result.pup + half, 1.0))
        result = dataclasses.replace(result, std_error=float(error), interval=interval)
    return result.announced()


def shifted(u: Array, centres: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """Standard normal points, each moved to one of some centres at random, and the weights that undo the move.

    Unlike a wider scatter, this reaches the tails as cheaply among many variables as among few.
    """
    moved = u + centres[rng.integers(len(centres), size=len(u))]
    return moved, 1 / np.exp(moved @ centres.T - (centres**2).sum(axis=1) / 2).mean(axis=1)
