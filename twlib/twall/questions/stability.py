"""The hand calculation: the wall's forces, factors of safety and member forces at the values in its file."""

import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from twlib.errors import ModelError, TwlibWarning, keyword_hints
from twlib.results import Result, number
from twlib.twall.description.wall import Wall
from twlib.twall.mechanics import bearing, slab, stem
from twlib.twall.mechanics.batches import quotient, reshaped
from twlib.twall.mechanics.diagrams import base_pressure
from twlib.twall.mechanics.equilibrium import Equilibrium, State
from twlib.twall.mechanics.forces import Forces
from twlib.twall.mechanics.limit_states import RECORDS
from twlib.twall.mechanics.model import Model
from twlib.twall.mechanics.rules import Rules
from twlib.twall.mechanics.section import inputs_of
from twlib.twall.mechanics.sliding import Plane
from twlib.twall.questions import applicability

if TYPE_CHECKING:
    import pandas as pd


def force_frame(forces: Forces) -> "pd.DataFrame":
    """A list of forces as the table that `Stability.forces` describes."""
    import pandas as pd

    rows = {}
    for force in forces.items:
        (pushing, weighing), role = forces.moments(force), str(force.role)
        if force.horizontal:
            rows[force.name] = [role, 0.0, forces.way * force.horizontal, force.z, pushing + 0.0]
        if force.vertical:
            name = f"{force.name}, vertical part" if force.horizontal else force.name
            arm = force.x if forces.way > 0 else forces.base - force.x
            rows[name] = [role, force.vertical, 0.0, arm, weighing + 0.0]
    columns = ["role", "vertical", "horizontal", "lever arm", "moment"]
    return pd.DataFrame(list(rows.values()), list(rows), columns).astype(dict.fromkeys(columns[1:], float))


@dataclass(frozen=True)
class Stability(Result):
    """One load case worked by hand, per unit length of wall and in the wall's own units.

    The wall is pushed `towards` its "toe" or its "heel", and tips about that edge. `vertical` is the weights
    less the uplift. `horizontal` is the net push without the `passive` resistance. `eccentricity` is
    positive towards the toe. A factor of safety against a load that is absent is infinite.

    Under the wedges the forces, moments and pressures are those at FS = 1.5, as the overturning check has
    them. `fs_sliding` is the common FS, and a bearing equation is worked at that FS too.

    `bearing_pressure` is the ultimate one, q. `fs_bearing` is B' q over the load, or with a given resistance
    that over the largest pressure; `fs_peak_pressure` is always q over the largest pressure. `planes` are the
    planes of sliding, and with a key they reach deeper than the free body that the other numbers describe.

    `shears` and `moments` are at the foot of the "stem" and at its faces for the "heel" and the "toe". They are
    positive with the back of the stem, the top of the heel and the bottom of the toe in tension.
    """

    case: str
    method: str
    towards: str
    vertical: float
    horizontal: float
    passive: float
    resisting_moment: float
    overturning_moment: float
    eccentricity: float
    base_in_compression: float
    toe_pressure: float
    heel_pressure: float
    bearing_pressure: float
    fs_sliding: float
    fs_overturning: float
    fs_bearing: float
    fs_peak_pressure: float
    fs_flotation: float
    exit_gradient: float
    shears: dict[str, float]
    moments: dict[str, float]
    planes: tuple[Plane, ...] = field(repr=False)
    cautions: tuple[str, ...]
    notes: tuple[str, ...]
    solved: Equilibrium = field(repr=False, compare=False)

    @property
    def forces(self) -> "pd.DataFrame":
        """Each force, its lever arm about the tipping edge, and its moment, which is positive if it resists.

        An inclined force has a row for each of its parts. Forces are positive downwards and along the push.
        """
        return force_frame(self.solved.forces)

    def rows(self) -> dict[str, Any]:
        unit = self.solved.section.wall.labels
        force, moment, stress = (f"({label})" for label in (unit.force, unit.moment, unit.stress))
        rows = {
            "earth pressure": self.method,
            "pushed towards the": self.towards,
            f"vertical force {force}": self.vertical,
            f"horizontal force {force}": self.horizontal,
            f"passive resistance {force}": self.passive,
            f"resisting moment {moment}": self.resisting_moment,
            f"overturning moment {moment}": self.overturning_moment,
            f"eccentricity ({unit.length})": round(self.eccentricity, 3) + 0.0,
            "base in compression (%)": 100 * self.base_in_compression,
            f"toe pressure {stress}": self.toe_pressure,
            f"heel pressure {stress}": self.heel_pressure,
            f"ultimate bearing pressure {stress}": self.bearing_pressure,
            "FS sliding": self.fs_sliding,
            "FS overturning": self.fs_overturning,
            "FS bearing": self.fs_bearing,
            "ultimate over largest pressure": self.fs_peak_pressure,
            "FS flotation": self.fs_flotation,
            "exit gradient, by the line of seepage": self.exit_gradient,
        }
        for member, shear in self.shears.items():
            rows |= {f"{member} shear {force}": shear, f"{member} moment {moment}": self.moments[member]}
        return rows | ({"notes": " ".join(self.cautions + self.notes)} if self.cautions + self.notes else {})


@keyword_hints
def stability(wall: Wall, case: str | None = None, as_published: bool | Rules = False) -> Stability:
    """The hand calculation of one load case at the file's values. It needs no COV.

    A wall that floats, or whose ground heaves or slides by itself, raises `ModelError` and says which. One
    that overturns has a result, with an infinite pressure at its edge, and a warning.
    """
    model = Model(inputs_of(wall, case), Rules.of(as_published))
    applicability.check_applies(model)
    result = worked(model)
    for caution in result.cautions:
        warnings.warn(caution, TwlibWarning, stacklevel=3)
    return result


def worked(model: Model) -> Stability:
    """The hand calculation of a model whose inputs are plain numbers."""
    solved, common = reshaped((model.at_rest, model.common), ())
    section, forces = solved.section, solved.forces
    if solved.state == State.FLOATS:
        raise ModelError(
            f"The model does not apply to the case {section.case_name!r}: flotation. With the gap that opens and the "
            f"drag of the soil, the force on the base is {number(forces.normal)} {section.wall.labels.force}."
        )
    strip = base_pressure(section.base, solved.resultant_position)
    pressures = [
        0.0 if not share else forces.normal * share if solved.contact > 0 else np.inf
        for share in (strip.at_start, strip.at_end)
    ]
    capacity, load, _ = (x[0] for x in RECORDS["bearing"].outcome(model))
    on_ground = solved if section.bearing_resistance else common
    ultimate = section.bearing_resistance or bearing.bearing_pressure(common).nominal_pressure
    heel, toe = (slab.cantilever(solved, side) for side in section.sides)
    at_foot = [
        np.ravel(stem.effect(model.stem_loads, kind, section.behind.slab))[0] for kind in ("force", "moment")
    ]
    numbers = {
        "vertical": forces.normal,
        "horizontal": forces.horizontal,
        "passive": forces.passive,
        "resisting_moment": forces.resisting_moment,
        "overturning_moment": forces.driving_moment,
        "eccentricity": section.base / 2 - solved.resultant_position,
        "base_in_compression": solved.contact / section.base,
        "toe_pressure": pressures[0],
        "heel_pressure": pressures[1],
        "bearing_pressure": ultimate,
        "fs_sliding": common.factor_of_safety,
        "fs_overturning": quotient(forces.resisting_moment, forces.driving_moment, np.inf),
        "fs_bearing": quotient(capacity, load),
        "fs_peak_pressure": quotient(
            ultimate / bearing.peak_pressure(on_ground), bearing.bearing_load(on_ground)[0]
        ),
        "fs_flotation": quotient(forces.permanent_weight, forces.uplift, np.inf),
        "exit_gradient": section.exit_gradient,
    }
    return Stability(
        case=section.case_name,
        method=section.method,
        towards="toe" if forces.way > 0 else "heel",
        **{name: float(value) + 0.0 for name, value in numbers.items()},
        shears={"stem": float(at_foot[0]), "heel": float(heel.shear), "toe": float(toe.shear)},
        moments={"stem": float(at_foot[1]), "heel": float(heel.moment), "toe": float(toe.moment)},
        planes=tuple(common.planes),
        cautions=tuple(applicability.cautions(model)),
        notes=tuple(applicability.remarks(model)),
        solved=solved,
    )
