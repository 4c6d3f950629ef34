"""A floodwall's fragility curve of 25 levels to 5%, beside OpenTURNS on the same limit states.

OpenTURNS is given the least margin at each level, with each scaled to 1 at the medians, and finds only the
system's PUP. Its time leaves out the building of each level's wall, and twlib's includes that.
Where a method takes a number of samples, it is doubled until the error is 5%, and only the last run is timed.
Times are CPU time on one thread.
"""

import math
import sys
import time

import numpy as np
import openturns as ot

from tests.benchmarks import peers
from tests.measure import seconds
from twlib import reliability as rel, twall

WALL, LEVELS, RTOL = twall.example("floodwall"), np.linspace(3.3, 4.5, 25), 0.05
"""Lower levels have a β above 6.5, and so no PUP to compare."""
GROWING = [3000 * 2**k for k in range(6)]
METHODS = {name: (method, [1000]) for name, (method, _) in peers.METHODS.items() if "design point" in name}
METHODS["cross-entropy sampling"] = peers.cross_entropy, GROWING
METHODS["subset simulation"] = peers.subset_simulation, GROWING


def curve(rtol=RTOL, seed=1):
    return twall.fragility(WALL, "flood", "water_table", LEVELS, seed, rtol)


def at_level(method, sizes, analysis, patience):
    """The seconds, PUP and error of the first size that claims 5%. A run is given up after `patience` seconds."""
    scales = analysis.margins(np.zeros(len(analysis.system_variables)))

    def g(u):
        if time.process_time() > start + patience:
            raise peers.Overtaken
        return (analysis.margins(u.T) / scales).min(axis=0)

    event = peers.openturns_event(g, [rel.Normal(0, sd=1)] * len(analysis.system_variables), as_vector=True)
    for size in sizes:
        start = time.process_time()
        try:
            pup, error = method(event, RTOL, size)
        except (peers.Overtaken, RuntimeError, TypeError, ValueError):  # The rest are a search that diverged.
            return time.process_time() - start, math.nan, math.nan
        if error <= RTOL * pup:
            break
    return time.process_time() - start, pup, error


def by_openturns(method, sizes, analyses, patience):
    """The time for the curve, and each level's PUP and error."""
    ot.RandomGenerator.SetSeed(1)
    levels = np.array([at_level(method, sizes, analysis, patience) for analysis in analyses])
    return levels[:, 0].sum(), levels[:, 1:]


def main():
    ot.Log.Show(ot.Log.NONE)
    ot.TBB.Disable()
    exact = curve(0.01, 99).table["system"].to_numpy()
    analyses = [twall.Analysis(WALL.fixed("case.flood.water_table", float(h)), "flood") for h in LEVELS]
    ours = seconds(curve, 3)
    runs = {"twlib": (ours, np.array([(x.pup, x.std_error) for x in curve().system]))}
    runs |= {f"OpenTURNS, {name}": by_openturns(*run, analyses, 10 * ours) for name, run in METHODS.items()}

    print("| Method | Seconds | Over twlib's | Levels that are right, of 25 |\n|---|--:|--:|--:|")
    rights = {}
    for name, (spent, results) in runs.items():
        pups, errors = results.T
        rights[name] = np.sum(
            (errors <= 1.05 * RTOL * pups) & (abs(pups - exact) <= 3 * np.hypot(errors, 0.01 * exact))
        )
        print(f"| {name} | {spent:.2f} | {spent / ours:.1f} | {rights[name]} |", flush=True)
    print(
        "\nThe targets are 2 s, and 10 times the speed of OpenTURNS's method that is right at the most levels."
    )
    best = max(list(runs)[1:], key=rights.get)
    return int(ours > 2 or rights["twlib"] < 23 or runs[best][0] < 10 * ours)


if __name__ == "__main__":
    sys.exit(main())
