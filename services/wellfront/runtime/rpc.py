"""The client side of gRPC, and how Wellfront's errors cross it."""

import string
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, cast
from urllib.parse import quote

import grpc

from wellfront.base import limits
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
from wellfront.base.text import read_text
from wellfront.runtime.settings import PREFIX, Settings, require_plain

GROUP_HEADER = "wellfront-group"  # percent-encoded
CHUNK = 1 << 20
TIMEOUT = 900  # s, for a call to a service that has gone silent
CODES: dict[type[Exception], grpc.StatusCode] = {  # subclasses first
    NotFoundError: grpc.StatusCode.NOT_FOUND,
    ConflictError: grpc.StatusCode.FAILED_PRECONDITION,
    LimitError: grpc.StatusCode.RESOURCE_EXHAUSTED,
    DeniedError: grpc.StatusCode.PERMISSION_DENIED,
    InputError: grpc.StatusCode.INVALID_ARGUMENT,
    UnavailableError: grpc.StatusCode.UNAVAILABLE,
    TokenError: grpc.StatusCode.UNAUTHENTICATED,
    RunError: grpc.StatusCode.ABORTED,
}
SIZES = [
    ("grpc.max_receive_message_length", limits.MESSAGE_BYTES),
    ("grpc.max_send_message_length", -1),
]
_PASSING = (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.DEADLINE_EXCEEDED, grpc.StatusCode.CANCELLED)


Headers = Sequence[tuple[str, str]]


def channel(address: str, settings: Settings) -> grpc.Channel:
    """A channel that carries the settings' token and group."""
    return with_headers(anonymous_channel(address, settings), partial(own_headers, settings))


def anonymous_channel(address: str, settings: Settings) -> grpc.Channel:
    """It uses TLS if there is a certificate authority to trust."""
    options = [
        *SIZES,
        ("grpc.enable_http_proxy", 0),
        ("grpc.initial_reconnect_backoff_ms", 100),
        ("grpc.max_reconnect_backoff_ms", 500),
        ("grpc.dns_min_time_between_resolutions_ms", 1000),  # a container may come back at a new address
        ("grpc.keepalive_time_ms", 30_000),
        ("grpc.http2.max_pings_without_data", 0),
    ]
    if settings.tls_ca:
        return grpc.secure_channel(
            address, grpc.ssl_channel_credentials(settings.tls_ca.read_bytes()), options
        )
    return grpc.insecure_channel(address, options)


def with_headers(anonymous: grpc.Channel, headers: Callable[[], Headers]) -> grpc.Channel:
    """The same connection, with headers that are asked for at each call."""
    return grpc.intercept_channel(anonymous, _AddHeaders(headers))


def own_headers(settings: Settings) -> Headers:
    """A token file is read each time, so that another program can renew it during a long study."""
    token = settings.token.get_secret_value() if settings.token else ""
    if settings.token_file:
        token = require_plain(read_text(settings.token_file).strip(), "TOKEN_FILE")
    headers = [("authorization", f"Bearer {token}")] if token else []
    if settings.group:
        headers.append((GROUP_HEADER, quote(settings.group)))
    return headers


def passed_on(received: Mapping[str, str]) -> Headers:
    """The headers with which a service calls another in its caller's name, and with no rights of its own."""
    names = [name for name in ("authorization", GROUP_HEADER) if name in received]
    return [(name, quote(received[name], safe=string.punctuation + " ")) for name in names]


class _AddHeaders(
    grpc.UnaryUnaryClientInterceptor, grpc.UnaryStreamClientInterceptor, grpc.StreamUnaryClientInterceptor
):
    def __init__(self, headers: Callable[[], Headers]) -> None:
        self._headers = headers

    def _intercept(self, continuation: Callable[..., Any], details: Any, request: Any) -> Any:
        return continuation(details._replace(metadata=tuple(self._headers())), request)

    intercept_unary_unary = intercept_unary_stream = intercept_stream_unary = cast(Any, _intercept)


@contextmanager
def calling(service: str) -> Iterator[None]:
    """Raise a failed call as the error that the service raised."""
    try:
        yield
    except grpc.RpcError as failure:
        code, details = failure.code(), failure.details() or ""
        if code in _PASSING:
            raise UnavailableError(f"{service} is unavailable: {details}") from None
        if code == grpc.StatusCode.UNAUTHENTICATED:
            raise TokenError(f"{service} refused the token in {PREFIX}TOKEN: {details}") from None
        kind = next((kind for kind, known in CODES.items() if known == code), RunError)
        raise (kind(*details.split("\n")) if issubclass(kind, InputError) else kind(details)) from None


def chunks(data: bytes) -> Iterator[bytes]:
    for at in range(0, len(data), CHUNK):
        yield data[at : at + CHUNK]
