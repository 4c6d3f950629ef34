"""The random variables of a wall in one load case, as each limit state sees them."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from twlib.arrays import Array, Values
from twlib.reliability.correlation import correlation_matrix, normal_factor
from twlib.reliability.variables import Lognormal, Variable
from twlib.twall.description.inputs import Inputs
from twlib.twall.mechanics.batches import reshaped
from twlib.twall.mechanics.limit_states import RECORDS
from twlib.twall.mechanics.model import CAPACITIES, Model
from twlib.twall.questions import random_inputs, scatter

View = tuple[bool, bool]
"""How a limit state sees the soils: whether along the slip planes at rest, and whether over a volume."""


class Variables:
    """The soils' strengths, averaged for each `View`; the wall's other random inputs; and the members' strengths.

    The limit states share one standard normal variable for each name, and each scales a soil's by its own σ.
    """

    def __init__(self, model: Model, cov_level: float) -> None:
        self._model, self._cov_level = model, cov_level
        self._inputs = Inputs.of(random_inputs.with_typical_covs(model.inputs.wall), model.inputs.case_name)

    def view(self, limit_state: str) -> View:
        """How a limit state sees the soils."""
        return RECORDS[limit_state].at_rest(self._model), RECORDS[limit_state].averages_volume

    @cached_property
    def averages(self) -> dict[View, dict[str, scatter.Averaging]]:
        """The averaging of each soil in each view."""
        solved = {True: self._model.at_rest, False: self._model.common}
        return {
            (at_rest, volume): scatter.averages(
                reshaped(solved[at_rest], ()), self._inputs, self._cov_level, volume
            )
            for at_rest, volume in dict.fromkeys(map(self.view, RECORDS))
        }

    @cached_property
    def of_the_ground(self) -> dict[View, dict[str, Variable]]:
        """Every variable but the members' strengths. An entry of the wall's takes the place of a soil's own."""
        further = random_inputs.further_variables(self._inputs)
        return {
            view: scatter.soil_variables(self._inputs, x, view[1]) | further
            for view, x in self.averages.items()
        }

    @cached_property
    def capacities(self) -> dict[str, Variable]:
        """The members' strengths."""
        means = {key: float(np.ravel(mean)[0]) for key, mean in self._model.mean_capacities.items()}
        return {
            key: Lognormal(means[key], cov=x.strength.cov) for key, x in CAPACITIES.items() if means.get(key)
        }

    @cached_property
    def every(self) -> dict[str, Variable]:
        """All of them, as sliding sees the soils."""
        return self.of_the_ground[self.view("sliding")] | self.capacities

    def of(self, *limit_states: str) -> dict[str, Variable]:
        """The variables of some limit states that see the soils alike."""
        others = [
            x
            for name, record in RECORDS.items()
            if name not in limit_states
            for x in (record.capacity, f"model.{name}")
        ]
        variables = self.of_the_ground[self.view(limit_states[0])] | self.capacities
        return {name: variable for name, variable in variables.items() if name not in others}

    @cached_property
    def _normal_correlation(self) -> Array | None:
        """The correlation between the standard normals that gives the variables theirs."""
        given = self._inputs.wall.uncertainty.correlation
        pairs = {tuple(map(random_inputs.name_of, pair)): value for pair, value in given.items()}
        pairs = {pair: value for pair, value in pairs.items() if self.every.keys() >= set(pair)}
        factor = normal_factor(self.every, correlation_matrix(list(self.every), pairs), nataf=True)
        return None if factor is None else factor @ factor.T

    def correlation(self, names: Sequence[str]) -> Array | None:
        """That matrix for some of the variables; None if all are independent."""
        rows = [list(self.every).index(name) for name in names]
        return None if self._normal_correlation is None else self._normal_correlation[np.ix_(rows, rows)]

    def correlated(self, u: Array, names: Sequence[str]) -> dict[str, Array]:
        """Each named variable's standard normal values, from rows of independent ones."""
        matrix = self.correlation(names)
        return dict(zip(names, u.T if matrix is None else np.linalg.cholesky(matrix) @ u.T, strict=True))

    def values(self, normals: Mapping[str, Array], *limit_states: str) -> dict[str, Values]:
        """The variables of some limit states that see the soils alike, at their standard normal values."""
        return {name: x.from_standard(normals[name]) for name, x in self.of(*limit_states).items()}
