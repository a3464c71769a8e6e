"""Tests scenes, scripts and pictures, from the API to the dots."""

import io
import json
import struct
import zlib

import pytest
from PIL import Image
from support import boards
from support.harness import BUILD, ROOT, call, eventually, request, run
from support.senders import ARTNET_PORT, art_dmx, send

RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)


@pytest.fixture
def library(tmp_path):
    for name in ["media", "scripts"]:
        (tmp_path / name).mkdir()
    return tmp_path


@pytest.fixture
def daemon(start, library):
    zones = [{"name": "corner", "width": 2, "height": 2}]
    return start(boards.single(library=str(library), zones=zones, fades={"scene_s": 0}))


def corner(daemon):
    """Returns the four pixels at the top left, row by row."""
    levels = daemon.levels()["a"]
    return [tuple(round(level / 257) for level in levels[at : at + 3]) for at in (0, 3, 18, 21)]


def error_message(method, **fields):
    return json.loads(request("POST", f"/api/v1/{method}", json.dumps(fields)).text)["message"]


def picture(colors, side=8):
    image = Image.new("RGB", (2, 2))
    image.putdata(colors)
    return image.resize((2 * side, 2 * side), Image.Resampling.NEAREST)


def play(name, **layer):
    call("SetScene", scene={"layers": [{"media": name, "zone": "corner", **layer}]})


def test_what_was_acknowledged_survives_a_kill(start, tmp_path):
    flags = ["--state-dir", tmp_path]
    daemon = start(boards.single(), flags=flags)
    for command in [
        "effect solid color=#ff0000",
        "save-preset Red",
        "effect fire",
        "preset Red",
        "brightness 20",
    ]:
        assert run(BUILD / "dotlight", *command.split()).returncode == 0
    daemon.kill()
    daemon = start(boards.single(), flags=flags)
    eventually(lambda: corner(daemon), [(51, 0, 0)] * 4)
    assert "showing the preset Red" in run(BUILD / "dotlight", "status").stdout


def test_a_change_that_cannot_be_saved_says_so(start):
    daemon = start(boards.single(), flags=["--state-dir", "/proc/nowhere"])
    assert "could not be saved" in error_message("SetEffect", name="solid")
    eventually(lambda: any(daemon.levels()["a"]))


def test_live_input_is_a_layer(daemon):
    def solid(color, **more):
        return {"effect": "solid", "parameters": {"color": color}, **more}

    layers = [
        solid("#ff0000"),
        {"live": True, "blend": "BLEND_MODE_ADD"},
        solid("#000000", zone="corner", opacity=0.8),
    ]
    call("SetScene", scene={"layers": layers})
    daemon.stream().show(bytes(GREEN) * 66)
    assert corner(daemon) == [(51, 51, 0)] * 4
    assert daemon.levels()["a"][6:9] == [65535, 65535, 0]


def test_a_script_is_reloaded_on_save_and_stopped_at_its_line(daemon, library):
    def save(body, encoding="utf-8"):
        source = f"return {{version = 1, pixel = function(x, y)\r\n{body}\r\nend}}"
        (library / "scripts/mine.lua").write_bytes(source.encode(encoding))

    def error():
        return call("ListEffects")["effects"][-1]["error"]

    save("return x, y, 0", "utf-16")
    call("SetEffect", name="mine")
    eventually(lambda: corner(daemon), [BLACK, RED, GREEN, (255, 255, 0)])
    save("return 0, 0, 1 -- ä", "cp1252")
    eventually(lambda: corner(daemon), [BLUE] * 4)

    save("return 0, 0, ,")
    eventually(lambda: error().startswith("mine.lua:2:"))
    assert corner(daemon) == [BLUE] * 4

    save("return 0, 0, 0 end, description = 'Grün', frame = function()", "cp1252")
    eventually(lambda: "save the file as UTF-8" in error())

    save("while true do end")
    eventually(lambda: "mine.lua:2: stopped" in str(call("GetStatus")["sceneProblems"]))
    eventually(lambda: "mine.lua:2: stopped" in daemon.log)
    save("return 1, 0, 0")
    eventually(lambda: corner(daemon), [RED] * 4)
    assert call("GetStatus")["sceneProblems"] == []


def test_scripts_are_not_disturbed_by_other_changes(daemon, library):
    (library / "scripts/s.lua").write_text(
        """local count = 0
        return {version = 1, parameters = {{name = "n", max = 99}}, pixel = function(x, y, t, p)
          count = count + 1
          assert(p.n < 99 or count < 3000)
          return 1, t > 0 and 1 or 0, 0
        end}"""
    )

    def show(n):
        still = {"effect": "s", "speed": 0, "parameters": {"n": n}}
        call("SetScene", scene={"layers": [still, {"effect": "s", "opacity": 0}]}, transient=True)

    show(0)
    eventually(lambda: corner(daemon), [RED] * 4)
    for n in [0, *range(20)]:
        show(n)
        assert {corner(daemon)[0] for _ in range(10)} == {RED}

    call("SetEffect", name="s", parameters={"n": 99})
    eventually(lambda: len(call("GetStatus")["sceneProblems"]), 1)
    (library / "media/new.png").touch()
    assert len(call("ListMedia")["media"]) == 1
    call("SavePalette", palette={"name": "New", "colors": ["#000000"]})
    assert len(call("GetStatus")["sceneProblems"]) == 1


def test_the_example_script_runs(start):
    daemon = start(boards.single(library=str(ROOT / "config/examples/library")))
    call("SetEffect", name="rings", parameters={"palette": "#00ff00"})
    eventually(lambda: corner(daemon), [GREEN] * 4)


@pytest.mark.parametrize(
    "name, mode", [("a.png", "RGB"), ("a.png", "P"), ("a.PNG", "RGBA"), ("a.gif", "P")]
)
def test_a_picture_is_scaled_to_its_zone(daemon, library, name, mode):
    picture([RED, GREEN, BLUE, BLACK]).convert(mode).save(library / "media" / name)
    play(name)
    eventually(lambda: corner(daemon), [RED, GREEN, BLUE, BLACK])
    assert not any(daemon.levels()["a"][6:18])


def test_scaling_averages_light_and_keeps_the_shape(daemon, library):
    stripes = Image.new("RGB", (8, 4))
    stripes.putdata([RED, BLACK] * 16)
    stripes.save(library / "media/a.png")
    # Half of the light is 188 in sRGB.
    for fit, lower_row in [("cover", 188), ("contain", 0), ("stretch", 188)]:
        play("a.png", parameters={"fit": fit})
        eventually(lambda: corner(daemon), [(188, 0, 0)] * 2 + [(lower_row, 0, 0)] * 2)


@pytest.mark.parametrize("progressive", [False, True])
def test_a_photo_is_turned_as_its_camera_says(daemon, library, progressive):
    exif = Image.Exif()
    exif[0x0112] = 6  # This orientation tag asks for a clockwise rotation.
    picture([RED, GREEN, BLUE, BLACK]).save(
        library / "media/a.jpg", exif=exif, quality=100, subsampling=0, progressive=progressive
    )
    play("a.jpg")
    eventually(
        lambda: [tuple(255 * round(v / 255) for v in each) for each in corner(daemon)],
        [BLUE, RED, BLACK, GREEN],
    )


def test_a_gif_plays_its_frames(daemon, library):
    frames = [[RED, RED, RED, RED], [RED, GREEN, RED, RED], [RED, GREEN, BLUE, RED]]
    first, *rest = [picture(colors) for colors in frames]
    first.save(library / "media/a.gif", save_all=True, append_images=rest, duration=300)
    play("a.gif")
    for colors in [*frames, frames[0]]:
        eventually(lambda: corner(daemon), colors)


def test_a_show_plays_from_its_channel(daemon, library):
    frames = [bytes(3) + bytes(color) * 4 for color in (RED, BLUE)]
    header = struct.pack("<4sHBBHIIB9x", b"PSEQ", 28, 0, 1, 28, 15, 2, 250)
    (library / "media/a.fseq").write_bytes(header + b"".join(frames))
    assert run(BUILD / "dotlight", "media", "a.fseq").returncode == 0
    play("a.fseq", parameters={"first_channel": 4})
    for color in (BLUE, RED):
        eventually(lambda: corner(daemon), [color] * 4)


def test_a_bad_picture_is_refused_and_the_scene_stays(daemon, library):
    def saved(kind):
        file = io.BytesIO()
        picture([RED, GREEN, BLUE, BLACK]).save(file, kind)
        return file.getvalue()

    header = b"IHDR" + struct.pack(">IIBBBBB", 10000, 10000, 8, 2, 0, 0, 0)
    huge = saved("png")[:12] + header + struct.pack(">I", zlib.crc32(header)) + saved("png")[33:]
    for content, cause in [
        (b"", "holds no PNG, JPEG, GIF"),
        (saved("png")[:50], "damaged"),
        (saved("gif")[:-9], "damaged"),
        (huge, "10000 by 10000 pixels; the limit"),
        (b"GIF89a\xff\xff\xff\xff\0\0\0;", "65535 by 65535 pixels; the limit"),
        (bytes(33 << 20), "32 MiB"),
    ]:
        (library / "media/a.png").write_bytes(content)
        assert cause in error_message("SetScene", scene={"layers": [{"media": "a.png"}]})
    assert call("GetStatus")["effect"] == "blackout"


def test_wiring_and_maps_light_the_right_dots(start, tmp_path, back_end):
    def lit(daemon):
        return {dot: level // 257 for dot, level in enumerate(daemon.levels()["a"]) if level}

    def board(**keys):
        config = boards.single(**keys)
        config.pop("canvas", None)
        config["buses"][0]["chips"][0].pop("layout", None)
        return config

    table = "chip,line,sink,color,x,y\na,10,17,red,1,0\na,0,1,green,1,0\na,3,0,blue,0,0\n"
    (tmp_path / "keys.csv").write_text(table)
    daemon = start(board(wiring=str(tmp_path / "keys.csv")), back_end)
    daemon.stream().show(bytes([1, 2, 3, 4, 5, 6]))
    eventually(lambda: lit(daemon), {197: 4, 1: 5, 54: 3})
    daemon.stop()

    (tmp_path / "star.xmodel").write_text('<custommodel CustomModel="3,,1"/>')
    inputs = {"artnet": {"by_led": True}}
    daemon = start(board(led_map=str(tmp_path / "star.xmodel"), inputs=inputs), back_end)
    send(art_dmx(0, bytes(range(1, 10))), "127.0.0.1", ARTNET_PORT)
    eventually(lambda: lit(daemon), {0: 1, 1: 2, 2: 3, 6: 7, 7: 8, 8: 9})
