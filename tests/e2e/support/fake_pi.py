"""A fake Raspberry Pi for the Linux back end, with its own /dev and /sys and the fake kernel."""

import json
import shlex
import socket
import struct

from dotlight.v1.simulation_pb2 import SimulatedFault
from support import boards
from support.harness import BUILD, Hardware, run

GPIO = "gpiochip4"
LABEL = "pinctrl-rp1"
PLAIN_DEVICES = ["/dev/full", "/dev/null", "/dev/urandom"]

# These SPI messages set Chip_EN, 11 lines in mode 1, and the first dot to full PWM (LP5860T
# datasheet, 7.5 and 7.6).
LIGHT_ONE_DOT = [[0x00, 0x20, 0x01], [0x00, 0x60, 0x58], [0x80, 0x20, 0xFF]]


class FakePi(Hardware):
    """A Pi with the hardware that `config` describes. The keyword arguments add faults to it."""

    # This prefix drops root's capabilities, which the daemon would not have on a real Pi.
    CONFINED = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"]

    def __init__(
        self,
        folder,
        config,
        *,
        missing=(),
        forbidden=(),
        unplugged=(),
        busy=(),
        i2c_hz=None,
        smbus_only=False,
    ):
        super().__init__(folder, config)
        board = self._board = {"spi": [], "i2c": [], "chips": [], "history": []}
        for bus in config["buses"]:
            if bus["type"] == "i2c":
                speed = i2c_hz or bus["speed_hz"]
                board["i2c"].append(
                    {"path": bus["device"], "speed_hz": speed, "smbus_only": smbus_only}
                )
                node = bus["device"].replace("/dev/", "sys/bus/i2c/devices/")
                self._write(f"{node}/of_node/clock-frequency", struct.pack(">I", speed))
            for chip in bus["chips"]:
                if bus["type"] == "i2c":
                    place = {"path": bus["device"], "pins": chip.get("address", 0)}
                else:
                    place = {"path": chip["device"]}
                    board["spi"].append(chip["device"])
                if chip["name"] not in unplugged:
                    board["chips"].append({"name": chip["name"], "part": chip["part"], **place})
        board["gpio"] = {"path": f"/dev/{GPIO}", "label": LABEL, "busy": list(busy)}
        board["gpio"].update(
            {key: config[key]["line"] for key in config.keys() & {"vsync", "enable"}}
        )

        for path in {*board["spi"], *(bus["path"] for bus in board["i2c"])} - set(missing):
            self._write(path[1:]).chmod(0 if path in forbidden else 0o660)

        # libgpiod needs a character device that sysfs lists as GPIO, so /dev/null is used as one.
        self._write(f"sys/bus/gpio/devices/{GPIO}/dev", b"1:3\n")
        self._write("sys/dev/char/1:3/dev").with_name("subsystem").symlink_to("/sys/bus/gpio")
        self._mounts = [
            ["--bind", "/dev/null", self._write(f"dev/{GPIO}")],
            *(["--bind", path, self._write(path[1:])] for path in PLAIN_DEVICES),
            ["--rbind", folder / "sys", "/sys"],
            ["--rbind", folder / "dev", "/dev"],
        ]
        if f"/dev/{GPIO}" in forbidden:
            self._mounts.insert(1, ["-o", "remount,bind,nodev", folder / "dev" / GPIO])

    def _write(self, name, content=b""):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        return path

    def light(self, path, messages):
        """Makes the SPI chip at `path` receive `messages` before the next program starts."""
        self._board["history"] = [{"path": path, "bytes": message} for message in messages]

    def watch_for_tears(self, band_dots, bands):
        """Makes the fake kernel check for torn frames. See tests/fake_kernel/tear_check.h."""
        chips = []
        for chip in self._board["chips"]:
            one_pixel = chip["part"].startswith("LP581")
            dots, scale = (3, 257) if one_pixel else (band_dots * bands, 1)
            chips.append({**chip, "dots": dots, "scale": scale})
        self._board["tears"] = {"chips": chips, "band_dots": band_dots}

    def preload(self):
        return [f"LD_PRELOAD={BUILD}/tests/libfake_kernel_preload.so", f"FAKE_KERNEL={self.folder}"]

    def command(self, program=None, user=None):
        self._write("board.json", json.dumps(self._board).encode())
        mounts = "".join(f"mount -n {shlex.join(map(str, mount))} && " for mount in self._mounts)
        return [
            *["unshare", "--mount", "sh", "-c", mounts + 'exec "$@"', "sh"],
            *(["unshare", f"--map-user={user}"] if user else self.CONFINED),
            *["env", *self.preload()],
            *(program or super().command()),
        ]

    def report(self, command="report"):
        with socket.socket(socket.AF_UNIX) as kernel:
            kernel.connect(str(self.folder / "socket"))
            kernel.sendall(command.encode())
            return json.load(kernel.makefile())

    def inject(self, chip, fault, line=0, sink=0, address=None, value=0, delay_ms=0):
        entry = next(entry for entry in boards.chips_of(self.config) if entry["name"] == chip)
        dot = boards.first_dot(entry) + line * boards.sinks_and_order(entry)[0] + sink
        kind = SimulatedFault.Value(f"SIMULATED_FAULT_{fault}") - 1
        self.report(f"{chip} {kind} {dot if address is None else address} {value} {delay_ms}")

    def final_report(self):
        return json.loads((self.folder / "final.json").read_text())

    def assert_left_dark(self, log):
        report = self.final_report()
        assert not report["vsyncHigh"], log
        for chip in report["chips"]:
            assert chip["violations"] == []
            if chip["name"] not in self.left_on:
                assert (chip["enabled"], any(chip["levels"])) == (False, False)


def darken(pi, *variables):
    """Runs --darken on a lit chip. Returns the exit status, and whether the chip is still lit."""
    pi.light("/dev/spidev0.0", LIGHT_ONE_DOT)
    result = run("env", *variables, *pi.command(), "--darken")
    return result.returncode, any(pi.final_report()["chips"][0]["levels"])
