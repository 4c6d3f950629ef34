"""Building the book, from the chapters to the finished folder."""

import multiprocessing
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import nbformat

from tools.book import frames, links, pages
from twlib.progress import progress
from twlib.resources import NOTEBOOKS

FRAMES = 48
"""The frames that one widget may have. The time and the size of the book go nearly in proportion."""


class BookError(Exception):
    """The book could not be built, for the reason given."""


def _workers() -> ProcessPoolExecutor:
    """A fresh process for each chapter, as many at once as there are cores, up to four."""
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
    can_fork = sys.platform == "linux"  # A fork spares each chapter the seconds that its imports take.
    context = multiprocessing.get_context("forkserver" if can_fork else "spawn")
    context.set_forkserver_preload(["tools.book.frames", "twlib.twall", "twlib.published"])
    return ProcessPoolExecutor(min(os.cpu_count() or 1, 4), context, max_tasks_per_child=1)


def _write_chapters(source: pages.Source, budget: int, pictures: Path) -> list[str]:
    """A chapter that stops with an error keeps its stored outputs. Returns a sentence for each of those."""
    # The late chapters are the slow ones. With those begun first, the cores finish together.
    notebooks = {path: nbformat.read(path, as_version=4) for path in reversed(source.chapters)}
    workers, remarks = _workers(), []
    try:
        runs = {
            path: workers.submit(frames.record, notebook, path.stem, budget, pictures)
            for path, notebook in notebooks.items()
        }
        for path, run in progress(runs.items(), "Running the chapters"):
            if error := run.exception():
                remarks.append(f"{path.name} has no working controls, since it stopped with {error!r}.")
            source.write_chapter(path, notebooks[path], {} if error else run.result())
    finally:
        workers.shutdown(cancel_futures=True)
    return remarks


def _run_sphinx(source: Path, site: Path) -> list[str]:
    options = ["--quiet", "--no-color", "--jobs=auto", f"--conf-dir={Path(__file__).parent}"]
    places = [f"--doctree-dir={site.parent / 'trees'}", str(source), str(site)]
    command = [sys.executable, "-m", "sphinx", *options, *places]
    ran = subprocess.run(command, cwd=pages.ROOT, capture_output=True, text=True, errors="replace")
    if ran.returncode:
        raise BookError(f"Sphinx could not build the book:\n{ran.stderr}")
    return ran.stderr.replace(f"{source}{os.sep}", "").splitlines()


def build(
    folder: Path, chapters: Sequence[Path] = (), modules: Sequence[str] = (), budget: int = FRAMES
) -> list[str]:
    """Write the book into a folder, and return a sentence for each fault. Other files there are left alone.

    `chapters` and `modules` choose a part of the book and of its reference. Each widget gets `budget` frames,
    or as many as it takes to reach the ends of its controls.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()  # Better to be refused now than after some minutes.
        with tempfile.TemporaryDirectory() as name:
            work = Path(name).resolve()
            source = pages.Source(work / "source", chapters or sorted(NOTEBOOKS.glob("[0-9][0-9]-*.ipynb")))
            (work / "site/frames").mkdir(parents=True)
            remarks = _write_chapters(source, budget, work / "site/frames")
            public = (module for part in pages.PUBLIC for module in pages.public_modules(f"twlib.{part}"))
            source.write_the_rest(modules or list(public))
            remarks += _run_sphinx(source.folder, work / "site")
            unused = shutil.ignore_patterns("*.map", "*.po", "*.mo", "locales", "_sources")
            shutil.copytree(work / "site", folder, ignore=unused, dirs_exist_ok=True)
            remarks += links.faults(work / "site")
    except OSError as error:
        raise BookError(f"Cannot write the book to {folder}: {error.strerror or error}.") from None
    return remarks
