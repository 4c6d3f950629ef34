"""Four worked examples of the hand calculation, each in its wall's own units.

The published values and the walls' dimensions are second-hand: those of ACI SP-17(14) are as SkyCiv's
verification model 3 quotes them, and the others as open-source test suites do.
"""

from twlib import twall

SOURCE = "ACI, Das, FHWA and JRC walls (second-hand)"
NAMES = {
    "vertical": "vertical force",
    "horizontal": "horizontal force",
    "passive": "passive resistance",
    "resisting_moment": "resisting moment",
    "overturning_moment": "overturning moment",
    "eccentricity": "eccentricity",
    "toe_pressure": "toe pressure",
    "heel_pressure": "heel pressure",
    "fs_sliding": "FS sliding",
    "fs_overturning": "FS overturning",
    "fs_bearing": "FS bearing",
}


def _worked(label: str) -> dict[str, float]:
    result = twall.stability(twall.example(label.lower()))
    return {f"{label} {words}": getattr(result, name) for name, words in NAMES.items()}


def walls_aci() -> dict[str, float]:
    """The Reinforced Concrete Design Handbook, ACI SP-17(14), volume 2, in lb and ft."""
    return _worked("ACI")


def walls_das() -> dict[str, float]:
    """Das, Principles of Foundation Engineering, Example 8.1, in kN and m."""
    return _worked("Das")


def walls_fhwa() -> dict[str, float]:
    """Soils and Foundations, FHWA NHI-06-089, Example 10-3, in lb and ft."""
    return _worked("FHWA")


def walls_jrc() -> dict[str, float]:
    """Eurocode 7: Geotechnical Design, Worked Examples (JRC 85029), Example A.4, in kN and m."""
    return _worked("JRC")
