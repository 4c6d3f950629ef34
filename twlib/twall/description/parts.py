"""The tables of a wall file. Each field states its kind, range and meaning once, for every use of it."""

import dataclasses
import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from twlib.errors import keyword_hints
from twlib.results import Result


class Entry(NamedTuple):
    """What a key holds, and what it may hold.

    `kind` is a field of `Units` for a number, or else "flag", "choice", "text" or "loads". `limits` are in
    US units. `default` is None both for a key that is required and for one that may simply be absent.
    """

    kind: str
    meaning: str
    limits: dict[str, float]
    required: bool
    default: Any = None
    choices: tuple[str, ...] = ()

    @property
    def is_number(self) -> bool:
        """Whether the key holds a number, and so can be given as an array."""
        return self.kind not in ("flag", "choice", "text", "loads")


def _entry(kind: str, meaning: str, default: Any = dataclasses.MISSING, **limits: float) -> Any:
    required = default is dataclasses.MISSING
    entry = Entry(kind, meaning, limits, required, None if required else default)
    return dataclasses.field(default=default, metadata={"entry": entry})


def _choice(meaning: str, default: str | None, *others: str) -> Any:
    entry = Entry("choice", meaning, {}, False, default, (default, *others) if default else others)
    return dataclasses.field(default=default, metadata={"entry": entry})


@functools.cache
def entries(kind: Any) -> dict[str, Entry]:
    """The keys of one kind of table, given by its class."""
    return {field.name: field.metadata["entry"] for field in dataclasses.fields(kind)}


_SIZE = {"above": 0.0, "at_most": 1000.0}
_DISTANCE = {"at_least": 0.0, "at_most": 1000.0}
_LEVEL = {"at_least": -1000.0, "at_most": 1000.0}
_SOIL_WEIGHT = {"at_least": 50.0, "at_most": 200.0}
_FRICTION = {"at_least": 0.0, "at_most": 55.0}
_FRACTION = {"at_least": 0.0, "at_most": 1.0}
_FLUCTUATION = {"above": 0.0, "at_most": 1e7}
_LINE_LOAD = {"at_least": -1e9, "at_most": 1e9}

CATEGORIES = ("usual", "unusual", "extreme")
"""The Corps's three classes of load, from the most frequent to the rarest."""


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class Method(Result):
    """How the wall is analysed. The defaults are the method of TR-21-1."""

    earth_pressure: str = _choice("how the soils push", "wedges", "rankine", "coulomb", "at-rest")
    water: str = _choice("how the water pushes", "seepage", "hydrostatic")
    passive_share: float = _entry(
        "ratio", "share of the passive resistance that is counted", 1.0, **_FRACTION
    )
    toe_soil: bool = _entry("flag", "whether the soil over the toe counts as weight", True)
    bearing: str = _choice("the bearing equation", "meyerhof", "eurocode", "vesic")


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class Geometry(Result):
    """The concrete section. A position runs from the toe to the front face of its part."""

    base_width: float = _entry("length", "width of the base, from toe to heel", **_SIZE)
    toe_length: float = _entry("length", "from the toe to the stem; 0 for no toe", **_DISTANCE)
    stem_thickness: float = _entry("length", "thickness of the stem at the slab", **_SIZE)
    stem_top_thickness: float | None = _entry(
        "length", "thickness at the top of a tapered stem", None, **_SIZE
    )
    stem_height: float = _entry("length", "height of the stem above the slab", **_SIZE)
    slab_thickness: float = _entry("length", "thickness of the base slab", **_SIZE)
    backfill_slope: float = _entry("angle", "rise of the ground behind the stem", 0.0, at_least=0, below=60)
    batter: str = _choice("the face of the stem that tapers", "front", "back")
    key_depth: float | None = _entry("length", "depth of a shear key below the base", None, **_DISTANCE)
    key_width: float | None = _entry("length", "width of the key", None, **_SIZE)
    key_position: float | None = _entry("length", "from the toe to the key's front face", None, **_DISTANCE)
    cutoff_depth: float | None = _entry("length", "depth of a sheet pile below the base", None, **_DISTANCE)
    cutoff_position: float | None = _entry("length", "from the toe to the sheet pile", None, **_DISTANCE)

    @property
    def heel_length(self) -> float:
        """From the back of the stem, at its foot, to the heel."""
        return self.base_width - self.toe_length - self.stem_thickness

    @property
    def height(self) -> float:
        """From the underside of the base to the top of the stem."""
        return self.slab_thickness + self.stem_height

    @property
    def taper(self) -> float:
        """How much thinner the stem is at its top."""
        return self.stem_thickness - (self.stem_top_thickness or self.stem_thickness)


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class Materials(Result):
    """Unit weights that are not soil."""

    concrete_unit_weight: float = _entry("unit_weight", "reinforced concrete", at_least=80, at_most=250)
    water_unit_weight: float = _entry("unit_weight", "water", at_least=55, at_most=80)


CUSTOMARY = {
    "US": {"concrete_unit_weight": 150.0, "water_unit_weight": 62.4},
    "SI": {"concrete_unit_weight": 23.6, "water_unit_weight": 9.81},
}


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class Soil(Result):
    """A soil region (TR-21-1 Tables 2-1, 2-2 and 4-10). A key that the file leaves out is None."""

    unit_weight: float | None = _entry("unit_weight", "moist and saturated alike", None, **_SOIL_WEIGHT)
    moist_unit_weight: float | None = _entry(
        "unit_weight", "above the water, if lighter", None, **_SOIL_WEIGHT
    )
    saturated_unit_weight: float | None = _entry("unit_weight", "below the water", None, **_SOIL_WEIGHT)
    friction_angle: float = _entry("angle", "mean effective friction angle", **_FRICTION)
    cov: float | None = _entry("cov", "COV of the friction angle at a point", None, **_FRACTION)
    cov_upper: float | None = _entry("cov", "the same at the upper range, if larger", None, **_FRACTION)
    cov_measurement: float = _entry(
        "cov", "COV of measurement error, which does not average out", 0.0, **_FRACTION
    )
    interface_ratio: float = _entry("ratio", "interface friction angle over friction angle", 0.0, **_FRACTION)
    conductivity: float | None = _entry(
        "conductivity", "hydraulic conductivity", None, at_least=1e-12, at_most=100
    )
    fluctuation_vertical: float | None = _entry(
        "length", "vertical scale of fluctuation", None, **_FLUCTUATION
    )
    fluctuation_horizontal: float | None = _entry(
        "length", "horizontal scale of fluctuation", None, **_FLUCTUATION
    )
    tests: float | None = _entry(
        "ratio", "number of tests behind the mean, if few", None, at_least=2, at_most=1e6
    )
    cohesion: float = _entry("stress", "mean effective cohesion", 0.0, at_least=0, at_most=1e6)
    cohesion_cov: float = _entry("cov", "COV of the cohesion at a point (lognormal)", 0.0, **_FRACTION)

    @property
    def unit_weight_above_water(self) -> float | None:
        """The moist unit weight, or the one that stands for it."""
        return self.moist_unit_weight or self.saturated_unit_weight or self.unit_weight

    def point_cov(self, level: float) -> float:
        """The COV at a level from 0 (mid range) to 1 (upper range), as in TR-21-1 4.8."""
        mid = self.cov or 0.0
        return mid if self.cov_upper is None else mid + level * (self.cov_upper - mid)


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class Foundation(Soil):
    """The soil under the base. It needs a friction angle and a weight only where a check uses them."""

    friction_angle: float = _entry("angle", "mean effective friction angle", None, **_FRICTION)
    interface_ratio: float = _entry("ratio", "the base's friction angle over the soil's", None, **_FRACTION)
    base_friction: float | None = _entry(
        "ratio", "tan δ under the base, in place of interface_ratio", None, at_least=0, at_most=1.4
    )
    adhesion_ratio: float = _entry("ratio", "adhesion of the base over cohesion", 1.0, **_FRACTION)
    bearing_resistance: float | None = _entry(
        "stress", "ultimate bearing pressure, in place of the equation", None, above=0, at_most=1e8
    )
    undrained_strength: float | None = _entry(
        "stress", "mean undrained shear strength", None, above=0, at_most=1e6
    )
    pervious_depth: float | None = _entry(
        "length", "depth of the pervious layer below the base, for a flow net", None, above=0, at_most=1e5
    )
    undrained_cov: float = _entry("cov", "COV of that strength at a point (lognormal)", 0.0, **_FRACTION)


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class Surcharge(Result):
    """A uniform load on the backfill."""

    pressure: float = _entry("stress", "mean pressure, on plan area", at_least=0, at_most=1e5)
    cov: float = _entry("cov", "its COV (lognormal)", 0.0, **_FRACTION)
    over_heel: bool = _entry("flag", "whether it also stands over the heel and so weighs the wall down", True)


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class Stem(Result):
    """Nominal capacities at the foot of the stem. One that is not given follows from the bars, or is sized."""

    shear_capacity: float | None = _entry("force", "nominal shear capacity", None, above=0, at_most=1e9)
    moment_capacity: float | None = _entry("moment", "nominal moment capacity", None, above=0, at_most=1e12)


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class Concrete(Result):
    """The specified strengths of the concrete and of its bars."""

    strength: float = _entry("strength", "cylinder strength, f'c or fck", at_least=1500, at_most=13_054)
    steel_yield: float = _entry("strength", "yield strength of the bars", at_least=25_000, at_most=120_000)


US_BARS = {
    "#3": (0.375, 0.11),
    "#4": (0.5, 0.2),
    "#5": (0.625, 0.31),
    "#6": (0.75, 0.44),
    "#7": (0.875, 0.6),
    "#8": (1.0, 0.79),
    "#9": (1.128, 1.0),
    "#10": (1.27, 1.27),
    "#11": (1.41, 1.56),
    "#14": (1.693, 2.25),
    "#18": (2.257, 4.0),
}
"""The diameter in inches and the area in square inches of each US size (ASTM A615)."""
_BAR = Entry(
    "detail",
    'a diameter, or a US size such as "#6"',
    {"at_least": 0.2, "at_most": 2.5},
    True,
    None,
    (*US_BARS,),
)


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class Bars(Result):
    """The main bars of the stem, the heel or the toe, on the face that is in tension."""

    bar: float | str = dataclasses.field(metadata={"entry": _BAR})
    spacing: float = _entry("detail", "from centre to centre", at_least=1, at_most=48)
    cover: float = _entry("detail", "clear cover to these bars", at_least=0.5, at_most=12)


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class LineLoad(Result):
    """A load along the wall, such as a railing's weight or a vehicle's impact."""

    name: str | None = _entry("text", "what the report calls it", None)
    horizontal: float | None = _entry("force", "positive towards the toe", None, **_LINE_LOAD)
    height: float | None = _entry("length", "of the horizontal load, above the base", None, **_DISTANCE)
    vertical: float | None = _entry("force", "positive downwards", None, **_LINE_LOAD)
    position: float | None = _entry("length", "of the vertical load, from the toe", None, **_DISTANCE)
    kind: str = _choice("whether it is always there", "permanent", "variable")


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class Case(Result):
    """A load case. Heights are above the underside of the base; water may lie below it."""

    water_table: float | None = _entry("length", "water level behind the wall, h6", None, **_LEVEL)
    pool: float | None = _entry("length", "water level in front of the wall, h5", None, **_LEVEL)
    buttress: float = _entry("length", "ground level in front of the wall, h3", 0.0, **_DISTANCE)
    backfill: float | None = _entry(
        "length", "ground level against the back of the stem, if below its top", None, **_DISTANCE
    )
    kh: float = _entry("ratio", "horizontal seismic coefficient", 0.0, **_FRACTION)
    kv: float = _entry("ratio", "vertical seismic coefficient, positive upwards", 0.0, above=-1, below=1)
    drainage: str = _choice("the foundation's condition", "drained", "undrained")
    category: str | None = _choice("the class of load", None, *CATEGORIES)
    load: tuple[LineLoad, ...] = _entry("loads", "line loads", ())


TABLES: dict[str, type] = {
    "method": Method,
    "geometry": Geometry,
    "materials": Materials,
    "soil.backfill": Soil,
    "soil.foundation": Foundation,
    "soil.buttress": Soil,
    "surcharge": Surcharge,
    "stem": Stem,
    "concrete": Concrete,
    "reinforcement.stem": Bars,
    "reinforcement.heel": Bars,
    "reinforcement.toe": Bars,
}
"""Every table but the load cases, named ``case.NAME``, and their loads, named ``case.NAME.load.1`` and so on."""
SOILS = ("backfill", "foundation", "buttress")
MEMBERS = ("stem", "heel", "toe")


class Table(NamedTuple):
    """One table of a wall: the class that declares its keys, and the values that it gives."""

    kind: type
    values: dict[str, Any]


Tables = dict[str, Table]
"""A whole wall, by the dotted path of each table."""


def load_paths(tables: Tables, case: str) -> list[str]:
    """The paths of the line loads of the case whose path is given."""
    return [path for path, x in tables.items() if x.kind is LineLoad and path.rsplit(".", 2)[0] == case]


_SPLIT_WEIGHTS = ("moist_unit_weight", "saturated_unit_weight")
_REPLACES = {
    "unit_weight": _SPLIT_WEIGHTS,
    "base_friction": ("interface_ratio",),
    "interface_ratio": ("base_friction",),
    "sd": ("cov",),
    "cov": ("sd",),
}


def updated(values: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """One table's values after some changes. A key that is set takes the place of its alternative."""
    kept, now_set = dict(values), [key for key, value in changes.items() if value is not None]
    if kept.get("unit_weight") is not None and any(key in _SPLIT_WEIGHTS for key in now_set):
        kept |= dict.fromkeys(_SPLIT_WEIGHTS, kept.pop("unit_weight"))
    for key in now_set:
        for other in _REPLACES.get(key, ()):
            kept.pop(other, None)
    return kept | dict(changes)
