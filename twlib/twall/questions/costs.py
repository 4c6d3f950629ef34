"""What a wall is made of, and what that costs, for each unit of its length."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from twlib.errors import InputError, brief, check_choice, check_number, keyword_hints
from twlib.results import Result, number
from twlib.twall.description.units import convert
from twlib.twall.description.wall import Wall
from twlib.twall.mechanics.concrete import CrossSection
from twlib.twall.mechanics.section import inputs_of

STEEL_DENSITY = {"SI": 7850.0, "US": 490.0}
"""In kg/m³ and lb/ft³."""
SOLD_BY = {
    "SI": {"concrete": "m³", "steel": "kg", "excavation": "m³", "sheet_pile": "m²"},
    "US": {"concrete": "yd³", "steel": "lb", "excavation": "yd³", "sheet_pile": "ft²"},
}
"""The unit that each price is for."""


@keyword_hints
@dataclass(frozen=True, kw_only=True)
class Prices(Result):
    """Prices in any one currency.

    Concrete and excavation are by the m³, steel by the kg, and a sheet pile by the m². For a wall in US units
    they are by the yd³, the lb and the ft².
    """

    concrete: float
    steel: float = 0.0
    excavation: float = 0.0
    sheet_pile: float = 0.0

    def __post_init__(self) -> None:
        check_number("The price of concrete", self.concrete, above=0)
        for item, price in vars(self).items():
            check_number(f"The price of {item}", price, at_least=0)

    @classmethod
    def of(cls, prices: Any) -> "Prices | None":
        """Prices from a dictionary of them. None stays None."""
        if prices is None or isinstance(prices, Prices):
            return prices
        if not isinstance(prices, Mapping):
            raise InputError(f"prices must be like {{'concrete': 200, 'steel': 1.5}}, got {brief(prices)}.")
        for item in prices:
            check_choice("priced item", item, SOLD_BY["SI"])
        if "concrete" not in prices:
            raise InputError("The price of concrete is missing, and the other prices need it.")
        return cls(**prices)


def _key_area(wall: Wall) -> float:
    return (wall.geometry.key_depth or 0.0) * (wall.geometry.key_width or 0.0)


def concrete_area(wall: Wall) -> float:
    """The area of the slab, the stem and the key, in m² or ft²."""
    shape = wall.geometry
    stem = (shape.stem_thickness - shape.taper / 2) * shape.stem_height
    return shape.base_width * shape.slab_thickness + stem + _key_area(wall)


def quantities(wall: Wall) -> dict[str, float]:
    """The concrete, steel, excavation and sheet pile in a unit length of wall, in the units of `SOLD_BY`.

    The steel is the main bars that the wall gives. The stem's run its height and through the slab, and the heel's
    and the toe's run through the stem. The excavation has vertical sides at the toe and the heel. It is as deep as
    the highest ground in front over the toe, and as the highest ground against the stem over the rest.
    """
    inputs, shape = inputs_of(wall, None), wall.geometry
    lengths = {
        "stem": shape.height,
        "heel": shape.heel_length + shape.stem_thickness,
        "toe": shape.toe_length + shape.stem_thickness,
    }
    bars = sum(
        convert(float(CrossSection.of(inputs, member).steel), "steel", "SI", wall.units) * lengths[member]
        for member in wall.reinforcement
    )
    front, behind = (
        max(case.case(side) for case in inputs.in_every_case().values()) for side in ("buttress", "backfill")
    )
    dug = shape.toe_length * front + (shape.base_width - shape.toe_length) * behind + _key_area(wall)
    volume, bar_area = (27.0, 144.0) if wall.units == "US" else (1.0, 1e6)  # ft³ in a yd³, and in² in a ft²
    return {
        "concrete": concrete_area(wall) / volume,
        "steel": bars / bar_area * STEEL_DENSITY[wall.units],
        "excavation": dug / volume,
        "sheet_pile": shape.cutoff_depth or 0.0,
    }


@keyword_hints
def cost(wall: Wall, prices: Prices | Mapping[str, float] | None = None) -> float:
    """The cost of a unit length of wall at some `Prices`; with none, the area of its concrete."""
    amounts = quantities(wall)
    if (priced := Prices.of(prices)) is None:
        return concrete_area(wall)
    return sum(price * amounts[item] for item, price in vars(priced).items())


def bill(wall: Wall, prices: Prices | None) -> dict[str, str]:
    """The cost as the rows of a table, with a row for each item that has a price."""
    length = wall.labels.length
    if prices is None:
        return {f"concrete ({length}²)": number(cost(wall))}
    rows = {}
    for item, amount in quantities(wall).items():
        if price := getattr(prices, item):
            bought = f"{number(amount)} {SOLD_BY[wall.units][item]} at {price:g}"
            rows[item.replace("_", " ")] = f"{bought} = {number(amount * price)}"
    return rows | {f"cost per {length} of wall": number(cost(wall, prices))}
