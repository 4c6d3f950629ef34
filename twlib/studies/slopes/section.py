"""A slope's cross-section: ground, layers, surcharge and water. Units are m, kN, kPa and degrees."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np

from twlib.arrays import Array, Values
from twlib.errors import InputError, check_choice, check_count, check_number, check_range, keyword_hints
from twlib.studies.description import Description

Points: TypeAlias = Sequence[tuple[float, float]]
Line: TypeAlias = float | Points
"""A level, or (x, y) points from left to right. Beyond its end points a line is level."""

WATER = 9.81
"""Unit weight of water, kN/m³."""


def _points(field: str, line: Any) -> Points:
    try:
        points = np.asarray(line, dtype=float)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.ndim != 2 or points.shape[1] != 2 or len(points) < 2:
        raise InputError(f"{field} must be two or more (x, y) points, got {line!r}.")
    check_range(f"Each coordinate of {field}", points)
    for before, after in zip(points[:-1, 0], points[1:, 0], strict=True):
        if after <= before:
            raise InputError(
                f"x must increase along {field}, got {after:g} after {before:g}. "
                "Give a vertical face a run of a millimetre."
            )
    return tuple(map(tuple, points.tolist()))


def _line(field: str, line: Any) -> Line:
    if isinstance(line, Sequence | np.ndarray):
        return _points(field, line)
    return check_number(field, line)


def check_slope(slope: Any) -> None:
    """Refuse anything but a `Slope`."""
    if not isinstance(slope, Slope):
        raise InputError(f"slope must be a slopes.Slope, such as slopes.example(1), got {slope!r}.")


def level(line: Line, x: Values) -> Array:
    """The elevation of a line at x."""
    return np.interp(x, *np.transpose(line)) if isinstance(line, Sequence) else np.full(np.shape(x), line)


@keyword_hints
@dataclass(frozen=True)
class Layer:
    """A soil, from the layer above it (or the ground) down to `bottom`, an elevation or a line.

    The strength is effective. `unit_weight` is total, above and below the water table. For undrained clay give
    its strength as `cohesion`, with a `friction_angle` of 0. The values are means, and are also nominal.
    """

    cohesion: float
    friction_angle: float
    unit_weight: float
    bottom: Line

    def __post_init__(self) -> None:
        check_number("cohesion", self.cohesion, at_least=0, unit="kPa")
        check_number("friction_angle", self.friction_angle, at_least=0, at_most=60, unit="degrees")
        check_number("unit_weight", self.unit_weight, above=0, at_most=50, unit="kN/m³")
        if self.cohesion == self.friction_angle == 0:
            raise InputError("A layer needs a cohesion or a friction_angle above 0, got 0 for both.")
        object.__setattr__(self, "bottom", _line("bottom", self.bottom))


@keyword_hints
@dataclass(frozen=True)
class Surcharge:
    """A uniform vertical live load between x = `start` and `end`, by its nominal `pressure` in kPa."""

    pressure: float
    start: float
    end: float

    def __post_init__(self) -> None:
        check_number("pressure", self.pressure, at_least=0, unit="kPa")
        check_number("start", self.start)
        check_number("end", self.end, above=self.start, unit="m")


@keyword_hints
@dataclass(frozen=True)
class Slope(Description):
    """A cross-section, which may fall to the left, to the right or both ways.

    `ground` is (x, y) points from left to right; slips begin and end between its ends. `layers` run from the
    top down, and no slip passes below the last. A layer is absent wherever its bottom is above the ground or
    above an earlier bottom. The search ignores slips shallower than `min_depth`.

    Where `water_table` is above the ground, free water stands on the slope. A ``hydrostatic`` `pore_pressure`
    comes from the whole depth below the table, which errs on the safe side where the table slopes.
    ``parallel`` is for seepage parallel to the table: the head is that depth times cos² of its inclination.
    """

    ground: Points
    layers: Sequence[Layer]
    surcharge: Surcharge | None = None
    water_table: Line | None = None
    pore_pressure: str = "hydrostatic"
    min_depth: float = 0.1

    def __post_init__(self) -> None:
        object.__setattr__(self, "ground", _points("ground", self.ground))
        layers = tuple(self.layers) if isinstance(self.layers, Sequence) else ()
        if not layers or not all(isinstance(layer, Layer) for layer in layers):
            raise InputError(f"layers must be a list of one or more Layer, got {self.layers!r}.")
        object.__setattr__(self, "layers", layers)
        if self.water_table is not None:
            object.__setattr__(self, "water_table", _line("water_table", self.water_table))
        if self.height == 0:
            raise InputError(f"ground must rise or fall somewhere, got a level of {self.ground[0][1]:g} m.")
        check_number("min_depth", self.min_depth, above=0, unit="m")
        check_choice("pore_pressure", self.pore_pressure, ("hydrostatic", "parallel"))
        self._check_surcharge()
        present = (np.diff(self.boundaries(self.corners), axis=0) < 0).any(axis=1)
        if not present.all():
            raise InputError(
                f"Layer {present.argmin() + 1} has no thickness anywhere. List the layers from the top down, "
                f"and give each bottom as an elevation, not a depth; got {layers[present.argmin()].bottom}."
            )

    def _check_surcharge(self) -> None:
        load, (left, right) = self.surcharge, self.extent
        if load is not None and not isinstance(load, Surcharge):
            raise InputError(f"surcharge must be Surcharge(pressure, start, end) or None, got {load!r}.")
        if load is not None and (load.end <= left or load.start >= right):
            raise InputError(
                f"surcharge must lie on the ground, between x = {left:g} and {right:g} m, "
                f"got {load.start:g} to {load.end:g} m."
            )

    @property
    def height(self) -> float:
        """From the lowest point of the ground to the highest."""
        return float(np.ptp([y for _, y in self.ground]))

    @property
    def extent(self) -> tuple[float, float]:
        """x at the two ends of the ground."""
        return self.ground[0][0], self.ground[-1][0]

    @property
    def corners(self) -> Array:
        """x wherever the ground or a layer's bottom bends."""
        lines = [self.ground, *(layer.bottom for layer in self.layers)]
        bends = [x for line in lines if isinstance(line, Sequence) for x, _ in line]
        return np.unique(np.clip(bends, *self.extent))

    def boundaries(self, x: Values) -> Array:
        """Elevations at x of the ground and of each layer's bottom, along a new first axis."""
        levels = [level(self.ground, x)]
        for layer in self.layers:
            levels.append(np.minimum(levels[-1], level(layer.bottom, x)))
        return np.array(levels)

    def with_layer(self, number: int, **changes: Any) -> Self:
        """The same slope with one layer changed. The top layer is number 1."""
        index, layers = check_count("number", number, at_most=len(self.layers)) - 1, list(self.layers)
        layers[index] = dataclasses.replace(layers[index], **changes)
        return self.replace(layers=layers)
