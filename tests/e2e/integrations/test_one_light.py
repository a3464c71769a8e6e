"""Tests that the same wish does the same to the light, through whichever adapter it comes."""

import contextlib
import http.client
import json
import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support import boards
from support.broker import Broker
from support.harness import BUILD, ROOT, SANITIZED, TIMEOUT_S, call, dotlight, eventually
from support.media_files import scene, slow_gif, upload
from support.released import StoredFiles
from support.workers import OWN_SESSION, freeze_worker

SET = "dotlight/a/set"
RGB = {"red": [255, 0, 0], "blue": [0, 0, 255]}


def wled(path="/json/state", **state):
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", timeout=TIMEOUT_S)) as port:
        port.request("POST" if state else "GET", path, json.dumps(state) if state else None)
        return json.loads(port.getresponse().read())


@pytest.fixture
def broker(tmp_path):
    with contextlib.closing(Broker(tmp_path)) as running:
        yield running


@pytest.fixture
def daemon(start, broker):
    config = boards.single(
        mqtt={"host": "127.0.0.1", "id": "a"},
        inputs={"wled": {}},
        fades={"scene_s": 0},
        idle={"effect": "solid", "parameters": {"color": "white"}},
    )
    running = start(config, prefix=OWN_SESSION)
    eventually(lambda: broker.last("dotlight/a/availability"), "online")
    return running


@pytest.fixture(params=["api", "mqtt", "wled", "command"])
def wish(request, daemon, broker):
    """Returns a function that switches the light, or switches it on in a colour."""

    def send(on=True, color=None, fade=0):
        if request.param == "api":
            call("SetLight", on=on, fadeS=fade, **({"color": color} if color else {}))
        elif request.param == "mqtt":
            state = "ON" if on else "OFF"
            broker.publish(SET, {"state": state, "color": color, "transition": fade})
        elif request.param == "wled":
            segment = {"col": [RGB[color]]} if color else {}
            assert wled(on=on, tt=10 * fade, seg=segment) == {"success": True}
        else:
            words = ["color", color] if color else ["on" if on else "off"]
            assert dotlight(*words, "--fade", str(fade)) == (0, "")

    return send


def layers():
    return [(each["effect"], each.get("opacity")) for each in call("GetScenes")["scene"]["layers"]]


def test_any_fade_can_be_cut_short(daemon, wish):
    for on, end in [(False, 0), (True, 255)]:
        wish(on, fade=600)
        eventually(lambda: call("GetStatus")["on"], on)
        assert daemon.first_pixel() != [end] * 3
        wish(on)
        eventually(daemon.first_pixel, [end] * 3)
    wish(color="blue", fade=600)
    eventually(lambda: "white" in str(call("GetScenes")["scene"]), False)
    assert daemon.first_pixel() != RGB["blue"]
    wish(color="blue")
    eventually(daemon.first_pixel, RGB["blue"])


@pytest.mark.parametrize("top, becomes", [("fire", "solid"), ("rain", "rain")])
def test_a_colour_goes_to_the_top_layer(daemon, wish, top, becomes):
    call("SetScene", scene={"layers": [{"effect": "plasma"}, {"effect": top, "opacity": 0.5}]})
    call("SetLight", on=False)
    wish(color="red")
    eventually(lambda: call("GetStatus")["on"])
    assert layers() == [("plasma", None), (becomes, 0.5)]
    color = call("GetScenes")["scene"]["layers"][1]["parameters"]["color"]
    assert call("GetColor", color=color)["hex"] == "#ff0000"


def test_the_last_change_wins_against_one_that_is_loading(daemon, wish):
    (daemon.hardware.folder / "state/media").mkdir(parents=True)
    (daemon.hardware.folder / "state/media/slow.gif").write_bytes(slow_gif("red"))
    with ThreadPoolExecutor(8) as pool:
        # These are more calls than the HTTP server has threads for quick calls.
        slow = [pool.submit(call, "SetLight", on=True, media="slow.gif", brightness=0.5)]
        worker = freeze_worker(daemon)
        try:
            slow += [pool.submit(call, "SetLight", scene=scene("slow.gif")) for _ in range(7)]
            wish(on=False)
            eventually(lambda: call("GetStatus")["on"], False)
        finally:
            os.kill(worker, signal.SIGCONT)
        assert [each.result() for each in slow] == [{}] * 8
    status = call("GetStatus")
    assert (status["on"], status["litBrightness"], status["effect"]) == (False, 0.5, "slow.gif")


@pytest.mark.parametrize("effect", ["gone", "Preset: gone", "Layers: gone + away"])
def test_mqtt_switches_on_although_its_effect_has_gone(daemon, broker, effect):
    call("SetLight", on=False)
    broker.publish(SET, {"state": "ON", "brightness": 51, "effect": effect})
    eventually(lambda: "gone" in (broker.last("dotlight/a/error") or {}).get("message", ""))
    eventually(daemon.first_pixel, [51] * 3)


def test_wled_switches_on_although_its_script_is_broken(daemon):
    call("SaveScript", name="broken", source="(")
    call("SetLight", on=False)
    number = wled("/json/effects").index("broken")
    for level in [51, 102]:
        assert "broken.lua" in wled(on=True, bri=level, seg={"fx": number})["message"]
        assert call("GetStatus")["brightness"] == level / 255


def test_a_wled_state_that_is_written_back_leaves_a_fade_alone(daemon):
    wled(on=False, tt=6000)
    wled(**wled())
    daemon.stream().show(b"\xff" * 198)
    assert daemon.first_pixel()[0] > 200


def test_mqtt_does_not_switch_now_for_a_command_that_is_meant_for_later(daemon, broker):
    broker.publish(SET, {"state": "OFF", "at": 4e9})
    eventually(lambda: "'at' needs" in (broker.last("dotlight/a/error") or {}).get("message", ""))
    assert call("GetStatus")["on"]


def test_wled_requests_at_the_same_moment_all_act(daemon):
    call("SetEffect", name="fire")
    with ThreadPoolExecutor(4) as pool:
        for step in range(1, 100):
            wishes = [{"seg": {"sx": step}}, {"seg": {"pal": 1 + step % 5}}, *[{"bri": "~-"}] * 2]
            list(pool.map(lambda state: wled(**state), wishes))
            state = wled()
            found = (state["seg"][0]["sx"], state["seg"][0]["pal"], state["bri"])
            assert found == (step, 1 + step % 5, 255 - 2 * step)


def test_a_refusal_for_now_is_not_taken_for_a_missing_daemon(daemon, tmp_path):
    upload("a.gif", slow_gif("red"))
    assert dotlight("backup", tmp_path / "first.zip")[0] == 0
    upload("a.gif", slow_gif("blue", frames=2))
    # A restore checks the picture that it would replace, and no backup can be made meanwhile.
    with subprocess.Popen([BUILD / "dotlight", "restore", tmp_path / "first.zip"]):
        worker = freeze_worker(daemon)
        try:
            status, text = dotlight("backup", tmp_path / "second.zip")
        finally:
            os.kill(worker, signal.SIGCONT)
    assert (status, text) == (1, "dotlight: another backup is being made or restored\n")


@pytest.mark.skipif(bool(SANITIZED), reason="a sanitizer has threads of its own")
def test_the_demo_with_every_adapter_rests_on_at_most_24_threads(start, broker, tmp_path):
    demo = (ROOT / "config/examples/demo.yaml").read_text() + "mqtt: {host: 127.0.0.1}\n"
    path = tmp_path / "demo.yaml"
    path.write_text(demo.replace("inputs:\n", "inputs:\n  wled: {}\n"))
    daemon = start(path, StoredFiles)
    assert dotlight("color", "red")[0] == 0 and wled()["on"] and call("ListEffects")
    eventually(lambda: call("GetStatus")["mqtt"]["connected"])
    # gRPC has up to two threads of its own for each core.
    allowed = 24 + 2 * max(os.cpu_count() - 2, 0)
    eventually(lambda: len(list(Path(f"/proc/{daemon.process.pid}/task").iterdir())) <= allowed)
