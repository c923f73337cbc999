"""The optimizer service."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

import grpc

from wellfront.base import limits
from wellfront.base.errors import InputError
from wellfront.base.janitor import Janitor
from wellfront.evaluation.view import view
from wellfront.model.study import Study
from wellfront.runtime.bus import Bus
from wellfront.runtime.calls import caller
from wellfront.runtime.rpc import chunks
from wellfront.runtime.serving import serve
from wellfront.runtime.settings import Settings, usable_cores
from wellfront.servers.optimizer import designs
from wellfront.servers.optimizer.access import require_access
from wellfront.servers.optimizer.check import check, try_a_time_step
from wellfront.servers.optimizer.context import Context
from wellfront.servers.optimizer.dispatch import Dispatcher
from wellfront.servers.optimizer.drafting import Drafting
from wellfront.servers.optimizer.geology import Geology
from wellfront.servers.optimizer.geometry import RemoteGeometry
from wellfront.servers.optimizer.models import Models
from wellfront.servers.optimizer.proposers import Proposers
from wellfront.servers.optimizer.readiness import Readiness
from wellfront.servers.optimizer.sensitivity import check_sensitivity
from wellfront.servers.optimizer.simulating import Simulating
from wellfront.servers.optimizer.store import Store
from wellfront.servers.optimizer.studies import Studies
from wellfront.v1 import design_pb2
from wellfront.v1 import optimizer_pb2 as pb
from wellfront.v1 import optimizer_pb2_grpc as rpc
from wellfront.v1.drafting_pb2_grpc import add_DraftingServiceServicer_to_server
from wellfront.v1.simulator_pb2_grpc import add_SimulatorServiceServicer_to_server
from wellfront.wire.convert import encode
from wellfront.wire.messages import from_message
from wellfront.wire.records import status_to

_T = TypeVar("_T")
Call = grpc.ServicerContext
_LAST_NUMBER = 2**63 - 1  # in SQLite


class Optimizer(rpc.OptimizerServiceServicer):
    """optimizer.proto describes the calls."""

    def __init__(self, shared: Context, studies: Studies) -> None:
        self._shared, self._store, self._studies = shared, shared.store, studies

    def UploadModel(
        self, request_iterator: Iterator[pb.UploadModelRequest], context: Call
    ) -> pb.UploadModelResponse:
        return self._shared.models.upload(request_iterator, caller().as_owner())

    def GetGrid(self, request: pb.GetGridRequest, context: Call) -> pb.GetGridResponse:
        with self._shared.jobs_of_call(context) as jobs:
            return pb.GetGridResponse(grid_id=self._shared.models.grid(request.model_id, jobs).blob_id)

    def ListModels(self, request: pb.ListModelsRequest, context: Call) -> pb.ListModelsResponse:
        models, token = _listed(partial(self._store.models, caller()), request.page_token, request.page_size)
        return pb.ListModelsResponse(model_ids=models, next_page_token=token)

    def DeleteModel(self, request: pb.DeleteModelRequest, context: Call) -> pb.DeleteModelResponse:
        self._shared.models.delete(caller(), request.model_id, request.only_temporary)
        return pb.DeleteModelResponse()

    def CheckStudy(self, request: pb.CheckStudyRequest, context: Call) -> pb.CheckStudyResponse:
        try:
            study = from_message(Study, request.spec)
        except InputError as error:
            return pb.CheckStudyResponse(problems=error.problems)
        with self._shared.jobs_of_call(context) as jobs:
            found = check(self._shared, jobs, study, request.model_id)
            try_a_time_step(found, jobs)
        response = pb.CheckStudyResponse(
            problems=found.problems, warnings=found.warnings, deck_changes=found.deck_changes
        )
        if found.baseline:
            encode(found.baseline, response.baseline)
        return response

    def SubmitStudy(self, request: pb.SubmitStudyRequest, context: Call) -> pb.SubmitStudyResponse:
        return pb.SubmitStudyResponse(study=status_to(self._studies.submit(request, caller())))

    def WatchStudy(self, request: pb.WatchStudyRequest, context: Call) -> Iterator[pb.WatchStudyResponse]:
        expires = caller().expires  # the stream ends with its token, and the caller comes back with a new one
        for status in self._studies.watch(
            request.study_id, lambda: context.is_active() and time.time() < expires
        ):
            yield pb.WatchStudyResponse(study=status_to(status))

    def GetStudy(self, request: pb.GetStudyRequest, context: Call) -> pb.GetStudyResponse:
        response = pb.GetStudyResponse(
            study=status_to(self._studies.status(request.study_id)),
            spec=self._store.request(request.study_id).spec,
        )
        for found in self._store.sensitivities(request.study_id):
            encode(found, response.sensitivities.add())
        return response

    def ListStudies(self, request: pb.ListStudiesRequest, context: Call) -> pb.ListStudiesResponse:
        studies, token = _listed(
            partial(self._store.statuses, caller()), request.page_token, request.page_size
        )
        return pb.ListStudiesResponse(
            studies=map(status_to, map(self._studies.latest, studies)), next_page_token=token
        )

    def CancelStudy(self, request: pb.CancelStudyRequest, context: Call) -> pb.CancelStudyResponse:
        return pb.CancelStudyResponse(study=status_to(self._studies.cancel(request.study_id)))

    def DeleteStudy(self, request: pb.DeleteStudyRequest, context: Call) -> pb.DeleteStudyResponse:
        self._studies.delete(request.study_id)
        return pb.DeleteStudyResponse()

    def ListDesigns(self, request: pb.ListDesignsRequest, context: Call) -> pb.ListDesignsResponse:
        after, size = _page(request.page_token, request.page_size)
        if request.HasField("changed_since"):
            since = min(max(after, request.changed_since), _LAST_NUMBER)
            return designs.changes(self._store, request.study_id, since, size, request.detail)
        return designs.page(self._store, request.study_id, after, size, request.detail)

    def GetDesign(self, request: pb.GetDesignRequest, context: Call) -> pb.GetDesignResponse:
        return pb.GetDesignResponse(
            design=designs.in_detail(self._store, request.study_id, request.design_id)
        )

    def ExportDesign(
        self, request: pb.ExportDesignRequest, context: Call
    ) -> Iterator[pb.ExportDesignResponse]:
        pack = designs.as_simulated if request.as_simulated else designs.exported
        for chunk in chunks(pack(self._shared, request.study_id, request.design_id, request.realisation)):
            yield pb.ExportDesignResponse(chunk=chunk)

    def CheckSensitivity(
        self, request: pb.CheckSensitivityRequest, context: Call
    ) -> Iterator[pb.CheckSensitivityResponse]:
        with self._shared.jobs_of_call(context) as jobs:
            for found in check_sensitivity(self._shared, jobs, request.study_id, request.design_ids):
                yield pb.CheckSensitivityResponse(sensitivity=encode(found, design_pb2.Sensitivity()))

    def GetScene(self, request: pb.GetSceneRequest, context: Call) -> pb.GetSceneResponse:
        status = self._store.status(request.study_id)
        if not status.grid_id:
            raise InputError("the study has not read its grid yet. Ask again once its baseline has run.")
        geology = Geology(self._shared, self._shared.study(status.id), status.model_id)
        planner = geology.planner(status.in_use[0])
        return encode(view(planner, status.state_id), pb.GetSceneResponse())

    def CheckAccess(self, request: pb.CheckAccessRequest, context: Call) -> pb.CheckAccessResponse:
        return pb.CheckAccessResponse()  # `require_access` has checked it, as it does every request


def _page(token: str, size: int) -> tuple[int, int]:
    if token and not (token.isascii() and token.isdigit() and len(token) < 18):
        raise InputError("page_token: it is not one that this list gave. Leave it out for the first page.")
    return int(token or -1), min(size or 100, limits.PAGE)


def _listed(read: Callable[[int, int], list[tuple[int, _T]]], token: str, size: int) -> tuple[list[_T], str]:
    """One page of numbered rows, and the token of the next."""
    after, size = _page(token, size)
    rows = read(after, size + 1)
    return [value for _, value in rows[:size]], str(rows[size - 1][0]) if len(rows) > size else ""


def main(settings: Settings) -> None:
    """Serve until told to stop."""
    store, bus, janitor = Store(settings.data_dir), Bus(settings, leads=True), Janitor(settings.scratch_dir)
    dispatcher, geometry = Dispatcher(store, bus), RemoteGeometry.connect(settings)
    models = Models(store, bus, settings, janitor.folder)
    proposers = Proposers(settings.proposers or usable_cores())
    shared = Context(settings, store, dispatcher, models, geometry, proposers)
    studies = Studies(shared)
    dispatcher.start()
    studies.recover()

    def add(server: grpc.Server) -> None:
        rpc.add_OptimizerServiceServicer_to_server(Optimizer(shared, studies), server)
        add_DraftingServiceServicer_to_server(Drafting(shared), server)
        add_SimulatorServiceServicer_to_server(Simulating(shared), server)

    ready, guard = Readiness(bus, geometry).is_ready, partial(require_access, store)
    serve("optimizer", settings, add, ready, studies.stop, also=["drafting", "simulator"], guard=guard)
    dispatcher.stop()
    janitor.close()
