"""Runs Debian's olad as a sender."""

import contextlib
import subprocess

from support.harness import ROOT, eventually
from support.senders import universes

OLA = ROOT / "build/ola/usr/bin"
OLA_PLUGINS = """artnet dmx4linux dummy e131 espnet ftdidmx gpio karate kinet milinst nanoleaf
opendmx openpixelcontrol osc pathport renard sandnet shownet spi spidmx stageprofi uartdmx usbdmx
usbserial""".split()


def configure(folder, plugins):
    """Enables only `plugins`, with their settings. Returns the command that starts olad."""
    for name in OLA_PLUGINS:
        text = f"enabled = true\n{plugins[name]}" if name in plugins else "enabled = false\n"
        (folder / f"ola-{name}.conf").write_text(text)
    flags = "--no-http --no-register-with-dns-sd --log-level 1".split()
    return [OLA / "olad", "--config-dir", folder, *flags]


@contextlib.contextmanager
def olad(neighbour, folder, plugin, settings, patched):
    """Runs OLA on the neighbour with one plugin, and yields a function that sends a picture."""
    # olad refuses to run as root.
    as_nobody = [*neighbour.prefix, "unshare", "--map-user=65534"]
    process = subprocess.Popen([*as_nobody, *configure(folder, {plugin: settings})])

    def send(pixels):
        for universe, levels in universes(pixels, patched[0]):
            neighbour.run(
                OLA / "ola_set_dmx", "-u", str(universe), "-d", ",".join(map(str, levels))
            )

    try:
        # OLA's clients start an olad of their own if none is listening.
        eventually(lambda: b":9010" in neighbour.run("ss", "-ltn").stdout)
        eventually(lambda: b"Device 1:" in neighbour.run(OLA / "ola_dev_info").stdout)
        for port, universe in enumerate(patched):
            neighbour.run(OLA / "ola_patch", "-d", "1", "-p", str(port), "-u", str(universe))
        yield send
    finally:
        process.terminate()
        process.wait()
