"""Tests reloading the configuration of a running daemon."""

import json
import signal
import socket

import pytest
import websockets
from support import boards
from support.fake_pi import FakePi
from support.harness import (
    SPARE_PORT,
    call,
    dotlight,
    eventually,
    refused,
    request,
    run,
    synchronous,
)
from support.senders import ARTNET_PORT, art_dmx, send
from support.tls import certificate

URL = "ws://127.0.0.1:8080/ws"


def reload(daemon, config):
    daemon.hardware.config_path.write_text(json.dumps(config))
    return call("ReloadConfig")


def listens(port, host="127.0.0.1"):
    with socket.socket() as client:
        return client.connect_ex((host, port)) == 0


@synchronous
async def test_streams_go_on_and_only_the_changed_chip_is_set_up_anew(start, back_end):
    config = boards.mixed()
    daemon = start(config, back_end)
    stream = daemon.stream()
    pixels = boards.picture(config, 1)
    stream.show(pixels, timeout_ms=60_000)
    call("SetChip", chip="b", currentMa=[50])
    async with websockets.connect(URL) as watcher:
        await watcher.send('{"watch": {}}')
        await watcher.recv()

        config = boards.mixed(name="Renamed", frame_rate=50)
        config["buses"][0]["speed_hz"] = 8_000_000
        boards.chips_of(config)[7]["max_current_ma"] = 5
        assert reload(daemon, config) == {
            "restartedChips": ["h"],
            "apiRestarts": False,
            "warnings": [],
        }
        while "the configuration was reloaded" not in await watcher.recv():
            pass

    eventually(daemon.levels, boards.levels(config, pixels))
    chips = daemon.chips()
    assert (set(chips["h"]["peakMa"]), set(chips["b"]["peakMa"])) == ({5}, {50})
    pixels = boards.picture(config, 2)
    assert stream.show(pixels).frame_period_s == 1 / 50
    assert daemon.levels() == boards.levels(config, pixels)
    assert call("GetStatus")["name"] == "Renamed"


def test_sighup_and_the_command_reload_and_the_scene_goes_on(start):
    daemon = start(boards.single(idle={"effect": "solid", "parameters": {"color": "#010101"}}))
    eventually(daemon.levels, {"a": [257] * 198})
    config = boards.single(12, idle={"effect": "solid", "parameters": {"color": "#020202"}})
    daemon.hardware.config_path.write_text(json.dumps(config))
    daemon.process.send_signal(signal.SIGHUP)
    eventually(daemon.levels, {"a": [514] * 198})
    assert call("GetLayout")["canvas"] == {"width": 12, "height": 11}

    call("SetEffect", name="solid", parameters={"color": "#0a0a0a"}, fadeS=0)
    call("SetBrightness", brightness=0.5)
    daemon.hardware.config_path.write_text(json.dumps(boards.single()))
    assert dotlight("reload") == (0, "reloaded\n")
    eventually(daemon.levels, {"a": [5 * 257] * 198})
    assert call("GetStatus")["configRevision"] == "2"


def test_a_consoles_picture_stays_while_its_input_is_replaced(start):
    daemon = start(boards.single(inputs={"artnet": {"on_loss": "hold"}}))
    send(art_dmx(0, bytes([9]) * 198), "127.0.0.1", ARTNET_PORT)
    eventually(daemon.levels, {"a": [9 * 257] * 198})
    reload(daemon, boards.single(inputs={"artnet": {"universe": 3}}))
    latches = int(daemon.chips()["a"]["latches"])
    eventually(lambda: int(daemon.chips()["a"]["latches"]) > latches + 1)
    assert daemon.levels() == {"a": [9 * 257] * 198}
    send(art_dmx(3, bytes([7]) * 198), "127.0.0.1", ARTNET_PORT)
    eventually(daemon.levels, {"a": [7 * 257] * 198})
    eventually(lambda: len(call("GetStatus")["sources"]), 1)


@pytest.mark.parametrize(
    "edit, cause",
    [
        (lambda config: config.update(frame_rat=1), "did you mean 'frame_rate'?"),
        (lambda config: config.clear(), "version"),
        (
            lambda config: config["api"].update(http_port=9000),
            "cannot serve HTTP on 127.0.0.1:9000",
        ),
        (lambda config: config["inputs"].update(ddp={}), "cannot listen for DDP"),
        (lambda config: config["api"].update(tls={"certificate": "no", "key": "no"}), "No such"),
        (lambda config: config["vsync"].update(line=7), "line 7 of pinctrl-rp1"),
        (lambda config: boards.chips_of(config)[0].update(device="/dev/spidev9.9"), "No such file"),
    ],
)
def test_a_bad_one_is_refused_and_the_old_one_keeps_running(start, edit, cause):
    daemon = start(boards.single(), FakePi, busy=[7])
    stream = daemon.stream()
    config = boards.single(name="New")
    edit(config)
    daemon.hardware.config_path.write_text(json.dumps(config))
    with socket.create_server(("127.0.0.1", 9000)), socket.socket(type=socket.SOCK_DGRAM) as ddp:
        ddp.bind(("127.0.0.1", 4048))
        code, message = refused("ReloadConfig")
        daemon.process.send_signal(signal.SIGHUP)
        eventually(lambda: daemon.log.count("the old one keeps running"), 2)
    assert code == "invalid_argument" and cause in message and cause in daemon.log
    status = call("GetStatus")
    assert status["name"] == "Dotlight" and cause in status["configProblem"]
    send(art_dmx(0, bytes([9]) * 198), "127.0.0.1", ARTNET_PORT)
    eventually(daemon.levels, {"a": [9 * 257] * 198})
    assert not stream.show(bytes(198)).covered
    reload(daemon, boards.single())
    assert call("GetStatus")["configProblem"] == ""


def test_the_api_moves_to_a_new_address_port_token_and_certificate(start, neighbour, tmp_path):
    daemon = start(boards.single(api={}))
    assert not listens(8080, neighbour.OUR_ADDRESS)
    moved = boards.single(api={"grpc_port": SPARE_PORT}, listen="0.0.0.0")
    assert reload(daemon, moved)["apiRestarts"]
    eventually(lambda: daemon.log.count("Dashboard: "), 2)
    assert listens(8080, neighbour.OUR_ADDRESS) and listens(SPARE_PORT) and not listens(50051)
    assert "Address already in use" in run(*daemon.hardware.command()).stderr

    old = {"Authorization": f"Bearer {daemon.token()}"}
    (daemon.hardware.folder / "state" / "token").unlink()
    daemon.process.send_signal(signal.SIGHUP)
    eventually(lambda: daemon.log.count("Dashboard: "), 3)
    assert request("POST", "/api/v1/GetStatus", headers=old).status == 401

    for starts in (4, 5):
        files = certificate(tmp_path)
        daemon.hardware.config_path.write_text(json.dumps(boards.single(api={"tls": files})))
        daemon.process.send_signal(signal.SIGHUP)
        eventually(lambda: daemon.log.count("Dashboard: "), starts)
        assert dotlight("--ca", files["certificate"], "brightness") == (0, "100\n")


def test_a_bus_that_hangs_does_not_stop_a_reload(start, back_end):
    config = boards.both_families()
    daemon = start(config, back_end)
    stream = daemon.stream()
    daemon.hardware.inject("i2c", "HANG_BUS")
    eventually(lambda: call("GetStatus")["chips"][1]["state"], "CHIP_STATE_OFFLINE")
    reload(daemon, config)
    daemon.hardware.inject("i2c", "FREE_BUS")
    pixels = boards.picture(config, 1)
    stream.show(pixels, timeout_ms=60_000)
    eventually(daemon.levels, boards.levels(config, pixels))


def test_the_dashboard_follows_a_reload_that_comes_while_it_connects(start, page):
    daemon = start(boards.single())
    daemon.hardware.config_path.write_text(json.dumps(boards.single(22, name="Wider")))
    page(
        """page.route('**/GetLayout', async (route) => {
          const response = await route.fetch();
          await page.request.post(route.request().url().replace('GetLayout', 'ReloadConfig'));
          await route.fulfill({ response });
        }, { times: 1 }).then(() => null)"""
    )
    page.open()
    page.expect("Wider")
    eventually(lambda: page("page.locator('.leds').evaluate((c) => c.width / c.height)"), 2)


def test_the_dashboard_follows_a_reload_and_shows_a_refusal(start, page):
    daemon = start(boards.single())
    page.open()
    page.expect("Dotlight")
    reload(daemon, boards.single(22, name="Wider"))
    page.expect("Wider")
    eventually(lambda: page("page.locator('.leds').evaluate((c) => c.width / c.height)"), 2)
    daemon.hardware.config_path.write_text("<b>: 1")
    refused("ReloadConfig")
    page.expect("unknown key '<b>'")


def test_a_reload_does_not_log_an_old_recovery_again(start):
    daemon = start(boards.single())
    daemon.hardware.inject("a", "BROWN_OUT")
    eventually(lambda: "was set up again" in daemon.log or "no longer offline" in daemon.log)
    before = daemon.log
    call("ReloadConfig")
    # The log follows the chips in order, so it has said all about the reload before this fault.
    call("SetEffect", name="solid", parameters={"color": "white"})
    daemon.hardware.inject("a", "OPEN_LED", line=1, sink=2)
    eventually(lambda: "open LED" in daemon.log)
    assert "set up again" not in daemon.log[len(before) :]
