"""Tests the command check-hardware. The unit tests cover each of its experiments."""

import subprocess
import time

from support import boards
from support.fake_pi import FakePi
from support.harness import BUILD, TIMEOUT_S, Simulator, dotlight, eventually, run

COMMAND = [BUILD / "dotlight", "check-hardware"]


def test_it_reads_back_every_chip_through_linux_and_leaves_them_dark(tmp_path):
    pi = FakePi(tmp_path, boards.both_families(), unplugged=["rgbw"])
    result = run(*pi.command([*COMMAND, pi.config_path, "--no-questions"]))
    assert result.returncode == 5, result.stderr
    for line in [
        "spi: LP5860 on /dev/spidev0.0 at 12 MHz",
        "Reset values from 0x001: 5e 00 00 47 ff ff ff ff 40 40 40",
        "Fastest clean SPI speed: 12 MHz",
        "An I2C transfer crosses a page: yes",
        "The VSYNC edge that latches: not answered",
        "rgbw: Check the chip's supply",
    ]:
        assert line in result.stdout
    assert not any(chip["enabled"] for chip in pi.final_report()["chips"])


def test_it_asks_and_gives_the_setting_for_the_answers(tmp_path):
    chips = [boards.chip("a", "LP5810A", None, 0, 0, depth=8)]
    config = boards.board([{"type": "i2c", "device": "/dev/i2c-1", "chips": chips}], 1, 1)
    path = Simulator(tmp_path, config).config_path
    # The first question is skipped, the second gets a typing mistake first, and the input ends.
    answers = b"s\n\ntwo\n2\n"
    status, output = dotlight("check-hardware", "--config", path, "--simulate", input=answers)
    assert status == 0 and "SIMULATED" in output
    assert "A count of 0 plays: not answered" in output and "quirks: [swapped_pauses]" in output


def test_a_chip_that_stays_dark_fails_the_check(tmp_path):
    without_vsync = boards.single()
    del without_vsync["vsync"]
    without_vsync["buses"][0]["chips"][0]["depth"] = 8
    path = Simulator(tmp_path, without_vsync).config_path
    status, output = dotlight("check-hardware", path, "--simulate", input=b"\n0\n")
    assert status == 5 and "Check the LED supply" in output


def test_an_interruption_waits_until_the_leds_are_dark(tmp_path):
    pi = FakePi(tmp_path, boards.single())
    command = pi.command([*COMMAND, pi.config_path])
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as check:
        while b"Press Enter" not in check.stderr.read1():
            assert check.poll() is None
        check.stdin.write(b"\n")
        check.stdin.flush()
        eventually(lambda: any(pi.report()["chips"][0]["levels"]))
        check.terminate()
        last = None
        deadline = time.monotonic() + TIMEOUT_S
        while check.poll() is None and time.monotonic() < deadline:
            try:
                last = pi.report()
            except (OSError, ValueError):
                continue
        assert check.poll() == -15 and not any(last["chips"][0]["levels"])


def test_it_keeps_away_from_a_running_daemon_and_names_bad_input(start):
    pi = start(boards.single(), FakePi).hardware
    other = run(*pi.command([*COMMAND, pi.config_path]))
    assert other.returncode == 1 and "systemctl stop dotlight" in other.stderr
    status, output = dotlight(
        "check-hardware", pi.config_path, "--simulate", "--quirk", "page_wrap"
    )
    assert status == 2 and "did you mean 'page_wraps'" in output
    assert dotlight("check-hardware", pi.folder / "none.yaml")[0] == 2


def test_the_daemon_takes_the_same_quirks(start):
    daemon = start(boards.single(idle={"effect": "solid"}), flags=["--quirk", "noisy_spi"])
    eventually(lambda: len(set(daemon.levels()["a"][::3])) > 1)
