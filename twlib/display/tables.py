"""A wall's inputs and results as tables, for the chapters and for the calculation report."""

from typing import Any

import numpy as np
import pandas as pd

from twlib import lrfd, twall
from twlib.display.words import beta_text, label
from twlib.reliability import Estimate
from twlib.reliability.variables import SciPyVariable
from twlib.results import Printed, scientific
from twlib.twall.description.parts import TABLES, entries
from twlib.twall.mechanics.limit_states import RECORDS
from twlib.twall.questions.criteria import Check
from twlib.twall.questions.stability import force_frame

_SHOWN_ELSEWHERE = ("FS ", "stem ", "heel shear", "heel moment", "toe shear", "toe moment", "notes", "earth")


def heading(wall: twall.Wall, key: str, kind: str) -> str:
    """A key of the wall file in words, with its unit."""
    words, unit = (
        " ".join("COV" if word == "cov" else word for word in key.split("_")),
        getattr(wall.labels, kind, ""),
    )
    return f"{words} ({unit})" if unit else words


def _columns(wall: twall.Wall, parts: dict[str, Any], defaults: bool = False) -> pd.DataFrame:
    """Some tables of the wall, side by side. A key that all leave at its default has a row only with `defaults`."""
    known = {key: entry for part in parts.values() for key, entry in entries(part.__class__).items()}
    rows = {}
    for key, entry in known.items():
        values = [getattr(part, key, None) for part in parts.values()]
        if entry.kind != "loads" and any(
            value not in (None, None if defaults else entry.default) for value in values
        ):
            rows[heading(wall, key, entry.kind)] = ["–" if value is None else value for value in values]
    return pd.DataFrame(list(rows.values()), list(rows), list(parts), dtype=object)


def soils(wall: twall.Wall, defaults: bool = False) -> pd.DataFrame:
    """The properties of the soils, side by side; with `defaults`, those that are at their defaults too."""
    return _columns(wall, wall.soils, defaults)


def cases(wall: twall.Wall) -> pd.DataFrame:
    """The heights of each load case, and whatever else it gives."""
    return _columns(wall, wall.cases).T


def line_loads(wall: twall.Wall) -> pd.DataFrame:
    """The line loads of every load case."""
    loads = {
        f"{name}, load {count}": load
        for name, case in wall.cases.items()
        for count, load in enumerate(case.load, start=1)
    }
    return _columns(wall, loads).T


def structure(wall: twall.Wall) -> pd.DataFrame:
    """Every other input: the method, the dimensions, the materials, the surcharge and the stem."""
    parts = {path: wall.part(path) for path in TABLES if not path.startswith("soil")}
    tables = [
        _columns(wall, {"value": part}, defaults=True).rename(
            f"{' of the '.join(path.split('.'))}: {{}}".format
        )
        for path, part in parts.items()
        if part
    ]
    return pd.concat(tables)


def force_table(worked: twall.Stability) -> pd.DataFrame:
    """The hand calculation's forces with their units and their sums. A moment is positive if it resists."""
    return force_list(worked.solved)


def force_list(solved: twall.Equilibrium) -> pd.DataFrame:
    """The same for any solved wall."""
    table, unit = force_frame(solved.forces), solved.section.wall.labels
    table.loc["sum"] = {"role": "", **table[["vertical", "horizontal", "moment"]].sum()}
    table = table.astype(object).where(table.notna() & (table != 0), "–")
    units = {
        "vertical": unit.force,
        "horizontal": unit.force,
        "lever arm": unit.length,
        "moment": unit.moment,
    }
    return table.rename(columns={name: f"{name} ({label})" for name, label in units.items()})


def results(worked: twall.Stability) -> pd.DataFrame:
    """The sums and pressures of the hand calculation."""
    rows = {name: value for name, value in worked.rows().items() if not name.startswith(_SHOWN_ELSEWHERE)}
    return pd.DataFrame({"value": rows}, dtype=object)


def members(worked: twall.Stability) -> pd.DataFrame:
    """The shear and the moment at the foot of the stem, and in the heel and the toe at its faces."""
    unit = worked.solved.section.wall.labels
    return pd.DataFrame({f"shear ({unit.force})": worked.shears, f"moment ({unit.moment})": worked.moments})


def planes(worked: twall.Stability) -> pd.DataFrame:
    """The forces across and along each plane of sliding."""
    unit = worked.solved.section.wall.labels.force
    columns = [f"{name} ({unit})" for name in ("normal force", "push", "passive", "strength")]
    rows = [[x.normal, x.push, x.passive, x.strength] for x in worked.planes]
    return pd.DataFrame(rows, [plane.name for plane in worked.planes], columns, dtype=float)


def _shown(check: Check, value: float) -> str:
    if check.name.startswith("base in compression"):
        return Printed(value, f"{value:.1%}")
    return Printed(value, f"{value:.2f}") if value < np.inf else "no load"


def checks(analysis: twall.Analysis) -> pd.DataFrame:
    """Each factor of safety, beside the least that is usual for the case's class of load."""
    rows = {
        x.name: [_shown(x, x.value), _shown(x, x.required), "met" if x.is_met else "NOT met"]
        for x in analysis.checks
    }
    return pd.DataFrame(rows, ["value", "customary least", "verdict"], dtype=object).T


def forces(solved: twall.Equilibrium) -> pd.DataFrame:
    """Each force on the structural wedge, with its moment about the toe: positive if it holds the wall up."""
    f, unit = solved.forces, solved.section.wall.labels
    rows = {
        "W, weight": (f.weight, f.weight_moment),
        "U, uplift": (f.uplift, -f.uplift_moment),
        "E_R, backfill thrust": (f.earth_right, -f.earth_right_moment),
        "X_R, backfill shear": (f.shear_right, f.shear_right_moment),
        "H_R, water behind": (f.water_right, -f.water_right_moment),
        "E_L, buttress thrust": (f.earth_left, f.earth_left_moment),
        "X_L, buttress shear": (f.shear_left, 0.0),
        "H_L, water in front": (f.water_left, f.water_left_moment),
        "N', normal force on the base": (f.normal, -f.net_moment),
        "T, shear on the base": (f.base_shear, 0.0),
    }
    return pd.DataFrame(
        rows, index=[f"force ({unit.force})", f"moment about the toe ({unit.moment})"], dtype=float
    ).T


def averaging(analysis: twall.Analysis, *limit_states: str) -> pd.DataFrame:
    """How each soil's friction angle is averaged in some limit states."""
    columns = [
        f"length ({analysis.wall.labels.length})",
        "inclination (°)",
        "Γ²",
        "point COV",
        "spatial COV",
        "σφ (°)",
    ]
    rows = {
        f"{label(name)}: {soil}": vars(each).values()
        for name in limit_states
        for soil, each in analysis.averaging(name).items()
    }
    return pd.DataFrame([list(row) for row in rows.values()], list(rows), columns)


def printed_beta(result: Estimate) -> str:
    """β to two decimals, which keeps its value for a spreadsheet; or its bound."""
    return Printed(result.beta, beta_text(result)) if 0 < result.pup < 1 else beta_text(result)


def _pup(result: Estimate) -> str:
    if 0 < result.pup < 1:
        return Printed(result.pup, f"{scientific(result.pup, 3)} ± {scientific(result.std_error)}")
    return Estimate.rows(result)["PUP"]


def variables(analysis: twall.Analysis) -> pd.DataFrame:
    """Each random variable of the system, with the soils as sliding averages them."""
    rows = {}
    for name, x in analysis.variables.items():
        whole = getattr(x, "whole", x)
        shape = "Student's t" if isinstance(whole, SciPyVariable) else type(whole).__name__.lower()
        if x.sd:
            rows[label(name)] = [
                shape.replace("bounded", ""),
                x.mean,
                x.sd,
                name in analysis.yearly_variables,
            ]
    return pd.DataFrame(
        rows, ["distribution", "mean", "standard deviation", "drawn each year"], dtype=object
    ).T


def correlations(wall: twall.Wall) -> pd.DataFrame:
    """The correlations that the wall gives."""
    pairs = {" and ".join(pair): value for pair, value in wall.uncertainty.correlation.items()}
    return pd.DataFrame({"correlation": pairs})


def _probability(result: Estimate) -> dict[str, Any]:
    if 0 < result.pup < 1:
        error = float(f"{result.std_error:.2g}")
        return {"PUP": result.pup, "standard error": error, "β": round(result.beta, 2)}
    return {"PUP": _pup(result), "standard error": "–", "β": beta_text(result)}


def limit_states(case: twall.CaseResult) -> pd.DataFrame:
    """R and L at the means, and the PUP, of each limit state and of the system. It needs a wall with COVs."""
    analysis, rows = case.analysis, {}
    if case.system is None:
        return pd.DataFrame()
    for name, part in case.system.parts.items():
        resistance, load = map(float, analysis.resistance_and_load(name))
        unit, factor = getattr(analysis.wall.labels, RECORDS[name].kind), analysis.wedge_factor(name)
        rows[label(name)] = {"R": resistance, "L": load, "unit": unit} | _probability(part)
        rows[label(name)] |= {} if factor is None else {"wedges at FS": Printed(factor, f"{factor:.2f}")}
        if analysis.sized_capacities:
            rows[label(name)]["R is"] = "sized by twlib" if name in analysis.sized_capacities else "–"
    rows["system"] = dict.fromkeys(rows["sliding"], "–") | _probability(case.system)
    return pd.DataFrame(rows, dtype=object).T


def scale_factors(case: twall.CaseResult) -> pd.DataFrame:
    """The factors for the target β, with the RSF's 95% interval. The system has no LSF."""
    rows: dict[str, list[Any]] = {}
    for name, each in case.factors.items():
        if isinstance(each, str):
            rows[label(name)] = ["–"] * 4
        else:
            numbers = [round(x, 3) for x in (each.rsf, *each.rsf_interval)]
            rows[label(name)] = [*numbers, "–" if name == "system" else round(each.lsf, 3)]
    return pd.DataFrame(rows, index=["RSF", "95% from", "to", "LSF"], dtype=object).T


def factor_table(samples: twall.Samples, betas: tuple[float, ...] = (1, 1.5, 2, 2.5, 3, 3.5)) -> pd.DataFrame:
    """RSF and LSF at several targets, laid out like TR-21-1's Tables 4-1 to 4-8."""
    factors: list[lrfd.ScaleFactors] = [samples.scale_factors(beta) for beta in betas]
    rows = [{"RSF": f"{each.rsf:.3f}", "LSF": f"{each.lsf:.3f}"} for each in factors]
    return pd.DataFrame(rows, pd.Index([f"{beta:.1f}" for beta in betas], name="target β"))


def _by_hand(analysis: twall.Analysis) -> dict[str, Any]:
    """The figures that an engineer looks at first."""
    worked, unit = analysis.stability, analysis.wall.labels
    shown = {x.name: _shown(x, x.value) for x in analysis.checks}
    return {
        "class of load": analysis.wall.category(analysis.case),
        **{f"{name} FS": shown[f"FS {name}"] for name in ("sliding", "overturning", "bearing", "flotation")},
        f"eccentricity ({unit.length})": Printed(
            worked.eccentricity, f"{round(worked.eccentricity, 2) + 0:.2f}"
        ),
        "base in compression": shown["base in compression"],
        f"largest base pressure ({unit.stress})": Printed(max(worked.toe_pressure, worked.heel_pressure)),
        "usual factors of safety": "met" if all(x.is_met for x in analysis.checks) else "NOT met",
    }


def _reliability(case: twall.CaseResult, system: twall.SystemResult) -> dict[str, Any]:
    rows = {
        f"β, {label(key)}": printed_beta(each) for key, each in {**system.parts, "system": system}.items()
    }
    if case.typical is not None:
        rows["β, system, with typical uncertainties"] = printed_beta(case.typical)
    rows |= {
        "system PUP": _pup(system),
        "governing limit state": label(system.governing or "–"),
        "largest uncertainty": label(next(iter(case.importance), "–")),
    }
    sized = ", ".join(name.removeprefix("stem_") for name in case.analysis.sized_capacities)
    return rows | ({"stem capacity sized by twlib": sized} if sized else {})


def summary(assessment: twall.Assessment) -> pd.DataFrame:
    """Each load case's hand calculation, and then its β in every limit state. No case is left out."""
    columns = {}
    for name, case in assessment.cases.items():
        columns[name] = _by_hand(case.analysis)
        if case.system is not None:
            verdict = assessment.verdicts[name] if assessment.wall.is_uncertain else "does not apply"
            columns[name] |= _reliability(case, case.system) | {
                f"target β {assessment.target_beta:g}": verdict
            }
    table = pd.DataFrame(columns, dtype=object).reindex(columns=list(assessment.wall.cases)).astype(object)
    table[list(assessment.refusals)] = "not assessed"
    return table.where(table.notna(), "–")


def remarks(assessment: twall.Assessment) -> list[str]:
    """The cases that could not be analysed, and the cautions on those that could. Each is given once."""
    said: dict[str, list[str]] = {}
    for name, case in assessment.cases.items():
        missed = [
            x.name.removeprefix("FS ").removesuffix(" over load")
            for x in case.analysis.checks
            if not x.is_met
        ]
        short = [f"Below the usual factors of safety: {', '.join(missed)}."] * bool(missed)
        for remark in (*short, *case.remarks):
            said.setdefault(remark, []).append(repr(name))
    cautions = [f"Case{'s' * (len(x) > 1)} {', '.join(x)}: {remark}" for remark, x in said.items()]
    return [*assessment.refusals.values(), *cautions]
