"""Puts load and faults on a daemon on the fake kernel, in an isolated network: soak.py [MINUTES]

Each of five sources fills its band of the canvas with one level, which changes with every frame.
The fake kernel checks every chip on every VSYNC, so it detects every torn frame. One busy process
for each core competes with the daemon all the time.
"""

import contextlib
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]
sys.path += [str(ROOT / "tests" / "e2e"), str(ROOT / "build" / "python")]

from support.isolation import isolate  # noqa: E402

isolate()

import faults  # noqa: E402
import load  # noqa: E402
from support import boards  # noqa: E402
from support.fake_pi import FakePi  # noqa: E402
from support.harness import Daemon, call, eventually  # noqa: E402

MEMORY_SLACK_KIB = 2048
DESCRIPTOR_SLACK = 4
MAX_RECOVERY_S = 5


def board():
    """Returns the board. Its five chips stand side by side, on four buses."""
    chips = [boards.chip(name, "LP5860", f"{n % 2}.{n}", 6 * n, 0) for n, name in enumerate("abc")]
    fourth = boards.chip("d", "LP5860", 0, 18, 0)
    fifth = boards.chip("e", "LP5810A", None, 24, 0, depth=8)
    buses = [{"type": "spi", "chips": chips[::2]}, {"type": "spi", "chips": chips[1:2]}]
    for number, chip in enumerate([fourth, fifth]):
        device = f"/dev/i2c-{number}"
        buses.append({"type": "i2c", "device": device, "speed_hz": 1_000_000, "chips": [chip]})
    zones = [{"name": name, "y": 2 * n, "height": 2} for n, name in enumerate(load.SOURCES)]
    patch = {"universe": 1, "channels_per_universe": load.UNIVERSE_BYTES, "on_loss": "hold"}
    inputs = {name: {"zone": name, **patch} for name in ("artnet", "sacn")}
    inputs["ddp"] = {"zone": "ddp", "on_loss": "hold"}
    return boards.board(buses, load.WIDTH, 12, frame_rate=120, zones=zones, inputs=inputs)


def early_and_late_medians(samples):
    """Returns the medians of the second and the last quarter. The first quarter is warm-up."""
    quarter = len(samples) // 4
    return statistics.median(samples[quarter : 2 * quarter]), statistics.median(samples[-quarter:])


@contextlib.contextmanager
def busy_processes():
    with contextlib.ExitStack() as stack:
        for _ in os.sched_getaffinity(0):
            command = ["setpriv", "--pdeathsig", "KILL", "sh", "-c", "while :; do :; done"]
            stack.callback(stack.enter_context(subprocess.Popen(command)).kill)
        yield


def soak(daemon, seconds):
    pi = daemon.hardware
    traffic = load.Load(daemon)
    eventually(lambda: all(daemon.levels()["a"][: 36 * len(load.SOURCES)]))
    time.sleep(1)
    pi.report("watch")
    traffic.start_disturbances()
    memory, descriptors = [], []
    began = time.monotonic()
    while time.monotonic() - began < seconds and daemon.process.poll() is None:
        memory.append(daemon.memory("VmRSS"))
        descriptors.append(len(os.listdir(f"/proc/{daemon.process.pid}/fd")))
        time.sleep(0.5)
    report = pi.report("rest")
    traffic.stop()
    faults.await_healthy_chips()

    status = call("GetStatus")
    frames = status["frames"]
    print("frames:", {key: frames[key] for key in ("latched", "withheld", "late", "skipped")})
    print(*traffic.summary(), sep="\n")
    print("declared failures and recoveries:", faults.alarm_counts())
    udp = [
        line.split() for line in Path("/proc/net/snmp").read_text().splitlines() if "Udp:" in line
    ]
    print("datagrams that the kernel dropped:", dict(zip(*udp))["RcvbufErrors"])
    for line in [line for line in daemon.log.splitlines() if re.search("^torn:|'a'", line)][:60]:
        print(line)
    broken = sum(len(chip["violations"]) for chip in report["chips"])
    early, late = early_and_late_medians(memory)
    few, many = early_and_late_medians(descriptors)
    slow = set(re.findall(r"the bus (\S+) runs at", daemon.log)) - {faults.SLOW_BUS}
    false_alarms = [*traffic.false_alarms, *slow]
    torn, watched, recovery = (report[key] for key in ("torn", "watched", "longestRecoveryS"))
    return {
        f"{torn} of {watched} frames torn": watched > torn == 0,
        f"{len(false_alarms)} false alarms {false_alarms[:9]}": not false_alarms,
        f"the slowest recovery took {recovery:.1f} s": recovery <= MAX_RECOVERY_S,
        f"{broken} datasheet rules broken": broken == 0,
        f"memory from {early:.0f} to {late:.0f} KiB": late <= early + MEMORY_SLACK_KIB,
        f"descriptors from {few:.0f} to {many:.0f}": many <= few + DESCRIPTOR_SLACK,
        f"{len(traffic.failures)} clients failed {traffic.failures[:3]}": not traffic.failures,
    }


def main(minutes="30"):
    if not minutes.isdigit() or int(minutes) == 0:
        sys.exit("soak: give a whole number of minutes")
    with tempfile.TemporaryDirectory() as folder:
        pi = FakePi(Path(folder), board())
        pi.watch_for_tears(band_dots=36, bands=len(load.SOURCES))
        daemon = Daemon(pi)
        try:
            daemon.await_start()
            with busy_processes():
                verdicts = soak(daemon, 60 * int(minutes))
        finally:
            daemon.stop()
    for finding, passed in verdicts.items():
        print("passed:" if passed else "FAILED:", finding)
    sys.exit(0 if all(verdicts.values()) else 1)


if __name__ == "__main__":
    main(*sys.argv[1:])
