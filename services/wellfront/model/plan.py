"""A planned well: where it starts, which way it heads, and its sections."""

import math
from dataclasses import dataclass
from functools import cached_property

from wellfront.base import limits
from wellfront.base.errors import InputError, LimitError
from wellfront.model.arc import DOWN, FORWARD, Arc, high_side, towards_toolface


@dataclass(frozen=True)
class Section:
    """A circular arc. Without a toolface, positive `dls` builds angle and negative drops it."""

    length: float  # m
    dls: float = 0.0  # degrees per 30 m; 0 is straight
    toolface: float | None = None  # at its start, in degrees clockwise from the high side


@dataclass(frozen=True)
class Plan:
    """A well that starts vertically. It stays in the plane of its azimuth until a toolface turns it."""

    wellhead: tuple[float, float, float]  # east, north and depth, m
    azimuth: float  # degrees clockwise from map north. It is the high side of the vertical top.
    sections: tuple[Section, ...]

    def __post_init__(self) -> None:
        if not all(map(math.isfinite, (*self.wellhead, self.azimuth))):
            raise InputError("the wellhead and the azimuth must be finite numbers.")
        if len(self.sections) > limits.SECTIONS:
            raise LimitError(f"a well may have {limits.SECTIONS} sections, not {len(self.sections)}.")
        for number, section in enumerate(self.sections, 1):
            if not section.length >= 0:
                raise InputError(f"section {number} is {section.length:g} m long. Give 0 or more.")
            if not abs(section.dls) <= 180:
                raise InputError(f"section {number} has a dogleg of {section.dls:g}°/30 m. Give at most 180.")
            if section.toolface is not None and not (math.isfinite(section.toolface) and section.dls >= 0):
                raise InputError(f"section {number} needs a finite toolface, and with it a dls of 0 or more.")
        if self.length <= 0:
            raise InputError("the well has no length. Give at least one section longer than 0 m.")
        if self.length > limits.WELL_LENGTH:
            raise LimitError(f"a well may be {limits.WELL_LENGTH:g} m long, not {self.length:g} m.")

    @cached_property
    def arcs(self) -> tuple[Arc, ...]:
        """Its sections in space, from the wellhead. The axes are along the azimuth, right, and down."""
        arcs = []
        md, start, tangent, high = 0.0, (0.0, 0.0, 0.0), DOWN, FORWARD
        for section in self.sections:
            towards = high
            if section.toolface is not None:
                high = high_side(tangent) or high
                towards = towards_toolface(tangent, high, section.toolface)
            arc = Arc(md, start, tangent, towards, math.radians(section.dls) / 30, section.length)
            arcs.append(arc)
            md += section.length
            start, tangent, high = arc.end()  # through the vertical too, so a planar well keeps its plane
            if section.toolface is not None:
                high = high_side(tangent) or high
        return tuple(arcs)

    @property
    def length(self) -> float:
        """The measured depth of the toe, m."""
        return math.fsum(section.length for section in self.sections)

    @property
    def toe_depth(self) -> float:
        """m"""
        toe, _, _ = self.arcs[-1].end()
        return self.wellhead[2] + toe[2]

    @property
    def turns(self) -> bool:
        """Whether it may leave the plane of its azimuth."""
        return any(section.toolface and section.dls for section in self.sections)

    @property
    def max_dls(self) -> float:
        """The sharpest bend of any section that has a length, degrees per 30 m."""
        return max(abs(section.dls) for section in self.sections if section.length > 0)

    @property
    def max_inclination(self) -> float:
        """The greatest angle from the vertical, degrees."""
        return round(max(arc.max_inclination() for arc in self.arcs), 10)

    def length_above(self, inclination: float) -> float:
        """The metres of hole that are steeper than this many degrees from the vertical."""
        return math.fsum(arc.length_above(inclination) for arc in self.arcs)
