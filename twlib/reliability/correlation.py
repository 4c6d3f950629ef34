"""Correlation between variables, and the correlation of the normals that produces it."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import scipy
from scipy import special

from twlib.arrays import Array
from twlib.errors import InputError, check_choice, check_number, check_range, keyword_hints
from twlib.reliability.variables import SciPyVariable, Variable, as_variable

_NODES, _WEIGHTS = special.roots_hermitenorm(48)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()
_FINE = np.linspace(-9, 9, 721)
_FINE_WEIGHTS = special.softmax(-(_FINE**2) / 2)
_CLOSED: dict[str, Any] = {"at_least": -1 - 1e-12, "at_most": 1 + 1e-12}


def correlation_matrix(names: list[str], correlation: Any, perfect: bool = False) -> Array:
    """The full matrix from None, ``{("a", "b"): rho}``, a matrix, or one number for two variables.

    A pair may be given a correlation of ±1 only if `perfect` is set.
    """
    size = len(names)
    limits: dict[str, Any] = _CLOSED if perfect else {"above": -1, "below": 1}
    if correlation is None:
        return np.eye(size)
    if size == 2 and np.isscalar(correlation):
        correlation = {tuple(names): correlation}
    if isinstance(correlation, Mapping):
        matrix = np.eye(size)
        for pair, rho in correlation.items():
            if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
                raise InputError(f"A key of correlation must be a pair of different names, got {pair!r}.")
            for name in pair:
                check_choice("variable", name, names)
            check_number(f"The correlation of {pair[0]} and {pair[1]}", rho, **limits)
            if correlation.get(pair[::-1], rho) != rho:
                raise InputError(f"The correlation of {pair[0]} and {pair[1]} is given twice, differently.")
            i, j = map(names.index, pair)
            matrix[i, j] = matrix[j, i] = rho
        return matrix
    labels = list(getattr(correlation, "columns", ()))
    if any(isinstance(label, str) for label in labels):  # A pandas table is read by its labels.
        if not set(labels) == set(correlation.index) == set(names):
            raise InputError(f"The rows and columns of correlation must be {', '.join(names)}; got {labels}.")
        correlation = correlation.loc[names, names]
    check_range("Every entry of correlation", correlation, **_CLOSED)
    matrix = np.array(correlation, dtype=float)
    if (
        matrix.shape != (size, size)
        or not np.allclose(matrix, matrix.T)
        or not np.allclose(matrix.diagonal(), 1)
    ):
        raise InputError(
            f"correlation must be a symmetric {size} by {size} matrix with 1 on its diagonal, "
            f"got {matrix.tolist()}."
        )
    for i, j in () if perfect else np.argwhere(np.abs(np.triu(matrix, 1)) >= 1):
        check_range(f"The correlation of {names[i]} and {names[j]}", matrix[i, j], **limits)
    return matrix


def _quadrature_moments(variable: Variable) -> tuple[float, float]:
    at_nodes = variable.from_standard(_NODES)
    mean = _WEIGHTS @ at_nodes
    return mean, np.sqrt(_WEIGHTS @ (at_nodes - mean) ** 2)


def _suits_quadrature(variable: Variable) -> bool:
    """Whether the nodes recover the variable's moments. They do not if it has two humps, say."""
    if not isinstance(variable, SciPyVariable):
        return True
    mean, sd = _quadrature_moments(variable)
    return abs(mean - variable.mean) + abs(sd - variable.sd) < 1e-3 * variable.sd


def _standardised(variable: Variable) -> Callable[[Array], Array]:
    """From standard normal values to the variable's, in standard deviations from its mean."""
    mean, sd = _quadrature_moments(variable)
    return lambda u: (variable.from_standard(u) - mean) / sd


def _tabulated(variable: Variable) -> Callable[[Array], Array]:
    """The same, interpolated on a fine grid."""
    values = variable.from_standard(_FINE)
    values = values - _FINE_WEIGHTS @ values
    values /= np.sqrt(_FINE_WEIGHTS @ values**2)
    return lambda u: np.interp(u, _FINE, values)


@keyword_hints
def nataf_correlation(first: Any, second: Any, correlation: float) -> float:
    """The correlation between two standard normals that gives the two variables this correlation.

    This is the Nataf correction, solved by Gauss-Hermite quadrature. Skewed variables cannot reach
    every correlation; one that is out of reach is refused, with the limits.
    """
    a, b = as_variable("first", first), as_variable("second", second)
    correlation = check_number("correlation", correlation, at_least=-1, at_most=1)
    if correlation == 0 or a.sd == 0 or b.sd == 0:
        return correlation
    if not np.isfinite([a.sd, b.sd]).all():
        raise InputError(f"{a!r} and {b!r} need finite variances to have a correlation; use nataf=False.")
    if a.discrete or b.discrete:
        raise InputError(
            f"The Nataf correction needs continuous variables, got {a!r} and {b!r}; use nataf=False."
        )
    nodes, weights, standardised = _NODES, _WEIGHTS, _standardised
    if not (_suits_quadrature(a) and _suits_quadrature(b)):
        nodes, weights, standardised = _FINE, _FINE_WEIGHTS, _tabulated
    weighted, other = weights * standardised(a)(nodes), standardised(b)

    def achieved(rho: float) -> float:
        return float(weighted @ other(rho * nodes[:, None] + np.sqrt(1 - rho**2) * nodes) @ weights)

    lowest, highest = achieved(-1), achieved(1)
    if not lowest < correlation < highest:
        raise InputError(
            f"The correlation of {a!r} and {b!r} must lie between {lowest:.4g} and {highest:.4g}, "
            f"the limits that their shapes allow; got {correlation:g}."
        )
    return scipy.optimize.brentq(lambda rho: achieved(rho) - correlation, -1, 1, xtol=1e-12)


def normal_factor(variables: Mapping[str, Variable], matrix: Array, nataf: bool) -> Array | None:
    """Cholesky factor of the correlation between the underlying normals; None if they are independent."""
    pairs = np.argwhere(np.triu(matrix, 1))
    if not len(pairs):
        return None
    names, normal = list(variables), matrix.copy()
    for i, j in pairs if nataf else ():
        try:
            rho = nataf_correlation(variables[names[i]], variables[names[j]], matrix[i, j])
        except InputError as error:
            raise InputError(f"{names[i]} and {names[j]}: {error}") from None
        normal[i, j] = normal[j, i] = rho
    try:
        return np.linalg.cholesky(normal).astype(float)
    except np.linalg.LinAlgError:
        raise InputError(
            "The correlations contradict each other: the matrix must be positive definite, but its "
            f"smallest eigenvalue is {np.linalg.eigvalsh(normal)[0]:.3g}."
        ) from None
