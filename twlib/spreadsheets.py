"""The rows of a CSV file or an xlsx workbook as a person sees them, with notes on what was left out or filled in.

Nothing here knows what a table is about. `read` gives the sheets, and `numbers` the values of chosen cells.
"""

import bisect
import dataclasses
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypeAlias
from xml.etree import ElementTree

import numpy as np

from twlib import files
from twlib.arrays import Array
from twlib.errors import InputError

MAX_ROWS = 10_000
"""The most rows in a file or sheet."""
MAX_COLUMNS = 200
"""Cells further to the right are not read."""
MAX_UNPACKED_BYTES = 50_000_000
"""The most that a workbook may hold once it is unzipped."""
DITTO_MARKS = ('"', "''", "〃", "”", "“", "„", "′′", "ditto", "Ditto", "do.")

Row: TypeAlias = tuple[int, list[Any]]
"""A line number, and its cells: floats from a workbook's numbers, and trimmed text for all else."""
HeaderFinder: TypeAlias = Callable[[list[Row]], int | None]
"""Given the first rows of a table, the index of the one that holds its headings, or None."""

_NUMBER = re.compile(r"\s*[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?\s*")
_UNIT = re.compile(r"(?i)[(\[]?(°|o|deg(rees?)?|rad(ians)?|m|ft)\.?[)\]]?")


@dataclass(frozen=True)
class Sheet:
    """The rows that hold anything. Only a CSV file of several columns has a `separator`.

    `merged` has the line and column index of each cell that repeats a cell merged down from above.
    """

    title: str
    rows: list[Row]
    notes: tuple[str, ...] = ()
    separator: str = ""
    hidden: bool = False
    merged: frozenset[tuple[int, int]] = frozenset()


def listed(items: Iterable[object]) -> str:
    """The first ten of some lines or cells, for a note."""
    first = [str(item) for item in islice(items, 11)]
    return ", ".join(first[:10]) + (" and others" if first[10:] else "")


def noted(*remarks: tuple[str, Sequence[object]]) -> list[str]:
    """Each sentence that has any places to name, with those places in its braces."""
    return [sentence.format(listed(places)) for sentence, places in remarks if places]


def tidy(value: Any) -> Any:
    """A number as a float, and anything else as one line of text with plain spaces and minus signs."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = unicodedata.normalize("NFKC", "" if value is None else str(value))
    return " ".join(re.sub("[\u200b\ufeff]", "", text).replace("\u2212", "-").split())


def is_number(cell: Any) -> bool:
    """Whether a cell holds a number and nothing else, with either decimal mark."""
    return isinstance(cell, float) or bool(_NUMBER.fullmatch(cell))


def filled_rows(records: Iterable[tuple[int, Sequence[Any]]], name: str) -> list[Row]:
    """The records that hold anything, with their cells tidied."""
    rows = []
    for line, cells in records:
        if any(value is not None and str(value).strip() for value in cells):
            rows.append((line, [tidy(value) for value in cells[:MAX_COLUMNS]]))
        if len(rows) > MAX_ROWS:
            raise InputError(f"{name} is too long: the limit is {MAX_ROWS:,} rows.")
    return rows


def _fill_dittos(rows: list[Row]) -> list[str]:
    """Replace each ditto mark by the cell above it, and return a note of that."""
    above: dict[int, Any] = {}
    lines = []
    for line, cells in rows:
        marks = [i for i, cell in enumerate(cells) if cell in DITTO_MARKS and i in above]
        for i in marks:
            cells[i] = above[i]
        above |= {i: cell for i, cell in enumerate(cells) if cell != ""}
        lines += [line] * bool(marks)
    return noted(("A ditto mark was read as the value above it: line {}.", lines))


# CSV


def _is_stray(text: str, start: int, quoted: re.Match[str], separator: str) -> bool:
    """Whether two quotation marks, in the record that begins at `start`, are dittos or slips and no cell's ends.

    A cell may hold line breaks, but not numbers that line up in a column: those lines are rows.
    """
    inside = quoted[1]
    if inside.startswith(separator) and (inside.rstrip().endswith(separator) or "\n" in inside):
        return True
    if "\n" not in inside or not _holds_number(inside, separator):
        return False
    seen: set[int] = set()
    end = text.find("\n", quoted.end())
    for line in text[start : end if end >= 0 else None].split("\n"):
        places = {i for i, cell in enumerate(line.split(separator)) if is_number(cell.strip('" '))}
        if places & seen:
            return True
        seen |= places
    return False


def _holds_number(inside: str, separator: str) -> bool:
    return any(map(is_number, inside.replace("\n", separator).split(separator)))


def records(text: str, separator: str, doubtful: list[int] | None = None) -> Iterator[tuple[int, list[str]]]:
    """Each record of CSV text, with the line on which it begins. Lines with odd quotes are added to `doubtful`.

    The standard library's reader lets one stray quotation mark swallow the rows that follow it. Here such a
    mark is an ordinary character.
    """
    mark = re.escape(separator)
    quoted = re.compile(rf'[ \xa0]*+"((?:[^"]|"")*+)"[ \xa0]*+(?={mark}|\n|\Z)')
    plain = re.compile(rf"[^{mark}\n]*")
    doubtful = [] if doubtful is None else doubtful
    at, line = 0, 1
    while at < len(text):
        start, cells = at, list[str]()
        while not cells or text[at - 1 : at] == separator:
            found = quoted.match(text, at)
            if found and not _is_stray(text, start, found, separator):
                cells.append(found[1].replace('""', '"'))
                odd = "\n" in found[1] and _holds_number(found[1], separator)
            else:
                found = plain.match(text, at)
                assert found is not None  # It matches even nothing.
                cell = found[0].strip()
                odd = cell.startswith('"') and cell != '"'
                cells.append(cell[1:] if odd else cell)
            doubtful += [line] * odd
            at = found.end() + 1
        yield line, cells
        line += text.count("\n", start, at)


def first_headings(rows: list[Row]) -> int | None:
    """The index of the last row of words before the first row with a number: a plain table's headings."""
    first = next((i for i, (_, cells) in enumerate(rows) if any(map(is_number, cells))), 0)
    return first - 1 if first else None


def check_widths(rows: Iterable[Row], width: int, name: str, separator: str) -> None:
    """Refuse a row of CSV that has a number beyond the last of `width` headings: its cells may all be misplaced."""
    for line, cells in rows if separator else ():
        if any(str(cell)[:1].isdigit() for cell in cells[width:]):
            advice = "If the commas are decimal marks, separate the columns with semicolons."
            raise InputError(
                f"{name}, line {line} has more values than the header has names. "
                + (advice if separator == "," else "Give each column a heading.")
            )


def _separator(text: str, name: str, header: HeaderFinder) -> str:
    """The separator that the headings use, or nothing if they are one column."""
    best = 0, ""
    for separator in "\t;|,":
        rows = filled_rows(islice(records(text, separator), 1000), name)
        if (index := header(rows)) is not None:
            line, cells = rows[index]
            # In "Angle, degrees" over "30,5" the comma is no separator, and a title's separators do not count.
            is_one = len(cells) == 2 and _UNIT.fullmatch(cells[1]) and header([rows[index]]) is not None
            several = len(cells) > 1 and not is_one
            if line > best[0] and (several or separator == ","):
                best = line, separator if several else ""
    return best[1]


def from_text(text: str, name: str, header: HeaderFinder = first_headings) -> Sheet:
    """The table in CSV text that is separated by commas, semicolons, tabs or bars."""
    separator, doubtful = _separator(text, name, header), list[int]()
    if separator:
        rows = filled_rows(records(text, separator, doubtful), name)
    else:
        lines = (line.strip(" \t,;") for line in text.split("\n"))
        cells = (['"' if line in ('"', '""""') else line.strip(' \t,;"')] for line in lines)
        rows = filled_rows(enumerate(cells, 1), name)
    notes = noted(("Check the quotation marks, which may not pair up: line {}.", sorted(set(doubtful))))
    return Sheet(name, rows, (*notes, *_fill_dittos(rows)), separator)


# Workbooks


@dataclass
class _Layout:
    """What a worksheet records beside its values. Rows and columns count from 1."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[str] = field(default_factory=list)
    uncalculated: list[str] = field(default_factory=list)


def _layout(worksheet: Any) -> _Layout:
    """Read from the sheet's XML, because openpyxl's streaming reader gives only the values."""
    layout, line, formulas = _Layout(), 0, {}
    with worksheet._get_source() as source:
        for _, element in ElementTree.iterparse(source):
            tag, size = element.tag.rpartition("}")[2], element.get("ht", element.get("width", "1"))
            hidden = element.get("hidden") in ("1", "true") or float(size) == 0
            if tag == "c" and element.find("{*}f") is not None and element.get("r"):
                stored = element.findtext("{*}v")
                formulas[element.attrib["r"]] = stored or ("" if element.get("t") == "str" else None)
            elif tag == "row":
                line = int(element.get("r", line + 1))
                layout.hidden_rows |= {line} if hidden else set()
                element.clear()
            elif tag == "col" and hidden:
                last = min(int(element.attrib["max"]), MAX_COLUMNS)
                layout.hidden_columns.update(range(int(element.attrib["min"]), last + 1))
            elif tag == "mergeCell":
                layout.merges.append(element.attrib["ref"])
    # A program that cannot calculate stores nothing for a formula, or a 0 for every one.
    all_zero = len(formulas) > 1 and set(formulas.values()) == {"0"}
    layout.uncalculated = [cell for cell, stored in formulas.items() if stored is None or all_zero]
    return layout


def _from_worksheet(worksheet: Any, name: str) -> Sheet:
    from openpyxl.utils import coordinate_to_tuple, get_column_letter, range_boundaries

    worksheet.reset_dimensions()  # Some programs record them wrongly.
    rows, layout = filled_rows(enumerate(worksheet.values, 1), name), _layout(worksheet)
    grid = {(line, i): cell for line, cells in rows for i, cell in enumerate(cells) if cell != ""}
    for line, column in map(coordinate_to_tuple, layout.uncalculated):
        grid.pop((line, column - 1), None)

    lines, merged, filled = [line for line, _ in rows], set[tuple[int, int]](), []
    for block in layout.merges:
        left, top, _, bottom = range_boundaries(block)
        below = lines[bisect.bisect(lines, top) : bisect.bisect(lines, bottom)]
        if below and (top, left - 1) in grid:
            copies = {(line, left - 1): grid[top, left - 1] for line in below}
            grid.update(copies)
            merged.update(copies)
            filled.append(block)

    hidden_columns = sorted(layout.hidden_columns & {i + 1 for _, i in grid})
    shown = range(max((i + 1 for _, i in grid), default=0))
    table = (
        (line, ["" if i + 1 in layout.hidden_columns else grid.get((line, i), "") for i in shown])
        for line in lines
        if line not in layout.hidden_rows
    )
    rows = filled_rows(table, name)
    notes = noted(
        ("Left out as hidden: row {}.", sorted(layout.hidden_rows.intersection(lines))),
        ("Left out as hidden: column {}.", [get_column_letter(column) for column in hidden_columns]),
        (
            "Left out as formulas that were never calculated: {}. Open the workbook and save it again.",
            layout.uncalculated,
        ),
        ("The value of merged cells was given to each of their rows: {}.", filled),
    )
    hidden = worksheet.sheet_state != "visible"
    return Sheet(worksheet.title, rows, (*notes, *_fill_dittos(rows)), "", hidden, frozenset(merged))


def _from_workbook(data: bytes, name: str) -> list[Sheet]:
    import openpyxl  # Slow to import, and a CSV file does not need it.

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{name} is too large: the limit is {MAX_UNPACKED_BYTES / 1e6:g} MB unzipped."
                )
        with warnings.catch_warnings(action="ignore"):  # Of styles and extensions, which are not read.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [_from_worksheet(worksheet, name) for worksheet in book.worksheets]
    except InputError:
        raise
    except Exception:  # A damaged archive fails in many ways, and all have one remedy.
        raise InputError(
            f"{name} is damaged or is not an xlsx workbook. Save it again as xlsx or CSV."
        ) from None


def is_workbook(data: bytes) -> bool:
    """Whether a file's contents are a workbook, old or new, and not text."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read(data: bytes, name: str, header: HeaderFinder = first_headings) -> list[Sheet]:
    """Every sheet in the contents of a CSV or xlsx file. `name` is for messages.

    Hidden rows and columns and uncalculated formulas are left out; ditto marks and cells merged downwards are
    filled in. A sheet's `notes` say so. A hidden sheet is marked, for the caller to pass over with a note.
    A CSV file's separator is the one with which `header` finds the headings.
    """
    files.check_size(data, name)
    if not is_workbook(data):
        text, encoding = files.decoded(data, name)
        sheet = from_text(text, name, header)
        notes = [files.encoding_note(name, encoding)] if encoding == files.CYRILLIC else []
        return [dataclasses.replace(sheet, notes=(*notes, *sheet.notes))]
    if not data.startswith(b"PK"):
        raise InputError(f"{name} is an old .xls workbook, or has a password. Save it as xlsx or CSV.")
    return _from_workbook(data, name)


# Numbers


def _number(cell: Any, mark: str, grouped: bool) -> float | None:
    """A cell's value with this decimal mark, or None if it has none."""
    if isinstance(cell, float):
        return cell
    group = "[ '’,]" if mark == "." else "[ '’.]"
    if grouped and re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}({group}\d{{3}})+([{mark}]\d*)?", cell):
        cell = re.sub(group, "", cell)
    valid = re.fullmatch(rf"[-+]?(\d+([{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d+)?", cell)
    return float(cell.replace(mark, ".")) if valid else None


def numbers(
    cells: Sequence[tuple[int, Any]],
    name: str,
    separator: str = "",
    decimal: str | None = None,
    grouped: bool = True,
) -> Array:
    """The values of cells, each given with its line, under the one decimal mark that suits them all.

    `separator` is their sheet's. `grouped` lets a number have its thousands marked off.
    """
    plain = separator == "," and not any("," in str(cell) for _, cell in cells)
    marks = decimal or ("." if plain else ".,")
    readings = {mark: [_number(cell, mark, grouped) for _, cell in cells] for mark in marks}
    for (line, cell), *values in zip(cells, *readings.values(), strict=True):
        if all(value is None for value in values):
            raise InputError(
                f"{name}, line {line}: {cell!r:.60} is not a number. Correct it, or delete the line."
            )
    fitting = [values for values in readings.values() if None not in values]
    if not fitting:
        (a, comma), (b, point) = (cells[values.index(None)] for values in readings.values())
        raise InputError(
            f"{name} mixes decimal marks: {point!r} on line {b} and {comma!r} on line {a}. Use one."
        )
    for (line, cell), first, last in zip(cells, fitting[0], fitting[-1], strict=True):
        if first != last:
            raise InputError(
                f"{name}, line {line}: {cell!r} could be {first:g} or {last:g}. "
                "Give decimal='.' or decimal=',', or save the numbers with a different count of decimals."
            )
    return np.array(fitting[0], dtype=float)
