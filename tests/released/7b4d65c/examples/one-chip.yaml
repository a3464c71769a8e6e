# One LP5860 with 6 by 11 RGB LEDs on a Raspberry Pi's first SPI bus, and VSYNC on GPIO 25.
version: 1
name: Desk panel

# The label is pinctrl-rp1 on a Pi 5, pinctrl-bcm2711 on a Pi 4, and pinctrl-bcm2835 on older Pis.
vsync: {chip: pinctrl-rp1, line: 25}

buses:
  - type: spi
    speed_hz: 12000000
    chips:
      - name: panel
        # Give the part exactly as it is printed on the chip. A T part that is configured as a part
        # without the T drives 2.5 times the current.
        part: LP5860
        device: /dev/spidev0.0
        max_current_ma: 10
        layout: {x: 0, y: 0, order: rgb}

idle: {effect: rainbow}

# Add 'listen: 0.0.0.0' to receive these inputs from other machines.
inputs:
  artnet: {universe: 0}
  sacn: {universe: 1}

api:
  editable: true  # The dashboard may change this file.
