"""The drawings of the cantilever, the footing and the laboratory results show the model's own numbers."""

import numpy as np
import pytest

from twlib.display.cantilever import draw_wall
from twlib.display.footing import plot_limit_state
from twlib.display.laboratory import fit
from twlib.errors import InputError
from twlib.soil import laboratory
from twlib.studies import cantilever, footing


def line(ax, label):
    return next(each for each in ax.lines if each.get_label().startswith(label)).get_xydata()


def test_the_cantilever_is_drawn_with_its_own_area():
    wall = cantilever.example().replace(heel=3.1)
    x, y = draw_wall(wall).patches[-1].get_xy().T
    assert 24 * (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2 == pytest.approx(wall.section.concrete_weight)


def test_the_ellipse_of_beta_touches_the_limit_state():
    example = footing.example("b")
    result = footing.reliability(example)
    ax = plot_limit_state(example, result)
    (c, phi), curve = line(ax, "β").T, line(ax, "g = 0").T
    assert np.min(phi - np.interp(c, *curve)) == pytest.approx(0, abs=0.02)
    with pytest.raises(InputError, match="one other random variable"):
        plot_limit_state(example.replace(cohesion=20), result)


def test_the_fit_of_angles_and_of_stresses():
    angles = laboratory.read(b"phi\n34\n30\n32\n31\n33")
    assert line(fit(angles), "tests")[:, 0].tolist() == [30, 31, 32, 33, 34]
    ax = fit(laboratory.read(b"normal (kPa),shear (kPa)\n10,6\n20,12\n30,18\n40,24\n50,30"))
    normal, shear = line(ax, "mean").T
    assert shear == pytest.approx(0.6 * normal)
    assert ax.get_xlabel() == "Normal stress (kPa)"
