"""Tests the dotlight command."""

import json
import os
import random
import re
import struct
import subprocess

import boards
from harness import BUILD, TIMEOUT_S, call, dotlight, eventually
from PIL import Image


def on_terminal(*arguments):
    """Runs the dotlight command on a pseudo-terminal, and returns what it writes."""
    our_end, their_end = os.openpty()
    with subprocess.Popen(
        [BUILD / "dotlight", *arguments], stdout=their_end, stderr=their_end
    ) as command:
        os.close(their_end)
        written = b""
        with open(our_end, "rb", buffering=0) as terminal:
            try:
                while chunk := terminal.read(4096):
                    written += chunk
            except OSError:  # The command has closed the terminal.
                pass
    assert command.returncode == 0, written
    return written.decode()


def test_status_brightness_and_standby(start):
    status, output = dotlight("status")
    assert status == 3 and "no answer from 127.0.0.1:50051" in output
    start(boards.single())
    assert dotlight("effect", "fire") == dotlight("brightness", "40") == (0, "")
    assert dotlight("brightness") == (0, "40\n")
    assert json.loads(dotlight("status", "--json")[1])["brightness"] == 0.4
    assert "showing the effect fire at 40% brightness" in dotlight("status")[1]
    with open("/dev/full", "w") as full:
        assert subprocess.run([BUILD / "dotlight", "status"], stdout=full).returncode == 1
    assert dotlight("effects")[1].startswith("aurora ")
    assert dotlight("standby") == (0, "")
    eventually(lambda: "chip a: LP5860 on spi0, in standby" in dotlight("status")[1])
    assert "in standby; switch it on" in dotlight("identify", "a")[1]
    assert dotlight("wake", "a") == (0, "")
    eventually(lambda: "chip a: LP5860 on spi0, OK" in dotlight("status")[1])


def test_bad_arguments_exit_with_2_and_name_their_cause(start):
    start(boards.single())
    for arguments, cause in [
        ([], "Exit status"),
        (["selftest"], "selftest"),
        (["wake", "b"], "no chip 'b'"),
        (["effect", "smoke"], "no effect 'smoke'"),
        (["effect", "fire", "tall"], "KEY=VALUE"),
        (["effect", b"\xff"], "not UTF-8"),
        (["brightness", "101"], "from 0 to 100"),
        (["brightness", "nan"], "from 0 to 100"),
        (["play", "/nowhere.gif"], "/nowhere.gif"),
        (["play", __file__], "holds no PNG"),
        (["pipe", "--zone", "x"], "no zone 'x'"),
        (["call", "getstatus"], "did you mean 'GetStatus'"),
        (["call", "SetStandby", "{"], "not a SetStandbyRequest"),
        (["--token", "a\nb", "status"], "the token has"),
    ]:
        status, output = dotlight(*arguments)
        assert status == 2 and cause in output, arguments


def test_scenes_are_listed_and_any_method_can_be_called(start):
    start(boards.single())
    dotlight("effect", "fire", "palette=ocean")
    assert dotlight("save-preset", "Warm") == dotlight("preset", "Warm") == (0, "")
    entry = {"time": "07:30", "days": ["mon"], "preset": "Warm", "brightness": 0.5}
    assert dotlight("call", "SetSchedule", json.dumps({"entries": [entry]})) == (0, "{}\n")
    assert dotlight("scenes")[1].splitlines() == [
        "layer: fire palette=ocean",
        "preset: Warm (playing)",
        "schedule: 07:30 mon: the preset Warm at 50% brightness",
    ]
    assert dotlight("delete-preset", "Warm")[0] == 1


def test_watch_prints_changes_until_the_daemon_goes(start):
    daemon = start(boards.single())
    daemon.hardware.inject("a", "UNPLUG")
    with subprocess.Popen(
        [BUILD / "dotlight", "watch"], stdout=subprocess.PIPE, text=True
    ) as watch:
        assert re.match(r"\d\d:\d\d:\d\d a is offline", watch.stdout.readline())
        daemon.stop()
        assert watch.wait(TIMEOUT_S) == 3


def test_piped_frames_reach_the_dots_and_the_terminal(start):
    daemon = start(boards.single())
    command = [BUILD / "dotlight", "pipe", "--format", "rgb48le"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0) as pipe:
        for levels in ([1, 2, 3], [0xFFFF, 0x8080, 0]):
            pipe.stdin.write(struct.pack("<3H", *levels) * 66)
            eventually(lambda: daemon.levels()["a"], levels * 66)
        picture = on_terminal("view", "--once").splitlines()
    assert pipe.returncode == 0
    assert picture == ["\x1b[38;2;255;128;0;48;2;255;128;0m▀" * 24 + "\x1b[0m"] * 22
    eventually(lambda: any(daemon.levels()["a"]), False)

    status, output = dotlight("pipe", input=bytes(200))
    assert status == 2 and "2 bytes into a frame; each must be 198 bytes" in output


def test_a_rate_spreads_frames_over_ticks(start):
    start(boards.single())

    def ticks():
        frames = call("GetStatus")["frames"]
        return int(frames["latched"]) + int(frames["skipped"])

    before = ticks()
    assert dotlight("pipe", "--rate", "20", input=bytes(198 * 21)) == (0, "")
    assert ticks() - before >= 60


def test_a_file_plays_with_a_progress_bar(start, tmp_path):
    daemon = start(boards.single())
    red, blue = (Image.new("RGB", (6, 11), color) for color in ("red", "blue"))
    red.save(tmp_path / "a.gif", save_all=True, append_images=[blue], duration=500)
    bar = on_terminal("play", tmp_path / "a.gif")
    assert "░" in bar and "█" * 40 + " 100%  0:01 of 0:01" in bar
    assert dotlight("play", tmp_path / "a.gif", "--seconds", "0.1") == (0, "")

    with subprocess.Popen([BUILD / "dotlight", "play", "--loop", tmp_path / "a.gif"]) as play:
        try:
            for levels in [[65535, 0, 0], [0, 0, 65535], [65535, 0, 0]]:
                eventually(lambda: daemon.levels()["a"][:3], levels)
        finally:
            play.terminate()
    eventually(lambda: any(daemon.levels()["a"]), False)


def test_a_large_file_is_uploaded_in_pieces(start, tmp_path):
    daemon = start(boards.single())
    Image.frombytes("RGB", (800, 800), random.randbytes(3 * 800 * 800)).save(tmp_path / "a.png")
    assert "100%" in on_terminal("upload", tmp_path / "a.png", "--as", "Noise.png")
    stored = daemon.hardware.folder / "state/media/Noise.png"
    assert stored.read_bytes() == (tmp_path / "a.png").read_bytes()
    assert dotlight("media", "Noise.png") == (0, "")
