"""The PUP by numerical integration over standard normal space (TR-21-1 5.3.2, A.3.2, A.3.4)."""

import functools
import itertools
import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from numpy.polynomial import chebyshev
from scipy import special

from twlib.arrays import Array
from twlib.errors import ConvergenceError, InputError, TwlibWarning, check_count, check_number, keyword_hints
from twlib.progress import progress
from twlib.reliability.first_order import form
from twlib.reliability.probability import MAX_SAMPLES, beta_from_pup, failed, undefined_notes
from twlib.reliability.problem import Evaluator, Problem
from twlib.reliability.rays import ROOT_ERROR, TAIL, Rays
from twlib.reliability.sampling import BLOCK
from twlib.reliability.search import norms
from twlib.results import Result, number, scientific

MAX_CELLS = 2 * 10**8
"""The largest grid accepted. Each cell takes a byte or two of memory."""

# Clenshaw-Curtis on 0 to 1. Its points include both ends, so no corner of the surface can hide near one.
_NODES = (chebyshev.chebpts2(9) + 1) / 2
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(2 * _NODES - 1, 8))
_WEIGHTS = np.array([0 if k % 2 else 1 / (1 - k * k) for k in range(9)]) @ _TO_SERIES
_SOBOL_SETS = 8
_INNER_POINTS = 256
"""How many points look for a failure inside the radius at which hybrid integration starts."""

Refinements = Iterator[tuple[Array, float, int]]
"""Ever better answers: the failing and undefined probabilities, the error, and the rays the next will take."""


@dataclass(frozen=True)
class Integral(Result):
    """An integrated probability of unsatisfactory performance.

    `error` is a cautious estimate of the absolute error. `undefined` is the part of `pup` where g was NaN or
    raised. `converged` is False when the number should not be relied on, and `notes` then says why.
    """

    pup: float
    error: float
    calls: int
    method: str
    undefined: float = 0.0
    converged: bool = True
    notes: tuple[str, ...] = ()

    @property
    def beta(self) -> float:
        """The reliability index with the same PUP (Eq. 5.14)."""
        return float(beta_from_pup(self.pup))

    def rows(self) -> dict[str, Any]:
        rows = {"PUP": f"{number(self.pup)} ± {scientific(self.error, 1)}", "β": f"{self.beta:.3f}"}
        rows["method"] = self.method
        return rows | ({"notes": " ".join(self.notes)} if self.notes else {})


def _reported(shares: Array, error: float, g: Evaluator, method: str, fault: str) -> Integral:
    """The result, with a warning of any fault in it. Rounding can carry a sum a little past 1."""
    pup, undefined = np.minimum(shares, 1).tolist()
    if not pup:
        fault = "No failure found: the PUP is negligible, or its region lies between the points tried."
    notes = (*undefined_notes(undefined, pup, g.cause), *([fault] if fault else []))
    if notes:
        warnings.warn(" ".join(notes), TwlibWarning, stacklevel=4)
    return Integral(pup, float(error), g.calls, method, undefined, not fault, notes)


@keyword_hints
def grid_integration(
    problem: Problem, step: float = 0.05, reach: float = 5.0, as_published: bool = False
) -> Integral:
    """Add up the cells of a Euclidean grid whose centres fail (TR-21-1 Eq. 5.5, A.26).

    The grid covers ±`reach` in cells `step` wide, both in standard deviations. `error` is the probability
    outside it, plus half that of the cells along the surface. With `as_published` the points lie at whole
    steps from the origin, a point with g = 0 is safe (Eq. A.6) and a cell's probability is its density
    times its volume, as in Listings A.1 and A.2.
    """
    g = Evaluator(problem)
    check_number("reach", reach, above=0, at_most=37, unit="standard deviations")
    check_number("step", step, above=0, at_most=reach, unit="standard deviations")
    half = math.ceil(reach / step - 1e-9)
    if (2 * half) ** g.dimension > MAX_CELLS:
        raise InputError(
            f"step = {step:g} gives {2 * half:,} cells along each of {g.dimension} variables; at most "
            f"{MAX_CELLS:,} in all are allowed. Use a longer step, or rel.hyperspherical_integration."
        )
    if as_published:
        axis = np.round(step * np.arange(-half, half + 1), 12)
        weights = step * scipy.stats.norm.pdf(axis)
    else:
        axis = step * (np.arange(-half, half) + 0.5)
        weights = special.ndtr(step / 2 - np.abs(axis)) - special.ndtr(-step / 2 - np.abs(axis))
    fails, shares = np.empty((len(axis),) * g.dimension, dtype=bool), np.zeros(2)
    for start in progress(range(0, fails.size, BLOCK), "Integrating"):
        cells = np.array(np.unravel_index(np.arange(start, min(start + BLOCK, fails.size)), fails.shape))
        margins = g(axis[cells].T)
        failing = failed(margins) & (margins != 0) if as_published else failed(margins)
        fails.reshape(-1)[start : start + BLOCK] = failing
        shares += np.array([failing, np.isnan(margins)]) @ weights[cells].prod(axis=0)
    error = 2 * g.dimension * special.ndtr(-half * step)
    for k in range(g.dimension):
        edge = np.array(np.nonzero(np.diff(fails, axis=k)))
        beside = weights[edge]
        beside[k] = np.maximum(beside[k], weights[edge[k] + 1])
        error += beside.prod(axis=0).sum() / 2
    coarse = "The error may be as large as the PUP: shorten step or lengthen reach."
    method = f"Euclidean grid, step {step:g}" + (", as published" if as_published else "")
    return _reported(shares, error, g, method, coarse if error > shares[0] else "")


def _on_sphere(turns: Array) -> tuple[Array, Array]:
    """Unit vectors and the density of directions, for longitudes and colatitudes scaled to 0 to 1."""
    longitude = 2 * np.pi * turns[..., 0]
    circle = np.stack([np.cos(longitude), np.sin(longitude)], axis=-1)
    if turns.shape[-1] == 1:
        return circle, np.ones_like(longitude)
    colatitude = np.pi * turns[..., 1:]
    directions = np.concatenate([circle * np.sin(colatitude), np.cos(colatitude)], axis=-1)
    return directions, np.pi / 2 * np.sin(colatitude[..., 0])


def _integrate_patches(rays: Rays, corners: Array, widths: Array) -> tuple[Array, Array]:
    """Each patch's failing and undefined probabilities, and the error along each of its angles."""
    count, angles = corners.shape
    nodes = np.array(list(itertools.product(_NODES, repeat=angles)))
    directions, density = _on_sphere(corners[:, None] + widths[:, None] * nodes)
    values = rays(directions.reshape(-1, angles + 1)).reshape(2, count, -1)
    values = values * density * widths.prod(axis=1)[:, None]
    weights = functools.reduce(np.kron, [_WEIGHTS] * angles)
    errors = []
    for k in range(angles):
        # The last two terms of the Chebyshev series along an angle measure what the rule cannot follow.
        lines = np.moveaxis(values[0].reshape(count, *[len(_NODES)] * angles), k + 1, -1)
        last_terms = np.abs(lines @ _TO_SERIES[-2:].T).sum(axis=-1)
        errors.append(last_terms @ _WEIGHTS if angles == 2 else last_terms)
    return (values @ weights).T, np.transpose(errors)


def _by_patches(rays: Rays, rtol: float) -> Refinements:
    """Two or three variables (Eq. A.32a, A.32b): quarter the patches of directions that hold the error."""
    angles = rays.g.dimension - 1
    counts = np.array([32] if angles == 1 else [8, 4])
    corners = np.array(list(np.ndindex(*counts))) / counts
    widths = np.ones_like(corners) / counts
    shares, errors = _integrate_patches(rays, corners, widths)
    while True:
        total, error = shares.sum(axis=0), errors.sum(axis=1)
        # Leave alone the best patches, whose errors add up to half the tolerance or a tenth of the whole.
        order = np.argsort(error)
        kept = np.cumsum(error[order]) <= max(rtol * total[0] / 2, error.sum() / 10)
        keep, split = order[kept], order[~kept]
        yield total, error.sum(), 4 * len(split) * len(_NODES) ** angles
        along = np.eye(angles)[errors[split].argmax(axis=1)]
        quarter = widths[split] * (1 - 0.75 * along)
        new = np.vstack([corners[split] + k * along * quarter for k in range(4)]), np.tile(quarter, (4, 1))
        parts = zip((corners, widths, shares, errors), (*new, *_integrate_patches(rays, *new)), strict=True)
        corners, widths, shares, errors = (np.vstack([old[keep], added]) for old, added in parts)


def _by_sobol(rays: Rays) -> Refinements:
    """More variables: several evenly spread sets of directions, whose scatter gives the error.

    Each round doubles the sets, and crowds them towards the failures of the round before by stretching the
    sphere into an ellipsoid. The weight of a ray undoes the crowding (the angular Gaussian density).
    """
    size, rng = rays.g.dimension, np.random.default_rng(0)
    stretch, count = np.eye(size), 256
    while True:
        sums, moments, squares = np.zeros((_SOBOL_SETS, 2)), np.zeros((size, size)), 0.0
        for total in sums:
            points = scipy.stats.qmc.Sobol(size, bits=52, rng=rng)
            for _ in range(0, count, BLOCK):
                u = special.ndtri(points.random(min(count, BLOCK)))
                u = u / norms(u)[:, None] @ stretch.T
                directions = u / norms(u)[:, None]
                shares = rays(directions) * stretch.diagonal().prod() / norms(u) ** size
                total += shares.sum(axis=1)
                moments += directions.T * shares[0] @ directions
                squares += shares[0] @ shares[0]
        yield sums.mean(axis=0) / count, 4 * scipy.stats.sem(sums[:, 0] / count), 2 * _SOBOL_SETS * count
        # The fewer rays that carried the probability, the nearer the ellipsoid stays to a sphere.
        effective = moments.trace() ** 2 / squares
        trust = effective / (effective + size**2 / 2)
        stretch = np.linalg.cholesky(trust * size * moments / moments.trace() + (1 - trust) * np.eye(size))
        count *= 2


def _nearest_failure(g: Evaluator) -> float:
    """A radius just inside the smallest β; 0 when FORM finds none, or a point within that radius fails."""
    if g.problem.discrete:
        return 0.0
    try:
        first = form(g.problem, warn=False)
    except ConvergenceError:
        return 0.0
    g.calls += first.calls
    if (radius := first.beta - 0.01 - 5 * first.noise) <= 0:
        return 0.0
    # The points are spread evenly over the radius, and so lie closest together where the probability is.
    points = scipy.stats.qmc.Sobol(g.dimension + 1, rng=0).random(_INNER_POINTS)
    directions = special.ndtri(points[:, 1:])
    inside = radius * points[:, :1] * directions / norms(directions)[:, None]
    return 0.0 if failed(g(inside)).any() else radius


@keyword_hints
def hyperspherical_integration(
    problem: Problem,
    rtol: float | None = None,
    hybrid: bool = False,
    step: float = 0.5,
    max_calls: int = 2 * 10**7,
) -> Integral:
    """Adaptive integration in polar coordinates (TR-21-1 Eq. 5.6, A.32), to a relative error of `rtol`.

    The report steps along the radius. Here each ray is scanned every `step` standard deviations, its
    crossings of g = 0 are found, and the radial integral is exact. With up to three variables, rays are
    added where the error is, and `rtol` defaults to 1e-4. With more they are Sobol points crowded towards
    the failures, and it defaults to 0.01. The answer is the same on every run.

    `hybrid` starts the rays at the smallest β that FORM finds (5.3.2.3), which saves calls. If any of 256
    points inside that radius fails, they start at the origin instead. Refinement stops, with a warning,
    before it would pass `max_calls`.
    """
    max_calls = check_count("max_calls", max_calls, at_most=MAX_SAMPLES)
    g = Evaluator(problem)
    if rtol is None:
        rtol = 1e-4 if g.dimension <= 3 else 0.01
    check_number("rtol", rtol, at_least=10 * ROOT_ERROR, at_most=0.1)
    rays = Rays(g, step, _nearest_failure(g) if hybrid else 0.0)
    if g.dimension == 1:
        refinements: Refinements = iter([(rays(np.array([[1.0], [-1.0]])).mean(axis=1), 0.0, 0)])
    else:
        refinements = _by_patches(rays, rtol) if g.dimension <= 3 else _by_sobol(rays)
    for shares, angular_error, more in progress(refinements, "Integrating"):
        error = angular_error + ROOT_ERROR * shares[0] + TAIL
        met = error <= rtol * shares[0]
        if met or angular_error < TAIL or g.calls + more * g.calls / rays.count > max_calls:
            break
    fault = (
        f"The error of {scientific(error)} in a PUP of {number(shares[0], 3)} misses rtol = {rtol:g}. "
        "Raise rtol or max_calls, or use rel.estimate."
        if angular_error > TAIL
        else "The rays met too little probability to measure it or its error. Use rel.estimate."
    )
    method = "hybrid hyperspherical integration" if rays.start else "hyperspherical integration"
    return _reported(shares, error, g, method, "" if met else fault)
