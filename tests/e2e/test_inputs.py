"""Art-Net and sACN over real sockets."""

import boards
import pytest
from harness import call, eventually, run
from senders import ARTNET_PORT, SACN_PORT, art_dmx, group, sacn_data, send, universes


def counts(key):
    """For Art-Net and for sACN."""
    return [int(entry[key]) for entry in call("GetStatus")["inputs"]]


@pytest.mark.parametrize("address", ["127.0.0.1", "127.255.255.255"])
def test_art_net_lights_the_dots_until_it_times_out(start, back_end, address):
    config = boards.mixed(inputs={"artnet": {"universe": 255, "timeout_s": 0.5}})
    daemon = start(config, back_end)
    pixels = boards.picture(config, 1)

    def send_and_look():
        for universe, levels in universes(pixels, 255):
            send(art_dmx(universe, levels), address, ARTNET_PORT)
        return daemon.levels()

    eventually(send_and_look, boards.levels(config, pixels))
    eventually(daemon.levels, boards.levels(config, boards.flat(config, 0)))


@pytest.mark.parametrize("listen", ["127.0.0.1", "0.0.0.0"])
@pytest.mark.parametrize("multicast", [False, True], ids=["unicast", "multicast"])
def test_each_of_61_sacn_universes_is_received_once(start, listen, multicast):
    config = boards.single(
        170, 61, listen=listen, inputs={"sacn": {"universe": 250, "timeout_s": 60}}
    )
    daemon = start(config)
    pixels = boards.picture(config, 1)
    for universe, levels in universes(pixels, 250):
        send(sacn_data(universe, levels), group(universe) if multicast else "127.0.0.1", SACN_PORT)
    eventually(daemon.levels, boards.levels(config, pixels))
    eventually(lambda: counts("packets"), [61])


def test_the_largest_canvas_has_all_of_its_multicast_universes(start):
    config = boards.single(256, 256, inputs={"sacn": {"timeout_s": 60}})
    daemon = start(config)
    pixels = boards.picture(config, 1)
    for universe, levels in universes(pixels, 1):
        send(sacn_data(universe, levels), group(universe), SACN_PORT)
    eventually(daemon.levels, boards.levels(config, pixels))
    eventually(lambda: counts("packets"), [386])


def test_malformed_packets_are_counted_and_dropped(start):
    config = boards.single()
    daemon = start(config)
    log = daemon.log
    for port, good in [(ARTNET_PORT, art_dmx(0, b"\xff")), (SACN_PORT, sacn_data(1, b"\xff"))]:
        for bad in [b"", b"x" * 9000, good[:-1], good[1:]]:
            send(bad, "127.0.0.1", port)
    send(art_dmx(7, b"\xff"), "127.0.0.1", ARTNET_PORT)
    eventually(lambda: counts("packets"), [5, 4])
    assert counts("malformed") == [4, 4]
    assert call("GetStatus")["inputs"][0]["unpatchedUniverses"] == [7]
    assert not any(daemon.levels()["a"])
    assert daemon.log == log


def test_the_input_of_higher_priority_wins(start):
    inputs = {"artnet": {"timeout_s": 60}, "sacn": {"priority": 101, "timeout_s": 60}}
    daemon = start(boards.single(inputs=inputs))
    send(sacn_data(1, b"\x02"), "127.0.0.1", SACN_PORT)
    send(art_dmx(0, b"\x01"), "127.0.0.1", ARTNET_PORT)
    eventually(
        lambda: [(s["live"], s["shown"]) for s in call("GetStatus")["sources"]],
        [(True, False), (True, True)],
    )
    assert daemon.levels()["a"][0] == 2 * 257
    send(sacn_data(1, b"\x02", sequence=1, options=0x40), "127.0.0.1", SACN_PORT)
    eventually(lambda: daemon.levels()["a"][0], 257)


@pytest.mark.parametrize(
    "listen, heard",
    [
        ("127.0.0.1", [1, 1]),
        ("192.0.2.1", [3, 2]),
        ("0.0.0.0", [4, 3]),
    ],
)
def test_inputs_keep_to_listen_and_the_api_to_loopback(start, neighbour, listen, heard):
    start(boards.single(), flags=["--listen", listen])
    for address in [neighbour.OUR_ADDRESS, "192.0.2.255", "255.255.255.255"]:
        neighbour.send(art_dmx(0, b"\1"), address, ARTNET_PORT)
    for address in [neighbour.OUR_ADDRESS, group(1)]:
        neighbour.send(sacn_data(1, b"\1"), address, SACN_PORT)
    send(art_dmx(0, b"\1"), "127.0.0.1", ARTNET_PORT)
    send(sacn_data(1, b"\1"), group(1), SACN_PORT)
    eventually(lambda: counts("packets"), heard)

    joined = group(1) in run("ip", "maddress", "show", "dev", "ours").stdout
    assert joined == (listen != "127.0.0.1")
    servers = [line.split()[3] for line in run("ss", "-Hltn").stdout.splitlines()]
    assert len(servers) == 2 and all("127.0.0.1" in server for server in servers)
