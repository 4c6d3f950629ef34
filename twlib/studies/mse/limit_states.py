"""Sliding, overturning, strip rupture and strip pullout (Kim and Salgado (2009) 6.2, 7.2)."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from twlib.arrays import Values
from twlib.errors import ModelError, check_number, keyword_hints
from twlib.reliability.problem import Problem
from twlib.reliability.variables import Lognormal, Normal, Variable
from twlib.results import Result
from twlib.soil.earth_pressure import active_horizontal_tan, tand
from twlib.studies.mse.parameters import (
    base_friction,
    lateral_coefficient,
    relative_density_variable,
    rough_strip_friction,
)
from twlib.studies.mse.wall import Wall, check_wall

_TIE = 1e-4
"""Degrees. Two equal base angles would start FORM on a kink, where neither seems to matter."""


@dataclass(frozen=True)
class Forces(Result):
    """A resistance, and the loads from the soil's weight and the surcharge: kN/m, or kN·m/m in overturning."""

    resistance: Values
    soil: Values
    surcharge: Values

    @property
    def loads(self) -> dict[str, Values]:
        """The two loads by name."""
        return {"soil": self.soil, "surcharge": self.surcharge}

    @property
    def factor_of_safety(self) -> Values:
        """Resistance over total load."""
        return self.resistance / (self.soil + self.surcharge)

    def rows(self) -> dict[str, Any]:
        return super().rows() | {"FS": self.factor_of_safety}


@dataclass(frozen=True)
class LimitState(Result):
    """One way to fail. ``forces(**values)`` gives the `Forces` at any values of the `variables`."""

    forces: Callable[..., Forces]
    variables: dict[str, Variable]
    nominal_surcharge: float

    @property
    def problem(self) -> Problem:
        """g = resistance − loads, for any method of `twlib.reliability`."""

        def g(**values: Values) -> Values:
            forces = self.forces(**values)
            return forces.resistance - forces.soil - forces.surcharge

        return Problem(g, self.variables)

    @property
    def nominal(self) -> Forces:
        """The forces at the nominal surcharge and the mean of everything else."""
        means = {name: variable.mean for name, variable in self.variables.items()}
        return self.forces(**means | {"surcharge": self.nominal_surcharge})

    def rows(self) -> dict[str, Any]:
        return {f"nominal {name}": value for name, value in self.nominal.rows().items()} | self.variables


def _variables(wall: Wall, *names: str) -> dict[str, Variable]:
    """Some of the wall's fields as normal variables, and the surcharge."""
    mean = wall.surcharge_bias * wall.nominal_surcharge
    surcharge = Lognormal(mean, cov=wall.scatter.surcharge) if mean else Normal(0, sd=0)
    normals = {name: Normal(getattr(wall, name), cov=getattr(wall.scatter, name)) for name in names}
    return {**normals, "surcharge": surcharge}


def _block(wall: Wall, length: float | None) -> tuple[float, dict[str, Variable]]:
    check_wall(wall)
    length = wall.length if length is None else length
    check_number("length", length, above=0, unit="m")
    return length, _variables(wall, "retained_friction_angle", "retained_unit_weight", "fill_unit_weight")


def _thrusts(
    height: float, retained_friction_angle: Values, retained_unit_weight: Values, surcharge: Values
) -> tuple[Values, Values]:
    """Rankine's thrusts on the back of the block, from the soil and the surcharge (Eq. 6.2 to 6.4)."""
    ka = active_horizontal_tan(tand(retained_friction_angle), 0.0, 0.0)
    return ka * retained_unit_weight * height**2 / 2, ka * surcharge * height


@keyword_hints
def sliding(wall: Wall, length: float | None = None) -> LimitState:
    """The block slides in the fill or the foundation, whichever is weaker (Eq. 6.1, 6.8).

    `length` replaces the wall's own. The surcharge pushes the block but does not weigh it down.
    """
    width, variables = _block(wall, length)
    for name, angle in (("fill", wall.fill_friction_angle), ("foundation", wall.foundation_friction_angle)):
        variables[f"{name}_base_friction"] = Normal(base_friction(angle), cov=wall.scatter.base_friction)

    def forces(
        fill_unit_weight: Values,
        fill_base_friction: Values,
        foundation_base_friction: Values,
        **behind: Values,
    ) -> Forces:
        friction = tand(np.minimum(fill_base_friction + _TIE, foundation_base_friction))
        return Forces(fill_unit_weight * wall.height * width * friction, *_thrusts(wall.height, **behind))

    return LimitState(forces, variables, wall.nominal_surcharge)


@keyword_hints
def overturning(wall: Wall, length: float | None = None) -> LimitState:
    """The block turns about its toe (Eq. 6.9). `length` replaces the wall's own."""
    width, variables = _block(wall, length)
    height = wall.height

    def forces(fill_unit_weight: Values, **behind: Values) -> Forces:
        soil, surcharge = _thrusts(height, **behind)
        return Forces(fill_unit_weight * height * width**2 / 2, soil * height / 3, surcharge * height / 2)

    return LimitState(forces, variables, wall.nominal_surcharge)


def _strip(wall: Wall, depth: float, *names: str) -> dict[str, Variable]:
    check_wall(wall)
    check_number("depth", depth, above=0, unit="m")
    kr = Normal(lateral_coefficient(depth), cov=wall.scatter.lateral_coefficient)
    return {"lateral_coefficient": kr, **_variables(wall, "fill_unit_weight", *names)}


def _tensions(
    wall: Wall, depth: float, lateral_coefficient: Values, fill_unit_weight: Values, surcharge: Values
) -> tuple[Values, Values]:
    """The pull on one level of strips, from the soil and the surcharge (Eq. 7.7, divided by the spacing)."""
    share = lateral_coefficient * wall.vertical_spacing
    return share * fill_unit_weight * depth, share * surcharge


@keyword_hints
def rupture(wall: Wall, depth: float, as_published: bool = False) -> LimitState:
    """The strips at a depth, in m, yield (Eq. 7.6). The wall's height plays no part but in the surcharge.

    In this check alone Kim and Salgado take the mean surcharge as the nominal one, which `as_published` repeats.
    That leaves β as it is, and raises the resistance factor by up to about 0.02.
    """
    variables = _strip(wall, depth, "strip_strength")

    def forces(strip_strength: Values, **pull: Values) -> Forces:
        return Forces(strip_strength / wall.horizontal_spacing, *_tensions(wall, depth, **pull))

    return LimitState(
        forces, variables, variables["surcharge"].mean if as_published else wall.nominal_surcharge
    )


@functools.lru_cache
def _density_cov(relative_density: float, unit_weight_cov: float) -> float:
    return relative_density_variable(relative_density, cov=unit_weight_cov).cov


@keyword_hints
def pullout(wall: Wall, depth: float, effective_length: float | None = None) -> LimitState:
    """The strips at a depth, in m, slip out of the soil behind the active zone (Eq. 7.4, 7.16, 7.17).

    `effective_length` replaces the wall's own Le = L − La. The surcharge pulls a strip but does not grip it.
    """
    variables, scatter = _strip(wall, depth, "strip_friction_angle"), wall.scatter
    anchored = wall.length - wall.active_length(depth) if effective_length is None else effective_length
    if effective_length is None and anchored <= 0:
        raise ModelError(
            f"The strips at {depth:g} m have no anchorage: their length must be above the "
            f"{wall.active_length(depth):g} m of the active zone, got {wall.length:g}."
        )
    check_number("effective_length", anchored, above=0, unit="m")
    cov = scatter.relative_density
    if cov is None:
        cov = _density_cov(wall.relative_density, scatter.fill_unit_weight)
    variables["relative_density"] = Normal(wall.relative_density, cov=cov)
    variables["strip_friction_model"] = Normal(1, cov=scatter.strip_friction_model)
    area = 2 * anchored * wall.strip_width / wall.horizontal_spacing

    def forces(
        strip_friction_angle: Values, relative_density: Values, strip_friction_model: Values, **pull: Values
    ) -> Forces:
        stress = pull["fill_unit_weight"] * depth
        angle = strip_friction_model * rough_strip_friction(relative_density, stress, strip_friction_angle)
        return Forces(tand(angle) * stress * area, *_tensions(wall, depth, **pull))

    return LimitState(forces, variables, wall.nominal_surcharge)
