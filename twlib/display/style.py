"""One look for the whole book: colours, figure defaults and how tables print."""

import logging
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes

from twlib.results import number

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, YELLOW = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
    "#F0E442",
)
INK, GREY = "#222222", "#777777"

RESISTANCE, LOAD, FAILURE, WATER, PUBLISHED = BLUE, ORANGE, RED, SKY, INK
CONCRETE, BACKFILL, FOUNDATION, BUTTRESS = "#BDBDBD", "#F3E3B2", "#D9C4A3", "#E8C877"
LIMIT_STATE = {
    "overturning": PURPLE,
    "sliding": BLUE,
    "bearing": GREEN,
    "stem_shear": ORANGE,
    "stem_moment": SKY,
    "heel_shear": ORANGE,
    "heel_moment": SKY,
    "toe_shear": ORANGE,
    "toe_moment": SKY,
    "heave": RED,
    "overtopping": GREY,
    "system": INK,
}

STYLE: Any = {
    "figure.figsize": (7.0, 4.0),
    "figure.dpi": 96,
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "axes.prop_cycle": mpl.rcsetup.cycler(color=[BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK]),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#E8E8E8",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.8,
}


def setup() -> None:
    """Give a notebook the book's figure style, and tables with four significant digits and whole notes."""
    plt.close(plt.figure())  # Start the backend now: a notebook's backend resets some of the style.
    mpl.rcParams.update(STYLE)
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    pd.set_option("display.float_format", number)
    pd.set_option("display.max_colwidth", None)
    pd.set_option("display.max_rows", 100)
    pd.set_option("display.max_columns", 30)
    pd.set_option("display.width", 200)


def axes(ax: Axes | None = None, size: tuple[float, float] | None = None) -> Axes:
    """The axes given, or those of a new figure."""
    return ax if ax is not None else plt.subplots(figsize=size)[1]
