"""The strokes that drawings of a wall are made of: blocks, arrows, dimensions and angles."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from twlib.display import style
from twlib.twall import Section

Place = tuple[float, float]

POOL = "#CFE8F7"
EXTRA = "#8E3B6C"
"""Line loads and the forces of an earthquake."""
FILL = dict.fromkeys(("slab", "stem", "key"), style.CONCRETE) | dict.fromkeys(("pool", "flood"), POOL)
FILL |= {"backfill": style.BACKFILL, "buttress": style.BUTTRESS}
"""The colour of a block, by the last word of its name."""
TEXT: dict[str, Any] = {"fontsize": 9, "ha": "center", "va": "center", "zorder": 6}
LEFT: dict[str, Any] = TEXT | {"ha": "left"}
RIGHT: dict[str, Any] = TEXT | {"ha": "right"}
BACKING = {"fc": "white", "ec": "none", "alpha": 0.85, "pad": 1}


def frame(section: Section, ax: Axes | None, size: tuple[float, float], rulers: bool = False) -> Axes:
    """Axes with one scale for both directions."""
    ax, unit = style.axes(ax, size), section.wall.labels.length
    ax.set(aspect="equal", xlabel=f"Distance from the toe ({unit})", ylabel=f"Height ({unit})")
    ax.grid(False)
    if not rulers:
        ax.set_axis_off()
    return ax


def blocks(section: Section, ax: Axes, soil: bool = True) -> None:
    """The concrete, and with `soil` the soil and water that stand on it."""
    for block in section.blocks:
        colour, outline = FILL[block.name.split()[-1]], np.array(block.corners, dtype=float).T
        if colour == style.CONCRETE:
            ax.fill(*outline, fc=colour, ec=style.INK, lw=0.8, zorder=3)
        elif soil:
            ax.fill(*outline, fc=colour, ec="none", zorder=2)


def arrow(ax: Axes, tip: Place, tail: Place, label: str, colour: str, side: int = 0) -> None:
    """A force: an arrow with its label at the tail, or to one `side` of that (−1 left, 1 right)."""
    look = {"arrowstyle": "-|>", "color": colour, "lw": 1.6, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", tip, tail, arrowprops=look, zorder=6, annotation_clip=False)
    dx, dz = np.sign(np.subtract(tail, tip)).astype(int)
    where: dict[str, Any] = {
        "ha": ("center", "left", "right")[side or dx],
        "va": ("center", "bottom", "top")[dz],
    }
    ax.annotate(label, tail, (3 * dx, 3 * dz), textcoords="offset points", color=colour, **(TEXT | where))
    ax.update_datalim([tip, tail])


def dimension(
    ax: Axes, start: Place, end: Place, label: str, along: float = 0.5, colour: str = style.INK, **text: Any
) -> None:
    """A dimension line, with its label at a share of the way `along` it."""
    look = {"arrowstyle": "<->", "color": colour, "lw": 0.8, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", start, end, arrowprops=look, zorder=5, annotation_clip=False)
    x, z = np.add(start, along * np.subtract(end, start))
    ax.text(x, z, label, color=colour, bbox=BACKING, **(TEXT | text))
    ax.update_datalim([start, end])


def angle(ax: Axes, corner: Place, start: float, end: float, radius: float, label: str) -> None:
    """An arc about a corner between two directions, in degrees anticlockwise from the x axis."""
    turn = np.radians(np.linspace(start, end, 31))
    x, z = np.cos(turn), np.sin(turn)
    ax.plot(corner[0] + radius * x, corner[1] + radius * z, color=style.INK, lw=0.8, zorder=5)
    middle = corner[0] + radius * x[15], corner[1] + radius * z[15]
    ax.annotate(label, middle, (9 * x[15], 9 * z[15]), textcoords="offset points", **TEXT)


def spread(places: Sequence[float], room: float) -> list[float]:
    """Places for labels that are at least `room` apart, and in the order of the places that they belong to."""
    moved, last = [0.0] * len(places), -np.inf
    for index in np.argsort(places):
        moved[index] = last = max(places[index], last + room)
    return moved
