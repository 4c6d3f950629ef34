"""The whole study: the codes measured, the assumptions varied, and factors calibrated and tested."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from twlib import files, twall
from twlib.errors import InputError, TwlibWarning, keyword_hints
from twlib.resources import DATA
from twlib.results import Result
from twlib.studies.codes import calibration
from twlib.studies.codes.family import (
    ASSUMPTIONS,
    BASELINE,
    FAMILY,
    FOR_FITTING,
    FOR_SENSITIVITY,
    Site,
)
from twlib.studies.codes.measurement import check_seed, check_sites, survey
from twlib.studies.codes.runner import Executor, Runner
from twlib.twall.description.code import Codes, listed_codes, load_codes

STORED = DATA / "studies" / "codes"
WALLS, CODE_FILE, JOURNAL = "walls.csv", "calibrated.toml", "unfinished.jsonl"
SITE = ["height", "water", "surcharge", "cov", "foundation"]
"""The columns that say which wall a row is of."""


def spread(walls: pd.DataFrame, by: str | list[str] = "code") -> pd.DataFrame:
    """The mean, the standard deviation and the extremes of β in each group of rows, with two further means."""
    groups = walls.groupby(by, sort=False)
    names = {"count": "walls", "mean": "mean β", "std": "sd of β", "min": "least β", "max": "greatest β"}
    table = groups.beta.agg(list(names)).rename(columns=names)
    means = {"mean β of the ground": groups.ground_beta.mean(), "concrete (m³/m)": groups.concrete.mean()}
    return table.assign(**means)


@dataclass(frozen=True, eq=False)
class Study(Result):
    """The rows of `survey` for every wall, code and set of assumptions, and the calibrated code.

    The column `fitted` is true where a wall took part in the calibration.
    """

    walls: pd.DataFrame
    calibrated: twall.Code

    @property
    def baseline(self) -> pd.DataFrame:
        """The rows of the design codes under the baseline assumptions."""
        return self.walls[(self.walls.assumptions == BASELINE) & (self.walls.code != calibration.NAME)]

    @property
    def held_out(self) -> pd.DataFrame:
        """The walls that took no part in the fit, under each code and under the calibrated factors."""
        return self.walls[(self.walls.assumptions == BASELINE) & ~self.walls.fitted]

    @property
    def sensitivity(self) -> pd.DataFrame:
        """Each code's mean β under each set of assumptions, over the walls on which those were varied."""
        varied = self.walls.loc[self.walls.assumptions != BASELINE, ["code", *SITE]].drop_duplicates()
        rows = self.walls.merge(varied)
        return rows.pivot_table("beta", "assumptions", "code", sort=False)

    @property
    def factors(self) -> dict[str, float]:
        """The factors that were fitted."""
        stability = self.calibrated.combinations[0]
        return {"earth_pressure": stability.loads["earth_pressure"][0], **stability.resistance_factors}

    def rows(self) -> dict[str, Any]:
        def line(betas: pd.Series) -> str:
            if len(betas) == 1:
                return f"β {betas.mean():.2f} on one wall"
            return f"mean β {betas.mean():.2f}, from {betas.min():.2f} to {betas.max():.2f} on {len(betas)} walls"

        codes = {str(name): line(betas) for name, betas in self.baseline.groupby("code", sort=False).beta}
        tested = self.held_out.beta[self.held_out.code == calibration.NAME]
        return codes | {"fitted factors": self.factors, "on the other walls": line(tested)}


def load(folder: str | os.PathLike[str] = STORED) -> Study:
    """The results that `run_study` left in a folder; by default, those that come with twlib."""
    with warnings.catch_warnings(action="ignore", category=TwlibWarning):  # A fitted factor may be above 1.
        calibrated = twall.load_code(Path(folder) / CODE_FILE)
    try:
        return Study(pd.read_csv(Path(folder) / WALLS), calibrated)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {Path(folder) / WALLS}: {error}") from None


@keyword_hints
def run_study(
    folder: str | os.PathLike[str],
    executor: Executor | None = None,
    sites: Sequence[Site] = FAMILY,
    codes: Codes = twall.CODES,
    target_beta: float = 3.5,
    seed: int = 1,
) -> Study:
    """Run the study on a `concurrent.futures` executor, a Dask client or neither, and write it to a folder.

    The numbers are the same on each. Finished work is kept in the folder as it goes, so the same call resumes
    a run that was interrupted. Of the sites, those `FOR_FITTING` calibrate the factors and the rest test them.
    """
    sites, seed, folder = check_sites(sites), check_seed(seed), Path(folder)
    codes = listed_codes(codes)
    files.check_not_inputs([folder / name for name in (WALLS, CODE_FILE, JOURNAL)], codes)
    measured = load_codes(codes, taken=[calibration.NAME])
    fitting = [site for site in sites if site in FOR_FITTING]
    if not 0 < len(fitting) < len(sites):
        raise InputError(
            "sites must hold some walls that are in FOR_FITTING, and some others to test the fit."
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    runner = Runner(executor, folder / JOURNAL)
    fit = calibration.calibrate(fitting, target_beta, seed, runner)
    parts = [survey(sites, each, BASELINE, seed, runner) for each in (measured, [fit.code])]
    if varied := [site for site in sites if site in FOR_SENSITIVITY]:
        parts.append(
            survey(varied, measured, [name for name in ASSUMPTIONS if name != BASELINE], seed, runner)
        )
    walls = pd.concat(parts, ignore_index=True)
    walls["fitted"] = [Site(*row) in fitting for row in walls[SITE].itertuples(index=False)]
    files.write_whole(
        folder / WALLS, walls.to_csv(index=False, float_format="%.5g", lineterminator="\n").encode()
    )
    files.write_whole(folder / CODE_FILE, fit.dumps().encode())
    (folder / JOURNAL).unlink()
    return load(folder)
