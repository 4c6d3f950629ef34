"""The ground under the base, by the wall's own bearing equation (TR-21-1 3.5 and Appendix D)."""

import numpy as np

from twlib.arrays import Values
from twlib.soil import bearing
from twlib.soil.earth_pressure import atand
from twlib.twall.mechanics.batches import either, quotient
from twlib.twall.mechanics.diagrams import base_pressure
from twlib.twall.mechanics.equilibrium import Equilibrium


def bearing_load(solved: Equilibrium) -> tuple[Values, Values]:
    """The force on the foundation, and its distance from the toe.

    An undrained foundation is checked in total stresses, so the uplift is not taken off.
    """
    forces = solved.forces
    if not solved.section.is_undrained:
        return forces.normal, solved.resultant_position
    load = forces.normal + forces.uplift
    return load, quotient(forces.net_moment + forces.uplift_moment, load)


def bearing_width(solved: Equilibrium) -> Values:
    """B', the width on which the load is central (Eq. D.24)."""
    return bearing.effective_width(solved.section.base, bearing_load(solved)[1] - solved.section.base / 2)


def peak_pressure(solved: Equilibrium) -> Values:
    """The largest pressure under the base for a unit of its load. It is infinite once the wall overturns."""
    strip = base_pressure(solved.section.base, bearing_load(solved)[1])
    return either(bearing_width(solved) > 0, np.maximum(strip.at_start, strip.at_end), np.inf)


def overburden(solved: Equilibrium) -> Values:
    """The lesser vertical stress of the two sides at the level of the base: effective, or total if undrained."""
    water = solved.water
    behind, front = (np.maximum(column.stress.at(0.0), 0) for column in water.columns)
    if solved.section.is_undrained:
        return np.maximum(np.minimum(behind + water.heel_pressure, front + water.toe_pressure), 0)
    return np.minimum(behind, front)


def bearing_pressure(solved: Equilibrium, friction_angle: Values | None = None) -> bearing.BearingCapacity:
    """The capacity of the strip B' wide, with the lesser overburden of the two sides as seepage leaves it.

    Meyerhof's embedment factor is for a footing no deeper than it is wide, so no more depth counts. The
    soil's weight goes from buoyant to moist as the higher water level falls to a depth of B'.
    """
    section, sample = solved.section, solved.sample
    width, shear = np.maximum(bearing_width(solved), 1e-12), np.abs(solved.base_shear)
    if section.is_undrained:
        return bearing.undrained_capacity(
            sample.cohesion, width, horizontal=shear, overburden=overburden(solved)
        )
    angle = sample.foundation_angle if friction_angle is None else friction_angle
    strip = np.minimum(angle, bearing.MAX_FRICTION_ANGLE), width, section.foundation_weight(width)
    stresses = {"cohesion": sample.cohesion, "overburden": overburden(solved)}
    normal = np.maximum(solved.forces.normal, 1e-12)
    if section.bearing_method == "meyerhof":
        depth = np.minimum(np.minimum(section.h3, section.h4), width)
        return bearing.bearing_capacity(*strip, **stresses, depth=depth, inclination=atand(shear / normal))
    is_vesic = section.bearing_method == "vesic"
    return bearing.eurocode_capacity(*strip, **stresses, vertical=normal, horizontal=shear, vesic=is_vesic)


def bearing_capacity(solved: Equilibrium) -> Values:
    """The load that the foundation can carry in the same place and direction.

    It is B' q by an equation (Eq. D.2). With a given resistance, it is the load whose peak pressure is that.
    """
    if solved.section.bearing_resistance is not None:
        return solved.section.bearing_resistance / peak_pressure(solved)
    return bearing_width(solved) * bearing_pressure(solved).nominal_pressure
