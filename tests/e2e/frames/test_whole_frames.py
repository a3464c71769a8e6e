"""Tests that only whole frames are shown, through the Linux back end on imperfect buses."""

import itertools
import json
import signal
import time

import pytest
from support import boards
from support.fake_pi import FakePi
from support.harness import call, dotlight, eventually, request
from support.senders import ARTNET_PORT, SACN_PORT, art_dmx, sacn_data, send, send_burst

CHIPS = [
    boards.chip(name, "LP5860", place, 6 * number, 0)
    for number, (name, place) in enumerate([("a", "0.0"), ("b", "0.1"), ("c", "1.0"), ("d", 0)])
]
BUSES = [
    {"type": "spi", "chips": CHIPS[:2]},
    {"type": "spi", "chips": CHIPS[2:3]},
    {"type": "i2c", "device": "/dev/i2c-1", "speed_hz": 1_000_000, "chips": CHIPS[3:]},
]
CONFIG = boards.board(BUSES, 24, 11)


class WatchedPi(FakePi):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.watch_for_tears(band_dots=198, bands=1)


def alarms():
    status = call("GetStatus")
    declared = [bus["failures"] for bus in status["buses"]]
    return sum(map(int, declared + [chip["recoveries"] for chip in status["chips"]]))


@pytest.mark.parametrize(
    "chip, fault, details",
    [
        ("d", "REFUSE_TRANSFER", {"address": 0x300}),
        ("d", "REFUSE_TRANSFER", {"address": 0x300, "value": 2}),
        ("b", "DELAY_TRANSFER", {"delay_ms": 60}),
        ("c", "MISREAD", {"address": 0x001, "value": 0x08}),
    ],
)
def test_a_passing_fault_tears_no_frame_and_raises_no_alarm(start, chip, fault, details):
    daemon = start(CONFIG, WatchedPi)
    stream, levels = daemon.stream(), itertools.count(1)
    stream.show(boards.flat(CONFIG, next(levels)))
    daemon.hardware.report("watch")
    for _ in range(5):
        daemon.hardware.inject(chip, fault, **details)
        # Twenty frames are longer than the time between two checks of a chip.
        for _ in range(20):
            stream.show(boards.flat(CONFIG, next(levels)))
    report = daemon.hardware.report("rest")
    assert (report["torn"], report["watched"] >= 100) == (0, True)
    assert "offline" not in daemon.log and "set up again" not in daemon.log
    assert alarms() == 0
    withheld = int(call("GetStatus")["frames"]["withheld"])
    assert withheld == (5 if details.get("value") == 2 else 0)
    assert f"dotlight_frames_withheld_total {withheld}" in request("GET", "/metrics").text


def test_a_refused_long_message_does_not_wait_for_the_kernels_timeout(start):
    daemon = start(CONFIG, FakePi)
    stream, pixels = daemon.stream(), bytearray(boards.flat(CONFIG, 1))
    stream.show(bytes(pixels))
    # Two whole lines of the chip change, with one between them. That makes two long messages.
    for row in (0, 2):
        pixels[72 * row : 72 * row + 72] = [9] * 72
    daemon.hardware.inject("d", "REFUSE_TRANSFER", address=0x200)
    stream.show(bytes(pixels))
    assert "offline" not in daemon.log and daemon.levels() == boards.levels(CONFIG, pixels)
    assert alarms() == 0


def test_a_failed_bus_is_counted_and_logged(start, back_end):
    daemon = start(CONFIG, back_end)
    daemon.hardware.inject("d", "HANG_BUS")
    eventually(lambda: "the bus i2c-1 was declared failed" in daemon.log)
    daemon.hardware.inject("d", "FREE_BUS")
    eventually(lambda: call("GetStatus")["chips"][3]["state"], "CHIP_STATE_OK")
    assert 'dotlight_bus_failures_total{bus="i2c-1"} 1' in request("GET", "/metrics").text
    assert "bus i2c-1: declared failed once" in dotlight("status")[1]


def test_a_paused_daemon_blames_no_bus(start):
    daemon = start({**CONFIG, "frame_rate": 120, "idle": {"effect": "plasma"}}, FakePi)
    for _ in range(6):
        daemon.process.send_signal(signal.SIGSTOP)
        time.sleep(0.4)
        daemon.process.send_signal(signal.SIGCONT)
        time.sleep(0.1)
    assert alarms() == 0


def test_a_slow_bus_is_reported(start, back_end):
    daemon = start({**CONFIG, "idle": {"effect": "plasma"}}, back_end)
    daemon.hardware.inject("d", "SLOW_BUS", value=40)
    eventually(lambda: "the bus i2c-1 runs at" in daemon.log)
    bus = call("GetStatus")["buses"][2]
    assert bus["slow"] and bus["measuredSpeedHz"] <= 400_000
    assert "bus i2c-1: slow, at " in dotlight("status")[1]
    assert alarms() == 0


@pytest.mark.parametrize("pacing", ["fixed", "source"])
def test_datagrams_that_the_kernel_drops_are_counted(start, pacing):
    daemon = start(boards.single(pacing=pacing))
    datagram = (art_dmx(0, bytes(512)), "127.0.0.1", ARTNET_PORT)

    def artnet():
        return call("GetStatus")["inputs"][0]

    # More is sent than the buffer can hold, even if each datagram took only its own size.
    count = 2 * artnet()["receiveBufferBytes"] // 512
    daemon.process.send_signal(signal.SIGSTOP)
    send_burst([datagram] * count)
    daemon.process.send_signal(signal.SIGCONT)
    # The loss is counted even though no datagram follows it.
    eventually(lambda: int(artnet()["packets"]) + int(artnet()["kernelDropped"]), count)
    assert int(artnet()["kernelDropped"]) > 0 and artnet()["incompleteFrames"] == "1"
    eventually(lambda: "raise net.core.rmem_max" in daemon.log)


def reload(daemon, config):
    daemon.hardware.config_path.write_text(json.dumps(config))
    call("ReloadConfig")


def levels_after_two_frames(daemon):
    latched = int(call("GetStatus")["frames"]["latched"])
    eventually(lambda: int(call("GetStatus")["frames"]["latched"]) > latched + 1)
    return daemon.levels()


@pytest.mark.parametrize("pacing", ["fixed", "source"])
def test_an_old_picture_does_not_cover_the_new_one_after_a_reload(start, pacing):
    def board(priority):
        artnet = {"priority": priority, "on_loss": "hold", "timeout_s": 60}
        return boards.single(pacing=pacing, inputs={"artnet": artnet})

    daemon = start(board(150))
    send(art_dmx(0, bytes([9]) * 198), "127.0.0.1", ARTNET_PORT)
    eventually(daemon.levels, {"a": [9 * 257] * 198})
    reload(daemon, board(50))
    assert levels_after_two_frames(daemon) == {"a": [9 * 257] * 198}
    send(art_dmx(0, bytes([7]) * 198), "127.0.0.1", ARTNET_PORT)
    eventually(lambda: call("GetStatus")["inputs"][0]["packets"], "1")
    assert levels_after_two_frames(daemon) == {"a": [7 * 257] * 198}


def test_the_newer_of_two_held_pictures_stays_on_top_after_a_reload(start):
    def board(timeout_s):
        held = {"on_loss": "hold", "timeout_s": timeout_s}
        return boards.single(inputs={"artnet": held, "sacn": held})

    daemon = start(board(60))
    send(sacn_data(1, bytes([7]) * 198), "127.0.0.1", SACN_PORT)
    eventually(daemon.levels, {"a": [7 * 257] * 198})
    send(art_dmx(0, bytes([9]) * 198), "127.0.0.1", ARTNET_PORT)
    eventually(daemon.levels, {"a": [9 * 257] * 198})
    reload(daemon, board(50))
    assert levels_after_two_frames(daemon) == {"a": [9 * 257] * 198}


def test_the_picture_of_an_input_that_is_removed_goes_with_it(start):
    daemon = start(boards.single(inputs={"artnet": {"on_loss": "hold"}}))
    send(art_dmx(0, bytes([9]) * 198), "127.0.0.1", ARTNET_PORT)
    eventually(daemon.levels, {"a": [9 * 257] * 198})
    reload(daemon, boards.single(inputs={"sacn": {}}))
    assert levels_after_two_frames(daemon) == {"a": [0] * 198}


def test_raw_dots_stay_on_their_own_chip_when_the_chips_are_reordered(start):
    inputs = {"artnet": {"chip": "a", "on_loss": "hold"}}
    daemon = start(boards.board(BUSES, 24, 11, inputs=inputs))
    send(art_dmx(0, bytes([9]) * 198), "127.0.0.1", ARTNET_PORT)
    expected = {"a": [9 * 257] * 198, **dict.fromkeys("bcd", [0] * 198)}
    eventually(daemon.levels, expected)
    reload(daemon, boards.board(BUSES[::-1], 24, 11, inputs=inputs))
    assert levels_after_two_frames(daemon) == expected
