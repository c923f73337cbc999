"""Where the deck's own wells run, for clearance. What a survey leaves out is filled in, with a warning."""

from dataclasses import dataclass

import numpy as np

from wellfront.base.arrays import Bools, Floats
from wellfront.base.text import parse_number
from wellfront.deck.facts import DeckWell, Facts, with_later
from wellfront.deck.forecast import own_schedule
from wellfront.deck.keywords import item
from wellfront.evaluation.geometry import Geometry
from wellfront.model.study import Study, Survey
from wellfront.wells.geometry import with_md

_LATE_START = 50  # m below the planned wellheads, from where a survey counts as lacking its top
_EARLY_END = 10  # m above a connected cell, from where a survey counts as lacking its bottom


@dataclass(frozen=True)
class _Cells:
    columns: Floats  # I and J
    tops: Floats  # the centres of the faces: east, north and depth
    bottoms: Floats

    @property
    def centres(self) -> Floats:
        return (self.tops + self.bottoms) / 2


class OldWells:
    """`paths` has rows of md, east, north and depth for each well, from the highest wellhead down."""

    def __init__(self, study: Study, facts: Facts, geometry: Geometry) -> None:
        self._geometry = geometry
        self._highest = min(0.0, *(well.wellhead[2].min for well in study.wells))
        self._ground = max(0.0, *(well.wellhead[2].max for well in study.wells))
        self.paths: dict[str, Floats] = {}
        self.warnings: list[str] = []
        self.unsurveyed: list[str] = []
        listed = {well.name: (n, well.survey) for n, well in enumerate(study.old_wells)}
        for name, well in with_later(facts, own_schedule(study.operation)).wells.items():
            n, survey = listed.get(name, (0, None))
            if survey:
                subject = f"{study.place(f'old_wells.{n}')}: the survey of {name}"
                self._add(name, self._surveyed(subject, well, survey))
            elif well.cells:
                self._add(name, self._unsurveyed(name, well))
            else:
                self.warnings.append(
                    f"{well.place}: {name} has no COMPDAT, so clearance from it is not checked. "
                    "Give its survey."
                )

    def _add(self, name: str, points: Floats) -> None:
        east, north, depth = points[0]
        if depth > self._highest:
            points = np.vstack([(east, north, self._highest), points])
        self.paths[name] = with_md(points)

    def _unsurveyed(self, name: str, well: DeckWell) -> Floats:
        """COMPDAT can be in any order, so the heel is the connection nearest the head in WELSPECS."""
        cells = self._located(well)
        head = cells.columns[0].copy()
        for axis in (0, 1):
            head[axis] = parse_number(item(well.welspecs, 2 + axis) or "") or head[axis]
        from_head = np.linalg.norm(cells.columns - head, axis=1)
        heel = np.lexsort((cells.tops[:, 2], from_head))[0]
        order = _nearest_first(cells.centres, cells.centres[heel])
        self.unsurveyed.append(name)
        if from_head.any():
            self.warnings.append(
                f"{well.place}: {name} is deviated and has no survey, so for clearance it is taken as "
                "vertical above its connections. Give its survey under old_wells."
            )
        return np.vstack([cells.tops[heel], cells.centres[order], cells.bottoms[order[-1]]])

    def _surveyed(self, subject: str, well: DeckWell, survey: Survey) -> Floats:
        points = np.column_stack([survey.east, survey.north, survey.depth])
        if points[0, 2] > self._ground + _LATE_START:
            self.warnings.append(
                f"{subject} starts at {points[0, 2]:.0f} m, so for clearance the well is taken as vertical "
                "above that. Give it from the wellhead."
            )
        if not well.cells:
            return points
        cells = self._located(well)
        missed = self._missed(well, cells, points)
        if not missed.any():
            return points
        cure = "its units, its wellhead and the sign of its depths" if missed.all() else "that it is whole"
        self.warnings.append(
            f"{subject} does not pass {missed.sum()} of its {len(missed)} cells in the deck, so for "
            f"clearance it is continued through them. Check {cure}."
        )
        order = np.flatnonzero(missed)[_nearest_first(cells.centres[missed], points[-1])]
        return np.vstack([points, cells.centres[order], cells.bottoms[order[-1]]])

    def _missed(self, well: DeckWell, cells: _Cells, points: Floats) -> Bools:
        """For each of the well's cells, whether the survey ends above it or passes over a column away."""
        through_cells = np.stack([cells.tops, np.add(cells.bottoms, (0, 0, 0.001))], axis=1)
        crossed, *probes = self._geometry.map_paths([with_md(line) for line in (points, *through_cells)])
        passed = np.array([(c.i, c.j) for c in crossed.connections]).reshape(-1, 2)
        missed: Bools = cells.tops[:, 2] > points[:, 2].max() + _EARLY_END
        for n, (cell, probe) in enumerate(zip(well.cells, probes, strict=True)):
            # The mapper sees no inactive cell, so it cannot tell whether one is passed.
            active = any((c.i, c.j, c.k) == cell for c in probe.connections)
            near = (np.abs(passed - cells.columns[n]) <= 1).all(axis=1).any()
            missed[n] |= active and not near
        return missed

    def _located(self, well: DeckWell) -> _Cells:
        tops, bottoms = self._geometry.locate(well.cells)
        return _Cells(np.array(well.cells, dtype=float)[:, :2], tops, bottoms)


def _nearest_first(points: Floats, start: Floats) -> list[int]:
    """The order of going from `start` always to the nearest point not yet visited."""
    order: list[int] = []
    for _ in points:
        distances = np.linalg.norm(points - start, axis=1)
        distances[order] = np.inf
        order.append(int(distances.argmin()))
        start = points[order[-1]]
    return order
