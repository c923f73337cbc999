"""The guided search: find candidate paths by the proxy, then choose each design for its expected gain."""

from collections.abc import Sequence

import numpy as np
from scipy.stats import spearmanr

from wellfront.base.arrays import Floats
from wellfront.model.design import Candidate, Design
from wellfront.model.trial import Trial
from wellfront.search.guided import paths, preparation
from wellfront.search.guided.acquisition import Acquisition, spread_of
from wellfront.search.guided.candidates import Candidates
from wellfront.search.guided.evidence import Evidence
from wellfront.search.guided.paths import TracedPath
from wellfront.search.guided.pool import Pool, Rows
from wellfront.search.guided.preparation import Prepared
from wellfront.search.guided.refinement import Refinement
from wellfront.search.guided.selection import Selection
from wellfront.search.interface import Problem, Search

_LATEST = 20  # qualifying trials that join the shortlist
_STARTS = 10  # of the proxy's optima, which the surrogates refine
_FOR_MARGIN = 0.3  # the share of starts that seek margin, and not benefit
_REFINED = 3  # of the shortlist's best
_VARIED = 30  # new paths for each well, around the best design
_NEIGHBOURS = 20

_Key = tuple[object, ...]  # a candidate, in a form that can be hashed


class Guided(Search):
    """Bayesian optimisation over each well's candidate paths, with the proxy as its prior."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._sampled: list[TracedPath] = []
        self._prepared: Prepared | None = None
        self._traced: dict[_Key, TracedPath] = {}  # the trials' wells

    def prepare_paths(self) -> None:
        """Trace paths all over each well's bounds."""
        if not (self._sampled or self._prepared):
            self._sampled = preparation.sample_paths(self.problem)

    def prepare(self) -> None:
        """Build the proxy, and refine the candidates by it."""
        if not self._prepared:
            self.prepare_paths()
            self._prepared = preparation.prepare(self.problem, self._sampled)
            self._sampled = []

    def propose(self, trials: Sequence[Trial]) -> Design | None:
        """The untried design that is worth the most; None if none was found."""
        self.prepare()
        prepared = self._prepared
        assert prepared
        rng = np.random.default_rng([self.problem.seed, 2, len(trials)])
        evidence = Evidence(trials)
        pool, rows = self._with_trials(prepared.pool, evidence.trials)
        spreads = [spread_of(own.descriptors(), own.drilled) for own in prepared.pool.wells]
        acquisition = Acquisition(pool, evidence, rows, spreads)
        trusted = evidence.simulated & ~evidence.suspect
        self._judge_proxy(acquisition.features[trusted, 0], evidence.gains[trusted])

        qualified = [rows[n] for n, trial in enumerate(evidence.trials) if evidence.standing.qualifies(trial)]
        refinement = Refinement(pool, prepared.watched)
        shortlist = qualified[-_LATEST:] + _along_the_front(prepared, refinement, acquisition, rng)
        if self.problem.space.optional:
            shortlist += _with_other_wells(_ranked(shortlist, acquisition)[0], refinement, acquisition, rng)
        for start in _ranked(shortlist, acquisition)[:_REFINED]:
            shortlist.append(refinement.improve(start, acquisition.of_choices, rng))
        shortlist += _around(_ranked(shortlist, acquisition)[0], refinement, acquisition, rng)

        tried = [trial.design for trial in trials]
        for choice in _ranked(shortlist, acquisition):
            design = refinement.pool.design(choice)
            if design and design not in tried and not refinement.too_close(choice):
                self.predicted = acquisition.predict(choice)
                return design
        return None

    def _with_trials(self, pool: Pool, trials: Sequence[Trial]) -> tuple[Pool, list[Rows]]:
        """The pool extended by the trials' wells, and each trial's rows in it."""
        self._trace_wells(trials)
        more, rows = [], np.zeros((len(trials), len(pool.wells)), dtype=int)
        for well, name in enumerate(self.problem.space.wells):
            row_of: dict[_Key, int] = {}
            for n, trial in enumerate(trials):
                key = _key((name, trial.design.get(name, paths.LEFT_OUT)))
                rows[n, well] = row_of.setdefault(key, len(pool.wells[well]) + len(row_of))
            more.append(Candidates.of([self._traced[key] for key in row_of], self.problem, pool.proxy))
        return pool.extended(more), list(map(tuple, rows.tolist()))

    def _trace_wells(self, trials: Sequence[Trial]) -> None:
        """Keep the paths of these trials' wells, and no others."""
        traced, new = {}, {}
        for trial in trials:
            for candidate in paths.of_each_well(self.problem, trial.design):
                key = _key(candidate)
                if key in self._traced:
                    traced[key] = self._traced[key]
                else:
                    new[key] = candidate
        traced.update(zip(new, paths.of_designs(self.problem, list(new.values())), strict=True))
        self._traced = traced

    def _judge_proxy(self, productivity: Floats, gains: Floats) -> None:
        """Warn once if the proxy ranks designs badly. Results within 1% of one another say nothing of it."""
        if self.warnings or len(gains) < 6 or np.ptp(gains) < 1 or not np.ptp(productivity):
            return
        correlation = float(spearmanr(productivity, gains).statistic)
        if correlation < 0.5:
            self.warnings.append(
                f"The productivity proxy predicts badly here: over {len(gains)} simulations its rank "
                f"correlation with their results is {correlation:.2f}. "
                "The search goes by the simulations instead, and may need a larger budget."
            )


def _along_the_front(
    prepared: Prepared, refinement: Refinement[Pool], acquisition: Acquisition, rng: np.random.Generator
) -> list[Rows]:
    """The proxy's best design at each trade-off, and what the surrogates make of it."""
    starts, designs = prepared.proxy_optima, []
    trade_offs = prepared.trade_offs * rng.uniform(0.7, 1.4, len(starts))
    promising = np.argsort(-acquisition.of_designs(starts), kind="stable")[:_STARTS]
    for n, (start, trade_off) in enumerate(zip(starts, trade_offs, strict=True)):
        designs.append(start)
        if n in promising:
            score = acquisition.at_trade_off(trade_off, for_margin=rng.random() < _FOR_MARGIN)
            designs.append(refinement.improve(start, score, rng))
    return designs


def _with_other_wells(
    best: Rows, refinement: Refinement[Pool], acquisition: Acquisition, rng: np.random.Generator
) -> list[Rows]:
    """The best design with a well added, with one dropped, and with one swapped."""
    score = acquisition.at_trade_off(10 ** rng.uniform(-2, -0.5), for_margin=rng.random() < _FOR_MARGIN)
    selection = Selection(refinement, score, rng)
    return list(filter(None, (selection.added(best), selection.dropped(best), selection.swapped(best))))


def _around(
    best: Rows, refinement: Refinement[Pool], acquisition: Acquisition, rng: np.random.Generator
) -> list[Rows]:
    """Extend the pool near the best design. Gives that design refined, and some that differ in one well."""
    pool = refinement.pool = refinement.pool.varied([[row] for row in best], _VARIED, rng)
    acquisition.use(pool)
    designs = [refinement.improve(best, acquisition.of_choices, rng)]
    # The best may all have been tried, as with few free parameters; then one of its neighbours will do.
    for well in rng.integers(len(best), size=_NEIGHBOURS).tolist():
        row = int(rng.integers(len(pool.wells[well])))
        designs.append((*best[:well], row, *best[well + 1 :]))
    return designs


def _ranked(designs: Sequence[Rows], acquisition: Acquisition) -> list[Rows]:
    distinct = list(dict.fromkeys(designs))
    return [distinct[n] for n in np.argsort(-acquisition.of_designs(distinct), kind="stable")]


def _key(candidate: Candidate) -> _Key:
    name, parameters = candidate
    return (name, *sorted(parameters.items()))
