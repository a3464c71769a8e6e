"""A stream of frames that paces itself, and connects again when it must."""

import queue
import threading
import time
from typing import Any, Callable

import grpc

from .pixels import Picture, encode
from .v1.controller_pb2 import GetLayoutRequest, StreamFramesRequest, StreamFramesResponse
from .v1.controller_pb2_grpc import ControllerServiceStub

# A connection that gives no reply for this long counts as lost.
REPLY_TIMEOUT_S = 5
RETRY_PAUSE_S = 0.25
LOST = {
    grpc.StatusCode.UNAVAILABLE,
    grpc.StatusCode.CANCELLED,
    grpc.StatusCode.DEADLINE_EXCEEDED,
    grpc.StatusCode.UNKNOWN,
    grpc.StatusCode.INTERNAL,
}


class _Call:
    """One StreamFrames call, on a connection of its own."""

    def __init__(self, channel: Any) -> None:
        self._channel = channel
        self.api = ControllerServiceStub(channel)
        self._outbox: queue.SimpleQueue[StreamFramesRequest | None] = queue.SimpleQueue()
        self._inbox: queue.SimpleQueue[StreamFramesResponse | Exception] = queue.SimpleQueue()
        self._reader = threading.Thread(target=self._read, daemon=True)

    def _read(self) -> None:
        try:
            for reply in self.api.StreamFrames(iter(self._outbox.get, None)):
                self._inbox.put(reply)
            raise ConnectionError("the light has ended the stream")
        except Exception as error:
            self._inbox.put(error)

    def exchange(self, request: StreamFramesRequest) -> StreamFramesResponse:
        if self._reader.ident is None:
            self._reader.start()
        self._outbox.put(request)
        try:
            reply = self._inbox.get(timeout=REPLY_TIMEOUT_S)
        except queue.Empty:
            raise ConnectionError("the light does not answer") from None
        if isinstance(reply, Exception):
            raise reply
        return reply

    def close(self) -> None:
        self._outbox.put(None)
        self._channel.close()
        if self._reader.is_alive():
            self._reader.join()


class Stream:
    """Shows pictures of `width` by `height` pixels. `Light.stream` makes one."""

    def __init__(
        self,
        open_channel: Callable[[], Any],
        settings: StreamFramesRequest,
        rate: float | None,
        retry: float,
    ) -> None:
        if rate is not None and not rate > 0:
            raise ValueError(f"rate must be above 0, but is {rate}")
        self._open_channel = open_channel
        self._request = settings
        self._period = 1 / rate if rate else 0
        self._retry = retry
        self._due = 0.0
        self._call: _Call | None = None
        self._closed = False
        self.width = self.height = 0
        try:
            self._connect()
        except BaseException:
            self.close()
            raise

    def _connect(self) -> _Call:
        self._call = _Call(self._open_channel())
        layout = self._call.api.GetLayout(GetLayoutRequest(), timeout=REPLY_TIMEOUT_S)
        sizes = {zone.name: (zone.width, zone.height) for zone in layout.zones}
        sizes[""] = layout.canvas.width, layout.canvas.height
        if self._request.zone not in sizes:
            raise LookupError(f"the light has no zone {self._request.zone!r}")
        self.width, self.height = sizes[self._request.zone]
        return self._call

    def show(self, picture: Picture) -> StreamFramesResponse:
        """Sends a picture, and returns when the light shows it."""
        if self._closed:
            raise ValueError("the stream is closed")
        now = time.monotonic()
        time.sleep(max(self._due - now, 0))
        self._due = max(self._due, now) + self._period
        give_up_at = time.monotonic() + self._retry
        while True:
            try:
                call = self._call or self._connect()
                request = self._request
                request.pixels, request.format = encode(picture, self.width, self.height)
                return call.exchange(request)
            except (grpc.RpcError, ConnectionError) as error:
                self._disconnect()
                lost = isinstance(error, ConnectionError) or error.code() in LOST
                if not lost or time.monotonic() >= give_up_at:
                    raise
                time.sleep(RETRY_PAUSE_S)

    def _disconnect(self) -> None:
        if self._call:
            self._call.close()
        self._call = None

    def close(self) -> None:
        """Gives the light back to its scene. A closed stream takes no more pictures."""
        self._closed = True
        self._disconnect()

    def __enter__(self) -> "Stream":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
