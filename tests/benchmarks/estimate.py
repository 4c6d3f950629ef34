"""Whether `rel.estimate` is right and honest on problems with known answers, and `monte_carlo`'s memory."""

import sys
import warnings

import numpy as np

from tests.measure import peak_megabytes
from tests.reliability.problems import CHALLENGE, OTHERS
from tests.reliability.systems import random_system
from twlib import reliability as rel
from twlib.errors import TwlibWarning

RTOL, SEEDS = 0.05, range(20)


def row(name, runs):
    """Print one line for runs of (ratio to the truth, error in standard errors, calls); return its figures."""
    ratios, scores, calls = np.transpose(runs)
    figures = np.mean(np.abs(scores) <= 3), max(ratios.max(), 1 / ratios.min()), np.median(calls)
    print("| {} | {:.1%} | {:.2f} | {:,.0f} |".format(name, *figures), flush=True)
    return figures


def heading(label):
    print(f"| {label} | Within 3 standard errors | Worst factor | Median calls |\n|---|--:|--:|--:|")


def run(problem, exact, seed):
    with warnings.catch_warnings(action="ignore", category=TwlibWarning):
        result = rel.estimate(problem, rtol=RTOL, seed=seed)
    return result.pup / exact, (result.pup - exact) / result.std_error, result.calls


def accuracy(label, problems):
    heading(label)
    every = []
    for name, (problem, exact) in problems.items():
        every += [run(problem, exact, seed) for seed in SEEDS]
        row(name, every[-len(SEEDS) :])
    within, worst, calls = row(f"all {len(every)} runs", every)
    print()
    return within >= 0.97 and worst < 1.5 and calls <= 20_000


def random_systems():
    """One run on each of many systems. They have a target for honesty alone, as some regions are tiny."""
    heading("Random systems")
    met = True
    for count, dimensions in ((2000, range(2, 11)), (500, range(11, 101))):
        runs = [run(*random_system(seed, dimensions), seed) for seed in range(count)]
        met &= row(f"{count:,} in {dimensions[0]} to {dimensions[-1]} variables", runs)[0] >= 0.97
        print(f"| of which off by 1.5 | {sum(not 1 / 1.5 < each[0] < 1.5 for each in runs)} | | |")
    print()
    return met


def main():
    met = [accuracy("Challenge problem", CHALLENGE), accuracy("Other problem", OTHERS), random_systems()]
    rp8 = CHALLENGE["RP8"][0]
    peaks = {n: peak_megabytes(lambda n=n: rel.monte_carlo(rp8, n=n, seed=1)) for n in (10**6, 10**7, 10**8)}
    print("| Monte Carlo samples of RP8 | Peak memory, MB |\n|--:|--:|")
    for n, peak in peaks.items():
        print(f"| {n:,} | {peak:.1f} |")
    return not (all(met) and peaks[10**8] < 1.2 * peaks[10**6])


if __name__ == "__main__":
    sys.exit(main())
