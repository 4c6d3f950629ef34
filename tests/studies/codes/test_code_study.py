"""The study of the codes: its stored results, its executors, and its resumption."""

import operator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pandas as pd
import pytest

from twlib import cli, twall
from twlib.errors import InputError
from twlib.studies import codes
from twlib.studies.codes.study import CODE_FILE, JOURNAL, SITE


@pytest.fixture(scope="module")
def stored():
    return codes.load()


def test_every_wall_is_stored_under_every_code(stored):
    assert len(codes.FAMILY) >= 100
    assert list(stored.baseline.groupby("code").size()) == [len(codes.FAMILY)] * len(twall.CODES)
    assert (stored.walls.std_error < 0.1 * stored.walls.pup).all()


def test_a_sample_of_the_stored_results_is_recomputed(stored):
    by_name = {code.name: code for code in [*map(twall.load_code, twall.CODES), stored.calibrated]}
    for _, row in stored.walls.groupby("code").sample(1, random_state=3).iterrows():
        found = codes.survey([codes.Site(*row[SITE])], by_name[row.code], row.assumptions).iloc[0]
        assert found.base_width == pytest.approx(row.base_width, rel=2e-4)
        assert found.pup == pytest.approx(row.pup, abs=4 * row.std_error)
        assert found.sized_by == row.sized_by


def test_the_calibrated_factors_beat_every_code_on_walls_outside_the_fit(stored):
    misses = ((stored.held_out.beta - 3.5) ** 2).groupby(stored.held_out.code).mean()
    assert misses.idxmin() == "Calibrated"
    assert not {codes.Site(*row) for row in stored.held_out[SITE].to_numpy()} & set(codes.FOR_FITTING)
    table = twall.check(codes.Site().wall(), codes.STORED / CODE_FILE, below_mean=1)
    assert set(table.limit_state) == {"sliding", "bearing"}


def test_caution_raises_beta_and_model_error_lowers_it(stored):
    means = stored.sensitivity.T
    for low, high in [
        ("nominal at the mean", "nominal at the 5% fractile"),
        ("twice the model error", "no model error"),
    ]:
        assert ((means[low] < means.baseline) & (means.baseline < means[high])).all()


def _dask():
    distributed = pytest.importorskip("distributed")
    return distributed.Client(processes=False, n_workers=1, threads_per_worker=2, dashboard_address=None)


@pytest.fixture(scope="module")
def alone():
    return codes.survey(codes.FAMILY[:2], "usace")


@pytest.mark.parametrize("start", [lambda: ThreadPoolExecutor(2), lambda: ProcessPoolExecutor(2), _dask])
def test_every_executor_gives_the_same_numbers(start, alone):
    with start() as executor:
        found = codes.survey(codes.FAMILY[:2], "usace", runner=codes.Runner(executor))
    pd.testing.assert_frame_equal(found, alone, check_exact=True)


def test_an_interrupted_run_repeats_nothing_that_it_finished(tmp_path):
    journal, done, tasks = tmp_path / "journal", [], [(1,), (2,), (3,)]

    def third(x):
        done.append(x)
        if len(done) == 3:
            raise KeyboardInterrupt
        return x / 3

    with pytest.raises(KeyboardInterrupt):
        codes.Runner(journal=journal).map(third, tasks, "")
    journal.write_text(journal.read_text() + '\n["cut sho')
    for _ in range(2):
        assert codes.Runner(journal=journal).map(third, tasks, "") == [1 / 3, 2 / 3, 1]
    assert done == [1, 2, 3, 3]


def test_a_task_that_fails_on_an_executor_raises_here():
    with ThreadPoolExecutor(1) as executor, pytest.raises(ZeroDivisionError):
        codes.Runner(executor).map(operator.truediv, [(1, 0)], "")


def test_the_command_writes_a_study_whose_fitted_wall_meets_the_target(tmp_path, capsys):
    options = ["--walls", "2", "--code", "usace", "--workers", "1", "--target-beta", "3"]
    assert cli.main(["study", str(tmp_path), *options]) == 0
    assert "USACE" in capsys.readouterr().out
    walls = codes.load(tmp_path).walls
    assert list(walls.beta[walls.fitted & (walls.code == "Calibrated")]) == pytest.approx([3], abs=0.1)
    assert not (tmp_path / JOURNAL).exists()


def test_a_site_that_no_wall_suits_is_named(stored):
    with pytest.raises(twall.DesignError, match=r"height=10.*stem shear"):
        codes.survey([codes.Site(10, "wet", 20, 0.075)], stored.calibrated)


def test_the_ground_alone_is_at_least_as_reliable_as_the_whole_wall(stored):
    assert (stored.walls.ground_beta > stored.walls.beta - 0.1).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: codes.Site(water="damp"), "water"),
        (lambda: codes.survey([]), "sites"),
        (lambda: codes.survey(codes.FAMILY, assumptions="none"), "assumptions"),
        (lambda: codes.calibrate(codes.FAMILY, target_beta=9), "target_beta"),
        (lambda: codes.Runner(ThreadPoolExecutor), "executor"),
        (lambda: codes.run_study("unused", sites=codes.FOR_FITTING), "others to test"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(InputError, match=words):
        call()
