"""The project as a user gets it: a wheel, a git URL, or a clone and run.py."""

import os
import re
import shutil
import site
import subprocess
import sys
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SCRIPTS = "Scripts" if os.name == "nt" else "bin"
pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="There is no git on the PATH.")


def call(*command, folder=None, status=0, **environment):
    done = subprocess.run(
        command, cwd=folder, env=os.environ | environment, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """The working files, committed to a repository whose path has a space."""
    made = tmp_path_factory.mktemp("clone") / "my twlib"
    shutil.copytree(ROOT, made, ignore=shutil.ignore_patterns(".?*", "__pycache__", "book", "dist"))
    call("git", "init", folder=made)
    call("git", "add", ".", folder=made)
    settings = ["-c", "user.name=twlib", "-c", "user.email=twlib@localhost", "-c", "commit.gpgsign=false"]
    call("git", *settings, "commit", "-m", "Test", folder=made)
    return made


def borrow_libraries(environment):
    """Let a fresh environment see this one's libraries, to save downloading them, but not its twlib.

    Python reads no .pth file in a folder that is added this way, and a checkout is installed by one.
    """
    own = call(
        environment / SCRIPTS / "python", "-c", "import sysconfig; print(sysconfig.get_path('purelib'))"
    )
    (Path(own.strip()) / "borrowed.pth").write_text("\n".join(site.getsitepackages()))


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_twlib_gives_a_workbook_and_a_report(source, clone, tmp_path):
    python, twlib = (tmp_path / "env" / SCRIPTS / name for name in ("python", "twlib"))
    venv.create(tmp_path / "env", with_pip=True, symlinks=os.name != "nt")
    requirement = f"git+{clone.as_uri()}"
    if source == "wheel":
        call(python, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, clone)
        (requirement,) = tmp_path.glob("twlib-*.whl")
    call(python, "-m", "pip", "install", "--no-deps", requirement)
    borrow_libraries(tmp_path / "env")
    assert str(tmp_path.resolve()) in call(
        python, "-c", "from twlib.resources import DATA; print(DATA)", folder=tmp_path
    )

    book = tmp_path / "my book"
    call(twlib, "workbook", book, "--no-open", folder=tmp_path)
    assert sorted(x.name for x in book.glob("*.ipynb")) == sorted(
        x.name for x in clone.glob("notebooks/*.ipynb")
    )
    (chapter,) = book.glob("24-*" if source == "wheel" else "05-*")
    assert " passed" in call(python, "-m", "pytest", "--nbval", "--nbval-current-env", chapter, folder=book)
    chapter.write_text("my notes")
    assert "Kept your changed" in call(twlib, "workbook", book, "--no-open", folder=tmp_path)
    assert chapter.read_text() == "my notes"

    call(twlib, "new", "wall.toml", folder=book)
    assert "β, system" in call(twlib, "report", "wall.toml", "--code", "aashto", "-o", "r.html", folder=book)
    assert "AASHTO LRFD" in (book / "r.html").read_text(encoding="utf-8")
    assert (book / "walls" / "highway.toml").is_file()
    if source == "wheel":
        call(twlib, "design", "wall.toml", "-o", "cheaper.toml", folder=book)
        assert "base_width" in (book / "cheaper.toml").read_text(encoding="utf-8")
        assert "β" in call(twlib, "fragility", "walls/floodwall.toml", "--case", "flood", folder=book)
    assert "Traceback" not in call(twlib, "report", "missing.toml", folder=book, status=1)


def test_run_py_recovers_from_an_interrupted_set_up(clone, tmp_path):
    # With no libraries listed there is none to download, so the command itself fails to import them.
    clone = shutil.copytree(clone, tmp_path / clone.name)
    project = clone / "pyproject.toml"
    project.write_text(re.sub(r"(?ms)^dependencies = \[.*?\]", "", project.read_text("utf-8")), "utf-8")
    # A set-up that cannot reach its packages stops half-way, as an interrupted one does.
    command = [sys.executable, clone / "run.py", "twlib", "--version"]
    stopped = call(*command, folder=tmp_path, status=1, PIP_NO_INDEX="1", PIP_FIND_LINKS=str(tmp_path))
    assert "run the same command again" in stopped
    (clone / ".venv" / "half-written").touch()
    assert "No module named 'numpy'" in call(*command, folder=tmp_path, status=1)
    assert not (clone / ".venv" / "half-written").exists()
    borrow_libraries(clone / ".venv")
    again = call(*command, folder=tmp_path)
    assert again.startswith("twlib ")
    assert "Installing" not in again


def test_run_py_lists_its_commands_for_an_unknown_one():
    assert "python run.py book" in call(sys.executable, ROOT / "run.py", "bok", status=2)
