"""Importance sampling about design points (TR-21-1 Eq. 5.8 to 5.11)."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from twlib.arrays import Seed
from twlib.errors import InputError, check_choice, check_count, check_range, keyword_hints, random_generator
from twlib.progress import progress
from twlib.reliability.first_order import form
from twlib.reliability.levels import nothing_found, run_levels
from twlib.reliability.mixture import Mixture, Tally
from twlib.reliability.probability import (
    MAX_SAMPLES,
    Estimate,
    estimate_from_mean,
    failed,
)
from twlib.reliability.problem import Evaluator, Problem
from twlib.reliability.sampling import BLOCK

Point = Mapping[str, float]
_TELLING_SHARE = 0.05
"""A sample that carries more than this share of the estimate lies far from every centre."""


@keyword_hints
def importance_sampling(
    problem: Problem, n: int = 10_000, seed: Seed = None, centres: Point | Sequence[Point] | None = None
) -> Estimate:
    """The PUP from n weighted samples, drawn about every design point that FORM finds.

    `centres` gives the places to sample about instead, in the variables' own values. A tenth of the samples
    are drawn broadly about the origin, so a region with no centre shows as a large error more often than
    as a confident wrong answer, and a warning says when a few samples carry the estimate. `estimate` searches
    for the regions more thoroughly. A discrete variable has no design point, so subset simulation then finds
    the centres.
    """
    n = check_count("n", n, at_least=100, at_most=MAX_SAMPLES)
    g, rng = Evaluator(problem), random_generator(seed)
    if centres is None and problem.discrete:
        u = rng.standard_normal((1000, g.dimension))
        subset = run_levels(g, u, g(u), rng, math.inf)
        if not len(found := subset.points[failed(subset.margins)]):
            return nothing_found(subset, g.calls, "subset simulation").announced()
        points = Mixture.fit(found, np.ones(len(found)), 0.25).centres
    elif centres is None:
        first = form(problem, starts=13, warn=False)
        points, g.calls = np.array([first.u * (first.beta > 0), *first.rivals]), first.calls
    else:
        given = [centres] if isinstance(centres, Mapping) else list(centres)
        for centre in given:
            for name in centre:
                check_choice("variable", name, problem.names)
        if not given or any(len(centre) < problem.dimension for centre in given):
            raise InputError(f"Each of centres must give all of {', '.join(problem.names)}; got {centres!r}.")
        points = np.array([problem.to_standard(centre) for centre in given])
        check_range("A centre, in standard deviations from the median,", points)
    proposal, tally = Mixture.about(points).defensive(), Tally()
    for start in progress(range(0, n - 1, BLOCK), "Sampling"):
        u = proposal.draw(min(BLOCK, n - start) // 2, rng)
        tally.add(proposal.outcomes(u, g(u)))
    method = f"importance sampling about {len(points)} point{'s' * (len(points) > 1)}"
    if not tally.mean[0]:
        return tally.estimates(proposal.max_weight, g.calls, method)[0].announced()
    result = estimate_from_mean(
        tally.mean[0], tally.std_error[0], g.calls, method, float(tally.mean[1]), g.cause
    )
    if (share := tally.largest[0] / tally.total[0]) > max(_TELLING_SHARE, 20 / n):
        result = result.doubted(
            f"One sample carries {share:.0%} of the estimate, so a failure region may have no centre and the "
            "error may be understated. Use rel.estimate."
        )
    return result.announced()
