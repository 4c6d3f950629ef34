"""The report as text, HTML and xlsx, and the writing of it to a file. In each, a user's text stays text."""

import io
import math
import os
from pathlib import Path
from typing import Any

from twlib import __version__, files, twall
from twlib.display.report import statements
from twlib.display.report.contents import parts
from twlib.display.report.data import as_json
from twlib.errors import InputError
from twlib.results import Printed, describe, number, printable


def _basis(assessment: twall.Assessment) -> str:
    settings = f"{assessment.wall.units} units, COV level {assessment.cov_level:g}, seed {assessment.seed}"
    return f"twlib {__version__}, {settings}{', as published' * any(vars(assessment.rules).values())}"


def as_text(assessment: twall.Assessment) -> str:
    """The summary, each case's hand calculation and limit states, and the assumptions, for a terminal."""
    lines = [assessment.wall.name, _basis(assessment), statements.method(assessment.wall)]
    for part in parts(assessment):
        if part.title != "Inputs":
            lines += ["", part.title, "-" * len(part.title)]
            for caption, table in part.tables.items():
                if not table.empty:
                    lines += [caption] * bool(caption) + [table.map(describe).to_string(), ""]
            lines += part.sentences
    return printable("\n".join(lines))


def as_html(assessment: twall.Assessment) -> str:
    """The whole report as a page that needs no other file, and prints."""
    import jinja2

    from twlib.display.report import pictures  # Only this format waits for matplotlib to load.

    environment = jinja2.Environment(loader=jinja2.PackageLoader(__package__, "."), autoescape=True)
    environment.filters["describe"] = describe
    page = environment.get_template("page.html")
    heading = {"name": assessment.wall.name, "method": statements.method(assessment.wall)}
    contents = list(parts(assessment))
    drawn = {
        part.title: pictures.of_a_case(part.case, assessment.target_beta) for part in contents if part.case
    }
    drawn["Inputs"] = [pictures.of_the_wall(assessment.wall)]
    return printable(page.render(**heading, basis=_basis(assessment), parts=contents, pictures=drawn))


def _for_a_cell(value: Any) -> Any:
    """A table's entry as a spreadsheet should hold it: a number as a number, which must be finite."""
    value = value.value if isinstance(value, Printed) else value
    if isinstance(value, float) and not math.isfinite(value):
        return number(value)
    return printable(value) if isinstance(value, str) else value


def as_xlsx(assessment: twall.Assessment) -> bytes:
    """The report's tables and sentences, with a sheet for each part."""
    import openpyxl
    from openpyxl.styles import Alignment, Font

    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for part in parts(assessment):
        # A sheet's name allows only some characters, so a case or a code goes by its number.
        kind = "Case" if part.case else part.title.split(":")[0]
        count = 1 + sum(name.startswith(kind) for name in book.sheetnames)
        sheet = book.create_sheet(f"{kind} {count}" if ":" in part.title else kind)
        rows: list[tuple[list[object], bool]] = [([f"{assessment.wall.name}: {part.title}"], True)]
        rows += [([_basis(assessment)], False), ([statements.method(assessment.wall)], False), ([], False)]
        for caption, table in (part.tables | part.working()).items():
            rows += [
                ([caption, *table.columns], True),
                *((list(row), False) for row in table.itertuples()),
                ([], False),
            ]
        for line, (values, bold) in enumerate(rows + [([each], False) for each in part.sentences], start=1):
            for column, value in enumerate(map(_for_a_cell, values), start=1):
                cell = sheet.cell(line, column, value)
                cell.font, cell.alignment = Font(bold=bold), Alignment("right" if column > 1 else "left")
                if isinstance(value, str):
                    cell.data_type, cell.quotePrefix = "s", True  # Text that starts with "=" is no formula.
                sheet.column_dimensions[cell.column_letter].width = 46 if column == 1 else 22
    book.save(data)
    return data.getvalue()


def check_suffix(path: str | os.PathLike[str]) -> str:
    """The kind of report that a file's name asks for."""
    if (suffix := Path(path).suffix.lower()) not in (".html", ".htm", ".xlsx", ".json"):
        raise InputError(f"The report's file name must end in .html, .xlsx or .json, got {str(path)!r}.")
    return suffix


def write(assessment: twall.Assessment, path: str | os.PathLike[str]) -> None:
    """Write the report to a .html, .xlsx or .json file. A failure leaves any earlier file as it was."""
    if (suffix := check_suffix(path)) == ".xlsx":
        files.write_whole(path, as_xlsx(assessment))
    else:
        files.write_whole(path, (as_json if suffix == ".json" else as_html)(assessment).encode())
