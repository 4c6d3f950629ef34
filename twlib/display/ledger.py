"""The ledger at a glance."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from twlib.display import style

_LOOK = {"matches": (style.BLUE, "."), "misprint": (style.ORANGE, "x"), "differs": (style.RED, "^")}
_BARS = {
    "independent match": style.BLUE,
    "fitted match": style.SKY,
    "arithmetic match": style.CONCRETE,
    "misprint": style.ORANGE,
    "differs": style.RED,
}
_DECADES = 4


def plot_agreement(ledger: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Each value's distance from the published one, as a share of the larger, in a row for each source."""
    sources = ledger["source"].unique().tolist()
    ax = style.axes(ax, (8.0, 1.2 + 0.55 * len(sources)))
    larger = ledger[["published", "computed"]].abs().max(axis=1)
    share = ((ledger["computed"] - ledger["published"]).abs() / larger.where(larger > 0, 1)).fillna(1)
    rows = ledger["source"].map(sources.index) + np.random.default_rng(0).uniform(-0.35, 0.35, len(ledger))
    for status, (colour, marker) in _LOOK.items():
        chosen = ledger["status"] == status
        decades = np.log10(share[chosen].clip(10.0**-_DECADES, 1))
        ax.plot(decades, rows[chosen], marker, ms=3.5, alpha=0.6, color=colour, label=status)
    ax.set_xticks(range(-_DECADES, 1), ["0.01 or less", "0.1", "1", "10", "100"])
    _label_sources(ax, sources)
    ax.set(xlabel="Difference, as a share of the larger value (%)", xlim=(-_DECADES - 0.2, 0.2))
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, markerscale=1.8)
    return ax


def plot_evidence(ledger: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """A bar for each source: its matches by their kind of evidence, then the values that do not match."""
    sources = ledger["source"].unique().tolist()
    ax = style.axes(ax, (8.0, 1.2 + 0.55 * len(sources)))
    kinds = (ledger["evidence"] + " match").where(ledger["status"] == "matches", ledger["status"])
    counts = pd.crosstab(ledger["source"], kinds).reindex(sources, columns=list(_BARS), fill_value=0)
    starts = counts.cumsum(axis=1) - counts
    for kind, colour in _BARS.items():
        ax.barh(range(len(sources)), counts[kind], 0.7, starts[kind], color=colour, ec="white", label=kind)
    _label_sources(ax, sources)
    ax.set_xlabel("Number of published values")
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
    return ax


def _label_sources(ax: Axes, sources: list[str]) -> None:
    ax.set_yticks(range(len(sources)), [textwrap.fill(source, 24) for source in sources])
    ax.set_ylim(len(sources) - 0.5, -0.5)
