"""Steady confined flow under a wall, by finite elements: the flow net, the uplift and the exit gradient.

x runs from the toe towards the heel, and z upwards from the underside of the base. The head is 1 on the ground
at the heel's side and 0 on the ground at the toe's. Flow is linear, so one net serves any two water levels.
"""

import dataclasses
import functools
import itertools
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from twlib.arrays import Array, Mask, Values
from twlib.errors import InputError, check_choice, check_count, check_number, check_range, keyword_hints
from twlib.results import Result

EDGES = ("toe", "heel")
LEAST_DEPTH = 1 / 20
"""The least depth over which the exit gradient is averaged, in widths of the base. It is a convention."""
LANE = {"silt": 8.5, "fine sand": 7.0, "medium sand": 6.0, "coarse sand": 5.0}
"""The least weighted creep ratio that Lane (1935) found to be safe against piping."""
CONTRAST = 1e8
"""The most by which a fill's conductivity may differ from the layer's. Beyond it, rounding spoils the heads."""
_FINEST = (2e-3, 1e-2, 3e-2)
"""The cell at a sharp, a square and a mild corner, as a share of the smallest dimension."""
_GROWTH = 3.0
"""The size of each cell over that of its neighbour towards the corner."""


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class Ground(Result):
    """A wall in its ground, in any one unit of length. A position runs from the toe.

    The pervious `layer` reaches this far below the base, and nothing flows beneath it. At each edge, saturated
    fill stands to an `embedment` above the base, with a `conductivity` that is a multiple of the layer's.
    It also covers the `slab`, for the `length` from that edge to the stem. A `base` of 0 is a sheet pile alone.
    """

    base: float
    layer: float
    toe_embedment: float = 0.0
    heel_embedment: float = 0.0
    toe_conductivity: float = 1.0
    heel_conductivity: float = 1.0
    slab: float = 0.0
    toe_length: float = 0.0
    heel_length: float = 0.0
    key_depth: float = 0.0
    key_width: float = 0.0
    key_position: float = 0.0
    cutoff_depth: float = 0.0
    cutoff_position: float = 0.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            check_number(name, value, at_least=0)
        check_range("layer", self.layer, above=0)
        for name in ("toe_conductivity", "heel_conductivity"):
            check_range(name, getattr(self, name), at_least=1 / CONTRAST, at_most=CONTRAST)
        for name in ("key_depth", "cutoff_depth"):
            check_range(name, getattr(self, name), below=self.layer, unit="(the layer's depth)")
        for name, reach in (
            ("key_position + key_width", self.key_position + self.key_width),
            ("cutoff_position", self.cutoff_position),
            ("toe_length + heel_length", self.toe_length + self.heel_length),
        ):
            check_range(name, reach, at_most=self.base * (1 + 1e-9), unit="(the base's width)")
        if self.key_depth and not self.key_width:
            raise InputError("key_width must be above 0 for a key. Give a thin barrier as a cut-off.")
        if self.base and self.toe_length + self.heel_length >= self.base:
            raise InputError("toe_length + heel_length must be below base, to leave room for the stem.")
        if (self.toe_length or self.heel_length) and not self.slab:
            raise InputError("slab must be above 0 where toe_length or heel_length is given, got 0.")
        if not self.base and not self.cutoff_depth:
            raise InputError("base and cutoff_depth are both 0, so nothing holds the water back.")

    def replace(self, **changes: float) -> "Ground":
        """The same ground with some dimensions changed."""
        return dataclasses.replace(self, **changes)

    def embedment(self, edge: str) -> float:
        """The height of the fill at the "toe" or the "heel"."""
        check_choice("edge", edge, EDGES)
        return self.toe_embedment if edge == "toe" else self.heel_embedment

    def conductivity(self, x: Array, z: Array) -> Array:
        """The conductivity at some points, over the layer's. It is 0 in the concrete and above the ground."""
        over_slab = z > self.slab
        in_key = (x > self.key_position) & (x < self.key_position + self.key_width) & (z > -self.key_depth)
        in_front = (x < over_slab * self.toe_length) & (z < self.toe_embedment)
        behind = (x > self.base - over_slab * self.heel_length) & (z < self.heel_embedment)
        return np.where(z < 0, ~in_key, in_front * self.toe_conductivity + behind * self.heel_conductivity)

    def creep_ratio(self, head: Values) -> Values:
        """Lane's ratio under a difference of head. A cut-off that passes through the key shares its faces."""
        in_key = self.key_position <= self.cutoff_position <= self.key_position + self.key_width
        barriers = (max if in_key else sum)([self.key_depth, self.cutoff_depth])
        return creep_ratio(self.toe_embedment + self.heel_embedment + 2 * barriers, self.base, head)


def creep_ratio(vertical: Values, horizontal: Values, head: Values) -> Values:
    """Lane's (1935) weighted creep ratio, (vertical + horizontal / 3) / head, to compare with `LANE`.

    The lengths are those of the water's path along the structure, and `head` is the difference of head.
    """
    check_range("vertical", vertical, at_least=0)
    check_range("horizontal", horizontal, at_least=0)
    check_range("head", head, above=0)
    return (vertical + horizontal / 3) / head


def _graded(length: float, finest: float) -> Array:
    """Distances from 0 to a length, in steps that grow away from 0."""
    steps = _GROWTH ** np.arange(max(math.ceil(math.log(length / finest * (_GROWTH - 1) + 1, _GROWTH)), 1))
    return np.r_[0.0, np.cumsum(steps)] * (length / steps.sum())


def _lines(corners: list[tuple[float, float]], ends: tuple[float, float], refine: int) -> Array:
    """Grid lines between two ends. They crowd towards each corner, which is a place and its finest cell."""
    places, sizes = np.transpose(sorted(corners))
    rounding = 1e-3 * sizes.min()
    distinct = np.flatnonzero(np.r_[True, np.diff(places) > rounding])
    stops = list(zip(places[distinct], np.minimum.reduceat(sizes, distinct), strict=True))
    lines = [places[distinct]]
    for (start, first), (stop, last) in itertools.pairwise(stops):
        half = (stop - start) / 2
        lines += [start + _graded(half, first)[1:], stop - _graded(half, last)[1:-1]]
    for (place, finest), end in zip((stops[0], stops[-1]), ends, strict=True):
        if abs(end - place) > rounding:
            lines.append(place + np.sign(end - place) * _graded(abs(end - place), finest)[1:])
    coarse = np.sort(np.concatenate(lines))
    return np.interp(np.arange((len(coarse) - 1) * refine + 1) / refine, np.arange(len(coarse)), coarse)


def _grid(ground: Ground, refine: int) -> tuple[Array, Array]:
    """The x and the z of the grid lines. They reach to where the flow has died away on each side."""
    g, deepest = ground, max(ground.key_depth, ground.cutoff_depth)
    sizes = [size for size in (g.base, g.cutoff_depth, g.layer - deepest) if size]
    sharp, square, mild = np.multiply(_FINEST, max(min(sizes), 0.01 * max(sizes[0], deepest)))
    xs, zs, reaches = [], [], []
    if g.key_depth:
        xs += [(g.key_position, square), (g.key_position + g.key_width, square)]
        zs += [(-g.key_depth, square)]
    if g.cutoff_depth:
        xs += [(g.cutoff_position, sharp)]
        zs += [(-g.cutoff_depth, sharp)]
    for edge, stem, height, k in (
        (0.0, g.toe_length, g.toe_embedment, g.toe_conductivity),
        (g.base, g.base - g.heel_length, g.heel_embedment, g.heel_conductivity),
    ):
        # A fill that drains freely leaves the base's edge as sharp a corner as no fill does.
        finest = square if height > mild and k <= 1 else sharp
        xs += [(edge, finest)]
        zs += [(0.0, finest), (height, 10 * mild)]
        if height > g.slab and stem != edge:
            xs += [(stem, 10 * mild)]
            zs += [(g.slab, mild)]
        # Under a tight fill the head dies away over the leakage length √(layer × height / k).
        reaches.append(4 * (g.layer + height) + 5 * math.sqrt(g.layer * height / k))
    return _lines(xs, (-reaches[0], g.base + reaches[1]), refine), _lines(zs, (-g.layer, max(zs)[0]), refine)


def _nearest(lines: Array, place: float) -> int:
    return int(np.abs(lines - place).argmin())


def _mesh(ground: Ground, x: Array, z: Array, is_soil: Mask) -> Any:
    """The cells of soil. The two faces of the cut-off have nodes of their own, so no water crosses it."""
    import skfem

    nodes = np.arange(len(x) * len(z)).reshape(len(x), len(z))
    on_right = nodes.copy()
    if ground.cutoff_depth:
        top = _nearest(z, 0.0) if ground.base else len(z)
        on_right[_nearest(x, ground.cutoff_position), _nearest(z, -ground.cutoff_depth) + 1 : top + 1] += (
            nodes.size
        )
    i, j = np.nonzero(is_soil)
    corners = np.array([on_right[i, j], nodes[i + 1, j], nodes[i + 1, j + 1], on_right[i, j + 1]])
    used, cells = np.unique(corners, return_inverse=True)
    column, row = np.divmod(used % nodes.size, len(z))
    return skfem.MeshQuad(np.array([x[column], z[row]]), cells.reshape(corners.shape))


class Prism(NamedTuple):
    """A block of soil beside the wall, half as wide as it is deep, and the mean gradient in it per unit of head."""

    depth: float
    gradient: float


class FlowNet(Result):
    """The solution of div(k grad h) = 0 for a unit difference of head. `solve` makes one.

    The cells are biquadratic, between the grid lines `x` and `z`. `flow` is q/kH, with k the layer's.
    """

    def __init__(self, ground: Ground, refine: int) -> None:
        import skfem

        self.ground, (self.x, self.z) = ground, _grid(ground, refine)
        middles = ((lines[1:] + lines[:-1]) / 2 for lines in (self.x, self.z))
        k = ground.conductivity(*np.meshgrid(*middles, indexing="ij"))
        self._k, self._cells = k[k > 0], np.where(k > 0, np.cumsum(k > 0).reshape(k.shape) - 1, -1)
        mesh = _mesh(ground, self.x, self.z, k > 0)
        basis = skfem.Basis(mesh, skfem.ElementQuad2(), intorder=4)
        self._mesh, self._element, self._dofs = mesh, basis.elem, basis.element_dofs
        self._boundaries = {name: basis.get_dofs(facets).all() for name, facets in self._facets().items()}
        self._heads, self.flow = self._potential(basis, self._k, "toe", "heel")

    def _facets(self) -> dict[str, Any]:
        """The boundary in four parts: the ground at the toe and at the heel, the wall, and the outside."""
        g, facets = self.ground, self._mesh.boundary_facets()
        x, z = self._mesh.p[:, self._mesh.facets[:, facets]].mean(axis=1)
        toe_top, heel_top, slab = (self.z[_nearest(self.z, h)] for h in (*map(g.embedment, EDGES), g.slab))
        toe = (z == toe_top) & (x < (toe_top > slab) * g.toe_length)
        heel = (z == heel_top) & (x > g.base - (heel_top > slab) * g.heel_length)
        outside = (z == self.z[0]) | (x == self.x[0]) | (x == self.x[-1])
        parts = {"toe": toe, "heel": heel, "outside": outside, "wall": ~(toe | heel | outside)}
        return {name: facets[part] for name, part in parts.items()}

    def _potential(self, basis: Any, k: Array, at_0: str, at_1: str) -> tuple[Array, float]:
        """The field that is 0 on one boundary and 1 on another, and the flow between the two."""
        import skfem
        from skfem.helpers import dot, grad

        matrix = skfem.BilinearForm(lambda u, v, _: k[:, None] * dot(grad(u), grad(v))).assemble(basis)
        field, (low, high) = basis.zeros(), (self._boundaries[name] for name in (at_0, at_1))
        field[high] = 1.0
        solver = skfem.solver_direct_scipy(permc_spec="MMD_AT_PLUS_A")
        field = skfem.solve(*skfem.condense(matrix, x=field, D=np.r_[low, high]), solver=solver)
        return field, float(-(matrix @ field)[low].sum())

    @functools.cached_property
    def _streams(self) -> Array:
        """The stream function obeys the head's equation, with 1/k for k and the boundaries exchanged."""
        import skfem

        basis = skfem.Basis(self._mesh, self._element, intorder=4)
        return self._potential(basis, 1 / self._k, "wall", "outside")[0]

    def _at(self, field: Array, x: Values, z: Values) -> Values:
        check_range("x", x)
        check_range("z", z)
        x, z = np.clip(x, self.x[0], self.x[-1]), np.asarray(z)
        values, sides = np.full(np.broadcast_shapes(x.shape, z.shape), np.nan), ("left", "right")
        # A point on a grid line takes its value from the first of the cells around it that holds soil.
        for x_side, z_side in itertools.product(sides, sides):
            i = np.clip(self.x.searchsorted(x, x_side) - 1, 0, len(self.x) - 2)  # type: ignore[call-overload]
            j = np.clip(self.z.searchsorted(z, z_side) - 1, 0, len(self.z) - 2)  # type: ignore[call-overload]
            across, up = (x - self.x[i]) / np.diff(self.x)[i], (z - self.z[j]) / np.diff(self.z)[j]
            cells, across, up = np.broadcast_arrays(self._cells[i, j], across, up)
            found = np.isnan(values) & (cells >= 0) & (np.abs(up - 0.5) < 0.5 + 1e-2)
            if not found.any():
                continue
            local, dofs = np.array([across[found], up[found]]), self._dofs[:, cells[found]]
            values[found] = sum(self._element.lbasis(local, n)[0] * field[dofs[n]] for n in range(len(dofs)))
        return values[()]

    def head(self, x: Values, z: Values) -> Values:
        """The total head at some points. It is NaN outside the soil, and on a cut-off it is the toe side's."""
        return self._at(self._heads, x, z)

    def stream(self, x: Values, z: Values) -> Values:
        """The share of the flow that passes between the wall and some points. It is NaN outside the soil."""
        return self._at(self._streams, x, z)

    def head_on_base(self, x: Values) -> Values:
        """The total head on the underside of the base, and of the key where there is one."""
        g = self.ground
        check_range("x", x, at_least=0, at_most=g.base)
        on_key = (g.key_position <= np.asarray(x)) & (np.asarray(x) <= g.key_position + g.key_width)
        base, key = (self.z[_nearest(self.z, level)] for level in (0.0, -g.key_depth))
        return self.head(x, np.where(on_key, key, base))

    def _gauss(self, start: float, end: float) -> tuple[Array, Array]:
        """Points and weights that give the exact mean of a head between two values of x."""
        stops = np.r_[start, self.x[(self.x > start) & (self.x < end)], end]
        points, weights = np.polynomial.legendre.leggauss(2)
        half = np.diff(stops)[:, None] / 2
        return (stops[:-1, None] + half * (1 + points)).ravel(), (half * weights).ravel() / (end - start)

    def uplift(self, heel_head: Values = 1.0, toe_head: Values = 0.0) -> tuple[Values, Values]:
        """∫ h dx and ∫ h x dx along the base, for two water levels that are measured from its underside.

        Times the unit weight of water they are the uplift and its moment about the toe, less a key's buoyancy.
        """
        if not (base := self.ground.base):
            return 0.0, 0.0
        x, weights = self._gauss(0.0, base)
        share, difference = weights * self.head_on_base(x), heel_head - toe_head
        return base * (toe_head + difference * share.sum()), base * (
            toe_head * base / 2 + difference * (share @ x)
        )

    def gradient(self, depth: float, edge: str = "toe") -> float:
        """The mean upward gradient in a prism of this depth below the ground, where water leaves at this edge.

        It is the mean excess head under the prism over its depth. A small depth gives the gradient at the surface.
        """
        g, top = self.ground, self.ground.embedment(edge)
        check_number("depth", depth, above=0, at_most=top + g.layer)
        x, weights = self._gauss(*((-depth / 2, 0.0) if edge == "toe" else (g.base, g.base + depth / 2)))
        head = float(weights @ self.head(x, top - depth))
        return (head if edge == "toe" else 1 - head) / depth

    def prism(self, edge: str = "toe") -> Prism:
        """Terzaghi's prism at one edge: the one with the steepest mean gradient.

        At a corner with no embedment the gradient is infinite, so no prism is shallower than `LEAST_DEPTH`. The
        depths tried are those of the base, the key and the cut-off. Under a fill that is more pervious than the
        layer the head is lost below the base, so deeper prisms are tried as well.
        """
        g, top = self.ground, self.ground.embedment(edge)
        least = max(top, LEAST_DEPTH * g.base) or g.cutoff_depth
        depths, bottom = [least, top + g.key_depth, top + g.cutoff_depth], top + g.layer
        if top and (g.toe_conductivity if edge == "toe" else g.heel_conductivity) > 1:
            depths += np.linspace(least, min(3 * least, bottom), 13).tolist()
        depths = np.unique(np.clip(depths, least, bottom)).tolist()
        prisms = [Prism(depth, self.gradient(depth, edge)) for depth in depths]
        return max(prisms, key=lambda prism: prism.gradient)

    def rows(self) -> dict[str, Any]:
        return {"flow, q/kH": self.flow, "cells": len(self._k), "unknown heads": len(self._heads)}


@functools.lru_cache(maxsize=32)
def _solved(ground: Ground, refine: int) -> FlowNet:
    return FlowNet(ground, refine)


@keyword_hints
def solve(ground: Ground, refine: int = 1) -> FlowNet:
    """The flow net, which is kept for the next call. `refine` divides each cell that many times each way."""
    if not isinstance(ground, Ground):
        raise InputError(f"ground must be a flow_net.Ground, got {ground!r}.")
    return _solved(ground, check_count("refine", refine, at_most=8))


@functools.lru_cache(maxsize=4096)
def exit_prism(ground: Ground, edge: str = "toe") -> Prism:
    """The prism that decides heave where water leaves at this edge, with its gradient per unit of head.

    A short cut-off near the edge lowers the gradient at the surface, but it moves the corner that the flow
    crowds around down to the prism's bottom, and so can raise the mean by up to a quarter. That comes from the
    averaging alone, so the gradient is never taken above that of the same wall without its cut-off.
    """
    prism = solve(ground).prism(edge)
    if not (ground.base and ground.cutoff_depth):
        return prism
    without = exit_prism(ground.replace(cutoff_depth=0.0, cutoff_position=0.0), edge)
    return min(prism, without, key=lambda each: each.gradient)
