"""Each code's factoring, against one wet wall with a surcharge that is worked here by hand (kN and m)."""

from math import atan, exp, pi, tan

import numpy as np
import pytest
from hypothesis import given, settings

from tests.twall.walls import EVERYTHING, REINFORCED, any_walls, applicable
from twlib import twall
from twlib.errors import InputError
from twlib.resources import DATA
from twlib.twall.description.code import LOADS, code_from_dict
from twlib.twall.description.units import convert

SOIL = {"unit_weight": 20.0, "friction_angle": 32.0, "cov": 0.1}
WALL = twall.Wall.from_dict(
    {
        "units": "SI",
        "method": {"earth_pressure": "rankine", "water": "hydrostatic"},
        "geometry": {
            "base_width": 5.0,
            "toe_length": 1.0,
            "stem_thickness": 0.5,
            "stem_height": 4.5,
            "slab_thickness": 0.5,
        },
        "materials": {"concrete_unit_weight": 25.0, "water_unit_weight": 10.0},
        "soil": dict.fromkeys(("backfill", "foundation", "buttress"), SOIL),
        "surcharge": {"pressure": 10.0},
        "case": {"usual": {"buttress": 1.0, "water_table": 2.0}},
        **REINFORCED,
    }
)


def by_hand(concrete=1, soil=1, earth=1, water=1, push=1, weight=1, friction=1, vesic=False):
    t = tan(np.radians(32)) / friction
    ka = tan(pi / 4 - atan(t) / 2) ** 2
    down = [
        (concrete * 62.5, 2.5),
        (concrete * 56.25, 1.25),
        (soil * 315, 3.25),
        (soil * 10, 0.5),
        (weight * 35, 3.25),
    ]
    across = [
        (earth * ka * 250, 5 / 3),
        (-earth * ka * 20, 2 / 3),
        (push * ka * 50, 2.5),
        (water * 20, 2 / 3),
    ]
    uplift, held = water * 50, sum(w * x for w, x in down)
    v, h = sum(w for w, _ in down) - uplift, sum(p for p, _ in across)
    tipping = sum(p * z for p, z in across) + uplift * 10 / 3
    e = abs(2.5 - (held - tipping) / v)
    nq, r, width = exp(pi * t) / ka, 1 - h / v, 5 - 2 * e
    pressure = 20 * nq * r**2 + 10 * width * (nq + (1 if vesic else -1)) * t * r**3
    stem = ka * (earth * (20 * 4.5**3 - 10 * 1.5**3) / 6 + push * 10 * 4.5**2 / 2) + water * 10 * 1.5**3 / 6
    return {"v": v, "h": h, "e": e, "base": v * t, "passive": 10 / ka, "held": held, "tipping": tipping} | {
        "bearing": width * pressure,
        "stem": stem,
    }


def found(code, combination, limit_state, wall=WALL):
    table = twall.check(wall, code).set_index(["combination", "limit_state"])
    return tuple(table.loc[(combination, limit_state), ["demand", "capacity"]])


def test_allowable_stress():
    x, s = by_hand(), twall.stability(WALL)
    assert found("allowable-stress", "service", "sliding") == pytest.approx(
        (x["h"], (x["base"] + x["passive"]) / 2)
    )
    assert found("allowable-stress", "service", "overturning") == pytest.approx((x["tipping"], x["held"] / 2))
    assert found("allowable-stress", "service", "eccentricity") == pytest.approx((x["e"], 5 / 6))
    assert found("allowable-stress", "service", "bearing") == pytest.approx(
        (x["v"], x["v"] * s.fs_bearing / 3)
    )
    bare = WALL.replace(method={"passive_share": 0.0})
    assert found("allowable-stress", "service", "sliding", bare)[1] == pytest.approx(x["base"] / 1.5)


@pytest.mark.parametrize(
    ("category", "sliding", "e", "member"), [("usual", 1.5, 5 / 6, 2.2), ("unusual", 1.3, 1.25, 1.6)]
)
def test_usace(category, sliding, e, member):
    x, wall = by_hand(), WALL.replace(cases={"usual": {"category": category}})
    steel = np.pi * 100 / 0.15
    nominal = steel * 500 * (440 - steel * 500 / (0.85 * 30 * 2000)) / 1e6
    assert found("usace", category, "sliding", wall) == pytest.approx(
        (x["h"], (x["base"] + x["passive"]) / sliding)
    )
    assert found("usace", category, "eccentricity", wall) == pytest.approx((x["e"], e))
    assert found("usace", category, "stem_moment", wall) == pytest.approx((member * x["stem"], 0.9 * nominal))
    assert found("usace", category, "stem_shear", wall)[1] == pytest.approx(0.75 * 0.17 * 30**0.5 * 440)
    assert found("usace", category, "flotation", wall)[0] == pytest.approx(50)


def test_usace_keeps_the_three_wedges_and_the_others_say_that_they_do_not():
    wall = WALL.replace(method={"earth_pressure": "wedges"})
    assert found("usace", "usual", "sliding", wall) == pytest.approx((1.5, twall.stability(wall).fs_sliding))
    assert twall.check(wall, "aashto").equals(twall.check(WALL, "aashto"))
    assert any("Rankine's stand in" in note for note in twall.verify(wall, "aashto").notes)


def test_aashto():
    a, b = by_hand(0.9, 1, 1.5, 1, 1.75, 0), by_hand(1.25, 1.35, 1.5, 1, 1.75, 1.75, vesic=True)
    assert found("aashto", "Strength Ia", "sliding") == pytest.approx(
        (a["h"], a["base"] + 0.5 * a["passive"])
    )
    assert found("aashto", "Strength Ia", "eccentricity") == pytest.approx((a["e"], 5 / 3))
    assert found("aashto", "Strength Ib", "bearing") == pytest.approx((b["v"], 0.55 * b["bearing"]))
    assert found("aashto", "Strength Ib", "stem_moment")[0] == pytest.approx(b["stem"])
    assert set(twall.check(WALL.replace(cases={"usual": {"kh": 0.1}}), "aashto")["combination"]) == {
        "Extreme event"
    }


def test_the_heel_carries_its_own_factored_loads():
    x = by_hand(1.25, 1.35, 1.5, 1, 1.75, 1.75)
    tilt = 6 * (2.5 - (x["held"] - x["tipping"]) / x["v"]) / 5
    at_heel, slope = x["v"] / 5 * (1 - tilt), 2 * x["v"] * tilt / 25
    down = 1.25 * 12.5 + 1.35 * 90 + 1.75 * 10
    moment = (down - at_heel - 20) * 3.5**2 / 2 - (slope - 4) * 3.5**3 / 6
    assert found("aashto", "Strength Ib", "heel_moment")[0] == pytest.approx(moment)


@pytest.mark.parametrize(
    ("code", "combination", "factors", "divisors"),
    [
        ("eurocode7-da1", "combination 1, weights favourable", (1, 1, 1.35, 1.35, 1.5, 0), (1, 1, 1)),
        ("eurocode7-da1", "combination 2", (1, 1, 1, 1, 1.3, 0, 1.25), (1, 1, 1)),
        ("eurocode7-da2", "weights favourable", (1, 1, 1.35, 1.35, 1.5, 0), (1.1, 1.4, 1.4)),
        ("eurocode7-da3", "weights favourable", (1, 1, 1, 1, 1.3, 0, 1.25), (1, 1, 1)),
    ],
)
def test_eurocode(code, combination, factors, divisors):
    x, tipped = by_hand(*factors), by_hand(0.9, 0.9, 1.1, 1.1, 1.5, 0, 1.25)
    resistance = x["base"] / divisors[0] + x["passive"] / divisors[1]
    assert found(code, combination, "sliding") == pytest.approx((x["h"], resistance))
    assert found(code, combination, "bearing") == pytest.approx((x["v"], x["bearing"] / divisors[2]))
    assert found(code, combination, "stem_moment")[0] == pytest.approx(x["stem"])
    assert found(code, "EQU", "overturning") == pytest.approx((tipped["tipping"], tipped["held"]))
    assert found(code, "UPL", "flotation") == pytest.approx((50, 0.9 * 443.75))


def test_nominal_values_below_the_means():
    weaker = WALL.replace(**{name: {"friction_angle": 32 * 0.95} for name in WALL.soils})
    lowered = twall.check(WALL, "aashto", below_mean=0.5)["utilisation"]
    assert lowered.to_numpy() == pytest.approx(twall.check(weaker, "aashto")["utilisation"].to_numpy())


def test_what_is_not_checked_is_listed():
    not_made = " ".join(twall.check(twall.example("fhwa"), "eurocode7-da1").attrs["not_made"])
    for phrase in ("stem shear", "toe moment", "Bearing in 'combination 2'", "Overall stability"):
        assert phrase in not_made


def test_ground_that_cannot_stand_at_its_design_strength_fails_with_the_cause():
    table = twall.check(WALL.replace(backfill_slope=29.0), "eurocode7-da3")
    assert table["utilisation"].max() == np.inf
    assert "slides by itself" in table["note"].iloc[0]


@settings(max_examples=15)
@given(any_walls())
def test_any_wall_has_a_utilisation_that_units_do_not_change(wall):
    applicable(wall)
    for code in ("usace", "aashto", "eurocode7-da1"):
        us, si = twall.check(wall, code), twall.check(wall.to_units("SI"), code)
        assert np.all(us["utilisation"] >= 0)
        capped = [np.minimum(table["utilisation"].to_numpy(), 50) for table in (us, si)]
        assert capped[0] == pytest.approx(capped[1], rel=1e-5, abs=1e-9)
    assert convert(1.0, "strength", "SI", "US") == pytest.approx(145.0377)


def test_a_copy_of_a_code_file_is_a_code(tmp_path):
    text = (DATA / "codes" / "aashto.toml").read_text(encoding="utf-8")
    (tmp_path / "state.toml").write_text(text.replace("sliding = 1.0,", "sliding = 0.8,"), encoding="utf-16")
    x = by_hand(0.9, 1, 1.5, 1, 1.75, 0)
    assert found(tmp_path / "state.toml", "Strength Ia", "sliding")[1] == pytest.approx(
        0.8 * x["base"] + x["passive"] / 2
    )


def test_a_bad_file_of_factors_lists_every_problem(tmp_path):
    text = (DATA / "codes" / "aashto.toml").read_text(encoding="utf-8")
    for old, new in (
        ("soil_weight = 1.0", "soil_wieght = 1.0"),
        ("0.55", "55"),
        ('"vesic"', '"hansen"'),
        ("shear = 0.9", ""),
    ):
        text = text.replace(old, new)
    (tmp_path / "bad.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as caught:
        twall.check(WALL, tmp_path / "bad.toml")
    for phrase in (
        "4 problems",
        "Did you mean 'soil_weight'",
        "got 55",
        "cannot be 'hansen'",
        "concrete.shear is missing",
    ):
        assert phrase in str(caught.value)
    with pytest.raises(InputError, match="Did you mean 'eurocode7-da"):
        twall.check(WALL, "eurocode7")


def test_no_load_escapes_its_factor():
    demands = []
    for factor in 1.0, 2.0:
        checks = ["sliding", "concrete"]
        combination = {"name": "all", "checks": checks, "loads": dict.fromkeys(LOADS, factor)}
        combination["applies_to"] = ["usual", "unusual", "extreme", "earthquake"]
        code = {
            "name": "x",
            "edition": "x",
            "concrete": {"rule": "aci", "flexure": 0.9, "shear": 0.75},
            "combination": [combination],
        }
        demands.append(twall.check(EVERYTHING, code_from_dict(code)).set_index("limit_state").demand)
    for name in "stem_shear", "stem_moment":
        assert demands[1][name] == pytest.approx(2 * demands[0][name])


def test_codes_that_share_a_name_are_told_apart():
    assessed = twall.assess(twall.example("aci").replace(uncertainty=None), codes=["usace", "usace"])
    assert [each.code.name for each in assessed.codes] == ["USACE", "USACE′"]
