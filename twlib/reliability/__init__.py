"""Random variables, and ways to turn a limit state into a probability. Nothing here knows of soil."""

from twlib.reliability.automatic import estimate
from twlib.reliability.bounds import (
    Bounds,
    ang_tang_bounds,
    ditlevsen_bounds,
    hypersphere_pup,
    hypersphere_radius,
    joint_pup,
    simple_bounds,
)
from twlib.reliability.combinations import parallel, series
from twlib.reliability.components import number_working, parallel_pup, r_out_of_n_pup, series_pup
from twlib.reliability.correlation import nataf_correlation
from twlib.reliability.design_point import ImpossibleDesignPointWarning, omission_factors
from twlib.reliability.directional import directional_sampling
from twlib.reliability.first_order import FormResult, form
from twlib.reliability.fragility import Fragility, fragility
from twlib.reliability.hazard import HazardTable
from twlib.reliability.hazard_reading import read_hazard
from twlib.reliability.importance import importance_sampling
from twlib.reliability.integration import Integral, grid_integration, hyperspherical_integration
from twlib.reliability.moments import Moments, beta_lognormal, beta_normal, point_estimates, taylor_series
from twlib.reliability.planes import Planes
from twlib.reliability.probability import Estimate, beta_from_pup, pup_from_beta
from twlib.reliability.problem import LimitStateError, Problem
from twlib.reliability.risk import Risk
from twlib.reliability.sampling import latin_hypercube, monte_carlo
from twlib.reliability.second_order import SormResult, sorm
from twlib.reliability.subset import subset_simulation
from twlib.reliability.variables import (
    Beta,
    BoundedNormal,
    Exponential,
    Frechet,
    Gumbel,
    Lognormal,
    Normal,
    Triangular,
    Uniform,
    Variable,
)

__all__ = [
    "Beta",
    "BoundedNormal",
    "Bounds",
    "Estimate",
    "Exponential",
    "FormResult",
    "Fragility",
    "Frechet",
    "Gumbel",
    "HazardTable",
    "ImpossibleDesignPointWarning",
    "Integral",
    "LimitStateError",
    "Lognormal",
    "Moments",
    "Normal",
    "Planes",
    "Problem",
    "Risk",
    "SormResult",
    "Triangular",
    "Uniform",
    "Variable",
    "ang_tang_bounds",
    "beta_from_pup",
    "beta_lognormal",
    "beta_normal",
    "directional_sampling",
    "ditlevsen_bounds",
    "estimate",
    "form",
    "fragility",
    "grid_integration",
    "hypersphere_pup",
    "hypersphere_radius",
    "hyperspherical_integration",
    "importance_sampling",
    "joint_pup",
    "latin_hypercube",
    "monte_carlo",
    "nataf_correlation",
    "number_working",
    "omission_factors",
    "parallel",
    "parallel_pup",
    "point_estimates",
    "pup_from_beta",
    "r_out_of_n_pup",
    "read_hazard",
    "series",
    "series_pup",
    "simple_bounds",
    "sorm",
    "subset_simulation",
    "taylor_series",
]
