"""Spends one start's budget: proposes designs, hands them to the simulators, and enters their results."""

import itertools
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from wellfront.base.errors import RunError
from wellfront.model.design import Design, Estimate, Evaluation, Status
from wellfront.model.job import JobResult
from wellfront.model.status import Stage
from wellfront.search.interface import Proposal
from wellfront.servers.optimizer.completing import reserved
from wellfront.servers.optimizer.proposers import RemoteSearch
from wellfront.servers.optimizer.study_run import StudyRun

FAILURES_IN_A_ROW = 8
FREE_IN_A_ROW = 300  # proposals that cost no simulation, before the space counts as exhausted
_TIMED = 20  # the latest runs, by which the time left is judged


@dataclass(frozen=True)
class Start:
    """One search of a study, with its own seed and the whole budget."""

    run: StudyRun
    number: int  # from 0
    search: RemoteSearch | None
    given: Sequence[Design]  # the user's own designs, which come first
    parallel: int

    def spend(self) -> None:
        """Go on until the budget is spent, or the search has nothing more to propose."""
        run, search = self.run, self.search
        stage = "searching" if run.status.starts == 1 else f"search {self.number + 1} of {run.status.starts}"
        run.progress.enter(Stage.SEARCHING, stage)
        while self._step():
            pass
        if search and not search.stops_by_itself and self._left(self.number):
            run.progress.warn("The search ended before its budget: it found no design that it had not tried.")

    def estimates(self) -> dict[str, Estimate]:
        """The search's, by design id, if some designs lack realisations."""
        entries = self.run.trials.of_start(self.number)
        if not (self.search and any(entry.design.estimated for entry in entries)):
            return {}
        estimates = self.search.estimates([entry.trial for entry in entries])
        return {entry.design.id: own for entry, own in zip(entries, estimates, strict=True) if own}

    def _step(self) -> bool:
        """Launch a design or take a result. False if there is neither."""
        running, jobs = self.run.trials.running(self.number), self.run.jobs
        # With one worker, a result is taken only when the queue is full, and in the order proposed.
        # Then neither timing nor a server's spare simulators change what the search sees.
        awaited = running if self.parallel > 1 else running[:1]
        result = jobs.next(awaited, wait=False) if self.parallel > 1 else None
        # One job more than there are workers, so that none waits for the search to think.
        has_room = len(running) <= self.parallel and self._left(self.number)
        if not result and has_room and (proposal := self._propose()):
            self._launch(proposal)
            return True
        if not result and awaited:
            result = jobs.next(awaited)
        if result:
            self._settle(result)
        return result is not None

    def _left(self, start: int) -> int:
        return max(self.run.status.budget - reserved(self.run, start) - self.run.trials.spent(start), 0)

    def _propose(self) -> Proposal | None:
        entries, left = self.run.trials.of_start(self.number), self._left(self.number)
        if len(entries) <= len(self.given):
            searched = tuple(each.name for each in self.run.status.in_use if not each.held_out)
            return Proposal(self.given[len(entries) - 1], searched) if len(searched) <= left else None
        if not self.search or not any(entry.design.spent for entry in entries[-FREE_IN_A_ROW:]):
            return None
        proposal = self.search.propose_runs([entry.trial for entry in entries], left)
        self.run.progress.warn(*self.search.warnings)
        return proposal

    def _launch(self, proposal: Proposal) -> None:
        run, is_given = self.run, len(self.run.trials.of_start(self.number)) <= len(self.given)
        earlier = run.trials.find(proposal.design, self.number)
        names = proposal.realisations
        if proposal.to_prove:
            names += tuple(each.name for each in run.status.in_use if each.held_out)
        missing = [each for each in run.status.in_use if each.name in names]
        if earlier is None or is_given or any(earlier.run_in(each.name) for each in missing):
            run.launch(proposal.design, names, self.number, proposal.predicted)
            return
        design = run.trials.stored(earlier.id)
        if proposal.predicted:  # what was expected before any run stays, and the optimism is the latest
            first = design.predicted or proposal.predicted
            design = replace(design, predicted=replace(first, optimism=proposal.predicted.optimism))
        run.add_runs(design, missing, run.status.restarts)

    def _settle(self, result: JobResult) -> None:
        run = self.run
        run.settle(result)
        ended = list(itertools.islice(self._ended_runs(), _TIMED))
        if ended:
            to_come = sum(map(self._left, range(self.number, run.status.starts)))
            to_come += len(run.trials.running()) + reserved(run, self.number)
            each = statistics.median(design.seconds for design in ended)
            run.progress.update(seconds_left=each * to_come / self.parallel)
        run.progress.show()
        lately = ended[:FAILURES_IN_A_ROW]
        if [design.status for design in lately].count(Status.FAILED) == FAILURES_IN_A_ROW:
            raise RunError(f"the last {FAILURES_IN_A_ROW} simulations all failed. {lately[0].reason}")

    def _ended_runs(self) -> Iterator[Evaluation]:
        """Latest first, without the baseline's."""
        entries = self.run.trials.entries
        for number in range(len(entries) - 1, 0, -1):
            for each in reversed(entries[number].design.each_run):
                if not each.reused and each.status != Status.PENDING:
                    yield each
