"""What a calculation report says of its method, of what it assumed, and of what it did not check."""

from collections.abc import Iterator

from twlib import twall
from twlib.display.words import label

ASSUMPTIONS = (
    "twlib is for teaching and study. It replaces no engineer's check.",
    "The wall is rigid and in plane strain. Forces and moments are per unit length of wall.",
    "Each PUP (probability of unsatisfactory performance) is conditional on its load case, and counts only the "
    "uncertainties that the wall gives. The summary lists what was taken as certain.",
    "Unless the wall says otherwise, friction angles are independent and normal, within 5 standard deviations of "
    "their means, and cohesion, undrained strength, surcharge and the concrete's capacities are lognormal. A soil "
    "that gives its scales of fluctuation is averaged along each slip surface.",
    "A sample in which the wall floats, or the soil beside it heaves or slides, has no equilibrium. It fails every "
    "limit state that needs one, so several can show the same β.",
    "The limit states share one standard normal variable for each soil. The bounds on the system PUP hold "
    "without that assumption.",
    "Not checked: deep-seated sliding, settlement, piping, liquefaction, waves, and any concrete "
    "whose bars are not given.",
)
"""What holds for every wall."""

EARTH_PRESSURE = {
    "wedges": "the three mobilised wedges of ERDC/ITL TR-21-1",
    "rankine": "Rankine's active and passive earth pressures",
    "coulomb": "Coulomb's active earth pressure, with the log-spiral passive resistance",
    "at-rest": "earth pressure at rest, with Rankine's passive resistance",
}
WATER = {"seepage": "a line of seepage", "hydrostatic": "hydrostatic water"}
BEARING = {
    "meyerhof": "Meyerhof's bearing equation (TR-21-1 Appendix D)",
    "eurocode": "the bearing equation of Eurocode 7, Annex D",
    "vesic": "Vesić's bearing equation",
}
UNDRAINED = "the undrained bearing equation of Eurocode 7, Annex D.3"


def method(wall: twall.Wall) -> str:
    """One sentence that names the wall's method."""
    is_wet = any(max(case.water_table or 0, case.pool or 0) > 0 for case in wall.cases.values())
    bearing = (
        "a given bearing resistance" if wall.foundation.bearing_resistance else BEARING[wall.method.bearing]
    )
    undrained = [case.drainage == "undrained" for case in wall.cases.values()]
    if any(undrained) and not wall.foundation.bearing_resistance:
        bearing = UNDRAINED if all(undrained) else f"{bearing} or, in an undrained case, {UNDRAINED}"
    parts = [EARTH_PRESSURE[wall.method.earth_pressure], *[WATER[wall.method.water]] * is_wet]
    return f"The method uses {', '.join(parts)}, and {bearing}."


def verdict(assessment: twall.Assessment) -> str:
    """Whether the wall is good enough, and by what measure."""
    uncertain = assessment.wall.is_uncertain
    measure = f"the target β of {assessment.target_beta:g}" if uncertain else "the usual factors of safety"
    if set(assessment.verdicts.values()) == {"met"}:
        return f"Every load case meets {measure}."
    short = "; ".join(f"{name!r}: {text}" for name, text in assessment.verdicts.items() if text != "met")
    return f"The wall is NOT shown to meet {measure} ({short})."


def _certainties(assessment: twall.Assessment) -> Iterator[str]:
    """What the probabilities leave out, and whether that flatters the wall."""
    cases = assessment.cases.values()
    certain = dict.fromkeys(words for case in cases for words in case.analysis.certain)
    variables = next(iter(cases)).analysis.variables
    angles = [label(name) for name, x in variables.items() if name.startswith("phi") and not x.sd]
    if listed := [*([] if "friction angles" in certain else angles), *certain]:
        yield f"Taken as certain, in some case or in all: {', '.join(listed)}."
    if not assessment.wall.uncertainty.has_model_error:
        short = [
            repr(name)
            for name, x in assessment.cases.items()
            if x.typical and x.typical.beta < assessment.target_beta
        ]
        yield (
            "The wall allows for no error in its equations, so its β flatters it. The summary also gives β with "
            "typical model errors and unit weights, which typical = true under [uncertainty] would adopt."
            + f" With those it is below the target in {', '.join(short)}."
            * bool(short)
        )


def limits(assessment: twall.Assessment) -> Iterator[str]:
    """What a reader of the summary must know about the probabilities in it."""
    wall = assessment.wall
    if not wall.has_covs:
        yield (
            "The wall gives no COV, so it has no probability. To get one, give each soil a cov, such as "
            "0.10, or set typical = true under [uncertainty]."
        )
        return
    if not wall.is_uncertain:
        yield (
            "Nothing in the soil is uncertain, because every COV is 0. Overturning, sliding and bearing then either "
            "hold or fail outright, any β is that of the stem's strength alone, and the wall is judged by its "
            "factors of safety."
        )
    else:
        yield from _certainties(assessment)
    sized = next(iter(assessment.cases.values())).analysis.sized_capacities
    for source in dict.fromkeys(sized.values()):
        names = " and ".join(label(name) for name in sized)
        yield (
            f"The wall gives no capacity for {names}, so twlib took {source}. "
            "That β describes an assumed stem, and not yours: give its bars, or its capacity under [stem]."
        )


def conventions(wall: twall.Wall) -> Iterator[str]:
    """How the hand calculation is set out, since books differ."""
    yield (
        "The free body lies between vertical planes through the toe and the heel. Moments are about the edge that "
        "the wall is pushed towards. The uplift is among the overturning moments. The water in front, and the "
        "vertical part of the thrust behind, are among the resisting ones."
    )
    if wall.method.earth_pressure == "wedges":
        yield (
            "Forces, moments and base pressures are those with the soils' strength divided by 1.5, which stands "
            "for rest. The sliding FS is the one factor on all three soils that brings the wall to the point of "
            "sliding, and a bearing equation is worked at that FS."
        )
    else:
        yield (
            "The sliding FS is the base's friction and adhesion, and the passive resistance, over the net push. The "
            "passive resistance enters sliding alone: it is in no moment, and does not lessen the load's inclination. "
            "The stem takes the method's own pressure, with no help from the soil in front."
        )
    if wall.geometry.cutoff_depth:
        yield "The cut-off only lengthens the seepage path. No force on it, and no resistance from it, is counted."
    if wall.method.passive_share < 1:
        yield f"{wall.method.passive_share:.0%} of the passive resistance is counted."
    if not wall.method.toe_soil:
        yield "The soil over the toe is not counted as weight."
    if wall.foundation.bearing_resistance:
        yield "The bearing FS is the given resistance over the largest base pressure."
    else:
        yield (
            "The bearing FS is the ultimate pressure times the effective width B − 2e, over the vertical force. The "
            "ultimate pressure over the largest base pressure is given too."
        )
    yield (
        "Heel and toe moments are at the faces of the stem, with the uplift and the base pressure included. They "
        "are positive with the top of the heel and the bottom of the toe in tension."
    )
    yield "The usual factors of safety follow common US practice for each class of load. They are no code check."


def rules(assessment: twall.Assessment) -> str:
    """Which of TR-21-1's departures from its own statics are followed."""
    on = [name for name, is_on in vars(assessment.rules).items() if is_on]
    if on:
        return f"The as-published rules of TR-21-1 are on: {', '.join(on)}."
    if assessment.wall.method.earth_pressure == "wedges":
        return "Forces follow the statics. The stem takes the soil on both of its sides at rest."
    return "Forces follow the statics."
