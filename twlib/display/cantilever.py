"""Drawings of Smith's cantilever wall, and of the tail that decides its bearing β."""

import numpy as np
from matplotlib.axes import Axes
from scipy import special

from twlib.display import style
from twlib.display.wall.sketch import LEFT, TEXT, angle, arrow, dimension
from twlib.errors import keyword_hints
from twlib.soil.bearing import hansen_n_gamma
from twlib.soil.earth_pressure import tand
from twlib.studies.cantilever import Wall, derived_variables


@keyword_hints
def draw_wall(wall: Wall, ax: Axes | None = None, extent: tuple[float, float] | None = None) -> Axes:
    """The wall to scale, with the thrust and the reaction at the means. `extent` fixes the right and top."""
    ax, x = style.axes(ax, (6.0, 4.6)), wall.quantities()
    base, back, top, height = (
        wall.breadth,
        wall.toe + wall.stem_bottom,
        wall.slab + wall.stem_height,
        wall.thrust_height,
    )
    right, sky = extent or (base + 0.6 * top, height + 0.28 * top)
    left, bottom, surface = -0.3 * top, -0.3 * top, top + (right - back) * tand(wall.fill_slope)
    ax.axhspan(bottom, 0, color=style.FOUNDATION, linewidth=0)
    ax.fill([back, back, right, right], [0, top, surface, 0], color=style.BACKFILL, linewidth=0)
    outline = [
        (0, 0),
        (base, 0),
        (base, wall.slab),
        (back, wall.slab),
        (back, top),
        (back - wall.stem_top, top),
    ]
    outline += [(wall.toe, wall.slab), (0, wall.slab)]
    ax.fill(*np.transpose(outline), facecolor=style.CONCRETE, edgecolor=style.INK, linewidth=1)
    ax.plot([base, base], [0, height], "--", color=style.GREY, linewidth=1)

    horizontal, vertical = wall.section.forces(x)
    length, at = 0.25 * top, base / 2 - x["eccentricity"]
    tail = (base + length * x["cos_phi"], height / 3 + length * x["sin_phi"])
    arrow(ax, (base, height / 3), tail, "", style.LOAD)
    arrow(ax, (at, 0), (at, -0.8 * length), "", style.RESISTANCE)
    labels = [
        (base + 0.15, tail[1] + 0.2, f"P = {horizontal / x['cos_phi']:.0f} kN/m"),
        (at + 0.2, -0.6 * length, f"V = {vertical:.0f} kN/m"),
        (base + 0.15, 0.85 * top, "fill\nγ₁, φ₁"),
    ]
    for across, up, words in labels:
        ax.text(across, up, words, fontsize=9)
    ax.text(right - 0.15, bottom + 0.12, "foundation γ₂, φ₂", fontsize=9, ha="right")
    ax.set(
        xlim=(left, right), ylim=(bottom, sky), aspect="equal", xlabel="From the toe (m)", ylabel="Height (m)"
    )
    ax.grid(False)
    return ax


def draw_symbols(wall: Wall, ax: Axes | None = None) -> Axes:
    """The wall of `draw_wall`, with every force, length and angle that its limit states use."""
    ax, x, section = draw_wall(wall, style.axes(ax, (7.0, 6.0))), wall.quantities(), wall.section
    base, back, height = wall.breadth, wall.toe + wall.stem_bottom, wall.thrust_height
    top, reaction = wall.slab + wall.stem_height, base / 2 - x["eccentricity"]
    gap = 0.1 * top
    weights = (
        ("$W_c$", "$x_c$", section.concrete_moment / section.concrete_weight, 0.2 * top),
        ("$Aγ_1$", "$x_A$", section.fill_moment / section.fill_area if wall.heel else back, 0.55 * top),
    )
    for name, arm, across, up in weights:
        arrow(ax, (across, up), (across, up + 2 * gap), name, style.INK, side=1)
        dimension(ax, (0, up), (across, up), arm, along=0.5 * wall.toe / across if wall.toe else 0.5)
    ax.plot(
        [0, 0], [-2.6 * gap, 0.6 * top], ":", [base, base], [-2.6 * gap, 0], ":", color=style.GREY, lw=0.8
    )
    dimension(ax, (0, -2.5 * gap), (base, -2.5 * gap), "$B$")
    arrow(ax, (reaction - gap, -0.25 * gap), (reaction - 3 * gap, -0.25 * gap), "$H$", style.RESISTANCE)
    ax.vlines([reaction, base / 2], 0, wall.slab + 0.5 * gap, color=style.INK, linestyle=":", lw=0.8)
    ax.plot([reaction, base / 2], [wall.slab + 0.4 * gap] * 2, "|-", color=style.INK, lw=0.8)
    ax.text(max(reaction, base / 2) + 0.15 * gap, wall.slab + 0.4 * gap, "$e$", **LEFT)

    ax.plot([base, base + 4 * gap], [height / 3] * 2, ":", color=style.GREY, lw=0.8)
    angle(ax, (base, height / 3), 0, x["fill_angle"], 1.4 * gap, "$φ_1$")
    dimension(ax, (base + 3.5 * gap, 0), (base + 3.5 * gap, height / 3), "$h/3$")
    ax.plot(
        [base, base + 5.4 * gap], [height] * 2, ":", [back, base], [top] * 2, ":", color=style.GREY, lw=0.8
    )
    dimension(ax, (base + 5 * gap, 0), (base + 5 * gap, height), "$h$")
    angle(ax, (back, top), 0, wall.fill_slope, 0.6 * wall.heel, "$i$")
    ax.text(-0.7 * gap, 0.4 * gap, "toe", **TEXT)
    ax.text(base + 0.8 * gap, 0.4 * gap, "heel", **TEXT)
    return ax


@keyword_hints
def plot_n_gamma_tail(wall: Wall, ax: Axes | None = None, failing: float | None = None) -> Axes:
    """P(Nγ ≤ value) as it follows from φ₂, and as Smith's normal variable has it. `failing` marks a value."""
    ax, z = style.axes(ax), np.linspace(-6.5, 2, 120)
    true = hansen_n_gamma(wall.variables["foundation_angle"].from_standard(z))
    normal = derived_variables(wall)["n_gamma"].from_standard(z)
    ax.axvspan(normal.min(), 0, color="#F0F0F0", linewidth=0, zorder=0)
    ax.semilogy(normal, special.ndtr(z), color=style.ORANGE, label="normal Nγ (derived)")
    ax.semilogy(true, special.ndtr(z), color=style.BLUE, label="Nγ of a normal φ₂ (physical)")
    if failing is not None:
        ax.axvline(failing, color=style.FAILURE, linestyle=":", label="Nγ at which the wall fails")
    ax.set(
        xlim=(-0.2 * true.max(), true.max()), ylim=(1e-10, 1), xlabel="Nγ", ylabel="Probability of a lower Nγ"
    )
    ax.legend(loc="lower right")
    return ax
