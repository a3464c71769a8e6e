"""Runs Debian's mosquitto broker on loopback, with a client that records every message."""

import json
import signal
import socket
import subprocess

import paho.mqtt.client as paho
from support.harness import ROOT, eventually, run

PROGRAMS = ROOT / "build/mosquitto/usr"


class Broker:
    """A broker with two ports: 1884 for the test's client, and 1883 for the daemon.

    Port 1884 accepts anyone. `settings` apply to port 1883.
    """

    def __init__(self, folder, settings="allow_anonymous true"):
        self._file = folder / "mosquitto.conf"
        self._file.write_text(
            "user root\nper_listener_settings true\nlistener 1884 127.0.0.1\nallow_anonymous true\n"
            f"listener 1883 127.0.0.1\n{settings}\n"
        )
        self.start()

    @staticmethod
    def passwords(folder, user, password):
        made = run(PROGRAMS / "bin/mosquitto_passwd", "-b", "-c", folder / "users", user, password)
        assert made.returncode == 0, made.stderr
        return f"password_file {folder}/users"

    def start(self):
        def listening():
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", 1883)) == 0

        self.process = subprocess.Popen([PROGRAMS / "sbin/mosquitto", "-c", self._file])
        eventually(listening)
        self.messages = []
        versioned = (
            [paho.CallbackAPIVersion.VERSION2] if hasattr(paho, "CallbackAPIVersion") else []
        )
        self._client = paho.Client(*versioned)
        self._client.on_message = lambda _, __, got: self.messages.append((got.topic, got.payload))
        self._client.connect("127.0.0.1", 1884)
        self._client.subscribe("#")
        self._client.loop_start()

    def publish(self, topic, payload, retain=False):
        text = json.dumps(payload) if isinstance(payload, dict) else payload
        self._client.publish(topic, text, qos=1, retain=retain).wait_for_publish()

    def all(self, topic):
        payloads = [payload for name, payload in self.messages if name == topic]
        return [json.loads(each) if each[:1] == b"{" else each.decode() for each in payloads]

    def last(self, topic):
        return [None, *self.all(topic)][-1]

    def close(self):
        self._client.disconnect()
        self.process.send_signal(signal.SIGCONT)
        self.process.kill()
        self.process.wait()
        self._client.loop_stop()
