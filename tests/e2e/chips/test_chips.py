"""Tests chip faults, settings and animations, on the simulator and the Linux back end."""

import json
import time

import pytest
from support import boards
from support.harness import BUILD, call, eventually, request, run

CONFIG = boards.both_families()
WHITE = boards.flat(CONFIG, 255)


def status(name):
    return next(chip for chip in call("GetStatus")["chips"] if chip["name"] == name)


def states():
    return {chip["name"]: chip["state"][11:] for chip in call("GetStatus")["chips"]}


ALL_OK = dict.fromkeys(["spi", "i2c", "rgbw", "scan"], "OK")


def show(daemon, pixels):
    stream = daemon.stream()
    stream.show(pixels, timeout_ms=60_000)
    return stream


def test_both_families_show_the_canvas(start, back_end):
    daemon = start(CONFIG, back_end)
    for seed in range(3):
        pixels = boards.picture(CONFIG, seed)
        show(daemon, pixels)
        assert daemon.levels() == boards.levels(CONFIG, pixels)


@pytest.mark.parametrize(
    "chip, line, sink, kind, pixel, led",
    [
        ("spi", 10, 16, "OPEN", (5, 10, "green"), ""),
        ("i2c", 0, 0, "SHORT", (11, 0, "blue"), ""),
        ("rgbw", 0, 3, "OPEN", (6, 6, "white"), "LED3"),
        ("scan", 2, 1, "SHORT", (7, 8, "green"), "C1"),
    ],
)
def test_a_failed_led_is_located_and_cleared(start, back_end, chip, line, sink, kind, pixel, led):
    daemon = start(CONFIG, back_end)
    show(daemon, WHITE)
    daemon.hardware.inject(chip, f"{kind}_LED", line=line, sink=sink)
    fault = {"line": line, "sink": sink, "kind": f"FAULT_KIND_{kind}", "led": led}
    fault["pixel"] = dict(zip(["x", "y", "color"], pixel))
    eventually(lambda: status(chip)["faults"], [fault])
    assert sum(len(entry["faults"]) for entry in call("GetStatus")["chips"]) == 1
    eventually(lambda: f"line {line} sink {sink} ({pixel[2]} of pixel {pixel[0]}, " in daemon.log)

    daemon.hardware.inject(chip, "MEND_LED", line=line, sink=sink)
    eventually(lambda: status(chip)["faults"], [])


@pytest.mark.parametrize("chip", ["spi", "i2c", "rgbw"])
def test_a_chip_heals_whatever_befalls_it(start, back_end, chip):
    daemon = start(CONFIG, back_end)
    pixels = boards.picture(CONFIG, 1)
    expected = boards.levels(CONFIG, pixels)
    show(daemon, pixels)

    daemon.hardware.inject(chip, "BROWN_OUT")
    eventually(lambda: status(chip)["recoveries"], "1")
    eventually(daemon.levels, expected)
    eventually(lambda: f"'{chip}'" in daemon.log)

    daemon.hardware.inject(chip, "UNPLUG")
    eventually(states, {**ALL_OK, chip: "OFFLINE"})
    daemon.hardware.inject(chip, "PLUG_IN")
    eventually(states, ALL_OK)
    eventually(daemon.levels, expected)

    before = daemon.chips()[chip]["peakMa"]
    daemon.hardware.inject(chip, "CORRUPT", address=0x030 if chip == "rgbw" else 0x100, value=1)
    eventually(lambda: daemon.chips()[chip]["peakMa"], before)


def test_an_overheated_lp581x_says_so(start, back_end):
    daemon = start(CONFIG, back_end)
    daemon.hardware.inject("scan", "OVERHEAT")
    eventually(states, {**ALL_OK, "scan": "OVERHEATED"})
    daemon.hardware.inject("scan", "COOL")
    eventually(states, ALL_OK)


@pytest.mark.parametrize("hung, lost", [("spi", ["spi"]), ("i2c", ["i2c", "rgbw", "scan"])])
def test_the_other_bus_goes_on_while_one_hangs(start, back_end, hung, lost):
    # At 60 Hz, a busy host alone makes a daemon without real-time priority miss many ticks.
    daemon = start({**CONFIG, "frame_rate": 20}, back_end)
    stream = show(daemon, WHITE)
    daemon.hardware.inject(hung, "HANG_BUS")
    eventually(states, {**ALL_OK, **dict.fromkeys(lost, "OFFLINE")})
    assert status(hung)["error"] == "a transfer on its bus hangs"

    # Each hung transfer takes a second: a daemon that waited for them would miss nearly every tick.
    before = call("GetStatus")["frames"]
    for seed in range(150):
        pixels = boards.picture(CONFIG, seed)
        stream.show(pixels, timeout_ms=60_000)
    expected = boards.levels(CONFIG, pixels)
    assert all(daemon.levels()[name] == expected[name] for name in expected.keys() - lost)
    assert int(call("GetStatus")["frames"]["skipped"]) - int(before["skipped"]) < 50

    daemon.hardware.inject(hung, "FREE_BUS")
    eventually(daemon.levels, expected)
    eventually(states, ALL_OK)


def test_an_exit_while_a_bus_hangs_darkens_the_others(start, back_end):
    daemon = start(CONFIG, back_end)
    daemon.hardware.inject("i2c", "HANG_BUS")
    eventually(lambda: states()["i2c"], "OFFLINE")
    show(daemon, WHITE)
    daemon.hardware.left_on = {"i2c", "rgbw", "scan"}
    daemon.stop()


def test_settings_reach_the_chips(start, back_end):
    daemon = start(CONFIG, back_end)
    show(daemon, WHITE)
    tuning = {"down_deghost": "strong", "compensation_clocks": "1,2,3"}
    call("SetChip", chip="spi", tuning=tuning, brightness=0.2, groupBrightness=[1, 0, 1])
    call("SetDots", chip="spi", dots=[{"line": 0, "sink": 1}], group=2)
    call("SetDots", chip="spi", dots=[{"sink": 2}, {"line": 10}], on=False)
    call("SetDots", chip="spi", dots=[{"line": 0, "sink": 0}], current=0.2)
    call("SetChip", chip="spi", currentMa=[5, 10, 10])
    call("SetChip", chip="scan", tuning={"boost_v": "5", "clock_sync": "output"})
    call("SetWhiteBalance", gains=[1, 1, 1, 0.2])

    eventually(lambda: daemon.levels()["spi"][:4], [13107, 0, 0, 13107])
    eventually(lambda: daemon.chips()["spi"]["peakMa"][:2], pytest.approx([0.992, 10], abs=0.001))
    eventually(lambda: daemon.levels()["rgbw"], [0, 0, 0, 51])
    eventually(lambda: daemon.chips()["scan"]["tuning"]["boost_v"], "5.0")
    assert daemon.chips()["spi"]["tuning"].items() >= tuning.items()
    eventually(lambda: any(daemon.levels()["spi"][180:]), False)

    chip = call("GetChip", chip="spi")
    assert (chip["brightness"], chip["groupBrightness"]) == (0.2, [1, 0, 1])
    assert {"name": "down_deghost", "values": ["strong"]}.items() <= chip["tuning"][-1].items()
    assert (chip["dots"][1]["group"], chip["dots"][2]["state"]) == (2, "DOT_STATE_OFF")

    daemon.hardware.inject("spi", "BROWN_OUT")
    eventually(lambda: status("spi")["recoveries"], "1")
    eventually(lambda: daemon.levels()["spi"][:4], [13107, 0, 0, 13107])


def test_standby_and_wake(start, back_end):
    daemon = start(boards.both_families(enable={"chip": "pinctrl-rp1", "line": 24}), back_end)
    show(daemon, WHITE)
    call("SetStandby", chip="i2c", standby=True)
    eventually(states, {**ALL_OK, "i2c": "STANDBY"})
    assert daemon.hardware.report()["enableHigh"]
    call("SetStandby", standby=True)
    eventually(lambda: daemon.hardware.report()["enableHigh"], False)
    eventually(lambda: any(map(any, daemon.levels().values())), False)
    call("SetStandby", standby=False)
    eventually(daemon.levels, boards.levels(CONFIG, WHITE))
    assert "offline" not in daemon.log


def test_the_power_budget(start, back_end):
    daemon = start(boards.both_families(power={"budget_ma": 200}), back_end)
    show(daemon, WHITE)

    def drawn():
        return sum(chip["currentMa"] for chip in daemon.chips().values())

    power = call("GetStatus")["power"]
    assert power["wantedMa"] == pytest.approx(180 + 180 + 10 + 30)
    assert (
        199 < drawn() == pytest.approx(power["currentMa"]) and drawn() <= power["budgetMa"] == 200
    )
    call("SetPowerBudget", budgetMa=50)
    call("SetChip", chip="spi", budgetMa=1)
    eventually(lambda: 49 < drawn() <= 50 and daemon.chips()["spi"]["currentMa"] <= 1)


def test_the_self_test_finds_faults_in_the_dark(start, back_end):
    daemon = start(CONFIG, back_end)
    daemon.hardware.inject("spi", "OPEN_LED", line=3, sink=7)
    assert (status("spi")["unknownDots"], status("spi")["faults"]) == (198, [])
    result = run(BUILD / "dotlight", "self-test")
    assert (result.returncode, result.stdout.splitlines()) == (
        5,
        [
            "spi: 197 healthy, 1 faulty, 0 unknown",
            "  line 3 sink 7 is open: green of pixel 2, 3",
            "i2c: 108 healthy, 0 faulty, 0 unknown",
            "rgbw: 4 healthy, 0 faulty, 0 unknown",
            "scan: 12 healthy, 0 faulty, 0 unknown",
        ],
    )
    assert len(status("spi")["faults"]) == 1
    eventually(lambda: any(map(any, daemon.levels().values())), False)
    assert run(BUILD / "dotlight", "self-test", "rgbw").returncode == 0


def test_an_animation_takes_pixels_from_the_canvas_and_gives_them_back(start, back_end):
    daemon = start(CONFIG, back_end)
    show(daemon, boards.flat(CONFIG, 9))
    timing = call(
        "PlayAnimation", chip="scan", pixels=[1], pattern="blink", color="#ff0080", periodMs=200
    )
    assert (timing["periodMs"], timing["keyframeTimesMs"]) == (180, [0, 90, 90, 180])

    def levels():
        return daemon.levels()["scan"][4:13]

    for color in [[255, 0, 128], [0, 0, 0], [255, 0, 128]]:
        eventually(levels, [9, 9, 9, *color, 9, 9, 9])

    keyframes = [{"timeMs": 0, "color": "000000"}, {"timeMs": 8050, "color": "ffffff"}]
    call("PlayAnimation", chip="scan", pixels=[1], keyframes=keyframes)
    eventually(lambda: 0 < levels()[4])
    call("ControlAnimation", chip="scan", command="ANIMATION_COMMAND_PAUSE")
    assert call("GetChip", chip="scan")["playback"] == "PLAYBACK_PAUSED"
    eventually(lambda: levels() == (time.sleep(0.2) or levels()))
    paused = levels()[4]
    call("ControlAnimation", chip="scan", command="ANIMATION_COMMAND_CONTINUE")
    eventually(lambda: levels()[4] > paused)

    call("SetBrightness", brightness=0.2)
    eventually(lambda: daemon.chips()["scan"]["peakMa"][7], 2)
    call("SetBrightness", brightness=1)
    call("ControlAnimation", chip="scan", command="ANIMATION_COMMAND_STOP")
    eventually(levels, [9] * 9)
    call("ControlAnimation", chip="scan", command="ANIMATION_COMMAND_START")
    eventually(lambda: daemon.chips()["scan"]["animating"])


def test_an_animation_that_ends_gives_its_pixels_back(start):
    daemon = start(CONFIG)
    show(daemon, boards.flat(CONFIG, 9))
    call("PlayAnimation", chip="scan", pixels=[0], pattern="steady", color="010203")
    call("PlayAnimation", chip="scan", pixels=[1], pattern="steady", passes=1)
    for _ in range(2):
        eventually(lambda: daemon.levels()["scan"][4:10], [1, 2, 3, 255, 255, 255])
        eventually(lambda: daemon.levels()["scan"][4:10], [1, 2, 3, 9, 9, 9])
        call("ControlAnimation", chip="scan", command="ANIMATION_COMMAND_START")


def test_refusals_name_their_cause_and_change_nothing(start):
    start(boards.both_families(power={"budget_ma": 20}))
    before = [call("GetChip", chip=name) for name in ALL_OK]
    for method, fields, code, cause in [
        ("GetChip", {"chip": "spy"}, 404, "did you mean 'spi'?"),
        ("SetStandby", {"chip": "<b>\n"}, 404, "no chip '<b>\\x0a'"),
        ("SetChip", {"chip": "spi", "brightness": 0, "currentMa": [11]}, 400, "allows at most 10"),
        ("SetChip", {"chip": "spi", "currentMa": ["NaN"]}, 400, "but is nan"),
        ("SetChip", {"chip": "spi", "tuning": {"scale": "log"}}, 400, "linear, exponential"),
        ("SetChip", {"chip": "spi", "groupBrightness": [1]}, 400, "three values"),
        ("SetChip", {"chip": "spi", "budgetMa": -1}, 400, "0 or more"),
        ("SetChip", {"chip": "rgbw", "brightness": 1}, 400, "a feature of the LP586x"),
        ("SetDots", {"chip": "spi", "dots": [{"line": 11}], "on": False}, 400, "run from 0 to 10"),
        ("SetDots", {"chip": "spi", "dots": [{}], "on": False}, 400, "a line or a sink"),
        ("SetDots", {"chip": "spi", "dots": [{"line": 0}] * 257}, 400, "the limit is 256"),
        ("SetDots", {"chip": "spi", "group": 4}, 400, "1 to 3"),
        ("SetDots", {"chip": "spi", "current": 80}, 400, "from 0 to 1"),
        ("SetPowerBudget", {"budgetMa": 21}, 400, "allows at most 20"),
        ("SetWhiteBalance", {"gains": [1, 1, 2]}, 400, "from 0 to 1"),
        ("PlayAnimation", {"chip": "spi", "pattern": "blink"}, 400, "no animation engine"),
        ("PlayAnimation", {"chip": "scan", "pattern": "blink"}, 400, "30.0 mA, but the budget"),
        (
            "PlayAnimation",
            {"chip": "scan", "pattern": "blink", "periodMs": 2**32 - 1},
            400,
            "ramps",
        ),
        ("ControlAnimation", {"chip": "scan", "command": 1}, 400, "has no animation"),
        ("ControlAnimation", {"chip": "scan", "command": 3}, 400, "no animation is playing"),
        ("ControlAnimation", {"chip": "scan"}, 400, "command must be"),
        ("SimulateFault", {"chip": "scan", "fault": 1, "sink": 3}, 400, "no sink 3"),
        ("SimulateFault", {"chip": "scan", "fault": 9, "address": 1024}, 400, "no such"),
        ("SimulateFault", {"chip": "scan"}, 400, "fault must be"),
    ]:
        response = request("POST", f"/api/v1/{method}", json.dumps(fields))
        assert response.status == code, cause
        assert cause in json.loads(response.text)["message"]
    assert [call("GetChip", chip=name) for name in ALL_OK] == before
