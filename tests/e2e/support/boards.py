"""Board configurations for the tests, and an independent model of what their dots must show."""

import random

LINES = {"LP5860": 11, "LP5861": 1, "LP5862": 2, "LP5864": 4, "LP5866": 6, "LP5867": 7, "LP5868": 8}
LINES.update({"LP5810A": 1, "LP5813D": 4})
SINKS = {"LP5867": 6, "LP5810A": 4, "LP5813D": 3}


def chip(name, part, place, x, y, depth=16, max_current_ma=10, **layout):
    """Returns a chip's configuration. `place` is an I2C address, an SPI "BUS.SELECT" or None."""
    where = {"address": place} if isinstance(place, int) else {"device": f"/dev/spidev{place}"}
    return {
        "name": name,
        "part": part,
        **({} if place is None else where),
        "depth": depth,
        "max_current_ma": max_current_ma,
        "layout": {"x": x, "y": y, **layout},
    }


def board(buses, width, height, **settings):
    return {
        "version": 1,
        "vsync": {"chip": "pinctrl-rp1", "line": 25},
        "color": {"gamma": 1, "dither": False},
        "inputs": {"artnet": {"universe": 0}, "sacn": {"universe": 1}},
        "canvas": {"width": width, "height": height},
        "buses": buses,
        "api": {"listen": "127.0.0.1"},
        **settings,
    }


def mixed(**settings):
    """Returns a board with all eleven LP586x parts on three buses.

    Its 24 by 20 pixels need three universes.
    """
    return board(
        [
            {
                "type": "spi",
                "speed_hz": 12_000_000,
                "chips": [
                    chip("a", "LP5860T", "0.0", 0, 0),
                    chip("b", "LP5866T", "0.1", 0, 11, max_current_ma=[100, 90, 80], flip_y=True),
                    chip("c", "LP5867", "0.2", 22, 0, order="bgr"),
                    chip("d", "LP5868T", "0.3", 12, 0, depth=8, rotate=90),
                ],
            },
            {
                "type": "spi",
                "speed_hz": 4_000_000,
                "chips": [
                    chip("e", "LP5861", "1.0", 0, 18, rotate=180),
                    chip("f", "LP5861T", "1.1", 6, 19, order="mono"),
                    chip("g", "LP5862", "1.2", 6, 15, order="gwrb"),
                ],
            },
            {
                "type": "i2c",
                "device": "/dev/i2c-1",
                "speed_hz": 1_000_000,
                "chips": [
                    chip("h", "LP5860", 0, 6, 0),
                    chip("i", "LP5866", 1, 12, 6, depth=8, flip_x=True),
                    chip("j", "LP5864", 2, 6, 11, order="grb"),
                    chip("k", "LP5868", 3, 16, 12, depth=8, rotate=270, flip_y=True),
                ],
            },
        ],
        24,
        20,
        **settings,
    )


def both_families(**settings):
    """Returns a board with one LP586x on each type of bus, and two LP581x chips."""
    on_i2c = [
        chip("i2c", "LP5866", 1, 6, 0, depth=8, flip_x=True, order="bgr"),
        chip("rgbw", "LP5810A", None, 6, 6, depth=8, order="rgbw"),
        chip("scan", "LP5813D", None, 7, 6, depth=8),
    ]
    buses = [
        {"type": "spi", "chips": [chip("spi", "LP5860", "0.0", 0, 0)]},
        {"type": "i2c", "device": "/dev/i2c-1", "speed_hz": 400_000, "chips": on_i2c},
    ]
    return board(buses, 12, 11, **settings)


def single(width=6, height=11, **settings):
    """Returns a board with one LP5860, named "a", in the bottom right corner of the canvas."""
    chips = [chip("a", "LP5860", "0.0", width - 6, height - 11)]
    return board([{"type": "spi", "chips": chips}], width, height, **settings)


def many_chips(count, buses=32):
    """Returns a board with `count` LP5861 chips, spread over SPI buses."""
    chips = [chip(f"c{n}", "LP5861", f"9.{n}", n % 40 * 6, n // 40) for n in range(count)]
    return board(
        [{"type": "spi", "chips": chips[bus::buses]} for bus in range(buses)], 240, 26, inputs={}
    )


def chips_of(config):
    return [chip for bus in config["buses"] for chip in bus["chips"]]


def picture(config, seed):
    """Returns random pixels. Those of a mono chip are grey, so that its levels are exact."""
    width, height = config["canvas"]["width"], config["canvas"]["height"]
    pixels = bytearray(random.Random(seed).randbytes(3 * width * height))
    for entry in chips_of(config):
        if entry["layout"].get("order") == "mono":
            for x, y in (place for line in places(entry) for place in line):
                at = 3 * (y * width + x)
                pixels[at : at + 3] = [pixels[at]] * 3
    return bytes(pixels)


def flat(config, value):
    """Returns a frame in which every channel has `value`."""
    return bytes([value]) * (3 * config["canvas"]["width"] * config["canvas"]["height"])


def sinks_and_order(entry):
    order = entry["layout"].get("order", "rgb")
    return SINKS.get(entry["part"], 18), "w" if order == "mono" else order


def first_dot(entry):
    """Returns the index of the chip's first used dot in the simulator's report.

    The simulator lists an LP581x's LED0 to LED3 before its scanned LEDs.
    """
    return 4 if entry["part"] == "LP5813D" else 0


def places(entry):
    """Returns the canvas position of each of the chip's pixels, line by line."""
    layout = entry["layout"]
    sinks, order = sinks_and_order(entry)
    grid = [
        [(line, index) for index in range(sinks // len(order))]
        for line in range(LINES[entry["part"].rstrip("T")])
    ]
    turned = grid
    for _ in range(layout.get("rotate", 0) // 90):
        turned = list(zip(*reversed(turned)))
    turned = [row[::-1] if layout.get("flip_x") else row for row in turned]
    turned = turned[::-1] if layout.get("flip_y") else turned
    found = {
        cell: (layout["x"] + x, layout["y"] + y)
        for y, row in enumerate(turned)
        for x, cell in enumerate(row)
    }
    return [[found[cell] for cell in line] for line in grid]


def levels(config, pixels):
    """Returns the expected level of every dot of every chip, for 8-bit `pixels` at gamma 1."""
    expected = {}
    for entry in chips_of(config):
        sinks, order = sinks_and_order(entry)
        scale = 257 if entry["depth"] == 16 and "vsync" in config else 1
        dots = expected[entry["name"]] = [0] * first_dot(entry)
        for line in places(entry):
            for x, y in line:
                at = 3 * (y * config["canvas"]["width"] + x)
                white = min(pixels[at : at + 3]) if "w" in order else 0
                values = dict(
                    zip("rgbw", [value - white for value in pixels[at : at + 3]] + [white])
                )
                dots += [scale * values[letter] for letter in order]
            dots += [0] * (sinks % len(order))
    return expected
