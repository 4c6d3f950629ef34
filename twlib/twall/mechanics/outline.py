"""The outline of the concrete and of the ground on its two sides, and the blocks of material between them."""

from typing import NamedTuple, Self

import numpy as np

from twlib.arrays import Values
from twlib.soil.earth_pressure import tand
from twlib.twall.description.inputs import Inputs
from twlib.twall.mechanics.batches import either, quotient, some
from twlib.twall.mechanics.forces import BEHIND, IN_FRONT, Force, Role

Corner = tuple[Values, Values]


class Block(NamedTuple):
    """A polygon of one material inside the free body, with its corners in anticlockwise order."""

    name: str
    unit_weight: Values
    corners: tuple[Corner, ...]
    role: Role = Role.CONCRETE

    def force(self) -> Force:
        """Its weight, at its centroid (the shoelace formula)."""
        area = x_moment = z_moment = 0.0
        for (x0, z0), (x1, z1) in zip(self.corners, self.corners[1:] + self.corners[:1], strict=True):
            cross = x0 * z1 - x1 * z0
            area, x_moment, z_moment = (
                area + cross,
                x_moment + (x0 + x1) * cross,
                z_moment + (z0 + z1) * cross,
            )
        x, z = quotient(x_moment, 3 * area), quotient(z_moment, 3 * area)
        return Force(self.name, self.role, 0.0, self.unit_weight * area / 2, x, z)

    def weigh(self) -> tuple[Values, Values]:
        """Its weight, and the moment of that about the toe."""
        force = self.force()
        return force.vertical, force.moment


class Key(NamedTuple):
    """A shear key under the base. A wall without one has a depth of 0."""

    depth: Values
    width: Values
    position: Values


class Side(NamedTuple):
    """The ground and water on one side of the stem. Heights are above the underside of the base.

    `edge` is the x of the heel or the toe, and `foot` that of the stem's face at the slab. The face draws
    back by `lean` for each unit of height. `at_stem` is the level of the ground against that face, and
    `level` its level above the edge. Water below the base counts as level with it.
    """

    soil: str
    sign: int
    edge: Values
    foot: Values
    lean: Values
    slab: Values
    at_stem: Values
    level: Values
    tan_slope: Values
    water: Values
    moist: Values
    saturated: Values
    conductivity: Values
    surcharge: Values

    @classmethod
    def of(cls, inputs: Inputs, sign: int) -> Self:
        """The side `BEHIND` the wall or the one `IN_FRONT` of it."""
        behind, soil = sign == BEHIND, "backfill" if sign == BEHIND else "buttress"
        slab, thickness = inputs["geometry.slab_thickness"], inputs["geometry.stem_thickness"]
        edge = inputs["geometry.base_width"] if behind else 0.0
        foot = inputs["geometry.toe_length"] + (thickness if behind else 0.0)
        tapers = inputs["geometry.batter"] == ("back" if behind else "front")
        taper = thickness - inputs["geometry.stem_top_thickness"] if tapers else 0.0
        lean, ground = taper / inputs["geometry.stem_height"], inputs.case(soil)
        tan_slope = tand(inputs["geometry.backfill_slope"]) if behind else 0.0
        run = sign * (edge - foot) + lean * np.maximum(ground - slab, 0)
        return cls(
            soil=soil,
            sign=sign,
            edge=edge,
            foot=foot,
            lean=lean,
            slab=slab,
            at_stem=ground,
            level=ground + run * tan_slope if some(tan_slope) else ground,
            tan_slope=tan_slope,
            water=np.maximum(inputs.case("water_table" if behind else "pool"), 0.0),
            moist=inputs[f"soil.{soil}.moist_unit_weight"],
            saturated=inputs[f"soil.{soil}.saturated_unit_weight"],
            conductivity=inputs[f"soil.{soil}.conductivity"],
            surcharge=inputs["surcharge.pressure"] if behind else 0.0,
        )

    @property
    def wet(self) -> Values:
        """The height of the submerged soil on the plane through the edge."""
        return np.minimum(self.level, self.water)

    @property
    def where(self) -> str:
        """The side in words."""
        return "behind" if self.sign == BEHIND else "in front"

    def face(self, z: Values) -> Values:
        """The x of the stem's face at a height above the slab."""
        return self.foot - self.sign * self.lean * (z - self.slab) if some(self.lean) else self.foot

    def beyond(self, x: Values) -> "Side":
        """The same ground, cut off by a vertical plane at or beyond the stem's foot."""
        return self._replace(
            foot=x, lean=0.0, at_stem=self.level - self.sign * (self.edge - x) * self.tan_slope
        )

    def blocks(self, water_weight: Values, counts_soil: bool = True) -> list[Block]:
        """The soil and the free water between the stem and the edge. Soil that does not count leaves water."""
        if not counts_soil:
            return self._replace(at_stem=0.0, level=0.0).blocks(water_weight)
        slab, edge = self.slab, self.edge
        ground, level = np.maximum(self.at_stem, slab), np.maximum(self.level, slab)
        wet = np.minimum(np.maximum(self.water, slab), level)
        surface = np.maximum(self.water, ground)

        def on_face(z: Values) -> Corner:
            return self.face(z), z

        def on_soil(z: Values) -> Corner:
            """The point of the soil at this height that is nearest the stem."""
            x = self.face(np.minimum(z, ground))
            if some(self.tan_slope):
                x = np.minimum(x + quotient(np.maximum(z - self.at_stem, 0), self.tan_slope), edge)
            return x, z

        start, waterline = on_soil(ground), on_soil(wet)
        saturated = [on_soil(slab), (edge, slab), (edge, wet), waterline, on_soil(np.minimum(wet, ground))]
        moist = [waterline, (edge, wet), (edge, level), on_soil(np.maximum(wet, ground))]
        blocks = [
            (f"saturated {self.soil}", self.saturated, saturated, Role.SOIL),
            (f"moist {self.soil}", self.moist, moist, Role.SOIL),
        ]
        if some(surface > ground):
            shore = on_soil(np.minimum(surface, level))
            far = either(surface >= level, edge, shore[0])
            free = [on_face(ground), start, shore, (far, shore[1]), (far, surface), on_face(surface)]
            blocks.append(("pool" if self.sign == IN_FRONT else "flood", water_weight, free, Role.WATER))
        return [
            Block(name, weight, tuple(corners[:: self.sign]), role) for name, weight, corners, role in blocks
        ]


def concrete_blocks(behind: Side, front: Side, top: Values, key: Key, unit_weight: Values) -> list[Block]:
    """The slab, the stem and the key."""
    base, slab, near, far = behind.edge, behind.slab, key.position, key.position + key.width
    outlines = {
        "slab": ((0, 0), (base, 0), (base, slab), (0, slab)),
        "stem": ((front.foot, slab), (behind.foot, slab), (behind.face(top), top), (front.face(top), top)),
        "key": ((near, -key.depth), (far, -key.depth), (far, 0), (near, 0)),
    }
    return [Block(name, unit_weight, corners) for name, corners in outlines.items()]
