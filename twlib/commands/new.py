"""Write a short, commented wall file to start from."""

import argparse

from twlib import files
from twlib.commands import say


def add_options(part: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    part.add_argument("wall", metavar="WALL.toml", help="a file that exists is never replaced")
    part.add_argument("--kind", type=str.lower, choices=["retaining", "floodwall"], default="retaining")
    part.add_argument("--units", type=str.upper, choices=["SI", "US"], default="SI")


def run(options: argparse.Namespace) -> int:
    """Carry the command out, and return its status."""
    from twlib import twall

    files.write_new(options.wall, twall.template(options.kind, options.units).encode())
    say(f"Wrote {options.wall}. Edit it, and run: twlib report {options.wall}")
    return 0
