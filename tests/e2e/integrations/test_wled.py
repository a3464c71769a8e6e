"""Tests WLED's protocols, with npm's wled-client and against what other clients need."""

import http.client
import json
import re

import pytest
import websockets
from support import boards
from support.avahi import Avahi
from support.harness import ROOT, TIMEOUT_S, Daemon, Simulator, call, eventually, run, synchronous
from support.media_files import script
from support.senders import DDP_PORT, ddp, send

UDP_PORT = 21324
NAME = 'Tom\'s "Küche" <b>'


def lamp(wled=None, **settings):
    return boards.single(
        **{"name": NAME, "inputs": {"wled": wled or {}}, "fades": {"scene_s": 0}, **settings}
    )


def fetch(path, body=None, verb=None, headers=None):
    connection = http.client.HTTPConnection("127.0.0.1", 80, timeout=TIMEOUT_S)
    try:
        text = json.dumps(body) if isinstance(body, dict) else body
        connection.request(verb or ("GET" if body is None else "POST"), path, text, headers or {})
        response = connection.getresponse()
        response.text = response.read().decode()
        return response
    finally:
        connection.close()


def get(path="/json"):
    response = fetch(path)
    assert (response.status, response.headers["Content-Type"]) == (200, "application/json")
    return json.loads(response.text)


def put(**state):
    response = fetch("/json/state", {**state, "v": True})
    assert response.status == 200, response.text
    return json.loads(response.text)


def save_presets():
    call("SavePreset", name=NAME, scene={"layers": [{"effect": "rain"}]})
    call("SavePlaylist", playlist={"name": NAME, "entries": [{"preset": NAME, "durationS": 20}]})


@pytest.mark.parametrize("transport", ["http", "ws"])
def test_wled_client_drives_the_light(start, transport):
    daemon = start(lamp())
    save_presets()
    result = run("node", ROOT / "tests/e2e/integrations/wled_client.mjs", transport)
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout) == [NAME, "Dotlight", 66, NAME]
    eventually(daemon.first_pixel, [50, 20, 0])


def test_each_client_finds_what_it_needs(start):
    start(lamp())
    whole = get("/json/")
    state, info, (segment,) = whole["state"], whole["info"], whole["state"]["seg"]
    # Home Assistant.
    assert {"nl", "udpn", "lor"} <= state.keys() and info["fs"]["pmt"] > 0 and info["uptime"] > 0
    assert re.fullmatch("[0-9a-f]{12}", info["mac"]) and info["ws"] >= 0
    assert tuple(map(int, info["ver"].split("."))) >= (0, 14, 0)
    assert get("/presets.json") == {"0": {}} and info["leds"]["seglc"] == [segment["lc"]] == [1]
    assert (whole["effects"][0], whole["effects"][segment["fx"]]) == ("Solid", "blackout")
    assert (info["fxcount"], info["palcount"]) == (len(whole["effects"]), len(whole["palettes"]))
    # LedFx, Hyperion, HyperHDR and SignalRGB.
    assert (info["name"], info["brand"], get("/json/cfg")) == (NAME, "Dotlight", {})
    assert info["vid"] >= 2110060 and (info["udpport"], info["wifi"]["signal"]) == (UDP_PORT, 100)
    assert info["leds"].items() >= {"count": 66, "rgbw": False, "maxpwr": 0}.items()
    assert (segment["id"], segment["len"], segment["stop"], segment["stopY"]) == (0, 66, 6, 11)
    assert fetch("/json/state/", {"on": True, "udpn": {}}, "PUT").text == '{"success":true}'
    # The phone apps, and xLights.
    assert (info["opt"], info["arch"]) == (0, "linux")
    assert fetch("/").headers["Location"] == "http://127.0.0.1:8080/"
    assert "error" in fetch("/json/cfg", {}).text
    for key, paths in {
        "effects": ["eff", "effects"],
        "palettes": ["pal", "palettes"],
        "state": ["state/"],
    }.items():
        assert [get(f"/json/{path}") for path in paths] == [whole[key]] * len(paths)
    assert get("/json/si").keys() == {"state", "info"} and get("/json/info/")["mac"] == info["mac"]


def test_the_state_is_written_as_wled_takes_it(start):
    daemon = start(lamp())
    effects = get("/json/effects")
    # Home Assistant sets the segment first, and then the light.
    put(seg=[{"id": 0, "on": True, "bri": 255, "col": [[250, 100, 0]]}], tt=0)
    assert put(on=True, bri=51)["seg"][0]["fx"] == 0
    eventually(daemon.first_pixel, [50, 20, 0])
    for change, expected in [
        ({"bri": 0}, (False, 51)),
        ({"on": "t"}, (True, 51)),
        ({"bri": "~-10"}, (True, 41)),
        ({"on": False, "bri": 200}, (False, 200)),
        ({"bri": 200}, (True, 200)),
        ({"seg": {"on": False}}, (False, 200)),
        ({"seg": [{"id": 1, "on": True}], "rb": True, "psave": 1, "x": {}}, (False, 200)),
        ({"on": True, "bri": 999}, (True, 255)),
    ]:
        state = put(**change)
        assert (state["on"], state["bri"]) == expected, change
    assert put(seg={"col": ["00100020"]})["seg"][0]["col"][0] == [32, 48, 32]
    assert (put(transition=9)["transition"], put(tt=0)["transition"]) == (9, 9)

    fire = effects.index("fire")
    segment = put(seg={"fx": fire, "sx": 64, "ix": 255, "pal": get("/json/pal").index("ice")})[
        "seg"
    ][0]
    assert (segment["fx"], segment["sx"], segment["ix"]) == (fire, 64, 255)
    (layer,) = call("GetScenes")["scene"]["layers"]
    assert (layer["speed"], layer["parameters"]) == (0.25, {"height": 2, "palette": "ice"})
    assert [put(seg={"fx": step})["seg"][0]["fx"] for step in ["~", "~-2"]] == [fire + 1, fire - 1]

    before = get("/json/state")
    for bad in [
        "{",
        "[]",
        "[" * 999,
        {"bri": 9, "on": "x"},
        {"bri": 9, "ps": 7},
        {"seg": {"fx": 999}},
        {"seg": {"col": ["red"]}},
    ]:
        response = fetch("/json/state", bad)
        assert response.status == 400 and json.loads(response.text)["error"], bad
    assert get("/json/state") == before


def test_hyperions_identify_puts_back_exactly_what_played(start):
    start(lamp())
    save_presets()
    top = {"effect": "rain", "speed": 0.37, "opacity": 0.5, "parameters": {"color": "2700K"}}
    for method, request in [
        ("SetScene", {"scene": {"layers": [{"effect": "fire"}, top]}}),
        ("PlayPreset", {"name": NAME}),
        ("PlayPlaylist", {"name": NAME}),
    ]:
        call(method, **request)
        call("SetBrightness", brightness=0.333)
        before, state = call("GetScenes"), get("/json/state")
        assert put(on=True, lor=1, seg=[{"fx": 25}])["seg"][0]["fx"] == 25
        assert put(**state) == state
        after = call("GetScenes")
        assert all(after[key] == before[key] for key in ["scene", "preset", "playlist"]), method
        assert call("GetStatus")["brightness"] == 0.333


def test_presets_are_stepped_through_and_one_that_is_gone_costs_nothing(start):
    start(lamp())
    save_presets()
    call("SavePreset", name="Gone", scene={"layers": [{"effect": "fire"}]})
    steps = [put(ps="~") for _ in range(4)]
    assert [max(state["pl"], state["ps"] * (state["pl"] < 0)) for state in steps] == [1, 2, 3, 1]
    (gone,) = [int(key) for key, value in get("/presets.json").items() if value.get("n") == "Gone"]
    call("DeletePreset", name="Gone")
    assert not put(ps=gone, on=False)["on"]


@synchronous
async def test_a_client_that_is_no_longer_allowed_loses_its_websocket(start):
    daemon = start(lamp())
    async with websockets.connect("ws://127.0.0.1/ws") as socket:
        daemon.hardware.config_path.write_text(json.dumps(lamp({"allow": ["127.0.0.9"]})))
        call("ReloadConfig")
        await socket.wait_closed()
    assert fetch("/json").status == 403


def test_settings_that_would_not_work_are_named(tmp_path):
    for config, message in [
        (lamp({"udp_port": 4048}), "error: port 4048 belongs to another protocol"),
        (lamp({"port": 8080}), "error: WLED needs a port of its own"),
        (lamp(color={}, inputs={"wled": {}, "ddp": {}}), "give 'ddp' the same 'gamma'"),
        (lamp(sound={"device": "default", "sync": True}), "warning: sound packets reach no other"),
        (lamp(sound={}), "error: 'sound' needs a source"),
    ]:
        assert message in run(*Simulator(tmp_path, config).command(), "--check").stderr


def test_numbers_stay_when_things_come_and_go_and_after_a_restart(start):
    daemon = start(lamp())
    call("SaveScript", name="b", source=script())
    save_presets()
    first, presets = get(), get("/presets.json")
    assert presets["2"] == {
        "n": NAME,
        "playlist": {"ps": [1], "dur": [200], "repeat": 0, "r": False},
    }
    assert (put(ps=2)["pl"], put(ps=1)["pl"], put(seg={"fx": 3})["ps"]) == (2, -1, -1)
    call("SaveScript", name="a", source=script())
    call("DeleteScript", name="b")
    call("SavePreset", name="A", scene={"layers": [{"effect": "a"}]})
    assert get()["info"]["fs"]["pmt"] > first["info"]["fs"]["pmt"]
    daemon.stop()
    again = Daemon(daemon.hardware)
    try:
        again.await_start()
        assert get()["effects"] == [*first["effects"][:-1], "RSVD", "a"]
        assert get("/presets.json") == {**presets, "3": {"n": "A"}}
        assert get()["info"]["mac"] == first["info"]["mac"]
    finally:
        again.stop()


@synchronous
async def test_the_websocket_tells_of_changes_and_shows_the_leds(start):
    start(lamp(idle={"effect": "solid", "parameters": {"color": "#010203"}}))
    async with websockets.connect("ws://127.0.0.1/ws") as socket:

        async def until(wanted):
            while not wanted(message := await socket.recv()):
                pass
            return message

        assert json.loads(await socket.recv()).keys() == {"state", "info"}
        await socket.send("p")
        assert await socket.recv() == "pong"
        await socket.send('{"lv":true}')
        frame = await until(lambda message: isinstance(message, bytes) and any(message[4:]))
        assert frame == b"L\2\6\x0b" + b"\1\2\3" * 66
        await socket.send('{"lv":false}')
        call("SetBrightness", brightness=0.2)
        await until(lambda message: isinstance(message, str) and '"bri":51' in message)
        await socket.send('{"call": {"method": "GetStatus"}, "on": 7, "bri": []}')
        await until(lambda message: "'bri' must be a number" in message)
        await socket.send(" " * 20_000)
        with pytest.raises(websockets.ConnectionClosedError, match="1009"):
            await until(lambda message: False)


def test_frames_come_by_udp_and_by_ddp_and_live_mode_steers_them(start):
    config = lamp(idle={"effect": "solid", "parameters": {"color": "#070707"}})
    daemon = start(config)
    scene, pixels = boards.levels(config, boards.flat(config, 7)), boards.picture(config, 1)
    live = boards.levels(config, pixels)
    send(b"\2\xff" + pixels, "127.0.0.1", UDP_PORT)
    eventually(daemon.levels, live)
    assert get("/json/info").items() >= {"live": True, "lm": "UDP", "lip": "127.0.0.1"}.items()
    for change, expected in [({"lor": 2}, scene), ({"lor": 0}, live), ({"live": False}, scene)]:
        put(**change)
        eventually(daemon.levels, expected)

    put(live=True)
    send(ddp(0, pixels), "127.0.0.1", DDP_PORT)
    eventually(lambda: call("GetStatus")["inputs"][0]["senders"][0]["silenceS"] > 2.7)
    assert daemon.levels() == live
    put(live=False)
    eventually(daemon.levels, scene)


def test_nothing_but_the_look_is_reachable_and_the_guards_apply(start, neighbour):
    daemon = start(lamp({"allow": ["127.0.0.1"]}, listen="0.0.0.0"))
    token = {"Authorization": "Bearer " + daemon.token()}
    for path in ["/api/v1/GetStatus", "/api/v1/WatchStatus", "/metrics", "/update", "/edit"]:
        assert (
            fetch(path, headers=token).status == 404
            and fetch(path, "", headers=token).status == 403
        )
    for headers in [{"Host": "evil.example"}, {"Origin": "http://evil.example"}]:
        assert fetch("/json", {"on": False}, headers=headers).status == 403
    assert fetch("/json", " " * 20_000).status == 413
    url = f"http://{neighbour.OUR_ADDRESS}/json"
    assert b"'allow'" in neighbour.run("curl", "-s", url, "-d", '{"on":false}').stdout
    neighbour.send(b"\2\xff\1\2\3", neighbour.OUR_ADDRESS, UDP_PORT)
    neighbour.send(ddp(0, b"\1\2\3"), neighbour.OUR_ADDRESS, DDP_PORT)
    eventually(lambda: [each["refused"] for each in call("GetStatus")["inputs"]], ["1", "1"])
    assert call("GetStatus")["on"]


def test_it_is_off_unless_configured_and_follows_a_reload(start):
    def answers():
        try:
            return fetch("/json").status == 200
        except OSError:
            return False

    daemon = start(boards.single())
    for config, expected in [(boards.single(), False), (lamp(), True), (boards.single(), False)]:
        daemon.hardware.config_path.write_text(json.dumps(config))
        daemon.process.send_signal(1)
        eventually(answers, expected)


def test_a_port_that_needs_a_capability_says_so(start):
    confined = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"]
    start(lamp(), prefix=confined)
    assert "CAP_NET_BIND_SERVICE" in call("GetStatus")["hostProblems"][0]
    service = ROOT / "deploy/dotlight.service.in"
    assert "\nAmbientCapabilities=CAP_NET_BIND_SERVICE\n" in service.read_text()


def test_it_is_announced_by_mdns_while_the_api_stays_private(start, neighbour, tmp_path):
    avahi = Avahi(tmp_path / "avahi", "lamp")
    try:
        avahi.start()
        start(lamp(listen="0.0.0.0", api={"listen": "127.0.0.1"}), prefix=avahi.environment)
        browse = """import time, zeroconf
found, network = [], zeroconf.Zeroconf()
zeroconf.ServiceBrowser(network, "_wled._tcp.local.", [lambda name, **_: found.append(name)])
while not found: time.sleep(0.05)
info = network.get_service_info("_wled._tcp.local.", found[0])
print(info.server, info.port, info.parsed_addresses()[0], info.properties[b"mac"].decode())"""
        found = neighbour.run("/usr/bin/python3", "-c", browse, text=True).stdout.split()
        assert found == ["lamp.local.", "80", neighbour.OUR_ADDRESS, get("/json/info")["mac"]]
        assert b"only on its own host" in neighbour.run("curl", "-s", neighbour.OUR_ADDRESS).stdout
    finally:
        avahi.close()
