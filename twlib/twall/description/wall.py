"""A T-wall with its soils and load cases."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from twlib.errors import InputError, KeywordError, check_choice, keyword_hints, suggestion
from twlib.results import Result
from twlib.twall.description.keys import plain_key
from twlib.twall.description.parts import (
    CATEGORIES,
    SOILS,
    TABLES,
    Bars,
    Case,
    Concrete,
    Foundation,
    Geometry,
    LineLoad,
    Materials,
    Method,
    Soil,
    Stem,
    Surcharge,
    Table,
    Tables,
    entries,
    load_paths,
    updated,
)
from twlib.twall.description.uncertainty import COV_KEYS, Distribution, Uncertainty
from twlib.twall.description.units import SYSTEMS, Units, convert
from twlib.twall.description.validation import checked


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class Wall(Result):
    """A valid wall, in its own units. Get one from `example`, `load` or `Wall.from_dict`."""

    name: str
    units: str
    method: Method = field(default_factory=Method)
    geometry: Geometry
    materials: Materials
    backfill: Soil
    foundation: Foundation
    buttress: Soil | None = None
    surcharge: Surcharge | None = None
    stem: Stem = field(default_factory=Stem)
    concrete: Concrete | None = None
    reinforcement: dict[str, Bars] = field(default_factory=dict, hash=False)
    cases: dict[str, Case] = field(hash=False)
    uncertainty: Uncertainty = field(default_factory=Uncertainty)

    def __post_init__(self) -> None:
        checked(self.to_dict(), "The wall")

    @classmethod
    def from_dict(cls, description: Mapping[str, Any], origin: str = "The wall") -> "Wall":
        """The wall that nested dictionaries describe, laid out like a wall file. Errors name `origin`."""
        name, units, tables, uncertainty = checked(description, origin)
        parts: dict[str, Any] = {"reinforcement": {}}
        for path, table in tables.items():
            if path in TABLES:
                home = parts["reinforcement"] if table.kind is Bars else parts
                home[path.split(".")[-1]] = table.kind(**table.values)
        cases = {
            path.removeprefix("case."): Case(
                **table.values, load=tuple(LineLoad(**tables[x].values) for x in load_paths(tables, path))
            )
            for path, table in tables.items()
            if table.kind is Case
        }
        return cls(name=name, units=units, cases=cases, uncertainty=uncertainty, **parts)

    def to_dict(self, units: str | None = None) -> dict[str, Any]:
        """Nested dictionaries laid out like a wall file, in the wall's own units or in those given."""

        def table(part: Any) -> dict[str, Any]:
            known, target = entries(part.__class__), units or self.units
            values = {key: convert(x, known[key].kind, self.units, target) for key, x in _given(part).items()}
            return values | ({"load": [table(x) for x in part.load]} if getattr(part, "load", ()) else {})

        description: dict[str, Any] = {"name": self.name, "units": units or self.units}
        for path in TABLES:
            group, _, name = path.rpartition(".")
            if (part := self.part(path)) is not None and (values := table(part)):
                (description.setdefault(group, {}) if group else description)[name] = values
        description["case"] = {name: table(case) for name, case in self.cases.items()}
        if self.uncertainty != Uncertainty():
            description["uncertainty"] = self.uncertainty.to_dict(
                self.tables(), self.units, units or self.units
            )
        return description

    def part(self, path: str) -> Any:
        """One of the `TABLES` by its path, or None if the wall leaves it out."""
        name = path.split(".")[-1]
        return self.reinforcement.get(name) if TABLES[path] is Bars else getattr(self, name)

    def tables(self) -> Tables:
        """The values that the wall gives, by the dotted path of each table."""
        parts = {path: self.part(path) for path in TABLES}
        for name, case in self.cases.items():
            parts[f"case.{name}"] = case
            parts |= {f"case.{name}.load.{number}": x for number, x in enumerate(case.load, start=1)}
        return {path: Table(type(part), _given(part)) for path, part in parts.items() if part is not None}

    def replace(self, **changes: Any) -> "Wall":
        """A changed copy. A change of base width goes to the heel.

        Dimensions go by name, and other tables as dictionaries of the keys that change; None removes one.
        Any key may also go by its dotted path::

            wall.replace(base_width=28.0, foundation={"cov": 0.15}, cases={"usual": {"pool": 12.0}})
            wall.replace(**{"case.usual.pool": 12.0})
        """
        description = self.to_dict()
        places = {key: ["geometry", key] for key in entries(Geometry)}
        places |= {path.split(".")[0]: path.split(".")[:1] for path in TABLES}
        places |= {name: ["soil", name] for name in SOILS}
        places |= {"cases": ["case"], "name": ["name"], "uncertainty": ["uncertainty"]}
        for key, value in changes.items():
            if key == "units":
                raise InputError(f"replace() would only relabel the numbers; use wall.to_units({value!r}).")
            if key not in places and "." not in key:
                raise KeywordError(f"replace() has no keyword {key!r}. {suggestion(key, places)}")
            for step in reversed(places.get(key) or self._steps(key)):
                value = {step: value}
            description = _merged(description, value)
        return Wall.from_dict(description)

    def fixed(self, path: str, value: float) -> "Wall":
        """A copy in which the input at a dotted path has a value, and is certain."""
        path = plain_key(path)
        table, _, key = path.rpartition(".")
        changes: dict[str, Any] = {path: value}
        if key in COV_KEYS:
            changes[f"{table}.{COV_KEYS[key]}"] = 0.0
        if key == "friction_angle":
            changes |= {f"{table}.cov_upper": None, f"{table}.cov_measurement": 0.0}
        listed = self.to_dict().get("uncertainty", {}).get("correlation", [])
        others = [pair for pair in listed if path not in pair["between"]]
        # The typical set fills in whatever has no entry, so one with no scatter must stand in its way.
        is_typical = self.uncertainty.typical and key.endswith(
            ("unit_weight", "cohesion", "undrained_strength")
        )
        entry = Distribution(distribution="normal", sd=0.0) if is_typical else None
        return self.replace(**changes, uncertainty={"inputs": {path: entry}, "correlation": others})

    def _steps(self, path: str) -> list[str]:
        """The steps through a description that a dotted path stands for. A case's name may hold dots."""
        table, key = plain_key(path).rsplit(".", 1)
        tables = dict.fromkeys(TABLES) | self.tables()
        check_choice("table", table, tables)
        if table in TABLES:
            return [*table.split("."), key]
        case = table.removeprefix("case.")
        return ["case", *([case] if case in self.cases else case.rsplit(".", 2)), key]

    def to_units(self, units: str) -> "Wall":
        """The same wall in "US" or "SI" units."""
        check_choice("system of units", units, SYSTEMS)
        return Wall.from_dict(self.to_dict(units))

    def case_name(self, name: str | None) -> str:
        """A case's name as the wall stores it. With no name: "usual", or else the first case."""
        if name is None:
            return "usual" if "usual" in self.cases else next(iter(self.cases))
        if plain_key(name) not in self.cases:
            check_choice("load case", name, self.cases)
        return plain_key(name)

    def category(self, case: str | None = None) -> str:
        """A case's class of load: the one that it states, or its name if that is a class, or else "usual"."""
        name = self.case_name(case)
        return self.cases[name].category or (name if name in CATEGORIES else "usual")

    @property
    def is_uncertain(self) -> bool:
        """Whether the wall has a COV above 0 or a random input, or asks for the typical ones."""
        return self.uncertainty != Uncertainty() or any(
            value > 0
            for table in self.tables().values()
            for key, value in table.values.items()
            if entries(table.kind)[key].kind == "cov"
        )

    @property
    def has_covs(self) -> bool:
        """Whether the wall says how uncertain it is. One that does not has no probability."""
        return self.is_uncertain or any(soil.cov is not None for soil in self.soils.values())

    @property
    def base_width(self) -> float:
        """The width of the base."""
        return self.geometry.base_width

    @property
    def labels(self) -> Units:
        """The labels of the wall's units, such as ``wall.labels.force``."""
        return SYSTEMS[self.units]

    @property
    def soils(self) -> dict[str, Soil]:
        """The soil regions by name, from the driving side to the resisting side."""
        soils = {"backfill": self.backfill, "foundation": self.foundation, "buttress": self.buttress}
        return {name: soil for name, soil in soils.items() if soil is not None}

    def rows(self) -> dict[str, Any]:
        shape = _given(self.geometry) | {"heel_length": self.geometry.heel_length}
        del shape["batter"]
        units = {key: "°" if "slope" in key else f" {self.labels.length}" for key in shape}
        sizes = {key.replace("_", " "): f"{value:.4g}{units[key]}" for key, value in shape.items()}
        sizes |= {"batter": self.geometry.batter} if self.geometry.taper else {}
        return {"name": self.name, **sizes, "load cases": ", ".join(self.cases)}


def _given(part: Any) -> dict[str, Any]:
    """The keys of one table that have values. A case's line loads are tables of their own."""
    return {key: value for key, value in vars(part).items() if value is not None and key != "load"}


def _merged(old: Any, new: Any) -> Any:
    """A description with changes made. A dictionary changes a list's elements by their numbers, from 1."""
    if dataclasses.is_dataclass(new) and not isinstance(new, type):
        return dataclasses.asdict(new)
    if isinstance(new, list | tuple):
        return [_merged(None, each) for each in new]
    if not isinstance(new, Mapping):
        return new
    if isinstance(old, list) and all(str(key).isdecimal() for key in new):
        numbered = _merged({str(number): x for number, x in enumerate(old, start=1)}, new)
        return [each for each in numbered.values() if each is not None]
    old = old if isinstance(old, Mapping) else {}
    return updated(old, {plain_key(key): _merged(old.get(plain_key(key)), x) for key, x in new.items()})
