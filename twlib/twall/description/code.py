"""Design codes: TOML files of factors, laid out as in docs/codes.md."""

import functools
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeAlias, cast

from twlib import files
from twlib.errors import InputError, TwlibWarning, brief, keyword_hints, suggestion
from twlib.resources import DATA
from twlib.results import Result
from twlib.twall.description.file import parsed
from twlib.twall.description.keys import known_keys, plain_key, refuse, single_keys
from twlib.twall.description.parts import CATEGORIES, Entry, Method, entries

CODES = ("allowable-stress", "usace", "aashto", "eurocode7-da1", "eurocode7-da2", "eurocode7-da3")
CHECKS = ("sliding", "overturning", "eccentricity", "bearing", "flotation", "concrete")
SITUATIONS = (*CATEGORIES, "earthquake")
LOADS = (
    "concrete",
    "soil_weight",
    "earth_pressure",
    "water",
    "earthquake",
    "surcharge_push",
    "surcharge_weight",
    "permanent_push",
    "permanent_weight",
    "variable_push",
    "variable_weight",
)
MATERIALS = ("friction", "cohesion", "undrained_strength")
RESISTANCES = ("sliding", "passive", "overturning", "bearing", "flotation")
MAX_COMBINATIONS = 50

_LOAD = Entry("ratio", "", {"at_least": 0.0, "at_most": 10.0}, False)
_DIVISOR = Entry("ratio", "", {"at_least": 1.0, "at_most": 10.0}, False)
_MULTIPLIER = Entry("ratio", "", {"at_least": 0.05, "at_most": 2.0}, False)
_REDUCTION = Entry("ratio", "", {"at_least": 0.05, "at_most": 1.0}, False)
_ECCENTRICITY = Entry("ratio", "", {"above": 0.0, "at_most": 0.5}, False)
_TEXT, _FLAG = Entry("text", "", {}, True), Entry("flag", "", {}, False)
_TABLES = {
    "materials": dict.fromkeys(MATERIALS, _DIVISOR),
    "resistance_factors": dict.fromkeys(RESISTANCES, _MULTIPLIER),
    "safety_factors": dict.fromkeys((*RESISTANCES, "sliding_with_passive"), _DIVISOR),
}
_CONCRETE = {
    "aci": {"flexure": _REDUCTION, "shear": _REDUCTION},
    "en-1992": {"concrete": _DIVISOR, "steel": _DIVISOR},
}


@dataclass(frozen=True, kw_only=True)
class Combination(Result):
    """One set of factors, with the checks that it is for and the situations in which it applies.

    Each load has one factor, or two of which the worse is taken. `materials` and `safety_factors` divide, and
    `resistance_factors` multiply. A factor that is not given is 1.
    """

    name: str
    checks: tuple[str, ...]
    applies_to: tuple[str, ...] = CATEGORIES
    loads: dict[str, tuple[float, ...]] = field(default_factory=dict)
    materials: dict[str, float] = field(default_factory=dict)
    resistance_factors: dict[str, float] = field(default_factory=dict)
    safety_factors: dict[str, float] = field(default_factory=dict)
    eccentricity: float = 0.5
    member_factor: float = 1.0
    unconfirmed: tuple[str, ...] = ()

    def resistance(self, name: str) -> float:
        """What one of the `RESISTANCES` is multiplied by."""
        return self.resistance_factors.get(name, 1.0) / self.safety_factors.get(name, 1.0)


@dataclass(frozen=True, kw_only=True)
class Code(Result):
    """A design code as data. Get one from `load_code`."""

    name: str
    edition: str
    sources: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    not_made: tuple[str, ...] = ()
    earth_pressure: str = "classical"
    bearing: str | None = None
    uniform_pressure: bool = False
    concrete_rule: str | None = None
    concrete_factors: dict[str, float] = field(default_factory=dict)
    combinations: tuple[Combination, ...]

    def rows(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "edition": self.edition,
            "combinations": [x.name for x in self.combinations],
        }


def _choice(*choices: str) -> Entry:
    return Entry("choice", "", {}, False, choices=choices)


def _several(
    values: Mapping[str, Any], path: str, known: Mapping[str, Entry], problems: list[str]
) -> dict[str, Any]:
    """The keys of a table that hold a list each. One value alone is a list of one."""
    read = {}
    for key in (key for key in known if key in values):
        items = values[key] if isinstance(values[key], list) else [values[key]]
        valid = (single_keys({key: item}, path, {key: known[key]}, problems).values() for item in items)
        read[key] = tuple(dict.fromkeys(value for each in valid for value in each))
    return read


def _combination(table: Any, path: str, problems: list[str]) -> dict[str, Any]:
    single = {"name": _TEXT, "eccentricity": _ECCENTRICITY, "member_factor": _DIVISOR}
    several = {
        "checks": _choice(*CHECKS),
        "applies_to": _choice(*SITUATIONS),
        "unconfirmed": _choice(*CHECKS),
    }
    given = known_keys(table, path, [*single, *several, "loads", *_TABLES], problems)
    read = single_keys(given, path, single, problems) | _several(given, path, several, problems)
    for name, known in _TABLES.items():
        values = known_keys(given.get(name, {}), f"{path}.{name}", list(known), problems)
        read[name] = single_keys(values, f"{path}.{name}", known, problems)
    loads = known_keys(given.get("loads", {}), f"{path}.loads", list(LOADS), problems)
    read["loads"] = _several(loads, f"{path}.loads", dict.fromkeys(LOADS, _LOAD), problems)
    for key, factors in loads.items():
        if isinstance(factors, list) and len(factors) not in (1, 2):
            problems.append(f"{path}.loads.{key} must be one factor, or a list of two, got {brief(factors)}.")
    if not given.get("checks") or given.get("applies_to") == []:
        problems.append(
            f"{path} must name its checks, from {', '.join(CHECKS)}, and apply to some situation."
        )
    if "eccentricity" in read.get("checks", ()) and "eccentricity" not in given:
        problems.append(
            f"{path}.eccentricity is missing: the largest that is allowed, as a share of the base."
        )
    return read


def _concrete(table: Any, problems: list[str]) -> dict[str, Any]:
    rule = plain_key(table.get("rule", "")) if isinstance(table, Mapping) else ""
    factors = _CONCRETE.get(rule, _CONCRETE["aci"] | _CONCRETE["en-1992"])
    known = {key: entry._replace(required=rule in _CONCRETE) for key, entry in factors.items()}
    known["rule"] = _choice(*_CONCRETE)._replace(required=True)
    read = single_keys(known_keys(table, "concrete", list(known), problems), "concrete", known, problems)
    return {"concrete_rule": read.pop("rule", None), "concrete_factors": read}


def _contradictions(code: Mapping[str, Any], combinations: Sequence[Mapping[str, Any]]) -> list[str]:
    problems, names = [], [each.get("name") for each in combinations]
    for count, each in enumerate(combinations, start=1):
        if each.get("name") is not None and names.index(each["name"]) < count - 1:
            problems.append(f"combination.{count}.name is {brief(each['name'])}, which an earlier one has.")
        if "concrete" in each.get("checks", ()) and "concrete_rule" not in code:
            problems.append(f"combination.{count} checks the concrete, but the table [concrete] is missing.")
        factors = [*each["materials"].values(), *(x for load in each["loads"].values() for x in load)]
        if code.get("earth_pressure") == "own" and any(factor != 1 for factor in factors):
            problems.append(
                f'combination.{count} factors loads or materials, which earth_pressure = "own" does not allow: '
                "the three wedges have a factor of safety of their own."
            )
    return problems


def code_from_dict(description: Mapping[str, Any], origin: str = "The code") -> Code:
    """The code that nested dictionaries describe. One error lists every problem."""
    problems: list[str] = []
    single = {"name": _TEXT, "edition": _TEXT, "earth_pressure": _choice("classical", "own")}
    single |= {"bearing": entries(Method)["bearing"], "uniform_pressure": _FLAG}
    several = {"sources": _TEXT, "notes": _TEXT, "not_made": _TEXT}
    top = known_keys(description, "", [*single, *several, "concrete", "combination"], problems)
    code = single_keys(top, "", single, problems) | _several(top, "", several, problems)
    if "concrete" in top:
        code |= _concrete(top["concrete"], problems)
    tables = top.get("combination")
    tables = [tables] if isinstance(tables, Mapping) else tables
    if not (isinstance(tables, list) and 1 <= len(tables) <= MAX_COMBINATIONS):
        problems.append(f"A code must have 1 to {MAX_COMBINATIONS} tables, each written [[combination]].")
        tables = []
    combinations = [_combination(x, f"combination.{n}", problems) for n, x in enumerate(tables, start=1)]
    refuse([*problems, *_contradictions(code, combinations)], origin)
    return Code(**code, combinations=tuple(Combination(**each) for each in combinations))


def _read(path: str | os.PathLike[str]) -> Code:
    code = code_from_dict(parsed(files.read_text(path), str(path)), str(path))
    raised = [
        f"combination.{count}.resistance_factors.{name} = {factor:g}"
        for count, each in enumerate(code.combinations, start=1)
        for name, factor in each.resistance_factors.items()
        if factor > 1
    ]
    if raised:
        warnings.warn(
            f"{path} has {', '.join(raised)}. A resistance factor multiplies, so one above 1 adds resistance. "
            "If it is meant to divide, put it under safety_factors.",
            TwlibWarning,
            stacklevel=4,
        )
    return code


@functools.cache
def _built_in(name: str) -> Code:
    return _read(DATA / "codes" / f"{name}.toml")


@keyword_hints
def load_code(code: "str | os.PathLike[str] | Code") -> Code:
    """A code by one of the names in `CODES`, or from a file of factors."""
    if isinstance(code, Code):
        return code
    if isinstance(code, str) and plain_key(code) in CODES:
        return _built_in(plain_key(code))
    if isinstance(code, os.PathLike) or (
        isinstance(code, str) and (Path(code).suffix or os.path.exists(code))
    ):
        return _read(code)
    raise InputError(
        f"Unknown code {brief(code)}. {suggestion(code, CODES)} Or give a .toml file of factors."
    )


Codes: TypeAlias = str | os.PathLike[str] | Code | Iterable[str | os.PathLike[str] | Code]


def listed_codes(codes: Codes) -> list[str | os.PathLike[str] | Code]:
    """One code or several, as a list of what was given."""
    is_several = isinstance(codes, Iterable) and not isinstance(codes, str)
    return list(cast(Iterable[Any], codes if is_several else [codes]))


def load_codes(codes: Codes, taken: Iterable[str] = ()) -> list[Code]:
    """One code or several. A name that is already `taken`, or comes twice as an edited copy's may, gains a prime."""
    loaded, names = [], set(taken)
    for code in map(load_code, listed_codes(codes)):
        while code.name in names:
            code = replace(code, name=f"{code.name}′")
        names.add(code.name)
        loaded.append(code)
    return loaded
