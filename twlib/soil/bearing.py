"""Bearing capacity of a shallow footing, by TR-21-1 Appendix D (after Meyerhof) and by Eurocode 7 Annex D.

Angles are in degrees; lengths and stresses are in any consistent units.
"""

import math
import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from twlib.arrays import Values
from twlib.errors import TwlibWarning, check_range, keyword_hints
from twlib.results import Result
from twlib.soil.earth_pressure import tand

MAX_FRICTION_ANGLE = 60.0
"""Degrees. The largest angle for which a capacity is given."""
POLE = 90 / 1.4
"""Degrees. Meyerhof's Nγ is infinite at this angle, and negative beyond it."""


class Terms(NamedTuple):
    """One value for each term of Eq. D.1: cohesion, overburden and the soil's own weight."""

    c: Values
    q: Values
    gamma: Values


def _root_flow(friction_angle: Values) -> Values:
    """√Nφ = tan(45° + φ/2) (Eq. D.6)."""
    return tand(45 + np.divide(friction_angle, 2))


def _prandtl_nc(tan_phi: Values, fan: Values = np.pi / 2) -> Values:
    """Nc of weightless soil, whose fan of slip lines turns through so many radians."""
    # ln Nq = 2 fan tan φ + 2 asinh(tan φ). Written this way, (Nq − 1)/tan φ needs no division by tan 0.
    t = tan_phi
    per_tangent = 2 * fan + 2 * np.divide(np.arcsinh(t), t, out=np.ones_like(t), where=t != 0)
    return per_tangent * special.exprel(per_tangent * t)


def bearing_factors(friction_angle: Values) -> Terms:
    """Prandtl's Nc and Nq, and Meyerhof's Nγ (Eq. D.3 to D.7), below the `POLE`. Nc is 2 + π at φ = 0.

    They run on to −1°, so that a derivative can be taken at 0.
    """
    check_range("friction_angle", friction_angle, at_least=-1, below=POLE, unit="degrees")
    t = tand(friction_angle)
    nc = _prandtl_nc(t)
    return Terms(nc, 1 + nc * t, nc * t * tand(np.multiply(1.4, friction_angle)))


def hansen_n_gamma(friction_angle: Values) -> Values:
    """Hansen's (1970) Nγ = 1.5 (Nq − 1) tan φ, as given by Smith (1986), 3.2.

    As in `bearing_factors` it runs on to −1°. Below that, where only a normal angle's tail reaches, it is 0.
    """
    check_range("friction_angle", friction_angle, below=90, unit="degrees")
    t = tand(np.where(np.less(friction_angle, -1), 0.0, friction_angle))
    return 1.5 * _prandtl_nc(t) * t**2


def _meyerhof(friction_angle: Values, ratio: Values, power: int) -> Terms:
    """The form shared by the shape and embedment factors, faded in linearly from φ = 0 to 10°."""
    frictional = 0.1 * ratio * _root_flow(np.maximum(friction_angle, 10)) ** power
    frictional = 1 + frictional * np.minimum(np.divide(friction_angle, 10), 1)
    return Terms(1 + 0.2 * ratio * _root_flow(friction_angle) ** power, frictional, frictional)


def shape_factors(friction_angle: Values, width_over_length: Values) -> Terms:
    """Eq. D.8 to D.10. A strip has B/L = 0, and so factors of 1."""
    check_range("width_over_length", width_over_length, at_least=0, at_most=1)
    return _meyerhof(friction_angle, width_over_length, 2)


def embedment_factors(friction_angle: Values, depth_over_width: Values) -> Terms:
    """Eq. D.11 to D.13, as printed. They hold to D/B = 1, where `bearing_capacity` stops them."""
    return _meyerhof(friction_angle, depth_over_width, 1)


def inclination_factors(friction_angle: Values, inclination: Values) -> Terms:
    """Eq. D.14 to D.16, for a load inclined from the vertical. The weight term is lost once δ exceeds φ."""
    lean = np.minimum(np.abs(inclination), 90)  # A load that does not press on the ground has no capacity.
    common = (1 - lean / 90) ** 2
    return Terms(common, common, np.maximum(1 - lean / np.maximum(friction_angle, 1e-300), 0) ** 2)


def _check_lean(friction_angle: Values, **angles: Values) -> None:
    check_range("friction_angle", friction_angle, at_least=0, below=POLE, unit="degrees")
    for name, angle in angles.items():
        check_range(name, angle, at_least=0, below=45, unit="degrees")


def _corresponding(tan_phi: Values, factor: Values) -> Values:
    """The factor on cohesion that goes with a factor on overburden (Eq. D.19, D.23), and is not below 0."""
    return np.maximum(factor - (1 - factor) / (_prandtl_nc(tan_phi) * tan_phi), 0)


def tilt_factors(friction_angle: Values, tilt: Values) -> Terms:
    """Eq. D.17 to D.19, for a base tilted by α from the horizontal.

    Vesić's (1 − α tan φ)² stands for an exponential, and on a steep base it vanishes as friction grows. It is
    taken no lower than Hansen's exp(−2.7 α tan φ), which it meets at α tan φ = 0.47.
    """
    _check_lean(friction_angle, tilt=tilt)
    t = np.maximum(tand(friction_angle), 1e-7)  # Eq. D.18 is the limit of Eq. D.19 at φ = 0.
    turn = np.radians(tilt) * t
    factor = np.maximum(np.maximum(1 - turn, 0) ** 2, np.exp(-2.7 * turn))
    return Terms(_corresponding(t, factor), factor, factor)


@keyword_hints
def ground_factors(friction_angle: Values, ground_slope: Values, *, as_published: bool = False) -> Terms:
    """The factors for ground that falls away from the footing at β. Overburden and weight take Eq. D.20.

    Cohesion takes the exact solution for weightless soil, Nc = (Nq exp(−2β tan φ) − 1) cot φ, in which the
    slope shortens Prandtl's fan by β. At φ = 0 that is Eq. D.21. With `as_published` it takes Eq. D.23 for
    φ above 0, which is always lower, and leaves a soil with a little friction no cohesive strength at all.
    """
    _check_lean(friction_angle, ground_slope=ground_slope)
    t, factor = tand(friction_angle), (1 - tand(ground_slope)) ** 2
    cohesive = _prandtl_nc(t, np.pi / 2 - np.radians(ground_slope)) / _prandtl_nc(t)
    if as_published:
        cohesive = np.where(t > 0, _corresponding(np.maximum(t, 1e-7), factor), cohesive)[()]
    return Terms(cohesive, factor, factor)


def effective_width(width: Values, eccentricity: Values) -> Values:
    """B' = B − 2|e| (Eq. D.24); 0 once the resultant has left the base."""
    return np.maximum(width - 2 * np.abs(eccentricity), 0)


@dataclass(frozen=True)
class BearingCapacity(Result):
    """The nominal (ultimate, unfactored) bearing pressure, with its three terms and every factor."""

    terms: Terms
    factors: dict[str, Terms]

    @property
    def nominal_pressure(self) -> Values:
        """The vertical pressure at failure. No factor of safety or resistance factor has been applied."""
        return np.maximum(sum(self.terms), 0)  # Only a slope that slides by itself has a negative sum.

    def rows(self) -> dict[str, Any]:
        rows = {
            f"{name} factors (c; q; γ)": tuple(map(np.asarray, terms)) for name, terms in self.factors.items()
        }
        return rows | {"terms (c; q; γ)": self.terms, "nominal pressure (unfactored)": self.nominal_pressure}


def _check_amounts(**amounts: Values) -> None:
    for name, amount in amounts.items():
        check_range(name, amount, at_least=0)


@keyword_hints
def bearing_capacity(
    friction_angle: Values,
    width: Values,
    unit_weight: Values,
    *,
    cohesion: Values = 0.0,
    overburden: Values = None,
    depth: Values = 0.0,
    inclination: Values = 0.0,
    length: float = math.inf,
    tilt: float = 0.0,
    ground_slope: float = 0.0,
) -> BearingCapacity:
    """Eq. D.1, for a strip unless a `length` is given.

    `width` is the effective width B', `unit_weight` the effective weight of the soil beneath, `overburden`
    the effective stress beside the base, and `depth` the embedment. Sliding is a check of its own.

    It warns of a depth with no overburden given, of a depth beyond the width, which earns nothing more, and
    of a slope that may not stand by itself. On a slope β steeper than φ the soil's weight drives the failure:
    Nγ loses 2 sin(β − φ), which is Eq. D.22 at φ = 0.
    """
    check_range("friction_angle", friction_angle, at_least=0, at_most=MAX_FRICTION_ANGLE, unit="degrees")
    if length != math.inf:
        check_range("length", length, above=0)
    check_range("width", width, above=0, at_most=length if length < math.inf else None)
    beside = 0.0 if overburden is None else overburden
    _check_amounts(unit_weight=unit_weight, cohesion=cohesion, overburden=beside, depth=depth)
    check_range("inclination", inclination, at_least=0, at_most=90, unit="degrees")
    depth_ratio, weight = np.divide(depth, width), np.multiply(unit_weight, width) / 2

    factors = {"bearing": bearing_factors(friction_angle)}
    if length < math.inf:
        factors["shape"] = shape_factors(friction_angle, np.divide(width, length))
    factors["embedment"] = embedment_factors(friction_angle, np.minimum(depth_ratio, 1))
    factors["inclination"] = inclination_factors(friction_angle, inclination)
    if np.any(np.not_equal(tilt, 0)):
        factors["tilt"] = tilt_factors(friction_angle, tilt)
    notes = _embedment_notes(depth_ratio, overburden)
    if np.any(np.not_equal(ground_slope, 0)):
        factors["ground"] = ground_factors(friction_angle, ground_slope)
        check_range("tilt + ground_slope", np.add(tilt, ground_slope), at_most=60, unit="degrees")
        base, inclined = factors["bearing"], factors["inclination"]
        n_gamma = base.gamma - 2 * np.sin(
            np.radians(np.maximum(np.subtract(ground_slope, friction_angle), 0))
        )
        factors["bearing"] = base._replace(gamma=n_gamma)
        on_weight = np.where(n_gamma < 0, inclined.c, inclined.gamma)
        factors["inclination"] = inclined._replace(gamma=on_weight)
        notes += _slope_notes(friction_angle, ground_slope, cohesion, 2 * weight + beside)
    for note in notes:
        warnings.warn(note, TwlibWarning, stacklevel=3)
    return assemble(cohesion, beside, weight, factors)


def _embedment_notes(depth_ratio: Values, overburden: Values) -> list[str]:
    notes, deepest = [], np.max(depth_ratio, initial=0)
    if deepest > 0 and overburden is None:
        notes.append(
            "A depth was given with no overburden, so the soil beside the footing weighs nothing and the "
            "capacity is too low. Give overburden, the effective vertical stress at that depth, or 0."
        )
    if deepest > 1 + 1e-9:
        notes.append(
            f"The depth factor holds only to D/B = 1, and depth over width is {deepest:.3g}. "
            "It was taken at D/B = 1, which is on the safe side."
        )
    return notes


def _slope_notes(friction_angle: Values, slope: Values, cohesion: Values, stress: Values) -> list[str]:
    """A note if a long slope would slide on the plane, one width below the base, that has this `stress`."""
    needed = stress * np.cos(np.radians(slope)) ** 2 * (tand(slope) - tand(friction_angle))
    if np.all(cohesion >= needed):
        return []
    return [
        "The ground_slope is steeper than the friction_angle, and the cohesion is too small to hold a long "
        "slope. It may slide with no load on the footing: check its own stability."
    ]


def assemble(
    cohesion: Values, overburden: Values, weight: Values, factors: dict[str, Terms]
) -> BearingCapacity:
    """The terms of Eq. D.1: each of the three stresses times all of its factors. `weight` is γB'/2."""
    stresses = (cohesion, overburden, weight)
    return BearingCapacity(Terms(*map(math.prod, zip(stresses, *factors.values(), strict=True))), factors)


@keyword_hints
def eurocode_capacity(
    friction_angle: Values,
    width: Values,
    unit_weight: Values,
    *,
    vertical: Values,
    horizontal: Values = 0.0,
    cohesion: Values = 0.0,
    overburden: Values = 0.0,
    vesic: bool = False,
) -> BearingCapacity:
    """The drained capacity of a strip B' wide under the forces V and H (EN 1997-1, D.4).

    Nγ = 2 (Nq − 1) tan φ, or Vesić's 2 (Nq + 1) tan φ. With r = 1 − H / (V + B' c cot φ), the inclination
    factors are iq = r², iγ = r³ and ic = iq − (1 − iq) / (Nc tan φ); none is taken below 0. The depth adds
    only its overburden.

    Sliding is a check of its own. Once H is twice the base's sliding resistance, r would rise as friction
    falls, so it is held at its value there. The factors are meant for H below V.
    """
    check_range("friction_angle", friction_angle, at_least=0, at_most=MAX_FRICTION_ANGLE, unit="degrees")
    for name, size in {"width": width, "vertical": vertical}.items():
        check_range(name, size, above=0)
    _check_amounts(unit_weight=unit_weight, horizontal=horizontal, cohesion=cohesion, overburden=overburden)
    t, (nc, nq, _) = tand(friction_angle), bearing_factors(friction_angle)
    # H over the base's sliding resistance is (1 − r) / tan φ, which stays finite at φ = 0.
    used = horizontal / np.maximum(vertical * t + np.multiply(width, cohesion), 1e-12 * np.asarray(vertical))
    least = (
        np.divide(horizontal, 2) - np.multiply(width, cohesion)
    ) / vertical  # The tan φ at which used is 2.
    r = np.maximum(1 - np.where(t < least, 2 * least, used * t), 0)
    factors = {
        "bearing": Terms(nc, nq, 2 * (nq + 1 if vesic else nq - 1) * t),
        "inclination": Terms(np.maximum(r**2 - (1 + r) * used / nc, 0), r**2, r**3),
    }
    return assemble(cohesion, overburden, np.multiply(unit_weight, width) / 2, factors)


@keyword_hints
def undrained_capacity(
    strength: Values, width: Values, *, horizontal: Values = 0.0, overburden: Values = 0.0
) -> BearingCapacity:
    """(π + 2) cu ic + q for a strip B' wide, in total stresses (EN 1997-1, D.3).

    ic = ½ (1 + √(1 − H / (B' cu))). A base on which H exceeds B' cu slides, and has no capacity.
    """
    for name, size in {"strength": strength, "width": width}.items():
        check_range(name, size, above=0)
    _check_amounts(horizontal=horizontal, overburden=overburden)
    spare = 1 - horizontal / np.multiply(width, strength)
    holds = 1.0 * (spare >= 0)
    inclination = Terms(holds * (1 + np.sqrt(np.maximum(spare, 0))) / 2, holds, holds)
    return assemble(strength, overburden, 0.0, {"bearing": bearing_factors(0.0), "inclination": inclination})
