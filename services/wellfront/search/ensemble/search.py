"""The guided search over realisations: first single runs that calibrate the proxies, then whole finalists."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from wellfront.base.arrays import Floats
from wellfront.model.design import Design, Estimate
from wellfront.model.trial import Trial
from wellfront.search.ensemble import preparation
from wellfront.search.ensemble.evidence import Evidence
from wellfront.search.ensemble.finalists import SURE, Finalists
from wellfront.search.ensemble.preparation import Prepared
from wellfront.search.guided.pool import Rows
from wellfront.search.interface import Problem, Proposal, Search

FINALISTS = 3  # and one more for a value of the benefit, and for a target
_ROUND = 12  # runs between two fits
_LAG = 2  # runs that a fit does not wait for; with one worker, that many are under way
_LIKELY = 0.25  # standard deviations by which a simulated finalist must clear its test: 60% of them pass
_SECOND_TRY = 3.0  # the same, once a finalist has failed the test: there is no budget for a third


class GuidedEnsemble(Search):
    """It keeps enough of the budget to run its finalists on every realisation that it may see."""

    stops_by_itself = True

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._names = list(problem.realisations)
        self._finalists = FINALISTS + bool(problem.benefit_value) + bool(problem.target_benefit)
        self._prepared: Prepared | None = None
        self._round: tuple[int, Finalists, list[Rows], Floats] | None = None  # a fit and its designs

    def prepare(self) -> None:
        """Build the proxies, and refine the candidates by them."""
        if not self._prepared:
            self._prepared = preparation.prepare(self.problem)

    def propose(self, trials: Sequence[Trial]) -> Design | None:
        """The design of the next runs, if the whole budget were left."""
        proposal = self.propose_runs(trials, self.problem.budget)
        return proposal.design if proposal else None

    def propose_runs(self, trials: Sequence[Trial], left: int) -> Proposal | None:
        """One run that tells the most about the likely picks; or at the end, all the runs of a finalist."""
        self.prepare()
        if left > self._finalists * len(self._names):
            numbers = sorted(run.number for trial in trials[1:] for run in trial.runs.values())
            before = self._start_of_round(numbers)
            if any(run.pending and run.number < before for trial in trials for run in trial.runs.values()):
                return None
            if proposal := self._most_telling(trials, len(numbers) // _ROUND, before):
                return proposal
        if any(trial.pending for trial in trials):
            return None
        return self._finalist(trials, left)

    def estimates(self, trials: Sequence[Trial]) -> list[Estimate | None]:
        """Each design's mean gain over the realisations, from all runs of all designs."""
        self.prepare()
        finalists, rows = self._fitted(trials, math.inf)
        estimates: list[Estimate | None] = []
        for own in rows:
            prediction = finalists.evidence.predict(own)
            from_sample = prediction.gains.std() / math.sqrt(len(self._names))
            estimates.append(
                Estimate(float(prediction.gains.mean()), math.hypot(prediction.error, from_sample))
            )
        return estimates

    @staticmethod
    def _start_of_round(numbers: Sequence[int]) -> float:
        """The number below which runs count for the present round's fit."""
        counted = len(numbers) // _ROUND * _ROUND - _LAG
        return numbers[counted] if counted > 0 else 0

    def _fitted(self, trials: Sequence[Trial], before: float) -> tuple[Finalists, list[Rows]]:
        assert self._prepared
        pool = preparation.with_designs(self._prepared.pool, [trial.design for trial in trials])
        rows = [tuple(row or 0 for row in pool.rows_of(trial.design)) for trial in trials]
        own_rows = min(map(len, self._prepared.pool.wells))
        barred = {own for own, trial in zip(rows, trials, strict=True) if _is_lost(trial, trials[0], before)}
        counted = sum(run.number < before for trial in trials for run in trial.runs.values())
        rng = np.random.default_rng([self.problem.seed, 2, counted])
        return Finalists(Evidence(pool, trials, rows, before, own_rows), self._prepared, barred, rng), rows

    def _most_telling(self, trials: Sequence[Trial], round_: int, before: float) -> Proposal | None:
        """The pair whose result would most narrow the mean gains of the round's designs."""
        if not self._round or self._round[0] != round_:
            finalists, _ = self._fitted(trials, before)
            designs = _worth_testing(finalists, round_) or [finalists.front[0]]
            self._round = round_, finalists, designs, finalists.evidence.covariance(designs)
        _, finalists, designs, covariance = self._round
        pool, count = finalists.evidence.pool, len(self._names)
        is_open = np.ones((len(designs), count), dtype=bool)
        for n, rows in enumerate(designs):
            trial = _trial_of(pool.design(rows), trials)
            if trial and not trial.runs:  # it was rejected without a simulation
                is_open[n] = False
            for name, run in trial.runs.items() if trial else ():
                is_open[n, self._names.index(name)] = False
                if run.number >= before:
                    covariance = _given(covariance, n * count + self._names.index(name))
        if not is_open.any():
            return None
        if is_open.all(axis=1).any():  # each design gets a run before any gets a second
            is_open &= is_open.all(axis=1, keepdims=True)
        with_means = covariance.reshape(len(designs), count, -1).mean(axis=1)
        narrowing = (with_means**2).sum(axis=0) / np.maximum(covariance.diagonal(), 1e-12)
        n, at = divmod(int(np.where(is_open.ravel(), narrowing, -1).argmax()), count)
        return Proposal(pool.design(designs[n]), (self._names[at],), finalists.estimate(designs[n]))

    def _finalist(self, trials: Sequence[Trial], left: int) -> Proposal | None:
        finalists, rows = self._fitted(trials, math.inf)
        whole: dict[Rows, bool | None] = {}
        for own, trial in zip(rows[1:], trials[1:], strict=True):
            if len(trial.runs) == len(self._names) and not _is_lost(trial, trials[0], math.inf):
                whole[own] = trial.loses_nothing
        affordable = left // len(self._names)
        for wanted in _wanted(finalists, whole, affordable, self._finalists):
            if wanted is None:
                continue
            design = finalists.evidence.pool.design(wanted)
            tried = _trial_of(design, trials)
            missing = tuple(name for name in self._names if not tried or name not in tried.runs)
            if 0 < len(missing) <= left:
                is_first = affordable >= self._finalists and set(whole.values()) <= {None}
                return Proposal(design, missing, finalists.estimate(wanted), to_prove=is_first)
        return None


def _worth_testing(finalists: Finalists, round_: int) -> list[Rows]:
    """The likely picks, and two more designs that cover the front round by round; or one for each count."""
    front, half = finalists.front, (len(finalists.front) + 1) // 2
    others = [front[(round_ + offset) % len(front)] for offset in (0, half)]
    if finalists.evidence.pool.problem.space.optional:
        others = finalists.for_each_count()[: _ROUND - 2]
    designs = [finalists.cheapest(), finalists.best(), *others]
    return list(dict.fromkeys(rows for rows in designs if rows and any(rows)))


def _wanted(
    finalists: Finalists, whole: Mapping[Rows, bool | None], affordable: int, planned: int
) -> Iterator[Rows | None]:
    """The designs to run on every realisation, in order of preference.

    `whole` have been already; it says of each whether it has proved to lose nothing, if that is known.
    The cheapest comes first, so that the last finalist's runs can go to a second try if it falls short.
    """
    extra_cost = finalists.evidence.pool.extra_cost
    problem = finalists.evidence.pool.problem
    if affordable >= planned:
        yield finalists.cheapest()
    if affordable >= planned - 1 or not whole:
        yield finalists.best()
    if problem.target_benefit and affordable >= planned - 2:
        yield finalists.cheapest_on_target()
    if problem.benefit_value and affordable >= 2:
        yield finalists.most_profitable()
    cheapest = finalists.cheapest(_SECOND_TRY if False in whole.values() else SURE)
    passing = []
    for rows, loses_nothing in whole.items():
        if loses_nothing or (loses_nothing is None and finalists.surplus(rows, _LIKELY) >= 0):
            passing.append(rows)
    proven = min(passing, key=extra_cost, default=None)
    if cheapest and (proven is None or extra_cost(proven) > extra_cost(cheapest) + 1):
        yield cheapest
    dearest = max(whole, key=finalists.gain, default=None)
    if proven and dearest:
        yield finalists.between(proven, dearest)
    yield finalists.best()


def _is_lost(trial: Trial, baseline: Trial, before: float) -> bool:
    """Whether a design can no longer be picked: rejected, failed, or in breach of the gravest rule."""
    if not trial.runs:
        return True
    for name, run in trial.runs.items():
        has_failed = not run.pending and not run.constraints and run.number < before
        is_excused = _breaks_first_rule(baseline.runs[name], math.inf)
        if has_failed or (_breaks_first_rule(run, before) and not is_excused):
            return True
    return False


def _breaks_first_rule(run: Trial, before: float) -> bool:
    return run.number < before and bool(run.constraints and any(run.constraints.breaches[:1]))


def _trial_of(design: Design, trials: Sequence[Trial]) -> Trial | None:
    return next((trial for trial in trials if trial.design == design), None)


def _given(covariance: Floats, pair: int) -> Floats:
    """The covariance once one pair's result is known, whatever it is."""
    column = covariance[:, pair]
    return np.asarray(covariance - np.outer(column, column) / max(column[pair], 1e-12))
