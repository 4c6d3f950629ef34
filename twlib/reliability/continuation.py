"""A series system at many levels of a load, with design points that are carried from level to level.

Most of the work in one system's PUP is the search for its design points, and those move little between
neighbouring levels. So only some levels are searched. Every level looks along the rays through the design points
of all the searched levels, so that one search can make up for another, and samples about the nearest failures.
"""

import dataclasses
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from twlib.arrays import Array, Mask
from twlib.reliability import search, system
from twlib.reliability.probability import Estimate, failed, pup_from_beta

WIDEST_GAP = 8
"""At least one level in this many is searched."""
_ALIKE = 0.9
"""A design point has turned too far to be followed if the cosine between its directions is less than this."""
_SAME = 0.99
"""Two rays are one if their cosine is above this."""
_SAMPLED = system.REMOTE_BETA + 1
"""Design points that are further out than this get no samples."""
_BATCH = 2048
_RADII = np.linspace(0, _SAMPLED, 31)

Centres = dict[str, Array]
"""The design points of each limit state that has any, in rows."""


class Level(NamedTuple):
    """The margins of the system at one level, and the limit states that apply there."""

    margins: system.Margins
    names: Sequence[str]


def _can_be_followed(first: Centres, second: Centres) -> bool:
    """Whether the rays of two levels will serve for those between them."""
    for name in first.keys() | second.keys():
        nearest = [x[name][search.norms(x[name]).argmin()] for x in (first, second) if name in x]
        betas = search.norms(np.array(nearest))
        if betas.min() > system.REMOTE_BETA or (len(betas) == 2 and not betas.any()):
            continue
        if not betas.all() or nearest[0] @ nearest[-1] < _ALIKE * betas[0] * betas[-1]:
            return False
    return True


def _searched(levels: Sequence[Level], dimension: int) -> dict[int, tuple[Centres, int]]:
    """The design points, and the calls that they took, at both ends and at as many other levels as need them."""
    found = {i: system.design_points(*levels[i], dimension) for i in {0, len(levels) - 1}}
    gaps = [(0, len(levels) - 1)]
    while gaps:
        low, high = gaps.pop()
        if high - low > WIDEST_GAP or (
            high - low > 1 and not _can_be_followed(found[low][0], found[high][0])
        ):
            middle = (low + high) // 2
            found[middle] = system.design_points(*levels[middle], dimension)
            gaps += [(low, middle), (middle, high)]
    return found


def _rays(guides: Iterable[Centres], dimension: int) -> Array:
    """Unit vectors towards some design points. Of several that nearly coincide, the first is kept."""
    rays = np.full((1, dimension), dimension**-0.5)
    for point in (point for centres in guides for each in centres.values() for point in each):
        if (rays @ point).max() < _SAME * (length := search.norms(point)):
            rays = np.vstack([rays, point / length])
    return rays


def _along_rays(level: Level, rays: Array) -> tuple[Centres, int]:
    """Each limit state's nearest failures on some rays from the origin, and the calls that they took."""
    dimension = rays.shape[1]
    u = np.multiply.outer(_RADII, rays).reshape(-1, dimension)
    fails = failed(level.margins(u, level.names)).reshape(len(level.names), len(_RADII), len(rays))
    centres = {}
    for name, on_rays in zip(level.names, fails, strict=True):
        if (meets := on_rays.any(axis=0)).any():
            radii = np.maximum(_RADII[on_rays.argmax(axis=0)] - _RADII[1] / 2, 0)[meets]
            order = radii.argsort()[: np.count_nonzero(radii < radii.min() + 1.5) if radii.min() else 1]
            centres[name] = (radii[:, None] * rays[meets])[order]
    return centres, len(u)


def _sampled(
    level: Level, centres: Centres, dimension: int, rtol: float, rng: np.random.Generator, calls: int
) -> tuple[Estimate, dict[str, Estimate]]:
    """The system and its parts, from one set of samples. Half of those are shared equally among the parts."""
    mixture = system.mixture_at(centres.values(), dimension)
    for count, own in enumerate(centres.values(), start=len(centres) + 1):
        mixture = mixture.joined(system.mixture_at([own], dimension), 1 / count)

    def events(u: Array) -> Mask:
        fails = failed(level.margins(u, level.names))
        rows = np.vstack([fails.any(axis=0), fails])
        return np.vstack([rows, ~rows])

    batch, most = (_BATCH, system.MOST_SAMPLES) if centres else (_BATCH // 2, _BATCH // 2)
    tally, max_weight = system.tally_of(events, mixture, rng, rtol, batch, most)
    calls += tally.count
    if at_origin := mixture.defensive().shares[:-1][search.norms(mixture.centres) == 0].sum():
        max_weight = min(max_weight, 1 / at_origin)  # That share of the samples is plain Monte Carlo.
    seen = tally.estimates(tally.largest[0] or max_weight, calls, system.METHOD)
    survived = tally.estimates(max_weight, calls, system.METHOD)[len(seen) // 2 :]

    def settled(fail: Estimate, safe: Estimate, was_met: bool) -> Estimate:
        if not was_met and fail.pup < pup_from_beta(system.REMOTE_BETA):
            return dataclasses.replace(system.out_of_reach(dimension, calls), notes=())
        return system.complement(safe) if fail.pup > 0.5 else fail

    whole, *parts = map(settled, seen, survived, [bool(centres), *(name in centres for name in level.names)])
    return system.within(whole, rtol), dict(zip(level.names, parts, strict=True))


def systems(
    levels: Sequence[Level], dimension: int, rtol: float, rng: np.random.Generator
) -> Iterator[tuple[Estimate, dict[str, Estimate]]]:
    """The system's PUP to a relative error of rtol, and each limit state's, at each of some levels in order."""
    searched = _searched(levels, dimension)
    for i, (level, stream) in enumerate(zip(levels, rng.spawn(len(levels)), strict=True)):
        nearest_first = sorted(searched, key=lambda j: abs(j - i))
        centres, calls = _along_rays(level, _rays((searched[j][0] for j in nearest_first), dimension))
        yield _sampled(level, centres, dimension, rtol, stream, calls + searched.get(i, ({}, 0))[1])
