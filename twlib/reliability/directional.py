"""Directional sampling: random directions, with the probability along each one worked out exactly."""

import dataclasses
import math

import numpy as np

from twlib.arrays import Seed
from twlib.errors import check_count, keyword_hints, random_generator
from twlib.progress import progress
from twlib.reliability.probability import MAX_SAMPLES, Estimate, estimate_from_count, estimate_from_mean
from twlib.reliability.problem import Evaluator, Problem
from twlib.reliability.rays import ROOT_ERROR, TAIL, Rays

_BLOCK = 2048
_FEWEST = 20
"""With fewer effective directions than this, their scatter says little about the error."""


@keyword_hints
def directional_sampling(problem: Problem, n: int = 1000, seed: Seed = None, step: float = 0.5) -> Estimate:
    """The mean probability of failure along n random rays from the standard normal origin.

    It needs no design point or gradient. A ray may cross the surface many times, and the origin may fail.
    Each ray is scanned every `step` standard deviations, and costs about 25 calls of g. The method suits
    up to about ten variables; with more, few rays point at the failure region, and the result says so.
    """
    n = check_count("n", n, at_least=2 * _FEWEST, at_most=MAX_SAMPLES)
    g, rng, method = Evaluator(problem), random_generator(seed), "directional sampling"
    rays, sums = Rays(g, step), np.zeros(5)
    for start in progress(range(0, n, _BLOCK), "Sampling"):
        u = rng.standard_normal((min(_BLOCK, n - start), g.dimension))
        fails, undefined = rays(u / np.linalg.norm(u, axis=1, keepdims=True))
        sums += np.sum([fails, fails**2, 1 - fails, (1 - fails) ** 2, undefined], axis=1)
    pup, pup_square, safe, safe_square, undefined = sums / n
    if not pup or not safe:
        count = estimate_from_count(n * bool(pup), n, g.calls, method, round(n * undefined), g.cause)
        return count.announced()
    rarer, square = (pup, pup_square) if pup < safe else (safe, safe_square)
    error = math.sqrt(max(square - rarer**2, 0) / (n - 1)) + ROOT_ERROR * pup + TAIL
    result = estimate_from_mean(pup, error, g.calls, method, float(undefined), g.cause)
    if (effective := n * rarer**2 / square) < _FEWEST:
        note = (
            f"The answer rests on about {effective:.0f} of the {n:,} directions, so neither it nor its error "
            "can be trusted. Raise n, or use rel.estimate."
        )
        result = dataclasses.replace(result, converged=False, notes=(*result.notes, note))
    return result.announced()
