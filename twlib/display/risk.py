"""Plots of a fragility curve, and of where its risk comes from."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from twlib import reliability as rel
from twlib.display import style
from twlib.display.charts import label
from twlib.reliability.risk import in_any_of
from twlib.results import number

LEAST_PUP = 1e-10
"""The foot of a logarithmic axis of PUP."""


def _dress(curve: rel.Fragility, ax: Axes) -> None:
    """The axis of levels, with the top of the wall and any level that was survived."""
    ax.set_xlabel(curve.heading if curve.over == "kh" else curve.heading[0].upper() + curve.heading[1:])
    marks = (curve.top, "top of the wall", "--"), (curve.survived, "survived", ":")
    for level, words, dashes in marks:
        if level is not None:
            ax.axvline(level, color=style.GREY, lw=1, ls=dashes)
            where = {"xycoords": ("data", "axes fraction"), "xytext": (-2, 4), "textcoords": "offset points"}
            ax.annotate(words, (level, 0), rotation=90, ha="right", va="bottom", fontsize=8, **where)  # type: ignore[arg-type]


def plot_curve(curve: rel.Fragility, ax: Axes | None = None, log: bool = True) -> Axes:
    """The PUP against the level: a line for each limit state that is seen to fail, and the system's points.

    The bars are two standard errors each way. A level at which no failure was found has no point.
    """
    ax, loads = style.axes(ax, (6.4, 3.8)), curve.line.loads
    fine = np.union1d(np.linspace(loads[0], loads[-1], 241), loads)
    least = LEAST_PUP if log else 0.005

    def shown(pups: np.ndarray) -> np.ndarray:
        return np.where(pups > 0, pups, np.nan) if log else pups

    for name, part in curve.part_lines.items():
        # Beside a level with no failure the line is only a bound, and is not drawn.
        is_seen = np.interp(curve.sign * fine, curve.levels, [x.pup > 0 for x in curve.parts[name]]) == 1
        if (pups := np.where(is_seen | (not log), part(fine), 0.0)).max() > least:
            look = {
                "color": style.LIMIT_STATE.get(name),
                "ls": {"heel": "--", "toe_": ":"}.get(name[:4], "-"),
            }
            ax.plot(curve.sign * fine, shown(pups), lw=2.4, label=label(name), **look)  # type: ignore[arg-type]
    ax.plot(curve.sign * fine, shown(curve.line(fine)), color=style.INK, lw=1, label="system")
    points, errors = shown(curve.table["system"].to_numpy()), 2 * curve.errors["system"].to_numpy()
    ax.errorbar(curve.levels, points, errors, fmt="o", ms=3, lw=1, color=style.INK)
    if log:
        ax.set(yscale="log", ylim=(LEAST_PUP, 2), yticks=10.0 ** np.arange(-10, 1, 2))
        twin = ax.secondary_yaxis("right")
        twin.set_yticks(rel.pup_from_beta(np.arange(7.0)), [str(beta) for beta in range(7)])
        twin.set_ylabel("β")
        twin.minorticks_off()
        ax.minorticks_off()
    else:
        ax.set_ylim(-0.02, 1.02)
    margin = 0.03 * np.ptp(curve.levels)
    ax.set_xlim(curve.levels[0] - margin, max(curve.levels[-1], curve.top or -np.inf) + margin)
    ax.set_ylabel("PUP at that level")
    _dress(curve, ax)
    ax.legend(loc="best", frameon=True, edgecolor="none", framealpha=0.9)
    return ax


def plot_risk(risk: rel.Risk, ax: Axes | None = None) -> Axes:
    """The density of the worst load beside that of the risk below the top, each scaled to its own peak."""
    ax, curve = style.axes(ax, (6.4, 3.8)), risk.curve
    summed = np.append(0, risk.shares.cumsum())
    span = [*curve.line.loads[[0, -1]], *(curve.sign * x for x in risk.levels_of_most_risk(0.99) or ())]
    loads = np.linspace(min(span), max(span), 121)
    years = risk.years if risk.bounds[0] == risk.pup else 1
    chances = -np.diff(in_any_of(years, risk.hazard.exceedance(curve.sign * loads)))
    shares = np.diff(np.interp(loads, curve.sign * risk.edges, summed))
    worst = "the worst load of a year" if years == 1 else f"the worst load of {years:,} years"
    drawn = "the risk" + " below the top" * (curve.top is not None)
    for values, colour, words in ((chances, style.WATER, worst), (shares, style.FAILURE, drawn)):
        if values.max() > 0:
            middles = curve.sign * (loads[:-1] + loads[1:]) / 2
            ax.fill_between(middles, values / values.max(), color=colour, alpha=0.55, lw=0, label=words)
    ax.set(ylabel="Density, as a share of its peak", ylim=(0, 1.3), yticks=[0, 0.5, 1])
    when = "Annual PUP" if risk.years == 1 else f"PUP in {risk.years:,} years"
    title = f"{when} {'' if risk.bounds[0] == risk.pup else 'at most '}{number(risk.pup, 2)}"
    if not risk.pup:
        title = f"{when} below {number(risk.interval[1], 2)}"
    elif risk.overtopping:
        title += f"\n{100 * risk.overtopping / risk.pup:.3g}% is water over the top"
    ax.set_title(title)
    _dress(curve, ax)
    ax.legend(loc="upper left")
    return ax


def draw(curve: rel.Fragility, risk: rel.Risk | None = None, figure: Figure | None = None) -> Sequence[Axes]:
    """The curve, and beside it either where the risk comes from or the curve on a plain scale."""
    figure = figure or plt.figure()
    figure.set_size_inches(9.6, 3.9)
    left, right = figure.subplots(1, 2)
    plot_curve(curve, left).set_title("The fragility curve")
    if risk is None:
        plot_curve(curve, right, log=False).set_title("The same on a plain scale")
    else:
        plot_risk(risk, right)
    return left, right
