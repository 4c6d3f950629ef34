"""A safety margin described as a sum of normal densities (TR-21-1 C.6)."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from scipy import special

from twlib.arrays import Array, Values
from twlib.errors import (
    ConvergenceError,
    InputError,
    ModelError,
    TwlibWarning,
    check_count,
    check_range,
    keyword_hints,
)
from twlib.reliability.probability import beta_from_pup, pup_from_beta
from twlib.reliability.variables import SciPyVariable, as_variable
from twlib.results import Result, number

_BINS = 400
_NEGLIGIBLE = 1e-9
"""A fit is finished when a step adds less than this to the mean log-likelihood."""


@keyword_hints
@dataclass(frozen=True, eq=False)
class GaussianSum(Result):
    """The density Σ aᵢ N(μᵢ, σᵢ) of a safety margin R − L (Eq. C.54).

    The report's fits have negative weights that do not quite sum to 1, so those are accepted.
    """

    weights: Array
    means: Array
    sds: Array

    def __post_init__(self) -> None:
        for name, above in (("weights", None), ("means", None), ("sds", 0)):
            check_range(name, getattr(self, name), above=above)
            object.__setattr__(self, name, np.ravel(getattr(self, name)).astype(float))
        if len(set(sizes := [self.weights.size, self.means.size, self.sds.size])) > 1:
            raise InputError(f"weights, means and sds must be equally long, got lengths {sizes}.")
        check_range("The sum of the weights", self.weights.sum(), at_least=0.95, at_most=1.05)

    @property
    def betas(self) -> Array:
        """Each term's own index, μᵢ / σᵢ."""
        return self.means / self.sds

    @property
    def averaged_beta(self) -> float:
        """Σ aᵢ βᵢ (Eq. C.56). It answers to no probability, and changes with the choice of terms."""
        return float(self.weights @ self.betas)

    @property
    def pup(self) -> float:
        """The area below a margin of 0: Σ aᵢ Φ(−βᵢ)."""
        area = float(self.weights @ pup_from_beta(self.betas))
        if not 0 <= area <= 1:
            raise ModelError(f"The area below 0 is {area:.3g}: weights like these do not make a density.")
        return area

    @property
    def beta(self) -> float:
        """The reliability index of `pup`."""
        return float(beta_from_pup(self.pup))

    def terms(self, margin: Values) -> Array:
        """Each term's density, along a new last axis. Their sum is the density of the margin."""
        return self.weights * scipy.stats.norm.pdf(np.asarray(margin)[..., None], self.means, self.sds)

    def rows(self) -> dict[str, Any]:
        averaged = {"averaged β (Eq. C.56)": self.averaged_beta}
        return {"terms": self.weights.size, "PUP": self.pup, "β": self.beta} | averaged


@keyword_hints
def margin_histogram(resistance: Any, load: Any) -> tuple[Array, Array]:
    """Evenly spaced values of R − L and the density at each, for independent variables, by quadrature."""
    r, q = as_variable("resistance", resistance), as_variable("load", load)
    check_range("The sd of the resistance or of the load", max(r.sd, q.sd), above=0)
    ends = np.array([-6.0, 6.0])
    low, high = r.from_standard(ends) - q.from_standard(-ends)
    if r.discrete or q.discrete:  # The least and greatest margins may have probabilities of their own.
        low, high = low - (high - low) / _BINS, high + (high - low) / _BINS
    edges = np.linspace(low, high, _BINS + 1)
    u, weights = special.roots_hermitenorm(64)
    # Sum over a discrete variable's own values, or else integrate over the narrower variable.
    narrow = min(q, r, key=lambda each: (each.sd != 0, not each.discrete, each.sd))
    if isinstance(narrow, SciPyVariable) and narrow.discrete:
        values, weights = narrow.outcomes()
    else:
        values = narrow.from_standard(u)
    below = r.cdf(edges[:, None] + values) if narrow is q else q.distribution.sf(values - edges[:, None])
    return (edges[1:] + edges[:-1]) / 2, np.diff(below, axis=0) @ weights / weights.sum() / np.diff(edges)


@keyword_hints
def fit_gaussians(margins: Values, density: Values, terms: int = 7, warn: bool = True) -> GaussianSum:
    """The most likely sum of normal densities for a histogram with even bins, by expectation-maximisation.

    Unlike the report's least-squares fits, its weights are positive and sum to 1, so it is a density. The
    fit follows the bulk of the histogram, and a warning says if its PUP is more than 1.5 times, or less than
    two thirds of, the histogram's own area below 0, unless ``warn=False``.
    """
    terms = check_count("terms", terms, at_most=20)
    check_range("margins", margins)
    check_range("density", density, at_least=0)
    x, mass = np.asarray(margins, dtype=float), np.asarray(density, dtype=float)
    if x.ndim != 1 or x.shape != mass.shape or np.count_nonzero(mass) < 3 * terms:
        raise InputError(
            f"margins and density must be equally long, with at least {3 * terms} filled bins for {terms} "
            f"terms; got shapes {x.shape} and {mass.shape}, with {np.count_nonzero(mass)} filled."
        )
    step = x[1] - x[0]
    if not (step > 0 and np.allclose(np.diff(x), step, rtol=1e-6, atol=0)):
        raise InputError(f"margins must rise in even steps, got steps from {np.diff(x).min():g} upwards.")
    mass = mass / mass.sum()
    area = float(mass @ np.clip(0.5 - x / step, 0, 1))
    weights = np.full(terms, 1 / terms)
    means = np.interp((np.arange(terms) + 0.5) / terms, np.cumsum(mass), x)
    sds = np.full(terms, 0.7 * math.sqrt(mass @ (x - mass @ x) ** 2))
    x, mass, best = x[mass > 0], mass[mass > 0], -math.inf
    for _ in range(50_000):
        parts = (weights / sds)[:, None] * np.exp(-(((x - means[:, None]) / sds[:, None]) ** 2) / 2)
        total = parts.sum(axis=0) + 1e-300
        before, best = best, mass @ np.log(total)
        shares = parts * (mass / total)
        weights = shares.sum(axis=1)
        means = shares @ x / weights
        # No term may be narrower than a bin, or it would collapse on to one.
        sds = np.maximum(np.sqrt((shares * (x - means[:, None]) ** 2).sum(axis=1) / weights), step)
        if best - before < _NEGLIGIBLE:
            fit = GaussianSum(weights, means, sds)
            if (
                warn
                and area
                and not 1 / 1.5 < (pup := float(weights @ pup_from_beta(fit.betas))) / area < 1.5
            ):
                warnings.warn(
                    f"The fit misses the tail: its PUP is {number(pup, 2)}, where the histogram's area below 0 "
                    f"is {number(area, 2)}. Use more terms, or lrfd.interference_pup.",
                    TwlibWarning,
                    stacklevel=3,
                )
            return fit
    raise ConvergenceError(f"The fit of {terms} terms did not settle. Try fewer.")
