"""A design code's load factors, applied to the list of forces by each force's role."""

from dataclasses import dataclass, replace

from twlib.twall.mechanics.forces import Force, Forces, Role

_BY_ROLE = {
    Role.CONCRETE: "concrete",
    Role.SOIL: "soil_weight",
    Role.EARTH: "earth_pressure",
    Role.WATER: "water",
    Role.EARTHQUAKE: "earthquake",
}


@dataclass(frozen=True, kw_only=True)
class LoadFactors:
    """One factor for each kind of load. Both parts of an inclined thrust take the same one.

    A surcharge or a line load has one factor where it pushes the wall over or lifts it, and another where it
    weighs the wall down. The passive resistance is no load, and takes none.
    """

    concrete: float = 1.0
    soil_weight: float = 1.0
    earth_pressure: float = 1.0
    water: float = 1.0
    earthquake: float = 1.0
    surcharge_push: float = 1.0
    surcharge_weight: float = 1.0
    permanent_push: float = 1.0
    permanent_weight: float = 1.0
    variable_push: float = 1.0
    variable_weight: float = 1.0

    def of(self, force: Force, way: int) -> tuple[float, float]:
        """The factors on a force's horizontal and vertical parts, on a wall that is pushed this `way`."""
        if force.role == Role.PASSIVE:
            return 1.0, 1.0
        if force.role in _BY_ROLE:
            return (getattr(self, _BY_ROLE[force.role]),) * 2
        if force.name.startswith("surcharge"):
            return (self.surcharge_push if force.side else self.surcharge_weight,) * 2
        if force.role == Role.PERMANENT:
            push, weight, holding = self.permanent_push, self.permanent_weight, min(self.permanent_weight, 1)
        else:  # A variable load that holds the wall back may be absent.
            push, weight, holding = self.variable_push, self.variable_weight, 0.0
        return push if way * force.horizontal >= 0 else holding, weight if force.vertical >= 0 else push

    def on(self, force: Force, way: int) -> Force:
        """A force at its factored size."""
        across, down = self.of(force, way)
        return force._replace(horizontal=across * force.horizontal, vertical=down * force.vertical)

    def on_all(self, forces: Forces) -> Forces:
        """The whole list at its factored size."""
        return replace(forces, items=tuple(self.on(force, forces.way) for force in forces.items))
