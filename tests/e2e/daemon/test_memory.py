"""Tests that what users bring fits a small host, and that its memory is given back."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import boards
from support.harness import SANITIZED, call, eventually, refused, request
from support.heavy_mix import CANVAS, CAP, GREEDY, run_mix
from support.media_files import MIB, gif, photo_jpeg, photo_png, scene, upload
from support.workers import OWN_SESSION, mebibytes, memory_samples

pytestmark = pytest.mark.skipif(bool(SANITIZED), reason="sanitizers need memory of their own")


@pytest.fixture
def launch(start, tmp_path):
    """Yields a function that starts a daemon under the cap, with the given media files."""

    def launch_daemon(files, *size):
        (tmp_path / "media").mkdir()
        for name, content in files.items():
            (tmp_path / "media" / name).write_bytes(content)
        config = boards.single(*size, fades={"scene_s": 0}, inputs={})
        return start(config, flags=["--state-dir", tmp_path], prefix=[*OWN_SESSION, *CAP])

    return launch_daemon


def await_level(daemon, before):
    call("SetEffect", name="blackout")
    eventually(lambda: mebibytes(daemon) - before < 10)


@pytest.mark.parametrize(
    "name, make",
    [
        ("a.png", photo_png),
        ("a.jpg", photo_jpeg),
        ("progressive.jpg", lambda: photo_jpeg(progressive=True, subsampling=0)),
    ],
)
def test_a_photo_of_48_megapixels_needs_little(launch, name, make):
    daemon = launch({})
    with memory_samples(daemon) as samples:
        upload(name, make())
        call("SetScene", scene=scene(name, parameters={"fit": "cover"}))
    eventually(lambda: [round(level / 4369) for level in daemon.levels()["a"][:3]], [15, 0, 0])
    assert max(samples) - samples[0] < 30


def test_a_progressive_photo_on_a_wide_canvas_plays_if_it_fits_or_the_cause_is_true(launch):
    files = {f"{n}.jpg": photo_jpeg(progressive=True, subsampling=n) for n in (0, 2)}
    daemon = launch(files, 2000, 11)
    cover = {"parameters": {"fit": "cover"}}
    with memory_samples(daemon) as samples:
        call("SetScene", scene=scene("2.jpg", **cover))
        code, message = refused("SetScene", scene=scene("0.jpg", **cover))
    assert code == "resource_exhausted" and "'0.jpg': it needs 2" in message
    assert "of the 160 that pictures, shows and scripts may use" in message
    assert max(samples) < 256


def test_an_animation_that_is_played_and_deleted_leaves_nothing(launch):
    daemon = launch({}, *CANVAS)
    before = mebibytes(daemon)
    upload("a.gif", gif(2775))
    for fit in ["contain", "cover"]:
        call("SetScene", scene=scene("a.gif", parameters={"fit": fit}))
    assert mebibytes(daemon) - before > 40
    await_level(daemon, before)
    call("DeleteMedia", name="a.gif")


def progress():
    status = call("GetStatus")
    return status["preset"], status["sceneLoading"], status["sceneProblems"]


@pytest.mark.parametrize(
    "layers",
    [scene("2.gif", "3.gif", "4.gif")["layers"], [{"effect": "greedy"}] * 2],
    ids=["pictures", "scripts"],
)
def test_a_scene_that_fits_only_alone_plays_once_the_old_one_has_gone(launch, layers):
    files = {f"{n}.gif": gif(2775, color=(255 * (n == 4), 0, 0)) for n in range(5)}
    daemon = launch({**files, "old.gif": gif(2775)}, *CANVAS)
    call("SaveScript", name="greedy", source=GREEDY)
    call("SavePreset", name="old", scene=scene("0.gif", "1.gif", "old.gif"))
    call("PlayPreset", name="old")
    call("SavePreset", name="new", scene={"layers": layers})
    entries = [{"preset": "old", "durationS": 1}, {"preset": "new", "durationS": 600, "fadeS": 1}]
    call("SavePlaylist", playlist={"name": "l", "entries": entries})
    for method, name in [("PlayPlaylist", "l"), ("PlayPreset", "old"), ("PlayPreset", "new")]:
        call(method, name=name)
        preset, red = ("old", 0) if name == "old" else ("new", 65535)
        eventually(lambda: (daemon.levels()["a"][0], progress()), (red, (preset, False, [])))


def test_any_mix_stays_under_the_cap(launch):
    daemon = launch({}, *CANVAS)
    with memory_samples(daemon) as samples:
        run_mix()
    assert 100 < max(samples) < 256
    await_level(daemon, samples[0])


def test_a_large_reply_costs_memory_in_proportion_and_gives_it_back(start):
    config = boards.many_chips(320, 20)
    for chip in boards.chips_of(config):
        chip["part"] = "LP5860"
        chip["layout"]["y"] *= 11
    config["canvas"]["height"] = 88
    daemon = start({**config, "frame_rate": 10}, prefix=CAP)
    with memory_samples(daemon) as samples, ThreadPoolExecutor(3) as pool:
        replies = list(pool.map(lambda _: request("POST", "/api/v1/GetLayout").text, range(3)))
    assert len(json.loads(replies[0])["chips"]) == 320
    assert max(samples) - samples[0] < 10 * len(replies[0]) / MIB
    await_level(daemon, samples[0])
