"""Heave where the seepage leaves the ground: the critical gradient against the flow net's exit gradient.

The net is solved with the wall's mean dimensions and conductivities, and the water levels and unit weights
are each sample's own. Soil can heave only once the water has risen through it, so on the side where the water
leaves, its level is never taken below the ground.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from twlib.arrays import Values
from twlib.errors import ModelError
from twlib.results import number
from twlib.soil import flow_net
from twlib.soil.flow_net import Ground
from twlib.soil.seepage import submerged_unit_weight
from twlib.twall.mechanics.batches import either, every, quotient, some
from twlib.twall.mechanics.model import Model
from twlib.twall.mechanics.outline import Side
from twlib.twall.mechanics.rules import Rules
from twlib.twall.mechanics.section import Section, inputs_of

LAYER = "soil.foundation.pervious_depth"
MOST_NETS = 1000
"""The most walls of different dimensions that one array of inputs may hold, since each needs its own net."""


class Exit(NamedTuple):
    """The prism of soil at one edge of the base, with the gradient in it and the one that would lift it."""

    depth: Values
    critical: Values
    gradient: Values


def applies(model: Model) -> bool:
    """Whether the wall gives the depth of its pervious layer."""
    return model.inputs[LAYER] is not None


def check_layer(model: Model) -> None:
    """Raise `ModelError` where the flow net does not apply. A wall with no pervious layer passes."""
    if not applies(model):
        return
    inputs = model.means.inputs
    for key in ("geometry.key_depth", "geometry.cutoff_depth"):
        depth, layer = (np.ravel(x) for x in np.broadcast_arrays(inputs[key], inputs[LAYER]))
        if (seals := depth >= layer).any():
            raise ModelError(
                f"{key} must be below {LAYER} = {layer[seals][0]:g}, got {depth[seals][0]:g}. A barrier that "
                "reaches the bottom of the pervious layer stops the flow, and then there is no flow net. "
                "Shorten it, or leave pervious_depth out."
            )
    for soil in ("backfill", "buttress"):
        ratio = inputs[f"soil.{soil}.conductivity"] / inputs["soil.foundation.conductivity"]
        if (contrast := np.max(np.maximum(ratio, 1 / ratio))) > flow_net.CONTRAST:
            raise ModelError(
                f"soil.{soil}.conductivity and soil.foundation.conductivity differ by a factor of {contrast:g}, "
                f"and the flow net allows at most {flow_net.CONTRAST:g}."
            )


def _dimensions(section: Section, layer: Values) -> dict[str, Values]:
    front, behind = section.front, section.behind
    return {
        "base": section.base,
        "layer": layer,
        "toe_embedment": front.level,
        "heel_embedment": behind.level,
        "toe_conductivity": front.conductivity / section.foundation_conductivity,
        "heel_conductivity": behind.conductivity / section.foundation_conductivity,
        "slab": front.slab,
        "toe_length": front.foot,
        "heel_length": section.base - behind.foot,
        **{f"key_{name}": value for name, value in section.key._asdict().items()},
        "cutoff_depth": section.cutoff[0],
        "cutoff_position": section.cutoff[1],
    }


def net_under(section: Section) -> flow_net.FlowNet:
    """The flow net of a wall in one load case, in the soil that lies below the water on each side."""
    return _wet_net(Model(inputs_of(section.wall, section.case_name), Rules()))


def _wet_net(model: Model) -> flow_net.FlowNet:
    if not applies(model):
        raise ModelError(f"A flow net needs {LAYER}, the depth of the pervious layer below the base.")
    check_layer(model)
    section = model.section
    wet = {"toe_embedment": section.front.wet, "heel_embedment": section.behind.wet}
    dimensions = _dimensions(section, model.inputs[LAYER]) | wet
    return flow_net.solve(Ground(**{name: float(x) for name, x in dimensions.items()}))


def _prism(means: Model, edge: str, **changes: float) -> tuple[Values, Values]:
    """The prism's depth and its gradient per unit of head. Dimensions that are arrays get a net for each wall."""
    dimensions = _dimensions(means.section, means.inputs[LAYER]) | changes
    if not any(map(np.ndim, dimensions.values())):
        return flow_net.exit_prism(Ground(**{name: float(x) for name, x in dimensions.items()}), edge)
    table = np.column_stack(np.broadcast_arrays(*dimensions.values()))
    walls, which = np.unique(table, axis=0, return_inverse=True)
    if len(walls) > MOST_NETS:
        raise ModelError(
            f"Heave needs a flow net for each of {len(walls):,} walls with different dimensions or conductivities, "
            f"and at most {MOST_NETS:,} are allowed. Give fewer values, and interpolate between them."
        )
    grounds = (Ground(**dict(zip(dimensions, wall, strict=True))) for wall in walls.tolist())
    depth, gradient = np.transpose([flow_net.exit_prism(ground, edge) for ground in grounds])
    return depth[which.ravel()], gradient[which.ravel()]


def _sides(section: Section, edge: str) -> tuple[Side, Side]:
    """The side at an edge, and the other side."""
    return (section.front, section.behind) if edge == "toe" else (section.behind, section.front)


def exit_at(model: Model, edge: str) -> Exit:
    """The gradients at the "toe" or the "heel". The exit gradient is 0 where no water rises out of the ground."""
    section, means = model.section, model.means
    (outlet, inlet), (mean_outlet, mean_inlet) = _sides(section, edge), _sides(means.section, edge)
    head = np.maximum(inlet.water - np.maximum(outlet.water, mean_outlet.level), 0)
    depth, per_head = _prism(means, edge)
    dry_share = either(head > 0, np.maximum(1 - quotient(inlet.water, mean_inlet.level, 1.0), 0), 0.0)
    if some(dry_share):
        # Fill above the water resists no flow. The line from all of the fill to none of it errs on the safe side.
        bare = _prism(means, edge, **{"heel_embedment" if edge == "toe" else "toe_embedment": 0.0})[1]
        per_head = per_head + dry_share * (bare - per_head)
    in_fill = mean_outlet.level / depth
    saturated = in_fill * outlet.saturated + (1 - in_fill) * section.foundation_saturated
    critical = submerged_unit_weight(saturated, section.water_weight) / section.water_weight
    return Exit(depth, critical, per_head * head)


def gradients(model: Model) -> tuple[Values, Values, Values]:
    """The critical and the exit gradient on the side with the lower water. Neither needs an equilibrium."""
    check_layer(model)
    forwards = model.section.h6 >= model.section.h5
    if every(forwards) or not some(forwards):
        _, critical, gradient = exit_at(model, "toe" if some(forwards) else "heel")
        return critical, gradient, False
    toe, heel = exit_at(model, "toe"), exit_at(model, "heel")
    return either(forwards, toe.critical, heel.critical), either(forwards, toe.gradient, heel.gradient), False


def remarks(model: Model) -> Iterator[str]:
    """What a reader of the heave check must know, at the wall's own values. Nothing, if it has no such check."""
    section, unit = model.section, model.section.wall.labels
    if not applies(model):
        return
    check_layer(model)
    if section.h5 == section.h6:
        yield "The water stands equally high on both sides, so there is no flow to cause heave."
        return
    edge = "toe" if section.h6 > section.h5 else "heel"
    (outlet, inlet), (depth, critical, gradient) = _sides(section, edge), exit_at(model, edge)
    if not gradient:
        yield f"No water stands above the ground at the {edge}, so none rises out of it to cause heave."
    else:
        yield (
            f"The flow net gives an exit gradient of {gradient:.2f} at the {edge}, against a critical gradient of "
            f"{critical:.2f}. It is the mean over a prism of soil {number(depth, 3)} {unit.length} deep and half as "
            "wide. The net is for the mean dimensions and conductivities, in a uniform layer, and it does not "
            "check piping by erosion."
        )
        if outlet.level < depth == flow_net.LEAST_DEPTH * section.base:
            yield (
                "That depth is a twentieth of the base's width, which is only a convention. At a corner with no "
                "embedment the gradient is infinite, and a quarter of the depth would double its mean."
            )
        if outlet.water < outlet.level:
            yield f"For heave, the seepage is taken to have filled the {outlet.soil} to its surface."
        if inlet.water < inlet.level:
            yield (
                f"The {inlet.soil} is partly above the water, so the exit gradient is interpolated between the nets "
                "with all of it and with none of it. That errs on the safe side."
            )
    yield _uplifts(model)


def _uplifts(model: Model) -> str:
    section = model.section
    by_net = section.water_weight * _wet_net(model).uplift(section.h6, section.h5)[0]
    method = "the line of seepage" if section.seeps else "the straight line of hydrostatic uplift"
    unit, used = section.wall.labels.force, section.full_contact.uplift
    return (
        f"With the whole base in contact, the flow net gives an uplift of {number(by_net)} {unit} and {method} "
        f"gives {number(used)} {unit}. The limit states other than heave use the second."
    )
