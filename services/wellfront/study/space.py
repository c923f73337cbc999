"""The design space of a whole study."""

import numpy as np

from wellfront.base.arrays import Floats
from wellfront.base.errors import InputError
from wellfront.model.design import Design
from wellfront.model.study import Study
from wellfront.study.well_space import WellSpace

_DRILLED_FROM = 0.25  # an optional well's coordinate. Few wells seldom pass, so most points drill most.


class Space:
    """All wells' parameters.

    A point has a coordinate from 0 to 1 for each free one, well after well. Then it has one for each
    optional well, which says whether that is drilled.
    """

    def __init__(self, study: Study) -> None:
        self.wells = {well.name: WellSpace(well) for well in study.wells}
        self.optional = [well.name for well in study.wells if well.optional]
        self.baseline: Design = {
            name: space.baseline for name, space in self.wells.items() if space.well.in_baseline
        }
        self._ends = np.cumsum([len(well.free) for well in self.wells.values()])
        self.size = int(self._ends[-1]) + len(self.optional)

    def design(self, point: Floats) -> Design:
        """The design at a point. It has at least one well."""
        *parts, switches = np.split(point, self._ends)
        left_out = {name for name, at in zip(self.optional, switches, strict=True) if at < _DRILLED_FROM}
        if len(left_out) == len(self.wells):
            left_out.remove(self.optional[int(switches.argmax())])
        design = {}
        for (name, well), part in zip(self.wells.items(), parts, strict=True):
            if name not in left_out:
                design[name] = well.values(part)
        return design

    def point(self, design: Design, near: Floats | None = None) -> Floats:
        """A point of a design. The coordinates that the design leaves open are those of `near`."""
        *parts, switches = np.split(np.full(self.size, 0.5) if near is None else near.copy(), self._ends)
        for n, (name, well) in enumerate(self.wells.items()):
            if name in design:
                parts[n] = well.point(design[name])
        for n, name in enumerate(self.optional):
            if name in design and switches[n] < _DRILLED_FROM:
                switches[n] = 2 * _DRILLED_FROM
            if name not in design and switches[n] >= _DRILLED_FROM:
                switches[n] = _DRILLED_FROM / 2
        return np.concatenate([*parts, switches])

    def given(self, design: Design, place: str) -> Design:
        """A user's design, completed from the baseline and held against the bounds.

        An optional well is drilled only if the design names it.
        """
        for name in design:
            if name not in self.wells:
                raise InputError(f"{place}: the study has no well {name!r}. It has {', '.join(self.wells)}.")
        drilled = [name for name in self.wells if name in design or name not in self.optional]
        if not drilled:
            raise InputError(f"{place}: every well is optional, and the design names none. Name one or more.")
        return {name: self.wells[name].given(design.get(name, {}), place) for name in drilled}
