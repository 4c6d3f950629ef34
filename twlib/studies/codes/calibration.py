"""Load and resistance factors that bring the system β of many walls as near a target as they can."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import tomli_w
from scipy import optimize

from twlib import twall
from twlib.arrays import Array
from twlib.errors import ConvergenceError, TwlibWarning, check_number, keyword_hints
from twlib.results import Result
from twlib.studies.codes.family import ASSUMPTIONS, BASELINE, Site
from twlib.studies.codes.measurement import STABILITY, check_seed, check_sites, seed_of
from twlib.studies.codes.runner import Runner
from twlib.twall.description.code import code_from_dict

NAME = "Calibrated"
FACTORS = {"earth_pressure": (1.35, 1.0, 3.0), "sliding": (0.8, 0.1, 1.5), "bearing": (0.6, 0.1, 1.5)}
"""The factors that are fitted, each with its first trial, its least value and its greatest."""
VARIABLE_LOAD = 1.5
"""The factor on the surcharge. It is held, since a common multiple of all the factors would change little."""
_WIDTHS = np.array([0.8, 0.9, 1.0, 1.15, 1.35])
_BELOW_MEAN = ASSUMPTIONS[BASELINE].below_mean


def _stability(factors: Mapping[str, float]) -> dict[str, Any]:
    return {
        "name": "stability",
        "applies_to": ["usual", "unusual"],
        "checks": ["sliding", "bearing"],
        "loads": {
            "earth_pressure": factors["earth_pressure"],
            "surcharge_push": VARIABLE_LOAD,
            "surcharge_weight": 0.0,
        },
        "resistance_factors": {"sliding": factors["sliding"], "bearing": factors["bearing"]},
    }


def _description(factors: Mapping[str, float], edition: str = "A trial") -> dict[str, Any]:
    """A code file's contents: the factors for stability, and the Corps's rule for the concrete."""
    corps = twall.load_code("usace")
    concrete = [
        {
            "name": f"concrete, {each.name}",
            "applies_to": list(each.applies_to),
            "checks": ["concrete"],
            "member_factor": each.member_factor,
        }
        for each in corps.combinations
        if each.name != "extreme"
    ]
    return {
        "name": NAME,
        "edition": edition,
        "sources": [
            f"The nominal friction angles are {_BELOW_MEAN:g} standard deviation below the means: check with "
            f"below_mean = {_BELOW_MEAN:g}.",
            "The walls are on sand, with Rankine's pressures, known water levels and no passive resistance.",
            "The factors on the concrete are those of the code usace, and were not fitted.",
        ],
        "not_made": [
            "Overall stability, settlement, flotation and piping.",
            "Anything that the family of walls lacks, such as clay, a key, a line load or an earthquake.",
        ],
        "bearing": ASSUMPTIONS[BASELINE].bearing,
        "concrete": {"rule": corps.concrete_rule, **corps.concrete_factors},
        "combination": [_stability(factors), *concrete],
    }


def width_under(site: Site, factors: Mapping[str, float]) -> float:
    """The base width that some factors ask for at a site."""
    code = code_from_dict(_description(factors) | {"combination": [_stability(factors)]})
    return twall.size(site.wall().replace(concrete=None), code, _BELOW_MEAN).base_width


def beta_curve(site: Site, about: float, seed: int) -> list[float]:
    """A parabola in ln(base width) through the β of the stability system at five widths about one."""
    wall, widths = site.wall(), about * _WIDTHS
    analyses = (twall.Analysis.unchecked(wall.replace(base_width=x), site.case) for x in widths)
    betas = np.array([each.system(0.05, seed_of(site, seed), of=STABILITY).beta for each in analyses])
    if (seen := np.isfinite(betas)).sum() < 3:
        raise ConvergenceError(f"Failure is too remote to follow β against the base width at {site!r}.")
    return np.polyfit(np.log(widths[seen]), betas[seen], 2).tolist()


@dataclass(frozen=True)
class Calibration(Result):
    """The fitted factors, to two decimals, and the root-mean-square distance of β from the target that is left."""

    factors: dict[str, float]
    target_beta: float
    walls: int
    misfit: float

    def _description(self) -> dict[str, Any]:
        edition = (
            f"Fitted by twlib to a system β of {self.target_beta:g} on {self.walls} walls; not a standard"
        )
        return _description(self.factors, edition)

    @property
    def code(self) -> twall.Code:
        """The factors as a code for `twall.check` and `twall.size`."""
        return code_from_dict(self._description())

    def dumps(self) -> str:
        """The text of that code's file."""
        return tomli_w.dumps(self._description())


@keyword_hints
def calibrate(
    sites: Sequence[Site], target_beta: float = 3.5, seed: int = 1, runner: Runner | None = None
) -> Calibration:
    """Fit the `FACTORS` by least squares, so that walls that just pass have a system β near the target.

    A wall's β depends on the factors only through its base width. So β is simulated at a few widths once, and
    each trial of the factors only sizes the walls. The members are left out of that β, since the Corps's bars
    make their failure far rarer than the target; `survey` with the result's `code` counts them.
    """
    target_beta = check_number("target_beta", target_beta, at_least=2.5, at_most=4.5)
    sites, seed, run = check_sites(sites), check_seed(seed), runner or Runner()
    first, least, greatest = np.array(list(FACTORS.values())).T

    def named(values: Array) -> dict[str, float]:
        return dict(zip(FACTORS, values.tolist(), strict=True))

    def widths(values: Array) -> list[float]:
        return run.map(width_under, [(site, named(values)) for site in sites], "Trial factors")

    tasks = [(site, width, seed) for site, width in zip(sites, widths(first), strict=True)]
    curves = np.array(run.map(beta_curve, tasks, "β against width"))

    def misses(values: Array) -> Array:
        return np.polyval(curves.T, np.log(widths(values))) - target_beta

    fit = optimize.least_squares(
        misses,
        first,
        bounds=(least, greatest),
        method="dogbox",
        diff_step=0.01,
        ftol=2e-3,
        xtol=2e-3,
        gtol=1e-4,
    )
    if not fit.success:
        raise ConvergenceError(f"The factors did not settle: {fit.message}")
    rounded = fit.x.round(2)
    for name, value in named(rounded).items():
        if value in FACTORS[name][1:]:
            warnings.warn(
                f"The factor on {name.replace('_', ' ')} came to rest on its bound of {value:g}, so these "
                f"{len(sites)} walls do not determine it. Fit to more walls, of more kinds.",
                TwlibWarning,
                stacklevel=3,
            )
    return Calibration(named(rounded), target_beta, len(sites), float(np.sqrt(np.mean(misses(rounded) ** 2))))
