"""Tests the formats, areas and timing of streamed frames, and the status stream."""

import http.client
import json
import struct
import time

import pytest
from dotlight.v1 import controller_pb2 as api
from dotlight.v1 import events_pb2
from google.protobuf.timestamp_pb2 import Timestamp
from support import boards
from support.harness import TIMEOUT_S, call, eventually, refusal

LONG_TIMEOUT = {"timeout_ms": 60_000}


def timestamp(nanoseconds):
    stamp = Timestamp()
    stamp.FromNanoseconds(int(nanoseconds))
    return stamp


@pytest.mark.parametrize(
    "name, pixel, on_rgb, on_rgbw",
    [
        ("RGB8", bytes([3, 2, 1]), [771, 514, 257], [2, 1, 0, 1]),
        ("RGB16", struct.pack("<3H", 0x1234, 2, 0), [0x1234, 2, 0], [18, 0, 0, 0]),
        ("RGBW8", bytes([3, 2, 1, 10]), [13 * 257, 12 * 257, 11 * 257], [3, 2, 1, 10]),
        ("RGBW16", struct.pack("<4H", 1, 0, 514, 771), [772, 771, 1285], [0, 0, 2, 3]),
    ],
)
def test_each_format_reaches_the_dots(start, name, pixel, on_rgb, on_rgbw):
    daemon = start(boards.both_families())
    daemon.stream().show(pixel * 12 * 11, format=f"PIXEL_FORMAT_{name}", **LONG_TIMEOUT)
    assert daemon.levels()["spi"] == on_rgb * 66
    assert daemon.levels()["rgbw"] == on_rgbw


def test_a_region_and_a_zone_leave_the_rest_to_others(start):
    daemon = start(boards.single(zones=[{"name": "low", "y": 10}]))
    daemon.stream().show(bytes([1]) * 198, priority=1, **LONG_TIMEOUT)
    daemon.stream().show(bytes([2]) * 18, zone="low", **LONG_TIMEOUT)
    moving = daemon.stream()
    for x in (0, 4):
        moving.show(
            bytes([3, 3, 3, 4, 4, 4]),
            region={"x": x, "y": 2, "width": 2, "height": 1},
            **LONG_TIMEOUT,
        )
    reds = [level // 257 for level in daemon.levels()["a"][::3]]
    assert reds == [1] * 16 + [3, 4] + [1] * 42 + [2] * 6


def test_a_wrong_shape_or_time_names_its_cause(start):
    daemon = start(boards.single())
    for fields, code, cause in [
        ({"zone": "low"}, "NOT_FOUND", "no zone 'low'"),
        ({"region": {"x": 2**32 - 1, "width": 2, "height": 1}}, "INVALID_ARGUMENT", "not a part"),
        ({"region": {}}, "INVALID_ARGUMENT", "0 by 0"),
        ({"format": 4}, "INVALID_ARGUMENT", "528 bytes (6 by 11 pixels, in 16-bit RGBW)"),
        ({"name": "a\nb"}, "INVALID_ARGUMENT", "one line"),
        ({"format": 9}, "INVALID_ARGUMENT", "no pixel format 9"),
        ({"show_time": {"seconds": 2**62}}, "INVALID_ARGUMENT", "the limit is 60"),
    ]:
        found = refusal(lambda: daemon.stream().show(bytes(198), **fields))
        assert found[0] == code and cause in found[1]


def test_timed_frames_wait_and_are_latched_on_their_ticks(start):
    stream = start(boards.single(frame_rate=10)).stream()
    first = stream.show(bytes(198))
    assert (first.frame_period_s, first.room) == (0.1, 64)
    # Ticks fall on whole tenths of a second. The latch comes later, by much on a busy host.
    first_tick = first.latch_time.ToNanoseconds() // 10**8 * 10**8
    # One frame is due just before a tick, one just after a tick, and two share a tick.
    for ticks in (9.8, 12.2, 14.9, 15.1):
        stream.send(bytes(198), show_time=timestamp(first_tick + ticks * 1e8))
    replies = stream.close()
    assert [(r.sequence, r.dropped) for r in replies] == [(2, 0), (3, 0), (5, 1)]
    skipped = int(call("GetStatus")["frames"]["skipped"])
    for reply, ticks in zip(replies, (10, 12, 15)):
        assert ticks - skipped <= reply.frame_number - first.frame_number <= ticks


def test_only_so_many_frames_wait(start):
    stream = start(boards.single()).stream()
    for number in range(65):
        stream.send(bytes(198), show_time=timestamp(time.time_ns() + (30 + number / 10) * 1e9))
    code, cause = refusal(stream.close)
    assert code == "RESOURCE_EXHAUSTED" and "64 frames already wait" in cause


def test_changes_and_faults_are_streamed(start):
    daemon = start(boards.single())
    messages = daemon.stub.WatchStatus(api.WatchStatusRequest(), timeout=3 * TIMEOUT_S)
    first = next(messages)
    assert (first.status.canvas.width, list(first.events), first.read_only) == (6, [], False)
    events = (event for message in messages for event in message.events)

    def expect(kind, words):
        event = next(events)
        assert events_pb2.EventKind.Name(event.kind) == f"EVENT_KIND_{kind}"
        assert words in event.description
        return event

    stream = daemon.stream()
    stream.show(bytes([255]) * 198, name="Film", **LONG_TIMEOUT)
    expect("SOURCE_LIVE", "Film (gRPC 127.0.0.1:")
    daemon.hardware.inject("a", "OPEN_LED", line=2, sink=4)
    assert expect("FAULT_FOUND", "a: line 2 sink 4 is open").fault.pixel.color == "green"
    late = next(daemon.stub.WatchStatus(api.WatchStatusRequest(), timeout=TIMEOUT_S))
    assert [event.fault.sink for event in late.events] == [4]
    daemon.hardware.inject("a", "MEND_LED", line=2, sink=4)
    expect("FAULT_CLEARED", "no longer open")
    daemon.hardware.inject("a", "UNPLUG")
    expect("CHIP_STATE", "a is offline")
    daemon.hardware.inject("a", "PLUG_IN")
    expect("CHIP_STATE", "a was set up again, and is running")
    stream.close()
    expect("SOURCE_LOST", "has stopped")
    call("SetEffect", name="fire")
    expect("SCENE", "playing fire")


def test_watchers_over_http_are_limited_and_give_their_place_back(start):
    start(boards.single())

    def watch():
        connection = http.client.HTTPConnection("127.0.0.1", 8080, timeout=TIMEOUT_S)
        connection.request("POST", "/api/v1/WatchStatus", '{"intervalMs": 3600000}')
        return connection.getresponse()

    watchers = [watch() for _ in range(64)]
    assert json.loads(watchers[-1].readline())["status"]["effect"] == "blackout"
    assert watch().status == 429
    watchers.pop().close()
    eventually(lambda: watch().status, 200)
