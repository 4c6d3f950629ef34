"""The parameters of an MSE wall's limit states, and how their scatter was found.

Kim and Salgado (2009) 6.4, 7.5 and Appendices D and E. They simulate the scatter; here it is
integrated, so it has no sampling error.
"""

import functools
import math
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import integrate, special

from twlib.arrays import Values
from twlib.errors import check_choice, check_count, check_range, keyword_hints
from twlib.reliability.variables import Normal
from twlib.resources import DATA
from twlib.soil.earth_pressure import atand, tand

LATERAL_BIAS = 0.666
"""Measured over predicted strip force, on average, in 76 measurements on 13 walls (7.5.4.2.4)."""
SANDS = {"fine": (18.032, 15.009), "gravelly": (20.972, 17.952)}
"""The largest and smallest dry unit weight of two backfills, in kN/m³ (7.5.3)."""


def _propagated(function: Callable[..., Values], *variables: Normal) -> Normal:
    """The mean and sd of a smooth function of independent normals, by Gauss-Hermite quadrature."""
    u, weight = special.roots_hermitenorm(7)
    values = function(*np.meshgrid(*(each.from_standard(u) for each in variables), indexing="ij"))
    weights = functools.reduce(np.multiply.outer, [weight] * len(variables))
    mean = np.average(values, weights=weights)
    return Normal(mean, sd=math.sqrt(np.average((values - mean) ** 2, weights=weights)))


@keyword_hints
def base_friction(friction_angle: Values, stress_angle: Values = 50.0) -> Values:
    """The friction angle δ* on a horizontal plane in simple shear, from the critical-state angle (Eq. 6.22).

    `stress_angle` lies between the major principal stress and the vertical. Tests give 45° to 50°, and 50°
    is the safer (Eq. 6.24). All angles are in degrees.
    """
    check_range("friction_angle", friction_angle, above=0, below=90, unit="degrees")
    check_range("stress_angle", stress_angle, above=0, below=90, unit="degrees")
    sine, t = np.sin(np.radians(friction_angle)), tand(stress_angle)
    return atand(2 * t * sine / (t**2 * (1 + sine) + 1 - sine))


@keyword_hints
def base_friction_variable(friction_angle: float, cov: float = 0.02, stress_angle: float = 50.0) -> Normal:
    """The mean and sd of δ*, in degrees, when the critical-state angle is normal with this COV (Table 6.4)."""
    check_range("friction_angle", friction_angle, above=0, at_most=50, unit="degrees")
    check_range("cov", cov, at_least=0, at_most=0.2)
    return _propagated(lambda phi: base_friction(phi, stress_angle), Normal(friction_angle, cov=cov))


@keyword_hints
def relative_density_variable(relative_density: float, sand: str = "gravelly", cov: float = 0.012) -> Normal:
    """The mean and sd, in %, of a ``fine`` or ``gravelly`` fill's relative density (Eq. 7.9, Tables 7.4, 7.5).

    `cov` is that of the compacted unit weight. The largest and smallest unit weights have COVs of 0.0087
    and 0.0024 (7.5.2).
    """
    check_range("relative_density", relative_density, above=0, at_most=100, unit="%")
    check_choice("sand", sand, SANDS)
    check_range("cov", cov, at_least=0, at_most=0.2)
    densest, loosest = SANDS[sand]
    unit_weight = densest * loosest / (densest - relative_density / 100 * (densest - loosest))
    return _propagated(
        lambda dry, most, least: 100 * most / dry * (dry - least) / (most - least),
        Normal(unit_weight, cov=cov),
        Normal(densest, cov=0.0087),
        Normal(loosest, cov=0.0024),
    )


def expected_range(n: int) -> float:
    """The mean range of n normal values, in standard deviations (Table D.1).

    The range of n test results, divided by this, estimates their standard deviation (Eq. D.2).
    """
    n = check_count("n", n, at_least=2, at_most=1e9)
    return 2 * integrate.quad(lambda x: 1 - special.ndtr(x) ** n - special.ndtr(-x) ** n, 0, 12)[0]


@keyword_hints
def lateral_coefficient(depth: Values) -> Values:
    """The mean Kr inside the reinforced soil, at a depth in m (Eq. 7.12): the bias is already in it."""
    check_range("depth", depth, at_least=0, unit="m")
    return LATERAL_BIAS * np.maximum(0.4 - 0.0175 * np.asarray(depth), 0.295)


def rough_strip_friction(relative_density: Values, vertical_stress: Values, critical_angle: Values) -> Values:
    """Eq. 7.16, unchecked, for use inside a limit state."""
    return relative_density / 100 * (13.1 - 1.59 * np.log(vertical_stress / 100)) + 1.15 + critical_angle


@keyword_hints
def strip_friction(
    relative_density: Values,
    vertical_stress: Values,
    critical_angle: Values,
    relative_roughness: Values = 1.0,
) -> Values:
    """The peak friction angle δp between sand and steel, in degrees (Eq. E.2).

    Relative density is in % and stress in kPa. `critical_angle` is the interface's δcv. The relative
    roughness is the height of the steel's peaks over D50; above 0.1, as on a ribbed strip, this is Eq. 7.16.
    """
    check_range("relative_density", relative_density, at_least=0, at_most=100, unit="%")
    check_range("vertical_stress", vertical_stress, above=0, unit="kPa")
    check_range("critical_angle", critical_angle, above=0, at_most=45, unit="degrees")
    check_range("relative_roughness", relative_roughness, at_least=1e-5)
    smoothness = np.minimum(0.201 * np.log10(relative_roughness) + 1.201, 1)
    return smoothness * rough_strip_friction(
        *map(np.asarray, (relative_density, vertical_stress, critical_angle))
    )


def interface_tests() -> pd.DataFrame:
    """The 42 tests of Table E.2, with the angle `predicted` by Eq. E.2 and the `ratio` measured / predicted."""
    tests = pd.read_csv(DATA / "tables" / "strip-interface-tests.csv", comment="#")
    tests["relative_roughness"] = tests["roughness"] / 1000 / tests["grain_size"]
    inputs = ["relative_density", "vertical_stress", "critical_angle", "relative_roughness"]
    tests["predicted"] = strip_friction(*tests[inputs].to_numpy().T)
    tests["ratio"] = tests["peak_angle"] / tests["predicted"]
    return tests
