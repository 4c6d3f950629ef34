"""The loads on the stem, and its shear and moment (TR-21-1 3.6, 3.7 and Appendix B).

Every load is a multiplier and a profile, and is positive towards the toe.
"""

import csv
import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from twlib.arrays import Values
from twlib.resources import DATA
from twlib.soil.earth_pressure import at_rest_horizontal_tan
from twlib.twall.mechanics import earthquake
from twlib.twall.mechanics.batches import either, every, quotient, some, total
from twlib.twall.mechanics.diagrams import Diagram, Point, Profile
from twlib.twall.mechanics.equilibrium import AT_REST, Equilibrium
from twlib.twall.mechanics.factors import LoadFactors
from twlib.twall.mechanics.rules import Rules
from twlib.twall.mechanics.section import Section
from twlib.twall.mechanics.strength import Sample, Wedges, mobilise
from twlib.twall.mechanics.water import Column, Water

LOAD_FACTOR = 2.2
"""Nominal capacity over the load that sizes it (EM 1110-2-2104 Table 3-1, as quoted in TR-21-1 3.6)."""
STATIONS = 24
"""The stem is checked at this many evenly spaced heights, and under each line load."""

Loads = dict[str, tuple[Values, Profile]]


class Capacity(NamedTuple):
    """The lognormal capacity of reinforced concrete: mean over nominal, COV, and the report's own mean."""

    bias: float
    cov: float
    published_mean: float


STRENGTH = {
    name: Capacity(*map(float, numbers))
    for name, *numbers in csv.reader(
        (DATA / "tables" / "stem-capacity.csv").read_text("utf-8").splitlines()[2:]
    )
}


def follows_sliding(section: Section, rules: Rules) -> bool:
    """Whether the stem is loaded by the wedges at the wall's sliding FS, as in the report."""
    return section.method == "wedges" and rules.stem_follows_sliding


def own_loads(section: Section, sample: Sample, rules: Rules, factors: LoadFactors | None = None) -> Loads:
    """The loads on a stem, whatever its base does.

    Under the wedges the driving soil is at rest (FS = 1.5), and the other side pushes back with
    K0 = 1 − sin φ'. Under a classical method the driving soil has that method's pressure, and the other
    gives no help.
    """
    is_wedges = section.method == "wedges"
    wedges = mobilise(section, sample, 1 / AT_REST if is_wedges else 1.0, section.way)
    behind, front = (
        wedge._replace(
            coefficient=either(wedge.drives, wedge.coefficient, at_rest_horizontal_tan(soil.tan_phi, 0.0)),
            cohesion=either(wedge.drives, wedge.cohesion, 0.0),
        )
        for wedge, soil in zip(wedges.pair, sample.fills, strict=True)
    )
    help_counted = section.passive_share if is_wedges else 0.0
    return _loads(
        section,
        replace(wedges, behind=behind, front=front),
        section.full_contact,
        help_counted,
        rules,
        factors,
    )


def pressures(solved: Equilibrium, rules: Rules) -> Loads:
    """The loads on the stem of a solved wall, by name."""
    section = solved.section
    if follows_sliding(section, rules):
        return _loads(section, solved.wedges, solved.water, section.passive_share, rules)
    return own_loads(section, solved.sample, rules, solved.factors)


def _loads(
    section: Section,
    wedges: Wedges,
    water: Water,
    help_counted: Values,
    rules: Rules,
    factors: LoadFactors | None = None,
) -> Loads:
    """No shear acts on the top of the slab, so each soil block passes on what the wedge beside it exerts.

    That is the report's way (Eq. B.21, B.23, B.56 to B.58). A classical method acts on the stem itself.
    """
    loads: Loads = {}
    slab, way, factor = section.behind.slab, wedges.way, factors or LoadFactors()
    for side, wedge, column in zip(section.sides, wedges.pair, water.columns, strict=True):
        pore_pressure = column.pore_pressure
        if section.method != "wedges" and some(side.tan_slope):
            side = side._replace(level=side.at_stem)
            column = Column.of(side, column.gradient, section.water_weight)
        stress = column.stress._replace(uniform=either(wedge.drives, side.surcharge, 0.0))
        counted = side.sign * either(wedge.drives, factor.earth_pressure, help_counted)
        if earthquake.shakes(section):
            tilt = earthquake.tan_psi(section, side, column)
            counted = counted * either(wedge.drives, 1.0, earthquake.passive_left(section, wedge, tilt))
            if some(wedge.drives):
                extra = wedge.drives * earthquake.extra_coefficient(section, wedge, tilt) * stress.force(slab)
                loads[f"seismic {side.soil}"] = (
                    factor.earthquake * side.sign * extra,
                    earthquake.increment_diagram(side.level, slab),
                )
            if some(side.water > side.at_stem):
                surge = factor.earthquake * way * section.kh * section.water_weight
                loads[f"surge of the water {side.where}"] = surge, earthquake.free_water(side)
        # The earth pressure's factor multiplies the whole diagram, so the surcharge enters at its own over that.
        stress = stress._replace(
            uniform=stress.uniform * quotient(factor.surcharge_push, factor.earth_pressure)
        )
        loads[side.soil] = counted * wedge.coefficient, wedge.acting_stress(stress)
        loads["water in the backfill" if side.sign > 0 else "water in front"] = (
            factor.water * side.sign,
            pore_pressure,
        )
    if some(section.kh):
        taper = Diagram(
            ((section.top, section.behind.lean + section.front.lean),), thickness(section, section.top)
        )
        loads["inertia of the stem"] = factor.earthquake * way * section.kh * section.concrete_weight, taper
    line_loads = (factors.on(load, way) if factors else load for load in section.line_loads)
    loads |= {x.name: (x.horizontal, Point(x.z)) for x in line_loads if some(x.horizontal)}
    if rules.stem_pool_twice:
        loads["pool, a second time"] = -1.0, Diagram(((section.h5, section.water_weight),))
    return loads


def thickness(section: Section, level: Values) -> Values:
    """The stem's thickness at a height above the underside of the base."""
    return section.behind.face(level) - section.front.face(level)


def effect(loads: Loads, kind: str, level: Values) -> Values:
    """The shear ("force", Eq. B.75) or the "moment" (Eq. B.76) at a height above the underside of the base."""
    return total(factor * getattr(profile, kind)(level) for factor, profile in loads.values())


def shear(solved: Equilibrium, rules: Rules, height: Values = 0.0) -> Values:
    """Shear in the stem at a height above the slab, positive towards the toe."""
    return effect(pressures(solved, rules), "force", solved.section.behind.slab + height)


def moment(solved: Equilibrium, rules: Rules, height: Values = 0.0) -> Values:
    """Bending moment in the stem at a height above the slab, positive with its back in tension."""
    return effect(pressures(solved, rules), "moment", solved.section.behind.slab + height)


def worst_effect(section: Section, loads: Loads, kind: str, to_the_bars: Values = 0.0) -> Values:
    """The largest shear or moment along the stem, as the one at the foot that would be as severe.

    Soil or water that pushes back can leave the shear largest above the foot. A tapered stem's capacity is
    taken to fall in proportion to its thickness, less any distance from its face `to_the_bars`.
    """
    slab, top = section.behind.slab, section.top
    worst = np.abs(effect(loads, kind, slab))
    is_even = not (some(to_the_bars) and some(section.behind.lean + section.front.lean))
    if is_even and _grows_downwards(section, loads):
        return worst
    levels = [slab + (top - slab) * step / STATIONS for step in range(1, STATIONS + 1)]
    for _, profile in loads.values():
        if isinstance(profile, Point):
            levels += [np.clip(profile.top + step * top, slab, top) for step in (0, 1e-9)]
    for level in levels:
        severity = (thickness(section, slab) - to_the_bars) / (thickness(section, level) - to_the_bars)
        worst = np.maximum(worst, severity * np.abs(effect(loads, kind, level)))
    return worst


def _grows_downwards(section: Section, loads: Loads) -> bool:
    """Whether the foot is surely the worst place, because the net pressure is straight between kinks and rises."""
    diagrams = [profile for _, profile in loads.values() if isinstance(profile, Diagram)]
    if len(diagrams) < len(loads):
        return False
    slab = section.behind.slab
    kinks = [slab, *(np.clip(top, slab, section.top) for x in diagrams for top, _ in x.triangles)]
    if any(np.ndim(kink) for kink in kinks):
        return False
    steps = [x.top * (1 + 1e-9) for x in diagrams if some(x.uniform) and slab <= x.top < section.top]
    levels = sorted({*kinks, *steps}, reverse=True)
    net = [section.way * effect(loads, "at", level) for level in levels]
    tapers = some(section.behind.lean + section.front.lean)
    if tapers and any(some(x.top > section.top) for x in diagrams):
        return False
    return all(every(lower >= (upper if tapers else 0)) for upper, lower in itertools.pairwise([0.0, *net]))
