"""The flexural steel that a design code requires of the stem, the heel and the toe."""

import math
import os
from typing import TYPE_CHECKING

from twlib.errors import InputError, keyword_hints
from twlib.twall.description.code import Code, load_code
from twlib.twall.description.parts import MEMBERS
from twlib.twall.description.wall import Wall
from twlib.twall.mechanics.section import inputs_of
from twlib.twall.questions.code_check import verify

if TYPE_CHECKING:
    import pandas as pd

TRIAL_BARS = {
    "US": {"bar": "#6", "spacing": 12.0, "cover": 3.0},
    "SI": {"bar": 20.0, "spacing": 300.0, "cover": 75.0},
}
"""The bar and the cover that fix the effective depth of a member whose reinforcement is not given."""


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
    for member, found in verify(with_trial_bars(wall), code, below_mean).steel.items():
        rows[member] = found.rows()
        if member not in wall.reinforcement:
            note = "no bars are given" + "; too thin for a ductile section" * math.isinf(found.required)
            rows[member] |= {"provided": 0.0, "note": note}
    return pd.DataFrame.from_dict(rows, orient="index")
