"""Runs one study: check, baseline and history, then the search.

Every step starts from the record, so after any interruption the run simply begins again.
"""

import contextlib
import logging
import statistics
import threading
import time
from collections.abc import Callable

from wellfront.deck.forecast import storage_wells, timeline
from wellfront.errors import InputError, RunError, UnavailableError
from wellfront.optimizer.check import check
from wellfront.optimizer.context import Context
from wellfront.optimizer.dispatch import Jobs, StoppedError, identified
from wellfront.optimizer.guided.search import Guided
from wellfront.optimizer.ledger import BASELINE, Ledger
from wellfront.optimizer.nsga2 import Nsga2
from wellfront.optimizer.search import Search
from wellfront.study.schema import Study
from wellfront.study.space import Design, Space
from wellfront.study.validate import from_message
from wellfront.v1 import design_pb2, queue_pb2
from wellfront.v1 import optimizer_pb2 as pb

log = logging.getLogger(__name__)

RESTART_WORTHWHILE = 0.25  # the history's days, as a share of the forecast's
RESTART_TOLERANCE = 5e-4  # of capacity: half of what an exported deck may differ by
FAILURES_IN_A_ROW = 8
FREE_IN_A_ROW = 300  # proposals that cost no simulation, before the space counts as exhausted
_PATIENCE = 20  # a design may take this many times the baseline's time
_LEAST_TIME_LIMIT = 300  # s


def given_designs(space: Space, request: pb.SubmitStudyRequest) -> list[Design]:
    return [
        space.given([(well.name, well.parameters) for well in design.wells], design.id or f"given.{n}")
        for n, design in enumerate(request.given)
    ]


def time_limit(baseline_seconds: float) -> float:
    return max(_PATIENCE * baseline_seconds, _LEAST_TIME_LIMIT)


class Runner:
    def __init__(
        self,
        context: Context,
        request: pb.SubmitStudyRequest,
        status: pb.Study,
        show: Callable[[pb.Study], None],
    ) -> None:
        self._context, self._request, self._status, self._show = context, request, status, show
        self._study = from_message(Study, request.spec)
        self._searches: dict[int, Search] = {}
        self._stop = threading.Event()
        self._cancelled = False

    def stop(self, cancel: bool) -> None:
        """Unless the study is cancelled, its jobs run on and it can carry on later."""
        self._cancelled |= cancel
        self._stop.set()

    def run(self) -> None:
        state, message = self._persevere()
        status = self._status
        if state == pb.STUDY_STATE_RUNNING:  # the record already says so
            return None
        status.state, status.message = state, message
        status.ClearField("seconds_left")
        log.info("study ended: %s", message or "done", extra={"study": status.id})
        self._context.dispatcher.abandon(self._context.store.unanswered(status.id))
        while True:  # until the disk has room
            with contextlib.suppress(UnavailableError):
                return self._save()
            time.sleep(0.5)

    def _persevere(self) -> tuple["pb.StudyState.ValueType", str]:
        while not self._stop.is_set():
            try:
                with self._context.jobs(self._stop) as jobs:
                    try:
                        self._attempt(jobs)
                    finally:
                        jobs.leave_running = self._stop.is_set() and not self._cancelled
                return pb.STUDY_STATE_DONE, ""
            except StoppedError:
                break
            except (UnavailableError, OSError) as error:
                log.warning("study waits: %s", error, extra={"study": self._status.id})
                self._status.message = f"waiting: {error}"
                self._show(self._status)
                self._stop.wait(0.5)
            except InputError as error:
                return pb.STUDY_STATE_INVALID, str(error)
            except RunError as error:
                return pb.STUDY_STATE_FAILED, str(error)
            except Exception as fault:
                log.exception("study failed", extra={"study": self._status.id})
                return (
                    pb.STUDY_STATE_FAILED,
                    f"Wellfront failed unexpectedly: {fault!r}. The optimizer's log has more.",
                )
        return pb.STUDY_STATE_CANCELLED if self._cancelled else pb.STUDY_STATE_RUNNING, "cancelled"

    def _save(self, message: str | None = None) -> None:
        self._status.message = self._status.message if message is None else message
        self._context.store.save_status(self._status)
        self._show(self._status)

    def _warn(self, *warnings: str) -> None:
        self._status.warnings.extend(w for w in dict.fromkeys(warnings) if w not in self._status.warnings)

    def _attempt(self, jobs: Jobs) -> None:
        context, status = self._context, self._status
        self._save("reading the deck")
        found = check(
            self._study,
            status.model_id,
            context.models,
            jobs,
            context.services,
            context.settings.allow_python,
        )
        self._warn(*found.warnings)
        status.deck_changes[:] = found.deck_changes
        if found.problems or not (found.screen and found.baseline):
            raise InputError(*found.problems)
        self._screen, self._jobs = found.screen, jobs
        status.grid_id, status.engine = found.screen.grid_id, status.engine or found.engine
        self._ledger = Ledger(context.store, status.id, self._study.cushion_gas)
        self._given = given_designs(self._screen.space, self._request)
        self._searching = (
            status.algorithm != pb.ALGORITHM_GIVEN and status.budget > 1 and self._screen.space.size > 0
        )
        self._lay_groundwork(found.baseline)
        for start in range(status.starts if self._searching or self._given else 0):
            self._search(start)
        self._ledger.sum_up(status)

    def _job(self, design: design_pb2.Design | None, restart: bool = False) -> queue_pb2.Job:
        job = queue_pb2.Job(
            study_id=self._status.id, model_id=self._status.model_id, task=queue_pb2.TASK_HISTORY
        )
        if design:
            job.task, job.design_id = queue_pb2.TASK_FORECAST, design.id
            job.forecast.CopyFrom(self._screen.forecast(design))
            job.state_id = self._status.state_id if restart else ""
            if self._ledger.entries and self._ledger.entries[0].seconds:
                job.time_limit = time_limit(self._ledger.entries[0].seconds)
        return identified(job)

    def _lay_groundwork(self, baseline: design_pb2.Design) -> None:
        """Run the history and the whole baseline side by side, while the search gets ready."""
        status, ledger, jobs, facts = self._status, self._ledger, self._jobs, self._screen.facts
        history = jobs.submit(self._job(None)) if self._searching else None
        resumed = bool(ledger.entries)
        if not resumed:
            ledger.add(baseline, self._job(baseline))
        for job_id in dict.fromkeys(entry.job_id for entry in ledger.entries if entry.trial.pending):
            job = self._context.store.job(job_id)
            assert job
            jobs.submit(job, again=resumed)
        self._save("running the history and the baseline" if history else "simulating the baseline")
        restarted = None
        if history:
            search = self._search_of(0)
            if isinstance(search, Guided):
                search.survey()
            result = jobs.result(history)
            if result.error:
                raise (InputError if result.cause == "input" else RunError)(
                    f"the deck's own history fails. {result.error}"
                )
            status.state_id, status.history_seconds, status.history_started = (
                result.blob_id,
                result.seconds,
                result.started,
            )
            forecast_days = timeline(self._study.operation, facts).end
            if not facts.is_restart and facts.history_days >= RESTART_WORTHWHILE * forecast_days:
                restarted = jobs.submit(self._job(baseline, restart=True))
            self._save("simulating the baseline")
            if isinstance(search, Guided):
                search.prepare(status.state_id)
        if ledger.entries[0].trial.pending:
            ledger.settle(jobs.result(ledger.entries[0].job_id), status)
        self._require_baseline()
        if restarted:
            self._compare_restart(jobs.result(restarted))

    def _require_baseline(self) -> None:
        baseline = self._context.store.design(self._status.id, BASELINE)
        if baseline.status == design_pb2.DESIGN_STATUS_FAILED:
            raise (InputError if baseline.cause == "input" else RunError)(
                f"the baseline's simulation fails. {baseline.reason}"
            )
        result, operation = self._context.store.result(baseline.job_id), self._study.operation
        assert result
        expected = [well.name for well in self._study.wells]
        expected += storage_wells(operation, self._screen.facts) if operation.schedule is None else []
        if idle := [
            w.name for w in result.outcome.wells if w.name in expected and not (w.injected and w.withdrawn)
        ]:
            self._warn(
                f"In the baseline {', '.join(idle)} injected no gas, or withdrew none. "
                f"Check their controls and connections."
            )
        if shut := baseline.shut_wells:
            names = ", ".join(well.name for well in shut)
            self._warn(
                f"In the baseline Flow shut {names} of its own accord: '{shut[0].name} {shut[0].reason}'."
            )
        if baseline.status == design_pb2.DESIGN_STATUS_REJECTED and (
            self._status.algorithm != pb.ALGORITHM_GIVEN or baseline.capacity <= 0
        ):
            cure = "Raise cushion_gas, lengthen the withdrawal or lower its pressure limit."
            if baseline.capacity <= 0:
                cure = "Lower cushion_gas, which is in standard cubic metres."
            raise InputError(
                f"{self._study.place('cushion_gas')}: the baseline fails verification: "
                f"{baseline.reason} {cure}"
            )

    def _compare_restart(self, result: queue_pb2.JobResult) -> None:
        full = self._context.store.result(self._ledger.entries[0].job_id)
        assert full
        gaps = (
            result.outcome.measured_gas - full.outcome.measured_gas,
            result.outcome.lowest_gas - full.outcome.lowest_gas,
        )
        gap = max(map(abs, gaps)) / (full.outcome.measured_gas - self._study.cushion_gas)
        self._status.restarts = not result.error and gap <= RESTART_TOLERANCE
        if self._status.restarts:
            self._status.deck_changes.append(
                f"Designs restart from the end of history. "
                f"On the baseline that differs from the full run by {gap:.4%} of capacity."
            )
        else:
            cause = (
                f"fails ({result.error})"
                if result.error
                else f"differs from the full run by {gap:.2%} of capacity"
            )
            self._warn(f"A restart of the baseline {cause}, so every design runs the whole history.")

    def _search_of(self, start: int) -> Search:
        if start not in self._searches:
            seed = self._status.seed + start
            if self._status.algorithm == pb.ALGORITHM_NSGA2:
                self._searches = {
                    start: Nsga2(self._screen.space, seed, self._status.budget, len(self._given))
                }
            else:
                self._searches = {start: Guided(self._screen, seed)}
        return self._searches[start]

    def _propose(self, start: int) -> Design | None:
        trials = [entry.trial for entry in self._ledger.of_start(start)]
        if len(trials) <= len(self._given):
            return self._given[len(trials) - 1]
        lately = self._ledger.of_start(start)[-FREE_IN_A_ROW:]
        if not self._searching or not any(entry.costs for entry in lately):
            return None
        search = self._search_of(start)
        if isinstance(search, Guided):
            search.prepare(self._status.state_id)
        design = search.propose(trials)
        self._warn(*search.warnings)
        return design

    def _search(self, start: int) -> None:
        status, ledger, parallel = self._status, self._ledger, self._request.parallel
        self._save("searching" if status.starts == 1 else f"search {start + 1} of {status.starts}")
        while True:
            running = ledger.running()
            # With one worker, results are taken one at a time, so that timing changes nothing.
            result = self._jobs.next(running if parallel > 1 else set(), wait=False)
            # One job more than there are workers, so that none waits for the search to think.
            if (
                not result
                and len(running) <= parallel
                and self._left(start) > 0
                and (values := self._propose(start))
            ):
                self._launch(values, start)
                continue
            if not running:
                break
            self._settle(result or self._jobs.next(running), start)
        if self._searching and self._left(start) > 0 and status.algorithm == pb.ALGORITHM_GUIDED:
            self._warn("The search ended before its budget: it found no design that it had not tried.")

    def _left(self, start: int) -> int:
        return self._status.budget - sum(entry.costs for entry in self._ledger.of_start(start))

    def _launch(self, values: Design, start: int) -> None:
        design, faults = self._screen.assess(values, self._study.sample_step)
        design.start = start
        job = None if faults else self._job(design, self._status.restarts)
        if job and (whole := self._job(design)).id == self._ledger.entries[0].job_id:
            job = whole
        fresh = job and job.id not in self._ledger.running()
        self._ledger.add(design, job)
        if job and fresh:
            self._jobs.submit(job)

    def _settle(self, result: queue_pb2.JobResult | None, start: int) -> None:
        assert result
        status = self._status
        self._ledger.settle(result, status)
        self._warn(*result.warnings)
        if result.engine and result.engine != status.engine:
            self._warn(
                f"Some designs ran on {result.engine} and others on {status.engine}. Gains may not compare."
            )
        ended = [entry for entry in self._ledger.entries[1:] if entry.costs and not entry.trial.pending]
        if ended:
            typical = statistics.median(entry.seconds for entry in ended[-20:])
            to_come = sum(max(self._left(later), 0) for later in range(start, status.starts)) + len(
                self._ledger.running()
            )
            status.seconds_left = typical * to_come / self._request.parallel
        self._show(status)
        lately = ended[-FAILURES_IN_A_ROW:]
        if len(lately) == FAILURES_IN_A_ROW and all(
            e.status == design_pb2.DESIGN_STATUS_FAILED for e in lately
        ):
            reason = self._context.store.design(status.id, lately[-1].id).reason
            raise RunError(f"the last {FAILURES_IN_A_ROW} simulations all failed. {reason}")
