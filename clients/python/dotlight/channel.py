"""Opens gRPC channels that add the token and a timeout to each call."""

from pathlib import Path
from typing import Any, Callable, NamedTuple

import grpc

DEFAULT_PORT = 50051
# The timeout of a call that has one reply, unless the caller gives another.
CALL_TIMEOUT_S = 150


class _Details(NamedTuple):
    method: str
    timeout: float | None
    metadata: list[tuple[str, str]]
    credentials: Any
    wait_for_ready: bool | None
    compression: Any


class _Defaults(
    grpc.UnaryUnaryClientInterceptor,
    grpc.UnaryStreamClientInterceptor,
    grpc.StreamStreamClientInterceptor,
):
    def __init__(self, token: str | None) -> None:
        self._metadata = [("authorization", f"Bearer {token.strip()}")] if token else []

    def _complete(self, details: Any, timeout: float | None) -> _Details:
        return _Details(
            details.method,
            timeout if details.timeout is None else details.timeout,
            [*self._metadata, *(details.metadata or [])],
            details.credentials,
            details.wait_for_ready,
            details.compression,
        )

    def intercept_unary_unary(self, call: Callable[..., Any], details: Any, request: Any) -> Any:
        return call(self._complete(details, CALL_TIMEOUT_S), request)

    def intercept_unary_stream(self, call: Callable[..., Any], details: Any, request: Any) -> Any:
        return call(self._complete(details, None), request)

    intercept_stream_stream = intercept_unary_stream


def open_channel(
    server: str, token: str | None, tls: bool, ca: str | Path | None, host_name: str | None
) -> Any:
    """Opens a channel. With TLS, the certificate must be for `host_name` if that is given."""
    target = server if ":" in server.rpartition("]")[2] else f"{server}:{DEFAULT_PORT}"
    options: list[tuple[str, int | str]] = [
        ("grpc.max_receive_message_length", 64 << 20),
        ("grpc.enable_http_proxy", 0),
        ("grpc.use_local_subchannel_pool", 1),
    ]
    if tls or ca:
        if host_name:
            options.append(("grpc.ssl_target_name_override", host_name))
        credentials = grpc.ssl_channel_credentials(Path(ca).read_bytes() if ca else None)
        channel = grpc.secure_channel(target, credentials, options)
    else:
        channel = grpc.insecure_channel(target, options)
    return grpc.intercept_channel(channel, _Defaults(token))
