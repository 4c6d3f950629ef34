import io

import matplotlib.pyplot as plt
import pytest
from hypothesis import given, settings

from tests.twall.walls import EVERYTHING, any_walls, applicable
from twlib import twall
from twlib.display import wall as drawings
from twlib.twall.description.parts import Case, Geometry, LineLoad, entries

UNSEEN = {"category", "load", "name", "kind"}
"""The keys of the geometry and of a load case that have no shape."""
OTHER = {"batter": "front", "drainage": "undrained"}


def picture(wall):
    ax, image = drawings.draw_section(twall.Section(wall)), io.BytesIO()
    ax.figure.set_layout_engine("none")
    ax.figure.savefig(image, format="raw", dpi=100)
    plt.close(ax.figure)
    return image.getvalue()


@pytest.mark.parametrize(
    ("table", "kind"), [("geometry", Geometry), ("case.usual", Case), ("case.usual.load.1", LineLoad)]
)
def test_every_key_with_a_shape_changes_the_section(table, kind):
    before, values = picture(EVERYTHING), EVERYTHING.tables()[table].values
    for key in entries(kind).keys() - UNSEEN:
        step = 1.1 if key == "stem_height" else 0.9
        changed = EVERYTHING.replace(**{f"{table}.{key}": OTHER.get(key) or step * values[key]})
        assert picture(changed) != before, key


@settings(max_examples=10)
@given(any_walls())
def test_any_wall_can_be_drawn(wall):
    solved = applicable(wall).at_means
    figure, axes = plt.subplots(1, 4)
    drawings.draw_section(solved.section, axes[0], solved)
    drawings.draw_free_body(solved, axes[1], lever_arms=True)
    drawings.draw_pressures(solved, axes[2], base=True)
    drawings.plot_heads(solved.section, 0.0, axes[3])
    figure.savefig(io.BytesIO(), format="raw", dpi=30)
    plt.close(figure)
    assert not [text for ax in axes for text in ax.texts if "nan" in text.get_text()]
