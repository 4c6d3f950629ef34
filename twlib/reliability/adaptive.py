"""Adaptive importance sampling: batches from a proposal density that is refitted while that promises to pay."""

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from twlib.arrays import Array
from twlib.progress import progress
from twlib.reliability.mixture import Mixture, Tally
from twlib.reliability.sampling import BLOCK

BATCH = 3000
"""The fewest weighted samples that a mixture is judged by, before it is refitted and after."""
REFITS = 6
LARGEST_SHARE = 0.02
"""An error is not trusted while one sample carries more than this share of the estimate."""


def _batches() -> Iterator[int]:
    """0, 1, 2, ... Most runs end with their first batch, and are spared the setting up of a progress bar."""
    yield 0
    yield from progress(itertools.count(1), "Sampling")


def sample_adaptively(
    outcomes: Callable[[Mixture, Array], Array],
    mixture: Mixture,
    rng: np.random.Generator,
    rtol: float,
    batch: int,
    most: int,
    patience: float = math.inf,
    completed: Callable[[Mixture, float], Mixture] = lambda fitted, pup: fitted,
) -> tuple[Tally, Mixture]:
    """Sample until the first event's probability is known to rtol. Returns the tally and the last mixture.

    ``outcomes(proposal, u)`` gives a row of weight × indicator for each event. The first batch has `batch`
    samples, and all of them together no more than `most`. Sampling stops early if the first event has not
    happened in `patience` samples. ``completed(fitted, pup)`` may add components to each refitted mixture.
    """
    tally, refits, proposal, size = Tally(), 0, mixture.defensive(), batch
    seen: list[tuple[Array, Array]] = []
    for _ in _batches():
        if (pairs := min(size, BLOCK, most) // 2) < 1:
            break
        u = proposal.draw(pairs, rng)
        rows, most = outcomes(proposal, u), most - len(u)
        tally.add(rows)
        if not (pup := tally.mean[0]):
            if tally.count >= patience:
                break
            size *= 2
            continue
        # Samples still needed, as a multiple of those drawn, for the error and for trust in the error.
        factor = max(
            (tally.std_error[0] / pup / rtol) ** 2, tally.largest[0] / tally.total[0] / LARGEST_SHARE
        )
        if factor <= 1:
            break
        size = max(batch, min(math.ceil(1.1 * factor * tally.count) - tally.count, tally.count))
        if refits < REFITS:
            seen = [*seen[-7:], (u[rows[0] > 0], rows[0][rows[0] > 0])]
            is_poor = tally.std_error[0] / pup * math.sqrt(tally.count) > 4
            if is_poor and factor > 2 and tally.count >= BATCH * 2**refits and most > 4 * tally.count:
                points, w = (np.concatenate(part) for part in zip(*seen, strict=True))
                # Capped weights keep one lucky point from drawing every component to itself.
                fitted = Mixture.fit(points, np.minimum(w, w.sum() / 30))
                mixture = completed(fitted, pup).joined(mixture, 0.2)
                tally, refits, proposal, seen, size = Tally(), refits + 1, mixture.defensive(), [], BATCH
    return tally, mixture
