"""Tests backups, from the command and the dashboard."""

import io
import json
import random
import struct
import zipfile

import pytest
from PIL import Image
from support.config_text import MQTT, TABLE, TEXT, FromText, files_of
from support.harness import call, dotlight, eventually, refused
from support.media_files import script, upload

WITH_TABLE = TEXT + "wiring: keys.csv\n"


def noise_png():
    """Returns a picture that needs several pieces."""
    file = io.BytesIO()
    Image.frombytes("RGB", (600, 600), random.Random(1).randbytes(3 * 600 * 600)).save(file, "PNG")
    return file.getvalue()


@pytest.fixture
def backup(start, tmp_path):
    """Returns the path of a backup of a light that has some of everything."""
    daemon = start(TEXT.replace("editable: true", "editable: true, trust_loopback: true"), FromText)
    call("SaveConfig", text=WITH_TABLE + MQTT % "s3cret-word", tables=[TABLE])
    upload("Grüße.png", noise_png())
    call("SaveScript", name="red", source=script())
    call("SavePalette", palette={"name": "mine", "colors": ["#102030"]})
    call("SavePreset", name="Red", scene={"layers": [{"effect": "red"}]})
    call("SetSchedule", entries=[{"time": "07:30", "preset": "Red"}])
    call("PlayPreset", name="Red")
    call("SetBrightness", brightness=0.5)
    path = tmp_path / "light.zip"
    status, output = dotlight("backup", path)
    assert status == 0 and "MQTT password is left out" in output
    assert not [name for name in files_of(daemon) if "draft" in name]
    daemon.stop()
    return path


def test_a_backup_brings_everything_to_another_light_except_secrets(start, backup):
    with zipfile.ZipFile(backup) as archive:
        assert sorted(archive.namelist()) == [
            *["backup.json", "dotlight.yaml", "media/Grüße.png", "scenes.json"],
            *["scripts/red.lua", "tables/keys.csv"],
        ]
        assert json.loads(archive.read("backup.json"))["version"] == 1
        # A search of the whole file would miss a password in a compressed entry.
        assert not any(b"s3cret" in archive.read(name) for name in archive.namelist())
    assert b"s3cret" not in backup.read_bytes()

    daemon = start("version: 1\napi:  # Mine.\n  editable: true\n  mdns: false\n", FromText)
    call("SaveScript", name="other", source=script())
    call("SavePreset", name="Old", scene={"layers": [{"effect": "other"}]})
    status, output = dotlight("restore", backup)
    assert status == 0 and "'api' stays as it is" in output and "give that again" in output, output
    text = call("GetConfig")["text"]
    assert (
        "name: Hall  # Visitors see this." in text
        and "api:  # Mine.\n  editable: true\n  mdns" in text
    )
    scenes = call("GetScenes")
    assert [preset["name"] for preset in scenes["presets"]] == ["Red"] and len(
        scenes["schedule"]
    ) == 1
    eventually(lambda: round(daemon.levels()["a"][0] / 6553.5), 5)
    files = files_of(daemon)
    assert files["state/media/Grüße.png"] == noise_png() and "state/scripts/other.lua" in files
    assert b'"Old"' in files["state/scenes.json.before-restore"]
    assert "mine" in [palette["name"] for palette in call("ListPalettes")["own"]]


def test_the_password_stays_for_the_same_broker_and_json_is_restored_too(start, backup):
    config = {"version": 1, "mqtt": {"host": "127.0.0.1", "username": "lamp", "password": "other"}}
    daemon = start({**config, "api": {"editable": True, "mdns": False}})
    assert "give that again" not in dotlight("restore", backup)[1]
    assert 'password: "other"' in daemon.hardware.config_path.read_text()
    assert call("GetStatus")["name"] == "Hall"


def test_a_configuration_that_is_not_editable_is_neither_read_nor_changed(start, backup, tmp_path):
    start(TEXT.replace("Hall ", "Fixed").replace("true", "false"), FromText)
    assert "configuration stays as it is" in dotlight("restore", backup)[1]
    assert (call("GetStatus")["name"], call("GetStatus")["preset"]) == ("Fixed", "Red")
    assert (
        "configuration is left out" in dotlight("backup", tmp_path / "b.zip", "--without-media")[1]
    )
    assert zipfile.ZipFile(tmp_path / "b.zip").namelist() == [
        "backup.json",
        "scenes.json",
        "scripts/red.lua",
    ]
    assert refused("DownloadBackup", backupId="gone")[0] == "not_found"


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_a_bad_archive_changes_nothing(start, backup, tmp_path):
    good = backup.read_bytes()
    entries = {
        name: zipfile.ZipFile(backup).read(name) for name in zipfile.ZipFile(backup).namelist()
    }

    def changed(changes, more=()):
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in [*{**entries, **changes}.items(), *more]:
                if content is not None:
                    archive.writestr(name, content)
        return file.getvalue()

    def stating_size(size):
        data = bytearray(changed({"media/zeros.fseq": bytes(20 << 20)}))
        struct.pack_into("<I", data, data.rindex(b"PK\1\2") + 24, size)
        return data

    config = entries["dotlight.yaml"]
    middle = len(good) // 2
    cases = {
        "not a whole ZIP": [b"", b"hello", good[:-30]],
        "is damaged": [good[:middle] + bytes([good[middle] ^ 1]) + good[middle:][1:]],
        "no backup of Dotlight": [changed({"backup.json": None})],
        "of version 2": [changed({"backup.json": '{"version": 2}'})],
        "scenes.json: ": [
            changed({"scenes.json": text})
            for text in ["[" * 9999, '{"version": 1, "playlist": "x"}']
        ],
        "cannot name a file": [
            changed({name: "x"})
            for name in ["media/../token.png", "scripts/.a.lua", "tables/../x.csv"]
        ],
        "no such file": [
            changed({name: "x"}) for name in ["token", "/a.png", "../a.png", "media/a.sh"]
        ],
        "twice": [changed({}, [("scripts/red.lua", "x")])],
        "more than 256 files": [changed({f"scripts/{n}.lua": "x" for n in range(300)})],
        "more than 8192 files": [changed({f"media/{n}.png": "" for n in range(9000)})],
        "size that it states": [stating_size(100)],
        "4 GiB": [stating_size(0xFFFFFF00)],
        "the limit is": [changed({"dotlight.yaml": bytes(1 << 20)})],
        "does not suit this host": [
            changed({"dotlight.yaml": config.replace(b"/dev/spidev0.0", b"/dev/sda")}),
            changed({"dotlight.yaml": config.replace(b"keys.csv", b"/etc/passwd")}),
            changed({"dotlight.yaml": b"]["}),
        ],
    }
    daemon = start(TEXT, FromText)
    call("SetEffect", name="fire")
    before = files_of(daemon)
    for cause, archives in cases.items():
        for archive in archives:
            (tmp_path / "bad.zip").write_bytes(archive)
            status, output = dotlight("restore", tmp_path / "bad.zip")
            assert status == 2 and "nothing is restored" in output and cause in output, output
            assert files_of(daemon) == before, cause
    assert call("GetStatus")["effect"] == "fire"

    # An archive that another program has packed again is good, with its folders and compression.
    (tmp_path / "again.zip").write_bytes(changed({"media/": "", "dotlight.yaml": b"]["}))
    assert dotlight("restore", tmp_path / "again.zip", "--without-config") == (0, "")
    assert call("GetStatus")["preset"] == "Red"


def test_a_restore_mends_a_broken_file_and_loses_nothing_that_works(start, backup, tmp_path):
    daemon = start(TEXT, FromText)
    upload("Grüße.png", noise_png())
    call("SaveScript", name="red", source=script("0, 1, 0"))
    call("SavePreset", name="Mine", scene={"layers": [{"media": "Grüße.png"}]})
    daemon.hardware.config_path.write_text(TEXT + "nmae: [")
    assert "has a mistake" in dotlight("backup", tmp_path / "mine.zip", "--without-media")[1]
    with zipfile.ZipFile(backup) as good, zipfile.ZipFile(tmp_path / "junk.zip", "w") as junk:
        for name in good.namelist():
            junk.writestr(name, "junk" if name.endswith((".png", ".lua")) else good.read(name))
    for _ in range(2):
        status, output = dotlight("restore", tmp_path / "junk.zip")
        assert status == 0 and output.count("cannot be played") == 2, output
    files = files_of(daemon)
    assert files["state/media/Grüße.png"] == noise_png()
    assert b"0, 1, 0" in files["state/scripts/red.lua"] and b"nmae" not in files["etc/lamp.yaml"]
    assert b'"Mine"' in files["state/scenes.json.before-restore"]
    call("DeleteMedia", name="Grüße.png")
    assert (
        "not have: Grüße.png" in dotlight("restore", tmp_path / "mine.zip", "--without-config")[1]
    )


def test_the_dashboard_restores_and_downloads(start, backup, page, tmp_path):
    start(TEXT, FromText)
    page.open("http://127.0.0.1:8080/#settings")
    page(f"page.getByLabel('Restore a backup').setInputFiles({str(backup)!r})")
    page.expect("The backup is restored.")
    assert call("GetStatus")["preset"] == "Red"
    page(
        "Promise.all([page.waitForEvent('download'), page.getByText('Download a backup').click()])"
        f".then(([file]) => file.saveAs({str(tmp_path / 'new.zip')!r}))"
    )
    assert zipfile.ZipFile(tmp_path / "new.zip").read("media/Grüße.png") == noise_png()
    assert page("audit()") == []
