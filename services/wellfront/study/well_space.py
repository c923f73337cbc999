"""One well's design space: which numbers are free, and the well that each choice of them gives."""

import math
from collections.abc import Mapping

import numpy as np

from wellfront.base.arrays import Floats
from wellfront.base.errors import InputError
from wellfront.model.plan import Plan
from wellfront.model.shapes import SHAPES
from wellfront.model.shapes.shape import Sections
from wellfront.model.study import Range, Well

Values = dict[str, float]  # one well's parameters, by the study file's keys

_HEAD = ("east", "north", "depth")


class WellSpace:
    """One well's parameters. A point has a coordinate from 0 to 1 for each free one."""

    def __init__(self, well: Well) -> None:
        self.well = well
        self.ranges = _ranges(well)  # in the order in which to show them
        self.free = [key for key, bounds in self.ranges.items() if bounds.span]
        self.baseline: Values = {key: bounds.baseline for key, bounds in self.ranges.items()}

    def values(self, point: Floats) -> Values:
        """The parameters at a point, the fixed ones included."""
        values = dict(self.baseline)
        for key, share in zip(self.free, point.tolist(), strict=True):
            bounds = self.ranges[key]
            values[key] = bounds.at(share * bounds.span)
        return values

    def point(self, values: Mapping[str, float]) -> Floats:
        """The point that stands for these parameters."""
        shares = [self.ranges[key].offset(values[key]) / self.ranges[key].span for key in self.free]
        return np.clip(shares, 0, 1)

    def plan(self, values: Mapping[str, float]) -> Plan:
        """The well that these parameters give. Raises InputError if that is no well."""
        east, north, depth = self.well.wellhead
        wellhead = (
            values.get("east", east.baseline),
            values.get("north", north.baseline),
            values.get("depth", depth.baseline),
        )
        sections = tuple(section for _, section in self.sections(values))
        return Plan(wellhead, values.get("azimuth", 0.0), sections)

    def sections(self, values: Mapping[str, float]) -> Sections:
        """Each section, after the key of its length ("" if that follows from others)."""
        return SHAPES[self.well.shape].sections(values)

    def extremes(self) -> list[Values]:
        """The shortest and the longest well that the bounds allow.

        A parameter that leaves the length alone is lowest in the first, and highest in the second.
        """
        shortest = self.values(np.zeros(len(self.free)))
        longest = self.values(np.ones(len(self.free)))
        for key in self.free:
            if self._length(longest | {key: shortest[key]}) > self._length(longest):
                shortest[key], longest[key] = longest[key], shortest[key]
        return [shortest, longest]

    def _length(self, values: Mapping[str, float]) -> float:
        return sum(section.length for _, section in self.sections(values))

    def shortened(self, values: Values, md: float) -> Values:
        """The same well, ending at `md` or as near above it as its bounds allow."""
        sections = self.sections(values)
        excess = self._length(values) - md
        values = dict(values)
        for key, section in reversed(sections):
            if not key or excess <= 0:
                break
            to_the_millimetre = math.ceil((section.length - excess) * 1000) / 1000
            values[key] = max(to_the_millimetre, self.ranges[key].min)
            if values[key] > 0:  # to cut further up would move what lies below
                break
            excess -= section.length
        return values

    def given(self, values: Mapping[str, float], place: str) -> Values:
        """A user's parameters, completed from the baseline and held against the bounds."""
        for key, value in values.items():
            if key not in self.ranges:
                raise InputError(
                    f"{place}: {self.well.name} has no {key!r}. It has {', '.join(self.ranges)}."
                )
            bounds = self.ranges[key]
            if not bounds.holds(value):
                raise InputError(
                    f"{place}: {key} of {self.well.name} is {value:g}, outside its bounds, {bounds.min:g} to "
                    f"{bounds.max:g}. Move it, or widen the bounds in the study."
                )
        return self.baseline | dict(values)


def _ranges(well: Well) -> dict[str, Range]:
    """Numbered sections, then the shape's keys, then those of the wellhead's coordinates that may move."""
    ranges = {}
    for number, section in enumerate(well.sections, 1):
        ranges[f"length{number}"] = section.length
        if section.dls:
            ranges[f"dls{number}"] = section.dls
        if section.toolface:
            ranges[f"toolface{number}"] = section.toolface
    for key in SHAPES[well.shape].keys:
        if bounds := well.bounds(key):
            ranges[key] = bounds
    for key, coordinate in zip(_HEAD, well.wellhead, strict=True):
        if coordinate.span:
            ranges[key] = coordinate
    return ranges
