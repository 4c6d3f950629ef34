"""The ground under the base: the pressure on it, the strip that bears, and the way that the soil fails."""

import numpy as np
from matplotlib.axes import Axes

from twlib.display import style
from twlib.display.wall import sketch
from twlib.display.wall.sketch import BACKING, LEFT, RIGHT, TEXT, arrow
from twlib.errors import ModelError, check_range
from twlib.results import number
from twlib.soil.bearing import MAX_FRICTION_ANGLE
from twlib.soil.earth_pressure import atand, tand
from twlib.twall import Equilibrium
from twlib.twall.mechanics.bearing import bearing_load, bearing_width
from twlib.twall.mechanics.diagrams import base_pressure


def _check_stands(solved: Equilibrium) -> None:
    if not solved.exists:
        raise ModelError("The wall has no equilibrium, so there is no pressure under its base to draw.")


def _pressure(ax: Axes, start: float, end: float, level: float, height: float, colour: str) -> None:
    """A uniform pressure that bears down on a level."""
    ax.fill_between([start, end], level, level + height, fc=colour, alpha=0.25, ec="none", zorder=4)
    look = {"arrowstyle": "-|>", "color": colour, "lw": 0.8, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 7}
    for x in np.linspace(start, end, max(round((end - start) / height), 2) + 1):
        ax.annotate("", (x, level), (x, level + height), arrowprops=look, zorder=5)


def plot_base_pressure(solved: Equilibrium, ax: Axes | None = None) -> Axes:
    """The effective pressure along the base, with its resultant N' and the middle third."""
    _check_stands(solved)
    ax, base, unit = style.axes(ax, (4.0, 3.0)), solved.section.base, solved.section.wall.labels
    x = solved.resultant_position
    strip = base_pressure(base, x)
    ends = solved.forces.normal * np.array([strip.at_start, strip.at_end])
    ax.axvspan(base / 3, 2 * base / 3, color=style.CONCRETE, alpha=0.35, lw=0, label="middle third")
    ax.fill_between([strip.start, strip.end], ends, color=style.GREEN, alpha=0.6, lw=0, label="pressure")
    ax.axvline(x, color=style.INK, lw=1.2, ls="--", label="line of N′")
    if solved.gap:
        gap = (strip.end, base) if solved.gap > 0 else (0, strip.start)
        ax.plot(gap, (0, 0), color=style.BLUE, lw=5, solid_capstyle="butt", clip_on=False, label="gap")
    ax.set(xlabel=f"Distance from the toe ({unit.length})", ylabel=f"Effective pressure ({unit.stress})")
    ax.set(xlim=(0, base), title=f"B = {base:g} {unit.length}")
    ax.grid(False)
    return ax


def draw_bearing(solved: Equilibrium, ax: Axes | None = None) -> Axes:
    """The foot of a wall that leans on its toe, with the load on the ground and the strip B' that carries it."""
    _check_stands(solved)
    section, (load, x), width = solved.section, bearing_load(solved), bearing_width(solved)
    base, unit, step = section.base, section.wall.labels, section.base / 14
    ax, left, right = sketch.frame(section, ax, (7.5, 4.6), rulers=True), -0.5 * base, 1.15 * base
    top, bottom = max(section.h3 + step, 7.5 * step), -5.4 * step
    ax.fill_between([left, right], bottom, 0, fc=style.FOUNDATION, alpha=0.5, lw=0)
    ax.fill_between([left, 0], 0, section.h3, fc=style.BUTTRESS, lw=0)
    ax.fill_between([base, right], 0, section.h4, fc=style.BACKFILL, lw=0)
    sketch.blocks(section, ax)

    def length(symbol: str, start: float, end: float, level: float) -> None:
        sketch.dimension(ax, (start, level), (end, level), f"${symbol}$ = {end - start:.2f} {unit.length}")

    start = x - width / 2
    ax.plot([start, start + width], [0, 0], color=style.GREEN, lw=5, solid_capstyle="butt", zorder=5)
    length("x_N", 0, x, -1.5 * step)
    length("B'", start, start + width, -3 * step)
    length("B", 0, base, -4.4 * step)
    sketch.dimension(ax, (x, -1.5 * step), (base / 2, -1.5 * step), "")
    eccentricity = f"$e$ = {abs(base / 2 - x):.2f} {unit.length}"
    ax.text(max(x, base / 2) + 0.3 * step, -1.5 * step, eccentricity, bbox=BACKING, **LEFT)
    for place, depth in ((0, 4.4), (x, 1.5), (base / 2, 1.5), (start + width, 3), (base, 4.4)):
        ax.plot([place, place], [0, -(depth + 0.3) * step], color=style.GREY, lw=0.6)

    rise, lean = 6 * step, solved.base_shear / load
    arrow(ax, (x, 0), (x + rise * lean, rise), "resultant", style.RED)
    arrow(ax, (x, 0), (x, rise), "", style.INK)
    arrow(ax, (x, rise), (x + rise * lean, rise), "", style.INK)
    ax.text(x + 0.25 * step, 0.87 * rise, "$N'$", **LEFT)
    ax.text(x + rise * lean / 2, rise + 0.45 * step, "$T$", **TEXT)
    sketch.angle(ax, (x, 0), 90 - atand(lean), 90, 0.55 * rise, "$ω$")
    if section.h3:
        label = f"$D$ = {number(section.h3)} {unit.length}"
        sketch.dimension(ax, (0.8 * left, 0), (0.8 * left, section.h3), label)
        _pressure(ax, 0.6 * left, -0.2 * step, 0, 0.8 * step, style.INK)
        ax.text(0.3 * left, 1.3 * step, "overburden $q_0$", **TEXT)
    ax.set(xlim=(left, right), ylim=(bottom, top))
    return ax


def draw_mechanism(friction_angle: float, ax: Axes | None = None) -> Axes:
    """Prandtl's three zones under a strip of unit width that carries a vertical load, failing to the left."""
    check_range("friction_angle", friction_angle, at_least=0, at_most=MAX_FRICTION_ANGLE, unit="degrees")
    ax, steep = style.axes(ax, (7.5, 2.9)), np.radians(45 + friction_angle / 2)
    turn = np.linspace(0, np.pi / 2, 41)
    radius = np.exp(turn * tand(friction_angle)) / (2 * np.cos(steep))
    x, z = radius * np.cos(steep + turn), -radius * np.sin(steep + turn)
    zones = {
        "wedge": ([0, 1, x[0]], [0, 0, z[0]], style.BUTTRESS),
        "fan": ([0, *x], [0, *z], style.FOUNDATION),
        "passive zone": ([0, x[-1], 2 * x[-1]], [0, z[-1], 0], style.BACKFILL),
    }
    for name, (across, down, colour) in zones.items():
        ax.fill(across, down, fc=colour, ec=style.GREY, lw=0.8)
        share = 0.65 if name == "fan" else 1.0
        ax.text(share * np.mean(across), share * np.mean(down), name, **TEXT)
    ax.plot([1, *x, 2 * x[-1]], [0, *z, 0], color=style.FAILURE, label="slip surface")
    _pressure(ax, 0, 1, 0, 0.45, style.GREEN)
    _pressure(ax, 2 * x[-1], -0.1, 0, 0.2, style.INK)
    ax.text(0.5, 0.6, "pressure $q$", **TEXT)
    ax.text(-0.3, 0.35, "overburden $q_0$", **RIGHT)
    ax.set(aspect="equal", xlabel="Distance, in widths B′", ylabel="Height, in widths B′")
    ax.set_ylim(1.1 * z.min(), 0.8)
    ax.grid(False)
    ax.legend(loc="lower left")
    return ax
