"""A wall under a design code: one checker, which factors the list of forces by the code's data."""

import itertools
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from twlib.errors import InputError, check_number, keyword_hints
from twlib.results import Result
from twlib.soil.earth_pressure import atand, tand
from twlib.twall.description.code import Code, Combination, load_code
from twlib.twall.description.inputs import Inputs
from twlib.twall.description.parts import SOILS
from twlib.twall.description.wall import Wall
from twlib.twall.mechanics import bearing
from twlib.twall.mechanics.batches import quotient, reshaped
from twlib.twall.mechanics.equilibrium import Equilibrium, State
from twlib.twall.mechanics.factors import LoadFactors
from twlib.twall.mechanics.model import CAPACITIES, Model
from twlib.twall.mechanics.rules import Rules
from twlib.twall.mechanics.section import inputs_of
from twlib.twall.mechanics.sliding import Plane
from twlib.twall.questions import members
from twlib.twall.questions.random_inputs import with_typical_covs

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ["case", "combination", "limit_state", "demand", "capacity", "utilisation", "unit", "note"]
_NO_EQUILIBRIUM = {
    State.FLOATS: "The wall floats.",
    State.HEAVES: "The soil beside the wall heaves.",
    State.SLOPE_SLIDES: "At its design strength the ground beside the wall slides by itself.",
}


@dataclass(frozen=True, eq=False)
class Verification(Result):
    """One check of one load case in one combination. It passes if the demand is no more than the capacity.

    `kind` is the field of `Units` that both are in. `model` has the soils at their design strengths, and `solved`
    has the factored forces.
    """

    combination: Combination
    limit_state: str
    kind: str
    demand: float
    capacity: float
    model: Model = field(repr=False)
    solved: Equilibrium = field(repr=False)
    note: str = ""

    @property
    def case(self) -> str:
        """The load case's name."""
        return self.model.inputs.case_name

    @property
    def utilisation(self) -> float:
        """Demand over capacity. It is infinite where nothing resists, and 0 where nothing is demanded."""
        if self.capacity > 0:
            return max(self.demand, 0) / self.capacity
        return math.inf if self.demand > 0 or self.note else 0.0

    @property
    def is_unconfirmed(self) -> bool:
        """Whether the code's file marks this check's factors as not confirmed against the standard."""
        return (
            self.limit_state if "_" not in self.limit_state else "concrete"
        ) in self.combination.unconfirmed

    def rows(self) -> dict[str, Any]:
        unit = getattr(self.model.inputs.wall.labels, self.kind)
        note = " ".join(filter(None, [self.note, "Its factors are unconfirmed." * self.is_unconfirmed]))
        values = self.case, self.combination.name, self.limit_state, self.demand, self.capacity
        return dict(zip(COLUMNS, [*values, self.utilisation, unit, note], strict=True))


@dataclass(frozen=True)
class CodeCheck(Result):
    """Every check of a wall under one code, with what was assumed and what the code asks that was not checked."""

    code: Code
    wall: Wall
    verifications: tuple[Verification, ...]
    notes: tuple[str, ...]
    not_made: tuple[str, ...]

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each check. Its ``attrs`` hold the code's name, the notes and the checks not made."""
        import pandas as pd

        rows, worst = [each.rows() for each in self.verifications], self.governing()
        for member, fault in self.detailing.items():
            row = rows[self.verifications.index(worst[f"{member}_moment"])]
            row["note"] = f"{fault} {row['note']}".strip()
        table = pd.DataFrame(rows, columns=COLUMNS)
        table.attrs = {"code": self.code.name, "notes": self.notes, "not_made": self.not_made}
        return table

    def governing(self, case: str | None = None) -> dict[str, Verification]:
        """For each limit state, its most severe check in one load case or in all."""
        worst: dict[str, Verification] = {}
        for each in self.verifications:
            if (
                case in (None, each.case)
                and each.utilisation > worst.setdefault(each.limit_state, each).utilisation
            ):
                worst[each.limit_state] = each
        return worst

    @property
    def steel(self) -> dict[str, members.Steel]:
        """The steel of each reinforced member whose bending was checked."""
        governing = self.governing()
        return {
            member: members.steel(worst.model.inputs, self.code, member, worst.demand)
            for member in self.wall.reinforcement
            if (worst := governing.get(f"{member}_moment"))
        }

    @property
    def detailing(self) -> dict[str, str]:
        """A sentence for each member that has too little steel or too much. Neither shows in a utilisation."""
        return {
            member: f"The {member} is {'under the minimum steel' if x.is_ductile else 'not tension-controlled'}."
            for member, x in self.steel.items()
            if x.provided < x.least or not x.is_ductile
        }

    @property
    def utilisation(self) -> float:
        """The largest of all."""
        return max((each.utilisation for each in self.verifications), default=0.0)

    @property
    def unchecked_cases(self) -> list[str]:
        """The load cases to which none of the code's combinations applies."""
        return [name for name in self.wall.cases if not self.governing(name)]

    @property
    def passes(self) -> bool:
        """Whether every load case was checked, and every check that was made is passed."""
        return self.utilisation <= 1 + 1e-9 and not self.unchecked_cases

    def rows(self) -> dict[str, Any]:
        return {name.replace("_", " "): each.utilisation for name, each in self.governing().items()}


def _lowered(inputs: Inputs, below_mean: float) -> dict[str, float]:
    """Each soil's strengths that have a scatter, at so many standard deviations, at a point, below the file's."""
    covs = {"friction_angle": "cov", "cohesion": "cohesion_cov", "undrained_strength": "undrained_cov"}
    soils, entries = with_typical_covs(inputs.wall).soils, inputs.wall.uncertainty.inputs
    values = {}
    for (name, soil), (key, cov_key) in itertools.product(soils.items(), covs.items()):
        path = f"soil.{name}.{key}"
        if key in vars(soil) and (value := inputs[path]):
            cov = entries[path].variable(value).sd / value if path in entries else getattr(soil, cov_key)
            if cov:
                check_number(f"below_mean × soil.{name}.{cov_key}", below_mean * cov, below=1)
                values[path] = value * (1 - below_mean * cov)
    return values


def _nominal_note(wall: Wall, below_mean: float, lowered: dict[str, float]) -> str:
    if not below_mean:
        return "The soils' nominal strengths are the file's own values."
    kept = [name for name in wall.soils if not any(path.startswith(f"soil.{name}.") for path in lowered)]
    note = f"The soils' nominal strengths are {below_mean:g} standard deviations below the file's."
    return note + f" That changes nothing for the {' or the '.join(kept)}, for want of a COV." * bool(kept)


def _design(inputs: Inputs, materials: dict[str, float]) -> Inputs:
    """The strengths divided by their partial factors. That on friction divides tan φ and tan δ alike."""
    values: dict[str, float] = {}
    for soil in (f"soil.{name}" for name in SOILS if f"soil.{name}" in inputs.tables):
        angle, ratio = inputs[f"{soil}.friction_angle"], inputs[f"{soil}.interface_ratio"]
        if angle and "friction" in materials:
            phi, delta = (atand(tand(x) / materials["friction"]) for x in (angle, ratio * angle))
            values |= {f"{soil}.friction_angle": phi, f"{soil}.interface_ratio": delta / phi}
        for key in materials.keys() & inputs.tables[soil].values.keys():
            values[f"{soil}.{key}"] = inputs[f"{soil}.{key}"] / materials[key]
    return inputs.sampled(values)


def sliding_factors(combination: Combination, planes: list[Plane]) -> tuple[float, float]:
    """What the base's strength and the passive resistance are multiplied by."""
    stricter = combination.safety_factors.get("sliding_with_passive")
    if stricter and any(plane.passive > 0 for plane in planes):
        return 1 / stricter, 1 / stricter
    return combination.resistance("sliding"), combination.resistance("passive")


def sliding_plane(combination: Combination, solved: Equilibrium) -> tuple[Plane, float]:
    """The plane that is nearest to sliding, and its factored resistance."""
    on_base, on_passive = sliding_factors(combination, planes := solved.planes)
    resisted = [(plane, on_base * plane.strength + on_passive * plane.passive) for plane in planes]
    return max(resisted, key=lambda pair: quotient(pair[0].push, pair[1], np.inf))


def _stability(
    code: Code, combination: Combination, check: str, solved: Equilibrium
) -> tuple[str, float, float] | None:
    """The kind of quantity, the demand and the capacity; or None if there is nothing to check."""
    forces, section = solved.forces, solved.section
    match check:
        case "sliding" if section.method == "wedges":
            return "ratio", 1 / combination.resistance("sliding"), solved.factor_of_safety
        case "sliding":
            plane, capacity = sliding_plane(combination, solved)
            return "force", plane.push, capacity
        case "overturning":
            return "moment", forces.driving_moment, combination.resistance(check) * forces.resisting_moment
        case "eccentricity":
            return (
                "length",
                abs(section.base / 2 - solved.resultant_position),
                combination.eccentricity * section.base,
            )
        case "flotation" if forces.uplift > 0:
            return "force", forces.uplift, combination.resistance(check) * forces.permanent_weight
        case "bearing" if section.bearing_resistance is None or not _factors_the_soil(combination):
            capacity = bearing.bearing_capacity(solved)
            if section.bearing_resistance is not None and code.uniform_pressure:
                capacity = section.bearing_resistance * bearing.bearing_width(solved)
            return "force", bearing.bearing_load(solved)[0], combination.resistance(check) * capacity
    return None


def _factors_the_soil(combination: Combination) -> bool:
    return any(factor != 1 for factor in combination.materials.values())


def _verify(
    code: Code, combination: Combination, model: Model, factors: LoadFactors
) -> Iterator[Verification]:
    """Every check of one combination, under one choice of its load factors."""
    at_rest = reshaped(model.at_rest, ()).factored(factors)
    common = reshaped(model.common, ()) if model.section.method == "wedges" else at_rest
    for check in combination.checks:
        if check == "concrete":
            continue
        by_equation = check == "bearing" and model.section.bearing_resistance is None
        solved = common if check == "sliding" or by_equation else at_rest
        if found := _stability(code, combination, check, solved):
            kind, demand, capacity = found
            note = "" if check == "flotation" else _NO_EQUILIBRIUM.get(State(solved.state), "")
            yield Verification(
                combination, check, kind, float(demand), 0.0 if note else float(capacity), model, solved, note
            )
    for key, member in CAPACITIES.items() if "concrete" in combination.checks else ():
        if (resistance := members.design_capacity(model.inputs, code, key)) is not None:
            load = combination.member_factor * members.factored_load(model, at_rest, key)
            note = _NO_EQUILIBRIUM[State.SLOPE_SLIDES] if at_rest.state == State.SLOPE_SLIDES else ""
            yield Verification(
                combination,
                member.limit_state,
                member.kind,
                load,
                0.0 if note else resistance,
                model,
                at_rest,
                note,
            )


def _choices(combination: Combination, model: Model) -> list[LoadFactors]:
    """Each way to choose among the combination's load factors that gives this wall different forces."""
    forces = reshaped(model.at_rest.forces, ())
    distinct: dict[object, LoadFactors] = {}
    for values in itertools.product(*combination.loads.values()):
        factors = LoadFactors(**dict(zip(combination.loads, values, strict=True)))
        distinct.setdefault(factors.on_all(forces).items, factors)
    return list(distinct.values())


def _verify_case(code: Code, inputs: Inputs) -> Iterator[Verification]:
    shakes = inputs.case("kh") or inputs.case("kv")
    has_own = any("earthquake" in each.applies_to for each in code.combinations)
    situation = "earthquake" if shakes and has_own else inputs.wall.category(inputs.case_name)
    models: dict[tuple[tuple[str, float], ...], Model] = {}
    for combination in (each for each in code.combinations if situation in each.applies_to):
        if (materials := tuple(combination.materials.items())) not in models:
            models[materials] = Model(_design(inputs, combination.materials), Rules())
        model = models[materials]
        options = [
            _verify(code, combination, loaded, factors)
            for loaded in filter(None, [model, model.without_variable_help()])
            for factors in _choices(combination, loaded)
        ]
        by_name: dict[str, list[Verification]] = {}
        for each in itertools.chain(*options):
            by_name.setdefault(each.limit_state, []).append(each)
        yield from (max(alike, key=lambda each: each.utilisation) for alike in by_name.values())


def _as_the_code_has_it(wall: Wall, code: Code) -> tuple[Wall, list[str]]:
    """The wall under the code's own earth pressure and bearing equation, and sentences that say so."""
    method, notes = {}, []
    if code.earth_pressure == "classical" and wall.method.earth_pressure == "wedges":
        method["earth_pressure"] = "rankine"
        notes.append(
            "The code assumes classical earth pressures, so Rankine's stand in for the wall's wedges."
        )
    is_drained = any(case.drainage != "undrained" for case in wall.cases.values())
    if (
        is_drained
        and code.bearing not in (None, wall.method.bearing)
        and wall.foundation.bearing_resistance is None
    ):
        method["bearing"] = code.bearing
        notes.append(
            f'Bearing is by the code\'s equation ("{code.bearing}"), not the wall\'s ("{wall.method.bearing}").'
        )
    if wall.foundation.bearing_resistance is None and any(
        x.drainage == "undrained" for x in wall.cases.values()
    ):
        notes.append("Undrained bearing is by Eurocode 7's Annex D.3, under every code.")
    return wall.replace(method=method) if method else wall, notes


def _not_made(wall: Wall, code: Code, verifications: list[Verification]) -> Iterator[str]:
    made = {each.limit_state for each in verifications}
    if any("concrete" in each.checks for each in code.combinations):
        missing = [x.limit_state.replace("_", " ") for x in CAPACITIES.values() if x.limit_state not in made]
        if missing := [name for name in missing if wall.geometry.toe_length or "toe" not in name]:
            yield f"The concrete ({', '.join(missing)}), for which the wall gives no reinforcement."
        if wall.geometry.key_depth:
            yield "The concrete of the shear key."
    for each in code.combinations:
        if (
            "bearing" in each.checks
            and _factors_the_soil(each)
            and wall.foundation.bearing_resistance is not None
        ):
            yield f"Bearing in {each.name!r}, whose factors on the soil cannot act on a given bearing resistance."
    for name in wall.cases.keys() - {each.case for each in verifications}:
        yield f"The case {name!r}, to which none of the code's combinations applies."
    yield from code.not_made


@keyword_hints
def verify(wall: Wall, code: "str | os.PathLike[str] | Code", below_mean: float = 0.0) -> CodeCheck:
    """The checks that `check` tabulates, each with its factored forces."""
    inputs_of(wall, None)
    code, below_mean = load_code(code), check_number("below_mean", below_mean, at_least=0, at_most=5)
    wall, notes = _as_the_code_has_it(wall, code)
    if below_mean and not wall.has_covs:
        raise InputError(
            f"below_mean = {below_mean:g} needs the soils' scatter, and the wall gives none. Give each soil a cov, "
            "or set typical = true under [uncertainty]."
        )
    lowered = _lowered(Inputs.of(wall), below_mean) if below_mean else {}
    cases = Inputs.of(wall).sampled(lowered).in_every_case().values()
    verifications = [each for inputs in cases for each in _verify_case(code, inputs)]
    notes = [_nominal_note(wall, below_mean, lowered), *notes]
    if any(load.kind == "variable" for case in wall.cases.values() for load in case.load):
        notes.append(
            "Each check is also made without any variable line load that helps, and the worse counts."
        )
    return CodeCheck(
        code, wall, tuple(verifications), tuple(notes), tuple(_not_made(wall, code, verifications))
    )


@keyword_hints
def check(wall: Wall, code: "str | os.PathLike[str] | Code", below_mean: float = 0.0) -> "pd.DataFrame":
    """Check a wall against a design code, in every load case and every combination.

    `code` is one of `CODES`, or a file of factors. The utilisation is demand over capacity, and 1 just passes.
    The file's values are taken as nominal, unless `below_mean` lowers each soil's strength by so many standard
    deviations. The table's ``attrs["not_made"]`` lists what the code asks for that was not checked.
    """
    return verify(wall, code, below_mean).table
