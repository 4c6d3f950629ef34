"""A strip of reinforced concrete at its strength, and a wall's utilisations under design codes."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from twlib.display import style
from twlib.display.charts import label
from twlib.display.wall import sketch


def draw_stress_block(
    thickness: float, depth: float, block: float, spacing: float, ax: Axes | None = None
) -> Axes:
    """A strip 1 m wide, to scale in mm, beside the two forces that make up its moment. `block` is a."""
    ax, width, bars = style.axes(ax, (8.4, 2.9)), 1000, thickness - depth
    ax.fill([0, width, width, 0], [0, 0, thickness, thickness], fc=style.CONCRETE, ec=style.INK, lw=0.8)
    ax.fill_between([0, width], thickness - block, thickness, color=style.BLUE, alpha=0.6, lw=0)
    places = np.arange(spacing / 2, width, spacing)
    ax.plot(places, np.full_like(places, bars), "o", color=style.RED)
    ax.text(width / 2, bars + 45, "bars, of area $A_s$ in all", color=style.INK, **sketch.TEXT)
    ax.text(width / 2, thickness + 35, "the compressed face", **sketch.TEXT)
    sketch.dimension(ax, (0, -55), (width, -55), "$b$ = 1,000 mm")
    sketch.dimension(ax, (-130, 0), (-130, thickness), "$h$")
    sketch.dimension(ax, (-60, bars), (-60, thickness), "$d$")

    cut, centre = 1250, thickness - block / 2
    ax.vlines(cut, 0, thickness, color=style.INK, lw=0.8)
    ax.fill_between([cut, cut + 130], thickness - block, thickness, color=style.BLUE, alpha=0.6, lw=0)
    ax.text(cut + 65, thickness + 35, "the stress block, $a$ deep", **sketch.TEXT)
    sketch.arrow(ax, (cut + 130, centre), (cut + 300, centre), "$0.85f'_c\\,a\\,b$", style.BLUE)
    ax.annotate("", (cut + 300, bars), (cut, bars), arrowprops={"arrowstyle": "-|>", "color": style.RED})
    ax.text(cut + 310, bars, "$A_sf_y$", color=style.RED, **sketch.LEFT)
    sketch.dimension(ax, (cut - 100, bars), (cut - 100, centre), "$d-a/2$")
    ax.set(aspect="equal", xlim=(-180, cut + 520), ylim=(-100, thickness + 70))
    ax.set_axis_off()
    return ax


def plot_utilisations(utilisations: Mapping[str, float], ax: Axes | None = None) -> Axes:
    """A bar for each limit state, red if it fails. A bar beyond 1.5 is cut there, and its label is not."""
    ax, values = style.axes(ax, (6.0, 3.0)), list(utilisations.values())
    colours = [style.FAILURE if value > 1 else style.RESISTANCE for value in values]
    bars = ax.barh([label(name) for name in utilisations], np.minimum(values, 1.5), 0.65, color=colours)
    ax.bar_label(bars, [f"{value:.2f}" for value in values], padding=3, fontsize=9, bbox=sketch.BACKING)
    ax.axvline(1, color=style.INK, lw=1, ls="--")
    ax.set(xlabel="Utilisation (1 just passes)", xlim=(0, 1.7), ylim=(len(values) - 0.5, -0.5))
    ax.grid(False)
    return ax
