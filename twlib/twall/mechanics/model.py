"""The wall at one set of inputs, with the solutions that its limit states share."""

import functools
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from twlib.arrays import Values
from twlib.errors import InputError, check_choice, check_range
from twlib.soil.earth_pressure import MAX_PASSIVE_ANGLE
from twlib.threads import cached_property
from twlib.twall.description.inputs import Inputs
from twlib.twall.description.parts import SOILS
from twlib.twall.description.uncertainty import MODEL_FACTORS
from twlib.twall.description.units import convert
from twlib.twall.mechanics import concrete, slab, stem
from twlib.twall.mechanics.batches import either, every, some
from twlib.twall.mechanics.concrete import CrossSection
from twlib.twall.mechanics.equilibrium import AT_REST, Equilibrium, solve
from twlib.twall.mechanics.rules import Rules
from twlib.twall.mechanics.section import Section
from twlib.twall.mechanics.strength import STRENGTH_KEYS, Sample

VARIABLES = {
    "phi_backfill": "soil.backfill.friction_angle",
    "phi_foundation": "soil.foundation.friction_angle",
    "phi_buttress": "soil.buttress.friction_angle",
    "cohesion": "soil.foundation.cohesion",
    "cohesion_backfill": "soil.backfill.cohesion",
    "cohesion_buttress": "soil.buttress.cohesion",
    "undrained_strength": "soil.foundation.undrained_strength",
    "surcharge": "surcharge.pressure",
}
"""The short name of each random variable, and the input that it is a sample of."""
WEIGHT_FACTORS = {f"weight_{name}": f"soil.{name}" for name in SOILS}
"""The variables that multiply a soil's moist and saturated unit weights together."""


class Member(NamedTuple):
    """A strength of the concrete: the limit state that it resists, as a "force" or a "moment", and its part."""

    limit_state: str
    kind: str
    part: str

    @property
    def strength(self) -> stem.Capacity:
        """Its bias and COV. The heel and the toe take the stem's."""
        return stem.STRENGTH["stem_shear" if self.kind == "force" else "stem_moment"]


CAPACITIES = {
    "shear_capacity": Member("stem_shear", "force", "stem"),
    "moment_capacity": Member("stem_moment", "moment", "stem"),
    "heel_shear_capacity": Member("heel_shear", "force", "heel"),
    "heel_moment_capacity": Member("heel_moment", "moment", "heel"),
    "toe_shear_capacity": Member("toe_shear", "force", "toe"),
    "toe_moment_capacity": Member("toe_moment", "moment", "toe"),
}
"""The variables that are a member's true strength. The stem's have keys of the same names, for their nominal one."""
_OF_A_MEMBER = ("stem.", "concrete.", "reinforcement.", "geometry.stem_thickness", "geometry.slab_thickness")


class Model:
    """The mechanics of a wall in one load case, under one set of rules. Each solution is found when first used."""

    def __init__(self, inputs: Inputs, rules: Rules) -> None:
        self.inputs, self.rules, self.size = inputs, rules, inputs.size
        self._means: Model | None = None
        self._given: Mapping[str, Values] = {}
        self.is_impossible: Values = False
        """Which samples leave no room for a heel."""
        self.water_level = np.maximum(inputs.case("water_table"), inputs.case("pool"))
        """The higher of the two levels. In a sample it may be above the wall."""

    def at(self, values: Mapping[str, Values]) -> tuple["Model", tuple[int, ...]]:
        """The model at values that a user gives, as flat arrays, and the shape that they had.

        A dotted path changes the wall, as the same key would in its file. A variable's name gives a sample of
        this wall, so a capacity that twlib sizes stays as it is.
        """
        for name, value in values.items():
            if "." not in name or name in MODEL_FACTORS:
                check_choice("variable", name, [*VARIABLES, *CAPACITIES, *WEIGHT_FACTORS, *MODEL_FACTORS])
                limit = (
                    MAX_PASSIVE_ANGLE if name == "phi_buttress" else 89 if name.startswith("phi") else None
                )
                check_range(name, value, at_least=0, at_most=limit)
        flat, shape = flattened(values)
        paths = {name: flat.pop(name) for name in values if "." in name and name not in MODEL_FACTORS}
        return (Model(self.inputs.changed(paths), self.rules) if paths else self).sampled(flat), shape

    def sampled(self, values: Mapping[str, Values]) -> "Model":
        """The model at values of its variables, which are numbers or equally long flat arrays.

        Water that is sampled above the wall spills, and so loads it as water at its top does.
        """
        if not values:
            return self
        paths = {
            VARIABLES.get(name, name): x
            for name, x in values.items()
            if name not in (*CAPACITIES, *MODEL_FACTORS)
        }
        for name in paths.keys() & WEIGHT_FACTORS.keys():
            factor, keys = (
                paths.pop(name),
                (f"{WEIGHT_FACTORS[name]}.{x}_unit_weight" for x in ("moist", "saturated")),
            )
            paths |= {key: factor * self.inputs[key] for key in keys}
        model = Model(self.inputs.sampled(paths), self.rules)
        model._means, model._given = self, values
        model.size = next((len(x) for x in values.values() if np.ndim(x)), self.size)
        if all(path.endswith(STRENGTH_KEYS) for path in paths):
            model.section = self.section
            return model
        inputs, case = model.inputs, f"case.{self.inputs.case_name}"
        top = inputs["geometry.slab_thickness"] + inputs["geometry.stem_height"]
        if some(model.water_level > top):
            model.inputs = inputs.sampled(
                {f"{case}.{x}": np.minimum(inputs.case(x), top) for x in ("water_table", "pool")}
            )
        model.is_impossible = (
            inputs["geometry.base_width"] <= inputs["geometry.toe_length"] + inputs["geometry.stem_thickness"]
        )
        return model

    def without_variable_help(self) -> "Model | None":
        """The wall without the variable line loads that weigh it down or hold it back; None if it has none."""
        inputs, absent = self.inputs, {}
        for load in (path for path in inputs.line_loads if inputs[f"{path}.kind"] == "variable"):
            if inputs[f"{load}.vertical"] > 0:
                absent[f"{load}.vertical"] = 0.0
            if self.section.way * inputs[f"{load}.horizontal"] < 0:
                absent[f"{load}.horizontal"] = 0.0
        return Model(inputs.sampled(absent), self.rules) if absent else None

    @property
    def means(self) -> "Model":
        """The model that this one is a sample of, or else itself."""
        return self._means or self

    @cached_property
    def section(self) -> Section:
        """The outline, the weights and the water."""
        return Section(self.inputs.wall, inputs=self.inputs)

    @cached_property
    def sample(self) -> Sample:
        """The strengths of the soils."""
        return Sample.of(self.inputs, self.size, self.model_error("earth_pressure"))

    def solve(self, factor: Values | None) -> Equilibrium:
        """The equilibrium with the soils' strength divided by a factor, or by the method's own."""
        return solve(self.section, self.sample, self.rules, factor)

    @cached_property
    def common(self) -> Equilibrium:
        """The wedges at their common factor of safety, or a classical method's one equilibrium."""
        return self.solve(None)

    @cached_property
    def at_rest(self) -> Equilibrium:
        """The wedges at FS = 1.5, or a classical method's one equilibrium."""
        return self.solve(AT_REST) if self.section.method == "wedges" else self.common

    @cached_property
    def behind_the_stem(self) -> Equilibrium:
        """The equilibrium that loads the stem under the report's rules."""
        if self.rules.stem_at_mean_factor:
            return self.solve(self.means.common.factor_of_safety)
        return self.common

    @cached_property
    def stem_loads(self) -> stem.Loads:
        """The pressures on the stem."""
        if stem.follows_sliding(self.section, self.rules):
            return stem.pressures(self.behind_the_stem, self.rules)
        return stem.own_loads(self.section, self.sample, self.rules)

    def effective_depth(self, part: str) -> Values:
        """From a reinforced member's compressed face to its bars, in the wall's unit of length."""
        return convert(
            CrossSection.of(self.inputs, part).depth / 1000, "length", "SI", self.inputs.wall.units
        )

    def to_the_bars(self, key: str) -> Values:
        """From the stem's face to its bars, if one of its capacities follows from them; otherwise 0."""
        if self.inputs[f"stem.{key}"] is not None or not self.inputs.is_reinforced("stem"):
            return 0.0
        return self.inputs["geometry.stem_thickness"] - self.effective_depth("stem")

    def load_on(self, key: str) -> Values:
        """The shear or the moment that one of the `CAPACITIES` is set against."""
        _, kind, part = CAPACITIES[key]
        if part != "stem":
            return slab.design_effect(self.at_rest, part, kind, self.effective_depth(part))
        if stem.follows_sliding(self.section, self.rules):
            return np.abs(stem.effect(self.stem_loads, kind, self.section.behind.slab))
        return stem.worst_effect(self.section, self.stem_loads, kind, self.to_the_bars(key))

    def nominal_capacity(self, key: str) -> Values | None:
        """One of the `CAPACITIES` as the wall gives it, or else as its bars do; None if neither does."""
        _, kind, part = CAPACITIES[key]
        if part == "stem" and self.inputs[f"stem.{key}"] is not None:
            return self.inputs[f"stem.{key}"]
        return concrete.nominal_capacity(self.inputs, part, kind) if self.inputs.is_reinforced(part) else None

    @cached_property
    def _cases(self) -> dict[str, "Model"]:
        return {name: Model(inputs, self.rules) for name, inputs in self.inputs.in_every_case().items()}

    @cached_property
    def sized_on_worst_case(self) -> Values:
        """Whether the usual case is no guide to the stem, because there is none or the wall holds back free water."""
        cases = self.inputs.in_every_case()
        floods = [
            np.maximum(x.case("water_table"), x.case("pool")) > x.case("backfill") for x in cases.values()
        ]
        return functools.reduce(np.logical_or, floods, "usual" not in cases)

    def _sizing_load(self, key: str) -> Values:
        usual = self._cases["usual"].load_on(key) if "usual" in self._cases else 0.0
        on_usual = np.logical_not(self.sized_on_worst_case) & (usual > 0)
        if every(on_usual):
            return usual
        worst = functools.reduce(np.maximum, [case.load_on(key) for case in self._cases.values()])
        return either(on_usual, usual, worst) if some(on_usual) else worst

    @cached_property
    def mean_capacities(self) -> dict[str, Values]:
        """Bias × nominal, for the stem and each reinforced member. A stem's may have to be sized (3.6, 3.7)."""
        capacities = {}
        for key, member in CAPACITIES.items():
            strength, nominal = member.strength, self.nominal_capacity(key)
            if nominal is not None:
                capacities[key] = strength.bias * nominal
            elif member.part == "stem" and self.rules.published_stem_capacities:
                capacities[key] = convert(strength.published_mean, member.kind, "US", self.inputs.wall.units)
            elif member.part == "stem":
                capacities[key] = strength.bias * stem.LOAD_FACTOR * self._sizing_load(key)
        return capacities

    def capacity(self, key: str) -> Values:
        """A member's strength: the sampled one, or else the mean.

        Where its section, its materials or its given capacity are sampled too, it is scaled as its nominal one is.
        """
        strength = self._given[key] if key in self._given else self.means.mean_capacities[key]
        if any(path.startswith(_OF_A_MEMBER) for path in self._given):
            nominal = self.nominal_capacity(key)
            if nominal is not None:
                return strength * np.maximum(nominal, 0) / self.means.nominal_capacity(key)
        return strength

    def model_error(self, name: str) -> Values:
        """The factor on the "earth_pressure", or on one limit state's resistance: the sampled one, or else 1."""
        return self._given.get(f"model.{name}", 1.0)


def flattened(values: Mapping[str, Values]) -> tuple[dict[str, Values], tuple[int, ...]]:
    """Numbers as they are and arrays as equally long flat ones, with the shape that they broadcast to."""
    try:
        shape = np.broadcast_shapes(*map(np.shape, values.values()))
    except ValueError:
        raise InputError(
            f"The arrays of {', '.join(values)} must have shapes that broadcast together."
        ) from None
    if 0 in shape:
        raise InputError(
            f"The arrays of {', '.join(values)} must hold at least one value, got the shape {shape}."
        )
    flat = {
        name: np.broadcast_to(x, shape).ravel() if np.ndim(x) else np.asarray(x)[()]
        for name, x in values.items()
    }
    return flat, shape
