"""The subcommands of ``twlib``. Each module has `add_options` and `run`, and imports the heavy parts in `run`."""

import argparse
import os
import sys

from twlib.resources import DATA
from twlib.results import printable


def say(text: str) -> None:
    """Print. If the reader of a pipe has gone, the rest goes nowhere, and the command ends as it would have."""
    try:
        print(printable(text), flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def add_analysis_options(part: argparse.ArgumentParser) -> None:
    """The wall file, the COV level and the seed."""
    part.add_argument("wall", metavar="WALL.toml", help="the wall file")
    about = "0 (default) for cov, up to 1 for cov_upper"
    part.add_argument("--cov-level", type=float, default=0.0, metavar="LEVEL", help=about)
    part.add_argument("--seed", type=int, default=1, help="the seed of the simulations (default 1)")


def code_names() -> str:
    """The design codes that come with twlib, for a line of help."""
    return ", ".join(sorted(path.stem for path in (DATA / "codes").glob("*.toml")))
