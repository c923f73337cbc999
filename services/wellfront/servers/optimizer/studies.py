"""Accepts studies, runs each in a thread, and tells watchers of every change."""

import contextlib
import importlib.metadata
import secrets
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from weakref import WeakValueDictionary

from prometheus_client import Gauge

from wellfront.base.errors import ConflictError, UnavailableError
from wellfront.model.goals import goals_of
from wellfront.model.status import Stage, State, StudyStatus
from wellfront.model.study import Study
from wellfront.model.users import STATIC_TOKEN, Caller, Owner
from wellfront.servers.optimizer import requests
from wellfront.servers.optimizer.context import Context
from wellfront.servers.optimizer.geology import Geology
from wellfront.servers.optimizer.progress import Progress
from wellfront.servers.optimizer.runner import Runner
from wellfront.v1 import optimizer_pb2 as pb
from wellfront.wire.messages import from_message

RUNNING = Gauge("wellfront_studies_running", "Studies that have not ended.")
HYPERVOLUME = Gauge(
    "wellfront_hypervolume", "Of each running study; the baseline alone scores 50.", ["study"]
)
WAITING = Gauge(
    "wellfront_studies_waiting", "Running studies that wait for a service, a simulator or a disk."
)
_STOPPING = 10  # s that a caller waits for a study to stop


class Studies:
    """All studies of one optimizer."""

    def __init__(self, context: Context) -> None:
        self._context, self._store = context, context.store
        self._locks: WeakValueDictionary[object, threading.RLock] = WeakValueDictionary()
        self._changed = threading.Condition()
        self._running: dict[str, tuple[Runner, threading.Thread]] = {}
        self._latest: dict[str, StudyStatus] = {}
        RUNNING.set_function(lambda: len(self._running))
        WAITING.set_function(lambda: sum(s.stage == Stage.WAITING for s in list(self._latest.values())))

    def _lock(self, name: object) -> threading.RLock:
        """One for each study and for each idempotency key, so that a slow submission delays no other."""
        with self._changed:
            return self._locks.setdefault(name, threading.RLock())

    def recover(self) -> None:
        """Deal with the studies that were running when the last optimizer stopped."""
        for _, status in self._store.statuses(STATIC_TOKEN):
            if status.state != State.RUNNING:
                continue
            if self._context.settings.resume:
                self._start(self._store.request(status.id), status)
            else:
                status = replace(
                    status, state=State.CANCELLED, stage=Stage.INTERRUPTED, message="interrupted"
                )
                self._store.save_status(status)

    def status(self, study_id: str) -> StudyStatus:
        """The latest, which may be ahead of the record."""
        return self._latest.get(study_id) or self._store.status(study_id)

    def latest(self, stored: StudyStatus) -> StudyStatus:
        """A stored status, brought up to date if its study is running."""
        return self._latest.get(stored.id, stored)

    def watch(self, study_id: str, active: Callable[[], bool]) -> Iterator[StudyStatus]:
        """The status now and at each change, until the study ends or the watcher is no longer active."""
        sent = None
        while active():
            with self._lock(study_id):  # a study that is being extended stops for a moment
                status = self.status(study_id)
            if status != sent:
                sent = status
                yield status
            if status.state != State.RUNNING:
                return
            with self._changed:
                if self._latest.get(study_id, status) == sent:
                    self._changed.wait(0.5)

    def submit(self, request: pb.SubmitStudyRequest, caller: Caller) -> StudyStatus:
        """Start a study, or resume the one of the same group that has the same idempotency key."""
        owner, key = caller.as_owner(), request.idempotency_key
        requests.require_sound(request)
        self._store.require_model(request.model_id)
        with self._lock((owner.group, key)) if key else contextlib.nullcontext():
            if known := self._store.study_with_key(owner.group, key):
                with self._lock(known):
                    if status := self._resume(known, request, caller):
                        return status
            return self._add(request, owner)

    def _add(self, request: pb.SubmitStudyRequest, owner: Owner) -> StudyStatus:
        study = from_message(Study, request.spec)
        realisations = len(list(filter(None, Geology(self._context, study, request.model_id).names)))
        requests.add_defaults(request, self._context.settings.parallel, realisations, goals_of(study))
        status = StudyStatus(
            id=secrets.token_hex(8),
            name=request.spec.name or "study",
            model_id=request.model_id,
            algorithm_name=request.algorithm_name,
            seed=request.seed,
            created=time.time(),
            version=importlib.metadata.version("wellfront"),
            owner=owner.user,
            group=owner.group,
            goals=goals_of(study),
        )
        with self._lock(status.id):
            with self._store.transaction():
                self._context.models.share(request.model_id, owner)
                self._store.save_study(request, status)
            return self._start(request, status)

    def _resume(self, study_id: str, request: pb.SubmitStudyRequest, caller: Caller) -> StudyStatus | None:
        """The resumed study; or None if the earlier one never got past its baseline, and was removed."""
        earlier, status = self._store.request(study_id), self.status(study_id)
        if request.model_id != earlier.model_id and self._context.models.same_meaning(
            earlier.model_id, request.model_id
        ):
            request.model_id = earlier.model_id
        requests.keep_earlier_meaning(earlier, request)
        if difference := requests.difference(earlier, request):
            caller.require_owning(status.owner, f"study {study_id}, which has this idempotency key,")
            self._remove_if_empty(status, difference)
            return None
        grown = request.budget > earlier.budget or request.starts > earlier.starts
        grown |= goals_of(from_message(Study, request.spec)) != status.goals  # they may make other picks
        if not grown and (status.state == State.RUNNING or self._is_complete(status)):
            return status
        caller.require_owning(status.owner, f"study {study_id}")
        earlier.budget = max(request.budget, earlier.budget)
        earlier.starts = max(request.starts, earlier.starts)
        earlier.parallel = request.parallel or earlier.parallel
        earlier.spec.CopyFrom(request.spec)
        self._store.save_study(earlier, self._store.status(study_id))  # a full disk is told before any stop
        self._halt(study_id, cancel=False)
        if status.state in (State.FAILED, State.INVALID):
            self._store.reopen_failures(study_id)
        return self._start(earlier, self._store.status(study_id))

    def _remove_if_empty(self, status: StudyStatus, difference: str) -> None:
        is_past_baseline = bool(self._store.design_messages(status.id, after=0, count=1))
        if status.state in (State.RUNNING, State.DONE) or is_past_baseline:
            raise ConflictError(
                f"study {status.id} was started with {difference}, so its results would not compare. "
                "Put that back, or start anew with another --out folder or idempotency key."
            )
        self.delete(status.id)

    def _is_complete(self, status: StudyStatus) -> bool:
        """A study that release 1 finished still has its picks to confirm."""
        picked = self._store.ranking(status.id).picked
        return status.state == State.DONE and all(self._store.design(status.id, n).confirmed for n in picked)

    def _start(self, request: pb.SubmitStudyRequest, status: StudyStatus) -> StudyStatus:
        """It writes nothing, so that an optimizer comes up on a full disk too."""
        status = replace(status, state=State.RUNNING, stage=Stage.PREPARING, message="starting")
        goals = goals_of(from_message(Study, request.spec))
        status = replace(status, budget=request.budget, starts=request.starts, goals=goals)
        request.parallel = min(request.parallel, self._context.settings.max_parallel)
        self._show(status)
        runner = Runner(self._context, request, Progress(status, self._store, self._show))
        thread = threading.Thread(target=self._run, args=(runner, status.id), daemon=True)
        self._running[status.id] = runner, thread
        thread.start()
        return status

    def _run(self, runner: Runner, study_id: str) -> None:
        try:
            runner.run()
        finally:
            with self._changed:
                self._latest.pop(study_id, None)
                with contextlib.suppress(KeyError):
                    HYPERVOLUME.remove(study_id)
                self._running.pop(study_id, None)
                self._changed.notify_all()

    def _show(self, status: StudyStatus) -> None:
        with self._changed:
            self._latest[status.id] = status
            HYPERVOLUME.labels(status.id).set(status.hypervolume)
            self._changed.notify_all()

    def _halt(self, study_id: str, cancel: bool) -> None:
        if running := self._running.get(study_id):
            runner, thread = running
            runner.stop(cancel)
            thread.join(_STOPPING if cancel else None)
            if thread.is_alive():
                raise UnavailableError("the study is still stopping, or its disk is full. Ask again shortly.")

    def cancel(self, study_id: str) -> StudyStatus:
        """Stop a study and its simulations. Its results stay."""
        self._halt(study_id, cancel=True)
        return self.status(study_id)

    def delete(self, study_id: str) -> None:
        """Stop a study, and remove it with its results."""
        self.cancel(study_id)
        with self._lock(study_id):
            self.cancel(study_id)  # in case it was resumed meanwhile
            self._store.delete_study(study_id)
        self._context.models.tidy()

    def stop(self) -> None:
        """The optimizer is going down. Running studies stay running in the record."""
        running = list(self._running.values())
        for runner, _ in running:
            runner.stop(cancel=False)
        for _, thread in running:
            thread.join(2)
