"""The flexural steel that a design code requires of the stem, the heel and the toe."""

import math
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import optimize

from twlib.errors import InputError, keyword_hints
from twlib.results import Result
from twlib.twall.description.code import Code, load_code
from twlib.twall.description.parts import MEMBERS
from twlib.twall.description.units import convert
from twlib.twall.description.wall import Wall
from twlib.twall.mechanics import concrete
from twlib.twall.mechanics.concrete import CrossSection
from twlib.twall.mechanics.section import inputs_of
from twlib.twall.questions import members
from twlib.twall.questions.code_check import CodeCheck, verify

if TYPE_CHECKING:
    import pandas as pd

TRIAL_BARS = {
    "US": {"bar": "#6", "spacing": 12.0, "cover": 3.0},
    "SI": {"bar": 20.0, "spacing": 300.0, "cover": 75.0},
}
"""The bar and the cover that fix the effective depth of a member whose reinforcement is not given."""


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
    most = areas[members.flexure(section._replace(steel=areas), code)[0].ductility >= 1][-1]

    def spare(steel: float) -> float:
        return members.design_moment(section._replace(steel=steel), code) - moment

    if spare(most) < 0:
        return math.inf
    return optimize.brentq(spare, areas[0], most) if spare(areas[0]) < 0 else 0.0


def steel_of(checked: CodeCheck) -> dict[str, Steel]:
    """The steel of each reinforced member of a checked wall."""
    code, units, found = checked.code, checked.wall.units, {}
    for member in checked.wall.reinforcement:
        if worst := checked.governing().get(f"{member}_moment"):
            section = CrossSection.of(worst.model.inputs, member)
            required = _required(section, code, convert(worst.demand, "moment", units, "SI"))
            is_aci = code.concrete_rule == "aci"
            least = (
                concrete.aci_least_steel(section, required)
                if is_aci
                else concrete.eurocode_least_steel(section)
            )
            required, least, provided = (
                convert(float(x), "steel", "SI", units) for x in (required, least, section.steel)
            )
            is_ductile = bool(members.flexure(section, code)[0].ductility >= 1)
            found[member] = Steel(worst.demand, required, least, provided, is_ductile)
    return found


def with_trial_bars(wall: Wall) -> Wall:
    """The wall with `TRIAL_BARS` in each member that has no reinforcement."""
    if wall.concrete is None:
        raise InputError(
            "The table [concrete] is missing. Give its strength and steel_yield to get the steel."
        )
    bare = [x for x in MEMBERS if x not in wall.reinforcement and (x != "toe" or wall.geometry.toe_length)]
    return wall.replace(reinforcement=dict.fromkeys(bare, TRIAL_BARS[wall.units]))


@keyword_hints
def steel(wall: Wall, code: "str | os.PathLike[str] | Code", below_mean: float = 0.0) -> "pd.DataFrame":
    """Each member's factored moment, with the steel that a code requires, its minimum, and what is provided.

    Areas are in in² a foot or mm² a metre. A member with no reinforcement is given the depth of `TRIAL_BARS`.
    """
    import pandas as pd

    inputs_of(wall, None)
    if (code := load_code(code)).concrete_rule is None:
        raise InputError(f"The code {code.name!r} has no rule for concrete, so it requires no steel.")
    rows = {}
    for member, found in steel_of(verify(with_trial_bars(wall), code, below_mean)).items():
        rows[member] = found.rows()
        if member not in wall.reinforcement:
            note = "no bars are given" + "; too thin for a ductile section" * (found.required == math.inf)
            rows[member] |= {"provided": 0.0, "note": note}
    return pd.DataFrame.from_dict(rows, orient="index")
