"""Runs Debian's avahi-daemon on a private D-Bus."""

import subprocess

from support.harness import ROOT, eventually

BUS = """<busconfig><listen>{}</listen><auth>EXTERNAL</auth><policy context="default">
<allow user="*"/><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
</policy></busconfig>"""


class Avahi:
    """An Avahi daemon with its own system bus, /run and user."""

    def __init__(self, folder, name, prefix=()):
        folder.mkdir()
        address = f"unix:path={folder}/bus"
        self.environment = ["env", f"DBUS_SYSTEM_BUS_ADDRESS={address}"]
        for file, text in {
            "bus.conf": BUS.format(address),
            "avahi.conf": f"[server]\nhost-name={name}\nuse-ipv6=no\n",
            "passwd": "root:x:0:0::/:/bin/sh\navahi:x:0:0::/:/bin/sh\n",
            "group": "root:x:0:\navahi:x:0:\n",
        }.items():
            (folder / file).write_text(text)
        self._bus = subprocess.Popen(
            ["dbus-daemon", f"--config-file={folder}/bus.conf", "--nosyslog"]
        )
        eventually((folder / "bus").exists)
        mounts = "mount -t tmpfs run /run; mount -B passwd /etc/passwd; mount -B group /etc/group"
        self._command = [
            *[*prefix, "env", "-C", folder, *self.environment],
            *["unshare", "--mount", "sh", "-ec", mounts + '; exec "$@"', "sh"],
            ROOT / "build/avahi-daemon/usr/sbin/avahi-daemon",
            *["--no-drop-root", "--no-chroot", "--no-rlimits", "-f", folder / "avahi.conf"],
        ]
        self._daemon = None

    def start(self):
        self._daemon = subprocess.Popen(self._command)

    def stop(self):
        if self._daemon:
            self._daemon.terminate()
            self._daemon.wait()

    def close(self):
        self.stop()
        self._bus.kill()
        self._bus.wait()
