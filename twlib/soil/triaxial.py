"""Triaxial compression tests: their effective stresses, and the envelope that touches their Mohr circles.

A circle has its centre at s = (σ1′ + σ3′)/2 and the radius t = (σ1′ − σ3′)/2. It touches τ = c + σ tan φ
where t = c cos φ + s sin φ.
"""

import math
from collections.abc import Mapping

import numpy as np

from twlib.arrays import Array, Values
from twlib.errors import InputError
from twlib.soil.shear_tests import Envelope

_DRAINED = "That holds only for a drained test"


def effective_stresses(given: Mapping[str, Array]) -> tuple[Array, Array, list[str]]:
    """σ3′ and σ1′ from the columns of a table, by role, and notes on how σ3′ was found. NaN is a blank cell."""
    blank = np.full(len(next(iter(given.values()))), np.nan)
    cell, start, pore, excess, back, major, effective_major, deviator = (
        given.get(role, blank)
        for role in (
            "cell",
            "consolidation",
            "pore",
            "excess_pore",
            "back",
            "major",
            "effective_major",
            "deviator",
        )
    )
    measured = np.isfinite([pore, excess]).any()
    ways = {  # Each test takes the first for which it has the values.
        "": np.where(
            np.isnan(minor := given.get("effective_minor", blank)), effective_major - deviator, minor
        ),
        "the cell pressure less the pore pressure": cell - pore,
        "the consolidation pressure less the excess pore pressure": start - excess,
        "the consolidation pressure less the rise in pore pressure": start - (pore - back),
        "the cell pressure less the back pressure and the excess pore pressure": cell - back - excess,
        "the cell pressure less the excess pore pressure, with no back pressure": cell - excess,
        "the consolidation pressure less the pore pressure, with no back pressure": start - pore,
        f"the consolidation pressure. {_DRAINED}": start,
        f"the cell pressure less the back pressure. {_DRAINED}": cell - back,
        f"the cell pressure. {_DRAINED} with no back pressure": blank if measured else cell,
    }
    minor, notes = blank, []
    for way, values in ways.items():
        takes = np.isnan(minor) & ~np.isnan(values)
        minor = np.where(takes, values, minor)
        if way and takes.any():
            notes.append(f"{'In some tests ' * (not takes.all())}σ3′ at failure was taken as {way}.")
    total_minor = np.where(
        np.isnan(cell), minor + pore if measured and "consolidation" not in given else start, cell
    )
    if not measured and "cell" not in given:
        total_minor = minor
    difference = np.where(np.isnan(effective_major), major - total_minor, effective_major - minor)
    if (np.abs(difference - deviator) > 0.05 * np.abs(difference)).any():
        notes.append("The deviator stress differs from σ1 − σ3, and the principal stresses were used.")
    return minor, minor + np.where(np.isnan(difference), deviator, difference), notes


def touching_points(centre: Array, radius: Array, sin_phi: Values) -> tuple[Array, Array]:
    """The normal and shear stress on the failure plane, where a line at φ touches each circle."""
    return centre - radius * sin_phi, radius * np.sqrt(1 - np.square(sin_phi))


def envelope(line: Envelope) -> Envelope:
    """The strength envelope from a line t = a + b s: sin φ = b and c = a / cos φ, with first-order scatter."""
    a, b = line.cohesion, line.tan_phi
    if not abs(b) < 1:
        raise InputError(
            f"No envelope touches these Mohr circles: their tops rise at {b:.3g}, which is sin φ."
        )
    cos = math.sqrt(1 - b**2)
    from_a, from_b = line.cohesion_sd / cos, line.tan_phi_sd * a * b / cos**3
    along, across = from_b + line.correlation * from_a, from_a * math.sqrt(max(1 - line.correlation**2, 0))
    sd = math.hypot(along, across)
    correlation = along / sd if sd else line.correlation
    return Envelope(a / cos, sd, b / cos, line.tan_phi_sd / cos**3, correlation, line.count, line.method)
