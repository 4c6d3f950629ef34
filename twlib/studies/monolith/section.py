"""A gravity monolith and its load cases, with monolith M-16 of Locks and Dam No. 2 as the example.

Heights are above the base. x runs from the toe, on the low-water side, to the heel. Any consistent units
serve; the example is in kips and feet, per foot of wall. A field typed `Uncertain` takes a number or a
random variable.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from twlib.arrays import Array
from twlib.errors import InputError, check_choice, check_count, check_number, check_range, keyword_hints
from twlib.reliability.variables import Beta, Normal, Uniform, as_variable
from twlib.studies.description import Description

Uncertain: TypeAlias = Any


class _Description(Description):
    def _check(self, name: str, **limits: Any) -> None:
        check_number(name, as_variable(name, getattr(self, name)).mean, **limits)


@keyword_hints
@dataclass(frozen=True)
class Opening(_Description):
    """A rectangular void centred at (x, y). A `culvert` is full of water unless the lock is dewatered."""

    x: float
    y: float
    width: float
    height: float
    culvert: bool = False

    def __post_init__(self) -> None:
        for name in ("x", "y", "width", "height"):
            check_number(f"An opening's {name}", getattr(self, name), above=0)

    @property
    def area(self) -> Array:
        """The area, and its first moment about the toe."""
        return self.width * self.height * np.array([1, self.x])


@keyword_hints
@dataclass(frozen=True)
class Rock(_Description):
    """The foundation: its strength, the correlation of c with tan φ, and its total unit weight."""

    cohesion: Uncertain
    tan_phi: Uncertain
    unit_weight: Uncertain
    correlation: float = 0.0

    def __post_init__(self) -> None:
        self._check("cohesion", at_least=0)
        self._check("tan_phi", at_least=0, at_most=10, unit="(a tangent, not an angle)")
        self._check("unit_weight", above=0)
        check_number("correlation", self.correlation, above=-1, below=1)


@keyword_hints
@dataclass(frozen=True)
class Anchors(_Description):
    """`count` vertical anchors at `arm` from the toe, shared by a `length` of wall. All have one `force`."""

    count: int
    force: Uncertain
    arm: Uncertain
    length: float

    def __post_init__(self) -> None:
        check_count("count", self.count, at_least=0)
        self._check("force", at_least=0)
        check_number("length", self.length, above=0)


@keyword_hints
@dataclass(frozen=True)
class Case(_Description):
    """The two pools' heights above the base, the drainage factor E, and any barge impact or hawser pull."""

    high_pool: float
    low_pool: float
    drainage: Uncertain = 0.0
    impact: Uncertain = 0.0
    impact_above_pool: float = 5.0
    dewatered: bool = False

    def __post_init__(self) -> None:
        check_number("low_pool", self.low_pool, at_least=0)
        check_number("high_pool", self.high_pool, at_least=self.low_pool, unit="(the low pool)")
        self._check("drainage", at_least=-1, at_most=1)
        self._check("impact", at_least=0)
        check_number("impact_above_pool", self.impact_above_pool, at_least=0)


@keyword_hints
@dataclass(frozen=True)
class Monolith(_Description):
    """A concrete section on rock, with level soil against each side.

    `profile` lists (height, x of the low face, x of the high face) from the base upwards. The faces are
    straight between entries, and a repeated height makes a ledge. `soil_weight` is the submerged unit
    weight; above the water the soil stays saturated. The lowest `embedment` of each soil height is rock:
    it counts as soil in sliding and carries no at-rest thrust (Appendices A and B). `wall_friction`, in
    degrees, adds a vertical shear on the plane through the heel (¶10.7).
    """

    profile: Sequence[tuple[float, float, float]]
    rock: Rock
    concrete_weight: Uncertain
    water_weight: float
    openings: Sequence[Opening] = ()
    high_soil: float = 0.0
    low_soil: float = 0.0
    embedment: float = 0.0
    soil_weight: Uncertain = 0.0
    soil_friction: Uncertain = 0.0
    wall_friction: Uncertain = 0.0
    anchors: Anchors | None = None

    def __post_init__(self) -> None:
        self._check_profile()
        holes = self.openings
        kinds = {
            "rock": ("a Rock", isinstance(self.rock, Rock)),
            "anchors": ("Anchors or None", isinstance(self.anchors, Anchors | None)),
            "openings": (
                "a list of Opening",
                isinstance(holes, Sequence) and all(isinstance(hole, Opening) for hole in holes),
            ),
        }
        for name, (kind, holds) in kinds.items():
            if not holds:
                raise InputError(f"{name} must be {kind}, got {getattr(self, name)!r}.")
        check_number("water_weight", self.water_weight, above=0)
        weights = {"concrete_weight": self.concrete_weight, "The rock's unit_weight": self.rock.unit_weight}
        for name, weight in weights.items():
            limits = {"above": self.water_weight, "below": 5 * self.water_weight}
            check_number(
                name, as_variable(name, weight).mean, **limits, unit="(in the units of water_weight)"
            )
        for name in ("high_soil", "low_soil", "embedment"):
            check_number(name, getattr(self, name), at_least=0, at_most=self.height)
        if self.high_soil or self.low_soil:
            self._check("soil_weight", above=0, below=1.6 * self.water_weight, unit="(it is submerged)")
        self._check("soil_friction", at_least=0, below=90, unit="degrees")
        self._check("wall_friction", at_least=0, below=90, unit="degrees")
        if self.anchors:
            self.anchors._check("arm", above=0, below=self.width)
        self._check_openings()

    def _check_profile(self) -> None:
        levels = self.profile if np.iterable(self.profile) else ()
        if len(levels) < 2 or any(np.shape(level) != (3,) for level in levels):
            raise InputError(f"profile needs two or more (height, low x, high x), got {self.profile!r}.")
        check_range("Each number in profile", self.profile, at_least=0)
        heights, low, high = np.transpose(self.profile)
        rules = {
            "start at the base with (0, 0, width)": heights[0] == low[0] == 0,
            "rise from each entry to the next": np.diff(heights).min() >= 0 and heights[-1] > 0,
            "keep the high face beyond the low face": np.all(high > low),
            "have no overhang": np.diff(low).min() >= 0 and np.diff(high).max() <= 0,
        }
        for rule, holds in rules.items():
            if not holds:
                raise InputError(f"profile must {rule}, got {self.profile!r}.")

    def _check_openings(self) -> None:
        heights, low, high = np.transpose(self.profile)
        for i, hole in enumerate(self.openings):
            top = hole.y + hole.height / 2
            room = min(hole.x - np.interp(top, heights, low), np.interp(top, heights, high) - hole.x)
            if not (hole.height <= top < self.height and hole.width / 2 < room):
                raise InputError(f"{hole} must lie inside the profile.")
            for other in self.openings[:i]:
                across = abs(hole.x - other.x) < (hole.width + other.width) / 2
                if across and abs(hole.y - other.y) < (hole.height + other.height) / 2:
                    raise InputError(f"{hole} overlaps {other}.")

    @property
    def width(self) -> float:
        """The base width B."""
        return self.profile[0][2]

    @property
    def height(self) -> float:
        """The height of the top."""
        return self.profile[-1][0]

    @property
    def concrete(self) -> Array:
        """The area of concrete, and its first moment about the toe."""
        whole = self.width * self.height * np.array([1, self.width / 2])
        solid = whole - self.above_face("low", self.height) - self.above_face("high", self.height)
        return solid - sum(hole.area for hole in self.openings)

    def above_face(self, side: str, level: float) -> Array:
        """The area, and its moment about the toe, of what rests on the low or high face up to a level."""
        check_choice("side", side, ("low", "high"))
        column, end = (1, 0.0) if side == "low" else (2, self.width)
        total = np.zeros(2)
        for lower, upper in pairwise(self.profile):
            rise = min(level, upper[0]) - lower[0]
            if rise > 0:
                a = lower[column]
                b = a + (upper[column] - a) * rise / (upper[0] - lower[0])
                total += rise * np.abs([(a + b) / 2 - end, (a * a + a * b + b * b) / 6 - end**2 / 2])
        return total


PEAK = Rock(Normal(11.0, sd=7.7), Normal(1.5, sd=0.675), Normal(0.147, cov=0.05), correlation=-0.7)
"""The shale's peak strength (Tables 5.1, 7.1, A-1). Wolff and Wang give moments; the normal shape is ours."""
RESIDUAL = Rock(0.0, Normal(0.8, sd=0.4), PEAK.unit_weight)
"""The same shale after it has been sheared."""

_DRAINED, _POORLY_DRAINED, _IMPACT = Beta(0.6667, sd=0.1047), Uniform(lower=0, upper=0.5), Normal(1, sd=0.5)
CASES = {
    "Normal A": Case(46.7, 38.0, _DRAINED, _IMPACT),
    "Maintenance A": Case(46.7, 19.5, _DRAINED, dewatered=True),
    "High water A": Case(57.0, 51.5, _DRAINED),
    "Normal B": Case(53.5, 44.0, _POORLY_DRAINED, _IMPACT),
    "Maintenance B": Case(52.7, 19.5, _POORLY_DRAINED, dewatered=True),
}
"""The five cases of M-16 (¶5.4, 5.10), whose base is at elevation 672 ft."""


def example() -> Monolith:
    """Monolith M-16 of Locks and Dam No. 2 on the Monongahela River, in kips and feet.

    The appendices state the base, the high ledge, and the concrete's area and first moment. The low ledge
    and the culvert's area are inferred from Tables 5.2 and 6.3; the stated moment then follows. The height
    and the shapes of the openings are illustrative, with a gallery sized to leave the stated area.
    """
    return Monolith(
        profile=((0, 0, 44.5), (19.5, 0, 44.5), (19.5, 9.5, 33.5), (58.5, 9.5, 33.5)),
        openings=(Opening(21.5, 27, 13, 15, culvert=True), Opening(21.5, 51, 5, 8.0158)),
        rock=PEAK,
        concrete_weight=Normal(0.15, cov=0.05),
        water_weight=0.0625,
        high_soil=19.5,
        low_soil=19.5,
        embedment=2.5,
        soil_weight=Normal(0.0755, cov=0.05),
        soil_friction=Normal(33, sd=3.3),
    )
