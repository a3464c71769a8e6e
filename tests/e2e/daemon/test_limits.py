"""Tests each documented limit: exactly at the limit where that is cheap, and one past it.

The harness caps the memory and the time of every program. The limits on connections, sources,
watchers and uploads are tested with their features.
"""

import collections
import contextlib
import io
import json
import os
import re
import signal
import socket
import zlib

import grpc
import pytest
from dotlight.v1 import controller_pb2, controller_pb2_grpc, scenes_pb2
from PIL import Image
from support import boards
from support.harness import (
    BUILD,
    CAPPED,
    TIMEOUT_S,
    call,
    eventually,
    refusal,
    refused,
    request,
    run,
)
from support.media_files import MIB, fseq, gif, png, slow_gif
from support.workers import OWN_SESSION, freeze_worker

KIB = 1024


def padded(text, size):
    return text + " " * (size - len(text))


def with_file(key, name, text):
    config = boards.single(**{key: name}, inputs={})
    del config["canvas"], boards.chips_of(config)[0]["layout"]
    return config, {name: text}


def patched(patches):
    return boards.single(inputs={"sacn": {"patches": patches}})


def on_wall(width, height):
    return boards.single(wall={"width": width, "height": height}, inputs={})


def nested(depth, opening="[", closing="]"):
    return opening * depth + closing * depth


def names(count, form):
    return [form.format(number) for number in range(count)]


XMODEL = '<custommodel parm1="1" parm2="1" CustomModel="1"/>'
MODEL_WITH = XMODEL[:-2] + "><!-- <a> --><b c='>'/>{}</custommodel>"
WIRING = "chip,line,sink,color,x,y\na,0,0,white,0,0\n"
CONFIG_LIMITS = {
    "file": (512 * KIB, lambda size: padded(json.dumps(boards.single()), size)),
    "buses": (32, lambda count: boards.many_chips(count, count)),
    "chips": (1024, boards.many_chips),
    "canvas": (65_536, lambda area: boards.single(area // 16, 16 + area % 16, inputs={})),
    "wall": (16_777_216, lambda area: on_wall(area // 4096, 4096 + area % 2)),
    "wall's side": (65_536, lambda side: on_wall(side, 11)),
    "frame rate": (1000, lambda rate: boards.single(frame_rate=rate)),
    "zones": (256, lambda count: boards.single(zones=[{"name": z} for z in names(count, "z{}")])),
    "patches": (64, lambda count: patched([{}] * count)),
    "universes": (
        1280,
        lambda count: boards.single(
            count, 11, inputs={"sacn": {"channels_per_universe": 33, "universe": 1}}
        ),
    ),
    "allowed": (64, lambda n: boards.single(inputs={"ddp": {"allow": names(n, "10.0.0.{}")}})),
    "hosts": (64, lambda count: boards.single(api={"hosts": names(count, "h{}")})),
    "origins": (64, lambda count: boards.single(api={"origins": names(count, "http://h{}")})),
    "groups": (16, lambda n: boards.single(mqtt={"host": "b", "groups": names(n, "g{}")})),
    "wiring": (512 * KIB, lambda size: with_file("wiring", "w.csv", padded(WIRING, size))),
    "ledmap": (MIB, lambda size: with_file("led_map", "m.json", padded('{"map": [0]}', size))),
    "json nesting": (
        32,
        lambda n: with_file("led_map", "m.json", f'{{"map": [0], "n": {nested(n - 1)}}}'),
    ),
    "xml nesting": (
        32,
        lambda n: with_file("led_map", "m.xmodel", MODEL_WITH.format(nested(n - 1, "<a>", "</a>"))),
    ),
    "xml": (16 * MIB, lambda size: with_file("led_map", "m.xmodel", padded(XMODEL, size))),
}


def check(folder, config):
    config, files = config if isinstance(config, tuple) else (config, {})
    files = {"c.yaml": config if isinstance(config, str) else json.dumps(config), **files}
    for name, text in files.items():
        (folder / name).write_text(text)
    return run(*CAPPED, BUILD / "dotlightd", "--check", "--config", folder / "c.yaml")


@pytest.mark.parametrize("name", CONFIG_LIMITS)
def test_a_configuration(tmp_path, name):
    limit, make = CONFIG_LIMITS[name]
    within, past = check(tmp_path, make(limit)), check(tmp_path, make(limit + 1))
    assert (within.returncode, past.returncode) == (0, 2), within.stderr
    # The path and the place of the mistake have digits too, which must not pass for the limit.
    message = past.stderr.partition("error: ")[2].replace(str(tmp_path), "")
    forms = [limit, f"{limit / KIB:g} KiB", f"{limit / MIB:g} MiB"]
    assert any(re.search(rf"\b{form}\b", message) for form in forms), past.stderr


@pytest.mark.parametrize(
    "config",
    [
        "[" * 200_000,
        "a: " + "{a: " * 100_000,
        "- " * 200_000,
        with_file("led_map", "m.json", '{"map": ' + "[" * 500_000),
        with_file("led_map", "m.xmodel", "<a>" * 1_000_000 + "</a>" * 1_000_000),
        boards.single(wiring="/dev/zero"),
    ],
    ids=["lists", "maps", "blocks", "json", "xml", "endless"],
)
def test_nesting_and_files_without_end(tmp_path, config):
    result = check(tmp_path, config)
    assert result.returncode == 2 and "error: " in result.stderr


def test_the_nesting_of_yaml(tmp_path):
    errors = [check(tmp_path, f"name: {nested(depth)}").stderr for depth in (31, 32)]
    assert ["the limit is 32 levels" in each for each in errors] == [False, True]


def script(parameters="", body=""):
    return f"{body}\nreturn {{version = 1, parameters = {{{parameters}}}, pixel = function() end}}"


def save_script(source):
    return "SaveScript", {"name": "s", "source": source.replace("() end", "() return 0,0,0 end")}


def listed(count, form):
    return ", ".join(names(count, form))


SOLID = {"effect": "solid"}
CALL_LIMITS = {
    "layers": (16, lambda count: ("SetScene", {"scene": {"layers": [SOLID] * count}})),
    "speed": (10, lambda speed: ("SetEffect", {"name": "fire", "speed": speed})),
    "text": (256, lambda n: ("SetEffect", {"name": "text", "parameters": {"text": "ü" * n}})),
    "name": (255, lambda size: ("SavePreset", {"name": "n" * size})),
    "colours": (
        32,
        lambda n: ("SavePalette", {"palette": {"name": "p", "colors": ["#112233"] * n}}),
    ),
    "schedule": (
        256,
        lambda n: ("SetSchedule", {"entries": [{"time": "1:00", "brightness": 1}] * n}),
    ),
    "playlist": (
        256,
        lambda count: (
            "SavePlaylist",
            {"playlist": {"name": "l", "entries": [{"preset": "p", "durationS": 1}] * count}},
        ),
    ),
    "selectors": (256, lambda count: ("SetDots", {"chip": "a", "dots": [{"line": 0}] * count})),
    "preview": (262_144, lambda n: ("PreviewEffect", {"name": "solid", "width": n, "height": 1})),
    "source": (512 * KIB, lambda size: save_script(padded(script(), size - len("return 0,0,0 ")))),
    "parameters": (32, lambda count: save_script(script(listed(count, "{{name = 'p{}'}}")))),
    "choices": (
        64,
        lambda n: save_script(
            script("{name = 'c', type = 'choice', choices = {" + listed(n, "'c{}'") + "}}")
        ),
    ),
}


def error_of(method, fields):
    """Returns the call's error message, or the script error in its response, if there is one."""
    reply = json.loads(request("POST", f"/api/v1/{method}", json.dumps(fields)).text)
    return reply.get("message") or reply.get("error")


def test_the_fields_of_calls(start):
    start(boards.single())
    call("SavePreset", name="p")
    for name, (limit, make) in CALL_LIMITS.items():
        assert not error_of(*make(limit)), name
        assert str(limit) in error_of(*make(limit + 1)), name


def test_what_a_script_may_use(start):
    start(boards.single())
    doubled = "local s = 'x' for i = 1, {} do s = s .. s end"
    for within, past, cause in [
        (doubled.format(22), doubled.format(24), "memory"),
        ("for i = 1, 900000 do end", "for i = 1, 1400000 do end", "instructions"),
    ]:
        assert not error_of(*save_script(script(body=within)))
        assert cause in error_of(*save_script(script(body=past)))


def test_what_is_saved(start, tmp_path):
    kept = names(256, "n{}")
    entries = [{"preset": "n0", "durationS": 1}]
    state = {
        "version": 1,
        "presets": [{"name": name, "scene": {}} for name in kept],
        "palettes": [{"name": name, "colors": ["#000000"]} for name in kept],
        "playlists": [{"name": name, "entries": entries} for name in kept],
    }
    (tmp_path / "scenes.json").write_text(padded(json.dumps(state), 4 * MIB))
    for folder, files in [("scripts", names(256, "{}.lua")), ("media", names(4096, "{}.png"))]:
        (tmp_path / folder).mkdir()
        for name in files:
            (tmp_path / folder / name).write_text(save_script(script())[1]["source"])
    daemon = start(boards.single(), flags=["--state-dir", tmp_path])
    for method, fields, limit in [
        ("SavePreset", {"name": "more"}, 256),
        ("SavePalette", {"palette": {"name": "more", "colors": ["#000000"]}}, 256),
        ("SavePlaylist", {"playlist": {"name": "more", "entries": entries}}, 256),
        (*save_script(script()), 256),
        ("UploadMedia", {"name": "more.png", "size": 9}, 4096),
    ]:
        code, message = refused(method, **fields)
        assert code == "resource_exhausted" and str(limit) in message
    daemon.stop()

    (tmp_path / "scenes.json").write_text(padded(json.dumps(state), 4 * MIB + 1))
    daemon = start(boards.single(), flags=["--state-dir", tmp_path])
    assert "larger than the limit of 4096 KiB. It is kept as" in daemon.log


def zip_bomb():
    """Returns a zlib stream of about 3 MB that expands to about 3 GB."""
    packer = zlib.compressobj()
    block = packer.compress(bytes(MIB)) + packer.flush(zlib.Z_FULL_FLUSH)
    return block + 3000 * block[2:]


def test_pictures_and_shows(start, tmp_path):
    small = io.BytesIO()
    Image.new("RGB", (2, 2)).save(small, "PNG")
    files = {
        "full.png": (small.getvalue().ljust(32 * MIB), None),
        "large.png": (small.getvalue().ljust(32 * MIB + 1), "limit of 32 MiB"),
        "wide.png": (png(8000, 6501, zlib.compress(b"")), "the limit is 52 million"),
        "bomb.png": (png(2, 2, zip_bomb()), None),
        "liar.png": (png(2, 2, zlib.compress(bytes(6)), claimed=0x7E00_0047), "cut short"),
        "long.gif": (gif(10_000), None),
        "longer.gif": (gif(10_001), "more than 10000 frames"),
        "large.gif": (gif(100, 2000, 2000), None),
        "larger.gif": (gif(101, 2000, 2000), "more than 100 frames"),
        "wide.gif": (gif(1, 8000, 6501), "the limit is 52 million"),
        "full.fseq": (fseq(8 * MIB), None),
        "wide.fseq": (fseq(8 * MIB + 1), str(8 * MIB)),
    }
    (tmp_path / "media").mkdir()
    for name, (content, _) in files.items():
        (tmp_path / "media" / name).write_bytes(content)
    zones = [{"name": "z", "width": 2, "height": 2}]
    config = boards.single(256, 256, library=str(tmp_path), zones=zones, inputs={})
    start(config, prefix=OWN_SESSION)

    def play(name, zone="z"):
        return error_of("SetScene", {"scene": {"layers": [{"media": name, "zone": zone}]}})

    for name, (_, cause) in files.items():
        assert cause in play(name) if cause else not play(name), name
    # 8 million pixels are 122 frames of this canvas.
    assert "more than 122 frames" in play("long.gif", "")
    assert str(32 * MIB) in refused("UploadMedia", name="a.png", size=32 * MIB + 1)[1]
    assert str(2 << 30) in refused("UploadMedia", name="a.fseq", size=(2 << 30) + 1)[1]


def test_requests(start):
    start(boards.single())

    def status(header_size, body=b""):
        head = f"POST /api/v1/GetStatus HTTP/1.1\r\nContent-Length: {len(body)}\r\nX: "
        with socket.create_connection(("127.0.0.1", 8080), 20) as client:
            client.sendall(head.encode().ljust(header_size - 4, b"x") + b"\r\n\r\n" + body[:MIB])
            return int(client.recv(100).split()[1])

    assert [status(16 * KIB + more) for more in (0, 100)] == [200, 431]
    assert [status(100, b"{}".ljust(MIB + more)) for more in (0, 1)] == [200, 413]
    assert status(100, b"[" * MIB) == status(100, b'{"a":' * (MIB // 5)) == 400


def test_the_shape_of_json(start):
    start(boards.single())

    def error(value):
        body = f'{{"name": "fire", "parameters": {{"size": {value}}}}}'
        return json.loads(request("POST", "/api/v1/SetEffect", body).text)["message"]

    for within, past, cause in [
        (nested(30), nested(31), "the limit is 32 levels"),
        ("""["[", '[', "\\"["]""".replace("[", "[" * 40)[39:], nested(16_000), "32 levels"),
        (str([0] * 19_996), str([0] * 19_997), "more than 20000 values"),
    ]:
        assert "'size' must be a number" in error(within)
        assert cause in error(past)
    assert "32 levels" in error("[" * (MIB - 100))


def test_the_nesting_of_a_saved_state(start, tmp_path):
    layer = f'{{"effect": "fire", "parameters": {{"size": {"[" * (3 * MIB)}'
    (tmp_path / "scenes.json").write_text(f'{{"version": 1, "scene": {{"layers": [{layer}')
    assert "32 levels. It is kept as" in start(boards.single(), flags=["--state-dir", tmp_path]).log


def test_the_calls_on_one_grpc_connection(start):
    daemon = start(boards.single())
    watches = [daemon.stub.WatchStatus(controller_pb2.WatchStatusRequest()) for _ in range(63)]
    for watch in watches:
        next(watch)
    daemon.stream().show(bytes(198))
    status = controller_pb2.GetStatusRequest()
    assert refusal(lambda: daemon.stub.GetStatus(status, timeout=0.5))[0] == "DEADLINE_EXCEEDED"
    watches.pop().cancel()
    assert daemon.stub.GetStatus(status, timeout=TIMEOUT_S).name == "Dotlight"


def test_the_grpc_calls_that_are_served_at_once(start, tmp_path):
    (tmp_path / "media").mkdir()
    (tmp_path / "media/slow.gif").write_bytes(slow_gif("red", 400))
    daemon = start(boards.single(), flags=["--state-dir", tmp_path], prefix=OWN_SESSION)
    slow = scenes_pb2.SetSceneRequest(scene={"layers": [{"media": "slow.gif"}]})
    calls = [daemon.stub.SetScene.future(slow)]
    worker = freeze_worker(daemon)
    with contextlib.ExitStack() as stack:
        for _ in range(4):
            own = [("grpc.use_local_subchannel_pool", 1)]
            channel = stack.enter_context(grpc.insecure_channel("127.0.0.1:50051", own))
            stub = controller_pb2_grpc.ControllerServiceStub(channel)
            calls += [stub.SetScene.future(slow) for _ in range(50)]
        eventually(lambda: sum(not each.done() for each in calls) <= 160)
        assert call("GetStatus")["name"] == "Dotlight"
        os.kill(worker, signal.SIGCONT)
        codes = collections.Counter(each.code().name for each in calls)
    assert set(codes) == {"OK", "RESOURCE_EXHAUSTED"} and 150 <= codes["OK"] <= 160


def test_senders(start):
    start(boards.single(inputs={"ddp": {}}))
    for host in range(1, 66):
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            sender.bind((f"127.0.1.{host}", 0))
            sender.sendto(b"\x41\1\0\1\0\0\0\0\0\3abc", ("127.0.0.1", 4048))
    eventually(lambda: call("GetStatus")["inputs"][0]["packets"], "65")
    assert len(call("GetStatus")["inputs"][0]["senders"]) == 64
