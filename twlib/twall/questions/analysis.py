"""A wall in one load case, as a reliability problem for each limit state and as a system."""

import dataclasses
import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from twlib import threads
from twlib.arrays import Array, Seed, Values
from twlib.errors import (
    ModelError,
    TwlibWarning,
    check_choice,
    check_count,
    check_range,
    keyword_hints,
    random_generator,
)
from twlib.reliability import system
from twlib.reliability.probability import Estimate, failed
from twlib.reliability.problem import Problem
from twlib.reliability.sampling import normal_blocks, shifted, widened
from twlib.reliability.variables import Variable
from twlib.results import Result
from twlib.twall.description.wall import Wall
from twlib.twall.mechanics import stem
from twlib.twall.mechanics.batches import reshaped
from twlib.twall.mechanics.equilibrium import Equilibrium
from twlib.twall.mechanics.limit_states import OF_THE_REPORT, RECORDS, SYSTEM, Outcome
from twlib.twall.mechanics.model import CAPACITIES, Model, flattened
from twlib.twall.mechanics.rules import Rules
from twlib.twall.mechanics.section import inputs_of
from twlib.twall.questions import applicability, scatter
from twlib.twall.questions.criteria import AllowableStress, Check, usual_checks
from twlib.twall.questions.random_inputs import is_yearly, taken_as_certain
from twlib.twall.questions.samples import FEW_VARIABLES, MAX_STORED, WIDENING, Samples, SystemSamples
from twlib.twall.questions.stability import Stability, worked
from twlib.twall.questions.variables import Variables, View

_BLOCK = 2**17
"""Samples solved at once. The few that open a gap cost each block a fixed time, so blocks are large."""


def check_has_covs(wall: Wall) -> None:
    """Refuse to give a probability for a wall that says nothing of its uncertainty."""
    if not wall.has_covs:
        raise ModelError(
            "The wall gives no COV, so it has a hand calculation (twall.stability) and no probability. "
            "To get one, give each soil a cov, such as cov = 0.10, or set typical = true under [uncertainty]."
        )


class _Problems(dict[str, Problem]):
    def __missing__(self, name: str) -> Problem:
        check_choice("limit state", name, self)
        raise KeyError(name)


@keyword_hints
class Analysis(Result):
    """A wall in one load case. Everything is in the wall's own units, per unit length of wall.

    `cov_level` runs from 0 (the soils' `cov`) to 1 (their `cov_upper`). `as_published` turns on the `Rules`
    that reproduce TR-21-1's numbers; the default is the statics. A wall that the model cannot describe
    raises `ModelError`, and one that needs care gives a warning that is kept in `cautions`.

    The variables are ``phi_backfill``, ``phi_foundation`` and ``phi_buttress`` in degrees, and the stem's
    ``shear_capacity`` and ``moment_capacity``. A reinforced heel or toe adds ``heel_shear_capacity`` and
    the like. Where they are random there are also ``cohesion`` (the
    foundation's), ``cohesion_backfill``, ``cohesion_buttress``, ``undrained_strength`` and ``surcharge``.
    Any other random input goes by its dotted path, such as ``"model.sliding"``.
    """

    def __init__(
        self, wall: Wall, case: str | None = None, cov_level: float = 0.0, as_published: bool | Rules = False
    ) -> None:
        self._set_up(wall, case, cov_level, as_published)
        applicability.check_applies(self._model)
        self.cautions = tuple(applicability.cautions(self._model))
        for caution in self.cautions:
            warnings.warn(caution, TwlibWarning, stacklevel=3)

    @classmethod
    def unchecked(
        cls, wall: Wall, case: str | None = None, cov_level: float = 0.0, as_published: bool | Rules = False
    ) -> Self:
        """An analysis that neither refuses nor warns. A sample that heaves or floats simply counts as failed."""
        analysis = object.__new__(cls)
        analysis._set_up(wall, case, cov_level, as_published)
        analysis.cautions = ()
        return analysis

    def _set_up(self, wall: Wall, case: str | None, cov_level: float, as_published: bool | Rules) -> None:
        inputs = inputs_of(wall, case)
        check_range("cov_level", cov_level, at_least=0, at_most=1)
        self.wall, self.cov_level, self.rules = wall, float(cov_level), Rules.of(as_published)
        self._model = Model(inputs, self.rules)
        self.section, self.case = self._model.section, inputs.case_name
        self._searches: dict[tuple[float, tuple[str, ...]], system.Found] = {}

    @cached_property
    def at_means(self) -> Equilibrium:
        """The mean soils at their common factor of safety (Table 3-4), or under a classical method."""
        return reshaped(self._model.common, ())

    @cached_property
    def at_rest(self) -> Equilibrium:
        """The mean soils with the wedges at FS = 1.5 (Table 3-1). Under a classical method it is `at_means`."""
        return reshaped(self._model.at_rest, ())

    @property
    def factor_of_safety(self) -> float:
        """Against sliding, at the means; 0 if the wall has no equilibrium there."""
        return float(self.at_means.factor_of_safety)

    @property
    def allowable_stress(self) -> AllowableStress:
        """The sliding factor of safety and the base in compression, beside what they must be."""
        return AllowableStress(self.factor_of_safety, float(self.at_rest.contact) / self.section.base)

    @cached_property
    def stability(self) -> Stability:
        """The hand calculation."""
        return worked(self._model)

    @property
    def checks(self) -> tuple[Check, ...]:
        """The hand calculation's factors of safety, each beside the least that is usual for this class of load."""
        return usual_checks(self._model, self.stability)

    @property
    def sized_capacities(self) -> dict[str, str]:
        """The stem's limit states whose capacity the wall does not give, each with where that came from."""
        case = "worst" if self._model.sized_on_worst_case else "usual"
        source = f"{stem.LOAD_FACTOR} times the load in the {case} case"
        return {
            member.limit_state: "Table 5-4 of TR-21-1" if self.rules.published_stem_capacities else source
            for key, member in CAPACITIES.items()
            if member.part == "stem" and self._model.nominal_capacity(key) is None
        }

    def wedge_factor(self, limit_state: str) -> float | None:
        """The FS at which the wedges are taken for a limit state at the means; None under a classical method."""
        check_choice("limit state", limit_state, RECORDS)
        if self.section.method != "wedges":
            return None
        return float((self.at_rest if RECORDS[limit_state].at_rest(self._model) else self.at_means).factor)

    def equilibrium(self, factor: float | None = None, **values: Values) -> Equilibrium:
        """The wedges at a given factor of safety or at the common one, for any values or arrays of them.

        A value goes by its variable's name, or by the dotted path of any number in the wall file, as in
        ``equilibrium(**{"case.usual.pool": levels})``.
        """
        if factor is not None:
            check_range("factor", factor, at_least=1)
        model, shape = self._model.at(values)
        return reshaped(model.solve(factor), shape)

    def resistance_and_load(self, limit_state: str, **values: Values) -> tuple[Values, Values]:
        """R and L for any values, or arrays of them, named as for `equilibrium`. The rest are at their means."""
        self._check_name(limit_state)
        flat, shape = flattened(values)
        count = math.prod(shape)

        def solve(start: int) -> tuple[Array, Array]:
            block = {name: x[start : start + _BLOCK] if np.ndim(x) else x for name, x in flat.items()}
            return RECORDS[limit_state].outcome(self._model.at(block)[0])[:2]

        sides = threads.in_order(solve, range(0, count, _BLOCK), are_large=count > _BLOCK)
        resistance, load = (np.concatenate(side).reshape(shape)[()] for side in zip(*sides, strict=True))
        return resistance, load

    @cached_property
    def _random(self) -> Variables:
        return Variables(self._model, self.cov_level)

    @property
    def variables(self) -> dict[str, Variable]:
        """Every random variable of the system by name, with the soils as sliding averages them."""
        return dict(self._random.every)

    @property
    def certain(self) -> list[str]:
        """In words, the kinds of input and the equations that the probability takes as certain."""
        return taken_as_certain(self._model.inputs, self._random.every)

    @property
    def yearly_variables(self) -> list[str]:
        """The names of those that are drawn anew each year. The rest stay as they are for the wall's life."""
        return [
            name for name, x in self._random.every.items() if x.sd and is_yearly(self._model.inputs, name)
        ]

    @keyword_hints
    def averaging(self, limit_state: str) -> dict[str, scatter.Averaging]:
        """Each soil's slip surface, variance reduction and spatial COV in a limit state."""
        check_choice("limit state", limit_state, RECORDS)
        return self._random.averages[self._random.view(limit_state)]

    def _problem(self, name: str) -> Problem:
        def margin(**values: Values) -> Values:
            flat, shape = flattened(values)
            resistance, load, _ = RECORDS[name].outcome(self._model.sampled(flat))
            return reshaped(resistance - load, shape)

        variables = self._random.of(name)
        return Problem(margin, variables, self._random.correlation(list(variables)), nataf=False)

    @cached_property
    def _system(self) -> list[str]:
        return [name for name in SYSTEM if RECORDS[name].applies(self._model)]

    def _check_name(self, name: str) -> None:
        check_choice(
            "limit state",
            name,
            [x for x in RECORDS if x in (*self._system, *OF_THE_REPORT) or x not in SYSTEM],
        )

    def _chosen(self, names: Sequence[str] | None) -> list[str]:
        """The limit states named, or else those of the system, for a wall that has a probability."""
        check_has_covs(self.wall)
        chosen = [names] if isinstance(names, str) else list(names or self._system)
        for name in chosen:
            self._check_name(name)
        return chosen

    @cached_property
    def limit_states(self) -> dict[str, Problem]:
        """The limit states of the system, each a `rel.Problem` with g = R − L and its own spatial COVs."""
        return _Problems({name: self._problem(name) for name in self._system})

    @cached_property
    def middle_third(self) -> Problem:
        """Whether any of the base lifts at rest. This is no collapse, so it is not part of the system."""
        return self._problem("middle_third")

    @cached_property
    def system_variables(self) -> list[str]:
        """The names of the system's standard normal variables, in order."""
        return list(self._random.every)

    def _outcomes_at(self, names: Sequence[str], values: Mapping[str, Values]) -> dict[str, Outcome]:
        model = self._model.sampled(values)
        return {name: RECORDS[name].outcome(model) for name in names}

    def _outcomes(self, u: Array, names: Sequence[str], columns: Sequence[str]) -> dict[str, Outcome]:
        """Limit states at standard normal points. Each scales a soil's one variable by its own σ."""
        outcomes: dict[str, Outcome] = {}
        normals = self._random.correlated(u, columns)
        for view in dict.fromkeys(map(self._random.view, names)):
            alike = [name for name in names if self._random.view(name) == view]
            outcomes |= self._outcomes_at(alike, self._random.values(normals, *alike))
        return {name: outcomes[name] for name in names}

    @keyword_hints
    def margins(self, u: Array, names: Sequence[str] = (), rsf: float = 1.0) -> Array:
        """rsf × R − L at rows of standard normal `system_variables`, with a row for each limit state."""
        for name in names:
            self._check_name(name)
        outcomes = self._outcomes(np.atleast_2d(u), names or self._system, self.system_variables)
        return np.array([rsf * each.resistance - each.load for each in outcomes.values()])

    def _towards_failure(self, names: Sequence[str], columns: list[str]) -> Array:
        """Points at several distances along the way in which each limit state's R/L falls, and the origin as often."""
        steps = 1.5 * np.vstack([np.eye(len(columns)), -np.eye(len(columns))])
        centres = []
        for resistance, load, _ in self._outcomes(steps, names, columns).values():
            ahead, back = np.split(np.arctan2(resistance, load), 2)
            centres += [
                distance * (back - ahead) / (np.linalg.norm(back - ahead) or 1) for distance in (0, 2, 3.5, 5)
            ]
        return np.array(centres)

    def _draw(
        self, names: Sequence[str], columns: list[str], n: int, seed: Seed, weighted: bool
    ) -> dict[str, Samples]:
        n = check_count("n", n, at_most=MAX_STORED // len(names))
        stored = {name: Outcome(np.empty(n), np.empty(n), np.empty(n, dtype=bool)) for name in names}
        weights, rng = np.empty(n) if weighted else None, random_generator(seed)
        centres = self._towards_failure(names, columns) if weighted and len(columns) > FEW_VARIABLES else None

        def blocks() -> Iterator[tuple[slice, Array]]:
            start = 0
            for u in normal_blocks(n, len(columns), rng, block=_BLOCK):
                block, start = slice(start, start + len(u)), start + len(u)
                if weights is not None:
                    u, weights[block] = widened(u, WIDENING) if centres is None else shifted(u, centres, rng)
                yield block, u

        def solve(points: tuple[slice, Array]) -> tuple[slice, dict[str, Outcome]]:
            return points[0], self._outcomes(points[1], names, columns)

        for block, outcomes in threads.in_order(solve, blocks(), are_large=n > _BLOCK):
            for name, outcome in outcomes.items():
                for whole, part in zip(stored[name], outcome, strict=True):
                    whole[block] = part
        unit = {name: getattr(self.wall.labels, RECORDS[name].kind) for name in names}
        return {name: Samples(name, unit[name], r, q, weights, lost) for name, (r, q, lost) in stored.items()}

    @keyword_hints
    def sample(self, limit_state: str, n: int = 10**5, seed: Seed = None, weighted: bool = False) -> Samples:
        """n pairs of resistance and load. Weighted samples reach much further into the tails."""
        names = self._chosen([limit_state])
        return self._draw(names, list(self._random.of(limit_state)), n, seed, weighted)[limit_state]

    @keyword_hints
    def sample_system(self, n: int = 10**5, seed: Seed = None, weighted: bool = True) -> SystemSamples:
        """n draws of the soils and the stem, with R and L in every limit state of the system."""
        return SystemSamples(self._draw(self._chosen(None), self.system_variables, n, seed, weighted))

    def _scaled(self, rtol: float, rsf: float) -> system.Margins:
        check_range("rtol", rtol, above=0, below=1)
        check_range("rsf", rsf, above=0)
        return lambda u, names: self.margins(u, names, rsf)

    def _design_points(self, names: Sequence[str], rsf: float = 1.0) -> system.Found:
        """The search is the slowest step and draws no random numbers, so its result is kept."""
        if (key := (float(rsf), tuple(names))) not in self._searches:
            margins = partial(self.margins, rsf=rsf)
            self._searches[key] = system.design_points(margins, names, len(self.system_variables))
        return self._searches[key]

    @keyword_hints
    def system(
        self, rtol: float = 0.01, seed: Seed = None, rsf: float = 1.0, of: Sequence[str] | None = None
    ) -> system.SystemResult:
        """The PUP of the limit states together, or `of` some of them, with each one's part.

        The limit states see different averages of one soil. They are taken to share one standard normal
        variable for each soil, which each scales by its own σ. `bounds` holds without that assumption.
        `rsf` multiplies every resistance.
        """
        names = self._chosen(of)
        margins, rng = self._scaled(rtol, rsf), random_generator(seed)
        found = self._design_points(names, rsf)
        return system.system_pup(margins, names, len(self.system_variables), found, rtol, rng).announced()

    @keyword_hints
    def importance(self, seed: Seed = None, of: Sequence[str] | None = None) -> dict[str, float]:
        """Which uncertainty matters most: each variable's share of the risk, to about 0.01, largest first.

        It is empty where failure is certain or was never seen, because then no uncertainty matters.
        """
        names, chosen, rng = self.system_variables, self._chosen(of), random_generator(seed)
        shares = system.variable_shares(self.margins, chosen, len(names), self._design_points(chosen), rng)
        return {names[i]: float(shares[i]) for i in np.argsort(-shares) if shares.any()}

    @keyword_hints
    def largest_density(
        self, rtol: float = 0.01, seed: Seed = None, rsf: float = 1.0, of: Sequence[str] | None = None
    ) -> Estimate:
        """The report's system integral (5.5), for comparison: it is not a probability.

        At each value of the friction angles it takes the largest density among the limit states that fail.
        """
        names = self._chosen(of)
        margins, views = self._scaled(rtol, rsf), list(dict.fromkeys(map(self._random.view, names)))

        def leads(u: Array, view: View) -> Array:
            """Among points drawn as some limit states see the soils, those at which theirs is the largest density."""
            normals = self._random.correlated(u, self.system_variables)
            variables = self._random.of_the_ground[view] | self._random.capacities
            values = {key: x.from_standard(normals[key]) for key, x in variables.items()}
            densities = np.zeros((len(views), len(u)))
            for name, each in self._outcomes_at(names, values).items():
                densities[views.index(self._random.view(name))] += failed(rsf * each.resistance - each.load)
            for row, other in zip(densities, views, strict=True):
                row[:] = (row > 0) * np.prod(
                    [x.pdf(values[key]) for key, x in self._random.of_the_ground[other].items() if x.sd], 0
                )
            return (densities.argmax(axis=0) == views.index(view)) & (densities.max(axis=0) > 0)

        def events(u: Array) -> Array:
            return np.sum([leads(u, view) for view in views], axis=0, keepdims=True)

        result = system.integral(
            events, margins, names, len(self.system_variables), rtol, random_generator(seed)
        )
        return dataclasses.replace(result, method="largest density of TR-21-1 5.5").announced()

    def rows(self) -> dict[str, Any]:
        rows = {"wall": self.wall.name, "load case": self.case, "COV level": self.cov_level}
        return (
            rows
            | self.allowable_stress.rows()
            | ({"cautions": " ".join(self.cautions)} if self.cautions else {})
        )
