"""The load that the soak test puts on a daemon.

Each activity is a generator that yields how many seconds to pause before its next step.
"""

import collections
import contextlib
import itertools
import json
import random
import signal
import socket
import threading
import time

import faults
import grpc
from dotlight.v1 import controller_pb2, controller_pb2_grpc
from support import senders
from support.harness import Stream, call, request

SOURCES = ["artnet", "sacn", "ddp", "grpc", "websocket"]
WIDTH = 28
BAND_BYTES = WIDTH * 2 * 3
UNIVERSE_BYTES = BAND_BYTES // 4
# These pauses give ten times the frame rate of a real console and of a real app.
CONSOLE_PAUSE = 1 / 440
APP_PAUSE = 1 / 600


def bands():
    return (bytes([1 + number % 255]) * BAND_BYTES for number in itertools.count())


def console(port, datagrams):
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        for number, band in enumerate(bands()):
            for datagram in datagrams(band[:UNIVERSE_BYTES], number % 256):
                sender.sendto(datagram, ("127.0.0.1", port))
            yield CONSOLE_PAUSE


def artnet(levels, _):
    return [*(senders.art_dmx(universe, levels) for universe in range(1, 5)), senders.art_sync()]


def sacn(levels, sequence):
    data = [senders.sacn_data(universe, levels, sequence, sync=9) for universe in range(1, 5)]
    return [*data, senders.sacn_sync(9, sequence)]


def ddp(levels, _):
    return [senders.ddp(part * len(levels), levels, push=part == 3) for part in range(4)]


class WebSocket(contextlib.AbstractContextManager):
    """A WebSocket client that reads only when `drain` is called."""

    def __init__(self, *texts):
        self.socket = socket.create_connection(("127.0.0.1", 8080))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket.sendall(
            b"GET /ws HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n"
            b"Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n"
        )
        assert self.socket.recv(1000).startswith(b"HTTP/1.1 101")
        for text in texts:
            self.send(json.dumps(text).encode(), opcode=1)

    def send(self, message, opcode=2):
        size = len(message)
        length = bytes([0x80 | size]) if size < 126 else b"\xfe" + size.to_bytes(2, "big")
        self.socket.sendall(bytes([0x80 | opcode]) + length + bytes(4) + message)

    def drain(self):
        with contextlib.suppress(BlockingIOError):
            self.socket.recv(1 << 16, socket.MSG_DONTWAIT)

    def __exit__(self, *_):
        self.socket.close()


def websocket_app():
    with WebSocket({"stream": {"zone": "websocket"}}) as client:
        for band in bands():
            client.send(band)
            client.drain()
            yield APP_PAUSE


def grpc_app(daemon):
    """Streams frames over gRPC, and never reads the replies."""
    stream = Stream(daemon.stub, timeout=None)
    for band in bands():
        stream.send(band, zone="grpc")
        yield APP_PAUSE
        assert not stream.replies.done()


def brief_clients(rng):
    """Clients that take over a band for a moment, and then disconnect without closing cleanly."""
    for band in bands():
        with WebSocket({"stream": {"zone": rng.choice(SOURCES), "priority": 150}}) as client:
            client.send(band)
            with grpc.insecure_channel(
                "127.0.0.1:50051", [("grpc.use_local_subchannel_pool", 1)]
            ) as channel:
                stub = controller_pb2_grpc.ControllerServiceStub(channel)
                frame = controller_pb2.StreamFramesRequest(pixels=band, zone=rng.choice(SOURCES))
                next(stub.StreamFrames(iter([frame])))
                next(stub.WatchStatus(controller_pb2.WatchStatusRequest()))
            assert request("GET", "/metrics").status == 200
        yield 0.25


def stalled_clients(rng):
    """Viewers that never read, and half-sent requests. Eight are open, each for about 40 s."""
    stalled = collections.deque()
    while True:
        half = socket.create_connection(("127.0.0.1", 8080))
        half.sendall(b"POST /api/v1/GetStatus HTTP/1.1\r\nContent-Length: 9\r\n\r\n{")
        viewer = WebSocket({"preview": {"rate": 120}}, {"watch": {"intervalMs": 100}})
        stalled.append([half, viewer.socket])
        for client in stalled.popleft() if len(stalled) > 4 else []:
            client.close()
        yield rng.uniform(5, 15)


def scene_changes(daemon, rng):
    effects = [effect["name"] for effect in call("ListEffects")["effects"]]
    for turn in itertools.count(1):
        call("SetEffect", name=rng.choice(effects))
        if turn % 10 == 0:
            daemon.process.send_signal(signal.SIGHUP)
        yield 2


class Load:
    def __init__(self, daemon):
        self._daemon = daemon
        self._stop = threading.Event()
        self._threads = []
        self._rates = {}
        self.failures = []
        self.false_alarms = []
        self._start_activity("Art-Net frames", console(senders.ARTNET_PORT, artnet))
        self._start_activity("sACN frames", console(senders.SACN_PORT, sacn))
        self._start_activity("DDP frames", console(senders.DDP_PORT, ddp))
        self._start_activity("gRPC frames", grpc_app(daemon))
        self._start_activity("WebSocket frames", websocket_app())

    def start_disturbances(self):
        daemon, pi = self._daemon, self._daemon.hardware
        for name, activity in {
            "brief clients": brief_clients(random.Random(1)),
            "pairs of stalled clients": stalled_clients(random.Random(2)),
            "scene changes, every tenth with a reload": scene_changes(daemon, random.Random(3)),
            "passing faults": faults.passing_faults(pi, random.Random()),
            "steps of lasting faults": faults.lasting_faults(
                pi, random.Random(), self.false_alarms
            ),
        }.items():
            self._start_activity(name, activity)

    def stop(self):
        self._stop.set()
        for thread in self._threads:
            thread.join()

    def summary(self):
        return [
            f"{name}: {count}, {rate:.1f} a second" for name, (count, rate) in self._rates.items()
        ]

    def _start_activity(self, name, activity):
        self._threads.append(threading.Thread(target=self._run, args=(name, activity), daemon=True))
        self._threads[-1].start()

    def _run(self, name, activity):
        began = due = time.monotonic()
        try:
            for count, pause in enumerate(activity, 1):
                now = time.monotonic()
                self._rates[name] = count, count / max(now - began, 1)
                # A late activity catches up by at most 30 ms, so that its burst fits a socket's
                # buffer.
                due = max(due + pause, now - 0.03)
                if self._stop.wait(max(due - now, 0)):
                    break
            activity.close()
        except Exception as failure:
            self.failures.append(f"{name}: {failure!r}")
