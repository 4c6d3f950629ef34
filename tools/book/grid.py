"""The coarse grid of settings at which a widget's frames are computed."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import ipywidgets

from twlib.display.widgets import Live, sliders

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
    steps, most = round((control.max - control.min) / control.step), 0
    round_strides = {1, 2, 4, 5, 10, 20, 50, 100, steps // 2, steps}
    for stride in sorted(round_strides - {0} or {1}, reverse=True):
        values = {round(control.min + step * control.step, 10) for step in range(0, steps, stride)}
        others = [x for x in values | {control.max} if abs(x - control.value) > control.step / 2]
        if len(others) > most or not others:
            most = len(others)
            yield Axis(control, sorted([control.value, *others]))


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
