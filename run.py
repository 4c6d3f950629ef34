"""Set up a private environment in .venv if need be, and then run one command in it.

python run.py                      open the workbook in JupyterLab
python run.py test [ARGUMENT ...]  lint, types, unit tests and every notebook; arguments go to pytest alone
python run.py book [FOLDER]        build the book as a web site that needs no Python (default: book/)
python run.py refresh [NUMBER ...] re-execute chapters and store their outputs
python run.py benchmark [NAME ...] run the benchmarks, with the packages that they compare against
python run.py twlib ARGUMENT ...   the twlib command, as in: python run.py twlib report WALL.toml
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
UNFINISHED = ENVIRONMENT / "twlib-unfinished"
"""Present from the start of an installation to its end, so that an interrupted one is begun again."""


def python(*arguments: str, folder: Path = ROOT) -> int:
    """Run the environment's Python, and return its exit status."""
    path = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    process = subprocess.Popen([str(PYTHON), *arguments], cwd=folder, env={**os.environ, "PATH": path})
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:  # The child has had it too, and decides when to stop.
            continue


def create() -> None:
    """Make an empty environment in place of whatever is there."""
    try:
        venv.create(ENVIRONMENT, clear=True, symlinks=os.name != "nt")
    except OSError as error:
        sys.exit(f"Cannot create {ENVIRONMENT}: {error}")


def set_up(extras: str) -> None:
    """Install the project, unless it was installed from this folder with this pyproject.toml."""
    stamp = ENVIRONMENT / f"twlib-installed-{extras or 'base'}"
    wanted = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    broken = UNFINISHED.exists() or not PYTHON.exists()
    if not broken and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing twlib in {ENVIRONMENT}. This takes a few minutes, once.", flush=True)
    if broken:
        create()
    UNFINISHED.touch()
    if python("-m", "ensurepip", "--default-pip"):
        sys.exit("This Python comes without pip. On Debian or Ubuntu: sudo apt install python3-venv")
    target = f".[{extras}]" if extras else "."
    if python("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target):
        sys.exit("The installation did not finish. Check the network, and run the same command again.")
    stamp.write_text(wanted)
    UNFINISHED.unlink()


def test(arguments: list[str]) -> int:
    """Every check, or pytest alone if it is given arguments. One failure does not hide the next."""
    pytest = ["pytest", "--nbval", "--nbval-current-env"]
    checks = [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]]
    checks += [[*pytest, "-q", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]]
    failed = [each[0] for each in ([pytest + arguments] if arguments else checks) if python("-m", *each)]
    print(f"Failed: {', '.join(failed)}." if failed else "All checks passed.")
    return int(bool(failed))


def main(command: str = "lab", *rest: str) -> int:
    """Run one of the commands of this file's docstring."""
    modules = {"book": "tools.book", "refresh": "tools.refresh", "benchmark": "tests.benchmarks"}
    if command not in ("lab", "test", "twlib", *modules):
        asked = command in ("-h", "--help", "help")
        print(__doc__ if asked else f"There is no command {command!r}.\n\n{__doc__}")
        return 0 if asked else 2
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is run by whatever Python the user has)
        sys.exit(f"twlib needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    extras = {"test": "test", "book": "book", "refresh": "test", "benchmark": "test,benchmark"}
    set_up(extras.get(command, ""))
    if command == "test":
        return test(list(rest))
    if command == "twlib":
        return python("-m", "twlib.cli", *rest, folder=Path.cwd())
    if command == "lab":
        return python("-c", "import sys, twlib.workbook as w; w.launch(w.NOTEBOOKS, sys.argv[1:])", *rest)
    return python("-m", modules[command], *(map(os.path.abspath, rest) if command == "book" else rest))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
