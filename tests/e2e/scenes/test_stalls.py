"""Tests that no script, picture or call can hold up the light.

A test that needs a slow file stops the worker that loads it. So no test depends on how long
anything takes: whatever waits for that file waits for ever.
"""

import contextlib
import json
import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta, timezone

import pytest
from dotlight.v1.library_pb2 import SaveScriptRequest
from support import boards
from support.broker import Broker
from support.harness import BUILD, SPARE_PORT, call, dotlight, eventually, refused, request
from support.media_files import NEVER_LOADS, NEVER_RETURNS, scene, script, slow_gif, upload
from support.workers import OWN_SESSION, freeze_worker, page_faults_of_workers, workers

RED, GREEN, BLUE = [255, 0, 0], [0, 255, 0], [0, 0, 255]
FILLED = {"parameters": {"fit": "stretch"}}
# A script is stopped after 2 seconds of the processor. Its worker has a low priority, so on a busy
# host it can take a minute to get that much.
STOP_TIMEOUT_S = 120

# The sandbox looks at the time every 200 instructions, and can name the line only if it does so in
# the half second before the kernel ends the worker. With a string of this length, 200 instructions
# take some tens of milliseconds, and the limit on instructions is still minutes away.
SLOW_INSTRUCTIONS = """local s = "\\0"
for i = 1, 16 do s = s .. s end
while s < s .. '' or 1 do end"""


@pytest.fixture
def state(tmp_path):
    for name in ["media", "scripts"]:
        (tmp_path / name).mkdir()
    for color in ["red", "lime"]:
        (tmp_path / f"media/{color}.gif").write_bytes(slow_gif(color))
    return tmp_path


def board(*size, **settings):
    return boards.single(*size, fades={"scene_s": 0}, **settings)


@pytest.fixture
def launch(start, state):
    flags = ["--state-dir", state]
    return lambda config=None: start(config or board(), flags=flags, prefix=OWN_SESSION)


@pytest.fixture
def background():
    """Yields a function that begins a call on another thread, and returns its future."""
    pool = ThreadPoolExecutor(32)
    yield lambda method, **fields: pool.submit(call, method, **fields)
    pool.shutdown(wait=False)


def show_blue(daemon):
    call("SetEffect", name="solid", parameters={"color": "#0000ff"})
    eventually(daemon.first_pixel, BLUE)


def write_config(daemon, config):
    daemon.hardware.config_path.write_text(json.dumps(config))


def assert_the_light_obeys(daemon):
    call("SetBrightness", brightness=0)
    assert call("GetStatus")["brightness"] == 0
    assert request("GET", "/metrics").status == 200
    assert dotlight("brightness", "100")[0] == 0
    call("SetStandby", standby=False)
    stream = daemon.stream()
    stream.show(bytes(198))
    stream.close()


def test_a_script_that_never_returns_is_stopped_and_reported(launch):
    daemon = launch()
    call("SaveScript", name="stuck", source=NEVER_RETURNS)
    call("SetEffect", name="stuck")
    eventually(lambda: "stuck.lua: stopped after 2 seconds" in daemon.log, timeout=STOP_TIMEOUT_S)
    eventually(lambda: "stopped after 2 seconds" in str(call("GetStatus")["sceneProblems"]))
    eventually(lambda: (daemon.first_pixel(), workers(daemon)), ([0, 0, 0], []))


def test_a_stuck_script_holds_up_neither_another_scene_nor_the_exit(launch):
    daemon = launch()
    call("SaveScript", name="red", source=script())
    for finish in [show_blue, lambda daemon: daemon.stop()]:
        call("SetEffect", name="red")
        eventually(daemon.first_pixel, RED)
        worker = freeze_worker(daemon)
        finish(daemon)
        eventually(lambda: os.path.exists(f"/proc/{worker}"), False)


def test_a_script_that_never_loads_delays_nothing_else(launch, state):
    for number in range(30):
        (state / f"scripts/bad{number}.lua").write_text(NEVER_LOADS)
    (state / "scripts/good.lua").write_text(script())
    saved = {"version": 1, "scene": {"layers": [{"effect": "good"}]}}
    (state / "scenes.json").write_text(json.dumps(saved))
    daemon = launch()
    eventually(daemon.first_pixel, RED)
    assert_the_light_obeys(daemon)
    eventually(lambda: "bad0.lua: stopped after 2 seconds" in daemon.log, timeout=STOP_TIMEOUT_S)
    errors = {each["name"]: each["error"] for each in call("ListEffects")["effects"]}
    assert "stopped after 2 seconds" in errors["bad0"] and errors["good"] == ""


@pytest.mark.parametrize(
    "source, cause",
    [
        (NEVER_LOADS, "s.lua: stopped after 2 seconds"),
        (SLOW_INSTRUCTIONS, "s.lua:3: stopped after 2 seconds"),
        ("x = " + "(" * 100_000, "overflow"),
    ],
    ids=["library function", "slow instructions", "nesting"],
)
def test_saving_a_script_that_is_stuck_gives_the_cause(launch, source, cause):
    check = SaveScriptRequest(name="s", source=source, check_only=True)
    assert cause in launch().stub.SaveScript(check, timeout=STOP_TIMEOUT_S).error


def test_a_worker_that_is_killed_is_reported(launch):
    daemon = launch()
    call("SaveScript", name="red", source=script())
    call("SetEffect", name="red")
    eventually(daemon.first_pixel, RED)
    os.kill(workers(daemon)[0], signal.SIGKILL)
    eventually(lambda: "red.lua: its process was killed" in daemon.log)
    call("SetEffect", name="red")
    eventually(lambda: (daemon.first_pixel(), call("GetStatus")["sceneProblems"]), (RED, []))


def test_the_light_obeys_while_a_picture_loads(launch, background):
    daemon = launch()
    show_blue(daemon)
    # These are more calls than the HTTP server has threads.
    playing = [background("SetScene", scene=scene("red.gif", **FILLED)) for _ in range(20)]
    worker = freeze_worker(daemon)
    assert_the_light_obeys(daemon)
    assert call("ReloadConfig")["restartedChips"] == []
    assert not any(each.done() for each in playing)
    eventually(daemon.first_pixel, BLUE)
    os.kill(worker, signal.SIGCONT)
    assert [each.result() for each in playing] == [{}] * 20
    eventually(daemon.first_pixel, RED)


def test_a_later_choice_wins_and_ends_the_loading(launch, background):
    daemon = launch()
    playing = background("SetScene", scene=scene("red.gif"))
    freeze_worker(daemon)
    show_blue(daemon)
    assert playing.result() == {}
    eventually(lambda: workers(daemon), [])
    assert (daemon.first_pixel(), call("GetStatus")["effect"]) == (BLUE, "solid")


def test_a_later_choice_wins_when_its_start_time_comes(launch, background):
    daemon = launch()
    playing = background("SetScene", scene=scene("red.gif"))
    freeze_worker(daemon)
    soon = datetime.now(timezone.utc) + timedelta(seconds=1.2)
    call("SetEffect", name="fire", startTime=soon.isoformat())
    assert (playing.result(), call("GetStatus")["effect"]) == ({}, "fire")


def test_the_check_of_an_upload_holds_up_no_other_picture(launch):
    daemon = launch()
    with ThreadPoolExecutor(1) as pool:
        uploading = pool.submit(upload, "new.gif", slow_gif("blue"))
        worker = freeze_worker(daemon)
        try:
            call("SetScene", scene=scene("red.gif", **FILLED))
        finally:
            os.kill(worker, signal.SIGCONT)
        assert uploading.result()["done"]


def test_a_script_is_read_again_if_its_worker_was_killed(launch, state):
    daemon = launch()
    slow = NEVER_LOADS.replace("math.max(table.unpack(t))", "for i = 1, 40 do x = s < s end")
    (state / "scripts/slow.lua").write_text(script(before=slow))
    os.kill(freeze_worker(daemon), signal.SIGKILL)
    eventually(lambda: "its process was killed" in call("ListEffects")["effects"][-1]["error"])
    eventually(lambda: call("ListEffects")["effects"][-1]["error"], "")
    call("SetEffect", name="slow")


def test_the_light_obeys_at_start_while_its_scene_loads(launch, state):
    blue = {"effect": "solid", "parameters": {"color": "#0000ff"}}
    layers = [blue, {"media": "red.gif", **FILLED}]
    (state / "scenes.json").write_text(json.dumps({"version": 1, "scene": {"layers": layers}}))
    (state / "media/red.gif").write_bytes(slow_gif("red", 400))
    daemon = launch()
    worker = freeze_worker(daemon)
    assert_the_light_obeys(daemon)
    assert "scene: its files are still loading" in dotlight("status")[1]
    eventually(daemon.first_pixel, BLUE)
    os.kill(worker, signal.SIGCONT)
    # A sanitized worker needs more than the usual timeout for this picture.
    eventually(
        lambda: (daemon.first_pixel(), call("GetStatus")["sceneLoading"]),
        (RED, False),
        timeout=STOP_TIMEOUT_S,
    )


def test_mqtt_switches_off_while_its_scene_loads(launch, tmp_path):
    with contextlib.closing(Broker(tmp_path)) as broker:
        daemon = launch(board(mqtt={"host": "127.0.0.1", "id": "a"}))
        eventually(lambda: broker.last("dotlight/a/availability"), "online")
        broker.publish("dotlight/a/set", {"scene": scene("red.gif", **FILLED)})
        worker = freeze_worker(daemon)
        broker.publish("dotlight/a/set", "OFF")
        eventually(lambda: call("GetStatus")["brightness"], 0)
        os.kill(worker, signal.SIGCONT)
        broker.publish("dotlight/a/set", "ON")
        eventually(daemon.first_pixel, RED)


def test_a_reload_loads_the_scene_for_the_new_canvas_while_frames_go_on(launch, background):
    daemon = launch()
    call("SetScene", scene=scene("red.gif", **FILLED))
    write_config(daemon, board(12))
    reloading = background("ReloadConfig")
    worker = freeze_worker(daemon)
    assert_the_light_obeys(daemon)
    assert call("GetStatus")["canvas"]["width"] == 6
    eventually(daemon.first_pixel, RED)
    os.kill(worker, signal.SIGCONT)
    reloading.result()
    status = call("GetStatus")
    assert (status["canvas"]["width"], status["sceneLoading"]) == (12, False)
    assert daemon.first_pixel() == RED


@pytest.mark.parametrize("how", ["exit", "new servers"])
def test_slow_calls_do_not_keep_the_servers_from_stopping(launch, how):
    daemon = launch()
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(refused, "SetScene", scene=scene("red.gif"))
        freeze_worker(daemon)
        if how == "exit":
            daemon.stop()
        else:
            write_config(daemon, board(api={"grpc_port": SPARE_PORT}))
            daemon.process.send_signal(signal.SIGHUP)
            eventually(lambda: daemon.log.count("Dashboard: "), 2)
        # The worker is still frozen, so only the servers' stop can end the call. They do not wait
        # until their refusal is sent, and may close the connection first. A timeout is a failure.
        with contextlib.suppress(ConnectionError):
            assert slow.result() == ("unavailable", "the API is stopping")
    if how == "new servers":
        call("SetScene", scene=scene("lime.gif", **FILLED))


def test_a_slow_choice_does_not_undo_a_later_off(launch):
    daemon = launch()
    with subprocess.Popen([BUILD / "dotlight", "media", "red.gif"]) as command:
        worker = freeze_worker(daemon)
        call("SetLight", on=False)
        os.kill(worker, signal.SIGCONT)
    assert command.returncode == 0 and not call("GetStatus")["on"]


def test_a_reload_that_waits_for_a_picture_does_not_delay_the_exit(launch):
    daemon = launch()
    call("SetScene", scene=scene("red.gif"))
    write_config(daemon, board(12))
    daemon.process.send_signal(signal.SIGHUP)
    freeze_worker(daemon)
    daemon.stop()
    assert "reloaded" not in daemon.log


def test_a_reload_goes_through_while_registers_are_read(launch, background):
    chips = [boards.chip("a", "LP5860", 0, 0, 0)]
    bus = {"type": "i2c", "device": "/dev/i2c-1", "speed_hz": 22_250, "chips": chips}
    # The frames fill this bus, so reading outlasts the reloads even on a busy host.
    launch(boards.board([bus], 6, 11, frame_rate=6, idle={"effect": "plasma"}))
    reading = background("ReadRegisters", chip="a")
    for _ in range(5):
        assert dotlight("reload")[1].endswith("\nreloaded\n")
    assert not reading.done()
    call("SetEffect", name="blackout")
    assert reading.result()["blocks"][0]["address"] == 0


def test_a_picture_is_decoded_once_for_all_its_uses(launch):
    daemon = launch()
    upload("new.gif", slow_gif("red", 2))
    decoded = page_faults_of_workers(daemon)
    assert decoded > 0
    call("SetScene", scene=scene("new.gif", "new.gif"))
    call("SavePreset", name="p", scene=scene("new.gif"))
    show_blue(daemon)
    call("PlayPreset", name="p")
    call("ReloadConfig")
    eventually(lambda: daemon.levels()["a"][90:93], [65535, 0, 0])
    assert page_faults_of_workers(daemon) == decoded


def test_a_playlist_loads_ahead_and_keeps_its_pictures(launch, state):
    def presets(seconds):
        names = ["red.gif", "lime.gif"]
        entries = [{"preset": name, "durationS": seconds} for name in names]
        return {
            "presets": [{"name": name, "scene": scene(name, **FILLED)} for name in names],
            "playlists": [{"name": "all", "entries": entries}],
        }

    saved = {"version": 1, **presets(600), "playlist": "all"}
    (state / "scenes.json").write_text(json.dumps(saved))
    # Each picture is larger than the cache for pictures that no playlist needs.
    daemon = launch(board(64, 64))
    eventually(
        lambda: (daemon.first_pixel(), workers(daemon), daemon.first_pixel()), (RED, [], RED)
    )
    call("SavePreset", name="waits for the second picture", scene=scene("lime.gif", **FILLED))
    decoded = page_faults_of_workers(daemon)
    call("SavePlaylist", playlist=presets(0.5)["playlists"][0])
    for expected in [GREEN, RED, GREEN]:
        eventually(daemon.first_pixel, expected)
    assert page_faults_of_workers(daemon) == decoded


def test_a_playlist_starts_to_load_its_next_entry_at_once(launch, state):
    presets = [{"name": "a", "scene": {}}, {"name": "b", "scene": scene("red.gif")}]
    entries = [{"preset": name, "durationS": 600} for name in "ab"]
    saved = {"version": 1, "presets": presets, "playlists": [{"name": "l", "entries": entries}]}
    (state / "scenes.json").write_text(json.dumps(saved))
    daemon = launch()
    call("PlayPlaylist", name="l")
    freeze_worker(daemon)
    status = call("GetStatus")
    assert (status["preset"], status["sceneLoading"]) == ("a", False)


def test_a_file_in_a_scene_that_is_loading_cannot_go_unnoticed(launch):
    daemon = launch()
    with ThreadPoolExecutor(1) as pool:
        playing = pool.submit(refused, "SetScene", scene=scene("red.gif"))
        worker = freeze_worker(daemon)
        call("DeleteMedia", name="red.gif")
        os.kill(worker, signal.SIGCONT)
        assert playing.result()[0] == "not_found"
