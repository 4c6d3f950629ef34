"""The water around the wall, and the stresses that it leaves in the soil on each side (TR-21-1 2.3.3, 2.3.4)."""

import itertools
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from twlib.arrays import Values
from twlib.results import Result
from twlib.soil.seepage import SeepagePath, line_of_seepage, submerged_unit_weight
from twlib.twall.mechanics.batches import quotient, some, total
from twlib.twall.mechanics.diagrams import Diagram, Strip
from twlib.twall.mechanics.forces import Force, Role
from twlib.twall.mechanics.outline import Side


class Stretch(NamedTuple):
    """A part of the seepage path under the base. It loses its head evenly from x = `far` to x = `near`."""

    name: str
    length: Values
    conductivity: Values
    near: Values
    far: Values


class Column(NamedTuple):
    """The stresses on a vertical plane through one side, without any surcharge.

    `stress` is the vertical effective stress, with its resultant `force` acting at `height`.
    """

    gradient: Values
    submerged_weight: Values
    stress: Diagram
    pore_pressure: Diagram
    force: Values
    height: Values

    @classmethod
    def of(cls, side: Side, gradient: Values, water_weight: Values, overburden: Values = 0.0) -> Self:
        """The column of one side, through which water flows downwards at this gradient.

        `overburden` is the effective weight of any other layer on top of it.
        """
        submerged, wet = submerged_unit_weight(side.saturated, water_weight, gradient), side.wet
        stress = Diagram(((side.level, side.moist), (wet, submerged - side.moist)), overburden)
        pore_pressure = Diagram(((side.water, water_weight), (wet, -water_weight * gradient)))
        force = np.maximum(stress.force(), 0)  # Soil that heaves does not pull.
        return cls(gradient, submerged, stress, pore_pressure, force, quotient(stress.moment(), force))


@dataclass(frozen=True)
class Water(Result):
    """The water around the wall for one gap, or for an array of them.

    The path runs down the plane through the heel, through the `stretches` under the base, and up the plane
    through the toe. Where the pool is the higher, its gradients are negative.
    """

    path: SeepagePath = field(repr=False)
    backfill_gradient: Values
    buttress_gradient: Values
    backfill_weight: Values
    buttress_weight: Values
    heel_pressure: Values
    toe_pressure: Values
    uplift: Values
    uplift_moment: Values
    stretches: tuple[Stretch, ...] = field(repr=False)
    pressure_drops: tuple[Values, ...] = field(repr=False)
    columns: tuple[Column, Column] = field(repr=False)
    forces: tuple[Force, ...] = field(repr=False)

    @classmethod
    def around(
        cls, behind: Side, front: Side, stretches: list[Stretch], water_weight: Values, in_fill: bool
    ) -> Self:
        """Flow in series through the stretches, and also through the fill on each side if `in_fill`."""
        base, gw = behind.edge, water_weight
        path = line_of_seepage(
            behind.water,
            front.water,
            [behind.wet if in_fill else 0.0, *(x.length for x in stretches), front.wet if in_fill else 0.0],
            [behind.conductivity, *(x.conductivity for x in stretches), front.conductivity],
        )
        down, up = (path.gradients[0], path.gradients[-1]) if in_fill else (0.0, 0.0)
        # Along the base the elevation is 0, so the pressure is γw times the total head (Eq. 2.24, 2.25).
        pressures = [gw * head for head in path.heads[1:-1]]
        drops = tuple(before - after for before, after in itertools.pairwise(pressures))
        # The heel's pressure acts on the whole base, less each drop on the part between it and the toe.
        uplift, moment = pressures[0] * base, pressures[0] * (base**2 / 2)
        for (_, length, _, near, far), drop in zip(stretches, drops, strict=True):
            if some(length):
                uplift = uplift - drop * ((near + far) / 2)
                moment = moment - drop * ((near**2 + near * far + far**2) / 6)

        columns = Column.of(behind, down, gw), Column.of(front, -up, gw)
        forces = [Force("uplift", Role.WATER, 0.0, -uplift, quotient(moment, uplift), 0.0)]
        for side, column in zip((behind, front), columns, strict=True):
            thrust = column.pore_pressure.force()
            z = quotient(column.pore_pressure.moment(), thrust)
            forces += [
                Force(f"water {side.where}", Role.WATER, side.sign * thrust, 0.0, side.edge, z, side.sign)
            ]
        return cls(
            path=path,
            backfill_gradient=down,
            buttress_gradient=up,
            backfill_weight=columns[0].submerged_weight,
            buttress_weight=columns[1].submerged_weight,
            heel_pressure=pressures[0],
            toe_pressure=pressures[-1],
            uplift=uplift,
            uplift_moment=moment,
            stretches=tuple(stretches),
            pressure_drops=drops,
            columns=columns,
            forces=tuple(forces),
        )

    def pressure_at(self, x: Values) -> Values:
        """The water pressure at a place on the underside of the base."""
        lost = (
            drop * np.clip(quotient(far - x, far - near) + (x < near), 0, 1)
            for (*_, near, far), drop in zip(self.stretches, self.pressure_drops, strict=True)
        )
        return self.heel_pressure - total(lost)

    def uplift_between(self, start: Values, end: Values) -> tuple[Values, Values]:
        """The uplift on a part of the base, and its moment about the toe."""
        strips = [Strip(start, end, self.heel_pressure, self.heel_pressure)]
        for (*_, near, far), drop in zip(self.stretches, self.pressure_drops, strict=True):
            strips += [Strip(0.0, near, -drop, -drop), Strip(near, far, -drop, 0.0)]
        forces, moments = zip(*(strip.between(start, end) for strip in strips), strict=True)
        return total(forces), total(moments)
