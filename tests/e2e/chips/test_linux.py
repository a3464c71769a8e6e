"""Tests what can go wrong on a Pi, through the Linux back end."""

import pytest
from support import boards
from support.fake_pi import GPIO, LABEL, FakePi
from support.harness import BUILD, call, eventually, run


@pytest.mark.parametrize("chip", [GPIO, f"/dev/{GPIO}", LABEL])
def test_a_gpio_chip_is_found_by_name_path_or_label(start, chip):
    daemon = start(boards.single(vsync={"chip": chip, "line": 25}), FakePi)
    eventually(lambda: daemon.chips()["a"]["latches"] > 0)


@pytest.mark.parametrize(
    "settings, fault, words",
    [
        ({}, {"missing": ["/dev/spidev0.1"]}, ["/dev/spidev0.1: No such file", "dtparam=spi=on"]),
        ({}, {"missing": ["/dev/i2c-1"]}, ["/dev/i2c-1: No such file", "dtparam=i2c_arm=on"]),
        ({}, {"forbidden": ["/dev/spidev1.0"]}, ["Permission denied", "usermod -aG spi"]),
        ({}, {"forbidden": ["/dev/i2c-1"]}, ["Permission denied", "usermod -aG i2c"]),
        ({}, {"forbidden": [f"/dev/{GPIO}"]}, ["Permission denied", "usermod -aG gpio"]),
        (
            {"vsync": {"chip": "gpiochip0", "line": 25}},
            {},
            ["gpiochip0: No such file", "pinctrl-rp1"],
        ),
        ({"vsync": {"chip": "pinctrl-bcm2711", "line": 25}}, {}, ["No such device", "gpiodetect"]),
    ],
)
def test_a_device_that_may_still_come_gets_advice(start, settings, fault, words):
    daemon = start(boards.mixed(**settings), FakePi, **fault)
    for word in words:
        assert word in daemon.log and word in str(call("GetStatus")["hostProblems"])


@pytest.mark.parametrize(
    "settings, fault, words",
    [
        ({}, {"busy": [25]}, ["line 25 of pinctrl-rp1", "already running?"]),
        ({}, {"smbus_only": True}, ["speaks only SMBus"]),
        ({"vsync": {"chip": LABEL, "line": 54}}, {}, ["only 54 lines", "BCM"]),
    ],
)
def test_a_device_that_cannot_be_used_gets_advice(tmp_path, settings, fault, words):
    pi = FakePi(tmp_path, boards.mixed(**settings), **fault)
    result = run(*pi.command())
    assert result.returncode == 1
    for word in words:
        assert word in result.stderr
    pi.assert_left_dark(result.stderr)


def test_a_file_that_is_no_spi_device_is_refused_by_the_real_kernel(tmp_path):
    config = boards.single()
    del config["vsync"]
    config["buses"][0]["chips"][0]["device"] = str(tmp_path / "file")
    (tmp_path / "file").touch()
    (tmp_path / "config.yaml").write_text(repr(config))
    result = run(BUILD / "dotlightd", "--config", tmp_path / "config.yaml")
    assert result.returncode == 1
    assert "Check that the configuration names the right SPI device" in result.stderr


def test_the_kernels_i2c_speed_decides_the_frame_budget(tmp_path):
    pi = FakePi(tmp_path, boards.mixed(), i2c_hz=100_000)
    result = run(*pi.command())
    assert result.returncode == 2
    assert "the kernel runs i2c-1 at 100 kHz" in result.stderr
    assert "dtparam=i2c_arm_baudrate=1000000" in result.stderr
    pi.assert_left_dark(result.stderr)


def test_chips_that_are_absent_at_start_get_advice_and_stop_nothing(start):
    config = boards.mixed()
    daemon = start(config, FakePi, unplugged=["c", "j"])
    assert "'c' (LP5867) on /dev/spidev0.2 is offline: the chip does not answer" in daemon.log
    assert "'j' (LP5864) at 0x48 on /dev/i2c-1 is offline: the chip does not" in daemon.log
    assert "that its ADDR pins make 2" in daemon.log
    offline = [chip["name"] for chip in call("GetStatus")["chips"] if chip["error"]]
    assert offline == ["c", "j"]

    pixels = boards.picture(config, 1)
    stream = daemon.stream()
    stream.show(pixels)
    assert daemon.levels().items() < boards.levels(config, pixels).items()


def test_an_exit_pattern_outlives_the_daemon(start):
    config = boards.both_families(enable={"chip": LABEL, "line": 24})
    boards.chips_of(config)[3]["on_exit"] = {"pattern": "steady", "color": "#ff8000", "pixels": [0]}
    daemon = start(config, FakePi)
    stream = daemon.stream()
    stream.show(boards.flat(config, 255))
    daemon.hardware.left_on = {"scan"}
    daemon.stop()
    assert daemon.hardware.final_report()["chips"][3]["levels"][4:] == [255, 128] + [0] * 10
