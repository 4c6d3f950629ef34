"""Find a wall's PUP at each level of a load, and its annual and lifetime PUP under a hazard."""

import argparse
import warnings
from typing import Any

from twlib.commands import add_analysis_options, say
from twlib.errors import InputError, TwlibWarning, check_choice, check_count

DISTRIBUTIONS = ("gumbel", "normal", "lognormal", "frechet", "exponential")


def add_options(part: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    add_analysis_options(part)
    about = "write NAME.png, and the tables NAME-probability.csv and NAME-beta.csv for other programs"
    part.add_argument("-o", "--output", metavar="NAME", help=about)

    curve = part.add_argument_group("the curve")
    about = "the load case (default: the one with the highest water_table, pool or kh, whichever is swept)"
    curve.add_argument("--case", metavar="NAME", help=about)
    about = "water_table (default), pool, kh, scour, or the dotted path of any number in the wall file"
    curve.add_argument("--over", default="water_table", metavar="INPUT", help=about)
    curve.add_argument("--values", type=float, nargs="+", metavar="LEVEL", help="the levels, one by one")
    curve.add_argument("--from", type=float, dest="start", metavar="LEVEL", help="the first of even levels")
    curve.add_argument("--to", type=float, dest="stop", metavar="LEVEL", help="the last of them")
    curve.add_argument("--steps", type=int, metavar="N", help="how many of them (default 25)")
    about = "the elevation of the base's underside; every level, in and out, is then an elevation"
    curve.add_argument("--base-elevation", type=float, metavar="Z", help=about)
    curve.add_argument("--survived", type=float, metavar="LEVEL", help="a level that the wall has stood")

    risk = part.add_argument_group("the risk")
    hazard = risk.add_mutually_exclusive_group()
    about = "a CSV or xlsx table of return periods or yearly probabilities, and levels"
    hazard.add_argument("--hazard", metavar="FILE", help=about)
    about = f"the yearly maximum as a distribution: {', '.join(DISTRIBUTIONS)}"
    hazard.add_argument("--distribution", nargs=3, metavar=("KIND", "MEAN", "SD"), help=about)
    risk.add_argument("--years", type=int, metavar="N", help="the wall's life (default 50)")
    risk.add_argument("--column", metavar="HEADING", help="the file's column of levels, if it has several")
    risk.add_argument("--sheet", metavar="NAME", help="the workbook's sheet, if it has several")
    risk.add_argument(
        "--decimal", choices=[".", ","], metavar="MARK", help="the file's decimal mark, if in doubt"
    )


def _variable(kind: str, *moments: str) -> Any:
    from twlib import reliability as rel

    check_choice("distribution", kind.lower(), DISTRIBUTIONS)
    try:
        mean, sd = map(float, moments)
    except ValueError:
        raise InputError(
            f"--distribution needs two numbers after its kind, got {' '.join(moments)}."
        ) from None
    return getattr(rel, kind.capitalize())(mean, sd=sd)


def _check(options: argparse.Namespace) -> None:
    """Refuse options that would have no effect."""
    if options.values and (options.start, options.stop, options.steps) != (None, None, None):
        raise InputError("Give either --values, or --from, --to and --steps.")
    if options.years is not None and not (options.hazard or options.distribution):
        raise InputError("--years needs a hazard. Give --hazard FILE or --distribution KIND MEAN SD.")
    if (options.column or options.sheet or options.decimal) and not options.hazard:
        raise InputError("--column, --sheet and --decimal describe a file. Give --hazard FILE.")


def _case(wall: Any, over: str) -> tuple[str, str]:
    """The load case that a sweep must be meant for, and in words why. If that is in doubt, the user must say."""
    from twlib.twall.description.keys import plain_key
    from twlib.twall.mechanics.section import inputs_of

    key = plain_key(over)
    named = [name for name in wall.cases if len(wall.cases) == 1 or key.startswith(f"case.{name}.")]
    if named:
        return max(named, key=len), ""
    if key in ("water_table", "pool", "kh"):
        values = {name: inputs_of(wall, name).case(key) for name in wall.cases}
        highest = [name for name, value in values.items() if value == max(values.values())]
        if len(highest) == 1:
            return highest[0], f" (it has the highest {key}; --case chooses another)"
    raise InputError(f"Give --case, the load case in which to sweep {over}: one of {', '.join(wall.cases)}.")


def run(options: argparse.Namespace) -> int:
    """Carry the command out, and return its status."""
    from twlib import files, reliability as rel, twall
    from twlib.display import risk_report
    from twlib.reliability.fragility import MOST_LEVELS
    from twlib.reliability.hazard_reading import ReadHazard
    from twlib.twall.questions.fragility import STEPS, Sweep

    _check(options)
    wall = twall.load(options.wall)
    case, why = _case(wall, options.over) if options.case is None else (options.case, "")
    sweep = Sweep(wall, case, options.over, options.base_elevation)
    steps = STEPS if options.steps is None else options.steps
    levels = options.values or sweep.levels(
        options.start, options.stop, check_count("--steps", steps, at_least=2, at_most=MOST_LEVELS)
    )
    hazard = _variable(*options.distribution) if options.distribution else None
    table = files.read_bytes(options.hazard) if options.hazard is not None else None
    if options.output is not None:
        files.check_not_inputs(risk_report.paths(options.output), [options.wall, options.hazard])

    with warnings.catch_warnings(action="ignore", category=TwlibWarning):  # The text has their sentences.
        settings = {"cov_level": options.cov_level, "base_elevation": options.base_elevation}
        curve = twall.fragility(wall, sweep.case, options.over, levels, options.seed, **settings)
        if options.survived is not None:
            curve = curve.given_survival(options.survived)
        if table is not None:
            reading = {"column": options.column, "sheet": options.sheet, "decimal": options.decimal}
            hazard = rel.read_hazard(table, options.hazard, falls=curve.falls, **reading)
        risks = risk_report.risks(curve, hazard, 50 if options.years is None else options.years)

    annual = risks[0] if risks else None
    written = [] if options.output is None else risk_report.write(options.output, curve, annual)
    basis = f"COV level {options.cov_level:g}, seed {options.seed}"
    title = [wall.name, f"Load case {sweep.case}{why}, {basis}"]
    title += [hazard.reading] if isinstance(hazard, ReadHazard) else []
    say(risk_report.as_text("\n".join(title), curve, risks))
    if not risks:
        say("\nFor the annual and lifetime PUP, give --hazard FILE or --distribution KIND MEAN SD.")
    if written:
        say(f"\nWrote {', '.join(map(str, written))}")
        say("\n".join(risk_report.export_remarks(curve, options.base_elevation is not None)))
    else:
        say("For a plot, and the tables that programs for flood risk take, give -o NAME.")
    return 0
