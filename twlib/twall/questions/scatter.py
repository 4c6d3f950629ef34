"""The scatter that each limit state feels, after averaging along its slip surfaces (Tables 3-2, 3-5, 3-7)."""

import math
from dataclasses import dataclass

import scipy

from twlib.reliability.truncated import Truncated
from twlib.reliability.variables import BoundedNormal, Lognormal, SciPyVariable, Variable
from twlib.results import Result
from twlib.soil import averaging, earth_pressure
from twlib.soil.bearing import MAX_FRICTION_ANGLE
from twlib.soil.earth_pressure import MAX_PASSIVE_ANGLE, atand
from twlib.twall.description.inputs import Inputs
from twlib.twall.description.uncertainty import COV_KEYS
from twlib.twall.mechanics.equilibrium import Equilibrium
from twlib.twall.mechanics.model import VARIABLES
from twlib.twall.mechanics.outline import Side
from twlib.twall.mechanics.strength import Wedge

BOUND = 5.0
"""Friction angles lie within this many standard deviations of their mean (TR-21-1 5.2), and above 0."""
STEEPEST = 85.0
"""Degrees. The bound of a friction angle that no table limits; it keeps the tangent finite."""
BEARING_DEPTH, BEARING_SPREAD = 2.0, 7.0
"""The soil that a bearing failure averages over, in widths of the base in contact (Table 3-7)."""


@dataclass(frozen=True)
class Averaging(Result):
    """How one soil's friction angle is averaged in one limit state. Angles are in degrees."""

    length: float
    inclination: float
    variance_reduction: float
    point_cov: float
    cov: float
    sd: float


def _slip_plane(side: Side, wedge: Wedge) -> tuple[float, float]:
    """The length and the inclination of a wedge's slip plane."""
    slope = atand(side.tan_slope) if wedge.drives else 0.0
    return float(earth_pressure.plane_length(side.level, wedge.inclination, slope)), wedge.inclination


def _cov_of_average(point: float, reduction: float, tests: float | None, measurement: float = 0.0) -> float:
    """√(COV² (Γ² + 1/n) + measurement²). The error of a mean from n tests does not average out."""
    lasting = math.hypot(measurement, point / math.sqrt(tests)) if tests else measurement
    return float(averaging.spatial_cov(point, reduction, lasting))


def averages(at_means: Equilibrium, inputs: Inputs, cov_level: float, bearing: bool) -> dict[str, Averaging]:
    """The averaging in each soil region, along the slip planes of the mean soils.

    A soil that gives no scales of fluctuation is not averaged.
    """
    section, contact = at_means.section, float(at_means.contact)
    planes = {
        x.soil: _slip_plane(x, wedge) for x, wedge in zip(section.sides, at_means.wedges.pair, strict=True)
    }
    planes["foundation"] = BEARING_SPREAD * contact if bearing else section.base, 0.0
    result = {}
    for name, soil in inputs.wall.soils.items():
        (length, inclination), reduction = planes[name], 1.0
        if vertical := soil.fluctuation_vertical:
            scale = averaging.equivalent_fluctuation(vertical, soil.fluctuation_horizontal, inclination)
            reduction = float(averaging.variance_reduction(length, scale))
            if bearing and name == "foundation":  # Eq. 3.11
                reduction *= float(averaging.variance_reduction(BEARING_DEPTH * contact, vertical))
        point, mean = soil.point_cov(cov_level), float(inputs[f"soil.{name}.friction_angle"])
        cov = _cov_of_average(point, reduction, soil.tests, soil.cov_measurement)
        result[name] = Averaging(float(length), inclination, reduction, point, cov, cov * mean)
    return result


def _friction_angle(mean: float, sd: float, tests: float | None, steepest: float) -> Variable:
    """A bounded normal angle. Few tests leave its scatter uncertain too, which gives it Student's tails."""
    if tests and sd:
        return Truncated(
            SciPyVariable(scipy.stats.t(tests - 1, mean, sd)), 0.0, min(steepest, MAX_FRICTION_ANGLE)
        )
    return BoundedNormal(
        mean, sd=sd, lower=max(mean - BOUND * sd, 0.0), upper=min(mean + BOUND * sd, steepest)
    )


def soil_variables(inputs: Inputs, averaged: dict[str, Averaging], bearing: bool) -> dict[str, Variable]:
    """The friction angles, and the cohesions, the undrained strength and the surcharge where those are random."""
    is_undrained = inputs.case("drainage") == "undrained"
    unused = ("phi_foundation", "cohesion") if is_undrained else ("undrained_strength",)
    steepest = {"buttress": MAX_PASSIVE_ANGLE, "foundation": MAX_FRICTION_ANGLE if bearing else STEEPEST}
    variables: dict[str, Variable] = {}
    for name, path in VARIABLES.items():
        table, _, key = path.rpartition(".")
        soil, mean = table.removeprefix("soil."), inputs[path]
        if name in unused or table not in inputs.tables:
            continue
        if key == "friction_angle":
            sd = averaged[soil].sd
            variables[name] = _friction_angle(
                mean, sd, inputs[f"{table}.tests"], steepest.get(soil, STEEPEST)
            )
        elif mean and (cov := inputs[f"{table}.{COV_KEYS[key]}"]):
            if soil in averaged:
                cov = _cov_of_average(cov, averaged[soil].variance_reduction, inputs[f"{table}.tests"])
            variables[name] = Lognormal(mean, cov=cov)
    return variables
