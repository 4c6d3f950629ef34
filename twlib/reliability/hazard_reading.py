"""A hazard from whatever a user has: a distribution, a mapping, a DataFrame, or a CSV or xlsx file."""

import numbers
import os
import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from twlib import files, spreadsheets
from twlib.arrays import Array
from twlib.errors import InputError, TwlibWarning, brief, check_choice, check_range, keyword_hints
from twlib.reliability import distributions
from twlib.reliability.hazard import METRES, Hazard, HazardTable, HazardVariable
from twlib.reliability.variables import Variable, as_variable
from twlib.spreadsheets import Row, Sheet

_PERIOD = re.compile(r"(?i)return|recurrence|\b(ari|mri|rp)\b|^(tr?|period|years)\s*($|[(\[])")
_CHANCE = re.compile(r"(?i)\bprob|exceed|chance|frequency|\b(aep|ace)\b|^p\s*($|[(\[])")
_LEVEL = re.compile(r"(?i)level|stage|elev|height|depth|water|pool|scour|load|value|\b(h|kh|pga|wsel?)\b")
_FLOW = re.compile(r"(?i)^(?!.*(level|stage|elev|height|depth)).*(discharge|flow|\bq\b)")
_BOUND = re.compile(r"(?i)\b(lower|upper|bound|limit|error|deviation|sd)\b|confid|\d\s*%")
_NOT_YEARS = re.compile(
    r"(?i)(?<![\d-])(?<!\d )\b(month(s|ly)?|mos?|week(s|ly)?|days?|daily|hour(s|ly)?|hrs?|sec(ond)?s?|decades?"
    r"|centur(y|ies)|ka|kyrs?)\b|\b(in|per|over|within) (?!1\b)\d+[ -]*y|[(\[]\d+ *y|\s[(\[][sdh][)\]]|of (the )?time"
)
"""What shows that a return period or a probability is not by the year. "24-hour" is only a storm's length."""
_UNIT = re.compile(
    r"(?i)(?<![a-z/])(?P<count>\d[\d.,]*\s*)?(?:"
    r"(?:[cm]?m|ft|in|l|kn|lbf?|kips?)\^?[23]?(?:\s*/\s*(?:s|sec|h|m|ft)\^?[23]?(?:/s)?|[ ·.]?s\^?-[12])"
    r"|(?:m|ft)\^?[23]|cfs|cumecs?|[km]pa|psf|psi|ksf|gal|%\s*(?:of )?g|(?<!\.)(?-i:g)"
    r"|[cm]?m|(?:centi|milli)?met(?:re|er)s?|ft|feet|foot|yds?|yards?|inch(?:es)?"
    r"|in(?=\.?\s*(?:[)\]]|$)))(?:a?od|ahd|asl|nap)?(?![a-z\d])"
)
_SPELLINGS = {
    r"\s|\^|of|(a?od|ahd|asl|nap)$": "",
    r"sec": "s",
    r"/s/s": "/s2",
    r"[·.]?s-1": "/s",
    r"[·.]?s-2": "/s2",
    r"met(re|er)s?": "m",
    "centi": "c",
    "milli": "m",
    "feet|foot": "ft",
    "inch(es)?": "in",
    "lbf": "lb",
    "kn/m2|kpa": "kPa",
    "mpa": "MPa",
    "kn": "kN",
    "lb/ft2": "psf",
}
_IN_G = {"%g": 0.01, "gal": 0.01 / 9.80665} | {f"{unit}/s2": x / 9.80665 for unit, x in METRES.items()}
"""Each unit of acceleration as a share of gravity's, which is how a seismic coefficient is given."""
_DRESSING = re.compile(r"(?i)^1\s*(in|:|/)\s*|[\s-]*(years?|yrs?|y)$")
"""What may stand around a return period, as in "1 in 100" and "100-year"."""


@dataclass(frozen=True, eq=False)
class ReadHazard(HazardTable):
    """A table of a hazard, with a sentence on which of its source's columns were read as what."""

    reading: str = ""


def _words(cell: Any) -> str:
    return str(cell).replace("_", " ")


def _spelt(unit: str) -> str:
    """A unit in the one spelling by which units are compared."""
    unit = spreadsheets.tidy(unit).lower()
    for pattern, plain in _SPELLINGS.items():
        unit = re.sub(pattern, plain, unit)
    return unit


def _units(heading: str) -> list[str]:
    """The units that a heading gives its figures. Those in brackets come before all others.

    One that follows a number, as in "at the 100 m gauge", counts only if there is no other, and keeps its number.
    """
    words = _words(heading)
    bracketed = list(_UNIT.finditer(")".join(re.findall(r"[(\[]([^)\]]*)", words))))
    every = list(_UNIT.finditer(words))
    found = [x for x in bracketed if not x["count"]] or [x for x in every if not x["count"]] or every
    return list(dict.fromkeys(_spelt(each[0]) for each in found))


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
    headed = max(len(cells) for _, cells in sheet.rows[start : start + end])
    figures = (row for row in rows[end:] if any(map(_is_figure, row[1][:headed])))
    spreadsheets.check_widths(figures, headed, sheet.title, sheet.separator)
    columns = zip(*(cells for _, cells in rows[:end]), strict=True)
    return [" ".join(map(str, column)).strip() for column in columns], rows[end:]


def _levels(headings: list[str], others: list[int]) -> list[int]:
    """Those of some columns that could hold the levels. One is chosen from several only if it alone looks the part."""
    words = {i: _words(headings[i]) for i in others}
    possible = [i for i in others if _LEVEL.search(words[i]) or not _says_how_often(words[i])]
    lengths = [i for i in possible if METRES.keys() & _units(words[i])]
    flows = [i for i in possible if _FLOW.search(words[i]) or {"m3/s", "ft3/s", "cfs"} & {*_units(words[i])}]
    likely = [i for i in possible if i in lengths or (_LEVEL.search(words[i]) and i not in flows)]
    return likely if any(not _BOUND.search(words[i]) for i in likely) else possible


def _columns(headings: list[str], rows: list[Row], name: str, column: str | None) -> tuple[int, int]:
    """Which column says how often, and which holds the levels."""
    filled = [i for i in range(len(headings)) if any(_is_figure(cells[i]) for _, cells in rows)]
    often = [i for i in filled if _says_how_often(headings[i])]
    found = ", ".join(repr(heading) for heading in headings if heading) or "none"
    if not often:
        raise InputError(
            f"{name} needs a column of figures headed 'return period' or 'yearly probability', and one of "
            f"levels. Its headings are: {found}."
        )

    def doubts(i: int) -> list[bool]:
        """A "return level" is a level, and a bare "years" or "T" may be a date or a wave's period."""
        words = _words(headings[i])
        is_bare = re.match(r"(?i)(t|period|years)\s*($|[(\[])", words)
        return [
            *map(bool, (_LEVEL.search(words), _NOT_YEARS.search(words), is_bare)),
            not _PERIOD.search(words),
        ]

    first = min(often, key=doubts)
    others = [i for i in filled if i != first]
    if column is not None:
        check_choice(f"column of {name}", column, [headings[i] for i in others])
        return first, headings.index(column)
    if len(levels := _levels(headings, others)) != 1:
        advice = "Name the one to read with column=" if levels else "It needs one, of bare numbers"
        raise InputError(f"{name} has {len(levels)} columns of levels. {advice}. Its headings are: {found}.")
    return first, levels[0]


def _check_yearly(heading: str, values: Array, name: str) -> None:
    """Refuse a column that counts in another span of time than the year, or that lists the years of a record."""
    if span := _NOT_YEARS.search(_words(heading)):
        raise InputError(
            f"{name} has the heading {heading!r}, which is not by the year ({span[0].strip(' ([])')!r}). "
            "Give return periods in years, or the probability of exceedance in one year."
        )
    are_dates = ((values % 1 == 0) & (values >= 1600) & (values <= 2200)).all()
    if len(values) > 1 and (are_dates or (len(values) > 3 and (np.diff(np.sort(values)) == 1).all())):
        raise InputError(
            f"{name}: {heading!r} runs from {values.min():g} to {values.max():g}, like the years of a record, and "
            "must hold return periods. Fit a distribution to a record of yearly maxima, and give that as the hazard."
        )


def _in_unit(heading: str, levels: Array, name: str) -> tuple[Array, str, list[str]]:
    """The levels, with the unit that their heading gives and any note. An acceleration is converted to g."""
    unit, *others = _units(heading) or [""]
    if others or unit[:1].isdigit():
        raise InputError(
            f"{name} has the heading {heading!r}, which leaves its unit in doubt: {', '.join([unit, *others])}. "
            "Put the one unit of its figures alone in brackets."
        )
    if unit not in _IN_G:
        return levels, unit, []
    return levels * _IN_G[unit], "g", [f"The levels of {name} were converted from {unit} to g."]


def _probabilities(heading: str, cells: list[tuple[int, Any]], values: Array, name: str) -> tuple[Array, str]:
    """Yearly probabilities of exceedance, from return periods, fractions or percentages, and which they were."""
    _check_yearly(heading, values, name)
    texts = [str(cell) for _, cell in cells]
    marked = np.array([text.endswith("%") for text in texts])
    is_period = np.array([bool(_DRESSING.search(text)) for text in texts])
    if _PERIOD.search(_words(heading)) or re.search(r"(?i)\b1\s*(in|:)\s*[a-z]\b", heading):
        is_period = ~marked
    percent = marked | bool(re.search("(?i)%|per ?cent|pct", heading))
    chances = np.where(percent, values / 100, values)
    if is_reversed := re.search("(?i)non.?exceed|not (being )?exceed|cumulative", heading):
        chances = 1 - chances
    for (line, cell), value, chance, period in zip(cells, values, chances, is_period, strict=True):
        if period:
            check_range(f"{name}, line {line}: a return period", value, at_least=1, unit="year")
        elif not 0 < chance <= 1:
            raise InputError(
                f"{name}, line {line}: a yearly probability must be above 0 and at most 1, got {cell}. "
                "If these are percentages, put % in their heading."
            )
    meaning = f"yearly probabilities of {'non-' * bool(is_reversed)}exceedance{' in %' * bool(percent.all())}"
    meaning = "return periods in years" if is_period.all() else meaning
    return np.divide(1, values, out=chances, where=is_period), meaning


def _from_sheet(
    sheet: Sheet, name: str, falls: bool | None, column: str | None, decimal: str | None
) -> ReadHazard:
    headings, rows = _split(sheet)
    i, j = _columns(headings, rows, name, column)
    remarks = [line for line, cells in rows if not _is_figure(cells[i]) and not _is_figure(cells[j])]
    often, levels = ([(line, cells[k]) for line, cells in rows if line not in remarks] for k in (i, j))
    for line, cell in often + levels:
        if isinstance(cell, float):
            check_range(f"{name}, line {line}: each figure", cell)
    bare = [(line, x if isinstance(x, float) else _DRESSING.sub("", x).rstrip("% ")) for line, x in often]
    figures, heights = np.split(spreadsheets.numbers(bare + levels, name, sheet.separator, decimal), 2)
    probabilities, meaning = _probabilities(headings[i], often, figures, name)
    heights, unit, converted = _in_unit(headings[j], heights, name)

    notes = [*sheet.notes, *spreadsheets.noted(("Left out, as it holds no figures: line {}.", remarks))]
    if "%" in headings[i] and figures.max() <= 1 and not any("%" in str(cell) for _, cell in often):
        notes += [
            f"{headings[i]!r} was read as percentages, of which the largest is {figures.max():g}%. "
            "If they are fractions, or cells formatted as percentages, take the % out of the heading."
        ]
    reading = f"{name}: {headings[i]!r} was read as {meaning}, and {headings[j]!r} as the levels"
    reading += f" in {unit}." if unit else "."
    if falls is None:
        falls = bool(heights[probabilities.argmin()] < heights[probabilities.argmax()])
    return ReadHazard(heights, probabilities, falls, name, unit, (*notes, *converted), reading)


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
) -> ReadHazard:
    """A table of return periods, or of yearly probabilities of exceedance, with the level of each.

    `source` is a CSV or xlsx file or its contents, a DataFrame, a mapping of headings to columns, or a mapping
    such as ``{10: 3.1, 100: 3.9}`` from return periods or probabilities to levels. The levels must rise as they
    get rarer, unless the load `falls`; None allows either. `column` is the heading of the levels and `sheet` the
    worksheet, where there are several. Whatever is left out or assumed is in `notes`, and is raised as a warning.
    `reading` says which columns were read as what.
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
        if not isinstance(source, HazardTable):
            return source
        table = source.in_unit(unit)
        if unit and table.unit and _spelt(table.unit) != _spelt(unit):
            raise InputError(
                f"The levels of {table.name} are in {table.unit}, and must be in {unit} like the curve's."
            )
        return table
    is_variable = isinstance(source, Variable) or distributions.frozen_form(source) is not None
    if not is_variable or (variable := as_variable("hazard", source)).sd == 0:
        raise InputError(
            "hazard must be the distribution of a year's worst load, such as rel.Gumbel(3.0, sd=0.4), or a table "
            f"of return periods and levels, such as {{10: 3.1, 100: 3.9}} or a file; got {brief(source)}."
        )
    return HazardVariable(variable, falls)
