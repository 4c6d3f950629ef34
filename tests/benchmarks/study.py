"""The whole study of the design codes on two processes, against its stored results."""

import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor

from twlib.studies import codes


def main():
    start = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(2) as executor:
        study = codes.run_study(folder, executor)
    minutes, stored = (time.perf_counter() - start) / 60, codes.load()
    beta = (study.walls.beta - stored.walls.beta).abs().max()
    factor = max(abs(value - stored.factors[name]) for name, value in study.factors.items())
    print(f"| {len(codes.FAMILY)} walls, {len(study.walls):,} designs | Measured | Target |\n|---|---|---|")
    print(f"| Time on two processes | {minutes:.1f} min | under 10 min |")
    print(f"| Largest difference from a stored β | {beta:.3f} | under 0.05 |")
    print(f"| Largest difference from a stored factor | {factor:.2f} | 0 |")
    return minutes < 10 and len(study.walls) == len(stored.walls) and beta < 0.05 and factor == 0


if __name__ == "__main__":
    sys.exit(0 if main() else "A target was missed.")
