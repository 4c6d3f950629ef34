"""An MSE wall and the scatter of its properties. The defaults are those of Kim and Salgado (2009)."""

import dataclasses
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from twlib.arrays import Array, Values
from twlib.errors import InputError, check_number, check_range, keyword_hints
from twlib.results import Result, describe
from twlib.studies.description import Description


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class Scatter(Result):
    """The COV of each random variable (6.4, 7.5). All are independent, and normal but for the surcharge.

    `strip_friction_model` is the error of Eq. 7.16. With no `relative_density`, its COV follows from that
    of the fill's unit weight, as in Table 7.5. Kim and Salgado give no COV for the strips' critical-state
    angle, so it has the 0.02 of the other angles.
    """

    retained_friction_angle: float = 0.02
    retained_unit_weight: float = 0.03
    fill_unit_weight: float = 0.012
    base_friction: float = 0.02
    surcharge: float = 0.25
    lateral_coefficient: float = 0.347
    strip_strength: float = 0.05
    strip_friction_angle: float = 0.02
    strip_friction_model: float = 0.07
    relative_density: float | None = None

    def __post_init__(self) -> None:
        widest = {"surcharge": 1.0, "lateral_coefficient": 1.0, "relative_density": 1.0}
        for name, cov in vars(self).items():
            if cov is not None or name != "relative_density":
                check_number(f"The COV of {name}", cov, at_least=0, at_most=widest.get(name, 0.2))


SPREADSHEET_SCATTER = Scatter(retained_friction_angle=0.012, retained_unit_weight=0.0173)
"""The COVs behind the standard deviations of Tables 6.5 and 6.9, which are not those that the text states."""


def _input(default: float | None, unit: str, **limits: float) -> Any:
    return field(default=default, metadata={"unit": unit, **limits})


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class Wall(Description, Result):
    """A vertical wall under level ground: a block of dry fill, reinforced by ribbed steel strips of one length.

    Friction angles are critical-state ones, not peak; `strip_friction_angle` is δcv between fill and steel.
    `strip_strength` is one strip's mean yield force after corrosion. Kim and Salgado do not state it: the
    default is the 85.272 kN/m of their Table 7.12, at their spacing of 0.75 m. The strips start half a spacing
    below the `pavement`. With no `surcharge`, the wall carries the traffic of Table 6.2.
    """

    height: float = _input(10.0, "m", at_least=1, at_most=50)
    length: float = _input(7.0, "m", at_least=0.1, at_most=100)
    vertical_spacing: float = _input(0.6, "m", at_least=0.1, at_most=2)
    horizontal_spacing: float = _input(0.75, "m", at_least=0.1, at_most=3)
    pavement: float = _input(0.3, "m", at_least=0)
    strip_width: float = _input(0.05, "m", above=0)
    strip_strength: float = _input(63.954, "kN", above=0, at_most=2000)
    strip_friction_angle: float = _input(28.5, "degrees", at_least=5, at_most=45)
    fill_unit_weight: float = _input(20.0, "kN/m³", at_least=3, at_most=30)
    fill_friction_angle: float = _input(36.0, "degrees", at_least=10, at_most=50)
    relative_density: float = _input(80.0, "%", at_least=10, at_most=100)
    retained_unit_weight: float = _input(18.0, "kN/m³", at_least=3, at_most=30)
    retained_friction_angle: float = _input(30.0, "degrees", at_least=10, at_most=50)
    foundation_friction_angle: float = _input(33.0, "degrees", at_least=10, at_most=50)
    surcharge: float | None = _input(None, "kPa", at_least=0, at_most=200)
    surcharge_bias: float = _input(1.15, "", above=0, at_most=3)
    scatter: Scatter = Scatter()

    def __post_init__(self) -> None:
        for each in dataclasses.fields(self):
            value = getattr(self, each.name)
            if each.metadata and not (value is None and each.default is None):
                check_number(each.name, value, **each.metadata)
        if not isinstance(self.scatter, Scatter):
            raise InputError(f"scatter must be an mse.Scatter, got {self.scatter!r}.")
        check_range("strip_width", self.strip_width, at_most=self.horizontal_spacing, unit="m (the spacing)")
        first = self.pavement + self.vertical_spacing / 2
        check_range("pavement + vertical_spacing / 2", first, below=self.height - 1e-6, unit="m (the height)")

    @property
    def nominal_surcharge(self) -> float:
        """The nominal q in kPa: as given, or else interpolated in Table 6.2 for soil of 20 kN/m³."""
        if self.surcharge is not None:
            return self.surcharge
        return float(np.interp(self.height, [1.5, 3.0, 6.0], [24.0, 18.0, 12.0]))

    @property
    def depths(self) -> Array:
        """The depth of each level of strips below the top of the wall, in m."""
        first = self.pavement + self.vertical_spacing / 2
        count = math.ceil((self.height - 1e-6 - first) / self.vertical_spacing)
        return np.round(first + self.vertical_spacing * np.arange(count, dtype=float), 9)

    def active_length(self, depth: Values) -> Values:
        """La in m: the part of a strip that lies in the active zone, and gives no anchorage (Eq. 7.8)."""
        check_range("depth", depth, at_least=0, at_most=self.height, unit="m")
        return np.minimum(0.3 * self.height, 0.6 * np.subtract(self.height, depth))

    def rows(self) -> dict[str, Any]:
        values = vars(self) | {"surcharge": self.nominal_surcharge}
        return {
            each.name.replace("_", " "): f"{describe(values[each.name])} {each.metadata['unit']}".strip()
            for each in dataclasses.fields(self)
            if each.metadata
        }


def check_wall(wall: Any) -> None:
    """Refuse anything but a `Wall`."""
    if not isinstance(wall, Wall):
        raise InputError(f"wall must be an mse.Wall, got {wall!r}.")
