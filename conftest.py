"""Test set-up shared by the unit tests and the notebooks."""

import os
from collections import defaultdict

# One thread for each worker, no windows, and no progress bar in a notebook's compared output.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", TQDM_DISABLE="1")

import hypothesis
import matplotlib.pyplot as plt
import nbformat
import pytest
from nbval.plugin import IPyNbCell, IPyNbFile

plt.switch_backend("Agg")
hypothesis.settings.register_profile("quick", max_examples=40, deadline=None, derandomize=True, database=None)
hypothesis.settings.load_profile("quick")


@pytest.fixture(autouse=True)
def no_figure_is_left_open():
    yield
    plt.close("all")


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    """End each notebook with one more cell, which drives every control to both of its ends."""
    report = yield
    if isinstance(collector, IPyNbFile) and report.passed:
        source = (collector.config.rootpath / "tests" / "sweep.py").read_text(encoding="utf-8")
        cell = nbformat.v4.new_code_cell(source + "\nsweep()", execution_count=1)
        options = defaultdict(bool, check=True)
        report.result.append(
            IPyNbCell.from_parent(
                collector, name="controls", cell_num=len(report.result), cell=cell, options=options
            )
        )
    return report
