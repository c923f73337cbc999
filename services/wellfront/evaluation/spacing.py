"""Whether wells keep far enough apart: by the clearance, and by the separation rule if the study has one."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wellfront.base.arrays import Bools, Floats
from wellfront.evaluation.geometry import Geometry
from wellfront.model.design import Cause, DesignWell, Fault
from wellfront.model.plan import Plan
from wellfront.model.separation import Separation, SeparationRule
from wellfront.model.study import Study
from wellfront.wells.geometry import TOLERANCE
from wellfront.wells.separation import FACTOR

_Pairs = Sequence[tuple[int, int]]


@dataclass(frozen=True)
class Spacing:
    """Either of two new wells may be drilled first, so each must keep the separation from the other."""

    study: Study
    geometry: Geometry

    def kept(self, wellbores: Sequence[Plan | Floats], pairs: _Pairs, tolerance: float) -> Bools:
        """Whether each pair of positions in `wellbores` keeps both rules. The first of each is a new well."""
        kept = np.ones(len(pairs), dtype=bool)
        if self.study.clearance and pairs:
            kept = self._keeps_clearance(self.geometry.distances(wellbores, pairs, tolerance))
        if rule := self.study.separation:
            asked = np.flatnonzero(kept).tolist()
            both_ways = [n for n in asked if isinstance(wellbores[pairs[n][1]], Plan)]
            measured = [pairs[n] for n in asked] + [(pairs[n][1], pairs[n][0]) for n in both_ways]
            found = self.geometry.separations(wellbores, measured, rule, tolerance, stations=False)
            for n, rows in zip(asked + both_ways, found, strict=True):
                kept[n] &= rows[0, FACTOR] >= rule.factor
        return kept

    def _keeps_clearance(self, distances: Floats) -> Bools:
        return distances >= self.study.clearance - 1e-6

    def measured(
        self, wells: Sequence[DesignWell], old: Mapping[str, Floats]
    ) -> tuple[list[DesignWell], list[Fault]]:
        """The wells with their nearest neighbours and their separations, and a fault for each breach."""
        names = [well.name for well in wells] + list(old)
        if len(names) == 1:
            return list(wells), []
        wellbores: list[Plan | Floats] = [*(well.plan for well in wells), *old.values()]
        wells, faults = self._with_nearest(wells, names, wellbores)
        if rule := self.study.separation:
            wells = self._with_separations(wells, names, wellbores, rule)
            faults += _separation_faults(wells, rule)
        return wells, faults

    def _with_nearest(
        self, wells: Sequence[DesignWell], names: Sequence[str], wellbores: Sequence[Plan | Floats]
    ) -> tuple[list[DesignWell], list[Fault]]:
        pairs = [pair for pair in itertools.combinations(range(len(names)), 2) if pair[0] < len(wells)]
        distances = self.geometry.distances(wellbores, pairs, 2 * TOLERANCE)
        apart = np.full((len(names), len(names)), np.inf)
        faults = []
        for (a, b), distance, clear in zip(pairs, distances, self._keeps_clearance(distances), strict=True):
            apart[a, b] = apart[b, a] = distance
            if not clear:
                reason = (
                    f"{names[a]} passes {distance:.2f} m from {names[b]}; "
                    f"the clearance is {self.study.clearance:g} m."
                )
                faults.append(Fault(names[a], Cause.CLEARANCE, reason))
        placed = []
        for well, row in zip(wells, apart, strict=False):
            placed.append(replace(well, nearest=names[int(row.argmin())], nearest_distance=float(row.min())))
        return placed, faults

    def _with_separations(
        self,
        wells: Sequence[DesignWell],
        names: Sequence[str],
        wellbores: Sequence[Plan | Floats],
        rule: SeparationRule,
    ) -> list[DesignWell]:
        pairs = [(a, b) for a in range(len(wells)) for b in range(len(names)) if a != b]
        found = iter(self.geometry.separations(wellbores, pairs, rule, 2 * TOLERANCE, stations=True))
        measured = []
        for well in wells:
            others = [name for name in names if name != well.name]
            points = _worst_points(np.array([next(found) for _ in others]), others)
            least = min(points, key=lambda point: point.factor)
            measured.append(replace(well, separation=least, separations=points))
        return measured


def _worst_points(table: Floats, others: Sequence[str]) -> tuple[Separation, ...]:
    """`table` has the rows of one well against each other. Minima count where they undercut the stations."""

    def point(other: int, row: int) -> Separation:
        factor, md, depth, other_md, distance = table[other, row].tolist()
        return Separation(factor, md, depth, others[other], other_md, distance)

    worst = table[:, :, FACTOR].argmin(axis=0).tolist()
    points = [point(other, row) for row, other in enumerate(worst)][1:]
    md, factors = [each.md for each in points], [each.factor for each in points]
    for other in range(len(others)):
        least = point(other, 0)
        if other == worst[0] or least.factor < np.interp(least.md, md or [0], factors or [0]):
            points.append(least)
    return tuple(sorted(dict.fromkeys(points), key=lambda each: each.md))


def words_of(well: str, least: Separation) -> str:
    """A least factor with its wells and its depth, as part of a sentence."""
    return (
        f"{well} has a separation factor of {np.floor(100 * least.factor) / 100:.2f} from {least.other}, "
        f"{least.distance:.1f} m away at {least.md:.0f} m MD and a depth of {least.depth:.0f} m"
    )


def _separation_faults(wells: Sequence[DesignWell], rule: SeparationRule) -> list[Fault]:
    """The worst first."""
    least = sorted(
        ((well.separation, well.name) for well in wells if well.separation), key=lambda e: e[0].factor
    )
    return [
        Fault(name, Cause.SEPARATION, f"{words_of(name, own)}; the rule is {rule.factor:g}.")
        for own, name in least
        if own.factor < rule.factor
    ]
