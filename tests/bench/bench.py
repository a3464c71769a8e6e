"""Measures what docs/reference/performance.md reports, and prints its table: bench.py [PART...]

RUNS sets how many times each part runs.
"""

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

from support.isolation import Switch, isolate  # noqa: E402

isolate()

import rigs  # noqa: E402
import yaml  # noqa: E402
from rigs import Wire, cpu_microseconds, delays, percentile, resident_mebibytes, wall  # noqa: E402
from support import audio, boards  # noqa: E402
from support.harness import BUILD, Daemon, Simulator, call  # noqa: E402
from support.heavy_mix import CANVAS, CAP, run_mix  # noqa: E402
from support.media_files import photo_jpeg, photo_png, scene, upload  # noqa: E402
from support.workers import memory_samples  # noqa: E402
from table import Table  # noqa: E402

RUNS = int(os.environ.get("RUNS", 5))
# The number of frames from which one run takes a latency.
FRAMES = 600
# The bytes on the wire for one frame of one LP5860 at 16 bits.
FRAME_BYTES = 2 + 2 * 198
SLOW_SCRIPT = (
    "return {version = 1, pixel = function(x, y, t) for i = 1, 2000 do end return t % 1, 0, 0 end}"
)


def has_realtime():
    return subprocess.run(["chrt", "-f", "1", "true"], capture_output=True).returncode == 0


def beside_ola(folder, table):
    """Compares Dotlight with OLA and with the bare loop of peer.cpp.

    All three run at once and get their frames in turn, so changes in machine load affect them
    equally.
    """
    programs = {"OLA": rigs.olad, "ours": rigs.dotlightd, "bare": rigs.bare_loop}
    addresses = [f"127.0.0.{number}" for number in (1, 2, 3)]
    with contextlib.ExitStack() as stack:
        running = {}
        for (name, program), address in zip(programs.items(), addresses):
            wire = Wire(folder / name, wall(1, 1, pacing="source", listen=address), events=10_000)
            running[name] = wire, stack.enter_context(program(wire))

        def measure():
            rigs.send("artnet", 198, 90, addresses)
            before = {name: cpu_microseconds(process) for name, (_, process) in running.items()}
            sent = rigs.send("artnet", 198, FRAMES, addresses)
            latency, cpu = {}, {}
            for turn, (name, (wire, process)) in enumerate(running.items()):
                cpu[name] = (cpu_microseconds(process) - before[name]) / FRAMES
                latency[name] = delays(sent[turn::3], wire.times(lambda size: size >= 198))
            return latency, cpu

        def compare(title, figures, statistic, unit, limit=None, program="ours"):
            measured, ola = statistic(figures[program]), statistic(figures["OLA"])
            table.add(title, measured, ola, "OLA", unit, limit)

        latency, cpu = measure()
        memory = {name: resident_mebibytes(process) for name, (_, process) in running.items()}
        compare("ArtDmx sent to first SPI byte, median", latency, median, "µs", 0.6)
        compare("The same, 99th percentile", latency, lambda each: percentile(each, 0.99), "µs", 1)
        compare("CPU per frame", cpu, float, "µs", 0.8)
        compare("Resident memory", memory, float, "MiB", 1.5)
        compare("A bare loop instead: first byte", latency, median, "µs", program="bare")
        compare("A bare loop instead: CPU per frame", cpu, float, "µs", program="bare")
        if has_realtime():
            for name in ("OLA", "bare"):
                pid = str(running[name][1].pid)
                subprocess.run(["chrt", "--all-tasks", "--fifo", "--pid", "40", pid], check=True)
            latency, _ = measure()
        compare("First byte, with OLA at the same priority", latency, median, "µs")


def to_vsync(folder, table):
    def measure(wire, title, protocol, limit=None):
        # The first second is a warm-up.
        sent = rigs.send(protocol, 8 * 198, 60 + FRAMES // 2)[60:]
        took = median(delays(sent, wire.times(lambda size: size == 0)))
        table.add(title, took, 8 * FRAME_BYTES * 8 / 12, "wire", "µs", limit)

    config = wall(1, 8, pacing="source")
    with rigs.dotlightd(wire := Wire(folder / "ours", config, events=100_000)):
        measure(wire, "gRPC to VSYNC, 8 chips, median", "grpc", 1.2)
        measure(wire, "WebSocket to VSYNC, 8 chips, median", "websocket", 1.15)
        # Art-Net comes last, since its frame stays when it stops.
        measure(wire, "Art-Net to VSYNC, 8 chips, median", "artnet", 1.15)
    with rigs.bare_loop(wire := Wire(folder / "bare", config, events=100_000)):
        measure(wire, "A bare loop instead: Art-Net to VSYNC", "artnet")


def standby(folder, table, seconds=4):
    demo = yaml.safe_load((ROOT / "config/examples/demo.yaml").read_text())
    with rigs.dotlightd(Simulator(folder, demo)) as process:
        call("SetStandby", standby=True)
        time.sleep(4)
        before = rigs.wake_ups(process)
        time.sleep(seconds)
        rate = (rigs.wake_ups(process) - before) / seconds
    table.add("Wake-ups a second, all chips in standby", rate, 30, "target", "", 1)


def spread(values):
    return percentile(values, 0.99) - percentile(values, 0.01)


def evenness(folder, table, script=None, seconds=15):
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
    measure = f"VSYNC jitter, 32 chips at 120 Hz{suffix}"
    table.add(measure, spread(offsets), spread(wakes), "cyclictest", "µs", 2, share=0.75)

    ticks = round((rises[-1] - rises[0]) / period) + 1
    missed = ticks - sum(offset <= 1000 for offset in offsets)
    table.add("Of those ticks, skipped or over 1 ms late", missed, ticks, "all", "", 0.005)
    late_wakes = sum(wake > 1000 for wake in wakes)
    table.add("The same for the wake-ups of cyclictest", late_wakes, len(wakes), "all", "")
    if not script:
        sent = sum(size for at, size in wire.events() if start < at < end) / len(rises)
        table.add("Bus traffic per frame in those runs", sent, 32 * FRAME_BYTES, "full", "bytes")
        drift = abs(median(offsets[-120:]) - median(offsets[:120]))
        table.add("Drift in those runs", drift, period / 1000, "period", "µs")


def evenness_beside_a_script(folder, table):
    evenness(folder, table, SLOW_SCRIPT)


def skew(folder, table, seconds=10):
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
    table.add(measure, percentile(skews, 0.95), 250, "target", "µs", 1)


def one_pixel(folder, table):
    wire = Wire(folder / "pixel", wall(2, 16, frame_rate=120), events=50_000)
    with rigs.dotlightd(wire):
        frames = b"".join(bytes([100 + n % 150] * 3).ljust(32 * 198, b"\0") for n in range(600))
        start = time.monotonic_ns()
        subprocess.run([BUILD / "dotlight", "pipe"], input=frames, check=True)
        sizes = [size for at, size in wire.events() if at > start]
    measure = "Bus traffic per frame when one pixel changes, maintenance included"
    table.add(measure, sum(sizes) / sizes.count(0), 32 * FRAME_BYTES, "full", "bytes", 0.03)


def rendering(folder, table):
    flags = ["--benchmark_format=json", "--benchmark_min_time=0.2"]
    output = subprocess.check_output(
        [BUILD / "bench_render", *flags, Simulator(folder, wall(2, 16)).config_path]
    )
    slowest = max(json.loads(output)["benchmarks"], key=lambda each: each["cpu_time"])
    measure = "Render and map, 32 chips, slowest effect"
    table.add(measure, slowest["cpu_time"] / 1000, 1e6 / 120, "period", "µs", 0.03)


def scaling(folder, table):
    cpu, memory = {}, {}
    for buses in (2, 20):
        with rigs.dotlightd(
            Simulator(folder, wall(buses, 16, idle={"effect": "plasma"}))
        ) as process:
            frames, before = int(call("GetStatus")["frames"]["latched"]), cpu_microseconds(process)
            time.sleep(4)
            used = cpu_microseconds(process) - before
            cpu[buses] = used / (int(call("GetStatus")["frames"]["latched"]) - frames)
            memory[buses] = resident_mebibytes(process)
    table.add("CPU per frame, 320 simulated chips", cpu[20], cpu[2], "32 chips", "µs", 11)
    table.add("Resident memory, 320 simulated chips", memory[20], memory[2], "32 chips", "MiB", 11)


def one_stream(folder, table):
    """Measures one paced stream of the Python package, in which every pixel changes."""
    script = """import dotlight, time
with dotlight.Light().stream() as stream:
    frames = [bytes([level]) * (3 * stream.width * stream.height) for level in (50, 150)]
    stream.show(frames[1])
    start, cpu = time.monotonic(), time.process_time()
    for number in range(480):
        stream.show(frames[number % 2])
    print(time.monotonic() - start, time.process_time() - cpu)"""
    for buses in (2, 20):
        config = wall(buses, 16, frame_rate=120, pacing="source")
        wire = Wire(folder / f"stream{buses}", config, events=1_000_000)
        with rigs.dotlightd(wire) as process:
            before = cpu_microseconds(process)
            command = [sys.executable, "-c", script]
            output = subprocess.check_output(command, cwd=ROOT / "clients/python")
            used = cpu_microseconds(process) - before
        seconds, client = map(float, output.split())
        title = f"One gRPC stream, {16 * buses} chips"
        table.add(f"{title}: frames a second", 480 / seconds, 120, "frame rate", "")
        table.add(f"{title}: daemon's CPU per frame", used / 480, 1e6 / 120, "period", "µs")
        table.add(f"{title}: Python's CPU per frame", 1e6 * client / 480, 1e6 / 120, "period", "µs")


def beats(folder, table):
    total, found, false = audio.score_beats([60, 85, 110, 128, 150, 174], [0, -18, -36], seconds=15)
    table.add("Beats that are not found within 50 ms", total - found, total, "all", "", 0.05)
    table.add("False beats", false, total, "all", "", 0.05)


def sound(folder, table, seconds=8):
    """Plays clicks in real time, a block at a time as a sound card would."""
    microphone = audio.Microphone(folder)
    pipe = microphone.open_pipe()
    signal = 0.0005 * audio.noise(seconds)
    # The clicks fall on all places of a block and of a frame.
    clicks = range(audio.RATE // 2, len(signal) - audio.RATE // 4, 48_000 + 67)
    for click in clicks:
        signal[click : click + 48] = 0.8
    blocks = [audio.samples(block) for block in signal.reshape(-1, audio.BLOCK)]
    config = wall(1, 1, frame_rate=120, idle={"effect": "vu"}, sound={"device": "fake"})
    wire = Wire(folder / "sound", config, events=20_000)
    with rigs.dotlightd(wire, microphone.prefix) as process:
        start = time.monotonic_ns()
        before = cpu_microseconds(process, "sound")
        for number, block in enumerate(blocks, 1):
            time.sleep(max(start + number * 10**7 - time.monotonic_ns(), 0) / 1e9)
            os.write(pipe, block)
        used = cpu_microseconds(process, "sound") - before
    os.close(pipe)
    # Only a frame that lights over half of the chip is this long.
    heard = [start + click * 10**9 // audio.RATE for click in clicks]
    sent = [at + 1000 * us for at, us in zip(heard, delays(heard, wire.times(lambda n: n > 200)))]
    rises = delays(sent, wire.times(lambda size: size == 0))
    took = [((at - click) / 1000 + us) / 1000 for click, at, us in zip(heard, sent, rises)]
    assert len(took) == len(clicks)
    table.add("A click to VSYNC at 120 Hz, slowest of 8", max(took), 40, "target", "ms", 1)
    table.add("CPU of capture and analysis, per second", used / seconds, 1e6, "a core", "µs", 0.01)


def pictures(folder, table):
    """Measures the memory of the daemon and its workers together, under a cap of 256 MiB."""
    @contextlib.contextmanager
    def sampled(name):
        (folder / name).mkdir()
        daemon = Daemon(Simulator(folder / name, boards.single(*CANVAS, inputs={})), prefix=CAP)
        try:
            daemon.await_start()
            with memory_samples(daemon) as samples:
                yield samples
        finally:
            daemon.stop()

    for name, kind, content in [
        ("a.jpg", "JPEG", photo_jpeg()),
        ("a.png", "PNG of 16 bits", photo_png()),
        ("b.jpg", "progressive JPEG", photo_jpeg(progressive=True)),
    ]:
        with sampled(name) as samples:
            upload(name, content)
            call("SetScene", scene=scene(name, parameters={"fit": "cover"}))
        measure = f"Peak memory added by a 48 MP {kind}"
        table.add(measure, max(samples) - samples[0], 100, "target", "MiB", 1)
    with sampled("mix") as samples:
        run_mix()
        time.sleep(4)
    table.add("Peak memory under a mix of uploads and scenes", max(samples), 256, "cap", "MiB", 1)
    table.add("Memory that stays added after it", samples[-1] - samples[0], 10, "target", "MiB", 1)


def main():
    parts = [
        beside_ola,
        to_vsync,
        standby,
        evenness,
        evenness_beside_a_script,
        skew,
        one_pixel,
        rendering,
        scaling,
        one_stream,
        beats,
        sound,
        pictures,
    ]
    names = {part.__name__: part for part in parts}
    if unknown := set(sys.argv[1:]) - set(names):
        sys.exit(f"there is no part {unknown.pop()}; there are: {', '.join(names)}")
    print(f"{os.cpu_count()} cores, {'with' if has_realtime() else 'without'} real-time priority\n")
    print(Table.HEADER)
    for name in sys.argv[1:] or names:
        table = Table()
        for _ in range(RUNS):
            with tempfile.TemporaryDirectory() as folder:
                names[name](Path(folder), table)
        print(*table.lines(), sep="\n", flush=True)


main()
