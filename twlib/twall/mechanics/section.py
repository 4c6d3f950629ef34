"""A wall in one load case: its outline, its weight, its loads and the water around it (TR-21-1 2.3, 2.4).

x runs from the toe towards the heel, and heights from the underside of the base. Moments are about the toe.
"""

from collections.abc import Iterator

import numpy as np

from twlib.arrays import Values
from twlib.errors import InputError, keyword_hints
from twlib.soil.seepage import GAP_CONDUCTIVITY, submerged_unit_weight
from twlib.twall.description.inputs import Inputs
from twlib.twall.description.wall import Wall
from twlib.twall.mechanics.batches import LazyRecord, either, every, some, total
from twlib.twall.mechanics.diagrams import Diagram
from twlib.twall.mechanics.forces import BEHIND, IN_FRONT, Force, Role
from twlib.twall.mechanics.outline import Key, Side, concrete_blocks
from twlib.twall.mechanics.water import Stretch, Water


def inputs_of(wall: Wall, case: str | None) -> Inputs:
    """A wall's inputs in one load case. Anything that is not a wall is refused."""
    if not isinstance(wall, Wall):
        raise InputError(f"wall must be a twall.Wall, from twall.example() or twall.load(), got {wall!r}.")
    return Inputs.of(wall, case)


@keyword_hints
class Section(LazyRecord):
    """Everything about a wall in one load case that does not depend on the strength of its soils.

    Heights carry the report's names: `h3` the buttress, `h4` the backfill above the heel, `h5` the pool and
    `h6` the water table. Water below the base counts as level with it, except to the foundation's weight.
    `inputs` stands for the wall's own values, and may hold arrays.
    """

    def __init__(self, wall: Wall, case: str | None = None, inputs: Inputs | None = None) -> None:
        inputs = inputs_of(wall, case) if inputs is None else inputs
        self.wall, self.case_name, self.case = wall, inputs.case_name, wall.cases[inputs.case_name]
        self.buttress = wall.buttress or wall.foundation
        self.method, self.passive_share = inputs["method.earth_pressure"], inputs["method.passive_share"]
        self.seeps = inputs["method.water"] == "seepage"
        self.kh, self.kv = inputs.case("kh"), inputs.case("kv")
        self.is_undrained = inputs.case("drainage") == "undrained"

        self.behind, self.front = self.sides = Side.of(inputs, BEHIND), Side.of(inputs, IN_FRONT)
        self.base, self.tan_slope = self.behind.edge, self.behind.tan_slope
        self.top = inputs["geometry.slab_thickness"] + inputs["geometry.stem_height"]
        self.h3, self.h4 = self.front.level, self.behind.level
        self.h5, self.h6, self.wet_buttress = self.front.water, self.behind.water, self.front.wet
        self.has_flow = self.seeps and some(self.h5 != self.h6)
        """Whether water seeps past the wall. Where none does, a gap changes no force."""
        self.key = Key(*(inputs[f"geometry.key_{name}"] for name in Key._fields))
        self.cutoff = inputs["geometry.cutoff_depth"], inputs["geometry.cutoff_position"]

        self.water_weight = inputs["materials.water_unit_weight"]
        self.concrete_weight = inputs["materials.concrete_unit_weight"]
        self.foundation_moist = inputs["soil.foundation.moist_unit_weight"]
        self.foundation_saturated = inputs["soil.foundation.saturated_unit_weight"]
        self.foundation_conductivity = inputs["soil.foundation.conductivity"]
        self.dry_depth = np.maximum(-np.maximum(inputs.case("water_table"), inputs.case("pool")), 0)
        """How far the water lies below the base."""
        self.bearing_method = inputs["method.bearing"]
        self.bearing_resistance = inputs["soil.foundation.bearing_resistance"]

        self.counts_toe_soil, self.surcharge_over_heel = (
            inputs["method.toe_soil"],
            inputs["surcharge.over_heel"],
        )
        blocks = concrete_blocks(self.behind, self.front, self.top, self.key, self.concrete_weight)
        blocks += self.behind.blocks(self.water_weight)
        blocks += self.front.blocks(self.water_weight, self.counts_toe_soil)
        least = 1e-12 * self.concrete_weight * self.base**2
        weighed = [(block, force) for block in blocks if some((force := block.force()).vertical > least)]
        self.blocks, self.weights = [block for block, _ in weighed], [force for _, force in weighed]
        self.weight = total(force.vertical for force in self.weights)
        self.weight_moment = total(force.moment for force in self.weights)
        self.line_loads = tuple(_line_loads(inputs))
        self.loads = tuple(self._loads())
        """The forces that depend on neither the soils' strength nor the gap."""
        self.full_contact = self.water(0.0)
        self.way = self._way()

    def in_earthquake(self, weight: Force) -> Force:
        """A weight as the vertical acceleration leaves it. Free water is left as it is."""
        return weight.times(1 - self.kv) if some(self.kv) and weight.role != Role.WATER else weight

    def fill_on(self, side: Side) -> list[Force]:
        """The weights of the soil, free water and surcharge between the stem and the edge of one side."""
        blocks = side.blocks(self.water_weight, self.counts_toe_soil or side.sign == BEHIND)
        return [block.force() for block in blocks] + self._surcharge_on(side)

    def _surcharge_on(self, side: Side) -> list[Force]:
        """The surcharge between the stem and the edge of one side, if any stands there."""
        if not (self.surcharge_over_heel and some(side.surcharge)):
            return []
        start = side.face(np.maximum(side.at_stem, side.slab))
        load, middle = side.surcharge * (side.edge - start), (start + side.edge) / 2
        return [
            Force("surcharge on the heel", Role.VARIABLE, 0.0, load, middle, (side.at_stem + side.level) / 2)
        ]

    def _loads(self) -> Iterator[Force]:
        yield from map(self.in_earthquake, (*self.weights, *self._surcharge_on(self.behind)))
        yield from self.line_loads
        depth, width, position = self.key
        if some(depth) and some(wet := np.maximum(depth - self.dry_depth, 0)):
            buoyancy = self.water_weight * width * wet
            yield Force("uplift on the key", Role.WATER, 0.0, -buoyancy, position + width / 2, -depth)

    def _way(self) -> Values:
        """1 where the wall is pushed towards its toe, and −1 towards its heel.

        It is the way that the wall would go if the soils had no strength, and so the way that it goes as
        they are weakened.
        """
        behind, front = (
            column.force + side.surcharge * side.level + column.pore_pressure.force()
            for side, column in zip(self.sides, self.full_contact.columns, strict=True)
        )
        forwards = behind + total(load.horizontal for load in self.line_loads) >= front * (1 - 1e-9)
        return 1 if every(forwards) else either(forwards, 1, -1) if some(forwards) else -1

    def _stretches(self, gap: Values) -> list[Stretch]:
        """The seepage path under the base. A key or a cut-off is passed down one side and up the other."""
        base, k = self.base, self.foundation_conductivity
        at_heel, at_toe = np.maximum(gap, 0), np.maximum(np.negative(gap), 0)
        (depth, width, position), (pile, pile_position) = self.key, self.cutoff
        barriers = [
            Stretch("back of the key", depth, k, position + width, position + width),
            Stretch("front of the key", depth, k, position, position),
            Stretch("cut-off", 2 * pile, k, pile_position, pile_position),
        ]
        return [
            Stretch("gap under the heel", at_heel, GAP_CONDUCTIVITY, base - at_heel, base),
            Stretch("base", base - at_heel - at_toe, k, at_toe, base - at_heel),
            *(each for each in barriers if some(each.length)),
            Stretch("gap under the toe", at_toe, GAP_CONDUCTIVITY, 0.0, at_toe),
        ]

    def seepage(self, gap: Values = 0.0) -> Water:
        """The line of seepage with a gap of this length under the heel; a negative gap is under the toe."""
        return Water.around(self.behind, self.front, self._stretches(gap), self.water_weight, in_fill=True)

    def water(self, gap: Values = 0.0) -> Water:
        """The water by the wall's own method. Hydrostatic uplift runs straight from heel to toe, with no gap."""
        if self.seeps:
            return self.seepage(gap)
        straight = [Stretch("base", self.base, 1.0, 0.0, self.base)]
        return Water.around(self.behind, self.front, straight, self.water_weight, in_fill=False)

    @property
    def exit_gradient(self) -> Values:
        """The gradient at which the line of seepage leaves the ground, with the whole base in contact."""
        down, _, along, *_, up = self.seepage().path.gradients
        through_fill = either(along > 0, self.front.wet, self.behind.wet) > 0
        return np.abs(either(through_fill, either(along > 0, up, down), along))

    def foundation_weight(self, depth: Values) -> Values:
        """The mean effective unit weight of the foundation down to a depth."""
        buoyant = submerged_unit_weight(self.foundation_saturated, self.water_weight)
        dry_share = np.minimum(self.dry_depth / np.maximum(depth, 1e-12), 1)
        return buoyant + dry_share * (self.foundation_moist - buoyant)

    def backfill_stress(self, water: Water, surcharge: Values = 0.0) -> Diagram:
        """Vertical effective stress on the plane through the heel."""
        return water.columns[0].stress._replace(uniform=surcharge)

    def buttress_stress(self, water: Water) -> Diagram:
        """Vertical effective stress on the plane through the toe."""
        return water.columns[1].stress

    def backfill_water(self, water: Water) -> Diagram:
        """Water pressure on the plane through the heel."""
        return water.columns[0].pore_pressure

    def pool_water(self, water: Water) -> Diagram:
        """Water pressure on the plane through the toe."""
        return water.columns[1].pore_pressure


def _line_loads(inputs: Inputs) -> Iterator[Force]:
    for number, path in enumerate(inputs.line_loads, start=1):
        name = inputs[f"{path}.name"]
        role = Role.VARIABLE if inputs[f"{path}.kind"] == "variable" else Role.PERMANENT
        parts = (inputs[f"{path}.{key}"] for key in ("horizontal", "vertical", "position", "height"))
        yield Force(f"line load {number}: {name}" if name else f"line load {number}", role, *parts)
