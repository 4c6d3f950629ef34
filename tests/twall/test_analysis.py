import numpy as np
import pytest
from hypothesis import given, settings

from tests.twall.walls import analyse, applicable, walls
from twlib import reliability as rel, twall
from twlib.errors import InputError, ModelError, TwlibWarning
from twlib.twall.questions.criteria import AllowableStress

WALL = twall.example()
DEWATERED = twall.Analysis(WALL, "dewatered")
pytestmark = pytest.mark.filterwarnings("ignore::twlib.errors.TwlibWarning")


def assert_agree(first, second):
    assert abs(first.pup - second.pup) <= 3.5 * np.hypot(first.std_error, second.std_error)


@pytest.mark.parametrize("cov_level", [0, 1])
@pytest.mark.parametrize("case", WALL.cases)
def test_system_agrees_with_plain_samples(case, cov_level):
    analysis = analyse(WALL, case, cov_level)
    system, plain = (
        analysis.system(rtol=0.01, seed=1),
        analysis.sample_system(100_000, seed=2, weighted=False),
    )
    assert system.relative_error <= 0.01
    assert_agree(system, plain["system"].estimate())
    for name, part in system.parts.items():
        assert_agree(part, plain[name].estimate())


@settings(max_examples=12)
@given(walls())
def test_system_of_any_wall_agrees_with_plain_samples(wall):
    analysis = applicable(wall)
    system = analysis.system(rtol=0.03, seed=1)
    assert_agree(system, analysis.sample_system(10_000, seed=2, weighted=False)["system"].estimate())
    assert system.bounds[0] - 3 * system.std_error <= system.pup <= system.bounds[1] + 3 * system.std_error


def test_the_reported_error_is_honest():
    runs = [DEWATERED.system(rtol=0.02, seed=seed) for seed in range(30)]
    assert 0.5 < np.std([run.pup for run in runs], ddof=1) / np.mean([run.std_error for run in runs]) < 1.4


def test_two_limit_states_add_up_less_their_overlap():
    system = analyse(WALL.replace(base_width=16.0), "dewatered").system(seed=1, of=["sliding", "bearing"])
    overlap = system.overlaps["sliding", "bearing"].pup
    assert overlap > 0.01
    assert system.pup == pytest.approx(system.bounds[1] - overlap)
    assert system.governing == "sliding"


def test_largest_density_of_one_limit_state_is_its_probability():
    assert_agree(
        DEWATERED.largest_density(seed=1, of="sliding"),
        rel.estimate(DEWATERED.limit_states["sliding"], 0.02, seed=2),
    )


def test_a_limit_state_that_never_fails_gets_a_bound():
    with pytest.warns(TwlibWarning, match="No failure found"):
        result = DEWATERED.system(seed=1, of="bearing")
    assert result.governing is None
    assert 0 < result.interval[1] < rel.pup_from_beta(6)


@pytest.mark.parametrize("example", twall.EXAMPLES)
def test_every_limit_state_has_a_number_or_a_bound_above_six(example):
    wall = twall.example(example)
    for case in wall.cases:
        for part in analyse(wall, case).system(0.03, seed=1).parts.values():
            assert part.relative_error < 0.3 if part.pup else part.interval[1] < rel.pup_from_beta(6)


def test_a_rare_part_agrees_with_its_own_estimate():
    part = analyse(WALL.replace(base_width=16.0), "dewatered").system(seed=1).parts["stem_moment"]
    assert 0 < part.pup < 1e-7
    problem = analyse(WALL.replace(base_width=16.0), "dewatered").limit_states["stem_moment"]
    assert_agree(part, rel.estimate(problem, 0.05, seed=2))


def test_a_surcharge_or_a_cohesion_reaches_every_check():
    assert DEWATERED.equilibrium(surcharge=500).factor_of_safety == pytest.approx(1.331, abs=5e-4)
    assert DEWATERED.equilibrium(cohesion=500).factor_of_safety == pytest.approx(1.579, abs=5e-4)


def test_beta_beside_a_slider_rises_smoothly():
    betas = [
        analyse(WALL.replace(base_width=b), "dewatered").system(seed=1).beta for b in np.arange(22, 28, 0.5)
    ]
    assert np.all(np.diff(betas) > 0.02)


def test_seeds_repeat_and_units_give_the_same_beta():
    assert DEWATERED.system(seed=3) == DEWATERED.system(seed=3) != DEWATERED.system(seed=4)
    assert analyse(WALL.to_units("SI"), "dewatered").system(seed=3).beta == pytest.approx(
        DEWATERED.system(seed=3).beta, abs=1e-3
    )


def test_importance_is_forms_alpha_squared_for_a_flat_surface():
    shares, alpha = (
        DEWATERED.importance(seed=1, of="sliding"),
        rel.form(DEWATERED.limit_states["sliding"]).alpha,
    )
    assert sum(shares.values()) == pytest.approx(1)
    assert {name: shares[name] for name in alpha} == pytest.approx(
        {name: x**2 for name, x in alpha.items()}, abs=0.03
    )
    assert analyse(WALL, "scoured").importance(seed=1) == {}


def test_with_certain_soils_only_the_stem_can_fail():
    certain = WALL.replace(**{name: {"cov": 0.0, "cov_upper": 0.0} for name in WALL.soils})
    analysis = analyse(certain, "dewatered")
    capacity, load = analysis.resistance_and_load("stem_shear")
    s = np.sqrt(np.log1p(0.18**2))
    assert analysis.system(seed=1).beta == pytest.approx((np.log(capacity / load) - s**2 / 2) / s, abs=0.01)


def test_the_systems_factor_brings_the_system_to_its_target():
    analysis = analyse(WALL.replace(base_width=16.0), "dewatered")
    samples = analysis.sample_system(60_000, seed=1)
    rsf = samples["system"].scale_factors(1.5).rsf
    assert rsf > max(samples[name].scale_factors(1.5).rsf for name in twall.LIMIT_STATES)
    assert analysis.system(seed=2, rsf=rsf).beta == pytest.approx(1.5, abs=0.04)


@pytest.mark.parametrize(
    ("example", "case"), [("tr-21-1", "dewatered"), ("highway", "trench"), ("flood", "drawdown")]
)
def test_design_reaches_the_target_and_no_more(example, case):
    design = twall.design(twall.example(example), case, target_beta=3.5)
    assert analyse(design.wall, case).system(seed=9).beta == pytest.approx(3.5, abs=0.02)
    assert analyse(design.wall.replace(base_width=0.98 * design.base_width), case).system(seed=9).beta < 3.49


def test_design_names_the_limit_state_that_prevents_it():
    with pytest.raises(twall.DesignError, match="stem_shear prevents it") as caught:
        twall.design(WALL, "dewatered", 3.5, as_published=True)
    assert caught.value.limit_state == "stem_shear"


LIGHT = {
    "materials": {"concrete_unit_weight": 80.0},
    "toe_length": 22.0,
    "stem_thickness": 0.5,
    "slab_thickness": 0.5,
}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (
            {"buttress": {"conductivity": 1e-6}, "cases": {"usual": {"pool": 8.0}}},
            "heave or piping at the toe",
        ),
        ({"cases": {"usual": {"kh": 0.5}}}, "Mononobe-Okabe has no solution"),
        (LIGHT | {"cases": {"usual": {"pool": 0.0, "buttress": 0.0, "water_table": 27.0}}}, "flotation"),
    ],
)
def test_the_model_says_by_name_where_it_does_not_apply(change, cause):
    wall = WALL.replace(**change)
    with pytest.raises(ModelError, match=cause):
        twall.Analysis(wall, "usual")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: twall.Analysis(WALL, "dewaterd"), "Did you mean 'dewatered'"),
        (lambda: twall.Analysis(WALL, cov_level=2), "cov_level .* at most 1, got 2"),
        (lambda: twall.Analysis(WALL, as_published="yes"), "as_published must be"),
        (lambda: twall.Analysis("wall.toml"), r"twall\.load"),
        (lambda: DEWATERED.limit_states["slidng"], "Did you mean 'sliding'"),
        (lambda: DEWATERED.sample("sliding", n=10**9), "20,000,000"),
        (lambda: DEWATERED.system(rtol=0), "rtol"),
        (lambda: DEWATERED.system(of="slide"), "Did you mean 'sliding'"),
        (lambda: DEWATERED.equilibrium(phi_buttress=70), "phi_buttress .* at most 60"),
        (lambda: twall.design(WALL, target_beta=-1), "target_beta"),
        (lambda: twall.assess(WALL, seed=-1), "seed"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("factor", "verdict"),
    [
        (1.5, "meets the 1.5 for usual loads"),
        (1.48, "below the 1.5 for usual loads but meets the 1.3 for unusual loads"),
        (1.05, "below the 1.1 for extreme loads"),
    ],
)
def test_allowable_stress_verdict(factor, verdict):
    assert AllowableStress(factor, 1.0).sliding_verdict == verdict
