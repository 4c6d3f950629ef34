"""The limit states, each one record that gives its resistance and load (TR-21-1 3.3 to 3.7)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from twlib.arrays import Array, Mask, Values
from twlib.twall.description.inputs import NO_WATER
from twlib.twall.mechanics import bearing, heave, stem
from twlib.twall.mechanics.batches import either, some
from twlib.twall.mechanics.equilibrium import Equilibrium, State, slope_slides
from twlib.twall.mechanics.forces import Forces
from twlib.twall.mechanics.model import CAPACITIES, Model
from twlib.twall.mechanics.sliding import planes
from twlib.twall.mechanics.strength import Wedges, with_ultimate_passive
from twlib.twall.mechanics.thrusts import forces_on

Sides = tuple[Values, Values, Values]
"""R, L, and which samples have no equilibrium in which to compare them."""


class Outcome(NamedTuple):
    """One limit state over some samples. A sample with no equilibrium is left with R ≤ L."""

    resistance: Array
    load: Array
    no_equilibrium: Mask


@dataclass(frozen=True)
class LimitState:
    """One way to fail.

    `kind` is the field of `Units` that R and L are in. `at_rest` says whether the wedges are taken at FS = 1.5
    or at their common FS, and so along which slip planes the soils are averaged. With `averages_volume`, the
    foundation is averaged over the soil that a bearing failure moves. `capacity` names a variable of its own.
    """

    name: str
    kind: str
    sides: Callable[[Model], Sides]
    at_rest: Callable[[Model], bool]
    averages_volume: bool = False
    capacity: str | None = None
    applies: Callable[[Model], bool] = lambda model: True

    def outcome(self, model: Model) -> Outcome:
        """R and L for each of the model's samples."""
        resistance, load, lost = self.sides(model)
        sides = model.model_error(self.name) * resistance, load, lost | model.is_impossible
        resistance, load, lost = (np.broadcast_to(x, model.size) for x in sides)
        if lost.any():
            # Where the limit state's own sums would pass a wall that has no equilibrium, it has no resistance.
            passed = lost & (resistance > load)
            resistance, load = np.where(passed, 0.0, resistance), np.where(passed, np.abs(load), load)
        return Outcome(*(np.require(x, requirements="W") for x in (resistance, load, lost)))


def overturning(model: Model) -> Sides:
    """Moments about the toe (Eq. 3.1, 3.2). The report calls this "base area in compression"."""
    solved = model.at_rest
    return solved.forces.resisting_moment, solved.forces.driving_moment, ~solved.exists


def middle_third(model: Model) -> Sides:
    """N' B/6 against N' |e|: it fails as soon as any of the base lifts, which is no collapse."""
    forces, base = model.at_rest.forces, model.section.base
    return (
        forces.normal * base / 6,
        np.abs(forces.net_moment - forces.normal * base / 2),
        ~model.at_rest.exists,
    )


def _ultimate(model: Model, solved: Equilibrium) -> tuple[Wedges, Forces]:
    """The wedges and the forces once the resisting wedge is at its full strength (Eq. 3.9, 3.10)."""
    wedges = with_ultimate_passive(solved.section, solved.sample, solved.wedges)
    return wedges, forces_on(solved.section, wedges, solved.water, model.rules)


def sliding(model: Model) -> Sides:
    """The plane's strength and the passive resistance against the push, on the plane that is nearest to failure.

    A classical method takes the water in front off the push. The wedges add it to the resistance, so that
    R = H_L + E_L + T_ult and L = H_R + E_R (Eq. 3.7, 3.8).
    """
    solved = model.common
    if solved.section.method == "wedges":
        wedges, forces = _ultimate(model, solved)
        candidates = planes(solved.section, solved.sample, wedges, solved.water, forces, solved.gap)
        support, lost = forces.support, ~solved.exists
    else:
        candidates, support, lost = solved.planes, 0.0, solved.state > State.OVERTURNS
    worst, *others = candidates
    resistance, load = worst.strength + worst.passive, worst.push
    for plane in others:
        governs = plane.factor_of_safety < worst.factor_of_safety
        resistance, load = (
            either(governs, plane.strength + plane.passive, resistance),
            either(governs, plane.push, load),
        )
    return resistance + support, load + support, lost


def _has_given_resistance(model: Model) -> bool:
    return model.section.bearing_resistance is not None


def bearing_failure(model: Model) -> Sides:
    """The load that the foundation can carry against the one that it does (Eq. 3.12)."""
    solved = model.at_rest if _has_given_resistance(model) else model.common
    load = bearing.bearing_load(solved)[0]
    if model.rules.bearing_ultimate_passive:
        load = load + _ultimate(model, solved)[1].normal - solved.forces.normal
    return bearing.bearing_capacity(solved), load, ~solved.exists


def overtopping(model: Model) -> Sides:
    """The top of the stem against the higher water level. Water that just reaches the top does not spill."""
    return model.section.top * (1 + 1e-9), np.maximum(model.water_level, 0), False


def _may_be_overtopped(model: Model) -> bool:
    case, random = f"case.{model.inputs.case_name}", model.inputs.wall.uncertainty.inputs
    levels = f"{case}.water_table", f"{case}.pool", "geometry.stem_height", "geometry.slab_thickness"
    return any(path in random for path in levels) and some(model.water_level > NO_WATER)


def _member_limit_state(capacity: str) -> LimitState:
    name, kind, part = CAPACITIES[capacity]

    def at_rest(model: Model) -> bool:
        return part != "stem" or not stem.follows_sliding(model.section, model.rules)

    def sides(model: Model) -> Sides:
        if part != "stem":
            lost = ~model.at_rest.exists
        elif at_rest(model):
            lost = slope_slides(model.section, model.sample, model.section.way)
        else:
            lost = ~model.behind_the_stem.exists
        return model.capacity(capacity), model.load_on(capacity), lost

    def has_a_capacity(model: Model) -> bool:
        return some(model.mean_capacities.get(capacity, 0.0))

    return LimitState(name, kind, sides, at_rest, capacity=capacity, applies=has_a_capacity)


_IN_SYSTEM = (
    LimitState("overturning", "moment", overturning, at_rest=lambda model: True),
    LimitState("sliding", "force", sliding, at_rest=lambda model: False),
    LimitState("bearing", "force", bearing_failure, at_rest=_has_given_resistance, averages_volume=True),
    *map(_member_limit_state, CAPACITIES),
    LimitState("heave", "ratio", heave.gradients, at_rest=lambda model: True, applies=heave.applies),
    LimitState("overtopping", "length", overtopping, at_rest=lambda model: True, applies=_may_be_overtopped),
)
SYSTEM = tuple(each.name for each in _IN_SYSTEM)
"""The names of the limit states that join the system of a wall to which they apply."""
OF_THE_REPORT = SYSTEM[:5]
"""The five of TR-21-1, which every wall has."""
RECORDS = {
    each.name: each
    for each in (*_IN_SYSTEM, LimitState("middle_third", "moment", middle_third, at_rest=lambda model: True))
}
"""Every limit state by name, with the one that is no collapse and so is outside the system."""
