"""Smith's hand iteration for β (Table 1), with every step kept."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from twlib.errors import ConvergenceError, ModelError, check_count, check_range, keyword_hints
from twlib.reliability.probability import pup_from_beta
from twlib.reliability.problem import Evaluator, Problem
from twlib.reliability.search import value_and_gradient
from twlib.results import Result, describe


@dataclass(frozen=True)
class Iteration(Result):
    """Where the iteration ended, and how it got there.

    `history` has a row for each step, numbered from 1: the reduced variables y, then β and g. `gradients` has
    ∂g/∂y at the same points, and its length, Smith's σz.
    """

    beta: float
    pup: float
    design_point: dict[str, float]
    history: pd.DataFrame = field(repr=False, compare=False)
    gradients: pd.DataFrame = field(repr=False, compare=False)


@keyword_hints
def iterate(problem: Problem, tolerance: float = 1e-4, most: int = 50) -> Iteration:
    """Repeat y ← −(∇g / σz)(β + g / σz) and β ← |y|, from y = 0, until y moves by less than `tolerance`.

    This β has no sign and the steps are never shortened, so the mean point must be safe and g nearly linear.
    `rel.form` needs neither.
    """
    check_range("tolerance", tolerance, above=0)
    g, y = Evaluator(problem), np.zeros(problem.dimension)
    steps: list[list[float]] = []
    slopes = []
    for _ in range(check_count("most", most)):
        (value,), (gradient,) = value_and_gradient(g, y[None])
        beta, length = float(np.linalg.norm(y)), np.linalg.norm(gradient)
        if not 0 < length < np.inf:
            raise ConvergenceError(
                f"The iteration reached {describe(problem.from_standard(y))}, where g is undefined or flat. "
                "rel.form can back away from such a point."
            )
        if not steps and value < 0:
            raise ModelError(
                f"g is {value:.4g} at the medians, and this iteration needs it above 0. "
                "rel.form gives a negative β."
            )
        steps.append([*y, beta, value])
        slopes.append([*gradient, length])
        moved = -gradient / length * (beta + value / length)
        if np.linalg.norm(moved - y) < tolerance:
            index = pd.RangeIndex(1, len(steps) + 1, name="iteration")
            return Iteration(
                beta,
                float(pup_from_beta(beta)),
                {name: float(x) for name, x in problem.from_standard(y).items()},
                pd.DataFrame(steps, index, [*problem.names, "β", "g"]),
                pd.DataFrame(slopes, index, [*problem.names, "σz"]),
            )
        y = moved
    raise ConvergenceError(
        f"The iteration had not settled after {most} steps. rel.form controls its step length."
    )
