"""Load and resistance factors for slopes (Kim and Salgado 2009, Figure 3.3, steps 6 to 9, and 5.4.7)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from twlib.errors import InputError, check_number, keyword_hints
from twlib.lrfd.calibration import Factors, matched_resistance_factor, optimum_factors
from twlib.reliability.probability import Z95
from twlib.results import Result
from twlib.studies.slopes.simulation import EDGES, Simulation

BAND = 10
"""Bins on each side of the limit state that count as on it: Kim and Salgado's 0.99 < FS < 1.01."""
FEWEST = 5
"""The fewest realisations on which an average or a quantile may rest."""
SMALL_SLIPS = (
    "The slips at the limit state are far smaller than the nominal one, so these factors depend on how many "
    "small circles are searched. Try more circles, and set min_depth to the least slip that matters."
)


@dataclass(frozen=True)
class SlopeCalibration(Result):
    """The optimum factors of a slope, with loads named ``dead`` and ``live``.

    They are averages over `count` realisations at the limit state; `std_errors` has their standard errors.
    `strength_factor` multiplies every c and tan φ of the simulated slope to give the design that has `pup`.
    `fs_interval` holds, with 95% confidence, the FS at the means that this PUP needs.
    """

    factors: Factors
    std_errors: dict[str, float]
    count: int
    pup: float
    strength_factor: float
    fs_interval: tuple[float, float]
    notes: tuple[str, ...] = ()

    def rows(self) -> dict[str, Any]:
        values = {"resistance": self.factors.resistance_factor, **self.factors.load_factors}
        low, high = self.fs_interval
        return {
            "PUP": self.pup,
            "FS at the means": f"{self.factors.factor_of_safety:.2f} ({low:.2f} to {high:.2f} at 95%)",
            **{
                f"optimum {name} factor": f"{x:.2f} ± {self.std_errors[name]:.2f}"
                for name, x in values.items()
            },
            "realisations at the limit state": self.count,
        } | ({"notes": " ".join(self.notes)} if self.notes else {})


@keyword_hints
def calibrate(simulation: Simulation, target_pup: float | None = None) -> SlopeCalibration:
    """Optimum factors: mean moments of the realisations within 1% of the limit state, over nominal ones.

    Without a target the factors are those of the slope as simulated (Eq. 2.5, 2.6). With one they are those of
    the same slope, made stronger or weaker until it has that PUP. Kim and Salgado find that slope by trial. Here
    one run is enough: multiplying every c and tan φ by k multiplies every realisation's FS by k.
    """
    if not isinstance(simulation, Simulation):
        raise InputError(
            f"simulation must be the result of slopes.simulate, got a {type(simulation).__name__}."
        )
    n, nominal, below = simulation.n, simulation.nominal, np.append(0, simulation.counts.cumsum())
    if target_pup is None:
        pup, edge = simulation.pup, int(np.searchsorted(EDGES, 1))
    else:
        check_number("target_pup", target_pup, above=0, at_most=0.5)
        pup, edge = target_pup, int(np.searchsorted(below, target_pup * n))
    if edge <= BAND or edge >= len(EDGES) - 1 - BAND:
        raise InputError(
            f"At a target_pup of {pup:g} the FS is outside {EDGES[0]:.2g} to {EDGES[-1]:.0f}, too far from 1 to "
            "calibrate. If strengths fall to zero this often, use lognormal fields."
        )
    near = slice(edge - BAND, edge + BAND)
    count = int(simulation.counts[near].sum())
    if min(count, pup * n) < FEWEST:
        raise InputError(
            f"Of {n:,} realisations, {pup * n:.0f} fail and {count} lie within 1% of the limit state; "
            f"calibration needs at least {FEWEST} of each. Simulate with a larger n."
        )
    (dead, live, resisting), squares = simulation.sums[:, near].sum(axis=1).reshape(2, 3) / count
    errors = np.sqrt(np.maximum(squares - np.square([dead, live, resisting]), 0) / (count - 1))
    shares = [
        float(error / size) if size else 0.0
        for error, size in zip(errors, (nominal.dead, nominal.live, nominal.resisting), strict=True)
    ]
    k = float(1 / EDGES[edge])
    factors = optimum_factors(
        k * resisting,
        {"dead": dead, "live": live},
        k * nominal.resisting,
        {"dead": nominal.dead, "live": nominal.live},
    )
    ranks = pup * n + np.array([1, -1]) * Z95 * math.sqrt(n * pup * (1 - pup))
    low, high = nominal.factor_of_safety / EDGES[np.searchsorted(below, np.clip(ranks, 1, n))]
    std_errors = dict(zip(("dead", "live", "resistance"), shares, strict=True))
    notes = (SMALL_SLIPS,) if factors.load_factors["dead"] < 0.5 else ()
    return SlopeCalibration(factors, std_errors, count, pup, k, (float(low), float(high)), notes)


@keyword_hints
def resistance_factor_spread(factors: Sequence[Factors], targets: Sequence[float], live: Any) -> Any:
    """The range of the resistance factors (Eq. 2.11) among designs with one target PUP, summed over targets.

    The dead load factor is 1, and `live` is one live load factor or an array of them.
    """
    if len(factors) != len(targets) or len(set(targets)) == len(targets):
        raise InputError(
            "Give one target for each set of factors, and at least two sets with the same target; "
            f"got {len(factors)} sets and the targets {list(targets)}."
        )
    given = {"dead": 1.0, "live": live}
    matched = np.array(
        [matched_resistance_factor(f.resistance_factor, f.load_factors, given) for f in factors]
    )
    return sum(np.ptp(matched[np.equal(targets, target)], axis=0) for target in sorted(set(targets)))


@dataclass(frozen=True)
class BestLoadFactors(Result):
    """Load factors that give the least `spread`. Any live load factor within `live_range` does as well."""

    dead: float
    live: float
    live_range: tuple[float, float]
    spread: float


@keyword_hints
def best_load_factors(factors: Sequence[Factors], targets: Sequence[float]) -> BestLoadFactors:
    """The load factors with which designs of the same target PUP most nearly share a resistance factor (5.4.7).

    Raising both factors together only widens the spread, so the dead load's stays at the least allowed, 1.
    The live load's is sought from 1 to 5, and is the middle of the first stretch on which the spread is least.
    """
    live = np.linspace(1, 5, 4001)
    spread = resistance_factor_spread(factors, targets, live)
    least = np.append(spread <= spread.min() + 1e-9, False)
    first = least.argmax()
    low, high = float(live[first]), float(live[first + least[first:].argmin() - 1])
    return BestLoadFactors(1.0, (low + high) / 2, (low, high), float(spread.min()))
