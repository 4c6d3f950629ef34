"""Spatial averaging: a slip surface feels the mean strength along it, which varies less than a point's.

The scale of fluctuation δ is Vanmarcke's: twice the area under the correlation function of the property's
values. A correlation exp(−|x|/a) has δ = 2a. TR-21-1 2.2.
"""

import numpy as np

from twlib.arrays import Values
from twlib.errors import check_range, keyword_hints


@keyword_hints
def variance_reduction(length: Values, fluctuation: Values) -> Values:
    """Γ² = min(1, δ/L), the variance of an average over a length as a share of a point's (Eq. 2.1)."""
    check_range("length", length, at_least=0)
    check_range("fluctuation", fluctuation, above=0)
    return fluctuation / np.maximum(length, fluctuation)


@keyword_hints
def equivalent_fluctuation(vertical: Values, horizontal: Values, inclination: Values) -> Values:
    """The scale of fluctuation along a plane inclined by so many degrees from the horizontal (Eq. 2.3)."""
    check_range("vertical", vertical, above=0)
    check_range("horizontal", horizontal, above=0)
    check_range("inclination", inclination)
    angle = np.radians(inclination)
    return np.hypot(vertical * np.sin(angle), horizontal * np.cos(angle))


@keyword_hints
def spatial_cov(point_cov: Values, reduction: Values, measurement_cov: Values = 0.0) -> Values:
    """The COV of the average (Eq. 2.2). Averaging reduces the soil's scatter, not the test's error."""
    check_range("point_cov", point_cov, at_least=0)
    check_range("reduction", reduction, at_least=0, at_most=1)
    check_range("measurement_cov", measurement_cov, at_least=0)
    return np.sqrt(reduction * np.square(point_cov) + np.square(measurement_cov))
