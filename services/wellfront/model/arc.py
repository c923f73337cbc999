"""A circular arc in space, in closed form. The third axis points down, and the axes are right-handed."""

import math
from typing import NamedTuple

Vector = tuple[float, float, float]

FORWARD: Vector = (1.0, 0.0, 0.0)
DOWN: Vector = (0.0, 0.0, 1.0)
_VERTICAL = 1e-9  # radians


class Arc(NamedTuple):
    """One section of a well."""

    md: float  # of its start, m
    start: Vector
    tangent: Vector
    towards: Vector  # at right angles to the tangent: the way in which a positive curvature bends it
    curvature: float  # radians a metre
    length: float

    def end(self) -> tuple[Vector, Vector, Vector]:
        """The position, the tangent and `towards` at its end."""
        half = self.curvature * self.length / 2
        chord = self.length * (math.sin(half) / half if half else 1.0)
        position = _sum(1.0, self.start, chord, self._tangent_after(half))
        return position, self._tangent_after(2 * half), self._tangent_after(2 * half + math.pi / 2)

    def _tangent_after(self, angle: float) -> Vector:
        return _sum(math.cos(angle), self.tangent, math.sin(angle), self.towards)

    def _steepest(self) -> tuple[float, float, float]:
        """The angle that it turns through, that at which its circle climbs most, and the slope there."""
        down, towards_down = self.tangent[2], math.copysign(1, self.curvature) * self.towards[2]
        steepest = math.atan2(-towards_down, -down) % math.tau
        return abs(self.curvature) * self.length, steepest, math.hypot(down, towards_down)

    def max_inclination(self) -> float:
        """Degrees from the vertical."""
        turn, steepest, _ = self._steepest()
        angles = (0.0, turn, min(steepest, turn))
        return max(_inclination(self._tangent_after(math.copysign(at, self.curvature))) for at in angles)

    def length_above(self, inclination: float) -> float:
        """The metres of it that are steeper than this many degrees from the vertical."""
        turn, steepest, slope = self._steepest()
        if turn == 0 or slope < _VERTICAL:
            return self.length * (_inclination(self.tangent) > inclination + 1e-9)
        # The tangent's downward part is -slope × cos(angle - steepest).
        half_width = math.acos(min(max(-math.cos(math.radians(inclination)) / slope, -1.0), 1.0))
        steep = 0.0
        for lap in range(-1, math.ceil(turn / math.tau) + 1):
            centre = steepest + lap * math.tau
            steep += max(min(centre + half_width, turn) - max(centre - half_width, 0.0), 0.0)
        return steep / abs(self.curvature)


def high_side(tangent: Vector) -> Vector | None:
    """The direction in which a well builds angle; None where it is vertical."""
    x, y, z = tangent
    level = math.hypot(x, y)
    if level < _VERTICAL:
        return None
    return z * x / level, z * y / level, -level


def towards_toolface(tangent: Vector, high: Vector, toolface: float) -> Vector:
    """So many degrees clockwise from the high side, looking down the hole."""
    (a, b, c), (x, y, z) = tangent, high
    right = (b * z - c * y, c * x - a * z, a * y - b * x)
    return _sum(math.cos(math.radians(toolface)), high, math.sin(math.radians(toolface)), right)


def _inclination(tangent: Vector) -> float:
    return math.degrees(math.atan2(math.hypot(tangent[0], tangent[1]), tangent[2]))


def _sum(a: float, first: Vector, b: float, second: Vector) -> Vector:
    return a * first[0] + b * second[0], a * first[1] + b * second[1], a * first[2] + b * second[2]
