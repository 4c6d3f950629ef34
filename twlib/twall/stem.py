"""The stem and the soil beside it, under the names that the chapters use. The work is in `twall.mechanics`."""

from twlib.twall.mechanics.soil_blocks import SoilBlock, heel_block, submergence_correction, toe_block
from twlib.twall.mechanics.stem import LOAD_FACTOR, STRENGTH, moment, pressures, shear

__all__ = [
    "LOAD_FACTOR",
    "STRENGTH",
    "SoilBlock",
    "heel_block",
    "moment",
    "pressures",
    "shear",
    "submergence_correction",
    "toe_block",
]
