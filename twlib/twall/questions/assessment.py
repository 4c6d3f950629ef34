"""A wall in all of its load cases: what a calculation report holds."""

import warnings
from dataclasses import dataclass
from typing import Any

from twlib.errors import (
    ConvergenceError,
    InputError,
    ModelError,
    TwlibWarning,
    check_count,
    check_range,
    keyword_hints,
)
from twlib.lrfd.scaling import ScaleFactors
from twlib.progress import progress
from twlib.reliability.probability import pup_from_beta
from twlib.reliability.system import SystemResult
from twlib.results import Result
from twlib.twall.description.code import Codes, load_codes
from twlib.twall.description.wall import Wall
from twlib.twall.mechanics.rules import Rules
from twlib.twall.questions.analysis import Analysis
from twlib.twall.questions.code_check import CodeCheck, verify
from twlib.twall.questions.random_inputs import cuts
from twlib.twall.questions.stability import Stability

SAMPLES = 60_000
"""Weighted samples behind the scale factors of each case. They support a β of about 5."""


@dataclass(frozen=True)
class CaseResult(Result):
    """One load case. A wall that gives no COV has no `system`, and empty `importance` and `factors`.

    Where no scale factor reaches the target, `factors` holds the sentence that says why. A wall that allows
    for no model error has, as `typical`, its system with the typical uncertainties added.
    """

    analysis: Analysis
    system: SystemResult | None
    importance: dict[str, float]
    factors: dict[str, ScaleFactors | str]
    typical: SystemResult | None = None

    @property
    def stability(self) -> Stability:
        """The hand calculation."""
        return self.analysis.stability

    @property
    def remarks(self) -> tuple[str, ...]:
        """Whatever a reader of these numbers must also know."""
        remarks = self.analysis.cautions + self.stability.notes
        return (*remarks, *cuts(self.analysis.variables), *self.system.notes) if self.system else remarks

    def rows(self) -> dict[str, Any]:
        return self.analysis.rows() | (self.system.rows() if self.system else {})


@dataclass(frozen=True)
class Assessment(Result):
    """Every load case of a wall. `refusals` gives the reason for each that the model does not apply to."""

    wall: Wall
    target_beta: float
    cov_level: float
    rules: Rules
    seed: int
    cases: dict[str, CaseResult]
    refusals: dict[str, str]
    codes: tuple[CodeCheck, ...] = ()

    @property
    def verdicts(self) -> dict[str, str]:
        """For every load case of the wall: "met", "NOT met", "too close to tell" or "not assessed".

        A wall is held to the target β. One with nothing uncertain in its soils or loads is held to the usual
        factors of safety instead.
        """
        return {name: self._verdict(self.cases.get(name)) for name in self.wall.cases}

    @property
    def is_met(self) -> bool:
        """Whether every load case was assessed and is good enough, and the wall passes every code that was named."""
        return all(verdict == "met" for verdict in self.verdicts.values()) and all(
            x.passes for x in self.codes
        )

    def _verdict(self, case: CaseResult | None) -> str:
        if case is None:
            return "not assessed"
        if case.system is None or not self.wall.is_uncertain:
            return "met" if all(check.is_met for check in case.analysis.checks) else "NOT met"
        (low, high), allowed = case.system.interval, float(pup_from_beta(self.target_beta))
        if high <= allowed:
            return "met"
        return "NOT met" if low > allowed else "too close to tell"

    def rows(self) -> dict[str, Any]:
        results = {name: str(case.system or self.verdicts[name]) for name, case in self.cases.items()}
        return {name: results.get(name) or self.refusals[name] for name in self.wall.cases}


def _case(analysis: Analysis, target_beta: float, seed: int) -> CaseResult:
    analysis.stability  # noqa: B018 (a wall that has no hand calculation is refused here, with its case)
    if not analysis.wall.has_covs:
        return CaseResult(analysis, None, {}, {})
    samples = analysis.sample_system(SAMPLES, seed)
    factors: dict[str, ScaleFactors | str] = {}
    for name in (*samples.parts, "system"):
        if not samples[name].load.any():
            factors[name] = "this limit state has no load in this case."
            continue
        if samples[name].is_certain:
            factors[name] = "nothing in this limit state is uncertain, so no factor can give it a chosen β."
            continue
        try:
            factors[name] = samples[name].scale_factors(target_beta)
        except InputError as error:
            factors[name] = str(error)
    typical = None
    if not analysis.wall.uncertainty.has_model_error:
        wall = analysis.wall.replace(uncertainty={"typical": True})
        typical = Analysis(wall, analysis.case, analysis.cov_level, analysis.rules).system(0.05, seed)
    return CaseResult(analysis, analysis.system(seed=seed), analysis.importance(seed), factors, typical)


@keyword_hints
def assess(
    wall: Wall,
    target_beta: float = 3.5,
    cov_level: float = 0.0,
    as_published: bool | Rules = False,
    seed: int = 1,
    codes: Codes = (),
    below_mean: float = 0.0,
) -> Assessment:
    """The hand calculation, the system PUP to 1%, and the scale factors for a target β, in every load case.

    The wall is also checked against any `codes`, as by `check`.
    Warnings are kept in each case's `remarks`. `ModelError` is raised only if no case can be analysed.
    """
    check_range("target_beta", target_beta, above=0, at_most=8)
    seed, cases, refusals = check_count("seed", seed, at_least=0), {}, {}
    checked = tuple(verify(wall, code, below_mean) for code in load_codes(codes))
    for name in progress(wall.cases, "Load cases"):
        with warnings.catch_warnings(action="ignore", category=TwlibWarning):
            try:
                cases[name] = _case(Analysis(wall, name, cov_level, as_published), target_beta, seed)
            except ModelError as error:
                refusals[name] = str(error)
            except ConvergenceError as error:
                refusals[name] = f"The case {name!r} has no answer: {error}"
    if not cases:
        raise ModelError("\n".join(refusals.values()))
    return Assessment(wall, target_beta, cov_level, Rules.of(as_published), seed, cases, refusals, checked)
