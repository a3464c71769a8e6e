"""Runs programs on the fake SPI and GPIO devices of wire.cpp, and measures them."""

import array
import bisect
import contextlib
import os
import subprocess
from pathlib import Path

from support import boards
from support.fake_pi import FakePi
from support.harness import BUILD, Daemon, eventually, run
from support.ola import OLA, configure

PEER = BUILD / "bench_peer"
ADDRESS = "127.0.0.1"
MICROSECOND = 1000


def wall(buses, chips, **settings):
    """Returns a board of 16-bit LP5860s on 12 MHz SPI, eight in each row, with default gamma."""
    columns = min(buses * chips, 8)

    def chip(bus, select):
        row, column = divmod(bus * chips + select, columns)
        return boards.chip(f"{bus}.{select}", "LP5860", f"{bus}.{select}", 6 * column, 11 * row)

    wired = [{"type": "spi", "chips": [chip(b, s) for s in range(chips)]} for b in range(buses)]
    size = (6 * columns, 11 * buses * chips // columns)
    return boards.board(wired, *size, **{"color": {}, "inputs": {"artnet": {}}, **settings})


def percentile(values, share):
    return sorted(values)[round(share * (len(values) - 1))]


def delays(sent, events):
    """Returns the time from each send to the first event after it, in microseconds."""
    places = (bisect.bisect(events, time) for time in sent)
    return [(events[at] - time) / MICROSECOND for time, at in zip(sent, places) if at < len(events)]


def send(protocol, size, frames, addresses=(ADDRESS,)):
    command = [PEER, protocol, str(size), str(frames), *addresses]
    return [
        int(time) for time in subprocess.check_output(command, timeout=20 + frames / 60).split()
    ]


def cpu_microseconds(process, thread=""):
    """Returns the processor time of the threads whose names begin with `thread`."""
    tasks = Path(f"/proc/{process.pid}/task").iterdir()
    tasks = [task for task in tasks if (task / "comm").read_text().startswith(thread)]
    return sum(int((task / "schedstat").read_text().split()[0]) for task in tasks) / MICROSECOND


def wake_ups(process):
    """Returns how many times the threads of a process have been given a core."""
    tasks = Path(f"/proc/{process.pid}/task").iterdir()
    return sum(int((task / "schedstat").read_text().split()[2]) for task in tasks)


def resident_mebibytes(process):
    lines = Path(f"/proc/{process.pid}/smaps_rollup").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("Rss:")) / 1024


class Wire(FakePi):
    """A `FakePi` that uses the lightweight fake devices of wire.cpp instead of the simulator."""

    # No capabilities are dropped, so the program can still get real-time priority.
    CONFINED = []

    def __init__(self, folder, config, events=4000):
        folder.mkdir()
        super().__init__(folder, config)
        # The log is in memory, because writing to a page blocks while the page is being saved to a
        # disk.
        self._log = Path(f"/proc/{os.getpid()}/fd/{os.memfd_create('wire')}")
        self._log.write_bytes(bytes(8 + 16 * events))

    def preload(self):
        return [f"LD_PRELOAD={BUILD}/tests/libwire.so", "WIRE_LOG=/proc/self/fd/9"]

    def command(self, *arguments, **options):
        opening = ["sh", "-c", f'exec "$@" 9<{self._log}', "sh"]
        return [*opening, *super().command(*arguments, **options)]

    def events(self):
        """Returns the (time, size) of each event. A size of 0 is a rise of a GPIO line."""
        numbers = array.array("q", self._log.read_bytes())
        assert 2 * numbers[0] < len(numbers), "the log is full"
        return sorted(zip(numbers[1::2], numbers[2::2]))[-numbers[0] :]

    def times(self, wanted):
        return [time for time, size in self.events() if wanted(size)]

    def assert_left_dark(self, log):
        assert "offline" not in log, log


@contextlib.contextmanager
def dotlightd(hardware, prefix=()):
    daemon = Daemon(hardware, prefix=prefix)
    try:
        daemon.await_start()
        yield daemon.process
    finally:
        daemon.stop()


@contextlib.contextmanager
def running(command):
    with subprocess.Popen(command) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextlib.contextmanager
def bare_loop(wire):
    address, chips = wire.config.get("listen", ADDRESS), len(boards.chips_of(wire.config))
    with running(wire.command([PEER, "bare", address, str(chips)])) as process:
        eventually(lambda: f"{address}:6454" in run("ss", "-lun").stdout)
        yield process


@contextlib.contextmanager
def olad(wire):
    """Runs OLA so that it forwards Art-Net universe 0 to 66 WS2801 pixels without delay."""
    spi = "device_prefix = spidev\nspidev0.0-backend = software\nspidev0.0-ports = 1\n"
    spi += "spidev0.0-spi-speed = 12000000\nspidev0.0-0-pixel-count = 66\n"
    program = configure(
        wire.folder, {"artnet": f"ip = {ADDRESS}\nuse_loopback = true\n", "spi": spi}
    )
    with running(wire.command(program, user=65534)) as process:
        eventually(lambda: ":9010" in run("ss", "-ltn").stdout)
        eventually(lambda: "Device 2:" in run(OLA / "ola_dev_info").stdout)
        for device, direction in [("1", ["--input"]), ("2", [])]:
            run(OLA / "ola_patch", "-d", device, "-p", "0", "-u", "0", *direction)
        yield process
