"""The soil that stands on the slab, pulled away from the concrete."""

import numpy as np
from matplotlib.axes import Axes

from twlib.display import style
from twlib.display.wall import sketch
from twlib.display.wall.sketch import FILL, TEXT, arrow
from twlib.results import number
from twlib.twall import Equilibrium, stem
from twlib.twall.mechanics.diagrams import Diagram
from twlib.twall.mechanics.forces import Role


def draw_soil_blocks(solved: Equilibrium, ax: Axes | None = None) -> Axes:
    """The soil above the heel and above the toe, pulled away from the concrete, with the forces between."""
    section, shape, wedges = solved.section, solved.section.wall.geometry, solved.wedges
    ax, apart, slab = sketch.frame(section, ax, (7.5, 4.6)), 0.75 * shape.height, shape.slab_thickness
    sketch.blocks(section, ax, soil=False)
    for block in (x for x in section.blocks if x.role != Role.CONCRETE):
        shift = (apart if block.name.endswith(("backfill", "flood")) else -apart, 0.2 * shape.height)
        ax.fill(*(np.array(block.corners) + shift).T, fc=FILL[block.name.split()[-1]])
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
        ax.text(x, slab + 0.14 * shape.height, f"$N'$ = {number(soil.normal, 3)}", **TEXT)
    ax.set_title(f"The soil blocks, and what they pass to the concrete ({section.wall.labels.force})")
    return ax
