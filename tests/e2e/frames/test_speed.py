"""Tests that the fast paths show the right frame. tests/bench measures their speed."""

import random

from support import boards
from support.harness import call, eventually
from support.senders import ARTNET_PORT, art_dmx, send


def test_scattered_changes_reach_the_dots_within_the_kernels_limits(start, back_end):
    config = boards.mixed(frame_rate=20)
    # On this slow bus, skipping even a short gap saves more time than a new header costs.
    config["buses"][0]["speed_hz"] = 500_000
    daemon = start(config, back_end)
    stream, pixels, rng = daemon.stream(), bytearray(boards.flat(config, 0)), random.Random(1)
    for step in [2, 3, 5, 17, 2, 100]:
        for pixel in range(step // 2, len(pixels) // 3, step):
            pixels[3 * pixel : 3 * pixel + 3] = [rng.randrange(256)] * 3
        stream.show(bytes(pixels), timeout_ms=60_000)
        assert daemon.levels() == boards.levels(config, pixels)
    assert {chip["failures"] for chip in call("GetStatus")["chips"]} == {"0"}


def test_source_pacing_shows_every_frame_of_each_kind_of_source(start, back_end):
    config = boards.single(pacing="source", frame_rate=120)
    daemon = start(config, back_end)
    for seed in range(3):
        pixels = boards.picture(config, seed)
        send(art_dmx(0, pixels), "127.0.0.1", ARTNET_PORT)
        eventually(daemon.levels, boards.levels(config, pixels))
    stream = daemon.stream()
    for seed in range(3, 20):
        pixels = boards.picture(config, seed)
        assert stream.show(pixels, priority=200).dropped == 0
        assert daemon.levels() == boards.levels(config, pixels)


def test_a_lone_bus_that_hangs_under_source_pacing_is_reported_and_heals(start):
    daemon = start(boards.single(pacing="source", idle={"effect": "solid"}))
    for fault, state in [("HANG_BUS", "OFFLINE"), ("FREE_BUS", "OK")]:
        daemon.hardware.inject("a", fault)
        eventually(lambda: call("GetStatus")["chips"][0]["state"], f"CHIP_STATE_{state}")
    eventually(lambda: daemon.levels()["a"][0], 65535)
