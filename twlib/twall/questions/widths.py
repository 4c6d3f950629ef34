"""The steps of a search for a base width, whether it is to reach a β or to pass a code."""

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
import scipy

STEP = 1.25
"""The greatest ratio between neighbouring trial widths."""
Spare: TypeAlias = Callable[[float], float]
"""What a wall of some base width has to spare. It is negative where that width will not do."""


def trial_widths(first: float, last: float) -> list[float]:
    """Widths in a constant ratio, which may rise or fall."""
    count = math.ceil(math.log(max(first, last) / min(first, last), STEP)) + 1
    return np.geomspace(first, last, count).tolist()


def peak_width(spare: Spare, widths: Sequence[float], rtol: float) -> float:
    """The width with the most to spare, within a step of the best of the trial widths."""
    best = max(widths, key=spare)
    bounds = max(best / STEP, min(widths)), min(best * STEP, max(widths))
    found = scipy.optimize.minimize_scalar(lambda x: -spare(x), bounds=bounds, options={"xatol": rtol * best})
    return float(found.x)


def just_enough(spare: Spare, too_narrow: float, enough: float, tolerance: float) -> float:
    """The width between these two at which nothing is spare, rounded up until it will do."""
    found = scipy.optimize.brentq(spare, too_narrow, enough, xtol=tolerance)
    while spare(found) < 0:
        found = min(found + tolerance, enough)
    return found
