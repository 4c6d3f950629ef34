"""Quick pictures of the figures that a widget draws, one after another."""

import io
from collections.abc import Hashable

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

_KEPT = 64
"""The most layouts that are remembered."""


def _needs(ax: Axes) -> Hashable:
    """What decides how much room some axes need around them."""
    titles = [
        ax.get_title(place).count("\n") if ax.get_title(place) else None for place in ("left", "center")
    ]
    numbers = [label.get_text() for label in ax.get_yticklabels()] if ax.axison else []
    names = [text.get_text() for text in legend.get_texts()] if (legend := ax.get_legend()) else []
    # A drawing's labels may stand outside it, and then they move with its limits.
    is_drawing = ax.get_aspect() != "auto"
    limits = (ax.get_xlim(), ax.get_ylim()) if is_drawing else None
    return *titles, ax.get_xlabel(), ax.get_ylabel(), max(map(len, numbers), default=0), len(names), limits


class Frames:
    """Makes a PNG of each figure.

    Fitting the margins takes half of a picture's time, so a figure whose labels need the same room as an earlier
    one's takes that one's margins. That also keeps the axes still during a drag. All use one canvas, which remembers
    how it set each label.
    """

    def __init__(self) -> None:
        self._canvas = FigureCanvasAgg()
        self._layouts: dict[Hashable, list[Bbox]] = {}

    def png(self, figure: Figure) -> bytes:
        """The figure as a picture."""
        self._canvas.figure, image = figure, io.BytesIO()
        figure.set_canvas(self._canvas)
        needs = (*figure.get_size_inches(), *map(_needs, figure.axes))
        # A figure's own titles and legends are placed by the fitting too.
        if needs in self._layouts and not (figure.texts or figure.legends or figure.subfigs):
            figure.set_layout_engine("none")
            for ax, place in zip(figure.axes, self._layouts[needs], strict=True):
                ax.set_position(place)
        self._canvas.print_png(image, pil_kwargs={"compress_level": 1})
        if figure.get_constrained_layout() and len(self._layouts) < _KEPT:
            self._layouts[needs] = [ax.get_position(original=True) for ax in figure.axes]
        return image.getvalue()
