"""The coarse grid of settings at which a widget's frames are computed."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import ipywidgets

from twlib.display.widgets import Live, sliders

ROUND_SPACINGS = (0.5, 1, 2, 0.25, 0.2, 0.1, 0.05)
"""The spacings of stops that are tried, as shares of the power of ten below a slider's range. The best is first."""

Setting = tuple[int, ...]
"""Which of its stops each control is at."""


@dataclass(frozen=True)
class Axis:
    """One control and its stops, which are a slider's values or the places in a drop-down list."""

    control: ipywidgets.Widget
    stops: list[Any]

    @property
    def trait(self) -> str:
        """The attribute of the control that takes a stop."""
        return "index" if isinstance(self.control, ipywidgets.Dropdown) else "value"

    @property
    def at(self) -> int:
        """The stop at which the control stands."""
        return self.stops.index(getattr(self.control, self.trait))

    def described(self) -> dict[str, Any]:
        """What the browser needs to draw the control."""
        is_slider = self.trait == "value"
        if is_slider:
            labels = [format(stop, self.control.readout_format) for stop in self.stops]
        else:
            labels = list(self.control.get_state("_options_labels")["_options_labels"])
        return {"name": self.control.description, "isSlider": is_slider, "labels": labels, "at": self.at}


def _ever_finer(control: ipywidgets.Widget) -> Iterator[Axis]:
    """A control's possible axes, coarsest first. A slider always keeps its ends and its starting value."""
    if isinstance(control, ipywidgets.Dropdown):
        yield Axis(control, list(range(len(control.options))))
        return
    steps = round((control.max - control.min) / control.step)
    every = [round(control.min + step * control.step, 10) for step in range(steps)] + [control.max]
    kept = {control.min, control.value, control.max}
    size = 10.0 ** math.floor(math.log10(control.max - control.min or 1))
    round_ones = (
        [x for x in every if abs(math.remainder(x, size * share)) < 1e-9] for share in ROUND_SPACINGS
    )
    middle = [every[steps // 2]] if len(kept) < 3 else []
    choices: dict[int, list[Any]] = {}
    for values in ([], *round_ones, middle, every):
        stops = sorted(kept | {x for x in values if abs(x - control.value) > control.step / 2})
        choices.setdefault(len(stops), stops)
    for count in sorted(choices):
        yield Axis(control, choices[count])


def settings(axes: list[Axis]) -> list[Setting]:
    """The first control crossed with each of the others in turn, while the rest stay where they start."""
    start = [axis.at for axis in axes]
    found = {(first, *start[1:]) for first in range(len(axes[0].stops))}
    for moved in range(1, len(axes)):
        for first, stop in itertools.product(range(len(axes[0].stops)), range(len(axes[moved].stops))):
            found.add((first, *start[1:moved], stop, *start[moved + 1 :]))
    return sorted(found)


def plan(live: Live, budget: int) -> list[Axis]:
    """The axes of a widget, as fine as `budget` frames allow. The base width, or else the first slider, leads."""
    lists = [child for child in live.children if isinstance(child, ipywidgets.Dropdown)]
    controls = sorted([*sliders(live), *lists], key=lambda each: "base width" not in each.description.lower())
    finer = [_ever_finer(control) for control in controls]
    axes, growing = [next(each) for each in finer], set(range(len(controls)))
    while growing:
        # The coarsest axis is refined next, and the leading one is kept about twice as fine as the others.
        which = min(growing, key=lambda i: (len(axes[i].stops) / (1 if i else 2), i))
        refined = next(finer[which], None)
        trial = [refined if refined and i == which else axis for i, axis in enumerate(axes)]
        if refined and len(settings(trial)) <= budget:
            axes = trial
        else:
            growing.remove(which)
    return axes
