"""The PUP between the levels at which it was computed: straight lines in β."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy
from scipy import special

from twlib.arrays import Array, Values
from twlib.reliability.hazard import extended
from twlib.reliability.probability import Estimate


@dataclass(frozen=True, eq=False)
class Curve:
    """β at rising loads, with its standard errors.

    A PUP of 0 or 1 has no finite β, so the end of its 95% interval stands in for it. The PUP is exactly 0 or 1
    between two such loads. With a load `survived`, the curve is interpolated first and then conditioned.
    """

    loads: Array
    pups: Array
    betas: Array
    errors: Array
    survived: float | None = None
    is_smooth: bool = False
    """Whether a monotone cubic joins the points. It shows how much the straight lines could be out."""

    @classmethod
    def through(cls, loads: Array, estimates: Sequence[Estimate]) -> Self:
        """The curve through an estimate at each of some rising loads."""
        pups = np.array([each.pup for each in estimates])
        is_measured = (pups > 0) & (pups < 1)
        bounds = [each.interval[int(each.pup == 0)] for each in estimates]
        betas = -special.ndtri(np.where(is_measured, pups, np.clip(bounds, 1e-300, 1 - 1e-16)))
        # A bound says less than a neighbour that was measured further out.
        for i in np.flatnonzero(~is_measured):
            near = slice(max(i - 1, 0), i + 2)
            betas[i] = (max if pups[i] == 0 else min)([betas[i], *betas[near][is_measured[near]]])
        errors = np.array([each.std_error for each in estimates]) / scipy.stats.norm.pdf(betas)
        return cls(loads, pups, betas, np.where(is_measured, errors, 0.0))

    def _unconditioned(self, loads: Values) -> Values:
        betas = extended(loads, self.loads, self.betas)
        inside = np.clip(loads, self.loads[0], self.loads[-1])
        if self.is_smooth:
            cubic = scipy.interpolate.PchipInterpolator(self.loads, self.betas)
            betas = np.where(loads == inside, cubic(inside), betas)
        # Past either end the line is carried on, but never so that failure would shrink as the load grows.
        betas = np.where(loads < inside, np.maximum(betas, self.betas[0]), betas)
        betas = np.where(loads > inside, np.minimum(betas, self.betas[-1]), betas)
        before = self.pups[np.searchsorted(self.loads, inside, "right") - 1]
        after = self.pups[np.searchsorted(self.loads, inside)]
        return np.where((before == after) & (before % 1 == 0), before, special.ndtr(-betas))

    def __call__(self, loads: Values) -> Values:
        """The PUP at any loads."""
        pups = self._unconditioned(loads)
        if self.survived is None:
            return pups
        proven = self._unconditioned(self.survived)
        return np.where(loads > self.survived, np.maximum(pups - proven, 0.0) / (1 - proven), 0.0)

    def shifted(self) -> Iterator["Curve"]:
        """The curve with each β in turn lowered by its standard error. The errors are independent."""
        for i in np.flatnonzero(self.errors):
            yield replace(self, betas=self.betas - self.errors * (np.arange(len(self.loads)) == i))
