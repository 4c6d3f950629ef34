"""Pictures of how a probability is found: the soil that is averaged, FORM's steps, and clouds of samples."""

from collections.abc import Callable, Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Rectangle

from twlib.arrays import Array, Mask
from twlib.display import style
from twlib.display.wall import sketch
from twlib.soil.earth_pressure import atand, tand
from twlib.twall import Equilibrium
from twlib.twall.questions.scatter import BEARING_DEPTH, BEARING_SPREAD

Margin = Callable[[Array], Array]
"""From standard normal points in rows to the margin g at each."""
Window = tuple[float, float, float, float]
"""The left, right, bottom and top of a picture, in standard deviations."""
_AXES = ("$u_1$ (standard deviations)", "$u_2$ (standard deviations)")


def draw_slip_planes(solved: Equilibrium, ax: Axes | None = None) -> Axes:
    """The three surfaces on which a wall slides towards its toe, with the symbols of their lengths and angles."""
    section = solved.section
    ax, base, top = sketch.frame(section, ax, (8.0, 4.4), rulers=True), section.base, section.top
    active, passive = (wedge.inclination for wedge in solved.wedges.pair)
    run = section.h4 / (tand(active) - section.tan_slope)
    crest, outcrop = (base + run, run * tand(active)), (-section.h3 / tand(passive), section.h3)
    left, right, deep = outcrop[0] - 0.1 * top, crest[0] + 0.1 * top, -0.25 * top

    ax.fill([left, right, right, left], [deep, deep, 0, 0], fc=style.FOUNDATION)
    ax.fill([base, crest[0], base], [0, crest[1], section.h4], fc=style.BACKFILL)
    ax.fill([0, outcrop[0], 0], [0, section.h3, section.h3], fc=style.BUTTRESS)
    sketch.blocks(section, ax)
    ax.plot(*np.transpose([crest, (base, 0), (0, 0), outcrop]), color=style.FAILURE, lw=2.5, zorder=4)
    ax.plot([base, base + 0.65 * run], [section.h4] * 2, color=style.GREY, lw=0.8, ls="--")
    ax.hlines([0, 0], [-0.65 * top, base], [0, base + 0.35 * top], color=style.INK, lw=0.8, ls="--", zorder=3)

    sketch.dimension(ax, (base, 0), (base, section.h4), "$h_4$", along=0.6)
    sketch.dimension(ax, (0, 0), (0, section.h3), "$h_3$", along=0.55)
    sketch.angle(ax, (base, 0), 0, active, 0.2 * top, r"$\alpha_1$")
    sketch.angle(ax, (0, 0), 180 - passive, 180, 0.5 * top, r"$\alpha_3$")
    sketch.angle(ax, (base, section.h4), 0, float(atand(section.tan_slope)), 0.5 * run, r"$\theta$")
    ax.text(base + 0.56 * run, 0.47 * crest[1], r"backfill, $\ell_1$", color=style.FAILURE, **sketch.LEFT)
    ax.text(base / 2, deep / 2, r"foundation, $\ell_2 = B$", color=style.FAILURE, **sketch.TEXT)
    ax.text(0.8 * outcrop[0], 0.4 * section.h3, r"buttress, $\ell_3$", color=style.FAILURE, **sketch.TEXT)
    ax.set(xlim=(left, right), ylim=(deep, crest[1] + 0.1 * top))
    return ax


def draw_bearing_area(solved: Equilibrium, ax: Axes | None = None) -> Axes:
    """The rectangle of foundation that a bearing failure averages over, beside the wall and to its scale."""
    section, contact = solved.section, float(solved.contact)
    ax = sketch.frame(section, ax, (7.0, 3.6), rulers=True)
    length, depth = BEARING_SPREAD * contact, BEARING_DEPTH * contact
    left = (contact - length) / 2
    ax.add_patch(Rectangle((left, -depth), length, depth, fc=style.FOUNDATION, ec=style.GREEN, lw=1.5))
    sketch.blocks(section, ax, soil=False)
    low, side = -0.8 * depth, left + 0.1 * length
    sketch.dimension(ax, (left, low), (left + length, low), f"{BEARING_SPREAD:g} $B_e$")
    sketch.dimension(ax, (side, 0), (side, -depth), f"{BEARING_DEPTH:g} $B_e$", along=0.4)
    sketch.dimension(ax, (0, -0.12 * depth), (contact, -0.12 * depth), "$B_e$")
    return ax


def normal_plane(window: Window, labels: Sequence[str] = _AXES, ax: Axes | None = None) -> Axes:
    """Empty axes for two standard normal variables, with rings one standard deviation apart."""
    ax = style.axes(ax, (4.4, 4.2))
    for radius in range(1, int(1.5 * np.abs(window).max()) + 1):
        ax.add_patch(Circle((0, 0), radius, fill=False, color="#DDDDDD", linewidth=0.8, zorder=0))
    ax.set(xlim=window[:2], ylim=window[2:], aspect="equal", xlabel=labels[0], ylabel=labels[1])
    ax.grid(False)
    return ax


def shade_failure(ax: Axes, g: Margin, rest: Sequence[float] = ()) -> None:
    """Shade where g ≤ 0. The axes are g's first two variables, and any others are held at `rest`."""
    across, up = np.meshgrid(np.linspace(*ax.get_xlim(), 121), np.linspace(*ax.get_ylim(), 121))
    points = np.column_stack([across.ravel(), up.ravel(), np.tile(rest, (across.size, 1))])
    margins = g(points).reshape(across.shape)
    ax.contourf(across, up, margins, [-np.inf, 0], colors=[style.FAILURE], alpha=0.2)
    ax.contour(across, up, margins, [0], colors=[style.FAILURE], linewidths=1.2)


def draw_tangent(ax: Axes, point: Array) -> None:
    """A point, and the line through it at right angles to its direction from the origin."""
    x, y = point[:2]
    ax.axline((x, y), (x - y, y + x), color=style.INK, ls="--", lw=1, label="FORM's plane")
    ax.plot([0, x], [0, y], color=style.INK, lw=0.8)
    ax.plot(x, y, "o", color=style.INK, ms=6, zorder=5, label="its nearest point")


def draw_form_steps(g: Margin, path: Array, window: Window, labels: Sequence[str]) -> Sequence[Axes]:
    """A panel for each step of FORM between the rows of `path`, cut through the point at which it ends."""
    figure, panels = plt.subplots(1, len(path) - 1, figsize=(9.4, 3.7), sharey=True, squeeze=False)
    for step, (ax, start, end) in enumerate(zip(panels[0], path, path[1:], strict=False), start=1):
        normal_plane(window, labels, ax).set_title(f"Step {step}: distance {np.linalg.norm(end):.3f}")
        ax.fill([], [], color=style.FAILURE, alpha=0.2, label="failure, g ≤ 0")
        shade_failure(ax, g, end[2:])
        ax.plot(*start[:2], "o", mfc="white", mec=style.BLUE, mew=1.8, ms=10, label="where the step starts")
        draw_tangent(ax, end)
        ax.label_outer()
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return list(panels[0])


def draw_samples(ax: Axes, u: Array, fails: Mask, sizes: Array | float = 12.0) -> None:
    """Samples in their first two variables. `sizes` is the area of each failure's dot, in square points."""
    ax.scatter(u[~fails, 0], u[~fails, 1], s=2, color=style.GREY, alpha=0.5, linewidths=0)
    areas = np.broadcast_to(sizes, len(u))[fails]
    ax.scatter(u[fails, 0], u[fails, 1], s=areas, color=style.FAILURE, linewidths=0)


def draw_union(ax: Axes, u: Array, fails: Mapping[str, Mask]) -> None:
    """Samples in their first two variables, coloured by which of some limit states they fail."""
    count = np.sum(list(fails.values()), axis=0)
    groups = {"stands": (count == 0, style.CONCRETE)}
    for name, each in fails.items():
        groups[f"{name.replace('_', ' ')} alone"] = each & (count == 1), style.LIMIT_STATE[name]
    groups["more than one"] = count > 1, style.FAILURE
    for name, (chosen, colour) in groups.items():
        if chosen.any():
            ax.plot(*u[chosen, :2].T, ".", ms=3, color=colour, label=name)
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), markerscale=4)
