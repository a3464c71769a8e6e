"""Tests RDM over Art-Net, with OLA's commands and with tshark."""

import contextlib
import json
import time

import pytest
from support import boards
from support.fake_disk import FakeDisk
from support.harness import ROOT, Daemon, Simulator, call, eventually
from support.ola import OLA, olad
from support.senders import ARTNET_PORT, art_dmx, art_poll, art_rdm, art_tod_request, send
from support.tshark import dissect

PATCHES = [{"universe": 0}, {"universe": 1, "channel": 10, "control": True}]


def lamp(neighbour, patches=PATCHES):
    inputs = {"artnet": {"rdm": True, "timeout_s": 600, "patches": patches}}
    return boards.single(name="Küche", listen=neighbour.OUR_ADDRESS, inputs=inputs)


def rdm_status():
    return call("GetStatus")["inputs"][0]["rdm"]


@pytest.fixture
def rdm(neighbour):
    """Returns a function that runs one of OLA's commands, and returns its words."""

    def run(verb, *arguments):
        uid = ["--uid", rdm_status()["uid"], "-p", ROOT / "build/ola/usr/share/ola/pids"]
        command = [OLA / f"ola_rdm_{verb}", "-u", "1", *(["-f"] if verb == "discover" else uid)]
        return " ".join(neighbour.run(*command, *arguments, text=True).stdout.split())

    return run


def test_ola_discovers_reads_and_sets_the_light(start, neighbour, rdm, tmp_path):
    daemon = start(lamp(neighbour))
    uid = rdm_status()["uid"]
    with olad(neighbour, tmp_path, "artnet", f"ip = {neighbour.ADDRESS}\n", [0, 1]):
        eventually(lambda: rdm("discover"), uid)
        info = rdm("get", "device_info")
        for field in ["DMX Footprint: 6", "DMX Start Address: 10", "Sensor Count: 3"]:
            assert field in info
        assert "sensor_value" in rdm("get", "supported_parameters")
        assert call("GetStatus")["version"] in rdm("get", "software_version_label")
        assert "K?che" in rdm("get", "device_label")
        assert "Failed LEDs" in rdm("get", "sensor_definition", "0")
        assert "out of range" in rdm("get", "sensor_definition", "3").lower()

        rdm("set", "identify_device", "true")
        eventually(lambda: any(daemon.levels()["a"]))
        rdm("set", "identify_device", "false")
        eventually(lambda: "Art-Net locate" in str(call("GetStatus")["sources"]), False)

        # The LED is dark, so only the self-test can find that it has failed.
        daemon.hardware.inject("a", "OPEN_LED", line=3, sink=7)
        assert "Present Value: 0" in rdm("get", "sensor_value", "0")
        rdm("set", "perform_selftest", "1")
        eventually(lambda: "Present Value: 1" in rdm("get", "sensor_value", "0"))
        assert rdm("get", "status_messages", "2") == "Warning: Lamp or cable failure"
        eventually(lambda: call("GetSelfTest")["running"], False)

        rdm("set", "device_label", "Over the bar")
        rdm("set", "dmx_start_address", "100")
        assert "out of range" in rdm("set", "dmx_start_address", "508").lower()
        eventually(lambda: "100" in (daemon.hardware.folder / "state/artnet.json").read_text())
        daemon.stop()

        again = Daemon(daemon.hardware)
        try:
            again.await_start()
            assert rdm_status() == {"uid": uid, "universe": 1, "startAddress": 100}
            assert "Over the bar" in rdm("get", "device_label")
            assert call("GetPatch")["rows"][1]["firstChannel"] == 100
            levels = bytes(99) + bytes([255, 0, 0, 0, 255, 0, 0])
            neighbour.send(art_dmx(1, levels), neighbour.OUR_ADDRESS, ARTNET_PORT)
            eventually(lambda: again.levels()["a"][:3], [0, 65535, 0])
            eventually(lambda: "Present Value: 0" in rdm("get", "sensor_value", "2"), False)
            again.hardware.inject("a", "UNPLUG")
            eventually(lambda: "Present Value: 1" in rdm("get", "sensor_value", "1"))
            again.hardware.inject("a", "PLUG_IN")
            eventually(lambda: "Present Value: 0" in rdm("get", "sensor_value", "1"))
        finally:
            again.stop()


def test_tshark_finds_nothing_malformed_in_our_rdm(start, neighbour, tmp_path):
    start(lamp(neighbour, [{"universe": 291}]))
    uid = bytes.fromhex(rdm_status()["uid"].replace(":", ""))
    asked = [(0x60, b""), (0x50, b""), (0x200, b"\2"), (0x201, b"\0"), (0x30, b"\2"), (0xF0, b"")]
    requests = [art_poll(), art_tod_request(291), *(art_rdm(291, uid, *each) for each in asked)]
    replies = [neighbour.ask(each, neighbour.OUR_ADDRESS, ARTNET_PORT)[0] for each in requests]
    text = dissect(tmp_path, replies, ARTNET_PORT)
    assert "alformed" not in text and "Expert Info" not in text
    assert text.count("Checksum Status: Good") == len(asked)
    for part in ["ArtTodData", uid.hex(), "LED current", "DMX Start Address: 65535", "Unknown PID"]:
        assert part.lower() in text.lower()


def test_a_flood_of_settings_is_saved_in_a_few_writes(tmp_path):
    inputs = {"artnet": {"rdm": True, "patches": PATCHES}}
    hardware = Simulator(tmp_path, boards.single(inputs=inputs))
    with contextlib.closing(FakeDisk(tmp_path)) as disk:
        daemon = Daemon(hardware, prefix=disk.prefix)
        try:
            daemon.await_start()
            uid = bytes.fromhex(rdm_status()["uid"].replace(":", ""))
            disk.fail(first=-1, error=0, lasting=False)
            began = time.monotonic()
            for address in range(1, 401):
                change = art_rdm(1, uid, 0xF0, address.to_bytes(2, "big"), command=0x30)
                send(change, "127.0.0.1", ARTNET_PORT)
                time.sleep(0.005)
            eventually(lambda: rdm_status()["startAddress"], 400)
        finally:
            daemon.stop()
        assert 0 < disk.operations.count("rename") <= 3 + time.monotonic() - began
    assert json.loads((tmp_path / "state/artnet.json").read_text())["rdm"]["startAddress"] == 400
