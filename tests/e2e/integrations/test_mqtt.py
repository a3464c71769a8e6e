"""Tests MQTT, including the discovery messages for Home Assistant."""

import contextlib
import datetime
import json
import os
import signal
import socket
import time

import pytest
from support import boards
from support.broker import Broker
from support.harness import call, dotlight, eventually
from support.media_files import gif, upload
from support.tls import certificate

LIGHT = "homeassistant/light/dotlight_desk/config"
SET, STATE, ERROR, AVAILABILITY = (
    f"dotlight/desk/{leaf}" for leaf in ("set", "state", "error", "availability")
)
GROUP = "dotlight/groups/hall/set"


def config(mqtt={}, **settings):
    mqtt = {"host": "127.0.0.1", "id": "desk", "groups": "hall", **mqtt}
    return boards.single(mqtt=mqtt, fades={"scene_s": 0}, **settings)


@pytest.fixture
def broker(tmp_path):
    with contextlib.closing(Broker(tmp_path)) as running:
        yield running


def await_state(broker, **fields):
    eventually(lambda: {key: (broker.last(STATE) or {}).get(key) for key in fields}, fields)


def test_home_assistant_finds_the_light_and_steers_it(start, broker):
    daemon = start(config(name='Désk "<b>'))
    call("SavePreset", name='a"b', scene={"layers": [{"effect": "fire"}]})
    eventually(lambda: 'Preset: a"b' in (broker.last(LIGHT) or {}).get("effect_list", []))
    light = broker.last(LIGHT)
    assert (light["schema"], light["supported_color_modes"]) == ("json", ["color_temp", "rgb"])
    assert light["brightness"] and light["effect"] and "aurora" in light["effect_list"]
    assert light["device"]["name"] == 'Désk "<b>'
    topics = [light[f"{kind}_topic"] for kind in ("command", "state", "availability")]
    assert topics == [SET, STATE, AVAILABILITY]
    eventually(lambda: broker.last(AVAILABILITY), "online")

    orange = {"r": 250, "g": 100, "b": 0}
    broker.publish(SET, {"state": "ON", "color": orange, "brightness": 51, "transition": 0.1})
    await_state(broker, state="ON", brightness=51, color=orange, color_mode="rgb", effect="solid")
    eventually(daemon.first_pixel, [50, 20, 0])
    broker.publish(SET, {"state": "OFF"})
    await_state(broker, state="OFF", brightness=51)
    eventually(daemon.first_pixel, [0, 0, 0])
    broker.publish(SET, {"state": "ON", "effect": "rain"})
    await_state(broker, state="ON", brightness=51, effect="rain")
    broker.publish(SET, {"color": orange})
    await_state(broker, effect="rain", color=orange)
    broker.publish(SET, {"effect": 'Preset: a"b'})
    await_state(broker, effect='Preset: a"b', color={"r": 255, "g": 255, "b": 255})

    call("SetStandby", standby=True)
    await_state(broker, state="OFF")
    broker.publish(SET, "ON")
    await_state(broker, state="ON")
    announcements = len(broker.all(LIGHT))
    broker.publish("homeassistant/status", "online")
    eventually(lambda: len(broker.all(LIGHT)), announcements + 1)


@pytest.mark.parametrize("topic", ["homeassistant/status", "house/status"])
def test_home_assistant_may_start_under_either_prefix(start, broker, topic):
    settings = config()
    settings["mqtt"]["discovery_prefix"] = "house"
    start(settings)
    light = LIGHT.replace("homeassistant", "house")
    eventually(lambda: len(broker.all(light)), 1)
    broker.publish(topic, "online")
    eventually(lambda: len(broker.all(light)), 2)


def test_a_transition_fades_for_as_long_as_it_asks(start, broker):
    daemon = start(config(idle={"effect": "solid", "parameters": {"color": "white"}}))
    await_state(broker, state="ON")
    broker.publish(SET, {"state": "OFF", "transition": 200})
    await_state(broker, state="OFF")
    eventually(lambda: 200 < daemon.first_pixel()[0] < 255)

    broker.publish(SET, "OFF")
    eventually(daemon.first_pixel, [0, 0, 0])
    broker.publish(SET, {"state": "ON", "color": {"r": 255, "g": 0, "b": 0}, "transition": 5400})
    await_state(broker, state="ON", color={"r": 255, "g": 0, "b": 0})
    eventually(lambda: 0 < daemon.levels()["a"][0] < 1000)


def test_a_colour_temperature_and_an_unknown_key(start, broker):
    daemon = start(config())
    await_state(broker, state="ON")
    broker.publish(SET, {"state": "ON", "color": {"r": 0, "g": 9, "b": 0}, "color_temp": 250})
    eventually(daemon.first_pixel, [0, 9, 0])
    broker.publish(SET, {"color_temp": 350, "white": 9})
    await_state(broker, color_mode="color_temp", color_temp=350)
    eventually(daemon.first_pixel, pytest.approx([255, 178, 99], abs=2))
    eventually(lambda: "'white' is not understood" in (broker.last(ERROR) or {}).get("message", ""))


@pytest.mark.parametrize(
    "layers, name",
    [
        ([{"media": "a.gif", "parameters": {"fit": "stretch"}}], "Media: a.gif"),
        ([{"effect": "fire", "parameters": {"palette": "ocean"}, "speed": 2}], "fire"),
        ([{"effect": "solid", "parameters": {"color": "2700K"}}], "solid"),
        ([{"effect": "rain"}], "rain"),
        ([{"effect": "text"}], "text"),
        ([{"effect": "fire", "speed": 3}, {"effect": "wipe", "speed": 0}], "Layers: fire + wipe"),
    ],
)
def test_a_state_that_is_sent_back_restores_what_played(start, broker, layers, name):
    start(config())
    upload("a.gif", gif(1))
    call("SetScene", scene={"layers": layers})
    call("SetBrightness", brightness=0.2)
    await_state(broker, effect=name, brightness=51)
    state, before = broker.last(STATE), call("GetScenes")["scene"]
    assert name in broker.last(LIGHT)["effect_list"]

    broker.publish(SET, {"effect": "snow", "brightness": 255})
    await_state(broker, effect="snow", brightness=255)
    broker.publish(SET, state)
    await_state(broker, **state)
    assert call("GetScenes")["scene"] == before
    assert broker.last(ERROR) is None


def test_a_refused_subscription_is_reported(start):
    with socket.create_server(("127.0.0.1", 1883)) as server:
        server.settimeout(20)
        daemon = start(config())
        connection = server.accept()[0]
        connection.recv(1000)
        connection.sendall(bytes([0x20, 3, 0, 0, 0]))  # This CONNACK of MQTT 5 accepts.
        subscribe = connection.recv(1000)
        # In a SUBACK, 0x87 means "not authorized".
        connection.sendall(bytes([0x90, 4, *subscribe[2:4], 0, 0x87]))
        problem = f"the broker refuses the subscription to {SET}"
        eventually(lambda: problem in daemon.log and problem in dotlight("status")[1])


def test_its_sensors_give_faults_and_power(start, broker):
    daemon = start(
        config(power={"supply_v": 5}, idle={"effect": "solid", "parameters": {"color": "#ffffff"}})
    )

    def reading(key):
        sensor = broker.last(f"homeassistant/sensor/dotlight_desk_{key}/config")
        if sensor:
            assert sensor["value_template"] == f"{{{{ value_json.{key} }}}}"
            return (broker.last(sensor["state_topic"]) or {}).get(key)

    # The chip has 198 dots of 10 mA, and each is lit for 1/11 of the time.
    eventually(lambda: (reading("current_ma"), reading("power_w")), (180, 0.9))
    daemon.hardware.inject("a", "OPEN_LED", line=1, sink=2)
    eventually(lambda: reading("led_faults"), 1)
    daemon.hardware.inject("a", "UNPLUG")
    eventually(lambda: reading("chips_offline"), 1)


def test_a_bad_command_gets_its_cause_and_changes_nothing(start, broker):
    broker.publish(SET, {"state": "OFF"}, retain=True)
    daemon = start(config())
    await_state(broker, state="ON")
    for command, cause in [
        ({"effect": "fier", "brightness": 1}, "did you mean 'fire'?"),
        ({"effect": "fire", "brightness": 256}, "brightness must be a number from 0 to 255"),
        ({"state": "dim"}, "state must be ON or OFF"),
        ({"color": {"r": True}}, "color must be a number from 0 to 255"),
        ({"color": "reed"}, "did you mean 'red'?"),
        ({"state": "OFF", "transition": 86_401}, "transition must be a number from 0 to 86400"),
        ({"effect": "fire", "at": "noon"}, "'at' must be seconds since 1970"),
        ({"effect": "fire", "at": 1_800_000_000_000}, "'at', in seconds,"),
        ({"color": {"r": -1}}, "color must be a number from 0 to 255"),
        ('{"parameters": {"a": ' + "[" * 16_000, "the limit is 32 levels"),
        ("{}".ljust(64 * 1024 + 1), "past the limit of 64 KiB"),
        (b"\xff\0", "JSON"),
    ]:
        broker.publish(SET, command)
        eventually(lambda: cause in (broker.last(ERROR) or {}).get("message", ""))
    status = call("GetStatus")
    assert (status["effect"], status["brightness"]) == ("blackout", 1)
    assert 0 < daemon.log.count("an MQTT command is refused") < 9


def test_a_group_changes_the_scene_at_its_time_and_a_latecomer_joins_in(start, broker):
    daemon = start(config())
    await_state(broker, effect="blackout")
    at = int(time.time()) + 3600
    broker.publish(GROUP, {"effect": "fire", "at": at})
    when = datetime.datetime.fromtimestamp(at, datetime.timezone.utc).strftime("%FT%TZ")
    eventually(lambda: call("GetScenes").get("cue", {}).get("startTime"), when)
    assert call("GetStatus")["effect"] == "blackout"

    broker.publish(GROUP, {"effect": "rain", "at": time.time() + 1}, retain=True)
    await_state(broker, effect="rain")
    start(config({"id": "late"}, api={"http_port": 8081, "grpc_port": 8082}, inputs={}))
    eventually(lambda: (broker.last("dotlight/late/state") or {}).get("effect"), "rain")

    # A later choice stays in effect when a new connection delivers the retained command again.
    call("SetEffect", name="snow")
    daemon.hardware.config_path.write_text(json.dumps(config({"groups": ["hall", "more"]})))
    call("ReloadConfig")
    eventually(lambda: daemon.log.count("connected to the MQTT broker"), 2)
    eventually(lambda: broker.all(AVAILABILITY).count("online"), 2)
    broker.publish(GROUP, {"brightness": 9, "flash": 2})
    await_state(broker, brightness=9, effect="snow")


@pytest.mark.parametrize("end", ["stop", "kill"])
def test_the_will_says_that_it_has_gone_and_off_remembers_the_brightness(
    start, broker, tmp_path, end
):
    daemon = start(config(), flags=["--state-dir", tmp_path])
    for brightness in (0.2, 0):
        call("SetBrightness", brightness=brightness)
    eventually(lambda: broker.last(AVAILABILITY), "online")
    getattr(daemon, end)()
    eventually(lambda: broker.last(AVAILABILITY), "offline")
    start(config(), flags=["--state-dir", tmp_path])
    eventually(lambda: broker.last(AVAILABILITY), "online")
    broker.publish(SET, "ON")
    eventually(lambda: call("GetStatus")["brightness"], 0.2)


def test_a_broker_that_is_down_or_frozen_holds_nothing_up(start, broker):
    broker.close()
    daemon = start(config())
    stream = daemon.stream()
    eventually(lambda: "MQTT: not connected: Connection refused" in dotlight("status")[1])
    assert not stream.show(bytes(198)).covered
    broker.start()
    eventually(lambda: broker.last(AVAILABILITY), "online")

    broker.process.send_signal(signal.SIGSTOP)
    for step in range(1, 61):
        call("SetBrightness", brightness=step / 255, transient=True)
        assert not stream.show(bytes(198)).covered
    broker.close()
    broker.start()
    await_state(broker, brightness=60)
    assert daemon.log.count("Connection refused") <= 2


def test_a_broker_that_never_accepts_does_not_hold_up_a_reload_or_the_exit(start, broker):
    with socket.create_server(("127.0.0.1", 1885), backlog=0), socket.create_connection(
        ("127.0.0.1", 1885)
    ):
        daemon = start(config({"port": 1885}))
        assert call("GetStatus").get("mqtt", {"connected": False})["connected"] is False
        for port in (1883, 1885):
            daemon.hardware.config_path.write_text(json.dumps(config({"port": port})))
            call("ReloadConfig")
            eventually(lambda: broker.last(AVAILABILITY), "online" if port == 1883 else "offline")
        daemon.stop()


def test_a_password_and_tls(start, tmp_path):
    files = certificate(tmp_path)
    settings = Broker.passwords(tmp_path, "lamp", "s3cret")
    settings += f"\ncertfile {files['certificate']}\nkeyfile {files['key']}"
    (tmp_path / "password").write_text("s3cret\n")
    good = {"port": 1883, "username": "lamp", "tls": {"ca": files["certificate"]}}
    with contextlib.closing(Broker(tmp_path, settings)) as broker:
        for mqtt, cause in [
            ({**good, "password": "wr0ng"}, "not authorised"),
            ({**good, "password": "s3cret", "tls": True}, "certificate verify failed"),
            ({**good, "password": "s3cret", "host": "localhost"}, "host name verification failed"),
        ]:
            daemon = start(config(mqtt))
            eventually(lambda: cause in daemon.log)
            daemon.stop()
            assert mqtt["password"] not in daemon.log
        assert broker.last(AVAILABILITY) is None
        start(config({**good, "password_file": str(tmp_path / "password")}))
        eventually(lambda: broker.last(AVAILABILITY), "online")


def test_the_broker_keeps_back_a_message_that_would_fill_the_memory(start, broker):
    daemon = start(config())
    eventually(lambda: broker.last(AVAILABILITY), "online")
    before = daemon.memory("VmHWM")
    broker.publish(SET, bytes(64 << 20))
    broker.publish(SET, "OFF")
    await_state(broker, state="OFF")
    assert daemon.memory("VmHWM") - before < 32 << 10


def test_a_broker_without_version_5_is_used_too(start):
    with socket.create_server(("127.0.0.1", 1883)) as server:
        server.settimeout(20)
        start(config())
        for version, code in [(5, 1), (4, 0)]:
            connection = server.accept()[0]
            assert connection.recv(1000).partition(b"MQTT")[2][0] == version
            # This is a CONNACK of MQTT 3.1.1, in which 1 refuses the protocol's version.
            connection.sendall(bytes([0x20, 2, 0, code]))
        eventually(lambda: call("GetStatus")["mqtt"]["connected"])


def test_it_connects_when_the_inputs_hold_over_a_thousand_descriptors(start, broker):
    sacn = {"universe": 1, "channels_per_universe": 33}
    daemon = start(boards.single(1100, 11, mqtt=config()["mqtt"], inputs={"sacn": sacn}))
    assert len(os.listdir(f"/proc/{daemon.process.pid}/fd")) > 1024
    eventually(lambda: broker.last(AVAILABILITY), "online")
    broker.publish(SET, "OFF")
    await_state(broker, state="OFF")
