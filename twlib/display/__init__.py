"""Drawings, plots, widgets and the calculation report: the only layer that uses matplotlib or ipywidgets.

The names below are loaded when first used, so that a report in the terminal waits for neither library.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from twlib.display.exercises import Working, answer, checker
    from twlib.display.style import setup
    from twlib.display.widgets import choice, collected_warnings, explore, slider, wall_sliders

__all__ = [
    "Working",
    "answer",
    "checker",
    "choice",
    "collected_warnings",
    "explore",
    "setup",
    "slider",
    "wall_sliders",
]
_MODULES = ("exercises", "style", "widgets")


def __getattr__(name: str) -> Any:
    if name in (*__all__, *_MODULES):
        for module in _MODULES:
            offered = vars(importlib.import_module(f"{__name__}.{module}"))
            globals().update({key: offered[key] for key in __all__ if key in offered})
        return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
