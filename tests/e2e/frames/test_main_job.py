"""Tests that real senders light the right dots, on the simulator and the Linux back end."""

import os
import signal
import time

import pytest
from support import boards
from support.harness import call, eventually, run
from support.ola import olad


def test_olad_sends_sacn_and_a_grpc_client_takes_over(start, back_end, neighbour, tmp_path):
    config = boards.mixed(listen=neighbour.OUR_ADDRESS, enable={"chip": "pinctrl-rp1", "line": 24})
    config["inputs"]["sacn"]["timeout_s"] = 600
    daemon = start(config, back_end)
    dark = boards.levels(config, boards.flat(config, 0))
    assert daemon.levels() == dark

    with olad(neighbour, tmp_path, "e131", f"ip = {neighbour.ADDRESS}\n", [1, 2, 3]) as send:
        for seed in range(2):
            from_console = boards.picture(config, seed)
            send(from_console)
            eventually(daemon.levels, boards.levels(config, from_console))

        stream = daemon.stream()
        for sequence in range(1, 31):
            pixels = boards.picture(config, 100 + sequence)
            reply = stream.show(pixels, priority=150, timeout_ms=60_000)
            assert (reply.sequence, reply.covered) == (sequence, False)
            assert daemon.levels() == boards.levels(config, pixels)
        stream.close()
        eventually(daemon.levels, boards.levels(config, from_console))

    # When olad stops, it sends stream-terminated packets.
    eventually(daemon.levels, dark)
    assert len({chip["latches"] for chip in daemon.chips().values()}) == 1
    assert call("GetStatus")["inputs"][1]["malformed"] == "0"


def test_olad_broadcasts_art_net(start, back_end, neighbour, tmp_path):
    config = boards.mixed(listen=neighbour.OUR_ADDRESS, inputs={"artnet": {"timeout_s": 600}})
    daemon = start(config, back_end)
    settings = f"ip = {neighbour.ADDRESS}\nalways_broadcast = true\n"
    with olad(neighbour, tmp_path, "artnet", settings, [0, 1, 2]) as send:
        pixels = boards.picture(config, 1)
        send(pixels)
        eventually(daemon.levels, boards.levels(config, pixels))


def test_no_look_at_the_board_catches_two_frames_at_once(start, back_end):
    config = boards.mixed()
    daemon = start(config, back_end)
    pictures = [boards.flat(config, 0)] + [boards.picture(config, seed) for seed in range(3)]
    whole = [boards.levels(config, pixels) for pixels in pictures]
    stream = daemon.stream()
    seen = set()
    for attempt in range(2000):
        stream.send(pictures[attempt % len(pictures)])
        seen.add(whole.index(daemon.levels()))
        if attempt > 200 and len(seen) == len(pictures):
            break
        time.sleep(0.001)
    assert len(seen) == len(pictures)


def test_the_chips_give_the_currents_asked_for(start, back_end):
    chips = start(boards.mixed(), back_end).chips()
    assert chips.pop("b")["peakMa"] == pytest.approx([100, 89.764, 79.528] * 36, abs=0.001)
    assert all(9.9 < peak <= 10 for chip in chips.values() for peak in chip["peakMa"])


def test_without_vsync_chips_run_in_mode_1(start, back_end):
    config = boards.mixed()
    del config["vsync"]
    daemon = start(config, back_end)
    pixels = boards.picture(config, 1)
    stream = daemon.stream()
    stream.show(pixels)
    assert daemon.levels() == boards.levels(config, pixels)
    assert {chip["mode"] for chip in daemon.chips().values()} == {1}
    assert "depth 16 needs a VSYNC line" in daemon.log


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT])
def test_every_orderly_exit_leaves_the_leds_dark(start, back_end, how):
    config = boards.mixed()
    daemon = start(config, back_end)
    stream = daemon.stream()
    stream.show(boards.flat(config, 255))
    assert daemon.levels()["a"] == [65535] * 198
    daemon.stop(how)


def test_real_time_priority_is_used_where_allowed(start):
    allowed = run("chrt", "--fifo", "40", "true").returncode == 0
    daemon = start(boards.mixed())
    threads = [int(task) for task in os.listdir(f"/proc/{daemon.process.pid}/task")]
    policies = [os.sched_getscheduler(thread) for thread in threads]
    # The frame loop has one real-time thread, and each of the three buses has one.
    assert policies.count(os.SCHED_FIFO) == (4 if allowed else 0)
    assert call("GetStatus")["frames"]["realtime"] == allowed
    assert ("real-time priority is not allowed" in daemon.log) != allowed
