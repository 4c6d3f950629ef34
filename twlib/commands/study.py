"""Measure the design codes on a family of walls, and fit factors to the system β."""

import argparse
import contextlib
import signal
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from twlib.commands import code_names, say
from twlib.errors import InputError, check_count


def add_options(part: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    about = (
        "for walls.csv and calibrated.toml, which are replaced; the same command resumes an interrupted run"
    )
    part.add_argument("folder", type=Path, metavar="DIR", help=about)
    about = f"a code to measure, or a file of factors; may be repeated (default: {code_names()})"
    part.add_argument("--code", action="append", metavar="CODE", help=about)
    about = "the system β to fit the factors to (default 3.5)"
    part.add_argument("--target-beta", type=float, default=3.5, metavar="BETA", help=about)
    about = "take only N walls of the family, drawn at random, for a quick look"
    part.add_argument("--walls", type=int, metavar="N", help=about)
    part.add_argument("--seed", type=int, default=1, help="the seed of the simulations (default 1)")
    where = part.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="processes (default: one for each core)")
    about = "the address of a Dask scheduler whose workers have twlib"
    where.add_argument("--dask", metavar="ADDRESS", help=about)


def _executor(options: argparse.Namespace) -> contextlib.AbstractContextManager[Any]:
    if options.dask is not None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError('--dask needs Dask. Install it with: pip install "dask[distributed]"') from None
        try:
            return Client(options.dask)
        except (OSError, ValueError) as error:
            raise InputError(f"Cannot reach a Dask scheduler at {options.dask!r}: {error}") from None
    if options.workers is not None and check_count("--workers", options.workers, at_most=61) == 1:
        return contextlib.nullcontext()
    # Ctrl-C is for this process alone, which lets the workers finish the walls that they have in hand.
    return ProcessPoolExecutor(
        options.workers, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
    )


def run(options: argparse.Namespace) -> int:
    """Carry the command out, and return its status."""
    from twlib import twall
    from twlib.studies import codes

    sites = codes.FAMILY if options.walls is None else codes.some_sites(options.walls)
    chosen = options.code or twall.CODES
    with _executor(options) as executor:
        study = codes.run_study(options.folder, executor, sites, chosen, options.target_beta, options.seed)
    say(f"{study}\nThe results are in {options.folder}")
    return 0
