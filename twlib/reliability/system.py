"""The probability that any of several limit states fails, with each one's own part (TR-21-1 5.5, 5.6)."""

import dataclasses
import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from twlib.arrays import Array, Mask
from twlib.reliability import search
from twlib.reliability.adaptive import sample_adaptively
from twlib.reliability.bounds import hypersphere_radius
from twlib.reliability.mixture import Mixture, Tally
from twlib.reliability.probability import Z95, Estimate, failed, pup_from_beta
from twlib.results import scientific

Margins = Callable[[Array, Sequence[str]], Array]
"""From standard normal points in rows to R − L, with a row for each limit state named."""
Events = Callable[[Array], Mask | Array]
"""From standard normal points in rows to a row of indicators for each event. The first is the one that counts."""
Found = tuple[dict[str, Array], int]
"""The design points of each limit state that fails within reach, and the points spent in finding them."""

BATCH = 4096
MOST_SAMPLES = 4_000_000
REMOTE_BETA = 6.5
"""A limit state that fails nowhere within reach of the search is said to have a β above this."""
PART_RTOL = 0.15
"""A part that the system's samples leave less certain than this gets samples of its own."""
METHOD = "importance sampling about each design point"
_WELL_PROBED = 6
"""With no more variables than this, nearly every direction has a probe within 45° of it."""
_SPHERES = (2.0, 4.0, 5.5)
_PROBE_RADII = np.array([1, 2, 3, 4, 6]) / 6


@dataclass(frozen=True)
class SystemResult(Estimate):
    """The system's PUP, with each limit state's own in `parts` and each pair's joint one in `overlaps`."""

    parts: dict[str, Estimate] = field(default_factory=dict)
    overlaps: dict[tuple[str, str], Estimate] = field(default_factory=dict)

    @property
    def governing(self) -> str | None:
        """The limit state that is most likely to fail; None if none was seen to."""
        return max(self.parts, key=lambda name: self.parts[name].pup) if self.pup else None

    @property
    def bounds(self) -> tuple[float, float]:
        """The largest part and the sum of the parts: they hold the PUP however the limit states are related."""
        pups = [part.pup for part in self.parts.values()]
        return max(pups), min(sum(pups), 1.0)

    def rows(self) -> dict[str, Any]:
        rows = {name.replace("_", " "): str(part) for name, part in self.parts.items()}
        rows |= {"system": str(self), "governing": (self.governing or "none").replace("_", " ")}
        return rows | ({"notes": " ".join(self.notes)} if self.notes else {})


def _reach(dimension: int) -> float:
    """How far out failure is looked for: the probability beyond is less than that of `REMOTE_BETA`."""
    return max(9.0, float(hypersphere_radius(pup_from_beta(REMOTE_BETA), dimension)))


def _failures_on_sphere(g: search.Margin, starts: Array, radius: float) -> Array:
    """Points that fail, if any are met on the way to the least g on a sphere (the advanced mean value method)."""
    u = starts
    for _ in range(4):
        u = radius * u / np.maximum(search.norms(u), 1e-300)[:, None]
        value, gradient = search.value_and_gradient(g, u)
        if failed(value).any():
            break
        u = u / radius - 0.9 * gradient / np.maximum(search.norms(gradient), 1e-300)[:, None]
    else:
        return starts[:0]
    return u[failed(value)]


def _nearest_failures(g: search.Margin, failing: Array) -> Array:
    """The design points that the search reaches from some failing points."""
    rays = np.multiply.outer(np.linspace(0.5, 1, 11), search.spread_out(failing, 3))
    first = failed(g(rays.reshape(-1, failing.shape[1]))).reshape(rays.shape[:2]).argmax(axis=0)
    starts = rays[first, np.arange(rays.shape[1])]
    ends, nearest = search.hlrf(g, starts, 4, 0.1)[0], starts[search.norms(starts).argmin()]
    ends = ends[search.norms(ends) < search.norms(nearest) + 3]
    # A kink can stall the search, so the nearest failing start is kept unless it was bettered.
    is_bettered = search.norms(ends).min(initial=np.inf) < search.norms(nearest)
    return ends if is_bettered else np.vstack([ends, nearest])


def _downhill(margins: Margins, names: Sequence[str], dimension: int) -> Array:
    """For each limit state, the direction of its least margin on ever wider spheres about the medians."""
    count, stencil = len(names), np.eye(dimension + 1, dimension, -1)
    u, own = np.zeros((count, dimension)), np.arange(count)
    for radius in _SPHERES:
        around = margins((u[:, None] + 0.01 * stencil).reshape(-1, dimension), names)
        values = around.reshape(count, count, -1)[own, own]
        fall = np.nan_to_num(values[:, :1] - values[:, 1:], posinf=0, neginf=0)
        slope = search.norms(fall)[:, None]
        u = np.where((slope > 0) & (values[:, :1] > 0), radius * fall / np.maximum(slope, 1e-300), u)
    return u / np.maximum(search.norms(u), 1e-300)[:, None]


def design_points(margins: Margins, names: Sequence[str], dimension: int) -> Found:
    """Search for the design points of every limit state.

    The search for each starts from its nearest failing probes, or else from its least safe ones. Among many
    variables the probes can meet only a remote region and miss a nearer one, so each margin is also followed
    downhill from the medians.
    """
    reach = _reach(dimension)
    probes = np.multiply.outer(reach * _PROBE_RADII, search.directions(dimension)).reshape(-1, dimension)
    probes = np.vstack([np.zeros(dimension), probes])
    rays, calls, centres = probes[:0], len(probes), {}
    if dimension > _WELL_PROBED:
        rays = np.multiply.outer(np.arange(0.25, reach, 0.25), _downhill(margins, names, dimension))
        rays = rays.reshape(-1, dimension)
        calls += len(rays) + len(_SPHERES) * len(names) * (dimension + 1)
    for name, row in zip(names, margins(np.vstack([probes, rays]), names), strict=True):
        at_probes, on_rays = row[: len(probes)], rays[failed(row[len(probes) :])]

        def g(u: Array, name: str = name) -> Array:
            nonlocal calls
            calls += len(u)
            return margins(u, [name])[0]

        failing = probes[failed(at_probes)]
        if not len(failing):
            failing = _failures_on_sphere(g, search.spread_out(probes[1:][at_probes[1:].argsort()], 3), reach)
        if len(failing):
            centres[name] = probes[:1] if failed(at_probes[0]) else _nearest_failures(g, failing)
        found = centres.get(name, probes[:0])
        if len(on_rays) and search.norms(on_rays[0]) < search.norms(found).min(initial=np.inf):
            centres[name] = np.vstack([_nearest_failures(g, on_rays[:1]), found])
    return centres, calls


def mixture_at(centres: Iterable[Array], dimension: int) -> Mixture:
    """A mixture with components at some design points; with none, the standard normal density itself."""
    mixture = Mixture.about(np.vstack([*centres] or [np.zeros(dimension)]))
    if search.norms(mixture.centres).min() > 1.5:
        # Rare failures crowd against the surface, so most samples go into thin components that lie along it.
        mixture = mixture.joined(dataclasses.replace(mixture, radial_sds=0.2 * mixture.radial_sds), 0.75)
    return mixture


def tally_of(
    events: Events, mixture: Mixture, rng: np.random.Generator, rtol: float, batch: int, most: int
) -> tuple[Tally, float]:
    """The tally of some events, and the largest weight that a sample could have had."""
    tally, mixture = sample_adaptively(
        lambda proposal, u: proposal.weights(u) * events(u),
        mixture,
        rng,
        rtol,
        batch,
        most,
        patience=8 * batch,
    )
    return tally, mixture.defensive().max_weight


def _alone(margins: Margins, name: str, mixture: Mixture, rng: np.random.Generator) -> Estimate:
    """One limit state's PUP to about 10%, from samples of its own."""
    tally, max_weight = tally_of(lambda u: failed(margins(u, [name])), mixture, rng, 0.1, 512, 8 * BATCH)
    return tally.estimates(max_weight, tally.count, METHOD)[0]


def _rests_on_outliers(estimate: Estimate) -> bool:
    """Whether an estimate rests on a few samples from beyond the reach of the search."""
    return estimate.relative_error > 2 * PART_RTOL and 0 < estimate.interval[1] < pup_from_beta(REMOTE_BETA)


def out_of_reach(dimension: int, calls: int) -> Estimate:
    bound = float(pup_from_beta(REMOTE_BETA))
    note = (
        f"No failure found within {_reach(dimension):.3g} standard deviations of the medians: "
        f"PUP < {scientific(bound)}, unless there is a failure region that falling margins do not lead to."
    )
    return Estimate(
        0.0, bound / Z95, (0.0, bound), calls, "a search that met no failure", 0.0, False, (note,)
    )


def system_pup(
    margins: Margins,
    names: Sequence[str],
    dimension: int,
    found: Found,
    rtol: float,
    rng: np.random.Generator,
) -> SystemResult:
    """Importance sampling about the design points that were found, with one set of samples for all.

    A limit state that is too rare to show in those samples is then sampled alone, so that each has a number
    or is known to be remote.
    """
    centres, calls = found
    pairs = list(itertools.combinations(range(len(names)), 2))

    def events(u: Array) -> Mask:
        fails = failed(margins(u, names))
        rows = np.array([fails.any(axis=0), *fails, *(fails[i] & fails[j] for i, j in pairs)])
        return np.vstack([rows, ~rows])

    most = MOST_SAMPLES if centres else BATCH
    tally, max_weight = tally_of(events, mixture_at(centres.values(), dimension), rng, rtol, BATCH, most)
    calls += tally.count
    # A limit state can fail only where the system does, so no weight of its could exceed the system's.
    seen = tally.estimates(tally.largest[0] or max_weight, calls, METHOD)
    survived = tally.estimates(max_weight, calls, METHOD)[len(seen) // 2 :]
    whole, *rest = (
        complement(safe) if fail.pup > 0.5 else fail for fail, safe in zip(seen, survived, strict=False)
    )
    parts = dict(zip(names, rest, strict=False))
    for name, part in parts.items():
        if name in centres and part.relative_error > PART_RTOL:
            alone = _alone(margins, name, mixture_at([centres[name]], dimension), rng)
            calls += alone.calls
            parts[name] = min(part, alone, key=lambda estimate: estimate.relative_error)
        if (name not in centres and not part.pup) or _rests_on_outliers(parts[name]):
            parts[name] = out_of_reach(dimension, calls)
    if not centres and (not whole.pup or _rests_on_outliers(whole)):
        whole = out_of_reach(dimension, calls)
    return SystemResult(
        **vars(within(dataclasses.replace(whole, calls=calls), rtol)),
        parts=parts,
        overlaps={(names[i], names[j]): each for (i, j), each in zip(pairs, rest[len(names) :], strict=True)},
    )


def integral(
    events: Events,
    margins: Margins,
    names: Sequence[str],
    dimension: int,
    rtol: float,
    rng: np.random.Generator,
) -> Estimate:
    """The mean of one row of values that are 0 except where some of the limit states fail."""
    centres, calls = design_points(margins, names, dimension)
    tally, max_weight = tally_of(
        events, mixture_at(centres.values(), dimension), rng, rtol, BATCH, MOST_SAMPLES
    )
    return within(tally.estimates(max_weight, calls + tally.count, "importance sampling")[0], rtol)


def variable_shares(
    margins: Margins, names: Sequence[str], dimension: int, found: Found, rng: np.random.Generator
) -> Array:
    """Each variable's share of the risk: α² in each limit state, weighted by how likely that is to fail.

    α is taken along the covariance of failure with the variables, which needs no design point and is
    FORM's α for a plane. The shares are all 0 if every sample fails or none does.
    """
    u, weights = mixture_at(found[0].values(), dimension).defensive().sample(2 * BATCH, rng)
    fails = failed(margins(u, names))
    pups = fails @ weights / weights.sum()
    telling = fails.any(axis=1) & ~fails.all(axis=1)
    if not telling.any() or fails.all(axis=1).any():
        return np.zeros(dimension)
    squares = ((fails - pups[:, None])[telling] * weights @ u) ** 2
    return pups[telling] @ (squares / squares.sum(axis=1, keepdims=True)) / pups[telling].sum()


def complement(survival: Estimate) -> Estimate:
    """A likely failure is measured better by its rare survivals."""
    low, high = survival.interval
    return dataclasses.replace(
        survival, pup=1 - survival.pup, interval=(1 - high, 1 - low), converged=True, notes=()
    )


def within(result: Estimate, rtol: float) -> Estimate:
    """The result, marked as not converged if the samples ran out before its error came down to rtol."""
    if not rtol < result.relative_error < math.inf:
        return result
    note = f"{result.calls:,} samples left a relative error of {result.relative_error:.2g}, above rtol = {rtol:g}."
    return dataclasses.replace(result, converged=False, notes=(*result.notes, note))
