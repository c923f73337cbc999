"""Fills the pool: paths are traced in every realisation, and refined where they do well on average."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wellfront.base.arrays import Floats
from wellfront.evaluation.statistics import risked
from wellfront.model.design import Candidate, Cause, Design
from wellfront.search.ensemble.pool import EnsemblePool
from wellfront.search.guided import paths
from wellfront.search.guided.candidates import Candidates
from wellfront.search.guided.paths import TracedPath
from wellfront.search.guided.pool import Pool, Rows
from wellfront.search.guided.preparation import baseline_paths, baseline_pool, improved
from wellfront.search.guided.proxy import MD_OUT
from wellfront.search.guided.refinement import Refinement, Score
from wellfront.search.guided.selection import first_optima
from wellfront.search.guided.surrogate import prior_mean
from wellfront.search.interface import Problem

_TRADE_OFFS = np.geomspace(2.0, 0.06, 7)  # percent of benefit that one percent of cost must earn
_TRADE_OFFS_FOR_EACH_COUNT = np.array([0.6, 0.06])  # with optional wells

_SAMPLED = 30  # paths for each free parameter of a well, up to ten
_ROUNDS = 6
_PARENTS = 3  # of each well at each trade-off, in a round
_VARIED = 36  # paths for each well in a round


@dataclass(frozen=True)
class Prepared:
    """What every proposal starts from."""

    pool: EnsemblePool
    proxy_optima: list[Rows]  # the proxies' best design at each of the `trade_offs`
    trade_offs: Floats
    watched: frozenset[int]  # wells that have come too close to another


def prepare(problem: Problem) -> Prepared:
    """Build each realisation's proxy, and add candidates where they say that the good designs are."""
    rng = np.random.default_rng([problem.seed, 1])
    refinement = Refinement(_first_pool(problem, rng))
    by_proxy = partial(_by_proxy, risk=problem.risk)
    trade_offs = _TRADE_OFFS_FOR_EACH_COUNT if problem.space.optional else _TRADE_OFFS
    optima, trade_offs = first_optima(refinement, trade_offs, by_proxy, rng)
    scores = list(map(by_proxy, trade_offs))
    for _ in range(_ROUNDS):
        optima = improved(refinement, optima, scores, rng)
        refinement.pool = _varied(refinement.pool, optima, scores, rng)
    optima = improved(refinement, optima, scores, rng)
    return Prepared(refinement.pool, optima, trade_offs, frozenset(refinement.watched))


def with_designs(pool: EnsemblePool, designs: Sequence[Design]) -> EnsemblePool:
    """The pool extended by those wells of the designs that it lacks."""
    lacking: list[Candidate] = []
    for design in designs:
        for name, row in zip(pool.problem.space.wells, pool.rows_of(design), strict=True):
            if row is None and (name, design[name]) not in lacking:
                lacking.append((name, design[name]))
    if not lacking:
        return pool
    return pool.extended([_by_well(paths.of_designs(own.problem, lacking), own) for own in pool.pools])


def _by_proxy(trade_off: float, risk: str) -> Score:
    def score(rows: Sequence[int], well: int, features: Floats, extra_cost: Floats) -> Floats:
        return risked(np.array(list(map(prior_mean, features))), risk) - trade_off * extra_cost

    return score


def _first_pool(problem: Problem, rng: np.random.Generator) -> EnsemblePool:
    sampled: list[Candidate] = []
    for name, space in problem.space.wells.items():
        for parameters in paths.sample(space, _SAMPLED * min(len(space.free), 10), rng):
            sampled.append((name, parameters))
    sampled = _drillable(problem, sampled)
    pools, traced = [], []
    for rock in problem.realisations.values():
        own = replace(problem, trace=rock.trace, network=rock.network)
        traced.append(paths.trace(own, sampled))
        pools.append(baseline_pool(own, baseline_paths(own) + traced[-1]))
    return _with_cuts(EnsemblePool(pools), traced, rng)


def _varied(
    pool: EnsemblePool, optima: Sequence[Rows], scores: Sequence[Score], rng: np.random.Generator
) -> EnsemblePool:
    """The pool extended by variations of each well's best rows."""
    designs = list(map(pool.interference, optima))
    variations: list[Candidate] = []
    for well, (name, space) in enumerate(pool.problem.space.wells.items()):
        rows = []
        for design, score in zip(designs, scores, strict=True):
            worth = score(design.rows, well, *pool.alternatives(design, well))
            rows += [design.rows[well], *np.argsort(-worth, kind="stable")[:_PARENTS]]
        parents = [pool.wells[well].parameters[row] for row in rows]
        variations += [(name, parameters) for parameters in paths.vary(space, parents, _VARIED, rng)]
    variations = _drillable(pool.problem, variations)
    return _with_cuts(pool, [paths.trace(own.problem, variations) for own in pool.pools], rng)


def _drillable(problem: Problem, candidates: Sequence[Candidate]) -> list[Candidate]:
    """A path that misses the reservoir in the first realisation may still reach it in others."""
    sound = []
    for candidate, (_, fault) in zip(candidates, problem.trace(candidates, paths.TOLERANCE), strict=True):
        if fault is None or fault.cause == Cause.CONNECTION:
            sound.append(candidate)
    return list(itertools.compress(sound, problem.clear_of_old_wells(sound, 2 * paths.TOLERANCE)))


def _with_cuts(
    pool: EnsemblePool, traced: Sequence[Sequence[TracedPath]], rng: np.random.Generator
) -> EnsemblePool:
    """The pool extended by paths, each cut at the same few lengths in every realisation."""
    cuts: list[TracedPath] = []
    originals: list[int] = []
    for n, versions in enumerate(zip(*traced, strict=True)):  # one path, in each realisation
        space = pool.problem.space.wells[versions[0].name]
        by_length = {}  # the bounds may stop several cuts at one length
        for md in _ends(pool, versions, rng):
            shorter = paths.cut(space, versions[0], md)
            by_length[shorter.length] = shorter
        cuts += by_length.values()
        originals += [n] * len(by_length)
    first = _by_well(cuts, pool.pools[0])
    more = [first]
    for own, paths_there in zip(pool.pools[1:], traced[1:], strict=True):
        tables: dict[str, list[Floats]] = {name: [] for name in pool.problem.space.wells}
        for cut, n in zip(cuts, originals, strict=True):
            tables[cut.name].append(paths.table_to(paths_there[n].table, cut.length))
        inflows = map(own.proxy.inflows, tables.values())
        more.append([replace(rows, inflows=there) for rows, there in zip(first, inflows, strict=True)])
    return pool.extended(more)


def _ends(pool: EnsemblePool, versions: Sequence[TracedPath], rng: np.random.Generator) -> list[float]:
    """Where to cut a path. The gas lies at another depth in each realisation, so no one end is right."""
    exits = []
    for own, path in zip(pool.pools, versions, strict=True):
        exits.append(path.table[own.proxy.gas_cells(path.table) >= 0, MD_OUT])
    last = [float(each.max()) for each in exits if len(each)]
    if 2 * len(last) < len(versions):  # it misses the gas more often than not
        return []
    earlier = float(rng.choice(np.concatenate(exits)))
    return [
        float(np.quantile(last, rng.uniform(0.6, 1))),
        float(np.quantile(last, rng.uniform(0, 0.6))),
        earlier,
    ]


def _by_well(traced: Sequence[TracedPath], pool: Pool) -> list[Candidates]:
    by_name: dict[str, list[TracedPath]] = {name: [] for name in pool.problem.space.wells}
    for path in traced:
        by_name[path.name].append(path)
    return [Candidates.of(own, pool.problem, pool.proxy) for own in by_name.values()]
