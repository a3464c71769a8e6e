"""Tests the light's one switch, and what every face says when nothing lights."""

from support import boards
from support.harness import call, dotlight, eventually, refused, request
from support.senders import SACN_PORT, sacn_data, send

WHITE = {"effect": "solid", "parameters": {"color": "white"}}


def enabled(daemon):
    return [chip["enabled"] for chip in daemon.chips().values()]


def test_off_rests_the_chips_and_is_kept_through_a_restart(start, back_end):
    daemon = start(boards.both_families(idle=WHITE), back_end)
    eventually(lambda: daemon.levels()["spi"][0], 65535)
    call("SetLight", on=False)
    eventually(lambda: enabled(daemon), [False] * 4)
    assert "dotlight_on 0" in request("GET", "/metrics").text
    daemon.stop()

    state = daemon.hardware.folder / "state"
    daemon = start(boards.both_families(idle=WHITE), flags=["--state-dir", state])
    assert dotlight("status")[1].startswith("off; nothing lights, because it is off\n")
    eventually(lambda: enabled(daemon), [False] * 4)
    assert not any(any(levels) for levels in daemon.levels().values())
    call("SetLight", on=True)
    eventually(lambda: (daemon.levels()["spi"][0], daemon.levels()["i2c"][0]), (65535, 255))


def test_on_undoes_a_standby_of_all_chips_but_not_of_one(start):
    daemon = start(boards.both_families())
    call("SetStandby", standby=True)
    assert not call("GetStatus")["on"]
    call("SetLight", on=True)
    eventually(lambda: enabled(daemon), [True] * 4)

    call("SetStandby", chip="i2c", standby=True)
    for on in (False, True):
        call("SetLight", on=on, fadeS=0)
        eventually(lambda: enabled(daemon), [on, False, on, on])


def test_the_chips_can_be_tested_while_the_light_is_off(start):
    daemon = start(boards.single())
    call("SetLight", on=False, fadeS=0)
    eventually(lambda: enabled(daemon), [False])
    assert dotlight("self-test")[0] == 0
    eventually(lambda: enabled(daemon), [False])


def test_the_status_and_the_log_say_why_nothing_lights(start):
    daemon = start(boards.single())
    assert "listen only on loopback" in call("GetStatus")["darkReason"]
    assert "listen only on loopback" in daemon.log
    call("SetEffect", name="fire")
    assert call("GetStatus")["darkReason"] == ""

    call("SetBrightness", brightness=0)
    assert call("GetStatus")["darkReason"] == "it is dimmed to a brightness of 0"
    send(sacn_data(1, b"\xff" * 198), "127.0.0.1", SACN_PORT)
    eventually(lambda: "packets arrive, but nothing lights, because it is dimmed" in daemon.log)


def test_the_sun_needs_a_location(start):
    entries = [{"time": "sunset", "on": True}]
    daemon = start(boards.single())
    assert "location" in refused("SetSchedule", entries=entries)[1]
    daemon.stop()
    start(boards.single(location={"latitude": 52.5, "longitude": 13.4}))
    call("SetSchedule", entries=entries)
    assert "nextScheduleTime" in call("GetScenes")
