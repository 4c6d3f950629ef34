"""The T-wall's sampling and system PUP, against plain simulation. A time is the least of several runs."""

import math
import sys

import numpy as np

from tests.measure import first_system, on_threads, peak_megabytes, seconds
from tests.twall.walls import DOZEN
from twlib import twall
from twlib.reliability.probability import failed
from twlib.reliability.sampling import normal_blocks

WALL = twall.example()


def plain(analysis, n):
    """The share of n plain samples in which any limit state fails, and its standard error."""
    blocks = normal_blocks(n, len(analysis.system_variables), np.random.default_rng(0))
    pup = sum(failed(analysis.margins(u)).any(axis=0).sum() for u in blocks) / n
    return pup, math.sqrt(pup * (1 - pup) / n)


def speed():
    analysis = twall.Analysis(WALL, "dewatered")
    normals = on_threads(1, lambda: np.random.default_rng(1).standard_normal(3 * 10**6))
    one, two = (on_threads(count, lambda: analysis.sample("sliding", n=10**6, seed=1)) for count in (1, 2))
    peak = peak_megabytes(lambda: analysis.sample("sliding", n=10**6, seed=1))
    million, system = (
        seconds(lambda: plain(analysis, 10**6), 3),
        seconds(lambda: first_system(analysis, 0.01, 1)),
    )
    design = seconds(lambda: twall.design(WALL, "dewatered", 3.5), 3)
    print("| The dewatered wall | Measured | Target |\n|---|--:|--:|")
    for cores, time, target in (("two cores", two, 18), ("one core", one, 30)):
        ratio = f"{time:.2f} s / {normals:.3f} s = {time / normals:.0f}"
        print(f"| 10⁶ sliding samples on {cores}, over 3 × 10⁶ normals | {ratio} | {target} |")
    print(f"| Their peak memory | {peak:.0f} MB | 300 MB |")
    print(
        f"| `system` over 10⁶ plain samples | {system:.3f} s / {million:.2f} s = {system / million:.3f} | 0.1 |"
    )
    print(f"| `design` | {design:.1f} s | about 2 s |\n")
    return two <= 18 * normals and one <= 30 * normals and peak < 300 and system < 0.1 * million


def arrays():
    """Sliding with the friction angles as arrays, and then with every water level and unit weight one too."""
    analysis, rng, n = twall.Analysis(WALL, "dewatered"), np.random.default_rng(1), 10**6
    problem = analysis.limit_states["sliding"]
    angles = problem.from_standard(rng.standard_normal((n, problem.dimension)))
    others = {
        f"{path}.{key}": value * rng.uniform(0.99, 1.01, n)
        for path, table in WALL.tables().items()
        for key, value in table.values.items()
        if key.endswith("unit_weight") or (path == "case.dewatered" and key in ("pool", "water_table"))
    }
    sample = seconds(lambda: analysis.sample("sliding", n=n, seed=1), 3)
    wide = seconds(lambda: analysis.resistance_and_load("sliding", **angles, **others), 3)
    print(
        f"With {len(others)} more inputs as arrays: {wide:.2f} s / {sample:.2f} s = {wide / sample:.1f}; target 3\n"
    )
    return wide <= 3 * sample


def rarity():
    """The cost as every resistance is scaled up, which makes failure rarer."""
    analysis, calls = twall.Analysis(WALL, "dewatered"), []
    print("| RSF | System PUP | Calls | Time, ms |\n|--:|--:|--:|--:|")
    for rsf in (0.92, 1.03, 1.19, 1.37, 1.57):
        result = analysis.system(0.01, 1, rsf)
        time = seconds(lambda rsf=rsf: first_system(analysis, 0.01, 1, rsf))
        calls.append(result.calls)
        print(f"| {rsf} | {result.pup:.1e} | {result.calls:,} | {1e3 * time:.0f} |")
    print()
    return max(calls) <= 1.5 * calls[0]  # Plain sampling would take 10,000 times as many.


def agreement():
    print(
        "| Case | COV level | `system` | 10⁷ plain samples | Standard errors apart |\n|---|--:|--:|--:|--:|"
    )
    scores = []
    for case in WALL.cases:
        for level in (0, 1):
            analysis = twall.Analysis(WALL, case, level)
            ours, (pup, error) = analysis.system(0.01, 1), plain(analysis, 10**7)
            scores.append(abs(ours.pup - pup) / math.hypot(ours.std_error, error))
            print(f"| {case} | {level} | {ours.pup:.3g} | {pup:.3g} | {scores[-1]:.1f} |", flush=True)
    return max(scores) < 3


def many_inputs():
    analysis = twall.Analysis(DOZEN.replace(base_width=5.0), "flood")
    ours, (pup, error) = analysis.system(0.01, 1), plain(analysis, 10**7)
    score = abs(ours.pup - pup) / math.hypot(ours.std_error, error)
    print(
        f"\nA floodwall with {len(analysis.system_variables)} variables: {ours.pup:.3g} by `system`, and {pup:.3g}"
    )
    print(f"by 10⁷ plain samples, which is {score:.1f} standard errors away.")
    return score < 3


if __name__ == "__main__":
    sys.exit(not all([speed(), arrays(), rarity(), agreement(), many_inputs()]))
