"""The strength of the soils, and the earth-pressure coefficients that a share of it gives (TR-21-1 2.3)."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from twlib.arrays import Array, Values
from twlib.soil import earth_pressure as ep
from twlib.twall.description.inputs import Inputs
from twlib.twall.mechanics.batches import either, every, some
from twlib.twall.mechanics.diagrams import Diagram
from twlib.twall.mechanics.section import Section

STRENGTH_KEYS = ("friction_angle", "cohesion", "undrained_strength")
"""The keys that `Sample` reads and `Section` does not, so that a sample of them can keep its section."""
LEAST_COEFFICIENT = 0.25
"""Cohesion lowers an active pressure to no less than this share of the vertical effective stress."""
_SMOOTH = ("rankine", "at-rest")


class Strength(NamedTuple):
    """One soil's strength: the tangents of its own and its interface's friction angles, and its cohesion.

    `model_error` multiplies the pressure that the soil exerts where it drives.
    """

    tan_phi: Values
    tan_delta: Values
    cohesion: Values
    model_error: Values = 1.0


class Sample(NamedTuple):
    """The strength of the three soils. Friction angles are held as tangents, but for `foundation_angle`.

    `backfill` has an element for each sample. An undrained foundation has its strength as its `cohesion`.
    """

    backfill: Array
    backfill_interface: Values
    backfill_cohesion: Values
    buttress: Values
    buttress_interface: Values
    buttress_cohesion: Values
    foundation_angle: Values
    base_interface: Values
    cohesion: Values
    adhesion: Values
    model_error: Values

    @classmethod
    def of(cls, inputs: Inputs, size: int, model_error: Values = 1.0) -> Self:
        """The strengths that the inputs give, for so many samples."""

        def fill(soil: str) -> Strength:
            angle, ratio = inputs[f"{soil}.friction_angle"], inputs[f"{soil}.interface_ratio"]
            return Strength(ep.tand(angle), ep.tand(ratio * angle), inputs[f"{soil}.cohesion"])

        if inputs.case("drainage") == "undrained":
            angle, friction, cohesion = 0.0, 0.0, inputs["soil.foundation.undrained_strength"]
        else:
            angle, cohesion = inputs["soil.foundation.friction_angle"], inputs["soil.foundation.cohesion"]
            friction = ep.tand(inputs["soil.foundation.interface_ratio"] * angle)
        backfill, buttress = fill("soil.backfill"), fill("soil.buttress")
        backfill = backfill._replace(tan_phi=np.broadcast_to(backfill.tan_phi, size))
        adhesion = inputs["soil.foundation.adhesion_ratio"] * cohesion
        return cls(*backfill[:3], *buttress[:3], angle, friction, cohesion, adhesion, model_error)

    @property
    def fills(self) -> tuple[Strength, Strength]:
        """The strengths of the backfill and of the buttress."""
        return Strength(*self[:3], self.model_error), Strength(*self[3:6], self.model_error)


class Wedge(NamedTuple):
    """The soil on one side of the wall, with the `share` 1/FS of its strength mobilised.

    It is active where it `drives`, and passive elsewhere. `coefficient` is the horizontal earth pressure over
    the vertical effective stress, and `tan_delta` the slope of the thrust.
    """

    drives: Values
    share: Values
    tan_phi: Values
    tan_delta: Values
    cohesion: Values
    tan_slope: Values
    coefficient: Values

    @classmethod
    def of(cls, method: str, strength: Strength, tan_slope: Values, drives: Values, share: Values) -> Self:
        """Eq. 2.5 to 2.7 and 2.16 to 2.18, or the classical coefficients in their place.

        Ka is undefined once the mobilised friction falls below the slope. It is held there, at the greatest
        thrust that a standing slope can exert. Passive resistance takes no help from a rising slope.
        """
        tan_phi, tan_delta = share * strength.tan_phi, share * strength.tan_delta
        active = passive = (0.0, 0.0, 0.0)
        if some(drives):
            held = np.maximum(tan_phi, np.maximum(tan_slope, 1e-9))
            slope_of_thrust = tan_slope if method in _SMOOTH else tan_delta
            if method == "at-rest":
                active = held, slope_of_thrust, ep.at_rest_horizontal_tan(held, tan_slope)
            else:
                active = held, slope_of_thrust, ep.active_horizontal_tan(held, slope_of_thrust, tan_slope)
        if not every(drives):
            if method in _SMOOTH:
                passive = tan_phi, 0.0, ep.rankine_passive_tan(tan_phi)
            else:
                passive = tan_phi, tan_delta, ep.passive_tan(tan_phi, tan_delta) / np.sqrt(1 + tan_delta**2)
        tan_phi, tan_delta, coefficient = (
            either(drives, *pair) for pair in zip(active, passive, strict=True)
        )
        if some(strength.model_error != 1):
            coefficient = coefficient * either(drives, strength.model_error, 1.0)
        cohesion = share * strength.cohesion if some(strength.cohesion) else 0.0
        if method == "at-rest":  # Soil that has not moved gets no help from its cohesion.
            cohesion = either(drives, 0.0, cohesion)
        return cls(drives, share, tan_phi, tan_delta, cohesion, tan_slope, coefficient)

    @property
    def active_plane(self) -> Values:
        """tan α of the slip plane of a wedge that drives (Eq. 2.11)."""
        return ep.active_plane_tan(self.tan_phi, self.tan_delta, self.tan_slope)

    @property
    def inclination(self) -> float:
        """The slip plane's angle from the horizontal, in degrees, for one sample (Eq. 2.11, 2.20)."""
        if self.drives:
            return float(ep.atand(self.active_plane))
        return float(ep.passive_plane(ep.atand(self.tan_phi), ep.atand(self.tan_delta)))

    def acting_stress(self, stress: Diagram) -> Diagram:
        """The stress that, times the coefficient, is the earth pressure: K σ' − 2c √K, or + 2c √K if passive.

        Near the surface an active cohesive soil would pull on the wall, and cracks instead. The crack may
        fill and the soil may soften, so the pressure there is `LEAST_COEFFICIENT` times σ'.
        """
        if not some(self.cohesion):
            return stress
        bond = 2 * self.cohesion / np.sqrt(self.coefficient)
        if some(self.drives):
            removable = np.maximum(1 - LEAST_COEFFICIENT / self.coefficient, 0) * self.drives
            stress = stress.blended(stress.beyond(bond / np.maximum(removable, 1e-9)), removable)
        return stress._replace(uniform=stress.uniform + either(self.drives, 0.0, bond))


@dataclass(frozen=True)
class Wedges:
    """The soil behind the wall and in front of it. `way` is 1 where the first drives, and −1 elsewhere.

    The properties have the report's names, which are those of a wall that is pushed towards its toe.
    """

    behind: Wedge
    front: Wedge
    way: Values
    surcharge: Values

    backfill = property(lambda self: self.behind.tan_phi)
    backfill_interface = property(lambda self: self.behind.tan_delta)
    active_horizontal = property(lambda self: self.behind.coefficient)
    active_plane = property(lambda self: self.behind.active_plane)
    buttress = property(lambda self: self.front.tan_phi)
    buttress_interface = property(lambda self: self.front.tan_delta)
    passive_horizontal = property(lambda self: self.front.coefficient)

    @property
    def pair(self) -> tuple[Wedge, Wedge]:
        """The two wedges, in the order of `Section.sides`."""
        return self.behind, self.front


def mobilise(section: Section, sample: Sample, share: Values, way: Values) -> Wedges:
    """The soil on both sides with the share 1/FS of its strength mobilised."""
    backfill, buttress = sample.fills
    behind = Wedge.of(section.method, backfill, section.tan_slope, way > 0, share)
    return Wedges(
        behind, Wedge.of(section.method, buttress, 0.0, way < 0, share), way, section.behind.surcharge
    )


def with_ultimate_passive(section: Section, sample: Sample, wedges: Wedges) -> Wedges:
    """The same driving wedge, against a resisting one at its full strength (Eq. 3.9, 3.10)."""
    behind, front = (
        wedge
        if every(wedge.drives)
        else Wedge.of(
            section.method, soil, wedge.tan_slope, wedge.drives, either(wedge.drives, wedge.share, 1.0)
        )
        for wedge, soil in zip(wedges.pair, sample.fills, strict=True)
    )
    return replace(wedges, behind=behind, front=front)
