"""A reliability problem: a limit state function and its random variables."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from twlib.arrays import Array, Values
from twlib.errors import InputError, TwlibError, check_choice, keyword_hints, suggestion
from twlib.reliability.correlation import correlation_matrix, normal_factor
from twlib.reliability.variables import as_variable
from twlib.results import describe

_RECHECKED = 8
"""How many points of the first batch are evaluated again, to see whether g treats each point separately."""
_PARTS = 8
"""A batch on which g raises is split into this many."""


class LimitStateError(TwlibError, ValueError):
    """The user's g raised, or returned something other than one number for each point."""


def _explained(error: Exception, point: Mapping[str, float]) -> LimitStateError:
    """An error of g's, with the point at which it was raised."""
    if isinstance(error, LimitStateError):
        return error
    explained = LimitStateError(f"g raised {type(error).__name__} ({error}) at {describe(point)}.")
    explained.__cause__ = error
    return explained


def _check_arguments(g: Callable[..., Any], names: list[str]) -> None:
    if not callable(g):
        raise InputError(f"g must be a function of the variables, got {g!r}.")
    try:
        signature = inspect.signature(g)
    except ValueError:
        return
    try:
        signature.bind(**dict.fromkeys(names))
    except TypeError as error:
        unknown = [name for name in names if name not in signature.parameters]
        hint = (
            f" It has no argument {unknown[0]!r}. {suggestion(unknown[0], signature.parameters)}"
            if unknown
            else ""
        )
        raise InputError(f"g must take the variables {', '.join(names)} by name: {error}.{hint}") from None


@keyword_hints
class Problem:
    """A limit state ``g(**variables)``, which fails where g ≤ 0, and its variables by name.

    g should take arrays; one that takes only scalars works, more slowly. A variable is a twlib variable,
    a ``scipy.stats`` distribution or a number. `correlation` is a matrix in the variables' order,
    a table labelled with their names, or ``{("a", "b"): rho}``. It is the correlation of the variables
    themselves; with ``nataf=False`` it is used unchanged between their underlying normals, as much of the
    literature does.

    g is undefined where it returns NaN or raises an exception. Such points count as failed, and a result says
    how much probability they hold unless that is negligible. If g also raises at the variables' medians it is
    taken to be faulty, and its error is shown.
    """

    members: tuple["Evaluator", ...] = ()
    """The limit states that g combines, if it is a system."""

    def __init__(
        self, g: Callable[..., Any], variables: Mapping[str, Any], correlation: Any = None, nataf: bool = True
    ) -> None:
        if (
            not isinstance(variables, Mapping)
            or not variables
            or not all(isinstance(name, str) for name in variables)
        ):
            raise InputError(f"variables must map at least one name to a distribution, got {variables!r}.")
        if not isinstance(nataf, bool | np.bool_):
            raise InputError(f"nataf must be True or False, got {nataf!r}.")
        self.names = list(variables)
        _check_arguments(g, self.names)
        self.g, self.nataf = g, nataf
        self.variables = {name: as_variable(name, value) for name, value in variables.items()}
        self.correlation = correlation_matrix(self.names, correlation)
        self.cholesky = normal_factor(self.variables, self.correlation, nataf)

    @property
    def dimension(self) -> int:
        """The number of variables."""
        return len(self.names)

    @property
    def means(self) -> dict[str, float]:
        """Each variable's mean."""
        return {name: variable.mean for name, variable in self.variables.items()}

    @property
    def discrete(self) -> list[str]:
        """The names of the random variables that take only separate values."""
        return [name for name, variable in self.variables.items() if variable.discrete and variable.sd != 0]

    def from_standard(self, u: Values) -> dict[str, Values]:
        """The variables' values at independent standard normal points: one point, or one in each row."""
        z = np.asarray(u, dtype=float).T
        if z.shape[:1] != (self.dimension,):
            raise InputError(f"u must hold {self.dimension} values for each point, got shape {z.T.shape}.")
        if self.cholesky is not None:
            z = self.cholesky @ z
        return {name: x.from_standard(z[i]) for i, (name, x) in enumerate(self.variables.items())}

    def to_standard(self, values: Mapping[str, Values]) -> Array:
        """The inverse of `from_standard`."""
        for name in [name for name in self.names if name not in values][:1]:
            for given in values:
                check_choice("variable", given, self.names)
            raise InputError(f"values must give all of {', '.join(self.names)}, but {name} is missing.")
        z = np.array(
            np.broadcast_arrays(*(v.to_standard(values[name]) for name, v in self.variables.items()))
        )
        return (z if self.cholesky is None else np.linalg.solve(self.cholesky, z)).T

    def __repr__(self) -> str:
        return f"Problem({', '.join(f'{name}={variable!r}' for name, variable in self.variables.items())})"


class Evaluator:
    """One run's access to g: ``evaluator(u)`` for standard normal points in rows, with a count of calls.

    The first batch settles whether g works on arrays. A g that cannot take them, or folds them together
    (``np.max([a, b])``, say), is called point by point from then on. Where g raises the margin is NaN, unless
    it raises at the medians too. The repeats that it takes to find those points are not counted as calls.
    """

    def __init__(self, problem: Problem) -> None:
        if not isinstance(problem, Problem):
            raise InputError(f"problem must be a twlib.reliability.Problem, got {problem!r}.")
        self.problem = problem
        self.dimension = problem.dimension
        self.calls = 0
        self.error: LimitStateError | None = None
        """The first error that was taken to mean that g is undefined."""
        self._takes_arrays: bool | None = None
        self._sound_on_arrays: bool | None = None

    def __call__(self, u: Array) -> Array:
        with np.errstate(all="ignore"):
            return self.at(self.problem.from_standard(u))

    @property
    def cause(self) -> str:
        """A sentence that quotes an error which made g undefined; empty if g never raised."""
        if self.error is None:
            return " ".join(member.cause for member in self.problem.members if member.cause)
        return f"g is taken as NaN where it raises an error, such as: {self.error}"

    @np.errstate(all="ignore")
    def at(self, values: Mapping[str, Array]) -> Array:
        """g at points given as equally long arrays of the variables' own values. NaN means undefined."""
        count = len(values[self.problem.names[0]])
        self.calls += count
        margins = None if self._takes_arrays is False or not count else self._in_parts(values, count)
        if margins is None:
            self._takes_arrays = False if count else self._takes_arrays
            points = ({name: float(x[i]) for name, x in values.items()} for i in range(count))
            margins = np.array([self._defined_or_nan(point) for point in points])
        return margins

    @functools.cached_property
    def _medians(self) -> dict[str, float]:
        return {name: float(x) for name, x in self.problem.from_standard(np.zeros(self.dimension)).items()}

    def _in_parts(self, values: Mapping[str, Array], count: int) -> Array | None:
        """g on arrays, which are split until each point that raises is alone. None if g cannot take arrays."""
        try:
            margins = self._on_arrays(values, count)
        except Exception as error:
            if not self._is_sound_on_arrays():
                return None  # Point by point, either g works or the error is met again with its point.
            if count == 1:
                self.error = self.error or _explained(error, {name: x[0] for name, x in values.items()})
                return np.array([np.nan])
        else:
            return margins if margins is None or self._keeps_points_apart(values, margins) else None
        size, parts = -(-count // _PARTS), []
        for start in range(0, count, size):
            some = {name: x[start : start + size] for name, x in values.items()}
            if (part := self._in_parts(some, min(size, count - start))) is None:
                return None
            parts.append(part)
        return np.concatenate(parts)

    def _is_sound_on_arrays(self) -> bool:
        """Whether g works on arrays of the medians."""
        if self._sound_on_arrays is None:
            try:
                margins = self._on_arrays({name: np.full(2, x) for name, x in self._medians.items()}, 2)
            except LimitStateError:
                raise
            except Exception:
                margins = None
            self._sound_on_arrays = margins is not None
        return self._sound_on_arrays

    def _on_arrays(self, values: Mapping[str, Array], count: int) -> Array | None:
        # Copies, because a g that says ``x -= 1`` would change the caller's points.
        returned = self.problem.g(**{name: x.copy() for name, x in values.items()})
        if type(returned) is np.ndarray and returned.shape == (count,) and returned.dtype == float:
            return returned
        if not isinstance(returned, list | tuple) and np.ndim(returned) == 0:
            return None
        return self._checked(returned, (count,))

    def _keeps_points_apart(self, values: Mapping[str, Array], margins: Array) -> bool:
        """False if a few points of the first batch get other margins when they come alone."""
        count = len(margins)
        if self._takes_arrays or count == 1:
            return True
        # They are unevenly spaced, since an even choice from a symmetric batch would keep its mean.
        size = len(range(0, count, max(2, -(-count // _RECHECKED))))
        few = count - 1 - count * np.arange(size) ** 2 // size**2
        self._takes_arrays = True
        self.calls += len(few)
        alone = self._in_parts({name: x[few] for name, x in values.items()}, len(few))
        scale = np.abs(margins[np.isfinite(margins)]).max(initial=0)
        return alone is not None and not (np.abs(alone - margins[few]) > 1e-6 * scale).any()

    def _defined_or_nan(self, point: dict[str, float]) -> float:
        try:
            return self._on_point(point)
        except TwlibError as error:
            first = error
        if self.error is None:
            self._on_point(self._medians)  # A g that raises here too is faulty, and this shows its error.
            self.error = _explained(first, point)
        return np.nan

    def _on_point(self, point: dict[str, float]) -> float:
        try:
            returned = self.problem.g(**point)
        except TwlibError:
            raise
        except Exception as error:
            raise _explained(error, point) from error
        return self._checked(returned, ()).item()

    @staticmethod
    def _checked(returned: Any, shape: tuple[int, ...]) -> Array:
        try:
            margins = np.asarray(returned)
        except ValueError:
            raise LimitStateError("g must return one number for each point, but returned several.") from None
        if margins.dtype.kind not in "fiu":
            kind = (
                "None" if margins.size == 1 and margins.item() is None else f"values of type {margins.dtype}"
            )
            raise LimitStateError(
                f"g must return a real margin, at or below 0 on failure, but returned {kind}."
            )
        if margins.shape != shape and not (shape == () and margins.size == 1):
            raise LimitStateError(
                f"g must return one number for each point, shape {shape}, but returned shape {margins.shape}."
            )
        if isinstance(returned, np.ma.MaskedArray):
            return np.where(np.ma.getmaskarray(returned), np.nan, margins)
        return margins.astype(float, copy=False)
