"""The strength of a strip of reinforced concrete 1 m wide, by ACI 318 and by EN 1992-1-1.

The equations are in MPa and mm, and give kN and kN·m. The strip has one layer of bars and no stirrups.
"""

from typing import NamedTuple, Self

import numpy as np

from twlib.arrays import Values
from twlib.twall.description.inputs import Inputs
from twlib.twall.description.parts import US_BARS
from twlib.twall.description.units import convert

WIDTH = 1000.0
STEEL_MODULUS = 200_000.0
TENSION_CONTROLLED = 0.003
"""ACI 318-19 Table 21.2.2: the steel's strain beyond yield at which a section earns its whole φ."""
COMPRESSION_CONTROLLED_PHI = 0.65
DEEPEST_NEUTRAL_AXIS = 0.45
"""EN 1992-1-1 5.6.3: a ductile section has x/d at most this."""


class CrossSection(NamedTuple):
    """A member's thickness h and effective depth d, its steel As in mm² a metre, and its two strengths."""

    thickness: Values
    depth: Values
    steel: Values
    strength: Values
    steel_yield: Values

    @classmethod
    def of(cls, inputs: Inputs, member: str) -> Self:
        """The section of the "stem" at its foot, or of the "heel" or the "toe"."""

        def in_si(path: str, kind: str) -> Values:
            return convert(inputs[path], kind, inputs.wall.units, "SI")

        bars = f"reinforcement.{member}"
        if isinstance(size := inputs[f"{bars}.bar"], str):
            diameter, area = 25.4 * US_BARS[size][0], 25.4**2 * US_BARS[size][1]
        else:
            diameter = in_si(f"{bars}.bar", "detail")
            area = np.pi * diameter**2 / 4
        thickness = 1000 * in_si(f"geometry.{'stem' if member == 'stem' else 'slab'}_thickness", "length")
        return cls(
            thickness=thickness,
            depth=np.maximum(thickness - in_si(f"{bars}.cover", "detail") - diameter / 2, 1e-6),
            steel=area * WIDTH / in_si(f"{bars}.spacing", "detail"),
            strength=in_si("concrete.strength", "strength"),
            steel_yield=in_si("concrete.steel_yield", "strength"),
        )


class Flexure(NamedTuple):
    """A section as its concrete crushes. `ductility` runs from 0 for a brittle one to 1 for a ductile one."""

    moment: Values
    block_stress: Values
    block_depth: Values
    steel_stress: Values
    ductility: Values


def _crushing(
    section: CrossSection, block_stress: Values, block_ratio: Values, steel_yield: Values, crushing: Values
) -> tuple[Values, Values]:
    """The depth of the neutral axis and the steel's stress, from the balance of forces and plane sections."""
    block = (
        block_stress * block_ratio * WIDTH
    )  # The concrete's force for each mm of the neutral axis's depth.
    elastic = section.steel * STEEL_MODULUS * crushing
    if_elastic = (np.sqrt(elastic**2 + 4 * block * elastic * section.depth) - elastic) / (2 * block)
    axis = np.minimum(section.steel * steel_yield / block, if_elastic)
    return axis, block * axis / section.steel


def _flexure(section: CrossSection, block_stress: Values, steel_stress: Values, ductility: Values) -> Flexure:
    """M = As fs (d − a/2), where the stress block is a = As fs / (its stress × b) deep."""
    force = section.steel * steel_stress
    depth = force / (block_stress * WIDTH)
    return Flexure(force * (section.depth - depth / 2) / 1e6, block_stress, depth, steel_stress, ductility)


def aci_flexure(section: CrossSection) -> Flexure:
    """The nominal moment Mn, with Whitney's block of 0.85 f'c (ACI 318-19, 22.2)."""
    beta_1 = np.clip(0.85 - 0.05 * (section.strength - 28) / 7, 0.65, 0.85)
    axis, stress = _crushing(section, 0.85 * section.strength, beta_1, section.steel_yield, 0.003)
    beyond_yield = 0.003 * (section.depth - axis) / axis - section.steel_yield / STEEL_MODULUS
    return _flexure(
        section, 0.85 * section.strength, stress, np.clip(beyond_yield / TENSION_CONTROLLED, 0, 1)
    )


def corps_shear(section: CrossSection) -> Values:
    """The nominal shear Vc = 0.17 √f'c b d, which the Corps keeps for walls (EM 1110-2-2104)."""
    return 0.17 * np.sqrt(section.strength) * WIDTH * section.depth / 1e3


def aci_least_steel(section: CrossSection, required: Values) -> Values:
    """A beam's minimum, or a third more than is required if that is less, and never below a slab's.

    ACI 318-19, 9.6.1.2, 9.6.1.3 and 7.6.1.1.
    """
    beam = np.maximum(0.25 * np.sqrt(section.strength), 1.4) / section.steel_yield * WIDTH * section.depth
    return np.maximum(np.minimum(beam, 4 / 3 * required), 0.0018 * WIDTH * section.thickness)


def eurocode_flexure(section: CrossSection, gamma_c: float, gamma_s: float) -> Flexure:
    """The design moment MRd, with the rectangular block of EN 1992-1-1 3.1.7 and αcc = 1."""
    above_50 = np.maximum(section.strength - 50, 0)
    block_stress = (1 - above_50 / 200) * section.strength / gamma_c
    crushing = np.minimum(0.0026 + 0.035 * ((90 - section.strength) / 100) ** 4, 0.0035)
    axis, stress = _crushing(
        section, block_stress, 0.8 - above_50 / 400, section.steel_yield / gamma_s, crushing
    )
    return _flexure(section, block_stress, stress, 1.0 * (axis <= DEEPEST_NEUTRAL_AXIS * section.depth))


def eurocode_shear_terms(section: CrossSection) -> tuple[Values, Values]:
    """The size factor k and the ratio of steel ρ, each at no more than its limit."""
    return np.minimum(1 + np.sqrt(200 / section.depth), 2), np.minimum(
        section.steel / (WIDTH * section.depth), 0.02
    )


def eurocode_shear(section: CrossSection, gamma_c: float) -> Values:
    """The design shear VRd,c with no axial force (EN 1992-1-1, Eq. 6.2a, 6.2b and 6.3N)."""
    k, rho = eurocode_shear_terms(section)
    stress = 0.18 / gamma_c * k * np.cbrt(100 * rho * section.strength)
    return np.maximum(stress, 0.035 * k**1.5 * np.sqrt(section.strength)) * WIDTH * section.depth / 1e3


def eurocode_least_steel(section: CrossSection) -> Values:
    """As,min = 0.26 fctm / fyk b d, and at least 0.0013 b d (EN 1992-1-1, Eq. 9.1N and Table 3.1)."""
    fck = section.strength
    tensile = np.where(fck <= 50, 0.3 * fck ** (2 / 3), 2.12 * np.log(1 + (fck + 8) / 10))
    return np.maximum(0.26 * tensile / section.steel_yield, 0.0013) * WIDTH * section.depth


def nominal_capacity(inputs: Inputs, member: str, kind: str) -> Values:
    """A reinforced member's nominal shear ("force") or "moment" by ACI, in the wall's own units."""
    section = CrossSection.of(inputs, member)
    in_si = corps_shear(section) if kind == "force" else aci_flexure(section).moment
    return convert(in_si, kind, "SI", inputs.wall.units)
