"""The ``twlib`` command."""

import argparse
import io
import sys
import warnings
from collections.abc import Sequence

from twlib import __version__
from twlib.commands import design, fragility, new, report, study, workbook
from twlib.errors import TwlibError
from twlib.results import printable

COMMANDS = {
    "new": new,
    "report": report,
    "design": design,
    "fragility": fragility,
    "study": study,
    "workbook": workbook,
}


def _complain(message: str) -> None:
    print(printable(f"twlib: {message}"), file=sys.stderr)


def parser() -> argparse.ArgumentParser:
    """The commands and their options."""
    whole = argparse.ArgumentParser(prog="twlib", description="Reliability and LRFD of retaining structures.")
    whole.add_argument("--version", action="version", version=f"twlib {__version__}")
    commands = whole.add_subparsers(required=True, metavar="COMMAND")
    for name, module in COMMANDS.items():
        about = (module.__doc__ or "").split("\n")[0]
        module.add_options(part := commands.add_parser(name, help=about, description=about))
        part.set_defaults(run=module.run)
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
