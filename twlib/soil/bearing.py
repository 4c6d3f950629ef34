"""Bearing capacity of a shallow footing, by TR-21-1 Appendix D (after Meyerhof) and by Eurocode 7 Annex D.

Angles are in degrees; lengths and stresses are in any consistent units.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from twlib.arrays import Values
from twlib.errors import check_range, keyword_hints
from twlib.results import Result
from twlib.soil.earth_pressure import tand

MAX_FRICTION_ANGLE = 60.0
"""Degrees. Meyerhof's Nγ has a pole at 64.3°."""


class Terms(NamedTuple):
    """One value for each term of Eq. D.1: cohesion, overburden and the soil's own weight."""

    c: Values
    q: Values
    gamma: Values


def _root_flow(friction_angle: Values) -> Values:
    """√Nφ = tan(45° + φ/2) (Eq. D.6)."""
    return tand(45 + np.divide(friction_angle, 2))


def bearing_factors(friction_angle: Values) -> Terms:
    """Prandtl's Nc and Nq, and Meyerhof's Nγ (Eq. D.3 to D.7). Nc is 2 + π at φ = 0."""
    t = tand(friction_angle)
    # ln Nq = π tan φ + 2 asinh(tan φ). Written this way, (Nq − 1)/tan φ needs no division by tan 0.
    per_tangent = np.pi + 2 * np.divide(np.arcsinh(t), t, out=np.ones_like(t), where=t != 0)
    nc = per_tangent * special.exprel(per_tangent * t)
    return Terms(nc, 1 + nc * t, nc * t * tand(np.multiply(1.4, friction_angle)))


def hansen_n_gamma(friction_angle: Values) -> Values:
    """Hansen's (1970) Nγ = 1.5 (Nq − 1) tan φ, as given by Smith (1986), 3.2."""
    return 1.5 * (bearing_factors(friction_angle).q - 1) * tand(friction_angle)


def _meyerhof(friction_angle: Values, ratio: Values, power: int) -> Terms:
    """The form shared by the shape and embedment factors, faded in linearly from φ = 0 to 10°."""
    frictional = 0.1 * ratio * _root_flow(np.maximum(friction_angle, 10)) ** power
    frictional = 1 + frictional * np.minimum(np.divide(friction_angle, 10), 1)
    return Terms(1 + 0.2 * ratio * _root_flow(friction_angle) ** power, frictional, frictional)


def shape_factors(friction_angle: Values, width_over_length: Values) -> Terms:
    """Eq. D.8 to D.10. A strip has B/L = 0, and so factors of 1."""
    return _meyerhof(friction_angle, width_over_length, 2)


def embedment_factors(friction_angle: Values, depth_over_width: Values) -> Terms:
    """Eq. D.11 to D.13."""
    return _meyerhof(friction_angle, depth_over_width, 1)


def inclination_factors(friction_angle: Values, inclination: Values) -> Terms:
    """Eq. D.14 to D.16, for a load inclined from the vertical. The weight term is lost once δ exceeds φ."""
    common = (1 - np.divide(inclination, 90)) ** 2
    return Terms(common, common, np.maximum(1 - inclination / np.maximum(friction_angle, 1e-300), 0) ** 2)


def _vesic(friction_angle: Values, factor: Values, angle: Values) -> Terms:
    """The form shared by the tilt and ground slope factors."""
    excess = bearing_factors(friction_angle).q - 1
    frictional = factor - (1 - factor) / np.where(excess > 0, excess, 1)
    cohesive = np.where(excess > 0, frictional, 1 - 2 * np.radians(angle) / (np.pi + 2))
    return Terms(np.maximum(cohesive, 0), factor, factor)


def tilt_factors(friction_angle: Values, tilt: Values) -> Terms:
    """Eq. D.17 to D.19, for a base tilted from the horizontal. No factor is taken below 0."""
    return _vesic(friction_angle, np.maximum(1 - np.radians(tilt) * tand(friction_angle), 0) ** 2, tilt)


def ground_factors(friction_angle: Values, ground_slope: Values) -> Terms:
    """Eq. D.20, D.21 and D.23, for ground that falls away from the footing. No factor is taken below 0."""
    return _vesic(friction_angle, (1 - tand(ground_slope)) ** 2, ground_slope)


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
        return sum(self.terms)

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
    overburden: Values = 0.0,
    depth: Values = 0.0,
    inclination: Values = 0.0,
    length: float = math.inf,
    tilt: float = 0.0,
    ground_slope: float = 0.0,
) -> BearingCapacity:
    """Eq. D.1, for a strip unless a `length` is given.

    `width` is the effective width B', `unit_weight` the effective weight of the soil beneath, `overburden`
    the effective stress beside the base, and `depth` the embedment.
    """
    check_range("friction_angle", friction_angle, at_least=0, at_most=MAX_FRICTION_ANGLE, unit="degrees")
    if length != math.inf:
        check_range("length", length, above=0)
    check_range("width", width, above=0, at_most=length if length < math.inf else None)
    _check_amounts(unit_weight=unit_weight, cohesion=cohesion, overburden=overburden, depth=depth)
    check_range("inclination", inclination, at_least=0, at_most=90, unit="degrees")
    for name, angle in (("tilt", tilt), ("ground_slope", ground_slope)):
        check_range(name, angle, at_least=0, below=45, unit="degrees")

    base = bearing_factors(friction_angle)
    factors = {"bearing": base}
    if length < math.inf:
        factors["shape"] = shape_factors(friction_angle, np.divide(width, length))
    factors["embedment"] = embedment_factors(friction_angle, np.divide(depth, width))
    factors["inclination"] = inclination_factors(friction_angle, inclination)
    if tilt:
        factors["tilt"] = tilt_factors(friction_angle, tilt)
    if ground_slope:
        factors["ground"] = ground_factors(friction_angle, ground_slope)
        undrained = -2 * math.sin(math.radians(ground_slope))  # Eq. D.22
        factors["bearing"] = base._replace(gamma=np.where(np.equal(friction_angle, 0), undrained, base.gamma))
        inclined = factors["inclination"]
        factors["inclination"] = inclined._replace(
            gamma=np.where(np.equal(friction_angle, 0), inclined.c, inclined.gamma)
        )
    return _assembled(cohesion, overburden, np.multiply(unit_weight, width) / 2, factors)


def _assembled(
    cohesion: Values, overburden: Values, weight: Values, factors: dict[str, Terms]
) -> BearingCapacity:
    """Each of the three stresses times all of its factors."""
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
    """
    check_range("friction_angle", friction_angle, at_least=0, at_most=MAX_FRICTION_ANGLE, unit="degrees")
    for name, size in {"width": width, "vertical": vertical}.items():
        check_range(name, size, above=0)
    _check_amounts(unit_weight=unit_weight, horizontal=horizontal, cohesion=cohesion, overburden=overburden)
    t, (nc, nq, _) = tand(friction_angle), bearing_factors(friction_angle)
    # H over the base's sliding resistance is (1 − r) / tan φ, which stays finite at φ = 0.
    used = horizontal / np.maximum(vertical * t + np.multiply(width, cohesion), 1e-12 * np.asarray(vertical))
    r = np.maximum(1 - used * t, 0)
    factors = {
        "bearing": Terms(nc, nq, 2 * (nq + 1 if vesic else nq - 1) * t),
        "inclination": Terms(np.maximum(r**2 - (1 + r) * used / nc, 0), r**2, r**3),
    }
    return _assembled(cohesion, overburden, np.multiply(unit_weight, width) / 2, factors)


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
    return _assembled(
        strength, overburden, 0.0, {"bearing": bearing_factors(0.0), "inclination": inclination}
    )
