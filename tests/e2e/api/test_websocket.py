"""Tests the WebSocket: frames, previews, calls and the status."""

import json
import socket
from unittest.mock import ANY

import pytest
import websockets
from support import boards
from support.harness import call, eventually, synchronous

URL = "ws://127.0.0.1:8080/ws"


async def ask(client, message):
    await client.send(message if isinstance(message, bytes) else json.dumps(message))
    return json.loads(await client.recv())


async def await_preview(client, pixels):
    """Returns how many other previews came first."""
    others = 0
    while await client.recv() != pixels:
        others += 1
    return others


@synchronous
async def test_frames_light_the_dots_and_others_see_the_preview(start, back_end):
    config = boards.mixed()
    daemon = start(config, back_end)
    async with websockets.connect(URL) as viewer:
        await viewer.send('{"preview": {"rate": 60}}')
        async with websockets.connect(URL) as sender:
            for sequence in range(1, 4):
                pixels = boards.picture(config, sequence)
                assert (await ask(sender, pixels))["latched"]["sequence"] == str(sequence)
                assert daemon.levels() == boards.levels(config, pixels)
                await await_preview(viewer, pixels)

            call("SetBrightness", brightness=0.2)
            await ask(sender, boards.flat(config, 255))
            await await_preview(viewer, boards.flat(config, 51))
            assert len(call("GetStatus")["sources"]) == 3
        await await_preview(viewer, boards.flat(config, 0))
    eventually(lambda: len(call("GetStatus")["sources"]), 2)


@synchronous
async def test_settings_hold_for_the_frames_that_follow(start):
    config = boards.single()
    stream = start(config).stream()
    stream.show(boards.flat(config, 1), timeout_ms=60_000)
    async with websockets.connect(URL) as client:
        await client.send('{"stream": {"priority": 50}}')
        assert (await ask(client, boards.flat(config, 2)))["latched"]["covered"]
        event = await ask(client, {"stream": {"priority": 150, "pixels": "AwMD" * 66}})
        assert not event["latched"]["covered"]


@synchronous
async def test_a_bad_message_gets_its_cause_and_the_connection_stays(start):
    config = boards.single()
    start(config)
    async with websockets.connect(URL) as client:
        for message, cause in [
            (b"abc", "must have 198 bytes"),
            ({}, "needs 'stream', 'preview', 'watch' or 'call'"),
            ({"watch": {"intervalMs": 1}}, "from 100 to"),
            ({"stream": {"zone": "x"}}, "no zone 'x'"),
            ({"stream": {"format": "PIXEL_FORMAT_RGB16", "pixels": "AA=="}}, "must have 396 bytes"),
            ({"previw": {}}, "previw"),
            ({"stream": {"priority": 999}}, "at most 200"),
            ({"preview": {"rate": 1001}}, "at most 1000"),
        ]:
            assert cause in (await ask(client, message))["error"]["message"]
        assert (await ask(client, boards.flat(config, 1)))["latched"]["sequence"] == "1"

        with pytest.raises(websockets.ConnectionClosed):
            await ask(client, bytes(1024 * 1024 + 1))
        assert client.close_code == 1009


@synchronous
async def test_another_sites_page_is_refused(start):
    start(boards.single())
    with pytest.raises(websockets.InvalidHandshake, match="403"):
        await websockets.connect(URL, origin="http://a.example")


@synchronous
async def test_a_viewer_that_stalls_holds_nobody_up_and_finds_no_backlog(start):
    config = boards.single(128, 128)
    stream = start(config).stream()
    narrow = socket.socket()
    narrow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65536)
    narrow.connect(("127.0.0.1", 8080))
    async with websockets.connect(URL, sock=narrow, max_queue=1, close_timeout=0) as viewer:
        await viewer.send('{"preview": {"rate": 1000}}')
        await viewer.recv()
        # This blocks the event loop, so the viewer reads nothing meanwhile.
        for value in range(1, 121):
            assert stream.show(boards.flat(config, value), timeout_ms=60_000).sequence == value
        assert await await_preview(viewer, boards.flat(config, 120)) < 20


@synchronous
async def test_calls_are_answered_in_order_and_changes_are_watched(start):
    start(boards.single())
    async with websockets.connect(URL) as client:
        for number, method, fields in [
            (1, "SetEffect", {"name": "fire", "parameters": {"height": 1.5}}),
            (2, "SetEffect", {"name": "fier"}),
            (3, "GetScenes", {}),
        ]:
            await client.send(
                json.dumps({"call": {"id": number, "method": method, "request": fields}})
            )
        results = [json.loads(await client.recv())["result"] for _ in range(3)]
        assert results[0] == {"id": 1, "response": {}}
        assert results[1]["error"]["code"] == "not_found"
        assert results[2] == {"id": 3, "response": {**call("GetScenes"), "localTime": ANY}}

        assert (await ask(client, {"watch": {}}))["watched"]["status"]["effect"] == "fire"
        call("SetBrightness", brightness=0.5)
        events = []
        while not events:
            events = json.loads(await client.recv())["watched"]["events"]
        assert events[0]["description"] == "brightness is 50%"
