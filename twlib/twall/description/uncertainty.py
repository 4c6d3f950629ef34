"""The table ``[uncertainty]``: any number of a wall as a random variable, model errors, and correlations."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from twlib import reliability as rel
from twlib.errors import TwlibError, brief, keyword_hints, suggestion
from twlib.results import Result
from twlib.twall.description.keys import known_keys, plain_key, single_keys
from twlib.twall.description.parts import MEMBERS, Entry, Tables, entries
from twlib.twall.description.units import convert

DISTRIBUTIONS: dict[str, Any] = {
    "normal": rel.Normal,
    "lognormal": rel.Lognormal,
    "bounded-normal": rel.BoundedNormal,
    "gumbel": rel.Gumbel,
    "frechet": rel.Frechet,
    "exponential": rel.Exponential,
    "uniform": rel.Uniform,
    "triangular": rel.Triangular,
    "beta": rel.Beta,
}
MODEL_FACTORS = tuple(
    f"model.{name}"
    for name in (
        *("earth_pressure", "overturning", "sliding", "bearing", "heave"),
        *(f"{member}_{effect}" for member in MEMBERS for effect in ("shear", "moment")),
    )
)
"""The first multiplies the driving earth pressure, and each of the others one limit state's resistance."""
COV_KEYS = {
    "friction_angle": "cov",
    "cohesion": "cohesion_cov",
    "undrained_strength": "undrained_cov",
    "pressure": "cov",
}
"""The keys that have a COV of their own beside them."""
MAX_INPUTS = 100
_MEASURED = ("mean", "sd", "lower", "upper", "mode")
_NUMBER = Entry("ratio", "", {}, False)
_KEYS = dict.fromkeys(_MEASURED, _NUMBER) | {
    "distribution": Entry("choice", "", {}, True, choices=tuple(DISTRIBUTIONS)),
    "cov": Entry("cov", "", {"at_least": 0.0, "at_most": 2.0}, False),
    "yearly": Entry("flag", "", {}, False),
}
_NOT_RANDOM = ("fluctuation_vertical", "fluctuation_horizontal", "tests", "pervious_depth")


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class Distribution(Result):
    """One random input. `yearly` says whether it is drawn anew each year; None leaves that to its kind."""

    distribution: str
    mean: float | None = None
    sd: float | None = None
    cov: float | None = None
    lower: float | None = None
    upper: float | None = None
    mode: float | None = None
    yearly: bool | None = None

    def variable(self, value: float | None) -> rel.Variable:
        """The variable, whose mean is the wall's own value unless it has another, or its limits fix one."""
        given = {key: x for key, x in vars(self).items() if x is not None and key in (*_MEASURED, "cov")}
        is_bounded = bool(given.keys() & {"lower", "upper"})
        if not (is_bounded and self.distribution in ("uniform", "triangular")):
            given.setdefault("mean", value)
        kind = (
            rel.BoundedNormal
            if is_bounded and self.distribution == "normal"
            else DISTRIBUTIONS[self.distribution]
        )
        return kind(**given)


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class Uncertainty(Result):
    """Random inputs by dotted path, and the correlation of some pairs. `typical` fills in what is not given."""

    typical: bool = False
    inputs: dict[str, Distribution] = field(default_factory=dict, hash=False)
    correlation: dict[tuple[str, str], float] = field(default_factory=dict, hash=False)

    @property
    def has_model_error(self) -> bool:
        """Whether any equation is taken as uncertain."""
        return self.typical or any(path in MODEL_FACTORS for path in self.inputs)

    def to_dict(self, tables: Tables, source: str, target: str) -> dict[str, Any]:
        """The table as a wall file has it, taken from one system of units to another."""
        inputs = {}
        for path, each in self.inputs.items():
            kind = entry.kind if (entry := entry_at(tables, path)) else "ratio"
            given = {key: value for key, value in vars(each).items() if value is not None}
            inputs[path] = {
                key: convert(x, kind, source, target) if key in _MEASURED else x for key, x in given.items()
            }
        pairs = [{"between": list(pair), "value": value} for pair, value in self.correlation.items()]
        return {
            key: x
            for key, x in {"typical": self.typical, "inputs": inputs, "correlation": pairs}.items()
            if x
        }


def entry_at(tables: Tables, path: str) -> Entry | None:
    """The declaration of the key at a dotted path, if the wall has its table."""
    table, _, key = path.rpartition(".")
    return entries(tables[table].kind).get(key) if table in tables else None


def _value(tables: Tables, path: str) -> Any:
    """The wall's own value at a path, or the key's fixed default."""
    if (entry := entry_at(tables, path)) is None:
        return 1.0
    table, _, key = path.rpartition(".")
    values = tables[table].values
    return values.get(key, values.get("unit_weight") if entry.kind == "unit_weight" else entry.default)


def _paths(tables: Tables) -> list[str]:
    """Every path that may be random."""
    keys = [
        (path, key, entry) for path, table in tables.items() for key, entry in entries(table.kind).items()
    ]
    numbers = [(path, key) for path, key, entry in keys if entry.is_number and entry.kind != "cov"]
    return [*(f"{path}.{key}" for path, key in numbers if key not in _NOT_RANDOM), *MODEL_FACTORS]


def _unknown(where: str, path: str, tables: Tables) -> str:
    if entry_at(tables, path):
        return f"{where} names {path}, which cannot be random. To see its effect, try the wall with other values."
    hint = suggestion(path, _paths(tables)).partition("Allowed")[0]
    return f"{where} names {brief(path)}, which is no number of this wall and no model factor. {hint}".strip()


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Entries by path. TOML reads a path that is not in quotes as tables within tables."""
    for key, value in table.items():
        if isinstance(value, Mapping) and value and all(isinstance(x, Mapping) for x in value.values()):
            yield from _flattened(value, f"{prefix}{plain_key(key)}.")
        elif value is not None:
            yield f"{prefix}{plain_key(key)}", value


def _distribution(path: str, given: Any, tables: Tables, problems: list[str]) -> Distribution | None:
    where, before = f'uncertainty.inputs."{path}"', len(problems)
    values = known_keys(given, where, list(_KEYS), problems)
    if isinstance(name := values.get("distribution"), str) and "bounded" in name.lower():
        values["distribution"] = "bounded-normal"
    read = single_keys(values, where, _KEYS, problems)
    table, _, key = path.rpartition(".")
    if len(problems) > before or tables.get(table, (None, {}))[1].get(key, 0) is None:
        return None
    if not isinstance(value := _value(tables, path), float):
        problems.append(f"{where} is random, but the wall gives no number for it. Give {path} a value too.")
        return None
    try:
        (found := Distribution(**read)).variable(value)
    except TwlibError as error:
        problems.append(f"{where}: {error}")
        return None
    return found


def _has_own_cov(tables: Tables, path: str, typical: bool) -> bool:
    table, _, key = path.rpartition(".")
    if key not in COV_KEYS or not _value(tables, path):
        return False
    return bool(tables[table].values.get(COV_KEYS[key])) or (typical and table != "surcharge")


def _checks_heave(tables: Tables) -> bool:
    return "soil.foundation" in tables and "pervious_depth" in tables["soil.foundation"].values


def _correlations(
    listed: Any, random: list[str], tables: Tables, typical: bool, problems: list[str]
) -> dict[tuple[str, str], float]:
    listed = [listed] if isinstance(listed, Mapping) else listed
    if not isinstance(listed, list | tuple):
        problems.append(
            f"uncertainty.correlation must be tables, each written [[uncertainty.correlation]], got {brief(listed)}."
        )
        return {}
    pairs: dict[tuple[str, str], float] = {}
    for count, table in enumerate(listed, start=1):
        where, before = f"uncertainty.correlation.{count}", len(problems)
        given = known_keys(table, where, ["between", "value"], problems)
        value = single_keys(
            given, where, {"value": Entry("ratio", "", {"above": -1, "below": 1}, True)}, problems
        )
        between = given.get("between")
        if (
            not isinstance(between, list | tuple)
            or len(between) != 2
            or plain_key(between[0]) == plain_key(between[1])
        ):
            problems.append(f"{where}.between must be a list of two different paths, got {brief(between)}.")
            continue
        first, second = map(plain_key, between)
        for path in (first, second):
            if path not in _paths(tables):
                problems.append(_unknown(where, path, tables))
            elif path not in random and typical:
                problems.append(
                    f"{where} names {path}, which has no entry in [uncertainty.inputs]. A correlation needs one "
                    "there, even for a unit weight or a model factor that typical = true makes random."
                )
            elif path not in random:
                problems.append(
                    f"{where} names {path}, which is not random. Give it an entry in [uncertainty.inputs]."
                )
        if (first, second) in pairs or (second, first) in pairs:
            problems.append(f"{where} gives the correlation of {first} and {second} a second time.")
        if len(problems) == before:
            pairs[first, second] = float(value["value"])
    names = list(dict.fromkeys(path for pair in pairs for path in pair))
    matrix = np.eye(len(names))
    for (first, second), rho in pairs.items():
        matrix[names.index(first), names.index(second)] = matrix[names.index(second), names.index(first)] = (
            rho
        )
    if names and np.linalg.eigvalsh(matrix)[0] <= 1e-9:
        problems.append(
            f"The correlations between {', '.join(names)} are impossible: they contradict each other."
        )
    return pairs


def read_uncertainty(table: Any, tables: Tables, problems: list[str]) -> Uncertainty:
    """The table ``[uncertainty]`` of a wall whose other tables are given. What is wrong joins `problems`."""
    given = known_keys(table, "uncertainty", ["typical", "inputs", "correlation"], problems)
    if not given:
        return Uncertainty()
    typical = single_keys(given, "uncertainty", {"typical": _KEYS["yearly"]}, problems).get("typical", False)
    listed = dict(_flattened(known_keys(given.get("inputs", {}), "uncertainty.inputs", None, problems)))
    if len(listed) > MAX_INPUTS:
        problems.append(f"uncertainty.inputs must hold at most {MAX_INPUTS} entries, got {len(listed)}.")
    known, inputs = _paths(tables), {}
    for path, entry in list(listed.items())[:MAX_INPUTS]:
        if path not in known:
            problems.append(_unknown("uncertainty.inputs", path, tables))
        elif path == "model.heave" and not _checks_heave(tables):
            problems.append(
                'uncertainty.inputs."model.heave" would have no effect, since heave is checked only if '
                "soil.foundation.pervious_depth is given. Give that, or remove the entry."
            )
        elif found := _distribution(path, entry, tables, problems):
            inputs[path] = found
    random = [*listed, *(path for path in known if _has_own_cov(tables, path, typical))]
    correlation = _correlations(given.get("correlation", []), random, tables, typical, problems)
    return Uncertainty(typical=typical, inputs=inputs, correlation=correlation)
