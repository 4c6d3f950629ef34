"""The random variables that a wall's ``[uncertainty]`` adds in one load case, and the typical ones."""

import math
from collections.abc import Iterator, Mapping

from twlib.errors import InputError
from twlib.reliability.truncated import Truncated
from twlib.reliability.variables import Lognormal, Normal, Variable
from twlib.results import number
from twlib.soil.bearing import MAX_FRICTION_ANGLE
from twlib.twall.description.inputs import Inputs
from twlib.twall.description.uncertainty import MODEL_FACTORS, entry_at
from twlib.twall.description.units import convert
from twlib.twall.description.wall import Wall
from twlib.twall.mechanics.model import VARIABLES, WEIGHT_FACTORS

TYPICAL_SOIL = {"cov": 0.10, "cohesion_cov": 0.30, "undrained_cov": 0.25}
TYPICAL_SOIL_WEIGHT, TYPICAL_CONCRETE_WEIGHT = 0.05, 0.04
TYPICAL_MODEL = {"model.bearing": 0.15, "model.sliding": 0.10, "model.earth_pressure": 0.10}
"""These are all COVs. docs/uncertainty.md gives their sources."""

_NAMES = {path: name for name, path in VARIABLES.items()}
_FAR = 30.0
"""No method looks further out than this many standard deviations."""
_NOTICED = 1e-6
"""A cut that removes more probability than this is reported."""


def name_of(path: str) -> str:
    """The name of the variable at a path: its short one if it has one, and otherwise the path."""
    return _NAMES.get(path, path)


def with_typical_covs(wall: Wall) -> Wall:
    """The wall with the typical COV for each strength that has none, if it asks for that."""
    changes = {}
    for name, soil in wall.soils.items() if wall.uncertainty.typical else ():
        # A friction angle's cov of 0 is a choice, but 0 is the default of the others.
        unset = [key for key in TYPICAL_SOIL if getattr(soil, key, 1) in ((None,) if key == "cov" else (0,))]
        changes[name] = {key: TYPICAL_SOIL[key] for key in unset}
    return wall.replace(**changes) if any(changes.values()) else wall


def _limits(inputs: Inputs, path: str) -> tuple[float, float]:
    """The range within which an input is possible."""
    if (entry := entry_at(inputs.tables, path)) is None:
        return 0.0, math.inf
    if path.endswith("friction_angle"):
        return 0.0, MAX_FRICTION_ANGLE
    limits = {word: convert(x, entry.kind, "US", inputs.wall.units) for word, x in entry.limits.items()}
    lower = limits.get("at_least", limits.get("above", -math.inf) + 1e-9)
    if path.endswith((".unit_weight", "saturated_unit_weight")):
        lower = max(lower, inputs["materials.water_unit_weight"])
    return lower, limits.get("at_most", limits.get("below", math.inf) - 1e-9)


def _possible(inputs: Inputs, path: str, variable: Variable) -> Variable:
    """A variable without the tails that its key cannot hold."""
    lower, upper = _limits(inputs, path)
    if not variable.sd or (lower <= variable.from_standard(-_FAR) and variable.from_standard(_FAR) <= upper):
        return variable
    try:
        return Truncated(variable, lower, upper)
    except InputError as error:
        raise InputError(f'uncertainty.inputs."{path}": {error}') from None


def _typical(inputs: Inputs, given: Mapping[str, object]) -> Iterator[tuple[str, Variable]]:
    for name, soil in WEIGHT_FACTORS.items():
        is_given = any(path.startswith(soil) and path.endswith("unit_weight") for path in given)
        if soil in inputs.tables and not is_given:
            lightest = inputs["materials.water_unit_weight"] / inputs[f"{soil}.saturated_unit_weight"]
            yield name, Truncated(Normal(1.0, cov=TYPICAL_SOIL_WEIGHT), lightest)
    concrete = "materials.concrete_unit_weight"
    yield concrete, _possible(inputs, concrete, Normal(inputs[concrete], cov=TYPICAL_CONCRETE_WEIGHT))
    yield from ((path, Lognormal(1.0, cov=cov)) for path, cov in TYPICAL_MODEL.items())


def further_variables(inputs: Inputs) -> dict[str, Variable]:
    """The entries that bear on the load case, by variable name, and then any typical ones that they leave out."""
    uncertainty, variables = inputs.wall.uncertainty, {}
    own_tables = (f"case.{inputs.case_name}", *inputs.line_loads)
    for path, each in uncertainty.inputs.items():
        if not path.startswith("case.") or path.rpartition(".")[0] in own_tables:
            value = 1.0 if path in MODEL_FACTORS else inputs[path]
            variables[name_of(path)] = _possible(inputs, path, each.variable(value))
    for name, variable in _typical(inputs, uncertainty.inputs) if uncertainty.typical else ():
        variables.setdefault(name, variable)
    return variables


def is_yearly(inputs: Inputs, name: str) -> bool:
    """Whether a variable is drawn anew each year. Water levels, earthquakes and variable loads are, unless marked."""
    path = VARIABLES.get(name, name)
    if (entry := inputs.wall.uncertainty.inputs.get(path)) and entry.yearly is not None:
        return entry.yearly
    table, _, key = path.rpartition(".")
    is_variable_load = table in inputs.line_loads and inputs[f"{table}.kind"] == "variable"
    return is_variable_load or key in ("water_table", "pool", "kh", "kv", "pressure")


def cuts(variables: Mapping[str, Variable]) -> Iterator[str]:
    """A sentence for each variable that loses a noticeable tail."""
    for name, x in variables.items():
        if isinstance(x, Truncated) and x.removed > _NOTICED:
            limits = f"from {number(x.lower, 3)} to {number(x.upper, 3)}"
            yield (
                f"{VARIABLES.get(name, name)} is possible only {limits}, so its distribution is cut there and "
                f"rescaled. That leaves out a probability of {number(x.removed, 2)}."
            )


_GROUPS = {
    "friction angles": ("friction_angle",),
    "cohesion": ("cohesion", "undrained_strength"),
    "unit weights": ("unit_weight",),
    "dimensions": ("_width", "_length", "_thickness", "stem_height", "_slope", "_depth"),
    "ground levels": (".backfill", ".buttress"),
    "water levels": ("water_table", "pool"),
    "surcharge": (".pressure",),
    "line loads": (".horizontal", ".vertical"),
    "seismic coefficients": ("kh", "kv"),
}


def taken_as_certain(inputs: Inputs, variables: Mapping[str, Variable]) -> list[str]:
    """The kinds of input that the load case has and of which none is random, and the equations with no error."""
    random = [VARIABLES.get(name, name) for name, x in variables.items() if x.sd]
    random += ["unit_weight"] * bool(variables.keys() & WEIGHT_FACTORS.keys())
    own_tables = (f"case.{inputs.case_name}", *inputs.line_loads)
    tables = {
        path: x for path, x in inputs.tables.items() if not path.startswith("case.") or path in own_tables
    }
    present = [
        f"{path}.{key}" for path, table in tables.items() for key, value in table.values.items() if value
    ]
    certain = [
        words
        for words, endings in _GROUPS.items()
        if any(path.endswith(endings) for path in present)
        and not any(path.endswith(endings) for path in random)
    ]
    equations = (
        path.removeprefix("model.").replace("_", " ") for path in TYPICAL_MODEL if path not in random
    )
    return [*certain, *(f"the {name} equation" for name in equations)]
