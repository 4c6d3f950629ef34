import functools
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

from tests.measure import peak_megabytes
from twlib.errors import InputError, KeywordError, TwlibWarning
from twlib.studies import slopes
from twlib.studies.slopes import STATED, Layer, Slope, Variability, simulation
from twlib.studies.slopes.fields import RandomSlope
from twlib.studies.slopes.stability import solve

SLOPE = slopes.example(4)
WET = SLOPE.replace(water_table=[(-10, 3), (10, 1)])
CLAY = Slope([(-12, 5), (0, 5), (3, 0), (12, 0)], [Layer(24, 0, 19, -2)])


def run(executor=None):
    return slopes.simulate(SLOPE, STATED, 2500, seed=3, circles=60, executor=executor)


@functools.cache
def serial():
    return run()


def assert_same(result):
    assert (result.pup, result.mean, result.sd) == (serial().pup, serial().mean, serial().sd)
    np.testing.assert_array_equal(result.counts, serial().counts)
    np.testing.assert_array_equal(result.sums, serial().sums)


def test_a_process_pool_gives_the_same_numbers():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert_same(run(pool))


@pytest.mark.parametrize(("workers", "waiting"), [(1, 2), (3, 256)])
def test_any_number_of_workers_gives_the_same_numbers(workers, waiting, monkeypatch):
    monkeypatch.setattr(simulation, "WAITING", waiting)
    with ThreadPoolExecutor(workers) as pool:
        assert_same(run(pool))


def test_a_local_dask_cluster_gives_the_same_numbers():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        assert_same(run(client.get_executor()))
        with pytest.raises(InputError, match="get_executor"):
            run(client)


def test_progress_counts_the_blocks(monkeypatch):
    totals = []
    monkeypatch.setattr(simulation, "progress", lambda steps, _, total: totals.append(total) or steps)
    assert run().counts.sum() == 2500
    assert totals == [3]


def test_memory_does_not_grow_with_the_realisations():
    def peak(n):
        return 1e6 * peak_megabytes(lambda: slopes.simulate(CLAY, STATED, n, seed=1, circles=20, cell=3))

    peak(2000)  # Fills the caches.
    small = peak(2000)
    assert peak(12_000) - small < 8 * 10_000 / 2  # Half of one number for each added realisation.


@pytest.mark.parametrize("slope", [SLOPE, WET, slopes.example(6)])
def test_soil_without_scatter_gives_the_fs_at_the_means(slope):
    fixed = STATED.scaled(0).replace(surcharge_bias=1, surcharge_cov=0)
    (found,), nominal = slopes.realisations(slope, fixed, seed=1), slopes.critical_circle(slope)
    assert found.slip.factor_of_safety == pytest.approx(nominal.factor_of_safety, rel=0.004)


@pytest.mark.parametrize("slope", [SLOPE, WET])
def test_the_short_cut_finds_the_same_circle_as_solving_them_all(slope):
    rough = STATED.scaled(1.5).replace(fluctuation=4)
    model = RandomSlope(slope, rough, slopes.trial_circles(slope, 300), 1.0, 20)
    soils = model.draw(100, np.random.default_rng(1))
    strength, tilt, dead, live = model.terms(soils)
    every = solve(strength.reshape(20, -1), tilt.reshape(20, -1), (dead + live).ravel()).reshape(300, 100)
    fs, *_, best = model.search(soils)
    np.testing.assert_allclose(fs, every.min(axis=0), atol=1e-6)
    assert len(set(best)) > 20


@pytest.mark.parametrize("distribution", ["normal", "lognormal"])
def test_uniform_clay_has_a_closed_form(distribution):
    uniform = Variability(0.25, 0, 0, np.inf, distribution=distribution)
    result = slopes.simulate(CLAY, uniform, 20_000, seed=1, circles=5, cell=4)
    fs, zeta = result.nominal.factor_of_safety, np.sqrt(np.log1p(0.25**2))
    u = (1 / fs - 1) / 0.25 if distribution == "normal" else zeta / 2 - np.log(fs) / zeta
    assert result.pup == pytest.approx(stats.norm.cdf(u), abs=3 * result.std_error)
    assert (result.mean, result.sd) == pytest.approx((fs, 0.25 * fs), rel=0.015)
    assert result.cdf(1) == pytest.approx(result.pup)


def test_realisations_are_those_of_the_simulation():
    fs = np.array([each.slip.factor_of_safety for each in slopes.realisations(SLOPE, STATED, 200, seed=5)])
    result = slopes.simulate(SLOPE, STATED, 200, seed=5)
    assert (result.pup, result.mean, result.sd) == pytest.approx(
        ((fs <= 1).mean(), fs.mean(), fs.std(ddof=1))
    )


def test_layers_are_independent_fields_with_their_own_means():
    made = slopes.realisations(SLOPE, slopes.HALVED, 1000, seed=1, circles=1)
    above, below = (np.array([each.soils["cohesion"][i][-i, 0] for each in made]) for i in (0, 1))
    assert (above.mean(), below.mean()) == pytest.approx((11.2, 5), rel=0.02)
    assert (above.std(), below.std()) == pytest.approx((2.24, 1), rel=0.07)
    assert abs(np.corrcoef(above, below)[0, 1]) < 0.1
    assert np.mean([each.surcharge for each in made]) == pytest.approx(13.8, rel=0.03)


def test_more_circles_can_only_lower_each_fs():
    few, many = (
        np.array(
            [each.slip.factor_of_safety for each in slopes.realisations(SLOPE, STATED, 100, 1, circles=k)]
        )
        for k in (1, 500)
    )
    assert (many <= few + 1e-6).all()
    assert many.mean() < few.mean() - 0.02


def test_negative_strengths_become_zero_and_are_counted():
    wide = Variability(0.6, 0, 0, 5)
    result = slopes.simulate(SLOPE, wide, 1000, seed=1, circles=20)
    assert 3 * result.limited == pytest.approx(stats.norm.cdf(-1 / 0.6), rel=0.05)
    assert min(each.soils["cohesion"][0].min() for each in slopes.realisations(SLOPE, wide, 5, seed=1)) == 0
    assert slopes.simulate(SLOPE, wide.replace(distribution="lognormal"), 500, 1, circles=20).limited == 0


def test_trends_of_5_2_and_5_3():
    def pup(**changes):
        variability = slopes.SENSITIVITY.replace(**changes)
        return slopes.simulate(slopes.sensitivity_slope(), variability, 2000, seed=1, circles=100).pup

    assert pup(fluctuation=2) < pup(fluctuation=5) < pup(fluctuation=40)
    assert pup(weight_fluctuation=1) == pytest.approx(pup(weight_fluctuation=20), abs=0.015)


@pytest.mark.parametrize(
    ("variability", "words"),
    [
        (STATED.scaled(0.05), "No failure found"),
        (STATED.replace(fluctuation=(20, 1)), "half the scale of fluctuation"),
        (STATED.replace(measurement_cov=0.1), "Measurement error"),
    ],
)
def test_doubtful_answers_are_announced(variability, words):
    with pytest.warns(TwlibWarning, match=words):
        assert words in str(slopes.simulate(slopes.example(1), variability, 200, seed=1, circles=20))


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Variability(cohesion_cov=40), InputError, "cohesion_cov must be"),
        (lambda: STATED.replace(fluctation=5), KeywordError, "fluctuation"),
        (lambda: slopes.simulate(SLOPE, 0.2), InputError, "must be a Variability"),
        (lambda: slopes.simulate(SLOPE, STATED, 0), InputError, "n must be"),
        (lambda: slopes.simulate(SLOPE, STATED, seed="a"), InputError, "seed"),
        (lambda: slopes.simulate(SLOPE, STATED, cell=0.01), InputError, "larger cells"),
        (lambda: slopes.simulate(SLOPE, STATED, slices=2), InputError, "slices"),
        (lambda: slopes.simulate(SLOPE, STATED, executor=4), InputError, "executor must be"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()


@pytest.mark.filterwarnings("ignore::twlib.errors.TwlibWarning")  # So few realisations may show no failure.
@pytest.mark.parametrize(("circles", "is_noted"), [(500, True), (simulation.MANY_CIRCLES, False)])
def test_a_search_of_few_circles_is_noted(circles, is_noted):
    result = slopes.simulate(SLOPE, STATED, 8, seed=1, circles=circles)
    assert ("few circles" in str(result)) == is_noted
