"""At and beyond the ends of its range an equation is right, warns or refuses. Strength never does harm."""

import math
import warnings

import numpy as np
import pytest
from hypothesis import given, strategies as st

from twlib.errors import InputError, TwlibWarning
from twlib.soil import averaging, bearing, earth_pressure as earth, seepage, shear_tests

pytestmark = pytest.mark.filterwarnings("error::twlib.errors.TwlibWarning")
ANGLES = np.concatenate([[0, 1e-9, 1e-4], np.linspace(0.1, 60, 600)])


def amount(most):
    return st.just(0.0) | st.floats(1e-3, most)


def assert_never_falls(values):
    assert np.isfinite(values).all() and (values >= 0).all()
    assert (np.diff(values) >= -1e-7 * values[1:]).all()


def weightless_capacity(degrees, lean):
    """Prandtl's pressure for c = 50, with a fan that is shorter by `lean`."""
    t = math.tan(math.radians(degrees))
    nq = math.exp((math.pi - 2 * math.radians(lean)) * t) * math.tan(math.radians(45 + degrees / 2)) ** 2
    return 50 * (nq - 1) / t


@pytest.mark.parametrize("lean", ["ground_slope", "tilt"])
@pytest.mark.parametrize("phi", [0.01, 5, 12])
def test_a_little_friction_beside_a_slope_or_on_a_tilt(lean, phi):
    found = bearing.bearing_capacity(phi, 2, 0, cohesion=50, **{lean: 20})
    assert found.nominal_pressure == pytest.approx(weightless_capacity(phi, 20), rel=0.012)


def test_the_weight_of_a_clay_slope_costs_a_little():
    found = bearing.bearing_capacity(np.array([0, 5]), 2, 18, cohesion=50, ground_slope=20)
    assert found.nominal_pressure == pytest.approx([217.2, 268.1], abs=0.05)


@given(amount(100), amount(100), amount(22), amount(6), amount(60), amount(44), amount(44), st.booleans())
def test_strength_never_lowers_meyerhofs_capacity(c, q, weight, depth, lean, tilt, slope, is_square):
    site = {"overburden": q, "depth": depth, "inclination": lean, "length": 2 if is_square else math.inf}
    site |= {"tilt": min(tilt, 59.9 - slope), "ground_slope": slope}
    with warnings.catch_warnings(action="ignore", category=TwlibWarning):
        weak, strong = (bearing.bearing_capacity(ANGLES, 2, weight, cohesion=x, **site) for x in (c, c + 1))
    assert_never_falls(weak.nominal_pressure)
    assert (strong.nominal_pressure >= weak.nominal_pressure).all()


@given(amount(100), amount(100), amount(22), amount(100), st.booleans())
def test_strength_never_lowers_eurocodes_capacity(c, q, weight, horizontal, vesic):
    site = {"vertical": 100, "horizontal": horizontal, "overburden": q, "vesic": vesic}
    weak, strong = (bearing.eurocode_capacity(ANGLES, 2, weight, cohesion=x, **site) for x in (c, c + 1))
    assert_never_falls(weak.nominal_pressure + 1e-6)
    assert (strong.nominal_pressure >= weak.nominal_pressure - 1e-9).all()
    strengths = np.linspace(0.1, 100, 200)
    undrained = bearing.undrained_capacity(strengths, 2, horizontal=horizontal, overburden=q)
    assert_never_falls(undrained.nominal_pressure)


def test_annex_d_by_hand():
    t, r = math.tan(math.radians(30)), 1 - 100 / (400 + 2 * 10 * math.sqrt(3))
    site = {"vertical": 400, "horizontal": 100, "cohesion": 10, "overburden": 18}
    expected = 10 * 30.1396 * (r**2 - (1 - r**2) / (30.1396 * t)), 18 * 18.4011 * r**2, 18 * 20.0931 * r**3
    assert bearing.eurocode_capacity(30, 2, 18, **site).terms == pytest.approx(expected, rel=1e-5)
    vesic = bearing.eurocode_capacity(30, 2, 18, vesic=True, **site)
    assert vesic.factors["bearing"].gamma == pytest.approx(22.40, abs=0.005)
    undrained = bearing.undrained_capacity(50, 2, horizontal=np.array([0, 75, 100, 101]), overburden=18)
    full = 50 * (2 + math.pi)
    assert undrained.nominal_pressure == pytest.approx([full + 18, 0.75 * full + 18, full / 2 + 18, 0])


def test_depth_counts_to_one_width_and_needs_its_overburden():
    with pytest.warns(TwlibWarning, match="holds only to D/B = 1"):
        deep = bearing.bearing_capacity(0, 1, 18, cohesion=50, depth=5, overburden=0)
    assert deep.nominal_pressure == pytest.approx(1.2 * 50 * (2 + math.pi))
    with pytest.warns(TwlibWarning, match="no overburden"):
        assert bearing.bearing_capacity(30, 2, 18, depth=1.5).nominal_pressure == pytest.approx(319, abs=0.5)
    whole = bearing.bearing_capacity(30, 2, 18, depth=1.5, overburden=27)
    assert whole.nominal_pressure == pytest.approx(880, abs=0.5)


def test_a_factor_is_never_reborn_beyond_its_range():
    assert bearing.inclination_factors(30, 120) == (0, 0, 0)
    assert bearing.inclination_factors(30, -10) == bearing.inclination_factors(30, 10)
    assert bearing.hansen_n_gamma(-20) == 0
    assert_never_falls(bearing.hansen_n_gamma(np.linspace(0, 85)))


def test_a_flat_back_and_an_overhang():
    assert earth.coulomb_active(30, 14, 16, 45) == pytest.approx(1.3964, abs=5e-5)
    assert earth.coulomb_active([49.99, 50, 60], batter=-40) == pytest.approx([0, 0, 0], abs=1e-6)


@given(amount(30), st.floats(-20, 30), st.floats(-55, 55), amount(0.4), st.floats(-0.2, 0.2))
def test_friction_never_raises_a_thrust(delta, slope, batter, kh, kv):
    tilt = math.degrees(math.atan(kh / (1 - kv)))
    phi = np.linspace(max(delta, abs(slope), slope + tilt), 60, 200)[::-1]
    assert_never_falls(earth.coulomb_active(phi, delta, slope, batter))
    assert_never_falls(earth.mononobe_okabe_active(phi, kh, kv, delta, slope))
    assert_never_falls(earth.at_rest_horizontal_tan(earth.tand(phi), earth.tand(slope)))


@given(amount(1), amount(55), amount(0.4))
def test_friction_never_lowers_a_passive_resistance(roughness, delta, kh):
    assert_never_falls(earth.log_spiral_passive(ANGLES, roughness * ANGLES))
    assert_never_falls(earth.log_spiral_passive(np.linspace(delta, 60, 600), delta))
    assert_never_falls(earth.rankine_passive_tan(earth.tand(ANGLES)))
    phi = np.linspace(math.degrees(math.atan(kh)), 55, 200)
    assert_never_falls(earth.mononobe_okabe_passive(phi, kh, 0, roughness * phi / 2))


def test_a_smooth_wall_stays_near_rankine_between_the_tables_steep_rows():
    phi = np.linspace(40, 60, 81)
    assert earth.log_spiral_passive(phi) == pytest.approx(earth.tand(45 + phi / 2) ** 2, rel=0.04)


@pytest.mark.parametrize(
    ("phi", "delta", "active", "passive"), [(30, 0, 0.4733, 2.629), (35, 17.5, 0.3797, 6.197)]
)
def test_mononobe_okabe_on_level_ground(phi, delta, active, passive):
    assert earth.mononobe_okabe_active(phi, 0.2, wall_friction=delta) == pytest.approx(active, abs=5e-5)
    assert earth.mononobe_okabe_passive(phi, 0.2, wall_friction=delta) == pytest.approx(passive, abs=5e-4)


@given(st.floats(30, 45), amount(0.5), st.floats(-10, 8), amount(0.25), st.floats(-0.2, 0.2))
def test_mononobe_okabe_against_trial_wedges(phi, roughness, slope, kh, kv):
    p, d, rise, shake = *np.radians([phi, roughness * phi, slope]), kh / (1 - kv)
    plane = np.linspace(max(rise, 0), np.pi / 2, 20_001)[1:]
    push = (np.sin(plane - p) + shake * np.cos(plane - p)) / np.cos(plane - p - d)
    active = np.max(push / (np.tan(plane) - np.tan(rise)))
    assert earth.mononobe_okabe_active(phi, kh, kv, roughness * phi, slope) == pytest.approx(active, rel=1e-5)
    plane = np.linspace(0, np.pi / 2 - p - d, 20_001)[1:-1]
    passive = np.min((np.sin(plane + p) - shake * np.cos(plane + p)) / np.cos(plane + p + d) / np.tan(plane))
    assert earth.mononobe_okabe_passive(phi, kh, kv, roughness * phi) == pytest.approx(passive, rel=1e-5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bearing.bearing_capacity(20, 2, 18, ground_slope=30), "may slide with no load"),
        (lambda: earth.coulomb_active(30, slope=-40), "falls away more steeply"),
        (lambda: earth.active_plane(30, slope=29), "raised to that clearance"),
        (lambda: earth.mononobe_okabe_passive(40, 0.1, wall_friction=35), "too high"),
        (lambda: shear_tests.tangent_moments(10, 15), "negative friction"),
        (lambda: shear_tests.angle_moments(0.2, 0.3), "negative friction"),
    ],
)
def test_warnings(call, message):
    with pytest.warns(TwlibWarning, match=message) as caught:
        call()
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bearing.bearing_factors(65), "friction_angle must be .* below 64.2"),
        (lambda: bearing.ground_factors(30, 60), "ground_slope must be .* below 45"),
        (lambda: bearing.tilt_factors(30, -5), "tilt must be"),
        (lambda: bearing.shape_factors(30, 2), "width_over_length must be"),
        (lambda: bearing.bearing_capacity(45, 2, 18, tilt=40, ground_slope=40), r"tilt \+ ground_slope"),
        (lambda: bearing.eurocode_capacity(30, 2, 18, vertical=0), "vertical must be"),
        (lambda: bearing.undrained_capacity(0, 2), "strength must be"),
        (lambda: earth.coulomb_active(40, 30, batter=60), r"batter \+ wall_friction"),
        (lambda: earth.mononobe_okabe_active(30, 0.3, slope=15), "at least .* 31.7 degrees"),
        (lambda: earth.mononobe_okabe_passive(10, 0.3), "no solution"),
        (lambda: earth.mononobe_okabe_passive(50, 0.1, wall_friction=45), "below 90"),
        (lambda: earth.plane_length(-1, 30), "height must be"),
        (lambda: earth.plane_length(1, 200), "inclination must be"),
        (lambda: averaging.equivalent_fluctuation(1, 10, math.nan), "inclination must be"),
        (lambda: seepage.line_of_seepage(2, 1, [1, 1], [1, 0]), "conductivity above 0"),
        (lambda: seepage.line_of_seepage(2, 1, [3, -1], [1, 1]), "length of at least 0"),
        (lambda: seepage.line_of_seepage(2, 1, [0], [1]), "add up to more than 0"),
        (lambda: seepage.line_of_seepage(2, 1, [1, 1], [1]), "one conductivity for each"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
