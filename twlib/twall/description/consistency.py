"""Checks between the keys of a wall. They take arrays as well as numbers, and name the first bad element."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from twlib.arrays import Values
from twlib.soil.earth_pressure import tand
from twlib.twall.description.parts import SOILS, US_BARS, Bars, Case, LineLoad, Tables
from twlib.twall.description.units import SYSTEMS, convert

_ROUNDING = 1 + 1e-12
ROUNDED_FRICTION = 1.05
"""Books round μ up, to 0.6 for a sand of 30° for example, so it may exceed tan φ by this factor."""
_FOUNDATION = "soil.foundation"


def contradictions(tables: Tables, units: str = "") -> Iterator[str]:
    """A sentence for each key that does not fit with another. A value of None has been refused already."""
    yield from _section(tables)
    for name in SOILS:
        if f"soil.{name}" in tables:
            yield from _soil(tables, f"soil.{name}")
    if _FOUNDATION in tables:
        yield from _foundation(tables)
    for path, table in tables.items():
        if table.kind is Case:
            yield from _case(tables, path)
        elif table.kind is LineLoad:
            yield from _line_load(tables, path)
        elif table.kind is Bars:
            yield from _bars(tables, path, units)


def _values(tables: Tables, path: str) -> dict[str, Any]:
    return tables[path].values if path in tables else {}


def _sum(tables: Tables, *paths: str) -> Values | None:
    """The sum of some keys, or None unless they all have valid values."""
    values = [_values(tables, table).get(key) for table, key in (path.rsplit(".", 1) for path in paths)]
    return None if any(value is None for value in values) else sum(values)  # type: ignore[arg-type]


def _first(wrong: Values, *values: Values) -> Iterator[list[float]]:
    """The values at the first element that is wrong, if there is one."""
    if np.any(wrong):
        wrong, *arrays = np.broadcast_arrays(wrong, *values)
        yield [each[wrong][0] for each in arrays]


def _order(
    tables: Tables, small: str, large: str, cause: str, strict: bool = False, plus: str | None = None
) -> Iterator[str]:
    """A problem if two keys are the wrong way round. The key `plus` is added to the smaller one."""
    terms = [small, plus] if plus else [small]
    low, high, small = _sum(tables, *terms), _sum(tables, large), " + ".join(terms)
    if low is not None and high is not None:
        for got, limit in _first((low >= high) & (low > 0) if strict else low > high * _ROUNDING, low, high):
            yield f"{small} must be {'below' if strict else 'at most'} {large} = {limit:g}, got {got:g}: {cause}."


def _together(tables: Tables, path: str, size: str, *places: str) -> Iterator[str]:
    """A problem if something has a size and no place, or a place and no size."""
    values = _values(tables, path)
    for key in places:
        if key not in values and np.any(values.get(size)):
            yield f"{path}.{key} is missing, and {path}.{size} needs it."
        elif key in values and size not in values:
            yield f"{path}.{key} is given, but {path}.{size} is missing."


def _section(tables: Tables) -> Iterator[str]:
    base = _sum(tables, "geometry.base_width")
    least = _sum(tables, "geometry.toe_length", "geometry.stem_thickness")
    if base is not None and least is not None:
        for got, limit in _first(base <= least * _ROUNDING, base, least):
            yield (
                f"geometry.base_width must be above toe_length + stem_thickness = {limit:g}, "
                f"got {got:g}: there is no room for a heel."
            )
    yield from _order(
        tables, "geometry.stem_top_thickness", "geometry.stem_thickness", "a stem tapers upwards"
    )
    yield from _order(
        tables,
        "geometry.backfill_slope",
        "soil.backfill.friction_angle",
        "a slope as steep as the friction angle, or steeper, would not stand",
        strict=True,
    )
    yield from _together(tables, "geometry", "key_depth", "key_width", "key_position")
    yield from _together(tables, "geometry", "cutoff_depth", "cutoff_position")
    for start, width in (("geometry.key_position", "geometry.key_width"), ("geometry.cutoff_position", None)):
        yield from _order(tables, start, "geometry.base_width", "it must lie under the base", plus=width)


def _needs_no_soil(tables: Tables) -> bool:
    """Whether the foundation is described by its base friction and its bearing resistance alone."""
    given = _values(tables, _FOUNDATION).keys() >= {"base_friction", "bearing_resistance"}
    return given and not np.any(_values(tables, "geometry").get("key_depth"))


def _soil(tables: Tables, path: str) -> Iterator[str]:
    soil = tables[path].values
    if "unit_weight" in soil:
        for key in sorted(soil.keys() & {"moist_unit_weight", "saturated_unit_weight"}):
            yield (
                f"{path}.unit_weight and {path}.{key} are both given. Give unit_weight alone, "
                "or moist_unit_weight and saturated_unit_weight."
            )
    elif "saturated_unit_weight" not in soil and not (path == _FOUNDATION and _needs_no_soil(tables)):
        yield f"{path}.saturated_unit_weight is missing. Give it, or one unit_weight for moist and saturated alike."
    yield from _order(
        tables, f"{path}.moist_unit_weight", f"{path}.saturated_unit_weight", "water adds weight"
    )
    for key in ("unit_weight", "saturated_unit_weight"):
        yield from _order(
            tables, "materials.water_unit_weight", f"{path}.{key}", "the soil would float", strict=True
        )
    yield from _order(tables, f"{path}.cov", f"{path}.cov_upper", "the upper range is the wider one")
    for given, missing in (("vertical", "horizontal"), ("horizontal", "vertical")):
        if f"fluctuation_{given}" in soil and f"fluctuation_{missing}" not in soil:
            yield f"{path}.fluctuation_{missing} is missing. Give both scales of fluctuation, or neither."
    if np.any((soil.get("tests") or 0) % 1):
        yield f"{path}.tests must be a whole number, got {soil['tests']:g}."
    if "cov_upper" in soil and "cov" not in soil:
        yield f"{path}.cov_upper is given, but {path}.cov is missing."
    angle, cohesion = soil.get("friction_angle"), soil.get("cohesion", 0.0)
    is_used = path != _FOUNDATION or _any_drained(tables)
    if is_used and angle is not None and cohesion is not None and np.any((angle == 0) & (cohesion == 0)):
        yield f"{path}.friction_angle must be above 0 in a soil with no cohesion, got 0."


def _any_drained(tables: Tables) -> bool:
    return any(x.kind is Case and x.values.get("drainage", "drained") == "drained" for x in tables.values())


def _foundation(tables: Tables) -> Iterator[str]:
    soil = tables[_FOUNDATION].values
    if "friction_angle" not in soil and _any_drained(tables) and not _needs_no_soil(tables):
        yield (
            f"{_FOUNDATION}.friction_angle is missing (mean effective friction angle). A drained case needs it, "
            "unless the wall has no key and gives both base_friction and bearing_resistance."
        )
    if "base_friction" in soil and "interface_ratio" in soil:
        yield f"{_FOUNDATION}.base_friction and {_FOUNDATION}.interface_ratio are both given. Give one of them."
    friction, angle = soil.get("base_friction"), soil.get("friction_angle")
    if friction is not None and angle is not None:
        for got, limit in _first(friction > ROUNDED_FRICTION * tand(angle), friction, tand(angle)):
            yield (
                f"{_FOUNDATION}.base_friction must be at most tan(friction_angle) = {limit:.3g}, "
                f"got {got:g}: the soil would shear first."
            )


def _case(tables: Tables, path: str) -> Iterator[str]:
    case, top = tables[path].values, _sum(tables, "geometry.slab_thickness", "geometry.stem_height")
    causes = {"water_table": "overtopped", "pool": "overtopped", "buttress": "buried", "backfill": "buried"}
    for key, cause in causes.items():
        if top is not None and case.get(key) is not None:
            for got, limit in _first(case[key] > top * _ROUNDING, case[key], top):
                yield (
                    f"{path}.{key} must be at most the top of the stem, {limit:g}, got {got:g}: "
                    f"the wall would be {cause}."
                )
    if np.any(case.get("buttress")) and "soil.buttress" not in tables:
        yield f"{path}.buttress is {np.max(case['buttress']):g}, but the table [soil.buttress] is missing."
    if case.get("drainage") == "undrained" and "undrained_strength" not in _values(tables, _FOUNDATION):
        yield f'{path}.drainage is "undrained", but {_FOUNDATION}.undrained_strength is missing.'


def _line_load(tables: Tables, path: str) -> Iterator[str]:
    if not tables[path].values.keys() & {"horizontal", "vertical"}:
        yield f"{path} has no load. Give horizontal and height, or vertical and position."
        return
    yield from _together(tables, path, "horizontal", "height")
    yield from _together(tables, path, "vertical", "position")
    yield from _order(
        tables, f"{path}.position", "geometry.base_width", "a line load beyond the heel is not modelled"
    )


def _bars(tables: Tables, path: str, units: str) -> Iterator[str]:
    bars, is_stem = tables[path].values, path.endswith("stem")
    if "concrete" not in tables:
        yield f"[{path}] is given, but the table [concrete] is missing."
    if path.endswith("toe") and np.any(_sum(tables, "geometry.toe_length") == 0):
        yield f"[{path}] is given, but geometry.toe_length is 0."
    if units not in SYSTEMS or any(bars.get(key) is None for key in ("bar", "spacing", "cover")):
        return
    unit, size = SYSTEMS[units].detail, bars["bar"]
    diameter = convert(US_BARS[size][0], "detail", "US", units) if isinstance(size, str) else size
    for got, limit in _first(bars["spacing"] < 2 * diameter, bars["spacing"], 2 * diameter):
        yield f"{path}.spacing must be at least twice the bar's diameter, {limit:g} {unit}, got {got:g}."
    thinnest = (
        "stem_top_thickness" if "stem_top_thickness" in _values(tables, "geometry") else "stem_thickness"
    )
    key = f"geometry.{thinnest if is_stem else 'slab_thickness'}"
    if (thickness := _sum(tables, key)) is not None:
        room = thickness * (12 if units == "US" else 1000) - 2 * diameter
        for got, limit in _first(bars["cover"] >= room, bars["cover"], room):
            yield f"{path}.cover must be below {limit:g} {unit} to leave room for the bars in {key}, got {got:g}."
