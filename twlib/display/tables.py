"""A wall's inputs and results as tables, for the chapters and for the calculation report."""

from typing import Any

import pandas as pd

from twlib import lrfd, twall
from twlib.display.charts import beta_text, label
from twlib.reliability import Estimate, pup_from_beta
from twlib.twall.description.parts import TABLES, entries
from twlib.twall.mechanics.limit_states import RECORDS


def heading(wall: twall.Wall, key: str, kind: str) -> str:
    """A key of the wall file in words, with its unit."""
    words, unit = key.replace("_", " ").replace("cov", "COV"), getattr(wall.labels, kind, "")
    return f"{words} ({unit})" if unit else words


def _columns(wall: twall.Wall, parts: dict[str, Any]) -> pd.DataFrame:
    columns = {
        name: {
            heading(wall, key, entry.kind): getattr(part, key) for key, entry in entries(type(part)).items()
        }
        for name, part in parts.items()
    }
    table = pd.DataFrame(columns, dtype=object).dropna(how="all")
    return table.where(table.notna(), "–")


def soils(wall: twall.Wall) -> pd.DataFrame:
    """The properties of the soils, side by side."""
    return _columns(wall, wall.soils)


def cases(wall: twall.Wall) -> pd.DataFrame:
    """The heights of each load case."""
    return _columns(wall, wall.cases).T


def structure(wall: twall.Wall) -> pd.DataFrame:
    """Every other input: the dimensions, the materials, the surcharge and the stem."""
    parts = {path: getattr(wall, path) for path in TABLES if "." not in path}
    tables = [
        _columns(wall, {"value": part}).rename(f"{path}: {{}}".format) for path, part in parts.items() if part
    ]
    return pd.concat(tables)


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


def _probability(result: Estimate) -> dict[str, Any]:
    if 0 < result.pup < 1:
        return {
            "PUP": result.pup,
            "standard error": float(f"{result.std_error:.2g}"),
            "β": round(result.beta, 2),
        }
    return {"PUP": Estimate.rows(result)["PUP"], "standard error": "–", "β": beta_text(result)}


def limit_states(case: twall.CaseResult) -> pd.DataFrame:
    """R and L at the means, and the PUP, of each limit state and of the system."""
    rows = {}
    for name, part in case.system.parts.items():
        resistance, load = map(float, case.analysis.resistance_and_load(name))
        unit = getattr(case.analysis.wall.labels, RECORDS[name].kind)
        rows[label(name)] = {"R": resistance, "L": load, "unit": unit} | _probability(part)
    rows["system"] = dict.fromkeys(("R", "L", "unit"), "–") | _probability(case.system)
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


def _verdict(system: Estimate, target: float) -> str:
    low, high = system.interval
    allowed = float(pup_from_beta(target))
    return "met" if high <= allowed else "NOT met" if low > allowed else "too close to tell"


def summary(assessment: twall.Assessment) -> pd.DataFrame:
    """Each load case's β in every limit state, beside the allowable-stress checks."""
    columns = {}
    for name, case in assessment.cases.items():
        system, checks = case.system, case.analysis.allowable_stress
        betas = {
            f"β, {label(key)}": beta_text(each) for key, each in {**system.parts, "system": system}.items()
        }
        columns[name] = betas | {
            "system PUP": Estimate.rows(system)["PUP"],
            f"target β {assessment.target_beta:g}": _verdict(system, assessment.target_beta),
            "governing limit state": label(system.governing or "–"),
            "largest uncertainty": label(next(iter(case.importance), "–")),
            "sliding FS": f"{checks.sliding_factor:.2f}",
            "base in compression": f"{checks.base_in_compression:.1%}",
        }
    return pd.DataFrame(columns)


def remarks(assessment: twall.Assessment) -> list[str]:
    """The cases that could not be analysed, and the cautions on those that could."""
    cautions = [
        f"Case {name!r}: {remark}" for name, case in assessment.cases.items() for remark in case.remarks
    ]
    return [*assessment.refusals.values(), *cautions]
