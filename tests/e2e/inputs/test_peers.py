"""Tests against third-party programs that run on another host."""

import json
import re

import pytest
from support import boards
from support.harness import ROOT, call, eventually
from support.ola import OLA, olad
from support.senders import ARTNET_PORT, DDP_PORT, art_address, art_poll, universes
from support.tshark import dissect

NPM_SENDER = ROOT / "tests/e2e/inputs/npm_sender.mjs"


@pytest.mark.parametrize("subnet", [0, 1])
def test_olad_finds_us_by_artpoll_and_then_drives_us(start, neighbour, tmp_path, subnet):
    place = {"universe": 16, "sub_net_in_sw_out": True} if subnet else {}
    inputs = {"artnet": {"timeout_s": 600, **place}}
    config = boards.mixed(listen="0.0.0.0", inputs=inputs)
    daemon = start(config)
    pixels = boards.picture(config, 1)
    # Without broadcast, OLA sends a universe only to the nodes that have announced it.
    settings = f"ip = {neighbour.ADDRESS}\nalways_broadcast = false\nsubnet = {subnet}\n"
    with olad(neighbour, tmp_path, "artnet", settings, [0, 1, 2]) as send:
        eventually(lambda: send(pixels) or daemon.levels(), boards.levels(config, pixels))
        nodes = neighbour.run(OLA / "ola_artnet", "-d", "1", "-u", "2").stdout
    assert nodes.split() == [neighbour.OUR_ADDRESS.encode()]


@pytest.mark.parametrize(
    "library, first, sender",
    [
        ("sacn", 1, {"name": "from npm", "priority": 120, "universes": [1, 2, 3]}),
        ("dmxnet", 15, {"name": "dmxnet", "universes": [15, 16, 17]}),
    ],
)
def test_npm_libraries_drive_us(start, neighbour, library, first, sender):
    protocol = "sacn" if library == "sacn" else "artnet"
    inputs = {protocol: {"universe": first, "timeout_s": 600}}
    config = boards.mixed(listen=neighbour.OUR_ADDRESS, inputs=inputs)
    daemon = start(config)
    pixels = boards.picture(config, 1)
    data = json.dumps([[universe, list(levels)] for universe, levels in universes(pixels, first)])
    neighbour.run("node", NPM_SENDER, library, neighbour.OUR_ADDRESS, data)
    (found,) = call("GetStatus")["inputs"][0]["senders"]
    assert found.items() >= {"address": neighbour.ADDRESS, **sender}.items()
    eventually(daemon.levels, boards.levels(config, pixels))


def test_tshark_finds_nothing_malformed_in_our_replies(start, neighbour, tmp_path):
    inputs = {"artnet": {"universe": 14, "programmable": True}}
    start(boards.mixed(name="Bar", listen=neighbour.OUR_ADDRESS, inputs=inputs))
    replies = neighbour.ask(art_poll(), "192.0.2.255", ARTNET_PORT, count=3)
    replies += neighbour.ask(art_address(0x10, "Stage"), neighbour.OUR_ADDRESS, ARTNET_PORT)
    text = dissect(tmp_path, replies, ARTNET_PORT)
    assert "alformed" not in text and "Expert Info" not in text

    def values(field):
        return re.findall(rf"^ *{field}: (.*)$", text, re.MULTILINE | re.IGNORECASE)

    assert values("OpCode") == ["ArtPollReply (0x2100)"] * 4
    assert values("IP Address") == values("Bind IP Address") == [neighbour.OUR_ADDRESS] * 4
    assert values("Short Name") == ["Bar"] * 3 + ["Stage"]
    assert [int(index.split()[0], 0) for index in values("Bind Index")] == [1, 2, 3, 1]


def test_a_broadcast_ddp_query_gets_json(start, neighbour):
    start(boards.mixed(listen="0.0.0.0", inputs={"ddp": {}}))
    found = {}
    for query in ["4200 00fb 00000000 0000", "4200 00fa 00000000 0000"]:
        (reply,) = neighbour.ask(bytes.fromhex(query), "255.255.255.255", DDP_PORT, own_port=0)
        found.update(json.loads(reply[10:]))
    assert found["status"]["man"] == "Dotlight"
    assert found["status"]["mac"] == neighbour.our_mac()
    assert found["config"] == {
        "ip": neighbour.OUR_ADDRESS,
        "nm": "255.255.255.0",
        "ports": [{"port": 1, "ts": 0, "l": 24 * 20, "ss": 1}],
    }
