"""The base width that brings a wall to a target β."""

import functools
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from twlib.arrays import Seed
from twlib.errors import ModelError, TwlibWarning, check_choice, check_range, keyword_hints
from twlib.progress import progress
from twlib.reliability.system import SystemResult
from twlib.results import Result
from twlib.twall.description.wall import Wall
from twlib.twall.mechanics.limit_states import SYSTEM
from twlib.twall.mechanics.rules import Rules
from twlib.twall.mechanics.section import inputs_of
from twlib.twall.questions.analysis import Analysis, check_has_covs
from twlib.twall.questions.widths import just_enough, peak_width, trial_widths

WIDEST = 4.0
"""No base wider than this many times the wall's height is tried."""


class DesignError(ModelError):
    """No base width reaches the target. `limit_state` names the one that prevents it."""

    limit_state: str | None = None


@dataclass(frozen=True)
class Design(Result):
    """The wall with the base width that gives the target β, and its reliability at that width."""

    wall: Wall
    target_beta: float
    system: SystemResult
    note: str = ""

    @property
    def base_width(self) -> float:
        """The width found."""
        return self.wall.base_width

    @property
    def beta(self) -> float:
        """The β at that width."""
        return self.system.beta

    def rows(self) -> dict[str, Any]:
        width = {
            f"base width ({self.wall.labels.length})": f"{self.base_width:.3g}",
            "target β": self.target_beta,
        }
        return width | self.system.rows() | ({"note": self.note} if self.note else {})


def narrowest_base(wall: Wall) -> tuple[float, str]:
    """The base that has room for a token heel, the key, the cut-off and every line load; and which of them sets it."""
    shape = wall.geometry
    loads = [load.position or 0.0 for case in wall.cases.values() for load in case.load]
    key = (shape.key_position or 0.0) + (shape.key_width or 0.0)
    heel = shape.toe_length + shape.stem_thickness + 0.01 * shape.height
    needs = [(heel, "a token heel"), (key, "the key"), (shape.cutoff_position or 0.0, "the cut-off")]
    return max(needs + [(position, "a line load") for position in loads])


@keyword_hints
def design(
    wall: Wall,
    case: str | None = None,
    target_beta: float = 3.5,
    cov_level: float = 0.0,
    as_published: bool | Rules = False,
    limit_state: str = "system",
    rtol: float = 0.01,
    seed: Seed = 0,
) -> Design:
    """Solve for the base width at which the system, or one limit state, has the target β.

    The change goes to the heel, and a key, a cut-off or a line load stays where it is. The spatial COVs,
    and a stem whose capacity twlib sizes, are found anew at each width; every width uses the same random
    numbers. If no width will do, `DesignError` says which limit state prevents it.
    """
    check_range("target_beta", target_beta, above=0, at_most=8)
    check_choice("limit state", limit_state, ["system", *SYSTEM])
    names = None if limit_state == "system" else [limit_state]
    inputs_of(wall, case)
    check_has_covs(wall)
    common = int(np.random.default_rng(seed).integers(2**63))
    narrowest, widest = narrowest_base(wall)[0], max(WIDEST * wall.geometry.height, wall.base_width)
    ticks = iter(progress(iter(int, 1), "Base width"))

    @functools.cache
    def at(width: float) -> SystemResult | ModelError:
        next(ticks)
        with warnings.catch_warnings(action="ignore", category=TwlibWarning):
            try:
                analysis = Analysis(wall.replace(base_width=width), case, cov_level, as_published)
            except ModelError as error:
                return error
            return analysis.system(rtol, common, of=names)

    def excess(width: float) -> float:
        result = at(width)
        return -4.0 if isinstance(result, ModelError) else float(np.clip(result.beta - target_beta, -4, 4))

    def finished(width: float, note: str = "") -> Design:
        chosen = wall.replace(base_width=width)
        analysis = Analysis(chosen, case, cov_level, as_published)
        return Design(chosen, target_beta, analysis.system(rtol, common, of=names), note)

    start = max(wall.base_width, narrowest)
    wider, narrower = trial_widths(start, widest), trial_widths(start, narrowest)
    # β can fall again as a wall widens: under sloping ground, or the report's rules, that loads the stem more.
    enough = next((width for width in wider + narrower[1:] if excess(width) >= 0), None)
    if enough is None:
        enough = peak_width(excess, wider + narrower, rtol=0.02)
        if excess(enough) < 0:
            raise _impossible(
                {x: at(x) for x in (*narrower, *wider, enough)}, wall.labels.length, target_beta
            )
    for width in sorted((x for x in {*wider, *narrower} if x < enough), reverse=True):
        if excess(width) < 0:
            tolerance = 2e-4 * wall.geometry.height
            found = just_enough(excess, width, enough, tolerance)
            return finished(
                found,
                "Any narrower, and the model stops applying."
                if isinstance(at(found - 2 * tolerance), ModelError)
                else "",
            )
        enough = width
    return finished(enough, "The shortest heel already exceeds the target.")


def _impossible(tried: dict[float, SystemResult | ModelError], unit: str, target: float) -> ModelError:
    """The error that names the limit state whose best β, at any width, is the lowest."""
    results = {width: each for width, each in tried.items() if isinstance(each, SystemResult)}
    if not results:
        return next(each for each in tried.values() if isinstance(each, ModelError))
    width = max(results, key=lambda x: results[x].beta)
    ceilings = {
        name: max(each.parts[name].beta for each in results.values()) for name in results[width].parts
    }
    name = min(ceilings, key=lambda x: ceilings[x])
    remedy = f"Give the {name.split('_')[0]} more capacity." if "_" in name else "Change more than the width."
    error = DesignError(
        f"No base width up to {max(tried):.3g} {unit} reaches β = {target:g}: {name} prevents it. "
        f"At the best width, {width:.3g} {unit}, the result is {results[width]}. {remedy}"
    )
    error.limit_state = name
    return error
