"""A form of widgets for an engineer's own wall."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as ui

from twlib import files, twall
from twlib.display import charts, laboratory as laboratory_plots, report, tables, wall as drawings
from twlib.display.design_form import DesignControls
from twlib.display.editor import WallEditor
from twlib.display.report.contents import summary
from twlib.display.risk_form import RiskControls
from twlib.display.upload import upload
from twlib.display.widgets import Live, Panel, choice, slider
from twlib.errors import InputError
from twlib.soil import laboratory
from twlib.twall.questions.analysis import check_has_covs

SEED = 1
"""One seed throughout, so that a number changes only when the wall does."""


class WallForm(Live):
    """Load or edit a wall, see it drawn with its β, design it, and save it or its report.

    `wall` is the wall as it stands in the form.
    """

    def __init__(self, wall: twall.Wall) -> None:
        self._quiet = False
        self.editor, live, self.results = WallEditor(wall, self._changed), Panel(), Panel()
        self.case = choice("Load case", list(wall.cases))
        self.width = slider("Base width", float(wall.base_width), 0.0, 2.0 * wall.base_width, 0.05)
        self.cov_level = slider("COV level (0 mid, 1 upper)", 0.0, 0.0, 1.0, 0.05)
        self.target = slider("Target β", 3.5, 1.0, 5.0, 0.1)
        for control in (self.case, self.cov_level, self.target):
            control.observe(self._changed, "value")
        self.width.observe(self._width_moved, "value")

        look = {"indent": False, "layout": {"width": "auto", "margin": "0 1em 0 0"}}
        self.codes = {
            name: ui.Checkbox(description=twall.load_code(name).name, **look) for name in twall.CODES
        }
        """Which design codes the summary and the report cover."""
        self.example = ui.Dropdown(options=twall.EXAMPLES, layout={"width": "9em"})
        self.soil = ui.Dropdown(
            options=["backfill", "foundation", "buttress"], value="foundation", layout={"width": "9em"}
        )
        self.path = ui.Text("my-wall.toml", description="File name")
        self.overwrite = ui.Checkbox(description="Replace a file that exists", indent=False)
        self.wall_upload = self._upload("Open a wall file", ".toml", self._open)
        self.test_upload = self._upload("Read laboratory results", ".csv,.txt,.xlsx,.ags", self._fit)
        rows = [
            [self.wall_upload, self._button("Load the example:", self._load_example), self.example],
            [
                self.test_upload,
                ui.Label("for the soil:"),
                self.soil,
                self._button("Convert US ↔ SI", self._convert),
            ],
            [ui.Label("Design codes:"), *self.codes.values()],
            [
                self._button("Check every case", self._check),
                self._button("What matters most?", self._importance),
                self._button("Solve for the base width", self._design),
                self._button("Plot β against width", self._sweep),
            ],
            [
                self.path,
                self._button("Save the wall", self._save),
                self._button("Write the report", self._report),
                self.overwrite,
            ],
        ]
        top, tests, codes, actions, saving = (ui.HBox(row, layout={"flex_flow": "row wrap"}) for row in rows)
        controls = [self.case, self.width, self.cov_level, self.target]
        self.risk = RiskControls(
            lambda: self.wall, lambda: self.case.value, lambda: self.cov_level.value, self._work
        )
        self.designer = DesignControls(
            lambda: self.wall,
            lambda: self.target.value,
            lambda: self.cov_level.value,
            self._codes,
            self.editor.load,
            self._work,
        )
        further = ui.Accordion([self.designer, self.risk], titles=["The cheapest wall", "Fragility and risk"])
        super().__init__(
            [top, tests, self.editor, *controls, live, codes, actions, further, saving, self.results], live
        )
        self._changed()

    @property
    def wall(self) -> twall.Wall:
        """The wall in the form. `InputError` lists whatever is wrong with it."""
        return self.editor.wall()

    def _button(self, label: str, action: Callable[[], Any]) -> ui.Button:
        button = ui.Button(description=label, layout={"width": "auto"})
        button.on_click(lambda _button: self._work(action))
        return button

    def _work(self, action: Callable[[], Any]) -> None:
        self.results.show(lambda: "Working…")
        self.results.show(action)

    def _upload(self, label: str, accept: str, action: Callable[[bytes, str], Any]) -> ui.Widget:
        return upload(label, accept, lambda data, name: self.results.show(lambda: action(data, name)))

    def _width_moved(self, _change: Any) -> None:
        if not self._quiet:
            self.editor.update("geometry", base_width=round(self.width.value, 6))

    def _changed(self, _change: Any = None) -> None:
        if not self._quiet:
            self.results.show(lambda: None)  # Whatever stood there was for another wall.
            self.panel.show(self._view)

    def _follow(self, wall: twall.Wall) -> None:
        """Fit the list of cases and the width slider to the wall, without a redraw for each."""
        self._quiet, shape, case = True, wall.geometry, self.case.value
        try:
            self.case.options = list(wall.cases)
            self.case.value = case if case in wall.cases else wall.case_name(None)
            self.width.min = 0.0
            self.width.max = max(round(1.5 * shape.height), wall.base_width, 1.0)
            self.width.min = min(round(0.5 * shape.height), wall.base_width)
            self.width.step = 0.25 if wall.units == "US" else 0.05
            self.width.value, self.width.description = wall.base_width, f"Base width ({wall.labels.length})"
        finally:
            self._quiet = False

    def _analysis(self) -> twall.Analysis:
        return twall.Analysis(self.wall, self.case.value, self.cov_level.value)

    def _codes(self) -> list[str]:
        return [name for name, box in self.codes.items() if box.value]

    def _assessment(self) -> twall.Assessment:
        return twall.assess(
            self.wall, self.target.value, self.cov_level.value, seed=SEED, codes=self._codes()
        )

    def _view(self) -> str:
        self._follow(self.wall)
        self.designer.refresh()
        analysis = self._analysis()
        shown = tables.checks(analysis)
        said = [
            f"{name} {row['value']} ({row['verdict']})"
            for name, row in shown.iterrows()
            if row["value"] != "no load"
        ]
        by_hand = f"By hand: {'; '.join(said)}."
        if not self.wall.has_covs:
            drawings.draw_section(analysis.section, solved=analysis.at_means)
            return f"{by_hand} Give each soil a COV to get a probability."
        system = analysis.system(0.02, SEED)
        drawings.draw_verdict(analysis, system, self.target.value)
        sized = " twlib sized the stem's capacity itself." * bool(analysis.sized_capacities)
        return f"System {system}.{sized} {by_hand}"

    def _load_example(self) -> str:
        self.editor.load(twall.example(self.example.value))
        return f"Loaded {self.wall.name}."

    def _open(self, data: bytes, name: str) -> str:
        self.editor.load(twall.loads(files.decode(data, name), name))
        return f"Loaded {name}."

    def _convert(self) -> str:
        self.editor.load(self.wall.to_units("SI" if self.wall.units == "US" else "US"))
        return f"The same wall, in {self.wall.units} units."

    def _fit(self, data: bytes, name: str) -> list[Any]:
        found, soil = laboratory.read(data, name), self.soil.value
        values: dict[str, float | None] = {"friction_angle": round(found.mean, 2), "cov": round(found.cov, 4)}
        values["tests"] = found.count
        said = f"The {soil} now has this friction angle and COV, and the error of a mean from {found.count} tests."
        if soil in self.wall.soils and (self.wall.soils[soil].cov_upper or 1) < found.cov:
            values["cov_upper"], said = None, f"{said} Its upper-range COV was smaller, and has been cleared."
        self.editor.update(f"soil.{soil}", **values)
        laboratory_plots.fit(found)
        return [said, found]

    def _check(self) -> list[Any]:
        part = summary(self._assessment())
        return [list(part.tables.items()), part.sentences]

    def _importance(self) -> str:
        if not (shares := self._analysis().importance(SEED)):
            return "No uncertainty matters here: either every sample fails, or none does."
        charts.plot_shares(shares)
        return f"The largest share of the risk is that of the {charts.label(next(iter(shares)))}."

    def _design(self) -> list[Any]:
        found = twall.design(self.wall, self.case.value, self.target.value, self.cov_level.value, seed=SEED)
        width = f"{found.base_width:.4g} {found.wall.labels.length}"
        return [
            f"A base of {width} gives β = {found.target_beta:g}. Move the slider there to adopt it.",
            found,
        ]

    def _sweep(self) -> str:
        check_has_covs(wall := self.wall)
        widths = [share * wall.base_width for share in (0.7, 0.8, 0.9, 1.0, 1.15, 1.3, 1.5)]
        charts.plot_widths(wall, self.case.value, widths, self.target.value)
        return "A point is left out where the model does not apply, or where every sample fails or none does."

    def _target(self, suffix: str) -> Path:
        name = self.path.value.strip()
        if not name or not Path(name).name:
            raise InputError(f"File name must name a file, such as my-wall.toml, got {name!r}.")
        path = Path(os.path.expanduser(name))
        known = path.suffix.lower() in (".toml", ".html", ".xlsx", ".json")
        if not (suffix == ".html" and path.suffix.lower() in (".xlsx", ".json")):
            path = path.with_suffix(suffix) if known else path.with_name(path.name + suffix)
        if os.path.lexists(path) and not self.overwrite.value:
            raise InputError(f"{path} exists. Choose another name, or tick the box to replace it.")
        return path

    def _save(self) -> str:
        twall.save(self.wall, path := self._target(".toml"))
        return f"Saved {path.resolve()}"

    def _report(self) -> str:
        path = self._target(".html")
        report.write(self._assessment(), path)
        return f"Wrote {path.resolve()}"
