"""Sums up a design's runs on several realisations. Each gain is against the baseline on the same one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from wellfront.base.arrays import Floats
from wellfront.evaluation import deliverability, statistics
from wellfront.evaluation.cautions import marks
from wellfront.evaluation.front import percent
from wellfront.evaluation.judging import trial_of, unjudged
from wellfront.evaluation.picks import standing_of
from wellfront.model.design import BASELINE, Cause, Estimate, Evaluation, Objectives, Spread, Status
from wellfront.model.outcome import Breach, ShutWell
from wellfront.model.study import Study
from wellfront.model.trial import Trial

_Finding = TypeVar("_Finding", Breach, ShutWell)


def held_out(names: Sequence[str]) -> set[str]:
    """Every fourth realisation, so that those held out span the ensemble's order. Never the first."""
    return set(names[3::4]) if len(names) != 3 else {names[-1]}


@dataclass(frozen=True)
class Ensemble:
    """The realisations in use, by the baseline's run on each."""

    study: Study
    baseline: Mapping[str, Evaluation]
    held_out: frozenset[str] = frozenset()

    def searched(self) -> "Ensemble":
        """The part that a search may see."""
        seen = {name: run for name, run in self.baseline.items() if name not in self.held_out}
        return Ensemble(self.study, seen)

    def trial(self, design: Evaluation) -> Trial:
        """The design as a search sees it: with no figure from the realisations held out."""
        searched = self.searched()
        runs = tuple(run for run in design.runs if run.realisation in searched.baseline)
        if not runs:
            return trial_of(design)
        trial = trial_of(searched.combined(replace(design, runs=runs)))
        each = {run.realisation: replace(trial_of(run), number=run.number) for run in runs}
        pending = any(run.status == Status.PENDING for run in design.runs)
        is_whole = len(design.runs) == len(self.baseline) and not pending
        loses_nothing = _loses_nothing(design) if is_whole else None
        return replace(trial, runs=each, pending=pending, loses_nothing=loses_nothing)

    def combined(self, design: Evaluation, estimate: Estimate | None = None) -> Evaluation:
        """The design with the figures of its runs. `estimate` replaces their mean, if some are missing."""
        order = {name: n for n, name in enumerate(self.baseline)}
        design = replace(design, runs=tuple(sorted(design.runs, key=lambda run: order[run.realisation])))
        ended = [run for run in design.runs if run.status != Status.PENDING]
        shown = design.runs[0]
        summed = replace(unjudged(design), job_id=shown.job_id, reused=not design.spent, runs=design.runs)
        summed = replace(summed, started=shown.started, seconds=sum(run.seconds for run in ended))
        if failed := next((run for run in ended if run.status == Status.FAILED), None):
            reason = f"in {failed.realisation}: {failed.reason}"
            summed = replace(summed, job_id=failed.job_id, refuted=failed.refuted)
            return replace(summed, status=Status.FAILED, cause=failed.cause, reason=reason)
        if not ended:
            return summed
        summed = replace(summed, estimated=len(ended) < len(self.baseline))
        summed = self._verified(self._with_gain(summed, ended, estimate), ended)
        return self._with_findings(self._with_deliverability(summed, ended), ended)

    def provisional(self, design: Evaluation) -> Evaluation:
        """A design that has run on all that the search sees, as it would stand if the rest were alike."""
        searched = self.searched()
        runs = tuple(run for run in design.runs if run.realisation in searched.baseline)
        if not (runs and design.estimated):
            return design
        seen = searched.combined(replace(design, runs=runs))
        if seen.estimated or seen.capacity is None:
            return design
        # The bound will rest on every realisation, and the baseline's benefit is that of them all.
        return self._with_gain(seen, runs, None)

    def aligned(
        self, designs: Sequence[Evaluation], estimates: Mapping[str, Estimate]
    ) -> dict[str, Estimate]:
        """Estimates for all realisations, from a search's for those that it saw. Both are by design id.

        Each moves as far as the realisations held out moved the whole designs nearest in cost. Otherwise an
        estimate would keep the luck and the fit that a pick has lost, and seem to beat it.
        """
        moves = []
        for design in designs:
            if design.id != BASELINE and design.spread and not design.estimated:
                seen = [run for run in design.runs if run.realisation not in self.held_out]
                moves.append(
                    (design.objectives.cost, self._gains(design.runs).mean() - self._gains(seen).mean())
                )
        costs, shifts = np.array(sorted(moves) or [(0.0, 0.0)]).T
        aligned = {}
        for design in designs:
            if design.estimated:
                own = self.combined(design)
                assert own.spread and own.gain_percent is not None
                estimate = estimates.get(design.id) or Estimate(own.gain_percent, own.spread.error)
                shift = float(np.interp(design.objectives.cost, costs, shifts))
                aligned[design.id] = replace(estimate, gain_percent=estimate.gain_percent + shift)
        return aligned

    def _gains(self, runs: Sequence[Evaluation]) -> Floats:
        """Of the benefit."""
        pairs = ((run.objectives, self.baseline[run.realisation].objectives) for run in runs)
        return np.array([percent(own.benefit or 0.0, base.benefit or np.nan) for own, base in pairs])

    def _with_gain(
        self, design: Evaluation, ended: Sequence[Evaluation], estimate: Estimate | None
    ) -> Evaluation:
        gains, baseline = self._gains(ended), self.baseline.values()
        risked = float(statistics.risked(gains, self.study.risk))
        gain = _mean(run.gain_percent for run in ended)
        capacity = _mean(run.capacity for run in ended)
        if design.estimated:
            spread = Spread(self._error_of_part(gains))
            if estimate:
                shift = estimate.gain_percent - float(gains.mean())
                gain, risked, spread = gain + shift, risked + shift, Spread(estimate.error)
            capacity = _mean(run.capacity for run in baseline) * (1 + gain / 100)
        else:
            unseen = np.array([run.realisation in self.held_out for run in ended])
            optimism = design.predicted.optimism if design.predicted else 0.0
            spread = statistics.spread_of(gains, unseen, optimism, self.study.risk, len(self.baseline))
        benefit = _mean(run.objectives.benefit for run in baseline) * (1 + risked / 100)
        objectives = Objectives(design.objectives.cost, benefit)
        return replace(design, capacity=capacity, gain_percent=gain, objectives=objectives, spread=spread)

    @staticmethod
    def _error_of_part(gains: Floats) -> float:
        """One run says nothing of the spread, so its own size stands in."""
        return statistics.standard_error(gains) if len(gains) > 1 else abs(float(gains[0]))

    def _verified(self, design: Evaluation, ended: Sequence[Evaluation]) -> Evaluation:
        """The margin is that of the worst realisation which must pass."""
        baseline_margins = np.array([run.margin for run in self.baseline.values()])
        allowed = statistics.allowed_failures(self.study.min_passing, baseline_margins)
        margins = np.sort([run.margin or 0.0 for run in ended])
        margin, failures = float(margins[min(allowed, len(margins) - 1)]), int((margins < 0).sum())
        if failures <= allowed:
            return replace(design, status=Status.FEASIBLE, margin=max(margin, 0.0))
        reason = (
            f"it fails verification on {failures} realisations, and may on {allowed}. "
            f"It would pass with {-margin / 1e6:.3g} million m³ more cushion gas."
        )
        return replace(design, status=Status.REJECTED, cause=Cause.VERIFICATION, reason=reason, margin=margin)

    def _with_deliverability(self, design: Evaluation, ended: Sequence[Evaluation]) -> Evaluation:
        each = [run.deliverability for run in ended if run.deliverability]
        if not each:
            return design
        allowed = statistics.allowed_shortfalls(self.study.min_passing, len(self.baseline))
        failures = sum((own.margin or 0.0) < 0 for own in each)
        summed = deliverability.over_realisations(each, allowed)
        design = replace(design, deliverability=summed)
        if failures <= allowed or design.status != Status.FEASIBLE:
            return design
        reason = (
            f"it falls short on {failures} realisations, and may on {allowed}. "
            f"On the one that decides, {deliverability.shortfall_words(self.study, summed)}"
        )
        return replace(design, status=Status.REJECTED, cause=Cause.DELIVERABILITY, reason=reason)

    def _with_findings(self, design: Evaluation, ended: Sequence[Evaluation]) -> Evaluation:
        """A breach marks no design in a realisation in which the baseline is marked too."""
        counted = [run for run in ended if design.id == BASELINE or not marks(self.baseline[run.realisation])]
        bhp: list[Breach] = []
        thp: list[Breach] = []
        shut: list[ShutWell] = []
        for run in counted:
            bhp += _placed(run.beyond_bhp_limit, run)
            thp += _placed(run.beyond_thp_limit, run)
        for run in ended:
            shut += _placed(run.shut_wells, run)
        return replace(
            design,
            beyond_bhp_limit=tuple(bhp),
            beyond_thp_limit=tuple(thp),
            shut_wells=tuple(shut),
            wet_wells=tuple(dict.fromkeys(name for run in ended for name in run.wet_wells)),
            confirmed=any(run.confirmed for run in ended),
            refuted=next((run.refuted for run in ended if run.refuted), ""),
            injected=None if design.estimated else _mean(run.injected for run in ended),
        )


def _loses_nothing(design: Evaluation) -> bool:
    standing = standing_of(design)
    return bool(standing and standing.may_be_picked and not standing.may_lose)


def _mean(values: Iterable[float | None]) -> float:
    return float(np.array(list(values), dtype=float).mean())


def _placed(findings: Sequence[_Finding], run: Evaluation) -> list[_Finding]:
    return [replace(finding, realisation=run.realisation) for finding in findings]
