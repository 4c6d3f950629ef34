"""The β of a given MSE wall, and the dimension and factors that reach a target β. Both use FORM."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from twlib.errors import ConvergenceError, InputError, ModelError, check_choice, check_number, keyword_hints
from twlib.lrfd.calibration import MAX_BETA, Factors, optimum_factors, size_for_beta
from twlib.reliability.first_order import FormResult, form
from twlib.reliability.problem import Evaluator
from twlib.reliability.search import value_and_gradient
from twlib.results import Result, number
from twlib.studies.mse.limit_states import Forces, LimitState, overturning, pullout, rupture, sliding
from twlib.studies.mse.wall import Wall, check_wall

LOAD_FACTORS = {"soil": 1.5, "surcharge": 1.75}
"""AASHTO's (2007) Strength I factors on earth pressure and on traffic (6.3, 7.3)."""
DIMENSIONS = {"sliding": "length", "overturning": "length", "rupture": "depth", "pullout": "effective length"}
"""What each limit state's design solves for."""
SHORTEST_SHARE, SHORTEST_ANCHORAGE = 0.7, 1.0
"""The codes' least L / H, and least Le in m (7.4)."""
FURTHEST = 15.0
"""A β beyond this, a PUP of 4e-51, is given as infinite."""


@dataclass(frozen=True)
class Assessment(Result):
    """The β of each limit state by itself. The wall as a whole is less reliable than the least of them.

    `strips` has a row for each depth. A β beyond ±15 is given as ±∞, and a strip that does not reach past the
    active zone has a pullout β of −∞.
    """

    wall: Wall = field(repr=False)
    sliding: float
    overturning: float
    strips: pd.DataFrame = field(repr=False, compare=False)
    notes: tuple[str, ...] = ()

    @property
    def betas(self) -> dict[str, float]:
        """Each limit state's β; for the strips, that of the worst level."""
        worst = {name: float(self.strips[name].min()) for name in ("rupture", "pullout")}
        return {"sliding": self.sliding, "overturning": self.overturning} | worst

    @property
    def governing(self) -> str:
        """The limit state with the least β."""
        return min(self.betas, key=self.betas.__getitem__)

    def rows(self) -> dict[str, Any]:
        rows = {}
        for name, beta in self.betas.items():
            where = f" at a depth of {self.strips[name].idxmin():g} m" if name in self.strips else ""
            size = {math.inf: f"above {FURTHEST:g}", -math.inf: "certain failure"}.get(beta, f"{beta:.2f}")
            rows[f"β, {name}"] = size + where
        rows |= {"governing": self.governing, "not checked": "bearing, overall stability, connections"}
        return rows | ({"notes": " ".join(self.notes)} if self.notes else {})


def _beta(state: LimitState) -> float:
    """FORM's β, or ±∞ beyond `FURTHEST`."""
    problem = state.problem
    try:
        beta = form(problem, starts=1, warn=False).beta
    except ConvergenceError:
        # Accept that the design point is out of reach only if g keeps its sign at the sphere's worst point.
        g, u = Evaluator(problem), np.zeros((1, problem.dimension))
        side = np.sign(g(u)[0])
        for _ in range(20):
            gradient = value_and_gradient(g, u)[1]
            u = -side * FURTHEST * gradient / (np.linalg.norm(gradient) or 1.0)
            if not side * g(u)[0] > 0:
                raise
        beta = side * math.inf
    return beta if abs(beta) <= FURTHEST else math.copysign(math.inf, beta)


def _remarks(wall: Wall) -> tuple[str, ...]:
    anchorage = wall.length - wall.active_length(wall.depths[0])
    remarks = {
        f"The strips are shorter than the codes' {SHORTEST_SHARE} H.": (
            wall.length < SHORTEST_SHARE * wall.height - 1e-9
        ),
        f"The top strips have less than the codes' {SHORTEST_ANCHORAGE:g} m of anchorage.": (
            anchorage < SHORTEST_ANCHORAGE - 1e-9
        ),
        "Kim and Salgado study heights of 5 to 20 m only.": not 5 <= wall.height <= 20,
        "Kim and Salgado's Kr is for fill at a relative density of 70% or more.": wall.relative_density < 70,
    }
    return tuple(remark for remark, applies in remarks.items() if applies)


@keyword_hints
def assess(wall: Wall) -> Assessment:
    """The β of sliding and overturning, and of rupture and pullout at every level of strips."""
    check_wall(wall)
    anchorages = wall.length - wall.active_length(wall.depths)
    strips = pd.DataFrame({"effective_length": anchorages.clip(min=0)}, pd.Index(wall.depths, name="depth"))
    strips["rupture"] = [_beta(rupture(wall, depth)) for depth in wall.depths]
    strips["pullout"] = [
        _beta(pullout(wall, depth)) if anchorage > 1e-9 else -math.inf
        for depth, anchorage in zip(wall.depths, anchorages, strict=True)
    ]
    return Assessment(wall, _beta(sliding(wall)), _beta(overturning(wall)), strips, _remarks(wall))


@dataclass(frozen=True)
class Design(Result):
    """One limit state at a target β.

    `size` is the length, the effective length or the depth that reaches it, in m. `optimum` holds the starred
    factors, which are `at_limit` over `nominal`. `resistance_factor` goes with `load_factors` (Eq. 7.19).
    """

    limit_state: str
    size: float
    form: FormResult
    at_limit: Forces
    nominal: Forces
    optimum: Factors
    load_factors: dict[str, float]
    resistance_factor: float
    notes: tuple[str, ...] = ()

    def rows(self) -> dict[str, Any]:
        rows = {
            f"{DIMENSIONS[self.limit_state]} for β = {self.form.beta:.2f}": f"{number(self.size)} m",
            "nominal FS": self.nominal.factor_of_safety,
            "optimum φ*": self.optimum.resistance_factor,
            "optimum γ*": self.optimum.load_factors,
            "given γ": self.load_factors,
            "matched φ": self.resistance_factor,
        }
        return rows | ({"notes": " ".join(self.notes)} if self.notes else {})


@keyword_hints
def design(
    wall: Wall,
    limit_state: str,
    beta: float,
    depth: float | None = None,
    load_factors: Mapping[str, float] = LOAD_FACTORS,
    as_published: bool = False,
) -> Design:
    """The dimension at which one limit state has the target β, and the factors there (6.5, 7.6).

    ``sliding`` and ``overturning`` solve for the strips' length. ``pullout`` solves for the effective length
    at `depth`, by default that of the top strips. ``rupture`` solves for the depth down to which the strips
    will do. `as_published` is that of `rupture`.
    """
    check_wall(wall)
    check_choice("limit_state", limit_state, DIMENSIONS)
    if depth is not None and limit_state != "pullout":
        raise InputError(f"depth is for pullout only, got depth={depth!r} with {limit_state}.")
    depth = wall.depths[0] if depth is None else depth
    check_number("depth", depth, above=0, at_most=wall.height, unit="m")
    states: dict[str, Callable[[float], LimitState]] = {
        "sliding": partial(sliding, wall),
        "overturning": partial(overturning, wall),
        "rupture": partial(rupture, wall, as_published=as_published),
        "pullout": partial(pullout, wall, depth),
    }
    state_of = states[limit_state]
    check_number("beta", beta, at_least=0, at_most=MAX_BETA)
    if limit_state == "rupture" and (at_top := _beta(state_of(1e-3))) < beta:
        raise ModelError(
            f"No depth gives β = {beta:g} against rupture: even at the top, under the surcharge alone, β is "
            f"{at_top:.2f}. Use stronger or closer strips."
        )
    guess = {"rupture": 15.0, "pullout": 6.0}.get(limit_state, 0.4 * wall.height)
    size, found = size_for_beta(lambda x: state_of(x).problem, beta, guess, DIMENSIONS[limit_state])
    state = state_of(size)
    at_limit, nominal = state.forces(**found.design_point), state.nominal
    optimum = optimum_factors(at_limit.resistance, at_limit.loads, nominal.resistance, nominal.loads)
    matched = optimum.matched(load_factors, rule="conservative")
    below_base = limit_state == "rupture" and size > wall.height
    notes = ("That depth is below the base: every strip of this wall passes.",) if below_base else ()
    return Design(
        limit_state,
        size,
        found,
        at_limit,
        nominal,
        optimum,
        matched.load_factors,
        matched.resistance_factor,
        notes,
    )


@keyword_hints
def required_length(wall: Wall, beta: float) -> dict[str, float]:
    """The strip length, in m, that sliding, overturning, pullout at every level and the codes each ask for.

    The longest governs. No length helps against rupture: see ``design(wall, "rupture", beta)``.
    """
    lengths = {name: design(wall, name, beta).size for name in ("sliding", "overturning")}
    longest = 0.0
    for depth, active in zip(wall.depths, wall.active_length(wall.depths), strict=True):
        if longest <= active or _beta(pullout(wall, depth, longest - active)) < beta:
            longest = float(active + design(wall, "pullout", beta, depth).size)
    codes = max(SHORTEST_SHARE * wall.height, wall.active_length(wall.depths[0]) + SHORTEST_ANCHORAGE)
    return lengths | {"pullout": longest, "code minimum": float(codes)}
