"""Analyse a wall file in all of its load cases."""

import argparse

from twlib import files
from twlib.commands import add_analysis_options, code_names, say
from twlib.errors import InputError

NOT_MET = 3
"""The status under --strict of a wall that falls short. Bad input gives 1, and a bad command line 2."""


def add_options(part: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    add_analysis_options(part)
    part.add_argument("-o", "--output", metavar="FILE", help="write the report, as .html, .xlsx or .json")
    part.add_argument(
        "--target-beta", type=float, default=3.5, metavar="BETA", help="the target (default 3.5)"
    )
    about = f"check a design code too, and repeat for more: {code_names()}, or a file of factors"
    part.add_argument("--code", action="append", default=[], metavar="NAME", help=about)
    about = "for the codes, take the soils' strengths this many standard deviations below the file's"
    part.add_argument("--below-mean", type=float, metavar="SD", help=about)
    about = (
        f"exit with {NOT_MET} unless every case is assessed, meets the target β (for a wall with no uncertainty, "
        "the usual factors of safety), and passes every code"
    )
    part.add_argument("--strict", action="store_true", help=about)
    part.add_argument(
        "--as-published", action="store_true", help="follow the numbers of TR-21-1, not its statics"
    )


def run(options: argparse.Namespace) -> int:
    """Carry the command out, and return its status."""
    from twlib import twall
    from twlib.display import report

    if options.below_mean is not None and not options.code:
        raise InputError(f"--below-mean needs --code, got {options.below_mean:g} and no code.")
    if options.output:
        report.check_suffix(options.output)
    files.check_not_inputs([options.output], [options.wall, *options.code])
    settings = options.target_beta, options.cov_level, options.as_published, options.seed
    assessment = twall.assess(twall.load(options.wall), *settings, options.code, options.below_mean or 0.0)
    if options.output:
        report.write(assessment, options.output)
    say(report.as_text(assessment))
    if options.output:
        say(f"\nWrote {options.output}")
    return NOT_MET if options.strict and not assessment.is_met else 0
