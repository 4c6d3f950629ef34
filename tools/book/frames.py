"""Running a chapter to record what needs a kernel: the frames of its widgets, and its checkers' numbers."""

import contextlib
import inspect
import io
import re
import tempfile
import warnings
from pathlib import Path
from typing import Any
from unittest import mock

import matplotlib.pyplot as plt
import nbformat
from IPython.core.interactiveshell import InteractiveShell
from PIL import Image
from traitlets.config import Config

from tools.book.grid import Axis, Setting, plan, settings
from twlib.display.widgets import Live

_CHECK = re.compile(r"(\w+)\((?:None)?\)\s*(?:#.*)?")
"""A cell that only waits for the reader's number."""


def _move(live: Live, axes: list[Axis], setting: Setting) -> None:
    """Set all the controls, and redraw once for the lot."""
    with mock.patch.object(live.panel, "show") as show:
        for axis, stop in zip(axes, setting, strict=True):
            setattr(axis.control, axis.trait, axis.stops[stop])
    if show.called:
        live.panel.show(*show.call_args.args)


def _widget(live: Live, budget: int, pictures: Path, name: str) -> dict[str, Any] | None:
    """A widget's controls and frames, whose pictures go in a folder. None if no control changes the panel."""
    if not (axes := plan(live, budget)):
        return None
    controls, start = [axis.described() for axis in axes], tuple(axis.at for axis in axes)
    frames: list[dict[str, Any]] = []
    saved: dict[bytes, str | None] = {b"": None}
    for setting in settings(axes):
        _move(live, axes, setting)
        if (png := bytes(live.panel.picture.value)) not in saved:
            saved[png] = file = f"{name}-{len(saved)}.webp"
            Image.open(io.BytesIO(png)).convert("RGB").save(pictures / file, quality=85, method=2)
        frames.append({"setting": setting, "words": live.panel.words.value, "picture": saved[png]})
    _move(live, axes, start)  # Later cells may read the widget.
    if len({(frame["words"], frame["picture"]) for frame in frames}) == 1:
        return None
    return {"kind": "widget", "controls": controls, "frames": frames, "isForm": type(live) is not Live}


def _checker(source: str, names: dict[str, Any]) -> dict[str, Any] | None:
    """The right number and its tolerance, if a cell does nothing but call a `display.checker`."""
    call = _CHECK.fullmatch(source.strip())
    if not call or not getattr(names.get(call[1]), "__qualname__", "").startswith("checker."):
        return None
    held = inspect.getclosurevars(names[call[1]]).nonlocals
    return {"kind": "checker", "right": float(held["right"]), "rtol": float(held["rtol"])}


def record(
    chapter: nbformat.NotebookNode, name: str, budget: int, pictures: Path
) -> dict[int, dict[str, Any]]:
    """What the browser is to show in place of each widget and checker, by the number of its cell.

    The chapter runs in this process and leaves its state behind, so give each one a process of its own.
    """
    plt.switch_backend("Agg")
    # The book shows the stored outputs, so no result needs to be formatted here.
    quiet = Config(HistoryManager={"enabled": False}, DisplayFormatter={"active_types": []})
    shell = InteractiveShell.instance(config=quiet)
    recorded = {}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for number, cell in enumerate(chapter.cells):
            # A solution that is one call defines nothing for later cells, and is stored already.
            if cell.cell_type != "code" or cell.source.startswith("display.answer("):
                continue
            with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
                ran = shell.run_cell(cell.source)
            ran.raise_error()
            plt.close("all")
            if isinstance(ran.result, Live):
                found = _widget(ran.result, budget, pictures, f"{name}-{number}")
            else:
                found = _checker(cell.source, shell.user_ns)
            if found:
                recorded[number] = found
    return recorded
