"""The drawings of the study of the codes show the study's own numbers."""

import numpy as np
import pytest

from twlib import twall
from twlib.display import codes as drawings
from twlib.studies import codes


def test_the_ground_pushes_at_the_resultant():
    site = codes.Site()
    label = next(text for text in drawings.draw_site(site, 3.2).texts if text.get_text() == "$V$")
    eccentricity = twall.stability(site.wall().replace(base_width=3.2)).eccentricity
    assert label.xy[0] == pytest.approx(1.6 - eccentricity)


def test_each_wall_is_marked_in_the_row_of_its_code():
    walls = codes.load().held_out
    ax = drawings.plot_spread(walls)
    names = [label.get_text() for label in ax.get_yticklabels()]
    marks = [(names[round(row)], beta) for line in ax.lines[:2] for beta, row in line.get_xydata()]
    assert sorted(marks) == sorted(zip(walls.code, walls.beta, strict=True))


def test_each_code_has_its_own_means():
    means = codes.load().sensitivity
    lines = drawings.plot_sensitivity(means).axes[0].lines
    assert {line.get_label(): list(line.get_xdata()) for line in lines} == means.to_dict("list")


def test_a_calibrated_wall_is_marked_on_its_curve():
    ax = drawings.plot_calibration(
        [codes.Site()], np.array([[2, 4]]), np.array([[2, 1]]), np.array([np.e]), 3.5
    )
    assert ax.lines[1].get_xydata()[0] == pytest.approx([np.e, 3])
