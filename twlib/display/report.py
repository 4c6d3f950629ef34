"""The calculation report of a wall: as text, as one self-contained HTML page, or as an xlsx of its tables."""

import base64
import io
import math
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import matplotlib as mpl
import openpyxl
import pandas as pd
from matplotlib.figure import Figure
from openpyxl.styles import Alignment, Font

from twlib import __version__, files, twall
from twlib.display import charts, statements, style, tables, wall as drawings
from twlib.display.statements import ASSUMPTIONS
from twlib.errors import InputError
from twlib.results import Printed, describe, number, scientific

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Part(NamedTuple):
    """A headed part of the report: tables by caption, then sentences. Each load case has one."""

    title: str
    tables: dict[str, pd.DataFrame]
    sentences: list[str]
    case: twall.CaseResult | None = None
    details: tuple[str, ...] = ()
    """The captions of the tables that a terminal is spared."""


def printable(text: str) -> str:
    """Text with its control characters spelt out, which a terminal would obey and an xlsx cannot hold."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def _hand_calculation(analysis: twall.Analysis) -> dict[str, pd.DataFrame]:
    worked = analysis.stability
    at = " with the wedges at FS = 1.5" * (worked.method == "wedges")
    shown = {
        f"Forces{at}, and moments about the {worked.towards}": tables.force_table(worked),
        "Resultants and base pressures": tables.results(worked),
    }
    if analysis.section.key.depth:
        shown["Planes of sliding through the key"] = tables.planes(worked)
    return shown | {
        f"Factors of safety, for {analysis.wall.category(analysis.case)} loads": tables.checks(analysis),
        "Stem, heel and toe, unfactored": tables.members(worked),
    }


def _probabilities(case: twall.CaseResult) -> pd.DataFrame:
    """The table of limit states, with its probabilities all in one notation."""
    table = tables.limit_states(case)
    for column, digits in (("PUP", 3), ("standard error", 2)):
        table[column] = [
            x if isinstance(x, str) else Printed(x, scientific(x, digits)) for x in table[column]
        ]
    table["β"] = [x if isinstance(x, str) else Printed(x, f"{x:.2f}") for x in table["β"]]
    return table


def _risk(case: twall.CaseResult, system: twall.SystemResult) -> Iterator[str]:
    if 0 < system.pup < 1:
        low, high = (number(bound, 3) for bound in system.bounds)
        yield f"Under any dependence between the limit states, the PUP is from {low} to {high}."
    if shares := [f"{charts.label(key)} {x:.0%}" for key, x in case.importance.items() if x >= 0.005]:
        yield f"Shares of the risk: {', '.join(shares)}."
    for key, why in case.factors.items():
        if isinstance(why, str):
            yield f"Scale factor, {charts.label(key)}: {why}"


def _case_part(name: str, case: twall.CaseResult, target: float) -> Part:
    analysis = case.analysis
    shown, details, sentences = _hand_calculation(analysis), {}, list(case.remarks)
    if analysis.section.method == "wedges":
        caption = f"Forces at the common factor of safety of {analysis.factor_of_safety:.2f}"
        details[caption] = tables.forces(analysis.at_means)
    if case.system is not None:
        shown["Limit states: R and L at the means"] = _probabilities(case)
        shown[f"Scale factors for β = {target:g}"] = tables.scale_factors(case)
        details["Spatial COVs"] = tables.averaging(analysis, *twall.LIMIT_STATES[:4])
        sentences = [*_risk(case, case.system), *sentences]
    return Part(f"Load case: {name}", shown | details, sentences, case, tuple(details))


def parts(assessment: twall.Assessment) -> Iterator[Part]:
    """The report's content, in order."""
    wall = assessment.wall
    said = [statements.verdict(assessment), *statements.limits(assessment), *tables.remarks(assessment)]
    yield Part("Summary", {"": tables.summary(assessment)}, said)
    inputs = {
        "Structure": tables.structure(wall),
        "Soils": tables.soils(wall),
        "Load cases": tables.cases(wall),
        "Line loads": tables.line_loads(wall),
    }
    said = ["Heights are above the underside of the base. A key that is not listed has its default."]
    yield Part("Inputs", {caption: table for caption, table in inputs.items() if not table.empty}, said)
    for name, case in assessment.cases.items():
        yield _case_part(name, case, assessment.target_beta)
    yield Part("Assumptions", {}, [*statements.conventions(wall), statements.rules(assessment), *ASSUMPTIONS])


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
                if caption not in part.details:
                    lines += [caption] * bool(caption) + [table.map(describe).to_string(), ""]
            lines += part.sentences
    return printable("\n".join(lines))


def _picture(case: twall.CaseResult, target: float) -> str:
    analysis = case.analysis
    with mpl.rc_context(style.STYLE):
        figure, image = Figure((9.0, 7.4)), io.BytesIO()
        ax = figure.subplot_mosaic("ssb;fff" if case.system else "s;f", height_ratios=(1, 1.35))
        drawings.draw_section(analysis.section, ax["s"], analysis.at_means)
        if case.system:
            charts.plot_betas(case.system, target, ax["b"])
        drawings.draw_free_body(analysis.at_rest, ax["f"], lever_arms=True)
        figure.savefig(image, format="png", dpi=110)
    return base64.b64encode(image.getvalue()).decode()


def as_html(assessment: twall.Assessment) -> str:
    """The whole report as a page that needs no other file, and prints."""
    environment = jinja2.Environment(loader=jinja2.PackageLoader(__package__, "."), autoescape=True)
    environment.filters |= {
        "describe": describe,
        "picture": lambda case: _picture(case, assessment.target_beta),
    }
    page = environment.get_template("report.html")
    heading = {"name": assessment.wall.name, "method": statements.method(assessment.wall)}
    return printable(page.render(**heading, basis=_basis(assessment), parts=parts(assessment)))


def _for_a_cell(value: Any) -> Any:
    """A table's entry as a spreadsheet should hold it: a number as a number, which must be finite."""
    value = value.value if isinstance(value, Printed) else value
    if isinstance(value, float) and not math.isfinite(value):
        return number(value)
    return printable(value) if isinstance(value, str) else value


def as_xlsx(assessment: twall.Assessment) -> bytes:
    """The report's tables and sentences, with a sheet for each part."""
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for part in parts(assessment):
        # A sheet's name allows only some characters, so a case goes by its number.
        sheet = book.create_sheet(f"Case {len(book.worksheets) - 1}" if part.case else part.title)
        rows: list[tuple[list[object], bool]] = [([f"{assessment.wall.name}: {part.title}"], True)]
        rows += [([_basis(assessment)], False), ([statements.method(assessment.wall)], False), ([], False)]
        for caption, table in part.tables.items():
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
    if (suffix := Path(path).suffix.lower()) not in (".html", ".htm", ".xlsx"):
        raise InputError(f"The report's file name must end in .html or .xlsx, got {str(path)!r}.")
    return suffix


def write(assessment: twall.Assessment, path: str | os.PathLike[str]) -> None:
    """Write the report to a .html or .xlsx file. A failure leaves any earlier file as it was."""
    data = as_xlsx(assessment) if check_suffix(path) == ".xlsx" else as_html(assessment).encode()
    files.write_whole(path, data)
