"""EN 1992's capacities against those of structuralcodes, which cannot be installed on every Python."""

import numpy as np
import pytest
from hypothesis import given

from tests.twall.test_concrete import sections
from twlib.twall.mechanics import concrete
from twlib.twall.mechanics.concrete import CrossSection

pytest.importorskip("structuralcodes")

from structuralcodes.codes import ec2_2004
from structuralcodes.geometry import RectangularGeometry, add_reinforcement
from structuralcodes.materials.concrete import ConcreteEC2_2004
from structuralcodes.materials.reinforcement import ReinforcementEC2_2004
from structuralcodes.sections import BeamSection


@given(sections)
def test_eurocode_shear_agrees_with_structuralcodes(s):
    theirs = ec2_2004.VRdc(s.strength, s.depth, s.steel, 1000, 0, 1000 * s.thickness, s.strength / 1.5)
    assert concrete.eurocode_shear(s, 1.5) == pytest.approx(theirs / 1e3)


@pytest.mark.parametrize(("strength", "diameter"), [(30, 45), (45, 70), (60, 70)])
def test_eurocode_flexure_agrees_with_structuralcodes(strength, diameter):
    """Theirs integrates the parabola and rectangle, for which the rectangular block stands."""
    steel = ReinforcementEC2_2004(fyk=500, Es=200_000, ftk=500.1, epsuk=0.2, gamma_s=1.15)
    shape = RectangularGeometry(1000, 500, ConcreteEC2_2004(strength, gamma_c=1.5, alpha_cc=1.0))
    section = BeamSection(add_reinforcement(shape, (0, -200), diameter, steel))
    theirs = abs(section.section_calculator.calculate_bending_strength().m_y) / 1e6
    ours = concrete.eurocode_flexure(
        CrossSection(500, 450, np.pi * diameter**2 / 4, strength, 500), 1.5, 1.15
    )
    assert ours.moment == pytest.approx(theirs, rel=0.005)
