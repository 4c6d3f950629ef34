"""Laboratory results beside what was fitted to them."""

import numpy as np
from matplotlib.axes import Axes
from scipy import special

from twlib.display import style
from twlib.soil.earth_pressure import tand
from twlib.soil.laboratory import FrictionAngle


def fit(result: FrictionAngle, ax: Axes | None = None) -> Axes:
    """Stresses or Mohr circles with their strength envelope, or angles with the normal distribution."""
    ax = style.axes(ax, (6.0, 3.6))
    if result.normal is not None:
        _envelope(result, ax)
    else:
        _distribution(result, ax)
    ax.set_title(
        f"Friction angle: mean {result.mean:.1f}°, COV {result.cov:.3f}, from {result.count:,} tests"
    )
    ax.legend(loc="upper left")
    return ax


def _envelope(result: FrictionAngle, ax: Axes) -> None:
    normal, shear = np.asarray(result.normal), np.asarray(result.shear)
    largest = 1.1 * normal.max() if result.major is None else 1.03 * result.major.max()
    stress, steps = np.linspace(0, largest, 60), np.array([[-1], [0], [1]])
    if result.angles is None and result.envelope:
        low, mean, high = result.envelope.strength(stress) + steps * result.envelope.strength_sd(stress)
    else:
        low, mean, high = stress * tand(np.clip(result.mean + steps * result.sd, 0, 89))
    ax.fill_between(stress, low, high, color=style.RESISTANCE, alpha=0.15, linewidth=0, label="± one sd")
    ax.plot(stress, mean, color=style.RESISTANCE, label=f"mean envelope ({result.method})")
    ax.plot(normal, shear, "o", color=style.PUBLISHED, markersize=5, label="tests")
    unit = result.unit.replace("$", r"\$") or "the file's unit"
    ax.set(xlabel=f"Normal stress ({unit})", ylabel=f"Shear stress at failure ({unit})")
    ax.set(xlim=(0, stress[-1]), ylim=(0, None))
    if result.minor is not None and result.major is not None:
        turn, radius = np.linspace(0, np.pi, 91)[:, None], (result.major - result.minor) / 2
        x, y = result.minor + radius * (1 + np.cos(turn)), radius * np.sin(turn)
        ax.plot(x, y, color=style.PUBLISHED, linewidth=0.7, alpha=0.6)[0].set_label("Mohr circles")
        ax.set(xlabel=f"Effective normal stress ({unit})", ylim=(0, 0.55 * largest), aspect="equal")


def _distribution(result: FrictionAngle, ax: Axes) -> None:
    angles, u = np.sort(np.asarray(result.angles)), np.linspace(-3, 3, 100)
    ax.plot(result.mean + result.sd * u, special.ndtr(u), color=style.RESISTANCE, label="normal distribution")
    shares = (np.arange(result.count) + 0.5) / result.count
    ax.plot(angles, shares, "o", color=style.PUBLISHED, markersize=5, label="tests")
    ax.set(xlabel="Friction angle (degrees)", ylabel="Share of tests below", ylim=(0, 1))
