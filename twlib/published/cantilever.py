"""Smith (1986): the worked example of Section 4, Tables 2 to 4, and Appendices I to III."""

import functools

from twlib.published.tolerance import as_beta
from twlib.reliability.importance import importance_sampling
from twlib.reliability.probability import beta_from_pup
from twlib.studies import cantilever

SOURCE = "Smith (1986)"
SYMBOLS = {
    "ka": "Ka",
    "cos_phi": "cos φ1",
    "sin_phi": "sin φ1",
    "base_friction": "μ",
    "n_gamma": "Nγ",
    "inclination": "iγ",
    "eccentricity": "e",
}
SECTIONS = {"sliding": "4.1", "overturning": "4.2", "bearing": "4.3"}


def cantilever_targets() -> dict[str, float]:
    powers = {"Table 2": (1, 3, 5, 7, 9), "Table 3": (2, 3, 4)}
    return {
        f"{table}: β at PUP 1e-{power}": beta_from_pup(10.0**-power)
        for table in powers
        for power in powers[table]
    }


def cantilever_section() -> dict[str, float]:
    wall = cantilever.example()
    section = wall.section
    return {
        "4.1: height of AB (m)": wall.thrust_height,
        "4.1: AB²/2 (m²)": section.thrust_area,
        "4.1: weight of concrete (kN/m)": section.concrete_weight,
        "4.1: area of fill (m²)": section.fill_area,
        "4.2: moment of concrete about the toe (kNm/m)": section.concrete_moment,
        "4.2: moment of fill area about the toe (m³)": section.fill_moment,
        "4.2: B × AB²/2 (m³)": section.breadth * section.thrust_area,
        "4.2: AB³/6 (m³)": section.thrust_moment,
        "4.3.3: AB³/6 (m³)": section.thrust_moment,
        "4.3.3: moment of concrete about the heel (kNm/m)": (
            section.concrete_weight * section.breadth - section.concrete_moment
        ),
        "4.3.3: moment of fill area about the heel (m³)": section.fill_area * section.breadth
        - section.fill_moment,
    }


def cantilever_moments() -> dict[str, float]:
    variables = cantilever.derived_variables(cantilever.example())
    items = {"4.3.2: mean of iγ": variables["inclination"].mean}
    for place, (name, symbol) in enumerate(SYMBOLS.items()):
        table = "Table 4" if place < 4 else "4.3.3"
        items |= {
            f"{table}: mean of {symbol}": variables[name].mean,
            f"{table}: sd of {symbol}": variables[name].sd,
        }
    return items


def _iteration(mode: str) -> dict[str, float]:
    result = cantilever.iterate(cantilever.printed_problem(mode), tolerance=1e-6)
    labels = {name: f"y{place}" for place, name in enumerate(result.design_point, start=1)}
    slopes = result.gradients.rename(columns={name: f"∂g/∂{y}" for name, y in labels.items()})
    cells = result.history.rename(columns=labels).join(slopes).stack()
    return {f"{SECTIONS[mode]} iteration {step}: {column}": value for (step, column), value in cells.items()}


cantilever_sliding = functools.partial(_iteration, "sliding")
cantilever_overturning = functools.partial(_iteration, "overturning")
cantilever_bearing = functools.partial(_iteration, "bearing")


def cantilever_indices() -> dict[str, float]:
    results = {mode: cantilever.iterate(cantilever.printed_problem(mode)) for mode in cantilever.MODES}
    items = {f"4.4: β, {mode}": result.beta for mode, result in results.items()}
    return items | {"4.4: PUP, bearing": results["bearing"].pup}


def cantilever_simulation() -> dict[str, float]:
    problems = {mode: cantilever.printed_problem(mode) for mode in cantilever.MODES}
    return {
        f"4.4: simulated β, {mode}": as_beta(importance_sampling(problem, n=20_000, seed=1))
        for mode, problem in problems.items()
    }


def cantilever_safety_factors() -> dict[str, float]:
    return {
        f"4.4: FS, {mode}, {values} values": factor
        for values in ("minimum", "mean", "characteristic")
        for mode, factor in cantilever.example().factors_of_safety(values).items()
    }


def cantilever_appendices() -> dict[str, float]:
    appendices = {"Nγ": "I", "Nq": "II", "Nc": "III"}
    return {
        f"Appendix {appendices[column.removeprefix('d')[:2]]}: {column} at {angle}°": value
        for (angle, column), value in cantilever.bearing_table().stack().items()
    }
