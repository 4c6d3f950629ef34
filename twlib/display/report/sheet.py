"""A calculation sheet: lines of formula, substituted numbers and result."""

import re
from typing import Any

import pandas as pd

from twlib.results import Printed, number, scientific
from twlib.twall.description.units import Units

COLUMNS = ["formula", "with numbers", "result", "unit"]
_SYMBOL = re.compile(r"[^\W\d²³][^\W²³]*′?")
_FUNCTIONS = {"tan", "sin", "cos", "atan", "exp", "min", "max", "abs", "π"}


def _five_digits(value: float) -> str:
    return scientific(float(value), 5) if 0 < abs(value) < 1e-3 else number(float(value), 5)


class Sheet:
    """Each result comes from the library. Its formula is set beside it, with the symbols known so far filled in."""

    def __init__(self, units: Units) -> None:
        self._units = units
        self._known: dict[str, str] = {}
        self._rows: list[tuple[str, list[Any]]] = []

    def know(self, symbol: str, value: float, kind: str = "ratio") -> None:
        """Note a value that the reader has from the tables of inputs, without a line of its own."""
        text = _five_digits(value) + "°" * (kind == "angle")
        self._known[symbol] = f"({text.replace('-', '−')})" if value < 0 else text

    def line(self, meaning: str, equation: str, value: float, kind: str = "ratio") -> None:
        """One step, such as ``"e = B / 2 − M / V"``. A symbol alone is a value that is given.

        `kind` is a field of `Units`, or else the unit itself.
        """
        symbol, _, formula = equation.partition(" = ")
        filled = _SYMBOL.sub(lambda x: x[0] if x[0] in _FUNCTIONS else self._known[x[0]], formula)
        result = Printed(float(value) + 0.0, _five_digits(value))
        self._rows.append((meaning, [equation, filled, result, getattr(self._units, kind, kind)]))
        self.know(symbol, value, kind)

    def table(self) -> pd.DataFrame:
        """The lines so far."""
        names, rows = [name for name, _ in self._rows], [row for _, row in self._rows]
        return pd.DataFrame(rows, names, COLUMNS, dtype=object)
