"""Measures what docs/performance.md reports, and prints its table: bench.py [PART...]"""

import collections
import contextlib
import json
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

ROOT = Path(__file__).resolve().parents[2]
sys.path += [str(ROOT / "tests/e2e"), str(ROOT / "build/python")]

from isolation import Switch, isolate  # noqa: E402

isolate()

import rigs  # noqa: E402
from harness import BUILD, Simulator, call  # noqa: E402
from rigs import Wire, cpu_microseconds, delays, percentile, resident_mebibytes, wall  # noqa: E402

ROUNDS = 4
# The number of frames in each round.
FRAMES = 450
# The bytes on the wire for one frame of one LP5860 at 16 bits.
FRAME_BYTES = 2 + 2 * 198
SLOW_SCRIPT = (
    "return {version = 1, pixel = function(x, y, t) for i = 1, 2000 do end return t % 1, 0, 0 end}"
)


def report(measure, measured, reference, name, unit, limit):
    ratio = measured / reference
    verdict = "met" if ratio <= limit else "**missed**"
    figures = f"{measured:,.0f} {unit} | {name}: {reference:,.0f} {unit}"
    print(f"| {measure} | {figures} | {ratio:.3g} | {limit:g}: {verdict} |", flush=True)


def report_note(measure, text):
    print(f"| {measure} | {text} | | | |", flush=True)


def beside_ola(folder):
    """Compares Dotlight with OLA and with a bare receive-and-write loop.

    All three run at once and get their frames in turn, so changes in machine load affect them
    equally.
    """
    programs = {"OLA": rigs.olad, "ours": rigs.dotlightd, "bare": rigs.bare_loop}
    addresses = [f"127.0.0.{number}" for number in (1, 2, 3)]
    latency, cpu, memory = (collections.defaultdict(list) for _ in range(3))
    for number in range(ROUNDS):
        with contextlib.ExitStack() as stack:
            running = []
            for (name, program), address in zip(programs.items(), addresses):
                config = wall(1, 1, pacing="source", listen=address)
                wire = Wire(folder / f"{name}{number}", config)
                running.append((name, wire, stack.enter_context(program(wire))))
            rigs.send("artnet", 198, 30, addresses)
            before = [cpu_microseconds(process) for _, _, process in running]
            sent = rigs.send("artnet", 198, FRAMES, addresses)
            for turn, (name, wire, process) in enumerate(running):
                cpu[name].append((cpu_microseconds(process) - before[turn]) / FRAMES)
                memory[name].append(resident_mebibytes(process))
                latency[name] += delays(sent[turn::3], wire.times(lambda size: size >= 198))

    for measure, figures, statistic, unit, limit in [
        ("ArtDmx sent to first SPI byte, median", latency, median, "µs", 0.7),
        ("The same, 99th percentile", latency, lambda values: percentile(values, 0.99), "µs", 1),
        ("CPU per frame", cpu, median, "µs", 1),
        ("Resident memory", memory, median, "MiB", 1.5),
    ]:
        report(measure, statistic(figures["ours"]), statistic(figures["OLA"]), "OLA", unit, limit)
    ola, bare = median(latency["OLA"]), median(latency["bare"])
    report_note(
        "A bare receive-and-write loop",
        f"{bare:.0f} µs to the first byte ({bare / ola:.2f} of OLA's), "
        f"{median(cpu['bare']):.0f} µs of CPU",
    )


def to_vsync(folder):
    wire = Wire(folder / "eight", wall(1, 8, pacing="source"), events=100_000)
    with rigs.dotlightd(wire):
        # Art-Net comes last, since its frame stays when it stops.
        for name in ["gRPC", "WebSocket", "Art-Net"]:
            sent = rigs.send(name.lower().replace("-", ""), 8 * 198, 2 * FRAMES)[30:]
            took = median(delays(sent, wire.times(lambda size: size == 0)))
            report(
                f"{name} to VSYNC, 8 chips, median",
                took,
                8 * FRAME_BYTES * 8 / 12,
                "wire",
                "µs",
                1.25,
            )


def spread(values):
    return percentile(values, 0.99) - percentile(values, 0.01)


def evenness(folder, script=None, seconds=30):
    suffix = " beside a slow script" if script else ""
    idle = {"effect": "plasma", "parameters": {"palette": "pastel"}}
    wire = Wire(folder / f"even{suffix}", wall(2, 16, frame_rate=120, idle=idle), events=400_000)
    with rigs.dotlightd(wire):
        if script:
            call("SaveScript", name="slow", source=script)
            call(
                "SetScene",
                scene={"layers": [{"effect": "plasma"}, {"effect": "slow", "opacity": 0.1}]},
            )
        timer = ["cyclictest", "--default-system", "-v", "-i", "8333", "-l", str(120 * seconds)]
        priority = ["-p", "41"] if call("GetStatus")["frames"]["realtime"] else []
        start = time.monotonic_ns()
        lines = subprocess.run(
            [*timer, *priority], capture_output=True, text=True, check=True
        ).stdout
        end = time.monotonic_ns()
    wakes = [int(found) for found in re.findall(r"^ +0: *\d+: *(\d+)$", lines, re.MULTILINE)]
    rises = [rise for rise in wire.times(lambda size: size == 0) if start < rise < end]
    period = 1e9 / 120
    # The rise with the median phase in the first second defines where the ticks fall.
    anchor = sorted(rises[:119], key=lambda rise: math.remainder(rise - rises[0], period))[59]
    offsets = [(rise - anchor + 5e5) % period / 1000 - 500 for rise in rises]
    report(
        f"VSYNC jitter, 32 chips at 120 Hz{suffix}",
        spread(offsets),
        spread(wakes),
        "cyclictest",
        "µs",
        2,
    )

    ticks = round((rises[-1] - rises[0]) / period) + 1
    missed = ticks - sum(offset <= 1000 for offset in offsets)
    report("Of those ticks, skipped or over 1 ms late", missed, ticks, "all", "", 0.005)
    report_note(
        "The same of cyclictest's wakes", f"{sum(wake > 1000 for wake in wakes)} of {len(wakes):,}"
    )
    if not script:
        full = (
            sum(size for at, size in wire.events() if start < at < end)
            / len(rises)
            / (32 * FRAME_BYTES)
        )
        drift = median(offsets[-120:]) - median(offsets[:120])
        report_note("In that run", f"{full:.0%} of full frames sent; drift of {drift:+.0f} µs")


def evenness_beside_a_script(folder):
    evenness(folder, SLOW_SCRIPT)


def skew(folder, seconds=20):
    """Measures, for each tick, the time between the first and the last VSYNC of four daemons."""
    wires = []
    with contextlib.closing(Switch(4)) as switch, contextlib.ExitStack() as stack:
        for number, host in enumerate(switch.hosts):
            place = {"width": 24, "height": 11, "x": 6 * number}
            config = wall(1, 1, idle={"effect": "plasma"}, wall=place)
            wires.append(Wire(folder / f"skew{number}", config, events=100_000))
            stack.enter_context(rigs.dotlightd(wires[-1], host.prefix))
        start = time.monotonic_ns()
        time.sleep(seconds)
        end = time.monotonic_ns()
    epoch = time.time_ns() - time.monotonic_ns()
    ticks = collections.defaultdict(list)
    for wire in wires:
        for rise in wire.times(lambda size: size == 0):
            if start < rise < end:
                ticks[((rise + epoch) * 60 + 10**8) // 10**9].append(rise / 1000)
    # A tick that any daemon skipped counts as a skew of one whole period.
    skews = [max(each) - min(each) if len(each) == 4 else 1e6 / 60 for each in ticks.values()]
    measure = "VSYNC skew of four daemons on one clock, 95th percentile"
    report(measure, percentile(skews, 0.95), 250, "target", "µs", 1)


def one_pixel(folder):
    wire = Wire(folder / "pixel", wall(2, 16, frame_rate=120), events=50_000)
    with rigs.dotlightd(wire):
        frames = b"".join(bytes([100 + n % 150] * 3).ljust(32 * 198, b"\0") for n in range(600))
        start = time.monotonic_ns()
        subprocess.run([BUILD / "dotlight", "pipe"], input=frames, check=True)
        sizes = [size for at, size in wire.events() if at > start]
    measure = "Bus traffic per frame when one pixel changes, maintenance included"
    report(measure, sum(sizes) / sizes.count(0), 32 * FRAME_BYTES, "full", "bytes", 0.03)


def rendering(folder):
    flags = ["--benchmark_format=json", "--benchmark_min_time=0.2"]
    output = subprocess.check_output(
        [BUILD / "bench_render", *flags, Simulator(folder, wall(2, 16)).config_path]
    )
    slowest = max(json.loads(output)["benchmarks"], key=lambda each: each["cpu_time"])
    measure = f"Render and map, 32 chips, slowest effect (`{slowest['name']}`)"
    report(measure, slowest["cpu_time"] / 1000, 1e6 / 120, "period", "µs", 0.03)


def scaling(folder):
    cpu, memory = {}, {}
    for buses in (2, 20):
        with rigs.dotlightd(
            Simulator(folder, wall(buses, 16, idle={"effect": "plasma"}))
        ) as process:
            frames, before = int(call("GetStatus")["frames"]["latched"]), cpu_microseconds(process)
            time.sleep(8)
            used = cpu_microseconds(process) - before
            cpu[buses] = used / (int(call("GetStatus")["frames"]["latched"]) - frames)
            memory[buses] = resident_mebibytes(process)
    report("CPU per frame, 320 simulated chips", cpu[20], cpu[2], "32 chips", "µs", 11)
    report("Resident memory, 320 simulated chips", memory[20], memory[2], "32 chips", "MiB", 11)


def main():
    parts = [
        beside_ola,
        to_vsync,
        evenness,
        evenness_beside_a_script,
        skew,
        one_pixel,
        rendering,
        scaling,
    ]
    names = {part.__name__: part for part in parts}
    if unknown := set(sys.argv[1:]) - set(names):
        sys.exit(f"there is no part {unknown.pop()}; there are: {', '.join(names)}")
    realtime = subprocess.run(["chrt", "-f", "1", "true"], capture_output=True).returncode == 0
    print(f"{os.cpu_count()} cores, {'with' if realtime else 'without'} real-time priority\n")
    print("| Measure | Dotlight | Reference | Ratio | Target |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or names:
            names[name](Path(folder))


main()
