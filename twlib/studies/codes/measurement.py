"""Each wall of a family sized to each code, and the system β that it then has."""

import functools
import zlib
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from twlib import twall
from twlib.errors import InputError, check_choice, check_count, keyword_hints
from twlib.studies.codes.family import ASSUMPTIONS, BASELINE, Site, as_it_behaves
from twlib.studies.codes.runner import Runner
from twlib.twall.description.code import Codes, load_codes
from twlib.twall.questions.code_sizing import reinforced

RTOL = 0.07
"""The relative standard error of each PUP, which is about 0.02 in β."""
STABILITY = ("overturning", "sliding", "bearing")
BARS_BY = "usace"
"""The code that gives the bars of a wall whose own code has no rule for concrete."""


def seed_of(site: Site, seed: int) -> int:
    """A seed that depends on the site alone, and not on the code, the order of the work or who does it."""
    numbers = (float(x) for x in (site.height, site.surcharge, site.cov))
    return zlib.crc32(repr((*numbers, site.water, site.foundation)).encode(), seed)


def designed(site: Site, code: twall.Code, below_mean: float) -> tuple[twall.Wall, str]:
    """The narrowest reinforced wall that passes a code at a site, and the check that sets its width."""
    try:
        found = twall.size(site.wall(), code, below_mean)
    except twall.DesignError as error:
        error.args = (f"At {site!r}: {error}",)
        raise
    wall = found.wall if code.concrete_rule else reinforced(found.wall, BARS_BY, below_mean)
    return wall, found.governing.limit_state


def measure(site: Site, code: twall.Code, assumptions: Sequence[str], seed: int) -> list[dict[str, Any]]:
    """One wall under one code: a row of results for each of some `ASSUMPTIONS`."""
    design, rows = functools.cache(functools.partial(designed, site, code)), []
    for name in assumptions:
        wall, check = design(ASSUMPTIONS[name].below_mean)
        analysis = twall.Analysis.unchecked(as_it_behaves(wall, ASSUMPTIONS[name]), site.case)
        system, shape = analysis.system(RTOL, seed_of(site, seed)), wall.geometry
        ground = analysis.system(RTOL, seed_of(site, seed), of=STABILITY)
        rows.append(
            {
                "assumptions": name,
                "code": code.name,
                **asdict(site),
                "base_width": wall.base_width,
                "concrete": shape.base_width * shape.slab_thickness
                + shape.stem_height * shape.stem_thickness,
                "sized_by": check,
                "beta": system.beta,
                "pup": system.pup,
                "std_error": system.std_error,
                "governing": system.governing,
                "ground_beta": ground.beta,
            }
        )
    return rows


@keyword_hints
def survey(
    sites: Sequence[Site],
    codes: Codes = twall.CODES,
    assumptions: Sequence[str] = (BASELINE,),
    seed: int = 1,
    runner: Runner | None = None,
) -> pd.DataFrame:
    """Size the wall of each site to each code, and find its system β under each of some `ASSUMPTIONS`.

    A row has the site, the base width in m, the concrete in m² a metre, the check that the wall was `sized_by`,
    its β and PUP with the PUP's standard error, and the `governing` limit state, which is the likeliest to fail.
    Its `ground_beta` leaves the members out.
    """
    names = (assumptions,) if isinstance(assumptions, str) else tuple(assumptions)
    for name in names:
        check_choice("set of assumptions", name, ASSUMPTIONS)
    loaded, seed = load_codes(codes), check_seed(seed)
    tasks = [(site, code, names, seed) for site in check_sites(sites) for code in loaded]
    answers = (runner or Runner()).map(measure, tasks, "Walls")
    return pd.DataFrame([row for rows in answers for row in rows])


def check_seed(seed: int) -> int:
    """A seed that every task can be given. A generator cannot be shared between processes."""
    return check_count("seed", seed, at_least=0, at_most=2**32 - 1)


def check_sites(sites: Sequence[Site]) -> tuple[Site, ...]:
    """One site or more."""
    listed = (sites,) if isinstance(sites, Site) else tuple(sites)
    if not listed or not all(isinstance(each, Site) for each in listed):
        raise InputError(f"sites must be a list of one Site or more, got {sites!r:.80}.")
    return listed
