import functools
import math

import numpy as np
import pytest
from hypothesis import given, strategies as st

from twlib.errors import InputError, KeywordError
from twlib.soil import bearing


def test_a_surface_strip_on_clay():
    found = bearing.bearing_capacity(0, width=2, unit_weight=18, cohesion=50)
    assert found.nominal_pressure == pytest.approx(257.08, abs=0.005)
    assert "nominal pressure (unfactored)" in str(found)


@given(st.floats(0.1, 60))
def test_the_factors_in_their_textbook_form(degrees):
    phi = math.radians(degrees)
    nq = math.exp(math.pi * math.tan(phi)) * math.tan(math.pi / 4 + phi / 2) ** 2
    expected = (nq - 1) / math.tan(phi), nq, (nq - 1) * math.tan(1.4 * phi)
    assert bearing.bearing_factors(degrees) == pytest.approx(expected)
    assert bearing.hansen_n_gamma(degrees) == pytest.approx(1.5 * (nq - 1) * math.tan(phi))


def test_the_factors_are_continuous_at_no_friction():
    for angle in (0, 1e-12, np.zeros(1)):
        assert np.ravel(bearing.bearing_factors(angle)) == pytest.approx([2 + math.pi, 1, 0], abs=1e-10)


def test_a_rectangular_footing_by_hand():
    # φ = 30° gives Nφ = 3; B/L and D/B are both ½, and the load leans at 9°.
    found = bearing.bearing_capacity(30, 2, 18, cohesion=10, overburden=18, depth=1, inclination=9, length=4)
    deep = 0.05 * math.sqrt(3)
    expected = (
        10 * 30.1396 * 1.3 * (1 + 2 * deep) * 0.9**2,
        18 * 18.4011 * 1.15 * (1 + deep) * 0.9**2,
        18 * 15.6680 * 1.15 * (1 + deep) * 0.7**2,
    )
    assert found.terms == pytest.approx(expected, rel=1e-5)


def test_tilt_and_ground_factors_by_hand():
    tilted, sloping = (1 - math.radians(10) / math.sqrt(3)) ** 2, (1 - math.tan(math.radians(10))) ** 2
    printed = functools.partial(bearing.ground_factors, as_published=True)
    for factors, q in ((bearing.tilt_factors, tilted), (printed, sloping)):
        assert factors(30, 10) == pytest.approx((q - (1 - q) / 17.4011, q, q))
        assert factors(0, 10).c == pytest.approx(1 - 10 / 147.3, abs=1e-4)


@pytest.mark.filterwarnings("ignore:The ground_slope is steeper")
@given(st.floats(0, 55), st.floats(1, 40), st.sampled_from(["inclination", "tilt", "ground_slope"]))
def test_friction_helps_and_every_lean_harms(phi, angle, lean):
    def pressure(phi, **options):
        return bearing.bearing_capacity(phi, 2, 18, cohesion=20, overburden=9, **options).nominal_pressure

    assert pressure(phi, **{lean: angle}) < pressure(phi) < pressure(phi + 1)


def test_arrays_match_scalars():
    angles, leans = np.array([0.0, 5.0, 35.0]), np.array([0.0, 10.0, 10.0])
    together = bearing.bearing_capacity(angles, 2, 18, cohesion=5, depth=1, overburden=9, inclination=leans)
    for phi, lean, pressure in zip(angles, leans, together.nominal_pressure, strict=True):
        alone = bearing.bearing_capacity(phi, 2, 18, cohesion=5, depth=1, overburden=9, inclination=lean)
        assert alone.nominal_pressure == pytest.approx(pressure)
    assert together.terms.gamma[1] == 0  # The load leans further than φ.


def test_effective_width():
    assert bearing.effective_width(4, np.array([-0.5, 0.5, 3])).tolist() == [3, 3, 0]


@pytest.mark.parametrize(
    "bad", [{"friction_angle": 65}, {"width": 0}, {"cohesion": math.nan}, {"length": math.nan}, {"tilt": 45}]
)
def test_refusals_name_the_field(bad):
    with pytest.raises(InputError, match=f"^{next(iter(bad))} must be"):
        bearing.bearing_capacity(**{"friction_angle": 30, "width": 2, "unit_weight": 18} | bad)


def test_a_misspelt_keyword():
    with pytest.raises(KeywordError, match="Did you mean 'cohesion'"):
        bearing.bearing_capacity(30, 2, 18, cohesian=5)
