import re

import numpy as np
import pytest
from scipy import stats

from tests.twall.walls import DOZEN, REINFORCED, TEXTBOOK
from twlib import reliability as rel, twall
from twlib.errors import InputError

HIGHWAY, BOOK = twall.example("highway"), twall.loads(TEXTBOOK)
pytestmark = pytest.mark.filterwarnings("ignore::twlib.errors.TwlibWarning")


def with_inputs(wall, inputs, **others):
    return wall.replace(uncertainty={"inputs": inputs, **others})


def test_a_model_factor_alone_has_its_closed_form():
    wall = with_inputs(BOOK, {"model.sliding": {"distribution": "lognormal", "mean": 1.1, "cov": 0.2}})
    analysis, spread = twall.Analysis(wall), np.sqrt(np.log1p(0.2**2))
    beta = (np.log(1.1 * analysis.factor_of_safety) - spread**2 / 2) / spread
    assert rel.form(analysis.limit_states["sliding"]).beta == pytest.approx(beta, abs=1e-3)
    assert analysis.system(seed=1, of="sliding").beta == pytest.approx(beta, abs=0.02)


def test_the_earth_pressure_factor_multiplies_the_thrust_on_the_wall_and_on_its_stem():
    analysis = twall.Analysis(BOOK)
    for name in ("sliding", "stem_moment"):
        load = analysis.resistance_and_load(name, **{"model.earth_pressure": 1.2})[1]
        assert load == pytest.approx(1.2 * analysis.resistance_and_load(name)[1])


def test_an_entry_replaces_the_soils_own_cov_and_is_not_averaged():
    wall = with_inputs(HIGHWAY, {"soil.backfill.friction_angle": {"distribution": "lognormal", "sd": 3.0}})
    for problem in twall.Analysis(wall).limit_states.values():
        angle = problem.variables["phi_backfill"]
        assert (angle.mean, angle.sd) == pytest.approx((34, 3))


@pytest.mark.parametrize(
    "entry",
    [
        {"distribution": name, "cov": 0.05}
        for name in ("normal", "lognormal", "gumbel", "frechet", "exponential")
    ]
    + [{"distribution": name, "cov": 0.05} for name in ("uniform", "triangular")]
    + [
        {"distribution": name, "cov": 0.05, "lower": 80.0, "upper": 150.0}
        for name in ("beta", "Bounded_Normal")
    ],
    ids=lambda entry: entry["distribution"],
)
def test_every_distribution_keeps_the_files_mean_in_either_units(entry):
    wall = with_inputs(BOOK, {"soil.backfill.unit_weight": entry})
    assert twall.loads(twall.dumps(wall)) == wall
    us, si = (twall.Analysis(x).variables["soil.backfill.unit_weight"] for x in (wall, wall.to_units("SI")))
    assert (us.mean, us.sd) == pytest.approx((115, 5.75), rel=0.005)
    assert si.from_standard(2.0) == pytest.approx(us.from_standard(2.0) * 0.157087, rel=1e-5)


def test_a_dozen_correlated_inputs_agree_with_plain_samples_drawn_here():
    analysis = twall.Analysis(DOZEN.replace(base_width=4.5), "flood")
    problem = analysis.limit_states["sliding"]
    values = problem.from_standard(np.random.default_rng(1).standard_normal((60_000, problem.dimension)))
    assert np.corrcoef(values["case.flood.water_table"], values["case.flood.pool"])[0, 1] == pytest.approx(
        0.6, abs=0.02
    )
    plain, system = np.mean(problem.g(**values) <= 0), analysis.system(0.02, seed=2)
    assert plain * 60_000 > 30  # Enough failures to compare with.
    assert system.parts["sliding"].pup == pytest.approx(
        plain, abs=3.5 * np.sqrt(plain / 60_000) + 0.05 * plain
    )
    factors = analysis.sample_system(30_000, seed=3)["system"].scale_factors(3.5)
    assert analysis.system(0.03, seed=4, rsf=factors.rsf).beta == pytest.approx(3.5, abs=0.05)


def test_thirty_variables():
    paths = [
        f"{path}.{key}"
        for path, table in DOZEN.tables().items()
        if "top of" not in path and "usual" not in path
        for key, x in table.values.items()
        if isinstance(x, float) and x and "cov" not in key and "pervious" not in key
    ]
    more = {
        path: {"distribution": "lognormal", "cov": 0.01}
        for path in paths
        if path not in DOZEN.uncertainty.inputs
    }
    analysis = twall.Analysis(with_inputs(DOZEN.replace(base_width=4.6, **REINFORCED), more), "flood")
    assert len(analysis.system_variables) >= 30
    system, plain = (
        analysis.system(0.03, seed=1),
        analysis.sample_system(30_000, seed=2, weighted=False)["system"].estimate(),
    )
    assert abs(system.pup - plain.pup) < 3.5 * np.hypot(system.std_error, plain.std_error)
    assert sum(analysis.importance(seed=1).values()) == pytest.approx(1)


@pytest.mark.parametrize("level", [3.375, 3.6])
def test_a_remote_loss_of_equilibrium_does_not_hide_a_nearer_failure(level):
    analysis = twall.Analysis(twall.example("floodwall").fixed("case.flood.water_table", level), "flood")
    first_order = rel.form(analysis.limit_states["sliding"]).beta
    assert analysis.system(0.05, seed=1).parts["sliding"].beta == pytest.approx(first_order, abs=0.25)


def test_a_fixed_input_is_certain_even_among_the_typical_ones():
    wall = (
        twall.example("das").fixed("soil.foundation.cohesion", 30.0).fixed("soil.backfill.unit_weight", 19.0)
    )
    wall = wall.fixed("materials.concrete_unit_weight", 24.0)
    random = {name for name, x in twall.Analysis(wall).variables.items() if x.sd}
    assert not random & {"cohesion", "weight_backfill", "materials.concrete_unit_weight"}
    assert {"cohesion_buttress", "weight_foundation"} <= random


def test_water_over_the_top_is_a_limit_state_of_its_own():
    wall = with_inputs(
        twall.example("floodwall"), {"case.flood.water_table": {"distribution": "normal", "sd": 0.3}}
    )
    assert twall.Analysis(wall, "flood").system(seed=1).parts["overtopping"].beta == pytest.approx(
        2, abs=0.03
    )
    assert "overtopping" not in twall.Analysis(wall, "usual").limit_states
    assert twall.Analysis(wall, "flood").yearly_variables == ["case.flood.water_table"]
    assert twall.Analysis(wall.fixed("case.flood.water_table", 4.0), "flood").yearly_variables == []


def test_an_impossible_tail_is_cut_off_and_said_to_be():
    wall = with_inputs(HIGHWAY, {"surcharge.pressure": {"distribution": "normal", "sd": 12.0}})
    case = twall.assess(wall.replace(cases={"trench": None})).cases["usual"]
    pressure = case.analysis.variables["surcharge"]
    assert pressure.ppf([0.01, 0.5]) == pytest.approx(stats.truncnorm(-1, np.inf, 12, 12).ppf([0.01, 0.5]))
    assert any("leaves out a probability of 0.16" in remark for remark in case.remarks)


def test_few_tests_add_an_error_that_does_not_average_out():
    many, few = (twall.Analysis(HIGHWAY.replace(backfill={"tests": n})) for n in (None, 6))
    reduction = many.averaging("sliding")["backfill"].variance_reduction
    scale = 34 * 0.08 * np.sqrt(reduction + 1 / 6)
    assert few.variables["phi_backfill"].ppf(0.01) == pytest.approx(
        34 + scale * stats.t(5).ppf(0.01), rel=1e-3
    )


def test_typical_values_fill_in_only_what_is_not_given():
    wall = with_inputs(
        BOOK.replace(backfill={"cov": 0.0}),
        {"model.bearing": {"distribution": "normal", "sd": 0.3}},
        typical=True,
    )
    covs = {name: round(x.cov, 2) for name, x in twall.Analysis(wall).variables.items()}
    assert (
        covs.items()
        >= {"phi_backfill": 0, "phi_foundation": 0.1, "model.bearing": 0.3, "model.sliding": 0.1}.items()
    )
    assert covs.items() >= {"weight_backfill": 0.05, "materials.concrete_unit_weight": 0.04}.items()


def test_a_wall_with_no_model_error_is_shown_its_typical_beta():
    trench = twall.assess(HIGHWAY.replace(cases={"usual": None})).cases["trench"]
    assert trench.typical.beta < 3.5 < trench.system.beta
    assert {"unit weights", "the bearing equation"} <= set(trench.analysis.certain)


def pairs(*listed):
    return {
        "correlation": [
            {"between": [f"soil.{a}.friction_angle", f"soil.{b}.friction_angle"], "value": rho}
            for a, b, rho in listed
        ]
    }


@pytest.mark.parametrize(
    ("uncertainty", "message"),
    [
        (
            {"inputs": {"case.usual.water_tabel": {"distribution": "normal", "sd": 1}}},
            "Did you mean 'case.usual.water_table'",
        ),
        ({"inputs": {"geometry.key_depth": {"distribution": "normal", "sd": 1}}}, "gives no number for it"),
        ({"inputs": {"model.sliding": {"distribution": "weibull", "sd": 1}}}, "cannot be 'weibull'"),
        ({"inputs": {"model.sliding": {"distribution": "normal"}}}, "exactly one of cov and sd"),
        ({"inputs": {"model.sliding": {"distribution": "beta", "sd": 0.1}}}, "mean of a beta variable"),
        ({"inputs": {"model.sliding": 0.1}}, "must be a table"),
        (
            {"correlation": [{"between": ["geometry.base_width", "surcharge.pressure"], "value": 0.5}]},
            "is not random",
        ),
        (pairs(("backfill", "buttress", 1.5)), "below 1, got 1.5"),
        (
            pairs(
                ("backfill", "buttress", 0.9),
                ("backfill", "foundation", 0.9),
                ("foundation", "buttress", -0.9),
            ),
            "impossible",
        ),
    ],
)
def test_bad_uncertainty_is_named(uncertainty, message):
    with pytest.raises(InputError, match=re.escape(message)):
        HIGHWAY.replace(uncertainty=uncertainty)
