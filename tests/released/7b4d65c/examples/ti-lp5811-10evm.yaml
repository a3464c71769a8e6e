# TI's LP5811-10EVM: four chips with four white LEDs each.
# This file follows TI's guide, and has not been tried on the board.
version: 1
name: LP5811-10EVM

buses:
  - type: i2c
    device: /dev/i2c-1
    chips:
      # Jumpers give power to each chip, and only D has it at first. Set them, or leave chips out.
      # Where each LED lies on the board is not known, so each chip is one row here.
      - {name: a, part: LP5810A, max_current_ma: 5, layout: {order: mono, y: 0}}
      - {name: b, part: LP5811B, max_current_ma: 5, layout: {order: mono, y: 1}}
      - {name: c, part: LP5810C, max_current_ma: 5, layout: {order: mono, y: 2}}
      - {name: d, part: LP5811D, max_current_ma: 5, layout: {order: mono, y: 3}}

idle: {effect: breathe}
