"""Paired samples of resistance and load, for one limit state or for all five."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from twlib.arrays import Array, Mask
from twlib.errors import check_choice, keyword_hints
from twlib.lrfd.scaling import ScaleFactors, scale_factors, scaled_pup, utilisation
from twlib.reliability.probability import Estimate
from twlib.results import Result

MAX_STORED = 20_000_000
"""The most samples that are kept in memory: twenty times the report's runs, and half a gigabyte."""
WIDENING = 1.8
"""Weighted samples are drawn with this many times the true scatter, which reaches β = 5 at little cost."""
FEW_VARIABLES = 7
"""With more variables than this a wider scatter wastes its samples, which are shifted towards failure instead."""


@dataclass(frozen=True, eq=False)
class Samples(Result):
    """Resistance and load in pairs. `weights` is None for plain samples.

    `no_equilibrium` marks the samples in which the wall overturns, floats or heaves before this limit
    state can be checked. They count as failed.
    """

    limit_state: str
    unit: str
    resistance: Array
    load: Array
    weights: Array | None
    no_equilibrium: Mask

    @property
    def mean_resistance(self) -> float:
        """μR."""
        return float(np.average(self.resistance, weights=self.weights))

    @property
    def mean_load(self) -> float:
        """μL."""
        return float(np.average(self.load, weights=self.weights))

    @property
    def is_certain(self) -> bool:
        """Whether R and L are the same in every sample, apart from rounding."""
        return all(np.ptp(values) <= 1e-9 * np.abs(values).max() for values in (self.resistance, self.load))

    @property
    def correlation(self) -> float:
        """The correlation of R with L; 0 where either is constant."""
        (rr, rl), (_, ll) = np.cov(self.resistance, self.load, aweights=self.weights)
        return float(rl / np.sqrt(rr * ll)) if np.ptp(self.resistance) and np.ptp(self.load) else 0.0

    @keyword_hints
    def estimate(self, rsf: float = 1.0) -> Estimate:
        """The PUP, with every resistance multiplied by `rsf`."""
        return scaled_pup(self.resistance, self.load, rsf, self.weights)

    @keyword_hints
    def scale_factors(self, beta: float, load_ratio: float = 0.0) -> ScaleFactors:
        """`lrfd.scale_factors` of these samples."""
        return scale_factors(self.resistance, self.load, beta, self.weights, load_ratio)

    def rows(self) -> dict[str, Any]:
        return {
            "samples": f"{len(self.load):,}{'' if self.weights is None else ', weighted'}",
            f"mean resistance ({self.unit})": self.mean_resistance,
            f"mean load ({self.unit})": self.mean_load,
            "correlation of R and L": f"{self.correlation:.3f}",
            "with no equilibrium": int(self.no_equilibrium.sum()),
            self.limit_state.replace("_", " "): str(self.estimate()),
        }


@dataclass(frozen=True, eq=False)
class SystemSamples(Result):
    """The same weighted draws of the soils, seen by each limit state: ``samples["sliding"]``.

    ``samples["system"]`` holds, for each draw, the limit state that is nearest failure, scaled to a load
    of 1. Its RSF is the one factor on all five resistances that brings the system to a target β. Its LSF
    has no meaning, because the five loads are in different units.
    """

    parts: dict[str, Samples]

    def __getitem__(self, name: str) -> Samples:
        check_choice("limit state", name, [*self.parts, "system"])
        if name != "system":
            return self.parts[name]
        parts = list(self.parts.values())
        worst = np.max([utilisation(part.resistance, part.load) for part in parts], axis=0)
        lost = np.any([part.no_equilibrium for part in parts], axis=0)
        return Samples(name, "share of the load", 1 / worst, np.ones_like(worst), parts[0].weights, lost)

    def rows(self) -> dict[str, Any]:
        return {name.replace("_", " "): str(self[name].estimate()) for name in (*self.parts, "system")}
