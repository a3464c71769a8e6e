"""Tests mDNS announcement and discovery, with Avahi daemons on a private network and D-Bus."""

import json
import os

import pytest
from support import boards
from support.avahi import Avahi
from support.harness import BUILD, call, dotlight, eventually


@pytest.fixture
def avahi(tmp_path, neighbour):
    """Yields this host's Avahi, not yet started, and a search that runs on the neighbour."""
    ours, theirs = Avahi(tmp_path / "a", "lamp"), Avahi(tmp_path / "b", "desk", neighbour.prefix)
    theirs.start()

    def discover():
        command = [*theirs.environment, BUILD / "dotlight", "discover", "--seconds", "1"]
        return sorted(neighbour.run(*command, check=False, text=True).stdout.splitlines())

    yield ours, discover
    ours.close()
    theirs.close()


def test_a_daemon_is_found_whenever_avahi_runs_and_only_beyond_loopback(start, avahi):
    ours, discover = avahi

    def found(name, http=8080, grpc=50051):
        return f"{name} on lamp.local: http://192.0.2.1:{http}/, --server 192.0.2.1:{grpc}"

    def config(name, port=None, **api):
        ports = {"http_port": port, "grpc_port": port + 1} if port else {}
        return boards.single(name=name, inputs={}, api={"listen": "0.0.0.0", **ports, **api})

    long = "Désk " + "ü" * 60
    daemon = start(config(long), prefix=ours.environment)
    eventually(lambda: "not announced by mDNS" in daemon.log)
    start(config(long, 9000, listen="192.0.2.1"), prefix=ours.environment)
    start(config("Private", 9010, listen="127.0.0.1"), prefix=ours.environment)
    start(config("Quiet", 9020, mdns=False), prefix=ours.environment)
    ours.start()
    eventually(discover, [found(long), found(long, 9000, 9001)])

    ours.stop()
    daemon.hardware.config_path.write_text(json.dumps(config("Renamed\uffff")))
    call("ReloadConfig")
    ours.start()
    eventually(discover, [found(long, 9000, 9001), found("Renamed\ufffd")])


def test_discover_says_when_there_is_no_avahi():
    assert "nowhere" in os.environ["DBUS_SYSTEM_BUS_ADDRESS"]
    status, output = dotlight("discover")
    assert status == 1 and "Is avahi-daemon installed and running?" in output
