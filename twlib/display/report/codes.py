"""What a report shows of the design codes."""

from collections.abc import Iterator

import pandas as pd

from twlib import twall
from twlib.display import tables
from twlib.display.report import working_checks, working_forces
from twlib.display.words import label
from twlib.results import Printed
from twlib.twall.questions.code_check import Verification

UNCONFIRMED = "A dagger (†) marks a check with a factor that could not be confirmed even at second hand."


_WORKED = "The working below is that of each limit state's most severe check."


def _utilisation(found: Verification) -> str:
    """To two decimals, unless that would show a check that fails as 1.00."""
    digits = 4 if 1 < found.utilisation < 1.005 else 2
    text = (
        f"{found.utilisation:.{digits}f}"
        if found.utilisation < 100
        else "no capacity"
        if found.capacity <= 0
        else "> 100"
    )
    return Printed(found.utilisation, text + " †" * found.is_unconfirmed)


def beside_beta(assessment: twall.Assessment, case: str) -> pd.DataFrame:
    """One load case: each limit state's β, and its largest utilisation under each code."""
    columns, result = {}, assessment.cases.get(case)
    if result and result.system:
        columns["β"] = {name: tables.printed_beta(part) for name, part in result.system.parts.items()}
    for checked in assessment.codes:
        columns[checked.code.name] = {
            state: _utilisation(found) for state, found in checked.governing(case).items()
        }
    table = pd.DataFrame(columns, dtype=object)
    order = sorted(table.index, key=lambda name: "_" in name)  # The concrete comes last.
    return table.loc[order].where(table.notna(), "–").rename(label)


def verdicts(assessment: twall.Assessment) -> Iterator[str]:
    """A sentence for each code."""
    for checked in assessment.codes:
        verdict = "passes every check that was made" if checked.passes else "does NOT pass"
        worst = max(checked.verifications, key=lambda each: each.utilisation, default=None)
        said = [f"{checked.code.name}: the wall {verdict}."]
        if worst:
            where = f"{label(worst.limit_state)} in {worst.case!r}"
            if worst.capacity > 0:
                said.append(f"The largest utilisation is {_utilisation(worst)}, for {where}.")
            elif worst.utilisation:
                said.append(f"It has no capacity at all for {where}.")
        if checked.detailing:
            said += ["Its steel does NOT follow the code.", *checked.detailing.values()]
        if checked.not_made:
            said.append("Its section lists the checks that were not made.")
        yield " ".join(said)
    if any(found.is_unconfirmed for checked in assessment.codes for found in checked.verifications):
        yield UNCONFIRMED


def results(checked: twall.CodeCheck) -> dict[str, pd.DataFrame]:
    """Every check, and the steel, by caption."""
    unit, shown = checked.wall.labels, {}
    for case in checked.wall.cases:
        listed = [each for each in checked.verifications if each.case == case]
        rows = [
            [x.combination.name, x.demand, x.capacity, getattr(unit, x.kind), _utilisation(x)] for x in listed
        ]
        columns = ["combination", "demand", "capacity", "unit", "utilisation"]
        shown[f"Checks in {case!r}"] = pd.DataFrame(
            rows, [label(x.limit_state) for x in listed], columns, dtype=object
        )
    names = {"moment": f"moment ({unit.moment})"} | {
        x: f"{x} ({unit.steel})" for x in ("required", "minimum", "provided")
    }
    steel = pd.DataFrame.from_dict({member: x.rows() for member, x in checked.steel.items()}, orient="index")
    steel = steel.loc[:, (steel != "").any()]
    return shown | {"Flexural steel": steel.rename(columns=names), "Factors": _factors(checked)}


def _factors(checked: twall.CodeCheck) -> pd.DataFrame:
    """Every factor of the combinations that were used. Of two on one load, the worse was taken."""
    columns = {}
    for combination in (each.combination for each in checked.verifications):
        rows = {
            f"× {label(key)}": " or ".join(f"{x:g}" for x in both) for key, both in combination.loads.items()
        }
        rows |= {f"{label(key)} ÷": f"{x:g}" for key, x in combination.materials.items()}
        rows |= {f"{label(key)} resistance ×": f"{x:g}" for key, x in combination.resistance_factors.items()}
        rows |= {f"{label(key)} resistance ÷": f"{x:g}" for key, x in combination.safety_factors.items()}
        columns[combination.name] = rows | {"× shears and moments": f"{combination.member_factor:g}"}
    table = pd.DataFrame(columns, dtype=object)
    return table.where(table.notna(), "1")


def sentences(checked: twall.CodeCheck) -> list[str]:
    """The code's edition and sources, what was assumed, and what was not checked."""
    faults = dict.fromkeys(
        f"Case {x.case!r}, {x.combination.name}: {x.note}" for x in checked.verifications if x.note
    )
    sources = [f"Source: {source}" for source in checked.code.sources]
    not_made = [f"Not checked: {text}" for text in checked.not_made]
    return [
        f"Edition: {checked.code.edition}.",
        *checked.code.notes,
        *checked.notes,
        *faults,
        *not_made,
        *sources,
        _WORKED,
    ]


def _factored_forces(found: Verification) -> pd.DataFrame:
    solved = found.solved
    table = tables.force_list(solved)
    factors: dict[str, float] = {}
    for force in solved.forces.items:
        across, down = solved.factors.of(force, solved.forces.way) if solved.factors else (1.0, 1.0)
        factors |= {force.name: across if force.horizontal else down, f"{force.name}, vertical part": down}
    table.insert(1, "load factor", [factors.get(name, "") for name in table.index])
    return table.drop(columns="role")


def working(checked: twall.CodeCheck) -> dict[str, pd.DataFrame]:
    """The most severe check of each limit state, after the factored forces that it uses."""
    groups: dict[int, list[Verification]] = {}
    for found in checked.governing().values():
        groups.setdefault(id(found.solved), []).append(found)
    shown: dict[str, pd.DataFrame] = {}
    for count, (first, *others) in enumerate(groups.values(), start=1):
        where = f"({count}) {first.combination.name}, in {first.case!r}"
        divisors = ", ".join(f"{label(key)} by {x:g}" for key, x in first.combination.materials.items())
        strengths = f", with the soils' strength divided ({divisors})" * bool(divisors)
        pressures = working_forces.pressures(first.solved, with_water=False)
        if not any(pressures.equals(earlier) for earlier in shown.values()):
            shown[f"{where}: earth pressures before load factors{strengths}"] = pressures
        shown[f"{where}: factored forces"] = _factored_forces(first)
        for found in (first, *others):
            shown[f"{where}: {label(found.limit_state)}"] = working_checks.verification(found, checked.code)
    return shown
