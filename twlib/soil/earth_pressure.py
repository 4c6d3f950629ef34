"""Earth pressure coefficients and slip planes of cohesionless soil (TR-21-1 2.3.1, 2.3.2).

The functions that take degrees check their input. The equations themselves are written once, in tangents,
in the functions ending in ``_tan``: strength reduction divides tangents, so solvers call those directly.
"""

import warnings

import numpy as np
from scipy import ndimage

from twlib.arrays import Values
from twlib.errors import InputError, TwlibWarning, check_range, keyword_hints
from twlib.resources import DATA

_ANGLES, _KP = np.loadtxt(DATA / "tables" / "passive-coefficient.csv", delimiter=",", skiprows=2, unpack=True)
_REDUCTION = np.loadtxt(DATA / "tables" / "passive-reduction.csv", delimiter=",", skiprows=2)[:, 1:]

MAX_PASSIVE_ANGLE = float(_ANGLES[-1])
"""The largest friction angle of Table 2-3, in degrees."""
# The table at every whole degree, where an angle finds its row with no search.
_KP_BY_DEGREE = np.interp(np.arange(MAX_PASSIVE_ANGLE + 1), _ANGLES, _KP)
_KP_GAIN = np.diff(_KP_BY_DEGREE, append=_KP[-1])
_STEEP_ROWS = 40.0
"""Degrees. Above this Kp rises and R falls so fast that their two straight lines multiply to a hump."""
FLATTEST_PASSIVE_PLANE = 5.0
"""Degrees. TR-21-1 2.3.2 lets the passive slip plane be no flatter."""
SLOPE_CLEARANCE = 2.0
"""Degrees. TR-21-1 2.3.1 finds the active slip plane with φ at least this far above the slope."""


def tand(degrees: Values) -> Values:
    """Tangent of an angle in degrees."""
    return np.tan(np.multiply(degrees, np.pi / 180))


def atand(tangent: Values) -> Values:
    """The angle, in degrees, with this tangent."""
    return np.arctan(tangent) * (180 / np.pi)


@keyword_hints
def mobilised_angle(angle: Values, factor_of_safety: Values) -> Values:
    """The angle, in degrees, whose tangent is tan(angle) / FS (Eq. 2.6, 2.7, 2.17, 2.18)."""
    check_range("angle", angle, at_least=0, below=90, unit="degrees")
    check_range("factor_of_safety", factor_of_safety, above=0)
    return atand(tand(angle) / factor_of_safety)


def active_horizontal_tan(tan_phi: Values, tan_delta: Values, tan_slope: Values) -> Values:
    """Ka cos δ on a vertical plane: Eq. 2.5 with top and bottom divided by cos²φ."""
    return 1 / (np.sqrt(1 + tan_phi**2) + np.sqrt((tan_phi + tan_delta) * (tan_phi - tan_slope))) ** 2


def active_plane_tan(tan_phi: Values, tan_delta: Values, tan_slope: Values) -> Values:
    """tan α of the active slip plane: Eq. 2.11 to 2.14 after the addition formula for tangents."""
    tan_phi = np.maximum(tan_phi, tand(atand(tan_slope) + SLOPE_CLEARANCE))
    return tan_phi + np.sqrt((1 + tan_phi**2) * (tan_phi - tan_slope) / (tan_phi + tan_delta))


def _reduction_row(phi: Values) -> Values:
    """Where to read R between the rows of Table 2-4, which are 5° apart.

    Among the steep rows each is weighted by its share of Kp, so that Kp × R runs from one row's to the next's.
    """
    row = phi / 5
    steep = np.flatnonzero((phi > _STEEP_ROWS) & (phi < MAX_PASSIVE_ANGLE))
    below = row[steep].astype(np.intp)
    low, kp, high = (
        _KP_BY_DEGREE[5 * below],
        np.interp(phi[steep], _ANGLES, _KP),
        _KP_BY_DEGREE[5 * below + 5],
    )
    row[steep] = below + (kp - low) / (high - low) * high / kp
    return row


def passive_tan(tan_phi: Values, tan_delta: Values) -> Values:
    """Kp × R, interpolated linearly in Tables 2-3 and 2-4 (Eq. 2.16). Above 40° their product is interpolated."""
    phi = atand(tan_phi)
    degree = np.fmin(np.fmax(phi, 0), MAX_PASSIVE_ANGLE).astype(np.intp)
    kp = _KP_BY_DEGREE[degree] + _KP_GAIN[degree] * (phi - degree)
    if np.array_equal(tan_delta, tan_phi):  # R is 1 for a fully rough wall.
        return kp
    phi, ratio = np.broadcast_arrays(phi, atand(tan_delta) / np.maximum(phi, 1e-300))
    cells = [_reduction_row(phi.ravel()), 10 * (1 - ratio.ravel())]
    return kp * ndimage.map_coordinates(_REDUCTION, cells, order=1, mode="nearest").reshape(phi.shape)


def rankine_passive_tan(tan_phi: Values) -> Values:
    """Rankine's Kp = tan²(45° + φ/2), for level ground."""
    return (np.sqrt(1 + tan_phi**2) + tan_phi) ** 2


def at_rest_horizontal_tan(tan_phi: Values, tan_slope: Values) -> Values:
    """K0 cos θ, where K0 = (1 − sin φ)(1 + sin θ) acts parallel to ground that rises at θ."""
    sin_phi, cos_slope = tan_phi / np.sqrt(1 + tan_phi**2), 1 / np.sqrt(1 + tan_slope**2)
    return (1 - sin_phi) * (1 + tan_slope * cos_slope) * cos_slope


def _seismic_roots(tan_phi: Values, tan_delta: Values, tan_slope: Values, tan_psi: Values) -> Values:
    """The bracket of Mononobe and Okabe's equation, in tangents. Where there is no solution it stays real."""
    spare = tan_phi * (1 - tan_slope * tan_psi) - tan_slope - tan_psi  # This has the sign of φ − θ − ψ.
    upright = (1 + tan_phi**2) * np.maximum(1 - tan_delta * tan_psi, 1e-12)
    return np.sqrt(upright) + np.sqrt((tan_phi + tan_delta) * np.maximum(spare, 0))


def seismic_active_horizontal_tan(
    tan_phi: Values, tan_delta: Values, tan_slope: Values, tan_psi: Values
) -> Values:
    """Mononobe and Okabe's K_AE cos δ on a vertical plane, where tan ψ = kh / (1 − kv).

    It is `mononobe_okabe_active`'s equation with top and bottom divided by cos²φ cos²ψ.
    """
    return ((1 + tan_phi * tan_psi) / _seismic_roots(tan_phi, tan_delta, tan_slope, tan_psi)) ** 2


def seismic_passive_ratio_tan(tan_phi: Values, tan_delta: Values, tan_psi: Values) -> Values:
    """Mononobe and Okabe's K_PE over Coulomb's Kp, for level ground. Their common pole cancels."""
    return (
        _seismic_roots(tan_phi, tan_delta, 0.0, tan_psi) / _seismic_roots(tan_phi, tan_delta, 0.0, 0.0)
    ) ** 2


def _check_angles(friction_angle: Values, wall_friction: Values, slope: Values = 0.0) -> None:
    check_range("friction_angle", friction_angle, at_least=0, below=90, unit="degrees")
    check_range("wall_friction", wall_friction, at_least=0, unit="degrees")
    check_range("slope", slope, above=-90, unit="degrees")
    for name, angle, cause in (
        ("slope", slope, "the ground would not stand"),
        ("wall_friction", wall_friction, "the soil would shear first"),
    ):
        angles, limits = np.broadcast_arrays(angle, friction_angle)
        if (over := angles > limits + 1e-9).any():
            raise InputError(
                f"{name} must be at most the friction_angle of {limits[over][0]:g} degrees, "
                f"got {angles[over][0]:g}: {cause}."
            )
    if np.any(np.add(slope, friction_angle) < -1e-9):
        warnings.warn(
            "The ground falls away more steeply than the friction_angle. It would not stand without cohesion, "
            "and the wedge's thrust takes no account of that.",
            TwlibWarning,
            stacklevel=4,
        )


def coulomb_active_unchecked(
    friction_angle: Values, wall_friction: Values, slope: Values, batter: Values
) -> Values:
    """`coulomb_active` for use inside a limit state: NaN where the slope is steeper than φ, with no error.

    A leaning back is a vertical one in axes turned by the batter, so the vertical plane's equation serves.
    """
    phi, delta = np.subtract(friction_angle, batter), np.add(wall_friction, batter)
    horizontal = active_horizontal_tan(tand(phi), tand(delta), tand(np.subtract(slope, batter)))
    return horizontal / (np.cos(np.radians(delta)) * np.cos(np.radians(batter)) ** 2)


@keyword_hints
def coulomb_active(
    friction_angle: Values, wall_friction: Values = 0.0, slope: Values = 0.0, batter: Values = 0.0
) -> Values:
    """Coulomb's Ka (Eq. 2.5): the thrust ½ Ka γ H² acts at `wall_friction` to the wall's normal.

    Angles are in degrees. `slope` rises away from the wall. `batter` is the lean of the wall's back from
    the vertical, positive when the soil rests on it. With all three at 0 this is Rankine's coefficient. Under a
    back that overhangs so far that it is flatter than φ, the soil stands by itself and Ka is 0.
    """
    _check_angles(friction_angle, wall_friction, slope)
    check_range("batter", batter, above=-90, below=90, unit="degrees")
    check_range("batter + wall_friction", np.add(batter, wall_friction), below=90, unit="degrees")
    check_range("slope − batter", np.subtract(slope, batter), above=-90, below=90, unit="degrees")
    pushes = np.subtract(friction_angle, batter) < 90
    with np.errstate(invalid="ignore"):
        ka = coulomb_active_unchecked(
            friction_angle, wall_friction, np.minimum(slope, friction_angle), batter
        )
    return np.where(pushes, ka, 0.0)[()]


@keyword_hints
def log_spiral_passive(friction_angle: Values, wall_friction: Values = 0.0) -> Values:
    """Kp for level ground from the log-spiral tables (Eq. 2.16), for friction angles up to 60 degrees."""
    check_range("friction_angle", friction_angle, at_least=0, at_most=MAX_PASSIVE_ANGLE, unit="degrees")
    _check_angles(friction_angle, wall_friction)
    return passive_tan(tand(friction_angle), tand(wall_friction))[()]


def _seismic_angle(friction_angle: Values, slope: Values, kh: Values, kv: Values) -> Values:
    """tan ψ, once it is known that the soil can stand the earthquake."""
    check_range("kh", kh, at_least=0)
    check_range("kv", kv, above=-1, below=1)
    tan_psi = np.divide(kh, np.subtract(1, kv))
    angles, needed = np.broadcast_arrays(friction_angle, slope + atand(tan_psi))
    if (short := angles < needed - 1e-9).any():
        raise InputError(
            f"friction_angle must be at least slope + atan(kh / (1 − kv)) = {needed[short][0]:.3g} degrees, "
            f"got {angles[short][0]:g}: the ground itself would slide, and Mononobe-Okabe has no solution."
        )
    return tan_psi


@keyword_hints
def mononobe_okabe_active(
    friction_angle: Values, kh: Values, kv: Values = 0.0, wall_friction: Values = 0.0, slope: Values = 0.0
) -> Values:
    """K_AE on a vertical plane: the whole thrust ½ γ H² (1 − kv) K_AE acts at `wall_friction` to its normal.

    K_AE = cos²(φ−ψ) / (cos ψ cos(δ+ψ) [1 + √(sin(φ+δ) sin(φ−θ−ψ) / (cos(δ+ψ) cos θ))]²), with
    ψ = atan(kh / (1 − kv)). Angles are in degrees, and kv is positive upwards.
    """
    _check_angles(friction_angle, wall_friction, slope)
    tan_psi, tan_delta = _seismic_angle(friction_angle, slope, kh, kv), tand(wall_friction)
    check_range("wall_friction + ψ", wall_friction + atand(tan_psi), below=90, unit="degrees")
    horizontal = seismic_active_horizontal_tan(tand(friction_angle), tan_delta, tand(slope), tan_psi)
    return horizontal * np.sqrt(1 + tan_delta**2)


@keyword_hints
def mononobe_okabe_passive(
    friction_angle: Values, kh: Values, kv: Values = 0.0, wall_friction: Values = 0.0
) -> Values:
    """K_PE on a vertical plane under level ground.

    Like Coulomb's Kp it assumes a plane slip, and is too high for a rough wall: it warns once δ exceeds φ/2.
    """
    _check_angles(friction_angle, wall_friction)
    check_range(
        "friction_angle + wall_friction", np.add(friction_angle, wall_friction), below=90, unit="degrees"
    )
    tan_phi, tan_delta = tand(friction_angle), tand(wall_friction)
    roots = _seismic_roots(tan_phi, tan_delta, 0.0, _seismic_angle(friction_angle, 0.0, kh, kv))
    if np.any(np.multiply(2, wall_friction) > np.add(friction_angle, 1e-9)):
        warnings.warn(
            "With a wall_friction above half the friction_angle the slip surface is curved, and this K_PE is "
            "too high. Scale log_spiral_passive by the ratio of K_PE to its value at kh = 0.",
            TwlibWarning,
            stacklevel=3,
        )
    return (roots / (1 - tan_phi * tan_delta)) ** 2 * np.sqrt(1 + tan_delta**2)


@keyword_hints
def active_plane(friction_angle: Values, wall_friction: Values = 0.0, slope: Values = 0.0) -> Values:
    """Inclination of the active slip plane behind a vertical wall, in degrees from horizontal (Eq. 2.11).

    As in the report, a friction angle within `SLOPE_CLEARANCE` of the slope is raised to that clearance,
    with a warning.
    """
    _check_angles(friction_angle, wall_friction, slope)
    if np.any(np.subtract(friction_angle, slope) < SLOPE_CLEARANCE - 1e-9):
        warnings.warn(
            f"The friction_angle is within {SLOPE_CLEARANCE:g} degrees of the slope, and was raised to that "
            "clearance. The true slip plane is flatter.",
            TwlibWarning,
            stacklevel=3,
        )
    return atand(active_plane_tan(np.maximum(tand(friction_angle), 1e-12), tand(wall_friction), tand(slope)))


@keyword_hints
def passive_plane(friction_angle: Values, wall_friction: Values = 0.0) -> Values:
    """Inclination of the plane that stands in for the passive log spiral under level ground (Eq. 2.20).

    It is no flatter than `FLATTEST_PASSIVE_PLANE`.
    """
    _check_angles(friction_angle, wall_friction)
    t, d = np.maximum(tand(friction_angle), 1e-12), tand(wall_friction)
    return np.maximum(atand(np.sqrt((1 + t**2) * t / (t + d)) - t), FLATTEST_PASSIVE_PLANE)


@keyword_hints
def plane_length(height: Values, inclination: Values, slope: Values = 0.0) -> Values:
    """Length of a slip plane from the foot of a vertical face of this height up to the sloping ground."""
    check_range("height", height, at_least=0)
    check_range("slope", slope, above=-90, below=90, unit="degrees")
    check_range("inclination", inclination, at_most=90, unit="degrees")
    check_range("inclination − slope", np.subtract(inclination, slope), above=0, unit="degrees")
    return np.multiply(height, np.cos(np.radians(slope))) / np.sin(
        np.radians(np.subtract(inclination, slope))
    )
