"""A wall's fragility curve: its PUP at each level of the water, an earthquake, scour or any other input."""

import contextlib
import dataclasses
from typing import Any

import numpy as np

from twlib.arrays import Array, Seed
from twlib.errors import (
    InputError,
    ModelError,
    brief,
    check_number,
    check_range,
    keyword_hints,
    random_generator,
    suggestion,
)
from twlib.reliability import continuation
from twlib.reliability.fragility import Fragility, announced, checked_levels, swept
from twlib.twall.description.keys import plain_key
from twlib.twall.description.parts import Case, entries
from twlib.twall.description.uncertainty import entry_at
from twlib.twall.description.wall import Wall
from twlib.twall.mechanics.model import CAPACITIES, Model
from twlib.twall.mechanics.rules import Rules
from twlib.twall.mechanics.section import inputs_of
from twlib.twall.questions import applicability
from twlib.twall.questions.analysis import Analysis, check_has_covs
from twlib.twall.questions.random_inputs import with_typical_covs

STEPS = 25
"""How many levels a sweep has unless it is given others."""
WATER, GROUND = ("water_table", "pool"), ("buttress", "backfill")
"""The keys of a case that are heights above the underside of the base."""
_CAUTIONS = ("Piping", "lifts under water", "no adhesion")
"""What marks the cautions that a PUP does not already express."""


class Sweep:
    """One input of a wall in one load case, and the wall with that input at any level.

    `over` is a key of the case, a dotted path, or "scour": the depth of ground that is lost in front of the wall.
    With a `base_elevation`, the levels of water and ground are elevations.
    """

    def __init__(self, wall: Wall, case: str | None, over: str, base_elevation: float | None = None) -> None:
        self.inputs = inputs_of(wall, case)
        self.wall, self.case = wall, self.inputs.case_name
        self.is_scour, self.path = over == "scour", self._path(over)
        table, _, key = self.path.rpartition(".")
        self.name = "scour" if self.is_scour else key if table == f"case.{self.case}" else self.path
        entry = entry_at(self.inputs.tables, self.path)
        self.unit = getattr(wall.labels, entry.kind) if entry else ""
        self.datum = 0.0 if base_elevation is None else check_number("base_elevation", base_elevation)
        if base_elevation is not None and self.name not in (*WATER, *GROUND):
            raise InputError(
                f"base_elevation goes with a level ({', '.join((*WATER, *GROUND))}), and {self.name} is not one."
            )
        if self.is_scour and not self.inputs[self.path]:
            raise InputError(f"The case {self.case!r} has no buttress, so it has no ground to lose by scour.")

    def _path(self, over: str) -> str:
        own = f"case.{self.case}"
        short = {key: f"{own}.{key}" for key, entry in entries(Case).items() if entry.is_number}
        short |= {"scour": f"{own}.buttress"}
        paths = [
            path
            for path in self.inputs
            if not path.startswith("case.") or path.rpartition(".")[0] in (own, *self.inputs.line_loads)
        ]
        short |= {path.removeprefix("geometry."): path for path in paths if path.startswith("geometry.")}
        name = plain_key(over) if isinstance(over, str) else brief(over)
        if name in short or name in paths:
            return short.get(name, name)
        if name in list(self.inputs):
            raise InputError(
                f"{name} belongs to another load case than {self.case!r}, so it would change nothing."
            )
        hint = suggestion(name, [*short, *paths]).partition("Allowed")[0]
        raise InputError(
            f"Unknown input {brief(over)} to sweep. {hint}Give water_table, pool, kh, scour, or the dotted path of "
            "a number in the wall file, such as surcharge.pressure."
        )

    @property
    def top(self) -> float | None:
        """The level above which water spills over the wall, if water is swept."""
        return self.datum + self.wall.geometry.height if self.name in WATER else None

    def wall_at(self, level: float, wall: Wall | None = None) -> Wall:
        """The wall with the input certain, and at a level. Water above the top is held at the top."""
        value = level - self.datum
        if self.is_scour:
            check_range("scour", level, at_least=0, at_most=self.inputs[self.path] + 1e-9, unit=self.unit)
            value = max(self.inputs[self.path] - level, 0.0)
        elif self.name in WATER:
            value = min(value, self.wall.geometry.height)
        return (wall or self.wall).fixed(self.path, value)

    def usual_range(self) -> tuple[float, float]:
        """The levels that a sweep runs between unless it is given others."""
        value, height = self.inputs[self.path], self.wall.geometry.height
        if self.name in WATER:
            low = max(self.inputs.case("pool"), 0.0) if self.name == "water_table" else 0.0
            return self.datum + (low if low < height else 0.0), self.datum + height
        if self.name == "kh":
            return 0.0, max(0.48, value)
        if not value:
            raise InputError(f"The wall gives no value of {self.path} to sweep about, so give the values.")
        if self.name in ("scour", "buttress"):
            return self.datum, self.datum + value
        low, high = sorted(self.datum + share * value for share in (0.5, 1.5))
        return low, high

    def levels(self, start: float | None = None, stop: float | None = None, steps: int = STEPS) -> Array:
        """Evenly spaced levels. With neither end given, any that the wall file could not hold are left out."""
        low, high = (start, stop) if start is not None and stop is not None else self.usual_range()
        spaced = np.linspace(low if start is None else start, high if stop is None else stop, steps).round(12)
        if (start, stop) != (None, None) or self.name in (*WATER, "kh", "scour"):
            return spaced
        possible = []
        for level in spaced.tolist():
            with contextlib.suppress(InputError):
                self.wall_at(level)
                possible.append(level)
        if len(possible) < 2:
            self.wall_at(high)  # This says why not.
        return np.array(possible)


def with_its_stem(sweep: Sweep, rules: Rules) -> Wall:
    """The wall with any stem capacity that twlib sizes written in, so that it cannot follow the sweep."""
    model, sized = Model(sweep.inputs, rules), {}
    for key, member in CAPACITIES.items():
        if member.part == "stem" and model.nominal_capacity(key) is None:
            sized[key] = float(np.ravel(model.mean_capacities[key])[0]) / member.strength.bias
            if not sized[key] > 0:
                raise ModelError(
                    f"No load case of this wall loads its stem, so twlib cannot size it. Give stem.{key}."
                )
    return sweep.wall.replace(stem=sized) if sized else sweep.wall


def _level(analysis: Analysis, variables: list[str]) -> continuation.Level:
    """The system as a function of the variables of every level, of which it may use only some."""
    columns = [variables.index(name) for name in analysis.system_variables]
    return continuation.Level(
        lambda u, names: analysis.margins(u[:, columns], names), list(analysis.limit_states)
    )


def _notes(sweep: Sweep, walls: dict[float, Wall], rules: Rules) -> list[str]:
    """What the curve leaves out. Each caution is given at the first of the levels to which it applies."""
    found: dict[str, str] = {}
    for level, wall in walls.items():
        for caution in applicability.cautions(Model(inputs_of(wall, sweep.case), rules)):
            for mark in (mark for mark in _CAUTIONS if mark in caution):
                found.setdefault(mark, f"At {sweep.name} = {level:g}: {caution}")
    notes = list(found.values())
    if any(sweep.path in pair for pair in sweep.wall.uncertainty.correlation):
        notes += [f"The correlations of {sweep.path} are left out: the other inputs do not follow it."]
    return notes


@keyword_hints
def fragility(
    wall: Wall,
    case: str | None = None,
    over: str = "water_table",
    values: Any = None,
    seed: Seed = None,
    rtol: float = 0.05,
    cov_level: float = 0.0,
    as_published: bool | Rules = False,
    base_elevation: float | None = None,
    falls: bool | None = None,
) -> Fragility:
    """The PUP of each limit state and of the system, with one input certain and at each of the `values` in turn.

    `over` is a key of the load case (``water_table``, ``pool``, ``kh``, ``buttress``), ``scour`` for the depth of
    the buttress that is lost, a dimension, or the dotted path of any other number. With no `values`, water runs
    to the top of the wall, kh to 0.48, scour to the base, and any other input from half its value to 1.5 times it.
    With a `base_elevation`, levels of water and ground are elevations, and so must a hazard's be.

    A sample that heaves, floats or has no equilibrium counts as failed. Water above the top gives a PUP of 1, and
    is its own share of the risk. A stem that twlib sizes keeps the capacity that the wall as given has.
    `falls` says that failure grows as the input drops; left out, it is read from the curve.
    """
    sweep, rules = Sweep(wall, case, over, base_elevation), Rules.of(as_published)
    check_has_covs(wall)
    levels, top = checked_levels(sweep.levels() if values is None else values), sweep.top
    if top is not None:
        if levels[0] >= top:
            raise InputError(
                f"values must start below the top of the wall, {top:g} {sweep.unit}, got {levels[0]:g}. "
                "If they are elevations, give base_elevation."
            )
        levels[np.isclose(levels, top, rtol=1e-12, atol=0)] = top
    check_number("rtol", rtol, above=0, below=1)
    built = with_typical_covs(with_its_stem(sweep, rules))
    on_the_wall = np.unique(np.minimum(levels, np.inf if top is None else top))
    walls = {level: sweep.wall_at(level, built) for level in on_the_wall.tolist()}
    analyses = [Analysis.unchecked(each, sweep.case, cov_level, rules) for each in walls.values()]
    variables = list(dict.fromkeys(name for each in analyses for name in each.system_variables))
    yearly = dict.fromkeys(name for each in analyses for name in each.yearly_variables)
    results = continuation.systems(
        [_level(each, variables) for each in analyses], len(variables), rtol, random_generator(seed)
    )
    if falls is None and sweep.name in ("scour", "kh", "buttress"):
        falls = sweep.name == "buttress"
    curve = swept(sweep.name, levels, results, falls)
    if curve.falls and top is not None:
        check_range(f"With failure growing as it falls, {sweep.name}", levels, at_most=top, unit=sweep.unit)
    notes = _notes(sweep, dict(list(walls.items())[:: curve.sign]), rules)
    curve = dataclasses.replace(
        curve, top=None if curve.falls else top, unit=sweep.unit, yearly=tuple(yearly)
    )
    return announced(dataclasses.replace(curve, notes=(*curve.notes, *notes)))
