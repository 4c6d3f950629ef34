"""The calculation report of a wall: as text, as one self-contained HTML page, as an xlsx, or as JSON."""

from twlib.display.report.contents import Part, parts
from twlib.display.report.data import as_json
from twlib.display.report.formats import as_html, as_text, as_xlsx, check_suffix, write
from twlib.display.report.statements import ASSUMPTIONS
from twlib.results import printable

__all__ = [
    "ASSUMPTIONS",
    "Part",
    "as_html",
    "as_json",
    "as_text",
    "as_xlsx",
    "check_suffix",
    "parts",
    "printable",
    "write",
]
