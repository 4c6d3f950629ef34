"""The soil that stands on the slab, pulled away from the concrete."""

import numpy as np
from matplotlib.axes import Axes

from twlib.display import style
from twlib.display.wall import sketch
from twlib.display.wall.members import Push, pushes_on_stem
from twlib.display.wall.sketch import FILL, LEFT, RIGHT, arrow
from twlib.results import number
from twlib.twall import Equilibrium, Rules, stem
from twlib.twall.mechanics.forces import BEHIND
from twlib.twall.mechanics.outline import Side
from twlib.twall.mechanics.stem import follows_sliding


def draw_soil_blocks(solved: Equilibrium, ax: Axes | None = None, rules: Rules | None = None) -> Axes:
    """The soil above the heel and above the toe, pulled away from the concrete, with its static forces.

    With no `rules`, the blocks are pressed by the wedges of `solved`. Otherwise they pass on the stem's loads
    under those rules. For the default ones give an analysis's `at_rest`: the soil that resists is then at rest
    too, and has no shear on its sides. The arrows' lengths are not to scale.
    """
    section, rules = solved.section, rules or Rules(stem_at_sliding_factor=True)
    ax, reach = sketch.frame(section, ax, (9.2, 5.0)), 0.15 * max(section.top, 0.7 * section.base)
    sketch.blocks(section, ax, soil=False)
    for side, wedge in zip(section.sides, solved.wedges.pair, strict=True):
        shift = np.array([4.2 * side.sign * reach, 2.6 * reach])
        parts = side.blocks(section.water_weight, section.counts_toe_soil or side.sign == BEHIND)
        for part in parts:
            ax.fill(*(np.array(part.corners, dtype=float) + shift).T, fc=FILL[part.name.split()[-1]])
        pushes = pushes_on_stem(solved, rules, side)
        clear = _horizontal_forces(ax, side, pushes, shift, reach)
        has_shears = wedge.drives or follows_sliding(section, rules)
        _vertical_forces(ax, solved, side, shift, reach, clear if has_shears else None)
    ax.set_xlim(-7.9 * reach, section.base + 7.9 * reach)
    ax.set_title(f"The soil blocks, and what they pass to the stem ({section.wall.labels.force})")
    return ax


def _horizontal_forces(ax: Axes, side: Side, pushes: list[Push], shift: np.ndarray, reach: float) -> float:
    """Each push on the block's outer plane, the stem's equal answer, and the same push on the stem.

    Returns a height that is clear of the block's labels.
    """
    levels = sketch.spread([push.level for push in pushes], 0.42 * reach)
    outward, (dx, dz) = side.sign * reach, shift
    outer, inner = (LEFT, RIGHT)[:: side.sign]
    for push, level in zip(pushes, levels, strict=True):
        face, symbol = side.face(push.level), f"${push.symbol}$"
        places = (
            (side.edge + dx, dz, outward, f"{symbol} = {number(push.size, 3)}", outer),
            (face + dx, dz, -outward, symbol, inner),
            (face, 0.0, outward, symbol, outer),
        )
        for x, lift, length, label, look in places:
            arrow(ax, (x, push.level + lift), (x + length, push.level + lift), "", push.colour)
            ax.text(x + 1.1 * length, level + lift, label, color=push.colour, **look)
    return max([side.slab, *levels]) + dz + 0.3 * reach


def _vertical_forces(
    ax: Axes, solved: Equilibrium, side: Side, shift: np.ndarray, reach: float, clear: float | None
) -> None:
    """The block's weight, the shear on its two sides, and the water and the slab that hold it up.

    The shears are drawn above the height `clear`, which is None for a block that has none.
    """
    is_behind, (dx, dz) = side.sign == BEHIND, shift
    block = (stem.heel_block if is_behind else stem.toe_block)(solved)
    if not block.weight:
        return
    letter, (outer, inner) = "R" if is_behind else "L", (LEFT, RIGHT)[:: side.sign]
    loads, middle = solved.section.fill_on(side), (side.edge + side.foot) / 2
    centre = sum(load.vertical * load.x for load in loads) / block.weight
    top = max(side.level, side.water) + dz
    low = max(top - 1.3 * reach, clear or 0.0)

    def label(symbol: str, size: float) -> str:
        return f"${symbol}$ = {number(abs(size), 3)}"

    tip, tail = (centre + dx, top - 0.5 * reach), (centre + dx, max(top + 0.7 * reach, low + 1.1 * reach))
    arrow(ax, tip, tail, label(f"W_{letter}", block.weight), style.INK)
    # Assumed shears can put the resultant outside a light block. It is then drawn at the nearer end.
    position = np.clip(block.position, 0, abs(side.edge - side.foot)) if clear else abs(side.edge - centre)
    under = [(middle, f"U_{letter}", block.uplift, style.BLUE)] * bool(block.uplift)
    under += [(side.edge - side.sign * position, f"N'_{letter}", block.normal, style.INK)]
    under.sort(key=lambda force: force[0])
    places = np.array(sketch.spread([force[0] for force in under], 0.2 * reach)) + dx
    for (_, symbol, size, colour), x, way in zip(under, places, (-1, 1), strict=False):
        arrow(ax, (x, side.slab + dz), (x, side.slab + dz - reach), label(symbol, size), colour, way)

    shears = (
        (side.edge + 0.15 * side.sign * reach, f"X^*_{letter}", block.outer_shear, outer, side.sign),
        (side.foot - 0.15 * side.sign * reach, f"D_{letter}", block.stem_shear, inner, -side.sign),
    )
    for x, symbol, size, look, way in shears:
        if clear and size:
            ends = [(x + dx, low), (x + dx, low + 0.9 * reach)][:: 1 if size > 0 else -1]
            arrow(ax, ends[0], ends[1], "", style.INK)
            ax.text(x + dx + 0.15 * way * reach, low + 0.55 * reach, label(symbol, size), **look)
