"""Runs a study from start to report. The command line and notebooks both come through here."""

import contextlib
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from wellfront.base.errors import InputError, RunError, UnavailableError
from wellfront.client import reading
from wellfront.client.calls import Client, packed_model
from wellfront.client.folder import Folder, default_workers
from wellfront.model.design import Design, Evaluation
from wellfront.model.results import Results
from wellfront.model.status import GIVEN, Stage, State, StudyStatus
from wellfront.runtime.settings import load_settings
from wellfront.search.registry import SEARCHES
from wellfront.study.load import StudyFile, load_study
from wellfront.study.space import Space
from wellfront.v1 import optimizer_pb2 as pb
from wellfront.wire.messages import to_message
from wellfront.wire.records import set_algorithm, status_from

Watcher = Callable[[StudyStatus], None]

_OUTAGE = 600  # s without a server, before a client gives up; the study goes on without it
# The results are written again once they lack this share of the designs. So each design pays for writing
# at most 50 others, however large the study.
_LAG = 0.02
_WRITING_SHARE = 0.1  # of the time, at most, is spent on that


@dataclass(frozen=True)
class Options:
    """How to run a study. What is None keeps its earlier value, or takes the default."""

    algorithm: str | None = None
    budget: int | None = None
    seed: int | None = None
    starts: int | None = None
    workers: int | None = None
    server: str | None = None
    given: Mapping[str, Design] = field(default_factory=dict)  # by where each came from, for messages


def run(
    study: StudyFile | str | Path,
    out: str | Path,
    *,
    algorithm: Literal["guided", "nsga2"] | None = None,
    budget: int | None = None,
    seed: int | None = None,
    starts: int | None = None,
    workers: int | None = None,
    server: str | None = None,
    start_from: Sequence[Design] = (),
) -> Results:
    """Optimise a study into the folder `out`, as `wellfront run` does. Called again, it resumes.

    Raises InputError for a mistake in the study or its deck, and RunError if the run fails.
    """
    if algorithm not in (None, *SEARCHES):
        raise InputError(f"algorithm: {algorithm!r} is not known. Use {' or '.join(SEARCHES)}.")
    bounded = (("budget", budget, 1), ("seed", seed, 0), ("starts", starts, 1), ("workers", workers, 1))
    for name, value, least in bounded:
        if value is not None and not least <= value < 2**31:
            raise InputError(f"{name}: {value} is out of range.")
    loaded = study if isinstance(study, StudyFile) else load_study(study)
    given = {f"start_from[{n}]": wells for n, wells in enumerate(start_from)}
    return carry_out(
        loaded, Folder(Path(out)), Options(algorithm, budget, seed, starts, workers, server, given)
    )


def carry_out(
    study: StudyFile,
    folder: Folder,
    options: Options,
    watcher: Watcher = lambda _: None,
    keep: Callable[[list[Evaluation]], None] = lambda _: None,
) -> Results:
    """Submit the study, follow it to its end, and write its files.

    An evaluation is deleted at its end, so `keep` is handed its designs in detail first.
    """
    request = _request(study, options)
    remote = bool(options.server or folder.server)
    model = packed_model(study, remote or load_settings().allow_python)
    if not remote:
        request.parallel = request.parallel or default_workers()
    with folder.for_run(options.server, request.parallel) as client:

        def submit(model_id: str) -> StudyStatus:
            request.model_id, request.idempotency_key = model_id, folder.key
            return status_from(client.submit(request))

        status = client.with_model(model, submit)
        request.model_id = status.model_id
        folder.remember(study=status.id)
        follower = _Follower(client, folder, request, status, watcher)
        status = follower.follow()
        results = follower.write_results()
        if status.algorithm_name == GIVEN:  # an evaluation leaves nothing on a server
            keep(reading.designs(client, status.id, detail=True))
            client.delete(status.id)
            client.discard(status.model_id)
        elif results.picks:
            folder.write_report(client)
    if status.state == State.INVALID:
        raise InputError(*status.message.split("\n"))
    if status.state != State.DONE:
        raise RunError(f"the study stopped: {status.message}")
    return results


def _request(study: StudyFile, options: Options) -> pb.SubmitStudyRequest:
    request = pb.SubmitStudyRequest(
        budget=options.budget, seed=options.seed, starts=options.starts, parallel=options.workers
    )
    set_algorithm(request, options.algorithm or "")
    to_message(study.spec, request.spec)
    for place, wells in options.given.items():
        Space(study.spec).given(wells, place)
        design = request.given.add()
        for name, parameters in wells.items():
            design.wells.add(name=name, parameters=parameters)
    return request


class _Follower:
    """Keeps the results current until the study ends, through any outage."""

    def __init__(
        self,
        client: Client,
        folder: Folder,
        request: pb.SubmitStudyRequest,
        status: StudyStatus,
        watcher: Watcher,
    ) -> None:
        self._client, self._folder, self._request, self._watcher = client, folder, request, watcher
        self._status = status
        self._lost_since: float | None = None
        self._designs = reading.FetchedDesigns(client, status.id)
        self._written = -1  # how much had ended when the results were last written
        self._next_writing = 0.0

    def follow(self) -> StudyStatus:
        while True:
            try:
                self._watch()
                if self._status.stage == Stage.INTERRUPTED:  # a private optimizer was started again
                    self._status = status_from(self._client.submit(self._request))
                elif self._status.state != State.RUNNING:
                    return self._status
            except UnavailableError as error:
                self._wait_out(error)

    def write_results(self) -> Results:
        return self._folder.write_results(self._client, self._status, self._designs.ended())

    def _watch(self) -> None:
        for message in self._client.watch(self._status.id):
            status = self._status = status_from(message)
            self._lost_since = None
            self._watcher(status)
            self._keep_results_current()

    def _keep_results_current(self) -> None:
        status, began = self._status, time.monotonic()
        ended = status.simulations + status.feasible + status.rejected + status.failed
        if abs(ended - self._written) <= _LAG * ended or began < self._next_writing:
            return
        with contextlib.suppress(OSError):  # a full disk: the study waits too, and says so
            self.write_results()
            self._written = ended
        took = time.monotonic() - began
        self._next_writing = began + (took / _WRITING_SHARE if took > 0.2 else 0.0)

    def _wait_out(self, error: UnavailableError) -> None:
        stack = self._folder.stack
        if stack and stack.failure:
            raise RunError(f"{stack.failure} Run again to resume.") from None
        if self._lost_since is None:
            self._lost_since = time.monotonic()
            self._watcher(replace(self._status, stage=Stage.WAITING, message="waiting for the optimizer"))
        if time.monotonic() - self._lost_since > _OUTAGE:
            raise RunError(f"{error} Run again to resume.") from None
        time.sleep(0.3)
