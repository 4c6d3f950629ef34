"""From the soil on each side to its forces, and so to the whole list (TR-21-1 Eq. 2.4, 2.15, 2.37 to 2.51)."""

from collections.abc import Iterator

import numpy as np

from twlib.arrays import Values
from twlib.soil.seepage import equivalent_unit_weight
from twlib.twall.mechanics import earthquake
from twlib.twall.mechanics.batches import either, every, quotient, some
from twlib.twall.mechanics.diagrams import Diagram
from twlib.twall.mechanics.forces import IN_FRONT, Force, Forces, Role
from twlib.twall.mechanics.outline import Side
from twlib.twall.mechanics.rules import Rules
from twlib.twall.mechanics.section import Section
from twlib.twall.mechanics.strength import Wedge, Wedges
from twlib.twall.mechanics.water import Column, Water


def forces_on(section: Section, wedges: Wedges, water: Water, rules: Rules) -> Forces:
    """Every force on the free body, but the reaction of the ground under it."""
    items = [*section.loads, *water.forces]
    if rules.omit_pool_thrust:
        items = [_below_ground(section, force) if force.side == IN_FRONT else force for force in items]
    for side, wedge, column in zip(section.sides, wedges.pair, water.columns, strict=True):
        tilt = earthquake.tan_psi(section, side, column) if earthquake.shakes(section) else None
        items += earth_forces(section, side, wedge, column, tilt)
    if some(section.kh):
        items += earthquake.inertia(section, wedges.way)
    return Forces(tuple(items), wedges.way, section.base)


def earth_forces(
    section: Section, side: Side, wedge: Wedge, column: Column, tilt: Values | None
) -> Iterator[Force]:
    """The forces of the soil on the plane through one edge. `tilt` is tan ψ, or None with no earthquake."""
    if not some(side.level):
        return
    if some(wedge.drives):
        active = _active(section, side, wedge, column, tilt)
        yield from active if every(wedge.drives) else (force.times(wedge.drives) for force in active)
    if not every(wedge.drives):
        passive = _passive(section, side, wedge, column, tilt)
        yield passive.times(~wedge.drives) if some(wedge.drives) else passive


def _resultant(wedge: Wedge, column: Column, surcharge: Values = 0.0) -> tuple[Values, Values]:
    """The force that the coefficient multiplies, and the height at which it acts."""
    if not some(wedge.cohesion) and not some(surcharge):
        return column.force, column.height
    acting = wedge.acting_stress(column.stress._replace(uniform=column.stress.uniform + surcharge))
    force = np.maximum(acting.force(), 0)
    return force, quotient(acting.moment(), force)


def _active(
    section: Section, side: Side, wedge: Wedge, column: Column, tilt: Values | None
) -> Iterator[Force]:
    """The thrusts of the soil's weight, of the surcharge, and of the earthquake. Each drags its plane down."""

    def thrust(name: str, role: Role, size: Values, z: Values) -> Force:
        return Force(name, role, side.sign * size, size * wedge.tan_delta, side.edge, z, side.sign)

    force, z = _resultant(wedge, column)
    reaches_surface = not some(column.stress.uniform)
    if section.method == "wedges" and reaches_surface and some(side.tan_slope) and some(side.wet):
        # The report takes the thrust from the wedge's equivalent unit weight (Eq. 2.8), and its moment from
        # the pressure diagram (Eq. 2.39). The two agree under level ground.
        wet_share = quotient(side.wet, side.level)
        weight = equivalent_unit_weight(
            column.submerged_weight, side.moist, wet_share, side.tan_slope, wedge.active_plane
        )
        ratio = weight * quotient(side.level**2 / 2, column.force)
        yield thrust(f"{side.soil} thrust", Role.EARTH, wedge.coefficient * force * ratio, quotient(z, ratio))
    else:
        yield thrust(f"{side.soil} thrust", Role.EARTH, wedge.coefficient * force, z)

    if some(side.surcharge):
        loaded, loaded_z = _resultant(wedge, column, side.surcharge)
        height = quotient(loaded * loaded_z - force * z, loaded - force)
        yield thrust("surcharge thrust", Role.VARIABLE, wedge.coefficient * (loaded - force), height)
    if tilt is not None:
        extra = earthquake.extra_coefficient(section, wedge, tilt) * (
            column.force + side.surcharge * side.level
        )
        yield thrust(
            f"seismic {side.soil} thrust", Role.EARTHQUAKE, extra, earthquake.INCREMENT_HEIGHT * side.level
        )


def _passive(section: Section, side: Side, wedge: Wedge, column: Column, tilt: Values | None) -> Force:
    """The resisting wedge, which drags its plane up. A surcharge may be absent, so it gives no help.

    A classical method counts the horizontal part alone, and only against sliding. It is listed at the level
    of the base, where it has no moment.
    """
    force, z = _resultant(wedge, column)
    size = wedge.coefficient * (section.passive_share * force)
    if tilt is not None:
        size = size * earthquake.passive_left(section, wedge, tilt)
    drag, z = (-size * wedge.tan_delta, z) if section.method == "wedges" else (0.0, 0.0)
    return Force(f"{side.soil} resistance", Role.PASSIVE, side.sign * size, drag, side.edge, z, side.sign)


def _below_ground(section: Section, pool: Force) -> Force:
    """The pool's thrust without the part that acts above the ground, as in the report's numbers."""
    above = Diagram(((section.h5, section.water_weight),))
    thrust = -pool.horizontal - above.force(section.h3)
    moment = -pool.horizontal * pool.z - above.moment(section.h3) - above.force(section.h3) * section.h3
    return pool._replace(horizontal=-thrust, z=either(thrust > 1e-9, quotient(moment, thrust), 0.0))
