import functools
import io
import sys
import warnings
from datetime import UTC, datetime
from types import SimpleNamespace

import matplotlib.pyplot as plt
import pytest

from twlib import display, files, progress, twall
from twlib.display import widgets
from twlib.display.upload import upload
from twlib.errors import TwlibWarning

WALL = twall.example()


def test_an_impossible_wall_is_a_sentence_and_the_widget_recovers():
    def view(width):
        plt.plot([0, WALL.replace(base_width=width).geometry.heel_length])
        return f"Width {width}"

    width = display.slider("Width", 25.0, 1.0, 40.0, 1.0)
    panel = display.explore(view, width=width).panel
    first = bytes(panel.picture.value)
    width.value = 5.0
    assert "no room for a heel" in panel.words.value
    assert not panel.picture.value
    width.value = 25.0
    assert (bytes(panel.picture.value), plt.get_fignums()) == (first, [])


def test_a_warning_is_shown_as_text():
    live = display.explore(lambda: warnings.warn("a <b> caution", TwlibWarning, stacklevel=1))
    assert "a &lt;b&gt; caution" in live.panel.words.value


def test_a_fault_in_the_code_is_not_hidden():
    with pytest.raises(ZeroDivisionError):
        display.explore(lambda: 1 / 0)


def test_a_slider_follows_the_drag_only_while_its_panel_is_quick(monkeypatch):
    clock = SimpleNamespace(now=0.0, perf_counter=lambda: clock.now)
    monkeypatch.setattr(widgets, "time", clock)

    def view(seconds):
        clock.now += seconds

    seconds = display.slider("Seconds", 0.1, 0.0, 2.0, 0.1)
    display.explore(view, seconds=seconds)
    follows = [seconds.continuous_update]
    for seconds.value in (1.0, 1.1, 0.2):
        follows.append(seconds.continuous_update)
    assert follows == [True, True, False, True]  # One slow redraw alone changes nothing.


def test_an_upload_over_the_limit_is_refused_and_the_next_is_taken():
    taken = []
    button = upload("Open", ".csv", lambda data, name: taken.append((len(data), name)))
    for size, is_refused in ((files.MAX_BYTES + 1, True), (files.MAX_BYTES, False)):
        file = {"name": "a.csv", "type": "", "size": size, "last_modified": datetime.now(UTC)}
        button.value = [file | {"content": memoryview(bytes(size))}]
        assert ("a.csv is too large" in button.refusal.value) == is_refused
    assert (taken, button.value) == ([(files.MAX_BYTES, "a.csv")], ())


@pytest.mark.parametrize(
    ("kind", "has_bar"),
    [({}, False), ({"isatty": lambda _: True}, True), ({"__module__": "ipykernel.iostream"}, True)],
    ids=["pipe", "terminal", "notebook"],
)
def test_a_progress_bar_is_only_for_someone_who_is_watching(monkeypatch, kind, has_bar):
    stream = type("Stream", (io.StringIO,), kind)()
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr(progress, "tqdm", functools.partial(progress.tqdm, disable=False))
    assert list(progress.progress(range(3), "Counting")) == [0, 1, 2]
    assert ("Counting" in stream.getvalue()) == has_bar
