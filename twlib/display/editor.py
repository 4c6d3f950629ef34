"""Tabs of fields for every key of a wall file."""

from collections.abc import Callable
from typing import Any

import ipywidgets as ui

from twlib import twall
from twlib.display.tables import heading
from twlib.errors import InputError
from twlib.twall.description.parts import TABLES, Case, Entry, entries

_TABS = {
    "Section": ["geometry", "materials"],
    "Backfill": ["soil.backfill"],
    "Foundation": ["soil.foundation"],
    "Buttress": ["soil.buttress"],
    "Surcharge, stem": ["surcharge", "stem"],
}
_LOOK: dict[str, Any] = {"style": {"description_width": "16em"}, "layout": {"width": "25em"}}
_WRAPPED = {"flex_flow": "row wrap"}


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
        """The wall as it stands. A table of blank fields is left out."""
        description: dict[str, Any] = {"name": self._header["name"], "units": self._source.units, "soil": {}}
        for path, table in self._tables.items():
            if any(value is not None and not isinstance(value, bool) for value in table.values()):
                group, _, name = path.rpartition(".")
                (description[group] if group else description)[name] = table
        names = [case["name"] for case in self._cases]
        if "" in names or len(set(names)) < len(names):
            raise InputError(f"Each load case must have a name of its own, got {names}.")
        description["case"] = {
            case["name"]: {key: case.get(key) for key in entries(Case)} for case in self._cases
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
        parts = {path: getattr(wall, path.split(".")[-1]) for path in TABLES}
        self._source, self._header, self._setting = wall, {"name": wall.name}, False
        self._tables: dict[str, dict[str, Any]] = {
            path: dict(vars(part)) if part else {} for path, part in parts.items()
        }
        self._cases = [{"name": name, **vars(case)} for name, case in wall.cases.items()]
        self.fields: dict[str, ui.Widget] = {"name": self._text(self._header, "name", "name", str)}
        pages: list[ui.Box] = []
        for paths in _TABS.values():
            keys = [(path, key, entry) for path in paths for key, entry in entries(TABLES[path]).items()]
            page = {f"{path}.{key}": self._field(path, key, entry) for path, key, entry in keys}
            self.fields |= page
            pages.append(ui.Box([*([] if pages else [self.fields["name"]]), *page.values()], layout=_WRAPPED))
        self._case_page = ui.VBox()
        self._list_cases()
        self.children, self.titles = [*pages, self._case_page], [*_TABS, "Load cases"]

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

    def _field(self, path: str, key: str, entry: Entry) -> ui.Widget:
        table, label = self._tables[path], heading(self._source, key, entry.kind)
        label = f"{path} {label}" if path in ("surcharge", "stem") else label
        if entry.kind == "flag":
            box = ui.Checkbox(table.get(key, True), description=label, tooltip=entry.meaning, **_LOOK)
            return self._watched(box, table, key, bool)
        return self._text(
            table,
            key,
            label,
            _parsed,
            tooltip=entry.meaning,
            placeholder="" if entry.required else "optional",
        )

    def _list_cases(self) -> None:
        def button(label: str, cases: list[dict[str, Any]]) -> ui.Button:
            def clicked(_button: ui.Button) -> None:
                self._cases = cases
                self._list_cases()
                self._changed()

            made = ui.Button(description=label, layout={"width": "7em"})
            made.on_click(clicked)
            return made

        look = {"style": {"description_width": "initial"}, "layout": {"width": "13em"}}
        rows = []
        for case in self._cases:
            row = [self._text(case, "name", "name", str.strip, **look)]
            for key, entry in entries(Case).items():
                row.append(
                    self._text(
                        case,
                        key,
                        heading(self._source, key, entry.kind),
                        _parsed,
                        tooltip=entry.meaning,
                        **look,
                    )
                )
            rows.append(
                ui.Box([*row, button("Remove", [x for x in self._cases if x is not case])], layout=_WRAPPED)
            )
        names = {case["name"] for case in self._cases}
        unused = next(name for n in range(1, len(names) + 2) if (name := f"case {n}") not in names)
        heights = self._cases[-1] if self._cases else {}
        self._case_page.children = [*rows, button("Add a case", [*self._cases, heights | {"name": unused}])]
