"""The report's results as JSON, for other programs. A number that is infinite is null."""

import dataclasses
import json
import math
from typing import Any

import numpy as np

from twlib import __version__, twall
from twlib.reliability import Estimate


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic | np.ndarray) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _estimate(result: Estimate) -> dict[str, Any]:
    return {name: getattr(result, name) for name in ("pup", "std_error", "interval", "beta")}


def _case(case: twall.CaseResult) -> dict[str, Any]:
    worked = case.stability
    numbers = {field.name: getattr(worked, field.name) for field in dataclasses.fields(worked) if field.repr}
    described = {
        "stability": numbers | {"forces": worked.forces.reset_index(names="name").to_dict("records")},
        "checks": [check._asdict() | {"is_met": check.is_met} for check in case.analysis.checks],
        "sized_capacities": case.analysis.sized_capacities,
        "remarks": case.remarks,
    }
    if case.system is None:
        return described
    limit_states = {}
    for name, part in case.system.parts.items():
        resistance, load = case.analysis.resistance_and_load(name)
        limit_states[name] = {"resistance": resistance, "load": load} | _estimate(part)
    factors = {
        name: x if isinstance(x, str) else {"rsf": x.rsf, "lsf": None if name == "system" else x.lsf}
        for name, x in case.factors.items()
    }
    system = _estimate(case.system) | {"governing": case.system.governing}
    return described | {
        "limit_states": limit_states,
        "system": system,
        "importance": case.importance,
        "scale_factors": factors,
    }


def _code(checked: twall.CodeCheck) -> dict[str, Any]:
    return {
        "name": checked.code.name,
        "edition": checked.code.edition,
        "passes": checked.passes,
        "checks": [each.rows() for each in checked.verifications],
        "steel": {member: steel.rows() for member, steel in checked.steel.items()},
        "notes": checked.notes,
        "not_made": checked.not_made,
    }


def as_json(assessment: twall.Assessment) -> str:
    """The wall, the settings, every load case and every code, in the wall's own units."""
    cases = {
        name: {"verdict": verdict}
        | (
            _case(assessment.cases[name])
            if name in assessment.cases
            else {"reason": assessment.refusals[name]}
        )
        for name, verdict in assessment.verdicts.items()
    }
    whole = {
        "twlib": __version__,
        "wall": assessment.wall.to_dict(),
        "units": assessment.wall.labels._asdict(),
        **{name: getattr(assessment, name) for name in ("target_beta", "cov_level", "seed", "is_met")},
        "rules": vars(assessment.rules),
        "cases": cases,
        "codes": [_code(each) for each in assessment.codes],
    }
    return json.dumps(_plain(whole), indent=1, allow_nan=False)
