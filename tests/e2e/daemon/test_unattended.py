"""Tests unattended operation: systemd, kills, a second daemon, disk errors and clock jumps."""

import contextlib
import http.client
import itertools
import json
import os
import random
import re
import socket
import subprocess
import threading
import time
from datetime import datetime
from pathlib import Path

import pytest
from support import boards
from support.fake_pi import LIGHT_ONE_DOT, FakePi, darken
from support.harness import (
    BUILD,
    SANITIZED,
    Daemon,
    FakeClock,
    Simulator,
    call,
    eventually,
    refused,
    request,
    run,
)
from support.senders import ARTNET_PORT, art_dmx, send


def test_systemd_is_told_of_the_start_the_frames_and_the_stop(start, tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(tmp_path / "notify"))
        systemd.settimeout(20)
        prefix = ["env", f"NOTIFY_SOCKET={tmp_path}/notify", "WATCHDOG_USEC=2000000"]
        daemon = start(boards.single(), prefix=prefix)
        received = [systemd.recv(100) for _ in range(3)]
        assert sorted(received) == [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"]
        daemon.process.terminate()
        while (message := systemd.recv(100)) == b"WATCHDOG=1":
            pass
        assert message == b"STOPPING=1"


def test_darken_puts_out_what_a_kill_left_even_if_the_file_is_broken_since(start, tmp_path):
    runtime = f"RUNTIME_DIRECTORY={tmp_path}"
    daemon = start(boards.both_families(), FakePi, prefix=["env", runtime])
    daemon.kill()
    pi = daemon.hardware
    assert darken(pi) == (0, False)
    pi.config_path.write_text("nonsense")
    assert darken(pi) == (2, True)
    assert darken(pi, runtime, "EXIT_CODE=killed") == (0, False)
    pi.assert_left_dark("")


def test_darken_leaves_alone_what_an_orderly_exit_left(start, tmp_path):
    runtime = f"RUNTIME_DIRECTORY={tmp_path}"
    daemon = start(boards.single(), FakePi, prefix=["env", runtime])
    daemon.stop()
    assert darken(daemon.hardware, runtime, "EXIT_CODE=exited") == (0, True)
    daemon.hardware.left_on = {"a"}


def test_darken_goes_on_past_a_device_that_is_gone_and_a_line_that_is_taken(tmp_path):
    config = boards.mixed()
    config["buses"].reverse()
    pi = FakePi(tmp_path, config, missing=["/dev/i2c-1"], busy=[25])
    pi.light("/dev/spidev0.0", LIGHT_ONE_DOT)
    result = run(*pi.command(), "--darken")
    assert result.returncode == 1 and "cannot use GPIO line 25" in result.stderr
    pi.assert_left_dark(result.stderr)


@pytest.mark.parametrize("flags", [[], ["--darken"]])
@pytest.mark.parametrize("bus, place", [(0, "on /dev/spidev0.0"), (1, "at 0x44 on /dev/i2c-1")])
def test_a_second_daemon_is_kept_from_the_same_chips(start, bus, place, flags):
    config = boards.both_families()
    daemon = start(config, FakePi)
    rival = {
        **config,
        "buses": [config["buses"][bus]],
        "api": {"http_port": 8081, "grpc_port": 8082},
    }
    del rival["vsync"]
    pi = daemon.hardware
    (pi.folder / "rival.json").write_text(json.dumps(rival))
    result = run(*pi.command([BUILD / "dotlightd", "--config", pi.folder / "rival.json", *flags]))
    assert result.returncode == 1
    assert f"cannot use the chip {place}: another dotlightd drives it" in result.stderr


def test_two_daemons_share_a_bus_with_chips_of_their_own(start):
    config = boards.both_families()
    del config["vsync"]
    first, second = config["buses"][1]["chips"][:2]
    daemon = start(config, FakePi)
    pi = daemon.hardware
    config["buses"] = [{**config["buses"][1], "chips": [first]}]
    pi.config_path.write_text(json.dumps(config))
    call("ReloadConfig")
    config["buses"][0]["chips"] = [second]
    pi.config_path.write_text(json.dumps(config))
    assert run(*pi.command(), "--darken").returncode == 0


@pytest.mark.parametrize("failure, cause", [("fill", "No space left"), ("lock", "Read-only file")])
def test_a_disk_that_refuses_is_named_and_nothing_is_lost(start, tmp_path, failure, cause):
    script = "return {version = 1, pixel = function() return 1, 0, 0 end}"
    mount = f'mount -t tmpfs -o size=256k disk {tmp_path} && exec "$@"'
    prefix = ["unshare", "--mount", "sh", "-c", mount, "sh"]
    daemon = start(boards.single(), flags=["--state-dir", tmp_path], prefix=prefix)
    disk = Path(f"/proc/{daemon.process.pid}/root{tmp_path}")

    def remount(mode):
        enter = ["nsenter", f"--mount=/proc/{daemon.process.pid}/ns/mnt"]
        subprocess.run([*enter, "mount", "-o", f"remount,bind,{mode}", tmp_path], check=True)

    call("SavePreset", name="before")
    call("SaveScript", name="mine", source=script)
    saved = (disk / "scenes.json").read_bytes()
    if failure == "fill":
        with pytest.raises(OSError):
            (disk / "filler").write_bytes(bytes(256 * 1024))
    else:
        remount("ro")

    assert cause in refused("SavePreset", name="during")[1] and cause in daemon.log
    assert cause in refused("SaveScript", name="mine", source=script + " ")[1]
    assert refused("UploadMedia", name="a.gif", data="AAAA")[0] in (
        "internal",
        "resource_exhausted",
    )
    assert (disk / "scenes.json").read_bytes() == saved
    assert call("GetScript", name="mine")["source"] == script
    assert not daemon.stream().show(bytes(198)).covered
    assert not call("ReloadConfig")["apiRestarts"]

    (disk / "filler").unlink() if failure == "fill" else remount("rw")
    call("SavePreset", name="after")
    presets = json.loads((disk / "scenes.json").read_text())["presets"]
    assert {preset["name"] for preset in presets} == {"before", "during", "after"}
    assert list(disk.rglob(".draft-*")) == []


def test_a_start_on_a_read_only_disk_takes_up_what_was_saved(start, tmp_path):
    flags = ["--state-dir", tmp_path]
    config = boards.single(api={"trust_loopback": True, "hosts": ["lamp"]})
    daemon = start(config, flags=flags)
    call("SetEffect", name="fire")
    daemon.stop()
    mount = f'mount --bind -o ro {tmp_path} {tmp_path} && exec "$@"'
    daemon = start(config, flags=flags, prefix=["unshare", "--mount", "sh", "-c", mount, "sh"])
    assert call("GetStatus")["effect"] == "fire"
    assert str(tmp_path / "scenes.json") not in daemon.log


@pytest.mark.parametrize("step", [-400 * 86_400.3, -3600.3, 3600.3, 400 * 86_400.3])
def test_a_step_of_the_clock_neither_stalls_nor_rushes_anything(start, tmp_path, step):
    clock = FakeClock(tmp_path, step)
    daemon = start(boards.single(), prefix=clock.prefix)
    for name in ("fire", "rain"):
        call("SavePreset", name=name, scene={"layers": [{"effect": name}]})
    entries = [{"preset": name, "durationS": 600} for name in ("fire", "rain")]
    call("SavePlaylist", playlist={"name": "both", "entries": entries})
    call("PlayPlaylist", name="both")
    stream = daemon.stream()
    began = time.monotonic()
    before = stream.show(bytes([1]) * 198, timeout_ms=60_000)

    clock.step()
    eventually(lambda: int(call("GetStatus")["frames"]["latched"]) > before.frame_number + 40)
    assert daemon.levels() == {"a": [257] * 198}
    after = stream.show(bytes(198))
    assert after.frame_number - before.frame_number <= 60 * (time.monotonic() - began) + 3
    assert abs(after.latch_time.ToSeconds() - time.time() - clock.error) < 20
    status = call("GetStatus")
    assert status["preset"] == "fire" and int(status["frames"]["skipped"]) < 1200


def test_a_corrected_clock_keeps_the_sleep_timer_and_undoes_what_it_had_passed(start, tmp_path):
    clock = FakeClock(tmp_path, 19 * 3600)
    start(boards.single(), prefix=[*clock.prefix, "TZ=UTC"])
    for name in ("fire", "rain"):
        call("SavePreset", name=name, scene={"layers": [{"effect": name}]})
    call("PlayPreset", name="fire")
    later = time.strftime("%H:%M", time.gmtime(time.time() - 3600))
    call("SetSchedule", entries=[{"time": later, "preset": "rain"}])
    call("SetLight", sleepS=1800)

    def state():
        status = call("GetStatus")
        now = datetime.fromisoformat(call("GetScenes")["localTime"]["now"][:19])
        left = datetime.fromisoformat(status["offTime"][:19]) - now
        return status["preset"], status["on"], 1700 < left.total_seconds() <= 1801

    for clock.error, preset in [(0, "rain"), (-19 * 3600, "fire")]:
        clock.step()
        eventually(state, (preset, True, True))


def test_in_the_journal_a_line_has_a_priority_and_no_time(start):
    journal = 'export JOURNAL_STREAM=$(stat -L -c %d:%i /proc/$$/fd/2) && exec "$@"'
    daemon = start(boards.single(), prefix=["sh", "-c", journal, "sh"])
    daemon.hardware.inject("a", "UNPLUG")
    eventually(lambda: bool(re.search(r"^<3>'a' .* is offline", daemon.log, re.M)))
    assert re.search(r"^<6>Dotlight is running", daemon.log, re.M)
    daemon.hardware.inject("a", "PLUG_IN")


class Saver(threading.Thread):
    """A thread that saves increasing numbers until the daemon stops answering."""

    def __init__(self, numbers, method, fields):
        super().__init__()
        self.acknowledged = self.sent = 0
        self._save = (numbers, method, fields)

    def run(self):
        numbers, method, fields = self._save
        with contextlib.suppress(OSError, http.client.HTTPException):
            for self.sent in numbers:
                reply = request("POST", f"/api/v1/{method}", json.dumps(fields(self.sent)))
                if reply.status == 200:
                    self.acknowledged = self.sent


def test_200_kills_during_saves_lose_no_acknowledged_change(tmp_path):
    def script(number):
        return f"return {{version = 1, pixel = function() return 0, 0, 0 end}} --{number:>20000}"

    def scene(number):
        return {"layers": [{"effect": "text", "parameters": {"text": str(number)}}]}

    def found():
        preset = call("GetScenes")["presets"][0]["scene"]["layers"][0]["parameters"]["text"]
        source = call("GetScript", name="s")["source"]
        assert source == script(int(source.split()[-1]))
        return [int(preset), int(source.split()[-1])]

    saves = [
        ("SavePreset", lambda number: {"name": "p", "scene": scene(number)}),
        ("SaveScript", lambda number: {"name": "s", "source": script(number)}),
    ]
    hardware = Simulator(tmp_path, boards.single(inputs={}))
    rng = random.Random(1)
    numbers = [itertools.count(1) for _ in saves]
    bounds = None
    cut_short = 0
    for kill in range(201):
        daemon = Daemon(hardware)
        try:
            daemon.await_start()
            assert "is not used" not in daemon.log and list(tmp_path.rglob(".draft-*")) == []
            if bounds is None:
                for method, fields in saves:
                    call(method, **fields(0))
            kept = found()
            for number, (least, most) in zip(kept, bounds or []):
                assert least <= number <= most
            savers = [Saver(own, *save) for own, save in zip(numbers, saves)]
            for saver in savers:
                saver.start()
            # On a busy host a save takes longer than the pause, so some rounds first wait for one.
            if kill % 20 == 0:
                eventually(lambda: all(saver.acknowledged for saver in savers))
            time.sleep(rng.uniform(0, 0.04))
        finally:
            daemon.kill_at_once()
        for saver in savers:
            saver.join()
        bounds = [(max(s.acknowledged, n), max(s.sent, n)) for s, n in zip(savers, kept)]
        cut_short += any(tmp_path.rglob(".draft-*"))
    assert min(kept) > 0 and cut_short > 0


@pytest.mark.skipif(bool(SANITIZED), reason="sanitizers turn mlockall off")
def test_only_the_frame_paths_memory_is_locked_where_that_is_allowed(start):
    daemon = start(boards.single())
    locked = daemon.memory("VmLck") > 0
    assert locked != ("memory is not locked" in daemon.log)
    if not locked:
        if run("prlimit", "--memlock=unlimited", "true").returncode != 0:
            pytest.skip("this user may not lock an unlimited amount of memory")
        daemon.stop()
        daemon = start(boards.single(), prefix=["prlimit", "--memlock=unlimited"])
    maps = Path(f"/proc/{daemon.process.pid}/smaps").read_text()
    locks = re.findall(r"r-xp .*/([\w+]+).*\n(?:.*\n)*?VmFlags:(.*)", maps)
    names = {name for name, flags in locks if "lo" in flags.split()}
    assert {"dotlightd", "libc"} <= names and not {"libgrpc", "libprotobuf", "libssl"} & names


def test_a_log_that_nobody_reads_holds_nothing_up(start, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDWR | os.O_NONBLOCK), "r+b", buffering=0) as pipe:
        daemon = start(boards.single(), prefix=["sh", "-c", 'exec "$@" 2>"$0"', tmp_path / "pipe"])
        while pipe.write(b"." * 4096):
            pass
        send(art_dmx(0, bytes(198)), "127.0.0.1", ARTNET_PORT)
        eventually(lambda: "is sending" in str(call("GetLog")))
        call("SetLight", on=False)
        pipe.read()
        call("ReloadConfig")
        assert b"lines were dropped" in pipe.read()
        daemon.kill()
