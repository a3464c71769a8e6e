"""A configuration as a person writes it, for the tests that edit it or back it up."""

from support.harness import Simulator

TEXT = """# The lamp in the hall.
version: 1
name: Hall  # Visitors see this.
vsync: {chip: pinctrl-rp1, line: 25}
color: {gamma: 1}
buses:
  - type: spi
    chips:
      # This is the only chip.
      - {name: a, part: LP5860, device: /dev/spidev0.0, max_current_ma: 10}
inputs:
  sacn: {universe: 1}
  ddp:
api: {editable: true}
"""
MQTT = "mqtt: {host: 127.0.0.1, username: lamp, password: %s}\n"
TABLE = {"name": "keys.csv", "text": "chip,line,sink,color,x,y\na,0,0,red,2,0\n"}


class FromText(Simulator):
    def __init__(self, folder, text):
        super().__init__(folder, {})
        self.config_path = folder / "etc/lamp.yaml"
        self.config_path.parent.mkdir()
        self.config_path.write_text(text)


class FromFiles(Simulator):
    """Runs on etc/lamp.yaml, among files that are given by their paths."""

    def __init__(self, folder, files):
        super().__init__(folder, {})
        self.config_path = folder / "etc/lamp.yaml"
        (folder / "state").mkdir()
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)


def files_of(daemon):
    folder = daemon.hardware.folder
    paths = [*folder.glob("etc/**/*"), *folder.glob("state/**/*")]
    return {str(path.relative_to(folder)): path.read_bytes() for path in paths if path.is_file()}
