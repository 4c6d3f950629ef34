"""Drawings of a strip footing's mechanism and of its limit-state curve."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from twlib.display import style
from twlib.display.wall.sketch import BACKING, TEXT, angle, arrow, dimension
from twlib.errors import InputError, keyword_hints
from twlib.studies.footing import Footing, FootingReliability, Mechanism, limit_friction_angle

LABELS = {
    "cohesion": "Cohesion c (kPa)",
    "friction_angle": "Friction angle φ (degrees)",
    "seismic": "Seismic coefficient Kh",
}


def _fans(mechanism: Mechanism) -> list[np.ndarray]:
    """The mirror factors of (x, y) for each side on which the mechanism has a fan."""
    return [np.array([side, 1]) for side in ((1, -1) if mechanism.name == "M1" else (1,))]


@keyword_hints
def draw_mechanism(
    mechanism: Mechanism, ax: Axes | None = None, reach: float = 0.0, behind: Mechanism | None = None
) -> Axes:
    """The blocks to scale, with the direction in which some of them move.

    `reach` is the least half-width of the view, in metres. `behind` is another mechanism, drawn in outline.
    """
    ax, half = style.axes(ax, (7.5, 2.6)), mechanism.breadth / 2
    corners, velocities, edge = mechanism.corners, mechanism.velocities, np.array([half, 0])
    reach = max(reach, *(1.05 * each.corners[-1, 0] for each in (mechanism, behind or mechanism)))
    depth = max(0.42 * reach, -1.1 * corners[:, 1].min())
    ax.axhspan(-depth, 0, color=style.FOUNDATION, alpha=0.35, linewidth=0)
    look: dict[str, Any] = {"edgecolor": style.INK, "linewidth": 0.6}
    for mirror in _fans(mechanism):
        for i, velocity in enumerate(velocities):
            block = np.array([edge, corners[i], corners[i + 1]]) * mirror
            ax.fill(*block.T, facecolor=style.BACKFILL, **look)
            if (len(velocities) - 1 - i) % 3 == 0 or (i == 0 and mechanism.name == "M2"):
                tail = np.average(block, axis=0, weights=(1, 1.5, 1.5))
                step = 0.3 * mechanism.breadth * velocity * mirror / np.linalg.norm(velocity)
                arrow = {"arrowstyle": "->", "color": style.BLUE, "shrinkA": 0, "shrinkB": 0}
                ax.annotate("", tail + step / 2, tail - step / 2, arrowprops=arrow)
    if mechanism.name == "M1":
        ax.fill([-half, half, 0], [0, 0, corners[0, 1]], facecolor=style.BUTTRESS, **look)
    if behind:
        for mirror in _fans(behind):
            ax.plot(*(behind.corners * mirror).T, "--", color=style.GREY, linewidth=1.2)
    top, length = 0.04 * reach, 0.13 * reach
    ax.fill([-half, half, half, -half], [0, 0, top, top], facecolor=style.CONCRETE, **look)
    above = (-length * (mechanism.seismic or 0), top + length)
    ax.annotate("", (0, top), above, arrowprops={"arrowstyle": "-|>", "color": style.LOAD, "linewidth": 2})
    ax.text(0.03 * reach, top + length / 2, f"Pu = {mechanism.capacity:,.0f} kN/m", va="center", fontsize=9)
    left = -reach if mechanism.name == "M1" else -max(0.3 * reach, 1.2 * half)
    ax.set(xlim=(left, reach), ylim=(-depth, 0.19 * reach), xlabel="x (m)", ylabel="y (m)", aspect="equal")
    ax.grid(False)
    return ax


def _direction(step: np.ndarray) -> float:
    """Degrees anticlockwise from the x axis."""
    return float(np.degrees(np.arctan2(step[1], step[0])))


def draw_symbols(mechanism: Mechanism, ax: Axes | None = None) -> Axes:
    """The right half of M1, with the lengths, angles and velocities of its equations. It suits a few blocks."""
    if mechanism.name != "M1":
        raise InputError(f"mechanism must be M1, with no seismic coefficient, got {mechanism.name}.")
    ax, breadth, corners = style.axes(ax, (9.5, 4.8)), mechanism.breadth, mechanism.corners
    look: dict[str, Any] = {"edgecolor": style.INK, "linewidth": 0.8}
    half, depth = breadth / 2, -1.2 * corners[:, 1].min()
    edge = np.array([half, 0])
    ax.axhspan(-depth, 0, color=style.FOUNDATION, alpha=0.35, linewidth=0)
    ax.fill([-half, half, 0], [0, 0, corners[0, 1]], facecolor=style.BUTTRESS, **look)
    ax.fill(half * np.array([-1, 1, 1, -1]), half * np.array([0, 0, 0.2, 0.2]), fc=style.CONCRETE, **look)
    arrow(ax, (0, 0.2 * half), (0, 0.8 * half), "$P_u$", style.LOAD)
    arrow(ax, (0, 0.5 * corners[0, 1]), (0, 0.2 * corners[0, 1]), "speed 1", style.BLUE)
    dimension(ax, (-half, 1.2 * half), (half, 1.2 * half), "$B$")
    ax.text(1.12 * half, 0.12 * half, "O", **TEXT)
    turned = [_direction(corner - edge) % 360 for corner in corners[:-1]] + [360]
    angle(ax, (half, 0), 180, turned[0], 0.25 * half, "$θ$")
    for i, corner in enumerate(corners):
        ax.annotate(f"$l_{i}$", edge + 0.58 * (corner - edge), bbox=BACKING, **TEXT)
    for i, velocity in enumerate(mechanism.velocities, start=1):
        start, end = corners[i - 1], corners[i]
        ax.fill(*np.array([edge, start, end]).T, facecolor=style.BACKFILL, **look)
        angle(ax, (half, 0), turned[i - 1], turned[i], (0.3 + 0.12 * i) * half, f"$α_{i}$")
        along = _direction(end - start)
        angle(ax, tuple(start), along, _direction(edge - start), 0.15 * half, f"$b_{i}$")
        ax.annotate(f"$d_{i}$", (start + end) / 2, (3, -12), textcoords="offset points", **TEXT)
        tail = start + 0.28 * (end - start)
        tip = tail + 0.58 * half * velocity / np.linalg.norm(velocity)
        arrow(ax, tuple(tip), tuple(tail), "", style.BLUE)
        ax.annotate(f"$V_{i}$", tip, (-5, 10), textcoords="offset points", color=style.BLUE, **TEXT)
        angle(ax, tuple(tail), along, _direction(velocity), 0.34 * half, "$φ$")
    ax.set(xlim=(-1.3 * half, 1.03 * corners[-1, 0]), ylim=(-depth, 1.45 * half), aspect="equal")
    ax.set(xlabel="x (m)", ylabel="y (m)")
    ax.grid(False)
    return ax


@keyword_hints
def plot_limit_state(
    footing: Footing,
    result: FootingReliability,
    ax: Axes | None = None,
    span: tuple[float, float] | None = None,
    angles: tuple[float, float] = (10, 45),
) -> Axes:
    """The limit-state curve, the dispersion ellipses of 1 and of β, and the design point (Fig. 5).

    The footing needs two random variables: φ, and either c or Kh, whose range is `span`.
    """
    problem = footing.problem()
    others = [name for name in problem.names if name != "friction_angle"]
    if len(others) != 1 or problem.dimension != 2:
        raise InputError(
            f"The plot needs friction_angle and one other random variable, got {', '.join(problem.names)}."
        )
    ax, name = style.axes(ax), others[0]
    span = span or (0, 0.8 if name == "seismic" else 2 * problem.means[name])
    across = np.linspace(span[0], span[1], 41)
    limit = np.minimum(limit_friction_angle(footing, **{name: across}), 90)
    ax.fill_between(across, 0, limit, color=style.FAILURE, alpha=0.12, linewidth=0)
    ax.plot(across, limit, color=style.FAILURE, label="g = 0; failure below")
    turn = np.linspace(0, 2 * np.pi, 121)
    for radius, line, label in ((1, ":", "1 sd"), (abs(result.beta), "-", f"β = {result.beta:.2f}")):
        ring = problem.from_standard(radius * np.column_stack([np.cos(turn), np.sin(turn)]))
        ax.plot(ring[name], ring["friction_angle"], line, color=style.BLUE, linewidth=1.3, label=label)
    for point, marker, label in ((problem.means, "+", "means"), (result.design_point, "o", "design point")):
        ax.plot(point[name], point["friction_angle"], marker, color=style.INK, label=label)
    ax.set(xlim=span, ylim=angles, xlabel=LABELS[name], ylabel=LABELS["friction_angle"])
    return ax
