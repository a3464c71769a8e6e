"""Tests Art-Net, sACN and DDP over real sockets."""

import time

import pytest
from support import boards, senders
from support.harness import BUILD, call, eventually, run
from support.senders import (
    ARTNET_PORT,
    DDP_PORT,
    SACN_PORT,
    art_dmx,
    ddp,
    group,
    sacn_data,
    send,
    universes,
)


def counts(key):
    """Returns the counter `key` of each input, in the order Art-Net, sACN."""
    return [int(entry[key]) for entry in call("GetStatus")["inputs"]]


@pytest.mark.parametrize("address", ["127.0.0.1", "127.255.255.255"])
def test_art_net_lights_the_dots_until_it_times_out(start, back_end, address):
    config = boards.mixed(inputs={"artnet": {"universe": 255, "timeout_s": 0.5}})
    daemon = start(config, back_end)
    pixels = boards.picture(config, 1)

    def send_and_read():
        for universe, levels in universes(pixels, 255):
            send(art_dmx(universe, levels), address, ARTNET_PORT)
        return daemon.levels()

    eventually(send_and_read, boards.levels(config, pixels))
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
    for port, good in [(ARTNET_PORT, art_dmx(0, b"\xff")), (SACN_PORT, sacn_data(1, b"\xff"))]:
        for bad in [b"", b"x" * 9000, good[:-1], good[1:]]:
            send(bad, "127.0.0.1", port)
    send(art_dmx(7, b"\xff"), "127.0.0.1", ARTNET_PORT)
    eventually(lambda: counts("packets"), [5, 4])
    assert counts("malformed") == [4, 4]
    assert call("GetStatus")["inputs"][0]["unpatchedUniverses"] == [7]
    assert not any(daemon.levels()["a"])
    eventually(lambda: "127.0.0.1 sends universe 7 (0:0:7), which is not patched" in daemon.log)
    assert "0 frames a second; not patched: universes 7" in run(BUILD / "dotlight", "status").stdout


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
    "listen, received",
    [
        ("127.0.0.1", [1, 1]),
        ("192.0.2.1", [3, 2]),
        ("0.0.0.0", [4, 3]),
    ],
)
def test_inputs_keep_to_listen_and_the_api_to_its_own(start, neighbour, listen, received):
    start(boards.single(), flags=["--listen", listen])
    for address in [neighbour.OUR_ADDRESS, "192.0.2.255", "255.255.255.255"]:
        neighbour.send(art_dmx(0, b"\1"), address, ARTNET_PORT)
    for address in [neighbour.OUR_ADDRESS, group(1)]:
        neighbour.send(sacn_data(1, b"\1"), address, SACN_PORT)
    send(art_dmx(0, b"\1"), "127.0.0.1", ARTNET_PORT)
    send(sacn_data(1, b"\1"), group(1), SACN_PORT)
    eventually(lambda: counts("packets"), received)

    joined = group(1) in run("ip", "maddress", "show", "dev", "ours").stdout
    assert joined == (listen != "127.0.0.1")
    servers = [line.split()[3] for line in run("ss", "-Hltn").stdout.splitlines()]
    assert len(servers) == 2 and all("127.0.0.1" in server for server in servers)


def test_ddp_lights_the_dots(start, back_end):
    config = boards.mixed(inputs={"ddp": {"offset": 3000, "timeout_s": 60}})
    daemon = start(config, back_end)
    pixels = boards.picture(config, 1)
    send(ddp(0, b"\1"), "127.0.0.1", DDP_PORT)
    send(ddp(3000, pixels[:1000], push=False), "127.0.0.1", DDP_PORT)
    send(ddp(4000, pixels[1000:] + bytes(8000)), "127.0.0.1", DDP_PORT)
    eventually(daemon.levels, boards.levels(config, pixels))
    assert call("GetStatus")["inputs"][0]["unpatchedOffsets"] == [0]


def test_rgbw_raw_dots_and_zones_reach_their_dots(start):
    zones = [
        {"name": "badge", "x": 6, "y": 6, "width": 1, "height": 1},
        {"name": "corner", "width": 1, "height": 1},
    ]
    patches = [
        {"zone": "badge", "order": "rgbw"},
        {"zone": "corner", "order": "rgbw"},
        {"chip": "scan", "depth": 16},
    ]
    config = boards.both_families(
        zones=zones, inputs={"ddp": {"patches": patches, "timeout_s": 60}}
    )
    daemon = start(config)
    dots = b"".join(bytes([level, level]) for level in range(1, 13))
    send(ddp(0, bytes([1, 2, 3, 4, 5, 6, 7, 8]) + dots), "127.0.0.1", DDP_PORT)
    eventually(lambda: daemon.levels()["rgbw"], [1, 2, 3, 4])
    # An LP581x shows its pixels as soon as they are written, so the LP586x must be waited for too.
    eventually(lambda: daemon.levels()["spi"][:4], [13 * 257, 14 * 257, 15 * 257, 0])
    assert daemon.levels()["scan"][4:] == list(range(1, 13))

    rows = call("GetPatch")["rows"]
    assert [(row["offset"], row["channels"], row["kind"], row["target"]) for row in rows] == [
        (0, 4, "PATCH_KIND_PIXELS", "badge"),
        (4, 4, "PATCH_KIND_PIXELS", "corner"),
        (8, 24, "PATCH_KIND_DOTS", "scan"),
    ]
    assert run(BUILD / "dotlight", "patch").stdout.splitlines() == [r["description"] for r in rows]
    assert call("GetLayout")["zones"][0] == zones[0]


def test_raw_dots_skip_gamma_and_yield_to_a_higher_source(start):
    inputs = {"sacn": {"chip": "a", "timeout_s": 60}}
    config = boards.single(inputs=inputs, color={"gamma": 2.2})
    daemon = start(config)
    send(sacn_data(1, bytes(range(198))), "127.0.0.1", SACN_PORT)
    eventually(daemon.levels, {"a": [257 * level for level in range(198)]})
    daemon.stream().show(boards.flat(config, 255), priority=101)
    assert daemon.levels() == {"a": [65535] * 198}


def two_corners(universe_count, **settings):
    """Returns a board where chip "a" shows the first universe and chip "z" the last.

    The bus is so slow that a frame takes nearly the whole frame period.
    """
    chips = [
        boards.chip("a", "LP5861", 0, 0, 0),
        boards.chip("z", "LP5861", 1, 164, universe_count - 1),
    ]
    bus = {"type": "i2c", "device": "/dev/i2c-1", "speed_hz": 35_000, "chips": chips}
    return boards.board([bus], 170, universe_count, frame_rate=40, **settings)


def frame_packets(protocol, synchronized, count, frame):
    levels = bytes([frame]) * 510
    if protocol == "artnet":
        packets = [art_dmx(universe, levels) for universe in range(count)]
        packets += [senders.art_sync()] * synchronized
        return [(packet, "127.0.0.1", ARTNET_PORT) for packet in packets]
    if protocol == "ddp":
        packets = [ddp(510 * index, levels, push=False) for index in range(count)]
        packets += [ddp(0, b"")] * synchronized
        return [(packet, "127.0.0.1", DDP_PORT) for packet in packets]
    sync = 999 * synchronized
    return [
        (sacn_data(universe, levels, frame, sync=sync), group(universe), SACN_PORT)
        for universe in range(1, count + 1)
    ] + [(senders.sacn_sync(sync, frame), group(sync), SACN_PORT)] * synchronized


@pytest.mark.parametrize("protocol", ["artnet", "sacn", "ddp"])
@pytest.mark.parametrize("synchronized", [False, True], ids=["plain", "sync"])
def test_bursts_of_64_universes_are_neither_lost_nor_torn_behind_a_slow_bus(
    start, protocol, synchronized
):
    daemon = start(two_corners(64, inputs={protocol: {"timeout_s": 60}}))
    sent = 0
    for frame in range(1, 61):
        packets = frame_packets(protocol, synchronized, 64, frame)
        longest_pause = senders.send_burst(packets)
        sent += len(packets)
        time.sleep(0.025)
        levels = daemon.levels()
        # If the host stalls the sender for 10 ms during a burst, the daemon sees two bursts.
        if longest_pause > 0.005:
            eventually(daemon.levels, {"a": [257 * frame] * 18, "z": [257 * frame] * 18})
        else:
            assert levels["a"] == levels["z"]
    eventually(daemon.levels, {"a": [257 * 60] * 18, "z": [257 * 60] * 18})
    (status,) = call("GetStatus")["inputs"]
    # sACN's first sync packet comes before its group is joined.
    assert sent - (protocol == "sacn" and synchronized) <= int(status["packets"]) <= sent
    assert status["senders"][0]["synchronized"] == synchronized
