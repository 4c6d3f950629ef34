"""The pressures of soil and water around the free body, and the heads along the seepage path."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from twlib.display import style
from twlib.display.wall import sketch
from twlib.display.wall.sketch import LEFT, RIGHT, TEXT
from twlib.results import number
from twlib.twall import Equilibrium, Section
from twlib.twall.mechanics.diagrams import base_pressure


def draw_pressures(solved: Equilibrium, ax: Axes | None = None, base: bool = False) -> Axes:
    """Water and static effective earth pressure on three sides of the free body, all to one scale.

    With `base`, the ground's effective pressure on the base is drawn below the uplift.
    """
    section, water = solved.section, solved.water
    ax, height = sketch.frame(section, ax, (7.5, 5.0)), max(section.h4, section.top)
    sketch.blocks(section, ax)
    z, sides = np.linspace(0, height, 400), []
    for side, wedge, column in zip(section.sides, solved.wedges.pair, water.columns, strict=True):
        stress = column.stress._replace(uniform=side.surcharge if wedge.drives else 0.0)
        counted = wedge.coefficient * (1.0 if wedge.drives else section.passive_share) * bool(side.level)
        sides.append((side, column.pore_pressure.at(z), counted * wedge.acting_stress(stress).at(z)))
    x = np.linspace(0, section.base, 400)
    uplift, ground = water.pressure_at(x), np.zeros_like(x)
    if base and solved.exists:
        strip = base_pressure(section.base, solved.resultant_position)
        ground = solved.forces.normal * strip.at(x) * (x >= strip.start) * (x <= strip.end * (1 + 1e-9))
    largest = max((uplift + ground).max(), *((wet + earth).max() for _, wet, earth in sides))
    scale = 0.6 * height / (largest or 1)

    for side, wet, earth in sides:
        inner = side.edge + side.sign * scale * wet
        outer = inner + side.sign * scale * earth
        ax.fill_betweenx(z, side.edge, inner, fc=style.WATER)
        ax.fill_betweenx(z, inner, outer, fc=style.LOAD)
        sizes = [f"{name} {number(x[0], 3)}" for name, x in (("water", wet), ("soil", earth)) if x[0] > 0]
        place = outer[0] + 0.02 * side.sign * height
        ax.text(place, 0.03 * height, "\n".join(sizes), **(LEFT if side.sign > 0 else RIGHT))
    ax.fill_between(x, 0, -scale * uplift, fc=style.WATER, label="water" * bool(uplift.any()))
    ax.fill_between(x, -scale * uplift, -scale * (uplift + ground), fc=style.LOAD, label="soil, effective")
    for end, look in ((0, RIGHT), (-1, LEFT)):
        if ground[end]:
            depth = max(scale * (uplift[end] + ground[end]), 0.06 * height)
            ax.text(x[end], -depth, f" soil {number(ground[end], 3)} ", **look)
    ax.set_title(f"Pressures ({section.wall.labels.stress} at the level of the base)")
    ax.set_xlim(-0.9 * height, section.base + 1.0 * height)
    ax.legend(loc="upper left")
    return ax


def plot_heads(section: Section, gap: float = 0.0, ax: Axes | None = None, **line: Any) -> Axes:
    """Total head along the seepage path, with a gap of this length under the heel."""
    ax, unit = style.axes(ax, (7.0, 3.4)), section.wall.labels.length
    water = section.seepage(gap)
    # Under the base the path turns at each end of a stretch, and passes down and up each key or cut-off.
    turns = {x for stretch in water.stretches for x in (stretch.near, stretch.far)}
    xs = np.sort(np.add.outer(list(turns), [-1e-9, 1e-9]).ravel())[::-1]
    detours = sum(each.length * (xs < each.near) for each in water.stretches if each.near == each.far)
    along = section.behind.wet + section.base - xs + detours
    distances = np.array([0, *along, along[-1] + section.front.wet])
    heads = [section.h6, *water.pressure_at(xs) / section.water_weight, section.h5]
    if not ax.lines:
        ax.axvspan(along[0], along[-1], color=style.FOUNDATION, alpha=0.35, lw=0)
        for name, start, end in (("backfill", 0, 1), ("base, heel to toe", 1, -2), ("buttress", -2, -1)):
            if distances[end] - distances[start] > 0.08 * distances[-1]:
                middle = distances[[start, end]].mean()
                ax.text(middle, 0.05, name, transform=ax.get_xaxis_transform(), **TEXT)
    ax.plot(distances, heads, marker="o", ms=4, **line)
    ax.set(xlabel=f"Distance along the seepage path ({unit})", ylabel=f"Total head ({unit})")
    ax.set_ylim(0, 1.1 * max(section.h5, section.h6, 1))
    return ax
