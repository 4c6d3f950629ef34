"""The wall in its ground and water."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from twlib.display import style
from twlib.display.charts import plot_betas
from twlib.display.wall import sketch
from twlib.display.wall.sketch import EXTRA, LEFT, POOL, RIGHT, TEXT, arrow
from twlib.results import number
from twlib.soil.earth_pressure import tand
from twlib.twall import Analysis, Equilibrium, Section, SystemResult


def _depth(section: Section) -> float:
    """How far the wall reaches below its base."""
    return max(section.key.depth, section.cutoff[0])


def draw_section(section: Section, ax: Axes | None = None, solved: Equilibrium | None = None) -> Axes:
    """The wall in its ground and water. With `solved`, also the slip planes, any gap, and N'."""
    ax, top, behind = sketch.frame(section, ax, (7.5, 4.4), rulers=True), section.top, section.behind
    left, right, deep = -0.9 * top, section.base + 1.25 * top, -_depth(section) - 0.24 * top
    back, middle = behind.face(max(behind.at_stem, behind.slab)), section.front.face(top)
    far = behind.at_stem + (right - back) * section.tan_slope
    ax.fill([left, right, right, left], [deep, deep, 0, 0], fc=style.FOUNDATION)
    for edge, water in ((left, section.h5), (right, section.h6)):
        ax.fill([edge, middle, middle, edge], [0, 0, water, water], fc=POOL)
    ax.fill([left, middle, middle, left], [0, 0, section.h3, section.h3], fc=style.BUTTRESS)
    ground = [0, 0, far, behind.at_stem, behind.at_stem]
    ax.fill([middle, right, right, back, middle], ground, fc=style.BACKFILL)
    sketch.blocks(section, ax, soil=False)
    for level, edge in ((section.case.pool, left), (section.case.water_table, right)):
        if level and level > deep:
            ax.plot([middle, edge], [level] * 2, color=style.BLUE, lw=1, zorder=2, solid_capstyle="butt")
            ax.plot(edge - 0.12 * top * np.sign(edge), level, marker=7, color=style.BLUE, ms=6)
    if section.cutoff[0]:
        ax.vlines(section.cutoff[1], -section.cutoff[0], 0, color=style.INK, lw=2, zorder=3)
        ax.text(section.cutoff[1] + 0.04 * top, -0.9 * section.cutoff[0], "cut-off", **LEFT)
    if behind.surcharge:
        xs = np.linspace(back if section.surcharge_over_heel else section.base, right, 12)[:-1]
        ax.plot(xs, behind.at_stem + (xs - back) * section.tan_slope, ls="", marker=7, color=style.LOAD, ms=7)
        text = f"surcharge {number(behind.surcharge)} {section.wall.labels.stress}"
        ax.text(right, far + 0.1 * top, text, **RIGHT)
    if far > 0.15 * top:
        ax.text(right - 0.05 * top, 0.08 * top, "backfill", **RIGHT)
    if section.h3 > 0.15 * top:
        ax.text(0.98 * left, 0.055 * top, "buttress", **LEFT)
    ax.text(
        right - 0.05 * top, deep + 0.1 * top, "foundation" + ", undrained" * section.is_undrained, **RIGHT
    )
    highest = max(far, top, draw_line_loads(section, ax, 0.22 * top)) + 0.16 * top
    if section.kh or section.kv:
        ax.text(0.96 * left, highest - 0.08 * top, f"$k_h$ = {section.kh:g}, $k_v$ = {section.kv:g}", **LEFT)
    if solved is not None:
        _solution(solved, ax)
    ax.set(xlim=(left, right), ylim=(deep, highest))
    return ax


def draw_line_loads(section: Section, ax: Axes, reach: float) -> float:
    """An arrow for each line load. Returns the greatest height that they reach."""
    highest, unit = 0.0, section.wall.labels.force
    for load in section.line_loads:
        if load.horizontal:
            side = section.behind if load.horizontal > 0 else section.front
            x = side.face(np.clip(load.z, side.slab, section.top))
            label = f"{number(abs(load.horizontal), 3)} {unit}"
            arrow(ax, (x, load.z), (x + side.sign * reach, load.z), label, EXTRA)
            highest = max(highest, load.z)
        if load.vertical:
            side = section.behind if load.x > section.front.foot else section.front
            ground = max(side.level - (side.edge - load.x) * side.tan_slope, side.slab)
            z = section.top if section.front.foot <= load.x <= section.behind.foot else ground
            ends = [(load.x, z), (load.x, z + 0.7 * reach)][:: 1 if load.vertical > 0 else -1]
            arrow(ax, ends[0], ends[1], "", EXTRA)
            label = f"{number(abs(load.vertical), 3)} {unit}"
            ax.text(load.x, z + 0.9 * reach, label, color=EXTRA, **TEXT)
            highest = max(highest, z + 0.7 * reach)
    return highest


def draw_bounding_planes(section: Section, ax: Axes) -> None:
    """The vertical planes through the toe and the heel, between which the free body lies."""
    for side in section.sides:
        ax.plot(
            [side.edge] * 2, [0, max(side.level, side.water)], color=style.GREY, lw=0.8, ls="--", zorder=4
        )


def _solution(solved: Equilibrium, ax: Axes) -> None:
    section = solved.section
    draw_bounding_planes(section, ax)
    if section.method == "wedges":
        ends = []
        for side, wedge in zip(section.sides, solved.wedges.pair, strict=True):
            rise = tand(wedge.inclination)
            run = side.level / (rise - (side.tan_slope if wedge.drives else 0.0))
            ends.append((side.edge + side.sign * run, run * rise))
        slip = np.array([ends[0], (section.base, 0), (0, 0), ends[1]])
        ax.plot(*slip.T, color=style.FAILURE, lw=1.5, zorder=4)
    if solved.gap:
        span = (solved.contact, section.base) if solved.gap > 0 else (0, -solved.gap)
        ax.plot(span, (0, 0), color=style.BLUE, lw=4, solid_capstyle="butt", zorder=5)
        ax.text(span[int(solved.gap > 0)], -0.08 * section.top, "gap", color=style.BLUE, **TEXT)
    if solved.exists:
        x = solved.resultant_position
        arrow(ax, (x, 0), (x, -0.11 * section.top), "N′", style.INK)


def draw_dimensions(section: Section, ax: Axes | None = None) -> Axes:
    """The section, with the names of its parts and of the report's heights."""
    ax, shape = draw_section(section, ax), section.wall.geometry
    step, unit = shape.height / 5, section.wall.labels.length
    places = {"h_3": -step, "h_5": -2.6 * step, "h_4": section.base, "h_6": section.base + 2.9 * step}
    for name, x in places.items():
        if height := getattr(section, name.replace("_", "")):
            along = 0.3 if name == "h_3" else 0.87 if height > 2.5 * step else 0.62
            sketch.dimension(ax, (x, 0), (x, height), f"${name}$ = {height:.3g} {unit}", along)
    below = -section.key.depth - step / 2
    sketch.dimension(ax, (0, below), (section.base, below), f"$B$ = {section.base:.3g} {unit}")
    ax.text(shape.toe_length / 2, shape.slab_thickness / 2, "toe" * bool(shape.toe_length), **TEXT)
    ax.text(section.base - shape.heel_length / 2, shape.slab_thickness / 2, "heel", **TEXT)
    ax.text(shape.toe_length - 0.02 * shape.height, 0.9 * shape.height, "stem", **RIGHT)
    if section.key.depth:
        ax.text(section.key.position - 0.02 * shape.height, -section.key.depth / 2, "key", **RIGHT)
    return ax


def draw_verdict(analysis: Analysis, system: SystemResult, target: float | None = 3.5) -> Figure:
    """The section with its wedges, beside the β of each limit state."""
    # Sliders redraw this figure, and fixed margins take half the time that fitting them does.
    figure = plt.figure(figsize=(9.0, 3.3), layout="none")
    left, right = figure.add_axes((0.07, 0.15, 0.52, 0.83)), figure.add_axes((0.715, 0.15, 0.275, 0.83))
    draw_section(analysis.section, left, analysis.at_means)
    plot_betas(system, target, right)
    return figure
