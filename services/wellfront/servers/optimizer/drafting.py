"""The drafting service, which the optimizer's process also serves."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property

import grpc

from wellfront.base import archive
from wellfront.base.errors import InputError
from wellfront.deck.reader import MODEL_FILE
from wellfront.drafting.draft import draft
from wellfront.drafting.inspection import inspect
from wellfront.drafting.pads import Site
from wellfront.evaluation.planner import Planner
from wellfront.model.design import Evaluation
from wellfront.model.forecast import Forecast
from wellfront.model.job import Job, JobResult, Task
from wellfront.model.study import Study
from wellfront.servers.optimizer.check import check
from wellfront.servers.optimizer.context import Context
from wellfront.servers.optimizer.jobs import Jobs
from wellfront.v1 import drafting_pb2 as pb
from wellfront.v1 import drafting_pb2_grpc as rpc
from wellfront.wire.convert import decode, encode
from wellfront.wire.messages import to_message


class Drafting(rpc.DraftingServiceServicer):
    """drafting.proto describes the calls."""

    def __init__(self, shared: Context) -> None:
        self._shared = shared

    def InspectModel(
        self, request: pb.InspectModelRequest, context: grpc.ServicerContext
    ) -> pb.InspectModelResponse:
        """What the deck holds."""
        with self._runs(request.model_id, context) as runs:
            return encode(inspect(runs), pb.InspectModelResponse())

    def DraftStudy(
        self, request: pb.DraftStudyRequest, context: grpc.ServicerContext
    ) -> pb.DraftStudyResponse:
        """A study that runs as it is."""
        sites = [decode(Site, pad) for pad in request.pads]
        with self._runs(request.model_id, context) as runs:
            found = draft(runs, request.wells, sites, request.deck or MODEL_FILE)
        response = pb.DraftStudyResponse(
            text=found.text, capacity=found.capacity, length=found.length, warnings=found.warnings
        )
        to_message(found.study, response.spec)
        return response

    @contextmanager
    def _runs(self, model_id: str, call: grpc.ServicerContext) -> Iterator["_JobRuns"]:
        with self._shared.jobs_of_call(call) as jobs:
            yield _JobRuns(self._shared, jobs, model_id)


class _JobRuns:
    """`drafting.runs.Runs` for one stored model; that describes each method."""

    def __init__(self, shared: Context, jobs: Jobs, model_id: str) -> None:
        self._shared, self._jobs, self._model_id = shared, jobs, model_id
        self.model = shared.models.get(model_id)

    @cached_property
    def _grid(self) -> JobResult:
        return self._shared.models.grid(self._model_id, self._jobs)

    def grid(self) -> tuple[Mapping[str, bytes], Sequence[str]]:
        return self._files(self._grid), self._grid.warnings

    def history(self) -> bytes:
        result = self._run(Job(Task.HISTORY, self._model_id))
        result.require_success("the deck's own history fails. ")
        return self._files(result)["UNRST"]

    def planner(self, study: Study) -> Planner:
        return self._shared.planner(study, self._model_id, self._grid.blob_id)

    def check(self, study: Study) -> tuple[Evaluation, Sequence[str]]:
        found = check(self._shared, self._jobs, study, self._model_id)
        if found.problems or found.baseline is None:
            raise InputError(*found.problems)
        return found.baseline, found.warnings

    def simulate(self, forecast: Forecast) -> JobResult:
        return self._run(Job(Task.FORECAST, self._model_id, forecast=forecast))

    def _run(self, job: Job) -> JobResult:
        return self._jobs.result(self._jobs.submit(job, retry=True))

    def _files(self, result: JobResult) -> dict[str, bytes]:
        return archive.contents(self._shared.store.file(result.blob_id))
