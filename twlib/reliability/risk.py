"""The PUP over a year or a lifetime: a fragility curve summed over a hazard."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from twlib.arrays import Array, Values
from twlib.errors import InputError
from twlib.reliability.curve import Curve
from twlib.reliability.hazard import Hazard
from twlib.reliability.probability import Estimate, estimate_from_mean
from twlib.results import number

if TYPE_CHECKING:
    import pandas as pd

    from twlib.reliability.fragility import Fragility

MATERIAL = 0.1
"""A doubt about the curve's ends or its spacing is announced once it passes this share of the PUP."""
_SLICES = 32
"""The fewest slices between two levels of the curve."""


def in_any_of(years: int, yearly: Values) -> Values:
    """1 − (1 − p)ⁿ: the probability that an event of independent years happens at least once."""
    with np.errstate(divide="ignore"):
        return -np.expm1(years * np.log1p(-np.minimum(yearly, 1.0)))


@dataclass(frozen=True, kw_only=True)
class Risk(Estimate):
    """The PUP over some `years`. Its error and interval are those of the simulations behind the curve.

    `overtopping` is the part of `pup` in which the load passes the curve's top, and `parts` has each limit
    state's PUP from the loads below it. `below` and `beyond` are the probabilities that the worst load of those
    years stops short of the curve and goes past its end. However the curve and a hazard's table continue, the
    PUP lies within `limits`. `bounds` differ from `pup` only for a lifetime whose years are partly independent,
    and `pup` is then the upper one. `independent_years` is 1 − (1 − p)ⁿ, from the annual PUP p.
    """

    years: int
    overtopping: float
    parts: dict[str, float]
    below: float
    beyond: float
    limits: tuple[float, float]
    bounds: tuple[float, float]
    independent_years: float
    curve: "Fragility" = field(repr=False, compare=False)
    hazard: Hazard = field(repr=False, compare=False)
    edges: Array = field(repr=False, compare=False)
    """Levels from the mildest to the worst, which bound thin slices of the hazard below the top."""
    shares: Array = field(repr=False, compare=False)
    """Each slice's share of the PUP."""

    @property
    def below_top(self) -> float:
        """The part of the PUP that comes from loads that do not pass the top."""
        return self.pup * float(self.shares.sum())

    def levels_of_most_risk(self, share: float = 0.8) -> tuple[float, float] | None:
        """The two levels between which the middle `share` of the risk below the top arises; None if there is none."""
        if not 0 < share < 1:
            raise InputError(f"share must be a number above 0 and below 1, got {share!r}.")
        if not self.shares.any():
            return None
        summed = np.append(0, self.shares.cumsum()) / self.shares.sum()
        low, high = sorted(np.interp([(1 - share) / 2, (1 + share) / 2], summed, self.edges))
        return float(low), float(high)

    @property
    def table(self) -> "pd.DataFrame":
        """For each band between the curve's levels: how likely the worst load is to lie in it, and its share."""
        import pandas as pd

        sign, top = self.curve.sign, self.curve.top
        ends = sign * np.unique([*self.curve.line.loads, *([] if top is None else [sign * top])])
        passed = in_any_of(self.years if self.bounds[0] == self.pup else 1, self.hazard.exceedance(ends))
        summed = np.interp(sign * ends, sign * self.edges, np.append(0, self.shares.cumsum()))
        before, past = ("below", "above")[::sign]
        names = [f"{a:.5g} to {b:.5g}" for a, b in itertools.pairwise(ends)]
        names = [
            f"{before} {ends[0]:.5g}",
            *names,
            f"{past} {ends[-1]:.5g}" + " (over the top)" * (top is not None),
        ]
        columns = {
            "probability of the band": -np.diff([1, *passed, 0]) + 0.0,
            "share of the risk": np.maximum(np.diff([0, *summed, float(self.pup > 0)]), 0),
        }
        return pd.DataFrame(columns, pd.Index(names, name=self.curve.heading))

    def rows(self) -> dict[str, Any]:
        when = "annual PUP" if self.years == 1 else f"PUP in {self.years:,} years"
        rows: dict[str, Any] = {when: self._pup_text(), "β": self._beta_text()}
        if self.bounds[0] != self.pup:
            rows[when] = "between {} and {}".format(*(number(x, 3) for x in self.bounds))
            rows["β"] = f"at least {self.beta:.2f}"
        elif self.years > 1:
            rows["if the years were independent"] = number(self.independent_years, 3)
        if self.curve.top is not None:
            rows["from water over the top"] = number(self.overtopping, 3)
            rows["from levels below the top"] = number(self.below_top, 3)
        rows |= {f"in {name.replace('_', ' ')}": number(pup, 3) for name, pup in self.parts.items() if pup}
        if most := self.levels_of_most_risk():
            where = "80% of the risk" + " below the top" * (self.curve.top is not None)
            span = f"{most[0]:.{self.curve.decimals}f} to {most[1]:.{self.curve.decimals}f} {self.curve.unit}"
            rows[f"{where} comes from"] = span.strip()
        rows["chance that the load stops short of the curve"] = number(self.below, 2)
        rows["chance that it goes past the curve"] = number(self.beyond, 2)
        return rows | ({"notes": " ".join(self.notes)} if self.notes else {})


class _Slices:
    """The worst load of some years, cut into thin slices. Here a load that falls has its sign changed."""

    def __init__(self, curve: "Fragility", hazard: Hazard, years: int) -> None:
        self.curve, self.hazard, self.years, nodes = curve, hazard, years, curve.line.loads
        self.top = math.inf if curve.top is None else curve.sign * curve.top
        self.first, self.last = sorted(curve.sign * end for end in hazard.known)
        steps = np.arange((len(nodes) - 1) * _SLICES + 1) / _SLICES
        cuts = [np.interp(steps, np.arange(len(nodes)), nodes), curve.sign * hazard.cuts(), [self.top]]
        edges = np.unique(np.concatenate([*cuts, [curve.line.survived or nodes[0]]]))
        self.edges = edges[np.isfinite(edges) & (edges <= self.top)]
        self.loads = (self.edges[:-1] + self.edges[1:]) / 2
        self.overtopping = 0.0 if curve.top is None else self.passed(self.top)
        # The outermost slices take what little lies outside them.
        self.chances = np.maximum(-np.diff([1.0, *self.passed(self.edges[1:-1]), self.overtopping]), 0)

    def passed(self, loads: Values) -> Values:
        """The probability that the worst load of the years goes past these."""
        return in_any_of(self.years, self.hazard.exceedance(self.curve.sign * loads))

    def total(self, line: Callable[[Array], Array]) -> float:
        """The PUP from the loads below the top."""
        return float(self.chances @ line(self.loads))

    def span(self, low: float, high: float) -> str:
        """Two loads as the levels that a user knows."""
        return "{:.5g} and {:.5g}".format(*sorted(self.curve.sign * x + 0.0 for x in (low, high)))

    def check_overlap(self) -> None:
        """Refuse a hazard that has nothing to do with the curve's levels."""
        low, high = self.curve.line.loads[[0, -1]]
        on_it = -np.diff(self.hazard.exceedance(self.curve.sign * np.array([low, high])))[0]
        if on_it < 1e-15 or self.first > high or self.last < low:
            raise InputError(
                f"{self.hazard.name} lies wholly outside the curve, whose levels are between "
                f"{self.span(low, high)}. Check that the two have the same unit and datum, or widen the curve."
            )

    def limits(self, line: Curve) -> tuple[float, float]:
        """The least and the most that the PUP could be, if failure grows with the load where nothing is known."""
        start, end = max(line.loads[0], self.first), min(line.loads[-1], self.last)
        pups, early, late = line(self.loads), self.loads < start, self.loads > end
        least = self.chances @ np.where(early, 0.0, np.where(late, line(end), pups))
        most = self.chances @ np.where(early, line(start), np.where(late, 1.0, pups))
        surely_over = 1.0 if self.top <= self.last else line(end)
        return float(least + surely_over * self.overtopping), min(float(most + self.overtopping), 1.0)

    def spacing_doubt(self, line: Curve) -> Array:
        """How far the PUP from between each two levels could be out for want of more levels."""
        band = np.searchsorted(line.loads, self.loads) - 1
        inside = (band >= 0) & (band < len(line.loads) - 1)
        band, loads = band[inside], self.loads[inside]
        pups, ends = line(loads), np.array([line.pups[band], line.pups[band + 1]])
        doubt = np.abs(replace(line, is_smooth=True)(loads) - pups)
        # Beside a PUP of 0 or 1, the curve could leave that value anywhere in the band.
        doubt = np.where((ends == 0).any(axis=0), pups, doubt)
        doubt = np.where((ends == 1).any(axis=0), np.maximum(doubt, (1 - pups) * (pups > 0)), doubt)
        return np.bincount(band, self.chances[inside] * doubt, len(line.loads) - 1).astype(float)


def _notes(slices: _Slices, pup: float, limits: tuple[float, float]) -> list[str]:
    line, notes = slices.curve.line, []
    if limits[1] - limits[0] > MATERIAL * pup:
        start, end = max(line.loads[0], slices.first), min(line.loads[-1], slices.last)
        is_table = bool(start > line.loads[0] or end < line.loads[-1])
        notes += [
            f"The {'curve and the hazard are both' if is_table else 'curve is'} known only between "
            f"{slices.span(start, end)}. The worst load stops short of that with a probability of "
            f"{number(1 - slices.passed(start), 2)}, and goes past it with {number(slices.passed(end), 2)}. "
            f"Straight lines were carried on there; without them the PUP is between {number(limits[0], 2)} and "
            f"{number(limits[1], 2)}. Give more levels{' or return periods' * is_table}."
        ]
    doubt = slices.spacing_doubt(line)
    if doubt.sum() > MATERIAL * (below_top := pup - slices.overtopping) > 1e-6 * MATERIAL * pup:
        notes += [
            f"The curve's levels are too far apart: the PUP could be out by {number(doubt.sum(), 2)}, beside "
            f"{number(below_top, 2)}. Add levels between {slices.span(*line.loads[doubt.argmax() :][:2])}."
        ]
    return notes


def summed(curve: "Fragility", hazard: Hazard, years: int) -> Risk:
    """∫ PUP(h) dF(h)ⁿ, the PUP under the worst load of n years, where F is the distribution of one year's."""
    slices, line = _Slices(curve, hazard, years), curve.line
    slices.check_overlap()
    terms = slices.chances * line(slices.loads)
    pup = min(float(terms.sum() + slices.overtopping), 1.0)
    error = math.hypot(*(slices.total(each) - terms.sum() for each in line.shifted()))
    limits, method = slices.limits(line), f"a fragility curve of {len(curve.levels)} levels"
    if pup:
        estimate = estimate_from_mean(pup, error, curve.calls, method)
    else:
        unseen = max(each.interval[1] for each in curve.system if not each.pup) if line.pups.min() == 0 else 0
        estimate = Estimate(0.0, 0.0, (0.0, min(limits[1] + unseen, 1.0)), curve.calls, method)
    notes = [*getattr(hazard, "notes", ()), *_notes(slices, pup, limits)]
    return Risk(
        **vars(replace(estimate, notes=tuple(notes), converged=curve.converged)),
        years=years,
        overtopping=float(slices.overtopping),
        parts={name: slices.total(part) for name, part in curve.part_lines.items()},
        below=float(1 - slices.passed(line.loads[0])),
        beyond=float(slices.passed(line.loads[-1])),
        limits=limits,
        bounds=(pup, pup),
        independent_years=pup,
        curve=curve,
        hazard=hazard,
        edges=curve.sign * slices.edges,
        shares=terms / (pup or 1.0),
    )


def between_bounds(annual: Risk, same_for_life: Risk, reason: str) -> Risk:
    """A lifetime's PUP where the years are neither alike nor independent. It is given as its upper bound."""
    years, most = same_for_life.years, same_for_life.independent_years
    least = min(max(same_for_life.pup, annual.pup), most)

    def grown(pair: tuple[float, float]) -> tuple[float, float]:
        return float(in_any_of(years, pair[0])), float(in_any_of(years, pair[1]))

    note = (
        f"{reason}, so the PUP in {years:,} years is only known to lie between {number(least, 3)} and "
        f"{number(most, 3)}. The larger is given, with the shares of a single year."
    )
    return replace(
        annual,
        pup=most,
        std_error=annual.std_error * years * (1 - annual.pup) ** (years - 1),
        interval=grown(annual.interval),
        notes=(*annual.notes, note),
        years=years,
        overtopping=most * annual.overtopping / (annual.pup or 1.0),
        parts={name: float(in_any_of(years, pup)) for name, pup in annual.parts.items()},
        below=same_for_life.below,
        beyond=same_for_life.beyond,
        limits=(same_for_life.limits[0], grown(annual.limits)[1]),
        bounds=(least, most),
        independent_years=most,
    )
