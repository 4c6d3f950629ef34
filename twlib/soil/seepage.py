"""Steady seepage along one path, and what it does to the weight of soil (TR-21-1 2.3)."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass

from twlib.arrays import Values
from twlib.errors import InputError
from twlib.results import Result

GAP_CONDUCTIVITY = 1.0
"""cm/s. An open gap loses next to no head (TR-21-1 2.3.4)."""


@dataclass(frozen=True)
class SeepagePath(Result):
    """Total heads at the ends of the segments, and each segment's gradient, positive along the path."""

    heads: tuple[Values, ...]
    gradients: tuple[Values, ...]


def _check_path(lengths: Sequence[float], conductivities: Sequence[float]) -> None:
    if sum(lengths) <= 0:
        raise InputError("The lengths must add up to more than 0, or nothing resists the flow.")
    if min(lengths) < -1e-9 * sum(lengths) or min(conductivities) <= 0:
        raise InputError(
            "A segment must have a length of at least 0 and a conductivity above 0, "
            f"and the least given are {min(lengths):g} and {min(conductivities):g}."
        )


def line_of_seepage(
    head_in: Values, head_out: Values, lengths: Sequence[Values], conductivities: Sequence[Values]
) -> SeepagePath:
    """Flow through segments in series: q = ΔH / Σ(L/k), and i = q/k in each (2.3.3).

    Heads and lengths share one unit; the conductivities share any other. A segment may have no length.
    A path of plain numbers is checked. Arrays, which a solver passes at every step, are taken as given.
    """
    if len(lengths) != len(conductivities):
        raise InputError(
            f"Give one conductivity for each of the {len(lengths)} lengths, got {len(conductivities)}."
        )
    if all(isinstance(each, numbers.Real) for each in (*lengths, *conductivities)):
        _check_path(lengths, conductivities)
    resistances = [length / k for length, k in zip(lengths, conductivities, strict=True)]
    flow = (head_in - head_out) / sum(resistances)
    heads = [head_in]
    for resistance in resistances[:-1]:
        heads.append(heads[-1] - flow * resistance)
    return SeepagePath((*heads, head_out), tuple(flow / k for k in conductivities))


def submerged_unit_weight(saturated: Values, water: Values, downward_gradient: Values = 0.0) -> Values:
    """Effective unit weight γsat − γw + γw i (Eq. 2.9, 2.10). Upward flow has i < 0 (Eq. 2.19).

    A result at or below 0 means that the soil heaves.
    """
    return saturated - water + water * downward_gradient


def equivalent_unit_weight(
    submerged: Values, moist: Values, wet_fraction: Values, tan_slope: Values, tan_plane: Values
) -> Values:
    """The mean effective unit weight γe of an active wedge that is partly under water (Eq. 2.8).

    `wet_fraction` is the water table's height over the wedge's, h6/h4, on the wedge's vertical face.
    """
    return moist + (submerged - moist) * wet_fraction**2 * (1 - tan_slope / tan_plane)
