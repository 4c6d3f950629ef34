"""Drawings and plots for the lock monolith."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.ticker import LogLocator

from twlib.display import style
from twlib.display.wall.sketch import arrow, dimension
from twlib.reliability.moments import Moments
from twlib.studies.monolith import Analysis
from twlib.studies.monolith.equations import uplift


def draw_section(analysis: Analysis, ax: Axes | None = None, unit: str = "ft") -> Axes:
    """The monolith to scale, with its pools, the uplift head and the resultant, all at the means."""
    ax = style.axes(ax, (6.4, 5.2))
    wall, case, forces = analysis.monolith, analysis.case, analysis.forces()
    width, margin = wall.width, 0.5 * wall.width
    heights, low, high = np.transpose(wall.profile)
    middle = (low[-1] + high[-1]) / 2
    sides = [
        (-margin, case.low_pool, wall.low_soil, "low pool"),
        (width + margin, case.high_pool, wall.high_soil, "high pool"),
    ]
    for end, pool, soil, label in sides:
        ax.fill_between([end, middle], 0, pool, color=style.WATER, alpha=0.35, linewidth=0)
        ax.fill_between([end, middle], 0, soil, color=style.BACKFILL, linewidth=0)
        ax.plot([end, middle], [pool, pool], color=style.BLUE, linewidth=1, zorder=1)
        ax.text(
            end - np.sign(end) * margin / 2,
            pool,
            f"{label} {pool:g} {unit}",
            ha="center",
            va="bottom",
            fontsize=9,
        )
    depth = 0.3 * wall.height
    ax.fill_between([-margin, width + margin], -depth, wall.embedment, color=style.FOUNDATION, linewidth=0)
    ax.fill([*low, *high[::-1]], [*heights, *heights[::-1]], fc=style.CONCRETE, ec=style.INK, zorder=2)
    for hole in wall.openings:
        fill = style.WATER if hole.culvert and not case.dewatered else "white"
        corner = hole.x - hole.width / 2, hole.y - hole.height / 2
        ax.add_patch(Rectangle(corner, hole.width, hole.height, fc=fill, ec=style.INK, zorder=3))

    drainage, excess = analysis.means["drainage"], case.high_pool - case.low_pool
    x = np.array([0, width * min(1, 1 + drainage), width])
    head = case.low_pool + excess * min(1, 1 - drainage) * np.array([0, 1, 1])
    ax.fill_between(x, 0, -head / 4, color=style.WATER, alpha=0.7, linewidth=0)
    ax.text(0.98 * width, -head[-1] / 8, "uplift head ÷ 4", ha="right", va="center", fontsize=9)
    ax.plot(
        [width / 3, 2 * width / 3], [0, 0], color=style.GREEN, linewidth=4, solid_capstyle="butt", zorder=4
    )
    ax.annotate("kern", (0.58 * width, 0), (0, 5), textcoords="offset points", ha="center", fontsize=9)
    lean, length = np.radians(forces.inclination), 0.2 * wall.height
    tail = forces.resultant + length * np.sin(lean), length * np.cos(lean)
    ax.annotate(
        "", (forces.resultant, 0), tail, arrowprops={"arrowstyle": "-|>", "color": style.RED, "lw": 2}
    )
    ax.text(*tail, "resultant", ha="center", va="bottom", color=style.RED, fontsize=9)
    ax.set(xlabel=f"Distance from the toe ({unit})", ylabel=f"Height above the base ({unit})", aspect="equal")
    ax.set(xlim=(-margin, width + margin), ylim=(-depth, 1.05 * wall.height))
    ax.grid(False)
    return ax


def draw_symbols(analysis: Analysis, ax: Axes | None = None, unit: str = "ft") -> Axes:
    """The section of `draw_section`, with the forces and lengths of its equations. Arrows are not to scale."""
    ax = draw_section(analysis, style.axes(ax, (7.6, 6.6)), unit)
    wall, case = analysis.monolith, analysis.case
    width, step = wall.width, 0.12 * wall.width
    area, moment = wall.concrete
    arrow(ax, (moment / area, 0.61 * wall.height), (moment / area, 0.73 * wall.height), "$W_c$", style.INK)
    area, moment = wall.above_face("high", case.high_pool)
    if area:
        tip = moment / area, 0.55 * case.high_pool
        arrow(ax, tip, (tip[0], tip[1] + 1.3 * step), "$W_w$", style.BLUE)
    force, moment = uplift(
        width, case.high_pool, case.low_pool, analysis.means["drainage"], wall.water_weight
    )
    arrow(ax, (moment / force, -0.2 * step), (moment / force, -1.8 * step), "$U$", style.BLUE)
    thrusts = (
        ("$P_h$", width, case.high_pool / 3, 1, style.BLUE),
        ("$P_a$", width, wall.high_soil / 3, 1, style.INK),
        ("$P_l$", -1.9 * step, case.low_pool / 3, -1, style.BLUE),
        ("$P_p$", 0, wall.low_soil / 3, -1, style.INK),
        ("$F$", wall.profile[-1][2], case.high_pool + case.impact_above_pool, 1, style.INK),
    )
    for name, face, height, side, colour in thrusts:
        if height:
            arrow(ax, (face, height), (face + side * step, height), name, colour)
    dimension(ax, (0, -2.9 * step), (width, -2.9 * step), "$B$")
    dimension(ax, (0, 0.5 * step), (analysis.forces().resultant, 0.5 * step), "$X_R$")
    for name, across, height in (
        ("$H_l$", -3.8 * step, case.low_pool),
        ("$H_h$", width + 3.7 * step, case.high_pool),
        ("$h_s$", width + 2.7 * step, wall.high_soil),
    ):
        dimension(ax, (across, 0), (across, height), name, along=0.65)
    ax.axhline(0, color=style.GREY, linestyle=":", linewidth=0.8)
    ax.annotate("toe", (0, 0), (-3, -3), textcoords="offset points", ha="right", va="top", fontsize=9)
    return ax


def _bars(values: Mapping[str, float], labels: list[str], colours: list[str], ax: Axes | None) -> Axes:
    ax = style.axes(ax, (7.0, 0.9 + 0.33 * len(values)))
    ax.bar_label(ax.barh(list(values), list(values.values()), color=colours), labels, padding=3, fontsize=9)
    ax.axvline(0, color=style.INK, linewidth=0.8)
    ax.invert_yaxis()
    ax.grid(False, axis="y")
    return ax


def plot_variance_shares(moments: Moments, ax: Axes | None = None) -> Axes:
    """Each variable's and each correlated pair's share of the variance, where it has any."""
    ranked = sorted(moments.shares.items(), key=lambda item: -abs(item[1]))
    shares = {
        name.replace("_", " ").replace("phi", "φ"): 100 * share
        for name, share in ranked
        if abs(share) > 1e-12
    }
    colours = [style.BLUE if share > 0 else style.GREEN for share in shares.values()]
    ax = _bars(shares, [f"{share:.1f}%" for share in shares.values()], colours, ax)
    ax.margins(x=0.15)
    ax.set_xlabel("Share of the variance (%)")
    return ax


def plot_indices(betas: Mapping[str, float], ax: Axes | None = None, limit: float = 12.0) -> Axes:
    """A bar for each definition of β. The last is the one that the others are compared with."""
    colours = [style.GREY] * (len(betas) - 1) + [style.BLUE]
    ax = _bars(betas, [f"{beta:.2f}" for beta in betas.values()], colours, ax)
    ax.set(
        xlabel="Reliability index β", xlim=(min(0, *betas.values()), max(limit, 1.1 * max(betas.values())))
    )
    return ax


def plot_survey(results: pd.DataFrame, ax: Axes | None = None, title: str = "") -> Axes:
    """Published β against mean FS, by monolith. Open markers are superseded analyses."""
    ax = style.axes(ax)
    ax.axhspan(3, 4, color=style.YELLOW, alpha=0.35, linewidth=0)
    colours = [style.BLUE, style.ORANGE, style.GREEN, style.RED, style.PURPLE, style.INK]
    for (name, rows), marker, colour in zip(
        results.groupby("monolith", sort=False), "osD^vP", colours, strict=False
    ):
        fills = np.where(rows["superseded"], "none", colour)
        ax.scatter(rows["mean"], rows["beta"], 24, marker=marker, fc=fills, ec=colour, label=name)
    ax.set(xlabel="Mean factor of safety", ylabel="β, lognormal FS", title=title)
    if results["mean"].max() > 10 * results["mean"].min():
        ax.set_xscale("log")
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.xaxis.set_major_formatter("{x:g}")
    ax.legend(ncols=2, loc="upper left", columnspacing=0.6, handletextpad=0.1)
    return ax
