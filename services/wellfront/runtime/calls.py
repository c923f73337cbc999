"""What surrounds each gRPC call: who makes it, whether they may, its errors, its time and its log."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote

import grpc
from google.protobuf.message import Message
from prometheus_client import Histogram

from wellfront.base import limits
from wellfront.base.errors import InputError, RunError, UnavailableError
from wellfront.model.users import Caller
from wellfront.runtime.access import Tokens, audit, role_for
from wellfront.runtime.rpc import CODES, Headers, passed_on

log = logging.getLogger(__name__)

RPC_SECONDS = Histogram(
    "wellfront_rpc_seconds",
    "Time to answer a call.",
    ["method", "code"],
    buckets=(0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, 600),
)
_ENDINGS = (grpc.StatusCode.OK, grpc.StatusCode.CANCELLED, grpc.StatusCode.INTERNAL, *CODES.values())
_DETAILS_BYTES = 6000  # clients drop a status whose metadata is much over 8 kB
_LONG = ("WatchStudy", "CheckSensitivity", "CheckStudy", "GetGrid", "Simulate", "InspectModel", "DraftStudy")
_KINDS = ("unary_unary", "unary_stream", "stream_unary", "stream_stream")
_long_calls = threading.Semaphore(limits.LONG_CALLS)
_answering = threading.local()  # a call keeps one thread from its start to its end

# Raises NotFoundError if a request names a model, a study or a file that the caller may not see.
Guard = Callable[[Caller, Message], None]


def caller() -> Caller:
    """Who made the call that this thread is answering."""
    found: Caller = _answering.call.caller
    return found


def callers_headers() -> Headers:
    """For calling another service in their name."""
    return passed_on(_answering.call.headers)


def count_from_zero(method: str) -> None:
    """Without a sample of 0, Prometheus's `rate` would miss the first call that ends in each way."""
    for code in _ENDINGS:
        RPC_SECONDS.labels(method, code.name)


@dataclass
class _Call:
    method: str
    headers: dict[str, str]
    caller: Caller | None = None
    ids: dict[str, str] = field(default_factory=dict)  # of what it concerns, for the log

    def note(self, message: object) -> None:
        for name in ("model", "grid", "study", "design"):
            if value := getattr(message, f"{name}_id", ""):
                self.ids[name] = value
        if study := getattr(getattr(message, "study", None), "id", ""):
            self.ids["study"] = study


class Interceptor(grpc.ServerInterceptor):
    """Health checks pass untouched. Without `logs_all`, the services' calls to each other are not logged."""

    def __init__(self, tokens: Tokens, guard: Guard | None, logs_all: bool) -> None:
        self._tokens, self._guard, self._logs_all = tokens, guard, logs_all

    def intercept_service(
        self, continuation: Callable[..., Any], handler_call_details: grpc.HandlerCallDetails
    ) -> Any:
        """The method's handler, inside all that every call needs."""
        handler, path = continuation(handler_call_details), handler_call_details.method
        if handler is None or path.startswith("/grpc.health."):
            return handler
        headers = {name: str(value) for name, value in handler_call_details.invocation_metadata}
        call = _Call(path.rpartition("/")[2], headers)
        kind = next(kind for kind in _KINDS if getattr(handler, kind))
        behaviour = getattr(handler, kind)

        def single(request: Any, context: grpc.ServicerContext) -> Any:
            with self._ended_well(call, context), self._admitted(call, request):
                response = behaviour(request, context)
                call.note(response)
                return response

        def streamed(request: Any, context: grpc.ServicerContext) -> Iterator[Any]:
            with self._ended_well(call, context), self._admitted(call, request):
                yield from behaviour(request, context)

        return handler._replace(**{kind: streamed if handler.response_streaming else single})

    @contextmanager
    def _admitted(self, call: _Call, request: object) -> Iterator[None]:
        _answering.call = call
        call.caller = self._tokens.caller(call.headers)
        call.note(request)
        call.caller.require_role(role_for(call.method), call.method)
        if self._guard and isinstance(request, Message):
            self._guard(call.caller, request)
        is_long = call.method in _LONG
        if is_long and not _long_calls.acquire(blocking=False):
            raise UnavailableError(f"{limits.LONG_CALLS} calls are already waiting for studies or for Flow.")
        try:
            yield
        finally:
            if is_long:
                _long_calls.release()

    @contextmanager
    def _ended_well(self, call: _Call, context: grpc.ServicerContext) -> Iterator[None]:
        """Turns an error into the call's status, and records how the call ended."""
        started, peer = time.monotonic(), context.peer()
        code, details = grpc.StatusCode.OK, ""
        try:
            yield
        except Exception as error:
            code, details = _status_of(error, call.method)
        finally:
            RPC_SECONDS.labels(call.method, code.name).observe(time.monotonic() - started)
            if self._logs_all or call.caller is None or call.caller.user:
                audit(call.caller, call.method, code.name, peer, call.ids)
        if code != grpc.StatusCode.OK:
            context.abort(code, _shortened(details))


def _status_of(error: Exception, method: str) -> tuple[grpc.StatusCode, str]:
    if isinstance(error, InputError | RunError):
        return next(code for kind, code in CODES.items() if isinstance(error, kind)), str(error)
    if isinstance(error, grpc.RpcError):
        return grpc.StatusCode.CANCELLED, "the caller went away."
    log.error("%s failed", method, exc_info=error)
    if isinstance(error, OSError):
        return grpc.StatusCode.UNAVAILABLE, f"the service cannot use its disk: {error.strerror}."
    return grpc.StatusCode.INTERNAL, "Wellfront failed unexpectedly. The service's log has the cause."


def _shortened(details: str) -> str:
    details = details.encode(errors="replace").decode()
    while len(quote(details, safe=" :/,'")) > _DETAILS_BYTES:
        details = details[: min(len(details), _DETAILS_BYTES) * 9 // 10] + " (and more)"
    return details
