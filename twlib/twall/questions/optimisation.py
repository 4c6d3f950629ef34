"""The cheapest section that is reliable enough."""

import functools
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from twlib.arrays import Array, Seed
from twlib.errors import (
    ConvergenceError,
    InputError,
    TwlibWarning,
    check_number,
    keyword_hints,
    random_generator,
)
from twlib.reliability.hazard_reading import ReadHazard
from twlib.reliability.probability import Estimate, beta_from_pup, pup_from_beta
from twlib.results import Result
from twlib.twall.description.code import Codes, load_codes
from twlib.twall.description.wall import Wall
from twlib.twall.mechanics.model import CAPACITIES
from twlib.twall.mechanics.rules import Rules
from twlib.twall.questions import costs
from twlib.twall.questions.analysis import Analysis, check_has_covs
from twlib.twall.questions.code_check import CodeCheck, verify
from twlib.twall.questions.costs import Prices
from twlib.twall.questions.design_search import SHORT, Search
from twlib.twall.questions.design_space import Bounds, DesignSpace
from twlib.twall.questions.fragility import Sweep
from twlib.twall.questions.sizing import DesignError
from twlib.twall.questions.targets import CaseTarget, LifetimeTarget, shares

RESERVE = 4
"""The search aims at a PUP that is this many times rtol below the target's, so that fresh samples confirm it."""
HOLDS_WITHIN, LEAST_SHARE, FULLY_USED = 0.05, 0.1, 0.99
"""A limit state holds the optimum if its case's β is this near the one aimed at and it has this share of the PUP,
or if a code's check of it has this utilisation."""
_ATTEMPTS = 4
_REMEDIES = {
    "overtopping": "Raise the wall.",
    "heave": "Lengthen the seepage path, as with a cut-off.",
    **{member.limit_state: f"Give the {member.part} more capacity." for member in CAPACITIES.values()},
}


@dataclass(frozen=True)
class Optimum(Result):
    """The cheapest wall that was found, with its reliability from samples that took no part in the search.

    `estimates` has the PUP of each load case, or of the lifetime. `limit_states` names those that hold the
    optimum, and `held_by` says in words where each does, and which bounds do. `checks` has one
    entry for each code that was named.
    """

    wall: Wall
    cost: float
    target_beta: float
    estimates: dict[str, Estimate]
    bounds: Bounds
    limit_states: tuple[str, ...]
    held_by: tuple[str, ...]
    prices: Prices | None = None
    checks: tuple[CodeCheck, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def dimensions(self) -> dict[str, float]:
        """The values of the dimensions that varied."""
        return {name: getattr(self.wall.geometry, name) for name in self.bounds}

    @property
    def system(self) -> Estimate:
        """The estimate with the largest PUP."""
        return max(self.estimates.values(), key=lambda each: each.pup)

    @property
    def beta(self) -> float:
        """The least β of any load case, or that of the lifetime."""
        return self.system.beta

    @property
    def beta_error(self) -> float:
        """The standard error of `beta`; 0 if no failure was seen."""
        pup, error = self.system.pup, self.system.std_error
        return float(self.beta - beta_from_pup(min(pup + error, 1.0))) if pup else 0.0

    def rows(self) -> dict[str, Any]:
        unit = self.wall.labels.length
        rows: dict[str, Any] = {
            f"{x.replace('_', ' ')} ({unit})": size for x, size in self.dimensions.items()
        }
        rows |= costs.bill(self.wall, self.prices) | {"target β": self.target_beta}
        rows |= {f"case {label}": Estimate.__str__(each) for label, each in self.estimates.items()}
        rows |= {x.code.name: f"passes, with a utilisation of {x.utilisation:.3f}" for x in self.checks}
        rows["held by"] = "; ".join(self.held_by) or "nothing that a small change would run into"
        return rows | ({"notes": " ".join(self.notes)} if self.notes else {})


def _words(limit_state: str) -> str:
    return limit_state.replace("_", " ")


@dataclass(frozen=True)
class _Candidate:
    """Where a search ended, and how that wall fares with fresh samples."""

    search: Search
    x: Array
    wall: Wall
    estimates: dict[str, Estimate]
    checks: tuple[CodeCheck, ...]

    def meets(self, beta: float) -> bool:
        """Whether the wall reaches a β everywhere, and passes every code."""
        return all(x.beta >= beta for x in self.estimates.values()) and all(x.passes for x in self.checks)

    def holding(self) -> Iterator[tuple[str, str]]:
        """Each limit state that holds this wall, and where it does."""
        for label, each in self.estimates.items():
            for name, share in shares(each).items():
                if each.beta < self.search.beta + HOLDS_WITHIN and share >= LEAST_SHARE:
                    yield name, f"{_words(name)} in the case {label} ({share:.0%} of its PUP)"
        for check in self.checks:
            for name, worst in check.governing().items():
                if worst.utilisation >= FULLY_USED:
                    yield name, f"{_words(name)} in the case {worst.case}, by {check.code.name}"

    def _obstacle(self, beta: float) -> tuple[str, str, str]:
        """The limit state that is furthest from its goal, with the goal and the wall's result in words."""
        label, worst = max(self.estimates.items(), key=lambda pair: pair[1].pup)
        check = max(self.checks, key=lambda each: each.utilisation, default=None)
        if check is None or check.passes or worst.beta < beta - self.search.shortfall(self.x) / 2:
            goal = f"reaches β = {beta:g}" + "".join(f" and passes {x.code.name}" for x in self.checks)
            return next(iter(shares(worst))), goal, f"{Estimate.__str__(worst)} in the case {label}"
        failed = max(check.verifications, key=lambda each: each.utilisation)
        result = f"a utilisation of {failed.utilisation:.3g} in the case {failed.case}"
        return failed.limit_state, f"passes {check.code.name} and reaches β = {beta:g}", result

    def refusal(self, beta: float) -> DesignError:
        """The error that says what keeps the best wall from being good enough."""
        (name, goal, result), space = self._obstacle(beta), self.search.space
        unit = self.wall.labels.length
        sizes = ", ".join(f"{key} = {x:.4g} {unit}" for key, x in space.dimensions(self.x).items())
        held = f"It is held by: {'; '.join(limits)}. " if (limits := space.limits_met(self.x)) else ""
        remedy = _REMEDIES.get(name, "Widen the bounds, or vary more dimensions.")
        error = DesignError(
            f"No wall within the bounds {goal}: {_words(name)} prevents it. The nearest, with {sizes}, has {result}. "
            f"{held}{remedy}"
        )
        error.limit_state = name
        return error


def _confirmed(search: Search, x: Array, beta: float, rng: np.random.Generator) -> _Candidate:
    """The wall at which a search rested, tried with fresh samples. If they refute it, the search goes on."""
    for _ in range(_ATTEMPTS):
        neat = search.space.rounded(x)
        x = neat if search.shortfall(neat) <= search.shortfall(x) + 2 * SHORT else x
        wall = search.space.wall_at(x)
        estimates = {
            target.label: target.sampled(wall, rng, roughly=abs(target.smooth(wall) - beta) > 0.5)
            for target in search.targets
        }
        found = _Candidate(search, x, wall, estimates, search.checked(wall))
        if found.meets(beta) or search.shortfall(x) > 2 * SHORT:
            return found
        missed = [target for target in search.targets if estimates[target.label].beta < beta]
        search.watched += [target for target in missed if target not in search.watched]
        search.beta += min(beta - min(each.beta for each in estimates.values()), 0.02)
        x = search.settled(x, is_near=True)
    raise ConvergenceError(
        f"Fresh samples did not confirm β = {beta:g} for any of {_ATTEMPTS} walls in turn. Lower rtol."
    )


def _notes(found: _Candidate, analyses: Sequence[Analysis], prices: Prices | None) -> Iterator[str]:
    wall, varied = found.wall, found.search.space.bounds
    for analysis in analyses:
        yield from (f"In the case {analysis.case}: {caution}" for caution in analysis.cautions)
    for label, each in found.estimates.items():
        yield from (f"In the case {label}: {note}" for note in each.notes if each.pup)
    for check in found.checks:
        for member, steel in check.steel.items():
            yield from (f"By {check.code.name}, the {member} is {remark}." for remark in steel.remarks)
    sized = {name for analysis in analyses for name in analysis.sized_capacities}
    for name in sorted(sized & {name for name, _ in found.holding()}):
        yield (
            f"The optimum is held by {_words(name)}, whose capacity twlib sized to follow its load. A stronger stem "
            "may be far cheaper than this section: give the stem's capacity, or its bars."
        )
    if "cutoff_depth" in varied and not (prices and prices.sheet_pile):
        yield "The sheet pile has no price, so its depth cost nothing."
    if prices and prices.steel and not wall.reinforcement:
        yield "The wall gives no bars, so the price of steel counted for nothing."


def _readings(search: Search) -> Iterator[str]:
    for target in search.targets:
        if isinstance(target, LifetimeTarget) and isinstance(target.hazard, ReadHazard):
            yield target.hazard.reading


def _assumptions(wall: Wall, analyses: Sequence[Analysis]) -> Iterator[str]:
    if others := [name for name in wall.cases if name not in [each.case for each in analyses]]:
        yield f"The other load cases ({', '.join(others)}) were not held to the target."
    if analyses[0].sized_capacities:
        yield "twlib sized the stem's capacity to follow its load."
    if bare := [
        x for x in ("heel", "toe") if x not in wall.reinforcement and getattr(wall.geometry, f"{x}_length")
    ]:
        yield f"The concrete of the {' and the '.join(bare)} is not checked, because no bars are given."


@keyword_hints
def optimise(
    wall: Wall,
    target_beta: float = 3.5,
    vary: Mapping[str, tuple[float, float] | None] | Sequence[str] | None = None,
    case: str | None = None,
    seed: Seed = 0,
    *,
    code: Codes | None = None,
    below_mean: float = 0.0,
    prices: Prices | Mapping[str, float] | None = None,
    hazard: Any = None,
    years: int | None = None,
    over: str = "water_table",
    base_elevation: float | None = None,
    cov_level: float = 0.0,
    as_published: bool | Rules = False,
    rtol: float = 0.01,
) -> Optimum:
    """The cheapest wall whose system β reaches the target in every load case, or in one `case`.

    `vary` maps dimensions to their bounds, as in ``{"base_width": (15, 45)}``. A name alone gets bounds in
    proportion to the wall. Left out, the base, any toe and any key's depth vary. A thickness may vary only if the
    member's capacity follows from its bars, which stay as they are. The cost is the area of concrete, or is at
    some `prices`. With a `code`, or a list of them, the wall must also pass that in every load case, as by `check`.

    With a `hazard` and `years`, the target is the β of that lifetime, in which the input `over` of one load case
    follows the hazard, as by `fragility`.

    The search is local, from the best of a few walls, and uses the same random numbers for every wall. Its
    answer is confirmed with fresh samples to a relative error of `rtol` in the PUP. If no wall within the bounds
    will do, `DesignError` says which limit state prevents it.
    """
    space, priced, rules = DesignSpace(wall, vary), Prices.of(prices), Rules.of(as_published)
    target_beta = check_number("target_beta", target_beta, above=0, at_most=6)
    rtol, rng = check_number("rtol", rtol, at_least=0.001, at_most=0.1), random_generator(seed)
    check_has_covs(wall)
    cases = list(wall.cases) if case is None and hazard is None else [wall.case_name(case)]
    if (hazard is None) != (years is None):
        raise InputError("A lifetime target needs both hazard and years, and only one of them was given.")
    if hazard is not None and case is None and len(wall.cases) > 1:
        raise InputError(f"Give the case that the hazard acts in: one of {', '.join(wall.cases)}.")
    if hazard is None and (over != "water_table" or base_elevation is not None):
        given = f"over={over!r}" if base_elevation is None else f"base_elevation={base_elevation!r}"
        raise InputError(
            f"{given} describes a hazard, so it would have no effect. Give hazard and years too."
        )
    codes = [] if code is None else load_codes(code)
    if not codes and check_number("below_mean", below_mean):
        raise InputError(
            f"below_mean={below_mean:g} is for a code, so it would have no effect. Give code too."
        )

    def checked(trial: Wall) -> tuple[CodeCheck, ...]:
        return tuple(verify(trial, each, below_mean) for each in codes)

    for check in checked(wall):
        for name in check.unchecked_cases:
            raise InputError(
                f"No combination of {check.code.name} applies to the case {name!r}, so it cannot pass."
            )

    def target(name: str) -> CaseTarget:
        one_case = CaseTarget(name, cov_level, rules, rtol)
        if years is None:
            return one_case
        return LifetimeTarget(
            one_case, Sweep(wall, name, over, base_elevation), hazard, years, base_elevation
        )

    cost = functools.partial(costs.cost, prices=priced)
    aim = float(beta_from_pup(pup_from_beta(target_beta) / (1 + RESERVE * rtol)))
    common = int(rng.integers(2**63))
    with warnings.catch_warnings(action="ignore", category=TwlibWarning):
        searches = [Search(part, cost, [*map(target, cases)], aim, checked, common) for part in space.parts()]
        ends = [(search, search.settled(search.best_start())) for search in searches]
        if all(
            search.shortfall(x) > 2 * SHORT for search, x in ends
        ):  # Look further afield before giving up.
            ends = [(each, each.retried(x)) for each, x in ends]
        search, x = min(ends, key=lambda end: end[0].merit(end[1]))
        found = _confirmed(search, x, target_beta, rng)
        if not found.meets(target_beta):
            raise found.refusal(target_beta)
        analyses = [Analysis(found.wall, name, cov_level, rules) for name in cases]
    if doubts := list(_notes(found, analyses, priced)):
        warnings.warn(" ".join(doubts), TwlibWarning, stacklevel=3)
    holding = list(found.holding())
    return Optimum(
        wall=found.wall,
        cost=cost(found.wall),
        target_beta=target_beta,
        estimates=found.estimates,
        bounds=space.bounds,
        limit_states=tuple(dict.fromkeys(name for name, _ in holding)),
        held_by=(*(where for _, where in holding), *search.space.limits_met(found.x)),
        prices=priced,
        checks=found.checks,
        notes=(*doubts, *_readings(search), *_assumptions(found.wall, analyses)),
    )
