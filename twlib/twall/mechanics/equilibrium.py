"""Equilibrium of the free body, for many samples at once (TR-21-1 2.4, Tables 3-1 and 3-4)."""

import enum
import functools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from twlib.arrays import Array, Values
from twlib.results import Result
from twlib.twall.mechanics import earthquake, sliding
from twlib.twall.mechanics.batches import quotient, some, take
from twlib.twall.mechanics.diagrams import base_pressure
from twlib.twall.mechanics.factors import LoadFactors
from twlib.twall.mechanics.forces import Force, Forces
from twlib.twall.mechanics.roots import Index, rising_root
from twlib.twall.mechanics.rules import Rules
from twlib.twall.mechanics.section import Section
from twlib.twall.mechanics.strength import Sample, Wedges, mobilise
from twlib.twall.mechanics.thrusts import forces_on
from twlib.twall.mechanics.water import Water

AT_REST = 1.5
"""The factor of safety at which the wedges stand in for at-rest pressure (Table 3-1)."""
_NO_STRENGTH = 1e-6
"""A wall that stands on less than this share of its soils' strength has no net push, and an infinite FS."""


class State(enum.IntEnum):
    """How a sample's equilibrium ended. From `OVERTURNS` on there is none, and the sample counts as failed."""

    BALANCED = 0
    TIPS_FIRST = 1
    """Weakening the soils tips the wall before it slides, and the factor of safety is the one that does so."""
    OVERTURNS = 2
    FLOATS = 3
    HEAVES = 4
    SLOPE_SLIDES = 5


@dataclass(frozen=True)
class Equilibrium(Result):
    """The solved wall. Each number is an array over the samples, or one number for one set of inputs.

    `gap` is negative when it opens under the toe. `factor_of_safety` is 0 where there is no equilibrium,
    except that a classical method gives an overturned wall its sliding FS as usual.
    """

    section: Section
    sample: Sample
    wedges: Wedges
    water: Water
    forces: Forces
    gap: Values
    factor_of_safety: Values
    state: Values
    factors: LoadFactors | None = None
    """A design code's load factors, if the forces have been multiplied by any."""

    def factored(self, factors: LoadFactors) -> "Equilibrium":
        """One sample under a code's load factors. The base lifts as the factored forces make it."""
        if factors == LoadFactors() and factors.on_all(self.forces) == self.forces:
            return self
        forces = factors.on_all(self.forces)
        strip = base_pressure(self.section.base, quotient(forces.net_moment, forces.normal))
        gap = self.section.base - strip.end - strip.start
        state = State.FLOATS if forces.normal <= 0 else self.state
        return replace(self, forces=forces, gap=gap, state=state, factors=factors)

    def as_factored(self, force: Force) -> Force:
        """A further force, under the same load factors as the list."""
        return self.factors.on(force, self.forces.way) if self.factors else force

    @property
    def exists(self) -> Values:
        """Which samples have an equilibrium."""
        return self.state < State.OVERTURNS

    @property
    def factor(self) -> Values:
        """The factor that the wedges' strength was divided by. It is 1 where the FS is lower than that."""
        return np.where(
            self.wedges.behind.share > _NO_STRENGTH, quotient(1.0, self.wedges.behind.share), np.inf
        )[()]

    @property
    def contact(self) -> Values:
        """Be, the length of base in compression (Eq. 2.27)."""
        return self.section.base - np.abs(self.gap)

    @property
    def resultant_position(self) -> Values:
        """The distance of N' from the toe (Eq. 2.34); 0 for a base that carries nothing."""
        return quotient(self.forces.net_moment, self.forces.normal)

    @property
    def base_shear(self) -> Values:
        """The shear on the base. A classical method keeps the passive resistance in reserve."""
        return self.forces.base_shear if self.section.method == "wedges" else self.forces.horizontal

    @property
    def planes(self) -> list[sliding.Plane]:
        """The planes on which the wall could slide."""
        return sliding.planes(
            self.section, self.sample, self.wedges, self.water, self.forces, self.gap, self.factors
        )

    def rows(self) -> dict[str, Any]:
        unit = self.section.wall.labels
        states = sorted({State(each).name.lower().replace("_", " ") for each in np.unique(self.state)})
        return {
            "state": states,
            "factor of safety": self.factor_of_safety,
            f"N', normal force on the base ({unit.force})": self.forces.normal,
            f"T, shear on the base ({unit.force})": self.base_shear,
            f"N' from the toe ({unit.length})": self.resultant_position,
            f"base in compression ({unit.length})": self.contact,
        }


def _least(values: list[Values]) -> Values:
    return functools.reduce(np.minimum, values)


def _lifted(forces: Forces, size: int) -> NDArray[np.intp]:
    """The samples whose resultant lies outside the middle third of the base."""
    normal, base = forces.normal, forces.base
    outside = (np.abs(2 * forces.net_moment - normal * base) * 3 > normal * base) & (normal > 0)
    return np.flatnonzero(np.broadcast_to(outside, size))


def _gap(section: Section, wedges: Wedges, in_contact: Forces, rules: Rules) -> Values:
    """The gap at which the resultant lies a third of the way along the contact (Eq. 2.26).

    `in_contact` are the forces with no gap.
    """
    size = len(wedges.behind.coefficient)
    if not len(lifted := _lifted(in_contact, size)):
        return 0.0
    base = np.broadcast_to(section.base, size)[lifted]
    distance = np.broadcast_to(quotient(in_contact.net_moment, in_contact.normal), size)[lifted]
    side, gap = np.where(distance < base / 2, 1.0, -1.0), np.zeros(size)
    share = np.clip(1 - 3 * np.minimum(distance, base - distance) / base, 1e-9, 1)
    if section.has_flow:
        open_ones = take((section, wedges), lifted)

        def excess(share: Array, which: Index) -> Array:
            part, its_wedges = take(open_ones, which)
            trial = forces_on(part, its_wedges, part.water(side[which] * share * part.base), rules)
            n, m = trial.normal, trial.net_moment / part.base
            return 3 * np.where(side[which] > 0, m, n - m) - n * (1 - share)

        share = rising_root(excess, share, 0.1, 1.0)
    gap[lifted] = side * share * base
    return gap


def _with_gap(section: Section, wedges: Wedges, rules: Rules) -> tuple[Values, Water, Forces]:
    """The gap under the base, and the water and the forces then."""
    water = section.full_contact
    forces = forces_on(section, wedges, water, rules)
    if some(gap := _gap(section, wedges, forces, rules)) and section.has_flow:
        water = section.water(gap)
        forces = forces_on(section, wedges, water, rules)
    return gap, water, forces


def _spare_shear(share: Values, planes: list[sliding.Plane]) -> Values:
    """What the weakest plane could carry with this share of its strength, less what it must."""
    return _least([share * plane.strength + plane.passive - plane.push for plane in planes])


def _spare(
    section: Section, sample: Sample, wedges: Wedges, gap: Values, water: Water, forces: Forces
) -> Array:
    """Positive where the wall neither slides nor tips at the wedges' share of the strength."""
    planes = sliding.planes(section, sample, wedges, water, forces, gap)
    return np.minimum(_spare_shear(wedges.behind.share, planes), forces.spare_moment * (6 / section.base))


def _common_share(section: Section, sample: Sample, rules: Rules) -> tuple[Array, Array]:
    """1/FS, and the gap then.

    It is found first with the whole base in contact, which spares most samples the gap's iteration.
    """
    size = len(sample.backfill)

    def in_contact(part: Section, soils: Sample, share: Array) -> tuple[Wedges, Forces]:
        wedges = mobilise(part, soils, share, part.way)
        return wedges, forces_on(part, wedges, part.full_contact, rules)

    def without_gap(share: Array, which: Index) -> Array:
        part, soils = take((section, sample), which)
        wedges, forces = in_contact(part, soils, share)
        return _spare(part, soils, wedges, 0.0, part.full_contact, forces)

    def with_gap(share: Array, which: Index) -> Array:
        part, soils = take(open_ones, which)
        wedges = mobilise(part, soils, share, part.way)
        return _spare(part, soils, wedges, *_with_gap(part, wedges, rules))

    shares, gaps = rising_root(without_gap, np.full(size, 0.7), 0.1, 1.0), np.zeros(size)
    if len(lifted := _lifted(in_contact(section, sample, shares)[1], size)):
        open_ones = take((section, sample), lifted)
        shares[lifted] = rising_root(with_gap, np.maximum(shares[lifted], 0.01), 0.01, 1.0)
        gaps[lifted] = _gap(open_ones[0], *in_contact(*open_ones, shares[lifted]), rules)
    return shares, gaps


def slope_slides(section: Section, sample: Sample, way: Values) -> Values:
    """Where the ground beside the wall cannot stand its slope and the earthquake, whatever the wall does."""
    slides = sample.backfill < section.tan_slope
    if some(section.kh):
        for side, soil, column in zip(section.sides, sample.fills, section.full_contact.columns, strict=True):
            needed = earthquake.least_friction(side.tan_slope, earthquake.tan_psi(section, side, column))
            matters = (side.level > 0) & ((way == side.sign) | (soil.cohesion == 0))
            slides = slides | (matters & (soil.tan_phi < needed))
    return slides


def _state(section: Section, sample: Sample, water: Water, forces: Forces, state: Values) -> Values:
    """A state, unless the wall floats or the ground beside it fails."""
    heaves = (section.buttress_stress(water).at(0.0) < 0) | (section.backfill_stress(water).at(0.0) < 0)
    state = np.where(forces.normal <= 0, State.FLOATS, np.where(heaves, State.HEAVES, state))
    return np.where(slope_slides(section, sample, forces.way), State.SLOPE_SLIDES, state)


def _at_common_factor(section: Section, sample: Sample, rules: Rules) -> Equilibrium:
    """Table 3-4. The unknown is 1/FS, because FS itself has a pole where T_mob passes through zero.

    No wedge can mobilise more than its strength, so where FS < 1 the wedges stay at FS = 1 and the base
    alone makes the shortfall.
    """
    share, gap = _common_share(section, sample, rules)
    wedges = mobilise(section, sample, share, section.way)
    water = section.water(gap) if section.has_flow and some(gap) else section.full_contact
    forces = forces_on(section, wedges, water, rules)
    planes = sliding.planes(section, sample, wedges, water, forces, gap)
    spare, lifted = _spare_shear(share, planes), np.abs(gap) >= section.base

    safety = np.where(share > _NO_STRENGTH, 1 / np.maximum(share, _NO_STRENGTH), np.inf)
    if some(slides := (share == 1) & (spare < 0)):
        shortfall = _least([quotient(plane.strength, plane.push - plane.passive, np.inf) for plane in planes])
        safety = np.where(slides, shortfall, safety)
    # The search ends without a balance of shear where the gap runs away, and the forces jump.
    tips = (share < 1) & (share > _NO_STRENGTH) & (np.abs(spare) > 1e-6 * section.weight)
    tips |= lifted & (share < 1) & (gap * wedges.way > 0)
    state = np.where(tips, State.TIPS_FIRST, np.where(lifted, State.OVERTURNS, State.BALANCED))
    state = _state(section, sample, water, forces, state)
    safety = np.where(state < State.OVERTURNS, safety, 0.0)
    return Equilibrium(section, sample, wedges, water, forces, gap, safety, state)


def solve(section: Section, sample: Sample, rules: Rules, factor: Values | None = None) -> Equilibrium:
    """Equilibrium with the soils' strength divided by a given factor (Table 3-1), or by the method's own.

    For the wedges that is the common factor of safety. A classical method uses the whole strength, and if
    that leaves a push the other way, it takes the wall that way round.
    """
    is_classical = section.method != "wedges"
    if factor is None and not is_classical:
        return _at_common_factor(section, sample, rules)
    share = np.ones_like(sample.backfill) / np.maximum(1 if factor is None else factor, 1)
    wedges = mobilise(section, sample, share, section.way)
    gap, water, forces = _with_gap(section, wedges, rules)
    if is_classical and some(backwards := forces.horizontal < -1e-9 * section.weight):
        wedges = mobilise(section, sample, share, np.where(backwards, -section.way, section.way))
        gap, water, forces = _with_gap(section, wedges, rules)

    gap = gap + np.zeros_like(share)
    state = np.where(np.abs(gap) >= section.base, State.OVERTURNS, State.BALANCED)
    state = _state(section, sample, water, forces, state)
    if factor is None:
        planes = sliding.planes(section, sample, wedges, water, forces, gap)
        safety = np.where(state <= State.OVERTURNS, _least([x.factor_of_safety for x in planes]), 0.0)
    else:
        safety = np.where(state < State.OVERTURNS, quotient(1.0, share, np.inf), 0.0)
    return Equilibrium(section, sample, wedges, water, forces, gap, safety, state)
