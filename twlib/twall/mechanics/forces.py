"""The list of forces on the wall's free body, and the sums over it.

The free body lies between vertical planes through the toe and the heel. x runs from the toe towards the
heel, and z upwards from the underside of the base.
"""

import enum
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from twlib.arrays import Values
from twlib.threads import cached_property
from twlib.twall.mechanics.batches import either, some, total

BEHIND, IN_FRONT = 1, -1
"""The two sides of the wall. Each is also the sign of the push that comes from that side."""


class Role(enum.StrEnum):
    """What kind of thing a force is, which is what a design code chooses its factor by."""

    CONCRETE = "concrete"
    SOIL = "soil weight"
    EARTH = "earth pressure"
    PASSIVE = "passive resistance"
    WATER = "water"
    PERMANENT = "permanent load"
    VARIABLE = "variable load"
    EARTHQUAKE = "earthquake"


class Force(NamedTuple):
    """A force per unit length of wall, positive towards the toe and downwards, acting at (x, z).

    `side` is `BEHIND` or `IN_FRONT` for a force on the plane through the heel or the toe, and otherwise 0.
    """

    name: str
    role: Role
    horizontal: Values
    vertical: Values
    x: Values
    z: Values
    side: int = 0

    @property
    def moment(self) -> Values:
        """About the toe, and positive if it holds the toe's end up, as a weight does."""
        weighing = self.vertical * self.x if some(self.x) and some(self.vertical) else 0.0
        return weighing - self.horizontal * self.z if some(self.horizontal) else weighing

    def times(self, factor: Values) -> "Force":
        """The force multiplied by a factor."""
        return self._replace(horizontal=factor * self.horizontal, vertical=factor * self.vertical)


def _is_uplift(force: Force) -> bool:
    return force.name.startswith("uplift")


def _is_weight(force: Force) -> bool:
    return not force.side and not _is_uplift(force) and force.role != Role.EARTHQUAKE


def _is_thrust(side: int) -> Callable[[Force], bool]:
    return lambda force: force.side == side and force.role not in (Role.WATER, Role.EARTHQUAKE)


def _is_water(side: int) -> Callable[[Force], bool]:
    return lambda force: force.side == side and force.role == Role.WATER


class _Sum:
    """A named sum of one part of some of the forces, with the sign that TR-21-1's Figure 2-10 gives it."""

    PARTS: dict[str, Callable[[Force], Values]] = {  # noqa: RUF012
        "H": lambda force: force.horizontal,
        "V": lambda force: force.vertical,
        "H z": lambda force: force.horizontal * force.z,
        "V x": lambda force: force.vertical * force.x,
    }

    def __init__(self, part: str, chosen: Callable[[Force], bool], sign: int = 1) -> None:
        self.part, self.chosen, self.sign = self.PARTS[part], chosen, sign

    def __get__(self, forces: "Forces | None", _owner: type) -> Values:
        if forces is None:
            return self
        return self.sign * total(map(self.part, filter(self.chosen, forces.items))) + 0.0


@dataclass(frozen=True)
class Forces:
    """Every force on the free body but the reaction of the ground under it.

    `way` is 1 for a wall that is pushed towards its toe, and −1 for one that is pushed towards its heel.
    The wall tips about the edge that it is pushed towards.
    """

    items: tuple[Force, ...]
    way: Values
    base: Values

    weight = _Sum("V", _is_weight)
    weight_moment = _Sum("V x", _is_weight)
    uplift = _Sum("V", _is_uplift, -1)
    uplift_moment = _Sum("V x", _is_uplift, -1)
    earth_right = _Sum("H", _is_thrust(BEHIND))
    earth_right_moment = _Sum("H z", _is_thrust(BEHIND))
    shear_right = _Sum("V", _is_thrust(BEHIND))
    shear_right_moment = _Sum("V x", _is_thrust(BEHIND))
    water_right = _Sum("H", _is_water(BEHIND))
    water_right_moment = _Sum("H z", _is_water(BEHIND))
    earth_left = _Sum("H", _is_thrust(IN_FRONT), -1)
    earth_left_moment = _Sum("H z", _is_thrust(IN_FRONT), -1)
    shear_left = _Sum("V", _is_thrust(IN_FRONT), -1)
    water_left = _Sum("H", _is_water(IN_FRONT), -1)
    water_left_moment = _Sum("H z", _is_water(IN_FRONT), -1)

    def _along(self, towards_toe: Values) -> Values:
        """A horizontal force as one in the direction of the push."""
        return either(self.way > 0, towards_toe, -towards_toe) if some(self.way < 0) else towards_toe

    @cached_property
    def normal(self) -> Values:
        """N', the effective force on the base (Eq. 2.29)."""
        return total(force.vertical for force in self.items)

    @cached_property
    def horizontal(self) -> Values:
        """The net push of everything but the passive resistance."""
        return self._along(total(force.horizontal for force in self.items if force.role != Role.PASSIVE))

    @cached_property
    def passive(self) -> Values:
        """The horizontal part of the passive resistance."""
        return 0.0 - self._along(
            total(force.horizontal for force in self.items if force.role == Role.PASSIVE)
        )

    @property
    def base_shear(self) -> Values:
        """T_mob, the shear that is left for the base to carry (Eq. 2.30)."""
        return self.horizontal - self.passive

    @property
    def permanent_weight(self) -> Values:
        """What holds the wall down against flotation: the weights that are always there, less any load that lifts."""
        weights = (force for force in self.items if _is_weight(force))
        return total(
            either(x.vertical < 0, x.vertical, (x.role != Role.VARIABLE) * x.vertical) for x in weights
        )

    @property
    def support(self) -> Values:
        """The thrust of the water on the side that the wall is pushed towards."""
        return either(self.way > 0, self.water_left, self.water_right)

    @cached_property
    def net_moment(self) -> Values:
        """What N' must balance: N' times its distance from the toe (Eq. 2.36)."""
        return total(force.moment for force in self.items)

    @property
    def spare_moment(self) -> Values:
        """The resisting moment less the driving one."""
        if some(self.way < 0):
            return either(self.way > 0, self.net_moment, self.normal * self.base - self.net_moment)
        return self.net_moment

    def moments(self, force: Force) -> tuple[Values, Values]:
        """The moments of a force's horizontal and vertical parts about the tipping edge, positive if resisting."""
        arm = either(self.way > 0, force.x, self.base - force.x)
        return 0.0 - self._along(force.horizontal) * force.z, force.vertical * arm

    @cached_property
    def resisting_moment(self) -> Values:
        """Eq. 3.1: the weights, the shear on both planes, and the pressures on the side that resists."""
        terms = []
        for force in self.items:
            pushing, weighing = self.moments(force)
            if force.side:
                terms += [weighing, either(force.side == -self.way, pushing, 0.0)]
            else:
                terms += [either(force.vertical > 0, weighing, 0.0), either(pushing > 0, pushing, 0.0)]
        return total(terms)

    @property
    def driving_moment(self) -> Values:
        """Eq. 3.2: the uplift, the pressures on the side that drives, and any other load that tips the wall."""
        return self.resisting_moment - self.spare_moment
