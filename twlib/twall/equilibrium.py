"""The equilibrium of the wall, under the names that the chapters use. The work is in `twall.mechanics`."""

from twlib.twall.mechanics.equilibrium import AT_REST, Equilibrium, State
from twlib.twall.mechanics.thrusts import forces_on

__all__ = ["AT_REST", "Equilibrium", "State", "forces_on"]
