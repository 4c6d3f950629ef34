"""Uplift, bearing capacity and the resultant's indices, as Wolff and Wang (1992) define them."""

import warnings

import numpy as np

from twlib.arrays import Values
from twlib.errors import ModelError, TwlibWarning, check_range, keyword_hints
from twlib.reliability.moments import beta_normal
from twlib.soil.bearing import POLE, assemble, bearing_factors, embedment_factors, inclination_factors

POSITIONS = {"toe": 0.0, "1/6": 1 / 6, "1/4": 1 / 4, "kern": 1 / 3}
"""Limits on the resultant's distance from an edge, over B: 0, 50, 75 and 100% of the base in compression."""


@keyword_hints
def uplift(
    width: float, high_pool: float, low_pool: float, drainage: Values, water_weight: float
) -> tuple[Values, Values]:
    """The uplift force (Figure 5.2) and its moment about the toe (Appendix B).

    The drainage factor E is 1 for the low pool's pressure throughout, 0 for a straight line and −1 for
    the high pool's throughout. Above 0 the excess pressure is a triangle that E lowers. Below 0 the high
    pool's pressure covers a length |E| B and falls in a straight line beyond it (¶10.6).
    """
    check_range("width", width, above=0)
    check_range("low_pool", low_pool, at_least=0)
    check_range("high_pool", high_pool, at_least=low_pool, unit="(the low pool)")
    e, excess = np.asarray(drainage), high_pool - low_pool
    moment = np.where(e < 0, 1 / 2 - (1 + e) ** 2 / 6, (1 - e) / 3)
    force = water_weight * width * (low_pool + excess * (1 - e) / 2)
    return force, water_weight * width**2 * (low_pool / 2 + excess * moment)


def embedment_notes(depth: float, width: Values) -> tuple[str, ...]:
    """A remark if the depth exceeds any of these effective widths. A width of 0 has no capacity to overstate."""
    deepest = np.max(depth / np.extract(np.greater(width, 0), width), initial=0)
    if deepest <= 1 + 1e-9:
        return ()
    return (
        f"Meyerhof's embedment factor holds only to D/B = 1, and depth over effective width reaches {deepest:.3g}. "
        "The factor is not capped here, so the bearing capacity may be too high.",
    )


@keyword_hints
def ultimate_load(
    cohesion: Values,
    friction_angle: Values,
    unit_weight: Values,
    overburden: Values,
    width: Values,
    depth: float,
    inclination: Values,
    warn: bool = True,
) -> Values:
    """Meyerhof's ultimate load on a strip of effective `width` (¶7.3). Angles are in degrees.

    Unlike `soil.bearing.bearing_capacity`, this follows Wolff and Wang right up to the pole of Nγ. Nor does
    it cap the embedment factor at D/B = 1: it warns of a greater depth, unless ``warn=False``.
    """
    check_range("width", width, above=0)
    if np.max(friction_angle) >= POLE:
        raise ModelError(
            f"Meyerhof's Nγ is infinite at a friction angle of {POLE:.1f}°, and this analysis reaches "
            f"{np.max(friction_angle):.1f}°. Wolff and Wang lower the COV of tan φ to 0.30 to stay below it."
        )
    if warn and (notes := embedment_notes(depth, width)):
        warnings.warn(notes[0], TwlibWarning, stacklevel=3)
    factors = {
        "bearing": bearing_factors(friction_angle),
        "embedment": embedment_factors(friction_angle, depth / width),
        "inclination": inclination_factors(friction_angle, inclination),
    }
    return width * sum(assemble(cohesion, overburden, unit_weight * width / 2, factors).terms)


@keyword_hints
def position_indices(mean: float, sd: float, width: float) -> dict[str, float]:
    """β for each of `POSITIONS`, from the moments of a normal resultant position (¶6.6, 6.7)."""
    check_range("width", width, above=0)
    nearest = min(mean, width - mean)
    return {name: float(beta_normal(nearest, sd, share * width)) for name, share in POSITIONS.items()}


@keyword_hints
def rating(beta: float) -> str:
    """Wolff and Wang's band for a β of sliding or overturning (conclusions 15 and 16). It ranks structures."""
    check_range("beta", beta)
    return "highly reliable" if beta > 4 else "marginal" if beta >= 3 else "high priority"
