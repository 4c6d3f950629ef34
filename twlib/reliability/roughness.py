"""The noise in a g that is rounded or has a solver inside, and the finite differences that suit it.

Noise is measured in standard deviations: it is the scatter of g about a smooth curve, over g's slope.
"""

import math
from collections.abc import Callable

import numpy as np

from twlib.arrays import Array

SMOOTH = 1e-11
"""Noise below this does not disturb the shortest step that any method takes."""
NOTICEABLE = 5e-3
"""Noise above this shows in the second decimal of β."""

_SPANS = np.array([3.0, 0.2, 0.005])
"""The lengths of line along which g is examined. On a short one a bend cannot hide faint noise."""
# Uneven spacing keeps the points from falling in step with a rounding.
_PLACES = (np.arange(1, 25) + 0.6 * (np.arange(24) ** 2 * (math.sqrt(5) - 1) / 2 % 1)) / 25


def _divided_differences(order: int) -> Array:
    """Rows of weights that cancel a polynomial of lower order, and leave independent noise at its own size."""
    rows = np.eye(len(_PLACES))
    for k in range(1, order + 1):
        rows = np.diff(rows, axis=0) / (_PLACES[k:] - _PLACES[:-k])[:, None]
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


_FOURTH, _SIXTH = _divided_differences(4), _divided_differences(6)


def _scatter(values: Array) -> float:
    """The standard deviation of the noise in g along one line; 0 if the line shows none.

    Differences of a smooth function shrink as their order rises, and those of noise do not (Moré and Wild).
    Their median takes no notice of a single kink or jump.
    """
    finite = np.isfinite(values)
    sizes = []
    for weights in (_FOURTH, _SIXTH):
        usable = weights[~weights[:, ~finite].any(axis=1)]
        if len(usable) < 6:
            return 0.0
        sizes.append(1.5 * float(np.median(np.abs(usable @ np.where(finite, values, 0.0)))))
    return max(sizes) if sizes[1] > sizes[0] / 3 else 0.0


def central_gradient(g: Callable[[Array], Array], u: Array, step: float) -> tuple[Array, Array]:
    """g and its gradient at each row of u. A difference is one-sided where g is not finite on the other."""
    count, dimension = u.shape
    moves = step * np.vstack([np.zeros(dimension), np.eye(dimension), -np.eye(dimension)])
    values = g((u[:, None] + moves).reshape(-1, dimension)).reshape(count, -1)
    with np.errstate(all="ignore"):
        ahead, behind = np.split((values[:, 1:] - values[:, :1]) / step, 2, axis=1)
        one_sided = np.where(np.isfinite(ahead), ahead, -behind)
        return values[:, 0], np.where(np.isfinite(ahead - behind), (ahead - behind) / 2, one_sided)


def cost(dimension: int) -> int:
    """The calls of g that `noise_near` makes for each place."""
    return 2 * dimension + 1 + _SPANS.size * _PLACES.size


def noise_near(g: Callable[[Array], Array], places: Array) -> float:
    """The most noise in g near any of these points; 0 if g is smooth there."""
    gradients = np.nan_to_num(central_gradient(g, places, 1.0)[1], posinf=0, neginf=0)
    # Each line moves every variable, and all of them uphill, so that no two cancel.
    lines = np.where(gradients < 0, -1.0, 1.0) * np.linspace(0.7, 1.3, places.shape[1])
    lines /= np.linalg.norm(lines, axis=1, keepdims=True)
    points = places[:, None] + np.outer(_SPANS, _PLACES).reshape(-1, 1) * lines[:, None]
    values = g(points.reshape(-1, places.shape[1])).reshape(len(places), len(_SPANS), -1)
    slopes = np.hypot.reduce(gradients, axis=1, initial=0)
    noises = [max(map(_scatter, each)) / slope for each, slope in zip(values, slopes, strict=True) if slope]
    noise = min(float(max(noises, default=0.0)), 1.0)
    return noise if noise > SMOOTH else 0.0


def slope_step(noise: float) -> float:
    """The central step that balances noise against an ordinary third derivative."""
    return min((15 * noise) ** (1 / 3), 1.0)


def curvature_step(noise: float) -> float:
    """The same for a second difference."""
    return min((1000 * noise) ** (1 / 4), 1.5)
