"""Tests the sound, from ALSA's file plugin and from WLED's packets to the LEDs."""

import contextlib
import json
import os
import socket
import struct

import numpy
import pytest
from support import audio, boards
from support.harness import TIMEOUT_S, call, dotlight, eventually, refused
from support.media_files import script
from support.senders import send, sound_packet

GROUP, PORT = "239.0.0.1", 11988
BAND_EDGES = [43, 86, 129, 216, 301, 430, 560, 818, 1120, 1421, 1895, 2412, 3015, 3704, 4479, 7106]
SCRIPT = """return {version = 1, pixel = function(x, y, t, p, sound)
  return sound.volume, sound.bands[16], sound.beats / 255 end}"""


def lamp(effect="spectrum", **sound):
    return boards.single(idle={"effect": effect}, sound=sound, inputs={})


def state():
    return call("GetStatus")["sound"]["state"].removeprefix("SOUND_STATE_")


def lit(daemon):
    return any(daemon.levels()["a"])


@pytest.fixture
def microphone(tmp_path):
    return audio.Microphone(tmp_path)


@contextlib.contextmanager
def listener():
    """Yields a function that returns the volume, the flag for a beat and the bands of a packet."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as udp:
        udp.bind((GROUP, PORT))
        membership = socket.inet_aton(GROUP) + socket.inet_aton("127.0.0.1")
        udp.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
        udp.settimeout(TIMEOUT_S)

        def receive():
            header, volume, beat, bands = struct.unpack("<6s2xf4x?x16s10x", udp.recv(2000))
            assert header == b"00002\0"
            return volume, beat, list(bands)

        yield receive


def test_a_sweep_crosses_the_bands_and_drums_give_beats(start, microphone):
    # There is one packet for each 20 ms of the file, however late the daemon reads it.
    drums, beats = audio.drums(audio.PATTERNS["rock"], 140, 3)
    signal = numpy.concatenate(
        [drums, numpy.zeros(audio.RATE // 2), 0.3 * audio.sweep(50, 9000, 3)]
    )
    microphone.path.write_bytes(audio.samples(signal + 0.001 * audio.noise(6.5), -12))
    with listener() as receive:
        start(lamp(device="fake", sync=True), prefix=microphone.prefix)
        packets = [receive() for _ in range(325)]
    found = [number / 50 for number, (_, beat, _) in enumerate(packets[:150]) if beat]
    assert found == pytest.approx(beats, abs=0.05)
    assert packets[174] == (0, False, [0] * 16)
    for number, (_, _, bands) in enumerate(packets[178:]):
        hertz = 50 * 180 ** ((number + 3.2) / 150)
        assert abs(numpy.argmax(bands) + 1 - numpy.searchsorted(BAND_EDGES, hertz)) <= 1, hertz


def test_nearly_all_beats_are_found_at_any_tempo_and_level():
    total, found, false = audio.score_beats([72, 118, 165], [0, -30], seconds=8)
    assert found >= 0.95 * total and false < 0.05 * total


def test_a_device_that_is_missing_or_stalls_is_reported_and_recovers(start, microphone):
    daemon = start(lamp(device="fake"), prefix=microphone.prefix)
    eventually(lambda: "cannot open the sound device 'fake'" in dotlight("status")[1])
    assert call("GetStatus")["darkReason"] == "spectrum follows sound, and hears none"
    pipe = microphone.open_pipe()

    def play(signal):
        for block in signal.reshape(-1, audio.BLOCK):
            with contextlib.suppress(BlockingIOError):
                os.write(pipe, audio.samples(block))

    for _ in range(2):
        eventually(lambda: play(0.01 * audio.tone(1000, 0.05)) or lit(daemon))
        assert state() == "HEARING"
        eventually(state, "LOST")
        eventually(lambda: lit(daemon), False)
    eventually(lambda: play(0.0005 * audio.noise(0.05)) or state(), "SILENT")
    assert not lit(daemon) and "gives no samples" in daemon.log and "sound is back" in daemon.log
    # The daemon must end although its read of the pipe never returns.
    daemon.stop()
    os.close(pipe)


@pytest.mark.parametrize("address", [GROUP, "127.0.0.1"])
def test_packets_reach_effects_and_scripts_and_then_fade(start, address):
    daemon = start(lamp("vu", sync=True))
    packet = sound_packet(102, [0] * 15 + [254])
    eventually(lambda: send(packet, address, PORT) or lit(daemon))
    call("SaveScript", name="s", source=SCRIPT)
    call("SetEffect", name="s", fadeS=0)
    for junk in [packet[:-1], b"00001" + packet[5:], sound_packet(float("nan"), bytes(16), True)]:
        send(junk, address, PORT)
    send(sound_packet(102, bytes(16), True), address, PORT)
    eventually(lambda: send(packet, address, PORT) or daemon.first_pixel(), [102, 255, 1])
    assert call("GetSound")["status"]["source"] == "127.0.0.1"
    eventually(daemon.first_pixel, [0, 0, 1])
    eventually(lambda: "no sound packets arrive" in daemon.log)


def test_it_is_off_unless_configured_and_follows_a_reload(start):
    daemon = start(boards.single(idle={"effect": "spectrum"}))
    assert "has no 'sound'" in call("GetStatus")["darkReason"] and not lit(daemon)
    preview = call("PreviewEffect", name="spectrum", width=16, height=8, frames=2, stepS=0.2)
    assert len(set(preview["frames"])) == 2
    for config, expected in [(lamp(demo=True), True), (lamp(sync=True), False)]:
        daemon.hardware.config_path.write_text(json.dumps(config))
        call("ReloadConfig")
        eventually(lambda: lit(daemon), expected)


def test_a_script_keeps_a_name_that_is_now_built_in(start):
    daemon = start(boards.single())
    call("SaveScript", name="spectrum", source=script())
    call("SetEffect", name="spectrum")
    eventually(lambda: daemon.levels()["a"][:2], [65535, 0])
    (effect,) = [each for each in call("ListEffects")["effects"] if each["name"] == "spectrum"]
    assert effect["script"] and not effect["error"]


def test_an_edit_cannot_make_alsa_write_a_file(start, tmp_path):
    config = boards.single(api={"editable": True})
    start(config)
    for device in [
        f"file:'{tmp_path}/out',raw",
        "tee:null,out,raw",
        "plug:file:out",
        "hw:0,file:x",
    ]:
        text = json.dumps({**config, "sound": {"device": device}})
        assert "cannot name the sound device" in refused("SaveConfig", text=text)[1]
    call("SaveConfig", text=json.dumps({**config, "sound": {"device": "plughw:CARD=none,DEV=0"}}))
    eventually(state, "LOST")


def test_the_dashboard_has_a_meter(start, page):
    start(lamp(demo=True))
    page.open("http://127.0.0.1:8080/#effects")
    page.expect("Hearing made-up music")
    meter = "page.getByLabel('The levels of the sound').innerHTML()"
    eventually(lambda: page(meter).count("<span"), 16)
    first = page(meter)
    eventually(lambda: page(meter) != first)
    assert page("audit()") == []
