"""The ``twlib`` command. Each subcommand imports what it needs, so that ``--help`` answers at once."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

from twlib import __version__, files
from twlib.errors import TwlibError
from twlib.resources import DATA
from twlib.results import printable

NOT_MET = 3
"""The status under --strict of a wall that falls short. Bad input gives 1, and a bad command line 2."""


def _say(text: str) -> None:
    """Print. If the reader of a pipe has gone, the rest goes nowhere, and the command ends as it would have."""
    try:
        print(printable(text), flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _complain(message: str) -> None:
    print(printable(f"twlib: {message}"), file=sys.stderr)


def _new(options: argparse.Namespace) -> int:
    from twlib import twall

    files.write_new(options.wall, twall.template(options.kind, options.units).encode())
    _say(f"Wrote {options.wall}. Edit it, and run: twlib report {options.wall}")
    return 0


def _report(options: argparse.Namespace) -> int:
    from twlib import twall
    from twlib.display import report

    if options.output:
        report.check_suffix(options.output)
    settings = options.target_beta, options.cov_level, options.as_published, options.seed
    assessment = twall.assess(twall.load(options.wall), *settings, options.code, options.below_mean)
    if options.output:
        report.write(assessment, options.output)
    _say(report.as_text(assessment))
    if options.output:
        _say(f"\nWrote {options.output}")
    return NOT_MET if options.strict and not assessment.is_met else 0


def _workbook(options: argparse.Namespace) -> int:
    from twlib import workbook

    for name in workbook.copy(options.folder):
        _say(f"Kept your changed {name}. Rename or delete it to get a fresh copy.")
    _say(f"The workbook is in {options.folder}")
    if not options.no_open:
        workbook.launch(options.folder)
    return 0


def _analysis_options(part: argparse.ArgumentParser) -> None:
    part.add_argument("wall", metavar="WALL.toml", help="the wall file")
    about = "0 (default) for cov, up to 1 for cov_upper"
    part.add_argument("--cov-level", type=float, default=0.0, metavar="LEVEL", help=about)
    part.add_argument("--seed", type=int, default=1, help="the seed of the simulations (default 1)")


def _report_options(part: argparse.ArgumentParser) -> None:
    _analysis_options(part)
    part.add_argument("-o", "--output", metavar="FILE", help="write the report, as .html, .xlsx or .json")
    part.add_argument(
        "--target-beta", type=float, default=3.5, metavar="BETA", help="the target (default 3.5)"
    )
    codes = ", ".join(sorted(path.stem for path in (DATA / "codes").glob("*.toml")))
    about = f"check a design code too, and repeat for more: {codes}, or a file of factors"
    part.add_argument("--code", action="append", default=[], metavar="NAME", help=about)
    about = "for the codes, take the soils' strengths this many standard deviations below the file's"
    part.add_argument("--below-mean", type=float, default=0.0, metavar="SD", help=about)
    about = (
        f"exit with {NOT_MET} unless every case is assessed, meets the target β (for a wall with no uncertainty, "
        "the usual factors of safety), and passes every code"
    )
    part.add_argument("--strict", action="store_true", help=about)
    part.add_argument(
        "--as-published", action="store_true", help="follow the numbers of TR-21-1, not its statics"
    )
    part.set_defaults(run=_report)


def parser() -> argparse.ArgumentParser:
    """The commands and their options."""
    whole = argparse.ArgumentParser(prog="twlib", description="Reliability and LRFD of retaining structures.")
    whole.add_argument("--version", action="version", version=f"twlib {__version__}")
    commands = whole.add_subparsers(required=True, metavar="COMMAND")

    part = commands.add_parser("new", help="write a short, commented wall file to start from")
    part.add_argument("wall", metavar="WALL.toml", help="a file that exists is never replaced")
    part.add_argument("--kind", type=str.lower, choices=["retaining", "floodwall"], default="retaining")
    part.add_argument("--units", type=str.upper, choices=["SI", "US"], default="SI")
    part.set_defaults(run=_new)

    _report_options(commands.add_parser("report", help="analyse a wall file in all of its load cases"))

    part = commands.add_parser("workbook", help="copy the chapters to a folder, and open them in JupyterLab")
    part.add_argument("folder", type=Path, metavar="DIR", help="files that you have changed there are kept")
    part.add_argument("--no-open", action="store_true", help="only copy")
    part.set_defaults(run=_workbook)
    return whole


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Bad input gives one message and a status of 1."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A pipe on Windows has no Greek letters otherwise.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    options = parser().parse_args(arguments)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _complain(f"warning: {message}")
            return int(options.run(options))
    except TwlibError as error:
        _complain(str(error))
        return 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
