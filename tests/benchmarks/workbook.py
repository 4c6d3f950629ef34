"""What a reader waits for, by the clock: each chapter from a fresh kernel, its controls, and the commands."""

import functools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from twlib.resources import DATA, NOTEBOOKS

SWEEP = (Path(__file__).parent.parent / "sweep.py").read_text(encoding="utf-8")
SWEEP += "\nimport json\nprint(json.dumps([sweep() or sweep.seconds for _ in range(5)]))"
LONG = ("21", "22", "28")


def chapter(path):
    """The seconds that a chapter takes, and each move of a control with its least seconds of five."""
    notebook, ends = nbformat.read(path, as_version=4), []
    notebook.cells.append(nbformat.v4.new_code_cell(SWEEP))
    start = time.perf_counter()
    NotebookClient(
        notebook,
        resources={"metadata": {"path": str(path.parent)}},
        on_cell_executed=lambda **_: ends.append(time.perf_counter()),
    ).execute()
    sweeps = json.loads(notebook.cells[-1].outputs[-1].text)
    return ends[-2] - start, [min(tries, key=lambda each: each[1]) for tries in zip(*sweeps, strict=True)]


def chapters():
    print("| Chapter | Runs in, s | Slowest redraw, s | At |\n|---|--:|--:|---|")
    in_time, redraws = True, []
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        seconds, moves = chapter(path)
        move, slowest = max(moves, key=lambda each: each[1])
        print(f"| {path.stem} | {seconds:.1f} | {slowest:.2f} | {move} |", flush=True)
        in_time &= seconds < (60 if path.stem.startswith(LONG) else 15)
        redraws.append(slowest)
    median, worst = statistics.median(redraws), max(redraws)
    print(f"\nThe slowest redraw takes {median:.2f} s in the median chapter, and {worst:.2f} s in the worst.")
    return in_time and median <= 0.15 and worst <= 0.3


def python(*arguments):
    """The least time of ten runs of Python."""
    run = functools.partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True)
    return min(timeit.repeat(run, number=1, repeat=10))


def commands():
    numpy, usage = python("-c", "import numpy"), python("-m", "twlib.cli", "--help")
    report = functools.partial(python, "-m", "twlib.cli", "report")
    with tempfile.TemporaryDirectory() as folder:
        page = report(DATA / "walls" / "tr-21-1.toml", "-o", Path(folder, "r.html"))
    text = report(DATA / "walls" / "highway.toml")
    print("\n| Command | Measured | Target |\n|---|--:|--:|")
    print(
        f"| `twlib --help`, over importing NumPy | {usage:.2f} s / {numpy:.2f} s = {usage / numpy:.1f} | 2 |"
    )
    print(f"| The highway wall's two cases, in the terminal | {text:.2f} s | 2 s |")
    print(f"| The T-wall's four cases, as HTML | {page:.1f} s | 10 s |")
    return usage <= 2 * numpy and text <= 2 and page <= 10


if __name__ == "__main__":
    # As a reader has them: every core, and Python's cache of compiled modules.
    for name in ("TWLIB_THREADS", "PYTHONDONTWRITEBYTECODE"):
        os.environ.pop(name, None)
    sys.exit(not all([commands(), chapters()]))
