"""The HTTP routes. Most hand one JSON message to one gRPC call, and return its answer."""

import asyncio
import json
import tempfile
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import grpc
from fastapi import FastAPI, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import HTMLResponse, StreamingResponse
from google.protobuf import json_format
from google.protobuf.message import Message
from starlette.requests import ClientDisconnect

from wellfront.base import limits
from wellfront.base.errors import DeniedError, InputError, LimitError, RunError
from wellfront.base.text import file_name
from wellfront.client import reading
from wellfront.client.calls import Client
from wellfront.gateway import openapi
from wellfront.report import files
from wellfront.runtime.access import audit, role_for
from wellfront.runtime.rpc import CHUNK, anonymous_channel, calling, passed_on
from wellfront.runtime.settings import Settings, upload_too_large
from wellfront.v1 import (
    drafting_pb2,
    drafting_pb2_grpc,
    gridmap_pb2,
    gridmap_pb2_grpc,
    simulator_pb2,
    simulator_pb2_grpc,
    trajectory_pb2,
    trajectory_pb2_grpc,
)
from wellfront.v1 import optimizer_pb2 as pb
from wellfront.v1.optimizer_pb2_grpc import OptimizerServiceStub

Endpoint = Callable[[Request], Awaitable[Response]]
STUDY = "/v1/studies/{study_id}"


@dataclass(frozen=True)
class Call:
    verb: str
    path: str
    service: str
    method: str
    summary: str
    query: tuple[str, ...] = ()
    body: bool = False


_PAGES = ("page_size", "page_token")
CALLS = (
    Call(
        "GET",
        "/v1/models/{model_id}/grid",
        "optimizer",
        "GetGrid",
        "Have Flow read a model, and name its grid",
    ),
    Call("GET", "/v1/models/{model_id}/inspection", "drafting", "InspectModel", "Tell what a deck holds"),
    Call("POST", "/v1/models/{model_id}/draft", "drafting", "DraftStudy", "Draft a study", body=True),
    Call("GET", "/v1/models", "optimizer", "ListModels", "List models", _PAGES),
    Call("DELETE", "/v1/models/{model_id}", "optimizer", "DeleteModel", "Delete a model that no study uses"),
    Call("POST", "/v1/checks", "optimizer", "CheckStudy", "Check a study against its model", body=True),
    Call("POST", "/v1/studies", "optimizer", "SubmitStudy", "Start, resume or extend a study", body=True),
    Call("GET", "/v1/studies", "optimizer", "ListStudies", "List studies", _PAGES),
    Call("GET", STUDY, "optimizer", "GetStudy", "Get a study's state and definition"),
    Call("POST", f"{STUDY}/cancel", "optimizer", "CancelStudy", "Stop a study, keeping its results"),
    Call("DELETE", STUDY, "optimizer", "DeleteStudy", "Delete a study"),
    Call(
        "GET",
        f"{STUDY}/designs",
        "optimizer",
        "ListDesigns",
        "List a study's designs",
        (*_PAGES, "detail", "changed_since"),
    ),
    Call("GET", f"{STUDY}/designs/{{design_id}}", "optimizer", "GetDesign", "Get one design in detail"),
    Call("POST", "/v1/paths", "trajectory", "BuildPaths", "Turn plans into paths", body=True),
    Call(
        "POST",
        "/v1/clearances",
        "trajectory",
        "MeasureClearances",
        "Measure distances between wellbores",
        body=True,
    ),
    Call("POST", "/v1/separations", "trajectory", "MeasureSeparations", "Find separation factors", body=True),
    Call("POST", "/v1/connections", "gridmap", "MapPaths", "Find the cells that paths cross", body=True),
    Call("POST", "/v1/simulations", "simulator", "Simulate", "Simulate one set of wells", body=True),
    Call("GET", f"{STUDY}/watch", "optimizer", "WatchStudy", "Follow a study, as lines of JSON"),
    Call(
        "POST",
        f"{STUDY}/sensitivity",
        "optimizer",
        "CheckSensitivity",
        "Test gains, as lines of JSON",
        body=True,
    ),
)
_PROTOS = {
    "optimizer": pb,
    "trajectory": trajectory_pb2,
    "gridmap": gridmap_pb2,
    "simulator": simulator_pb2,
    "drafting": drafting_pb2,
}
# Which process answers each service. Simulators may be scaled to zero, so the optimizer takes their call.
_STUBS: dict[str, tuple[str, Callable[[grpc.Channel], object]]] = {
    "optimizer": ("optimizer", OptimizerServiceStub),
    "drafting": ("optimizer", drafting_pb2_grpc.DraftingServiceStub),
    "simulator": ("optimizer", simulator_pb2_grpc.SimulatorServiceStub),
    "trajectory": ("trajectory", trajectory_pb2_grpc.TrajectoryServiceStub),
    "gridmap": ("gridmap", gridmap_pb2_grpc.GridmapServiceStub),
}


def as_json(message: Message) -> str:
    return json.dumps(
        json_format.MessageToDict(
            message, always_print_fields_with_no_presence=True, preserving_proto_field_name=True
        )
    )


class Routes:
    """Each call is made with its caller's token. The gateway lends nobody its own."""

    def __init__(self, app: FastAPI, settings: Settings) -> None:
        self._app, self._settings = app, settings
        self._client = Client(settings.optimizer_address, settings)
        self._channels = {
            name: anonymous_channel(getattr(settings, f"{name}_address"), settings)
            for name in ("optimizer", "trajectory", "gridmap")
        }
        self.schemas: dict[str, openapi.Schema] = {"Error": openapi.ERROR}
        binary = {"schema": {"type": "string", "format": "binary"}}
        uploaded = {
            "application/json": {"schema": openapi.reference(pb.UploadModelResponse.DESCRIPTOR, self.schemas)}
        }
        upload = Call(
            "POST", "/v1/models", "optimizer", "UploadModel", "Upload a zip or tar archive", ("deck", "study")
        )
        self._add(upload, self._upload, uploaded, {"application/octet-stream": binary})
        for call in CALLS:
            self._add_plain(call)
        results = Call("GET", f"{STUDY}/results", "optimizer", "GetResults", "Get results.json")
        report = Call("GET", f"{STUDY}/report", "optimizer", "GetReport", "Get the report")
        export = Call(
            "GET", f"{STUDY}/designs/{{design_id}}/export", "optimizer", "ExportDesign", "Export a design"
        )
        self._add(results, self._results, {"application/json": {}}, None)
        self._add(report, self._report, {"text/html": {}}, None)
        self._add(replace(export, query=("realisation",)), self._export, {"application/zip": {}}, None)

    def _add(
        self, call: Call, endpoint: Endpoint, gives: openapi.Schema, takes: openapi.Schema | None
    ) -> None:
        named = [part[1:-1] for part in call.path.split("/") if part.startswith("{")]
        kinds = {"page_size": "integer", "changed_since": "integer", "detail": "boolean"}
        parameters = [
            {
                "name": name,
                "in": "path" if name in named else "query",
                "required": name in named,
                "schema": {"type": kinds.get(name, "string")},
            }
            for name in (*named, *call.query)
        ]
        if call.method in ("SubmitStudy", "UploadModel"):
            parameters.append({"name": "Wellfront-Group", "in": "header", "schema": {"type": "string"}})
        if call.method == "SubmitStudy":
            parameters.append({"name": "Idempotency-Key", "in": "header", "schema": {"type": "string"}})
        error = {
            "description": "An error",
            "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}},
        }
        extra = {"parameters": parameters, "responses": {"200": {"content": gives}, "default": error}}
        self._app.add_api_route(
            call.path,
            endpoint,
            methods=[call.verb],
            summary=call.summary,
            operation_id=call.method,
            response_class=Response,
            openapi_extra=extra | ({"requestBody": {"content": takes}} if takes else {}),
        )

    def _add_plain(self, call: Call) -> None:
        protos = _PROTOS[call.service]
        method = protos.DESCRIPTOR.services_by_name[f"{call.service.capitalize()}Service"].methods_by_name[
            call.method
        ]
        kind = "application/x-ndjson" if method.server_streaming else "application/json"
        server, stub_class = _STUBS[call.service]
        channel, name = self._channels[server], f"the {server} service"
        stub = getattr(stub_class(channel), call.method)

        async def endpoint(request: Request) -> Response:
            _require_role(request, call.method)
            headers = tuple(passed_on(request.headers))
            message = await _read(call, request, getattr(protos, method.input_type.name)())
            with calling(name):
                answers = (stub if method.server_streaming else stub.future)(message, metadata=headers)
                watching = asyncio.create_task(_cancel_on_leaving(request, answers))
                try:
                    if not method.server_streaming:
                        return Response(as_json(await run_in_threadpool(answers.result)), media_type=kind)
                    first = await run_in_threadpool(next, answers, None)  # so that an error gets its status
                except grpc.FutureCancelledError:
                    raise ClientDisconnect from None
                finally:
                    watching.cancel()
            return _Stream(answers, _lines(first, answers, name), kind)

        takes = (
            {"application/json": {"schema": openapi.reference(method.input_type, self.schemas)}}
            if call.body
            else None
        )
        self._add(
            call, endpoint, {kind: {"schema": openapi.reference(method.output_type, self.schemas)}}, takes
        )

    def _client_for(self, request: Request) -> Client:
        return self._client.on_behalf_of(passed_on(request.headers))

    async def _upload(self, request: Request) -> Response:
        _require_role(request, "UploadModel")
        deck, study = (_query(request, ("deck", "study")).get(name, "") for name in ("deck", "study"))
        with tempfile.TemporaryFile(dir=self._settings.scratch_dir) as file:
            await _receive(
                request, file.write, self._settings.max_upload_mb << 20, upload_too_large(self._settings)
            )
            file.seek(0)
            pieces = (
                pb.UploadModelRequest(chunk=c, deck=deck, study=study)
                for c in iter(lambda: file.read(CHUNK), b"")
            )
            with calling("the optimizer service"):
                return Response(
                    as_json(await run_in_threadpool(self._client_for(request).stub.UploadModel, pieces)),
                    media_type="application/json",
                )

    async def _results(self, request: Request) -> Response:
        def text(study_id: str) -> str:
            return files.as_json(reading.results(self._client_for(request), study_id))

        return Response(
            await run_in_threadpool(text, request.path_params["study_id"]), media_type="application/json"
        )

    async def _report(self, request: Request) -> Response:
        return HTMLResponse(
            await run_in_threadpool(
                reading.report, self._client_for(request), request.path_params["study_id"]
            )
        )

    async def _export(self, request: Request) -> Response:
        design = request.path_params["design_id"]
        study, realisation = request.path_params["study_id"], request.query_params.get("realisation", "")
        data = await run_in_threadpool(self._client_for(request).export, study, design, realisation)
        headers = {"Content-Disposition": f'attachment; filename="{file_name(design)}.zip"'}
        return Response(data, media_type="application/zip", headers=headers)


class _Stream(StreamingResponse):
    """Cancels the gRPC call when the HTTP client leaves, which frees the thread that waits on it."""

    def __init__(self, call: Any, lines: Iterator[str], kind: str) -> None:
        super().__init__(lines, media_type=kind)
        self._call = call

    async def listen_for_disconnect(self, receive: Any) -> None:
        try:
            await super().listen_for_disconnect(receive)
        finally:
            self._call.cancel()


def _require_role(request: Request, method: str) -> None:
    """Before the body is read, which may be large."""
    caller = request.scope["caller"]
    try:
        caller.require_role(role_for(method), method)
    except DeniedError:
        audit(caller, method, "PERMISSION_DENIED", request.client.host if request.client else "", {})
        raise


async def _cancel_on_leaving(request: Request, call: Any) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass
    call.cancel()


def _lines(first: Message | None, rest: Iterator[Message], name: str) -> Iterator[str]:
    try:
        if first:
            yield as_json(first) + "\n"
        with calling(name):
            for message in rest:
                yield as_json(message) + "\n"
    except (InputError, RunError) as error:
        yield json.dumps({"error": str(error)}) + "\n"


def _query(request: Request, known: tuple[str, ...]) -> dict[str, str]:
    if unknown := [name for name in request.query_params if name not in known]:
        raise InputError(
            f"unknown query parameter {unknown[0]!r}. This route takes {', '.join(known) or 'none'}."
        )
    return dict(request.query_params)


async def _receive(
    request: Request, keep: Callable[[bytes], object], most: int, too_large: LimitError
) -> None:
    size = 0
    if int(request.headers.get("content-length", 0)) > most:
        raise too_large
    async for chunk in request.stream():
        if (size := size + len(chunk)) > most:
            raise too_large
        keep(chunk)


async def _read(call: Call, request: Request, message: Message) -> Message:
    body = bytearray()
    too_large = LimitError(f"the request is over {limits.MESSAGE_BYTES >> 20} MiB. Split it.")
    await _receive(request, body.extend, limits.MESSAGE_BYTES, too_large)
    fields: dict[str, object] = {**_query(request, call.query), **request.path_params}
    if "detail" in fields:
        fields["detail"] = {"true": True, "false": False}.get(str(fields["detail"]), fields["detail"])
    if call.method == "SubmitStudy" and (key := request.headers.get("idempotency-key")):
        fields["idempotency_key"] = key
    try:
        if call.body and body.strip():
            if not (text := body.decode("utf-8-sig").strip()).startswith("{"):
                raise ValueError("it must be a JSON object")
            json_format.Parse(text, message)
        json_format.ParseDict(fields, message)
    except (json_format.ParseError, ValueError, RecursionError) as error:
        raise InputError(f"the request cannot be read: {' '.join(str(error).split())[:1000]}") from None
    return message
