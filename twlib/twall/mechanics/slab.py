"""The shear and moment in the heel and the toe, at the faces of the stem."""

from typing import NamedTuple

from twlib.arrays import Values
from twlib.twall.mechanics.batches import total
from twlib.twall.mechanics.diagrams import base_pressure
from twlib.twall.mechanics.equilibrium import Equilibrium
from twlib.twall.mechanics.forces import BEHIND, Force, Role
from twlib.twall.mechanics.outline import Side


class Cantilever(NamedTuple):
    """Shear and moment in the usual sense: the heel is pressed down, and the toe is pushed up."""

    shear: Values
    moment: Values


def cantilever(solved: Equilibrium, side: Side) -> Cantilever:
    """The heel or the toe, under every vertical force on it, with the uplift and the base pressure."""
    section, forces = solved.section, solved.forces
    near, far = (side.foot, side.edge) if side.sign == BEHIND else (side.edge, side.foot)
    concrete = section.concrete_weight * side.slab * (far - near)
    weights = [Force("slab", Role.CONCRETE, 0.0, concrete, (near + far) / 2, side.slab / 2)]
    loads = [section.in_earthquake(x) for x in (*weights, *section.fill_on(side.over_the_slab()))]
    for force in forces.items:
        if force.side == side.sign or force.name.endswith("key") or force.name.startswith("line load"):
            loads.append(force.times(side.sign * (force.x - side.foot) > 0))

    uplift, uplift_moment = solved.water.uplift_between(near, far)
    share, share_moment = base_pressure(section.base, solved.resultant_position).between(near, far)
    down = total(x.vertical for x in loads) - uplift - forces.normal * share
    about_toe = total(x.vertical * x.x for x in loads) - uplift_moment - forces.normal * share_moment
    return Cantilever(side.sign * down + 0.0, about_toe - down * side.foot + 0.0)
