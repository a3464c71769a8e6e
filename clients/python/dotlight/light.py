"""The connection to one light."""

import functools
import os
from pathlib import Path

import grpc
from google.protobuf.json_format import ParseDict

from .channel import open_channel
from .discovery import answers
from .stream import Stream
from .v1 import controller_pb2, scenes_pb2
from .v1.controller_pb2_grpc import ControllerServiceStub


class Light:
    """A light at `server`, which is HOST or HOST:PORT. `api` has all methods of its API."""

    def __init__(
        self,
        server: str | None = None,
        *,
        token: str | None = None,
        tls: bool = False,
        ca: str | Path | None = None,
        host_name: str | None = None,
    ) -> None:
        self.server = server or os.environ.get("DOTLIGHT_SERVER") or "127.0.0.1"
        token = token or os.environ.get("DOTLIGHT_TOKEN")
        ca = ca or os.environ.get("DOTLIGHT_CA")
        self._open_channel = functools.partial(open_channel, self.server, token, tls, ca, host_name)
        self._channel = self._open_channel()
        self.api = ControllerServiceStub(self._channel)

    def stream(
        self,
        *,
        zone: str | None = None,
        priority: int = 100,
        name: str = "Python",
        timeout: float = 5,
        rate: float | None = None,
        retry: float = 60,
    ) -> Stream:
        """Opens a stream. A picture stays for `timeout` seconds, unless another follows."""
        settings = controller_pb2.StreamFramesRequest(
            zone=zone, priority=priority, name=name, timeout_ms=round(1000 * timeout)
        )
        return Stream(self._open_channel, settings, rate, retry)

    def status(self) -> controller_pb2.GetStatusResponse:
        return self.api.GetStatus(controller_pb2.GetStatusRequest())

    def on(self) -> None:
        self._set_light(True)

    def off(self) -> None:
        self._set_light(False)

    def _set_light(self, on: bool) -> None:
        self.api.SetLight(controller_pb2.SetLightRequest(on={"value": on}))

    def brightness(self, level: float) -> None:
        """Sets the brightness, from 0 to 1."""
        self.api.SetBrightness(controller_pb2.SetBrightnessRequest(brightness=level))

    def color(self, color: str) -> None:
        """Shows a colour such as "teal", "2700K" or "#ff8000", and switches the light on."""
        self.effect("solid", color=color)

    def effect(self, name: str, /, **parameters: str | float | bool) -> None:
        """Plays an effect or a script, and switches the light on."""
        fields = {"name": name, "parameters": parameters}
        self.api.SetEffect(ParseDict(fields, scenes_pb2.SetEffectRequest()))
        self.on()

    def preset(self, name: str) -> None:
        """Plays a preset, and switches the light on."""
        self.api.PlayPreset(scenes_pb2.PlayPresetRequest(name=name))
        self.on()

    def close(self) -> None:
        self._channel.close()

    def __enter__(self) -> "Light":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def find(
    name: str | None = None,
    *,
    token: str | None = None,
    tls: bool = False,
    ca: str | Path | None = None,
    seconds: float = 3,
) -> Light:
    """Returns the light of this name, or any light. Raises LookupError if there is none."""
    near = Light(token=token, tls=tls, ca=ca)
    refusal = None
    try:
        if name in (None, near.api.GetStatus(controller_pb2.GetStatusRequest(), timeout=5).name):
            return near
    except grpc.RpcError as error:
        # A light that the user has named, or one that refuses, must not be passed over in silence.
        if os.environ.get("DOTLIGHT_SERVER") or error.code() != grpc.StatusCode.UNAVAILABLE:
            refusal = error
    near.close()
    if refusal and name is None:
        raise refusal
    for found in answers(seconds):
        if name in (None, found.name):
            secure = tls or found.tls
            return Light(found.server, token=token, tls=secure, ca=ca, host_name=found.host_name)
    raise refusal or LookupError(
        f"no light{f' named {name!r}' if name else ''} answers; its API must listen beyond "
        "loopback and its host must run Avahi, or else give its address to Light()"
    )
