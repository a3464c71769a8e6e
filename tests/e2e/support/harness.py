"""Runs the real daemon, and connects to it as a client would."""

import asyncio
import functools
import http.client
import json
import os
import queue
import re
import signal
import struct
import subprocess
import time
from pathlib import Path

import grpc
import pytest
from dotlight.v1 import controller_pb2, controller_pb2_grpc

ROOT = Path(__file__).parents[3]
SANITIZED = os.environ.get("DOTLIGHT_SANITIZE", "")
BUILD = ROOT / "build" / SANITIZED

# These prefixes limit a program's resources. Sanitized builds are not limited, because they reserve
# terabytes of memory. The daemon's limit is high because it counts the whole stack of every thread.
CAPPED = [] if SANITIZED else ["prlimit", f"--data={256 << 20}", "--cpu=5"]
DAEMON_CAPPED = [] if SANITIZED else ["prlimit", f"--data={2 << 30}"]
PEAK_MEMORY_KIB = 200 * 1024

# The timeout of every wait, in seconds. Only a failing test waits this long.
TIMEOUT_S = 20

# A port that a test listens on must be below 32768. Linux gives the higher ones to outgoing
# connections, each of which keeps its port for a minute after it ends. The default gRPC port is
# safe only because it is odd: Linux uses up the even ones first.
SPARE_PORT = 9051


def eventually(probe, expected=True, timeout=TIMEOUT_S):
    """Waits until `probe()` returns `expected`, and fails the test if that takes too long."""
    deadline = time.monotonic() + timeout
    while (found := probe()) != expected and time.monotonic() < deadline:
        time.sleep(0.02)
    assert found == expected


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT_S)


def dotlight(*arguments, **options):
    """Runs the dotlight command. Returns its exit status and everything that it printed."""
    result = subprocess.run(
        [BUILD / "dotlight", *arguments], capture_output=True, timeout=TIMEOUT_S, **options
    )
    return result.returncode, (result.stdout + result.stderr).decode()


def refusal(action):
    """Runs a gRPC `action` that must fail. Returns the name of its status code and its message."""
    with pytest.raises(grpc.RpcError) as caught:
        action()
    return caught.value.code().name, caught.value.details()


def refused(method, **fields):
    """Makes an HTTP call that must fail. Returns the error's code and message."""
    error = json.loads(request("POST", f"/api/v1/{method}", json.dumps(fields)).text)
    return error["code"], error["message"]


def synchronous(test):
    """Turns an async test into a normal one, with a timeout."""
    @functools.wraps(test)
    def run_test(**fixtures):
        asyncio.run(asyncio.wait_for(test(**fixtures), 3 * TIMEOUT_S))

    return run_test


def request(method, path, body=None, headers=None, host="127.0.0.1", timeout=TIMEOUT_S):
    connection = http.client.HTTPConnection(host, 8080, timeout=timeout)
    try:
        connection.request(method, path, body, headers or {})
        response = connection.getresponse()
        response.text = response.read().decode()
        return response
    finally:
        connection.close()


def call(method, **fields):
    """Calls an API method over HTTP, and returns its response. The call must succeed."""
    response = request("POST", f"/api/v1/{method}", json.dumps(fields))
    assert response.status == 200, response.text
    return json.loads(response.text)


class FakeClock:
    """A system clock that jumps once, for the programs that are started with `prefix`.

    It is never ahead of the real clock, because the kernel still uses the real clock when a program
    waits until a time of day.
    """

    def __init__(self, folder, step):
        self._path = folder / "clock"
        self._path.write_bytes(struct.pack("q", round(min(-step, 0) * 1e9)))
        self.error = min(step, 0)  # The clock's offset after the jump, in seconds.
        library = BUILD / "tests/libclock_preload.so"
        self.prefix = ["env", f"LD_PRELOAD={library}", f"FAKE_CLOCK={self._path}"]

    def step(self):
        with self._path.open("r+b") as file:
            file.write(struct.pack("q", round(self.error * 1e9)))


class Hardware:
    """The hardware that a daemon runs on. Subclasses supply the command and report on the chips."""

    def __init__(self, folder, config):
        self.folder = folder
        self.config = config
        self.left_on = set()  # Chips that the daemon does not switch off as it exits.
        self.config_path = folder / "config.json"
        self.config_path.write_text(json.dumps(config, indent=1))

    def command(self):
        return [BUILD / "dotlightd", "--config", self.config_path]


class Simulator(Hardware):
    def command(self):
        return [*super().command(), "--simulate"]

    def report(self):
        return call("GetSimulation")

    def inject(self, chip, fault, **where):
        call("SimulateFault", chip=chip, fault=f"SIMULATED_FAULT_{fault}", **where)

    def assert_left_dark(self, log):
        assert "simulator: 0 datasheet rules broken, 0 dots lit, VSYNC low" in log


class Stream:
    """A StreamFrames call."""

    def __init__(self, stub, timeout=3 * TIMEOUT_S):
        self._outbox = queue.Queue()
        self.replies = stub.StreamFrames(iter(self._outbox.get, None), timeout=timeout)

    def send(self, pixels, **fields):
        self._outbox.put(controller_pb2.StreamFramesRequest(pixels=pixels, **fields))

    def show(self, pixels, **fields):
        """Sends a frame, and returns the next reply."""
        self.send(pixels, **fields)
        return next(self.replies)

    def close(self):
        self._outbox.put(None)
        return list(self.replies)


class Daemon:
    def __init__(self, hardware, flags=(), prefix=()):
        self.hardware = hardware
        self._killed = False
        self._streams = []  # gRPC cancels a call that has no reference left.
        self._log_path = hardware.folder / "log"
        with self._log_path.open("w") as log:
            self.process = subprocess.Popen(
                [*DAEMON_CAPPED, *prefix, *hardware.command(), *flags],
                stdout=log,
                stderr=log,
                env={**os.environ, "STATE_DIRECTORY": str(hardware.folder / "state")},
            )
        self.channel = grpc.insecure_channel(
            "127.0.0.1:50051", [("grpc.use_local_subchannel_pool", 1)]
        )
        self.stub = controller_pb2_grpc.ControllerServiceStub(self.channel)

    @property
    def log(self):
        return self._log_path.read_text()

    def token(self, name="token"):
        return (self.hardware.folder / "state" / name).read_text().strip()

    def memory(self, field):
        """Returns a memory field of /proc/PID/status in KiB, or 0 if the daemon has exited."""
        found = re.search(
            rf"{field}:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text()
        )
        return int(found[1]) if found else 0

    def await_start(self):
        eventually(lambda: "Dashboard: " in self.log or self.process.poll() is not None)
        assert self.process.poll() is None, self.log

    def stream(self):
        self._streams.append(Stream(self.stub))
        return self._streams[-1]

    def chips(self):
        return {chip["name"]: chip for chip in self.hardware.report()["chips"]}

    def levels(self):
        return {name: chip["levels"] for name, chip in self.chips().items()}

    def first_pixel(self):
        """Returns the first three dots of the chip "a", from 0 to 255."""
        return [round(level / 257) for level in self.levels()["a"][:3]]

    def kill(self):
        """Kills the daemon as a power cut would. The chips are not expected to be dark after it."""
        assert not any(chip["violations"] for chip in self.chips().values())
        self.kill_at_once()

    def kill_at_once(self):
        """Kills the daemon without a look at its chips, and waits until its ports are free."""
        self._killed = True
        self.process.kill()
        self.process.wait()
        self.channel.close()
        # A worker that the daemon was just starting has copies of its sockets until it gets to run.
        eventually(lambda: run("ss", "-Hltn", "sport = :50051 or sport = :8080").stdout, "")

    def stop(self, how=signal.SIGTERM):
        if self._killed:
            return
        peak = self.memory("VmHWM") if self.process.poll() is None else 0
        self.process.send_signal(how)
        try:
            assert self.process.wait(TIMEOUT_S) == 0, self.log
        finally:
            self.process.kill()
            self.channel.close()
        self.hardware.assert_left_dark(self.log)
        assert SANITIZED or peak < PEAK_MEMORY_KIB
