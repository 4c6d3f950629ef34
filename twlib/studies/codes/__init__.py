"""What reliability the design codes give a family of cantilever walls, and factors fitted to the system β.

This is twlib's own study, and its findings hold under the assumptions that `family` states. Units are m, kN and kPa.
"""

from twlib.studies.codes.calibration import Calibration, calibrate
from twlib.studies.codes.family import ASSUMPTIONS, FAMILY, FOR_FITTING, FOR_SENSITIVITY, Site, some_sites
from twlib.studies.codes.measurement import survey
from twlib.studies.codes.runner import Runner
from twlib.studies.codes.study import STORED, Study, load, run_study, spread

__all__ = [
    "ASSUMPTIONS",
    "FAMILY",
    "FOR_FITTING",
    "FOR_SENSITIVITY",
    "STORED",
    "Calibration",
    "Runner",
    "Site",
    "Study",
    "calibrate",
    "load",
    "run_study",
    "some_sites",
    "spread",
    "survey",
]
