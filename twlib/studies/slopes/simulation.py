"""Monte Carlo simulation of a slope in random fields (Kim and Salgado 2009, Figure 3.3, steps 2 to 5)."""

import dataclasses
import math
from collections import deque
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor, Future
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from twlib.arrays import Array, Seed, Values
from twlib.errors import InputError, ModelError, check_count, keyword_hints, random_generator
from twlib.progress import progress
from twlib.reliability.probability import MAX_SAMPLES, Estimate, estimate_from_count
from twlib.results import Result, number
from twlib.soil.random_field import Lengths, both_ways
from twlib.studies.slopes.fields import Grid, RandomSlope, Soils, Variability, layer_grids
from twlib.studies.slopes.search import SLICES, critical_circle, trial_circles
from twlib.studies.slopes.section import Slope
from twlib.studies.slopes.slicing import Circles
from twlib.studies.slopes.stability import Slip

BLOCK = 1000
"""Realisations in one task. Each block has its own random stream, so it does not matter who runs it."""
WAITING = 256
"""The most tasks handed to an executor and not yet collected."""
EDGES = np.exp(np.arange(-4000, 4001) / 1000)
"""Edges of the bins in which FS is tallied: 0.1% apart, with one at 1. The end bins take all beyond them."""
MANY_CIRCLES = 5000
"""A search of fewer circles than this is remarked on."""


@dataclass(frozen=True, eq=False)
class _Job:
    """All that a worker needs to be sent: a few kilobytes."""

    slope: Slope
    variability: Variability
    circles: Circles
    cell: tuple[float, float]
    slices: int
    entropy: int

    def batches(self, block: int, n: int) -> Iterator[tuple[Soils, tuple[Values, ...]]]:
        """A block's first n realisations, a few at a time so that the arrays stay in the processor's cache."""
        model = RandomSlope(self.slope, self.variability, self.circles, self.cell, self.slices)
        rng = np.random.default_rng([self.entropy, block])
        size = max(4, 250_000 // (len(self.circles) * self.slices))
        for start in range(0, n, size):
            soils = model.draw(min(size, n - start), rng)
            yield soils, model.search(soils)

    def run(self, block: int, n: int) -> Array:
        """FS, dead moment, live moment and share of limited values, for each realisation of a block."""
        return np.hstack([(*found[:3], soils.limited) for soils, found in self.batches(block, n)])

    def blocks(self, n: int, executor: Executor | None) -> Iterator[Array]:
        """Every block's outcome, in order."""
        tasks = ((start // BLOCK, min(BLOCK, n - start)) for start in range(0, n, BLOCK))
        if executor is None:
            yield from (self.run(*task) for task in tasks)
            return
        waiting: deque[Future[Array]] = deque()
        try:
            for task in tasks:
                waiting.append(executor.submit(self.run, *task))
                if len(waiting) == WAITING:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        finally:
            for future in waiting:
                future.cancel()


def _job(
    slope: Slope, variability: Variability, seed: Seed, circles: int, slices: int, cell: Lengths | None
) -> _Job:
    if not isinstance(variability, Variability):
        raise InputError(f"variability must be a Variability, got {variability!r}.")
    trials = trial_circles(slope, circles)
    size = both_ways("cell", slope.height / 6 if cell is None else cell)
    layer_grids(slope, size)  # Refuse a bad size here, not on a worker.
    slices = check_count("slices", slices, at_least=5, at_most=200)
    return _Job(slope, variability, trials, size, slices, int(random_generator(seed).integers(2**63)))


def _grain_notes(job: _Job) -> tuple[str, ...]:
    """Where the soil varies on a finer scale than the cells and slices can follow."""
    (across, down), (width, height) = both_ways("fluctuation", job.variability.fluctuation), job.cell
    slice_width = (job.circles.right[0] - job.circles.left[0]) / job.slices
    remarks = {
        f"Cells of {width:.2g} by {height:.2g} m and slices about {slice_width:.2g} m wide are not all within "
        "half the scale of fluctuation, so the soil averages out less than it should. Give a smaller cell and "
        "more slices.": across < 2 * max(width, slice_width) or down < 2 * height,
        "Measurement error is drawn anew for each cell, and the search seeks out the unlucky ones. Its effect "
        "on the PUP shrinks with a smaller cell and more slices.": job.variability.measurement_cov > 0,
    }
    return tuple(remark for remark, applies in remarks.items() if applies)


@dataclass(frozen=True, eq=False)
class Simulation(Result):
    """The outcome of many realisations. Its size does not depend on their number.

    `mean` and `sd` are those of FS. `limited` is the share of soil values that were set to zero or capped.
    `nominal` is the critical circle with the soil at its means.
    """

    estimate: Estimate
    n: int
    mean: float
    sd: float
    limited: float
    circles: int
    nominal: Slip
    counts: Array = field(repr=False)
    """Realisations in each bin of `EDGES`."""
    sums: Array = field(repr=False)
    """By bin: the sums of the dead, live and resisting moments, then the sums of their squares."""

    @property
    def pup(self) -> float:
        """The share of realisations with FS ≤ 1."""
        return self.estimate.pup

    @property
    def std_error(self) -> float:
        """The standard error of `pup`."""
        return self.estimate.std_error

    @property
    def beta(self) -> float:
        """The reliability index with the same PUP."""
        return self.estimate.beta

    @property
    def notes(self) -> tuple[str, ...]:
        """Remarks on the estimate, on the critical circle at the means, and on a search of few circles."""
        notes = self.estimate.notes + self.nominal.notes
        if self.circles < MANY_CIRCLES:
            notes += (
                "A search of few circles misses some failures, so the PUP is too low. In Kim and Salgado's "
                f"example 4, 500 circles find about 5% fewer than {MANY_CIRCLES:,} do, and 50 find 30% fewer.",
            )
        return notes

    def cdf(self, fs: Any) -> Any:
        """The share of realisations with a factor of safety at or below `fs`."""
        return np.interp(fs, EDGES, np.append(0, self.counts.cumsum()) / self.n)

    def rows(self) -> dict[str, Any]:
        estimate = self.estimate.rows()
        notes = " ".join(self.notes)
        return (
            {label: estimate[label] for label in ("PUP", "β", "95% interval") if label in estimate}
            | {
                "FS at the means": f"{self.nominal.factor_of_safety:.3f}",
                "FS of the realisations": f"mean {self.mean:.3f}, sd {self.sd:.3f}",
                "realisations": f"{self.n:,}, each searched over {self.circles:,} circles",
                "soil values set to zero or capped": f"{number(100 * self.limited, 2)}%",
            }
            | ({"notes": notes} if notes else {})
        )


@keyword_hints
def simulate(
    slope: Slope,
    variability: Variability,
    n: int = 10_000,
    seed: Seed = None,
    *,
    circles: int = 500,
    slices: int = SLICES,
    cell: Lengths | None = None,
    executor: Executor | None = None,
) -> Simulation:
    """The PUP of a slope, from n realisations of its soils and surcharge, each with its own critical circle.

    Every realisation searches the same `trial_circles`, each cut into so many `slices`. More circles can only
    raise the PUP, as the result's `notes` say of a search of few. `cell` is the size in m of the fields' cells,
    one or (width, height); the default is a sixth of the slope's height. A slice takes its strength from the one
    cell at the middle of its base.

    `executor` is any ``concurrent.futures.Executor``: a process pool, say, or a Dask client's
    ``get_executor()``. A seed gives the same numbers with or without one, on any number of workers.
    """
    n = check_count("n", n, at_least=2, at_most=MAX_SAMPLES)
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            "executor must be a concurrent.futures.Executor, such as a ProcessPoolExecutor or a Dask "
            f"client's get_executor(), got {executor!r}."
        )
    job, nominal = _job(slope, variability, seed, circles, slices, cell), critical_circle(slope)
    tally, totals = np.zeros((7, len(EDGES) - 1)), np.zeros(4)
    for fs, dead, live, limited in progress(
        job.blocks(n, executor), "Realisations (thousands)", -(-n // BLOCK)
    ):
        if np.isinf(fs).any():
            raise ModelError(
                "In one realisation the soil weighs nothing. Use a smaller COV, or lognormal fields."
            )
        moments = np.array([dead, live, fs * (dead + live)])
        bins = np.searchsorted(EDGES[1:-1], fs)
        tally += [np.bincount(bins, each, tally.shape[1]) for each in (None, *moments, *moments**2)]
        shift = fs - nominal.factor_of_safety
        totals += [np.count_nonzero(fs <= 1), shift.sum(), shift @ shift, limited.sum()]
    failures, first, second, limits = totals.tolist()
    estimate = estimate_from_count(int(failures), n, n, "Monte Carlo")
    estimate = dataclasses.replace(estimate, notes=estimate.notes + _grain_notes(job)).announced()
    mean, sd = nominal.factor_of_safety + first / n, math.sqrt(max(second - first**2 / n, 0) / (n - 1))
    return Simulation(estimate, n, mean, sd, limits / n, len(job.circles), nominal, tally[0], tally[1:])


@dataclass(frozen=True, eq=False)
class Realisation(Result):
    """One realisation: its critical circle, its surcharge in kPa, and its soils.

    ``soils[name][i]`` holds one property of layer i + 1 on ``grids[i]``, by row and column.
    """

    slip: Slip
    surcharge: float
    slope: Slope = field(repr=False)
    grids: list[Grid] = field(repr=False)
    soils: Mapping[str, list[Array]] = field(repr=False)

    def rows(self) -> dict[str, Any]:
        return self.slip.rows() | {"surcharge (kPa)": self.surcharge}


@keyword_hints
def realisations(
    slope: Slope,
    variability: Variability,
    n: int = 1,
    seed: Seed = None,
    *,
    circles: int = 500,
    slices: int = SLICES,
    cell: Lengths | None = None,
) -> list[Realisation]:
    """The first n realisations that `simulate` draws for the same seed, whole, to look at. At most 1,000."""
    n, job = check_count("n", n, at_most=BLOCK), _job(slope, variability, seed, circles, slices, cell)
    grids, pressure = layer_grids(slope, job.cell), slope.surcharge.pressure if slope.surcharge else 0.0
    made = []
    for soils, found in job.batches(0, n):
        for i, (fs, dead, live, best) in enumerate(zip(*found, strict=True)):
            values = {
                name: [cells[grid.cells, i].reshape(len(grid.y) - 1, -1) for grid in grids]
                for name, cells in soils.values.items()
            }
            slip = Slip(float(fs), float(dead), float(live), job.circles[best], _grain_notes(job))
            made.append(Realisation(slip, pressure * float(soils.surcharge[i]), slope, grids, values))
    return made
