"""A slope whose soils are random fields, and the critical circle of each realisation."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from twlib.arrays import Array
from twlib.errors import InputError, check_choice, check_number, check_range, keyword_hints
from twlib.reliability.variables import Lognormal
from twlib.soil.earth_pressure import tand
from twlib.soil.random_field import MAX_POINTS, Lengths, RandomField, both_ways
from twlib.studies.description import Description
from twlib.studies.slopes.section import Slope
from twlib.studies.slopes.slicing import Circles, cut
from twlib.studies.slopes.stability import slice_terms, solve

PROPERTIES = ("cohesion", "friction_angle", "unit_weight")
STEEPEST = 85.0
"""The cap on a random friction angle, in degrees. At 90 its tangent would change sign."""


@keyword_hints
@dataclass(frozen=True)
class Variability(Description):
    """How the soils and the surcharge vary. The defaults are those stated by Kim and Salgado 2009, 5.4.

    Each property of each layer is an independent `RandomField`. `fluctuation` is the scale of fluctuation of
    their values in m, one or (horizontal, vertical); `weight_fluctuation` gives unit weight a scale of its own.
    `measurement_cov` is added to every property. The surcharge is one lognormal variable (Table 4.3).

    A normal field can fall below zero. Such a value is set to zero, and a friction angle is capped at 85°;
    a simulation reports how often. Lognormal fields never fall below zero.
    """

    cohesion_cov: float = 0.4
    friction_angle_cov: float = 0.2
    unit_weight_cov: float = 0.1
    fluctuation: Lengths = 20.0
    weight_fluctuation: Lengths | None = None
    measurement_cov: float = 0.0
    distribution: str = "normal"
    surcharge_bias: float = 1.15
    surcharge_cov: float = 0.25

    def __post_init__(self) -> None:
        for name in (*PROPERTIES, "measurement", "surcharge"):
            check_number(f"{name}_cov", getattr(self, f"{name}_cov"), at_least=0, at_most=2)
        check_number("surcharge_bias", self.surcharge_bias, above=0)
        check_choice("distribution", self.distribution, ("normal", "lognormal"))
        both_ways("fluctuation", self.fluctuation)
        if self.weight_fluctuation is not None:
            both_ways("weight_fluctuation", self.weight_fluctuation)

    def scaled(self, factor: float) -> Self:
        """The same variability with the three soil COVs multiplied by `factor`."""
        check_number("factor", factor, at_least=0)
        return self.replace(**{f"{name}_cov": factor * getattr(self, f"{name}_cov") for name in PROPERTIES})

    def relative_field(self, name: str) -> RandomField:
        """The field of one property, divided by its mean."""
        own = self.weight_fluctuation if name == "unit_weight" else None
        scale = self.fluctuation if own is None else own
        return RandomField(1.0, getattr(self, f"{name}_cov"), scale, self.distribution, self.measurement_cov)


@dataclass(frozen=True, eq=False)
class Grid:
    """The rectangle of cells that covers one layer. A cell takes the field's value at its centre."""

    x: Array
    """Edges of the columns."""
    y: Array
    """Edges of the rows, from the bottom up."""
    cells: slice = field(repr=False)
    """Where its cells stand among those of all layers."""

    def centres(self) -> tuple[Array, Array]:
        """x and y of the cells' centres, which broadcast to (rows, columns)."""
        return (self.x[:-1] + self.x[1:]) / 2, (self.y[:-1, None] + self.y[1:, None]) / 2

    def index(self, x: Array, y: Array) -> Any:
        """The number of the cell that holds each point."""
        column, row = np.searchsorted(self.x[1:-1], x), np.searchsorted(self.y[1:-1], y)
        return self.cells.start + row * (len(self.x) - 1) + column


def layer_grids(slope: Slope, cell: Lengths) -> list[Grid]:
    """A grid for each layer, of cells no larger than `cell`."""
    width, height = both_ways("cell", cell)
    check_range("cell", [width, height], above=0, unit="m")
    lines, grids, first = slope.boundaries(np.union1d(slope.corners, np.linspace(*slope.extent, 200))), [], 0
    for number, (top, bottom) in enumerate(
        zip(lines.max(axis=1)[:-1], lines.min(axis=1)[1:], strict=True), 1
    ):
        spans = np.ptp(slope.extent) / width, (top - bottom) / height
        columns, rows = (math.ceil(span * (1 - 1e-9)) for span in spans)
        if columns * rows > MAX_POINTS:
            raise InputError(
                f"cell of {width:.3g} by {height:.3g} m gives layer {number} {columns * rows:,} cells, and at "
                f"most {MAX_POINTS:,} are allowed. Use larger cells, or less ground."
            )
        cells = slice(first, first := first + columns * rows)
        grids.append(Grid(np.linspace(*slope.extent, columns + 1), np.linspace(bottom, top, rows + 1), cells))
    return grids


@dataclass(frozen=True, eq=False)
class Soils:
    """Some realisations: each property with a row for each cell and a column for each realisation."""

    values: Mapping[str, Array]
    surcharge: Array
    """The surcharge over its nominal value."""
    limited: Array
    """For each realisation, the share of the values that were set to zero or capped."""


class RandomSlope:
    """All that realisations of one slope have in common, worked out once: cells, slices and field factors."""

    def __init__(
        self, slope: Slope, variability: Variability, circles: Circles, cell: Lengths, count: int
    ) -> None:
        self.slope, self.grids = slope, layer_grids(slope, cell)
        self.cells = self.grids[-1].cells.stop
        self.fields = {name: variability.relative_field(name) for name in PROPERTIES}
        self.factors = {
            name: [each.factor(*grid.centres()) for grid in self.grids] for name, each in self.fields.items()
        }
        self.surcharge = Lognormal(variability.surcharge_bias, cov=variability.surcharge_cov)
        self.slices = slices = cut(slope, circles, count)
        self.base_cell = np.zeros_like(slices.layer)
        for index, grid in enumerate(self.grids):
            here = slices.layer == index
            self.base_cell[here] = grid.index(slices.x[here], slices.base[here])
        self.areas = self._areas()

    def _areas(self) -> sparse.csr_array:
        """The area of each cell in each slice. Times the cells' unit weights, it gives the slices' weights."""
        x, base, width = self.slices.x.ravel(), self.slices.base.ravel(), self.slices.width.ravel()
        lines, entries = np.maximum(self.slope.boundaries(x), base), []
        for grid, top, bottom in zip(self.grids, lines[:-1], lines[1:], strict=True):
            edges = np.array([-np.inf, *grid.y[1:-1], np.inf])
            thickness = np.diff(np.clip(edges[:, None], bottom, top), axis=0)
            row, which = np.nonzero(thickness)
            cell = grid.index(x[which], grid.centres()[1][row, 0])
            entries.append((thickness[row, which] * width[which], which, cell))
        area, which, cell = map(np.concatenate, zip(*entries, strict=True))
        return sparse.csr_array((area, (which, cell)), shape=(x.size, self.cells))

    def draw(self, n: int, rng: np.random.Generator) -> Soils:
        """The next n realisations. Each takes its own run of random numbers, however they are batched."""
        normals = rng.standard_normal((n, 3 * self.cells + 1)).T
        values, limited = {}, np.zeros(n)
        for name, own in zip(PROPERTIES, np.split(normals[1:], 3), strict=True):
            variable = self.fields[name].variable
            layers = zip(self.slope.layers, self.grids, self.factors[name], strict=True)
            raw = np.vstack(
                [
                    getattr(layer, name) * variable.from_standard(factor @ own[grid.cells])
                    for layer, grid, factor in layers
                ]
            )
            values[name] = np.clip(raw, 0, STEEPEST if name == "friction_angle" else None)
            limited += (values[name] != raw).mean(axis=0) / 3
        return Soils(values, self.surcharge.from_standard(normals[0]), limited)

    def terms(self, soils: Soils) -> tuple[Array, Array, Array, Array]:
        """Strength and tilt by (slice, circle, realisation); dead and live moments by (circle, realisation)."""
        slices, values = self.slices, soils.values
        weight = (self.areas @ values["unit_weight"]).reshape(*slices.x.shape, -1)
        dead = np.einsum("sc,scr->cr", slices.sin, weight) + slices.free_water[:, None]
        live = np.outer((slices.surcharge * slices.sin).sum(axis=0), soils.surcharge)
        if self.slope.surcharge:
            weight += slices.surcharge[..., None] * soils.surcharge
        if self.slope.water_table is not None:
            weight -= slices.uplift[..., None]
        cohesion = values["cohesion"].take(self.base_cell, axis=0)
        friction = tand(values["friction_angle"]).take(self.base_cell, axis=0)
        shape = (each[..., None] for each in (slices.width, slices.sin, slices.cos))
        return *slice_terms(cohesion, friction, weight, *shape), dead, live

    def search(self, soils: Soils) -> tuple[Array, Array, Array, NDArray[np.intp]]:
        """For each realisation: the lowest FS of all the circles, that circle's two moments, and its index.

        Few circles need solving. A rough FS picks a likely one, and its exact FS is the mark to beat. The sum in
        Bishop's equation falls as FS grows, so one sum at that mark shows which other circles are below it.
        """
        strength, tilt, dead, live = self.terms(soils)
        driving, each = dead + live, np.arange(dead.shape[1])

        def ratio(fs: Any) -> Array:
            shares = tilt + fs
            with np.errstate(divide="ignore", invalid="ignore"):
                return np.where(
                    driving > 0, np.divide(strength, shares, out=shares).sum(axis=0) / driving, np.inf
                )

        likely = np.abs(ratio(1.0)).argmin(axis=0)
        scores = np.full(driving.shape, np.inf)
        mark = solve(strength[:, likely, each], tilt[:, likely, each], driving[likely, each])
        below = ratio(mark) < 1
        scores[below] = solve(strength[:, below], tilt[:, below], driving[below])
        scores[likely, each] = mark
        best = scores.argmin(axis=0)
        return scores[best, each], dead[best, each], live[best, each], best
