"""Copy the chapters to a folder, and open them in JupyterLab."""

import argparse
from pathlib import Path

from twlib.commands import say


def add_options(part: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    part.add_argument("folder", type=Path, metavar="DIR", help="files that you have changed there are kept")
    part.add_argument("--no-open", action="store_true", help="only copy")


def run(options: argparse.Namespace) -> int:
    """Carry the command out, and return its status."""
    from twlib import workbook

    for name in workbook.copy(options.folder):
        say(f"Kept your changed {name}. Rename or delete it to get a fresh copy.")
    say(f"The workbook is in {options.folder}")
    if not options.no_open:
        workbook.launch(options.folder)
    return 0
