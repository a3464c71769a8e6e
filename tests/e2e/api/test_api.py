"""Tests the API over gRPC and HTTP."""

import json
import time

import grpc
from dotlight.v1 import controller_pb2 as api
from dotlight.v1 import scenes_pb2
from support import boards
from support.fake_pi import FakePi
from support.harness import call, eventually, refusal, request

CONFIG = boards.single(name="Désk <b>")
WHITE = boards.flat(CONFIG, 255)
MEBIBYTE = 1024 * 1024


def test_status_is_the_same_over_grpc_and_http(start):
    daemon = start(CONFIG)
    status = daemon.stub.GetStatus(api.GetStatusRequest())
    assert (status.name, status.canvas.width, status.simulated) == ("Désk <b>", 6, True)
    status = call("GetStatus")
    assert (status["name"], status["canvas"]) == ("Désk <b>", {"width": 6, "height": 11})
    assert status["chips"] == [
        {
            "name": "a",
            "state": "CHIP_STATE_OK",
            "part": "LP5860",
            "bus": "spi0",
            "depth": 16,
            "peakCurrentMa": [10, 10, 10],
            "failures": "0",
            "error": "",
            "faults": [],
            "healthyDots": 0,
            "unknownDots": 198,
            "recoveries": "0",
            "power": {"currentMa": 0, "wantedMa": 0, "budgetMa": 0, "reservedMa": 0},
        }
    ]


def test_every_unary_method_is_on_both(start):
    left_out = {"GetStatus": {"wall", "mqtt", "offTime", "sound"}, "GetSound": {"status"}}
    left_out["GetScenes"] = {"cue", "choiceTime", "nextScheduleTime"}
    daemon = start(CONFIG)
    for method in api.DESCRIPTOR.services_by_name["ControllerService"].methods:
        if method.name in ("StreamFrames", "WatchStatus", "StartSelfTest"):
            continue
        # An empty request gets the same fields, or the same error, over HTTP as over gRPC.
        over_http = json.loads(request("POST", f"/api/v1/{method.name}").text)
        try:
            daemon.channel.unary_unary(f"/dotlight.v1.ControllerService/{method.name}")(b"")
            fields = {field.json_name for field in method.output_type.fields}
            assert over_http.keys() == fields - left_out.get(method.name, set())
        except grpc.RpcError as error:
            assert over_http == {"code": error.code().name.lower(), "message": error.details()}


def test_the_layout_gives_each_pixels_dots(start):
    config = boards.mixed()
    start(config)
    for entry, chip in zip(boards.chips_of(config), call("GetLayout")["chips"], strict=True):
        size = len(chip["pixels"][0]["leds"])
        assert [
            (p["x"], p["y"], p["leds"][0]["line"], p["leds"][0]["sink"]) for p in chip["pixels"]
        ] == [
            (x, y, line, index * size)
            for line, places in enumerate(boards.places(entry))
            for index, (x, y) in enumerate(places)
        ]


def test_brightness_and_effects_reach_the_dots(start):
    daemon = start({**CONFIG, "sound": {"demo": True}})
    for effect in call("ListEffects")["effects"]:
        call("SetEffect", name=effect["name"], fadeS=0, transient=True)
        eventually(lambda: any(daemon.levels()["a"]), effect["name"] != "blackout")
        assert call("GetStatus")["effect"] == effect["name"]

    daemon.stub.SetBrightness(api.SetBrightnessRequest(brightness=0.2))
    stream = daemon.stream()
    stream.show(WHITE, timeout_ms=60_000)
    eventually(daemon.levels, {"a": [13107] * 198})
    call("SetBrightness", brightness=0)
    eventually(daemon.levels, {"a": [0] * 198})


def test_a_reply_says_which_frame_was_latched_and_when(start):
    stream = start(CONFIG).stream()
    before = time.time_ns()
    first, second = stream.show(WHITE), stream.show(WHITE)
    assert (first.sequence, second.sequence) == (1, 2)
    assert first.frame_number < second.frame_number
    assert before < first.latch_time.ToNanoseconds() < second.latch_time.ToNanoseconds()
    assert second.latch_time.ToNanoseconds() < time.time_ns()


def test_a_burst_is_not_queued_and_its_last_frame_is_answered(start):
    stream = start(CONFIG).stream()
    for _ in range(2000):
        stream.send(WHITE)
    replies = stream.close()
    assert replies[-1].sequence == 2000
    assert len({reply.frame_number for reply in replies}) == len(replies) < 2000


def test_priorities_and_the_ways_to_give_the_canvas_back(start):
    daemon = start(CONFIG)
    low, middle, high, top = (daemon.stream() for _ in range(4))
    high.show(boards.flat(CONFIG, 3), priority=150, timeout_ms=60_000)
    assert middle.show(boards.flat(CONFIG, 2), timeout_ms=60_000).covered
    assert low.show(boards.flat(CONFIG, 1), priority=99, timeout_ms=60_000).covered
    assert not top.show(WHITE, priority=200, timeout_ms=100).covered
    for level, end in [(3, high.close), (2, middle.replies.cancel), (1, low.close), (0, top.close)]:
        eventually(lambda: daemon.levels()["a"][0], 257 * level)
        end()


def test_bad_grpc_requests_name_their_cause(start):
    daemon = start(CONFIG)
    assert refusal(lambda: daemon.stream().show(WHITE[1:])) == (
        "INVALID_ARGUMENT",
        "a frame must have 198 bytes (6 by 11 pixels, in RGB), but has 197",
    )
    assert refusal(lambda: daemon.stream().show(WHITE, priority=201)) == (
        "INVALID_ARGUMENT",
        "priority must be at most 200, but is 201",
    )
    assert refusal(lambda: daemon.stream().show(bytes(MEBIBYTE + 1)))[0] == "RESOURCE_EXHAUSTED"
    assert refusal(lambda: daemon.stub.SetEffect(scenes_pb2.SetEffectRequest(name="fier\n"))) == (
        "NOT_FOUND",
        "there is no effect 'fier\\x0a'; did you mean 'fire'?",
    )
    assert not any(daemon.levels()["a"])


def test_sources_are_limited(start):
    daemon = start(CONFIG)
    streams = [daemon.stream() for _ in range(30)]  # Art-Net and sACN are the other two sources.
    for stream in streams:
        stream.show(WHITE)
    assert refusal(lambda: daemon.stream().show(WHITE))[0] == "RESOURCE_EXHAUSTED"
    streams[0].close()
    assert daemon.stream().show(WHITE).sequence == 1


def test_grpc_has_health_and_reflection(start):
    channel = start(CONFIG).channel
    assert channel.unary_unary("/grpc.health.v1.Health/Check")(b"") == b"\x08\x01"  # SERVING
    named = b"\x0a\x1ddotlight.v1.ControllerService"
    assert channel.unary_unary("/grpc.health.v1.Health/Check")(named) == b"\x08\x01"
    reflect = channel.stream_stream(
        "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
    )
    assert b"dotlight.v1.ControllerService" in next(reflect(iter([b"\x3a\x00"])))  # list_services


def test_there_is_no_simulation_on_hardware(start):
    stub = start(CONFIG, FakePi).stub
    assert (
        refusal(lambda: stub.GetSimulation(api.GetSimulationRequest()))[0] == "FAILED_PRECONDITION"
    )
    assert not call("GetStatus")["simulated"]


def test_bad_http_requests_name_their_cause(start):
    start(CONFIG)
    brightness = "/api/v1/SetBrightness"
    for method, path, body, headers, status, cause in [
        ("POST", brightness, "{}", {}, 400, "but is missing"),
        ("POST", brightness, '{"brightness": 50}', {}, 400, "from 0 to 1, but is 50"),
        ("POST", brightness, '{"brightness": "NaN"}', {}, 400, "but is nan"),
        ("POST", brightness, '{"brihgtness": 0}', {}, 400, "brihgtness"),
        ("POST", brightness, b'{"\xff\n', {}, 400, "not a SetBrightnessRequest in JSON"),
        ("POST", brightness, '{"a":' * 100_000, {}, 400, "not a SetBrightnessRequest in JSON"),
        ("POST", brightness, " " * (MEBIBYTE + 1), {}, 413, "limit of 1048576 bytes"),
        ("POST", "/api/v1/SetEffect", '{"name": "x"}', {}, 404, "expected one of: aurora"),
        ("POST", "/api/v1/getstatus", "", {}, 404, "did you mean 'GetStatus'?"),
        ("GET", "/api/v1/GetStatus", "", {}, 405, "takes POST"),
        ("GET", "/../dev", "", {}, 404, "nothing at '/../dev'"),
        ("GET", "/ws", "", {}, 400, "takes a WebSocket"),
        ("GET", "/", "", {"X": "x" * 17_000}, 431, "limit of 16384 bytes"),
        ("GET", "/", "", {"Host": "127.0.0.1.example:8080"}, 403, "not this daemon's"),
        ("POST", brightness, '{"brightness": 0}', {"Origin": "http://a.example"}, 403, "may not"),
    ]:
        response = request(method, path, body, headers)
        assert response.status == status, cause
        assert cause in json.loads(response.text)["message"]
    assert call("GetStatus")["brightness"] == 1


def test_pages_and_probes(start):
    start(CONFIG)
    assert request("GET", "/healthz").text == "ok\n"
    page = request("GET", "/?x=1", headers={"Host": "localhost:9000"})
    assert page.text.startswith("<!doctype html>")
    assert "default-src 'none'; script-src 'self';" in page.getheader("Content-Security-Policy")
    assert request("HEAD", "/").getheader("Content-Length") == str(len(page.text))
    assert request("POST", "/api/v1/GetStatus").status == 200
