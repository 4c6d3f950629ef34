"""Subset simulation (Au and Beck): reach a rare failure through a chain of less rare ones."""

import math

import numpy as np

from twlib.arrays import Seed
from twlib.errors import check_count, keyword_hints, random_generator
from twlib.reliability.exploration import explore
from twlib.reliability.levels import CHAIN, SubsetRun, nothing_found, run_levels
from twlib.reliability.mixture import Mixture, Tally
from twlib.reliability.probability import Estimate, estimate_from_count, estimate_from_mean, failed
from twlib.reliability.problem import Evaluator, Problem
from twlib.results import scientific


def _missed_region(g: Evaluator, subset: SubsetRun, rng: np.random.Generator) -> str:
    """A remark if a failure region that the levels did not lead to adds to the PUP; otherwise empty."""
    found, max_calls = subset.points[failed(subset.margins)][-1000:], 2 * g.calls
    known = Mixture.fit(found, np.ones(len(found)), 0.25)
    explored = explore(g, rng, known, subset, max_calls).points
    if not len(explored):
        return ""
    proposal, tally = known.joined(Mixture.about(explored), 0.5).defensive(), Tally()
    u = proposal.draw(min(len(subset.points), 1000), rng)
    tally.add(proposal.outcomes(u, g(u)))
    pup, error = tally.mean[0], math.hypot(tally.std_error[0], subset.pup * subset.relative_error)
    if pup < max(1.2 * subset.pup, subset.pup + 3 * error):
        return ""
    return (
        "There is a failure region that falling values of g do not lead to, and with it the PUP is about "
        f"{scientific(pup)}. Use rel.estimate."
    )


@keyword_hints
def subset_simulation(problem: Problem, n: int = 10_000, seed: Seed = None) -> Estimate:
    """The PUP by subset simulation, with n points (rounded down to a multiple of 8) on each level.

    The levels follow falling values of g, so a steep limit state can hide behind a shallow one. A few
    thousand more calls of g look for such a region afterwards, and a warning says if one was missed.
    """
    n = check_count("n", n, at_least=200, at_most=10**7) // CHAIN * CHAIN
    g, rng = Evaluator(problem), random_generator(seed)
    u = rng.standard_normal((n, g.dimension))
    subset = run_levels(g, u, g(u), rng, math.inf)
    method = f"subset simulation, {subset.levels} level{'s' * (subset.levels > 1)}"
    failures, undefined = int(failed(subset.margins).sum()), int(np.isnan(subset.margins).sum())
    if not failures:
        return nothing_found(subset, g.calls, method).announced()
    if subset.levels == 1:
        return estimate_from_count(failures, n, g.calls, method, undefined, g.cause).announced()
    missed, error = _missed_region(g, subset, rng), subset.pup * subset.relative_error
    result = estimate_from_mean(
        subset.pup, error, g.calls, method, subset.pup * undefined / failures, g.cause
    )
    return (result.doubted(missed) if missed else result).announced()
