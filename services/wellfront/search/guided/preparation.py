"""Fills the pool before the first proposal: paths all over the bounds, and more where the proxy is best."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wellfront.base.arrays import Floats
from wellfront.base.errors import InputError
from wellfront.model.design import Candidate
from wellfront.search.guided import paths
from wellfront.search.guided.candidates import Candidates, cut_to_gas
from wellfront.search.guided.interference import FEATURES
from wellfront.search.guided.paths import TracedPath
from wellfront.search.guided.pool import Pool, Rows
from wellfront.search.guided.proxy import RESISTANCE, Proxy, cells_in
from wellfront.search.guided.refinement import Refinement, Score
from wellfront.search.guided.selection import Selection, first_optima
from wellfront.search.guided.surrogate import prior_mean
from wellfront.search.interface import Problem

# Percent of benefit that one percent of cost must earn. Each leads to another part of the front.
_TRADE_OFFS = np.geomspace(3.0, 0.02, 10)
_TRADE_OFFS_FOR_EACH_COUNT = np.array([0.8, 0.2, 0.02])  # with optional wells

_SAMPLED = 80  # paths for each free parameter of a well, up to ten
_ROUNDS = 6
_PARENTS = 3  # of each well at each trade-off, in a round
_VARIED = 80  # paths for each well in a round
_KEPT_BEST = 30  # of each well at each trade-off
_KEPT_AT_RANDOM = 250  # of each well, in case the proxy is wrong
_TUBING = 0.15  # of a typical well's own resistance, under THP control; the features calibrate it


@dataclass(frozen=True)
class Prepared:
    """What every proposal starts from."""

    pool: Pool
    proxy_optima: list[Rows]  # the proxy's best design at each of the `trade_offs`
    trade_offs: Floats
    watched: frozenset[int]  # wells that have come too close to another


def sample_paths(problem: Problem) -> list[TracedPath]:
    """The baseline's paths, and then drillable ones all over each well's bounds."""
    rng = np.random.default_rng([problem.seed, 0])
    sampled: list[Candidate] = []
    for name, space in problem.space.wells.items():
        for parameters in paths.sample(space, _SAMPLED * min(len(space.free), 10), rng):
            sampled.append((name, parameters))
    return baseline_paths(problem) + paths.drillable(problem, sampled)


def baseline_paths(problem: Problem) -> list[TracedPath]:
    """One for each well of the study."""
    return paths.of_designs(problem, paths.of_each_well(problem, problem.space.baseline))


def prepare(problem: Problem, sampled: Sequence[TracedPath]) -> Prepared:
    """Build the proxy over `sample_paths`, and add candidates where it says that the good designs are."""
    rng = np.random.default_rng([problem.seed, 1])
    pool = baseline_pool(problem, sampled)
    usable = [path for path in sampled if path.usable]
    refinement = Refinement(pool.extended(cut_to_gas(usable, problem, pool.proxy, rng)))
    trade_offs = _TRADE_OFFS_FOR_EACH_COUNT if problem.space.optional else _TRADE_OFFS
    optima, trade_offs = first_optima(refinement, trade_offs, _by_proxy, rng)
    scores = list(map(_by_proxy, trade_offs))
    for _ in range(_ROUNDS):
        optima = improved(refinement, optima, scores, rng)
        parents = _best_rows(refinement.pool, optima, scores, _PARENTS)
        refinement.pool = refinement.pool.varied(parents, _VARIED, rng)
    optima = improved(refinement, optima, scores, rng, swapping=True)
    pool, optima = _thinned(refinement.pool, optima, scores, rng)
    return Prepared(pool, optima, trade_offs, frozenset(refinement.watched))


def baseline_pool(problem: Problem, sampled: Sequence[TracedPath]) -> Pool:
    """The proxy among the cells that the paths reach. Its rows are the baseline's, and those left out."""
    reached = cells_in([path.table for path in sampled])
    network = problem.network(list(map(tuple, reached.tolist())))
    if not len(network.resistance):
        raise InputError(
            f"{problem.place}: no well reaches gas within its bounds at the end of history. "
            "Move the wells, or use --algorithm nsga2."
        )
    proxy = Proxy(network)
    baseline = [Candidates.of([path], problem, proxy) for path in sampled[: len(problem.space.wells)]]
    cost = float(sum(own.costs[0] for own in baseline)) + problem.pad_cost(problem.space.baseline)
    pool = Pool(problem, proxy, baseline, _tubing(problem, baseline), cost, np.zeros(len(FEATURES)))
    left_out = []
    for name in problem.space.wells:
        can_be_dropped = name in problem.space.optional and name in problem.space.baseline
        left_out.append(Candidates.of([paths.left_out(name)] * can_be_dropped, problem, proxy))
    return replace(pool, baseline_features=pool.features([0] * len(baseline))).extended(left_out)


def _tubing(problem: Problem, baseline: Sequence[Candidates]) -> float:
    resistances = np.array([own.inflows.properties[0, RESISTANCE] for own in baseline])
    finite = resistances[np.isfinite(resistances)]
    if not (problem.tubing_limited and len(finite)):
        return 0.0
    return _TUBING * float(np.median(finite))


def _by_proxy(trade_off: float) -> Score:
    return lambda rows, well, features, extra_cost: prior_mean(features) - trade_off * extra_cost


def improved(
    refinement: Refinement[Any],
    optima: Sequence[Rows],
    scores: Sequence[Score],
    rng: np.random.Generator,
    swapping: bool = False,
) -> list[Rows]:
    """Each design by its own score. With `swapping`, optional wells may take one another's place."""
    designs = []
    for start, score in zip(optima, scores, strict=True):
        rows = refinement.improve(start, score, rng)
        designs.append(Selection(refinement, score, rng).after_swaps(rows) if swapping else rows)
    return designs


def _best_rows(pool: Pool, optima: Sequence[Rows], scores: Sequence[Score], count: int) -> list[list[int]]:
    """For each well, its row in each of the optima, and the best `count` that could stand there."""
    best: list[list[int]] = [[] for _ in pool.wells]
    for rows, score in zip(optima, scores, strict=True):
        design = pool.interference(rows)
        for well, own in enumerate(best):
            worth = score(rows, well, *pool.alternatives(design, well))
            own.append(rows[well])
            own.extend(np.argsort(-worth, kind="stable")[:count].tolist())
    return best


def _thinned(
    pool: Pool, optima: Sequence[Rows], scores: Sequence[Score], rng: np.random.Generator
) -> tuple[Pool, list[Rows]]:
    """A smaller pool, so that proposals are quick; and the optima by its rows."""
    wells, renumbered = [], np.array(optima)
    count = _KEPT_BEST * len(_TRADE_OFFS) // max(len(optima), len(_TRADE_OFFS))
    for well, best in enumerate(_best_rows(pool, optima, scores, count)):
        at_random = rng.permutation(len(pool.wells[well]))[:_KEPT_AT_RANDOM]
        kept = np.unique([0, *np.flatnonzero(~pool.wells[well].drilled), *best, *at_random])
        wells.append(pool.wells[well].take(kept))
        renumbered[:, well] = np.searchsorted(kept, renumbered[:, well])
    return replace(pool, wells=wells), list(map(tuple, renumbered.tolist()))
