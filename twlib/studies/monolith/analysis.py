"""Sliding, overturning, resultant position and bearing of a monolith (Wolff and Wang 1992, Parts V-VII)."""

import dataclasses
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from scipy.optimize import elementwise

from twlib.arrays import Values
from twlib.errors import InputError, ModelError, check_choice, check_range, keyword_hints
from twlib.reliability.design_point import remarks
from twlib.reliability.first_order import FormResult, form
from twlib.reliability.moments import Moments, point_estimates, taylor_series
from twlib.reliability.problem import Problem
from twlib.reliability.variables import as_variable
from twlib.results import Result
from twlib.soil.bearing import MAX_FRICTION_ANGLE, effective_width
from twlib.soil.earth_pressure import active_horizontal_tan, atand, tand
from twlib.studies.monolith.equations import POSITIONS, embedment_notes, ultimate_load, uplift
from twlib.studies.monolith.section import CASES, Case, Monolith

Point: TypeAlias = Mapping[str, Values]
"""A value, or an array of values, for each of an analysis's variables."""

METHODS: dict[str, Callable[[Problem], Moments]] = {
    "Taylor series": taylor_series,
    "secants": lambda problem: taylor_series(problem, "secant"),
    "point estimates": point_estimates,
}
LIMITS = {"drainage": (-1.0, 1.0), "soil_friction": (0.0, 90.0), "wall_friction": (0.0, 90.0)}
LIMITS |= dict.fromkeys(
    ("cohesion", "tan_phi", "concrete_weight", "soil_weight", "rock_weight", "anchor_force"), (0.0, math.inf)
)
WEDGE_NOTE = (
    "For monolith M-16 this three-wedge FS is up to 23% above that of Wolff and Wang (1992), which is the unsafe "
    "side. They do not give their input to the CSLIDE program, so the difference cannot be traced."
)


@dataclass(frozen=True)
class Forces(Result):
    """A monolith's equilibrium with the soil at rest, and the two sides of its sliding check.

    `resultant` is the distance of the effective base force from the toe; `inclination` is its angle from
    the vertical in degrees.
    """

    uplift: Values
    normal_force: Values
    sliding_resistance: Values
    driving_force: Values
    resisting_moment: Values
    overturning_moment: Values
    resultant: Values
    inclination: Values


@keyword_hints
class Analysis:
    """One monolith in one case, which is a `Case` or the name of one of M-16's.

    `tailwater` says where the moment of the low pool's thrust goes: ``"net"`` takes it from the
    overturning moment (¶6.4), and ``"resisting"`` adds it to the resisting moment, as Table 6.2 does for
    the A cases. That changes the overturning FS, but not the resultant.
    """

    def __init__(self, monolith: Monolith, case: Case | str, tailwater: str = "net") -> None:
        if not isinstance(monolith, Monolith):
            raise InputError(f"monolith must be a Monolith, got {monolith!r}.")
        if not isinstance(case, Case):
            check_choice("case", case, CASES)
            case = CASES[case]
        check_choice("tailwater", tailwater, ("net", "resisting"))
        check_range("high_pool", case.high_pool, at_most=monolith.height, unit="(the top of the monolith)")
        self.monolith, self.case, self.tailwater = monolith, case, tailwater
        rock, anchors = monolith.rock, monolith.anchors
        given = {
            "cohesion": rock.cohesion,
            "tan_phi": rock.tan_phi,
            "concrete_weight": monolith.concrete_weight,
            "soil_weight": monolith.soil_weight,
            "soil_friction": monolith.soil_friction,
            "drainage": case.drainage,
            "impact": case.impact,
            "wall_friction": monolith.wall_friction,
            "rock_weight": rock.unit_weight,
            "anchor_force": anchors.force if anchors else 0.0,
            "anchor_arm": anchors.arm if anchors else 0.0,
        }
        self.variables = {name: as_variable(name, value) for name, value in given.items()}
        self.means = {name: variable.mean for name, variable in self.variables.items()}
        self._check_model()

    def _check_model(self) -> None:
        forces = self.forces()
        if forces.normal_force <= 0:
            raise ModelError(f"The monolith floats: its effective base force is {forces.normal_force:.4g}.")
        if min(forces.driving_force, forces.overturning_moment) <= 0:
            raise ModelError("Nothing pushes the monolith towards its toe, so it has no factor of safety.")

    def _soil(self, x: Point, side: str, bottom: float = 0.0) -> tuple[Values, Values]:
        """The effective thrust for K = 1 of one side's soil above `bottom`, and its moment about the base."""
        top, pool = getattr(self.monolith, f"{side}_soil"), getattr(self.case, f"{side}_pool")

        def triangle(level: float) -> Any:
            depth = max(level - bottom, 0)
            return depth**2 / 2 * np.array([1, bottom + depth / 3])

        whole, dry = triangle(top), self.monolith.water_weight * (triangle(top) - triangle(min(pool, top)))
        return x["soil_weight"] * whole[0] + dry[0], x["soil_weight"] * whole[1] + dry[1]

    def _weight(self, x: Point) -> tuple[Values, Values]:
        """The force of concrete, anchors and all that rests on or in the section, and its toe moment."""
        wall, case = self.monolith, self.case
        soil = wall.above_face("low", wall.low_soil) + wall.above_face("high", wall.high_soil)
        water = wall.above_face("low", max(case.low_pool, wall.low_soil))
        water += wall.above_face("high", max(case.high_pool, wall.high_soil))
        water += sum(hole.area for hole in wall.openings if hole.culvert and not case.dewatered)
        pull = x["anchor_force"] * (wall.anchors.count / wall.anchors.length if wall.anchors else 0.0)
        parts = [(x["concrete_weight"], wall.concrete), (x["soil_weight"], soil), (wall.water_weight, water)]
        force, moment = (sum(weight * area[i] for weight, area in parts) for i in (0, 1))
        return force + pull, moment + pull * x["anchor_arm"]

    def _uplift(self, x: Point) -> tuple[Values, Values]:
        wall, case = self.monolith, self.case
        return uplift(wall.width, case.high_pool, case.low_pool, x["drainage"], wall.water_weight)

    def _push(self, x: Point) -> Values:
        """The net thrust of the pools, with the impact."""
        return self.monolith.water_weight * (self.case.high_pool**2 - self.case.low_pool**2) / 2 + x["impact"]

    def _sliding(self, x: Point, mobilised: Values = 1.0) -> tuple[Values, Values]:
        """Resisting and driving forces (¶5.12), with this share of every strength in use."""
        active = active_horizontal_tan(mobilised * tand(x["soil_friction"]), 0.0, 0.0)
        thrust, passive = active * self._soil(x, "high")[0], self._soil(x, "low")[0] / active
        normal = self._weight(x)[0] - self._uplift(x)[0] + thrust * mobilised * tand(x["wall_friction"])
        base = x["cohesion"] * self.monolith.width + normal * x["tan_phi"]
        return mobilised * base + passive, thrust + self._push(x)

    def forces(self, x: Point | None = None) -> Forces:
        """The forces at the means, or with some variables at other values."""
        for name in x or ():
            check_choice("variable", name, self.means)
        x, wall, case = {**self.means, **(x or {})}, self.monolith, self.case
        at_rest = 1 - np.sin(np.radians(x["soil_friction"]))
        high, low = (
            [at_rest * part for part in self._soil(x, side, wall.embedment)] for side in ("high", "low")
        )
        weight, lift, shear = self._weight(x), self._uplift(x), high[0] * tand(x["wall_friction"])
        headwater, tailwater = (wall.water_weight * pool**3 / 6 for pool in (case.high_pool, case.low_pool))
        resisting = weight[1] + low[1] + shear * wall.width
        overturning = headwater + high[1] + lift[1] + x["impact"] * (case.high_pool + case.impact_above_pool)
        if self.tailwater == "net":
            overturning = overturning - tailwater
        else:
            resisting = resisting + tailwater
        normal = weight[0] + shear - lift[0]
        resultant = (resisting - overturning) / np.where(normal > 0, normal, np.nan)
        inclination = np.degrees(np.arctan2(self._push(x) + high[0] - low[0], normal))
        return Forces(lift[0], normal, *self._sliding(x), resisting, overturning, resultant, inclination)

    def _sliding_fs(self, x: Point) -> Values:
        return np.divide(*self._sliding(x))

    def _overturning_fs(self, x: Point) -> Values:
        forces = self.forces(x)
        return forces.resisting_moment / forces.overturning_moment

    def _wedge_fs(self, x: Point) -> Values:
        """The factor on every c and tan φ that leaves the three wedges in equilibrium (¶5.13).

        Under level ground, with no shear between them, the critical soil wedges give Rankine's thrusts.
        """

        def surplus(mobilised: Values, *values: Values) -> Values:
            return np.subtract(*self._sliding(dict(zip(x, values, strict=True)), mobilised))

        if np.any(surplus(0.0, *x.values()) >= 0):
            raise ModelError(
                "The low side holds the monolith with no strength at all: the wedge FS is infinite."
            )
        root = elementwise.find_root(surplus, (0.0, 1e3), args=tuple(x.values()), tolerances={"xrtol": 1e-13})
        return np.where(root.success, 1 / root.x, np.nan)

    def _bearing_width(self, forces: Forces) -> Values:
        return effective_width(self.monolith.width, forces.resultant - self.monolith.width / 2)

    def _embedment_notes(self, x: Point) -> tuple[str, ...]:
        return embedment_notes(self.monolith.low_soil, self._bearing_width(self.forces(x)))

    def _bearing_fs(self, x: Point) -> Values:
        """Ultimate load over base force (¶7.3), on the rock's buoyant weight; 0 once the wall overturns."""
        wall, forces = self.monolith, self.forces(x)
        width = self._bearing_width(forces)
        overburden = x["soil_weight"] * wall.low_soil + wall.water_weight * max(
            wall.low_soil - self.case.low_pool, 0
        )
        load = ultimate_load(
            x["cohesion"],
            atand(x["tan_phi"]),
            x["rock_weight"] - wall.water_weight,
            overburden,
            np.where(width > 0, width, 1.0),
            wall.low_soil,
            np.abs(forces.inclination),
            warn=False,
        )
        return np.where(width > 0, load / forces.normal_force, 0.0)

    def _problem(self, function: Callable[[Point], Values]) -> Problem:
        """A problem in the random variables alone."""
        random = {name: variable for name, variable in self.variables.items() if variable.sd > 0}
        if not random:
            raise InputError("The monolith and its case have no random variable; give at least one.")
        paired = {"cohesion", "tan_phi"} <= random.keys()
        correlation = {("cohesion", "tan_phi"): self.monolith.rock.correlation} if paired else None

        def g(**values: Values) -> Values:
            return function(self.means | values) + np.zeros_like(next(iter(values.values())))

        return Problem(g, random, correlation)

    @keyword_hints
    def moments(self, quantity: str, method: str = "Taylor series") -> Moments:
        """The mean and sd of a quantity, by ``"Taylor series"``, ``"secants"`` or ``"point estimates"``.

        ``"sliding"``, ``"wedge_sliding"``, ``"overturning"`` and ``"bearing"`` are factors of safety;
        ``"resultant"``, ``"normal_force"`` and ``"inclination"`` are those of `Forces`. The result's `notes`
        say where the wedge FS or the bearing FS may be too high.
        """
        quantities = {
            "sliding": self._sliding_fs,
            "wedge_sliding": self._wedge_fs,
            "overturning": self._overturning_fs,
            "bearing": self._bearing_fs,
            **dict.fromkeys(
                ("resultant", "normal_force", "inclination"), lambda x: getattr(self.forces(x), quantity)
            ),
        }
        check_choice("quantity", quantity, quantities)
        check_choice("method", method, METHODS)
        found = METHODS[method](self._problem(quantities[quantity]))
        notes = found.notes
        if quantity == "wedge_sliding":
            notes += (WEDGE_NOTE,)
        elif quantity == "bearing":
            notes += self._embedment_notes(found.points)
        return dataclasses.replace(found, notes=notes)

    @property
    def limit_states(self) -> dict[str, Problem]:
        """Problems in which g is FS − 1, or for ``"kern"`` the resultant's distance inside the middle third.

        Wedge sliding has none of its own, because its FS is 1 exactly where the simple one is. In bearing
        the rock's friction angle is held between 0 and 60°, the range of Meyerhof's factors.
        """
        width = self.monolith.width

        def kern(x: Point) -> Values:
            return width * (1 / 2 - POSITIONS["kern"]) - np.abs(self.forces(x).resultant - width / 2)

        def bearing(x: Point) -> Values:
            return self._bearing_fs({**x, "tan_phi": np.clip(x["tan_phi"], 0, tand(MAX_FRICTION_ANGLE))}) - 1

        return {
            "sliding": self._problem(lambda x: self._sliding_fs(x) - 1),
            "overturning": self._problem(lambda x: self._overturning_fs(x) - 1),
            "kern": self._problem(kern),
            "bearing": self._problem(bearing),
        }

    @keyword_hints
    def reliability(self, limit_state: str, warn: bool = True) -> FormResult:
        """FORM for one of the `limit_states`. It warns of an impossible design point, naming the variable.

        With ``warn=False`` that remark is only kept in `notes`. In bearing they also say if the depth
        exceeds the effective width at the design point.
        """
        problems = self.limit_states
        check_choice("limit_state", limit_state, problems)
        first = form(problems[limit_state], warn=False)
        notes = remarks(first.design_point, LIMITS, first.notes, warn)
        if limit_state == "bearing":
            notes += self._embedment_notes(first.design_point)
        return dataclasses.replace(first, notes=notes)
