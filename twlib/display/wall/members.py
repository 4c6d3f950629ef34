"""The members of the wall, one at a time: the loads on the stem, heel, toe and key, and the stem's diagrams."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from twlib.display import style
from twlib.display.charts import thousands
from twlib.display.wall import sketch
from twlib.display.wall.section import draw_bounding_planes
from twlib.display.wall.sketch import BACKING, LEFT, RIGHT, TEXT, arrow, dimension
from twlib.results import number
from twlib.twall import Equilibrium, Rules, Section, Stability, stem
from twlib.twall.mechanics.diagrams import Profile, base_pressure
from twlib.twall.mechanics.forces import BEHIND
from twlib.twall.mechanics.outline import Side
from twlib.twall.mechanics.stem import effect


class Push(NamedTuple):
    """The soil's or the water's push on one face of the stem. `level` is above the underside of the base."""

    symbol: str
    colour: str
    size: float
    level: float
    factor: float
    profile: Profile


def pushes_on_stem(solved: Equilibrium, rules: Rules, side: Side) -> list[Push]:
    """The static pushes of the water and of the soil on one face of the stem, where there are any."""
    loads, pushes = stem.pressures(solved, rules), []
    letter, water = ("R", "water in the backfill") if side.sign == BEHIND else ("L", "water in front")
    earth = style.RED if side.sign == solved.wedges.way else style.GREEN
    for symbol, colour, name in (("H", style.BLUE, water), ("E", earth, side.soil)):
        factor, profile = loads[name]
        if size := abs(factor) * profile.force(side.slab):
            level = side.slab + profile.moment(side.slab) / profile.force(side.slab)
            pushes.append(Push(f"{symbol}^*_{letter}", colour, size, level, abs(factor), profile))
    return pushes


def draw_stem_diagrams(
    solved: Equilibrium, rules: Rules | None = None, axes: Sequence[Axes] | None = None, label: str = ""
) -> Sequence[Axes]:
    """The net pressure, shear and bending moment along the stem of any solved wall, with the largest of each.

    They are positive towards the toe, and with the back of the stem in tension. For an analysis, give its
    `at_means` and its `rules`. To compare load cases, give each a `label` and pass the returned `axes` back.
    """
    section, loads = solved.section, stem.pressures(solved, rules or Rules())
    slab, top, unit = section.behind.slab, section.top, section.wall.labels
    if axes is None:
        axes = list(plt.subplots(1, 3, figsize=(8.6, 3.6), sharey=True)[1])
    steps = [profile.top + side * 1e-9 * top for _, profile in loads.values() for side in (0, 1)]
    levels = np.unique(np.clip([*np.linspace(slab, top, 201), *steps], slab, top))
    panels = {"at": f"Net pressure ({unit.stress})", "force": f"Shear ({unit.force})"}
    for ax, (kind, name) in zip(axes, (panels | {"moment": f"Moment ({unit.moment})"}).items(), strict=True):
        values = effect(loads, kind, levels) + np.zeros_like(levels)
        largest = number(values[np.argmax(np.abs(values))])
        (line,) = ax.plot(values, levels - slab, label=f"{label}: {largest}" if label else largest)
        ax.fill_betweenx(levels - slab, values, color=line.get_color(), alpha=0.12, lw=0)
        ax.axvline(0, color=style.INK, lw=0.8)
        ax.set(xlabel=name, ylim=(0, top - slab))
        ax.legend(
            title="largest", title_fontsize=9, loc="lower left", bbox_to_anchor=(0, 1), alignment="left"
        )
        thousands(ax.xaxis)
    axes[0].set_ylabel(f"Height above the slab ({unit.length})")
    return axes


def draw_stem_pressures(
    solved: Equilibrium, rules: Rules | None = None, ax: Axes | None = None, resultants: bool = False
) -> Axes:
    """The static pressures of water and soil on the stem's two faces, to one scale, with the levels they start at.

    With `resultants`, each diagram's force and its height above the slab are marked in place of the levels.
    """
    section, rules = solved.section, rules or Rules()
    ax, slab, unit = sketch.frame(section, ax, (7.5, 4.4)), section.behind.slab, section.wall.labels
    sketch.blocks(section, ax, soil=False)
    height = max(section.top, section.h4)
    z, sides = np.linspace(slab, height, 300), [(x, pushes_on_stem(solved, rules, x)) for x in section.sides]
    largest = max(sum(x.factor * x.profile.at(slab) for x in pushes) for _, pushes in sides)
    scale, step = 0.6 * height / (largest or 1), 0.04 * height
    for side, pushes in sides:
        edge, look = side.foot + 0 * z, LEFT if side.sign == BEHIND else RIGHT
        for push in pushes:
            inner, edge = edge, edge + side.sign * scale * push.factor * push.profile.at(z)
            is_water = push.colour == style.BLUE
            name = ("water" if is_water else "soil, effective") * (side.sign == BEHIND)
            ax.fill_betweenx(
                z, inner, edge, fc=style.WATER if is_water else style.LOAD, alpha=0.6, label=name
            )
        far = edge[0] + side.sign * step
        if not resultants:
            names = ("h_4", "h_6") if side.sign == BEHIND else ("h_3", "h_5")
            marks = [(n, x) for n, x in zip(names, (side.level, side.water), strict=True) if x > slab]
            for (name, level), place in zip(
                marks, sketch.spread([x for _, x in marks], 1.5 * step), strict=True
            ):
                ax.plot([side.foot, far], [level] * 2, color=style.GREY, lw=0.6, ls="--")
                ax.text(far, place, f" ${name}$ = {level:.3g} {unit.length} ", **look)
            sizes = [
                f"{'water' if x.colour == style.BLUE else 'soil'} {number(x.factor * x.profile.at(slab), 3)}"
                for x in pushes
            ]
            ax.text(far, slab, f" {', '.join(sizes)} ", **look)
            continue
        for push, place in zip(pushes, sketch.spread([x.level for x in pushes], 1.5 * step), strict=True):
            arrow(ax, (side.face(push.level), push.level), (far, push.level), "", push.colour)
            text = f" ${push.symbol}$ = {number(push.size, 3)} at {number(push.level - slab, 3)} "
            ax.text(far, place, text, color=push.colour, **look)
    ax.plot([section.front.foot, section.behind.foot], [slab] * 2, color=style.FAILURE, lw=2.5, zorder=5)
    ax.text(section.front.foot, slab / 2, f"foot, $t$ = {slab:.3g} {unit.length} above the base", **LEFT)
    ax.set_xlim(section.front.foot - 0.8 * height, section.behind.foot + 1.2 * height)
    ax.legend(loc="upper left")
    marked = f"Forces ({unit.force}) and their heights above the foot ({unit.length})"
    ax.set_title(marked if resultants else f"Pressures on the stem ({unit.stress} at its foot)")
    return ax


def draw_weights(section: Section, ax: Axes | None = None) -> Axes:
    """The free body with its dimensions, and each block's weight at its centroid, numbered in the table's order."""
    ax, shape, base = sketch.frame(section, ax, (4.6, 5.0)), section.wall.geometry, section.base
    sketch.blocks(section, ax)
    draw_bounding_planes(section, ax)
    step, back = 0.07 * section.top, section.behind.foot
    for count, weight in enumerate(section.weights, start=1):
        ax.plot(weight.x, weight.z, "o", color=style.INK, ms=3, zorder=6)
        arrow(ax, (weight.x, weight.z - 1.1 * step), (weight.x, weight.z), "", style.INK)
        ax.text(weight.x + 0.25 * step, weight.z + 0.1 * step, f"$W_{count}$", bbox=BACKING, **LEFT)
    across = [(0, shape.toe_length, -1.3, "b_t"), (back, base, -1.3, "b_h"), (0, base, -2.3, "B")]
    for start, end, row, name in across:
        dimension(ax, (start, row * step), (end, row * step), "")
        ax.text((start + end) / 2, (row - 0.45) * step, f"${name}$ = {end - start:.3g}", **TEXT)
    slab, top = shape.slab_thickness, section.top
    upright = [
        (-step, 0, slab, "t", RIGHT),
        (-step, slab, top, "h_s", RIGHT),
        (base + step, 0, section.h4, "h_4", LEFT),
    ]
    for x, start, end, name, look in upright:
        dimension(ax, (x, start), (x, end), "")
        ax.text(x, (start + end) / 2, f"  ${name}$ = {end - start:.4g}  ", **look)
    ax.text(back, top + 0.6 * step, f"$b_s$ = {shape.stem_thickness:.3g}", **RIGHT)
    ax.plot(0, 0, "o", color=style.INK, ms=4, zorder=6)
    ax.text(-0.2 * step, -0.5 * step, "toe", **RIGHT)
    ax.set(xlim=(-4 * step, base + 3.5 * step), ylim=(-3.2 * step, max(top, section.h4) + 1.3 * step))
    ax.set_title(f"Dimensions ({section.wall.labels.length}) and weights")
    return ax


def draw_cantilevers(worked: Stability, ax: Axes | None = None) -> Axes:
    """The stem, heel and toe cut apart, with a red line on each face that is in tension.

    It shows the net pressure on the stem, the mean weight of what stands on the slab, and the base pressure.
    """
    solved, section = worked.solved, worked.solved.section
    ax, slab, top = sketch.frame(section, ax, (7.0, 5.2)), section.behind.slab, section.top
    strip, apart = base_pressure(section.base, solved.resultant_position), 0.2 * top
    scale = 0.17 * top / max(worked.toe_pressure, worked.heel_pressure)
    front, back = section.front.foot, section.behind.foot
    tension: dict[str, Any] = {"color": style.FAILURE, "lw": 3, "zorder": 5}
    concrete: dict[str, Any] = {"fc": style.CONCRETE, "ec": style.INK, "lw": 0.8, "zorder": 3}
    ax.fill([front, back, back, front], [0, 0, slab, slab], **concrete)

    for side, name in zip(section.sides, ("heel", "toe"), strict=True):
        x, shift = np.linspace(side.foot, side.edge, 100), side.sign * apart
        ax.fill(
            np.array([side.foot, side.edge, side.edge, side.foot]) + shift, [0, 0, slab, slab], **concrete
        )
        up = worked.vertical * strip.at(x) * (x >= strip.start) * (x <= strip.end * (1 + 1e-9))
        ax.fill_between(x + shift, -scale * up, fc=style.RESISTANCE, alpha=0.35)
        arrow(ax, (x[50] + shift, 0), (x[50] + shift, -scale * up[50]), "", style.RESISTANCE)
        for end, look in zip((0, -1), (RIGHT, LEFT)[:: side.sign], strict=True):
            ax.text(x[end] + shift, -scale * up[end], f" {number(up[end], 3)} ", **look)
        if down := sum(load.vertical for load in section.fill_on(side)) / (abs(side.edge - side.foot) or 1):
            ax.fill_between(x + shift, slab, slab + scale * down, fc=style.LOAD, alpha=0.6)
            arrow(ax, (x[50] + shift, slab), (x[50] + shift, slab + scale * down), number(down, 3), style.INK)
        is_on_top = (worked.moments[name] > 0) == (side.sign == BEHIND)
        ax.plot(x[[0, -1]] + shift, [slab * is_on_top] * 2, **tension)
        ax.text(x[50] + shift, slab / 2, name, **TEXT)

    z = np.linspace(slab, top, 100)
    pressure, lift = effect(stem.pressures(solved, Rules()), "at", z), 1.1 * apart
    ax.fill_betweenx(z + lift, section.front.face(z), section.behind.face(z), **concrete)
    width = 0.2 * top * pressure / (np.abs(pressure).max() or 1)
    ax.fill_betweenx(z + lift, back, back + width, fc=style.LOAD, alpha=0.6)
    arrow(ax, (back, z[33] + lift), (back + width[33], z[33] + lift), "", style.INK)
    ax.text(back + width[0], slab + lift, f" {number(pressure[0], 3)}", **LEFT)
    stretched = section.behind if worked.moments["stem"] > 0 else section.front
    ax.plot(stretched.face(z) + 0 * z, z + lift, label="face in tension", **tension)
    ax.text(front, z[50] + lift, "stem ", **RIGHT)
    ax.set_xlim(-2.2 * apart, section.base + 2.2 * apart)
    ax.legend(loc="upper right")
    ax.set_title(f"Three cantilevers and their pressures ({section.wall.labels.stress})")
    return ax


def draw_key_planes(section: Section, ax: Axes | None = None) -> Axes:
    """The foot of a wall that has a shear key and is pushed towards its toe, with its two planes of sliding."""
    ax, base, (depth, width, position) = sketch.frame(section, ax, (7.5, 3.2)), section.base, section.key
    left, right, step = -0.35 * base, 1.35 * base, 0.05 * base
    ceiling = max(section.h3, section.behind.slab) + 3 * step
    ax.fill_between([left, right], -depth - 3 * step, 0, fc=style.FOUNDATION)
    ax.fill_between([left, section.front.foot], 0, section.h3, fc=style.BUTTRESS)
    ax.fill_between([section.behind.foot, right], 0, section.behind.at_stem, fc=style.BACKFILL)
    sketch.blocks(section, ax, soil=False)
    ax.plot([0, 0, base, base], [0, -depth, -depth, 0], color=style.FAILURE, zorder=4, label="level plane")
    ax.plot([0, position], [0, -depth], color=style.BLUE, ls="--", zorder=4, label="rising plane")
    sketch.angle(ax, (0, 0), -np.degrees(np.arctan2(depth, position)), 0, 0.45 * position, "ω")
    for start, end, name in ((0, position, "a"), (position, position + width, "w")):
        dimension(ax, (start, -depth - step), (end, -depth - step), "")
        ax.text((start + end) / 2, -depth - 1.8 * step, f"${name}$", **TEXT)
    dimension(ax, (right - step, 0), (right - step, -depth), "$d$")
    dimension(ax, (left + step, 0), (left + step, section.h3), "$h_3$")
    arrow(ax, (base, -depth / 2), (base + 2.5 * step, -depth / 2), "$E_{kR}$", style.RED)
    arrow(ax, (0, -depth / 2), (-2.5 * step, -depth / 2), "$E_{kL}$", style.GREEN)
    ax.set(xlim=(left, right), ylim=(-depth - 3 * step, ceiling))
    ax.legend(loc="upper right")
    return ax
