"""Tabs of fields for every key of a wall file."""

from collections.abc import Callable
from typing import Any

import ipywidgets as ui
import tomli_w

from twlib import twall
from twlib.display.tables import heading
from twlib.errors import InputError
from twlib.twall.description.file import parsed
from twlib.twall.description.parts import TABLES, Case, Entry, LineLoad, entries

_TABS = {
    "Section": ["geometry", "materials"],
    "Method": ["method"],
    "Backfill": ["soil.backfill"],
    "Foundation": ["soil.foundation"],
    "Buttress": ["soil.buttress"],
    "Surcharge": ["surcharge"],
    "Concrete": ["concrete", "reinforcement.stem", "reinforcement.heel", "reinforcement.toe", "stem"],
}
_OPTIONAL = ("soil.buttress", "surcharge", *_TABS["Concrete"])
"""The tables that are left out when their fields are blank."""
_LOOK: dict[str, Any] = {"style": {"description_width": "16em"}, "layout": {"width": "25em"}}
_WRAPPED = {"flex_flow": "row wrap"}
_RULED = {"border_top": "1px solid #bbb", "padding": "0.4em 0"}

Values = dict[str, Any]


def _parsed(text: str) -> float | str | None:
    """A field's number, or nothing if it is blank. Anything else is kept for the wall's own checks to name."""
    try:
        return float(text)
    except ValueError:
        return text.strip() or None


class WallEditor(ui.Tab):
    """Calls `changed` after each edit. A value that is wrong stays in its field until it is mended.

    The values are kept apart from the fields' rounded text, so only a field that is edited changes.
    """

    def __init__(self, wall: twall.Wall, changed: Callable[[], None]) -> None:
        super().__init__()
        self._changed = changed
        self._read(wall)

    def wall(self) -> twall.Wall:
        """The wall as it stands. An optional table whose fields are all blank is left out."""
        description: Values = {"name": self._header["name"], "units": self._source.units}
        for path, table in self._tables.items():
            if path not in _OPTIONAL or any(
                x is not None and not isinstance(x, bool) for x in table.values()
            ):
                group, _, name = path.rpartition(".")
                (description.setdefault(group, {}) if group else description)[name] = table
        names = [case["name"] for case in self._cases]
        if not all(names) or len(set(names)) < len(names):
            raise InputError(f"Each load case must have a name of its own, got {names}.")
        description["case"] = {
            case["name"]: {key: case.get(key) for key in entries(Case)} for case in self._cases
        }
        listed = parsed(self._uncertainty["text"], "The box of random inputs")
        description["uncertainty"] = listed.get("uncertainty", listed) | {
            "typical": self._uncertainty["typical"]
        }
        return twall.Wall.from_dict(description)

    def load(self, wall: twall.Wall) -> None:
        """Fill every field from a wall."""
        self._read(wall)
        self._changed()

    def update(self, path: str, **values: float | None) -> None:
        """Set some keys of one table, such as "soil.backfill"."""
        self._tables[path] |= values
        for key, value in values.items():
            self._setting = True
            self.fields[f"{path}.{key}"].value = "" if value is None else f"{value:.6g}"
            self._setting = False
        self._changed()

    def _read(self, wall: twall.Wall) -> None:
        given = wall.tables()
        self._source, self._header, self._setting = wall, {"name": wall.name}, False
        self._tables: dict[str, Values] = {
            path: given[path].values if path in given else {} for path in TABLES
        }
        self._cases: list[Values] = [
            vars(case) | {"name": name, "load": [dict(vars(load)) for load in case.load]}
            for name, case in wall.cases.items()
        ]
        self.fields: dict[str, ui.Widget] = {"name": self._text(self._header, "name", "name", str)}
        """Every field, by the dotted path of its key."""
        pages = [
            [field for path in paths for field in self._fields(path, TABLES[path], self._tables[path])]
            for paths in _TABS.values()
        ]
        pages[0].insert(0, self.fields["name"])
        self._case_page = ui.VBox()
        self._list_cases()
        self.children = [
            *(ui.Box(page, layout=_WRAPPED) for page in pages),
            self._case_page,
            self._uncertainty_page(wall),
        ]
        self.titles = [*_TABS, "Load cases", "Uncertainty"]

    def _uncertainty_page(self, wall: twall.Wall) -> ui.Box:
        """A tick for the typical uncertainties, and the wall's other random inputs as its file has them."""
        listed = wall.to_dict().get("uncertainty", {})
        listed.pop("typical", None)
        self._uncertainty: Values = {"typical": wall.uncertainty.typical, "text": tomli_w.dumps(listed)}
        about = "Add typical COVs, unit weights and model errors where the wall gives none"
        typical = ui.Checkbox(
            wall.uncertainty.typical, description=about, indent=False, layout={"width": "auto"}
        )
        example = '[inputs]\n"case.usual.water_table" = { distribution = "gumbel", sd = 0.3 }'
        look = {"rows": 8, "continuous_update": False, "layout": {"width": "95%"}}
        text = ui.Textarea(self._uncertainty["text"], placeholder=example, **look)
        self.fields["uncertainty.typical"] = self._watched(typical, self._uncertainty, "typical", bool)
        self.fields["uncertainty.inputs"] = self._watched(text, self._uncertainty, "text", str)
        return ui.VBox(
            [typical, ui.Label("Other random inputs and correlations, written as in a wall file:"), text]
        )

    def _watched(
        self, field: ui.Widget, table: dict[str, Any], key: str, parse: Callable[[Any], Any]
    ) -> ui.Widget:
        def edited(_change: Any) -> None:
            if not self._setting:
                table[key] = parse(field.value)
                self._changed()

        field.observe(edited, "value")
        return field

    def _text(
        self, table: dict[str, Any], key: str, label: str, parse: Callable[[str], Any], **look: Any
    ) -> ui.Widget:
        value = table.get(key)
        text = f"{value:.6g}" if isinstance(value, float) else value or ""
        field = ui.Text(text, description=label, continuous_update=False, **(_LOOK | look))
        return self._watched(field, table, key, parse)

    def _fields(self, path: str, kind: type, table: Values) -> list[ui.Widget]:
        """A field for each key of one table."""
        keys = {key: entry for key, entry in entries(kind).items() if entry.kind != "loads"}
        made = {f"{path}.{key}": self._field(path, table, key, entry) for key, entry in keys.items()}
        self.fields |= made
        return list(made.values())

    def _field(self, path: str, table: Values, key: str, entry: Entry) -> ui.Widget:
        label = heading(self._source, key, entry.kind)
        label = f"{path.split('.')[-1]} {label}" if path == "stem" or "reinforcement" in path else label
        look, value = {"description": label, "tooltip": entry.meaning, **_LOOK}, table.get(key, entry.default)
        if entry.kind == "flag":
            return self._watched(ui.Checkbox(value, **look), table, key, bool)
        if entry.kind == "choice":
            options = [("automatic", None)] * (entry.default is None) + [(x, x) for x in entry.choices]
            return self._watched(ui.Dropdown(options=options, value=value, **look), table, key, lambda x: x)
        parse = _parsed if entry.is_number else lambda text: text.strip() or None
        hint = "" if entry.required else "optional"
        return self._text(table, key, label, parse, tooltip=entry.meaning, placeholder=hint)

    def _button(self, label: str, listed: list[Values], becomes: list[Values]) -> ui.Button:
        """A button that changes the list of cases, or one case's list of loads."""

        def clicked(_button: ui.Button) -> None:
            listed[:] = becomes
            self._list_cases()
            self._changed()

        button = ui.Button(description=label, layout={"width": "auto"})
        button.on_click(clicked)
        return button

    def _case_box(self, case: Values) -> ui.Box:
        path, loads = f"case.{case['name']}", case["load"]
        fields = [self._text(case, "name", "load case", str.strip), *self._fields(path, Case, case)]
        rows = [ui.Box(fields, layout=_WRAPPED)]
        for number, load in enumerate(loads, start=1):
            fields = self._fields(f"{path}.load.{number}", LineLoad, load)
            remove = self._button("Remove the load", loads, [x for x in loads if x is not load])
            rows += [ui.Label(f"Line load {number}"), ui.Box([*fields, remove], layout=_WRAPPED)]
        add = self._button("Add a line load", loads, [*loads, {"vertical": 0.0, "position": 0.0}])
        remove = self._button("Remove", self._cases, [x for x in self._cases if x is not case])
        return ui.VBox([*rows, ui.HBox([add, remove])], layout=_RULED)

    def _list_cases(self) -> None:
        self.fields = {path: field for path, field in self.fields.items() if not path.startswith("case.")}
        names = {case["name"] for case in self._cases}
        unused = next(name for n in range(1, len(names) + 2) if (name := f"case {n}") not in names)
        another = (self._cases[-1] if self._cases else {}) | {"name": unused, "load": []}
        add = self._button("Add a case", self._cases, [*self._cases, another])
        self._case_page.children = [*map(self._case_box, self._cases), add]
