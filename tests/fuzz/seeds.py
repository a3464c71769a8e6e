"""Valid inputs for each fuzzer to start from. Each fuzzer's source describes its input format."""

import io
import json
import re
import struct
import sys
import zipfile
import zlib
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).parents[2]
sys.path.append(str(ROOT / "tests" / "e2e"))

from support import senders  # noqa: E402


def backup():
    scene = {"layers": [{"effect": "rain", "parameters": {"trail": 1}}, {"media": "a.gif"}]}
    scenes = {
        "version": 1,
        "scene": scene,
        "presets": [{"name": "p", "scene": scene}],
        "playlists": [{"name": "all", "entries": [{"preset": "p", "durationS": 9}]}],
        "schedule": [{"time": "sunset-00:30", "on": True}],
    }
    files = {
        "backup.json": '{"version": 1}',
        "scenes.json": json.dumps(scenes),
        "dotlight.yaml": "version: 1",
        "tables/wiring.csv": "line,sink",
        "scripts/a.lua": "x = 1",
        "media/a.gif": "GIF89a",
        "fonts/a.ttf": "font",
    }
    fields = [field for file in files.items() for field in file]
    yield b"\1" + "\0".join(fields[1:]).encode()
    for method in [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED]:
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for name, text in files.items():
                archive.writestr(zipfile.ZipInfo(name), text, method)
        yield b"\0" + packed.getvalue()


def config():
    board = (
        "version: 1\nvsync: {chip: g, line: 1}\nbuses:\n"
        "- {type: spi, chips: [{name: top-1, part: LP5860, device: d, max_current_ma: 5}]}\n"
    )
    yield from (path.read_bytes() for path in sorted(ROOT.glob("config/examples/*.yaml")))
    yield board.encode("utf-16")
    for page in sorted(ROOT.glob("docs/**/*.md")):
        for block in re.findall(r"```yaml\n(.*?)```", page.read_text(), re.S):
            if block.startswith("- "):
                block = "- {type: i2c, device: i, speed_hz: 1000000}\n" + block
            yield (block if "version:" in block else board + block).encode()


def layout():
    model = '<model name="Bell" DisplayAs="Custom" StringType="RGB Nodes" parm1="3" parm2="2" {}/>'
    yield b'\0{"n": "x", "width": 3, "height": 2, "map": [0, 1, 2, 4, -1, 3]}'
    yield b'\1{"map": [5, 1, 2, 4, 65535, 3]}'
    yield b'\2<custommodel name="a" CustomWidth="3" CustomHeight="2" CustomModel="1,,2;,3,|4"/>'
    sparse = model.format('Depth="1" CustomModelCompressed="1,0,0;2,0,2;3,1,1,0"')
    yield f"\3<xrgb><models>{sparse}</models></xrgb>".encode()
    yield b"\4# version: 1\nchip,line,sink,color,x,y\n" + b"".join(
        b"a,0,%d,%s,0,0\n" % pair for pair in enumerate([b"red", b"green", b"blue"])
    ) + b'"a",1,0,white,5,2\n'
    yield b"\5line;sink;percent\r\n0;1;92\r\n1;4;87,5\r\n"


def packets():
    levels = bytes(range(256)) * 2
    artnet = [senders.art_dmx(universe, levels[:60]) for universe in range(4)]
    sacn = [senders.sacn_data(universe, levels[:60], sync=7) for universe in range(1, 5)]
    priorities = bytearray(senders.sacn_data(1, levels[:30], sequence=1))
    priorities[125] = 0xDD
    query = struct.pack(">BBBBIH", 0x42, 1, 0, 251, 0, 0)
    sound = senders.sound_packet(128, range(16), True)
    uid = bytes.fromhex("7ff000000001")
    gets = [(0x30, b"\2"), (0x50, b""), (0x60, b""), (0x200, b"\0"), (0x201, b"\1")]
    sets = [(0x82, b"label", 0x30), (0xF0, b"\1\0", 0x30), (0x1000, b"\1", 0x30)]
    rdm = [senders.art_rdm(universe, uid, *each) for universe in (0, 3) for each in gets + sets]
    cases = [
        [[senders.art_tod_request(0), *artnet], rdm],
        [artnet, [senders.art_sync(), senders.art_dmx(0, levels), senders.art_sync()]],
        [[senders.art_poll()], [senders.art_address(0x04, "name"), *artnet[:2]]],
        [sacn, [senders.sacn_sync(7, 1), senders.sacn_data(1, levels, 2, options=0x40)]],
        [[priorities, senders.sacn_data(1, levels, 2)], sacn[:2]],
        [[senders.ddp(0, levels, push=False), senders.ddp(512, levels[:99])], [query]],
        [[bytes([kind, 2, 0, 3]) + levels[:60] for kind in range(1, 6)], [b"\2\0", sound]],
    ]
    for protocol, case in zip([0, 0, 0, 1, 1, 2, 3], cases):
        body = b"".join(
            struct.pack(">BH", 64 + host, len(datagram)) + datagram
            for host, datagrams in enumerate(case)
            for datagram in datagrams
        )
        yield from (bytes([2 * protocol + patched]) + body for patched in range(2))


def picture():
    frames = [Image.radial_gradient("L").resize((9, 6)).rotate(30 * turn) for turn in range(3)]
    turned = Image.Exif()
    turned[0x0112] = 6
    animated = {"format": "GIF", "save_all": True, "append_images": frames[1:], "duration": 50}
    for options in [
        {"format": "PNG"},
        {"format": "JPEG", "exif": turned},
        {**animated, "disposal": 2, "transparency": 0},
        {**animated, "disposal": 3, "interlace": True},
        {**animated, "format": "PNG", "disposal": 0, "blend": 1, "exif": turned},
        {**animated, "format": "WEBP", "lossless": True},
    ]:
        file = io.BytesIO()
        frames[0].save(file, **options)
        yield file.getvalue()
    for mode, options in [
        ("P", {"format": "PNG", "transparency": 0}),
        ("I", {"format": "PNG"}),
        ("RGB", {"format": "JPEG", "progressive": True}),
        ("CMYK", {"format": "JPEG"}),
        ("P", {"format": "GIF"}),
        ("RGBA", {"format": "WEBP"}),
        ("RGBA", {"format": "BMP"}),
        ("1", {"format": "BMP"}),
    ]:
        file = io.BytesIO()
        frames[0].convert(mode).save(file, **options)
        yield file.getvalue()
    # This one claims to be so large that only the averages of its blocks are decoded.
    file = io.BytesIO()
    frames[0].save(file, "JPEG", progressive=True)
    yield file.getvalue().replace(b"\x08\0\x06\0\x09", b"\x08\x0c\0\x0c\0")


def script():
    parameters = """{name = "n", type = "integer", max = 9}, {name = "c", type = "color"},
      {name = "p", type = "palette"}, {name = "f", type = "flag", default = true},
      {name = "t", type = "text", default = "a"}, {name = "m", type = "choice", choices = {"x"}}"""
    for body in ["p.p(noise(x, y))", "hsv(p.n, #p.t, p.c.r)", "table.unpack({1, random(x), t})"]:
        yield (
            f"return {{version = 1, description = 'd', parameters = {{{parameters}}},\n"
            f"frame = function(t) end, pixel = function(x, y, t, p) return {body} end}}"
        ).encode()


def show():
    def file(version, rest, data):
        size = 20 + len(rest)
        return struct.pack("<4sHBBHIIH", b"PSEQ", size, 0, version, size, 6, 20, 25) + rest + data

    raw = bytes(range(60))
    # A zstd frame of one block that is not compressed.
    stored = b"\x28\xb5\x2f\xfd\0\0" + (len(raw) << 3 | 1).to_bytes(3, "little") + raw
    ranges = b"".join(number.to_bytes(3, "little") for number in [0, 3, 1000, 3])
    yield file(1, bytes(8), 2 * raw)
    yield file(2, bytes([0, 0, 2, *bytes(9)]) + ranges, 2 * raw)
    for compression, block in [(1, stored), (2, zlib.compress(raw))]:
        index = struct.pack("<6I", 0, len(block), 10, len(block), 0, 0)
        yield file(2, bytes([compression, 3, 2, *bytes(9)]) + index + ranges, 2 * block)


def websocket():
    def call(method, **request):
        return {"call": {"id": 1, "method": method, "request": request}}

    pixels = "B" + "x" * 36
    region = {"x": 1, "y": 1, "width": 2, "height": 1}
    text = {"effect": "text", "parameters": {"text": "Hi"}, "zone": "z", "speed": 2, "opacity": 0.5}
    scene = {"layers": [{"effect": "fire"}, {"live": True, "blend": "BLEND_MODE_ADD"}, text]}
    playlist = {"name": "l", "entries": [{"preset": "p", "durationS": 1, "fadeS": 0.5}]}
    keyframes = [{"timeMs": 0, "color": "#000000"}, {"timeMs": 900, "color": "#ff8000"}]
    dots = [{"line": 0, "sink": 3}]
    sessions = [
        [pixels, {"preview": {"rate": 60}}, {"watch": {"intervalMs": 100}}, pixels],
        [{"stream": {"region": region, "format": 3, "priority": 9, "timeoutMs": 9}}, pixels[:13]],
        [{"stream": {"zone": "z", "name": "n", "showTime": "2020-01-01T00:00:00Z"}}, pixels[:13]],
        [call("SetScene", scene=scene, fadeS=1), pixels, call("SetBrightness", brightness=0.5)],
        [
            call("SavePalette", palette={"name": "c", "colors": ["#ff0000", "#0000ff"]}),
            call("SetEffect", name="plasma", parameters={"palette": "c"}, speed=3),
            call("DeletePalette", name="c"),
        ],
        [
            call("SavePreset", name="p", scene=scene),
            call("SavePlaylist", playlist=playlist),
            call("SetSchedule", entries=[{"time": "07:30", "days": ["mon"], "playlist": "l"}]),
            call("PlayPlaylist", name="l"),
            call("DeletePreset", name="p"),
        ],
        [call("PreviewEffect", name="rain", width=5, height=4, frames=2, startS=9, stepS=1)],
        [call("UploadMedia", name="a.gif", size=9, data="R0lGODlh"), call("ListMedia")],
        [call("SaveScript", name="s", source="function pixel(x, y, t) return x, y, t end")],
        [
            call("SetChip", chip="a", tuning={"scale": "linear"}, currentMa=[2], budgetMa=9),
            call("SetDots", chip="a", dots=dots, on=True, group=2, current=0.5),
            call("LightDots", chip="a", dots=dots, color="red", durationMs=10),
            call("GetChip", chip="a"),
        ],
        [
            call("PlayAnimation", chip="b", keyframes=keyframes, passes=2, delayMs=90, holdMs=90),
            call("PlayAnimation", chip="b", pattern="breathe", color="#ffffff", periodMs=2000),
            call("ControlAnimation", chip="b", command=3),
            call("SetStandby", chip="b", standby=True),
        ],
        [call("SetEffect", name="text", startTime="2030-01-01T00:00:00Z"), call("GetScenes")],
        ['M{"state": "ON", "brightness": 9, "color": {"r": 1, "g": 2, "b": 3}}', "MOFF"],
        ['M{"effect": "rain", "parameters": {"trail": 1}, "transition": 1, "at": 1800000000.5}'],
        ['M{"color_temp": 370, "color": {"h": 9, "s": 50}, "x": 1}', 'M{"color": "2700K"}'],
        [
            call("SetLight", on=False, brightness=0.1, fadeS=1, sleepS=9),
            call("SetSchedule", entries=[{"time": "sunset-00:30", "on": True}]),
            call("GetColor", color="255,0,0"),
        ],
        [call("SetEffect", name="text", parameters={"text": "e\u0301\u0323 你\n🙂"})],
        ['/json/state {"on": "t", "bri": "~-9", "tt": 3, "v": true, "live": true, "lor": 1}', "/"],
        ['W{"seg": [{"id": 0, "fx": "r", "pal": 3, "sx": 9, "ix": "~", "col": [[1, 2, 3, 4]]}]}'],
        ['/json {"seg": {"col": ["ff8000"], "on": false}, "transition": 2}', 'W{"lv": true}', "Wp"],
        [
            call("SavePreset", name="p", scene=scene),
            call("SavePlaylist", playlist=playlist),
            *['/json {"ps": "~"}', "/presets.json", 'W{"pl": 2, "seg": {"fx": 5}}', "/json"],
        ],
        [call("ExportPatch", format=3, input="ddp"), call("GetSound")],
        [call("SetWhiteBalance", gains=[1, 0.9, 0.8]), call("SetPowerBudget", budgetMa=20)],
    ]
    for session in sessions:
        lines = [line if isinstance(line, str) else json.dumps(line) for line in session]
        yield "\n".join(lines).encode()


SEEDS = {
    seeds.__name__: seeds
    for seeds in [websocket, config, layout, packets, picture, script, show, backup]
}
