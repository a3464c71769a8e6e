"""Tests that every backup restores: on any host, after any edit, and however it is packed again."""

import json
import os
import random
import subprocess
import unicodedata
import urllib.request
from pathlib import Path

import pytest
import yaml
from support import boards
from support.backups import download, pack, restore, try_restore, unpack
from support.config_text import TABLE, TEXT, FromFiles, files_of
from support.harness import SANITIZED, TIMEOUT_S, call, eventually
from support.media_files import fseq, gif, script
from support.workers import OWN_SESSION, memory_samples

BARE = {"etc/lamp.yaml": "version: 1\napi: {editable: true}\n"}
FONT = Path("/usr/share/fonts/X11/misc/6x12.pcf.gz").read_bytes()
NAMES = ["plain", "Grüße", unicodedata.normalize("NFD", "Café"), "a b", "a\\b", "雪", "한", "💡"]
TABLE_PATHS = ["t.csv", "./t.csv", "maps/t.csv", "../t.csv", "t.txt", "Tür.csv", ".t", "a\\t.csv"]
LED_MAP = json.dumps({"width": 6, "map": list(reversed(range(66)))})
CALIBRATION = "line,sink,percent\n0,1,%d\n"


def any_light(rng):
    """Returns the files of a light, with a configuration that is written in one of three ways."""
    config = boards.single(name=rng.choice(NAMES), api={"editable": True})
    del config["canvas"]
    chip = config["buses"][0]["chips"][0]
    del chip["layout"]
    files = {}

    def table(stem, text):
        path = rng.choice(TABLE_PATHS).replace("t.", stem + ".").replace("Tür", stem + "ü")
        path += stem if path == ".t" else ""
        files[f"etc/{path}"] = text
        return path

    kind = rng.randrange(4)
    if kind == 0:
        config["wiring"] = table("wiring", TABLE["text"])
    elif kind < 3:
        path = table("map", LED_MAP)
        config["led_map"] = path if kind == 1 else {"file": path}
    if rng.random() < 0.5:
        chip["calibration"] = table("dots", CALIBRATION % rng.randrange(2, 100))
    if rng.random() < 0.7:
        config["mqtt"] = {"host": "127.0.0.1", "username": "lamp", "id": "lamp"}
        config["mqtt"].update(rng.choice([{"password": "s3cret"}, {"password_file": "login"}]))
        files["etc/login"] = "s3cret"
    if rng.random() < 0.3:
        config["inputs"] = {"wled": {"port": 8090}}
    dump = rng.choice([json.dumps, yaml.safe_dump, lambda data: yaml.safe_dump(data, width=9999)])
    files["etc/lamp.yaml"] = dump(config)

    layers = []
    for name in rng.sample(NAMES, rng.randrange(4)):
        files[f"state/scripts/{name}.lua"] = script(f"{rng.random()}, 0, 0")
        layers.append({"effect": name})
    for name in rng.sample(NAMES, rng.randrange(4)):
        picture = gif(1, color=rng.randbytes(3))
        ending, content = rng.choice([(".gif", picture), (".fseq", fseq(198))])
        files[f"state/media/{name}{ending}"] = content
        layers.append({"media": name + ending})
    if rng.random() < 0.3:
        files[f"state/fonts/{rng.choice(NAMES)}.pcf.gz"] = FONT
    rng.shuffle(layers)
    presets = [
        {"name": name, "scene": {"layers": layers[: rng.randrange(3)]}}
        for name in rng.sample(NAMES, rng.randrange(1, 5))
    ]
    schedule = [{"time": "7:00", "notAfter": "8:00", "preset": presets[0]["name"]}]
    scenes = {"version": 1, "presets": presets, "schedule": schedule, "brightness": rng.random()}
    files["state/scenes.json"] = json.dumps(scenes)
    return files


def repacked(data, rng, folder):
    """Returns a backup as a file manager or a command may pack it again."""
    top = rng.choice(["", "light/", "Backup 2/light/", "./"])
    entries = {top + name: content for name, content in unpack(data).items()}
    way = rng.choice(["macOS", "Windows", "zip", "none"])
    if way == "macOS":
        entries = {unicodedata.normalize("NFD", name): each for name, each in entries.items()}
        for name in list(entries):
            parent, _, file = name.rpartition("/")
            entries[f"__MACOSX/{parent}/._{file}"] = "x"
            entries[f"{parent}/.DS_Store".lstrip("/")] = "x"
    elif way == "Windows":
        entries.update({top + name: "x" for name in ["media/Thumbs.db", "scenes.json.bak"]})
        entries = {name.replace("/", "\\"): content for name, content in entries.items()}
    elif way == "zip":
        for name, content in entries.items():
            (folder / "in" / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / "in" / name).write_bytes(content)
        zip64 = rng.choice([[], ["--force-zip64"]])
        subprocess.run(["zip", "-qr", *zip64, "../out.zip", "."], cwd=folder / "in", check=True)
        return (folder / "out.zip").read_bytes()
    return data if way == "none" else pack(entries)


def has_mqtt():
    return "username" in call("GetConfig")["text"]


def described(daemon):
    """Returns all that a backup promises to bring back."""
    status, scenes = call("GetStatus"), call("GetScenes")
    dots = [{**dot, "state": ""} for dot in call("GetChip", chip="a")["dots"]]
    library = {
        name: content
        for name, content in files_of(daemon).items()
        if name.count("/") == 2 and name.startswith("state/") and "later" not in name
    }
    light = [status["name"], status["brightness"], has_mqtt(), len(status["inputs"])]
    return light, call("GetLayout"), dots, scenes["presets"], scenes["schedule"], library


@pytest.mark.parametrize("seed", range(24))
def test_every_backup_restores_on_its_own_host_after_edits_and_on_a_new_one(start, tmp_path, seed):
    rng = random.Random(seed)
    daemon = start(any_light(rng), FromFiles)
    before = described(daemon)
    data, made = download()
    assert b"s3cret" not in data and has_mqtt() == ("MQTT" in str(made))
    data = repacked(data, rng, tmp_path)

    call("SaveConfig", text=TEXT)
    call("SetSchedule")
    call("SaveScript", name="later", source=script())
    for path in daemon.hardware.folder.glob("*/**/*.*"):
        if path.suffix in (".csv", ".txt", ".lua", ".gif") and rng.random() < 0.5:
            path.write_text("changed") if rng.random() < 0.5 else path.unlink()
    restore(data)
    assert described(daemon) == before
    daemon.stop()

    daemon = start(BARE, FromFiles)
    warnings = restore(data)
    assert described(daemon) == before
    assert ("MQTT" in warnings) == ("MQTT" in str(made))
    assert ("backslash" in warnings) == ("backslash" in str(made))


def test_a_light_at_all_its_limits_restores_within_256_mib(start):
    config = yaml.safe_load(TEXT)
    chips = [
        {"part": "LP5861", "device": f"/dev/spidev{number}.0", "max_current_ma": 5}
        for number in range(70)
    ]
    files = {}
    for number, chip in enumerate(chips):
        chip.update(name=f"c{number}", calibration=f"{number}.csv")
        files[f"etc/{number}.csv"] = CALIBRATION % (number + 2)
    config["buses"] = [{"type": "spi", "speed_hz": 12_000_000, "chips": chips}]
    config.update(led_map="show.xml", frame_rate=10)
    model = '<model name="m" DisplayAs="Custom" parm1="2" parm2="1" CustomModel="1,2"/>'
    other = "<model %s/>" % " ".join(f'key{number}="a value"' for number in range(10))
    files["etc/show.xml"] = f"<xrgb><models>{model}{other * 99_000}</models></xrgb>"
    assert 14 << 20 < len(files["etc/show.xml"]) < 16 << 20
    files.update({f"state/media/{number} ü.gif": gif(1) for number in range(4096)})
    files.update({f"state/scripts/s{number}.lua": script() for number in range(256)})
    files.update({f"state/fonts/{number}.pcf.gz": FONT for number in range(16)})
    names = [f"p{number}" for number in range(256)]
    entries = [{"preset": name, "durationS": 1} for name in names]
    scenes = {
        "version": 1,
        "presets": [{"name": n, "scene": {"layers": [{"effect": "fire"}] * 16}} for n in names],
        "playlists": [{"name": name, "entries": entries} for name in names[:200]],
        "schedule": [{"time": "7:00", "preset": name} for name in names],
    }
    files.update({"state/scenes.json": json.dumps(scenes), "etc/lamp.yaml": json.dumps(config)})
    daemon = start(files, FromFiles, prefix=OWN_SESSION)
    data, made = download()
    assert made == []
    daemon.kill()

    entries = unpack(data)
    entries.update({f"__MACOSX/{name}": "" for name in entries})
    daemon = start(BARE, FromFiles, prefix=OWN_SESSION)
    with memory_samples(daemon) as samples:
        assert restore(pack(entries)) == ""
    assert SANITIZED or max(samples) < 256
    assert files.keys() <= files_of(daemon).keys() and len(call("GetStatus")["chips"]) == 70
    assert len(call("GetScenes")["playlists"]) == 200
    daemon.kill()


def test_a_small_backup_cannot_take_much_memory(start):
    daemon = start({"etc/lamp.yaml": TEXT}, FromFiles)
    good = unpack(download()[0])

    def with_map(text):
        return {"dotlight.yaml": TEXT + "led_map: m.xml", "tables/m.xml": text}

    def with_scenes(**fields):
        return {"scenes.json": json.dumps({"version": 1, **fields}, separators=",:")}

    cells = ";".join(f"{n + 1},{n // 256 % 256},{n % 256}" for n in range(499_000))
    for changes, cause in [
        (with_map("<a>" + "<a/>x" * 3_300_000), "limit of 200000 tags"),
        (with_map("<a" + ' a=""' * 3_300_000), "1000000 attributes"),
        (with_map('{"map": [' + "1," * 500_000 + "1]}"), "too many values"),
        (with_map(f'<custommodel CustomModelCompressed="{cells}"/>'), None),
        (with_scenes(scene={"layers": [{}] * 1_300_000}), "values"),
        (with_scenes(scene={"layers": [{}] * 170_000}), "at most 16 layers"),
        (with_scenes(cue={"scene": {"layers": [{}] * 170_000}}), "at most 16 layers"),
        (with_scenes(tunings=[{"parameters": {"a": [{}] * 170_000}}]), "must be a number"),
        (with_scenes(tunings=[{"parameters": dict.fromkeys(range(300_000), 1)}]), "32 parameters"),
        (with_scenes(presets=[{"name": str(n)} for n in range(257)]), "256 presets"),
        (with_scenes(presets=[{"name": "a"}] * 2), "two presets"),
        ({"dotlight.yaml": TEXT + "zones: [" + "1," * 250_000 + "]"}, "too many values"),
        ({"dotlight.yaml": TEXT + "zones: {" + "," * 500_000 + "}"}, "too many values"),
        ({"dotlight.yaml": TEXT + "zones:\n" + "- 1\n" * 99_000}, "the limit is 256"),
    ]:
        reply = try_restore(pack({**good, **changes}))
        assert cause in reply["message"] if cause else reply["done"], reply
        assert SANITIZED or daemon.memory("VmHWM") < 200 * 1024, cause


def test_what_cannot_come_back_is_a_warning_both_times(start):
    files = {
        "etc/lamp.yaml": TEXT.replace("/dev/spidev0.0", "/dev/leds"),
        "state/scripts/long.lua": script() + " " * 600_000,
        "state/fonts/empty.ttf": "",
        os.fsdecode(b"state/media/latin-\xfc.gif"): gif(1),
        "state/scenes.json": '{"version": 1, "schedule": [{"time": "7:00", "on": true}]}',
    }
    daemon = start(files, FromFiles, prefix=["env", "TZ=Asia/Tokyo"])
    data, made = download()
    daemon.stop()
    daemon = start(BARE, FromFiles, prefix=["env", "TZ=Europe/Berlin"])
    warnings = restore(data)
    for name in ["long.lua", "empty.ttf", "latin-"]:
        assert name in str(made) and name in warnings
    assert "UTC+02:00 in July; it was made for UTC+09:00" in warnings
    assert "configuration stays as it is" in warnings and "/dev/leds" in warnings
    assert len(call("GetScenes")["schedule"]) == 1


@pytest.mark.parametrize("then", ["password: old", "password_file: old"])
@pytest.mark.parametrize("now", ["password: new", "password_file: new"])
def test_the_hosts_login_to_the_same_broker_stays(start, then, now):
    login = "mqtt: {host: 127.0.0.1, username: %s, %s}\n"
    daemon = start({"etc/lamp.yaml": TEXT + login % ("a", then), "etc/old": "x"}, FromFiles)
    data = download()[0]
    daemon.stop()
    daemon = start({"etc/lamp.yaml": TEXT + login % ("b", now), "etc/new": "x"}, FromFiles)
    path = daemon.hardware.config_path
    path.write_text(path.read_text() + "broken: [")
    assert restore(data) == "the login to MQTT stays as it is on this host"
    assert yaml.safe_load(path.read_text())["mqtt"] == yaml.safe_load(login % ("b", now))["mqtt"]


def test_a_full_library_and_a_good_font_lose_nothing(start):
    files = {f"state/scripts/{number}.lua": script() for number in range(256)}
    daemon = start({**BARE, **files, "state/fonts/f.pcf.gz": FONT}, FromFiles)
    entries = {**unpack(download()[0]), "fonts/f.pcf.gz": "", "scripts/new.lua": script()}
    del entries["scripts/0.lua"]
    warnings = restore(pack(entries))
    assert "'f.pcf.gz' stays as it is" in warnings and "new.lua' is left out" in warnings
    assert files_of(daemon)["state/fonts/f.pcf.gz"] == FONT


def test_a_restore_that_turns_wled_on_keeps_the_apis_connections(start):
    daemon = start({"etc/lamp.yaml": TEXT}, FromFiles)
    entries = unpack(download()[0])
    entries["dotlight.yaml"] = TEXT.replace("  ddp:\n", "  wled: {port: 8090}\n")
    entries.update({f"media/{number}.gif": gif(1) for number in range(100)})
    stream = daemon.stream()
    stream.show(bytes(198))
    assert restore(pack(entries)) == ""
    with urllib.request.urlopen("http://127.0.0.1:8090/json/info", None, TIMEOUT_S) as info:
        assert json.load(info)["name"] == "Hall"
    stream.show(bytes(198))


def test_a_font_with_huge_glyphs_stays_within_the_budget(start):
    glyph = "STARTCHAR c\nENCODING %d\nDWIDTH 9 0\nBBX 720 720 0 0\nBITMAP\nENDCHAR\n"
    font = "STARTFONT 2.1\nFONT f\nSIZE 8 75 75\nFONTBOUNDINGBOX 720 720 0 0\nCHARS 8000\n"
    font += "".join(glyph % (0x4E00 + number) for number in range(8000)) + "ENDFONT\n"
    daemon = start({"etc/lamp.yaml": TEXT, "state/fonts/huge.bdf": font}, FromFiles)
    with memory_samples(daemon) as samples:
        call("SetEffect", name="text", parameters={"text": "雪"})
        eventually(lambda: any(daemon.levels()["a"]))
    assert SANITIZED or max(samples) < 128
