"""Draws paths for the wells, traces them through the grid, and cuts them short. It spends no simulation."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.stats import qmc

from wellfront.base.arrays import Floats
from wellfront.model.design import Candidate, Design, DesignWell, Parameters
from wellfront.search.guided.proxy import CF, KH, MD_IN, MD_OUT, Proxy, table_of
from wellfront.search.interface import Problem
from wellfront.study.well_space import WellSpace

TOLERANCE = 0.03  # m between an arc and its chords: enough to compare candidates
LEFT_OUT: Parameters = {}  # those of a well that is not drilled

_OVERSHOOT = 0.15  # of each range, on either side: what is drawn there lands on the bound
_STEPS = (
    -2.0,
    -0.6,
)  # powers of ten: the least and the greatest spread of a variation, as a share of a range
_MOVED = 0.7  # the share of its parameters that a variation changes
_CUTS = 3  # versions taken from one traced path


@dataclass(frozen=True)
class TracedPath:
    """One choice of a well's parameters, with its connections."""

    name: str
    parameters: Parameters
    length: float  # m
    table: Floats  # with the columns that `proxy` names
    usable: bool = True  # if not, it is only there because a trial had it


def left_out(name: str) -> TracedPath:
    """What stands for a well that is not drilled."""
    return TracedPath(name, LEFT_OUT, 0.0, table_of([]))


def sample(space: WellSpace, count: int, rng: np.random.Generator) -> list[Parameters]:
    """A Latin hypercube over a well's bounds, with some points on them, where good wells often lie."""
    if not space.free:
        return []
    points = qmc.LatinHypercube(len(space.free), seed=rng).random(count)
    widened = (1 + 2 * _OVERSHOOT) * points - _OVERSHOOT
    return list(map(space.values, widened.clip(0, 1)))


def vary(
    space: WellSpace, parents: Sequence[Parameters], count: int, rng: np.random.Generator
) -> list[Parameters]:
    """Variations of the parents, from slight to bold."""
    parents = [parameters for parameters in parents if parameters != LEFT_OUT]
    if not (space.free and parents):
        return []
    parent_points = np.array(list(map(space.point, parents)))
    points = parent_points[rng.integers(len(parents), size=count)]
    steps = rng.standard_normal(points.shape) * 10 ** rng.uniform(*_STEPS, (count, 1))
    moves = rng.random(points.shape) < _MOVED
    return list(map(space.values, (points + steps * moves).clip(0, 1)))


def trace(problem: Problem, candidates: Sequence[Candidate]) -> list[TracedPath]:
    """Every candidate's path, whether or not it can be drilled."""
    if not candidates:
        return []
    return [_path_of(well) for well, _ in problem.trace(candidates, TOLERANCE)]


def of_designs(problem: Problem, candidates: Sequence[Candidate]) -> list[TracedPath]:
    """The paths of wells that the search did not draw itself. Some may be left out, or pass an old well."""
    drilled = [candidate for candidate in candidates if candidate[1] != LEFT_OUT]
    clear = problem.clear_of_old_wells(drilled, 2 * TOLERANCE).tolist()
    traced = (replace(path, usable=ok) for path, ok in zip(trace(problem, drilled), clear, strict=True))
    return [left_out(name) if parameters == LEFT_OUT else next(traced) for name, parameters in candidates]


def of_each_well(problem: Problem, design: Design) -> list[Candidate]:
    """A design with an entry for every well of the study, in the study's order."""
    return [(name, design.get(name, LEFT_OUT)) for name in problem.space.wells]


def drillable(problem: Problem, candidates: Sequence[Candidate]) -> list[TracedPath]:
    """The paths that keep to their inclination, reach the reservoir and clear the old wells."""
    sound = [_path_of(well) for well, fault in problem.trace(candidates, TOLERANCE) if not fault]
    clear = problem.clear_of_old_wells([(path.name, path.parameters) for path in sound], 2 * TOLERANCE)
    return list(itertools.compress(sound, clear))


def cuts(space: WellSpace, path: TracedPath, proxy: Proxy, rng: np.random.Generator) -> list[TracedPath]:
    """The path ended where it last leaves a cell with gas, and where it leaves some earlier ones."""
    exits = path.table[proxy.gas_cells(path.table) >= 0, MD_OUT]
    if not len(exits):
        return []
    last = exits.max()
    earlier = rng.permutation(exits[exits < last][-2 * _CUTS :])
    by_length = {}  # the bounds may stop several cuts at one length
    for md in (last, *earlier[: _CUTS - 1]):
        shorter = cut(space, path, md)
        by_length[shorter.length] = shorter
    return list(by_length.values())


def cut(space: WellSpace, path: TracedPath, md: float) -> TracedPath:
    """The path shortened. It is not traced again: its connections are the first of the longer one's."""
    parameters = space.shortened(dict(path.parameters), md)
    length = path.length - sum(path.parameters[key] - value for key, value in parameters.items())
    return TracedPath(path.name, parameters, length, table_to(path.table, length))


def table_to(table: Floats, length: float) -> Floats:
    """The connections of the first `length` metres. The last has its share of its cell's factor."""
    table = table[table[:, MD_IN] < length - 0.01]
    share = np.minimum((length - table[:, MD_IN]) / (table[:, MD_OUT] - table[:, MD_IN]), 1.0)
    table[:, CF : KH + 1] *= share[:, None]
    return table


def _path_of(well: DesignWell) -> TracedPath:
    return TracedPath(well.name, well.parameters, well.length, table_of(well.connections))
