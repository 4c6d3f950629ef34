"""Pictures of a calibration: a load and a resistance with their factors, their design point, and a fitted margin."""

import re

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from twlib.arrays import Array
from twlib.display import style
from twlib.lrfd.calibration import Factors
from twlib.lrfd.superposition import GaussianSum
from twlib.reliability.first_order import form
from twlib.reliability.problem import Problem
from twlib.reliability.variables import Variable


def _density_label(label: str) -> str:
    """The label of a density, in the unit that closes the label of its variable."""
    unit = re.search(r"\(([^()]+)\)$", label)
    return f"Density (per {unit[1]})" if unit else "Probability density"


def draw_factors(
    factors: Factors, resistance: Variable, load: Variable, label: str, ax: Axes | None = None
) -> Axes:
    """The densities of one load and its resistance, with arrows from the nominal to the factored values.

    The variables are actual over nominal, as `calibrate` takes them. `label` names the horizontal axis.
    """
    ax = style.axes(ax, (7.0, 3.6))
    (nominal_load,), (gamma,) = factors.nominal_loads.values(), factors.load_factors.values()
    sides = [
        ("Load L", load, nominal_load, f"× γ = {gamma:.3f}", style.LOAD, "right"),
        (
            "Resistance R",
            resistance,
            factors.nominal_resistance,
            f"× φ = {factors.resistance_factor:.3f}",
            style.RESISTANCE,
            "left",
        ),
    ]
    top = 0.0
    for name, bias, nominal, _, colour, _ in sides:
        x = bias.from_standard(np.linspace(-4, 4, 300))
        density = bias.pdf(x) / nominal
        ax.fill_between(nominal * x, density, color=colour, alpha=0.2, linewidth=0)
        ax.plot(nominal * x, density, color=colour, label=name)
        top = max(top, 1.1 * density.max())
    factored = gamma * nominal_load
    for _, _, nominal, text, colour, side in sides:
        ax.vlines(nominal, 0, top, color=colour, linestyle=":", linewidth=1.3)
        ax.annotate("", (factored, top), (nominal, top), arrowprops={"arrowstyle": "->", "color": colour})
        shift = (-5 if side == "right" else 5, 6)
        ax.annotate(f"nominal {text}", (factored, top), shift, textcoords="offset points", ha=side)
    ax.vlines(factored, 0, 1.12 * top, color=style.FAILURE, linewidth=1.3, label="Design point")
    ax.set(xlabel=label, ylabel=_density_label(label), ylim=(0, 1.18 * top))
    ax.legend(loc="center right")
    return ax


def draw_terms(fit: GaussianSum, margins: Array, density: Array, label: str, ax: Axes | None = None) -> Axes:
    """A margin's density, the terms fitted to it and their sum. `label` names the horizontal axis."""
    ax = style.axes(ax)
    terms = fit.terms(margins)
    ax.fill_between(margins, density, color=style.GREY, alpha=0.25, linewidth=0, label="R − L")
    ax.plot(margins, terms, color=style.SKY, linewidth=1)[0].set_label("Terms")
    ax.plot(margins, terms.sum(axis=-1), color=style.BLUE, label="Their sum")
    ax.axvline(0, color=style.FAILURE, linewidth=1)
    ax.set(xlabel=label, ylabel=_density_label(label))
    ax.legend()
    return ax


def draw_design_point(resistance: Variable, load: Variable, ax: Axes | None = None) -> Axes:
    """The failure region of g = R − L in standard normal space, with the design point and its two parts."""
    ax, found = style.axes(ax, (5.2, 4.4)), form(Problem(lambda r, q: r - q, {"r": resistance, "q": load}))
    (across, up), reach = found.u, abs(found.beta) + 1
    u = np.linspace(-reach, reach, 200)
    edge = load.to_standard(resistance.from_standard(u))
    ax.fill_between(u, edge, reach, color=style.FAILURE, alpha=0.2, linewidth=0, label="Failure, R ≤ L")
    ax.plot(u, edge, color=style.FAILURE)
    ax.add_patch(Circle((0, 0), found.beta, fill=False, color=style.GREY, linestyle=":"))
    ax.plot([0, across], [0, up], "-o", color=style.INK, markevery=[1], label="Design point")
    ax.plot([0, across], [0, 0], color=style.RESISTANCE, linewidth=3)
    ax.plot([across, across], [0, up], color=style.LOAD, linewidth=3)
    for text, place, shift, side in (
        (f"β = {found.beta:.2f}", (across / 2, up / 2), (5, 5), "left"),
        (rf"$\alpha_R\beta$ = {-across:.2f}", (across / 2, 0), (0, -15), "center"),
        (rf"$\alpha_L\beta$ = {up:.2f}", (across, up / 4), (6, 0), "left"),
    ):
        ax.annotate(text, place, shift, textcoords="offset points", ha=side)
    ax.set(xlim=(-reach, 1.5), ylim=(-1.5, reach), aspect="equal")
    ax.set(xlabel="Resistance, $u_R$ (standard deviations)", ylabel="Load, $u_L$ (standard deviations)")
    ax.legend(loc="upper right", frameon=True, edgecolor="none")
    return ax
