"""Tests the daemon's flags, exit codes and output."""

import json
import socket

import pytest
from support import boards
from support.fake_pi import FakePi
from support.harness import BUILD, ROOT, run

DEMO = ROOT / "config/examples/demo.yaml"


def test_check_prints_each_buses_share_and_needs_no_hardware():
    result = run(BUILD / "dotlightd", "--config", DEMO, "--check", "--simulate")
    assert (result.returncode, result.stderr) == (0, "")
    assert "spi0 at 12 MHz: 0.73 ms, 4% of the frame time\n" in result.stdout
    assert "i2c-1 at 1 MHz: 8.06 ms, 48% of the frame time\n" in result.stdout
    assert (
        "sACN universe 3, channels 1 to 204: pixels (4, 14) to (23, 16), 8-bit rgb" in result.stdout
    )


@pytest.mark.parametrize("flags, settings, status", [(["--check"], {}, 0), ([], {"nmae": "x"}, 2)])
def test_no_device_is_opened_before_the_configuration_is_good(tmp_path, flags, settings, status):
    pi = FakePi(tmp_path, boards.mixed(**settings), busy=[25], forbidden=["/dev/i2c-1"])
    result = run(*pi.command(), *flags)
    assert result.returncode == status
    assert "cannot use" not in result.stderr
    pi.assert_left_dark(result.stderr)


def test_mistakes_come_with_file_and_line(tmp_path):
    path = tmp_path / "panel.yaml"
    path.write_text(DEMO.read_text().replace("frame_rate", "frame_rat"))
    result = run(BUILD / "dotlightd", "--config", path)
    assert result.returncode == 2
    assert (
        result.stderr == f"{path}:5:1: error: unknown key 'frame_rat'; did you mean 'frame_rate'?\n"
    )


@pytest.mark.parametrize(
    "flags, cause",
    [
        ([], "--config is required"),
        (["--config", "/nowhere.yaml"], "/nowhere.yaml: error: cannot read the file"),
        (["--config", DEMO, "--simulat"], "--simulat"),
        (["--config", DEMO, "--listen", "everywhere"], "'everywhere' is not an IPv4 address"),
    ],
)
def test_a_bad_flag_exits_with_2(flags, cause):
    result = run(BUILD / "dotlightd", *flags)
    assert result.returncode == 2
    assert cause in result.stderr


@pytest.mark.parametrize(
    "port, cause",
    [
        (8080, "cannot serve HTTP on 127.0.0.1:8080"),
        (50051, "cannot serve gRPC on 127.0.0.1:50051"),
    ],
)
def test_a_port_of_the_api_in_use_exits_with_1_and_dark(tmp_path, port, cause):
    pi = FakePi(tmp_path, boards.single(idle={"effect": "rainbow"}))
    with socket.create_server(("127.0.0.1", port)):
        result = run(*pi.command())
    assert result.returncode == 1
    assert cause in result.stderr
    pi.assert_left_dark(result.stderr)


@pytest.mark.parametrize("key", ["http_port", "grpc_port"])
def test_a_port_that_an_outgoing_connection_holds_is_explained(tmp_path, key):
    with socket.create_server(("127.0.0.1", 9000)):
        with socket.create_connection(("127.0.0.1", 9000)) as outgoing:
            config = tmp_path / "config.json"
            config.write_text(json.dumps(boards.single(api={key: outgoing.getsockname()[1]})))
            result = run(BUILD / "dotlightd", "--config", config, "--simulate")
    assert result.returncode == 1
    assert "outgoing connections" in result.stderr and "below 32768" in result.stderr
