"""What a design must reach: a β in one load case or over a lifetime, both as a smooth function and as sampled."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from twlib.arrays import Array, Seed, Values
from twlib.errors import check_count
from twlib.reliability.hazard_reading import as_hazard
from twlib.reliability.lines import Lines
from twlib.reliability.probability import Estimate
from twlib.reliability.risk import Risk, in_any_of
from twlib.reliability.system import REMOTE_BETA, Margins, SystemResult
from twlib.twall.description.wall import Wall
from twlib.twall.mechanics.limit_states import Outcome
from twlib.twall.mechanics.rules import Rules
from twlib.twall.questions.analysis import Analysis
from twlib.twall.questions.fragility import WATER, Sweep, fragility, with_its_stem

ROUGH_RTOL = 0.05


class System(NamedTuple):
    """A wall's margins, with the names of its limit states and of the variables that they take."""

    margins: Margins
    names: list[str]
    variables: list[str]


class CaseTarget:
    """The system β of one load case.

    `smooth` gives it by line sampling, with the lines that `aim` laid for a wall nearby. Those lines are few, so
    `correct` shifts their β to agree with a closer estimate.
    """

    def __init__(self, case: str, cov_level: float, rules: Rules, rtol: float) -> None:
        self.case, self.cov_level, self.rules, self.rtol = case, cov_level, rules, rtol
        self.label = case
        self.shift = 0.0

    def _system(self, wall: Wall) -> System:
        analysis = Analysis.unchecked(wall, self.case, self.cov_level, self.rules)
        return System(analysis.margins, list(analysis.limit_states), analysis.system_variables)

    def sampled(self, wall: Wall, seed: Seed, roughly: bool = False) -> Estimate:
        """The PUP by importance sampling, with its error. A PUP that is far from the target is needed only roughly."""
        analysis = Analysis.unchecked(wall, self.case, self.cov_level, self.rules)
        return analysis.system(max(self.rtol, ROUGH_RTOL * roughly), seed)

    def aim(self, wall: Wall, seed: int) -> None:
        """Lay the lines through the design points of a wall."""
        margins, names, self._variables = self._system(wall)
        self._lines = Lines(margins, names, len(self._variables), seed)
        self._known: dict[str, Array] = {}
        self.shift = 0.0

    def smooth(self, wall: Wall) -> float:
        """The system β of any wall, from the same lines."""
        return float(self.betas(wall)[0])

    def betas(self, wall: Wall) -> Array:
        """That β, and then each limit state's."""
        if (key := repr(wall.geometry)) not in self._known:
            # A wall can gain or lose a limit state and its variable, as when its toe vanishes.
            (margins, names, variables), points = self._system(wall), self._lines.points
            columns, zeros = dict(zip(self._variables, points.T, strict=True)), np.zeros(len(points))
            u = np.array([columns.get(name, zeros) for name in variables]).T
            rows = dict(zip(names, margins(u, names), strict=True))
            self._known[key] = self._lines.betas(
                np.array([rows.get(x, zeros + 1) for x in self._lines.names])
            )
        return self._known[key] + self.shift

    def correct(self, wall: Wall, estimate: Estimate) -> None:
        """Make `smooth` agree with an estimate for one wall, unless failure is too likely or too rare to tell."""
        if -2 < estimate.beta < REMOTE_BETA:
            self.shift += estimate.beta - self.smooth(wall)
        elif estimate.beta <= -2:
            self.shift += min(-2 - self.smooth(wall), 0)


class _UnderLoad(Analysis):
    """An analysis in which the inputs in `loads` have a value of their own for each sample."""

    loads: dict[str, Values]

    def _outcomes_at(self, names: Sequence[str], values: Mapping[str, Values]) -> dict[str, Outcome]:
        return super()._outcomes_at(names, {**values, **self.loads})


class LifetimeTarget(CaseTarget):
    """The β of one load case over some years, in which one input follows a hazard.

    It is sampled as a fragility curve. For the lines, the worst load of those years is one more variable.
    """

    def __init__(
        self, one_case: CaseTarget, sweep: Sweep, hazard: Any, years: int, base_elevation: float | None
    ) -> None:
        super().__init__(one_case.case, one_case.cov_level, one_case.rules, one_case.rtol)
        self.years = check_count("years", years, at_most=10**6)
        self.over, self.base_elevation, self.falls = sweep.name, base_elevation, sweep.name == "buttress"
        self.hazard = as_hazard(hazard, self.falls, sweep.unit)
        self.label = f"{self.case} over {self.years:,} year{'s' * (self.years > 1)}"
        levels = np.unique(self.hazard.cuts())[:: -1 if self.falls else 1]
        standard = -special.ndtri(in_any_of(self.years, self.hazard.exceedance(levels)))
        self._standard, self._levels = (x[np.isfinite(standard + levels)] for x in (standard, levels))

    def _sweep(self, wall: Wall) -> Sweep:
        return Sweep(wall, self.case, self.over, self.base_elevation)

    def _worst(self, sweep: Sweep, u: Values) -> Values:
        """The worst level of the years at standard normal values, kept to those that have a meaning."""
        ground = sweep.inputs[sweep.path] if sweep.is_scour else math.inf
        low = -math.inf if self.over in WATER else sweep.datum
        return np.interp(u, self._standard, self._levels).clip(low, 0.99 if self.over == "kh" else ground)

    def _system(self, wall: Wall) -> System:
        sweep = self._sweep(wall)
        severe = sweep.wall_at(float(self._worst(sweep, 2.0)), with_its_stem(sweep, self.rules))
        analysis = _UnderLoad.unchecked(severe, self.case, self.cov_level, self.rules)
        own = [name for name in analysis.limit_states if name != "overtopping"]

        def margins(u: Array, names: Sequence[str]) -> Array:
            level = self._worst(sweep, u[:, -1])
            value = sweep.inputs[sweep.path] - level if sweep.is_scour else level - sweep.datum
            analysis.loads, asked = {sweep.path: value}, [name for name in names if name in own]
            rows = dict(zip(asked, analysis.margins(u[:, :-1], asked), strict=True)) if asked else {}
            return np.array([rows[name] if name in own else sweep.top - level for name in names])

        names = own + ["overtopping"] * (sweep.top is not None)
        return System(margins, names, [*analysis.system_variables, "hazard"])

    def sampled(self, wall: Wall, seed: Seed, roughly: bool = False) -> Estimate:
        """The PUP from a fragility curve whose levels span the worst loads that those years may bring."""
        sweep = self._sweep(wall)
        low, high = sorted(self._worst(sweep, np.array([-4.0, 6.0])))
        if sweep.top is not None:
            high = min(high, sweep.top)
            low = min(low, high - 0.05 * wall.geometry.height)
        rtol = 3 * max(
            self.rtol, ROUGH_RTOL * roughly
        )  # Each level has its own error, and their sum has less.
        settings = rtol, self.cov_level, self.rules, self.base_elevation, self.falls
        curve = fragility(wall, self.case, self.over, sweep.levels(low, high), seed, *settings)
        return curve.lifetime(self.hazard, self.years)


def shares(estimate: Estimate) -> dict[str, float]:
    """Each limit state's PUP over the whole one, largest first. Limit states overlap, so the sum may pass 1."""
    pups: dict[str, float] = {}
    if isinstance(estimate, SystemResult):
        pups = {name: part.pup for name, part in estimate.parts.items()}
    elif isinstance(estimate, Risk):
        pups = estimate.parts | {"overtopping": estimate.overtopping + estimate.parts.get("overtopping", 0.0)}
    return {
        name: min(pups[name] / (estimate.pup or 1.0), 1.0) for name in sorted(pups, key=lambda x: -pups[x])
    }
