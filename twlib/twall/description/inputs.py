"""A wall as the mechanics read it: one mapping from a key's dotted path to a number or an array."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from twlib.arrays import Values
from twlib.errors import suggestion
from twlib.soil.earth_pressure import atand
from twlib.twall.description.consistency import contradictions
from twlib.twall.description.keys import range_fault, refuse
from twlib.twall.description.parts import SOILS, Case, Surcharge, Table, Tables, entries, load_paths, updated
from twlib.twall.description.wall import Wall

NO_WATER = -1e6
"""The level of water that a case does not give: too far below the base to matter to anything."""
EQUAL_CONDUCTIVITY = 1e-3
"""cm/s. Every soil's conductivity where the wall gives none. Only its ratio to an open gap's matters."""


@dataclass(frozen=True, eq=False)
class Inputs(Mapping[str, Any]):
    """Every key of a wall by its path, such as ``inputs["case.flood.water_table"]``.

    A key that the wall leaves out has its default, which follows any key that it derives from. `case_name`
    is the load case under analysis. Arrays are flat and equally long.
    """

    wall: Wall
    case_name: str
    tables: Tables

    @classmethod
    def of(cls, wall: Wall, case: str | None = None) -> "Inputs":
        """The wall's own values."""
        absent = {"surcharge": Table(Surcharge, {"pressure": 0.0})}
        return cls(wall, wall.case_name(case), absent | wall.tables())

    def __getitem__(self, path: str) -> Any:
        table, _, key = path.rpartition(".")
        if table == "soil.buttress" and table not in self.tables:
            table = "soil.backfill"  # With no buttress its height is 0, so any soil serves.
        kind, values = self.tables[table]
        if key in values:
            return values[key]
        entry = entries(kind)[key]
        return self._derived(table, key) if entry.default is None and entry.is_number else entry.default

    def __iter__(self) -> Iterator[str]:
        for path, table in self.tables.items():
            yield from (f"{path}.{key}" for key, entry in entries(table.kind).items() if entry.is_number)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def _derived(self, table: str, key: str) -> Values | None:
        """The value of a key that is left out and has no fixed default. None means that there is no such thing."""
        values = self.tables[table].values
        match key:
            case "stem_top_thickness":
                return self["geometry.stem_thickness"]
            case "backfill":
                return self["geometry.slab_thickness"] + self["geometry.stem_height"]
            case "water_table" | "pool":
                return NO_WATER
            case "moist_unit_weight":
                return self[f"{table}.saturated_unit_weight"]
            case "saturated_unit_weight":
                return values["unit_weight"] if "unit_weight" in values else self[f"soil.backfill.{key}"]
            case "friction_angle":
                return atand(values.get("base_friction", 0.0))
            case "interface_ratio" if "base_friction" in values:
                return atand(values["base_friction"]) / np.maximum(self[f"{table}.friction_angle"], 1e-300)
            case "interface_ratio":
                return 1.0
            case "conductivity":
                soils = (self.tables.get(f"soil.{name}") for name in ("foundation", *SOILS))
                return next((x.values[key] for x in soils if x and key in x.values), EQUAL_CONDUCTIVITY)
            case "key_depth" | "key_width" | "key_position" | "cutoff_depth" | "cutoff_position":
                return 0.0
            case "horizontal" | "height" | "vertical" | "position":
                return 0.0
        return None

    def case(self, key: str) -> Any:
        """A key of the load case under analysis."""
        return self[f"case.{self.case_name}.{key}"]

    def is_reinforced(self, member: str) -> bool:
        """Whether the wall gives the bars of its "stem", its "heel" or its "toe"."""
        return f"reinforcement.{member}" in self.tables

    @property
    def line_loads(self) -> list[str]:
        """The paths of that case's line loads."""
        return load_paths(self.tables, f"case.{self.case_name}")

    @property
    def size(self) -> int:
        """The length of the arrays; 1 if there are none."""
        arrays = (x for table in self.tables.values() for x in table.values.values() if type(x) is np.ndarray)
        return next((len(x) for x in arrays if x.ndim), 1)

    def in_every_case(self) -> dict[str, "Inputs"]:
        """The same inputs with each load case in turn under analysis."""
        names = [path.removeprefix("case.") for path, table in self.tables.items() if table.kind is Case]
        return {name: Inputs(self.wall, name, self.tables) for name in names}

    def changed(self, values: Mapping[str, Values]) -> "Inputs":
        """The inputs with some keys set as if in the wall file. Values that the file could not hold are refused."""
        problems = []
        for path, value in values.items():
            table, _, key = path.rpartition(".")
            entry = entries(self.tables[table].kind).get(key) if table in self.tables else None
            if entry is None:
                problems.append(f"Unknown input {path!r}. {suggestion(path, self)}")
            elif not entry.is_number:
                problems.append(f"{path} is not a number, so set it with wall.replace().")
            else:
                problems += filter(None, [range_fault(path, value, entry, self.wall.units)])
        refuse(problems, "The wall")
        inputs = self._with(values)
        refuse(list(contradictions(inputs.tables, self.wall.units)), "The wall")
        return inputs

    def sampled(self, values: Mapping[str, Values]) -> "Inputs":
        """The inputs with some keys at sampled values, which are not checked.

        `base_friction` holds at the mean friction angle, so the base's friction follows a sampled angle.
        """
        ratio = "soil.foundation.interface_ratio"
        follows = "soil.foundation.friction_angle" in values and "soil.foundation.base_friction" not in values
        return self._with({ratio: self[ratio], **values} if follows else values)

    def _with(self, values: Mapping[str, Values]) -> "Inputs":
        changes: dict[str, dict[str, Values]] = {}
        for path, value in values.items():
            table, _, key = path.rpartition(".")
            changes.setdefault(table, {})[key] = value
        tables = {
            path: Table(table.kind, updated(table.values, changes[path])) if path in changes else table
            for path, table in self.tables.items()
        }
        return Inputs(self.wall, self.case_name, tables)
