"""The two systems of units. Forces and moments are per unit length of wall."""

from typing import NamedTuple

_FOOT, _POUND = 0.3048, 4.4482216152605e-3  # m and kN, both exact
_INCH = 25.4  # mm


class Units(NamedTuple):
    """The label of each kind of quantity. `strength`, `detail` and `steel` are those of reinforced concrete."""

    length: str
    unit_weight: str
    stress: str
    force: str
    moment: str
    angle: str = "°"
    conductivity: str = "cm/s"
    cov: str = ""
    ratio: str = ""
    strength: str = "MPa"
    detail: str = "mm"
    steel: str = "mm²/m"


SYSTEMS = {
    "US": Units("ft", "pcf", "psf", "lb/ft", "ft·lb/ft", strength="psi", detail="in", steel="in²/ft"),
    "SI": Units("m", "kN/m³", "kPa", "kN/m", "kN·m/m"),
}
_SI_PER_US = {
    "length": _FOOT,
    "unit_weight": _POUND / _FOOT**3,
    "stress": _POUND / _FOOT**2,
    "force": _POUND / _FOOT,
    "moment": _POUND,
    "strength": 1e3 * _POUND / _INCH**2,
    "detail": _INCH,
    "steel": _INCH**2 / _FOOT,
}


def convert(value: float, kind: str, source: str, target: str) -> float:
    """A quantity of one of the kinds of `Units`, from one system to the other."""
    if source == target or kind not in _SI_PER_US or isinstance(value, str):
        return value
    return value * _SI_PER_US[kind] if target == "SI" else value / _SI_PER_US[kind]
