"""Drawings of the wall, to scale: its section, its free body, and the pressures and seepage around it."""

from twlib.display.wall.free_body import draw_free_body
from twlib.display.wall.pressures import draw_pressures, plot_heads
from twlib.display.wall.section import draw_dimensions, draw_section, draw_verdict
from twlib.display.wall.sketch import POOL, arrow
from twlib.display.wall.soil_blocks import draw_soil_blocks

__all__ = [
    "POOL",
    "arrow",
    "draw_dimensions",
    "draw_free_body",
    "draw_pressures",
    "draw_section",
    "draw_soil_blocks",
    "draw_verdict",
    "plot_heads",
]
