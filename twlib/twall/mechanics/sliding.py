"""The planes on which the wall can slide: its base, or with a shear key two planes through the key's bottom."""

from typing import NamedTuple

import numpy as np

from twlib.arrays import Values
from twlib.soil.earth_pressure import tand
from twlib.twall.mechanics import earthquake
from twlib.twall.mechanics.batches import either, quotient, some
from twlib.twall.mechanics.diagrams import base_pressure
from twlib.twall.mechanics.factors import LoadFactors
from twlib.twall.mechanics.forces import Force, Forces
from twlib.twall.mechanics.section import Section
from twlib.twall.mechanics.strength import Sample, Strength, Wedge, Wedges
from twlib.twall.mechanics.thrusts import earth_forces
from twlib.twall.mechanics.water import Column, Water

LEAST_KEY_DEPTH = 0.5
"""In thicknesses of the slab. A shallower key is not trusted to force the slip into the soil."""


class Plane(NamedTuple):
    """A plane of sliding: the forces across and along it, and what holds it.

    `friction` is a coefficient, and `adhesion` a force over the whole plane.
    """

    name: str
    normal: Values
    push: Values
    passive: Values
    friction: Values
    adhesion: Values

    @property
    def strength(self) -> Values:
        """T_ult = N' tan δ + c' Be (Eq. 2.31). A plane that is lifted has no friction."""
        friction = np.maximum(self.normal, 0) * self.friction
        return friction + self.adhesion if some(self.adhesion) else friction

    @property
    def factor_of_safety(self) -> Values:
        """The classical one: strength and passive resistance over the push. With no push it is infinite."""
        return quotient(self.strength + self.passive, self.push, np.inf)


def base_plane(section: Section, sample: Sample, forces: Forces, gap: Values) -> Plane:
    """The underside of the base, as if there were no key."""
    adhesion = sample.adhesion * (section.base - np.abs(gap)) if some(sample.adhesion) else 0.0
    return Plane(
        "along the base", forces.normal, forces.horizontal, forces.passive, sample.base_interface, adhesion
    )


def planes(
    section: Section,
    sample: Sample,
    wedges: Wedges,
    water: Water,
    forces: Forces,
    gap: Values,
    factors: LoadFactors | None = None,
) -> list[Plane]:
    """Every plane to be checked. The soil above a plane joins the free body, and no key gives the base."""
    depth, width, position = section.key
    if not some(depth):
        return [base_plane(section, sample, forces, gap)]
    base, forwards = section.base, wedges.way > 0
    run = either(forwards, position, base - position - width)  # From the leading edge to the key.

    # The soil's own strength holds ahead of the key, and the interface's behind, each on its share of the load.
    pressure = base_pressure(base, quotient(forces.net_moment, forces.normal))
    ahead = (either(forwards, 0.0, base - run), either(forwards, run, base))
    load_share = pressure.between(*ahead)[0]
    contact = pressure.end - pressure.start
    contact_ahead = np.maximum(np.minimum(ahead[1], pressure.end) - np.maximum(ahead[0], pressure.start), 0)
    is_deep = depth >= LEAST_KEY_DEPTH * section.behind.slab * (1 - 1e-9)
    friction = sample.base_interface + is_deep * load_share * (
        tand(sample.foundation_angle) - sample.base_interface
    )
    cohesion = either(is_deep, sample.cohesion, sample.adhesion)
    adhesion_behind = sample.adhesion * (contact - contact_ahead)

    below = _beside_the_key(section, sample, wedges, water)
    below, factors = factors.on_all(below) if factors else below, factors or LoadFactors()
    water_push = factors.water * wedges.way * (water.heel_pressure - water.toe_pressure) * depth
    effective = section.foundation_weight(depth) * depth  # The weight of the soil, for each unit of width.
    whole = effective + section.water_weight * np.maximum(depth - section.dry_depth, 0)

    def free_body(soil_width: Values) -> tuple[Values, Values]:
        vertical = forces.normal + factors.soil_weight * (1 - section.kv) * effective * soil_width
        inertia = factors.earthquake * section.kh * whole * soil_width
        return vertical, forces.horizontal + below.horizontal + water_push + inertia

    vertical, push = free_body(base - width)
    adhesion = cohesion * contact_ahead + adhesion_behind
    level = Plane(
        "level with the key's bottom", vertical, push, forces.passive + below.passive, friction, adhesion
    )

    vertical, push = free_body(base - width - run / 2)
    incline = np.arctan2(depth, run)
    cos, sin = np.cos(incline), np.sin(incline)
    normal = vertical * cos + np.maximum(push - forces.passive, 0) * sin
    adhesion = cohesion * np.hypot(contact_ahead, depth) + adhesion_behind
    rising = Plane(
        "rising from the key", normal, push * cos - vertical * sin, forces.passive * cos, friction, adhesion
    )
    return [level, rising]


def _beside_the_key(section: Section, sample: Sample, wedges: Wedges, water: Water) -> Forces:
    """The foundation's active and passive forces between the base and the key's bottom, on smooth planes."""
    depth = section.key.depth
    items: list[Force] = []
    soil = Strength(tand(sample.foundation_angle), 0.0, sample.cohesion)
    for side, wedge, column in zip(section.sides, wedges.pair, water.columns, strict=True):
        layer = side._replace(
            level=depth,
            tan_slope=np.minimum(side.tan_slope, soil.tan_phi),
            water=np.maximum(depth - section.dry_depth, 0),
            moist=section.foundation_moist,
            saturated=section.foundation_saturated,
            surcharge=0.0,
        )
        overburden = np.maximum(column.stress.at(0.0), 0) + either(wedge.drives, side.surcharge, 0.0)
        items += earth_forces(
            section,
            layer,
            Wedge.of(section.method, soil, layer.tan_slope, wedge.drives, wedge.share),
            Column.of(layer, 0.0, section.water_weight, overburden),
            earthquake.tan_psi(section, side, column) if earthquake.shakes(section) else None,
        )
    return Forces(tuple(items), wedges.way, section.base)
