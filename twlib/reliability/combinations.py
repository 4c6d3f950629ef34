"""Several problems as one: a series system fails when any member does, a parallel one when all do."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from twlib.arrays import Array
from twlib.errors import InputError
from twlib.reliability.problem import Evaluator, Problem
from twlib.reliability.variables import Variable

_PROBES = np.linspace(-4, 4, 33)


def series(*problems: Problem | Iterable[Problem] | Mapping[str, Problem]) -> Problem:
    """The problem that fails when any of these does: g = min gᵢ (TR-21-1 Eq. 5.1).

    Variables of the same name are one variable, and must be defined alike. Two variables that no problem
    holds together are independent. The problems may also come as one list, or one dictionary of them.
    """
    return _combine(problems, np.minimum.reduce)


def parallel(*problems: Problem | Iterable[Problem] | Mapping[str, Problem]) -> Problem:
    """The problem that fails only when all of these do: g = max gᵢ. Variables are shared as in `series`."""
    return _combine(problems, _largest)


def _largest(margins: list[Array]) -> Array:
    """The largest margin. One safe member makes the system safe, even where another is undefined."""
    stacked = np.array(margins)
    defined = np.fmax.reduce(stacked)
    return np.where(defined > 0, defined, stacked.max(axis=0))


def _combine(given: tuple[Any, ...], reduce: Callable[..., Array]) -> Problem:
    listed = given[0] if len(given) == 1 and isinstance(given[0], Iterable) else given
    members = list(listed.values() if isinstance(listed, Mapping) else listed)
    if not members:
        raise InputError("A system needs at least one problem, got none.")
    evaluators = [Evaluator(member) for member in members]
    variables: dict[str, Variable] = {}
    correlation: dict[tuple[str, ...], float] = {}
    for member in members:
        for i, (name, variable) in enumerate(member.variables.items()):
            known = variables.setdefault(name, variable)
            here, there = variable.from_standard(_PROBES), known.from_standard(_PROBES)
            alike = np.allclose(here, there, rtol=1e-12, atol=1e-9 * np.ptp(there))
            # Two discrete variables can share every one of these quantiles and still differ.
            if not alike or (variable.discrete and not np.isclose(variable.mean, known.mean, 1e-9, 1e-12)):
                raise InputError(
                    f"{name} is {known!r} in one problem and {variable!r} in another; rename one."
                )
            normal = (
                np.eye(member.dimension) if member.cholesky is None else member.cholesky @ member.cholesky.T
            )
            for other, rho in zip(member.names[:i], normal[i], strict=False):
                if not np.isclose(correlation.setdefault(tuple(sorted((name, other))), rho), rho):
                    raise InputError(f"The problems give {other} and {name} different correlations.")

    @np.errstate(all="ignore")
    def g(**values: Any) -> Array:
        shaped = np.broadcast_arrays(*values.values())
        arrays = {name: np.asarray(x, dtype=float).ravel() for name, x in zip(values, shaped, strict=True)}
        margins = [each.at({name: arrays[name] for name in each.problem.names}) for each in evaluators]
        return reduce(margins).reshape(shaped[0].shape)[()]

    # The members have already turned their correlations into those of the underlying normals.
    system = Problem(g, variables, {pair: rho for pair, rho in correlation.items() if rho}, nataf=False)
    system.members = tuple(evaluators)
    return system
