"""A hazard from whatever a user has: a distribution, a mapping, a DataFrame, or a CSV or xlsx file."""

import numbers
import os
import re
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from twlib import files, spreadsheets
from twlib.arrays import Array
from twlib.errors import InputError, TwlibWarning, brief, check_choice, check_range, keyword_hints
from twlib.reliability import distributions
from twlib.reliability.hazard import Hazard, HazardTable, HazardVariable
from twlib.reliability.variables import Variable, as_variable
from twlib.spreadsheets import Row, Sheet

_PERIOD = re.compile(r"(?i)return|recurrence|\b(ari|mri|rp)\b|^(tr?|period|years)\s*($|[(\[])")
_CHANCE = re.compile(r"(?i)\bprob|exceed|chance|frequency|\b(aep|ace)\b|^p\s*($|[(\[])")
_LEVEL = re.compile(r"(?i)level|stage|elev|height|depth|water|pool|scour|load|value|\b(h|kh|pga|wsel?)\b")
_UNITS = {
    "m": r"m|met(re|er)s?",
    "cm": "cm",
    "mm": "mm",
    "ft": "ft|feet",
    "in": r"inches|in(?=\.?\s*([)\]]|$))",
}
_DRESSING = re.compile(r"(?i)^1\s*(in|:|/)\s*|[\s-]*(years?|yrs?|y)$")
"""What may stand around a return period, as in "1 in 100" and "100-year"."""


def _words(cell: Any) -> str:
    return str(cell).replace("_", " ")


def _says_how_often(cell: Any) -> bool:
    return bool(_PERIOD.search(_words(cell)) or _CHANCE.search(_words(cell)))


def _is_figure(cell: Any) -> bool:
    return spreadsheets.is_number(cell) or spreadsheets.is_number(_DRESSING.sub("", cell).rstrip("%"))


def _headings_row(rows: list[Row]) -> int | None:
    """The last row above the figures that names a return period or a probability, or else any headings."""
    found = None
    for index, (_, cells) in enumerate(rows):
        if found is not None and sum(map(_is_figure, cells)) > 1:
            break
        if any(map(_says_how_often, cells)) and sum(cell != "" for cell in cells) > 1:
            found = index
    return spreadsheets.first_headings(rows) if found is None else found


def _split(sheet: Sheet) -> tuple[list[str], list[Row]]:
    """A sheet's headings, with any rows of units joined to them, and the rows below, all equally long."""
    if (start := _headings_row(sheet.rows)) is None:
        return [], []
    width = max(len(cells) for _, cells in sheet.rows)
    rows = [(line, cells + [""] * (width - len(cells))) for line, cells in sheet.rows[start:]]
    end = next((i for i in range(1, len(rows)) if any(map(_is_figure, rows[i][1]))), len(rows))
    columns = zip(*(cells for _, cells in rows[:end]), strict=True)
    return [" ".join(map(str, column)).strip() for column in columns], rows[end:]


def _columns(headings: list[str], rows: list[Row], name: str, column: str | None) -> tuple[int, int]:
    """Which column says how often, and which holds the levels."""
    filled = [i for i in range(len(headings)) if any(_is_figure(cells[i]) for _, cells in rows)]
    often = [i for i in filled if _PERIOD.search(_words(headings[i]))]
    often = often or [i for i in filled if _CHANCE.search(_words(headings[i]))]
    found = ", ".join(repr(heading) for heading in headings if heading) or "none"
    if not often:
        raise InputError(
            f"{name} needs a column of figures headed 'return period' or 'yearly probability', and one of "
            f"levels. Its headings are: {found}."
        )
    often.sort(key=lambda i: bool(_LEVEL.search(_words(headings[i]))))  # A "return level" is a level.
    others = [i for i in filled if i != often[0]]
    if column is not None:
        check_choice(f"column of {name}", column, [headings[i] for i in others])
        return often[0], headings.index(column)
    levels = [i for i in others if _LEVEL.search(_words(headings[i]))]
    levels = levels or [i for i in others if not _says_how_often(headings[i])]
    if len(levels) != 1:
        advice = "Name the one to read with column=" if levels else "It needs one, of bare numbers"
        raise InputError(f"{name} has {len(levels)} columns of levels. {advice}. Its headings are: {found}.")
    return often[0], levels[0]


def _probabilities(heading: str, cells: list[tuple[int, Any]], values: Array, name: str) -> Array:
    """Yearly probabilities of exceedance, from a column of return periods, fractions or percentages."""
    texts = [str(cell) for _, cell in cells]
    marked = np.array([text.endswith("%") for text in texts])
    is_period = np.array([bool(_DRESSING.search(text)) for text in texts])
    if _PERIOD.search(_words(heading)) or re.search(r"(?i)\b1\s*(in|:)\s*[a-z]\b", heading):
        is_period = ~marked
    percent = marked | bool(re.search("(?i)%|per ?cent|pct", heading))
    chances = np.where(percent, values / 100, values)
    if re.search("(?i)non.?exceed|cumulative", heading):
        chances = 1 - chances
    for (line, cell), value, chance, period in zip(cells, values, chances, is_period, strict=True):
        if period:
            check_range(f"{name}, line {line}: a return period", value, at_least=1, unit="year")
        elif not 0 < chance <= 1:
            raise InputError(
                f"{name}, line {line}: a yearly probability must be above 0 and at most 1, got {cell}. "
                "If these are percentages, put % in their heading."
            )
    return np.divide(1, values, out=chances, where=is_period)


def _from_sheet(
    sheet: Sheet, name: str, falls: bool | None, column: str | None, decimal: str | None
) -> HazardTable:
    headings, rows = _split(sheet)
    i, j = _columns(headings, rows, name, column)
    remarks = [line for line, cells in rows if not _is_figure(cells[i]) and not _is_figure(cells[j])]
    often, levels = ([(line, cells[k]) for line, cells in rows if line not in remarks] for k in (i, j))
    for line, cell in often + levels:
        if isinstance(cell, float):
            check_range(f"{name}, line {line}: each figure", cell)
    bare = [(line, x if isinstance(x, float) else _DRESSING.sub("", x).rstrip("% ")) for line, x in often]
    figures, heights = np.split(spreadsheets.numbers(bare + levels, name, sheet.separator, decimal), 2)
    probabilities = _probabilities(headings[i], often, figures, name)

    notes = [*sheet.notes, *spreadsheets.noted(("Left out, as it holds no figures: line {}.", remarks))]
    if "%" in headings[i] and figures.max() <= 1 and not any("%" in str(cell) for _, cell in often):
        notes += [
            f"{headings[i]!r} was read as percentages, of which the largest is {figures.max():g}%. "
            "If they are fractions, or cells formatted as percentages, take the % out of the heading."
        ]
    units = [unit for unit, words in _UNITS.items() if re.search(rf"(?i)\b({words})\b", _words(headings[j]))]
    if falls is None:
        falls = bool(heights[probabilities.argmin()] < heights[probabilities.argmax()])
    return HazardTable(heights, probabilities, falls, name, units[0] if units else "", tuple(notes))


def _chosen_sheet(sheets: list[Sheet], name: str, title: str | None) -> Sheet:
    if title is not None:
        check_choice(f"sheet of {name}", title, [sheet.title for sheet in sheets])
        return next(sheet for sheet in sheets if sheet.title == title)
    shown = [sheet for sheet in sheets if not sheet.hidden] or sheets
    tables = [x for x in shown if (parts := _split(x))[1] and any(map(_says_how_often, parts[0]))]
    if len(tables) > 1:
        titles = ", ".join(repr(sheet.title) for sheet in tables)
        raise InputError(f"{name} has a hazard on each of the sheets {titles}. Name one with sheet=.")
    return (tables or shown)[0]


def _as_sheet(table: Any, name: str) -> Sheet:
    """A DataFrame, a Series or a mapping as rows under headings."""
    if hasattr(table, "reset_index") and table.index.name is not None:
        table = table.reset_index()
    given = dict(table.items())
    if given and all(isinstance(key, numbers.Real) and np.ndim(x) == 0 for key, x in given.items()):
        if min(given) < 1 < max(given):
            raise InputError(
                f"{name}'s keys must be all return periods or all yearly probabilities, got {brief(list(given))}."
            )
        given = {"return period" if max(given) > 1 else "probability": [*given], "level": [*given.values()]}
    if len({np.shape(x) for x in given.values()}) != 1 or any(np.ndim(x) != 1 for x in given.values()):
        raise InputError(
            f"{name} must map return periods to levels, or headings to equally long columns; got {brief(given)}."
        )
    records = [list(given), *zip(*(np.asarray(x).tolist() for x in given.values()), strict=True)]
    return Sheet(name, spreadsheets.filled_rows(enumerate(records, 1), name), separator=",")


@keyword_hints
def read_hazard(
    source: Any,
    name: str | None = None,
    *,
    falls: bool | None = False,
    column: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> HazardTable:
    """A table of return periods, or of yearly probabilities of exceedance, with the level of each.

    `source` is a CSV or xlsx file or its contents, a DataFrame, a mapping of headings to columns, or a mapping
    such as ``{10: 3.1, 100: 3.9}`` from return periods or probabilities to levels. The levels must rise as they
    get rarer, unless the load `falls`; None allows either. `column` is the heading of the levels and `sheet` the
    worksheet, where there are several. Whatever is left out or assumed is in `notes`, and is raised as a warning.
    """
    if decimal is not None:
        check_choice("decimal mark", decimal, (".", ","))
    if isinstance(source, str | os.PathLike):
        source, name = files.read_bytes(source), name or os.path.basename(source)
    name = name or "The hazard"
    if isinstance(source, bytes):
        found = _chosen_sheet(spreadsheets.read(source, name, _headings_row), name, sheet)
    elif hasattr(source, "items"):
        found = _as_sheet(source, name)
    else:
        raise InputError(f"{name} must be a file, a DataFrame or a mapping, got {brief(source)}.")
    table = _from_sheet(found, name, falls, column, decimal)
    if table.notes:
        warnings.warn(" ".join(table.notes), TwlibWarning, stacklevel=3)
    return table


def as_hazard(source: Any, falls: bool = False, unit: str = "") -> Hazard:
    """The hazard of a load that rises or `falls`, in `unit` if it says which unit it is in."""
    if isinstance(source, str | os.PathLike | bytes | Mapping) or hasattr(source, "reset_index"):
        source = read_hazard(source, falls=falls)
    if isinstance(source, Hazard):
        if source.falls != falls:
            ways = ("rises", "falls")
            raise InputError(
                f"{source.name} {ways[source.falls]} as it gets rarer, but failure grows as this load "
                f"{ways[falls]}."
            )
        return source.in_unit(unit) if isinstance(source, HazardTable) else source
    is_variable = isinstance(source, Variable) or distributions.frozen_form(source) is not None
    if not is_variable or (variable := as_variable("hazard", source)).sd == 0:
        raise InputError(
            "hazard must be the distribution of a year's worst load, such as rel.Gumbel(3.0, sd=0.4), or a table "
            f"of return periods and levels, such as {{10: 3.1, 100: 3.9}} or a file; got {brief(source)}."
        )
    return HazardVariable(variable, falls)
