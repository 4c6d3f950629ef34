"""A pseudo-static earthquake: Mononobe and Okabe's earth pressure, Westergaard's water, and inertia.

The ground accelerates so that every mass is thrown the way that the wall is already pushed.
"""

from collections.abc import Iterator

import numpy as np

from twlib.arrays import Values
from twlib.soil import earth_pressure as ep
from twlib.twall.mechanics.batches import quotient, some
from twlib.twall.mechanics.diagrams import Diagram, Parabola
from twlib.twall.mechanics.forces import Force, Role
from twlib.twall.mechanics.outline import Side
from twlib.twall.mechanics.section import Section
from twlib.twall.mechanics.strength import Wedge
from twlib.twall.mechanics.water import Column

INCREMENT_HEIGHT = 0.6
"""The increment of thrust acts at this share of the soil's height (Seed and Whitman)."""


def shakes(section: Section) -> bool:
    """Whether the load case has an earthquake."""
    return some(section.kh) or some(section.kv)


def tan_psi(section: Section, side: Side, column: Column) -> Values:
    """tan ψ = kh / (1 − kv), the tilt of gravity as the soil on one side feels it.

    Submerged soil is shaken with its pore water and held down by its buoyant weight alone. So tan ψ grows
    by the ratio of total to effective weight, which is γsat/γ' for soil that is all under water.
    """
    surcharge = side.surcharge * side.level
    whole = Diagram(((side.level, side.moist), (side.wet, side.saturated - side.moist))).force()
    return section.kh / (1 - section.kv) * quotient(whole + surcharge, column.force + surcharge, 1.0)


def least_friction(tan_slope: Values, tilt: Values) -> Values:
    """tan(θ + ψ). Ground with less friction slides by itself, and Mononobe-Okabe has no solution."""
    return (tan_slope + tilt) / np.maximum(1 - tan_slope * tilt, 1e-6)


def extra_coefficient(section: Section, wedge: Wedge, tilt: Values) -> Values:
    """What the earthquake adds to a driving wedge's horizontal coefficient: (1 − kv) K_AE − Ka.

    As under a slope, a mobilised friction that is too small for a solution is held at the least that has one.
    """
    static = np.maximum(wedge.tan_phi, np.maximum(wedge.tan_slope, 1e-9))
    held = np.maximum(static, least_friction(wedge.tan_slope, tilt))
    seismic = ep.seismic_active_horizontal_tan(held, wedge.tan_delta, wedge.tan_slope, tilt)
    return (1 - section.kv) * seismic - ep.active_horizontal_tan(static, wedge.tan_delta, wedge.tan_slope)


def passive_left(section: Section, wedge: Wedge, tilt: Values) -> Values:
    """The share of the passive resistance that the earthquake leaves."""
    return (1 - section.kv) * ep.seismic_passive_ratio_tan(wedge.tan_phi, wedge.tan_delta, tilt)


def increment_diagram(top: Values, bottom: Values) -> Diagram:
    """The trapezoid of pressure whose resultant is 1 and acts at `INCREMENT_HEIGHT`."""
    height = top - bottom
    at_top, at_bottom = 6 * INCREMENT_HEIGHT - 2, 4 - 6 * INCREMENT_HEIGHT
    return Diagram(((top, quotient(at_bottom - at_top, height**2)),), quotient(at_top, height))


def free_water(side: Side) -> Parabola:
    """Westergaard's pressure from the water that stands above the ground on one side, for a unit of kh γw."""
    return Parabola(side.water, side.at_stem)


def inertia(section: Section, way: Values) -> Iterator[Force]:
    """kh times each weight of concrete and soil, at its centroid, and the thrust of any free water."""
    for weight in section.weights:
        if weight.role != Role.WATER:
            push = way * section.kh * weight.vertical
            yield Force(f"inertia of the {weight.name}", Role.EARTHQUAKE, push, 0.0, weight.x, weight.z)
    for side in section.sides:
        if some(thrust := free_water(side).force()):
            push, z = (
                way * section.kh * section.water_weight * thrust,
                quotient(free_water(side).moment(), thrust),
            )
            yield Force(
                f"surge of the water {side.where}", Role.EARTHQUAKE, push, 0.0, side.edge, z, side.sign
            )
