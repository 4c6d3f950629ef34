"""What a calculation report holds, in order, whatever its format."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import pandas as pd

from twlib import twall
from twlib.display import tables
from twlib.display.report import codes, statements, working_checks, working_forces
from twlib.display.words import label
from twlib.results import Printed, number, scientific

Tables = dict[str, pd.DataFrame]


class Part(NamedTuple):
    """A headed part of the report: tables by caption, sentences, and then the `working` behind them.

    A terminal shows only the tables and the sentences.
    """

    title: str
    tables: Tables
    sentences: list[str]
    case: twall.CaseResult | None = None
    working: Callable[[], Tables] = dict


def _hand_calculation(analysis: twall.Analysis) -> dict[str, pd.DataFrame]:
    worked = analysis.stability
    at = " with the wedges at FS = 1.5" * (worked.method == "wedges")
    shown = {
        f"Forces{at}, and moments about the {worked.towards}": tables.force_table(worked),
        "Resultants and base pressures": tables.results(worked),
    }
    if analysis.section.key.depth:
        shown["Planes of sliding through the key"] = tables.planes(worked)
    return shown | {
        f"Factors of safety, for {analysis.wall.category(analysis.case)} loads": tables.checks(analysis),
        "Stem, heel and toe, unfactored, at the stem's foot and faces": tables.members(worked),
    }


def _probabilities(case: twall.CaseResult) -> pd.DataFrame:
    """The table of limit states, with its probabilities all in one notation."""
    table = tables.limit_states(case)
    for column, digits in (("PUP", 3), ("standard error", 2)):
        table[column] = [
            x if isinstance(x, str) else Printed(x, scientific(x, digits)) for x in table[column]
        ]
    table["β"] = [x if isinstance(x, str) else Printed(x, f"{x:.2f}") for x in table["β"]]
    return table


def _risk(case: twall.CaseResult, system: twall.SystemResult) -> Iterator[str]:
    if 0 < system.pup < 1:
        low, high = (number(bound, 3) for bound in system.bounds)
        yield f"Under any dependence between the limit states, the PUP is from {low} to {high}."
    yield (
        "The resistance scale factor (RSF) is what R must be multiplied by to reach the target β. The load scale "
        "factor (LSF) is the mean resistance that is then needed, over the mean load."
    )
    if len(case.analysis.wall.reinforcement):
        yield "A member's R is its nominal capacity times its bias, and the toe's shear is at its effective depth."
    if shares := [f"{label(key)} {x:.0%}" for key, x in case.importance.items() if x >= 0.005]:
        yield f"Shares of the risk: {', '.join(shares)}."
    for key, why in case.factors.items():
        if isinstance(why, str):
            yield f"Scale factor, {label(key)}: {why}"


def _working(case: twall.CaseResult) -> Tables:
    analysis = case.analysis
    shown = {
        "Weights": working_forces.weights(analysis.at_rest),
        "Water and earth pressures": working_forces.pressures(analysis.at_rest),
    }
    if analysis.section.method == "wedges":
        at_common = f"at the common factor of safety of {analysis.factor_of_safety:.2f}"
        shown[f"Water and earth pressures {at_common}"] = working_forces.pressures(analysis.at_means)
        shown[f"Forces {at_common}"] = tables.force_list(analysis.at_means)
    shown |= working_checks.by_hand(analysis)
    if case.system is not None:
        shown["Random variables"] = tables.variables(analysis)
        shown["Spatial COVs from each soil's own cov"] = tables.averaging(analysis, *twall.LIMIT_STATES[:4])
    return shown


def _case_part(name: str, case: twall.CaseResult, target: float) -> Part:
    shown, sentences = _hand_calculation(case.analysis), list(case.remarks)
    if case.system is not None:
        shown["Limit states: R and L at the means"] = _probabilities(case)
        shown[f"Scale factors for β = {target:g}"] = tables.scale_factors(case)
        sentences = [*_risk(case, case.system), *sentences]
    return Part(f"Load case: {name}", shown, sentences, case, lambda: _working(case))


def _code_part(checked: twall.CodeCheck) -> Part:
    title = f"Code: {checked.code.name}"
    return Part(
        title, codes.results(checked), codes.sentences(checked), working=lambda: codes.working(checked)
    )


def summary(assessment: twall.Assessment) -> Part:
    """The hand calculation and the β of every case, each code's utilisations, and the verdicts."""
    shown = {"": tables.summary(assessment)}
    for case in assessment.wall.cases if assessment.codes else ():
        shown[f"Utilisation under each code in {case!r}; 1 just passes"] = codes.beside_beta(assessment, case)
    verdicts = [statements.verdict(assessment), *codes.verdicts(assessment)]
    return Part("Summary", shown, [*verdicts, *statements.limits(assessment), *tables.remarks(assessment)])


def parts(assessment: twall.Assessment) -> Iterator[Part]:
    """The report's content, in order."""
    wall = assessment.wall
    yield summary(assessment)
    inputs = {
        "Structure": tables.structure(wall),
        "Soils": tables.soils(wall, defaults=True),
        "Load cases": tables.cases(wall),
        "Line loads": tables.line_loads(wall),
        "Correlations": tables.correlations(wall),
    }
    said = [
        "Heights are above the underside of the base. Unless a case says otherwise, it is dry and drained, with no "
        "earthquake, the backfill at the top of the stem, and no soil in front.",
        "One unit weight stands for moist and saturated alike. With no interface ratio or base friction, the base has "
        "the foundation's own friction angle. Each case's working lists its random variables.",
    ]
    yield Part("Inputs", inputs, said)
    for name, case in assessment.cases.items():
        yield _case_part(name, case, assessment.target_beta)
    yield from map(_code_part, assessment.codes)
    yield Part(
        "Assumptions",
        {},
        [*statements.conventions(wall), statements.rules(assessment), *statements.ASSUMPTIONS],
    )
