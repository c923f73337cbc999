"""Runs one study: its check, the baseline and the history, the search, and the picks' full runs.

Every step starts from the record, so after any interruption the run simply begins again.
"""

import contextlib
import logging
import threading
import time
from collections.abc import Sequence
from dataclasses import replace

from wellfront.base.errors import InputError, RunError, StoppedError, UnavailableError
from wellfront.model.design import Estimate, Evaluation
from wellfront.model.status import GIVEN, Realisation, Stage, State, StudyStatus
from wellfront.model.study import Study
from wellfront.servers.optimizer.check import check
from wellfront.servers.optimizer.completing import complete_picks
from wellfront.servers.optimizer.confirming import confirm_picks
from wellfront.servers.optimizer.context import Context
from wellfront.servers.optimizer.ensemble_preparation import prepare_ensemble
from wellfront.servers.optimizer.jobs import Jobs
from wellfront.servers.optimizer.preparation import prepare
from wellfront.servers.optimizer.progress import Progress
from wellfront.servers.optimizer.proposer import RockSpec, SearchSpec
from wellfront.servers.optimizer.proposers import RemoteSearch
from wellfront.servers.optimizer.requests import given_designs
from wellfront.servers.optimizer.searching import Start
from wellfront.servers.optimizer.study_run import StudyRun
from wellfront.servers.optimizer.trials import Trials
from wellfront.v1 import optimizer_pb2 as pb
from wellfront.wire.messages import from_message

log = logging.getLogger(__name__)


class Runner:
    """`run` is the study's thread; `stop` may be called from any other."""

    def __init__(self, context: Context, request: pb.SubmitStudyRequest, progress: Progress) -> None:
        self._context, self._request, self._progress = context, request, progress
        self._study = from_message(Study, request.spec)
        self._id = progress.status.id
        self._searches: dict[int, RemoteSearch] = {}
        self._stop = threading.Event()
        self._cancelled = False

    def stop(self, cancel: bool) -> None:
        """Unless the study is cancelled, its jobs run on and it can carry on later."""
        self._cancelled |= cancel
        self._stop.set()

    def run(self) -> None:
        """Run to the end or until stopped, and record how it ended."""
        state, message = self._run_through_outages()
        self._close_searches()
        if state == State.RUNNING:  # the record already says so
            return None
        self._progress.update(state=state, stage=Stage.NONE, message=message, seconds_left=None)
        log.info("study ended: %s", message or "done", extra={"study": self._id})
        self._context.dispatcher.abandon(self._context.store.unanswered(self._id))
        while True:  # until the disk has room
            with contextlib.suppress(UnavailableError):
                return self._progress.save()
            time.sleep(0.5)

    def _run_through_outages(self) -> tuple[State, str]:
        while not self._stop.is_set():
            try:
                with self._context.jobs(self._stop) as jobs:
                    jobs.on_obstacle = self._progress.wait_for
                    try:
                        self._run_from_the_record(jobs)
                    finally:
                        jobs.leave_running = self._stop.is_set() and not self._cancelled
                return State.DONE, ""
            except StoppedError:
                break
            except (UnavailableError, OSError) as error:
                self._progress.wait_for(str(error))
                self._stop.wait(0.5)
            except InputError as error:
                return State.INVALID, str(error)
            except RunError as error:
                return State.FAILED, str(error)
            except Exception as fault:
                log.exception("study failed", extra={"study": self._id})
                return (
                    State.FAILED,
                    f"Wellfront failed unexpectedly: {fault!r}. The optimizer's log has more.",
                )
        return State.CANCELLED if self._cancelled else State.RUNNING, "cancelled"

    def _run_from_the_record(self, jobs: Jobs) -> None:
        run, baseline = self._checked(jobs)
        self._progress.wait_for("")
        if run.status.is_ensemble:
            prepare_ensemble(run, baseline, self._is_searching(run))
        else:
            prepare(run, baseline, self._search(run, 0))
        given = given_designs(run.planner.space, self._request)
        estimates: dict[str, Estimate] = {}
        for number in range(run.status.starts):
            start = Start(run, number, self._search(run, number), given, self._request.parallel)
            start.spend()
            estimates |= start.estimates()
        self._close_searches()
        if run.status.is_ensemble:
            complete_picks(run)
            run.trials.estimate(estimates)
        confirm_picks(run)
        self._progress.status = run.trials.counted(run.status)

    def _checked(self, jobs: Jobs) -> tuple[StudyRun, Evaluation]:
        """The run and its baseline. Raises InputError with all that is wrong with the study."""
        context, progress = self._context, self._progress
        progress.enter(Stage.PREPARING, "reading the deck")
        if len(context.models.realisations(progress.status.model_id)) > 1 or self._study.uncertainty:
            jobs.most_at_once = self._request.parallel + 1
        found = check(context, jobs, self._study, progress.status.model_id)
        progress.warn(*found.warnings)
        progress.update(deck_changes=tuple(found.deck_changes), notes=tuple(found.notes))
        if found.problems or not (found.grid and found.baseline):
            raise InputError(*found.problems)
        trials = Trials(context.store, self._id, self._study)
        progress.update(engine=progress.status.engine or found.grid.engine)
        progress.set_realisations(_as_before(found.realisations, progress.status, trials))
        return StudyRun(context.store, found.geology, trials, jobs, progress), found.baseline

    def _is_searching(self, run: StudyRun) -> bool:
        has_room = run.status.budget >= 2 * len(run.status.in_use)  # for the baseline, and one design
        return run.status.algorithm_name != GIVEN and has_room and bool(run.planner.space.size)

    def _search(self, run: StudyRun, start: int) -> RemoteSearch | None:
        """The latest search is kept, so that an interruption does not cost its preparation."""
        if not self._is_searching(run):
            return None
        if start not in self._searches:
            self._close_searches()
            spec = self._search_spec(run, start)
            self._searches[start] = RemoteSearch(self._context.proposers, spec, self._states, self._stop)
        return self._searches[start]

    def _close_searches(self) -> None:
        while self._searches:
            self._searches.popitem()[1].close()

    def _search_spec(self, run: StudyRun, start: int) -> SearchSpec:
        def rock(each: Realisation) -> RockSpec:
            facts = run.geology.planner(each).facts
            return RockSpec(each.name, facts, each.grid_id, run.geology.draws.get(each.name))

        status = run.status
        return SearchSpec(
            self._id,
            self._study,
            status.algorithm_name,
            seed=status.seed + start,
            budget=status.budget,
            given=len(self._request.given),
            first=rock(status.in_use[0]),
            searched=tuple(rock(each) for each in status.in_use if each.name and not each.held_out),
            held_out=sum(each.held_out for each in status.in_use),
        )

    def _states(self) -> dict[str, str]:
        return {each.name: each.state_id for each in self._progress.status.in_use}


def _as_before(read: Sequence[Realisation], status: StudyStatus, trials: Trials) -> list[Realisation]:
    """The realisations just read. Once designs have run on some, those stay the ones in use."""
    stored = {each.name: each for each in status.realisations or status.in_use}
    kept = []
    for each in read:
        before = stored.get(each.name, each)
        if len(trials.entries) > 1 and each.left_out and not before.left_out:
            raise RunError(
                f"Flow can no longer read {each.name}, which earlier designs ran on: {each.left_out}"
            )
        if len(trials.entries) > 1:
            each = replace(before, grid_id=each.grid_id)
        kept.append(replace(each, state_id=before.state_id))
    return kept
