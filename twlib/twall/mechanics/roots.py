"""One root for each of many samples at once.

SciPy's elementwise solver needs a bracket at the outset and costs a millisecond a call; the equilibrium has
no bracket to start from, and nests one such solve inside another.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from twlib.arrays import Array
from twlib.errors import ConvergenceError

Index = NDArray[np.intp] | slice


def rising_root(f: Callable[[Array, Index], Array], first: Array, second: float, limit: float) -> Array:
    """Where f, negative at 0, rises through zero; `limit` for samples in which it is still negative there.

    ``f(x, which)`` evaluates the samples `which`. The search is by secants from `first` and a point that is
    the share `second` of it further on or back. A step that leaves the bracket gives way to bisection.
    """
    roots = np.empty_like(first)
    which: Index = slice(None)
    positions = np.arange(len(first))
    x, low, high = first, np.zeros_like(first), np.full_like(first, np.inf)
    x_before = f_before = first
    for iteration in range(200):
        value = f(x, which)
        below = value < 0
        low, high = np.where(below, x, low), np.where(below, high, x)
        with np.errstate(divide="ignore", invalid="ignore"):
            if iteration:
                trial = x - value * (x - x_before) / (value - f_before)
            else:
                trial = x * np.where(below, 1 + second, 1 - second)
        trusted = (trial >= low) & (trial <= high) & (iteration < 10 or iteration % 2 == 1)
        if not trusted.all():
            trial = np.where(trusted, trial, np.where(high < np.inf, (low + high) / 2, 2 * x))
        trial = np.minimum(trial, limit)
        # A secant leaves an error of about the product of its last two steps. Bisection has to go the whole way.
        error = np.abs(trial - x) * np.where(trusted & (iteration > 0), np.abs(x - x_before) / limit, 1.0)
        done = (error <= 1e-10 * limit) | (low >= limit)
        x_before, f_before, x = x, value, trial
        if done.any():
            roots[positions[done]] = trial[done]
            if done.all():
                return roots
            keep = np.flatnonzero(~done)
            which = positions = positions[keep]
            x, low, high, x_before, f_before = x[keep], low[keep], high[keep], x_before[keep], f_before[keep]
    raise ConvergenceError(f"The equilibrium of {len(x)} samples did not converge in 200 iterations.")
