"""The proposal density of importance sampling: a Gaussian mixture with components over the failure regions."""

import dataclasses
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from twlib.arrays import Array, Mask
from twlib.reliability.probability import Estimate, estimate_from_count, estimate_from_mean, failed
from twlib.reliability.search import norms
from twlib.results import scientific

DEFENSIVE_SHARE = 0.1
"""The share of samples drawn about the origin. It caps every weight, and can find a missed region."""
MOST_COMPONENTS = 32


@dataclass(frozen=True)
class Mixture:
    """A Gaussian mixture in standard normal space. Each component has a centre and a share of the samples.

    A component's radial standard deviation is along the line from the origin through its centre, and its
    transverse one is across that line. A component at the origin has the transverse one in every direction,
    and a radial one of 1.
    """

    centres: Array
    radial_sds: Array
    transverse_sds: Array
    shares: Array

    @classmethod
    def about(cls, centres: Array) -> Self:
        """Components of unit variance at design points, with shares in proportion to FORM's PUP at each."""
        ones = np.ones(len(centres))
        return cls(centres, ones, ones, special.softmax(special.log_ndtr(-norms(centres))))

    @classmethod
    def fit(cls, points: Array, weights: Array, independent: float = 1.0) -> Self:
        """The mixture that covers weighted failure points, of which the share `independent` count as independent.

        A group of points that is wider, in some direction, than the standard normal and than chance explains
        is cut in two across that direction, until every group fits.
        """
        dimension = points.shape[1]
        groups = [np.arange(len(points))]
        components: list[tuple[Array, float, float, float]] = []
        while groups:
            group = groups.pop(0)
            total = weights[group].sum()
            w = weights[group] / total
            count = independent / (w @ w)
            members = points.take(group, axis=0)
            centre = w @ members
            offsets = members - centre
            covariance = (offsets.T * w) @ offsets
            variance = covariance.trace()  # No direction has more than this, so a tight group needs no axes.
            by_chance = max(variance / dimension, 1.0) if dimension > 10 else 1.0
            widest = 1.1 * by_chance * (1 + math.sqrt(dimension / count)) ** 2
            if variance > widest and len(groups) + len(components) + 2 <= MOST_COMPONENTS:
                variances, axes = np.linalg.eigh(covariance)
                if variances[-1] > widest:
                    side = _two_means(offsets @ axes[:, -1], w)
                    groups += [group[side], group[~side]]
                    continue
            # With many variables and few points, much of a centre is noise: keep what stands out of it.
            noise = 1 / math.sqrt(count)
            if dimension > 10 and np.median(np.abs(centre)) < noise:
                centre = np.where(np.abs(centre) > 2.5 * noise, centre, 0.0)
            length = math.sqrt(centre @ centre)
            along = centre @ covariance @ centre / length**2 if length else 0.0
            across = (variance - along) / (dimension - 1) if dimension > 1 else 1.0
            # A component much narrower than the true density has unbounded weights, so a small region
            # gets its narrow component beside a wide one, never in place of it.
            components.append((centre, 1.0, math.sqrt(max(across, 0.5)) if count > 10 else 1.0, total))
            if count > 10 and length and (across < 0.3 or along < 0.01):
                radial, transverse = (math.sqrt(1.5 * max(x, 1e-12)) for x in (along, across))
                components.append((centre, radial, transverse, total))
        centres, radial_sds, transverse_sds, shares = map(np.array, zip(*components, strict=True))
        return cls(centres, radial_sds, transverse_sds, shares / shares.sum())

    def joined(self, other: "Mixture", share: float) -> "Mixture":
        """Both mixtures, with this share of the samples going to the other."""
        return Mixture(
            np.concatenate([self.centres, other.centres]),
            np.concatenate([self.radial_sds, other.radial_sds]),
            np.concatenate([self.transverse_sds, other.transverse_sds]),
            np.concatenate([(1 - share) * self.shares, share * other.shares]),
        )

    def defensive(self) -> "Mixture":
        """The defensive mixture: a floor under every component's share, and a broad component about the origin."""
        dimension = self.centres.shape[1]
        shares = 0.85 * self.shares + 0.15 / len(self.shares)
        sd = math.sqrt(1 + self.shares @ norms(self.centres) ** 2 / dimension)
        broad = Mixture(np.zeros((1, dimension)), np.ones(1), np.array([sd]), np.ones(1))
        return dataclasses.replace(self, shares=shares).joined(broad, DEFENSIVE_SHARE)

    @property
    def max_weight(self) -> float:
        """The cap on a defensive mixture's weights: that of the origin under the broad component alone."""
        return float(self.transverse_sds[-1] ** self.centres.shape[1] / self.shares[-1])

    @cached_property
    def _axes(self) -> tuple[Array, Array]:
        lengths = norms(self.centres)
        return self.centres / np.where(lengths > 0, lengths, 1.0)[:, None], lengths

    def sample(self, pairs: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """The points of `draw`, and the weight φ(u)/q(u) of each (TR-21-1 Eq. 5.10)."""
        u = self.draw(pairs, rng)
        return u, self.weights(u)

    def draw(self, pairs: int, rng: np.random.Generator) -> Array:
        """2 × pairs points in rows.

        The choice of component and the position along its line are stratified, with two neighbouring rows to
        a stratum. That removes most of the scatter, and the pairs' differences measure what is left.
        """
        axes, lengths = self._axes
        position = (np.arange(float(pairs)).repeat(2) + rng.random(2 * pairs)) / pairs
        edges = self.shares.cumsum()
        component = edges[:-1].searchsorted(position)
        quantile = ((edges[component] - position) / self.shares[component]).clip(1e-16, 1 - 1e-16)
        u = rng.standard_normal((axes.shape[1], 2 * pairs))
        u *= self.transverse_sds[component]
        axis = axes.T.take(component, axis=1)
        radius = lengths[component] + self.radial_sds[component] * special.ndtri(quantile)
        axis *= radius - np.einsum("ij,ij->j", u, axis)
        u += axis
        return u.T

    def weights(self, u: Array) -> Array:
        """The standard normal density over the mixture's, at each row of u."""
        axes, lengths = self._axes
        along, squares = axes @ u.T, np.einsum("ij,ij->i", u, u)
        transverse_axes = u.shape[1] - (lengths > 0)
        log_scale = np.log(self.shares / self.radial_sds) - transverse_axes * np.log(self.transverse_sds)
        # Each row is the logarithm of one component's density over the standard normal one.
        log_ratio = (along**2 - squares) * (0.5 / self.transverse_sds**2)[:, None]
        log_ratio -= (along - lengths[:, None]) ** 2 * (0.5 / self.radial_sds**2)[:, None]
        log_ratio += log_scale[:, None]
        log_ratio += squares / 2
        with np.errstate(over="ignore"):
            return 1 / np.exp(log_ratio, out=log_ratio).sum(axis=0)

    def outcomes(self, u: Array, margins: Array) -> Array:
        """Two rows for a `Tally`: each point's weight if it fails, and if g is undefined there; else 0."""
        fails = failed(margins).nonzero()[0]
        rows = np.zeros((2, len(u)))
        rows[0][fails] = self.weights(u.T.take(fails, axis=1).T)
        np.copyto(rows[1], rows[0], where=np.isnan(margins))
        return rows


def _two_means(x: Array, weights: Array) -> Mask:
    """Which side of the best cut each value lies on; the values have a weighted mean of 0."""
    order = np.argsort(x)
    x, weights = x[order], weights[order]
    left, right = weights.cumsum()[:-1], weights[::-1].cumsum()[::-1][1:]
    separation = (weights * x).cumsum()[:-1] ** 2 / np.maximum(left * right, 1e-12)
    side = np.zeros(len(x), dtype=bool)
    side[order[: separation.argmax() + 1]] = True
    return side


class Tally:
    """The running mean and error of weighted outcomes from `Mixture.draw`, for one event or several."""

    def __init__(self) -> None:
        self.count = 0
        self.total: Array = np.zeros(())
        self.largest: Array = np.zeros(())
        self._squares: Array = np.zeros(())

    def add(self, outcomes: Array) -> None:
        """Add one batch: weight × indicator along the last axis, in the order that it was drawn."""
        self.count += outcomes.shape[-1]
        largest = outcomes.max(axis=-1)
        self.total = self.total + outcomes.sum(axis=-1)
        self.largest = np.maximum(self.largest, largest)
        # A pair that straddles the failure surface may fall on one side of it and hide its own scatter,
        # so each batch is charged for one such pair.
        self._squares = (
            self._squares + ((outcomes[..., ::2] - outcomes[..., 1::2]) ** 2).sum(axis=-1) + largest**2
        )

    @property
    def mean(self) -> Array:
        """The estimated probability."""
        return self.total / self.count

    @property
    def std_error(self) -> Array:
        """Its standard error."""
        return np.sqrt(self._squares) / self.count

    def estimates(self, max_weight: float, calls: int, method: str) -> list[Estimate]:
        """The estimate of each event. One that never happened gets an upper bound.

        `max_weight` is the largest weight that such an event could have had, which says how many plain samples
        these are surely worth.
        """
        unseen = estimate_from_count(0, max(1, int(self.count / max_weight)), calls, method)
        note = f"No failure found in {self.count:,} weighted samples: PUP < {scientific(unseen.interval[1])} at 95%."
        unseen = dataclasses.replace(unseen, notes=(note,))
        pairs = zip(self.mean, self.std_error, strict=True)
        return [estimate_from_mean(mean, error, calls, method) if mean else unseen for mean, error in pairs]
