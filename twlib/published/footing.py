"""Youssef Abdel Massih, Soubra and Low (2008): Tables 1 to 3, and the figures quoted in the text."""

import functools
import math
import warnings

import numpy as np

from twlib.errors import TwlibWarning
from twlib.reliability.design_point import omission_factors
from twlib.reliability.first_order import form
from twlib.studies import footing

SOURCE = "Youssef Abdel Massih, Soubra and Low (2008)"
SYMBOLS = {"cohesion": "c", "friction_angle": "φ", "seismic": "Kh"}


def _row(label: str, case: footing.Footing, omissions: bool) -> dict[str, float]:
    problem = case.problem()
    first = form(problem, starts=1, warn=False)
    row = {"β": first.beta, "PUP (%)": 100 * first.pup}
    row |= {f"{SYMBOLS[name]}*": value for name, value in first.design_point.items()}
    row |= {f"F{SYMBOLS[name]}": x for name, x in footing.partial_factors(case, first.design_point).items()}
    for name, factor in omission_factors(problem, first, starts=1).items() if omissions else ():
        # A table cannot hold an infinite factor, so those are compared by their reciprocals.
        symbol = f"γ(μ{SYMBOLS[name]})"
        row |= {f"1/{symbol}": 0.0} if math.isinf(factor) else {symbol: factor}
    return {f"{label} Ps {case.load:g}: {name}": value for name, value in row.items()}


def _table(label: str, case: footing.Footing, loads: tuple[float, ...]) -> dict[str, float]:
    """The rows of one table. The last load is the capacity at the medians, which has no omission factors."""
    rows = (_row(label, case.replace(load=load), load != loads[-1]) for load in loads)
    # The lightest seismic loads lie where Kh > tan φ. The paper keeps to the shallow mechanism there too.
    with warnings.catch_warnings(action="ignore", category=TwlibWarning):
        return {item: value for row in rows for item, value in row.items()}


def _table_1(case: str) -> dict[str, float]:
    loads = (*range(500, 2101, 200), 2136.72 if case in "ab" else 2114.15)
    return _table(f"Table 1({case})", footing.example(case), loads)


footing_table_1a = functools.partial(_table_1, "a")
footing_table_1b = functools.partial(_table_1, "b")
footing_table_1c = functools.partial(_table_1, "c")
footing_table_1d = functools.partial(_table_1, "d")


def footing_table_2() -> dict[str, float]:
    return _table("Table 2", footing.seismic_example("exponential"), (200, 450, 700, 1000, 1300, 1600))


def footing_table_3() -> dict[str, float]:
    return _table("Table 3", footing.seismic_example("frechet"), (200, 450, 700, 1000, 1300, 1450))


def footing_capacity() -> dict[str, float]:
    case, nonnormal = footing.example("a", load=500), footing.example("c")
    medians = {name: float(variable.ppf(0.5)) for name, variable in nonnormal.variables.items()}
    return {
        "Mechanism M1: Pu at the means (kN/m)": case.mechanism().capacity,
        "Mechanism M1: Pu at the nonnormal medians (kN/m)": nonnormal.mechanism(**medians).capacity,
        "Mechanism M1: FS at Ps 500": case.factor_of_safety,
    }


def footing_surfaces() -> dict[str, float]:
    case = footing.example("a")
    return {
        f"Mechanism M1: β on the {surface} surface": footing.reliability(case, surface).beta
        for surface in ("probabilistic", "deterministic")
    }


def footing_simulation() -> dict[str, float]:
    problem = footing.example("a").problem()
    first = form(problem, starts=1)
    # The paper's own sampler (Eq. 8, 9 and 26). rel.importance_sampling has a smaller error than this.
    u = first.u + np.random.default_rng(1).standard_normal((20_000, 2))
    weighted = (problem.g(**problem.from_standard(u)) <= 0) * np.exp(first.beta**2 / 2 - u @ first.u)
    pup, error = weighted.mean(), weighted.std() / math.sqrt(len(u))
    items = {
        "Fig. 7: COV of importance sampling at 20,000 samples (%)": 100 * error / pup,
        "Fig. 7: COV of Monte Carlo at 5,000,000 samples (%)": 100 * math.sqrt((1 / pup - 1) / 5e6),
    }
    for figure, covs in (("Fig. 10", (0.2, 0.1)), ("Fig. 11", (0.5, 0.2))):
        case = footing.example("d", 1300, *covs)
        excess = form(case.problem(), starts=1, warn=False).pup / footing.integrated_pup(case) - 1
        items[f"{figure}: excess of FORM's PUP over the true one (%)"] = 100 * excess
    return items
