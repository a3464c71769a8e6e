# Eight chips on two SPI buses and one I2C bus, tiled into a 24 by 17 panel.
# './dev run' starts a copy of it on the simulator.
version: 1
name: Demo panel
frame_rate: 60
vsync: {chip: gpiochip0, line: 25}

buses:
  - type: spi
    speed_hz: 12000000
    chips:
      - {name: top-1, part: LP5860, device: /dev/spidev0.0, max_current_ma: 20, layout: {x: 0}}
      - {name: top-2, part: LP5860, device: /dev/spidev0.1, max_current_ma: 20, layout: {x: 6}}
  - type: spi
    speed_hz: 12000000
    chips:
      - {name: top-3, part: LP5860T, device: /dev/spidev1.0, max_current_ma: 20, layout: {x: 12}}
      - name: top-4
        part: LP5860T
        device: /dev/spidev1.1
        max_current_ma: 20
        layout: {x: 18, rotate: 180, order: grb}
  - type: i2c
    device: /dev/i2c-1
    speed_hz: 1000000
    chips:
      - {name: low-1, part: LP5866, address: 0, max_current_ma: 10, layout: {x: 0, y: 11}}
      - {name: low-2, part: LP5866, address: 1, max_current_ma: 10, layout: {x: 6, y: 11}}
      - {name: low-3, part: LP5866, address: 2, max_current_ma: 10, layout: {x: 12, y: 11}}
      - {name: low-4, part: LP5866, address: 3, max_current_ma: 10, layout: {x: 18, y: 11}}

zones:
  - {name: top, height: 11}
  - {name: low, y: 11}

idle: {effect: plasma}

sound: {demo: true}  # This is made-up music. For a microphone, use {device: default}.

inputs:
  artnet: {universe: 0}
  sacn: {universe: 1}
  ddp: {}

api:
  editable: true  # The dashboard may change this file.
  origins: [http://localhost:8642]  # examples/browser.html is served from this origin.
