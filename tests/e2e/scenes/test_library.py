"""Tests scripts, uploads and previews through the API."""

import base64
import ctypes
import io
import json
import os
import random
import time

import pytest
from PIL import Image
from support import boards
from support.harness import ROOT, call, dotlight, eventually, refused
from support.media_files import saved, upload

IN_OPEN = 0x20
RED = "return {version = 1,\n  pixel = function() return 1, 0, 0 end}"


@pytest.fixture
def daemon(start):
    return start(boards.single(fades={"scene_s": 0}))


def files(daemon):
    state = daemon.hardware.folder / "state"
    return {str(path.relative_to(state)) for path in state.glob("*/*")}


def encoded(data):
    return base64.b64encode(data).decode()


def png(color):
    file = io.BytesIO()
    Image.new("RGB", (6, 11), color).save(file, "PNG")
    return file.getvalue()


def test_a_script_is_saved_checked_and_reloaded(daemon):
    assert call("SaveScript", name="Mine é", source=RED) == {"error": "", "line": 0}
    call("SetEffect", name="Mine é")
    eventually(lambda: daemon.levels()["a"][:3], [65535, 0, 0])
    call("SaveScript", name="Mine é", source=RED.replace("1, 0, 0", "0, 1, 0"))
    eventually(lambda: daemon.levels()["a"][:3], [0, 65535, 0])

    for body, cause in [("1 +,", "unexpected symbol"), ("nothing.x", "nil value")]:
        checked = call("SaveScript", name="b", source=RED.replace("1, 0, 0", body), checkOnly=True)
        assert checked["line"] == 2 and cause in checked["error"]
    assert files(daemon) == {"scripts/Mine é.lua"}

    # A broken script is saved, and the last version that loaded keeps playing.
    assert call("SaveScript", name="Mine é", source="return {")["line"] == 1
    assert call("GetScript", name="Mine é") == {"source": "return {"}
    for outdated in ["", RED]:
        assert "has changed" in refused("SaveScript", name="Mine é", previous=outdated)[1]
    call("SaveScript", name="Mine é", source="return {", previous="return {")
    assert daemon.levels()["a"][:3] == [0, 65535, 0]
    assert refused("DeleteScript", name="Mine é")[0] == "failed_precondition"
    call("SetEffect", name="fire")
    call("DeleteScript", name="Mine é")
    assert files(daemon) == set()
    assert "built-in" in refused("SaveScript", name="fire", source=RED)[1]


def test_names_cannot_leave_the_folder(daemon):
    for name in ["../x", "/tmp/x", "a/b", "..\\x", ".hidden", "..", "a\0b", "a\nb", "x" * 252, ""]:
        assert refused("SaveScript", name=name, source=RED)[0] == "invalid_argument"
        assert (
            refused("UploadMedia", name=name + ".png", data=encoded(png("red")))[0]
            == "invalid_argument"
        )
    for method in ["GetScript", "DeleteScript", "DeleteMedia"]:
        assert refused(method, name="../token")[0] == "not_found"
    assert files(daemon) == set()
    assert daemon.token()


def test_an_upload_replaces_a_file_only_when_it_is_whole_and_sound(daemon):
    assert call("UploadMedia", name="a.png", data=encoded(png("red")))["done"]
    call("SetScene", scene={"layers": [{"media": "a.png"}]})
    blue = png("blue")
    begun = call("UploadMedia", name="a.png", size=len(blue), data=encoded(blue[:30]))
    assert (begun["offset"], begun["done"]) == ("30", False)
    for fields, cause in [
        ({"name": "a.png", "data": encoded(blue[:40])}, "'a.png': it is damaged"),
        ({"name": "a.fseq", "data": encoded(random.randbytes(99))}, "'a.fseq': "),
        ({"name": "a.png", "size": 3, "data": encoded(blue)}, "but size was 3"),
        ({"name": "a.png", "size": 2**25 + 1}, "the limit is 33554432"),
        ({"name": "a.exe", "data": "AA=="}, "must end in one of .png"),
        ({"uploadId": begun["uploadId"], "offset": 0}, "offset must be 30"),
        ({"uploadId": "x"}, "no upload 'x'"),
    ]:
        assert cause in refused("UploadMedia", **fields)[1]
    eventually(lambda: daemon.levels()["a"][:3], [65535, 0, 0])

    assert call("UploadMedia", uploadId=begun["uploadId"], offset=30, data=encoded(blue[30:]))[
        "done"
    ]
    eventually(lambda: daemon.levels()["a"][:3], [0, 0, 65535])
    assert files(daemon) == {"media/a.png"}
    assert "is used by the scene" in refused("DeleteMedia", name="a.png")[1]
    call("SetEffect", name="fire")
    call("DeleteMedia", name="a.png")
    assert files(daemon) == set()


def test_unfinished_uploads_are_limited_and_leave_nothing(daemon, start):
    for _ in range(4):
        call("UploadMedia", name="a.png", size=100)
    assert refused("UploadMedia", name="a.png", size=100)[0] == "resource_exhausted"
    daemon.kill()
    assert len(files(daemon)) == 4
    start(boards.single(), flags=["--state-dir", daemon.hardware.folder / "state"])
    assert files(daemon) == set()


def test_a_preview_is_drawn_apart_from_the_leds(daemon):
    size = {"width": 2, "height": 1}
    frames = call("PreviewEffect", name="solid", parameters={"color": "#102030"}, **size)["frames"]
    assert frames == [encoded(bytes([16, 32, 48] * 2))]
    call("SaveScript", name="t", source=RED.replace("() return 1", "(x, y, t) return t"))
    frames = call("PreviewEffect", name="t", frames=3, startS=0.2, stepS=0.4, **size)["frames"]
    assert [base64.b64decode(frame)[0] for frame in frames] == [51, 153, 255]
    assert not any(daemon.levels()["a"])

    call("SaveScript", name="t", source=RED.replace("return 1, 0, 0", "while true do end"))
    assert refused("PreviewEffect", name="t", **size)[0] == "failed_precondition"
    for size in [{}, {"width": 2**32 - 1, "height": 2**32 - 1, "frames": 2**32 - 1}]:
        assert "262144" in refused("PreviewEffect", name="fire", **size)[1]


def test_a_palette_is_in_use_whatever_its_parameter_is_called(daemon):
    source = "return {version = 1, pixel = hsv, parameters = {{name = 'a', type = 'palette'}}}"
    call("SaveScript", name="s", source=source)
    call("SavePalette", palette={"name": "Mine", "colors": ["#ff0000"]})
    call("SetEffect", name="s", parameters={"a": "Mine"})
    assert "is used by" in refused("DeletePalette", name="Mine")[1]
    call("SetEffect", name="text", parameters={"text": "Mine"})
    call("DeletePalette", name="Mine")


def test_a_large_library_is_left_alone_until_it_changes(start, tmp_path):
    media = tmp_path / "media"
    media.mkdir()
    for number in range(4000):
        (media / f"{number}.png").touch()
    start(boards.single(), flags=["--state-dir", tmp_path])
    revision = call("GetStatus")["catalogRevision"]

    libc = ctypes.CDLL(None)
    with open(libc.inotify_init1(os.O_NONBLOCK), "rb", buffering=0) as openings:
        assert libc.inotify_add_watch(openings.fileno(), bytes(media), IN_OPEN) > 0
        time.sleep(1.2)
        assert openings.read(4096) is None
    (media / "new.png").touch()
    eventually(lambda: call("GetStatus")["catalogRevision"] != revision)


def test_the_watch_follows_folders_that_come_and_go_and_links(start, tmp_path):
    def await_pixel(levels):
        eventually(lambda: daemon.levels()["a"][:3], levels)

    library, elsewhere = tmp_path / "not/yet", tmp_path / "elsewhere.png"
    saved = {"version": 1, "scene": {"layers": [{"media": "a.png"}]}}
    (tmp_path / "scenes.json").write_text(json.dumps(saved))
    daemon = start(boards.single(library=str(library)), flags=["--state-dir", tmp_path])
    (library / "media").mkdir(parents=True)
    (library / "media/a.png").write_bytes(png("red"))
    await_pixel([65535, 0, 0])

    library.rename(tmp_path / "old")
    await_pixel([0, 0, 0])
    (library / "media").mkdir(parents=True)
    elsewhere.write_bytes(png("blue"))
    (library / "media/a.png").symlink_to(elsewhere)
    await_pixel([0, 0, 65535])
    elsewhere.write_bytes(png("lime"))
    await_pixel([0, 65535, 0])


def test_a_name_cannot_reorder_the_log_or_the_terminal(start):
    name = "a\u202eb\u2066"
    daemon = start(boards.single(name=name))
    call("SavePreset", name=name)
    call("PlayPreset", name=name)
    assert call("GetStatus")["preset"] == name
    commands = [["status"], ["scenes"], ["preset", name + "?"], ["status", "--json"]]
    for text in [daemon.log, *(dotlight(*each)[1] for each in commands)]:
        assert "a\\u202eb\\u2066" in text and not set(text) & set(name[1::2])


def test_a_long_name_in_any_script_is_stored_and_downloaded(start):
    start(boards.single())
    name = "я" * 125 + "a.bmp"
    content = saved(Image.frombytes("RGB", (500, 500), random.randbytes(750_000)), "BMP")
    upload(name, content)
    first = call("DownloadMedia", name=name)
    rest = call("DownloadMedia", name=name, offset=512 * 1024)
    assert base64.b64decode(first["data"]) + base64.b64decode(rest["data"]) == content
    assert (first["size"], first["version"]) == (str(len(content)), rest["version"])
    assert "offset must be at most" in refused("DownloadMedia", name=name, offset=1 << 63)[1]
    assert call("SaveScript", name="я" * 100, source="\n)")["line"] == 2
    assert refused("DownloadMedia", name="../token")[0] == "not_found"
    assert "1 to 255 bytes" in refused("UploadMedia", name="a" + name)[1]


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/examples/library/scripts/*.lua")))
def test_an_example_script_draws_at_any_size(start, path):
    start(boards.single())
    for width, height in [(1, 1), (60, 1), (1, 9), (6, 11), (24, 17)]:
        preview = {"width": width, "height": height, "frames": 400, "stepS": 0.1}
        reply = call("SaveScript", name="a", source=path.read_text(), preview=preview)
        assert reply["error"] == ""
    assert any(base64.b64decode(reply["preview"]["frames"][-1 if "clock" in path.name else 3]))


def test_a_preview_has_what_the_script_prints_up_to_its_error(start):
    start(boards.single())
    source = """print("top", 1, nil, "\\27") return {version = 1, parameters = {{name = "a"}},
        frame = function(t, p) print(p.a) assert(t < %d, "late") end, pixel = hsv}"""
    source = source.replace("hsv", "function() return 0, 0, 0 end")
    preview = {"width": 1, "height": 1, "frames": 200, "stepS": 1}
    preview["parameters"] = {"a": 0.5, "gone": 1}
    reply = call("SaveScript", name="a", source=source % 1, checkOnly=True, preview=preview)
    assert (reply["line"], len(reply["preview"]["frames"])) == (2, 1)
    assert reply["preview"]["printed"] == ["top 1 nil \\x1b", "0.5", "0.5"]
    source = "for i = 1, 999 do print(i) end " + source % 999
    reply = call("SaveScript", name="a", source=source, checkOnly=True, preview=preview)
    assert len(reply["preview"]["printed"]) == 100
