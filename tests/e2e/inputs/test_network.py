"""Tests the inputs while the network changes, and the settings that consoles make."""

import contextlib
import json
import socket

import pytest
from support import boards
from support.harness import call, eventually
from support.isolation import Neighbour, ip
from support.senders import ARTNET_PORT, SACN_PORT, art_address, art_dmx, art_poll, group, sacn_data

OURS = Neighbour.OUR_ADDRESS


def red(daemon):
    return daemon.levels()["a"][0] // 257


def send_until_shown(daemon, neighbour, level, address):
    """Sends sACN from the neighbour to `address` until `level` is shown."""

    def send_and_read():
        neighbour.send(sacn_data(1, bytes([level]), sequence=level), address, SACN_PORT)
        return red(daemon)

    eventually(send_and_read, level)


def announced_address(neighbour):
    (reply,) = neighbour.ask(art_poll(), "255.255.255.255", ARTNET_PORT)
    assert len(reply) == 239
    return socket.inet_ntoa(reply[10:14])


@pytest.mark.parametrize("listen", ["0.0.0.0", OURS])
def test_the_network_may_come_late_and_change(start, listen):
    daemon = start(boards.single(listen=listen))
    if listen == OURS:
        assert f"waiting for {OURS}" in call("GetStatus")["inputs"][0]["problem"]
        eventually(lambda: f"waiting for {OURS}" in daemon.log)

    for level in [10, 20]:  # The second pass creates a new network interface.
        with contextlib.closing(Neighbour()) as neighbour:
            send_until_shown(daemon, neighbour, level, group(1))
            assert announced_address(neighbour) == OURS
            assert call("GetStatus")["inputs"][0]["problem"] == ""

            moved = OURS if listen == OURS else "192.0.2.77"
            ip(f"address delete {OURS}/24 dev ours")
            ip(f"address add {moved}/24 broadcast + dev ours")
            send_until_shown(daemon, neighbour, level + 1, group(1))
            send_until_shown(daemon, neighbour, level + 2, moved)
            assert announced_address(neighbour) == moved


@pytest.mark.parametrize(
    "listen, settings, received",
    [
        ("0.0.0.0", {}, True),
        (OURS, {"ipv6": True}, True),
        (OURS, {}, False),
        ("127.0.0.1", {}, False),
    ],
)
def test_sacn_over_ipv6(start, neighbour, listen, settings, received):
    neighbour.add_ipv6()
    daemon = start(boards.single(listen=listen, inputs={"sacn": settings}))
    for level, address in enumerate(["ff18::8300:1", neighbour.OUR_IPV6], 1):
        if received:
            send_until_shown(daemon, neighbour, level, address)
        else:
            neighbour.send(sacn_data(1, b"\1"), address, SACN_PORT)
    senders = call("GetStatus")["inputs"][0]["senders"]
    assert [sender["address"] for sender in senders] == [neighbour.IPV6] * received


def test_what_a_console_sets_survives_a_kill_and_a_damaged_file_is_kept(start, neighbour, tmp_path):
    config = boards.single(name="Bar", listen=OURS, inputs={"artnet": {"programmable": True}})
    saved = tmp_path / "state/artnet.json"

    def restart(daemon=None):
        if daemon:
            daemon.kill()
        return start(config, flags=["--state-dir", saved.parent])

    def name(packet):
        return neighbour.ask(packet, OURS, ARTNET_PORT)[0][26:44].rstrip(b"\0").decode()

    daemon = restart()
    for wanted in ['A "b"', "Stage"]:
        assert name(art_address(0x10, wanted)) == wanted
        daemon = restart(daemon)
        assert name(art_poll()) == wanted
    assert json.loads(saved.read_text()) == {"version": 1, "shortName": "Stage", "ltp": {"0": True}}
    neighbour.send(art_address(0, "Cut off"), OURS, ARTNET_PORT)
    daemon = restart(daemon)
    assert name(art_poll()) in ("Stage", "Cut off")

    for number, (text, cause) in enumerate(
        [(saved.read_text()[:-9], "cut short"), ('{"version": 2, "new": 1}', "of version 2")], 1
    ):
        saved.write_text(text)
        daemon = restart(daemon)
        assert cause in daemon.log
        assert name(art_poll()) == "Bar"
        assert name(art_address(0, "New")) == "New"
        assert saved.with_name(f"artnet.json.unusable-{number}").read_text() == text


def test_a_state_folder_that_cannot_be_written_stops_nothing(start, neighbour):
    config = boards.single(listen=OURS, inputs={"artnet": {"programmable": True}})
    daemon = start(config, flags=["--state-dir", "/proc/nowhere"])
    (reply,) = neighbour.ask(art_address(0, "New"), OURS, ARTNET_PORT)
    assert b"Settings could not be saved" in reply
    assert "cannot save /proc/nowhere/artnet.json" in daemon.log
    neighbour.send(art_dmx(0, b"\7"), OURS, ARTNET_PORT)
    eventually(lambda: red(daemon), 7)


def test_multicast_leaves_open_files_for_the_rest(start, neighbour):
    config = boards.single(listen="0.0.0.0", canvas={"width": 256, "height": 256})
    daemon = start(config, prefix=["prlimit", "--nofile=512"])
    (sacn,) = [each for each in call("GetStatus")["inputs"] if each["name"] == "sACN"]
    assert "raise their limit" in sacn["problem"]
    send_until_shown(daemon, neighbour, 9, OURS)
