"""The shear and moment in the heel and the toe, at the faces of the stem."""

from typing import NamedTuple

import numpy as np

from twlib.arrays import Values
from twlib.twall.mechanics.batches import either, total
from twlib.twall.mechanics.diagrams import base_pressure
from twlib.twall.mechanics.equilibrium import Equilibrium
from twlib.twall.mechanics.forces import BEHIND, Force, Role
from twlib.twall.mechanics.outline import Side


class Cantilever(NamedTuple):
    """Shear and moment in the usual sense: the heel is pressed down, and the toe is pushed up."""

    shear: Values
    moment: Values


def cut_at(side: Side, offset: Values) -> Values:
    """The x of a section of the heel or the toe, at an offset from the stem's face."""
    return side.foot + side.sign * np.minimum(offset, np.abs(side.edge - side.foot))


def cantilever(solved: Equilibrium, side: Side, offset: Values = 0.0) -> Cantilever:
    """The heel or the toe at the stem's face, or at an `offset` from there."""
    cut = cut_at(side, offset)
    _, forces, moments = zip(*loads_on(solved, side, cut), strict=True)
    down, about_toe = total(forces), total(moments)
    return Cantilever(side.sign * down + 0.0, about_toe - down * cut + 0.0)


def loads_on(solved: Equilibrium, side: Side, cut: Values) -> list[tuple[str, Values, Values]]:
    """Every vertical load on the slab beyond a cut: its name, its downward force, and its moment about the toe."""
    section, forces = solved.section, solved.forces
    near, far = (cut, side.edge) if side.sign == BEHIND else (side.edge, cut)
    concrete = section.concrete_weight * side.slab * (far - near)
    weights = [Force("slab", Role.CONCRETE, 0.0, concrete, (near + far) / 2, side.slab / 2)]
    weights += section.fill_on(side.beyond(cut))
    loads = [solved.as_factored(section.in_earthquake(weight)) for weight in weights]
    for force in forces.items:
        if force.side == side.sign or force.name.endswith("key") or force.name.startswith("line load"):
            loads.append(force.times((side.sign * (force.x - cut) > 0) | (force.side != 0)))
    listed = [(load.name, load.vertical, load.vertical * load.x) for load in loads]

    on_water = solved.factors.water if solved.factors else 1.0
    uplift, uplift_moment = solved.water.uplift_between(near, far)
    share, share_moment = base_pressure(section.base, solved.resultant_position).between(near, far)
    listed.append(("uplift", -on_water * uplift, -on_water * uplift_moment))
    return [*listed, ("base pressure", -forces.normal * share, -forces.normal * share_moment)]


def shear_offset(solved: Equilibrium, member: str, depth: Values) -> Values:
    """How far from the stem the shear in the "heel" or the "toe" is checked.

    A toe that is pushed up is checked at its effective `depth`, because the load nearer than that goes straight
    into the stem. Anything else is checked at the stem's face.
    """
    return either(cantilever(solved, solved.section.front).shear > 0, depth, 0.0) if member == "toe" else 0.0


def design_effect(solved: Equilibrium, member: str, kind: str, depth: Values) -> Values:
    """The size of the shear ("force") or the "moment" that the "heel" or the "toe" must carry."""
    side = solved.section.behind if member == "heel" else solved.section.front
    if kind == "moment":
        return np.abs(cantilever(solved, side).moment)
    return np.abs(cantilever(solved, side, shear_offset(solved, member, depth)).shear)
