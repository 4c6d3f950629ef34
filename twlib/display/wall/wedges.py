"""The three wedges one at a time, marked with the symbols of chapters 01 to 04.

The drawings are for a wall like TR-21-1's: an upright stem, no key, and a push towards the toe.
"""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from twlib.arrays import Array
from twlib.display import style
from twlib.display.wall import sketch
from twlib.display.wall.section import draw_bounding_planes
from twlib.display.wall.sketch import BACKING, LEFT, POOL, RIGHT, TEXT, Place, angle, arrow, dimension
from twlib.errors import check_range
from twlib.results import number
from twlib.soil.earth_pressure import atand, tand
from twlib.twall import Equilibrium, Section
from twlib.twall.mechanics.diagrams import base_pressure


def draw_weights(section: Section, ax: Axes | None = None) -> Axes:
    """The structural wedge cut into blocks, with its dimensions and the line of action of its weight."""
    ax, step = sketch.frame(section, ax, (7.5, 5.4)), section.top / 12
    base, top, slab = section.base, section.top, section.behind.slab
    front, back = section.front.foot, section.behind.foot
    sketch.blocks(section, ax)
    for block, weight in zip(section.blocks, section.weights, strict=True):
        ax.fill(*np.array(block.corners, dtype=float).T, fc="none", ec=style.GREY, lw=0.7, zorder=2)
        if weight.x < front:
            ax.text(-0.3 * step, weight.z, block.name, **RIGHT)
        else:
            z = min(weight.z, top - step)
            ax.text(weight.x, z, block.name, rotation=90 * (block.name == "stem"), **TEXT)
    if section.tan_slope:
        ax.plot([back, base], [top, top], color=style.GREY, lw=0.7, ls="--")
        angle(ax, (back, top), 0, atand(section.tan_slope), 0.6 * (base - back), r"$\theta$")
    heights = [("h_6", section.h6, base + step), ("h_t", top, base + 2.2 * step)]
    heights += [("h_4", section.h4, base + 3.4 * step), ("t", slab, -step)]
    heights += [("h_3", section.h3, -5.2 * step), ("h_5", section.h5, -6.4 * step)]
    for name, height, x in heights:
        if height:
            dimension(ax, (x, 0), (x, height), "" if name == "t" else f"${name}$")
            ax.plot([x, 0 if x < 0 else base], [height] * 2, color=style.GREY, lw=0.4)
    ax.text(-1.3 * step, slab / 2, "$t$", **RIGHT)
    ax.plot([-6.4 * step, base + 3.4 * step], [0, 0], color=style.GREY, lw=0.4)
    for name, start, end in (("b_t", 0, front), ("b_s", front, back), ("b_h", back, base)):
        dimension(ax, (start, -0.5 * step), (end, -0.5 * step), "")
        ax.text((start + end) / 2, -step, f"${name}$", **TEXT)
    arm = section.weight_moment / section.weight
    arrow(ax, (arm, slab + 0.2 * step), (arm, slab + 2.4 * step), "$W$", style.INK)
    ax.plot([arm, arm], [slab, -1.8 * step], color=style.GREY, lw=0.6, ls=":", zorder=4)
    dimension(ax, (0, -1.8 * step), (arm, -1.8 * step), "$x_W$")
    dimension(ax, (0, -2.6 * step), (base, -2.6 * step), "$B$")
    ax.plot(0, 0, "o", color=style.INK, ms=4, zorder=6)
    ax.text(-0.2 * step, -0.4 * step, "toe", **RIGHT)
    return ax


def draw_water(section: Section, gap: float = 0.0, ax: Axes | None = None) -> Axes:
    """The water pressures on three faces of the structural wedge, with each resultant and its lever arm."""
    ax, step = sketch.frame(section, ax, (7.5, 5.2)), section.top / 12
    water, base, unit = section.water(gap), section.base, section.wall.labels
    scale = 0.5 / section.water_weight  # A foot of pressure head is drawn half a foot long.
    sketch.blocks(section, ax)
    draw_bounding_planes(section, ax)
    uplift, *thrusts = water.forces
    for side, column, thrust, letter in zip(section.sides, water.columns, thrusts, "RL", strict=True):
        if not side.water:
            continue
        z = np.array([0.0, side.wet, side.water])
        outline = side.edge + side.sign * scale * column.pore_pressure.at(z)
        ax.fill_betweenx(z, side.edge, outline, fc=POOL, ec=style.BLUE, lw=0.8)
        still = side.edge + side.sign * scale * section.water_weight * side.water
        ax.plot([side.edge, still], [side.water, 0], color=style.INK, lw=0.9, ls=":")
        tail = side.edge + side.sign * (scale * section.water_weight * side.water + 2 * step)
        arrow(ax, (side.edge, thrust.z), (tail, thrust.z), f"$H_{letter}$", style.BLUE)
        x = tail - side.sign * 0.7 * step
        dimension(ax, (x, 0), (x, thrust.z), "", colour=style.GREY)
        ax.plot([side.edge, tail], [0, 0], color=style.GREY, lw=0.5)
        look = LEFT if side.sign > 0 else RIGHT
        ax.text(x + side.sign * 0.3 * step, 0.4 * thrust.z, f"{thrust.z:.2f} {unit.length}", **look)
        name = "$h_6$" if side.sign > 0 else "$h_5$"
        ax.text(side.edge + side.sign * 0.5 * step, side.water, name, **look)
    if 0 < section.h3 < section.h5:
        ax.text(0.3 * step, section.h3 + 0.4 * step, "$h_3$", **LEFT)
    x = np.array([0.0, base - gap, base])
    depths = -scale * water.pressure_at(x)
    ax.fill_between(x, 0, depths, fc=POOL, ec=style.BLUE, lw=0.8)
    for name, end, pressure in (("toe", 0, water.toe_pressure), ("heel", -1, water.heel_pressure)):
        label = rf" $u_\mathrm{{{name}}}$ = {number(pressure)} {unit.stress} "
        ax.text(x[end], min(0.7 * depths[end], -step), label, **(LEFT if end else RIGHT))
    floor = depths.min() - step
    arrow(ax, (uplift.x, 0), (uplift.x, floor), "$U$", style.BLUE, side=1)
    dimension(ax, (0, floor), (uplift.x, floor), f"{uplift.x:.2f} {unit.length}")
    ax.plot([0, 0], [0, floor], color=style.GREY, lw=0.5)
    if gap:
        ax.plot([base - gap, base], [0, 0], color=style.BLUE, lw=4, solid_capstyle="butt", zorder=5)
    return ax


def draw_contact(solved: Equilibrium, ax: Axes | None = None) -> Axes:
    """The effective pressure under the slab, with N', the length in contact and any gap."""
    section, unit = solved.section, solved.section.wall.labels
    ax, base, slab = sketch.frame(section, ax, (4.5, 3.4)), section.base, section.behind.slab
    step, arm = base / 12, solved.resultant_position
    ax.fill([0, base, base, 0], [0, 0, slab, slab], fc=style.CONCRETE, ec=style.INK, lw=0.8)
    ax.fill_between([base / 3, 2 * base / 3], 0, slab, fc="white", alpha=0.6, lw=0)
    ax.text(base / 2, slab / 2, "middle\nthird", **TEXT)
    ax.set(xlim=(-step, base + step), ylim=(-7 * step, slab + 0.3 * step))
    if not solved.exists:
        ax.text(base / 2, -2 * step, "no equilibrium", color=style.FAILURE, **TEXT)
        return ax
    strip = base_pressure(base, arm)
    x = np.array([strip.start, strip.end])
    pressures = solved.forces.normal * strip.at(x)
    ax.fill_between(x, 0, -3 * step * pressures / pressures.max(), fc=style.LOAD, lw=0)
    arrow(ax, (arm, 0), (arm, -3.3 * step), "", style.INK)
    ax.text(arm + 0.3 * step, -3.2 * step, "$N'$", **LEFT)
    for name, start, end, level in (("x_N", 0, arm, -4.2), ("B_e", strip.start, strip.end, -5.7)):
        dimension(ax, (start, level * step), (end, level * step), "")
        ax.text(start, (level - 0.6) * step, f"${name}$ = {end - start:.2f} {unit.length}", **LEFT)
    if solved.gap:
        span = (strip.end, base) if solved.gap > 0 else (0, strip.start)
        ax.plot(span, (0, 0), color=style.BLUE, lw=4, solid_capstyle="butt", zorder=5)
        label = f"gap {abs(solved.gap):.2f} {unit.length}"
        ax.text(span[1], -0.8 * step, label, color=style.BLUE, **RIGHT)
    return ax


def _towards(degrees: float) -> Array:
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


def _place(point: ArrayLike) -> Place:
    x, z = np.asarray(point, dtype=float)
    return x, z


def _leaning_force(
    ax: Axes, tip: Place, normal: float, lean: float, reach: float, names: tuple[str, str], colour: str
) -> None:
    """A force on a face whose outward normal points along `normal`. Its tail leans from that by `lean`."""
    arrow(ax, tip, _place(tip + reach * _towards(normal + lean)), names[0], colour)
    ax.plot(*np.transpose([tip, tip + reach * _towards(normal)]), color=style.GREY, lw=0.8, ls="--")
    angle(ax, tip, normal, normal + lean, 0.7 * reach, "")
    beside = tip + 0.7 * reach * _towards(normal) - np.sign(lean) * 0.14 * reach * _towards(normal + 90)
    ax.text(beside[0], beside[1], names[1], **TEXT)


def _outer_wedge(ax: Axes | None, corner: Place, height: float, colour: str, reach: float) -> Axes:
    """A triangle of soil between a vertical face at x = 0 and a slip plane that ends at `corner`."""
    ax = style.axes(ax, (6.0, 4.2))
    ax.set_aspect("equal")
    ax.set_axis_off()
    ax.fill([0, corner[0], 0], [0, corner[1], height], fc=colour, ec=style.INK, lw=0.8)
    ax.plot([0, corner[0]], [0, corner[1]], color=style.FAILURE, lw=1.8)
    ax.plot([0, np.sign(corner[0]) * reach], [0, 0], color=style.GREY, lw=0.8, ls="--")
    return ax


def draw_driving_wedge(
    height: float,
    slope: float,
    inclination: float,
    friction_angle: float,
    wall_friction: float,
    water_table: float = 0.0,
    ax: Axes | None = None,
) -> Axes:
    """The free body of the backfill above a slip plane of any `inclination`. Angles are in degrees."""
    check_range("inclination", inclination, above=slope, below=90, unit="degrees")
    run, reach = height / (tand(inclination) - tand(slope)), 0.42 * height
    corner = run, run * tand(inclination)
    ax = _outer_wedge(ax, corner, height, style.BACKFILL, 0.7 * reach)
    angle(ax, (0, 0), 0, inclination, 0.4 * reach, r"$\alpha$")
    ax.plot([0, min(run, 1.4 * reach)], [height] * 2, color=style.GREY, lw=0.8, ls="--")
    angle(ax, (0, height), 0, slope, min(0.7 * run, 1.1 * reach), r"$\theta$")
    if water_table:
        shore = water_table / tand(inclination)
        ax.fill([0, shore, 0], [0, water_table, water_table], fc=POOL, ec=style.BLUE, lw=0.8)
        dimension(ax, (-1.4 * reach, 0), (-1.4 * reach, water_table), "$h_6$", 0.7)
    dimension(ax, (-1.75 * reach, 0), (-1.75 * reach, height), "$h_4$", 0.7)
    centre = (corner[1] + height) / 3
    arrow(ax, (run / 3, centre - 0.5 * reach), (run / 3, centre), "$W_d$", style.INK)
    _leaning_force(ax, (0, height / 3), 180, wall_friction, reach, ("$P$", r"$\delta_m$"), style.RED)
    on_plane = _place(0.5 * np.array(corner))
    _leaning_force(ax, on_plane, inclination - 90, -friction_angle, reach, ("$F$", r"$\varphi_m$"), style.INK)
    return ax


def draw_resisting_wedge(
    height: float, inclination: float, friction_angle: float, wall_friction: float, ax: Axes | None = None
) -> Axes:
    """The free body of a level buttress above a plane slip of any `inclination`. Angles are in degrees."""
    check_range("inclination", inclination, above=0, below=90, unit="degrees")
    run, reach = height / tand(inclination), 0.9 * height
    ax = _outer_wedge(ax, (-run, height), height, style.BUTTRESS, 1.2 * reach)
    angle(ax, (0, 0), 180 - inclination, 180, 0.8 * reach, r"$\alpha$")
    dimension(ax, (1.35 * reach, 0), (1.35 * reach, height), "$h_3$")
    arrow(ax, (-run / 3, 0.5 * height), (-run / 3, 1.15 * height), "$W_r$", style.INK)
    _leaning_force(ax, (0, height / 3), 0, wall_friction, reach, ("$P$", r"$\delta_m$"), style.GREEN)
    on_plane = -0.55 * run, 0.55 * height
    _leaning_force(
        ax, on_plane, 270 - inclination, -friction_angle, reach, ("$F$", r"$\varphi_m$"), style.INK
    )
    ax.text(-run, 1.12 * height, r"level ground, $\theta$ = 0", bbox=BACKING, **LEFT)
    return ax
