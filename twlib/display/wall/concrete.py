"""The concrete with its dimensions and bars, and the shear and moment along its slab."""

import itertools
from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from twlib.display import style
from twlib.display.charts import thousands
from twlib.display.wall import sketch
from twlib.display.wall.sketch import LEFT, RIGHT, TEXT
from twlib.results import number
from twlib.twall import Equilibrium, Section
from twlib.twall.description.units import convert
from twlib.twall.mechanics import slab


def draw_concrete(section: Section, ax: Axes | None = None) -> Axes:
    """The section with every dimension, and the main bars of each reinforced member."""
    ax, shape, base = sketch.frame(section, ax, (7.0, 4.4)), section.wall.geometry, section.base
    step, top, thickness = 0.08 * max(section.top, 0.6 * base), section.top, shape.slab_thickness
    sketch.blocks(section, ax, soil=False)
    (depth, width, position), (pile, pile_position) = section.key, section.cutoff
    level = -max(depth, min(pile, step)) - 0.3 * step

    def row(*places: float) -> None:
        nonlocal level
        level -= step
        for start, end in itertools.pairwise(places):
            if end > start:
                ax.plot([start, end], [level] * 2, color=style.INK, lw=0.8, marker="|")
                ax.text((start + end) / 2, level + 0.3 * step, f"{end - start:.4g}", **TEXT)

    if depth:
        row(0, position, position + width)
        ax.text(position + width, -depth / 2, f" key, {depth:.4g} deep", **LEFT)
    if pile:
        ax.vlines(pile_position, -min(pile, step), 0, color=style.INK, lw=2, ls="--" if pile > step else "-")
        ax.text(
            base + 0.3 * step,
            -0.7 * step,
            f"cut-off, {pile:.4g} deep, {pile_position:.4g} from the toe",
            **LEFT,
        )
    row(0, section.front.foot, section.behind.foot, base)
    row(0, base)
    for start, end in ((0, thickness), (thickness, top)):
        ax.plot([-step] * 2, [start, end], color=style.INK, lw=0.8, marker="_")
        ax.text(-1.3 * step, (start + end) / 2, f"{end - start:.4g}", **RIGHT)
    front, back = section.front.face(top), section.behind.face(top)
    ax.text((front + back) / 2, top + 0.4 * step, f"{back - front:.4g}", **TEXT)
    _bars(section, ax, step)
    ax.set(xlim=(-6 * step, base + 8 * step), ylim=(level - 0.5 * step, top + step))
    ax.set_title(f"The concrete ({section.wall.labels.length})")
    return ax


def _bars(section: Section, ax: Axes, step: float) -> None:
    wall, thickness, base = section.wall, section.behind.slab, section.base
    for member, bars in wall.reinforcement.items():
        cover = convert(convert(bars.cover, "detail", wall.units, "SI") / 1000, "length", "SI", wall.units)
        size = bars.bar if isinstance(bars.bar, str) else f"{bars.bar:.3g} {wall.labels.detail}"
        text = f"{member}: {size} at {bars.spacing:.4g} {wall.labels.detail}"
        back = section.behind.foot
        if member == "stem":
            heights = np.array([cover, thickness, section.top - cover])
            line = section.behind.face(np.maximum(heights, thickness)) - cover + 0 * heights, heights
            ax.text(back + 0.3 * step, 0.6 * section.top, text, color=style.RED, **LEFT)
        elif member == "heel":
            line = np.array([section.front.foot, base - cover]), np.full(2, thickness - cover)
            ax.text(back + 0.3 * step, thickness + 0.4 * step, text, color=style.RED, **LEFT)
        else:
            line = np.array([cover, back]), np.full(2, cover)
            ax.text(-1.3 * step, -0.7 * step, text, color=style.RED, **RIGHT)
        ax.plot(*line, color=style.RED, lw=1.2, zorder=4)


def draw_slab_diagrams(solved: Equilibrium, axes: Sequence[Axes] | None = None) -> Sequence[Axes]:
    """Shear and moment along the toe and the heel, positive in the usual sense, with their values at the stem."""
    axes = plt.subplots(1, 2, figsize=(8.4, 2.8))[1] if axes is None else axes
    section, unit = solved.section, solved.section.wall.labels
    for side in (side for side in section.sides if side.edge != side.foot):
        offsets = np.linspace(0, abs(side.edge - side.foot), 60)
        x = side.foot + side.sign * offsets
        for ax, values in zip(axes, slab.cantilever(solved, side, offsets), strict=True):
            ax.plot(x, values, color=style.BLUE)
            ax.fill_between(x, values, color=style.BLUE, alpha=0.15)
            place: dict[str, Any] = TEXT | {
                "ha": "left" if side.sign > 0 else "right",
                "va": "bottom" if values[0] >= 0 else "top",
            }
            ax.text(x[0], values[0], f" {number(values[0], 3)} ", **place)
    for ax, name in zip(axes, (f"Shear ({unit.force})", f"Moment ({unit.moment})"), strict=True):
        ax.axvspan(section.front.foot, section.behind.foot, color=style.CONCRETE, alpha=0.6, lw=0)
        ax.set(xlabel=f"Distance from the toe ({unit.length})", ylabel=name, ymargin=0.2)
        thousands(ax.yaxis)
    axes[0].set_title("The toe and the heel")
    return axes
