"""Whether the model applies to a wall at its own values, and what a reader of its results must also know."""

from collections.abc import Iterator

import numpy as np

from twlib.errors import ModelError
from twlib.results import number
from twlib.soil.earth_pressure import atand
from twlib.soil.seepage import submerged_unit_weight
from twlib.twall.mechanics import bearing, concrete, earthquake, heave, slab, sliding, stem
from twlib.twall.mechanics.batches import quotient, reshaped
from twlib.twall.mechanics.equilibrium import State, slope_slides
from twlib.twall.mechanics.model import Model
from twlib.twall.mechanics.strength import LEAST_COEFFICIENT


def check_applies(model: Model) -> None:
    """Raise `ModelError` where the ground fails or the wall floats before any limit state can be checked."""
    heave.check_layer(model)
    section, water = model.section, model.section.full_contact
    refusal, unit = f"The model does not apply to the case {section.case_name!r}:", section.wall.labels.force
    for place, column in zip(("heel", "toe"), water.columns, strict=True):
        if column.stress.at(0.0) < 0:
            raise ModelError(
                f"{refusal} heave or piping at the {place}. Water rises through the soil there at a gradient of "
                f"{-column.gradient:.2f} and lifts it. Lengthen the seepage path or lower the difference in head."
            )
    weight = sum(force.vertical for force in section.loads)
    if water.uplift >= weight:
        raise ModelError(
            f"{refusal} flotation. The uplift of {number(water.uplift)} {unit} exceeds the weight of "
            f"{number(weight)} {unit}."
        )
    if slope_slides(section, model.sample, model.common.wedges.way).any():
        needs = [
            f"{atand(side.tan_slope) + atand(earthquake.tan_psi(section, side, column)):.1f}° in the {side.soil}"
            for side, column in zip(section.sides, water.columns, strict=True)
            if side.level > 0
        ]
        raise ModelError(
            f"{refusal} by its friction alone the ground would slide, so Mononobe-Okabe has no solution. "
            f"With kh = {section.kh:g} it needs a friction angle of at least θ + ψ, which is {' and '.join(needs)}."
        )


def cautions(model: Model) -> Iterator[str]:
    """Reasons not to use the results as they stand. Each is raised as a warning."""
    section, solved = model.section, reshaped(model.common, ())
    forwards, gw = section.h6 > section.h5, section.water_weight
    side, edge = (section.front, "toe") if forwards else (section.behind, "heel")
    critical = submerged_unit_weight(side.saturated if side.wet else section.foundation_saturated, gw) / gw
    if not heave.applies(model) and (gradient := section.exit_gradient) >= critical:
        ground = f"the {side.soil}" if side.wet else "the bare foundation"
        yield (
            f"Piping at the {edge} is likely and is not in the PUP: water leaves {ground} at a gradient "
            f"of {gradient:.2f}, and the critical gradient is {critical:.2f}."
        )
    if heave.applies(model):
        lifts, rises, _ = heave.gradients(model)
        if rises >= lifts:
            yield f"The ground heaves at the {edge}: its gradient of {rises:.2f} is past the critical {lifts:.2f}."
    if section.case.pool is None and section.h6 > section.h4 and 0 < section.h3 < section.h6:
        yield (
            "The case has a flood behind the wall and no pool, so the soil in front is taken as drained, with its "
            f"whole weight and strength. Seepage will soon fill it: give pool = {section.h3:g}, unless it has drains."
        )
    if (unhelped := model.without_variable_help()) is not None:
        without = unhelped.common.factor_of_safety[0]
        if without < solved.factor_of_safety:
            yield (
                f"A variable line load helps the wall: without it the sliding FS is {without:.2f}. Any β counts on "
                "that load, so add a load case that lacks it."
            )
    gap = model.at_rest.gap[0]
    if not section.seeps and gap and (section.h6 if gap > 0 else section.h5) > min(section.h5, section.h6):
        yield (
            f"The {'heel' if gap > 0 else 'toe'} lifts under water. Hydrostatic uplift allows for no gap, and a gap "
            'would raise the uplift: use water = "seepage", or widen the base.'
        )
    state = State(solved.state)
    if state == State.TIPS_FIRST:
        yield "As the soils are weakened the wall overturns before it slides: that sets its factor of safety."
    elif state != State.BALANCED:
        yield f"The wall has no equilibrium at the mean soils: it {state.name.lower()}."
    if model.at_rest.state[0] == State.OVERTURNS:
        yield "The resultant lies outside the base, so the base pressures and the heel's and toe's loads mean nothing."
    if section.is_undrained and 0 < bearing.bearing_width(solved) * solved.sample.cohesion < abs(
        solved.base_shear
    ):
        yield "The push exceeds the undrained strength of the effective width, so the base has no bearing capacity."
    if section.is_undrained and abs(solved.base_shear) > 0 == solved.sample.adhesion:
        yield "The base has no adhesion, so in an undrained case only the passive resistance holds it."


def remarks(model: Model) -> Iterator[str]:
    """What was assumed for this wall, and what was left unchecked."""
    section, inputs, solved = model.section, model.inputs, reshaped(model.at_rest, ())
    if solved.wedges.way < 0:
        yield (
            "The wall is pushed towards its backfill, and is analysed that way round: the soil in front drives, "
            "the backfill resists, and moments are about the heel."
        )
    if solved.factor_of_safety and model.common.factor_of_safety[0] == np.inf:
        yield "There is no net push on the wall, so its factor of safety against sliding is infinite."
    if section.method == "wedges" and solved.forces.base_shear < 0:
        yield (
            "At FS = 1.5 the resisting wedge pushes harder than is needed to hold the wall. That overstates its help "
            "against overturning, and moves the resultant away from it."
        )
    missing = [name for name, soil in section.wall.soils.items() if soil.conductivity is None]
    if section.seeps and section.h5 != section.h6 and missing:
        given = (
            ""
            if len(missing) == len(section.wall.soils)
            else f" to {inputs[f'soil.{missing[0]}.conductivity']:g} cm/s"
        )
        yield f"Conductivities that are not given ({', '.join(missing)}) are taken as equal{given}."
    if any(
        wedge.drives and wedge.cohesion and side.level
        for side, wedge in zip(section.sides, solved.wedges.pair, strict=True)
    ):
        yield (
            "The driving soil is cohesive. It carries no pull, and its pressure is never taken below "
            f"{LEAST_COEFFICIENT} of the vertical effective stress, or below Ka's where that is less."
        )
    if section.is_undrained:
        yield (
            "The foundation is undrained, so adhesion alone resists sliding. Bearing is checked in total stresses, by "
            "Eurocode 7's Annex D.3, whichever equation the method names."
        )
    if section.method == "wedges" and section.bearing_resistance is None:
        yield from _bearing_remark(model)
    if earthquake.shakes(section):
        yield "The earthquake is pseudo-static. Liquefaction and the foundation's own inertia are not checked."
    if section.cutoff[0] and not section.seeps:
        yield 'The cut-off does not change a hydrostatic uplift. With water = "seepage" it would.'
    if any(x.vertical and not section.front.foot <= x.x <= section.behind.foot for x in section.line_loads):
        yield "A vertical line load over the heel or the toe is taken as weight alone: it adds no pressure on the stem."
    if section.key.depth:
        yield from _key_remarks(model)
    yield from _concrete_remarks(model)
    yield from heave.remarks(model)


def _bearing_remark(model: Model) -> Iterator[str]:
    """The wedges load the foundation at the sliding FS, which matters if that is far from the 1.5 of rest."""
    both = reshaped((model.common, model.at_rest), ())
    if not all(solved.exists for solved in both):
        return
    used, at_rest = (quotient(bearing.bearing_capacity(x), bearing.bearing_load(x)[0]) for x in both)
    if abs(used - at_rest) > 0.05 * at_rest:
        yield (
            "Bearing is worked with the wedges at the sliding FS, as in TR-21-1. A higher FS means a larger thrust, so "
            f"a key or a rougher base can lower the bearing FS. With the wedges at 1.5 it would be {at_rest:.2f}."
        )


def _concrete_remarks(model: Model) -> Iterator[str]:
    solved = reshaped(model.at_rest, ())
    moments = {"stem": np.ravel(stem.effect(model.stem_loads, "moment", solved.section.behind.slab))[0]}
    moments |= {
        x: slab.cantilever(solved, side).moment
        for x, side in zip(("heel", "toe"), solved.section.sides, strict=True)
    }
    for member in model.inputs.wall.reinforcement:
        section = concrete.CrossSection.of(model.inputs, member)
        if moments[member] < 0:
            yield f"The {member} bends against its usual sense. Its bars are taken to be on that face as well."
        if concrete.aci_flexure(section).ductility < 1:
            yield f"The {member} is not tension-controlled by ACI 318, so it could fail with little warning."
        if section.steel < concrete.aci_least_steel(section, required=0.0):
            yield f"The {member} has less than ACI 318's minimum steel for a slab, 0.0018 of its gross section."
    if model.inputs.is_reinforced("stem") and any(vars(model.inputs.wall.stem).values()):
        yield "A capacity that [stem] gives is used in place of the one that the stem's bars would give."


def _key_remarks(model: Model) -> Iterator[str]:
    section, solved = model.section, reshaped(model.common, ())
    yield "The key's own concrete is not checked, and the soil's push on the key is in no moment."
    if section.key.depth < (least := sliding.LEAST_KEY_DEPTH * section.behind.slab) * (1 - 1e-9):
        yield (
            f"The key is less than {number(least, 3)} {section.wall.labels.length} deep, half the slab's thickness, "
            "so it is not trusted to force the slip into the soil: the interface's strength applies throughout."
        )
    on_base = sliding.base_plane(section, solved.sample, solved.forces, solved.gap).factor_of_safety
    if min(plane.factor_of_safety for plane in solved.planes) < on_base:
        yield (
            "The planes through the key's bottom are weaker than the base itself, because the push on the soil "
            "beside the key outweighs the resistance that is counted there. The key does not help this wall."
        )
