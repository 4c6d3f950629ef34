"""A strip footing with random soil, its limit state, and the paper's examples."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from twlib.arrays import Values
from twlib.errors import InputError, TwlibWarning, check_choice, check_number, keyword_hints
from twlib.reliability.problem import Problem
from twlib.reliability.variables import Beta, Exponential, Frechet, Lognormal, Normal, Variable, as_variable
from twlib.results import Result
from twlib.soil.bearing import MAX_FRICTION_ANGLE, Terms
from twlib.soil.earth_pressure import tand
from twlib.studies.description import Description
from twlib.studies.footing.capacity import Mechanism, barely_stands, check_blocks, quick_pressure, upper_bound

CASES = {
    "a": ("normal", 0.0),
    "b": ("normal", -0.5),
    "c": ("nonnormal", 0.0),
    "d": ("nonnormal", -0.5),
}
"""The distributions and the correlation of c and φ in the four parts of Table 1."""
USUAL_REACH = 3.5
"""Standard deviations. A point beyond this is too rare to warn of, unless it may be wrongly counted as safe."""
FEWEST_SAMPLES = 50
"""Fewer points at once are the steps of a search, which may cross Kh = tan φ on its way elsewhere."""


@keyword_hints
@dataclass(frozen=True)
class Footing(Description, Result):
    """A strip footing on level ground under a central `load`, in kN, m and degrees.

    `cohesion`, `friction_angle` and the horizontal `seismic` coefficient are random variables or numbers.
    With no `seismic` coefficient the mechanism is M1, and with one it is M2. `correlation` is that of c and
    φ; with ``nataf=False`` it is used unchanged between their normal scores, as in the paper.
    """

    load: float
    breadth: float
    cohesion: Any
    friction_angle: Any
    seismic: Any = None
    correlation: float = 0.0
    unit_weight: float = 18.0
    surcharge: float = 0.0
    blocks: int = 12
    nataf: bool = True

    def __post_init__(self) -> None:
        check_number("load", self.load, above=0, unit="kN/m")
        check_number("breadth", self.breadth, above=0, unit="m")
        check_number("unit_weight", self.unit_weight, above=0, unit="kN/m³")
        check_number("surcharge", self.surcharge, at_least=0, unit="kPa")
        check_number("correlation", self.correlation, above=-1, below=1)
        object.__setattr__(self, "blocks", check_blocks(self.blocks, self.seismic is None))
        for name, variable in self.variables.items():
            most = MAX_FRICTION_ANGLE if name == "friction_angle" else None
            check_number(f"The mean of {name}", variable.mean, at_least=0, at_most=most)

    @property
    def variables(self) -> dict[str, Variable]:
        """c, φ and, if there is one, Kh. A number becomes a variable with no scatter."""
        names = ["cohesion", "friction_angle", *(["seismic"] if self.seismic is not None else [])]
        return {name: as_variable(name, getattr(self, name)) for name in names}

    @property
    def means(self) -> dict[str, float]:
        """Each variable's mean."""
        return {name: variable.mean for name, variable in self.variables.items()}

    @keyword_hints
    def mechanism(
        self, cohesion: float | None = None, friction_angle: float | None = None, seismic: float | None = None
    ) -> Mechanism:
        """The critical mechanism at these values, and at the means of those not given."""
        given = {"cohesion": cohesion, "friction_angle": friction_angle, "seismic": seismic}
        point: dict[str, Any] = self.means | {name: x for name, x in given.items() if x is not None}
        return upper_bound(
            breadth=self.breadth,
            unit_weight=self.unit_weight,
            surcharge=self.surcharge,
            blocks=self.blocks,
            **point,
        )

    @property
    def factor_of_safety(self) -> float:
        """Pu / Ps at the means."""
        return self.mechanism().capacity / self.load

    def stresses(self, cohesion: Values) -> Terms:
        """c, q and γB/2, the stresses that the three bearing factors multiply."""
        return Terms(cohesion, self.surcharge, self.unit_weight * self.breadth / 2)

    def _doubts(self, x: dict[str, Values], margin: Values) -> list[str]:
        """What is amiss with the capacity at these points, at which g is `margin`."""
        phi, kh = x["friction_angle"], np.abs(x.get("seismic", 0.0))
        poor = barely_stands(phi, self.stresses(x["cohesion"]), kh)
        shallow = (kh > tand(phi)) & (margin > 0) & (np.size(margin) >= FEWEST_SAMPLES)
        capped = np.greater(phi, MAX_FRICTION_ANGLE)
        if not np.any(poor | shallow | capped):
            return []
        scores = [each.to_standard(x[name]) for name, each in self.variables.items() if each.sd > 0]
        usual = sum(np.square(score) for score in scores) < USUAL_REACH**2
        doubts = {
            "At some points the ground barely stands, with Kh near tan φ or almost no strength. The capacity "
            "there can be up to 40% too high, and the PUP too low. Check them with footing.mechanism().": (
                poor & (usual | ((margin > 0) & (margin < 0.5)))
            ),
            "Some points with Kh above tan φ count as safe on the shallow mechanism, though deep soil would "
            "slide under the earthquake alone.": shallow & usual,
            f"Some friction angles are above {MAX_FRICTION_ANGLE:g} degrees, and were taken as that.": (
                capped & usual
            ),
        }
        return [note for note, where in doubts.items() if np.any(where)]

    @keyword_hints
    def problem(self, surface: str = "probabilistic", warn: bool = True) -> Problem:
        """The limit state g = Pu / Ps − 1 (Eq. 11), in those of c, φ and Kh that have scatter.

        On the ``"probabilistic"`` surface the mechanism is the critical one at every point. On the
        ``"deterministic"`` surface it keeps the angles that are critical at the means.

        The critical angles are interpolated. In ordinary soil that overstates Pu by under 0.1%, but the
        excess can reach 40% where the ground barely stands: with almost no strength, or Kh near tan φ.
        Unless `warn` is False, g warns when it meets such ground or a φ above 60°, and when samples with Kh
        above tan φ count as safe. `reliability` checks its design point against a full search instead.
        """
        check_choice("surface", surface, ("probabilistic", "deterministic"))
        angles = np.radians(self.mechanism().angles) if surface == "deterministic" else None
        means, random = self.means, {name: v for name, v in self.variables.items() if v.sd > 0}
        if not random:
            raise InputError("At least one of cohesion, friction_angle and seismic must have an sd above 0.")

        def g(**values: Values) -> Values:
            x = means | values
            stresses = self.stresses(x["cohesion"])
            pressure = quick_pressure(x["friction_angle"], stresses, x.get("seismic"), self.blocks, angles)
            margin = pressure * self.breadth / self.load - 1
            for note in self._doubts(x, margin) if warn else ():
                warnings.warn(note, TwlibWarning, stacklevel=2)
            return margin

        pair = ("cohesion", "friction_angle")
        return Problem(g, random, {pair: self.correlation} if set(pair) <= set(random) else None, self.nataf)


def _bounded_friction_angle(cov: float) -> Variable:
    """The paper's beta distribution. It states no bounds; 0 and 1 radian reproduce its Table 1."""
    return Beta(30, cov=cov, lower=0, upper=math.degrees(1))


@keyword_hints
def example(
    case: str = "a", load: float = 700.0, cov_cohesion: float = 0.2, cov_friction: float = 0.1
) -> Footing:
    """The static footing of Table 1: c has mean 20 kPa, and φ 30°.

    They are normal in cases ``"a"`` and ``"b"``, and lognormal and beta in ``"c"`` and ``"d"``. Their
    correlation is −0.5 in ``"b"`` and ``"d"``, and otherwise 0.
    """
    check_choice("case", case, CASES)
    check_number("cov_cohesion", cov_cohesion, at_least=0)
    check_number("cov_friction", cov_friction, at_least=0)
    kind, correlation = CASES[case]
    if kind == "normal":
        soil: tuple[Variable, Variable] = Normal(20, cov=cov_cohesion), Normal(30, cov=cov_friction)
    else:
        soil = Lognormal(20, cov=cov_cohesion), _bounded_friction_angle(cov_friction)
    return Footing(load, 2.0, *soil, correlation=correlation, nataf=False)


@keyword_hints
def seismic_example(
    distribution: str = "frechet", load: float = 700.0, cov_seismic: float | None = None
) -> Footing:
    """The footing of Table 2 (``"exponential"`` Kh) or Table 3 (``"frechet"``, the paper's type II).

    Kh has mean 0.15, and unless told otherwise a COV of 100% and 40% respectively. c is fixed at 20 kPa.
    """
    check_choice("distribution", distribution, ("exponential", "frechet"))
    kind, usual = (Exponential, 1.0) if distribution == "exponential" else (Frechet, 0.4)
    seismic = kind(0.15, cov=usual if cov_seismic is None else cov_seismic)
    return Footing(load, 2.0, 20.0, _bounded_friction_angle(0.1), seismic)
