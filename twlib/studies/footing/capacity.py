"""The upper bound on a strip footing's capacity: exactly at one point, or quickly at many."""

import functools
import itertools
import math
import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from twlib.arrays import Array, Values
from twlib.errors import (
    ConvergenceError,
    InputError,
    ModelError,
    TwlibWarning,
    check_count,
    check_number,
    keyword_hints,
)
from twlib.results import Result
from twlib.soil.bearing import MAX_FRICTION_ANGLE, Terms
from twlib.soil.earth_pressure import atand, tand
from twlib.studies.footing import blocks as rigid

MAX_BLOCKS = 30
TILT_STEP = 10.0
"""Degrees. The earthquake tilts gravity by atan Kh; M2 is followed from no tilt in steps of this size."""
LEAST_RESERVE = 0.25
"""The reserve below which the ground `barely_stands`."""
_LATTICE = np.array(
    [[7.5, 0.0, MAX_FRICTION_ANGLE], [0.2, -0.2, 1.0], [0.2, 0.0, 1.0], [TILT_STEP, 0.0, 80.0]]
)
"""Spacing, first node and last node for φ, the share of cohesion, the share of surcharge, and the tilt."""


class UnboundedMechanismError(ModelError):
    """M2 has no critical mechanism: the earthquake alone slides the ground."""


@dataclass(frozen=True)
class Mechanism(Result):
    """A critical mechanism and its nominal capacity Pu, in kN per metre of footing.

    `angles` is ``[θ, α₁ … αₙ, b₁ … bₙ]`` in degrees, where b is the paper's β and θ is 0 for M2.
    """

    capacity: float
    factors: Terms
    breadth: float
    friction_angle: float
    seismic: float | None
    angles: Array = field(compare=False)
    notes: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """M1 (symmetric, static) or M2 (one-sided, pseudostatic)."""
        return "M1" if self.seismic is None else "M2"

    @property
    def corners(self) -> Array:
        """The fan's outer corners as rows of (x, y) in metres, from the middle of the footing's base."""
        angles = np.radians(self.angles)
        theta, alpha, _ = rigid.split(angles)
        turned = np.cumsum([*theta, *alpha])
        length = rigid.radial_lengths(angles)
        return self.breadth * np.column_stack([0.5 - length * np.cos(turned), -length * np.sin(turned)])

    @property
    def velocities(self) -> Array:
        """Each block's velocity as a row of (x, y), when the footing moves at unit speed."""
        speed, dip = rigid.velocities(np.radians(self.angles), math.radians(self.friction_angle))
        return np.column_stack([speed * np.cos(dip), -speed * np.sin(dip)])

    def rows(self) -> dict[str, Any]:
        rows = {
            "mechanism": f"{self.name}, {len(self.angles) // 2} blocks in the fan",
            "Nc; Nq; Nγ": self.factors,
            "nominal capacity Pu (kN/m)": self.capacity,
        }
        return rows | ({"notes": " ".join(self.notes)} if self.notes else {})


@functools.lru_cache(maxsize=4096)
def _solve(friction_angle: float, stresses: Terms, tilt: float | None, blocks: int) -> Array | None:
    """The critical angles in radians, or None if there are none. No answer depends on an earlier call."""
    phi = math.radians(friction_angle)
    if tilt:
        start = _solve(friction_angle, stresses, TILT_STEP * (math.ceil(tilt / TILT_STEP) - 1), blocks)
    else:
        start = rigid.prandtl_shape(phi, blocks, symmetric=tilt is None)
    seismic = None if tilt is None else tand(tilt)
    unstable = tilt is not None and tilt >= friction_angle
    if start is None or (unstable and stresses.c <= stresses.q * (seismic - tand(friction_angle))):
        return None
    try:
        return rigid.critical_angles(start, phi, stresses, seismic)
    except ConvergenceError:
        if unstable or stresses.c < 0:  # The mechanism grew without end, as only in these cases it can.
            return None
        raise


def check_blocks(blocks: int, symmetric: bool) -> int:
    """The number of blocks in the fan, as an int. M2 needs one more, to carry the footing."""
    return check_count("blocks", blocks, at_least=3 if symmetric else 4, at_most=MAX_BLOCKS)


def critical_mechanism(
    friction_angle: float, stresses: Terms, breadth: float, seismic: float | None, blocks: int
) -> Mechanism:
    """`upper_bound` for `stresses` of c, q and γB/2, with no check of the input and no warning."""
    angles = _solve(friction_angle, stresses, None if seismic is None else atand(seismic), blocks)
    limit = f"Kh = {seismic or 0:.3g} is not below tan φ = {tand(friction_angle):.3g}"
    if angles is None:
        raise UnboundedMechanismError(
            f"M2 is unbounded: {limit}, and the cohesion is too small to hold the ground. "
            "The earthquake slides it with no load on the footing."
        )
    notes = []
    if stresses.gamma and (seismic or 0) > tand(friction_angle):
        notes.append(
            f"{limit}, so M2 is unbounded in deep soil, which slides under the earthquake alone. "
            "This is the shallow mechanism, a local minimum."
        )
    factors = Terms(*map(float, rigid.factors(angles, math.radians(friction_angle), seismic)))
    capacity = breadth * float(np.dot(stresses, factors))
    return Mechanism(capacity, factors, breadth, friction_angle, seismic, np.degrees(angles), tuple(notes))


@keyword_hints
def upper_bound(
    friction_angle: float,
    breadth: float,
    unit_weight: float,
    *,
    cohesion: float = 0.0,
    surcharge: float = 0.0,
    seismic: float | None = None,
    blocks: int = 12,
) -> Mechanism:
    """The least of Pu = ½γB²Nγ + qBNq + cBNc over the angles of the blocks (Eq. 12), in kN, m and degrees.

    The mechanism is M1, or M2 if a horizontal `seismic` coefficient Kh is given; Kh acts on the load, the
    soil and the surcharge alike. Once Kh exceeds tan φ, M2 warns that only a shallow local minimum is left,
    or raises `UnboundedMechanismError` if not even that is.
    """
    check_number("friction_angle", friction_angle, at_least=0, at_most=MAX_FRICTION_ANGLE, unit="degrees")
    check_number("breadth", breadth, above=0, unit="m")
    amounts = {"unit_weight": unit_weight, "cohesion": cohesion, "surcharge": surcharge}
    for name, amount in (amounts | {"seismic": 0 if seismic is None else seismic}).items():
        check_number(name, amount, at_least=0)
    if not cohesion and not (friction_angle and (unit_weight or surcharge)):
        raise InputError(
            f"The soil has no strength: with cohesion 0 it needs a friction_angle (got {friction_angle:g}) "
            f"and a unit_weight or surcharge (got {unit_weight:g} and {surcharge:g}) above 0."
        )
    stresses = Terms(cohesion, surcharge, unit_weight * breadth / 2)
    mechanism = critical_mechanism(
        friction_angle, stresses, breadth, seismic, check_blocks(blocks, seismic is None)
    )
    for note in mechanism.notes:
        warnings.warn(note, TwlibWarning, stacklevel=3)
    return mechanism


@functools.cache
def _node(index: tuple[int, ...], symmetric: bool, blocks: int) -> Array:
    """The critical angles at one node of the lattice. Where there are none, admissible ones stand in."""
    friction_angle, cohesion, surcharge, tilt = _LATTICE[:, 1] + _LATTICE[:, 0] * index
    if cohesion <= 0:  # Then φ = 0 has no critical shape.
        friction_angle = max(friction_angle, 3)
    stresses = Terms((1 - surcharge) * cohesion, surcharge, (1 - surcharge) * (1 - abs(cohesion)))
    angles = _solve(friction_angle, stresses, None if symmetric else tilt, blocks)
    if angles is not None:
        return angles
    if cohesion < 0:
        return _node((index[0], 1, *index[2:]), symmetric, blocks)
    return rigid.prandtl_shape(math.radians(friction_angle), blocks, symmetric, sliding=True)


def interpolated_angles(friction_angle: Array, stresses: Terms, seismic: Array | None, blocks: int) -> Array:
    """Nearly critical angles in radians, one row for each point.

    The critical angles depend only on φ, Kh and the ratios of c, q and γB/2. They are found at the nodes of
    a lattice, as these are first needed, and interpolated. The limits on the angles are linear, so the result
    is still a mechanism and its capacity a true upper bound; at a minimum, a small error in the angles
    makes only a second-order error in the capacity.
    """
    strength = np.abs(stresses.c) + stresses.gamma
    place = (
        friction_angle,
        stresses.c / strength,
        stresses.q / (stresses.q + strength),
        0.0 if seismic is None else atand(seismic),
    )
    spacing, first, last = _LATTICE.T
    position = np.round(
        (np.clip(np.column_stack(np.broadcast_arrays(*place)), first, last) - first) / spacing, 12
    )
    cell = np.floor(position).astype(int)
    fraction, angles = position - cell, np.zeros((len(cell), 2 * blocks + 1))
    shape = tuple(cell.max(axis=0) + 2)
    for corner in itertools.product(*((0, 1) if between else (0,) for between in fraction.any(axis=0))):
        weight = np.where(corner, fraction, 1 - fraction).prod(axis=1)
        keys, which = np.unique(
            np.ravel_multi_index((cell + corner * (fraction > 0)).T, shape), return_inverse=True
        )
        indices = np.column_stack(np.unravel_index(keys, shape)).tolist()
        nodes = np.array([_node(tuple(index), seismic is None, blocks) for index in indices])
        angles += weight[:, None] * nodes[which]
    return angles


def barely_stands(friction_angle: Values, stresses: Terms, seismic: Values) -> Values:
    """Where the critical angles change so fast that interpolating them can overstate Pu by more than 1%.

    The measure is the ground's reserve against sliding at a depth of B/2: tan φ + c / (q + γB/2) − Kh.
    """
    reserve = tand(friction_angle) + stresses.c / (stresses.q + stresses.gamma) - np.abs(seismic)
    return reserve < LEAST_RESERVE


def quick_pressure(
    friction_angle: Values, stresses: Terms, seismic: Values, blocks: int, angles: Array | None = None
) -> Values:
    """Pu / B at many points, for use inside a limit state, on interpolated `angles` or on those given.

    It never raises. An unbounded M2 gives the pressure at which the footing slides, which may be below 0.
    A negative φ gives NaN, and one above 60° is taken as 60°. A negative Kh acts the other way.
    """
    *points, coefficient = np.broadcast_arrays(friction_angle, *stresses, 0.0 if seismic is None else seismic)
    phi, *amounts = (np.ravel(each) for each in points)
    known = np.isfinite(phi + sum(amounts) + coefficient.ravel()) & (phi >= 0)
    result = np.full(phi.shape, np.nan)
    if known.any():
        phi, stresses = np.minimum(phi[known], MAX_FRICTION_ANGLE), Terms(*(each[known] for each in amounts))
        seismic = None if seismic is None else np.abs(coefficient.ravel()[known])
        if angles is None:
            angles = interpolated_angles(phi, stresses, seismic, blocks)
        angles = np.broadcast_to(angles, (len(phi), 2 * blocks + 1))
        result[known] = rigid.pressure(angles, np.radians(phi), stresses, seismic)
    return result.reshape(coefficient.shape)[()]
