#!/opt/wellfront/bin/python3 -I
"""The containers' health check: `wellfront-healthcheck SERVICE` exits with 0 if that service is ready.

It runs every few seconds in every container, so it loads neither Wellfront nor protobuf.
"""

import os
import sys

TIMEOUT = 5  # s
# The two messages of grpc.health.v1, as protobuf encodes them.
ASK_FOR_READINESS = b"\x0a\x09readiness"
SERVING = b"\x08\x01"


def check_grpc() -> None:
    """Ask for `readiness` on the health port, which has no TLS."""
    import grpc

    address = f"127.0.0.1:{os.environ['WELLFRONT_HEALTH_PORT']}"
    with grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)]) as channel:
        check: grpc.UnaryUnaryMultiCallable[bytes, bytes] = channel.unary_unary(
            "/grpc.health.v1.Health/Check"
        )
        try:
            answer = check(ASK_FOR_READINESS, timeout=TIMEOUT)
        except grpc.RpcError as error:
            sys.exit(f"no answer: {error.details()}")
    if answer != SERVING:
        sys.exit("not ready: the service's log says why.")


def check_gateway() -> None:
    """Get /healthz. The certificate is not checked, because it does not name loopback."""
    import http.client
    import ssl

    port = int(os.environ.get("WELLFRONT_PORT") or 8080)
    connection = http.client.HTTPConnection("127.0.0.1", port, TIMEOUT)
    if os.environ.get("WELLFRONT_TLS_CERT"):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.check_hostname = False
        context.verify_mode = ssl.CERT_NONE
        connection = http.client.HTTPSConnection("127.0.0.1", port, timeout=TIMEOUT, context=context)
    try:
        connection.request("GET", "/healthz")
        status = connection.getresponse().status
    except OSError as error:
        sys.exit(f"no answer: {error}")
    if status != 200:
        sys.exit(f"not ready: /healthz gives {status}.")


if __name__ == "__main__":
    if sys.argv[1:] == ["gateway"]:
        check_gateway()
    else:
        check_grpc()
