"""Drawings of a slope, its random soils and its slip circles, and the spread of its factor of safety."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.patches import Polygon

from twlib.arrays import Array
from twlib.display import style
from twlib.display.wall.sketch import LEFT, TEXT, angle, arrow, dimension
from twlib.errors import check_choice
from twlib.studies.slopes import Realisation, Simulation, Slip, Slope
from twlib.studies.slopes.section import level

LABELS = {
    "cohesion": "Cohesion (kPa)",
    "friction_angle": "Friction angle (degrees)",
    "unit_weight": "Unit weight (kN/m³)",
}
_FILLS = (style.BACKFILL, style.BUTTRESS, style.FOUNDATION)


def _outline(slope: Slope, ax: Axes) -> tuple[Array, Array]:
    """Draw the ground, layer boundaries, water and surcharge; return x and the boundaries there."""
    x = np.union1d(slope.corners, np.linspace(*slope.extent, 300))
    lines, top = slope.boundaries(x), max(y for _, y in slope.ground)
    ax.plot(x, lines[1:-1].T, color=style.GREY, linewidth=0.8)
    ax.plot(x, lines[0], color=style.INK, linewidth=1.3)
    if slope.water_table is not None:
        table = level(slope.water_table, x)
        ax.fill_between(x, lines[0], np.maximum(table, lines[0]), color=style.WATER, alpha=0.4, linewidth=0)
        ax.plot(x, table, "--", color=style.BLUE, linewidth=1.2)
        top = max(top, table.max())
    fall = 0.2 * slope.height
    if (load := slope.surcharge) and load.pressure:
        at = np.linspace(max(load.start, x[0]), min(load.end, x[-1]), 19)[1::2]
        y = level(slope.ground, at)
        ax.quiver(at, y, 0, -fall, color=style.LOAD, angles="xy", scale_units="xy", scale=1, pivot="tip")
    ax.set(xlim=slope.extent, ylim=(lines[-1].min(), top + 1.3 * fall), aspect="equal")
    ax.set(xlabel="Distance (m)", ylabel="Elevation (m)")
    ax.grid(False)
    return x, lines


def draw_slips(slips: Sequence[Slip], ax: Axes, **look: Any) -> None:
    """Add slip circles to a drawing. `look` is passed to matplotlib's ``LineCollection``."""
    arcs = [np.hstack([x := slip.circle.spread(50), slip.circle.elevation(x)]) for slip in slips]
    look = {"color": style.FAILURE, "linewidth": 2, "zorder": 3, **look}
    ax.add_collection(LineCollection(arcs, **look))


def draw_slope(slope: Slope, slip: Slip | None = None, ax: Axes | None = None, labels: bool = True) -> Axes:
    """The section to scale, with a slip circle if one is given. `labels` writes each layer's means on it."""
    ax = style.axes(ax, (7.5, 3.9))
    x, lines = _outline(slope, ax)
    for index, (layer, top, bottom) in enumerate(zip(slope.layers, lines[:-1], lines[1:], strict=True)):
        ax.fill_between(x, bottom, top, color=_FILLS[index % len(_FILLS)], linewidth=0)
        if labels:
            i = np.argmax(top - bottom >= 0.9 * (top - bottom).max())
            words = f" c {layer.cohesion:g} kPa, φ {layer.friction_angle:g}°\n {layer.unit_weight:g} kN/m³"
            ax.text(x[i], (top[i] + bottom[i]) / 2, words, va="center", fontsize=9)
    if slip:
        draw_slips([slip], ax)
        ax.set_title(f"FS = {slip.factor_of_safety:.3f}")
    return ax


def _draw_slice(ax: Axes, width: float, height: float, alpha: float) -> None:
    """One slice as a free body that slides to the right. Its base is centred on the origin; `alpha` is in degrees."""
    half, rise, length = width / 2, width / 2 * np.tan(np.radians(alpha)), 0.6 * width
    ax.fill(
        [-half, half, half, -half], [rise, -rise, height, height], fc=style.CONCRETE, ec=style.INK, lw=0.8
    )
    along = np.array([np.cos(np.radians(alpha)), -np.sin(np.radians(alpha))])
    outward = np.array([along[1], -along[0]])
    arrow(ax, (0, height), (0, height + 0.7 * length), "$Q$", style.LOAD)
    arrow(ax, (0, 0.6 * height - length / 2), (0, 0.6 * height + length / 3), "$W$", style.INK)
    arrow(ax, (0, 0), tuple(length * outward), "$N′$", style.RESISTANCE)
    arrow(ax, (0, 0), (0, -1.2 * length), "$U$", style.RESISTANCE)
    tip = 0.12 * width * outward - 1.2 * length * along
    arrow(ax, tuple(tip), tuple(tip + length * along), "", style.RESISTANCE)
    ax.annotate("$S$", tip + 0.12 * width * outward, color=style.RESISTANCE, **TEXT)
    ax.plot([0, half], [-rise, -rise], ":", color=style.INK, linewidth=0.8)
    angle(ax, (half, -rise), 180 - alpha, 180, 0.22 * width, "$α$")
    dimension(ax, (-half, height + 1.2 * length), (half, height + 1.2 * length), "$b$")
    ax.set(aspect="equal", xlim=(-1.2 * width, width), title="The grey slice")
    ax.set_axis_off()


def draw_symbols(slope: Slope, slip: Slip, slices: int = 10) -> tuple[Axes, Axes]:
    """A new figure: a slip cut into slices, with its centre, and beside it the forces on the second slice."""
    _, (section, body) = plt.subplots(1, 2, figsize=(9.5, 5.4), width_ratios=(3, 1))
    draw_slope(slope, slip, section)
    (x, y), edges = slip.centre, np.linspace(slip.circle.left[0], slip.circle.right[0], slices + 1)
    section.vlines(edges, slip.circle.elevation(edges), level(slope.ground, edges), color=style.INK, lw=0.6)
    if abs(edges[0] - x) < abs(edges[-1] - x):  # Count from the upper end, which is further from the centre.
        edges = edges[::-1]
    chosen = np.linspace(edges[1], edges[2], 3)
    base, top = slip.circle.elevation(chosen), level(slope.ground, chosen)
    section.fill_between(chosen, base, top, fc=style.CONCRETE, ec=style.INK, linewidth=0.6)
    section.plot(
        [chosen[1], x, x], [base[1], y, y - 0.45 * slip.radius], "--", color=style.INK, linewidth=0.8
    )
    section.plot(x, y, "+", color=style.INK, markersize=9)
    section.text(x, y, "   centre", **LEFT)
    section.text((chosen[1] + x) / 2, (base[1] + y) / 2, "    $r$", **LEFT)
    alpha = np.degrees(np.arcsin((x - chosen[1]) / slip.radius))
    angle(section, (x, y), 270 - alpha, 270, 0.18 * slip.radius, "$α$")
    section.set_ylim(top=max(y + 0.08 * slip.radius, section.get_ylim()[1]))
    _draw_slice(body, abs(edges[2] - edges[1]), top[1] - base[1], abs(alpha))
    return section, body


def draw_realisation(
    realisation: Realisation, name: str = "cohesion", ax: Axes | None = None, colour_bar: bool = True
) -> Axes:
    """One property of a realisation, and its critical circle. Weak or light soil is pale.

    The colours run from 0 to twice the largest layer mean, so realisations of one slope can be compared.
    """
    check_choice("name", name, LABELS)
    ax, slope = style.axes(ax, (7.5, 3.6)), realisation.slope
    x, lines = _outline(slope, ax)
    largest = max(getattr(layer, name) for layer in slope.layers)
    norm = Normalize(0, 2 * largest or 1)
    for grid, values, top, bottom in zip(
        realisation.grids, realisation.soils[name], lines[:-1], lines[1:], strict=True
    ):
        mesh = ax.pcolormesh(grid.x, grid.y, values, norm=norm, cmap="Blues")
        edge = np.column_stack([np.append(x, x[::-1]), np.append(top, bottom[::-1])])
        mesh.set_clip_path(Polygon(edge, transform=ax.transData))
    draw_slips([realisation.slip], ax)
    ax.set_title(f"FS = {realisation.slip.factor_of_safety:.2f}")
    if colour_bar:
        ax.figure.colorbar(mesh, ax.inset_axes((1.02, 0, 0.03, 1)), label=LABELS[name], extend="max")
    return ax


def plot_distribution(simulation: Simulation, ax: Axes | None = None, **look: Any) -> Axes:
    """The histogram of FS, with the failures shaded. `look` is passed to matplotlib's ``stairs``."""
    ax = style.axes(ax)
    edges = np.arange(0, max(2.2, simulation.mean + 4 * simulation.sd), 0.04)
    density = np.diff(simulation.cdf(edges)) / np.diff(edges)
    failed = np.count_nonzero(edges < 1.001)
    ax.stairs(density[: failed - 1], edges[:failed], fill=True, color=style.FAILURE, alpha=0.35, linewidth=0)
    look = {"color": style.BLUE, "linewidth": 1.6, **look}
    ax.stairs(density, edges, **look)
    ax.axvline(1, color=style.FAILURE, linestyle=":", linewidth=1.2)
    ax.set(xlim=(0, edges[-1]), xlabel="FS", ylabel="Probability density")
    return ax
