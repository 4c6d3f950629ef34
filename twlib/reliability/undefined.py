"""How near the medians g is undefined, for the methods that search and so cannot count such points."""

import numpy as np

from twlib.arrays import Array
from twlib.reliability.probability import beta_from_pup, pup_from_beta
from twlib.reliability.problem import Evaluator
from twlib.reliability.search import REACH, norms
from twlib.results import number

MATERIAL_SHARE = 0.01
"""An undefined region is remarked on when it holds this share of the probability that was found."""


class Watched:
    """An evaluator that remembers the points at which g was undefined."""

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self._undefined: list[Array] = []

    def __call__(self, u: Array) -> Array:
        margins = self.evaluator(u)
        if (undefined := np.isnan(margins)).any():
            self._undefined.append(u[undefined & np.isfinite(u).all(axis=1)])
        return margins

    def remark(self, pup: float = 0.0) -> str:
        """A sentence on the nearest undefined region that was met; empty if it is negligible beside `pup`."""
        points = np.concatenate(self._undefined) if self._undefined else np.empty(0)
        if not len(points):
            return ""
        points = points[norms(points).argsort()[: 64 + 2 * points.shape[1]]]
        rays, nearest = points / norms(points)[:, None], float(norms(points[0]))
        inner, outer = 0.0, min(float(beta_from_pup(MATERIAL_SHARE * pup)), REACH)
        if nearest > outer and not np.isnan(self.evaluator(outer * rays)).any():
            return ""
        outer = min(outer, nearest)
        while outer - inner > 0.002:
            middle = (inner + outer) / 2
            if (undefined := np.isnan(self.evaluator(middle * rays))).any():
                rays, outer = rays[undefined], middle
            else:
                inner = middle
        return (
            f"g is undefined (NaN) from {outer:.2f} standard deviations out, at roughly "
            f"{number(100 * pup_from_beta(outer), 2)}% of points (by probability). {self.evaluator.cause}"
        ).strip()
