"""The parts of the bearing check, under the names that the chapters use. The work is in `twall.mechanics`."""

from twlib.twall.mechanics.bearing import bearing_pressure, bearing_width

__all__ = ["bearing_pressure", "bearing_width"]
