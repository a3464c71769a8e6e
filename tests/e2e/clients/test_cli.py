"""Tests the dotlight command."""

import json
import os
import random
import re
import struct
import subprocess

from PIL import Image
from support import boards
from support.harness import BUILD, ROOT, TIMEOUT_S, call, dotlight, eventually, run
from support.media_files import script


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
        (["selftest"], "did you mean 'self-test'"),
        (["schedule", "remvoe"], "did you mean 'remove'"),
        (["schedule", "remove", "1"], "there is no entry 1"),
        (["color", "reed"], "did you mean 'red'"),
        (["sleep", "soon"], "such as 90s"),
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


def done(*arguments):
    """Runs a command that must succeed, and returns what it prints."""
    status, output = dotlight(*arguments)
    assert status == 0, output
    return output


def test_the_switch_the_brightness_and_colours(start):
    daemon = start(boards.single())
    for word, percent in [("50%", 50), ("+10", 60), ("-25%", 35), ("+90", 100)]:
        done("brightness", word)
        assert done("brightness") == f"{percent}\n"
    for words in [["color", "red"], ["color", "255,0,0"], ["effect", "solid", "color=red"]]:
        done("off")
        eventually(lambda: any(daemon.levels()["a"]), False)
        done(*words)
        eventually(lambda: daemon.levels()["a"][:3], [65535, 0, 0])
    done("sleep", "2h")
    assert done("status").startswith("on; the sleep timer ends in 120 min\n")
    done("sleep", "0.1s")
    eventually(lambda: done("status").startswith("off"))
    done("on")
    assert done("status").startswith("on\n")


def test_an_effect_comes_back_as_it_was_tuned(start):
    start(boards.single())
    done("effect", "fire", "palette=ocean")
    for flags, layer in [([], "fire palette=ocean"), (["--defaults"], "fire"), ([], "fire")]:
        done("effect", "rain")
        done("effect", "fire", *flags)
        assert done("scenes") == f"layer: {layer}\n"


def test_playlists_and_the_schedule_need_no_json(start):
    start(boards.single(location={"latitude": 52.5, "longitude": 13.4}))
    done("save-preset", "Day", "--brightness", "80%")
    done("save-preset", "Dark")
    done("rename-preset", "Dark", "Night")
    done("save-playlist", "Both", "Day:20", "Night:5m", "--shuffle")
    done("schedule", "add", "07:00", "--preset", "Day", "--days", "weekends")
    done("schedule", "add", "12:00", "--brightness", "10")
    done("schedule", "add", "sunset-00:30", "--playlist", "Both")
    done("schedule", "add", "24:00", "off")
    done("schedule", "remove", "2")
    time, *entries, following = done("schedule").splitlines()
    assert time.startswith("the light's own time is ") and following.startswith("next is entry ")
    assert entries == [
        "1. 07:00 sat, sun: the preset Day",
        "2. sunset-00:30 daily: the playlist Both",
        "3. 24:00 daily: off",
    ]
    scenes = json.loads(done("scenes", "--json"))
    assert scenes["presets"][0]["brightness"] == 0.8 and scenes["playlists"][0]["shuffle"]
    assert [entry["durationS"] for entry in scenes["playlists"][0]["entries"]] == [20, 300]
    done("schedule", "clear")
    done("delete-playlist", "Both")


def test_every_listing_has_json(start):
    start(boards.single())
    for words, key in [
        (["status"], "on"),
        (["effects"], "effects"),
        (["effects", "fire"], "effects"),
        (["scenes"], "media"),
        (["schedule"], "schedule"),
        (["patch"], "rows"),
        (["registers", "a"], "blocks"),
        (["self-test"], "chips"),
    ]:
        assert key in json.loads(done(*words, "--json")), words


def test_a_script_is_uploaded_unless_it_has_a_mistake(start, tmp_path):
    daemon = start(boards.single())
    (tmp_path / "green.lua").write_text(script("0, 1, 0"))
    done("upload", tmp_path / "green.lua")
    (tmp_path / "green.lua").write_text("\nreturn )")
    status, output = dotlight("upload", tmp_path / "green.lua")
    assert status == 2 and ":2:" in output
    done("effect", "green")
    eventually(lambda: daemon.levels()["a"][:3], [0, 65535, 0])


def test_bash_and_zsh_complete_commands_names_and_flags(start):
    start(boards.single())
    done("save-preset", "Warm day")
    folder = ROOT / "deploy/completions"
    bash = f"""source '{folder}/dotlight.bash'; COMP_LINE="dotlight $2" COMP_POINT=${{#COMP_LINE}}
        _dotlight "$1"; eval "printf '%s\\n' ${{COMPREPLY[*]}}" """
    # zsh's own compadd works only in its line editor, so one that prints stands in for it.
    zsh = f"""compadd() {{ print -rl -- ${{(P)@[-1]}} }}; words=($1 ${{(z)2}}) CURRENT=$#words
        source '{folder}/_dotlight'"""
    for line, expected in [
        ("bri", "brightness"),
        ("schedule rem", "remove"),
        ("preset W", "Warm day"),
        ("schedule add 7:00 --preset W", "Warm day"),
        ("effect fire pal", "palette="),
        ("color tur", "turquoise"),
        ("off --fa", "--fade"),
    ]:
        for shell, code in [("bash", bash), ("zsh", zsh)]:
            result = run(shell, "-c", code, shell, BUILD / "dotlight", line)
            assert result.stdout + result.stderr == expected + "\n", (shell, line)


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
