"""A soil's friction angle, as a mean and a COV, from a file of laboratory results."""

import math
import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from scipy import special

from twlib import files
from twlib.arrays import Array
from twlib.errors import InputError, TwlibWarning, check_choice, keyword_hints
from twlib.results import Result, number
from twlib.soil import laboratory_headings, shear_tests, triaxial
from twlib.soil.earth_pressure import atand
from twlib.soil.laboratory_file import Readings, readings

ANGLE_RANGE = (3.0, 85.0)
"""Degrees. Anything smaller is more likely a tangent or in radians; anything larger, a slip."""
METHODS = {
    "cohesionless": shear_tests.cohesionless,
    "regression": shear_tests.regression,
    "paired points": shear_tests.paired_points,
}
_FEW = 5


@dataclass(frozen=True)
class FrictionAngle(Result):
    """The friction angle's `mean` and `sd` in degrees, from `count` tests.

    `angles` are the tests' own, where each has one. From stresses there are also the `normal` and `shear`
    stresses in their `unit`, and the fitted `envelope`, which holds any cohesion. Triaxial tests have
    their effective `minor` and `major` principal stresses too; `normal` and `shear` are then on the failure plane.
    """

    mean: float
    sd: float
    count: int
    method: str
    unit: str
    columns: tuple[str, ...]
    notes: tuple[str, ...] = ()
    envelope: shear_tests.Envelope | None = None
    angles: Array | None = field(default=None, repr=False)
    normal: Array | None = field(default=None, repr=False)
    shear: Array | None = field(default=None, repr=False)
    minor: Array | None = field(default=None, repr=False)
    major: Array | None = field(default=None, repr=False)

    @property
    def cov(self) -> float:
        """The coefficient of variation of the angle, as a fraction."""
        return self.sd / self.mean

    def rows(self) -> dict[str, Any]:
        rows: dict[str, Any] = {"mean friction angle (degrees)": self.mean, "COV": number(self.cov, 3)}
        if self.envelope and self.angles is None:
            line = self.envelope
            cohesion = f"{number(line.cohesion, 3)} ± {number(line.cohesion_sd, 3)} {self.unit}"
            rows["cohesion"] = cohesion.strip()
            rows["correlation of c and tan φ"] = number(line.correlation, 2)
        rows |= {"tests": self.count, "columns read": self.columns, "method": self.method}
        return rows | ({"notes": " ".join(self.notes)} if self.notes else {})


def _check(
    found: Readings, name: str, what: str, values: Array, low: float, high: float, allowed: str
) -> None:
    for i in np.flatnonzero(~((low < values) & (values < high)))[:1]:
        raise InputError(f"{name}, line {found.lines[i]}: {what} must be {allowed}, got {values[i]:.4g}.")


def _cohesion_notes(normal: Array, shear: Array) -> list[str]:
    """A note if the tests reject c = 0 at 95% confidence, and c is more than a twentieth of the strength."""
    if len(normal) < 3 or np.ptp(normal) == 0:
        return []
    line = shear_tests.regression(normal, shear)
    if line.cohesion <= max(special.stdtrit(len(normal) - 2, 0.95) * line.cohesion_sd, shear.mean() / 20):
        return []
    return [
        f"The tests show a cohesion near {number(line.cohesion, 2)}, or a curved envelope. With c = 0 the "
        "angle is too high for stresses above those tested. The regression method separates c from φ."
    ]


def _check_columns(columns: Any) -> None:
    if isinstance(columns, Mapping):
        for role in columns:
            check_choice("role in columns,", role, laboratory_headings.ROLES)
        valid = laboratory_headings.is_complete(columns)
    else:
        valid = columns is None or (isinstance(columns, Sequence) and len(columns) in (1, 2, 3))
    if not valid:
        raise InputError(
            "columns must name the angle, or the normal and shear stress, or a triaxial test's stresses; "
            f"got {columns!r}."
        )


def _triaxial(found: Readings, name: str, method: str) -> tuple[Array, Array, shear_tests.Envelope]:
    """The stresses on each specimen's failure plane, and the envelope."""
    minor, major = found.values["minor"], found.values["major"]
    least = 0 if method == "cohesionless" else -1e-300  # With cohesion, an unconfined test has a place.
    _check(found, name, "the effective stress σ3′", minor, least, math.inf, "above 0")
    _check(found, name, "the deviator stress σ1 − σ3", major - minor, 0, math.inf, "above 0")
    centre, radius = (major + minor) / 2, (major - minor) / 2
    if method == "cohesionless":
        normal, shear = triaxial.touching_points(centre, radius, radius / centre)
        return normal, shear, shear_tests.cohesionless(normal, shear)
    tops = METHODS[method](centre, radius)
    envelope = triaxial.envelope(tops)
    return *triaxial.touching_points(centre, radius, tops.tan_phi), envelope


@keyword_hints
def read(
    source: str | os.PathLike[str] | bytes | memoryview,
    name: str | None = None,
    *,
    method: str = "cohesionless",
    columns: str | Sequence[str] | Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> FrictionAngle:
    """The friction angle from a CSV, xlsx or AGS4 file: its path, or its contents and a `name` for messages.

    The file has a column of friction angles, a shear box's normal and shear stresses, or a triaxial test's
    principal stresses. Of whole shear curves the peaks are taken. docs/laboratory.md has the headings. For
    stresses, the `method` (Wolff and Wang 1992, ¶4.9 to 4.11) is one of:

    - ``"cohesionless"``: each test gives φ = atan(τ/σ), or sin φ = (σ1′ − σ3′)/(σ1′ + σ3′), and the COV
      is the scatter between tests.
    - ``"regression"``: a line with cohesion. The COV is the uncertainty of the line, not of one test.
    - ``"paired points"``: the scatter of the lines through every two tests.

    `columns` names the headings to use, `sheet` the worksheet or AGS4 group, and `decimal` the decimal mark.
    They are needed only where the file is ambiguous, and the error then says so. A file may have 5 MB and
    10,000 rows. The result's `notes` are also raised as a warning.
    """
    check_choice("method", method, METHODS)
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', got {decimal!r}.")
    columns = [columns] if isinstance(columns, str) else columns
    _check_columns(columns)
    if isinstance(source, bytes | bytearray | memoryview):
        data, name = bytes(source), name or "The file"
    elif isinstance(source, str | os.PathLike):
        data, name = files.read_bytes(source), name or Path(source).name
    else:
        raise InputError(f"source must be a file's path or its contents as bytes, got {source!r}.")

    found = readings(data, name, columns, sheet, decimal)
    count, notes = len(found.lines), list(found.notes)
    if count < 2:
        raise InputError(" ".join([f"{name} has one result, and a COV needs at least 2.", *notes]))
    angles, normal, shear = (found.values.get(role) for role in ("angle", "normal", "shear"))
    envelope, allowed = None, "between {:g} and {:g} degrees".format(*ANGLE_RANGE)
    minor, major = found.values.get("minor"), found.values.get("major")
    if minor is not None:
        what = "the angle asin((σ1′ − σ3′) / (σ1′ + σ3′))"
        normal, shear, envelope = _triaxial(found, name, method)
    elif normal is None or shear is None:
        method, what = "friction angles", "a friction angle (not its tangent, nor in radians)"
    else:
        what = "the angle atan(shear / normal)"
        _check(found, name, "a normal stress", normal, 0, math.inf, "above 0")
        _check(found, name, "a shear stress", shear, 0, math.inf, "above 0")
        envelope = METHODS[method](normal, shear)
    if method == "cohesionless" and normal is not None and shear is not None:
        angles, notes = atand(shear / normal), notes + _cohesion_notes(normal, shear)

    if angles is not None:
        _check(found, name, what, angles, *ANGLE_RANGE, allowed)
        mean, sd = float(angles.mean()), float(angles.std(ddof=1))
    elif envelope is not None:
        if not ANGLE_RANGE[0] < (slope := atand(envelope.tan_phi)) < ANGLE_RANGE[1]:
            raise InputError(f"{name}: the fitted friction angle must be {allowed}, got {slope:.3g}.")
        mean, sd = shear_tests.angle_moments(envelope.tan_phi, envelope.tan_phi_sd)
        if method == "regression":
            notes.append(
                "This COV is that of the fitted line. It is not the scatter from point to point in the soil."
            )
        if envelope.cohesion < -1e-9 * envelope.tan_phi:
            notes.append(
                "The fitted cohesion is negative, so the angle is too high; use method='cohesionless'."
            )
    if count < _FEW:
        notes.append(f"A COV from {count} tests is rough: compare it with values typical of the soil.")
    if notes:
        warnings.warn(" ".join(notes), TwlibWarning, stacklevel=3)
    return FrictionAngle(
        mean,
        sd,
        count,
        method,
        found.unit,
        found.headings,
        tuple(notes),
        envelope,
        angles,
        normal,
        shear,
        minor,
        major,
    )
