"""Questions to ask of a design point: which variables decide it, and could it happen at all?"""

import math
import warnings
from collections.abc import Mapping, Sequence

import numpy as np

from twlib.errors import ConvergenceError, InputError, ModelError, TwlibWarning, check_choice, keyword_hints
from twlib.reliability.first_order import FormResult, form
from twlib.reliability.problem import Evaluator, Problem
from twlib.reliability.search import REACH, directions, norms

_NEGLIGIBLE_BEYOND = 7.5
"""It does not matter that g is undefined this many standard deviations out."""


class ImpossibleDesignPointWarning(TwlibWarning):
    """A design point at which a variable has a value that it cannot take, such as a negative unit weight."""


def remarks(
    point: Mapping[str, float],
    limits: Mapping[str, tuple[float, float]],
    others: Sequence[str] = (),
    warn: bool = True,
) -> tuple[str, ...]:
    """A sentence for each variable of a design point outside its (lowest, highest) `limits`, then `others`.

    With `warn`, the first kind are raised as an `ImpossibleDesignPointWarning` and the rest as a plain one.
    """
    impossible = []
    for name, value in point.items():
        low, high = limits.get(name, (-math.inf, math.inf))
        if not low <= value <= high:
            side = f"below {low:g}" if value < low else f"above {high:g}"
            impossible.append(
                f"The design point is physically impossible: {name} is {value:.3g}, but cannot be {side}."
            )
    if impossible:
        impossible.append("This β describes the tail of the assumed distribution, not the structure.")
    for notes, kind in ((impossible, ImpossibleDesignPointWarning), (others, TwlibWarning)):
        if notes and warn:
            warnings.warn(" ".join(notes), kind, stacklevel=4)
    return (*impossible, *others)


@keyword_hints
def with_fixed(problem: Problem, name: str) -> Problem:
    """The same problem with one variable held at its mean."""
    check_choice("variable", name, problem.names)
    if problem.dimension == 1:
        raise InputError(f"{name} is the only variable, so it cannot be held at its mean.")
    kept = [each != name for each in problem.names]
    mean = problem.means[name]
    return Problem(
        lambda **others: problem.g(**others, **{name: np.full_like(next(iter(others.values())), mean)[()]}),
        {each: variable for each, variable in problem.variables.items() if each != name},
        problem.correlation[np.ix_(kept, kept)],
        problem.nataf,
    )


def _beta_or_infinite(problem: Problem, starts: int) -> float:
    """FORM's β, or an infinite one if g keeps its sign as far out as a probability can be told from 0."""
    try:
        return form(problem, starts=starts, warn=False).beta
    except ConvergenceError:
        probes = np.multiply.outer(np.linspace(0, REACH, 38), directions(problem.dimension))
        probes = probes.reshape(-1, problem.dimension)
        margins = Evaluator(problem)(probes)
        margins = margins[~(np.isnan(margins) & (norms(probes) > _NEGLIGIBLE_BEYOND))]
        if (margins > 0).all() or (margins < 0).all():
            return math.copysign(math.inf, margins[0])
        raise


@keyword_hints
def omission_factors(problem: Problem, first: FormResult | None = None, starts: int = 7) -> dict[str, float]:
    """β with each random variable in turn held at its mean, over β with none held.

    This is Eq. 10 of Youssef Abdel Massih, Soubra and Low (2008). A factor near 1 marks a variable whose
    scatter hardly matters, and an infinite one a variable without whose scatter nothing fails. `first` is
    the problem's FORM result, if that is at hand.
    """
    beta = (first or form(problem, starts=starts, warn=False)).beta
    if abs(beta) < 1e-3:
        raise ModelError(
            f"Omission factors divide by β, which is {beta:.1g}: the medians are on the limit state."
        )
    random = [name for name, variable in problem.variables.items() if variable.sd > 0]
    if len(random) < 2:
        raise InputError(f"Omission factors need at least two random variables, got {random}.")
    return {name: _beta_or_infinite(with_fixed(problem, name), starts) / beta for name in random}
