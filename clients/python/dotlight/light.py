"""The connection to one light."""

import functools
import os
from collections.abc import Mapping
from pathlib import Path

import grpc
from google.protobuf.json_format import ParseDict

from .channel import open_channel
from .discovery import answers
from .stream import Stream
from .v1 import controller_pb2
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

    def set(
        self,
        *,
        on: bool | None = None,
        brightness: float | None = None,
        color: str | None = None,
        effect: str | None = None,
        media: str | None = None,
        preset: str | None = None,
        playlist: str | None = None,
        parameters: Mapping[str, str | float | bool | None] | None = None,
        speed: float | None = None,
        fade: float | None = None,
        sleep: float | None = None,
        top_layer: bool = False,
        defaults: bool = False,
        plain: bool = False,
    ) -> None:
        """Changes all that is given in one step, and leaves the rest as it is.

        The arguments are the fields of SetLightRequest. `fade` and `sleep` are in seconds.
        """
        if color == "":
            # The light would take an empty colour for one that is left out.
            raise ValueError("the colour is empty")
        fields = {
            "on": on,
            "brightness": brightness,
            "color": color,
            "effect": effect,
            "media": media,
            "preset": preset,
            "playlist": playlist,
            "parameters": dict(parameters or {}),
            "speed": speed,
            "fade_s": fade,
            "sleep_s": sleep,
            "top_layer": top_layer,
            "defaults": defaults,
            "plain": plain,
        }
        self.api.SetLight(ParseDict(fields, controller_pb2.SetLightRequest()))

    def on(self) -> None:
        self.set(on=True)

    def off(self) -> None:
        self.set(on=False)

    def brightness(self, level: float) -> None:
        """Sets the brightness at once, from 0 to 1."""
        self.set(brightness=level, fade=0)

    def color(self, color: str) -> None:
        """Shows a colour such as "teal", "2700K" or "#ff8000", and switches the light on.

        While layers play, the colour goes to the top layer, and the others stay.
        """
        self.set(on=True, color=color, plain=True)

    def effect(self, name: str, /, **parameters: str | float | bool) -> None:
        """Plays an effect or a script, and switches the light on.

        A parameter that is left out has its default value.
        """
        self.set(on=True, effect=name, parameters=parameters, defaults=True)

    def preset(self, name: str) -> None:
        """Plays a preset, and switches the light on."""
        self.set(on=True, preset=name)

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
