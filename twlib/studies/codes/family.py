"""The family of cantilever walls on which the codes are measured, and the assumptions that can be varied."""

import itertools
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from twlib.errors import check_choice, check_count, check_number, keyword_hints
from twlib.results import Result
from twlib.twall import Wall
from twlib.twall.questions.random_inputs import TYPICAL_MODEL

HEIGHTS = (3.0, 4.0, 5.0, 6.5, 8.0)
"""From the underside of the base to the top of the stem, in m."""
WATER = {"dry": 0.0, "wet": 0.3, "flood": 0.6}
"""The water table behind the wall, as a share of its height."""
SURCHARGES = (0.0, 12.0)
"""In kPa. A surcharge stops at the heel, and is lognormal with a COV of `SURCHARGE_COV`."""
SURCHARGE_COV = 0.2
COVS = (0.05, 0.10)
"""Of each friction angle as the wall feels it, so no spatial averaging is applied on top."""
FOUNDATIONS = {
    "medium sand": {"friction_angle": 34.0, "interface_ratio": 1.0},
    "dense sand": {"friction_angle": 39.0, "interface_ratio": 2 / 3},
}
"""The base is cast against the medium sand, and precast on the dense sand."""
TOE, THICKNESS, EMBEDMENT = 0.2, 0.1, 0.2
"""The toe's length, the thickness of the stem and the slab, and the ground in front, as shares of the height."""


class Assumptions(NamedTuple):
    """What the study has to assume.

    The designer's nominal friction angles lie `below_mean` standard deviations below the means. `model_error`
    multiplies the COVs of the typical model errors. `bearing` is the equation that the ground is taken to obey.
    """

    below_mean: float = 1.0
    model_error: float = 1.0
    bearing: str = "eurocode"


BASELINE = "baseline"
ASSUMPTIONS = {
    BASELINE: Assumptions(),
    "nominal at the mean": Assumptions(below_mean=0.0),
    "nominal at the 5% fractile": Assumptions(below_mean=1.645),
    "no model error": Assumptions(model_error=0.0),
    "twice the model error": Assumptions(model_error=2.0),
    "Meyerhof's bearing": Assumptions(bearing="meyerhof"),
}


@keyword_hints
@dataclass(frozen=True)
class Site(Result):
    """What sets one wall of the family apart. Its base width and its bars are left to the code."""

    height: float = 5.0
    water: str = "dry"
    surcharge: float = 12.0
    cov: float = 0.10
    foundation: str = "medium sand"

    def __post_init__(self) -> None:
        check_number("height", self.height, at_least=2, at_most=20, unit="m")
        check_choice("water", self.water, WATER)
        check_number("surcharge", self.surcharge, at_least=0, at_most=100, unit="kPa")
        check_number("cov", self.cov, at_least=0, at_most=0.3)
        check_choice("foundation", self.foundation, FOUNDATIONS)

    @property
    def case(self) -> str:
        """The load case in which the wall's β is found."""
        return "flood" if self.water == "flood" else "usual"

    def _levels(self, water: str) -> dict[str, Any]:
        ground, behind = EMBEDMENT * self.height, WATER[water] * self.height
        return {"buttress": ground} | ({"water_table": behind, "pool": ground} if behind else {})

    def wall(self) -> Wall:
        """The wall at its mean values, with a trial base and no bars. A site that floods is usually wet."""
        height, thickness = self.height, THICKNESS * self.height
        fill = {"moist_unit_weight": 19.0, "saturated_unit_weight": 21.0, "cov": self.cov}
        cases = {"usual": self._levels("dry" if self.water == "dry" else "wet")}
        if self.water == "flood":
            cases["flood"] = self._levels("flood") | {"category": "unusual"}
        surcharge = {"pressure": self.surcharge, "cov": SURCHARGE_COV, "over_heel": False}
        return Wall.from_dict(
            {
                "name": f"{height:g} m, {self.water}, on {self.foundation}",
                "units": "SI",
                "method": {
                    "earth_pressure": "rankine",
                    "water": "hydrostatic",
                    "passive_share": 0.0,
                    "bearing": "eurocode",
                },
                "geometry": {
                    "base_width": 0.7 * height,
                    "toe_length": TOE * height,
                    "stem_thickness": thickness,
                    "stem_height": height - thickness,
                    "slab_thickness": thickness,
                },
                "soil": {
                    "backfill": fill | {"friction_angle": 34.0},
                    "foundation": fill | FOUNDATIONS[self.foundation],
                    "buttress": fill | {"friction_angle": 34.0},
                },
                "concrete": {"strength": 30.0, "steel_yield": 500.0},
                "case": cases,
                "uncertainty": {"typical": True},
            }
            | ({"surcharge": surcharge} if self.surcharge else {})
        )


def as_it_behaves(wall: Wall, assumptions: Assumptions) -> Wall:
    """A designed wall under the assumed model errors and bearing equation, neither of which its designer sees."""
    errors = {
        path: {"distribution": "lognormal", "cov": assumptions.model_error * cov}
        for path, cov in TYPICAL_MODEL.items()
    }
    return wall.replace(method={"bearing": assumptions.bearing}, uncertainty={"inputs": errors})


_LEVELS = HEIGHTS, tuple(WATER), SURCHARGES, COVS, tuple(FOUNDATIONS)
_PLACES = {
    Site(*(values[i] for values, i in zip(_LEVELS, place, strict=True))): place  # type: ignore[arg-type]
    for place in itertools.product(*(range(len(values)) for values in _LEVELS))
}
FAMILY = tuple(_PLACES)
"""Every combination of height, water, surcharge, COV and foundation."""
FOR_FITTING = tuple(site for site, place in _PLACES.items() if sum(place) % 2 == 0)
"""Half of the family, like the black squares of a chessboard. The other half tests the factors."""
FOR_SENSITIVITY = tuple(site for site in FOR_FITTING if site.height == 5.0)
"""The walls on which the assumptions are varied. The height matters least, so one is enough."""


def some_sites(walls: int) -> tuple[Site, ...]:
    """So many of the family, at random but always the same, with half of them `FOR_FITTING`."""
    walls = check_count("walls", walls, at_least=2, at_most=len(FAMILY))
    shuffled = [FAMILY[i] for i in np.random.default_rng(0).permutation(len(FAMILY))]
    fitting, others = ([x for x in shuffled if (x in FOR_FITTING) == side] for side in (True, False))
    chosen = fitting[: walls - walls // 2] + others[: walls // 2]
    return tuple(site for site in FAMILY if site in chosen)
