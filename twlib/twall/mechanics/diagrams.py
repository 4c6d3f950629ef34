"""Loads that are spread over a vertical plane or along the base, with their resultants and moments."""

from typing import NamedTuple

import numpy as np

from twlib.arrays import Values
from twlib.twall.mechanics.batches import quotient, some, total


class Diagram(NamedTuple):
    """A pressure diagram on a vertical plane, as a sum of triangles and a uniform part.

    Each triangle is a height at which it starts and a rate at which it grows downwards. The uniform part
    starts with the first triangle.
    """

    triangles: tuple[tuple[Values, Values], ...]
    uniform: Values = 0.0

    @property
    def top(self) -> Values:
        """The height at which the diagram starts."""
        return self.triangles[0][0]

    def at(self, height: Values) -> Values:
        """The pressure at a height."""
        uniform = self.uniform * (height <= self.top)
        return uniform + sum(rate * np.maximum(top - height, 0) for top, rate in self.triangles)

    def force(self, above: Values = 0.0) -> Values:
        """The resultant of the part above a height."""
        parts = [rate / 2 * np.maximum(top - above, 0) ** 2 for top, rate in self.triangles if some(rate)]
        return total([*parts, self.uniform * np.maximum(self.top - above, 0) if some(self.uniform) else 0.0])

    def moment(self, above: Values = 0.0) -> Values:
        """Its moment about that height."""
        depths = [(np.maximum(top - above, 0), rate) for top, rate in self.triangles if some(rate)]
        parts = [rate / 6 * depth**2 * depth for depth, rate in depths]
        uniform = self.uniform / 2 * np.maximum(self.top - above, 0) ** 2 if some(self.uniform) else 0.0
        return total([*parts, uniform])

    def blended(self, other: "Diagram", share: Values) -> "Diagram":
        """The diagram that is this share of the way to another, whose uniform part starts at the same height."""
        kept = tuple((top, (1 - share) * rate) for top, rate in self.triangles)
        added = tuple((top, share * rate) for top, rate in other.triangles)
        return Diagram(kept + added, (1 - share) * self.uniform + share * other.uniform)

    def beyond(self, threshold: Values) -> "Diagram":
        """What exceeds a threshold, for a stress of two triangles that grows all the way down."""
        (top, upper_rate), (kink, change) = self.triangles
        short, upper_gain = np.maximum(threshold - self.uniform, 0), upper_rate * (top - kink)
        start = top - np.minimum(short, upper_gain) / upper_rate
        start = start - np.maximum(short - upper_gain, 0) / np.maximum(upper_rate + change, 1e-9 * upper_rate)
        triangles = ((start, upper_rate), (np.minimum(kink, start), change))
        return Diagram(triangles, np.maximum(self.uniform - threshold, 0))


class Parabola(NamedTuple):
    """Westergaard's pressure p = 7/8 √(H y) at the depth y of water H deep, for a unit of kh γw."""

    top: Values
    bottom: Values

    def _depth(self, height: Values) -> Values:
        return np.maximum(self.top - np.maximum(height, self.bottom), 0)

    def at(self, height: Values) -> Values:
        """The pressure at a height."""
        return 7 / 8 * np.sqrt(self._depth(self.bottom) * self._depth(height)) * (height >= self.bottom)

    def force(self, above: Values = 0.0) -> Values:
        """The resultant of the part above a height. That of the whole is 7/12 H²."""
        return 7 / 12 * np.sqrt(self._depth(self.bottom)) * self._depth(above) ** 1.5

    def moment(self, above: Values = 0.0) -> Values:
        """Its moment about that height. The whole acts 0.4 H above the bottom."""
        return self.force(above) * (self.top - 0.6 * self._depth(above) - above)


class Point(NamedTuple):
    """A unit line load at a height."""

    top: Values

    def at(self, height: Values) -> Values:
        """No pressure: the load is concentrated."""
        return 0.0 * height

    def force(self, above: Values = 0.0) -> Values:
        """1 at and below the load, and 0 above it."""
        return 1.0 * (above <= self.top)

    def moment(self, above: Values = 0.0) -> Values:
        """The load's lever arm about a height below it."""
        return np.maximum(self.top - above, 0)


Profile = Diagram | Parabola | Point
"""Any horizontal load on a vertical plane."""


class Strip(NamedTuple):
    """A pressure that runs straight between two places on the base, and is 0 outside them."""

    start: Values
    end: Values
    at_start: Values
    at_end: Values

    def at(self, x: Values) -> Values:
        """The pressure at a place between the two ends."""
        return self.at_start + (self.at_end - self.at_start) * quotient(x - self.start, self.end - self.start)

    def between(self, near: Values, far: Values) -> tuple[Values, Values]:
        """The resultant of the part between two places, and its moment about the toe."""
        a, b = np.clip(near, self.start, self.end), np.clip(far, self.start, self.end)
        at_a, at_b = self.at(a), self.at(b)
        return (b - a) * (at_a + at_b) / 2, (b - a) * (at_a * (2 * a + b) + at_b * (a + 2 * b)) / 6


def base_pressure(base: Values, position: Values) -> Strip:
    """The pressure under a rigid base from a unit force at a distance from the toe.

    It is a trapezoid while the force is in the middle third, and then a triangle three times as long as
    the force is from the nearer edge. A force on or beyond an edge is carried at that edge.
    """
    edge = np.maximum(np.minimum(position, base - position), 1e-9 * base)
    contact = np.minimum(3 * edge, base)
    start = np.where(position < base / 2, 0.0, base - contact)[()]
    tilt = np.clip(6 * (base / 2 - position) / base, -1, 1)
    return Strip(start, start + contact, (1 + tilt) / contact, (1 - tilt) / contact)
