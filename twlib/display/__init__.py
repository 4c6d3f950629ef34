"""Drawings, plots, widgets and the calculation report: the only layer that uses matplotlib or ipywidgets."""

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
