"""The reliability of a footing, the distribution of its capacity, and the breadth that it needs."""

import functools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, special
from scipy.optimize import elementwise

from twlib.arrays import Array, Values
from twlib.errors import InputError, ModelError, check_choice, check_number, check_range, keyword_hints
from twlib.reliability.design_point import remarks
from twlib.reliability.first_order import FormResult, form
from twlib.reliability.probability import beta_from_pup
from twlib.results import Result
from twlib.soil.bearing import MAX_FRICTION_ANGLE
from twlib.soil.earth_pressure import tand
from twlib.studies.footing.capacity import Mechanism, critical_mechanism, quick_pressure
from twlib.studies.footing.model import Footing

LIMITS = {"cohesion": (0.0, math.inf), "friction_angle": (0.0, 90.0)}
BREADTHS = (0.1, 50.0)
"""The narrowest and widest footing that a design may have, in metres."""
STARTS = 3
"""Places that FORM starts from: the medians, and one for each way in which two variables can fail alone."""


@dataclass(frozen=True)
class FootingReliability(Result):
    """FORM's answer for a footing, with the partial factors and the mechanism at its design point."""

    beta: float
    pup: float
    design_point: dict[str, float]
    partial_factors: dict[str, float]
    mechanism: Mechanism
    form: FormResult
    notes: tuple[str, ...] = ()

    def rows(self) -> dict[str, Any]:
        rows: dict[str, Any] = {"β": f"{self.beta:.3f}", "PUP": self.pup}
        for name, factor in self.partial_factors.items():
            rows[name] = f"design point {self.design_point[name]:.4g}, partial factor {factor:.2f}"
        return rows | ({"notes": " ".join(self.notes)} if self.notes else {})


@keyword_hints
def partial_factors(footing: Footing, design_point: Mapping[str, float]) -> dict[str, float]:
    """μc / c* and tan μφ / tan φ* (Eq. 20, 21), and Kh* / μKh for the earthquake, which is a load."""
    factors = {}
    for name, value in design_point.items():
        check_choice("variable", name, footing.means)
        mean = footing.means[name]
        top, bottom = {"friction_angle": tand([mean, value]), "seismic": (value, mean)}.get(
            name, (mean, value)
        )
        factors[name] = float(top / bottom) if bottom else math.inf
    return factors


@keyword_hints
def reliability(footing: Footing, surface: str = "probabilistic", warn: bool = True) -> FootingReliability:
    """The Hasofer-Lind index (Eq. 19), on the ``"probabilistic"`` or the ``"deterministic"`` surface.

    It warns of a design point with a negative cohesion, or where M2 has only its shallow minimum; with
    ``warn=False`` those remarks are only kept in `notes`. A design point at which M2 has no minimum at all
    raises `UnboundedMechanismError`.
    """
    first = form(footing.problem(surface, warn=False), starts=STARTS, warn=False)
    point = footing.means | first.design_point
    if point["friction_angle"] > MAX_FRICTION_ANGLE:
        raise ModelError(
            f"The design point has a friction_angle of {point['friction_angle']:.3g} degrees, "
            f"beyond the {MAX_FRICTION_ANGLE:g} that the mechanisms are solved for."
        )
    if surface == "deterministic":
        mechanism = footing.mechanism()
    else:
        seismic = abs(point["seismic"]) if "seismic" in point else None
        stresses = footing.stresses(max(point["cohesion"], 0))
        mechanism = critical_mechanism(
            point["friction_angle"], stresses, footing.breadth, seismic, footing.blocks
        )
    others = (*mechanism.notes, *first.notes)
    if surface == "probabilistic" and mechanism.capacity < 0.99 * footing.load:
        others += (
            f"The critical mechanism at the design point carries {mechanism.capacity:.3g} kN/m, not the "
            f"load of {footing.load:g}, so β is too high: interpolated angles are poor where the ground "
            "barely stands.",
        )
    notes = remarks(point, LIMITS, others, warn)
    partial = partial_factors(footing, first.design_point)
    return FootingReliability(first.beta, first.pup, point, partial, mechanism, first, notes)


@keyword_hints
def capacity_cdf(footing: Footing, loads: Values) -> Array:
    """P(Pu ≤ load) for each load, as Φ(−β) with FORM's signed β (Fig. 8, 9 and 12).

    Plotted against loads / Ps, it is also the distribution of the factor of safety (Fig. 16). The least load
    fails on the weakest ground, so its mechanism gets the checks of `reliability`.
    """
    check_range("loads", loads, above=0, unit="kN/m")
    if np.size(loads):
        reliability(footing.replace(load=float(np.min(loads))))
    problems = [footing.replace(load=load).problem(warn=False) for load in np.ravel(loads)]
    pups = [form(problem, starts=1, warn=False).pup for problem in problems]
    return np.reshape(pups, np.shape(loads))


@keyword_hints
def limit_friction_angle(footing: Footing, cohesion: Values = None, seismic: Values = None) -> Values:
    """The φ at which the footing just fails, for each c or Kh: the limit-state curve of Fig. 5.

    What is not given is at its mean. The answer is 0 where the footing stands with no friction at all, and
    infinite where it fails even at 60°.
    """
    cohesion = footing.means["cohesion"] if cohesion is None else cohesion
    seismic = footing.means.get("seismic") if seismic is None else seismic
    amounts = np.broadcast_arrays(cohesion, 0.0 if seismic is None else seismic)
    for name, amount in zip(("cohesion", "seismic"), amounts, strict=True):
        check_range(name, amount)

    def spare(phi: Array, c: Array, kh: Array) -> Array:
        pressure = quick_pressure(phi, footing.stresses(c), None if seismic is None else kh, footing.blocks)
        return np.arcsinh(pressure * footing.breadth / footing.load) - np.arcsinh(1)

    start = min(max(footing.means["friction_angle"], 15), MAX_FRICTION_ANGLE) - np.array([10.0, 5.0])
    around = elementwise.bracket_root(
        spare, *start, xmin=0, xmax=MAX_FRICTION_ANGLE, args=amounts, maxiter=12
    )
    found = elementwise.find_root(spare, around.bracket, args=amounts, tolerances={"xatol": 1e-7})
    return np.where(found.success, found.x, np.where(around.f_bracket[0] > 0, 0.0, np.inf))[()]


def integrated_pup(footing: Footing) -> float:
    """The PUP of a static footing with no linearisation: Eq. 2 by quadrature along the limit-state curve."""
    problem = footing.problem()
    if problem.names != ["cohesion", "friction_angle"]:
        raise InputError(
            f"integrated_pup needs cohesion and friction_angle as the only random variables, got "
            f"{', '.join(problem.names)}. Use rel.estimate(footing.problem())."
        )
    cohesion, friction_angle = problem.variables.values()
    rho = 0.0 if problem.cholesky is None else problem.cholesky[1, 0]
    z, step = np.linspace(-8, 8, 161, retstep=True)
    limit = friction_angle.to_standard(limit_friction_angle(footing, cohesion.from_standard(z)))
    failing = special.ndtr((limit - rho * z) / math.sqrt(1 - rho**2))
    return float(step * np.exp(-(z**2) / 2) @ failing / math.sqrt(2 * math.pi))


def _widen(spare: Callable[[float], float], start: float, target: str) -> float:
    """The breadth at which `spare` is 0, bracketed outwards from `start` so that β stays moderate."""
    near = far = min(max(start, BREADTHS[0]), BREADTHS[1])
    ratio = 1.3 if spare(near) < 0 else 1 / 1.3
    while (spare(far) < 0) == (ratio > 1):
        if far == BREADTHS[ratio > 1]:
            outcome = "reaches" if ratio > 1 else "falls short of"
            raise ModelError(f"No breadth from {BREADTHS[0]:g} to {BREADTHS[1]:g} m {outcome} {target}.")
        near, far = far, min(max(far * ratio, BREADTHS[0]), BREADTHS[1])
    return optimize.brentq(spare, near, far, xtol=1e-4)


@keyword_hints
def design(
    footing: Footing,
    *,
    target_beta: float | None = None,
    target_pup: float | None = None,
    factor_of_safety: float | None = None,
) -> Footing:
    """The footing with the breadth that meets one target (Fig. 14 and 17); β and the PUP are FORM's."""
    targets = {"target_beta": target_beta, "target_pup": target_pup, "factor_of_safety": factor_of_safety}
    given = {name: value for name, value in targets.items() if value is not None}
    if len(given) != 1:
        raise InputError(f"Give exactly one of {', '.join(targets)}; got {given or 'none'}.")
    ((name, target),) = given.items()
    check_number(name, target, above=0, below={"target_beta": 10, "target_pup": 0.5}.get(name))
    beta = beta_from_pup(target) if name == "target_pup" else target

    @functools.cache
    def spare(breadth: float) -> float:
        trial = footing.replace(breadth=breadth)
        if name == "factor_of_safety":
            x = footing.means
            pressure = quick_pressure(
                x["friction_angle"], trial.stresses(x["cohesion"]), x.get("seismic"), footing.blocks
            )
            return pressure * breadth / footing.load - target
        return form(trial.problem(warn=False), starts=STARTS, warn=False).beta - beta

    designed = footing.replace(breadth=_widen(spare, footing.breadth, f"a {name} of {target:g}"))
    if name == "factor_of_safety":  # Either call reports whatever is amiss with the mechanism that governs.
        designed.mechanism()
    else:
        reliability(designed)
    return designed
