"""Pictures of plane limit states in two standard normal variables, of bounds on their PUP, and of its integral."""

import itertools
import math
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Rectangle

from twlib.arrays import Array
from twlib.display import style
from twlib.errors import InputError
from twlib.reliability import Bounds, Planes
from twlib.results import number

_COLOURS = (style.BLUE, style.ORANGE, style.GREEN, style.PURPLE, style.SKY)


def draw_planes(planes: Planes, reach: float = 3.0, ax: Axes | None = None, labels: bool = True) -> Axes:
    """Each limit state with its failing side shaded, over rings one standard deviation apart.

    With `labels`, an arrow runs to each design point that is in view, and the limit state's number follows.
    """
    if planes.normals.shape[1] != 2:
        raise InputError(f"planes must have 2 variables to be drawn, got {planes.normals.shape[1]}.")
    ax = style.axes(ax, (4.0, 4.0))
    for radius in range(1, int(1.5 * reach) + 1):
        ax.add_patch(Circle((0, 0), radius, fill=False, color="#DDDDDD", linewidth=0.8, zorder=0))
    for i, (point, normal) in enumerate(zip(planes.design_points, planes.normals, strict=True)):
        colour = _COLOURS[i % len(_COLOURS)]
        edge = point + 2 * reach * np.outer([-1, 1], [-normal[1], normal[0]])
        ax.fill(*np.vstack([edge, edge[::-1] + 2 * reach * normal]).T, color=colour, alpha=0.16, linewidth=0)
        ax.plot(*edge.T, color=colour, linewidth=1.5)
        if labels:
            arrow = {"arrowstyle": "->", "color": colour, "shrinkA": 0, "shrinkB": 0}
            crowded = np.sum(np.linalg.norm(planes.design_points[i + 1 :] - point, axis=1) < 0.1 * reach)
            ax.annotate("", point, (0, 0), arrowprops=arrow)
            ax.annotate(
                str(i + 1),
                point,
                9 * normal + 8 * crowded * np.array([normal[1], -normal[0]]),
                textcoords="offset points",
                ha="center",
                va="center",
                weight="bold",
            )
    ax.set(
        xlim=(-reach, reach),
        ylim=(-reach, reach),
        aspect="equal",
        xlabel="$u_1$ (standard deviations)",
        ylabel="$u_2$ (standard deviations)",
    )
    ax.grid(False)
    return ax


def draw_cells(planes: Planes, step: float, reach: float = 3.0, ax: Axes | None = None) -> Axes:
    """The planes under a square grid, in which each cell whose centre fails is grey."""
    ax = draw_planes(planes, reach, ax, labels=False)
    half = math.ceil(reach / step)
    for corner in itertools.product(step * np.arange(-half, half), repeat=2):
        fails = np.any(planes.normals @ np.add(corner, step / 2) >= planes.betas)
        face = (style.INK, 0.25 if fails else 0.0)
        ax.add_patch(Rectangle((corner[0], corner[1]), step, step, fc=face, ec=style.GREY, lw=0.4))
    return ax


def draw_rays(
    planes: Planes, angles: Array, radii: Array, reach: float = 3.0, ax: Axes | None = None
) -> Axes:
    """The planes, with a ray at each angle in radians that ends at its radius. A radius may be infinite."""
    ax = draw_planes(planes, reach, ax, labels=False)
    for angle, radius in zip(angles, np.minimum(radii, 2 * reach), strict=True):
        x, y = radius * np.cos(angle), radius * np.sin(angle)
        ax.plot([0, x], [0, y], "-o", color=style.INK, lw=0.6, ms=3, markevery=[1])
    return ax


def draw_bounds(bounds: Mapping[str, Bounds], pup: float, ax: Axes | None = None) -> Axes:
    """Each named range as a bar beside the true PUP. A range that misses it is drawn in the failure colour."""
    ax = style.axes(ax, (7.0, 2.4))
    for row, each in enumerate(bounds.values()):
        holds = each.lower * (1 - 1e-4) <= pup <= each.upper * (1 + 1e-4)
        colour = style.BLUE if holds else style.FAILURE
        ax.plot(
            [each.lower, each.upper],
            [row, row],
            "|-",
            color=colour,
            linewidth=4,
            ms=14,
            mew=2,
            solid_capstyle="butt",
        )
    ax.axvline(pup, color=style.INK, linestyle=":", linewidth=1.3)
    ax.set_yticks(range(len(bounds)), list(bounds))
    ax.set(xlabel=f"System PUP (dotted: integrated, {number(pup)})", ylim=(len(bounds) - 0.5, -0.5))
    ax.locator_params(axis="x", nbins=5)
    ax.ticklabel_format(axis="x", scilimits=(-3, 3), useOffset=False)
    return ax
