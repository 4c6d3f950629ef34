"""Checks of each key of a wall description. They find every problem before any is reported."""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from twlib.errors import InputError, brief, check_range, suggestion
from twlib.twall.description.consistency import contradictions
from twlib.twall.description.parts import (
    CUSTOMARY,
    MEMBERS,
    SOILS,
    TABLES,
    Case,
    Entry,
    LineLoad,
    Table,
    Tables,
    entries,
)
from twlib.twall.description.units import SYSTEMS, convert

FORMAT_VERSION = 2
"""The format that is written. It only adds keys and defaults to format 1, so both are read alike."""
MAX_CASES = 100
MAX_LOADS = 50
_TOP = ["format_version", "name", "units", *dict.fromkeys(path.split(".")[0] for path in TABLES), "case"]
_MOST_SHOWN = 50


def checked(description: Mapping[str, Any], origin: str) -> tuple[str, str, Tables]:
    """The name, the units and the tables by dotted path; or one error that lists every problem."""
    problems: list[str] = []
    top = known_keys(description, "", _TOP, problems)
    if isinstance(version := top.get("format_version", FORMAT_VERSION), str):
        problems.append(f"format_version must be a number, without quotes, got {brief(version)}.")
    elif version not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"{origin} has format_version {brief(version)}, and this twlib reads 1 to {FORMAT_VERSION}. "
            "If a newer twlib wrote it, upgrade."
        )
    name = top.get("name", "Unnamed wall")
    problems += filter(None, [_text_fault("name", name)])
    units = top["units"].strip().upper() if isinstance(top.get("units"), str) else ""
    if units not in SYSTEMS:
        got = f"got {brief(top['units'])}" if "units" in top else "but it is missing"
        problems.append(f'units must be "US" (ft, pcf, psf, lb) or "SI" (m, kN/m3, kPa, kN), {got}.')

    given: dict[str, Any] = {key: top[key] for key in TABLES if key in top}
    for group, names in (("soil", SOILS), ("reinforcement", MEMBERS)):
        members = known_keys(top.get(group, {}), group, list(names), problems)
        given |= {f"{group}.{name}": table for name, table in members.items()}
    cases = known_keys(top.get("case", {}), "case", None, problems) or {"usual": {}}
    if len(cases) > MAX_CASES:
        problems.append(f"case must hold 1 to {MAX_CASES} load cases, got {len(cases)}.")
    given |= {f"case.{key}": x for key, x in list(cases.items())[:MAX_CASES]}
    required = ("geometry", "soil.backfill", "soil.foundation")
    problems += [f"The table [{path}] is missing." for path in required if path not in given]

    tables: Tables = {}
    for path, table in {"materials": {}, **given}.items():
        tables |= _read(path, TABLES.get(path, Case), table, units, problems)
    refuse([*problems, *contradictions(tables, units)], origin)
    return name, units, tables


def refuse(problems: list[str], origin: str) -> None:
    """Raise one error that lists the problems, if there are any."""
    if len(problems) == 1:
        raise InputError(f"{origin}: {problems[0]}")
    if problems:
        lines = "".join(f"\n- {problem}" for problem in problems[:_MOST_SHOWN])
        raise InputError(f"{origin} has {len(problems)} problems:{lines}")


def plain_key(key: object) -> str:
    """A key, a choice or a case's name as it is stored: letter case and outer spaces do not matter."""
    return str(key).strip().lower()


def known_keys(table: Any, path: str, known: list[str] | None, problems: list[str]) -> dict[str, Any]:
    """A table's values under their plain keys. None stands for a key that was left out."""
    if not isinstance(table, Mapping):
        problems.append(f"{path} must be a table, written [{path}], got {brief(table)}.")
        return {}
    values: dict[str, Any] = {}
    for key, value in table.items():
        plain, shown = plain_key(key), f"{path}.{key}".lstrip(".")
        if known is not None and plain not in known:
            hint = suggestion(plain, known) if len(problems) < _MOST_SHOWN else ""
            problems.append(f"Unknown key {shown:.80}. {hint}")
        elif plain in values:
            problems.append(f"{shown} is given twice, in different letter case.")
        elif value is not None:
            values[plain] = value
    return values


def _read(path: str, kind: type, table: Any, units: str, problems: list[str]) -> Tables:
    """One table, and any line loads within it. A key whose value is wrong is kept, with None for a value."""
    known = entries(kind)
    given = known_keys(table, path, list(known), problems)
    if path == "materials":
        given = CUSTOMARY.get(units, {}) | given
        known = {key: entry for key, entry in known.items() if key in given}  # No units, no defaults.
    values: dict[str, Any] = {}
    tables = {path: Table(kind, values)}
    for key, entry in known.items():
        if key not in given:
            problems += [f"{path}.{key} is missing ({entry.meaning})."] * entry.required
        elif entry.kind == "loads":
            for number, load in enumerate(_listed(f"{path}.{key}", given[key], problems), start=1):
                tables |= _read(f"{path}.{key}.{number}", LineLoad, load, units, problems)
        elif wrong := fault(f"{path}.{key}", given[key], entry, units):
            problems.append(wrong)
            values[key] = None
        elif entry.is_number and not isinstance(given[key], str):
            values[key] = float(given[key])
        else:
            values[key] = plain_key(given[key]) if entry.choices else given[key]
    return tables


def _listed(path: str, loads: Any, problems: list[str]) -> list[Any]:
    """The tables of a list. One table alone is a list of one."""
    listed = [loads] if isinstance(loads, Mapping) else loads
    if isinstance(listed, list | tuple) and len(listed) <= MAX_LOADS:
        return list(listed)
    problems.append(
        f"{path} must be at most {MAX_LOADS} tables, each written [[{path}]], got {brief(loads)}."
    )
    return []


def _text_fault(key: str, value: Any) -> str | None:
    if isinstance(value, str) and len(value) <= 1000:
        return None
    return f"{key} must be text in quotes, of at most 1,000 characters, got {brief(value)}."


def fault(key: str, value: Any, entry: Entry, units: str) -> str | None:
    """What is wrong with one value, if anything."""
    if entry.kind == "text":
        return _text_fault(key, value)
    if entry.kind == "flag":
        return None if isinstance(value, bool) else f"{key} must be true or false, got {brief(value)}."
    if entry.kind == "choice" or (entry.choices and isinstance(value, str)):
        if isinstance(value, str) and plain_key(value) in entry.choices:
            return None
        return f"{key} cannot be {brief(value)}. {suggestion(value, entry.choices)}"
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return f"{key} must be a number, without quotes or units, got {brief(value)}."
    return range_fault(key, value, entry, units)


def range_fault(key: str, value: Any, entry: Entry, units: str) -> str | None:
    """What is wrong with the size of a number, or of any element of an array."""

    def outside(system: str) -> str | None:
        limits = {word: convert(limit, entry.kind, "US", system) for word, limit in entry.limits.items()}
        try:
            check_range(
                key, value, unit=getattr(SYSTEMS[system], entry.kind).replace("°", "degrees"), **limits
            )
        except InputError as error:
            return str(error)
        return None

    if units not in SYSTEMS:
        return outside("US") if outside("SI") else None
    wrong, other = outside(units), "SI" if units == "US" else "US"
    if wrong and entry.kind == "cov" and isinstance(value, numbers.Real) and 1 < np.asarray(value) <= 100:
        return f"{wrong} A COV is a fraction: did you mean {value / 100:.{2 if value % 1 == 0 else 3}f}?"
    if wrong and entry.kind in ("unit_weight", "strength", "detail") and not outside(other):
        return (
            f'{wrong} That looks like {getattr(SYSTEMS[other], entry.kind)} ({other}), but units = "{units}".'
        )
    return wrong
