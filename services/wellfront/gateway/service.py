"""The gateway: token, errors, OpenAPI and serving."""

import importlib.metadata
import re
import socket
import time
from collections.abc import AsyncIterator, MutableMapping
from contextlib import asynccontextmanager
from typing import Any

import anyio.to_thread
import uvicorn
from fastapi import FastAPI, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse
from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Receive, Scope, Send

from wellfront.base.errors import (
    ConflictError,
    DeniedError,
    InputError,
    LimitError,
    NotFoundError,
    RunError,
    TokenError,
    UnavailableError,
)
from wellfront.gateway.routes import Routes
from wellfront.runtime.access import Tokens, audit
from wellfront.runtime.calls import RPC_SECONDS
from wellfront.runtime.rpc import CODES
from wellfront.runtime.serving import THREADS, serve_metrics
from wellfront.runtime.settings import PORTS, PREFIX, Settings

_STATUS = {
    NotFoundError: 404,
    ConflictError: 409,
    LimitError: 413,
    DeniedError: 403,
    InputError: 400,
    TokenError: 401,
    UnavailableError: 503,
    RunError: 502,
}
_OPEN = ("/healthz", "/openapi.json")


def _error(status: int, code: str, message: str) -> JSONResponse:
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else None
    return JSONResponse({"code": code, "message": message.encode(errors="replace").decode()}, status, headers)


def _response_to(error: Exception) -> JSONResponse:
    kind = next(kind for kind in _STATUS if isinstance(error, kind))
    return _error(_STATUS[kind], CODES[kind].name, str(error))


def _refusal_of_web_pages(headers: Headers) -> JSONResponse | None:
    # Loopback alone does not keep out a web page in the user's own browser.
    host = headers.get("host", "")
    public_name = re.search(r"\.[A-Za-z]", host)  # which a page's owner could point at this machine
    if not public_name and headers.get("origin", host).rpartition("//")[2] == host:
        return None
    return _error(
        403,
        "PERMISSION_DENIED",
        f"without {PREFIX}TOKEN, the gateway answers no web page and no domain name.",
    )


class _Gate:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._settings = app, settings
        self._tokens = Tokens(settings)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["path"] in _OPEN:
            return await self._app(scope, receive, send)
        started = time.monotonic()

        async def timed(message: MutableMapping[str, Any]) -> None:
            if message["type"] == "http.response.start":
                method = getattr(scope.get("route"), "operation_id", None) or "other"
                RPC_SECONDS.labels(method, message["status"]).observe(time.monotonic() - started)
            await send(message)

        return await (await self._refusal(scope) or self._app)(scope, receive, timed)

    async def _refusal(self, scope: Scope) -> JSONResponse | None:
        """The services check the token again, and decide what it allows."""
        headers = Headers(scope=scope)
        try:
            scope["caller"] = await run_in_threadpool(self._tokens.caller, headers)
        except (TokenError, UnavailableError) as error:
            call = f"{scope['method']} {scope['path'][:200]}"
            audit(None, call, CODES[type(error)].name, str((scope.get("client") or [""])[0]), {})
            return _response_to(error)
        return None if self._settings.token else _refusal_of_web_pages(headers)


def create_app(settings: Settings) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        anyio.to_thread.current_default_thread_limiter().total_tokens = THREADS
        yield

    app = FastAPI(
        title="Wellfront",
        version=importlib.metadata.version("wellfront"),
        description="The messages are those of protos/wellfront/v1, whose comments give the units.",
        docs_url=None,  # those pages would load scripts from the internet
        redoc_url=None,
        lifespan=lifespan,
    )
    routes = Routes(app, settings)
    for route in app.routes:  # so that Prometheus sees the first call that ends in each way
        for status in (200, *_STATUS.values()):
            RPC_SECONDS.labels(getattr(route, "operation_id", None) or "other", status)

    @app.get("/healthz", summary="Tell that the gateway is up", openapi_extra={"security": []})
    async def health() -> dict[str, str]:
        return {"status": "ok"}

    @app.exception_handler(InputError)
    @app.exception_handler(RunError)
    async def ours(_: Request, error: Exception) -> JSONResponse:
        return _response_to(error)

    @app.exception_handler(HTTPException)
    async def unrouted(_: Request, error: HTTPException) -> JSONResponse:
        return _error(error.status_code, "UNIMPLEMENTED", "there is no such route. /openapi.json lists them.")

    @app.exception_handler(ClientDisconnect)
    async def left(_: Request, error: ClientDisconnect) -> JSONResponse:
        return _error(400, "CANCELLED", "the request was cut short.")

    @app.exception_handler(OSError)
    async def disk(_: Request, error: OSError) -> JSONResponse:
        return _error(503, "UNAVAILABLE", f"the gateway cannot use its disk: {error.strerror}.")

    app.add_middleware(_Gate, settings=settings)
    document = app.openapi()
    document["components"] = {
        "schemas": routes.schemas,
        "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
    }
    document["security"] = [{"token": []}]
    return app


def main(settings: Settings) -> None:
    port = settings.port or PORTS["gateway"]
    try:
        listener = socket.create_server(
            (settings.host, port), family=socket.AF_INET6 if ":" in settings.host else socket.AF_INET
        )
    except OSError as error:
        raise InputError(
            f"cannot listen on {settings.host}:{port}: {error.strerror}. Choose a free {PREFIX}PORT."
        ) from None
    serve_metrics("gateway", settings)
    config = uvicorn.Config(
        create_app(settings),
        ssl_certfile=settings.tls_cert,
        ssl_keyfile=settings.tls_key,
        log_config=None,
        access_log=False,
        timeout_graceful_shutdown=5,
    )
    uvicorn.Server(config).run([listener])
