"""The HTTP gateway: the gRPC calls as JSON."""
