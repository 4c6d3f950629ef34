"""The search for the cheapest wall: SciPy's SLSQP on smooth constraints, which are laid anew as the wall changes."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import scipy

from twlib.arrays import Array
from twlib.errors import ConvergenceError
from twlib.progress import progress
from twlib.twall.description.wall import Wall
from twlib.twall.questions.code_check import CodeCheck
from twlib.twall.questions.design_space import DesignSpace
from twlib.twall.questions.targets import CaseTarget

CheckName = tuple[int, str, str, str]
"""The number of a code, and the load case, the combination and the limit state of one of its checks."""

PENALTY = 20.0
"""What a shortfall of 1 in β costs, in walls. It is so dear that a wall falls short only if every wall does."""
SETTLED = 5e-3
"""The search ends when a round changes the cost by less than this share."""
SHORT = 2e-3
"""A shortfall in β that is less than this is rounding."""
MOST_ROUNDS = 20
_FAR_REACH, _NEAR_REACH = 0.4, 0.15
"""How far one round may move, as a share of the distance between the bounds."""
_STEP = 2e-3
"""Of the finite differences, as a share of the distance between the bounds."""
_ASTRAY, _CLIFF = 0.1, 1.5
"""SLSQP has gone astray if it ends this much further short in β than it had been, and is stopped at the second.
Where nearly every sample fails, β has no slope to lead it back."""
_PART_LEEWAY = 0.1
"""How far the scatter of the lines might put one limit state's β below the system's."""
_CODE_SCALE, _CODE_RESERVE = 10.0, 0.01
"""(capacity − demand) / (capacity + demand) times the first is of the size of a β. The second is 0.2% to spare."""


@dataclass
class Search:
    """The search of one space. Every β and the code are constraints, and a wall pays `PENALTY` for its worst.

    Only the targets that are `watched` are evaluated at each step. Another joins them once a wall misses it.
    """

    space: DesignSpace
    cost: Callable[[Wall], float]
    targets: Sequence[CaseTarget]
    beta: float
    checked: Callable[[Wall], tuple[CodeCheck, ...]]
    seed: int
    watched: list[CaseTarget] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._walls: dict[bytes, tuple[Wall, dict[CheckName, float]]] = {}
        self._checks: dict[CheckName, None] = {}
        self._unit_cost = self.cost(self.space.wall)

    def _at(self, x: Array) -> tuple[Wall, dict[CheckName, float]]:
        """The wall at a point, and what it has to spare in each of the code's checks."""
        if (key := x.tobytes()) not in self._walls:
            wall, spare = self.space.wall_at(x), {}
            for number, check in enumerate(self.checked(wall)):
                for each in check.verifications:
                    name = number, each.case, each.combination.name, each.limit_state
                    spare[name] = _CODE_SCALE * (2 / (1 + each.utilisation) - 1) - _CODE_RESERVE
            self._walls[key] = wall, spare
            self._checks |= dict.fromkeys(spare)
        return self._walls[key]

    def _cost(self, x: Array) -> float:
        """The cost in walls: as a multiple of the given wall's."""
        return self.cost(self._at(x)[0]) / self._unit_cost

    def _values(self, x: Array, checks: Sequence[CheckName]) -> Array:
        """The cost in walls, and then what each constraint has to spare."""
        wall, spare = self._at(x)
        betas = []
        for target in self.watched:
            system, *parts = target.betas(wall) - self.beta
            # The system's β implies the parts', but these warn SLSQP of one that is about to take over.
            betas += [system, *(part + _PART_LEEWAY for part in parts)]
        return np.array([self._cost(x), *betas, *(spare.get(x, _CODE_SCALE) for x in checks)])

    def shortfall(self, x: Array) -> float:
        """By how much the wall at a point misses the worst of the watched targets and the code's checks."""
        return max(-self._values(x, list(self._at(x)[1]))[1:].min(), 0.0)

    def merit(self, x: Array) -> float:
        """The cost, with the penalty for any shortfall."""
        return self._cost(x) + PENALTY * max(self.shortfall(x) - SHORT, 0)

    def _slopes(self, x: Array, checks: Sequence[CheckName]) -> Array:
        """The gradients of `_values`, from a step in each dimension to whichever side has room."""
        here = self._values(x, checks)
        slopes = np.zeros((len(here), len(x)))
        for i, axis in enumerate(np.eye(len(x))):
            if step := next((h for h in (_STEP, -_STEP) if self.space.fits(x + h * axis)), 0.0):
                slopes[:, i] = (self._values(x + step * axis, checks) - here) / step
        return slopes

    def _visited(self, start: Array, reach: float) -> list[Array]:
        """The points that SLSQP visits within some reach of the start. Its last variable is the shortfall."""
        checks, (matrix, at_low) = list(self._checks), self.space.linear_room()
        visited = [start]
        # The cost is scaled so that the first step, which is as long as the gradient, is of the size of the reach.
        scale = reach / max(float(np.linalg.norm(self._slopes(start, checks)[0])), 0.05)

        def point(z: Array) -> Array:
            x = self.space.nearest(z[:-1])
            return start if x is None else x

        def objective(z: Array) -> float:
            visited.append(x := point(z))
            if len(visited) > 3 and np.abs(x - visited[-2]).max() < _STEP / 10:
                raise StopIteration  # The finite differences cannot guide a step as short as this.
            if self.shortfall(x) > self.shortfall(start) + _CLIFF:
                raise StopIteration
            return float(scale * (self._values(x, checks)[0] + PENALTY * z[-1]))

        def spare(z: Array) -> Array:
            return np.append(self._values(point(z), checks)[1:] + z[-1], matrix @ z[:-1] + at_low)

        def spare_slopes(z: Array) -> Array:
            slopes = self._slopes(point(z), checks)[1:]
            return np.block([[slopes, np.ones((len(slopes), 1))], [matrix, np.zeros((len(matrix), 1))]])

        with contextlib.suppress(StopIteration):
            scipy.optimize.minimize(
                objective,
                np.append(start, self.shortfall(start)),
                jac=lambda z: scale * np.append(self._slopes(point(z), checks)[0], PENALTY),
                method="SLSQP",
                bounds=[*((max(x - reach, 0), min(x + reach, 1)) for x in start), (0, None)],
                constraints={"type": "ineq", "fun": spare, "jac": spare_slopes},
                options={"ftol": 1e-4 * scale, "maxiter": 8},
            )
        return visited

    def _improved(self, start: Array, reach: float) -> tuple[Array, float]:
        """The best point that SLSQP finds, and its reach, which is halved whenever it has to start again.

        It starts again from the best point if it went astray, and from its last if that was still promising.
        """
        best = start
        while True:
            visited = self._visited(start, reach)
            best, last = min([best, *visited], key=self.merit), visited[-1]
            is_astray = self.shortfall(last) > self.shortfall(best) + _ASTRAY
            is_promising = self._cost(last) < self._cost(best) - SETTLED / 2
            if not (is_astray or is_promising) or reach < 2 * _STEP:
                return best, reach
            start, reach = best if is_astray else last, reach / 2

    def _watch_missed(self, x: Array) -> CaseTarget | None:
        """Watch the target that a wall misses by most, if it misses that by more than any that is watched."""
        wall = self._at(x)[0]
        worst = min(self.targets, key=lambda target: target.smooth(wall))
        if worst in self.watched or (self.watched and worst.smooth(wall) >= self.beta):
            return None
        self.watched.append(worst)
        return worst

    def _lay(self, target: CaseTarget, x: Array, is_near: bool) -> None:
        """Aim a target's lines at a wall. Sampling is dear, so they are corrected only near the answer."""
        target.aim(wall := self._at(x)[0], self.seed)
        if is_near:
            target.correct(wall, target.sampled(wall, self.seed))

    def best_start(self, scattered: int = 0, *others: Array) -> Array:
        """The best of the given wall, the widest one, the middle one, so many that are scattered, and any others."""
        size, own = len(self.space.bounds), self.space.start
        is_place = np.array([name == "toe_length" or "position" in name for name in self.space.bounds])
        points = [*others, own, np.where(is_place, own, 1.0), np.full(size, 0.5)]
        points += list(scipy.stats.qmc.Halton(size, rng=self.seed).random(scattered))
        starts = [x for x in map(self.space.nearest, points) if x is not None]
        for target in self.targets:
            target.aim(self._at(starts[0])[0], self.seed)
        self._watch_missed(starts[0])
        while self._watch_missed(best := min(starts, key=self.merit)):
            pass
        return best

    def retried(self, x: Array) -> Array:
        """Where the search rests if it starts from the best of many scattered walls, and of one that fell short."""
        start = self.best_start(6 * len(x), x)
        return self.settled(start, is_near=np.array_equal(start, x))

    def settled(self, x: Array, is_near: bool = False) -> Array:
        """The point at which the search comes to rest. Its wall falls short if no wall nearby does better.

        Each round lays the lines anew and lets SLSQP move within a reach. Once a round stops short of its reach,
        the answer `is_near`, and the later rounds reach less far.
        """
        reach = _NEAR_REACH if is_near else _FAR_REACH
        for _ in progress(range(MOST_ROUNDS), "Cheapest wall"):
            for target in self.watched:
                self._lay(target, x, is_near)
            found, reach = self._improved(x, reach)
            while missed := self._watch_missed(found):
                self._lay(missed, x, is_near)
                found, reach = self._improved(x, reach)
            is_inside = np.abs(found - x).max() < 0.9 * reach
            change = abs(self._cost(found) / self._cost(x) - 1)
            gain = self.shortfall(x) - self.shortfall(found)
            if is_near and change < SETTLED and gain < 0.1 and (is_inside or change < SETTLED / 10):
                return found
            x, is_near = found, is_near or is_inside
            reach = _NEAR_REACH if is_inside else min(2 * reach, _FAR_REACH)
        raise ConvergenceError(
            f"The search for the cheapest wall had not settled after {MOST_ROUNDS} rounds, at "
            f"{self.space.dimensions(x)}. Narrow the bounds, or vary fewer dimensions."
        )
