import io

import matplotlib.pyplot as plt
import pytest
from hypothesis import given, settings

from tests.twall.walls import EVERYTHING, any_walls, applicable
from twlib import reliability as rel, twall
from twlib.display import charts, wall as drawings
from twlib.display.wall import concrete, members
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


@settings(max_examples=6)
@given(any_walls())
def test_any_wall_can_be_drawn(wall):
    solved = applicable(wall).at_means
    figure, axes = plt.subplots(1, 12)
    drawings.draw_section(solved.section, axes[0], solved)
    drawings.draw_free_body(solved, axes[1], lever_arms=True)
    drawings.draw_pressures(solved, axes[2], base=True)
    drawings.plot_heads(solved.section, 0.0, axes[3])
    concrete.draw_concrete(solved.section, axes[4])
    concrete.draw_slab_diagrams(solved, axes[5:7])
    members.draw_stem_diagrams(solved, axes=axes[7:10])
    members.draw_stem_pressures(solved, ax=axes[10])
    drawings.draw_soil_blocks(solved, axes[11])
    figure.savefig(io.BytesIO(), format="raw", dpi=30)
    plt.close(figure)
    assert not [text for ax in axes for text in ax.texts if "nan" in text.get_text()]


def test_the_failure_surface_is_drawn_through_the_design_point():
    analysis = twall.Analysis(twall.example(), "dewatered")
    found = rel.form(analysis.limit_states["sliding"])
    flat = charts.plot_surface(analysis, "sliding", "phi_foundation", "phi_buttress", found)
    solid = charts.plot_failures(analysis, plt.figure().add_subplot(projection="3d"))
    assert flat.lines[-1].get_xydata()[1] == pytest.approx(found.u[1:])
    assert "sliding" in [line.get_label() for line in solid.lines]


def test_a_label_tells_a_path_from_a_sentence():
    names = ["model.sliding", "case.high water.pool", "5.6 usual PUP", "Eq. 3.7"]
    assert list(map(charts.label, names)) == ["sliding model", "pool", *names[2:]]
