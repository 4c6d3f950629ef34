"""`twall.optimise` against a grid search, which shares none of its search and judges each wall by `system`."""

import bisect
import dataclasses
import itertools
import sys
import time
import warnings

import numpy as np

from twlib import twall
from twlib.errors import ModelError, TwlibWarning

TARGET = 3.5
WIDTH_STEP = 1.002
"""Neighbouring base widths of the grid are in this ratio."""
PROBLEMS = {
    "TR-21-1, dewatered": {
        "wall": twall.example(),
        "vary": {"base_width": (15, 45), "toe_length": (1, 12)},
        "case": "dewatered",
    },
    "Highway": {"wall": twall.example("highway"), "vary": {"base_width": (2, 7), "toe_length": (0, 3)}},
    "River bank": {"wall": twall.example("flood"), "vary": {"base_width": (6, 30), "toe_length": (0, 6)}},
    "Template, under AASHTO, priced": {
        "wall": twall.loads(twall.template()),
        "vary": {"base_width": (2, 6), "toe_length": (0.2, 1.8), "stem_thickness": (0.25, 0.55)},
        "code": "aashto",
        "prices": {"concrete": 300, "steel": 1.5, "excavation": 20},
    },
    "Floodwall, priced": {
        "wall": twall.example("floodwall"),
        "vary": {"base_width": (5, 10), "toe_length": (0, 2.4), "cutoff_depth": (0, 6)},
        "prices": {"concrete": 300, "excavation": 20, "sheet_pile": 40},
    },
}


def grid_search(wall, vary, case=None, code=None, prices=None):
    """The least cost on a grid of the other dimensions, with 25 values of one or 13 of each of two.

    At each point only the base widths that would beat the best wall so far are tried, the widest first. If that
    one will do, bisection finds the narrowest that does.
    """
    (low, high), others = vary["base_width"], {name: x for name, x in vary.items() if name != "base_width"}
    widths = low * WIDTH_STEP ** np.arange(int(np.log(high / low) / np.log(WIDTH_STEP)) + 1)
    cases = [case] if case else list(wall.cases)[::-1]

    def will_do(trial):
        try:
            return (not code or twall.verify(trial, code).passes) and all(
                twall.Analysis(trial, name).system(0.01, seed=2).beta >= TARGET for name in cases
            )
        except ModelError:
            return False

    def least_cost(sizes, best):
        def at(width):
            return wall.replace(base_width=float(width), **sizes)

        shape = dataclasses.replace(wall.geometry, **sizes)
        with_heel = widths[widths > shape.toe_length + shape.stem_thickness + 0.01]
        cheaper = with_heel[: bisect.bisect_left(with_heel, best, key=lambda x: twall.cost(at(x), prices))]
        if not len(cheaper) or not will_do(at(cheaper[-1])):
            return best
        narrowest = bisect.bisect_left(cheaper[:-1], True, key=lambda x: will_do(at(x)))
        return twall.cost(at(cheaper[narrowest]), prices)

    axes = [np.linspace(*bounds, 25 if len(others) == 1 else 13) for bounds in others.values()]
    best = np.inf
    for values in np.random.default_rng(0).permutation(list(itertools.product(*axes))).tolist():
        best = least_cost(dict(zip(others, values, strict=True)), best)
    return best


def main():
    warnings.simplefilter("ignore", TwlibWarning)
    print("| Wall | Dimensions | Cost | Grid search | Difference | Fresh β | CPU time, s |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    met = []
    for name, problem in PROBLEMS.items():
        start = time.process_time()
        found = twall.optimise(target_beta=TARGET, seed=1, **problem)
        seconds, on_grid = time.process_time() - start, grid_search(**problem)
        met.append(abs(found.cost / on_grid - 1) < 0.01 and seconds < 10 and found.beta >= TARGET)
        print(
            f"| {name} | {len(problem['vary'])} | {found.cost:.5g} | {on_grid:.5g} | {found.cost / on_grid - 1:+.2%} "
            f"| {found.beta:.3f} ± {found.beta_error:.3f} | {seconds:.1f} |",
            flush=True,
        )
    print("\nTargets: within 1% of the grid search, and under 10 s.")
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
