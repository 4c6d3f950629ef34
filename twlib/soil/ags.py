"""AGS4, the format in which geotechnical laboratories exchange data, as one sheet for each group of tests."""

import dataclasses
import re
from itertools import zip_longest

from twlib import spreadsheets
from twlib.errors import InputError
from twlib.spreadsheets import Row, Sheet

STAGES = ("SHBT", "TRET")
"""The groups with the stresses at failure of each shear box and effective-stress triaxial specimen."""
SUMMARIES = ("SHBG", "TREG")
"""The groups with the laboratory's own friction angle for each set of specimens."""


def is_ags(text: str) -> bool:
    """Whether a text has the lines that open an AGS group, in version 4 or an earlier one."""
    return bool(re.search(r'(?m)^ *("?GROUP"?[,;\t]"?\w{4}"?[,;\t ]*\n\s*"?HEADING|"\*\*\w{4}")', text))


def sheets(text: str, name: str) -> list[Sheet]:
    """The groups of an AGS4 file that hold friction tests."""
    if not (opening := re.search(r'(?m)^ *"?GROUP"?([,;\t])', text)):
        raise InputError(f"{name} is in AGS3, and only AGS4 is read. Ask the laboratory for AGS4 or CSV.")
    groups: dict[str, list[Row]] = {}
    rows: list[Row] = []
    for line, cells in spreadsheets.records(text, opening[1]):
        if cells[0] == "GROUP" and cells[1:]:
            rows = groups.setdefault(cells[1], [])
        elif any(cells):
            rows.append((line, cells))
    wanted = [title for title in (*STAGES, *SUMMARIES) if title in groups]
    if not wanted:
        undrained = " TRIT holds undrained tests, which give no friction angle." if "TRIT" in groups else ""
        raise InputError(
            f"{name} has no shear box (SHBT) or effective-stress triaxial (TRET) results. "
            f"Its groups are {spreadsheets.listed(groups)}.{undrained}"
        )
    for title in wanted:
        width = len(groups[title][0][1]) if groups[title] else 0
        for line, cells in groups[title]:
            if len(cells) != width:
                raise InputError(
                    f"{name}, line {line} has {len(cells)} fields, and the HEADING of {title} has {width}."
                )
    return [
        Sheet(title, spreadsheets.filled_rows(groups[title], name), separator=opening[1]) for title in wanted
    ]


def as_table(sheet: Sheet) -> Sheet:
    """A group with each unit in its heading and only its DATA beneath. Any other sheet is returned as it is."""
    kinds = {cells[0]: (line, cells) for line, cells in reversed(sheet.rows)}
    if not {"HEADING", "DATA"} <= kinds.keys():
        return sheet
    (line, headings), (_, units) = kinds["HEADING"], kinds.get("UNIT", (0, []))
    named = [f"{heading} ({unit})" if unit else heading for heading, unit in zip_longest(headings, units)]
    data = [row for row in sheet.rows if row[1][0] not in ("GROUP", "HEADING", "UNIT", "TYPE")]
    return dataclasses.replace(sheet, rows=[(line, named), *data])
