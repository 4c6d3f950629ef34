"""Finding the test results in a laboratory's CSV file, workbook or AGS4 file, however it is laid out."""

import dataclasses
import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from twlib import files, spreadsheets
from twlib.arrays import Array
from twlib.errors import InputError, check_choice, suggestion
from twlib.soil import ags, laboratory_headings as headings, shear_curves, triaxial
from twlib.soil.laboratory_headings import Columns, Header
from twlib.spreadsheets import MAX_ROWS, MAX_UNPACKED_BYTES, Row, Sheet, noted

__all__ = ["MAX_ROWS", "MAX_UNPACKED_BYTES", "Readings", "Row", "readings"]

_SUMMARY = (
    r"(overall |sample |sub|grand )?(mean|average|avg|median|totals?|sum|count|(min|max)(imum)?|range"
    r"|variance|cov|coef\w*\W*of var\w*|sd|std|st\w*\W*dev\w*|characteristic|design value)"
)
_MIXED = {r"(soil|stratum|layer|material|formation)( type| name)?": "soils", "loca id": "locations"}
_MISSING = ("", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none")


@dataclass(frozen=True)
class Readings:
    """The tests' `values`, and the line of each test.

    They are ``"angle"`` in degrees; or, in one `unit`, the ``"normal"`` and ``"shear"`` stresses at failure,
    or a triaxial test's effective ``"minor"`` and ``"major"`` principal stresses.
    """

    values: dict[str, Array]
    unit: str
    lines: list[int]
    notes: list[str]
    headings: tuple[str, ...]


def _sheets(data: bytes, name: str, columns: Columns) -> list[Sheet]:
    def header(rows: list[Row]) -> int | None:
        found = headings.find_header(rows, columns)
        return found.index if found else None

    if not spreadsheets.is_workbook(data) and ags.is_ags(text := files.decoded(data, name)[0]):
        sheets = ags.sheets(text, name)
    else:
        sheets = spreadsheets.read(data, name, header)
    return [ags.as_table(sheet) for sheet in sheets]


def _has_results(sheet: Sheet, header: Header) -> bool:
    places = [i for role in headings.STRENGTHS for i in header.roles.get(role, ())]
    body = sheet.rows[header.index + 1 :]
    return any(re.search(r"\d", str(cells[i])) for _, cells in body for i in places if i < len(cells))


def _table(data: bytes, name: str, columns: Columns, title: str | None) -> tuple[Sheet, Header]:
    """The one sheet with results, and its headings."""
    sheets, notes = _sheets(data, name, columns), []
    if title is None:
        hidden = [repr(sheet.title) for sheet in sheets if sheet.hidden and sheet.rows]
        notes = noted(("Left out as hidden: sheet {}.", hidden))
        sheets = [sheet for sheet in sheets if not sheet.hidden]
    else:
        check_choice("sheet", title, [sheet.title for sheet in sheets])
        sheets = [sheet for sheet in sheets if sheet.title == title]
        notes = [f"The sheet {title!r} is hidden."] * sheets[0].hidden
    tables = [(sheet, header) for sheet in sheets if (header := headings.find_header(sheet.rows, columns))]
    filled = [table for table in tables if _has_results(*table)]
    filled = [table for table in filled if table[0].title not in ags.SUMMARIES] or filled
    if len(filled) > 1:
        titles = ", ".join(sheet.title for sheet, _ in filled)
        raise InputError(f"{name} has results on several sheets: {titles}. Keep one, or give sheet=.")
    if tables:
        sheet, header = (filled or tables)[0]
        return dataclasses.replace(sheet, notes=(*notes, *sheet.notes)), header
    notes += [note for sheet in sheets for note in sheet.notes]
    raise InputError(" ".join([_no_table(sheets, name, columns), *notes]))


def _no_table(sheets: list[Sheet], name: str, columns: Columns) -> str:
    if not any(sheet.rows for sheet in sheets):
        return f"{name} is empty."
    if not columns:
        return (
            f"{name} needs a column headed 'friction angle', or both 'normal stress' and 'shear stress', or for "
            "triaxial tests both 'cell pressure' and 'deviator stress'. Rename yours, or name them with columns=."
        )
    wanted = list(columns.values() if isinstance(columns, Mapping) else columns)
    top = [str(cell) for sheet in sheets for _, cells in sheet.rows[:5] for cell in cells]
    seen = dict.fromkeys(
        part for cell in top for part in re.split("[\t;|,]", cell) if re.match(r"[^\W\d]", part)
    )
    absent = next((column for column in wanted if column not in seen), wanted[0])
    return f"{name} has no header with {' and '.join(map(repr, wanted))}. {suggestion(absent, seen)}"


def _places(header: Header, name: str) -> tuple[dict[str, int], list[str]]:
    """The one column of each role. A peak shear stress is preferred to a residual one, with a note."""
    roles, cells, notes = dict(header.roles), header.cells, []
    for role, places in header.roles.items():
        wanted = "initial|pwpi" if role == "back" else r"peak|\bmax|fail"
        peaks = [i for i in places if re.search(wanted, headings.label(cells[i]))]
        if role != "angle" and len(places) > 1 and len(peaks) == 1:
            roles[role], others = peaks, ", ".join(repr(cells[i]) for i in places if i not in peaks)
            notes.append(f"{cells[peaks[0]]!r} was read, and not {others}. Choose otherwise with columns=.")
    if any(len(places) > 1 for places in roles.values()) or not headings.is_complete(roles):
        named = ", ".join(repr(cells[i]) for i in sorted(i for places in roles.values() for i in places))
        raise InputError(
            f"{name} has more than one set of results: {named}. "
            "Keep one column of angles or one pair of stresses, or choose with columns=."
        )
    return {role: places[0] for role, places in roles.items()}, notes


def _is_summary(row: list[Any], first: int) -> bool:
    """Whether a statistic is a whole cell of this row, or begins a label ahead of the `first` result."""
    return any(
        re.fullmatch(_SUMMARY + (r"\b\D*" if i < first else r"\W*"), str(cell).lower())
        for i, cell in enumerate(row)
    )


def _is_missing(cell: Any) -> bool:
    return str(cell).lower() in _MISSING


def _results(
    sheet: Sheet, header: Header, body: list[Row], place: dict[str, int], name: str
) -> tuple[list[Row], list[int]]:
    """The rows with results, as wide as the headings, and the lines that were left out."""
    kept, skipped, width = [], [], len(header.cells)
    measured = [i for role, i in place.items() if role in headings.STRENGTHS]
    above = [cells for _, cells in sheet.rows[max(header.index - 2, 0) : header.index + 1]]
    for line, row in body:
        is_comment = str(row[0]).startswith("# ")
        if row in above or (is_comment and not any(map(spreadsheets.is_number, row))):
            continue
        if sheet.separator == ",":
            spreadsheets.check_widths([(line, row)], width, name, ",")
        row = row + [""] * (width - len(row))
        no_result = all(_is_missing(row[i]) or (line, i) in sheet.merged for i in measured)
        if is_comment or no_result or _is_summary(row, min(place.values())):
            skipped.append(line)
        else:
            kept.append((line, row))
    return kept, skipped


def _bare(cell: Any, role: str, unit: str) -> Any:
    """A cell without its column's unit, where that was typed after the number."""
    own = headings.DEGREES if role == "angle" and unit in ("", *headings.DEGREES) else [unit]
    suffix = rf"(?i)(?<=\d) ?({'|'.join(map(re.escape, own))})$"
    return cell if isinstance(cell, float) else re.sub(suffix, "", cell)


def _values(
    kept: list[Row],
    place: dict[str, int],
    units: dict[str, str],
    name: str,
    separator: str,
    decimal: str | None,
) -> dict[str, Array]:
    """Each role's numbers, with NaN for a blank."""
    cells = [(line, _bare(row[i], role, units[role])) for line, row in kept for role, i in place.items()]
    given = np.array([not _is_missing(cell) for _, cell in cells], dtype=bool)
    table = np.full(len(cells), np.nan)
    table[given] = spreadsheets.numbers(
        list(compress(cells, given)), name, separator, decimal, "angle" not in place
    )
    for i in np.flatnonzero(np.abs(table) > 1e100)[:1]:
        raise InputError(
            f"{name}, line {cells[i][0]}: a result must be of an ordinary size, got {table[i]:g}."
        )
    return dict(zip(place, table.reshape(-1, len(place)).T, strict=True))


def _converted(values: dict[str, Array], units: dict[str, str], name: str) -> tuple[dict[str, Array], str]:
    """Angles in degrees, or all stresses in the unit of the confining stress; and that unit."""
    if "angle" in values:
        unit = units["angle"] or "degrees"
        check_choice(f"unit of friction angle in {name},", unit, headings.ANGLES)
        return {"angle": values["angle"] * headings.ANGLES[unit]}, "degrees"
    common = next((units[role] for role in (*headings.CONFINEMENTS, *units) if units.get(role)), "")
    for role, unit in units.items():
        if unit and unit.lower() != common.lower():
            if not {unit, common} <= headings.KILOPASCALS.keys():
                raise InputError(f"{name} has stresses in {common} and in {unit}. Use one unit.")
            values = {
                **values,
                role: values[role] * headings.KILOPASCALS[unit] / headings.KILOPASCALS[common],
            }
    return values, common


def _doubts(header: list[Any], kept: list[Row], first: int) -> list[str]:
    """Notes on rows that were counted but may not belong: those of other soils or places, or a bare total."""
    notes = []
    for i, heading in enumerate(header):
        names = {str(row[i]).lower() for _, row in kept if row[i] != ""}
        for pattern, things in _MIXED.items():
            if re.fullmatch(pattern, headings.label(heading)) and len(names) > 1:
                notes.append(
                    f"The column {heading!r} names {len(names)} {things}, and all were taken as one soil."
                )
    labelled = [any(cell != "" for cell in row[:first]) for _, row in kept]
    if sum(labelled) > 1 and labelled == sorted(labelled, reverse=True) and not labelled[-1]:
        line = kept[labelled.index(False)][0]
        notes.append(f"From line {line} the rows have no label, and were taken as tests. Delete any summary.")
    return notes


def readings(data: bytes, name: str, columns: Columns, sheet: str | None, decimal: str | None) -> Readings:
    """The results in a file's contents. The options are those of `laboratory.read`."""
    table, header = _table(data, name, columns, sheet)
    header, body = shear_curves.stacked(header, table.rows[header.index + 1 :])
    place, choices = _places(header, name)
    used, notes = tuple(header.cells[i] for i in place.values()), [*table.notes, *choices]
    if not columns:
        notes += noted(
            ("{} is not a peak strength.", [repr(x) for x in used if "resid" in headings.label(x)])
        )
    kept, skipped = _results(table, header, body, place, name)
    notes += shear_curves.carried_down(kept, header, place)

    units = {role: headings.unit(header.cells[i]) for role, i in place.items()}
    values, unit = _converted(_values(kept, place, units, name, table.separator, decimal), units, name)
    held = next((values[role] for role in ("normal", "cell", "consolidation") if role in values), None)
    if not values.keys() & {"angle", "shear"}:
        minor, major, ways = triaxial.effective_stresses(values)
        values, notes = {"minor": minor, "major": major}, notes + ways
    whole = np.asarray(~np.isnan(list(values.values())).any(axis=0))
    skipped += [line for line, _ in compress(kept, ~whole)]
    kept, values = list(compress(kept, whole)), {role: each[whole] for role, each in values.items()}
    if not kept:
        raise InputError(
            " ".join(
                [
                    f"{name} has no complete row of results under {' and '.join(map(repr, used))}.",
                    *table.notes,
                ]
            )
        )
    notes += noted(("Left out as a summary, or for a missing value: line {}.", sorted(set(skipped))))

    if "angle" not in values:
        tests, remarks = shear_curves.peaks(values, None if held is None else held[whole], kept, header)
        kept, values = [kept[i] for i in tests], {role: each[tests] for role, each in values.items()}
        notes += remarks
    notes += _doubts(header.cells, kept, min(place.values()))
    return Readings(values, unit, [line for line, _ in kept], notes, used)
