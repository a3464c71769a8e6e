# A calibrated panel on a small supply, with an RGBW status light beside it.
version: 1
name: Tuned panel
vsync: {chip: pinctrl-rp1, line: 25}
enable: {chip: pinctrl-rp1, line: 24}
color: {white_balance: [1, 0.9, 0.8]}
power: {budget_ma: 400}

buses:
  - type: spi
    chips:
      - name: panel
        part: LP5866T
        device: /dev/spidev0.0
        max_current_ma: [50, 45, 40]
        calibration: tuned.csv
        tuning: {phase_shift: true, down_deghost: medium}
        # The bottom row shines through a thinner cover.
        groups:
          - {brightness: 0.5, dots: [{line: 5}]}
  - type: i2c
    device: /dev/i2c-1
    speed_hz: 400000
    chips:
      - name: badge
        part: LP5810A
        max_current_ma: 20
        layout: {x: 7, order: rgbw}
        on_exit: {pattern: breathe, color: "#ff8000"}

idle: {effect: aurora}
