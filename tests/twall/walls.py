"""Random valid walls, for the property-based tests."""

import warnings

from hypothesis import assume, reject, strategies as st

from twlib import twall
from twlib.errors import ModelError, TwlibWarning
from twlib.twall.mechanics.equilibrium import State

TEXTBOOK = """
units = "US"
method.earth_pressure = "rankine"
soil.backfill = { unit_weight = 115, friction_angle = 30 }
soil.foundation = { unit_weight = 120, friction_angle = 38, interface_ratio = 0.75, bearing_resistance = 20000 }

[geometry]
base_width = 13.1
toe_length = 2.3
stem_thickness = 2.3
stem_top_thickness = 1.6
stem_height = 18
slab_thickness = 2.3
backfill_slope = 10
"""
"""Example 10-3 of FHWA NHI-06-089, with no more than the book gives."""

REINFORCED = {
    "concrete": {"strength": 30.0, "steel_yield": 500.0},
    "reinforcement": {
        "stem": {"bar": 20.0, "spacing": 150.0, "cover": 50.0},
        "heel": {"bar": "#7", "spacing": 200.0, "cover": 50.0},
        "toe": {"bar": 16.0, "spacing": 200.0, "cover": 75.0},
    },
}
"""Changes that give a wall in SI units its bars."""

EVERYTHING = twall.example("highway").replace(
    batter="back",
    key_depth=0.6,
    key_width=0.5,
    key_position=2.0,
    cutoff_depth=2.0,
    cutoff_position=4.0,
    backfill_slope=5.0,
    backfill={"cohesion": 3.0},
    foundation={"undrained_strength": 120.0, "bearing_resistance": 900.0},
    stem={"shear_capacity": 400.0},
    **REINFORCED,
    cases={
        "trench": None,
        "usual": {
            "backfill": 5.0,
            "water_table": 2.0,
            "pool": 1.5,
            "kh": 0.05,
            "kv": 0.02,
            "load": [{"name": "rail", "horizontal": 3.0, "height": 6.0, "vertical": 7.0, "position": 1.2}],
        },
    },
)
"""A wall that has every feature."""

DOZEN = twall.example("floodwall").replace(
    uncertainty={
        "typical": False,
        "inputs": {
            "case.flood.water_table": {"distribution": "gumbel", "sd": 0.1},
            "case.flood.pool": {"distribution": "normal", "sd": 0.15},
            "case.flood.buttress": {"distribution": "triangular", "sd": 0.1},
            "soil.foundation.friction_angle": {"distribution": "lognormal", "sd": 3.0},
            "soil.foundation.unit_weight": {"distribution": "normal", "cov": 0.05},
            "soil.backfill.saturated_unit_weight": {"distribution": "normal", "cov": 0.05},
            "materials.concrete_unit_weight": {"distribution": "normal", "cov": 0.04},
            "geometry.slab_thickness": {"distribution": "uniform", "sd": 0.02},
            "model.sliding": {"distribution": "lognormal", "cov": 0.1},
            "model.bearing": {"distribution": "lognormal", "cov": 0.15},
        },
        "correlation": [
            {"between": ["case.flood.water_table", "case.flood.pool"], "value": 0.6},
            {"between": ["soil.foundation.friction_angle", "soil.foundation.unit_weight"], "value": 0.4},
            {"between": ["soil.backfill.friction_angle", "soil.buttress.friction_angle"], "value": 0.7},
        ],
    },
    cutoff_position=4.0,
)
"""A floodwall with a dozen random inputs, half of them correlated."""


def analyse(wall, *arguments, **options):
    with warnings.catch_warnings(action="ignore", category=TwlibWarning):
        return twall.Analysis(wall, *arguments, **options)


def applicable(wall, by_hand=False):
    """The analysis; a wall that the model refuses, or whose hand calculation it refuses, is not an example."""
    try:
        analysis = analyse(wall)
    except ModelError:
        reject()
    assume(not by_hand or analysis.at_rest.state != State.FLOATS)
    return analysis


@st.composite
def walls(draw, like_the_report=False):
    """Any wall in US units, or one with only the features of TR-21-1's."""

    def between(low, high):
        return low + (high - low) * draw(st.integers(0, 1000)) / 1000

    def maybe(value, otherwise=0.0):
        return otherwise if like_the_report or draw(st.booleans()) else value

    def soil(low, high):
        saturated, cov = between(115, 135), maybe(0.0, between(0.05, 0.2))
        return {
            "saturated_unit_weight": saturated,
            "moist_unit_weight": saturated - between(0, 12),
            "friction_angle": between(low, high),
            "cov": cov,
            "cov_upper": 1.5 * cov,
            "cov_measurement": maybe(0.04),
            "interface_ratio": between(0, 1),
            "conductivity": 10 ** between(-3.5, -2.5),
            "fluctuation_vertical": between(1, 6),
            "fluctuation_horizontal": between(3, 40),
        }

    height = between(8, 35)
    slab, thickness = between(0.08, 0.14) * height, between(0.06, 0.12) * height
    table = between(0.3 if like_the_report else -0.3, 0.9) * height
    buttress = maybe(0.0, between(0.05, 0.3) * height)
    pool = between(0, 1) * table if like_the_report else between(-0.3, 0.7) * height
    foundation = soil(26, 38) | {
        "interface_ratio": between(0.7, 1),
        "conductivity": 10 ** between(-4.2, -3.5),
    }
    description = {
        "units": "US",
        "geometry": {
            "base_width": between(0.5, 1.3) * height,
            "toe_length": maybe(0.0, between(0.05, 0.25) * height),
            "stem_thickness": thickness,
            "stem_top_thickness": maybe(0.6 * thickness, None),
            "stem_height": height - slab,
            "slab_thickness": slab,
            "backfill_slope": maybe(0.0, between(0, 14)),
        },
        "soil": {
            "backfill": soil(30, 40),
            "foundation": foundation | {"cohesion": maybe(between(0, 400)), "cohesion_cov": maybe(0.3)},
            "buttress": soil(28, 38) if buttress else None,
        },
        "surcharge": maybe(
            {"pressure": between(0, 400), "cov": maybe(0.3), "over_heel": maybe(False, True)}, None
        ),
        "stem": maybe({"shear_capacity": 60 * height**2, "moment_capacity": 20 * height**3}, None),
        "case": {"usual": {"water_table": table, "pool": pool, "buttress": buttress}},
    }
    return twall.Wall.from_dict(description)


@st.composite
def any_walls(draw, dry_and_level=False, seepage=False):
    """A wall under any method, with any of the features that TR-21-1's lacks."""

    def between(low, high):
        return low + (high - low) * draw(st.integers(0, 1000)) / 1000

    def sometimes(changes):
        return changes if draw(st.integers(0, 2)) == 2 else {}

    def one_of(*options):
        return draw(st.sampled_from(options))

    wall = draw(walls())
    base, height = wall.base_width, wall.geometry.height
    key = {
        "key_depth": between(0, 0.2) * height,
        "key_width": 0.1 * base,
        "key_position": between(0, 0.9) * base,
    }
    cutoff = {"cutoff_depth": between(0, 1) * height, "cutoff_position": between(0, 1) * base}
    load = {
        "horizontal": between(-2, 6) * height**2,
        "height": between(0, 1.1) * height,
        "vertical": between(-1, 6) * height**2,
        "position": between(0, 1) * base,
        "kind": one_of("permanent", "variable"),
    }
    case = sometimes({"backfill": between(0, 1) * height}) | sometimes({"load": [load]})
    case |= sometimes({"kh": between(0, 0.15), "kv": between(-0.1, 0.1)}) | sometimes(
        {"drainage": "undrained"}
    )
    changes = {
        "method": {
            "earth_pressure": one_of("wedges", "rankine", "coulomb", "at-rest"),
            "water": "seepage" if seepage else one_of("seepage", "hydrostatic"),
            "passive_share": one_of(1.0, 0.5, 0.0),
            "toe_soil": one_of(True, False),
            "bearing": one_of("meyerhof", "eurocode", "vesic"),
        },
        "batter": one_of("front", "back"),
        "backfill": sometimes({"cohesion": between(0, 300), "cohesion_cov": 0.3}),
        "foundation": {"undrained_strength": between(40, 150) * height, "adhesion_ratio": between(0.5, 1)}
        | sometimes({"bearing_resistance": 600 * height}),
        **sometimes(key),
        **sometimes(cutoff),
    }
    if wall.buttress:
        changes["buttress"] = sometimes({"cohesion": between(0, 300)})
    if draw(st.booleans()):
        bars = {"bar": one_of("#5", "#9", 0.8), "spacing": between(5, 14), "cover": 1.0}
        members = ["stem", "heel", *["toe"] * bool(wall.geometry.toe_length)]
        if (wall.geometry.stem_top_thickness or wall.geometry.stem_thickness) > 0.3:
            changes |= {
                "concrete": {"strength": 4000, "steel_yield": 60_000},
                "reinforcement": dict.fromkeys(members, bars),
            }
    if dry_and_level:
        case, changes["backfill_slope"] = case | {"water_table": None, "pool": None}, 0.0
    return wall.replace(**changes, cases={"usual": case})
