# Mikroe's LED Ring 2 Click: three LP5862 with a ring of 54 yellow LEDs.
# This file follows the maker's documents, and has not been tried on the board.
version: 1
name: LED Ring 2 Click
frame_rate: 30

# VSYNC is the mikroBUS PWM pin. Give the GPIO that your adapter connects to it.
vsync: {chip: pinctrl-rp1, line: 18}

# The table lays the ring out as a strip. Where it begins, and which way it runs, is not known.
wiring: mikroe-led-ring-2-click.csv

buses:
  - type: i2c
    device: /dev/i2c-1
    chips:
      # The LEDs' rated current is not known, so this one is low.
      - {name: first, part: LP5862, address: 0, max_current_ma: 5}
      - {name: second, part: LP5862, address: 1, max_current_ma: 5}
      - {name: third, part: LP5862, address: 2, max_current_ma: 5}

idle: {effect: comet}
