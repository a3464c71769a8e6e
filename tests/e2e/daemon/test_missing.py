"""Tests that a missing port, device, token or worker stops nothing else, and is made good."""

import contextlib
import json
import os
import signal
import socket
import urllib.request

import pytest
from support import boards
from support.config_text import TEXT, FromFiles
from support.fake_pi import GPIO, LABEL, FakePi
from support.harness import TIMEOUT_S, call, dotlight, eventually, refused, request
from support.media_files import fseq, script, upload
from support.senders import ARTNET_PORT, DDP_PORT, SACN_PORT, art_dmx, send
from support.workers import workers

WLED_PORT = 8090
INPUTS = {**boards.single()["inputs"], "ddp": {}, "wled": {"port": WLED_PORT}}


def problems():
    status = call("GetStatus")
    return "".join([*status["hostProblems"], *(each["problem"] for each in status["inputs"])])


def offline():
    return {chip["name"]: chip["error"] for chip in call("GetStatus")["chips"] if chip["error"]}


def reload(daemon, config):
    daemon.hardware.config_path.write_text(json.dumps(config))
    return call("ReloadConfig")


def holding(kind, port):
    holder = socket.socket(socket.AF_INET, kind)
    if kind == socket.SOCK_STREAM:
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", port))
    if kind == socket.SOCK_STREAM:
        holder.listen()
    return holder


def assert_shows_a_frame(daemon, config, seed=1, without=()):
    pixels = boards.picture(config, seed)
    stream = daemon.stream()
    stream.show(pixels)

    def others(levels):
        return {name: each for name, each in levels.items() if name not in without}

    eventually(lambda: others(daemon.levels()), others(boards.levels(config, pixels)))
    stream.close()


@pytest.mark.parametrize(
    "kind, port",
    [(socket.SOCK_STREAM, WLED_PORT)]
    + [(socket.SOCK_DGRAM, port) for port in (ARTNET_PORT, SACN_PORT, DDP_PORT, 21324)],
)
def test_a_taken_port_is_reported_and_is_opened_once_it_is_free(start, kind, port):
    config = boards.single(inputs=INPUTS)
    with holding(kind, port):
        daemon = start(config)
        assert f":{port}: Address already in use" in problems()
        assert f":{port}" in dotlight("status")[1]
        assert_shows_a_frame(daemon, config)
        reload(daemon, {**config, "name": "Renamed"})
        stream = daemon.stream()
        stream.show(bytes(198), timeout_ms=1)
    eventually(problems, "")
    with urllib.request.urlopen(f"http://127.0.0.1:{WLED_PORT}/json/info", None, TIMEOUT_S) as info:
        assert json.load(info)["name"] == "Renamed"
    stream.show(bytes(198), timeout_ms=1)
    send(art_dmx(0, bytes([9, 0, 0] * 66)), "127.0.0.1", ARTNET_PORT)
    eventually(daemon.first_pixel, [9, 0, 0])


@pytest.mark.parametrize(
    "kind, port", [(socket.SOCK_STREAM, WLED_PORT), (socket.SOCK_DGRAM, DDP_PORT)]
)
def test_a_reload_that_adds_a_taken_port_is_refused(start, kind, port):
    daemon = start(boards.single())
    with holding(kind, port):
        daemon.hardware.config_path.write_text(json.dumps(boards.single(inputs=INPUTS)))
        assert f":{port}" in refused("ReloadConfig")[1]
    assert problems() == ""


def test_the_port_for_sound_is_opened_once_it_is_free(start):
    with holding(socket.SOCK_DGRAM, 11988):
        start(boards.single(sound={"sync": True}))
        eventually(lambda: "already in use" in call("GetStatus")["sound"]["problem"])
    eventually(lambda: "already in use" in call("GetStatus")["sound"]["problem"], False)


@pytest.mark.parametrize("node, chips", [("spidev1.0", "e"), ("i2c-1", "hijk")])
def test_a_device_that_is_missing_at_the_start_is_used_once_it_comes(start, node, chips):
    config = boards.mixed()
    daemon = start(config, FakePi, missing=[f"/dev/{node}"])
    assert f"/dev/{node}: No such file" in problems()
    assert offline() == dict.fromkeys(chips, f"/dev/{node} cannot be used")
    assert_shows_a_frame(daemon, config, without=chips)
    reload(daemon, {**config, "name": "Renamed"})

    (daemon.hardware.folder / "dev" / node).touch()
    eventually(lambda: (problems(), offline()), ("", {}))
    assert_shows_a_frame(daemon, config, seed=2)


def test_a_device_that_is_bound_anew_is_opened_again(start):
    config = boards.single()
    daemon = start(config, FakePi)
    node = daemon.hardware.folder / "dev/spidev0.0"
    node.unlink()
    eventually(lambda: "/dev/spidev0.0: No such file" in problems())
    assert call("GetStatus")["darkReason"] == "every chip is offline"
    node.touch()
    eventually(lambda: (problems(), offline()), ("", {}))
    assert_shows_a_frame(daemon, config)

    node.unlink()
    node.touch()
    eventually(lambda: call("GetStatus")["chips"][0]["recoveries"], "2")
    assert_shows_a_frame(daemon, config, seed=2)


def test_an_address_that_a_kernel_driver_owns_is_left_alone(start):
    config = boards.mixed()
    daemon = start(config, FakePi)
    daemon.hardware.report(f"bind {0x40}")
    eventually(offline, {"h": "a kernel driver owns its address, so it is left alone"})
    before = daemon.levels()["h"]
    assert_shows_a_frame(daemon, config, without="h")
    assert daemon.levels()["h"] == before
    daemon.hardware.report("bind 0")
    eventually(offline, {})


def test_a_reload_may_give_a_line_another_name(start):
    config = boards.single(enable={"chip": LABEL, "line": 24})
    daemon = start(config, FakePi)
    config["vsync"]["chip"] = config["enable"]["chip"] = GPIO
    reload(daemon, config)
    assert_shows_a_frame(daemon, config)


@pytest.mark.parametrize("name", ["token", "token-read-only"])
@pytest.mark.parametrize("damage", [b"", bytes(37), b"dl1_\xff" * 9, b"x" * 5000])
def test_a_damaged_token_is_set_aside_and_made_anew(start, name, damage):
    text = TEXT.replace("editable: true", "hosts: [lamp]")
    daemon = start({"etc/lamp.yaml": text, f"state/{name}": damage}, FromFiles)
    assert (daemon.hardware.folder / f"state/{name}.unusable-1").read_bytes() == damage
    assert f"{name} was damaged" in problems()
    header = {"Authorization": f"Bearer {daemon.token(name)}"}
    assert request("POST", "/api/v1/GetStatus", "{}", header).status == 200


def test_a_token_that_cannot_be_written_is_made_when_the_disk_allows(start, tmp_path):
    (tmp_path / "state").write_text("This file is in the folder's way.")
    start(boards.single(api={"hosts": ["lamp"]}), flags=["--state-dir", tmp_path / "state"])
    assert "cannot keep a token" in problems()
    assert request("POST", "/api/v1/GetStatus", "{}", {"Authorization": "Bearer "}).status == 401
    (tmp_path / "state").unlink()

    def signs_in():
        with contextlib.suppress(OSError):
            header = {"Authorization": "Bearer " + (tmp_path / "state/token").read_text().strip()}
            return request("POST", "/api/v1/GetStatus", "{}", header).status == 200

    eventually(signs_in)
    assert problems() == ""


@pytest.mark.parametrize("layer", [{"effect": "red"}, {"media": "red.fseq"}])
def test_a_killed_worker_is_reported_and_starts_again(start, layer):
    daemon = start(boards.single())
    call("SaveScript", name="red", source=script())
    upload("red.fseq", fseq(198)[:-198] + bytes([255, 0, 0] * 66))
    call("SetScene", scene={"layers": [layer]}, fadeS=0)
    for _ in range(2):
        eventually(lambda: (daemon.first_pixel(), len(workers(daemon))), ([255, 0, 0], 1))
        os.kill(workers(daemon)[0], signal.SIGKILL)
        eventually(lambda: "was killed" in call("GetStatus")["darkReason"])
        eventually(lambda: call("GetStatus")["sceneProblems"], [])
    eventually(daemon.first_pixel, [255, 0, 0])


def test_the_dashboard_says_what_is_missing(start, page):
    with holding(socket.SOCK_STREAM, WLED_PORT), holding(socket.SOCK_DGRAM, ARTNET_PORT):
        start(boards.mixed(inputs=INPUTS), FakePi, missing=["/dev/spidev1.0"])
        page.open("http://127.0.0.1:8080/")
        for text in ["cannot serve WLED's JSON", "cannot listen for Art-Net", "cannot use SPI"]:
            page.expect(text)
        assert page("audit()") == []
