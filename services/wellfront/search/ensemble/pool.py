"""One set of candidate paths, as each realisation's proxy sees it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from wellfront.base.arrays import Floats
from wellfront.model.design import Candidate, Design
from wellfront.search.guided.candidates import Candidates
from wellfront.search.guided.interference import Interference
from wellfront.search.guided.paths import of_each_well
from wellfront.search.guided.pool import Pool, Rows
from wellfront.search.guided.proxy import CENTRE_I, CENTRE_J, CENTRE_K, RESISTANCE
from wellfront.search.interface import Problem

_DRY = -3.0  # the log productivity of a design none of whose wells reaches gas


class Interferences:
    """One design in every realisation's proxy."""

    def __init__(self, each: Sequence[Interference]) -> None:
        self.each = each
        self.rows = each[0].rows

    def replace(self, well: int, row: int) -> None:
        """Give one well another of its choices."""
        for design in self.each:
            design.replace(well, row)


@dataclass(frozen=True)
class EnsemblePool:
    """A `Pool` for each realisation, all with the same rows. Features have the realisation as first axis."""

    pools: Sequence[Pool]
    _features: dict[Rows, Floats] = field(default_factory=dict, init=False, repr=False)

    @property
    def problem(self) -> Problem:
        """Clearance is measured in the first realisation."""
        return self.pools[0].problem

    @property
    def wells(self) -> Sequence[Candidates]:
        """The rows' parameters and costs."""
        return self.pools[0].wells

    def candidate(self, well: int, row: int) -> Candidate:
        """One row of one well, by name."""
        return self.pools[0].candidate(well, row)

    def drilled(self, rows: Sequence[int]) -> list[int]:
        """The wells that a design does not leave out."""
        return self.pools[0].drilled(rows)

    def design(self, rows: Sequence[int]) -> Design:
        """The parameters of each well."""
        return self.pools[0].design(rows)

    def rows_of(self, design: Design) -> list[int | None]:
        """For each well, the first row with the design's parameters, if there is one."""
        rows: list[int | None] = []
        for own, (_, parameters) in zip(self.wells, of_each_well(self.problem, design), strict=True):
            rows.append(own.parameters.index(parameters) if parameters in own.parameters else None)
        return rows

    def extra_cost(self, rows: Sequence[int]) -> float:
        """A design's cost above the baseline's, as `Pool` counts it."""
        return self.pools[0].extra_cost(rows)

    def interference(self, rows: Sequence[int]) -> Interferences:
        """A design in every proxy."""
        return Interferences([pool.interference(rows) for pool in self.pools])

    def features(self, rows: Rows) -> Floats:
        """A design's features in each realisation, less the baseline's there."""
        if rows not in self._features:
            self._features[rows] = _bounded(np.array([pool.features(rows) for pool in self.pools]))
        return self._features[rows]

    def alternatives(self, design: Interferences, well: int) -> tuple[Floats, Floats]:
        """The `features` and the `extra_cost` of a design with each candidate of one well."""
        found = [pool.alternatives(own, well) for pool, own in zip(self.pools, design.each, strict=True)]
        return _bounded(np.array([features for features, _ in found])), found[0][1]

    def descriptors(self, well: int) -> Floats:
        """What makes two paths of one well alike over the realisations: place, strength and cost."""
        properties = np.array([pool.wells[well].inflows.properties for pool in self.pools])
        strength = 1 / properties[:, :, RESISTANCE]
        total = np.maximum(strength.sum(axis=0), 1e-12)
        centres = properties[:, :, [CENTRE_I, CENTRE_J, CENTRE_K]]
        centre = np.einsum("rc,rca->ca", strength, centres) / total[:, None]
        return np.column_stack([centre, np.log(total), self.wells[well].costs])

    def extended(self, more: Sequence[Sequence[Candidates]]) -> Self:
        """The pool with more rows, given by realisation and then by well."""
        return replace(self, pools=[pool.extended(own) for pool, own in zip(self.pools, more, strict=True)])

    def among(self, realisations: Sequence[int]) -> Self:
        """The pool of some realisations only."""
        return replace(self, pools=[self.pools[n] for n in realisations])


def _bounded(features: Floats) -> Floats:
    return np.asarray(np.clip(features, _DRY, -_DRY))
