# Mikroe's 1x4 RGB Click: one LP5812A with four RGB LEDs.
# This file follows the maker's documents, and has not been tried on the board.
version: 1
name: 1x4 RGB Click

buses:
  - type: i2c
    device: /dev/i2c-1
    chips:
      # If the LEDs run from right to left, change 'rotate' to 90.
      # Their rated current is not known, so this one is low.
      - {name: leds, part: LP5812A, max_current_ma: 5, layout: {order: grb, rotate: 270}}

idle: {effect: rainbow}
