"""The flow net under a base with a key and a cut-off, from its mesh to its exit gradient."""

import sys

from tests.measure import seconds
from tests.soil.test_flow_net import WALL
from twlib.soil import flow_net


def solved(refine):
    flow_net._solved.cache_clear()
    net = flow_net.solve(WALL, refine)
    return net.flow, net.uplift()[0], net.gradient(1.0)


def main():
    finest, times = solved(4), {refine: seconds(lambda refine=refine: solved(refine)) for refine in (1, 2)}
    print(
        "| `refine` | CPU time, s | Furthest of flow, uplift and exit gradient from `refine=4` |\n|--:|--:|--:|"
    )
    for refine, time in times.items():
        error = max(abs(x / best - 1) for x, best in zip(solved(refine), finest, strict=True))
        print(f"| {refine} | {time:.3f} | {error:.2%} |")
    print("\nThe target is 0.5 s for the default mesh, which is the first.")
    return times[1] < 0.5


if __name__ == "__main__":
    sys.exit(not main())
