"""The part of the form that finds the cheapest wall."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as ui
from matplotlib.axes import Axes

from twlib import twall
from twlib.display import style
from twlib.display.wall import draw_section
from twlib.errors import InputError, TwlibError
from twlib.results import number
from twlib.twall.mechanics.forces import Role
from twlib.twall.questions.design_space import DIMENSIONS, usual_bounds, usual_choice

SEED = 1
"""One seed throughout, so that the answer changes only when the question does."""


def draw_change(before: twall.Wall, after: twall.Wall) -> Axes:
    """A wall in its ground, with the outline of an earlier one dashed over it."""
    ax = draw_section(twall.Section(after))
    for block in twall.Section(before).blocks:
        if block.role == Role.CONCRETE:
            ax.fill(*zip(*block.corners, strict=True), fill=False, ec=style.RED, ls="--", lw=1.2, zorder=5)
    ax.set_xlim(right=max(ax.get_xlim()[1], 1.05 * before.base_width))
    ax.set_title("The cheapest wall, and dashed, the wall in the form")
    return ax


class _Row(ui.HBox):
    """Whether one dimension varies, and between which bounds."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._offered: tuple[float, ...] = (False, 0.0, 0.0)
        self.varies = ui.Checkbox(indent=False, layout={"width": "13em"})
        look = {"style": {"description_width": "3em"}, "layout": {"width": "10em"}}
        self.low, self.high = (ui.FloatText(description=text, **look) for text in ("from", "to"))
        super().__init__([self.varies, self.low, self.high])

    def offer(self, varies: bool, bounds: tuple[float, float] | None, unit: str) -> None:
        """Suit the row to a wall. What a user has changed is kept, unless the unit has changed."""
        label, offered = f"{self.name.replace('_', ' ').capitalize()} ({unit})", (varies, *(bounds or (0, 0)))
        for control, old, new in zip(self.children, self._offered, offered, strict=True):
            if control.value == old or label != self.varies.description or bounds is None:
                control.value = new
        self.varies.description, self._offered = label, offered
        self.layout.display = "none" if bounds is None else None


class DesignControls(ui.VBox):
    """The dimensions to vary with their bounds, a button that finds the cheapest wall, and one that adopts it.

    The four getters give the form's wall, target β, COV level and ticked codes. ``show(action)`` runs an action and
    displays its figure and what it returns, and ``adopt(wall)`` puts a wall in the form. Call `refresh` when the
    form's wall changes. `found` is the latest `twall.Optimum`.
    """

    def __init__(
        self,
        get_wall: Callable[[], twall.Wall],
        get_target: Callable[[], float],
        get_cov_level: Callable[[], float],
        get_codes: Callable[[], Sequence[str]],
        adopt: Callable[[twall.Wall], Any],
        show: Callable[[Callable[[], Any]], Any],
    ) -> None:
        self._get_wall, self._get_target, self._get_cov_level = get_wall, get_target, get_cov_level
        self._get_codes, self._adopt, self._show = get_codes, adopt, show
        self.found: twall.Optimum | None = None
        self._wall: twall.Wall | None = None
        self.rows = {name: _Row(name) for name in DIMENSIONS}
        self.find = ui.Button(description="Find the cheapest wall", layout={"width": "auto"})
        self.take = ui.Button(description="Adopt it", disabled=True, layout={"width": "auto"})
        self.find.on_click(self._find_clicked)
        self.take.on_click(self._take_clicked)
        heading = ui.Label("For the least concrete that reaches the target β in every load case, vary:")
        super().__init__([heading, *self.rows.values(), ui.HBox([self.find, self.take])])
        self.refresh()

    def refresh(self) -> None:
        """Offer the dimensions that the form's wall may vary, and forget an answer that was for another wall."""
        try:
            wall = self._get_wall()
        except TwlibError:
            wall = None  # The form shows what is wrong with it.
        if wall == self._wall:
            return
        self._wall, self.found, self.take.disabled = wall, None, True
        if wall is not None:
            bounds, chosen = usual_bounds(wall), usual_choice(wall)
            for name, row in self.rows.items():
                row.offer(name in chosen, bounds.get(name), wall.labels.length)

    def _find_clicked(self, _button: ui.Button) -> None:
        self._show(lambda: "Searching. This takes a few seconds…")
        self._show(self._cheapest)

    def _cheapest(self) -> list[Any]:
        self.refresh()
        self.found, self.take.disabled = None, True
        wall, codes = self._get_wall(), list(self._get_codes())
        vary = {name: (row.low.value, row.high.value) for name, row in self.rows.items() if row.varies.value}
        if not vary:
            raise InputError("Tick at least one dimension to vary.")
        found = twall.optimise(
            wall, self._get_target(), vary, seed=SEED, code=codes, cov_level=self._get_cov_level()
        )
        self.found, self.take.disabled = found, False
        draw_change(wall, found.wall)
        before, unit = twall.cost(wall), f"{wall.labels.length}²"
        return [
            f"This wall has {number(found.cost)} {unit} of concrete. The one in the form has {number(before)} {unit}.",
            found,
        ]

    def _take_clicked(self, _button: ui.Button) -> None:
        self.refresh()
        if (found := self.found) is None:
            self._show(lambda: "The wall has changed since the search. Find the cheapest wall again.")
            return
        self._adopt(found.wall)
        self.refresh()
        self._show(lambda: ["The form has adopted this wall.", found])
