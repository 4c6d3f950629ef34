"""The stem, the heel and the toe under a design code: their factored loads and their design strengths."""

import numpy as np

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
