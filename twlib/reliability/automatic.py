"""`estimate`: the probability of any problem to a stated accuracy, with no method to choose."""

import dataclasses
import math

import numpy as np

from twlib.arrays import Array, Seed
from twlib.errors import check_count, check_number, keyword_hints, random_generator
from twlib.reliability import search
from twlib.reliability.adaptive import BATCH, LARGEST_SHARE, sample_adaptively
from twlib.reliability.exploration import explore
from twlib.reliability.levels import CHAIN, SubsetRun, nothing_found, run_levels
from twlib.reliability.mixture import Mixture
from twlib.reliability.probability import (
    MAX_SAMPLES,
    Estimate,
    estimate_from_count,
    estimate_from_mean,
    failed,
    pup_from_beta,
)
from twlib.reliability.problem import Evaluator, Problem
from twlib.reliability.sampling import count_failures, normal_blocks


@keyword_hints
def estimate(problem: Problem, rtol: float = 0.05, seed: Seed = None, max_calls: int = 2_000_000) -> Estimate:
    """The PUP with a standard error of at most rtol × PUP, or a plain statement that this was not reached.

    1. Plain samples are drawn. If failure is common, more of them finish the job.
    2. Otherwise subset simulation follows falling g to the failure regions, and exploratory samples,
       drawn with an inflated standard deviation, look for regions that g does not lead to.
    3. A Gaussian mixture is fitted to all that was found, and refitted while its samples show a poor fit.
    4. Importance sampling with that mixture as its proposal density gives the answer. The exploration does
       not enter it, so a poor one costs calls rather than accuracy, as long as it finds every region that matters.

    `method` says what was done. If the calls run out or no failure is found, `converged` is False and a
    warning says so. No method can promise to find a tiny, isolated region that nothing points to. With
    more than 20 variables, a warning says when the regions that were found suggest that there are such others.
    """
    check_number("rtol", rtol, above=0, below=1)
    max_calls = check_count("max_calls", max_calls, at_least=100, at_most=MAX_SAMPLES)
    g, rng = Evaluator(problem), random_generator(seed)
    n = min(1000 if g.dimension <= 10 else 3000, max_calls // 3) // CHAIN * CHAIN
    u = rng.standard_normal((n, g.dimension))
    margins = g(u)
    common = np.count_nonzero(failed(margins)) / n
    if (common >= 0.1 and (1 - common) / (common * rtol**2) < 10 * BATCH) or common > 0.5:
        return _checked(_monte_carlo(g, rng, margins, rtol, max_calls), rtol, max_calls).announced()

    subset = run_levels(g, u, margins, rng, 0.6 * max_calls)
    found = subset.points.compress(failed(subset.margins), axis=0)
    mixture = (
        Mixture.fit(found, np.ones(len(found)), 0.25 if subset.levels > 1 else 1) if len(found) else None
    )
    explored, is_complete, has_hidden_regions = explore(g, rng, mixture, subset, max_calls)
    if mixture is not None:
        mixture = _with_explored(mixture, explored, subset.pup)
    elif len(explored):
        mixture = Mixture.about(explored)
    else:
        return nothing_found(subset, g.calls, "subset simulation and exploratory sampling").announced()
    result = _importance_sampling(g, rng, mixture, explored, subset, rtol, max_calls)
    if not is_complete:
        note = (
            f"There may be many failure regions, and max_calls = {max_calls:,} is too few to find them all."
        )
        result = result.doubted(note)
    elif has_hidden_regions:
        note = (
            f"Some failures lie in small regions that g does not lead to. Among {g.dimension} variables another "
            "such region can be missed, so the PUP may be too low by more than its error. Try other seeds, or "
            "estimate each limit state alone."
        )
        result = dataclasses.replace(result, notes=(*result.notes, note))
    return _checked(result, rtol, max_calls).announced()


def _monte_carlo(
    g: Evaluator, rng: np.random.Generator, first: Array, rtol: float, max_calls: int
) -> Estimate:
    """Monte Carlo, continued from the first samples until the error is small enough."""
    counts, n = count_failures(first), len(first)
    while (
        more := min(math.ceil(1.2 * (n - counts[0] + 3) / counts[0] / rtol**2) - n, max_calls - g.calls)
    ) > 0:
        for u in normal_blocks(more, g.dimension, rng):
            counts = counts + count_failures(g(u))
        n += more
    return estimate_from_count(
        int(counts[0]), n, g.calls, "Monte Carlo, as failure is common", int(counts[1]), g.cause
    )


def _with_explored(mixture: Mixture, explored: Array, pup: float) -> Mixture:
    """The fitted mixture with components at the explored points, which get from a tenth to half of the samples."""
    if not len(explored):
        return mixture
    beyond = pup_from_beta(search.norms(explored)).sum()
    return mixture.joined(Mixture.about(explored), min(max(beyond / (beyond + pup), 0.1), 0.5))


def _importance_sampling(
    g: Evaluator,
    rng: np.random.Generator,
    mixture: Mixture,
    explored: Array,
    subset: SubsetRun,
    rtol: float,
    max_calls: int,
) -> Estimate:
    """Importance sampling over all that the exploration found, with any doubts about its answer."""
    tally, mixture = sample_adaptively(
        lambda proposal, u: proposal.outcomes(u, g(u)),
        mixture,
        rng,
        rtol,
        batch=len(subset.points),
        most=max_calls - g.calls,
        completed=lambda fitted, pup: _with_explored(fitted, explored, pup),
    )
    exploration = (
        f"subset simulation ({subset.levels} level{'s' * (subset.levels > 1)}) and exploratory sampling"
    )
    if not tally.mean[0]:
        if not subset.pup:
            return nothing_found(subset, g.calls, exploration)
        return estimate_from_mean(subset.pup, subset.pup * subset.relative_error, g.calls, exploration)
    proposal = f"a mixture of {len(mixture.shares)} normals" if len(mixture.shares) > 1 else "one normal"
    method = f"{exploration}, then {tally.count:,} importance samples from {proposal}"
    result = estimate_from_mean(
        tally.mean[0], tally.std_error[0], g.calls, method, float(tally.mean[1]), g.cause
    )
    if tally.largest[0] > LARGEST_SHARE * tally.total[0]:
        result = result.doubted("A few samples carry most of the estimate, so its error may be understated.")
    spread = math.hypot(subset.relative_error, result.relative_error)
    if spread < 0.5 and subset.pup > result.pup * math.exp(5 * spread):
        result = result.doubted(f"Subset simulation gave {subset.pup:.1e}: a failure region may be missing.")
    return result


def _checked(result: Estimate, rtol: float, max_calls: int) -> Estimate:
    if result.pup and (
        result.relative_error > rtol or (not result.converged and result.calls >= max_calls - 1)
    ):
        return result.doubted(
            f"Ran out of calls (max_calls = {max_calls:,}) with a relative error of "
            f"{result.relative_error:.2g}; rtol = {rtol:g} was asked for.",
        )
    return result
