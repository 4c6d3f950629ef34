"""Bounds on the PUP of a series system whose limit states are planes (TR-21-1 A.3.1, A.3.3)."""

import itertools
import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from scipy import special

from twlib.arrays import Array, Values
from twlib.errors import InputError, TwlibWarning, check_count, check_range, keyword_hints
from twlib.reliability.correlation import correlation_matrix
from twlib.results import Result, number

_UNDERFLOW = 40.0
"""Φ(−β) is 0 in floating point at this β, so it can stand in for an infinite one."""


@dataclass(frozen=True)
class Bounds(Result):
    """A range for the system's PUP."""

    lower: float
    upper: float
    method: str

    @property
    def midpoint(self) -> float:
        """The middle of the range, which TR-21-1 offers as an estimate."""
        return (self.lower + self.upper) / 2


def _indices(betas: Values, field: str = "betas") -> Array:
    """The reliability indices as a flat array. An infinite one is a limit state that never fails."""
    values = np.atleast_1d(list(betas.values()) if isinstance(betas, Mapping) else betas)
    if values.dtype.kind not in "fiu" or values.ndim != 1 or not values.size or np.isnan(values).any():
        raise InputError(f"{field} must hold one reliability index for each limit state, got {betas!r}.")
    return np.clip(values.astype(float), -_UNDERFLOW, _UNDERFLOW)


def _both_fail(first: float, second: float, rho: float) -> float:
    """Plackett's identity, dP/dρ = the bivariate density, integrated up from ρ = −1 in s = −atanh ρ.

    Every term is positive, so the relative error stays small however rare the event is.
    """
    low, high = sorted((first, second))
    if rho >= 1:
        return float(special.ndtr(-high))
    opposed = max(float(special.ndtr(-high) - special.ndtr(low)), 0.0)
    if rho <= -1:
        return opposed
    gap, total = (high - low) ** 2 / 8, (high + low) ** 2 / 8

    def density(s: float) -> float:
        return math.exp(-gap * (1 + math.exp(-2 * s)) - total * (1 + math.exp(2 * s))) / math.cosh(s)

    # Outside these limits the density underflows, or is below 1e-20 of its peak.
    start = max(-math.atanh(rho), math.log(gap / 750) / 2 if gap > 1e-300 else -math.inf)
    end = math.log(750 / max(total, 1e-60)) / 2
    if start >= end:
        return opposed
    area = scipy.integrate.quad(density, start, end, epsabs=1e-300, epsrel=1e-11, limit=200)[0]
    return min(opposed + area / (2 * math.pi), float(special.ndtr(-high)))


@keyword_hints
def joint_pup(first: float, second: float, correlation: float) -> float:
    """The probability that two plane limit states both fail, Φ₂(−β₁, −β₂; ρ).

    `first` and `second` are their reliability indices. `correlation` is the cosine of the angle between
    the planes (TR-21-1 Eq. A.18), from −1 to 1.
    """
    a, b = _indices([first, second], "first and second")
    check_range("correlation", correlation, at_least=-1 - 1e-12, at_most=1 + 1e-12)
    return _both_fail(a, b, correlation)


@keyword_hints
def simple_bounds(betas: Values, as_published: bool = False) -> Bounds:
    """Bounds from the reliability indices alone: the largest PUP (TR-21-1 Eq. A.12) and the sum of them all.

    With `as_published` the upper one is 1 − ∏(1 − PUPᵢ) (Eq. A.13). That is a little tighter, but it can
    be below the true PUP when two limit states are negatively correlated.
    """
    indices = _indices(betas)
    pups = special.ndtr(-indices)
    upper = -np.expm1(special.log_ndtr(indices).sum()) if as_published else min(pups.sum(), 1.0)
    method = "simple bounds, as published" if as_published else "simple bounds"
    return Bounds(float(pups.max()), float(max(upper, pups.max())), method)


def _correlations(betas: Values, size: int, correlation: Any) -> Array:
    """The checked matrix of correlations. Planes may be parallel, so it may be singular."""
    names = list(betas) if isinstance(betas, Mapping) else [str(i) for i in range(size)]
    if correlation is None:
        raise InputError("correlation must be the matrix of correlations between the limit states, got None.")
    matrix = correlation_matrix(names, correlation, perfect=True)
    smallest = np.linalg.eigvalsh(matrix)[0]
    if smallest < -0.005 * size:  # No more than rounding the entries to two decimals can cause.
        raise InputError(
            f"The correlations contradict each other: the matrix has a negative eigenvalue, {smallest:.3g}."
        )
    return matrix


def _pairwise_bounds(
    indices: Array, matrix: Array, overlap: Callable[[float, float, float], tuple[float, float]], method: str
) -> Bounds:
    """Eq. A.14 and A.15, from the least and the most that each pair of limit states can overlap."""
    least, most = np.zeros((2, *matrix.shape))
    for j, i in itertools.combinations(range(len(indices)), 2):
        least[i, j], most[i, j] = overlap(indices[i], indices[j], matrix[i, j])
    pups = special.ndtr(-indices)
    lower = min(np.maximum(pups - most.sum(axis=1), 0).sum(), 1.0)
    upper = min((pups - least.max(axis=1)).sum(), 1.0)
    return Bounds(float(lower), float(max(lower, upper)), method)


@keyword_hints
def ditlevsen_bounds(betas: Values, correlation: Any) -> Bounds:
    """Ditlevsen's bounds: TR-21-1 Eq. A.14 and A.15 with the exact probability that each pair both fail.

    `correlation` is the matrix of αᵢ·αⱼ (Eq. A.19), or one number for two limit states. The limit states
    are taken from the likeliest down, which usually gives the narrowest bounds. They hold for planes, at
    any correlation; for curved limit states they are only as good as FORM.
    """
    indices = _indices(betas)
    matrix, order = _correlations(betas, len(indices), correlation), np.argsort(indices, kind="stable")

    def overlap(first: float, second: float, rho: float) -> tuple[float, float]:
        both = _both_fail(first, second, rho)
        return both, both

    return _pairwise_bounds(indices[order], matrix[np.ix_(order, order)], overlap, "Ditlevsen bounds")


def _wedge(first: float, second: float, rho: float) -> float:
    """Eq. A.21: the right-angled wedge that has the first plane as one side."""
    offset, spread = second - rho * first, math.sqrt(max(1 - rho**2, 1e-300))
    return float(special.ndtr(-first) * special.ndtr(-offset / spread))


@keyword_hints
def ang_tang_bounds(betas: Values, correlation: Any, warn: bool = True) -> Bounds:
    """Ang and Tang's bounds as TR-21-1 prints them (Eq. A.14, A.15, A.21 to A.24), in the order given.

    Each overlap is bracketed by two right-angled wedges (Eq. A.20). That fails for a negative correlation,
    where the upper bound can fall below the true PUP; `method` then says so. Unless ``warn=False``, so does
    a warning if that bound is below the one of `ditlevsen_bounds`, which is to be preferred.
    """
    indices = _indices(betas)
    matrix = _correlations(betas, len(indices), correlation)

    def overlap(first: float, second: float, rho: float) -> tuple[float, float]:
        wedges = _wedge(first, second, rho), _wedge(second, first, rho)
        return max(wedges), sum(wedges)

    caveat = " (not guaranteed: a correlation is negative)" if matrix.min() < -1e-12 else ""
    bounds = _pairwise_bounds(indices, matrix, overlap, "Ang-Tang bounds" + caveat)
    if caveat and warn and bounds.upper < (1 - 1e-3) * (sure := ditlevsen_bounds(indices, matrix).upper):
        warnings.warn(
            f"Ang and Tang's upper bound of {number(bounds.upper)} may be below the true PUP, as a correlation "
            f"is negative. That of rel.ditlevsen_bounds holds, and is {number(sure)}.",
            TwlibWarning,
            stacklevel=3,
        )
    return bounds


@keyword_hints
def hypersphere_pup(beta: Values, dimension: int) -> Values:
    """The probability outside a sphere of radius β in standard normal space (TR-21-1 Eq. A.29, A.30).

    It is the χ² tail at β². It bounds the PUP of any system whose nearest failure is at β, plane or not.
    """
    check_range("beta", beta, at_least=0)
    return special.chdtrc(check_count("dimension", dimension), np.square(beta))


@keyword_hints
def hypersphere_radius(pup: Values, dimension: int) -> Values:
    """The radius β* of the sphere that leaves this probability outside it (TR-21-1 5.4, Figure 5-10).

    It is not the reliability index: it is larger, and grows with the number of variables.
    """
    check_range("pup", pup, above=0, at_most=1)
    return np.sqrt(special.chdtri(check_count("dimension", dimension), pup))
