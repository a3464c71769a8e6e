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
