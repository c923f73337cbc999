"""Runs a gRPC service: TLS, health, reflection, metrics and signals."""

import logging
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import grpc
from google.protobuf import descriptor_pool
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection
from prometheus_client import start_http_server

from wellfront.base import limits
from wellfront.base.errors import InputError
from wellfront.runtime.access import Tokens
from wellfront.runtime.calls import Guard, Interceptor, count_from_zero
from wellfront.runtime.rpc import SIZES
from wellfront.runtime.settings import METRICS_PORTS, PORTS, PREFIX, Settings

log = logging.getLogger(__name__)

READINESS = "readiness"  # a health name: serving while the process can do its work, not just answer
THREADS = limits.LONG_CALLS + 56  # a long call holds one, and the rest keep short calls answered


def stop_signal() -> threading.Event:
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop.set())
    return stop


def serve_metrics(name: str, settings: Settings) -> None:
    port = METRICS_PORTS[name] if settings.metrics_port is None else settings.metrics_port
    try:
        if port:
            start_http_server(port, settings.host)
    except OSError as error:
        raise InputError(
            f"{PREFIX}METRICS_PORT: cannot listen on {port}: {error.strerror}. Choose another."
        ) from None


def serve(
    name: str,
    settings: Settings,
    add: Callable[[grpc.Server], None],
    ready: Callable[[], bool] = lambda: True,
    drain: Callable[[], None] = lambda: None,
    also: Sequence[str] = (),
    guard: Guard | None = None,
) -> None:
    """Serve until SIGTERM or SIGINT; then `drain`, and let open calls end.

    `also` names the further services that `add` adds.
    """
    stop = stop_signal()
    options = [*SIZES, ("grpc.so_reuseport", 0), ("grpc.http2.min_ping_interval_without_data_ms", 10_000)]
    interceptor = Interceptor(Tokens(settings), guard, logs_all=name == "optimizer")
    server = grpc.server(ThreadPoolExecutor(THREADS), interceptors=[interceptor], options=options)
    add(server)
    full_names = [f"wellfront.v1.{each.capitalize()}Service" for each in (name, *also)]
    for full_name in full_names:
        for method in descriptor_pool.Default().FindServiceByName(full_name).methods:
            count_from_zero(method.name)
    status = health.HealthServicer()
    health_pb2_grpc.add_HealthServicer_to_server(status, server)
    reflection.enable_server_reflection([*full_names, health.SERVICE_NAME, reflection.SERVICE_NAME], server)
    credentials = None
    if settings.tls_cert and settings.tls_key:
        credentials = grpc.ssl_server_credentials(
            [(settings.tls_key.read_bytes(), settings.tls_cert.read_bytes())]
        )
    _listen(server, settings.host, settings.port or PORTS[name], credentials)
    servers = [server]
    if settings.health_port:  # the kubelet's gRPC probes cannot speak TLS
        servers.append(grpc.server(ThreadPoolExecutor(2), options=options))
        health_pb2_grpc.add_HealthServicer_to_server(status, servers[1])
        _listen(servers[1], settings.host, settings.health_port, None)
    serve_metrics(name, settings)

    def report(serving: bool) -> None:
        state = (
            health_pb2.HealthCheckResponse.SERVING if serving else health_pb2.HealthCheckResponse.NOT_SERVING
        )
        for each in (READINESS, *full_names):
            status.set(each, state)

    report(ready())
    for each in servers:
        each.start()
    log.info("serving on %s:%d", settings.host, settings.port or PORTS[name])
    while not stop.wait(0.2):
        report(ready())
    report(False)
    drain()
    for each in servers:
        each.stop(grace=2).wait()


def _listen(server: grpc.Server, host: str, port: int, credentials: grpc.ServerCredentials | None) -> None:
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    try:
        server.add_secure_port(address, credentials) if credentials else server.add_insecure_port(address)
    except RuntimeError:
        raise InputError(
            f"cannot listen on {address}. Choose a free {PREFIX}PORT, and check the TLS files."
        ) from None
