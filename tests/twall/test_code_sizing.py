"""A wall sized to a code just passes it, and its bars are the least that do."""

import numpy as np
import pytest

from twlib import twall
from twlib.errors import InputError
from twlib.twall.questions.code_sizing import reinforced

WALL = twall.loads(twall.template())


@pytest.mark.parametrize("code", twall.CODES)
def test_the_wall_passes_and_a_narrower_one_fails_the_governing_check(code):
    found = twall.size(WALL, code, below_mean=1)
    assert twall.verify(found.wall, code, below_mean=1).passes
    narrower = twall.verify(found.wall.replace(base_width=0.999 * found.base_width), code, below_mean=1)
    assert narrower.governing()[found.governing.limit_state].utilisation > 1
    assert found.wall.method == WALL.method
    for steel in found.steel.values():
        assert steel.provided == pytest.approx(steel.needed, rel=1e-5)
        assert not steel.remarks


def test_the_width_for_sliding_is_the_closed_form():
    wall = WALL.replace(
        foundation={"base_friction": 0.35}, surcharge=None, cases={"usual": {"buttress": 0.0}}
    )
    push = 0.5 * np.tan(np.radians(45 - 34 / 2)) ** 2 * 19 * 4.85**2
    front, each_metre = 23.6 * 0.45 * (4.4 + 1.35), 23.6 * 0.45 + 19 * 4.4
    found = twall.size(wall, "allowable-stress")
    assert found.governing.limit_state == "sliding"
    assert found.base_width == pytest.approx(1.35 + (1.5 * push / 0.35 - front) / each_metre, rel=1e-4)


def test_the_units_and_the_trial_width_do_not_matter():
    in_feet = twall.size(WALL.replace(base_width=9.0).to_units("US"), "aashto")
    assert 0.3048 * in_feet.base_width == pytest.approx(twall.size(WALL, "aashto").base_width, rel=1e-4)


def test_a_member_can_set_the_width():
    found = twall.size(WALL.replace(slab_thickness=0.25), "usace")
    assert found.governing.limit_state == "toe_shear"
    assert 0.995 < found.governing.utilisation <= 1


@pytest.mark.parametrize("bar", [8.0, 40.0])
def test_another_bar_is_chosen_if_the_spacing_would_be_absurd(bar):
    wall = reinforced(WALL.replace(reinforcement={"stem": {"bar": bar}}), "usace")
    assert 100 <= wall.reinforcement["stem"].spacing <= 450
    assert twall.verify(wall, "usace").governing()["stem_moment"].utilisation == pytest.approx(1, abs=1e-4)


def test_a_design_that_cannot_be_made_names_its_check():
    with pytest.raises(twall.DesignError, match="No bars let the stem pass") as caught:
        reinforced(WALL.replace(stem_thickness=0.2), "usace")
    assert caught.value.limit_state.startswith("stem")
    with pytest.raises(twall.DesignError, match="sliding prevents it") as caught:
        twall.size(WALL.replace(foundation={"base_friction": 0.02}), "allowable-stress")
    assert caught.value.limit_state == "sliding"
    with pytest.raises(InputError, match="below_mean"):
        twall.size(WALL, "usace", below_mean=-1)
