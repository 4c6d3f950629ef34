"""The free body, drawn from the list of forces. Forces of one kind are drawn as their resultant."""

from collections.abc import Iterable
from typing import NamedTuple

from matplotlib.axes import Axes

from twlib.display import style
from twlib.display.wall import sketch
from twlib.display.wall.section import draw_bounding_planes, draw_line_loads
from twlib.display.wall.sketch import BACKING, EXTRA, LEFT, RIGHT, TEXT, arrow
from twlib.results import number
from twlib.twall import Equilibrium
from twlib.twall.mechanics.forces import BEHIND, Force, Role
from twlib.twall.mechanics.outline import Side


class Resultant(NamedTuple):
    """Some parallel forces as one, with the height or the distance from the toe at which it acts."""

    symbol: str
    colour: str
    size: float
    arm: float

    @classmethod
    def of(cls, symbol: str, colour: str, parts: Iterable[tuple[float, float]]) -> "Resultant":
        """From each force's size and lever arm."""
        listed = list(parts)
        size = sum(size for size, _ in listed)
        return cls(symbol, colour, size, sum(size * arm for size, arm in listed) / (size or 1))

    @property
    def label(self) -> str:
        """Its symbol and its size."""
        return f"${self.symbol}$ = {number(abs(self.size), 3)}"


def _horizontal(symbol: str, colour: str, forces: Iterable[Force]) -> Resultant:
    return Resultant.of(symbol, colour, ((force.horizontal, force.z) for force in forces))


def _vertical(symbol: str, colour: str, forces: Iterable[Force]) -> Resultant:
    return Resultant.of(symbol, colour, ((force.vertical, force.x) for force in forces))


def draw_free_body(
    solved: Equilibrium, ax: Axes | None = None, base_forces: bool = True, lever_arms: bool = False
) -> Axes:
    """The wall and the soil on it, with each force on its line of action. The arrows' lengths are not to scale.

    With `lever_arms`, each force's distance from the toe is marked too.
    """
    section = solved.section
    ax, height = sketch.frame(section, ax, (7.5, 5.6 if lever_arms else 5.0)), max(section.h4, section.top)
    reach = 0.2 * max(height, 0.7 * section.base)
    sketch.blocks(section, ax)
    draw_bounding_planes(section, ax)
    for side in section.sides:
        _on_plane(solved, side, ax, reach, lever_arms)
    highest = max(height, draw_line_loads(section, ax, reach))
    lowest = _on_body(solved, ax, reach, base_forces, lever_arms)
    ax.plot(0, 0, "o", color=style.INK, ms=4, zorder=6)
    ax.text(-0.08 * reach, -0.14 * reach, "toe", **RIGHT)
    margin = (3.9 if lever_arms else 3.1) * reach
    ax.set(xlim=(-margin, section.base + margin), ylim=(lowest, highest + 0.4 * reach))
    unit = section.wall.labels
    ax.set_title(f"Forces on the free body ({unit.force})" + f" and lever arms ({unit.length})" * lever_arms)
    return ax


def _on_plane(solved: Equilibrium, side: Side, ax: Axes, reach: float, lever_arms: bool) -> None:
    """The forces on the plane through the heel or the toe."""
    forces = [force for force in solved.forces.items if force.side == side.sign]
    letter, look = ("R", LEFT) if side.sign == BEHIND else ("L", RIGHT)
    colour = style.RED if side.sign == solved.wedges.way else style.GREEN
    soil = [force for force in forces if force.role not in (Role.WATER, Role.EARTHQUAKE)]
    pushes = [
        _horizontal(f"E_{letter}", colour, soil),
        _horizontal(f"H_{letter}", style.BLUE, (x for x in forces if x.role == Role.WATER)),
        _horizontal(rf"\Delta E_{letter}", EXTRA, (x for x in forces if x.role == Role.EARTHQUAKE)),
    ]
    pushes = sorted((push for push in pushes if push.size), key=lambda push: push.arm)
    # A classical passive force is in no moment, so it has no lever arm. It is drawn where a triangle would act.
    # Arrows that share a line of action are drawn a hair apart, so that both show.
    heights = sketch.spread([push.arm or side.level / 3 for push in pushes], 0.08 * reach)
    length = (1.7 if lever_arms else 0.9) * reach
    tail = side.edge + side.sign * length
    levels = sketch.spread(heights, 0.32 * reach)
    for index, (push, z, level) in enumerate(zip(pushes, heights, levels, strict=True)):
        ends = [(side.edge, z), (tail, z)][:: 1 if push.size * side.sign > 0 else -1]
        arrow(ax, ends[0], ends[1], "", push.colour)
        ax.plot([tail, tail + 0.2 * side.sign * reach], [z, level], color=push.colour, lw=0.5)
        ax.text(tail + 0.25 * side.sign * reach, level, push.label, color=push.colour, **look)
        if lever_arms and push.arm:
            x = side.edge + side.sign * length * (index + 1.2) / (len(pushes) + 0.6)
            sketch.dimension(ax, (x, 0), (x, z), "", colour=style.GREY)
            ax.text(x, -(0.16 + 0.26 * (index % 2)) * reach, number(push.arm, 3), color=push.colour, **TEXT)
    if lever_arms and pushes:
        ax.plot([side.edge, tail], [0, 0], color=style.GREY, lw=0.5)
    if (drag := _vertical(f"X_{letter}", colour, forces)).size:
        x, low = side.edge + 0.12 * side.sign * reach, max([0.0, *levels]) + 0.3 * reach
        ends = [(x, low), (x, low + 0.7 * reach)][:: 1 if drag.size > 0 else -1]
        arrow(ax, ends[0], ends[1], "", colour)
        ax.text(x + 0.15 * side.sign * reach, low + 0.4 * reach, drag.label, color=colour, **look)


def _on_body(solved: Equilibrium, ax: Axes, reach: float, base_forces: bool, lever_arms: bool) -> float:
    """The weight, the inertia and the forces on the base. Returns the lowest level that the drawing needs."""
    section, forces = solved.section, solved.forces
    inner = [x for x in forces.items if not x.side and not x.name.startswith("line load")]
    weights = [x for x in inner if x.vertical > 0]
    weight = _vertical("W", style.INK, weights)
    centre = sum(x.vertical * x.z for x in weights) / weight.size
    arrow(ax, (weight.arm, centre), (weight.arm, centre + 0.8 * reach), "", style.INK)
    ax.text(weight.arm, centre + reach, weight.label, bbox=BACKING, **TEXT)
    if (inertia := _horizontal("k_h W", EXTRA, inner)).size:
        tip = weight.arm - 0.8 * reach * forces.way
        arrow(ax, (tip, inertia.arm), (weight.arm, inertia.arm), "", EXTRA)
        ax.text(weight.arm, inertia.arm - 0.25 * reach, inertia.label, color=EXTRA, bbox=BACKING, **TEXT)

    under = [_vertical("U", style.BLUE, (x for x in inner if x.vertical < 0))]
    under += [Resultant("N'", style.INK, forces.normal, solved.resultant_position)] * base_forces
    under = sorted((each for each in under if each.size), key=lambda each: each.arm)
    floor = -section.key.depth - 0.8 * reach
    for each, side in zip(under, (-1, 1) if len(under) > 1 else (0,), strict=False):
        arrow(ax, (each.arm, 0), (each.arm, floor), each.label, each.colour, side)
    # A classical method's passive force is the most that the soil could give, and may exceed the push.
    carried = forces.base_shear if section.method == "wedges" else max(forces.base_shear, 0)
    if base_forces and (shear := Resultant("T", style.INK, forces.way * carried, 0.0)).size:
        start, below = section.base - 0.8 * reach, -0.16 * reach
        ends = [(start + 0.7 * reach, below), (start, below)][:: 1 if shear.size > 0 else -1]
        arrow(ax, ends[0], ends[1], "", style.INK)
        ax.text(start + 0.35 * reach, -0.45 * reach, shear.label, **TEXT)
    level = floor - 0.4 * reach
    if lever_arms:
        for each in (weight, *under):
            level -= 0.32 * reach
            label = f"${each.symbol}$ at {number(each.arm, 3)}"
            sketch.dimension(ax, (0, level), (each.arm, level), "", colour=style.GREY)
            ax.text(each.arm + 0.1 * reach, level, label, color=each.colour, **LEFT)
        ax.plot([0, 0], [floor - 0.4 * reach, level], color=style.GREY, lw=0.5)
    return level - 0.2 * reach
