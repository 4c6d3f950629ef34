"""Wolff and Wang (1992): monolith M-16 rebuilt, and the index formulas against all six monoliths."""

import functools
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from twlib import reliability as rel
from twlib.published.tolerance import from_printed
from twlib.reliability import components
from twlib.reliability.moments import Moments, beta_lognormal, beta_normal, point_estimates, taylor_series
from twlib.resources import DATA
from twlib.soil import shear_tests
from twlib.studies import monolith
from twlib.studies.monolith import CASES, PEAK, RESIDUAL, Analysis, Rock

SOURCE = "Wolff and Wang (1992)"

Items: TypeAlias = dict[str, float]

_METHODS = {"TS": "Taylor series", "PE": "point estimates"}
_A_CASES = ("Normal A", "Maintenance A", "High water A")
_SYMBOLS = {
    "cohesion": "c",
    "tan_phi": "tan φ",
    "cohesion × tan_phi": "c with tan φ",
    "concrete_weight": "concrete γ",
    "soil_weight": "soil γ′",
    "soil_friction": "soil φ",
    "drainage": "E",
}


def _named(prefix: str, items: dict[str, Any]) -> Items:
    return {f"{prefix} {name}": value for name, value in items.items()}


def _factor_of_safety(prefix: str, fs: Moments) -> Items:
    indices = {"β": beta_lognormal(fs.mean, fs.sd), "normal β": beta_normal(fs.mean, fs.sd)}
    return _named(prefix, {"mean FS": fs.mean, "sd": fs.sd} | indices)


def _position(prefix: str, mean: float, sd: float, width: float) -> Items:
    indices = _named("β", monolith.position_indices(mean, sd, width))
    return _named(prefix, {"mean position": mean, "sd": sd, "% in compression": 300 * mean / width} | indices)


def _sliding(table: str, rock: Rock) -> Items:
    """Tables 5.2 and 5.3 have a fixed impact in Normal B only, and secants for CSLIDE (¶5.6, 5.17)."""
    wall = monolith.example().replace(rock=rock)
    items: Items = {}
    # ¶5.18 holds the unit weights at their means.
    fewer = wall.replace(concrete_weight=wall.concrete_weight.mean, soil_weight=wall.soil_weight.mean)
    for name, case in CASES.items():
        loads = case.replace(impact=float(name == "Normal B"))
        runs = {f"simple {short}": (wall, "sliding", method) for short, method in _METHODS.items()}
        if name in _A_CASES:
            runs["CSLIDE TS"] = wall, "wedge_sliding", "secants"
            runs["CSLIDE PE"] = fewer, "wedge_sliding", "point estimates"
        for label, (section, quantity, method) in runs.items():
            fs = Analysis(section, loads).moments(quantity, method)
            items |= _factor_of_safety(f"Table {table} {name} {label}", fs)
    return items


def monolith_table_5_2() -> Items:
    """Sliding with peak strengths."""
    return _sliding("5.2", PEAK)


def monolith_table_5_3() -> Items:
    """Sliding with residual strengths."""
    return _sliding("5.3", RESIDUAL)


def monolith_variance_terms() -> Items:
    """The terms of the sliding variance in Normal A, here with the fixed impact."""
    fs = Analysis(monolith.example(), CASES["Normal A"].replace(impact=1.0)).moments("sliding")
    terms = {symbol: fs.terms[name] for name, symbol in _SYMBOLS.items()}
    return _named("¶5.25 variance,", terms | {"total": fs.sd**2})


def _appendix(prefix: str, quantity: str) -> tuple[Items, Moments]:
    # The appendices round the sd of the drainage factor, 0.5/√12, to five digits.
    case = CASES["Maintenance B"].replace(drainage=rel.Uniform(0.25, sd=0.14435))
    analysis = Analysis(monolith.example(), case)
    series, points = (analysis.moments(quantity, method) for method in _METHODS.values())
    items: Items = {}
    for short, found in zip(_METHODS, (series, points), strict=True):
        if quantity == "resultant":
            items |= _position(f"{prefix} {short}", found.mean, found.sd, analysis.monolith.width)
        else:
            items |= _factor_of_safety(f"{prefix} {short}", found)
    for name, slope in series.slopes.items():
        items[f"{prefix} slope with {_SYMBOLS.get(name)}"] = (
            np.degrees(slope) if name == "soil_friction" else slope
        )
        items[f"{prefix} variance, {_SYMBOLS.get(name)}"] = series.terms[name]
    return items, points


def _corners(prefix: str, points: Moments, names: str) -> Items:
    """The values at the corners of the named variables, in the appendices' order; the rest have no effect."""
    fixed = [x == x.max() for name, x in points.points.items() if name not in names.split()]
    values = points.values[np.all(fixed, axis=0)]
    return {f"{prefix} corner {i}": value for i, value in enumerate(values, 1)}


def monolith_appendix_a() -> Items:
    """The worked sliding example, with the corners of Table A-2."""
    items, points = _appendix("Appendix A", "sliding")
    weights = 2 * np.asarray(points.weights)  # The rock's weight, which sliding ignores, halves each one.
    items |= _named("Appendix A weight,", {"like signs": weights[0], "unlike signs": weights[1]})
    return items | _corners(
        "Table A-2", points, "cohesion tan_phi concrete_weight soil_weight soil_friction drainage"
    )


def monolith_appendix_b() -> Items:
    """The worked overturning example, with the corners of Tables B-2 and B-3."""
    position, positions = _appendix("Appendix B resultant", "resultant")
    fs, factors = _appendix("Appendix B FS", "overturning")
    corners = _corners("Table B-2", positions, "concrete_weight drainage")
    return (
        position
        | fs
        | corners
        | _corners("Table B-3", factors, "concrete_weight soil_weight soil_friction drainage")
    )


def _overturning(quantity: str) -> Iterator[tuple[str, Moments]]:
    """Part VI puts the tailwater among the resisting moments in the A cases, and once omits the impact."""
    for name, case in CASES.items():
        for short, method in _METHODS.items():
            loads = case.replace(impact=0.0) if (name, short) == ("Normal B", "TS") else case
            analysis = Analysis(monolith.example(), loads, "resisting" if name in _A_CASES else "net")
            yield f"{name} {short}", analysis.moments(quantity, method)


def monolith_table_6_2() -> Items:
    """The overturning factor of safety."""
    items: Items = {}
    for label, fs in _overturning("overturning"):
        items |= _factor_of_safety(f"Table 6.2 {label}", fs)
    return items


def monolith_table_6_3() -> Items:
    """The position of the resultant."""
    items: Items = {}
    for label, position in _overturning("resultant"):
        items |= _position(f"Table 6.3 {label}", position.mean, position.sd, monolith.example().width)
    return items


def monolith_table_7_1() -> Items:
    """The inputs of the bearing analysis that come from the overturning one."""
    items: Items = {}
    for name in _A_CASES:
        for quantity in ("resultant", "inclination"):
            found = Analysis(monolith.example(), name).moments(quantity)
            items |= _named(f"Table 7.1 {name} {quantity}", {"mean": found.mean, "sd": found.sd})
    return items | dict(
        zip(("Table 7.1 mean φ", "Table 7.1 sd of φ"), shear_tests.angle_moments(1.5, 0.45), strict=True)
    )


def _bearing(table: str, friction_angle: rel.Variable) -> Items:
    """Part VII takes Table 7.1's resultant and inclination as independent, and the rock's total weight."""
    wall = monolith.example()
    items: Items = {}
    inputs = {
        "Normal A": (rel.Normal(19.04, sd=0.267), rel.Normal(8.16, sd=0.593)),
        "Maintenance A": (rel.Normal(17.75, sd=0.364), rel.Normal(16.73, sd=1.047)),
        "High water A": (rel.Normal(18.74, sd=0.261), rel.Normal(7.25, sd=0.577)),
    }

    def capacity(c: Any, phi: Any, rock: Any, soil: Any, position: Any, inclination: Any) -> Any:
        return monolith.ultimate_load(
            c, phi, rock, soil * wall.low_soil, 2 * position, wall.low_soil, inclination
        )

    for name, (position, inclination) in inputs.items():
        variables = {
            "c": PEAK.cohesion,
            "phi": friction_angle,
            "rock": PEAK.unit_weight,
            "soil": wall.soil_weight,
        }
        variables |= {"position": position, "inclination": inclination}
        problem = rel.Problem(capacity, variables, {("c", "phi"): PEAK.correlation})
        load = Analysis(wall, name).moments("normal_force")
        for short, q in (("TS", taylor_series(problem)), ("PE", point_estimates(problem))):
            row = {"mean Q": q.mean, "N′": load.mean, "mean FS": q.mean / load.mean, "sd of Q": q.sd}
            row["β"] = beta_lognormal(q.mean, q.sd, load.mean, load.sd)
            items |= _named(f"Table {table} {name} {short}", row)
    return items


def monolith_table_7_2() -> Items:
    """Bearing on the rock."""
    return _bearing("7.2", rel.Normal(54.66, sd=7.926))


def monolith_table_7_3() -> Items:
    """Bearing on the assumed sand, which keeps the rock's cohesion."""
    return _bearing("7.3", rel.Normal(32, sd=3.2))


def monolith_table_4_1() -> Items:
    """The two groups of three specimens. Their strengths are back-calculated from the regression rows."""
    items: Items = {}
    for group, shear in {"d": [10.32, 16.11, 20.04], "g": [15.91, 30.14, 34.85]}.items():
        for method in (shear_tests.regression, shear_tests.paired_points):
            fit = method([3.6, 7.2, 10.8], shear)
            row = {"mean c": fit.cohesion, "COV of c (%)": 100 * fit.cohesion_sd / fit.cohesion}
            row |= {"mean tan φ": fit.tan_phi, "COV of tan φ (%)": 100 * fit.tan_phi_sd / fit.tan_phi}
            items |= _named(f"Table 4.1 group {group} {fit.method}", row | {"ρ": fit.correlation})
    return items


def monolith_small_examples() -> Items:
    """The numbers worked in the text."""
    normal = np.repeat([3.6, 7.2, 10.8], [5, 3, 2])
    tangent, angle = shear_tests.tangent_moments(33, 3.3), shear_tests.angle_moments(1.5, 0.675)
    return {
        "¶3.38 reliability of 20 links in series": 1 - components.series_pup([0.01] * 20),
        "¶3.39 PUP of 3 generators in parallel": components.parallel_pup([0.01] * 3),
        "¶4.9 pairs from 5, 3 and 2 specimens": shear_tests.paired_points(normal, 5 + normal).count,
        "¶5.8 mean tan φ for 33° ± 3.3°": tangent[0],
        "¶5.8 sd of tan φ for 33° ± 3.3°": tangent[1],
        "Table 10.1 mean φ for tan φ 1.5 ± 0.675": angle[0],
        "Table 10.1 sd of φ for tan φ 1.5 ± 0.675": angle[1],
        "¶8.6 pull-out of a 20 ft cone (kips)": monolith.cone_pullout(20, 0.168),
        "¶8.6 pull-out of a 12 ft cone (kips)": monolith.cone_pullout(12, 0.168),
    }


def _printed(mode: str) -> Iterator[tuple[str, Any]]:
    """Each row of Wolff and Wang's tables as text, which keeps the digits that were printed."""
    for row in pd.read_csv(DATA / "tables" / f"monolith-{mode}.csv", dtype=str).itertuples():
        model = f"{row.model} " if mode == "sliding" else ""
        yield f"Table {row.table} {row.monolith} {row.case} {model}{row.method} from its moments,", row


def monolith_sliding_indices() -> Items:
    """The lognormal β of each printed mean and sd in the sliding tables. One sd has a stray minus sign."""
    return {
        f"{label} β": from_printed(beta_lognormal, [row.mean, row.sd.lstrip("-")])
        for label, row in _printed("sliding")
    }


def monolith_overturning_indices() -> Items:
    """The same for the overturning tables."""
    return {
        f"{label} β": from_printed(beta_lognormal, [row.mean, row.sd])
        for label, row in _printed("overturning")
    }


def monolith_resultant_indices() -> Items:
    """The four indices of each printed resultant."""
    items: Items = {}
    for label, row in _printed("resultant"):
        indices = functools.cache(functools.partial(monolith.position_indices, width=float(row.width)))
        for name in indices(float(row.mean), float(row.sd)):
            items[f"{label} β {name}"] = from_printed(
                lambda mean, sd, name=name, indices=indices: indices(mean, sd)[name], [row.mean, row.sd]
            )
    return items
