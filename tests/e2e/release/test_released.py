"""Each release's API still holds, and what users stored with it opens whole.

tests/released/record.py wrote the files.
"""

import contextlib
import gzip
import json
import os
import shutil
import sys

import pytest
from support import boards
from support.config_text import FromText
from support.fake_pi import FakePi, darken
from support.harness import ROOT, call, dotlight, eventually, request, run
from support.python_program import Program
from support.released import (
    StoredFiles,
    clock_at_recording,
    config_replies,
    light_replies,
    rdm_replies,
    sleep_timer,
    state_replies,
    wled_replies,
)
from support.senders import ARTNET_PORT, art_poll, art_rdm

GREEN = {"effect": "solid", "parameters": {"color": "#00ff00"}}
RELEASES = sorted(path.parent for path in ROOT.glob("tests/released/*/replies.json.gz"))
CONFIGS = [
    (release, path)
    for release in RELEASES
    for path in [release / "config.json", *sorted(release.glob("examples/*.yaml"))]
]
LIGHTS = [(release, path) for release in RELEASES for path in sorted(release.glob("lights/*"))]
for_each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
# The first release had no backups, Python package, RDM, sleep timer or WLED.
for_each_later_release = pytest.mark.parametrize(
    "release", [each for each in RELEASES if each.name != "4b5d309"], ids=lambda path: path.name
)


def recorded(release, name):
    return json.loads(gzip.decompress((release / "replies.json.gz").read_bytes()))[name]


def without_new_fields(found, expected):
    """A later version may add fields to a message, but may not change or drop any."""
    if isinstance(found, dict) and isinstance(expected, dict):
        return {k: without_new_fields(v, expected[k]) for k, v in found.items() if k in expected}
    if isinstance(found, list) and isinstance(expected, list) and len(found) == len(expected):
        return list(map(without_new_fields, found, expected))
    return found


def assert_contains(found, expected):
    assert without_new_fields(found, expected) == expected


@pytest.fixture
def restored(start, release, tmp_path):
    """A daemon on a copy of the release's state folder."""
    prefix = clock_at_recording(tmp_path)
    return start(release / "config.json", StoredFiles, prefix=prefix, state=release / "state")


def test_the_first_release_is_recorded():
    assert "4b5d309" in [release.name for release in RELEASES]


def test_the_second_release_is_recorded():
    lights = [path.name for release, path in LIGHTS if release.name == "7b4d65c"]
    assert lights == ["dimmed", "sleeping"]


@for_each_release
def test_the_proto_files_break_no_program(release):
    buf = ROOT / "node_modules/.bin/buf"
    result = run(buf, "breaking", ROOT / "proto", "--against", release / "api.binpb.gz")
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize("release, path", CONFIGS, ids=lambda path: path.name)
def test_a_configuration_means_what_it_meant(start, release, path):
    start(path, StoredFiles)
    assert_contains(config_replies(), recorded(release, path.name))


@for_each_release
def test_the_state_folder_opens_whole(restored, release):
    assert_contains(state_replies(), recorded(release, "state"))
    assert "is not used" not in restored.log


@for_each_release
def test_saving_again_loses_nothing(start, restored, release, tmp_path):
    call("SavePreset", name="New")
    call("DeletePreset", name="New")
    restored.stop()
    state = restored.hardware.folder / "state"
    start(release / "config.json", StoredFiles, prefix=clock_at_recording(tmp_path), state=state)
    assert_contains(state_replies(), recorded(release, "state"))


@for_each_release
def test_the_tokens_keep_their_rights(restored, release):
    for name, status in [("token", 200), ("token-read-only", 403)]:
        headers = {"Authorization": "Bearer " + (release / "state" / name).read_text().strip()}
        assert request("POST", "/api/v1/GetStatus", "{}", headers).status == 200
        assert request("POST", "/api/v1/SetStandby", "{}", headers).status == status


@for_each_release
def test_what_a_console_set_stays(start, release, neighbour):
    flags = ["--listen", neighbour.OUR_ADDRESS]
    start(release / "config.json", StoredFiles, flags=flags, state=release / "state")
    reply = neighbour.ask(art_poll(), neighbour.OUR_ADDRESS, ARTNET_PORT)[0]
    # Art-Net 4, ArtPollReply: PortName, the LTP bit of GoodOutputA, and the failsafe in Status3.
    assert reply[26:44].rstrip(b"\0") == b"Stage left"
    assert (reply[182] & 0x02, reply[217] >> 6) == (0x02, 2)


@for_each_release
def test_darken_reads_the_list_of_driven_chips(release, tmp_path):
    pi = FakePi(tmp_path, json.loads((release / "config.json").read_text()))
    pi.config_path.write_text("nonsense")
    shutil.copy(release / "driven.json", tmp_path)
    assert darken(pi, f"RUNTIME_DIRECTORY={tmp_path}", "EXIT_CODE=killed") == (0, False)


def chips_enabled(daemon):
    return {chip["enabled"] for chip in daemon.chips().values()}


@for_each_later_release
def test_a_light_that_was_switched_off_rests_its_chips(restored, release):
    assert call("GetStatus")["darkReason"] == "it is off"
    eventually(lambda: chips_enabled(restored), {False})


@for_each_release
def test_switching_on_brings_back_the_brightness(restored, release):
    assert not any(map(any, restored.levels().values()))
    call("SetLight", on=True)
    assert call("GetStatus")["brightness"] == recorded(release, "state")["litBrightness"]
    eventually(lambda: any(map(any, restored.levels().values())))


@pytest.mark.parametrize("release, path", LIGHTS, ids=lambda path: path.name)
def test_the_light_is_as_it_was_left(start, release, path, tmp_path):
    prefix = clock_at_recording(tmp_path)
    daemon = start(release / "config.json", StoredFiles, prefix=prefix, state=path)
    expected = recorded(release, f"lights/{path.name}")
    assert_contains(light_replies(), expected["light"])
    assert sleep_timer() == pytest.approx(expected["sleepTimer"], abs=1)
    # None of these lights was switched off, so the chips run even at a brightness of 0.
    assert call("GetStatus")["darkReason"] != "it is off"
    eventually(lambda: chips_enabled(daemon), {True})


@for_each_later_release
def test_a_sleep_timer_that_ran_out_meanwhile_switches_the_light_off(start, release):
    # This daemon has the real clock, which is long past the recording.
    start(release / "config.json", StoredFiles, state=release / "lights/sleeping")
    eventually(lambda: call("GetStatus")["on"], False)
    lit = recorded(release, "lights/sleeping")["light"]["brightness"]
    assert (call("GetStatus")["litBrightness"], sleep_timer()) == (lit, None)


@for_each_later_release
def test_the_rdm_identity_address_and_label_stay(start, release, neighbour):
    flags = ["--listen", neighbour.OUR_ADDRESS]
    start(release / "config.json", StoredFiles, flags=flags, state=release / "state")
    expected = recorded(release, "rdm")
    assert_contains(rdm_replies(), expected)
    uid = bytes.fromhex(expected["uid"].replace(":", ""))
    get_label = art_rdm(expected["universe"], uid, 0x82)  # E1.20: DEVICE_LABEL.
    (reply,) = neighbour.ask(get_label, neighbour.OUR_ADDRESS, ARTNET_PORT)
    # The data has its length before it, and the checksum after it.
    assert reply[:-2].endswith(b"\x0cOver the bar")


@for_each_later_release
def test_wleds_clients_find_the_same_mac_and_numbers(restored, release):
    found, expected = wled_replies(), recorded(release, "wled")
    # A later version may add effects and palettes, but only after those that have a number.
    for key in ["effects", "palettes"]:
        del found[key][len(expected[key]) :]
    assert found["presets"].keys() == expected["presets"].keys()
    assert_contains(found, expected)


def library(state):
    return {str(path.relative_to(state)): path.read_bytes() for path in state.glob("*/*")}


@for_each_later_release
def test_a_backup_restores_whole(start, release, tmp_path):
    empty = "version: 1\napi: {listen: 127.0.0.1, editable: true}\n"
    daemon = start(empty, FromText, prefix=clock_at_recording(tmp_path))
    assert dotlight("restore", release / "backup.zip") == (0, "")
    expected = recorded(release, "state")
    del expected["scenes"]["cue"]  # A backup leaves out a choice that waits for its start time.
    assert_contains(state_replies(), expected)
    expected = recorded(release, "config.json")
    del expected["effect"]  # The restored scene plays in place of the configuration's.
    assert_contains(config_replies(), expected)
    assert library(daemon.hardware.folder / "state") == library(release / "state")


@pytest.fixture
def program(release):
    """A program that imports the release's Python package, straight from its wheel."""
    (wheel,) = release.glob("*.whl")
    environment = {**os.environ, "PYTHONPATH": str(wheel)}
    with contextlib.closing(Program(sys.executable, environment)) as running:
        running(f"assert dotlight.__file__.startswith({str(wheel)!r})")
        yield running


@for_each_later_release
def test_the_python_package_steers_the_light_and_streams(start, program, release):
    config = boards.single(name="Küche", fades={"scene_s": 0})
    daemon = start(config)
    call("SavePreset", name="Green", scene={"layers": [GREEN]}, brightness=0.4)
    program("light = dotlight.find(seconds=0); status = light.status()")
    program("assert (status.name, status.canvas.width, status.on) == ('Küche', 6, True), status")
    for line, pixel, check in [
        ("light.color('red')", [255, 0, 0], "effect == 'solid'"),
        ("light.brightness(0.2)", [51, 0, 0], "brightness == 0.2"),
        ("light.off()", [0, 0, 0], "on is False"),
        ("light.on()", [51, 0, 0], "on is True"),
        ("light.off(); light.effect('solid', color='blue')", [0, 0, 51], "on is True"),
        ("light.off(); light.preset('Green')", [0, 102, 0], "preset == 'Green'"),
    ]:
        program(line)
        eventually(daemon.first_pixel, pixel)
        program(f"status = light.status(); assert status.{check}, status")
    assert "NOT_FOUND" in program.error_of("light.effect('fier')")

    pixels = boards.picture(config, 1)
    program("light.brightness(1); stream = light.stream(timeout=600)")
    program(f"array = numpy.frombuffer({pixels}, 'u1').reshape(stream.height, stream.width, 3)")
    program("assert stream.show(array).sequence == 1")
    eventually(daemon.levels, boards.levels(config, pixels))
    program("stream.close()")
    eventually(daemon.first_pixel, [0, 255, 0])
