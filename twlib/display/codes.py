"""Drawings of the study of design codes: its family of walls, the spread of β, and the cost of reliability."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from twlib import twall
from twlib.arrays import Array
from twlib.display import style
from twlib.display.wall.sketch import TEXT, arrow, blocks, dimension, frame
from twlib.studies.codes import Site

_BY_COV = ((style.BLUE, "o", -0.17), (style.ORANGE, "^", 0.17))


def draw_site(site: Site, base_width: float, ax: Axes | None = None) -> Axes:
    """A dry wall of the family to scale, with the lengths and forces of the hand calculation."""
    wall = site.wall().replace(base_width=base_width)
    section, shape = twall.Analysis.unchecked(wall).section, wall.geometry
    ax, height, ground = (
        frame(section, ax, (7.0, 5.2), rulers=True),
        shape.height,
        wall.cases["usual"].buttress,
    )
    left, right, gap = -0.35 * height, base_width + 0.55 * height, 0.09 * height
    ax.fill_between([left, right], -0.36 * height, 0, color=style.FOUNDATION, alpha=0.5, linewidth=0)
    ax.fill_between([left, 0], 0, ground, color=style.BUTTRESS, alpha=0.45, linewidth=0)
    ax.fill_between([base_width, right], 0, height, color=style.BACKFILL, alpha=0.45, linewidth=0)
    blocks(section, ax)
    for share, name, words in ((1 / 3, "$P$", "$H/3$"), (1 / 2, "$P_q$", "$H/2$")):
        z = share * height
        arrow(ax, (base_width, z), (base_width + 2 * gap, z), f"{name}, at {words}", style.LOAD)
    for x in np.linspace(base_width + gap / 3, right - gap / 3, 5):
        arrow(ax, (x, height), (x, height + gap), "", style.LOAD)
    ax.text((base_width + right) / 2, height + 1.5 * gap, "surcharge $q$", **TEXT)
    resultant = base_width / 2 - twall.stability(wall).eccentricity
    arrow(ax, (resultant, 0), (resultant, -1.7 * gap), "$V$", style.RESISTANCE)
    arrow(ax, (base_width - gap / 2, -gap / 2), (base_width - 2 * gap, -gap / 2), "$T$", style.RESISTANCE)
    ax.plot([base_width / 2] * 2, [-1.7 * gap, 0], "-.", color=style.INK, linewidth=0.8)
    ax.plot([resultant, base_width / 2], [-1.4 * gap] * 2, color=style.INK, linewidth=0.8)
    ax.text(base_width / 2 + gap / 3, -1.4 * gap, "$e$", **TEXT)
    over_heel = base_width - shape.heel_length / 2
    arrow(ax, (over_heel, 0.4 * height), (over_heel, 0.55 * height), "$W_i$", style.INK)
    dimension(ax, (0, 0.4 * height), (over_heel, 0.4 * height), "$x_i$", along=0.2)
    dimension(ax, (0, -3.2 * gap), (base_width, -3.2 * gap), "$B$")
    dimension(ax, (left + gap, 0), (left + gap, height), "$H$")
    dimension(ax, (-gap, 0), (-gap, ground), "$D$")
    dimension(ax, (0, ground + gap), (shape.toe_length, ground + gap), "$a$")
    ax.text(shape.toe_length + shape.stem_thickness / 2, 0.7 * height, "$t$", **TEXT)
    ax.text(0.8 * base_width, shape.slab_thickness / 2, "$t$", **TEXT)
    ax.set(xlim=(left, right), ylim=(-0.36 * height, height + 2 * gap))
    return ax


def plot_spread(walls: pd.DataFrame, target: float = 3.5, ax: Axes | None = None) -> Axes:
    """The β of every wall, in a row for each code. The walls of the least COV are set apart from the others."""
    names = list(dict.fromkeys(walls.code))
    ax, rng = style.axes(ax, (7.5, 1.3 + 0.5 * len(names))), np.random.default_rng(0)
    is_least = walls["cov"] == walls["cov"].min()
    for (colour, marker, offset), rows in zip(_BY_COV, (walls[is_least], walls[~is_least]), strict=True):
        level = rows.code.map(names.index) + offset + rng.uniform(-0.1, 0.1, len(rows))
        covs = ", ".join(f"{cov:.2f}" for cov in sorted(set(rows["cov"])))
        ax.plot(rows.beta, level, marker, color=colour, markersize=4, alpha=0.6, label=f"COV {covs}")
    ax.axvline(target, color=style.INK, linestyle="--", linewidth=1, label=f"β = {target:g}")
    ax.set_yticks(range(len(names)), names)
    ax.set(xlabel="System β of a wall that just passes", ylim=(len(names) - 0.4, -0.6))
    ax.legend(ncols=3, loc="lower left", bbox_to_anchor=(0, 1))
    return ax


def plot_sensitivity(means: pd.DataFrame) -> Figure:
    """Each code's mean β, with a row for each set of assumptions. The first row is the baseline."""
    figure, ax = plt.subplots(figsize=(8.0, 4.4))
    offsets = np.linspace(-0.3, 0.3, len(means.columns))
    for count, (code, betas) in enumerate(means.items()):
        ax.plot(betas, np.arange(len(means)) + offsets[count], "osD^v<>"[count % 7], markersize=5, label=code)
    ax.axvspan(means.iloc[0].min(), means.iloc[0].max(), color=style.GREY, alpha=0.15, linewidth=0)
    ax.set_yticks(range(len(means)), means.index)
    ax.hlines(np.arange(1, len(means)) - 0.5, 0, 1, style.GREY, lw=0.5, transform=ax.get_yaxis_transform())
    ax.grid(False, axis="y")
    ax.set(xlabel="Mean system β", ylim=(len(means) - 0.5, -0.5))
    figure.legend(loc="outside right center")
    return figure


def plot_calibration(
    sites: Sequence[Site], tried: Array, curves: Array, widths: Array, target: float, ax: Axes | None = None
) -> Axes:
    """β against the base width at each site, with a mark at the width that some factors ask for.

    A site's row of `curves` is a polynomial in ln(width), which is drawn over its row of the widths `tried`.
    """
    ax, least = style.axes(ax, (7.5, 4.0)), min(site.cov for site in sites)
    for site, span, curve, width in zip(sites, tried, curves, widths, strict=True):
        colour, marker, _ = _BY_COV[site.cov > least]
        dashes = "-" if site.foundation == sites[0].foundation else "-."
        along = np.linspace(min(span), max(span))
        words = f"{site.foundation}, COV {site.cov:.2f}"
        ax.plot(along, np.polyval(curve, np.log(along)), dashes, color=colour, label=words)
        ax.plot(width, np.polyval(curve, np.log(width)), marker, color=colour, markersize=8)
    ax.axhline(target, color=style.INK, linestyle="--", linewidth=1, label=f"β = {target:g}")
    ax.set(xlabel="Base width (m)", ylabel="β against sliding and bearing")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return ax


def plot_cost(curve: pd.DataFrame, optima: Sequence[twall.Optimum], ax: Axes | None = None) -> Axes:
    """Concrete against β: for a wall whose heel alone changes, and for the cheapest sections.

    `curve` has the columns ``beta`` and ``concrete``, in m³ a metre.
    """
    ax = style.axes(ax)
    ax.plot(curve.beta, curve.concrete, ".-", color=style.GREY, label="only the heel changes")
    betas, costs = [each.beta for each in optima], [each.cost for each in optima]
    ax.plot(betas, costs, "o", color=style.BLUE, label="cheapest section")
    for each in optima:
        shape = each.wall.geometry
        words = f"B = {shape.base_width:.2f} m\na = {shape.toe_length:.2f} m"
        ax.annotate(words, (each.beta, each.cost), (6, -6), textcoords="offset points", va="top", fontsize=9)
    ax.set(xlabel="System β", ylabel="Concrete (m³ per metre of wall)")
    ax.margins(0.12, 0.2)
    ax.legend(loc="upper left")
    return ax
