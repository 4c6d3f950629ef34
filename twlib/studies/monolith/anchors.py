"""Rock anchors: pull-out, loss of force with time, and an uncertain number at work (Part VIII)."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from twlib.arrays import Array, Values
from twlib.errors import InputError, check_range, keyword_hints
from twlib.reliability.components import number_working
from twlib.reliability.variables import Normal
from twlib.results import Result
from twlib.soil.earth_pressure import tand


@keyword_hints
def cone_pullout(length: Values, unit_weight: Values, apex: float = 60.0) -> Values:
    """The weight of the cone of rock above an anchor's tip (¶8.6), whose `apex` angle is in degrees.

    At 60° the volume is 0.349 L³; Wolff and Wang have 0.346 L³.
    """
    check_range("length", length, at_least=0)
    check_range("unit_weight", unit_weight, above=0)
    check_range("apex", apex, above=0, below=180, unit="degrees")
    return np.pi / 3 * tand(apex / 2) ** 2 * np.power(length, 3) * unit_weight


@keyword_hints
def anchor_force(years: float, initial: float = 112.0, sd: float = 2.5, rate: float = 0.02) -> Normal:
    """The force in a working anchor after some years (¶8.15, 8.16). The defaults are in kips.

    The mean is P₀ exp(−b t^0.6), with a `rate` b of 0.01 to 0.02. The sd grows so that mean + 3 sd stays
    where it began. Both equations are garbled in Wolff and Wang's text: this is the reading that fits its words.
    """
    for name, value in {"years": years, "initial": initial, "sd": sd, "rate": rate}.items():
        check_range(name, value, at_least=0)
    mean = initial * math.exp(-rate * years**0.6)
    return Normal(mean, sd=sd + (initial - mean) / 3)


@dataclass(frozen=True)
class AnchoredReliability(Result):
    """A structure whose number of working anchors is uncertain. `weights` are the chances of 0, 1, … n.

    `pup` is the total probability and `beta` its index. `mean_beta` and `sd_beta` are the moments of the
    conditional index, which Wolff and Wang propose; that mean overstates the reliability of a safe structure.
    """

    pup: float
    beta: float
    mean_beta: float
    sd_beta: float
    weights: Array = field(repr=False)


@keyword_hints
def uncertain_anchors(betas: Values, working: float) -> AnchoredReliability:
    """Combine the β with 0, 1, … n anchors, when each works independently with a probability (¶8.19)."""
    check_range("Each of betas", betas)
    check_range("working", working, at_least=0, at_most=1)
    if np.ndim(betas) != 1 or len(betas) < 2:
        raise InputError(f"betas must list β for 0, 1, … n anchors at work, got {betas!r}.")
    betas = np.asarray(betas, dtype=float)
    weights = number_working([1 - working] * (len(betas) - 1))
    fails, holds = (float(special.logsumexp(special.log_ndtr(side), b=weights)) for side in (-betas, betas))
    beta = -special.ndtri_exp(fails) if fails < holds else special.ndtri_exp(holds)
    mean = float(weights @ betas)
    return AnchoredReliability(
        math.exp(fails), float(beta), mean, math.sqrt(weights @ (betas - mean) ** 2), weights
    )
