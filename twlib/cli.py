"""The ``twlib`` command."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

from twlib import __version__, twall, workbook
from twlib.display import report
from twlib.errors import TwlibError

NOT_MET = 3
"""The status under --strict of a wall that falls short. Bad input gives 1, and a bad command line 2."""


def _say(text: str) -> None:
    """Print. If the reader of a pipe has gone, the rest goes nowhere, and the command ends as it would have."""
    try:
        print(text, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _report(options: argparse.Namespace) -> int:
    if options.output:
        report.check_suffix(options.output)
    wall = twall.load(options.wall)
    assessment = twall.assess(
        wall, options.target_beta, options.cov_level, options.as_published, options.seed
    )
    if options.output:
        report.write(assessment, options.output)
    _say(report.as_text(assessment))
    if options.output:
        _say(f"\nWrote {options.output}")
    return NOT_MET if options.strict and not assessment.is_met else 0


def _workbook(options: argparse.Namespace) -> int:
    for name in workbook.copy(options.folder):
        _say(f"Kept your changed {name}. Rename or delete it to get a fresh copy.")
    _say(f"The workbook is in {options.folder}")
    if not options.no_open:
        workbook.launch(options.folder)
    return 0


def parser() -> argparse.ArgumentParser:
    """The commands and their options."""
    whole = argparse.ArgumentParser(prog="twlib", description="Reliability and LRFD of retaining structures.")
    whole.add_argument("--version", action="version", version=f"twlib {__version__}")
    commands = whole.add_subparsers(required=True, metavar="COMMAND")

    part = commands.add_parser("report", help="analyse a wall file in all of its load cases")
    part.add_argument("wall", metavar="WALL.toml", help="the wall file")
    part.add_argument(
        "-o", "--output", metavar="FILE", help="write the calculation report, as .html or .xlsx"
    )
    part.add_argument(
        "--target-beta", type=float, default=3.5, metavar="BETA", help="the target (default 3.5)"
    )
    part.add_argument(
        "--cov-level",
        type=float,
        default=0.0,
        metavar="LEVEL",
        help="0 (default) for cov, up to 1 for cov_upper",
    )
    part.add_argument(
        "--as-published", action="store_true", help="follow the numbers of TR-21-1, not its statics"
    )
    part.add_argument("--seed", type=int, default=1, help="the seed of the simulations (default 1)")
    part.add_argument(
        "--strict",
        action="store_true",
        help=f"exit with {NOT_MET} unless every case is assessed and meets the target β "
        "(for a wall with no uncertainty, the usual factors of safety)",
    )
    part.set_defaults(run=_report)

    part = commands.add_parser("workbook", help="copy the chapters to a folder, and open them in JupyterLab")
    part.add_argument("folder", type=Path, metavar="DIR", help="files that you have changed there are kept")
    part.add_argument("--no-open", action="store_true", help="only copy")
    part.set_defaults(run=_workbook)
    return whole


def _complain(message: str) -> None:
    print(report.printable(f"twlib: {message}"), file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Bad input gives one message and a status of 1."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A pipe on Windows has no Greek letters otherwise.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    options = parser().parse_args(arguments)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _complain(f"warning: {message}")
            status: int = options.run(options)
    except TwlibError as error:
        _complain(str(error))
        return 1
    except KeyboardInterrupt:
        return 130
    return status


if __name__ == "__main__":
    sys.exit(main())
