"""Drawings of the T-wall, to scale: its section, its free body, and the pressures and seepage around it."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from twlib.display import style
from twlib.display.charts import plot_betas
from twlib.results import number
from twlib.soil import earth_pressure
from twlib.twall import Analysis, Equilibrium, Section, SystemResult, stem
from twlib.twall.mechanics.section import Diagram

POOL = "#CFE8F7"
_FILL = {"slab": style.CONCRETE, "stem": style.CONCRETE, "pool": POOL}
_FILL |= {"backfill": style.BACKFILL, "buttress": style.BUTTRESS}
_TEXT: dict[str, Any] = {"fontsize": 9, "ha": "center", "va": "center", "zorder": 6}
_LEFT: dict[str, Any] = _TEXT | {"ha": "left"}
_RIGHT: dict[str, Any] = _TEXT | {"ha": "right"}


def _frame(section: Section, ax: Axes | None, size: tuple[float, float], rulers: bool = False) -> Axes:
    ax, unit = style.axes(ax, size), section.wall.labels.length
    ax.set(aspect="equal", xlabel=f"Distance from the toe ({unit})", ylabel=f"Height ({unit})")
    ax.grid(False)
    if not rulers:
        ax.set_axis_off()
    return ax


def _blocks(section: Section, ax: Axes, soil: bool = True) -> None:
    for block in section.blocks:
        colour = _FILL[block.name.split()[-1]]
        if soil or colour == style.CONCRETE:
            edge = style.INK if colour == style.CONCRETE else "none"
            ax.fill(
                *zip(*block.corners, strict=True), fc=colour, ec=edge, lw=0.8, zorder=2 + (edge != "none")
            )


def arrow(
    ax: Axes, tip: tuple[float, float], tail: tuple[float, float], label: str, colour: str, side: int = 0
) -> None:
    """A force: an arrow with its label at the tail, or to one `side` of that (−1 left, 1 right)."""
    look = {"arrowstyle": "-|>", "color": colour, "lw": 1.6, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", tip, tail, arrowprops=look, zorder=6, annotation_clip=False)
    dx, dz = np.sign(np.subtract(tail, tip)).astype(int)
    where: dict[str, Any] = {
        "ha": ("center", "left", "right")[side or dx],
        "va": ("center", "bottom", "top")[dz],
    }
    ax.annotate(label, tail, (3 * dx, 3 * dz), textcoords="offset points", color=colour, **(_TEXT | where))
    ax.update_datalim([tip, tail])


def draw_section(section: Section, ax: Axes | None = None, solved: Equilibrium | None = None) -> Axes:
    """The wall in its ground and water. With `solved`, also the slip planes, any gap, and N'."""
    ax, shape = _frame(section, ax, (7.5, 4.4), rulers=True), section.wall.geometry
    base, top, back = section.base, shape.height, shape.base_width - shape.heel_length
    left, right, deep = -0.9 * top, base + 1.25 * top, -0.24 * top
    far = top + (right - back) * section.tan_slope
    ax.fill([left, right, right, left], [deep, deep, 0, 0], fc=style.FOUNDATION)
    ax.fill([back, right, right, back], [0, 0, far, top], fc=style.BACKFILL)
    for level, colour in ((section.h5, POOL), (section.h3, style.BUTTRESS)):
        ax.fill([left, back, back, left], [0, 0, level, level], fc=colour)
    _blocks(section, ax, soil=False)
    for level, span in ((section.h5, (left, shape.toe_length)), (section.h6, (back, right))):
        if level > 0:
            ax.plot(span, [level] * 2, color=style.BLUE, lw=1, zorder=2)
            at = 0.85 * left if span[0] == left else right - 0.1 * top
            ax.plot(at, level, marker=7, color=style.BLUE, ms=6)
    if section.wall.surcharge and section.wall.surcharge.pressure:
        xs = np.linspace(back if section.wall.surcharge.over_heel else base, right, 12)[:-1]
        ax.plot(xs, top + (xs - back) * section.tan_slope, ls="", marker=7, color=style.LOAD, ms=7)
        text = f"surcharge {number(section.wall.surcharge.pressure)} {section.wall.labels.stress}"
        ax.text(right, far + 0.1 * top, text, **_RIGHT)
    ax.text(right - 0.05 * top, 0.08 * top, "backfill", **_RIGHT)
    ax.text(right - 0.05 * top, deep / 2, "foundation", **_RIGHT)
    if section.h3 > 0.15 * top:
        ax.text(0.96 * left, 0.055 * top, "buttress", **_LEFT)
    if solved is not None:
        _wedges(solved, ax)
    ax.set(xlim=(left, right), ylim=(deep, far + 0.16 * top))
    return ax


def _wedges(solved: Equilibrium, ax: Axes) -> None:
    section, wedges, atand = solved.section, solved.wedges, earth_pressure.atand
    base, h3, h4 = section.base, section.h3, section.h4
    run = h4 / (wedges.active_plane - section.tan_slope)
    passive = earth_pressure.passive_plane(atand(wedges.buttress), atand(wedges.buttress_interface))
    slip = [-h3 / earth_pressure.tand(passive), 0, base, base + run], [h3, 0, 0, run * wedges.active_plane]
    ax.plot(*slip, color=style.FAILURE, lw=1.5, zorder=4)
    ax.vlines([0, base], 0, [max(h3, section.h5), h4], color=style.GREY, lw=0.8, ls="--", zorder=4)
    if solved.gap:
        span = (solved.contact, base) if solved.gap > 0 else (0, -solved.gap)
        ax.plot(span, (0, 0), color=style.BLUE, lw=4, solid_capstyle="butt", zorder=5)
        ax.text(span[int(solved.gap > 0)], -0.08 * h4, "gap", color=style.BLUE, **_TEXT)
    if solved.exists:
        x = solved.resultant_position
        arrow(ax, (x, 0), (x, -0.11 * section.wall.geometry.height), "N′", style.INK)


def draw_dimensions(section: Section, ax: Axes | None = None) -> Axes:
    """The section, with the names of its parts and of the report's heights."""
    ax, shape = draw_section(section, ax), section.wall.geometry
    step, unit = shape.height / 5, section.wall.labels.length

    def span(
        start: tuple[float, float], end: tuple[float, float], at: tuple[float, float], label: str
    ) -> None:
        ax.annotate("", start, end, arrowprops={"arrowstyle": "<->", "lw": 0.8, "shrinkA": 0, "shrinkB": 0})
        box = {"fc": "white", "ec": "none", "alpha": 0.85, "pad": 1}
        ax.text(*at, f"{label} = {np.hypot(*np.subtract(end, start)):.3g} {unit}", bbox=box, **_TEXT)

    heights = {"h_3": -step, "h_5": -2.5 * step, "h_4": section.base, "h_6": section.base + 2.5 * step}
    for name, x in heights.items():
        if height := getattr(section, name.replace("_", "")):
            span((x, 0), (x, height), (x, height * (0.5 if name == "h_3" else 0.85)), f"${name}$")
    span((0, -step / 2), (section.base, -step / 2), (section.base / 2, -step / 2), "$B$")
    ax.text(shape.toe_length / 2, shape.slab_thickness / 2, "toe", **_TEXT)
    ax.text(section.base - shape.heel_length / 2, shape.slab_thickness / 2, "heel", **_TEXT)
    ax.text(shape.toe_length - 0.02 * shape.height, 0.9 * shape.height, "stem", **_RIGHT)
    return ax


def draw_free_body(solved: Equilibrium, ax: Axes | None = None, base_forces: bool = True) -> Axes:
    """The structural wedge, with each force on its line of action. The arrows' lengths are not to scale."""
    section, f = solved.section, solved.forces
    ax, base, reach = _frame(section, ax, (7.5, 5.2)), section.base, 0.2 * section.h4
    _blocks(section, ax)

    def force(
        name: str, size: float, x: float, z: float, dx: float, dz: float, colour: str, side: int = 0
    ) -> None:
        if size > 0:
            arrow(ax, (x, z), (x - dx * reach, z - dz * reach), f"${name}$ = {number(size, 3)}", colour, side)

    margins = {}
    for letter, side_name, x, way, colour in (
        ("R", "right", base, -1, style.RED),
        ("L", "left", 0, 1, style.GREEN),
    ):
        earth, water = getattr(f, f"earth_{side_name}"), getattr(f, f"water_{side_name}")
        z_earth = getattr(f, f"earth_{side_name}_moment") / (earth or 1)
        z_water = getattr(f, f"water_{side_name}_moment") / (water or 1)
        # Where the two lines of action all but coincide, the water's arrow stands behind the soil's.
        behind = 3.3 * reach * bool(earth and water and abs(z_earth - z_water) < 0.35 * reach)
        force(f"E_{letter}", earth, x, z_earth, way, 0, colour)
        force(f"H_{letter}", water, x - way * behind, z_water, way, 0, style.BLUE)
        margins[letter] = behind + 3.3 * reach
    force("W", f.weight, f.weight_moment / f.weight, 0.42 * section.h4, 0, -1, style.INK)
    side = 1 if f.uplift_moment >= f.uplift * solved.resultant_position else -1
    if f.uplift:
        force("U", f.uplift, f.uplift_moment / f.uplift, 0, 0, 1, style.BLUE, side)
    for name, size, x, z, way, colour in (
        ("X_R", f.shear_right, base + 0.15 * reach, 0.75 * section.h4, -1, style.RED),
        (
            "X_L",
            f.shear_left,
            -0.15 * reach,
            max(section.h3, 0.25 * section.h4) + 0.8 * reach,
            1,
            style.GREEN,
        ),
    ):
        if size > 0:
            arrow(ax, (x, z), (x, z - 0.8 * way * reach), "", colour)
            beside = _RIGHT if way > 0 else _LEFT
            ax.text(
                x - 0.15 * way * reach,
                z - 0.3 * way * reach,
                f"${name}$ = {number(size, 3)}",
                color=colour,
                **beside,
            )
    if base_forces:
        force("N'", f.normal, solved.resultant_position, 0, 0, 1, style.INK, -side)
        force("T", f.base_shear, 0.5 * reach, -0.2 * reach, 1, 0, style.INK)
    else:
        ax.plot(0, 0, "o", color=style.INK, zorder=6)
        ax.text(0, -0.3 * reach, "toe", **_TEXT)
    ax.set(xlim=(-margins["L"], base + margins["R"]), ylim=(-1.4 * reach, 1.03 * section.h4))
    ax.set_title(f"Forces on the structural wedge ({section.wall.labels.force})")
    return ax


def draw_pressures(solved: Equilibrium, ax: Axes | None = None) -> Axes:
    """Water and effective earth pressure on three sides of the structural wedge, all to one scale."""
    section, wedges, water = solved.section, solved.wedges, solved.water
    ax, base = _frame(section, ax, (7.5, 5.0)), section.base
    _blocks(section, ax)
    z = np.linspace(0, section.h4, 200)
    driving = wedges.active_horizontal * section.backfill_stress(water, wedges.surcharge).at(z)
    resisting = wedges.passive_horizontal * section.buttress_stress(water).at(z)
    sides = [(base, 1, section.backfill_water(water).at(z), driving)]
    sides += [(0, -1, section.pool_water(water).at(z), resisting)]
    scale = 0.6 * section.h4 / max(wet[0] + earth[0] for *_, wet, earth in sides)
    for x, way, wet, earth in sides:
        inner, outer = x + way * scale * wet, x + way * scale * (wet + earth)
        ax.fill_betweenx(z, x, inner, fc=style.WATER, label="water" * (way > 0))
        ax.fill_betweenx(z, inner, outer, fc=style.LOAD, label="soil, effective" * (way > 0))
        for size, at in ((wet[0], (x + inner[0]) / 2), (earth[0], (inner[0] + outer[0]) / 2)):
            if size:
                ax.text(at, -0.035 * section.h4, number(size, 3), **_TEXT)
    xs = [base, base - max(solved.gap, 0), max(-solved.gap, 0), 0]
    uplift = section.water_weight * np.array(water.path.heads[1:5])
    ax.fill_between(xs, 0, -scale * uplift, fc=style.WATER)
    ax.set_title(f"Pressures ({section.wall.labels.stress} at the level of the base)")
    ax.legend(loc="upper right")
    return ax


def plot_heads(section: Section, gap: float = 0.0, ax: Axes | None = None, **line: Any) -> Axes:
    """Total head along the seepage path, with a gap of this length under the heel."""
    ax, unit = style.axes(ax, (7.0, 3.4)), section.wall.labels.length
    distances = np.cumsum([0, section.h6, gap, section.base - gap, 0, section.wet_buttress])
    if not ax.lines:
        ax.axvspan(distances[1], distances[4], color=style.FOUNDATION, alpha=0.35, lw=0)
        for name, start, end in (("backfill", 0, 1), ("base, heel to toe", 1, 4), ("buttress", 4, 5)):
            if distances[end] - distances[start] > 0.08 * distances[-1]:
                ax.text(
                    distances[[start, end]].mean(), 0.05, name, transform=ax.get_xaxis_transform(), **_TEXT
                )
    ax.plot(distances, section.water(gap).path.heads, marker="o", ms=4, **line)
    ax.set(xlabel=f"Distance along the seepage path ({unit})", ylabel=f"Total head ({unit})")
    ax.set_ylim(0, 1.1 * max(section.h5, section.h6, 1))
    return ax


def draw_soil_blocks(solved: Equilibrium, ax: Axes | None = None) -> Axes:
    """The soil above the heel and above the toe, pulled away from the concrete, with the forces between."""
    section, shape, wedges = solved.section, solved.section.wall.geometry, solved.wedges
    ax, apart, slab = _frame(section, ax, (7.5, 4.6)), 0.75 * shape.height, shape.slab_thickness
    _blocks(section, ax, soil=False)
    for block in section.blocks[2:]:
        shift = (apart if "backfill" in block.name else -apart, 0.2 * shape.height)
        ax.fill(*(np.array(block.corners) + shift).T, fc=_FILL[block.name.split()[-1]])
    backfill = wedges.active_horizontal, section.backfill_stress(solved.water, wedges.surcharge)
    buttress = wedges.passive_horizontal, section.buttress_stress(solved.water)
    back = section.base - shape.heel_length

    def push(face: float, way: int, name: str, *parts: tuple[float, Diagram]) -> None:
        if size := sum(factor * diagram.force(slab) for factor, diagram in parts):
            z = slab + sum(factor * diagram.moment(slab) for factor, diagram in parts) / size
            arrow(ax, (face, z), (face + 0.15 * way * apart, z), f"{name}\n{number(size, 3)}", style.RED)

    push(back, 1, "from behind", backfill, (1.0, section.backfill_water(solved.water)))
    push(shape.toe_length, -1, "from in front", buttress, (1.0, section.pool_water(solved.water)))
    middles = (back + shape.heel_length / 2 + apart, shape.toe_length / 2 - apart)
    for soil, x in zip((stem.heel_block(solved), stem.toe_block(solved)), middles, strict=True):
        ax.text(x, slab + 0.14 * shape.height, f"$N'$ = {number(soil.normal, 3)}", **_TEXT)
    ax.set_title(f"The soil blocks, and what they pass to the concrete ({section.wall.labels.force})")
    return ax


def draw_verdict(analysis: Analysis, system: SystemResult, target: float | None = 3.5) -> Figure:
    """The section with its wedges, beside the β of each limit state."""
    # Sliders redraw this figure, and fixed margins take half the time that fitting them does.
    figure = plt.figure(figsize=(9.0, 3.3), layout="none")
    left, right = figure.add_axes((0.07, 0.15, 0.52, 0.83)), figure.add_axes((0.715, 0.15, 0.275, 0.83))
    draw_section(analysis.section, left, analysis.at_means)
    plot_betas(system, target, right)
    return figure
