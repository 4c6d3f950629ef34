"""A cantilever wall in dry granular soil, and its resistance and load in three modes (4.1 to 4.4)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from twlib.arrays import Values
from twlib.errors import check_choice, check_number, keyword_hints
from twlib.reliability.variables import Normal, Variable, as_variable
from twlib.results import Result
from twlib.soil.bearing import MAX_FRICTION_ANGLE, effective_width, hansen_n_gamma
from twlib.soil.earth_pressure import atand, coulomb_active, coulomb_active_unchecked, tand
from twlib.studies.description import Description

MODES = ("sliding", "overturning", "bearing")
SOIL = ("fill_weight", "fill_angle", "foundation_weight", "foundation_angle")
"""The physical variables: Smith's γ₁, φ₁, γ₂ and φ₂."""
CHARACTERISTIC = 1.645
"""Standard deviations from the mean to a characteristic value (1.2)."""
DESIGN_VALUES = {
    "mean": (0, 0, 0, 0),
    "characteristic": (CHARACTERISTIC, -CHARACTERISTIC, -CHARACTERISTIC, -CHARACTERISTIC),
    "minimum": (-3, -3, -3, -3),
    "worst": (3, -3, -3, -3),
}
"""How far each of `SOIL` is moved, in standard deviations. Smith does not give the directions; these
reproduce 4.4. Smith's minimum lightens the fill too, so the worst of the extremes is added."""


@dataclass(frozen=True)
class Section(Result):
    """All that the limit states need of the geometry, per metre of wall. Moments are about the toe.

    The thrust acts on the vertical plane through the heel, of height h: it is `thrust_area` Ka γ₁, with
    `thrust_area` = h²/2, and `thrust_moment` is h³/6.
    """

    breadth: float
    concrete_weight: float
    concrete_moment: float
    fill_area: float
    fill_moment: float
    thrust_area: float
    thrust_moment: float
    full_width: bool = False

    def forces(self, x: Mapping[str, Values]) -> tuple[Values, Values]:
        """The horizontal thrust and the vertical reaction, in kN/m."""
        thrust = self.thrust_area * x["ka"] * x["fill_weight"]
        weight = self.concrete_weight + self.fill_area * x["fill_weight"]
        return thrust * x["cos_phi"], weight + thrust * x["sin_phi"]

    def moments(self, x: Mapping[str, Values]) -> tuple[Values, Values]:
        """The restoring and overturning moments, in kNm/m. The thrust's downward part restores."""
        pressure = x["ka"] * x["fill_weight"]
        weight = self.concrete_moment + self.fill_moment * x["fill_weight"]
        downdrag = self.thrust_area * pressure * x["sin_phi"] * self.breadth
        return weight + downdrag, self.thrust_moment * pressure * x["cos_phi"]

    def resistance_and_load(self, mode: str, x: Mapping[str, Values]) -> tuple[Values, Values]:
        """R and L of one mode, from the quantities that `Wall.quantities` names."""
        check_choice("mode", mode, MODES)
        if mode == "overturning":
            return self.moments(x)
        horizontal, vertical = self.forces({"cos_phi": math.nan, **x})  # Bearing needs only the vertical.
        if mode == "sliding":
            return x["base_friction"] * vertical, horizontal
        loaded = effective_width(self.breadth, x["eccentricity"])
        width = self.breadth if self.full_width else loaded
        return 0.5 * width * loaded * x["foundation_weight"] * x["n_gamma"] * x["inclination"], vertical


@keyword_hints
@dataclass(frozen=True)
class Wall(Description, Result):
    """A cantilever wall standing on the ground surface, in kN, m and degrees.

    The stem is vertical at the back, and the fill rises from its top at `fill_slope`. There is no cohesion,
    water, surcharge or passive resistance. The four soil properties are independent random variables, or
    numbers. The bearing pressure is ½B'γNγiγ on the effective width B' = B − 2e; with `full_width` it keeps
    the whole B in place of the first B', as Smith does.
    """

    stem_height: float
    stem_top: float
    stem_bottom: float
    toe: float
    heel: float
    slab: float
    fill_slope: float
    fill_weight: Any
    fill_angle: Any
    foundation_weight: Any
    foundation_angle: Any
    concrete_weight: float = 24.0
    full_width: bool = False

    def __post_init__(self) -> None:
        for name in ("stem_height", "stem_top", "slab"):
            check_number(name, getattr(self, name), above=0, unit="m")
        check_number("stem_bottom", self.stem_bottom, at_least=self.stem_top, unit="m (the stem_top)")
        for name in ("toe", "heel"):
            check_number(name, getattr(self, name), at_least=0, unit="m")
        check_number("concrete_weight", self.concrete_weight, above=0, unit="kN/m³")
        for name, mean in self.means.items():
            most = MAX_FRICTION_ANGLE if name.endswith("angle") else None
            check_number(f"The mean of {name}", mean, above=0, at_most=most)
        angle = self.means["fill_angle"]
        check_number(
            "fill_slope", self.fill_slope, at_least=0, below=angle, unit="degrees (the mean fill_angle)"
        )

    @property
    def variables(self) -> dict[str, Variable]:
        """The four soil properties. A number becomes a variable with no scatter."""
        return {name: as_variable(name, getattr(self, name)) for name in SOIL}

    @property
    def means(self) -> dict[str, float]:
        """Each soil property's mean."""
        return {name: variable.mean for name, variable in self.variables.items()}

    @property
    def breadth(self) -> float:
        """B, from toe to heel."""
        return self.toe + self.stem_bottom + self.heel

    @property
    def thrust_height(self) -> float:
        """The height of the vertical plane through the heel, from the base to the fill's surface."""
        return self.slab + self.stem_height + self.heel * float(tand(self.fill_slope))

    @property
    def section(self) -> Section:
        """The weights, areas and moments of the cross-section."""
        back, batter, height = (
            self.toe + self.stem_bottom,
            self.stem_bottom - self.stem_top,
            self.thrust_height,
        )
        concrete = np.array(  # Rows of an area and its distance from the toe.
            [
                (self.breadth * self.slab, self.breadth / 2),
                (self.stem_top * self.stem_height, back - self.stem_top / 2),
                (batter * self.stem_height / 2, self.toe + 2 * batter / 3),
            ]
        )
        rise = height - self.slab - self.stem_height
        fill = np.array(
            [
                (self.heel * self.stem_height, back + self.heel / 2),
                (self.heel * rise / 2, back + 2 * self.heel / 3),
            ]
        )
        return Section(
            breadth=self.breadth,
            concrete_weight=self.concrete_weight * float(concrete[:, 0].sum()),
            concrete_moment=self.concrete_weight * float(concrete.prod(axis=1).sum()),
            fill_area=float(fill[:, 0].sum()),
            fill_moment=float(fill.prod(axis=1).sum()),
            thrust_area=height**2 / 2,
            thrust_moment=height**3 / 6,
            full_width=self.full_width,
        )

    def quantities(self, **soil: Values) -> dict[str, Values]:
        """Everything that follows from the soil properties; those not given are at their means.

        `ka` is Coulomb's, with wall friction φ₁, and is NaN where φ₁ is below the fill's slope. `n_gamma` is
        Hansen's and `inclination` Sokolovski's (1 − H/V)³. `eccentricity` is positive towards the toe.
        """
        for name in soil:
            check_choice("soil property", name, SOIL)
        x, section = self.means | soil, self.section
        phi = x["fill_angle"]
        x |= {
            "ka": coulomb_active_unchecked(phi, phi, self.fill_slope, 0.0),
            "cos_phi": np.cos(np.radians(phi)),
            "sin_phi": np.sin(np.radians(phi)),
            "base_friction": tand(x["foundation_angle"]),
            "n_gamma": hansen_n_gamma(x["foundation_angle"]),
        }
        (horizontal, vertical), (restoring, overturning) = section.forces(x), section.moments(x)
        return x | {
            "inclination": np.maximum(1 - horizontal / vertical, 0) ** 3,
            "eccentricity": self.breadth / 2 - (restoring - overturning) / vertical,
        }

    @keyword_hints
    def factors_of_safety(self, values: str = "mean") -> pd.Series:
        """R / L in each mode (4.4), with the soil at one of the `DESIGN_VALUES`."""
        check_choice("values", values, DESIGN_VALUES)
        soil = {
            name: variable.from_standard(shift) if shift else variable.mean
            for (name, variable), shift in zip(self.variables.items(), DESIGN_VALUES[values], strict=True)
        }
        for name, value in soil.items():
            check_number(f"The {values} {name}", value, above=0)
        coulomb_active(soil["fill_angle"], slope=self.fill_slope)  # Refuses a fill that would not stand.
        x = self.quantities(**soil)
        return pd.Series(
            {mode: np.divide(*self.section.resistance_and_load(mode, x)) for mode in MODES}, name=values
        )


def example() -> Wall:
    """The wall of Fig. 3, analysed as by Smith. Its dimensions follow from the constants of 4.1."""
    return Wall(
        stem_height=5.0,
        stem_top=0.25,
        stem_bottom=0.5,
        toe=1.0,
        heel=2.5,
        slab=0.5,
        fill_slope=float(atand(1 / 3)),
        fill_weight=Normal(18, sd=1),
        fill_angle=Normal(33, sd=1.5),
        foundation_weight=Normal(19, sd=1.5),
        foundation_angle=Normal(37, sd=2),
        full_width=True,
    )
