"""Charts of reliability: resistance against load, β by limit state, and a limit state's surface."""

import contextlib
import itertools
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from twlib import reliability as rel
from twlib.display import style
from twlib.display.words import NAMES as NAMES, beta_text as beta_text, label as label
from twlib.errors import InputError, ModelError, TwlibWarning
from twlib.progress import progress
from twlib.reliability.probability import failed
from twlib.results import number
from twlib.twall import LIMIT_STATES, Analysis, Samples, SystemResult, Wall

_TALLEST = 8.0


def thousands(*axes: Axis) -> None:
    """Write these axes' numbers as the tables do, with few enough ticks to have room."""
    for axis in axes:
        axis.set_major_formatter(lambda x, _: number(x, 3).replace("-", "−"))
        axis.set_major_locator(ticker.MaxNLocator(4))


def plot_samples(samples: Samples, rsf: float = 1.0) -> Sequence[Axes]:
    """The densities of R and L, and that of g = R − L, whose red area is the PUP. A thin tail is also magnified."""
    _, (apart, margin) = plt.subplots(1, 2, figsize=(8.4, 3.2))
    weights = np.ones(len(samples.load)) if samples.weights is None else samples.weights
    weights, resistance = weights / weights.sum(), rsf * samples.resistance

    def density(values: np.ndarray, edges: np.ndarray) -> np.ndarray:
        return np.histogram(values, edges, weights=weights)[0] / np.diff(edges)

    scaled = "resistance R" if rsf == 1 else f"resistance {rsf:.3f} R"
    for values, colour, name in (
        (resistance, style.RESISTANCE, scaled),
        (samples.load, style.LOAD, "load L"),
    ):
        mean = weights @ values
        spread = max(np.sqrt(weights @ (values - mean) ** 2), 1e-3 * abs(mean))
        edges = np.linspace(max(mean - 4 * spread, 0), mean + 4.5 * spread, 61)
        apart.stairs(density(values, edges), edges, fill=True, alpha=0.7, color=colour, label=name)
    apart.set(xlabel=f"R and L ({samples.unit})", ylabel=f"Density (per {samples.unit})", ymargin=0.3)
    apart.set_title(label(samples.limit_state).capitalize())
    apart.legend(ncols=2, loc="upper center")

    g = resistance - samples.load
    low, high = np.quantile(g, [0, 1] if samples.weights is None else [1e-4, 0.999])
    step = max(high - low, 1e-3 * abs(high)) / 60
    edges = step * np.arange(np.floor(low / step), np.ceil(high / step) + 2)
    heights = density(g, edges)
    tail = heights * (edges[:-1] < 0)
    margin.stairs(heights - tail, edges, fill=True, color=style.CONCRETE)
    margin.stairs(tail, edges, fill=True, color=style.FAILURE, label="fails")
    if tail.any() and (times := 10 ** np.floor(np.log10(0.8 * heights.max() / tail.max()))) > 1:
        last, name = np.flatnonzero(tail)[-1] + 1, f"the same × {number(times)}"
        margin.stairs(times * tail[:last], edges[: last + 1], color=style.FAILURE, ls=":", label=name)
    margin.axvline(0, color=style.FAILURE, lw=1)
    margin.set(xlabel=f"g = R − L ({samples.unit})", ymargin=0.3)
    margin.set_title(str(samples.estimate(rsf)))
    margin.legend(ncols=2, loc="upper right")
    thousands(apart.xaxis, margin.xaxis, apart.yaxis, margin.yaxis)
    return apart, margin


def plot_betas(system: SystemResult, target: float | None = 3.5, ax: Axes | None = None) -> Axes:
    """A bar of β for each limit state and for the system. A pale bar is only a bound."""
    ax, results = style.axes(ax, (5.0, 2.8)), {**system.parts, "system": system}
    for row, (name, result) in enumerate(results.items()):
        seen = 0 < result.pup < 1
        beta = result.beta if seen else rel.beta_from_pup(result.interval[int(result.pup == 0)])
        length = float(np.clip(beta, 0, _TALLEST))  # The label beside it has the whole value.
        ax.barh(row, length, 0.65, color=style.LIMIT_STATE.get(name, style.GREY), alpha=1 if seen else 0.35)
        ax.text(
            length + 0.15,
            row,
            beta_text(result),
            va="center",
            fontsize=9,
            zorder=3,
            bbox={"fc": "white", "ec": "none", "pad": 0.5},
        )
    if target is not None:
        ax.axvline(target, color=style.FAILURE, lw=1, ls="--")
    ax.set_yticks(range(len(results)), [label(name) for name in results])
    ax.set(xlim=(0, _TALLEST + 1), ylim=(len(results) - 0.5, -0.5), xticks=range(0, 9, 2))
    ax.set_xlabel("Reliability index β" if target is None else f"β (dashed: target {target:g})")
    ax.grid(False)
    return ax


def plot_shares(shares: Mapping[str, float], ax: Axes | None = None) -> Axes:
    """Each uncertain quantity's share of the risk."""
    ax = style.axes(ax, (5.0, 2.4))
    bars = ax.barh([label(name) for name in shares], [100 * x for x in shares.values()], 0.65)
    ax.bar_label(bars, fmt="%.0f", padding=3, fontsize=9)
    ax.set(xlabel="Share of the risk (%)", xlim=(0, 110), ylim=(max(len(shares), 1) - 0.5, -0.5))
    ax.grid(False)
    return ax


def plot_widths(
    wall: Wall, case: str, widths: Sequence[float], target: float, ax: Axes | None = None
) -> Axes:
    """The system's β against base width at three COV levels. A point that has no finite β is left out."""
    ax, levels = style.axes(ax, (6.5, 3.6)), (0.0, 0.5, 1.0)
    points: dict[float, list[tuple[float, float]]] = {level: [] for level in levels}
    for level, width in progress(list(itertools.product(levels, widths)), "β against width"):
        with (
            warnings.catch_warnings(action="ignore", category=TwlibWarning),
            contextlib.suppress(InputError, ModelError),
        ):
            system = Analysis(wall.replace(base_width=float(width)), case, level).system(0.03, seed=1)
            if 0 < system.pup < 1:
                points[level].append((width, system.beta))
    for level, found in points.items():
        ax.plot(*np.reshape(found, (-1, 2)).T, marker="o", ms=4, label=f"COV level {level:g}")
    ax.axhline(target, color=style.FAILURE, lw=1, ls="--", label=f"target {target:g}")
    ax.set(xlabel=f"Base width ({wall.labels.length})", ylabel="System β")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return ax


def plot_surface(
    analysis: Analysis, limit_state: str, x: str, y: str, found: rel.FormResult, ax: Axes | None = None
) -> Axes:
    """A slice of standard normal space through the design point: the failure region and FORM's line."""
    ax, problem = style.axes(ax, (4.8, 4.4)), analysis.limit_states[limit_state]
    i, j, reach = problem.names.index(x), problem.names.index(y), max(4.5, abs(found.beta) + 1.5)
    across, up = np.meshgrid(*[np.linspace(-reach, reach, 61)] * 2)
    u = np.tile(found.u, (across.size, 1))
    u[:, i], u[:, j] = across.ravel(), up.ravel()
    g = problem.g(**problem.from_standard(u)).reshape(across.shape)
    ax.contourf(across, up, g, [-np.inf, 0], colors=[style.FAILURE], alpha=0.25)
    ax.contour(across, up, g, [0], colors=[style.FAILURE])
    for radius in range(1, int(reach) + 1):
        ax.add_patch(plt.Circle((0, 0), radius, fill=False, color=style.CONCRETE, lw=0.6))
    point = found.u[[i, j]]
    ax.axline(
        tuple(point),
        tuple(point + point[::-1] * [-1, 1]),
        color=style.INK,
        ls="--",
        lw=1,
        label="FORM's plane",
    )
    ax.plot(
        [0, point[0]],
        [0, point[1]],
        "-o",
        color=style.INK,
        markevery=[1],
        label=f"design point, β = {found.beta:.2f}",
    )
    ax.fill([], [], color=style.FAILURE, alpha=0.25, label="failure, g ≤ 0")
    ax.set(xlabel=f"{label(x)} (standard deviations)", ylabel=f"{label(y)} (standard deviations)")
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    ax.grid(False)
    ax.legend(loc="upper right", frameon=True, edgecolor="none")
    return ax


def plot_failures(analysis: Analysis, ax: Any, reach: float = 4.0) -> Any:
    """On 3-D axes, the points of a ball in the soils' standard normal space at which the ground fails."""
    soils = ["phi_foundation", "phi_buttress", "phi_backfill"]
    cloud = np.random.default_rng(1).uniform(-reach, reach, (24_000, 3))
    cloud = cloud[np.linalg.norm(cloud, axis=1) <= reach]
    u = np.zeros((len(cloud), len(analysis.system_variables)))
    u[:, [analysis.system_variables.index(name) for name in soils]] = cloud
    fails = dict(zip(LIMIT_STATES, failed(analysis.margins(u, LIMIT_STATES[:3])), strict=False))
    count = np.sum(list(fails.values()), axis=0)
    groups = {name: (each & (count == 1), style.LIMIT_STATE[name]) for name, each in fails.items()}
    groups["more than one"] = count > 1, style.FAILURE
    ax.plot(*cloud[count == 0][::6].T, ".", ms=1, color=style.GREY, alpha=0.5, label="stands")
    for name, (chosen, colour) in groups.items():
        if chosen.any():
            ax.plot(*cloud[chosen].T, ".", ms=2.5, color=colour, alpha=0.6, label=name)
    for axis, name in zip((ax.xaxis, ax.yaxis, ax.zaxis), soils, strict=True):
        axis.set(label_text=f"{label(name)} (sd)", ticks=[-reach, 0, reach])
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), zlim=(-reach, reach))
    ax.set_box_aspect((1, 1, 1), zoom=0.9)
    ax.view_init(35, -75)
    ax.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, -0.02),
        ncols=4,
        markerscale=4,
        columnspacing=0.8,
        handletextpad=0,
    )
    return ax
