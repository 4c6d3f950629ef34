"""Drawings of an MSE wall, its β at each level of strips, and its design tables."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from twlib.display import style
from twlib.display.wall.sketch import BACKING, LEFT, TEXT, arrow, dimension
from twlib.studies.mse import Assessment, Wall

COLOURS = {
    "sliding": style.LIMIT_STATE["sliding"],
    "overturning": style.LIMIT_STATE["overturning"],
    "rupture": style.ORANGE,
    "pullout": style.GREEN,
}
_BETA_AXIS = (-3.0, 13.0)


def draw_wall(wall: Wall, ax: Axes | None = None, frame: tuple[float, float] | None = None) -> Axes:
    """The wall to scale, with its strips and active zone.

    `frame` is the largest length and height to make room for, in m: it keeps a widget's axes steady.
    """
    ax = style.axes(ax, (6.0, 4.8))
    height, length = wall.height, wall.length
    reach, deepest = frame or (length, height)
    left, right, bottom = -0.1 * deepest, max(reach, 0.3 * deepest) + 0.35 * deepest, 1.12 * deepest
    for x, z, width, thickness, colour in (
        (left, height, right - left, bottom - height, style.FOUNDATION),
        (length, 0, right - length, height, style.BACKFILL),
        (0, 0, length, height, style.BUTTRESS),
        (-0.02 * deepest, 0, 0.02 * deepest, height, style.CONCRETE),
        (0, 0, right, wall.pavement, style.CONCRETE),
    ):
        ax.add_patch(Rectangle((x, z), width, thickness, facecolor=colour, linewidth=0))
    ax.hlines(wall.depths, 0, length, color=style.INK, linewidth=0.8, label="Strips")
    corners = np.array([0, height / 2, height])
    ax.plot(wall.active_length(corners), corners, "--", color=style.INK, linewidth=1.3, label="Active zone")
    if wall.nominal_surcharge:
        at, fall = np.linspace(0.02 * right, 0.98 * right, 14), 0.06 * deepest
        ax.quiver(at, 0 * at, 0, fall, color=style.LOAD, angles="xy", scale_units="xy", scale=1, pivot="tip")
        ax.text(
            right / 2, -0.075 * deepest, f"q = {wall.nominal_surcharge:.3g} kPa", ha="center", va="bottom"
        )
    ax.text((length + right) / 2, height / 2, "Retained\nsoil", ha="center", va="center")
    ax.text(right / 2, (height + bottom) / 2, "Foundation", ha="center", va="center")
    ax.set(xlim=(left, right), ylim=(bottom, -0.15 * deepest), aspect="equal")
    ax.set(xlabel="Distance from the face (m)", ylabel="Depth (m)")
    ax.grid(False)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
    return ax


def draw_symbols(wall: Wall) -> tuple[Axes, Axes]:
    """A new figure: the forces on the whole block, and beside it the lengths and the pull of one strip."""
    _, (block, strip) = plt.subplots(1, 2, figsize=(9.5, 5.0), sharey=True)
    height, length, step = wall.height, wall.length, 0.1 * wall.height
    for ax, title in ((block, "The block"), (strip, "One level of strips")):
        draw_wall(wall, ax, frame=(length + step, height)).set_title(title)
        for text in ax.texts[-2:]:  # The soils' names make way for the symbols.
            text.set_visible(False)
        ax.collections[0].set_alpha(0.3)
        ax.legend().remove()
        ax.label_outer()
    block.lines[0].remove()

    arrow(block, (length / 2, 0.6 * height), (length / 2, 0.4 * height), "", style.INK)
    block.text(length / 2, 0.36 * height, "$W$", bbox=BACKING, **TEXT)
    for name, arm, share, away in (("$E_1$", "$H/3$", 1 / 3, 0.9), ("$E_2$", "$H/2$", 1 / 2, 2.7)):
        depth, across = (1 - share) * height, length + away * step
        arrow(block, (length, depth), (across + 0.3 * step, depth), name, style.FAILURE)
        dimension(block, (across, height), (across, depth), arm)
    dimension(block, (length + 4 * step, height), (length + 4 * step, 0), "$H$", along=0.7)
    dimension(block, (0, 0.15 * height), (length, 0.15 * height), "$L$")
    under = height + 0.5 * step
    arrow(block, (0.55 * length, under), (0.3 * length, under), r"$W\,\tan δ$", style.RESISTANCE)
    block.plot(0, height, "o", color=style.INK, markersize=4)
    block.text(-0.4 * step, under, "toe", **TEXT)

    depth = wall.depths[len(wall.depths) // 3]
    active, below = float(wall.active_length(depth)), depth + 0.9 * step
    strip.plot([0, length], [depth, depth], color=style.INK, linewidth=2.2)
    dimension(strip, (0, below), (active, below), "$L_a$")
    dimension(strip, (active, below), (length, below), "$L_e$")
    dimension(strip, (length + step / 2, 0), (length + step / 2, depth), "$z$")
    above = depth - 0.3 * step
    arrow(strip, (0.2 * active, above), (active, above), "", style.FAILURE)
    arrow(strip, (0.9 * length, above), (active, above), "", style.RESISTANCE)
    strip.text(active / 2, above - 0.5 * step, "pull $T$", color=style.FAILURE, bbox=BACKING, **TEXT)
    grip = (active + length) / 2
    strip.text(grip, above - 0.5 * step, "grip $R$", color=style.RESISTANCE, bbox=BACKING, **TEXT)
    lowest = wall.depths[-4:][:2]
    strip.plot([length + 0.3 * step] * len(lowest), lowest, "_-", color=style.INK, linewidth=0.8)
    strip.text(length + 0.6 * step, lowest.mean(), "$s_v$", **LEFT)
    strip.text(active / 2, 0.12 * height, "active\nzone", bbox=BACKING, **TEXT)
    strip.text(0.6 * length, 0.75 * height, "reinforced fill", bbox=BACKING, **TEXT)
    strip.text(length + 2.3 * step, height / 2, "retained\nsoil", **TEXT)
    strip.text(length / 2, under, "foundation", **TEXT)
    return block, strip


def draw_assessment(
    assessment: Assessment, target: float, frame: tuple[float, float] | None = None
) -> tuple[Axes, Axes]:
    """A new figure: the wall, with the strips that miss the target β marked, and β at each level beside it.

    A β beyond the axis is drawn as a triangle at its edge. `frame` is as in `draw_wall`.
    """
    wall, strips = assessment.wall, assessment.strips
    figure = plt.figure(figsize=(9.0, 4.9), layout="none")
    section = draw_wall(wall, figure.add_axes((0.07, 0.11, 0.52, 0.76)), frame)
    section.set_anchor("E")
    weak = strips.index[strips[["rupture", "pullout"]].min(axis=1) < target]
    section.hlines(weak, 0, wall.length, color=style.FAILURE, linewidth=2.5, label="Below target")
    section.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0, columnspacing=1)
    # An inset keeps the section's height, whatever its equal scales make that.
    across = 0.35 / section.get_position().width
    ax = section.inset_axes((1.05, 0, across, 1), sharey=section)
    for name, colour in COLOURS.items():
        if name in strips:
            depths, betas, look = strips.index.to_numpy(), strips[name].to_numpy(), "o-"
        else:
            depths, betas, look = np.array([wall.height]), np.array([assessment.betas[name]]), "s"
        shown = np.clip(betas, *_BETA_AXIS)
        inside = np.where(shown == betas, betas, np.nan)
        ax.plot(inside, depths, look, color=colour, markersize=4 if name in strips else 7, label=name.title())
        for marker, beyond in (("<", betas < shown), (">", betas > shown)):
            ax.plot(shown[beyond], depths[beyond], marker, color=colour, markersize=5, clip_on=False)
    ax.axvline(target, color=style.FAILURE, linestyle=":", label="Target")
    ax.set(xlim=_BETA_AXIS, xlabel="Reliability index β")
    ax.tick_params(labelleft=False)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0, columnspacing=0.8)
    return section, ax


def plot_factors(
    table: pd.DataFrame, printed: Mapping[str, float], prefix: str, label: str, ax: Axes | None = None
) -> Axes:
    """A table of `resistance_factors` as a line for each β, with the published cells as circles.

    `printed` holds ledger items named ``f"{prefix} {row}, β {beta}"``. `label` names the rows' axis.
    """
    ax = style.axes(ax)
    for beta, factors in table.items():
        (line,) = ax.plot(table.index, factors)
        cells = [printed[f"{prefix} {row:g}, β {beta}"] for row in table.index]
        ax.plot(table.index, cells, "o", color=style.PUBLISHED, fillstyle="none", markersize=5)
        end = (table.index[-1], factors.iloc[-1])
        ax.annotate(f"β {beta}", end, (7, 0), textcoords="offset points", va="center", color=line.get_color())
    ax.set_xlim(right=table.index[-1] + 0.25 * (table.index[-1] - table.index[0]))
    ax.set_xlabel(label)
    return ax
