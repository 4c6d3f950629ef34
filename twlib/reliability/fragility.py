"""Fragility curves: the PUP at each level of a load, and what follows from them for a year or a lifetime."""

import math
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from twlib.arrays import Array, Seed, Values
from twlib.errors import (
    InputError,
    ModelError,
    TwlibWarning,
    brief,
    check_choice,
    check_count,
    check_number,
    check_range,
    keyword_hints,
    random_generator,
)
from twlib.progress import progress
from twlib.reliability import risk
from twlib.reliability.automatic import estimate
from twlib.reliability.combinations import series
from twlib.reliability.curve import Curve
from twlib.reliability.hazard_reading import as_hazard
from twlib.reliability.probability import Estimate, beta_from_pup
from twlib.reliability.problem import Evaluator, Problem
from twlib.reliability.variables import Normal
from twlib.results import Result, number

if TYPE_CHECKING:
    import pandas as pd

MOST_LEVELS = 1000
_NO_DIP = 1e-9
"""A curve that dips by less than this PUP, or than four standard errors, is taken to grow with the load."""


@dataclass(frozen=True, eq=False)
class Fragility(Result):
    """The PUP at rising `levels` of the input `over`: the system's, and in `parts` each limit state's.

    `system` and `parts` are as they were simulated, and `table` and `at` also allow for a level `survived` and
    for the `top`, above which the PUP is 1. Failure grows as the level rises, or as it drops if the load
    `falls`. `yearly` names the other variables that are drawn anew each year.
    """

    over: str
    levels: Array
    system: tuple[Estimate, ...]
    parts: dict[str, tuple[Estimate, ...]] = field(default_factory=dict)
    falls: bool = False
    yearly: tuple[str, ...] = ()
    top: float | None = None
    unit: str = ""
    survived: float | None = None
    notes: tuple[str, ...] = ()

    @property
    def sign(self) -> int:
        """What turns a level into a load with which failure grows: 1, or −1 for a load that falls."""
        return -1 if self.falls else 1

    @property
    def heading(self) -> str:
        """The input in words, with its unit."""
        return self.over.replace("_", " ") + f" ({self.unit})" * bool(self.unit)

    @property
    def decimals(self) -> int:
        """As many decimal places as tell a level to about a hundredth of the curve's range."""
        return max(0, 2 - math.floor(math.log10(np.ptp(self.levels))))

    @property
    def calls(self) -> int:
        """How many points were evaluated for the system."""
        return sum(each.calls for each in self.system[: len(self.line.loads)])

    @property
    def converged(self) -> bool:
        """Whether every level at which a failure was seen reached its accuracy."""
        return all(each.converged for each in self.system if each.pup)

    def _through(self, estimates: Sequence[Estimate]) -> Curve:
        loads, first = np.unique(self.sign * self._capped(self.levels), return_index=True)
        return Curve.through(loads, [estimates[i] for i in first])

    def _capped(self, levels: Values) -> Values:
        return levels if self.top is None else np.minimum(levels, self.top)

    @cached_property
    def line(self) -> Curve:
        """The system's PUP as a function of the load."""
        survived = None if self.survived is None else self.sign * self.survived
        return replace(self._through(self.system), survived=survived)

    @cached_property
    def part_lines(self) -> dict[str, Callable[[Array], Array]]:
        """The same for each limit state. After a survived load, each is an upper bound."""

        def conditioned(part: Curve) -> Callable[[Array], Array]:
            if (load := self.line.survived) is None:
                return part
            stood = 1 - self._through(self.system)(load)
            return lambda loads: np.clip((part(loads) - part(load)) / stood, 0, self.line(loads))

        return {name: conditioned(self._through(each)) for name, each in self.parts.items()}

    def at(self, levels: Values) -> Values:
        """The system's PUP at any levels on the curve, interpolated in β."""
        check_range("level", levels)
        on_curve, ends = self._capped(levels), self._capped(self.levels[[0, -1]])
        check_range("A level on this curve", on_curve, at_least=ends[0], at_most=ends[1])
        return np.where(on_curve < np.asarray(levels), 1.0, self.line(self.sign * np.asarray(on_curve)))[()]

    def _frame(self, columns: Mapping[str, Any]) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(columns, pd.Index(self.levels, name=self.over))

    @property
    def table(self) -> "pd.DataFrame":
        """The PUP of each limit state and of the system, by level. A 0 means that no failure was found.

        Above the top a limit state keeps its PUP at the top, and the column ``overtopping`` is 1.
        """
        on_curve = self._capped(self.levels)
        columns = {name: part(self.sign * on_curve) for name, part in self.part_lines.items()}
        if (is_over := on_curve < self.levels).any():
            columns["overtopping"] = np.where(is_over, 1.0, columns.get("overtopping", 0.0))
        return self._frame(columns | {"system": self.at(self.levels)})

    @property
    def errors(self) -> "pd.DataFrame":
        """The standard error of each entry of `table`. After a survived load, only the system has one."""
        loads, is_over = self.sign * self._capped(self.levels), self._capped(self.levels) < self.levels
        if self.survived is None:
            columns = {name: [x.std_error for x in each] for name, each in self.parts.items()}
            if is_over.any():
                columns["overtopping"] = list(np.where(is_over, 0.0, columns.get("overtopping", 0.0)))
            errors = np.array([each.std_error for each in self.system])
        else:
            changes = [each(loads) - self.line(loads) for each in self.line.shifted()]
            columns, errors = {}, np.linalg.norm([0 * loads, *changes], axis=0)
        return self._frame(columns | {"system": np.where(is_over, 0.0, errors)})

    @property
    def betas(self) -> "pd.DataFrame":
        """`table` as reliability indices, which are infinite where the PUP is 0 or 1."""
        return self._frame({name: beta_from_pup(pups.to_numpy()) for name, pups in self.table.items()})

    @cached_property
    def dip(self) -> tuple[float, float] | None:
        """Two levels between which the PUP drops as the load grows, by more than chance explains; or None."""
        pups, errors = np.array([(x.pup, x.std_error) for x in self.system[:: self.sign]]).T
        drops = pups[:, None] - pups - 4 * np.hypot(errors[:, None], errors)
        milder, worse = np.unravel_index(np.triu(drops, 1).argmax(), drops.shape)
        levels = self.levels[:: self.sign]
        return (float(levels[milder]), float(levels[worse])) if drops[milder, worse] > _NO_DIP else None

    def _why_years_differ(self) -> str:
        """Why a wall that stood one load might fail under a milder one; empty if it cannot."""
        if self.yearly:
            return f"{', '.join(self.yearly)} {'are' if self.yearly[1:] else 'is'} drawn anew each year"
        if self.dip:
            return "Failure does not grow with the load between {:.5g} and {:.5g}".format(*self.dip)
        return ""

    def annual(self, hazard: Any) -> risk.Risk:
        """The PUP in one year, ∫ PUP(h) dF(h), where F is the distribution of the year's worst load.

        `hazard` is a variable, a SciPy distribution, or any table that `read_hazard` takes. It is the yearly
        maximum, or the yearly minimum of a load that falls.
        """
        return risk.summed(self, as_hazard(hazard, self.falls, self.unit), 1).announced()

    @keyword_hints
    def lifetime(self, hazard: Any, years: int) -> risk.Risk:
        """The PUP in some years, ∫ PUP(h) dF(h)ⁿ: the same structure meets the worst load of them all.

        That holds if failure grows with the load and no other variable is `yearly`. Otherwise it is a lower
        bound, 1 − (1 − p)ⁿ is an upper one, and the result's `pup` is the upper of its `bounds`.
        """
        years, hazard = check_count("years", years, at_most=10**6), as_hazard(hazard, self.falls, self.unit)
        annual, whole = (risk.summed(self, hazard, n) for n in (1, years))
        whole = replace(whole, independent_years=float(risk.in_any_of(years, annual.pup)))
        if years > 1 and (reason := self._why_years_differ()):
            whole = risk.between_bounds(annual, whole, reason)
        return whole.announced()

    def given_survival(self, level: float) -> Self:
        """The curve of a structure that has stood a level s: (PUP(h) − PUP(s)) / (1 − PUP(s)) past s, else 0.

        It is refused if any variable is `yearly`, or if failure does not grow with the load.
        """
        if reason := self._why_years_differ():
            advice = " Fix each such variable at a cautious value first." * bool(self.yearly)
            raise ModelError(f"{reason}, so a load that was survived once may not be survived again.{advice}")
        low, high = self._capped(self.levels[[0, -1]])
        level = check_number("The level survived", level, at_least=low, at_most=high)
        if self.at(level) == 1:
            raise ModelError(
                f"Every sample fails at {level:g}, so the model says that this level cannot be survived. "
                "If it was, the model or its inputs are wrong."
            )
        known = [level] if self.survived is None else [level, self.survived]
        return replace(self, survived=min(known) if self.falls else max(known))

    def rows(self) -> dict[str, Any]:
        rows: dict[str, Any] = {self.heading: "system PUP"}
        for level, each, pup in zip(self.levels, self.system, self.at(self.levels), strict=True):
            if self.top is not None and level > self.top:
                rows[f"{level:.6g}"] = "over the top"
            else:
                rows[f"{level:.6g}"] = str(each) if self.survived is None else f"PUP = {number(pup, 3)}"
        rows |= {} if self.survived is None else {"survived": f"{self.survived:g}"}
        return rows | ({"notes": " ".join(self.notes)} if self.notes else {})


def checked_levels(values: Any) -> Array:
    """The levels of a sweep, in rising order and each once."""
    given = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else values
    check_range("Each of values", given)
    if np.ndim(given) != 1 or not 2 <= len(levels := np.unique(given).astype(float)) <= MOST_LEVELS:
        raise InputError(f"values must list from 2 to {MOST_LEVELS:,} different levels, got {brief(values)}.")
    return levels


def swept(
    over: str, levels: Array, results: Iterable[tuple[Estimate, Mapping[str, Estimate]]], falls: bool | None
) -> Fragility:
    """The curve from the system and its parts at each level. Each level must have samples of its own.

    Unless `falls` says which way the load goes, it falls if failure is clearly likelier at the lowest level
    than at the highest.
    """
    if falls not in (None, True, False):
        raise InputError(f"falls must be True, False or None, got {brief(falls)}.")
    with warnings.catch_warnings(action="ignore", category=TwlibWarning):  # Their sentences are in the notes.
        found = list(progress(results, "Fragility", len(levels)))
    found += found[-1:] * (len(levels) - len(found))  # The levels above a top share its result.
    system = tuple(whole for whole, _ in found)
    absent = Estimate(0.0, 0.0, (0.0, 0.0), 0, "a limit state that does not apply at this level")
    names = dict.fromkeys(name for _, parts in found for name in parts)
    parts = {name: tuple(each.get(name, absent) for _, each in found) for name in names}
    if falls is None:
        falls = system[0].pup - system[-1].pup > 4 * math.hypot(system[0].std_error, system[-1].std_error)
    doubted = [(level, each) for level, each in zip(levels, system, strict=True) if each.pup and each.notes]
    notes = [f"At {level:g}: {' '.join(each.notes)}" for level, each in doubted[:2]]
    notes += [f"{len(doubted) - 2} more levels have notes, which are in `system`."] * (len(doubted) > 2)
    return Fragility(over, levels, system, parts, bool(falls), notes=tuple(notes))


def announced(curve: Fragility) -> Fragility:
    """The curve, with a note of any dip in it, after its notes have been raised as one warning."""
    if curve.dip:
        note = (
            "Failure does not grow with the load between {:.5g} and {:.5g}, so a year's worst load may not be "
            "its most dangerous one, and an annual PUP from this curve may be too low."
        )
        curve = replace(curve, notes=(*curve.notes, note.format(*curve.dip)))
    if curve.notes:
        warnings.warn(" ".join(curve.notes), TwlibWarning, stacklevel=4)
    return curve


def _normal_correlation(problem: Problem) -> Array:
    return np.eye(problem.dimension) if problem.cholesky is None else problem.cholesky @ problem.cholesky.T


def _given(problem: Problem, over: str, level: float) -> Problem:
    """The problem with one variable at a level. Variables that are correlated with it are conditioned on that."""
    if over not in problem.names:
        return problem
    others = [name for name in problem.names if name != over]
    order = [problem.names.index(name) for name in (over, *others)]
    factor = np.linalg.cholesky(_normal_correlation(problem)[np.ix_(order, order)])[1:]
    fixed = float(problem.variables[over].to_standard(level)) if factor[:, 0].any() else 0.0
    if not math.isfinite(fixed):
        raise InputError(
            f"{over} = {level:g} is outside the range of {problem.variables[over]!r}, so the variables that are "
            "correlated with it have no distribution there."
        )
    g = Evaluator(problem)

    def margin(**standard: Values) -> Values:
        u = np.array([np.atleast_1d(x) for x in standard.values()])
        z = fixed * factor[:, :1] + factor[:, 1:] @ u[: len(others)]
        values = {
            name: problem.variables[name].from_standard(row) for name, row in zip(others, z, strict=True)
        }
        return g.at(values | {over: np.full(u.shape[1], level)})

    given = Problem(margin, dict.fromkeys(others or [over], Normal(0, sd=1)))
    given.members = (g,)
    return given


@keyword_hints
def fragility(
    problem: Problem | Mapping[str, Problem],
    over: str,
    values: Any,
    seed: Seed = None,
    rtol: float = 0.02,
    yearly: Sequence[str] = (),
    falls: bool | None = None,
) -> Fragility:
    """The PUP with the variable `over` fixed at each of the `values` in turn, each to a relative error of rtol.

    Several problems by name are a series system, and each gets a column of the curve's table. `yearly` names the
    variables that are drawn anew each year; so is any that is correlated with the load. `falls` says that
    failure grows as the value drops, as with a ground level under scour. Left out, it is read from the curve.
    """
    members = dict(problem) if isinstance(problem, Mapping) else {}
    if "system" in members:
        raise InputError("'system' is the name of the problems together, so no one of them may have it.")
    whole = series(members) if isinstance(problem, Mapping) else Evaluator(problem).problem
    check_choice("variable", over, whole.names)
    marked = [yearly] if isinstance(yearly, str) else list(yearly)
    for name in marked:
        check_choice("yearly variable", name, whole.names)
    links = zip(whole.names, _normal_correlation(whole)[whole.names.index(over)], strict=True)
    marked += [name for name, rho in links if abs(rho) > 1e-12]

    def at_level(level: float, rng: np.random.Generator) -> tuple[Estimate, dict[str, Estimate]]:
        def pup(one: Problem) -> Estimate:
            return estimate(_given(one, over, level), rtol, rng)

        return pup(whole), {name: pup(member) for name, member in members.items()}

    levels = checked_levels(values)
    results = map(at_level, levels.tolist(), random_generator(seed).spawn(len(levels)))
    curve = swept(over, levels, results, falls)
    varying = [name for name in dict.fromkeys(marked) if name != over and whole.variables[name].sd]
    return announced(replace(curve, yearly=tuple(varying)))
