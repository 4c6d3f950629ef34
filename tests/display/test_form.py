import datetime
import html

import ipywidgets
import pytest

from tests.twall.walls import EVERYTHING, TEXTBOOK
from twlib import twall
from twlib.display.editor import WallEditor
from twlib.display.form import WallForm
from twlib.twall.description.parts import entries

WALL = twall.example("highway")


@pytest.fixture
def form(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return WallForm(WALL)


def everything(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from everything(child)


def press(form, label):
    next(x for x in everything(form) if isinstance(x, ipywidgets.Button) and x.description == label).click()
    return form.results.words.value


def upload(form, control, name, data):
    file = {"name": name, "type": "", "size": len(data), "last_modified": datetime.datetime.now(datetime.UTC)}
    control.value = [file | {"content": memoryview(data)}]
    return form.results.words.value


def test_a_field_and_the_slider_edit_one_wall(form):
    before = form.panel.words.value
    form.editor.fields["geometry.base_width"].value = "4"
    assert form.width.value == 4
    form.width.value = 3.75
    assert form.editor.fields["geometry.base_width"].value == "3.75"
    assert form.wall == WALL.replace(base_width=3.75)
    assert form.panel.words.value != before


def test_bad_input_is_named_and_stays_until_it_is_mended(form):
    form.editor.fields["soil.backfill.cov"].value = "8"
    form.editor.fields["geometry.toe_length"].value = "1,2"
    assert "did you mean 0.08" in form.panel.words.value
    assert "toe_length must be a number" in press(form, "Save the wall")
    form.editor.fields["soil.backfill.cov"].value = "0.08"
    form.editor.fields["geometry.toe_length"].value = "1.2"
    assert form.wall == WALL.replace(toe_length=1.2)


def test_blank_fields_remove_a_table(form):
    for key in ("pressure", "cov"):
        form.editor.fields[f"surcharge.{key}"].value = ""
    assert form.wall == WALL.replace(surcharge=None)


def test_saving_loses_no_digit_and_replaces_no_file_unasked(form):
    press(form, "Convert US ↔ SI")
    assert "Saved" in press(form, "Save the wall")
    form.width.value = 16.0
    assert "exists" in press(form, "Save the wall")
    assert twall.load("my-wall.toml") == WALL.to_units("US")
    form.overwrite.value = True
    press(form, "Save the wall")
    assert twall.load("my-wall.toml").base_width == 16


def test_cases_are_added_and_removed(form):
    press(form, "Add a case")
    assert form.case.options == ("usual", "trench", "case 1")
    press(form, "Remove")
    assert list(form.wall.cases) == ["trench", "case 1"]


def test_every_key_has_a_field_and_survives_the_form():
    editor = WallEditor(EVERYTHING, lambda: None)
    keys = {f"{path}.{key}" for path, table in EVERYTHING.tables().items() for key in entries(table.kind)}
    assert set(editor.fields) == keys - {"case.usual.load"} | {
        "name",
        "uncertainty.typical",
        "uncertainty.inputs",
    }
    assert editor.wall() == EVERYTHING


def test_choices_and_line_loads_are_edited(form):
    form.editor.fields["method.earth_pressure"].value = "coulomb"
    press(form, "Add a line load")
    form.editor.fields["case.usual.load.1.vertical"].value = "5"
    load = {"vertical": 5.0, "position": 0.0}
    assert form.wall == WALL.replace(method={"earth_pressure": "coulomb"}, cases={"usual": {"load": [load]}})
    press(form, "Remove the load")
    assert form.wall.cases == WALL.cases


def test_random_inputs_are_edited_and_survive_the_form(form):
    form.editor.fields[
        "uncertainty.inputs"
    ].value = 'inputs."model.slidng" = { distribution = "normal", sd = 0.1 }'
    assert "Did you mean 'model.sliding'" in html.unescape(form.panel.words.value)
    form.editor.fields[
        "uncertainty.inputs"
    ].value = 'inputs."model.sliding" = { distribution = "normal", sd = 0.1 }'
    form.editor.fields["uncertainty.typical"].value = True
    assert (form.wall.uncertainty.typical, list(form.wall.uncertainty.inputs)) == (True, ["model.sliding"])
    assert WallEditor(form.wall, lambda: None).wall() == form.wall


def test_a_code_joins_the_summary(form):
    form.codes["aashto"].value = True
    assert "AASHTO LRFD: the wall" in press(form, "Check every case")


def test_a_wall_without_covs_has_its_hand_calculation(form):
    upload(form, form.wall_upload, "book.toml", TEXTBOOK.encode())
    assert "FS sliding 1.72" in form.panel.words.value
    assert form.panel.picture.value
    assert "gives no COV" in press(form, "Check every case")
    assert "gives no COV" in press(form, "Plot β against width")


def test_a_bad_file_leaves_the_form_as_it_was(form):
    assert "bad.toml is not valid TOML" in upload(form, form.wall_upload, "bad.toml", b"base width: 4")
    assert form.wall == WALL
    upload(form, form.wall_upload, "flood.toml", twall.dumps(twall.example("flood")).encode("utf-16"))
    assert form.wall == twall.example("flood")


def test_laboratory_results_become_a_soil(form):
    upload(form, form.test_upload, "tests.csv", b"phi\n26\n32\n38\n26\n38\n")
    soil = form.wall.foundation
    assert (soil.friction_angle, soil.cov, soil.cov_upper, soil.tests) == (32, 0.1875, None, 5)
    assert form.results.picture.value


@pytest.mark.parametrize(
    ("label", "said"),
    [
        ("Check every case", "trench"),
        ("What matters most?", "shear capacity"),
        ("Solve for the base width", "gives β = 3.5"),
        ("Plot β against width", "left out"),
        ("Write the report", "my-wall.html"),
        ("Load the example:", "TR-21-1"),
    ],
)
def test_buttons(form, label, said):
    assert said in press(form, label)
