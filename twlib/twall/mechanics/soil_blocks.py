"""The blocks of soil that stand on the slab between the wedges and the stem (TR-21-1 Appendix B)."""

from dataclasses import dataclass

import numpy as np

from twlib.arrays import Values
from twlib.results import Result
from twlib.twall.mechanics.batches import either, quotient, total
from twlib.twall.mechanics.diagrams import Diagram
from twlib.twall.mechanics.equilibrium import Equilibrium
from twlib.twall.mechanics.forces import IN_FRONT
from twlib.twall.mechanics.outline import Side
from twlib.twall.mechanics.strength import Wedge

DOWNDRAG = 0.1
"""The vertical shear coefficient K of Eq. B.24, for a tall stem and dense backfill."""


@dataclass(frozen=True)
class SoilBlock(Result):
    """The vertical forces on the soil above the heel or the toe (Figures B-3 and B-6).

    `outer_shear` acts on the plane through the slab's end and `stem_shear` on the stem; both are positive
    downwards on the block. `position` is that of `normal`, from the slab's end. It can lie outside
    a light block, where the report's assumed shears cannot all act; the stem's loads do not depend on it.
    """

    weight: Values
    uplift: Values
    outer_shear: Values
    stem_shear: Values
    normal: Values
    position: Values


def submergence_correction(solved: Equilibrium) -> Values:
    """C_wt of Eq. B.25: 1 less the share of the soil on the stem that is under the water table."""
    side = solved.section.behind
    wet = np.maximum(np.minimum(side.water, side.at_stem) - side.slab, 0)
    return 1 - quotient(wet, side.at_stem - side.slab)


def heel_block(solved: Equilibrium) -> SoilBlock:
    """Soil block - right (Eq. B.24 to B.32). Settling fill hangs on the stem, which holds the block up."""
    section, side = solved.section, solved.section.behind
    stress = section.backfill_stress(solved.water, side.surcharge)
    at_stem = Diagram(
        ((side.at_stem, side.moist), (np.minimum(side.wet, side.at_stem), stress.triangles[1][1]))
    )
    drag = DOWNDRAG * submergence_correction(solved) * at_stem.force(side.slab)
    return _block(solved, side, _outer_shear(solved.wedges.behind, stress, side), -drag)


def toe_block(solved: Equilibrium) -> SoilBlock:
    """Soil block - left, with the pool above it (Eq. B.62 to B.71). It is passive on both of its sides."""
    side = solved.section.front
    shear = _outer_shear(solved.wedges.front, solved.section.buttress_stress(solved.water), side)
    return _block(solved, side, shear, -shear)


def _outer_shear(wedge: Wedge, stress: Diagram, side: Side) -> Values:
    size = wedge.coefficient * wedge.acting_stress(stress).force(side.slab) * wedge.tan_delta
    return either(wedge.drives, size, -size)


def _block(solved: Equilibrium, side: Side, outer: Values, inner: Values) -> SoilBlock:
    section, length = solved.section, side.sign * (side.edge - side.foot)
    loads = section.fill_on(side)
    weight = total(load.vertical for load in loads)
    weight_moment = total(load.vertical * side.sign * (side.edge - load.x) for load in loads)
    uplift = solved.water.columns[side.sign == IN_FRONT].pore_pressure.at(side.slab) * length
    normal = weight + outer + inner - uplift
    turning = weight_moment + inner * length - uplift * length / 2
    position = either(normal > 1e-9 * weight, quotient(turning, normal), 0.0)
    return SoilBlock(weight, uplift, outer, inner, normal, position)
