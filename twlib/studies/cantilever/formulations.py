"""Each mode as a reliability problem: in the soil's own properties, or in Smith's derived variables."""

import dataclasses
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import differentiate

from twlib.arrays import Values
from twlib.errors import ConvergenceError, ModelError, check_choice, check_range, keyword_hints
from twlib.reliability.design_point import remarks
from twlib.reliability.first_order import FormResult, form
from twlib.reliability.moments import taylor_series
from twlib.reliability.problem import Problem
from twlib.reliability.search import REACH
from twlib.reliability.variables import Normal, Variable
from twlib.soil.bearing import MAX_FRICTION_ANGLE, bearing_factors, hansen_n_gamma
from twlib.studies.cantilever.wall import MODES, SOIL, Section, Wall

FORMULATIONS = ("physical", "derived")
PHYSICAL = {
    "sliding": ("fill_weight", "fill_angle", "foundation_angle"),
    "overturning": SOIL[:2],
    "bearing": SOIL,
}
DERIVED = {
    "sliding": ("fill_weight", "ka", "cos_phi", "sin_phi", "base_friction"),
    "overturning": ("fill_weight", "ka", "cos_phi", "sin_phi"),
    "bearing": (
        "fill_weight",
        "foundation_weight",
        "ka",
        "sin_phi",
        "n_gamma",
        "inclination",
        "eccentricity",
    ),
}
"""The variables of each mode, in the order of Smith's iteration tables."""
LIMITS = dict.fromkeys(
    ("fill_weight", "foundation_weight", "ka", "base_friction", "n_gamma"), (0.0, math.inf)
)
LIMITS |= dict.fromkeys(("cos_phi", "sin_phi", "inclination"), (0.0, 1.0))
LIMITS |= dict.fromkeys(("fill_angle", "foundation_angle"), (0.0, 90.0))
_METHODS = {"derivative": "true", "two points": "secant"}

_PRINTED_SECTION = Section(4.0, 93.0, 154.75, 13.543, 37.68, 20.055, 42.34, full_width=True)
_PRINTED_MOMENTS = {
    "fill_weight": (18, 1),
    "foundation_weight": (19, 1.5),
    "ka": (0.3546, 0.0236),
    "cos_phi": (0.8387, 0.0143),
    "sin_phi": (0.5446, 0.0220),
    "base_friction": (0.7536, 0.0548),
    "n_gamma": (47.38, 16.02),
    "inclination": (0.3986, 0.0338),
    "eccentricity": (0.1777, 0.0384),
}


@keyword_hints
def derived_variable(function: Callable[[Values], Values], angle: Any, method: str = "two points") -> Normal:
    """A function of a random angle in degrees, replaced by a normal variable (3.1 to 3.3).

    Its mean is f(m). Its sd is |f′(m)| σ by ``"derivative"``, or |f(m + σ) − f(m − σ)| / 2 by
    ``"two points"``.
    """
    check_choice("method", method, _METHODS)
    moments = taylor_series(Problem(lambda angle: function(angle), {"angle": angle}), _METHODS[method])
    return Normal(moments.mean, sd=moments.sd)


def derived_variables(wall: Wall) -> dict[str, Variable]:
    """Smith's variables for this wall (Table 4 and 4.3.3), which he treats as independent.

    As in Smith (1986), the sd of Nγ is by derivative and the others by two points, with γ₁ at its mean. The
    eccentricity is measured towards whichever side its mean lies.
    """
    soil = wall.variables
    lowest = soil["fill_angle"].mean - soil["fill_angle"].sd
    check_range(
        "fill_angle, one sd below its mean,", lowest, above=wall.fill_slope, unit="degrees (the fill_slope)"
    )

    def derive(name: str) -> Normal:
        angle = "foundation_angle" if name in ("base_friction", "n_gamma") else "fill_angle"
        method = "derivative" if name == "n_gamma" else "two points"
        return derived_variable(lambda phi: wall.quantities(**{angle: phi})[name], soil[angle], method)

    derived = {name: soil[name] if name in soil else derive(name) for name in _PRINTED_MOMENTS}
    signed = derived["eccentricity"]
    return derived | {"eccentricity": Normal(abs(signed.mean), sd=signed.sd)}


def _derived_problem(section: Section, mode: str, variables: Mapping[str, Variable]) -> Problem:
    check_choice("mode", mode, MODES)
    return Problem(
        lambda **x: np.subtract(*section.resistance_and_load(mode, x)),
        {name: variables[name] for name in DERIVED[mode]},
    )


@keyword_hints
def problem(wall: Wall, mode: str, variables: str = "physical") -> Problem:
    """The limit state g = R − L (Smith's Z), in the ``"physical"`` or the ``"derived"`` variables."""
    check_choice("mode", mode, MODES)
    check_choice("variables", variables, FORMULATIONS)
    section = wall.section
    if variables == "derived":
        return _derived_problem(section, mode, derived_variables(wall))
    return Problem(
        lambda **soil: np.subtract(*section.resistance_and_load(mode, wall.quantities(**soil))),
        {name: wall.variables[name] for name in PHYSICAL[mode]},
    )


@keyword_hints
def printed_problem(mode: str) -> Problem:
    """The example's derived problem with the rounded constants and moments that Smith iterates on."""
    variables = {name: Normal(mean, sd=sd) for name, (mean, sd) in _PRINTED_MOMENTS.items()}
    return _derived_problem(_PRINTED_SECTION, mode, variables)


@keyword_hints
def reliability(wall: Wall, mode: str, variables: str = "physical", warn: bool = True) -> FormResult:
    """FORM for one mode, with a check that the design point could happen.

    It warns of an impossible value by name, and of a fill that would slip down its own slope before the wall
    fails. With ``warn=False`` those remarks are only kept in `notes`. If the wall stands for as long as its
    fill does, there is no design point, and that is a `ModelError`.
    """
    limit_state, fill_angle = problem(wall, mode, variables), wall.variables["fill_angle"]
    can_slip = variables == "physical" and fill_angle.sd and wall.fill_slope
    slip = -float(fill_angle.to_standard(wall.fill_slope)) if can_slip else math.inf
    slips = (
        f"The fill itself slips first, at β = {slip:.2f}, where fill_angle falls to the fill_slope "
        "and Ka ceases to exist."
    )
    try:
        first = form(limit_state, warn=False)
    except ConvergenceError as error:
        if slip < REACH:
            raise ModelError(f"FORM found no design point for {mode}. {slips}") from error
        raise
    others = (*first.notes, slips) if slip < first.beta + 1e-2 else first.notes
    return dataclasses.replace(first, notes=remarks(first.design_point, LIMITS, others, warn))


@keyword_hints
def bearing_table(friction_angles: Values = range(51)) -> pd.DataFrame:
    """Nγ, Nq and Nc, each with its derivative per radian (Appendices I to III), for angles in degrees."""
    check_range("friction_angles", friction_angles, at_least=0, at_most=MAX_FRICTION_ANGLE, unit="degrees")
    angles = np.ravel(friction_angles)
    functions: dict[str, Callable[[Values], Values]] = {
        "Nγ": hansen_n_gamma,
        "Nq": lambda phi: bearing_factors(phi).q,
        "Nc": lambda phi: bearing_factors(phi).c,
    }
    columns: dict[str, Values] = {}
    for name, function in functions.items():
        slope = differentiate.derivative(function, angles.astype(float), tolerances={"atol": 1e-10}).df
        columns |= {name: function(angles), f"d{name}/dφ": np.degrees(slope).round(8) + 0.0}
    return pd.DataFrame(columns, index=pd.Index(angles, name="φ (degrees)"))
