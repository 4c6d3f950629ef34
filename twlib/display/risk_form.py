"""The part of the form that goes from a wall to its fragility curve and its risk."""

import math
from collections.abc import Callable
from typing import Any

import ipywidgets as ui

from twlib import reliability as rel, twall
from twlib.display import risk as plots, risk_report
from twlib.display.upload import upload
from twlib.display.widgets import collected_warnings
from twlib.errors import InputError
from twlib.twall.questions.fragility import Sweep

SEED = 1
"""One seed throughout, so that a number changes only when the wall does."""


def _number(box: ui.Text) -> float | None:
    """The number in a box, with either decimal mark; None if it is empty."""
    if not (text := box.value.strip()):
        return None
    try:
        value = float(text.replace("−", "-").replace(",", "."))
    except ValueError:
        value = math.nan
    # 1,250 could be an elevation with its thousands marked off.
    if not math.isfinite(value) or ("," in text and len(text.rpartition(",")[2]) == 3):
        raise InputError(f"{box.description} must be empty or a number such as 3.25, got {text!r}.")
    return value


class RiskControls(ui.VBox):
    """What to sweep, a hazard, and buttons that plot the curve and save its tables.

    The first three arguments give the form's wall, load case and COV level as they stand. ``show(action)`` runs an
    action, and displays its figure and what it returns.
    """

    def __init__(
        self,
        get_wall: Callable[[], twall.Wall],
        get_case: Callable[[], str],
        get_cov_level: Callable[[], float],
        show: Callable[[Callable[[], Any]], None],
    ) -> None:
        self._get_wall, self._get_case, self._get_cov_level = get_wall, get_case, get_cov_level
        self._show = show
        self._last: tuple[Any, rel.Fragility] | None = None
        self.hazard: rel.HazardTable | None = None
        """The table that was read last."""

        def look(width: float) -> dict[str, Any]:
            return {"style": {"description_width": "initial"}, "layout": {"width": f"{width}em"}}

        inputs = ["water_table", "pool", "kh", "scour", "surcharge.pressure"]
        self.over = ui.Combobox("water_table", options=inputs, description="Fragility over", **look(20))
        self.start = ui.Text(description="From", placeholder="automatic", **look(10))
        self.stop = ui.Text(description="To", placeholder="automatic", **look(9))
        self.base_elevation = ui.Text(description="Elevation of the base", placeholder="none", **look(16))
        self.upload = upload("Read a hazard", ".csv,.txt,.xlsx", self._received)
        self.hazard_name = ui.Label("no hazard yet")
        self.years = ui.IntText(50, description="Years", **look(9))
        self.survived = ui.Text(description="Level survived", placeholder="none", **look(13))
        self.path = ui.Text("fragility", description="Name of the files", **look(20))
        self.plot_button = self._button("Plot the fragility curve", self.plot)
        self.save_button = self._button("Save the plot and the tables", self.save)
        rows = [
            [self.over, self.start, self.stop, self.base_elevation],
            [self.upload, self.hazard_name, self._button("Clear it", self._clear), self.years, self.survived],
            [self.plot_button, self.path, self.save_button],
        ]
        super().__init__([ui.HBox(row, layout={"flex_flow": "row wrap"}) for row in rows])

    def _button(self, words: str, action: Callable[[], Any]) -> ui.Button:
        def clicked(_button: ui.Button) -> None:
            self._show(lambda: "Working…")
            self._show(action)

        button = ui.Button(description=words, layout={"width": "auto"})
        button.on_click(clicked)
        return button

    def _received(self, data: bytes, name: str) -> None:
        self._show(lambda: self.read(data, name))

    def _clear(self) -> str:
        self.hazard, self.hazard_name.value = None, "no hazard yet"
        return "With no hazard, the curve is plotted alone."

    def read(self, data: bytes, name: str) -> list[Any]:
        """Take the contents of a file as the hazard. One that is refused leaves no hazard at all."""
        self._clear()
        self.hazard = rel.read_hazard(data, name, falls=None)
        self.hazard_name.value = name
        return [f"Read {name}. Its levels must have the same datum as the curve's.", self.hazard]

    def _results(self) -> tuple[rel.Fragility, list[rel.Risk]]:
        wall, case, cov_level = self._get_wall(), self._get_case(), self._get_cov_level()
        over, datum, survived = self.over.value.strip(), _number(self.base_elevation), _number(self.survived)
        levels = Sweep(wall, case, over, datum).levels(_number(self.start), _number(self.stop)).tolist()
        question = wall, case, over, levels, cov_level, datum
        if self._last is None or self._last[0] != question:
            curve = twall.fragility(wall, case, over, levels, SEED, cov_level=cov_level, base_elevation=datum)
            self._last = question, curve
        curve = self._last[1] if survived is None else self._last[1].given_survival(survived)
        return curve, risk_report.risks(curve, self.hazard, self.years.value)

    def plot(self) -> list[Any]:
        """Draw the curve and where its risk comes from, and return their tables."""
        with collected_warnings():  # The tables have their sentences.
            curve, risks = self._results()
        plots.draw(curve, risks[0] if risks else None)
        said = risks if risks else "Read a hazard to get the annual and lifetime PUP."
        return [said, *curve.notes, risk_report.curve_table(curve), risk_report.remarks(curve)]

    def save(self) -> list[str]:
        """Write the plot and the two tables. A file that exists is never replaced."""
        curve, risks = self._results()
        written = risk_report.write(
            self.path.value.strip(), curve, risks[0] if risks else None, replace=False
        )
        remarks = risk_report.export_remarks(curve, _number(self.base_elevation) is not None)
        return [f"Wrote {', '.join(str(path.resolve()) for path in written)}", *remarks]
