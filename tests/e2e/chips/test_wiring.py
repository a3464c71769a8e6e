"""Tests lighting single dots, reading registers, probing buses, and the metrics."""

import base64

import pytest
import yaml
from prometheus_client.parser import text_string_to_metric_families
from support import boards
from support.fake_pi import FakePi
from support.harness import BUILD, call, dotlight, eventually, refused, request, run


def lit(daemon):
    found = {
        name: [dot for dot, level in enumerate(levels) if level]
        for name, levels in daemon.levels().items()
    }
    return {name: dots for name, dots in found.items() if dots}


def test_chosen_dots_are_lit_alone_for_a_while(start):
    daemon = start(boards.both_families(idle={"effect": "solid"}))
    call("LightDots", chip="i2c", dots=[{"line": 1}], color="red", durationMs=60_000)
    eventually(lambda: lit(daemon), {"i2c": [20, 23, 26, 29, 32, 35]})  # The chip's order is bgr.
    assert call("GetStatus")["lightingChip"] == "i2c"
    eventually(lambda: base64.b64decode(call("GetPreview")["pixels"])[0], 0)
    preview = base64.b64decode(call("GetPreview")["pixels"])
    assert [at for at, value in enumerate(preview) if value] == [3 * (12 + x) for x in range(6, 12)]
    call("LightDots")
    eventually(lambda: len(lit(daemon)), 4)

    assert dotlight("identify", "rgbw") == (0, "")
    eventually(lambda: lit(daemon), {"rgbw": [0, 1, 2, 3]})
    eventually(lambda: len(lit(daemon)), 4)
    assert "did you mean 'green'" in refused("LightDots", chip="spi", color="gren")[1]
    assert refused("LightDots", chip="spi", dots=[{"line": 11}])[0] == "invalid_argument"

    call("LightDots", chip="spi", durationMs=200)
    assert dotlight("self-test", "spi") == (0, "spi: 198 healthy, 0 faulty, 0 unknown\n")


def test_registers_are_read_from_the_chip(start, back_end):
    config = boards.both_families()
    daemon = start(config, back_end)
    daemon.stream().show(bytes([1, 2, 3]) * 132, timeout_ms=60_000)
    # The daemon does not know this value, so it can get it only by reading the chip.
    daemon.hardware.inject("scan", "CORRUPT", address=0x080, value=0x5A)

    def blocks(chip):
        found = call("ReadRegisters", chip=chip)["blocks"]
        return {block["address"]: base64.b64decode(block["values"]) for block in found}

    assert blocks("spi")[0x200] == bytes([1, 1, 2, 2, 3, 3]) * 66
    assert blocks("i2c")[0x200] == bytes([3, 2, 1]) * 36
    assert blocks("rgbw")[0x040] == bytes([0, 1, 2, 1])
    assert blocks("scan")[0x080][0] == 0x5A
    # The bytes 01 5e mean that the chip is enabled, with 11 lines, in mode 3.
    assert dotlight("registers", "spi")[1].startswith("configuration\n  000: 01 5e ")
    call("SetStandby", chip="spi", standby=True)
    eventually(
        lambda: dotlight("registers", "spi"),
        (1, "dotlight: 'spi' is in standby, so it cannot be read\n"),
    )


def test_probe_finds_chips_and_its_configuration_runs(start, tmp_path):
    config = boards.both_families()
    pi = FakePi(tmp_path, config)
    result = run(*pi.command([BUILD / "dotlight", "probe", "/dev/i2c-1", "/dev/spidev0.0"]))
    assert result.returncode == 0, result.stderr
    pi.assert_left_dark(result.stderr)  # Any write in standby would have broken a rule.
    assert "# /dev/spidev0.0: no answer" in result.stdout
    found = yaml.safe_load(result.stdout)
    assert [(bus["device"], bus["speed_hz"]) for bus in found["buses"]] == [("/dev/i2c-1", 400_000)]
    parts = [(chip["part"], chip.get("address")) for chip in boards.chips_of(found)]
    assert parts == [("LP5860T", 1), ("LP5810A", None), ("LP5810D", None)]
    daemon = start(found)
    eventually(lambda: len(lit(daemon)), 3)


@pytest.mark.parametrize(
    "device, status, cause",
    [
        ("/dev/i2c-1", 5, "no chip answers"),
        ("/dev/i2c-7", 1, "raspi-config"),
        ("/dev/sda", 2, "is not like /dev/i2c-1"),
    ],
)
def test_probe_says_why_it_found_nothing(tmp_path, device, status, cause):
    pi = FakePi(tmp_path, boards.both_families(), unplugged=["i2c", "rgbw", "scan"])
    result = run(*pi.command([BUILD / "dotlight", "probe", device]))
    assert (result.returncode, result.stdout) == (status, "")
    assert cause in result.stderr


def test_metrics_follow_the_status_and_keep_names_as_text(start):
    config = boards.single(name='A "b" \\ }', power={"budget_ma": 50})
    daemon = start(config)

    def metric(name, **labels):
        samples = [
            sample
            for family in text_string_to_metric_families(request("GET", "/metrics").text)
            for sample in family.samples
        ]
        [value] = [
            sample.value
            for sample in samples
            if sample.name == f"dotlight_{name}" and labels.items() <= sample.labels.items()
        ]
        return value

    assert request("GET", "/metrics").text.count('name="A \\"b\\" \\\\ }"') == 1
    stream = daemon.stream()
    for _ in range(500):
        stream.send(boards.flat(config, 255), timeout_ms=60_000)
    daemon.hardware.inject("a", "SHORT_LED", line=1, sink=1)
    eventually(lambda: metric("led_faults", chip="a", kind="short"), 1)
    assert metric("led_faults", kind="open") == 0
    assert metric("wanted_current_amperes") == pytest.approx(18 * 0.010)
    assert metric("current_amperes") == pytest.approx(0.05, rel=0.01)
    assert 0 < metric("bus_load_ratio", bus="spi0")
    assert metric("input_packets_dropped_total", input="sACN", reason="malformed") == 0
    assert 0 < metric("frame_lateness_seconds_bucket", le="0.02") <= metric("frames_latched_total")
    dropped = stream.close()[-1].dropped
    assert 0 < dropped == metric("frames_dropped_total")
    daemon.hardware.inject("a", "UNPLUG")
    eventually(lambda: metric("chip_up"), 0)
