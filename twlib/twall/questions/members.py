"""The stem, the heel and the toe under a design code: their factored loads, strengths and steel."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from twlib.results import Result
from twlib.twall.description.code import Code
from twlib.twall.description.inputs import Inputs
from twlib.twall.description.units import convert
from twlib.twall.mechanics import concrete, slab, stem
from twlib.twall.mechanics.concrete import CrossSection, Flexure
from twlib.twall.mechanics.equilibrium import Equilibrium
from twlib.twall.mechanics.model import CAPACITIES, Model


def flexure(section: CrossSection, code: Code) -> tuple[Flexure, float]:
    """A section in bending by the code's rule, and the factor φ on its moment."""
    factors = code.concrete_factors
    if code.concrete_rule == "en-1992":
        return concrete.eurocode_flexure(section, factors["concrete"], factors["steel"]), 1.0
    found, brittle = (
        concrete.aci_flexure(section),
        min(concrete.COMPRESSION_CONTROLLED_PHI, factors["flexure"]),
    )
    return found, brittle + (factors["flexure"] - brittle) * found.ductility


def design_moment(section: CrossSection, code: Code) -> float:
    """The moment that a section may carry, in kN·m a metre."""
    found, phi = flexure(section, code)
    return float(phi * found.moment)


def design_shear(section: CrossSection, code: Code) -> float:
    """The shear that a section may carry, in kN a metre."""
    if code.concrete_rule == "en-1992":
        return float(concrete.eurocode_shear(section, code.concrete_factors["concrete"]))
    return float(code.concrete_factors["shear"] * concrete.corps_shear(section))


def factor_on_given(code: Code, kind: str) -> float:
    """What a nominal capacity that the wall gives is multiplied by. EN 1992's factors on materials stand in."""
    factors = code.concrete_factors
    if code.concrete_rule == "en-1992":
        return 1 / factors["concrete" if kind == "force" else "steel"]
    return factors["shear" if kind == "force" else "flexure"]


def design_capacity(inputs: Inputs, code: Code, key: str) -> float | None:
    """The design value of one of the `CAPACITIES`, in the wall's units; None if the wall does not give it."""
    _, kind, member = CAPACITIES[key]
    if member == "stem" and inputs[f"stem.{key}"] is not None:
        return factor_on_given(code, kind) * inputs[f"stem.{key}"]
    if not inputs.is_reinforced(member):
        return None
    in_si = (design_shear if kind == "force" else design_moment)(CrossSection.of(inputs, member), code)
    return convert(in_si, kind, "SI", inputs.wall.units)


def factored_load(model: Model, solved: Equilibrium, key: str) -> float:
    """The size of the shear or moment that one of the `CAPACITIES` must carry, under the solved wall's factors."""
    _, kind, member = CAPACITIES[key]
    if member == "stem":
        load = stem.worst_effect(
            solved.section, stem.pressures(solved, model.rules), kind, model.to_the_bars(key)
        )
    else:
        load = slab.design_effect(solved, member, kind, model.effective_depth(member))
    return float(np.ravel(load)[0])


@dataclass(frozen=True)
class Steel(Result):
    """One member's flexural steel, as an area for each unit length of wall.

    `required` carries the factored `moment`; it is infinite if the member is too thin for any ductile section
    to do so. `least` is the code's minimum.
    """

    moment: float
    required: float
    least: float
    provided: float
    is_ductile: bool

    @property
    def needed(self) -> float:
        """The larger of the required steel and the minimum."""
        return max(self.required, self.least)

    @property
    def remarks(self) -> list[str]:
        """What is wrong with the member, if anything."""
        faults = {
            "too thin for a ductile section": self.required == math.inf,
            "under the steel that is required": self.provided < self.required < math.inf,
            "under the minimum steel": self.provided < self.least,
            "not tension-controlled": not self.is_ductile,
        }
        return [text for text, holds in faults.items() if holds]

    def rows(self) -> dict[str, Any]:
        areas = {"required": self.required, "minimum": self.least, "provided": self.provided}
        return {"moment": self.moment, **areas, "note": "; ".join(self.remarks)}


def _required(section: CrossSection, code: Code, moment: float) -> float:
    """The least steel, in mm² a metre, with which a ductile section carries a moment in kN·m a metre."""
    areas = np.geomspace(1e-3, 0.08 * concrete.WIDTH * section.depth, 2000)
    most = areas[flexure(section._replace(steel=areas), code)[0].ductility >= 1][-1]

    def spare(steel: float) -> float:
        return design_moment(section._replace(steel=steel), code) - moment

    if spare(most) < 0:
        return math.inf
    return scipy.optimize.brentq(spare, areas[0], most) if spare(areas[0]) < 0 else 0.0


def steel(inputs: Inputs, code: Code, member: str, moment: float) -> Steel:
    """The steel of a reinforced member that must carry a factored moment, in the wall's units."""
    section, units = CrossSection.of(inputs, member), inputs.wall.units
    required = _required(section, code, convert(moment, "moment", units, "SI"))
    is_aci = code.concrete_rule == "aci"
    least = concrete.aci_least_steel(section, required) if is_aci else concrete.eurocode_least_steel(section)
    required, least, provided = (
        convert(float(x), "steel", "SI", units) for x in (required, least, section.steel)
    )
    return Steel(moment, required, least, provided, bool(flexure(section, code)[0].ductility >= 1))
