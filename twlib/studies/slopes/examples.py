"""The slopes of Kim and Salgado 2009, chapter 5, and the variability that goes with them.

The geometry is read from the labels of Figures 5.1, 5.5 and 5.20. The ground is cut off, and the last layer
ends, well clear of the critical circles.
"""

from twlib.errors import check_count, keyword_hints
from twlib.lrfd.calibration import Factors
from twlib.studies.slopes.fields import Variability
from twlib.studies.slopes.section import Layer, Slope, Surcharge

STATED = Variability()
"""The COVs and scale of fluctuation that 5.4 states."""
HALVED = STATED.scaled(0.5)
"""Half the stated soil COVs. This gives most of Kim and Salgado's probabilities; it describes no real soil."""
SENSITIVITY = Variability(0.2, 0.2, 0.05, fluctuation=10.0)
"""The variability of the studies in 5.1 to 5.3."""

TARGET_PUP = {1: 0.001, 2: 0.01, 3: 0.001, 4: 0.01, 5: 0.001, 6: 0.01}
"""The PUP to which Kim and Salgado tuned each example's mean strengths."""

PRINTED_FACTORS = {
    1: Factors(0.686, {"dead": 0.907, "live": 0.0}, 224.074, {"dead": 169.303, "live": 0.0}),
    2: Factors(0.779, {"dead": 0.999, "live": 0.0}, 333.352, {"dead": 259.692, "live": 0.0}),
    3: Factors(0.809, {"dead": 1.033, "live": 1.603}, 231.528, {"dead": 151.442, "live": 19.091}),
    4: Factors(0.752, {"dead": 0.897, "live": 1.188}, 254.624, {"dead": 179.469, "live": 25.372}),
    5: Factors(0.666, {"dead": 0.930, "live": 1.088}, 173.352, {"dead": 104.863, "live": 16.428}),
    6: Factors(0.758, {"dead": 0.876, "live": 1.849}, 264.908, {"dead": 189.582, "live": 18.740}),
}
"""Kim and Salgado's own optimum factors (Table 5.1) and nominal moments, from which their 5.4.7 starts."""

_TRAFFIC = Surcharge(12.0, -10.0, 0.0)


def _slope(*strengths: tuple[float, float], surcharge: Surcharge | None = None) -> Slope:
    rest = [(18.0, 2.887), (19.0, 0.0), (19.5, -5.774)]
    layers = [Layer(*strength, *others) for strength, others in zip(strengths, rest, strict=True)]
    return Slope([(-10, 5.774), (0, 5.774), (10, 0), (18, 0)], layers, surcharge)


def _embankment(fill: float, foundation: float) -> Slope:
    layers = [Layer(6.0, fill, 20.0, 0.0), Layer(5.0, foundation, 19.0, -5.0)]
    return Slope([(-10, 5), (0, 5), (5, 0), (13, 0)], layers, _TRAFFIC)


@keyword_hints
def example(number: int) -> Slope:
    """Example 1 to 6 of 5.4: four slopes of 30° in three layers, then one side of each of two embankments."""
    return [
        _slope((11.2, 10), (5, 20), (10, 20)),
        _slope((5, 10), (5, 23.7), (10, 10)),
        _slope((11.2, 10), (5, 24.6), (10, 20), surcharge=_TRAFFIC),
        _slope((11.2, 10), (5, 21), (10, 20), surcharge=_TRAFFIC),
        _embankment(36.25, 30),
        _embankment(33, 17.2),
    ][check_count("number", number, at_most=6) - 1]


@keyword_hints
def sensitivity_slope(top_friction_angle: float = 20.0) -> Slope:
    """The slope of Figure 5.1.

    Its top layer's friction angle reads 2°, with which the slope fails at its means. A digit seems to be
    missing, and 20° is assumed.
    """
    return _slope((6, top_friction_angle), (5, 25), (6, 11))
