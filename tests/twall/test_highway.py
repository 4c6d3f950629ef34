"""The dry highway wall, worked by hand. Units are kN and m, per metre of wall."""

from math import atan, degrees, exp, pi, radians, sin, tan

import pytest

from twlib import twall
from twlib.soil.earth_pressure import log_spiral_passive

ANALYSIS = twall.Analysis(twall.example("highway"), "usual")

# The base is 4.5 by 0.6 with a toe of 1.0; the stem is 5.4 tall and tapers from 0.6 to 0.3; the heel is 2.9.
LEAN = 0.3 * 0.6 / 5.4  # how far the stem's front has leaned back at the top of the 0.6 of fill on the toe
WEIGHTS = [
    (23.6 * 4.5 * 0.6, 2.25),  # slab
    (23.6 * 0.3 * 5.4, 1.45),  # the stem's rectangle
    (23.6 * 0.3 * 5.4 / 2, 1.2),  # its triangle
    (19.0 * 2.9 * 5.4, 3.05),  # backfill on the heel
    (18.0 * 1.0 * 0.6, 0.5),  # fill on the toe
    (18.0 * LEAN * 0.6 / 2, 1.0 + LEAN / 3),  # and on the taper
]
W, M_W = sum(w for w, _ in WEIGHTS), sum(w * x for w, x in WEIGHTS)


def coefficients(fs):
    """Rankine's Ka, since the ground is level and the walls are smooth, and the tables' Kp."""
    behind, before = (atan(tan(radians(angle)) / fs) for angle in (34, 30))
    return (1 - sin(behind)) / (1 + sin(behind)), float(log_spiral_passive(degrees(before)))


def thrusts(fs):
    """The force and moment behind the wall (6.0 of backfill, and 12 kPa), and in front (1.2 of fill)."""
    ka, kp = coefficients(fs)
    soil, traffic, front = ka * 19 * 6**2 / 2, ka * 12 * 6, kp * 18 * 1.2**2 / 2
    return soil + traffic, soil * 2 + traffic * 3, front, front * 0.4


def factor_of_safety():
    fs = 1.5
    for _ in range(200):
        behind, _, front, _ = thrusts(fs)
        fs = (fs + W * tan(radians(33)) / (behind - front)) / 2
    return fs


FS = factor_of_safety()


def test_sliding():
    assert (round(W, 1), round(FS, 2)) == (429.6, 1.69)
    assert ANALYSIS.factor_of_safety == pytest.approx(FS)
    assert ANALYSIS.resistance_and_load("sliding") == pytest.approx(
        (W * tan(radians(33)) + thrusts(1)[2], thrusts(FS)[0])
    )


def test_overturning_at_rest():
    _, driving, _, resisting = thrusts(1.5)
    assert ANALYSIS.resistance_and_load("overturning") == pytest.approx((M_W + resisting, driving))
    assert 1.5 < (M_W + resisting - driving) / W < 3.0
    assert ANALYSIS.allowable_stress.base_in_compression == 1


def test_bearing():
    behind, driving, front, resisting = thrusts(FS)
    width, lean = 2 * (M_W + resisting - driving) / W, degrees(atan((behind - front) / W))
    root = tan(radians(45 + 33 / 2))
    nq = exp(pi * tan(radians(33))) * root**2
    overburden = 18 * 1.2 * nq * (1 - lean / 90) ** 2
    weight = 18.5 * width / 2 * (nq - 1) * tan(radians(1.4 * 33)) * (1 - lean / 33) ** 2
    capacity = (overburden + weight) * (1 + 0.1 * root * 1.2 / width) * width
    assert ANALYSIS.resistance_and_load("bearing") == pytest.approx((capacity, W))


@pytest.mark.parametrize("as_the_report", [False, True])
def test_stem(as_the_report):
    behind, before = coefficients(FS) if as_the_report else (coefficients(1.5)[0], 1 - sin(radians(30)))
    soil, traffic, front = behind * 19 * 5.4**2 / 2, behind * 12 * 5.4, before * 18 * 0.6**2 / 2
    shear, moment = soil + traffic - front, soil * 1.8 + traffic * 2.7 - front * 0.2
    analysis = twall.Analysis(ANALYSIS.wall, as_published=twall.Rules(stem_at_sliding_factor=as_the_report))
    assert analysis.resistance_and_load("stem_shear") == pytest.approx((1.15 * 2.2 * shear, shear))
    assert analysis.resistance_and_load("stem_moment") == pytest.approx((1.12 * 2.2 * moment, moment))


def test_spatial_covs():
    sliding, bearing = ANALYSIS.averaging("sliding"), ANALYSIS.averaging("bearing")
    plane = 6 / sin(pi / 4 + atan(tan(radians(34)) / FS) / 2)
    assert sliding["backfill"].cov == pytest.approx(0.08 / plane**0.5)
    assert sliding["foundation"].cov == pytest.approx((0.10**2 + 0.03**2) ** 0.5)
    assert bearing["foundation"].cov == pytest.approx((0.10**2 * 10 / (7 * 4.5) / (2 * 4.5) + 0.03**2) ** 0.5)
