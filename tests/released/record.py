"""Records what a release stores and answers: record.py CHECKOUT

CHECKOUT is a clone at the released commit, in which './dev build' has run. This checkout must have
run './dev test'. The files go into a folder beside this script, which is named for the commit.
tests/e2e/release/test_released.py then holds every later version to them.
"""

import base64
import contextlib
import gzip
import io
import json
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
sys.path += [str(ROOT / "tests/e2e"), str(ROOT / "build/python")]

from support.isolation import isolate  # noqa: E402

isolate()

from support import boards, released  # noqa: E402
from support.fake_pi import FakePi  # noqa: E402
from support.harness import BUILD, Daemon, call, eventually  # noqa: E402
from support.senders import ARTNET_PORT, art_address, art_rdm, send  # noqa: E402

CHECKOUT = Path(sys.argv[1]).resolve()
PROGRAM = CHECKOUT / "build/dotlightd"

WIRING = """# version: 1
chip,line,sink,color,x,y,key
rgbw,0,0,red,6,6,Esc
rgbw,0,1,green,6,6,Esc
rgbw,0,2,blue,6,6,Esc
rgbw,0,3,white,11,10,Caps lock
"""

# No other font has this character, which is in the range for private use.
OWN_CHARACTER = "\U00100000"
FONT = """STARTFONT 2.1
FONT -misc-own-medium-r-normal--5-50-75-75-c-40-iso10646-1
SIZE 5 75 75
FONTBOUNDINGBOX 4 5 0 0
STARTPROPERTIES 5
PIXEL_SIZE 5
FONT_ASCENT 5
FONT_DESCENT 0
CHARSET_REGISTRY "ISO10646"
CHARSET_ENCODING "1"
ENDPROPERTIES
CHARS 1
STARTCHAR cross
ENCODING 1048576
SWIDTH 800 0
DWIDTH 4 0
BBX 3 3 0 1
BITMAP
40
E0
40
ENDCHAR
ENDFONT
"""

# Each of these states of the light excludes the others, so each gets a state folder of its own.
LIGHT_STATES = {
    "dimmed": [("SetBrightness", {"brightness": 0.6}), ("SetBrightness", {"brightness": 0})],
    "sleeping": [
        ("PlayPlaylist", {"name": "Shuffled"}),
        ("SetLight", {"brightness": 0.4, "sleepS": 7200}),
    ],
}


class ReleasedOnPi(FakePi):
    def preload(self):
        kernel, *rest = super().preload()
        return [f"{kernel}:{BUILD}/tests/libclock_preload.so", *rest]

    def command(self):
        return super().command([PROGRAM, "--config", self.config_path])


class ReleasedOnSimulator(released.StoredFiles):
    def command(self):
        return [PROGRAM, *super().command()[1:]]


@contextlib.contextmanager
def running(hardware, prefix=()):
    daemon = Daemon(hardware, prefix=prefix)
    try:
        daemon.await_start()
        yield
    finally:
        daemon.stop()


def upload(name, data):
    call("UploadMedia", name=name, data=base64.b64encode(data).decode())


def picture(kind, **options):
    file = io.BytesIO()
    Image.new("RGB", (6, 6), "orange").save(file, kind, **options)
    return file.getvalue()


def show():
    """Returns two frames of 36 channels, at 50 ms each, in FSEQ 1."""
    return b"PSEQ" + struct.pack("<HBBHIIH8x", 28, 0, 1, 28, 36, 2, 50) + bytes(range(72))


def save_shuffled_playlist():
    call("SavePreset", name="Rain", scene={"layers": [{"effect": "rain"}]})
    call("SavePreset", name="Snow", scene={"layers": [{"effect": "snow"}]})
    entries = [{"preset": name, "durationS": 86_400} for name in ["Rain", "Snow"]]
    call("SavePlaylist", playlist={"name": "Shuffled", "entries": entries, "shuffle": True})


def leave_gaps_in_wleds_numbers():
    """Makes the numbers differ from those that a daemon would give out afresh."""
    source = "return {version = 1, pixel = function() return 0, 0, 0 end}"
    call("SaveScript", name="gone", source=source)
    call("SavePalette", palette={"name": "Gone", "colors": ["#000000"]})
    call("SavePreset", name="Gone")
    released.wled_replies()
    call("DeleteScript", name="gone")
    call("DeletePalette", name="Gone")
    call("DeletePreset", name="Gone")


def store_one_of_everything():
    script = (CHECKOUT / "config/examples/library/scripts/rings.lua").read_text()
    call("SaveScript", name="rings", source=script)
    upload("still.png", picture("PNG"))
    upload("Grüße.jpg", picture("JPEG"))
    blue = Image.new("RGB", (6, 6), "blue")
    upload("blink.gif", picture("GIF", save_all=True, append_images=[blue], duration=200))
    upload("show.fseq", show())
    call("SavePalette", palette={"name": "Mine", "colors": ["#ff0000", "#00ff80"]})
    text = "Grüß dich " + OWN_CHARACTER
    layers = [
        {"effect": "rings", "parameters": {"palette": "Mine", "spacing": 5}, "speed": 2},
        {"effect": "text", "parameters": {"text": text}, "blend": "BLEND_MODE_ADD"},
        {"live": True, "opacity": 0.5},
        {"media": "still.png", "parameters": {"fit": "cover"}, "zone": "left"},
        {"media": "Grüße.jpg", "blend": "BLEND_MODE_KEY", "opacity": 0.25},
        {"media": "blink.gif", "blend": "BLEND_MODE_SCREEN"},
        {"media": "show.fseq", "parameters": {"by_led": True}, "blend": "BLEND_MODE_LIGHTEN"},
    ]
    call("SavePreset", name="Everything ♥", scene={"layers": layers})
    call("SavePreset", name="Fire", scene={"layers": [{"effect": "fire"}]}, brightness=0.3)
    entries = [
        {"preset": "Fire", "durationS": 60, "fadeS": 1.5},
        {"preset": "Everything ♥", "durationS": 30},
    ]
    call("SavePlaylist", playlist={"name": "Evening", "entries": entries, "once": True})
    save_shuffled_playlist()
    schedule = [
        {"time": "03:17", "days": ["mon", "Friday"], "preset": "Fire", "brightness": 0.25},
        {"time": "19:47:30", "playlist": "Evening"},
        {"time": "sunset-00:30", "playlist": "Shuffled", "on": True},
        {"time": "sunrise", "days": ["sat"], "on": False},
    ]
    call("SetSchedule", entries=schedule)
    # The daemon keeps the first two as tunings, and the third as a recent scene.
    call("SetEffect", name="fire", parameters={"palette": "Mine", "height": 1.5}, speed=2)
    call("SetScene", scene={"layers": [{"media": "blink.gif", "parameters": {"fit": "stretch"}}]})
    call("SetScene", scene={"layers": [{"effect": "plasma"}, {"effect": "rain", "opacity": 0.5}]})
    call("PlayPreset", name="Everything ♥", startTime="2026-06-01T11:00:00Z")
    call("PlayPlaylist", name="Evening", startTime="2190-01-01T00:00:00Z")
    call("SetBrightness", brightness=0.75)
    call("SetLight", on=False)


def set_from_a_console(saved):
    for command in [0x10, 0x0A]:  # AcMergeLtp0, AcFailFull
        send(art_address(command, "Stage left"), "127.0.0.1", ARTNET_PORT)
    uid = bytes.fromhex(released.rdm_replies()["uid"].replace(":", ""))
    # E1.20: DEVICE_LABEL and DMX_START_ADDRESS.
    for parameter, data in [(0x82, b"Over the bar"), (0xF0, struct.pack(">H", 100))]:
        send(art_rdm(9, uid, parameter, data, command=0x30), "127.0.0.1", ARTNET_PORT)
    words = ["FULL", "Over the bar", '"startAddress": 100']
    eventually(lambda: saved.exists() and all(word in saved.read_text() for word in words))


def record_state(out, scratch):
    patches = [{"universe": 0}, {"universe": 9, "channel": 10, "control": True}]
    config = boards.both_families(
        wiring="wiring.csv",
        wall={"width": 24, "height": 11},
        zones=[{"name": "left", "width": 6}],
        location={"latitude": 52.5, "longitude": 13.4},
        inputs={
            "artnet": {"programmable": True, "rdm": True, "patches": patches},
            "wled": {"port": released.WLED_PORT},
        },
        api={"listen": "127.0.0.1", "editable": True},
        mqtt={"host": "127.0.0.1", "id": "released"},
    )
    del boards.chips_of(config)[2]["layout"]
    (scratch / "wiring.csv").write_text(WIRING)
    (scratch / "state/fonts").mkdir(parents=True)
    (scratch / "state/fonts/own.bdf").write_text(FONT)
    prefix = [*released.clock_at_recording(scratch), f"RUNTIME_DIRECTORY={scratch}"]
    with running(ReleasedOnPi(scratch, config), prefix):
        leave_gaps_in_wleds_numbers()
        store_one_of_everything()
        set_from_a_console(scratch / "state/artnet.json")
        replies = {
            "state": released.state_replies(),
            "rdm": released.rdm_replies(),
            "wled": released.wled_replies(),
        }
        assert replies["state"]["sceneProblems"] == []
        subprocess.run([CHECKOUT / "build/dotlight", "backup", out / "backup.zip"], check=True)
        shutil.copy(scratch / "driven.json", out)
    shutil.copytree(scratch / "state", out / "state")
    for name in ["config.json", "wiring.csv"]:
        shutil.copy(scratch / name, out)
    return replies


def record_light(out, name, scratch):
    hardware = ReleasedOnSimulator(scratch, out / "config.json")
    with running(hardware, released.clock_at_recording(scratch)):
        save_shuffled_playlist()
        for method, fields in LIGHT_STATES[name]:
            call(method, **fields)
        replies = {"light": released.light_replies(), "sleepTimer": released.sleep_timer()}
    (out / "lights" / name).mkdir(parents=True)
    shutil.copy(scratch / "state/scenes.json", out / "lights" / name)
    return replies


def record_example(path, scratch):
    with running(ReleasedOnSimulator(scratch, path)):
        return released.config_replies()


def main():
    commit = subprocess.check_output(["git", "rev-parse", "--short=7", "HEAD"], cwd=CHECKOUT)
    out = Path(__file__).parent / commit.decode().strip()
    shutil.copytree(CHECKOUT / "config/examples", out / "examples")
    buf = [ROOT / "node_modules/.bin/buf", "build", "--exclude-source-info"]
    subprocess.run([*buf, CHECKOUT / "proto", "--output", out / "api.binpb.gz"], check=True)
    subprocess.run([CHECKOUT / "deploy/wheel.sh", out], check=True)
    with tempfile.TemporaryDirectory() as scratch:
        replies = record_state(out, Path(scratch))
    for name in LIGHT_STATES:
        with tempfile.TemporaryDirectory() as scratch:
            replies[f"lights/{name}"] = record_light(out, name, Path(scratch))
    for path in [out / "config.json", *sorted(out.glob("examples/*.yaml"))]:
        with tempfile.TemporaryDirectory() as scratch:
            replies[path.name] = record_example(path, Path(scratch))
    (out / "replies.json.gz").write_bytes(gzip.compress(json.dumps(replies).encode(), mtime=0))


main()
