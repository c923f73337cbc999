"""All wells' candidates together. A design is one row of each well's."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from wellfront.base.arrays import Floats
from wellfront.evaluation.front import percent
from wellfront.model.design import Candidate, Design
from wellfront.search.guided import paths
from wellfront.search.guided.candidates import Candidates, cut_to_gas
from wellfront.search.guided.interference import Interference
from wellfront.search.guided.proxy import Proxy
from wellfront.search.interface import Problem

Rows = tuple[int, ...]  # a design: for each well in the study's order, a row of its candidates


@dataclass(frozen=True)
class Pool:
    """The candidates, and what the proxy says of designs made of them. Row 0 is the baseline's."""

    problem: Problem
    proxy: Proxy
    wells: Sequence[Candidates]
    tubing: float  # a resistance in series with every well that has no tubing of its own
    baseline_cost: float
    baseline_features: Floats

    def candidate(self, well: int, row: int) -> Candidate:
        """One row of one well, by name."""
        return list(self.problem.space.wells)[well], self.wells[well].parameters[row]

    def drilled(self, rows: Sequence[int]) -> list[int]:
        """The wells that a design does not leave out."""
        return [well for well, row in enumerate(rows) if self.wells[well].drilled[row]]

    def design(self, rows: Sequence[int]) -> Design:
        """The parameters of each well that is drilled."""
        return dict(self.candidate(well, rows[well]) for well in self.drilled(rows))

    def extra_cost(self, rows: Sequence[int]) -> float:
        """A design's cost above the baseline's, in percent of what the baseline's metres cost.

        Without prices that is its extra length. On that scale a trade-off means the same at any prices.
        """
        cost = float(sum(own.costs[row] for own, row in zip(self.wells, rows, strict=True)))
        return (
            percent(cost + self._pad_cost(self.drilled(rows)), self.baseline_cost) / self.problem.metres_share
        )

    def _pad_cost(self, wells: Iterable[int]) -> float:
        names = list(self.problem.space.wells)
        return self.problem.pad_cost({names[well] for well in wells})

    def interference(self, rows: Sequence[int]) -> Interference:
        """A design in the proxy."""
        return Interference(self.proxy, [own.inflows for own in self.wells], self.tubing, rows, self._tubings)

    @cached_property
    def _tubings(self) -> list[Floats]:
        return [own.tubing(self.tubing) for own in self.wells]

    def features(self, rows: Sequence[int]) -> Floats:
        """A design's features, less the baseline's."""
        return self.interference(rows).features() - self.baseline_features

    def alternatives(self, design: Interference, well: int) -> tuple[Floats, Floats]:
        """The `features` and the `extra_cost` of a design with each candidate of one well."""
        own, others = self.wells[well], set(self.drilled(design.rows)) - {well}
        costs = own.costs + own.drilled * (self._pad_cost({well, *others}) - self._pad_cost(others))
        change = 100 * (costs - costs[design.rows[well]]) / self.baseline_cost / self.problem.metres_share
        return design.alternatives(well) - self.baseline_features, self.extra_cost(design.rows) + change

    def extended(self, more: Sequence[Candidates]) -> Self:
        """The pool with more rows at the end of each well's."""
        return replace(self, wells=list(map(Candidates.joined, self.wells, more)))

    def varied(self, parents: Sequence[Sequence[int]], count: int, rng: np.random.Generator) -> Self:
        """The pool extended by what can be drilled of `count` variations of each well's `parents`."""
        variations: list[Candidate] = []
        for well, (name, space) in enumerate(self.problem.space.wells.items()):
            originals = [self.wells[well].parameters[row] for row in parents[well]]
            for parameters in paths.vary(space, originals, count, rng):
                variations.append((name, parameters))
        traced = paths.drillable(self.problem, variations)
        return self.extended(cut_to_gas(traced, self.problem, self.proxy, rng))
