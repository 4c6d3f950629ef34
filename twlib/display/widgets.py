"""Controls that redraw a figure."""

import html
import statistics
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import ipywidgets
import matplotlib.pyplot as plt

from twlib.display.exercises import answer as answer
from twlib.display.frames import Frames
from twlib.display.markup import as_html
from twlib.display.upload import Upload
from twlib.errors import TwlibError, TwlibWarning
from twlib.results import describe

FOLLOWS_WITHIN = 0.3
"""The seconds within which a panel must redraw for its sliders to act while they are dragged."""

_LOOK: dict[str, Any] = {"style": {"description_width": "15em"}, "layout": {"width": "36em"}}


def slider(label: str, value: float, low: float, high: float, step: float) -> ipywidgets.Widget:
    """A slider, which gives integers if all its numbers are whole.

    It acts when it is let go or, beside a panel that is quick enough, all through the drag.
    """
    whole = all(isinstance(x, int) for x in (value, low, high, step))
    kind = ipywidgets.IntSlider if whole else ipywidgets.FloatSlider
    readout = "d" if whole else f".{len(f'{step:f}'.rstrip('0').split('.')[1])}f"
    limits = {"value": value, "min": low, "max": high, "step": step}
    return kind(description=label, continuous_update=False, readout_format=readout, **limits, **_LOOK)


def wall_sliders(base_width: float = 25.0) -> dict[str, ipywidgets.Widget]:
    """The two sliders of the report's wall, by the names ``base_width`` and ``cov_level``."""
    return {
        "base_width": slider("Base width (ft)", base_width, 15.0, 40.0, 0.5),
        "cov_level": slider("COV level (0 mid, 1 upper)", 0.0, 0.0, 1.0, 0.1),
    }


def choice(label: str, options: Iterable[Any] | Mapping[str, Any], value: Any = None) -> ipywidgets.Widget:
    """A drop-down list of values, or of labels mapped to values."""
    listed = list(options.items() if isinstance(options, Mapping) else options)
    chosen = {} if value is None else {"value": value}
    return ipywidgets.Dropdown(description=label, options=listed, **chosen, **_LOOK)


class Panel(ipywidgets.VBox):
    """Words and a picture that are replaced together, without flicker."""

    def __init__(self) -> None:
        self.words, self.picture = ipywidgets.HTML(), ipywidgets.Image(format="png")
        self.picture.layout = {"max_width": "100%", "align_self": "flex-start", "display": "none"}
        self.paced: list[ipywidgets.Widget] = []
        """The sliders that redraw this panel."""
        self._seconds: deque[float] = deque(maxlen=5)
        self._frames = Frames()
        super().__init__([self.words, self.picture])

    def pace(self) -> None:
        """Let the sliders follow the drag if the latest redraws were quick, and otherwise wait to be let go.

        No queue of stale frames builds up. While the kernel is busy with one value of a slider, the browser
        holds back the later ones, and then sends only the last.
        """
        is_quick = bool(self._seconds) and statistics.median_low(self._seconds) < FOLLOWS_WITHIN
        for each in self.paced:
            each.continuous_update = is_quick

    def show(self, draw: Callable[[], Any]) -> None:
        """Show the figure that `draw` makes and whatever it returns; for bad input, the error's sentence."""
        before, image, start = set(plt.get_fignums()), b"", time.perf_counter()
        try:
            with plt.ioff(), collected_warnings() as remarks:
                said = [draw(), remarks]
                for made in sorted(set(plt.get_fignums()) - before)[-1:]:
                    image = self._frames.png(plt.figure(made))
        except TwlibError as error:
            said = [str(error).splitlines()]
        except Exception as error:
            said = [f"This is a fault in the code, not in your input: {type(error).__name__}: {error}"]
            raise
        finally:
            for made in set(plt.get_fignums()) - before:
                plt.close(made)
            self.words.value, self.picture.value = as_html(said), image
            self.picture.layout.display = None if image else "none"
            self._seconds.append(time.perf_counter() - start)
            self.pace()


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather the sentences of twlib's warnings into a list, in place of printing them."""
    sentences: list[str] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", TwlibWarning)
            yield sentences
    finally:
        for each in caught:
            if not issubclass(each.category, TwlibWarning):
                warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
            elif str(each.message) not in sentences:
                sentences.append(str(each.message))


def _still(widget: ipywidgets.Widget) -> str:
    """A widget as it stands, in HTML that needs no kernel. Of several tabs, the open one is shown."""

    def boxed(text: object) -> str:
        look = "border:1px solid #bbb;border-radius:3px;padding:0 0.5em;white-space:pre"
        return f'<span style="{look}">{html.escape(str(text)) or " "}</span>'

    if isinstance(widget, Panel):
        return widget.words.value
    if isinstance(widget, Upload):
        return _still(widget.button)
    if isinstance(widget, ipywidgets.Tab):
        return f"<div>{' '.join(map(boxed, widget.titles))}</div>{_still(widget.children[0])}"
    if isinstance(widget, ipywidgets.Box):
        return f'<div style="line-height:2">{" ".join(map(_still, widget.children))}</div>'
    if isinstance(widget, ipywidgets.Button | ipywidgets.FileUpload):
        return boxed(widget.description)
    if isinstance(widget, ipywidgets.Label):
        return html.escape(widget.value)
    value = getattr(widget, "label", None) or describe(getattr(widget, "value", ""))
    setting = f"{html.escape(getattr(widget, 'description', ''))} {boxed(value)}"
    return f'<span style="display:inline-block;margin-right:1em">{setting}</span>'


def sliders(widget: ipywidgets.Widget) -> Iterator[ipywidgets.Widget]:
    """Every slider in a widget, however deep in its boxes."""
    if isinstance(widget, ipywidgets.IntSlider | ipywidgets.FloatSlider):
        yield widget
    for child in getattr(widget, "children", ()):
        yield from sliders(child)


class Live(ipywidgets.VBox):
    """Widgets around a panel. Until it is run, a stored notebook shows their settings, words and picture."""

    def __init__(self, children: list[ipywidgets.Widget], panel: Panel) -> None:
        super().__init__(children)
        self.panel, panel.paced = panel, list(sliders(self))
        panel.pace()

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        hint = "Run this cell to get its controls."
        still = {"text/plain": hint, "text/html": f"<p><em>{hint}</em></p>{_still(self)}"}
        picture = {"image/png": bytes(self.panel.picture.value)} if self.panel.picture.value else {}
        return super()._repr_mimebundle_(**options) | still | picture


def explore(view: Callable[..., Any], **controls: ipywidgets.Widget) -> Live:
    """Call ``view(**values)`` whenever a control moves, and show its figure and what it returns.

    `view` makes one figure with pyplot and does not show it. It may return a sentence, a table or a list.
    """
    panel = Panel()

    def redraw(_change: Any = None) -> None:
        panel.show(lambda: view(**{name: control.value for name, control in controls.items()}))

    for control in controls.values():
        control.observe(redraw, "value")
    redraw()
    return Live([*controls.values(), panel], panel)
