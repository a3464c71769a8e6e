"""Records what a release stores and answers: record.py CHECKOUT

CHECKOUT is a clone at the released commit, in which './dev build' has run. This checkout must have
run './dev test'. The files go into a folder beside this script, which is named for the commit.
tests/e2e/release/test_released.py then holds every later version to them.
"""

import base64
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
from support.senders import ARTNET_PORT, art_address, send  # noqa: E402

CHECKOUT = Path(sys.argv[1]).resolve()
PROGRAM = CHECKOUT / "build/dotlightd"

WIRING = """# version: 1
chip,line,sink,color,x,y,key
rgbw,0,0,red,6,6,Esc
rgbw,0,1,green,6,6,Esc
rgbw,0,2,blue,6,6,Esc
rgbw,0,3,white,11,10,Caps lock
"""


class ReleasedOnPi(FakePi):
    def preload(self):
        kernel, *rest = super().preload()
        return [f"{kernel}:{BUILD}/tests/libclock_preload.so", *rest]

    def command(self):
        return super().command([PROGRAM, "--config", self.config_path])


class ReleasedOnSimulator(released.StoredFiles):
    def command(self):
        return [PROGRAM, *super().command()[1:]]


def upload(name, data):
    call("UploadMedia", name=name, data=base64.b64encode(data).decode())


def picture(kind, **options):
    file = io.BytesIO()
    Image.new("RGB", (6, 6), "orange").save(file, kind, **options)
    return file.getvalue()


def show():
    """Returns two frames of 36 channels, at 50 ms each, in FSEQ 1."""
    return b"PSEQ" + struct.pack("<HBBHIIH8x", 28, 0, 1, 28, 36, 2, 50) + bytes(range(72))


def store_one_of_everything():
    script = (CHECKOUT / "config/examples/library/scripts/rings.lua").read_text()
    call("SaveScript", name="rings", source=script)
    upload("still.png", picture("PNG"))
    upload("Grüße.jpg", picture("JPEG"))
    blue = Image.new("RGB", (6, 6), "blue")
    upload("blink.gif", picture("GIF", save_all=True, append_images=[blue], duration=200))
    upload("show.fseq", show())
    call("SavePalette", palette={"name": "Mine", "colors": ["#ff0000", "#00ff80"]})
    layers = [
        {"effect": "rings", "parameters": {"palette": "Mine", "spacing": 5}, "speed": 2},
        {"effect": "text", "parameters": {"text": "Grüß dich"}, "blend": "BLEND_MODE_ADD"},
        {"live": True, "opacity": 0.5},
        {"media": "still.png", "parameters": {"fit": "cover"}, "zone": "left"},
        {"media": "Grüße.jpg", "blend": "BLEND_MODE_KEY", "opacity": 0.25},
        {"media": "blink.gif", "blend": "BLEND_MODE_SCREEN"},
        {"media": "show.fseq", "parameters": {"by_led": True}, "blend": "BLEND_MODE_LIGHTEN"},
    ]
    call("SavePreset", name="Everything ♥", scene={"layers": layers})
    call("SavePreset", name="Fire", scene={"layers": [{"effect": "fire"}]})
    entries = [
        {"preset": "Fire", "durationS": 60, "fadeS": 1.5},
        {"preset": "Everything ♥", "durationS": 30},
    ]
    call("SavePlaylist", playlist={"name": "Evening", "entries": entries, "once": True})
    schedule = [
        {"time": "03:17", "days": ["mon", "Friday"], "preset": "Fire", "brightness": 0.25},
        {"time": "19:47:30", "playlist": "Evening"},
    ]
    call("SetSchedule", entries=schedule)
    call("PlayPreset", name="Everything ♥", startTime="2026-06-01T11:00:00Z")
    call("PlayPlaylist", name="Evening", startTime="2190-01-01T00:00:00Z")
    call("SetBrightness", brightness=0.75)
    call("SetBrightness", brightness=0)


def record_state(out, scratch):
    config = boards.both_families(
        wiring="wiring.csv",
        wall={"width": 24, "height": 11},
        zones=[{"name": "left", "width": 6}],
        inputs={"artnet": {"universe": 0, "programmable": True}},
        mqtt={"host": "127.0.0.1", "id": "released"},
    )
    del boards.chips_of(config)[2]["layout"]
    (scratch / "wiring.csv").write_text(WIRING)
    prefix = [*released.clock_at_recording(scratch), f"RUNTIME_DIRECTORY={scratch}"]
    daemon = Daemon(ReleasedOnPi(scratch, config), prefix=prefix)
    daemon.await_start()
    store_one_of_everything()
    for command in [0x10, 0x0A]:  # AcMergeLtp0, AcFailFull
        send(art_address(command, "Stage left"), "127.0.0.1", ARTNET_PORT)
    saved = scratch / "state/artnet.json"
    eventually(lambda: saved.exists() and "FULL" in saved.read_text())
    replies = released.state_replies()
    shutil.copy(scratch / "driven.json", out)
    daemon.stop()
    shutil.copytree(scratch / "state", out / "state")
    for name in ["config.json", "wiring.csv"]:
        shutil.copy(scratch / name, out)
    return replies


def record_example(path, scratch):
    daemon = Daemon(ReleasedOnSimulator(scratch, path))
    daemon.await_start()
    replies = released.config_replies()
    daemon.stop()
    return replies


def main():
    commit = subprocess.check_output(["git", "rev-parse", "--short=7", "HEAD"], cwd=CHECKOUT)
    out = Path(__file__).parent / commit.decode().strip()
    shutil.copytree(CHECKOUT / "config/examples", out / "examples")
    buf = [ROOT / "node_modules/.bin/buf", "build", "--exclude-source-info"]
    subprocess.run([*buf, CHECKOUT / "proto", "--output", out / "api.binpb.gz"], check=True)
    with tempfile.TemporaryDirectory() as scratch:
        replies = {"state": record_state(out, Path(scratch))}
    for path in [out / "config.json", *sorted(out.glob("examples/*.yaml"))]:
        with tempfile.TemporaryDirectory() as scratch:
            replies[path.name] = record_example(path, Path(scratch))
    (out / "replies.json.gz").write_bytes(gzip.compress(json.dumps(replies).encode(), mtime=0))


main()
