"""From a wall's description to its checked tables. Every problem is found before any is reported."""

from collections.abc import Mapping
from typing import Any

from twlib.errors import InputError, brief
from twlib.twall.description.consistency import contradictions
from twlib.twall.description.keys import fault, known_keys, plain_key, refuse, text_fault
from twlib.twall.description.parts import (
    CUSTOMARY,
    MEMBERS,
    SOILS,
    TABLES,
    Case,
    LineLoad,
    Table,
    Tables,
    entries,
)
from twlib.twall.description.uncertainty import Uncertainty, read_uncertainty
from twlib.twall.description.units import SYSTEMS

FORMAT_VERSION = 2
"""The format that is written. It only adds keys and defaults to format 1, so both are read alike."""
MAX_CASES = 100
MAX_LOADS = 50
_TOP = [
    "format_version",
    "name",
    "units",
    *dict.fromkeys(path.split(".")[0] for path in TABLES),
    "case",
    "uncertainty",
]


def checked(description: Mapping[str, Any], origin: str) -> tuple[str, str, Tables, Uncertainty]:
    """The name, the units, the tables by dotted path and the uncertainty; or one error that lists every problem."""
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
    problems += filter(None, [text_fault("name", name)])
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
    uncertainty = read_uncertainty(top.get("uncertainty", {}), tables, problems)
    refuse([*problems, *contradictions(tables, units)], origin)
    return name, units, tables, uncertainty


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
