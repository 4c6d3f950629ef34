"""Find the cheapest wall that reaches a target β, or the narrowest that passes a code."""

import argparse
import os
import warnings
from typing import Any

from twlib import files
from twlib.commands import add_analysis_options, code_names, say
from twlib.errors import InputError, TwlibWarning

_PRICED = {
    "concrete": "a m³ or a yd³",
    "steel": "a kg or a lb",
    "excavation": "a m³ or a yd³",
    "sheet_pile": "a m² or a ft²",
}
_LIFETIME = ("years", "over", "base_elevation")


def add_options(part: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    add_analysis_options(part)
    part.set_defaults(cov_level=None, seed=None)  # So that --code-only can tell that they were given.
    part.add_argument("-o", "--output", metavar="NEW.toml", help="write the wall that is found")
    about = "replace NEW.toml if it exists; WALL.toml is never replaced"
    part.add_argument("--overwrite", action="store_true", help=about)
    about = "a dimension to vary; repeat for more (default: the base, any toe, and any key's depth)"
    part.add_argument("--vary", action="append", metavar="NAME[=LOW:HIGH]", help=about)
    part.add_argument("--target-beta", type=float, metavar="BETA", help="the target (default 3.5)")
    part.add_argument("--case", metavar="NAME", help="the one load case that must reach it (default: all)")

    code = part.add_argument_group("a design code")
    about = f"pass this too, and repeat for more: {code_names()}, or a file of factors"
    code.add_argument("--code", action="append", metavar="NAME", help=about)
    about = "for the code, take the soils' strengths this many standard deviations below the file's"
    code.add_argument("--below-mean", type=float, metavar="SD", help=about)
    about = "seek no β: find the least base that passes the code, and the bars that it needs"
    code.add_argument("--code-only", action="store_true", help=about)

    prices = part.add_argument_group("prices", "With none, the cost is the area of the concrete.")
    for item, unit in _PRICED.items():
        prices.add_argument(_flag(f"{item}_price"), type=float, metavar="PRICE", help=f"of {unit}")

    life = part.add_argument_group("a lifetime target")
    life.add_argument("--hazard", metavar="FILE", help="a CSV or xlsx table of return periods and levels")
    life.add_argument("--years", type=int, metavar="N", help="the wall's life (default 50)")
    life.add_argument("--over", metavar="INPUT", help="what the hazard gives (default water_table)")
    about = "the elevation of the base's underside, if the hazard's levels are elevations"
    life.add_argument("--base-elevation", type=float, metavar="Z", help=about)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _given(options: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def _vary(texts: list[str]) -> dict[str, tuple[float, float] | None]:
    vary: dict[str, tuple[float, float] | None] = {}
    for text in texts:
        name, has_bounds, bounds = text.partition("=")
        if (name := name.strip().replace("-", "_")) in vary:
            raise InputError(f"--vary gives {name} twice.")
        low, _, high = bounds.partition(":")
        try:
            vary[name] = (float(low), float(high)) if has_bounds else None
        except ValueError:
            raise InputError(f"--vary must be like base_width or base_width=2.5:6, got {text!r}.") from None
    return vary


def _check(options: argparse.Namespace) -> None:
    """Refuse options that would have no effect, and an output that would lose a file, before any work is done."""
    for name, needed in {
        "code_only": "code",
        "below_mean": "code",
        "overwrite": "output",
        **dict.fromkeys(_LIFETIME, "hazard"),
    }.items():
        if (
            getattr(options, name) is not None
            and getattr(options, name) is not False
            and not getattr(options, needed)
        ):
            raise InputError(f"{_flag(name)} needs {_flag(needed)}.")
    prices = (f"{x}_price" for x in _PRICED)
    unused = _given(options, "vary", "target_beta", "case", "hazard", "cov_level", "seed", *prices)
    if options.code_only and unused:
        raise InputError(
            f"--code-only sizes the base to the code alone, so {_flag(next(iter(unused)))} would have no effect."
        )
    if options.code_only and len(options.code) > 1:
        raise InputError(f"--code-only takes one --code, got {', '.join(options.code)}.")
    if (output := options.output) is None:
        return
    files.check_not_inputs([output], [options.wall, options.hazard, *(options.code or ())])
    if os.path.lexists(output) and not options.overwrite:
        raise InputError(f"{output} exists, and was left as it is. Choose another name, or give --overwrite.")
    if not output or not os.path.isdir(os.path.dirname(output) or "."):
        raise InputError(f"Cannot write {output!r}: it must name a file in a folder that exists.")


def run(options: argparse.Namespace) -> int:
    """Carry the command out, and return its status."""
    from twlib import twall

    _check(options)
    wall, settings = twall.load(options.wall), _given(options, "below_mean")
    found: Any
    if options.code_only:
        found = twall.size(wall, options.code[0], **settings)
    else:
        settings |= {"seed": 1} | _given(options, "target_beta", "code", "case", "seed", "cov_level")
        if options.hazard is not None:
            settings |= {"years": 50} | _given(options, "hazard", *_LIFETIME)
        prices = {x: price for x in _PRICED if (price := getattr(options, f"{x}_price")) is not None}
        with warnings.catch_warnings(
            action="ignore", category=TwlibWarning
        ):  # The notes have their sentences.
            found = twall.optimise(
                wall, vary=options.vary and _vary(options.vary), prices=prices or None, **settings
            )
    say(f"{wall.name}\n\n{found}\n")
    if options.output is None:
        say("To keep this wall, give -o NEW.toml.")
        return 0
    write = files.write_whole if options.overwrite else files.write_new
    write(options.output, twall.dumps(found.wall).encode())
    say(f"Wrote {options.output}. For its calculation, run: twlib report {options.output}")
    return 0
