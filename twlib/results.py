"""How results read: rounded numbers, and the base class that shows a dataclass as a table."""

import dataclasses
import html
import math
import numbers
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Text with its control characters spelt out, which a terminal would obey and an xlsx cannot hold."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def scientific(value: float, digits: int = 2) -> str:
    """``3.0e-4``: scientific notation without a padded exponent."""
    if not math.isfinite(value):
        return f"{value:g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def number(value: float, digits: int = 4) -> str:
    """A number to a few significant digits, which is as many as hold from one machine to the next."""
    if value == 0 or not math.isfinite(value):
        return f"{value + 0:g}"
    if not 1e-3 <= abs(value) < 1e9:
        return scientific(value, min(digits, 3))
    text = f"{value:.{digits}g}"
    return f"{value:,.0f}" if abs(float(text)) >= 10 ** (digits - 1) else text


class Printed(str):
    """A number as it is to be printed, which keeps its `value` for a spreadsheet or another program."""

    value: float

    def __new__(cls, value: float, text: str | None = None) -> "Printed":
        """The text is `number`'s unless another is given."""
        printed = super().__new__(cls, number(value) if text is None else text)
        printed.value = float(value)
        return printed

    def __getnewargs__(self) -> tuple[float, str]:  # type: ignore[override]
        return self.value, str(self)


def describe(value: Any) -> str:
    """Any field of a result, as one line of text."""
    if isinstance(value, np.ndarray):
        return describe(value.tolist()) if value.size <= 6 else f"{value.size:,} values"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, numbers.Integral):
        return f"{value:,}"
    if isinstance(value, numbers.Real):
        return number(float(value))
    if isinstance(value, Mapping):
        return "; ".join(f"{key}: {describe(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return "; ".join(describe(item) for item in value) if len(value) <= 6 else f"{len(value):,} entries"
    return "none" if value is None else str(value)


class Result:
    """Base of the frozen dataclasses that functions return. They display as a two-column table.

    The table holds every field but those declared with ``repr=False``; override `rows` to choose others.
    """

    def __init_subclass__(cls) -> None:
        # IPython prefers a dataclass's own __repr__, with all its digits, to a method that it only inherits.
        cls._repr_pretty_ = Result._repr_pretty_  # type: ignore[method-assign]

    def rows(self) -> dict[str, Any]:
        """The table's labels and values."""
        fields = dataclasses.fields(self)  # type: ignore[arg-type]
        return {field.name.replace("_", " "): getattr(self, field.name) for field in fields if field.repr}

    def __str__(self) -> str:
        rows = self.rows()
        width = max(map(len, rows), default=0)
        return "\n".join(f"{label:<{width}}  {describe(value)}" for label, value in rows.items())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(Result.__str__(self))

    def _repr_html_(self) -> str:
        cell = '<{0} style="text-align:left">{1}</{0}>'
        lines = (
            cell.format("th", html.escape(label)) + cell.format("td", html.escape(describe(value)))
            for label, value in self.rows().items()
        )
        return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"
