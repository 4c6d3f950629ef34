"""A floodwall's fragility curve of 25 levels to 5%, beside OpenTURNS on the same limit states.

OpenTURNS is given the least margin at each level, with each scaled to 1 at the medians, and finds only the
system's PUP. Its time leaves out the building of each level's wall, and twlib's includes that.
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
METHODS = {name: peers.METHODS[name][0] for name in peers.METHODS if "design point" in name}
METHODS["cross-entropy sampling"] = peers.cross_entropy


def curve(rtol=RTOL, seed=1):
    return twall.fragility(WALL, "flood", "water_table", LEVELS, seed, rtol)


def by_openturns(method, analyses, patience):
    """The time for the curve, and each level's PUP and error. A level is given up after `patience` seconds."""
    start, results = time.process_time(), []
    ot.RandomGenerator.SetSeed(1)
    for analysis in analyses:
        deadline = time.process_time() + patience
        if np.isnan(results).sum() >= 6:  # With three levels lost, the method cannot be right at 23.
            results.append((math.nan, math.nan))
            continue
        scales = analysis.margins(np.zeros(len(analysis.system_variables)))

        def g(u, analysis=analysis, scales=scales, deadline=deadline):
            if time.process_time() > deadline:
                raise peers.Overtaken
            return (analysis.margins(u.T) / scales).min(axis=0)

        normals = [rel.Normal(0, sd=1)] * len(analysis.system_variables)
        try:
            size = 12_000 if method is peers.cross_entropy else 1000  # The first is what 5% takes.
            results.append(method(peers.openturns_event(g, normals, as_vector=True), RTOL, size))
        except (peers.Overtaken, RuntimeError, TypeError, ValueError):  # The rest are a search that diverged.
            results.append((math.nan, math.nan))
    return time.process_time() - start, np.array(results)


def main():
    ot.Log.Show(ot.Log.NONE)
    ot.TBB.Disable()
    exact = curve(0.01, 99).table["system"].to_numpy()
    analyses = [twall.Analysis(WALL.fixed("case.flood.water_table", float(h)), "flood") for h in LEVELS]
    ours = seconds(curve, 3)
    runs = {"twlib": (ours, np.array([(x.pup, x.std_error) for x in curve().system]))}
    runs |= {f"OpenTURNS, {name}": by_openturns(run, analyses, ours) for name, run in METHODS.items()}

    print("| Method | Seconds | Over twlib's | Levels that are right, of 25 |\n|---|--:|--:|--:|")
    ratios = []
    for name, (spent, results) in runs.items():
        pups, errors = results.T
        right = np.sum(
            (errors <= 1.05 * RTOL * pups) & (abs(pups - exact) <= 3 * np.hypot(errors, 0.01 * exact))
        )
        print(f"| {name} | {spent:.2f} | {spent / ours:.1f} | {right} |")
        ratios += [spent / ours] * bool(right >= 23)
    print("\nThe targets are 2 s, and 10 times the speed of any method that is right at 23 levels or more.")
    return int(ours > 2 or ratios[:1] != [1] or min(ratios[1:], default=math.inf) < 10)


if __name__ == "__main__":
    sys.exit(main())
