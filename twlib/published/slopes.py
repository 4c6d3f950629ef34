"""Kim and Salgado (2009), chapters 4 and 5: slopes in random fields."""

import dataclasses
import functools
import math

from twlib.lrfd.calibration import Factors, optimum_factors
from twlib.published.tolerance import Computed, as_pup, from_printed
from twlib.studies import slopes

SOURCE = "Kim and Salgado (2009)"

EXAMPLES = {f"Example {number}": slopes.example(number) for number in slopes.TARGET_PUP}
EXAMPLES["Example 2, deep circles only,"] = slopes.example(2).replace(min_depth=3.0)
"""Deeper than the top layer is thick."""
HALVED_RUNS = dict(zip(EXAMPLES, (15_000, 2000, 15_000, 8000, 15_000, 8000, 6000), strict=True))
STATED_RUNS = 2000


@functools.cache
def _halved(name: str) -> slopes.Simulation:
    return slopes.simulate(EXAMPLES[name], slopes.HALVED, HALVED_RUNS[name], seed=1)


def _matched(factors: Factors, dead: float = 1.0, live: float = 1.0) -> Computed:
    """The resistance factor for chosen load factors, from optimum factors that are printed to three decimals."""
    acting = [name for name, factor in factors.load_factors.items() if factor]

    def matched(resistance: float, *loads: float) -> float:
        starred = {**factors.load_factors, **dict(zip(acting, loads, strict=True))}
        moved = dataclasses.replace(factors, resistance_factor=resistance, load_factors=starred)
        return moved.matched({"dead": dead, "live": live}, rule="conservative").resistance_factor

    optimum = [factors.resistance_factor, *(factors.load_factors[name] for name in acting)]
    return from_printed(matched, [f"{factor:.3f}" for factor in optimum])


def _simulated(run: slopes.Simulation, value: float, error: float) -> Computed:
    return Computed(value, error, spread=error * math.sqrt(run.n))


def _figure(run: slopes.Simulation, label: str = "") -> dict[str, float]:
    """The mean and sd of FS, with the standard errors that they have in a normal sample."""
    error = run.sd / math.sqrt(run.n)
    return {
        f"Figure 5.25 mean FS{label}": _simulated(run, run.mean, error),
        f"Figure 5.25 sd of FS{label}": _simulated(run, run.sd, error / math.sqrt(2)),
    }


def slopes_bishop() -> dict[str, float]:
    return {f"{name} FS": slopes.critical_circle(slope).factor_of_safety for name, slope in EXAMPLES.items()}


def slopes_recipe() -> dict[str, float]:
    return {
        f"4.6 variance of the unit field, δ {scale} m": slopes.printed_recipe_variance(scale, 100, 50)
        for scale in (1, 5, 10, 20)
    }


def slopes_stated_covs() -> dict[str, float]:
    cases = {f"Example {number}": (slopes.example(number), slopes.STATED) for number in slopes.TARGET_PUP}
    cases["5.2 mean"] = slopes.sensitivity_slope(), slopes.SENSITIVITY
    runs = {name: slopes.simulate(*case, STATED_RUNS, seed=1) for name, case in cases.items()}
    return _figure(runs["Example 6"]) | {f"{name} PUP": as_pup(run.estimate) for name, run in runs.items()}


def slopes_halved_covs() -> dict[str, float]:
    items = _figure(_halved("Example 6"), ", COVs halved")
    for name in EXAMPLES:
        pup = as_pup(_halved(name).estimate)
        items[f"{name} log₁₀ PUP, COVs halved"] = pup.carried(math.log10(pup), 1 / (pup * math.log(10)))
    for number in (4, 6):
        run = _halved(f"Example {number}")
        found = slopes.calibrate(run)
        factors = {"resistance": found.factors.resistance_factor, **found.factors.load_factors}
        for name, factor in factors.items():
            symbol = "φ*" if name == "resistance" else f"γ* {name}"
            items[f"Table 5.1 {symbol} of example {number}, COVs halved"] = _simulated(
                run, factor, found.std_errors[name]
            )
    return items


def slopes_factors() -> dict[str, float]:
    items: dict[str, float] = {}
    printed = slopes.PRINTED_FACTORS
    for number, factors in printed.items():
        items[f"Table 5.1 φ of example {number}"] = _matched(factors)
        items[f"Table 5.3 φ of example {number}"] = _matched(factors, live=2.0)
        for dead in (1.0, 1.25):
            for live in (1.0, 1.5, 2.0):
                items[f"Table 5.2 φ of example {number}, γ {dead} and {live}"] = _matched(factors, dead, live)
    best = slopes.best_load_factors(list(printed.values()), list(slopes.TARGET_PUP.values()))
    # The one realisation at the limit state that 5.4.5 quotes.
    single = optimum_factors(
        106.954, {"dead": 92.825, "live": 14.115}, printed[5].nominal_resistance, printed[5].nominal_loads
    )
    return items | {
        "Eq. 5.5 factored resistance": printed[1].resistance_factor * printed[1].nominal_resistance,
        "Eq. 5.29 φ*": single.resistance_factor,
        "Eq. 5.30 φ": _matched(single),
        "Eq. 5.42 best γ live": best.live,
        "5.4.1 φ with γ of 1, from our FS": 1 / slopes_bishop()["Example 1 FS"],
        "5.4.2 φ with γ of 1, from our FS on deep circles": 1
        / slopes_bishop()["Example 2, deep circles only, FS"],
    }
