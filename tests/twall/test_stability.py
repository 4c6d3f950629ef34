"""The hand calculation, against sums done here. The ledger compares it with the published walls."""

from math import cos, pi, radians, sqrt, tan

import numpy as np
import pytest

from tests.twall.walls import TEXTBOOK
from twlib import twall
from twlib.errors import ModelError, TwlibWarning
from twlib.soil import earth_pressure as ep
from twlib.twall import stem

ACI = twall.example("aci")
KA, KP = tan(radians(27.5)) ** 2, tan(radians(62.5)) ** 2
WEIGHT = 150 * 1.25 * (9.25 + 16.75) + 110 * 5.5 * 16.75
THRUST = KA * 110 * 18**2 / 2
FLOODWALL = twall.Wall.from_dict(
    {
        "units": "SI",
        "method": {"earth_pressure": "rankine", "water": "hydrostatic", "passive_share": 0.5},
        "geometry": {
            "base_width": 5.0,
            "toe_length": 1.5,
            "stem_thickness": 0.5,
            "stem_height": 3.6,
            "slab_thickness": 0.6,
        },
        "soil": {
            name: {"unit_weight": 20.0, "friction_angle": angle}
            for name, angle in {"backfill": 30.0, "foundation": 32.0, "buttress": 30.0}.items()
        },
        "case": {"flood": {"backfill": 1.6, "buttress": 1.6, "water_table": 3.8, "pool": 1.6}},
    }
)


def test_a_textbook_wall_needs_no_cov_and_has_no_probability():
    wall = twall.loads(TEXTBOOK)
    assert twall.stability(wall).rows() == twall.stability(twall.example("fhwa")).rows()
    with pytest.raises(ModelError, match="gives no COV"):
        twall.Analysis(wall).system()


def test_members_of_a_dry_wall():
    s = twall.stability(ACI)
    slope = (s.toe_pressure - s.heel_pressure) / 9.25
    heel = (110 * 16.75 + 150 * 1.25 - s.heel_pressure) * 5.5**2 / 2 - slope * 5.5**3 / 6
    toe = (s.toe_pressure - 150 * 1.25) * 2.5**2 / 2 - slope * 2.5**3 / 6
    assert s.moments == pytest.approx({"stem": KA * 110 * 16.75**3 / 6, "heel": heel, "toe": toe})
    assert s.shears["toe"] == pytest.approx((s.toe_pressure - 150 * 1.25) * 2.5 - slope * 2.5**2 / 2)


def test_a_floodwall():
    s, buoyant = twall.stability(FLOODWALL), 20 - 9.81
    weight = 23.6 * (5 * 0.6 + 0.5 * 3.6) + 20 * 4.5 + 9.81 * 3 * 2.2
    uplift = 9.81 * (3.8 + 1.6) / 2 * 5
    push = 9.81 * (3.8**2 - 1.6**2) / 2 + buoyant * 1.6**2 / 6
    passive = 0.5 * 3 * buoyant * 1.6**2 / 2
    assert (s.vertical, s.horizontal, s.passive) == pytest.approx((weight - uplift, push, passive))
    assert s.fs_sliding == pytest.approx(((weight - uplift) * tan(radians(32)) + passive) / push)
    assert s.fs_flotation == pytest.approx(weight / uplift)
    assert s.moments["stem"] == pytest.approx(9.81 * (3.2**3 - 1) / 6 + buoyant / 18)


@pytest.mark.parametrize("method", ["wedges", "rankine", "coulomb", "at-rest"])
def test_a_wall_pushed_towards_its_backfill_is_its_own_mirror_image(method):
    wall = FLOODWALL.replace(method={"earth_pressure": method, "water": "seepage"})
    mirror = wall.replace(toe_length=3.0, cases={"flood": {"water_table": 1.6, "pool": 3.8}})
    s, m = twall.stability(wall), twall.stability(mirror)
    assert (s.towards, m.towards) == ("toe", "heel")
    for name in ("vertical", "horizontal", "passive", "fs_sliding", "fs_overturning", "fs_bearing"):
        assert getattr(m, name) == pytest.approx(getattr(s, name))
    assert (m.eccentricity, m.heel_pressure) == pytest.approx((-s.eccentricity, s.toe_pressure))
    assert (m.moments["stem"], m.moments["toe"]) == pytest.approx((-s.moments["stem"], -s.moments["heel"]))


def test_no_net_push_gives_an_infinite_factor_of_safety():
    still = {"backfill": 0.0, "buttress": 0.0, "water_table": 1.0, "pool": 1.0}
    assert twall.stability(FLOODWALL.replace(cases={"flood": still})).fs_sliding == np.inf


def test_a_heel_that_lifts_under_hydrostatic_water_is_warned_of():
    with pytest.warns(TwlibWarning, match="heel lifts under water"):
        twall.stability(FLOODWALL.replace(base_width=4.0))


def test_each_method_has_its_coefficient():
    wall = ACI.replace(backfill_slope=10.0, backfill={"interface_ratio": 0.6})
    fluid = 110 * (18 + 5.5 * tan(radians(10))) ** 2 / 2
    coefficients = {
        "coulomb": ep.coulomb_active(35, 21, 10) * cos(radians(21)),
        "at-rest": (1 - np.sin(radians(35))) * (1 + np.sin(radians(10))) * cos(radians(10)),
    }
    for method, coefficient in coefficients.items():
        s = twall.stability(wall.replace(method={"earth_pressure": method}))
        assert s.horizontal == pytest.approx(coefficient * fluid)


def test_an_earthquake():
    s, still = twall.stability(ACI.replace(cases={"usual": {"kh": 0.1}})), twall.stability(ACI)
    increment = ep.mononobe_okabe_active(35, 0.1) * 110 * 18**2 / 2 - THRUST
    heights = 150 * 1.25 * 9.25 * 0.625 + (150 * 1.25 + 110 * 5.5) * 16.75 * (1.25 + 16.75 / 2)
    assert s.horizontal == pytest.approx(THRUST + increment + 0.1 * WEIGHT)
    assert s.overturning_moment - still.overturning_moment == pytest.approx(
        increment * 0.6 * 18 + 0.1 * heights
    )


def test_free_water_surges_in_an_earthquake():
    forces = twall.stability(FLOODWALL.replace(cases={"flood": {"kh": 0.05}})).forces
    surge = forces.loc["surge of the water behind"]
    assert (surge["horizontal"], surge["lever arm"]) == pytest.approx((7 / 12 * 0.05 * 9.81 * 2.2**2, 2.48))


def test_a_key_takes_the_weaker_of_two_planes():
    wall = ACI.replace(key_depth=2.0, key_width=1.25, key_position=8.0, method={"passive_share": 1.0})
    s = twall.stability(wall)
    level = s.planes[0]
    assert level.normal == pytest.approx(WEIGHT + 2 * (150 * 1.25 + 110 * 8))
    assert (level.push, level.passive) == pytest.approx((KA * 110 * 20**2 / 2, KP * 110 * 5**2 / 2))
    assert 0.5 < level.friction < tan(radians(35))
    assert s.fs_sliding == min(plane.factor_of_safety for plane in s.planes)
    assert s.fs_sliding > twall.stability(ACI.replace(method={"passive_share": 1.0})).fs_sliding


def test_an_undrained_foundation():
    clay = {"undrained_strength": 1500.0, "adhesion_ratio": 0.6}
    s = twall.stability(ACI.replace(foundation=clay, cases={"usual": {"drainage": "undrained"}}))
    width = 9.25 - 2 * s.eccentricity
    assert s.fs_sliding == pytest.approx(0.6 * 1500 * 9.25 / THRUST)
    assert s.bearing_pressure == pytest.approx((pi + 2) * 750 * (1 + sqrt(1 - THRUST / width / 1500)) + 330)


def test_cohesive_fill_pushes_less_and_never_pulls():
    wall = ACI.replace(backfill={"friction_angle": 22.0}, base_width=14.0)
    ka, stress = tan(radians(34)) ** 2, 110 * (np.arange(20_000) + 0.5) * 18 / 20_000
    for cohesion in (0.0, 100.0, 5000.0):
        pressure = np.maximum(ka * stress - 2 * cohesion * sqrt(ka), 0.25 * stress)
        s = twall.stability(wall.replace(backfill={"cohesion": cohesion}))
        assert s.horizontal == pytest.approx(18 * pressure.mean())


def test_line_loads_and_a_back_batter():
    rail = {"horizontal": 200.0, "height": 20.0, "vertical": 500.0, "position": 3.0}
    s = twall.stability(
        ACI.replace(batter="back", stem_top_thickness=0.75, cases={"usual": {"load": [rail]}})
    )
    assert s.vertical == pytest.approx(WEIGHT + 500 - (150 - 110) * 0.5 * 16.75 / 2)
    assert s.overturning_moment == pytest.approx(THRUST * 6 + 200 * 20)
    assert s.moments["stem"] == pytest.approx(KA * 110 * 16.75**3 / 6 + 200 * 18.75)


def test_shear_is_checked_above_the_foot_where_water_pushes_back():
    analysis = twall.Analysis(
        ACI.replace(base_width=14.0, cases={"usual": {"pool": 10.5, "water_table": 0.0}})
    )
    along = stem.shear(analysis.at_rest, analysis.rules, np.linspace(0, 16.75, 500))
    assert along.argmax() > 0
    assert analysis.resistance_and_load("stem_shear")[1] == pytest.approx(along.max(), rel=0.005)


def test_a_floodwalls_stem_is_sized_on_its_worst_case():
    wall = FLOODWALL.replace(cases={"usual": {"backfill": 1.6, "buttress": 1.6}})
    capacity = twall.Analysis(wall, "usual").resistance_and_load("stem_moment")[0]
    assert capacity == pytest.approx(1.12 * 2.2 * twall.stability(wall, "flood").moments["stem"])
