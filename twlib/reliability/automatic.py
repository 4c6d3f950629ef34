"""`estimate`: the probability of any problem to a stated accuracy, with no method to choose."""

import dataclasses
import math

import numpy as np

from twlib.arrays import Array, Seed
from twlib.errors import check_count, check_number, keyword_hints, random_generator
from twlib.reliability import search
from twlib.reliability.adaptive import BATCH, LARGEST_SHARE, sample_adaptively
from twlib.reliability.levels import CHAIN, Descent, descend_levels, nothing_found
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
from twlib.reliability.scouting import scout


@keyword_hints
def estimate(problem: Problem, rtol: float = 0.05, seed: Seed = None, max_calls: int = 2_000_000) -> Estimate:
    """The PUP with a standard error of at most rtol × PUP, or a plain statement that this was not reached.

    1. Plain samples are drawn. If failure is common, more of them finish the job.
    2. Otherwise subset simulation follows falling g to the failure regions, and widely scattered scouts
       look for regions that g does not lead to.
    3. Normal clouds are fitted over all that was found, and refitted while their samples show a poor fit.
    4. Importance sampling from the clouds gives the answer. The exploration does not enter it, so a poor
       exploration costs calls rather than accuracy, as long as it finds every region that matters.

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
        return _checked(_plain(g, rng, margins, rtol, max_calls), rtol, max_calls).announced()

    descent = descend_levels(g, u, margins, rng, 0.6 * max_calls)
    found = descent.points.compress(failed(descent.margins), axis=0)
    mixture = (
        Mixture.fit(found, np.ones(len(found)), 0.25 if descent.levels > 1 else 1) if len(found) else None
    )
    scouted, ran_dry, has_hidden_regions = scout(g, rng, mixture, descent, max_calls)
    if mixture is not None:
        mixture = _with_scouted(mixture, scouted, descent.pup)
    elif len(scouted):
        mixture = Mixture.about(scouted)
    else:
        return nothing_found(descent, g.calls, "subset simulation and wide scouting").announced()
    result = _weighted(g, rng, mixture, scouted, descent, rtol, max_calls)
    if not ran_dry:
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


def _plain(g: Evaluator, rng: np.random.Generator, first: Array, rtol: float, max_calls: int) -> Estimate:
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


def _with_scouted(mixture: Mixture, scouted: Array, pup: float) -> Mixture:
    """The fitted clouds and those at scouted points, which get from a tenth to half of the samples."""
    if not len(scouted):
        return mixture
    beyond = pup_from_beta(search.norms(scouted)).sum()
    return mixture.joined(Mixture.about(scouted), min(max(beyond / (beyond + pup), 0.1), 0.5))


def _weighted(
    g: Evaluator,
    rng: np.random.Generator,
    mixture: Mixture,
    scouted: Array,
    descent: Descent,
    rtol: float,
    max_calls: int,
) -> Estimate:
    """Importance sampling over all that the exploration found, with any doubts about its answer."""
    tally, mixture = sample_adaptively(
        lambda sampler, u: sampler.outcomes(u, g(u)),
        mixture,
        rng,
        rtol,
        batch=len(descent.points),
        most=max_calls - g.calls,
        completed=lambda fitted, pup: _with_scouted(fitted, scouted, pup),
    )
    explored = f"subset simulation ({descent.levels} level{'s' * (descent.levels > 1)}) and wide scouting"
    if not tally.mean[0]:
        if not descent.pup:
            return nothing_found(descent, g.calls, explored)
        return estimate_from_mean(descent.pup, descent.pup * descent.relative_error, g.calls, explored)
    clouds = len(mixture.shares)
    method = f"{explored}, then {tally.count:,} importance samples from {clouds} cloud{'s' * (clouds > 1)}"
    result = estimate_from_mean(
        tally.mean[0], tally.std_error[0], g.calls, method, float(tally.mean[1]), g.cause
    )
    if tally.largest[0] > LARGEST_SHARE * tally.total[0]:
        result = result.doubted("A few samples carry most of the estimate, so its error may be understated.")
    spread = math.hypot(descent.relative_error, result.relative_error)
    if spread < 0.5 and descent.pup > result.pup * math.exp(5 * spread):
        result = result.doubted(f"Subset simulation gave {descent.pup:.1e}: a failure region may be missing.")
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
