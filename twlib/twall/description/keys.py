"""Checks of single keys, for any file of tables. They find every problem before any is reported."""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from twlib.errors import InputError, brief, check_range, suggestion
from twlib.twall.description.parts import Entry
from twlib.twall.description.units import SYSTEMS, convert

_MOST_SHOWN = 50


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


def text_fault(key: str, value: Any) -> str | None:
    if isinstance(value, str) and len(value) <= 1000:
        return None
    return f"{key} must be text in quotes, of at most 1,000 characters, got {brief(value)}."


def fault(key: str, value: Any, entry: Entry, units: str) -> str | None:
    """What is wrong with one value, if anything."""
    if entry.kind == "text":
        return text_fault(key, value)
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


def single_keys(
    values: Mapping[str, Any], path: str, known: Mapping[str, Entry], problems: list[str]
) -> dict[str, Any]:
    """The keys of a table that hold one valid value each."""
    read = {}
    for key, entry in known.items():
        where = f"{path}.{key}".lstrip(".")
        if key not in values:
            problems += [f"{where} is missing."] * entry.required
        elif wrong := fault(where, values[key], entry, "SI"):
            problems.append(wrong)
        else:
            read[key] = plain_key(values[key]) if entry.kind == "choice" else values[key]
    return read
