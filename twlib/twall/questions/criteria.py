"""The factors of safety that a wall is usually held to, for each class of load."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from twlib.errors import ModelError
from twlib.results import Result
from twlib.twall.description.parts import CATEGORIES
from twlib.twall.mechanics import heave
from twlib.twall.mechanics.batches import quotient
from twlib.twall.mechanics.model import CAPACITIES, Model
from twlib.twall.questions import stability
from twlib.twall.questions.stability import Stability

REQUIRED = {
    name: dict(zip(CATEGORIES, values, strict=True))
    for name, values in {
        "FS sliding": (1.5, 1.3, 1.1),
        "FS overturning": (2.0, 1.5, 1.1),
        "base in compression": (1.0, 0.75, 0.0),
        "FS bearing": (3.0, 2.0, 1.0),
        "FS flotation": (1.3, 1.2, 1.1),
        "FS heave": (1.5, 1.3, 1.1),
        "capacity over load": (1.6, 1.3, 1.1),
    }.items()
}
"""The least value of each check under usual, unusual and extreme loads. docs/assumptions.md gives their sources."""
SLIDING_WITH_PASSIVE = 2.0
"""Under usual loads, a classical method that counts any passive resistance must reach this instead."""
REQUIRED_SLIDING = REQUIRED["FS sliding"]


class Check(NamedTuple):
    """One figure of the hand calculation, beside the least that is usual."""

    name: str
    value: float
    required: float

    @property
    def is_met(self) -> bool:
        """Whether the figure is enough. A base with nothing in compression never is."""
        return self.value >= self.required * (1 - 1e-9) and self.value > 0


def usual_checks(model: Model, worked: Stability) -> tuple[Check, ...]:
    """The checks of one load case, and again any that are worse without the help of a variable line load."""
    checks = _checks(model, worked)
    if (unhelped := model.without_variable_help()) is None:
        return checks
    try:
        without = _checks(unhelped, stability.worked(unhelped))
    except ModelError:  # Without that load the wall floats.
        without = tuple(x._replace(value=0.0) for x in checks)
    return checks + tuple(
        again._replace(name=f"{again.name} without the variable load")
        for first, again in zip(checks, without, strict=True)
        if again.value < first.value
    )


def _checks(model: Model, worked: Stability) -> tuple[Check, ...]:
    """A member has a check only if the wall gives its capacity or its bars."""
    category = model.inputs.wall.category(worked.case)
    required = {name: values[category] for name, values in REQUIRED.items()}
    if (
        category == "usual"
        and worked.method != "wedges"
        and any(plane.passive > 0 for plane in worked.planes)
    ):
        required["FS sliding"] = SLIDING_WITH_PASSIVE
    values = {
        "FS sliding": worked.fs_sliding,
        "FS overturning": worked.fs_overturning,
        "base in compression": worked.base_in_compression,
        "FS bearing": worked.fs_bearing,
        "FS flotation": worked.fs_flotation,
    }
    checks = [Check(name, value, required[name]) for name, value in values.items()]
    if heave.applies(model):
        critical, gradient, _ = heave.gradients(model)
        checks.append(Check("FS heave", float(quotient(critical, gradient, np.inf)), required["FS heave"]))
    for key, member in CAPACITIES.items():
        if (capacity := model.nominal_capacity(key)) is not None:
            ratio = quotient(capacity, np.ravel(model.load_on(key))[0], np.inf)
            name = f"{member.limit_state.replace('_', ' ')} capacity over load"
            checks.append(Check(name, float(ratio), required["capacity over load"]))
    return tuple(checks)


@dataclass(frozen=True)
class AllowableStress(Result):
    """The two deterministic checks that TR-21-1 quotes: sliding, and the share of the base in compression."""

    sliding_factor: float
    base_in_compression: float

    @property
    def sliding_verdict(self) -> str:
        """The most demanding class of load whose factor of safety is met, after the last that is not."""
        classes = [
            (self.sliding_factor >= x, f"{x} for {name} loads") for name, x in REQUIRED_SLIDING.items()
        ]
        missed = [f"below the {text}" for met, text in classes if not met]
        return " but ".join(missed[-1:] + [f"meets the {text}" for met, text in classes if met][:1])

    @property
    def compression_verdict(self) -> str:
        """Whether the whole base is in compression at rest, as usual loads require."""
        return f"{'meets the' if self.base_in_compression >= 1 else 'below the'} 100% for usual loads"

    def rows(self) -> dict[str, Any]:
        return {
            "sliding factor of safety": f"{self.sliding_factor:.2f}, {self.sliding_verdict}",
            "base in compression": f"{self.base_in_compression:.1%}, {self.compression_verdict}",
        }
