"""The flow net under a wall, and its uplift beside that of the line of seepage."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from twlib.arrays import Array
from twlib.display import style
from twlib.display.wall import sketch
from twlib.errors import check_count
from twlib.results import number
from twlib.soil.flow_net import FlowNet, exit_prism
from twlib.twall import Section
from twlib.twall.mechanics.heave import net_under

_MOST_CHANNELS = 30


def _between(lines: Array, start: float, end: float) -> Array:
    """Places at which to draw a field: an even spread, with the net's own lines where they crowd."""
    return np.union1d(np.linspace(start, end, 40), lines[(lines > start) & (lines < end)])


def _surroundings(section: Section, ax: Axes, left: float, right: float, deep: float, layer: float) -> None:
    middle = section.front.face(section.top)
    ax.fill([left, right, right, left], [deep, deep, 0, 0], fc=style.FOUNDATION, alpha=0.55)
    for side, end in zip(section.sides, (right, left), strict=True):
        ax.fill([end, middle, middle, end], [0, 0, side.water, side.water], fc=sketch.POOL)
        far = side.level + (end - side.edge) * side.tan_slope
        heights = [0, 0, side.at_stem, side.at_stem, far]
        ax.fill([end, middle, middle, side.foot, end], heights, fc=sketch.FILL[side.soil])
        if side.water:
            ax.plot([middle, end], [side.water] * 2, color=style.BLUE, lw=1)
            ax.plot(end + 0.05 * (middle - end), side.water, marker=7, color=style.BLUE, ms=6)
    if deep < -layer:
        ax.fill([left, right, right, left], [deep, deep, -layer, -layer], fc=style.GREY)
    sketch.blocks(section, ax, soil=False)
    if section.cutoff[0]:
        ax.vlines(section.cutoff[1], -section.cutoff[0], 0, color=style.INK, lw=2.5, zorder=3)


def _net(net: FlowNet, ax: Axes, left: float, right: float, deep: float, drops: int) -> None:
    ground, z = net.ground, _between(net.z, max(deep, net.z[0]), net.z[-1])
    step = max(1 / (drops * net.flow), 1 / _MOST_CHANNELS)
    fields: Any = (
        (net.head, np.arange(1, drops) / drops, {"colors": style.INK, "linestyles": "--", "linewidths": 0.7}),
        (net.stream, np.arange(step, 0.999, step), {"colors": style.BLUE, "linewidths": 1.2}),
    )
    # The head jumps across the cut-off, so the two sides of it are drawn apart.
    for start, end in ((left, ground.cutoff_position), (ground.cutoff_position + 1e-9 * ground.base, right)):
        x = _between(net.x, start, end)
        for field, levels, look in fields:
            if len(levels):
                ax.contour(x, z, field(x, z[:, None]), levels, zorder=2, **look)


def draw_flow_net(section: Section, ax: Axes | None = None, drops: int = 12, prism: bool = True) -> Axes:
    """The wall over its flow lines (blue) and equipotentials (dashed), with Terzaghi's prism where water leaves.

    The head falls in `drops` equal steps. Each full channel carries k times one step, so that the net is made
    of squares in the foundation.
    """
    drops, net = check_count("drops", drops, at_least=2, at_most=100), net_under(section)
    ax, ground = sketch.frame(section, ax, (8.0, 4.8), rulers=True), net.ground
    shown = min(ground.layer, 2 * max(ground.base, ground.cutoff_depth))
    reach, deep = max(shown, 0.6 * ground.base), -1.05 * shown
    left, right = -reach, ground.base + reach
    _surroundings(section, ax, left, right, deep, ground.layer)
    if section.h5 != section.h6:
        _net(net, ax, left, right, deep, drops)
    if section.h5 != section.h6 and prism:
        edge, side = ("toe", section.front) if section.h6 > section.h5 else ("heel", section.behind)
        depth, top = exit_prism(ground, edge).depth, ground.embedment(edge)
        x = side.edge + side.sign * depth / 2 * np.array([0, 1, 1, 0])
        ax.fill(x, [top, top, top - depth, top - depth], fc=(style.FAILURE, 0.4), ec=style.FAILURE, zorder=4)
    highest = max(section.top, section.h4 + reach * section.tan_slope)
    ax.set(xlim=(left, right), ylim=(deep, 1.06 * highest))
    return ax


def plot_uplift(section: Section, ax: Axes | None = None) -> Axes:
    """The water's pressure along the base by the flow net and by the line of seepage, with no gap.

    Under a key it is the pressure that the head there would give at the level of the base.
    """
    ax, unit, net = style.axes(ax, (6.0, 3.4)), section.wall.labels, net_under(section)
    x, line = _between(net.x, 0.0, section.base), section.seepage()
    x = np.clip(x, 1e-6 * section.base, (1 - 1e-6) * section.base)
    by_net = section.water_weight * (section.h5 + (section.h6 - section.h5) * net.head_on_base(x))
    uplift = section.water_weight * net.uplift(section.h6, section.h5)[0]
    ax.plot(x, by_net, color=style.BLUE, label=f"flow net, U = {number(uplift)} {unit.force}")
    label = f"line of seepage, U = {number(line.uplift)} {unit.force}"
    ax.plot(x, line.pressure_at(x), color=style.ORANGE, ls="--", label=label)
    ax.set(xlabel=f"Distance from the toe ({unit.length})", ylabel=f"Uplift pressure ({unit.stress})")
    ax.set(xlim=(0, section.base), ylim=(0, 1.35 * section.water_weight * max(section.h5, section.h6) or 1))
    ax.legend(loc="upper left")
    return ax


def draw_net_and_uplift(section: Section) -> Figure:
    """The flow net beside its uplift."""
    # Sliders redraw this figure, and fixed margins take half the time that fitting them does.
    figure = plt.figure(figsize=(9.4, 3.6), layout="none")
    draw_flow_net(section, figure.add_axes((0.07, 0.14, 0.52, 0.84)))
    plot_uplift(section, figure.add_axes((0.675, 0.14, 0.315, 0.82)))
    return figure
