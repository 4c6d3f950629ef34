"""Five worked examples of the hand calculation and of design codes, each in its wall's own units.

The published values and the walls' dimensions are second-hand: those of ACI SP-17(14) are as SkyCiv's
verification model 3 quotes them, and those of Das, the FHWA and the JRC as open-source test suites do. Those of
the Colorado DOT were not checked against its manual.
"""

from scipy import optimize

from twlib import twall
from twlib.soil.earth_pressure import coulomb_active
from twlib.twall.description.code import load_code
from twlib.twall.mechanics.batches import reshaped
from twlib.twall.mechanics.concrete import nominal_capacity
from twlib.twall.mechanics.factors import LoadFactors
from twlib.twall.mechanics.model import Model
from twlib.twall.mechanics.rules import Rules
from twlib.twall.mechanics.section import inputs_of

SOURCE = "ACI, Das, FHWA, JRC and Colorado walls (second-hand)"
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


def walls_jrc_da2() -> dict[str, float]:
    """The JRC's wall under design approach 2, with every permanent action at 1.35."""
    checks = twall.verify(twall.example("jrc"), "eurocode7-da2").verifications
    bearing = next(
        x for x in checks if (x.combination.name, x.limit_state) == ("weights unfavourable", "bearing")
    )
    return {
        "JRC DA2 vertical force": float(bearing.solved.forces.normal),
        "JRC DA2 horizontal force": float(bearing.solved.forces.base_shear),
        "JRC DA2 bearing utilisation": bearing.utilisation,
    }


def _colorado() -> twall.Wall:
    """The wall of Example 11. No value that is compared depends on the strength of its foundation."""
    weight, fluid, inclination = 130.0, 36.0, 22.67
    angle = optimize.brentq(lambda phi: weight * coulomb_active(phi, inclination) - fluid, inclination, 45)
    soil = {"unit_weight": weight, "friction_angle": angle}
    loads = [
        {"name": "rail", "vertical": 490.0, "position": 3.5},
        {"name": "surcharge's push", "horizontal": 1170.0, "height": 16.25 / 2, "kind": "variable"},
        {"name": "surcharge's weight", "vertical": 975.0, "position": 10 - 3.75 / 2, "kind": "variable"},
    ]
    return twall.Wall.from_dict(
        {
            "units": "US",
            "method": {"earth_pressure": "coulomb", "passive_share": 0.0},
            "geometry": {
                "base_width": 10.0,
                "toe_length": 2.75,
                "slab_thickness": 1.25,
                "stem_height": 15.0,
                "stem_thickness": 1.75,
                "stem_top_thickness": 1.5,
                "batter": "back",
            },
            "soil": {
                "backfill": soil | {"interface_ratio": inclination / angle},
                "foundation": soil,
                "buttress": soil,
            },
            "concrete": {"strength": 4500.0, "steel_yield": 60_000.0},
            "reinforcement": {"stem": {"bar": "#5", "spacing": 6.0, "cover": 2.0}},
            "case": {"usual": {"buttress": 1.25 + 2.0, "load": loads}},
        }
    )


def walls_colorado() -> dict[str, float]:
    """Colorado DOT Bridge Design Manual (2023), Example 11, under AASHTO LRFD, in lb and ft.

    Its backfill is a fluid of 36 pcf whose thrust is inclined at 22.67°. That is entered as Coulomb's thrust, at
    the friction angle that gives this fluid, so the earth pressure is an input and is not itself checked. The
    rail was inferred. The forces and eccentricities are therefore fitted evidence.

    The example keeps the surcharge's weight on the heel in Strength Ib, and so does this comparison.
    `twall.check` also tries the wall without that weight, and takes the worse of the two.
    """
    inputs = inputs_of(_colorado(), None)
    combinations = {"service": (service := reshaped(Model(inputs, Rules()).at_rest, ()))}
    for each in load_code("aashto").combinations:
        if each.name.startswith("Strength"):
            factors = LoadFactors(**{action: factor for action, (factor,) in each.loads.items()})
            combinations[each.name] = service.factored(factors)
    found = {"Colorado stem Mn": float(nominal_capacity(inputs, "stem", "moment"))}
    for name, solved in combinations.items():
        found[f"Colorado {name} vertical force"] = float(solved.forces.normal)
        found[f"Colorado {name} eccentricity"] = float(solved.section.base / 2 - solved.resultant_position)
    return found
