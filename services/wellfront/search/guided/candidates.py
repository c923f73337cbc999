"""The paths that each well can choose from, as the proxy sees them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from wellfront.base.arrays import Bools, Floats, Ints
from wellfront.model.design import Parameters
from wellfront.search.guided.paths import LEFT_OUT, TracedPath, cuts
from wellfront.search.guided.proxy import CENTRE_I, CENTRE_J, CENTRE_K, RESISTANCE, WETNESS, Inflows, Proxy
from wellfront.search.interface import Problem

_ARRAYS = ("costs", "drilled", "usable", "losses")


@dataclass(frozen=True)
class Candidates:
    """One well's candidates, one a row."""

    parameters: list[Parameters]
    costs: Floats
    inflows: Inflows
    drilled: Bools  # false where the row stands for leaving the well out
    usable: Bools
    losses: Floats  # the `tubing_loss` of its whole length

    @classmethod
    def of(cls, paths: Sequence[TracedPath], problem: Problem, proxy: Proxy) -> Self:
        """A row for each path."""
        parameters = [path.parameters for path in paths]
        drilled = np.array([own != LEFT_OUT for own in parameters], dtype=bool)
        costs = np.zeros(len(paths))
        for row in np.flatnonzero(drilled).tolist():
            costs[row] = problem.cost((paths[row].name, parameters[row]))
        usable = np.array([path.usable for path in paths], dtype=bool)
        losses = np.array([problem.tubing_loss.get(path.name, 0.0) * path.length for path in paths])
        return cls(parameters, costs, proxy.inflows([path.table for path in paths]), drilled, usable, losses)

    def __len__(self) -> int:
        return len(self.costs)

    def take(self, rows: Ints) -> Self:
        """Some of the rows."""
        parameters = [self.parameters[row] for row in rows]
        arrays = {name: getattr(self, name)[rows] for name in _ARRAYS}
        return type(self)(parameters=parameters, inflows=self.inflows.take(rows), **arrays)

    def joined(self, other: Self) -> Self:
        """These rows, and then the other's."""
        parameters = self.parameters + other.parameters
        arrays = {name: np.concatenate([getattr(self, name), getattr(other, name)]) for name in _ARRAYS}
        return type(self)(parameters=parameters, inflows=self.inflows.joined(other.inflows), **arrays)

    def tubing(self, usual: float) -> Floats:
        """Each row's resistance in series with the rock. `usual` is that of a well without its own tubing."""
        # With the drawdown D = R q + k q², the tubing's k q is the root of x² + R x = k D.
        rock = np.minimum(self.inflows.properties[:, RESISTANCE], 1e6)
        return np.where(self.losses > 0, np.sqrt(rock**2 / 4 + self.losses) - rock / 2, usual)

    def descriptors(self) -> Floats:
        """What makes two paths of one well alike: where they draw from, how strongly, and their cost."""
        properties = self.inflows.properties
        source = properties[:, [CENTRE_I, CENTRE_J, CENTRE_K, WETNESS]]
        log_resistance = np.log(np.minimum(properties[:, RESISTANCE], 1e6))
        return np.column_stack([source, log_resistance, self.costs])


def cut_to_gas(
    paths: Sequence[TracedPath], problem: Problem, proxy: Proxy, rng: np.random.Generator
) -> list[Candidates]:
    """Each well's candidates: its paths that reach gas, without the hole beyond it, and shorter cuts."""
    by_well: dict[str, list[TracedPath]] = {name: [] for name in problem.space.wells}
    for path in paths:
        by_well[path.name] += cuts(problem.space.wells[path.name], path, proxy, rng)
    found = []
    for own in by_well.values():
        candidates = Candidates.of(own, problem, proxy)
        flowing = np.isfinite(candidates.inflows.properties[:, RESISTANCE])
        found.append(candidates.take(np.flatnonzero(flowing)))
    return found
