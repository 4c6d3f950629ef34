"""The walls among which the cheapest is sought: the dimensions that vary, their bounds, and what must fit."""

import copy
import math
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
import scipy

from twlib.arrays import Array
from twlib.errors import InputError, brief, check_choice, check_number
from twlib.twall.description.parts import US_BARS, Geometry, entries
from twlib.twall.description.units import convert
from twlib.twall.description.wall import Wall
from twlib.twall.mechanics.section import inputs_of
from twlib.twall.mechanics.sliding import LEAST_KEY_DEPTH

Bounds = dict[str, tuple[float, float]]

DIMENSIONS = tuple(name for name, entry in entries(Geometry).items() if entry.kind == "length")
SHORTEST_HEEL = 0.01
"""As a share of the wall's height."""
KEY_MARGIN = 0.1
"""The share by which a key that is relied on must pass the least depth at which it is trusted."""
_CLEARANCE = 1e-6
"""The share of the wall's height that is left between things that must fit, so that rounding does no harm."""


def why_fixed(wall: Wall, name: str) -> str:
    """Why a dimension of this wall may not vary, as the end of a sentence; empty if it may."""
    shape, unheld = wall.geometry, "so nothing would stop it from getting thinner"
    bare = [x for x in ("heel", "toe") if x not in wall.reinforcement and (x == "heel" or shape.toe_length)]
    match name:
        case "stem_thickness" if any(vars(wall.stem).values()):
            return (
                f"[stem] gives the stem's capacity whatever its thickness, {unheld}. Give its bars instead."
            )
        case "stem_thickness" if "stem" not in wall.reinforcement:
            return f"the stem's capacity does not follow from its section, {unheld}. Give reinforcement.stem."
        case "slab_thickness" if bare:
            missing = " and ".join(f"reinforcement.{member}" for member in bare)
            return f"the slab's capacity does not follow from its section, {unheld}. Give {missing}."
        case "stem_top_thickness":
            return f"the stem's capacity is that of its foot, {unheld}."
        case "key_width":
            return f"the key's own concrete is not checked, {unheld}."
        case "stem_height" if any(case.backfill is None for case in wall.cases.values()):
            return "the ground behind would drop with it. Give the backfill's level in every load case."
        case "key_depth" | "key_position" if shape.key_width is None or shape.key_position is None:
            return "the wall has no key. Give key_depth, key_width and key_position to start from."
        case "cutoff_depth" | "cutoff_position" if shape.cutoff_position is None:
            return "the wall has no cut-off. Give cutoff_depth and cutoff_position to start from."
    return ""


def usual_bounds(wall: Wall) -> Bounds:
    """Bounds for each dimension that may vary. They are in proportion to the wall, and take in its own value."""
    inputs, height, base = inputs_of(wall, None), wall.geometry.height, wall.base_width
    thinnest = 1.0 if wall.units == "US" else 0.3
    ranges = {
        "base_width": (0.3 * height, 2.0 * height),
        "toe_length": (0.0, 0.5 * height),
        "stem_thickness": (thinnest, 0.2 * height),
        "slab_thickness": (thinnest, 0.2 * height),
        "stem_height": (0.8 * wall.geometry.stem_height, 1.5 * wall.geometry.stem_height),
        "key_depth": (0.0, 0.25 * height),
        "key_position": (0.0, base),
        "cutoff_depth": (0.0, 1.5 * height),
        "cutoff_position": (0.0, base),
    }
    bounds = {}
    for name, (low, high) in ranges.items():
        if not why_fixed(wall, name):
            own = inputs[f"geometry.{name}"]
            bounds[name] = min(round(low, 1), own), max(round(high, 1), own, 1.5 * low)
    return bounds


def usual_choice(wall: Wall) -> Bounds:
    """What varies unless a user says otherwise: the base, any toe, and the depth of any key."""
    names = [name for name in ("base_width", "toe_length", "key_depth") if getattr(wall.geometry, name)]
    return {name: usual_bounds(wall)[name] for name in names}


def _check_thickness(wall: Wall, name: str, low: float, high: float) -> None:
    """Refuse the bounds of a thickness if they leave no room for the bars, or for a stem above the slab."""
    unit, needs = wall.labels.length, {}
    for member, bars in wall.reinforcement.items():
        if (member == "stem") == (name == "stem_thickness"):
            size = bars.bar
            diameter = (
                convert(US_BARS[size][0], "detail", "US", wall.units) if isinstance(size, str) else size
            )
            needs[member] = (bars.cover + 2 * diameter) / (12 if wall.units == "US" else 1000)
    member, least = max(needs.items(), key=lambda pair: pair[1])
    is_tapered = name == "stem_thickness" and wall.geometry.stem_top_thickness is not None
    if low <= least * (1 + 1e-9) and not is_tapered:  # The top of a tapered stem is the limit, and it fits.
        raise InputError(
            f"The lower bound of {name} must be above {least:.4g} {unit}, to leave room for the bars of the "
            f"{member} and their cover, got {low:g}."
        )
    if name == "slab_thickness":
        check_number(f"The upper bound of {name}", high, below=wall.geometry.height, unit=unit)


def _checked(wall: Wall, vary: Any) -> Bounds:
    if isinstance(vary, str):
        vary = [vary]
    if isinstance(vary, list | tuple) and all(isinstance(name, str) for name in vary):
        vary = dict.fromkeys(vary)
    if not isinstance(vary, Mapping) or not vary:
        raise InputError(
            f"vary must give at least one dimension, as in {{'base_width': (3, 6)}}, got {brief(vary)}."
        )
    bounds = {}
    for given, pair in vary.items():
        name = given.removeprefix("geometry.") if isinstance(given, str) else given
        check_choice("dimension", name, DIMENSIONS)
        if reason := why_fixed(wall, name):
            raise InputError(f"{name} cannot be varied: {reason}")
        pair = usual_bounds(wall)[name] if pair is None else pair
        if not isinstance(pair, list | tuple | np.ndarray) or np.shape(np.array(pair, dtype=object)) != (2,):
            raise InputError(f"The bounds of {name} must be a pair (low, high), got {brief(pair)}.")
        unit, in_feet = wall.labels.length, entries(Geometry)[name].limits
        limits = {word: convert(limit, "length", "US", wall.units) for word, limit in in_feet.items()}
        low = check_number(f"The lower bound of {name}", pair[0], unit=unit, **limits)
        high = check_number(
            f"The upper bound of {name}", pair[1], unit=unit, above=low, at_most=limits["at_most"]
        )
        if name in ("stem_thickness", "slab_thickness"):
            _check_thickness(wall, name, low, high)
        bounds[name] = low, high
    if "slab_thickness" in bounds and "toe_length" in bounds and "toe" not in wall.reinforcement:
        raise InputError(
            "slab_thickness cannot be varied with toe_length: the toe would have no bars. "
            "Give the wall a toe and reinforcement.toe to start from."
        )
    return bounds


class DesignSpace:
    """The walls that differ from one in some dimensions. A point x runs from 0 to 1 between each one's bounds.

    A change of base width goes to the heel. The top of the stem stays where it is as the slab's thickness changes.
    A key, a cut-off and a line load keep their distance from the toe, but a load on the stem moves with the stem.
    """

    def __init__(self, wall: Wall, vary: Any = None) -> None:
        self.wall, self._inputs = wall, inputs_of(wall, None)
        self.bounds = usual_choice(wall) if vary is None else _checked(wall, vary)
        self.low, self.high = np.array(list(self.bounds.values())).T
        self._key_side = 0
        """1 if the key must be deep enough to be trusted, −1 if it must not be, and 0 if either will do."""
        if self.nearest(self.start) is None:
            needs = [text for text, room in self.room(self.start).items() if room < 0]
            raise InputError(f"No wall fits within the bounds {self.bounds}: {'; '.join(needs)}.")

    @property
    def _top_thickness(self) -> float:
        return self.wall.geometry.stem_top_thickness or 0.0

    @property
    def start(self) -> Array:
        """The point within the bounds that is nearest the given wall."""
        own = np.array([self._inputs[f"geometry.{name}"] for name in self.bounds])
        return self._point(own).clip(0, 1)

    def _point(self, values: Array) -> Array:
        return (values - self.low) / (self.high - self.low)

    def dimensions(self, x: Array) -> dict[str, float]:
        """The dimensions that vary, at a point."""
        return dict(zip(self.bounds, (self.low + x * (self.high - self.low)).round(10).tolist(), strict=True))

    def rounded(self, x: Array) -> Array:
        """The point whose dimensions are rounded up to thousandths, if its wall still fits."""
        values = np.ceil(1000 * (self.low + x * (self.high - self.low)) - 0.05) / 1000
        neat = self._point(values).clip(0, 1)
        return neat if self.fits(neat) else x

    def _same_top(self, sizes: Mapping[str, float]) -> dict[str, float]:
        if "slab_thickness" not in sizes or "stem_height" in self.bounds:
            return {}
        return {"stem_height": round(self.wall.geometry.height - sizes["slab_thickness"], 10)}

    def _load_positions(self, toe: float, thickness: float) -> dict[str, float]:
        shape, positions = self.wall.geometry, {}
        for path, table in self._inputs.tables.items():
            if (position := table.values.get("position")) is not None:
                across = (position - shape.toe_length) / shape.stem_thickness
                is_on_stem = -1e-9 <= across <= 1 + 1e-9
                positions[f"{path}.position"] = (
                    round(toe + across * thickness, 10) if is_on_stem else position
                )
        return positions

    def _sizes(self, x: Array) -> dict[str, float]:
        varied = self.dimensions(x)
        return (
            {name: self._inputs[f"geometry.{name}"] for name in DIMENSIONS} | varied | self._same_top(varied)
        )

    def wall_at(self, x: Array) -> Wall:
        """The wall at a point."""
        varied, size = self.dimensions(x), self._sizes(x)
        changes: dict[str, Any] = varied | self._same_top(varied)
        if "toe" in self.wall.reinforcement and not size["toe_length"]:
            changes["reinforcement"] = {"toe": None}
        return self.wall.replace(
            **changes, **self._load_positions(size["toe_length"], size["stem_thickness"])
        )

    def room(self, x: Array) -> dict[str, float]:
        """For each thing that must fit, the length to spare as a share of the wall's height. Each is linear in x."""
        size, shape = self._sizes(x), self.wall.geometry
        base, toe, stem = size["base_width"], size["toe_length"], size["stem_thickness"]
        spare = {"the base must leave room for a heel": base - toe - stem - SHORTEST_HEEL * shape.height}
        if shape.key_position is not None:
            spare["the key must lie under the base"] = base - size["key_position"] - size["key_width"]
        if shape.cutoff_position is not None:
            spare["the cut-off must lie under the base"] = base - size["cutoff_position"]
        for path, position in self._load_positions(toe, stem).items():
            spare[f"{path} must lie over the base"] = base - position
        if self._top_thickness and "stem_thickness" in self.bounds:
            spare["the stem must be no thinner at its foot than at its top"] = stem - self._top_thickness
        if "stem_height" in self.bounds:
            keys = ("water_table", "pool", "buttress", "backfill")
            level = max(getattr(case, key) or 0.0 for case in self.wall.cases.values() for key in keys)
            top = size["slab_thickness"] + size["stem_height"]
            spare["the stem must reach the water and the ground of every load case"] = top - level
        if self._key_side:
            edge = LEAST_KEY_DEPTH * size["slab_thickness"]
            beyond = size["key_depth"] - edge
            if self._key_side > 0:
                need = (
                    f"the key must be {KEY_MARGIN:.0%} deeper than half the slab's thickness, to be relied on"
                )
                spare[need] = beyond - KEY_MARGIN * edge
            else:
                spare["a key any deeper would change the plane of sliding"] = -beyond - 1e-4 * shape.height
        return {text: length / shape.height for text, length in spare.items()}

    def fits(self, x: Array) -> bool:
        """Whether a point is within the bounds, and everything fits in its wall."""
        return bool(((x >= 0) & (x <= 1)).all()) and min(self.room(x).values()) >= -1e-13

    def linear_room(self) -> tuple[Array, Array]:
        """A and b, such that everything fits wherever A x + b ≥ 0. What no dimension affects has no clearance."""
        size = len(self.bounds)
        at_low, *others = (np.array(list(self.room(x).values())) for x in np.eye(size + 1, size, -1))
        matrix = (np.array(others) - at_low).T
        return matrix, at_low + np.where(matrix.any(axis=1), -_CLEARANCE, 1e-13)

    def nearest(self, x: Array) -> Array | None:
        """The point nearest to x at which everything fits; None if there is none."""
        if self.fits(x := x.clip(0, 1)):
            return x
        matrix, at_low = self.linear_room()
        found = scipy.optimize.minimize(
            lambda y: (y - x) @ (y - x),
            x,
            method="SLSQP",
            bounds=scipy.optimize.Bounds(0, 1),
            constraints=scipy.optimize.LinearConstraint(matrix, -at_low, math.inf),
            tol=1e-10,
        ).x.clip(0, 1)
        return found if self.fits(found) else None

    def parts(self) -> list[Self]:
        """The space, cut where the sliding resistance jumps: at the least depth at which a key is trusted.

        The deeper part begins `KEY_MARGIN` past that depth, so that a key built a little short does not lose it all.
        """
        if self.wall.geometry.key_width is None or not self.bounds.keys() & {"key_depth", "slab_thickness"}:
            return [self]
        halves = [copy.copy(self), copy.copy(self)]
        halves[0]._key_side, halves[1]._key_side = 1, -1
        return [half for half in halves if half.nearest(half.start) is not None] or [self]

    def limits_met(self, x: Array) -> list[str]:
        """In words, the bounds that a point lies on and the things that only just fit."""
        met, unit = [], self.wall.labels.length
        for (name, pair), place in zip(self.bounds.items(), x, strict=True):
            if min(place, 1 - place) < 1e-3:
                side, bound = ("lower", pair[0]) if place < 0.5 else ("upper", pair[1])
                met.append(f"the {side} bound of {name}, {bound:g} {unit}")
        moves = [row.any() for row in self.linear_room()[0]]
        return met + [
            text for (text, room), row in zip(self.room(x).items(), moves, strict=True) if row and room < 5e-4
        ]
