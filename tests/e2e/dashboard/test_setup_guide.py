"""Follows the set-up guide in Chromium, on boards whose wiring only the test knows."""

import base64
import json
import random

import pytest
from support import boards
from support.fake_pi import FakePi
from support.harness import call, eventually, refused

COLORS = {"r": "red", "g": "green", "b": "blue", "w": "white"}
NO_CHIPS = {"version": 1, "color": {"gamma": 1, "dither": False}, "api": {"editable": True}}


class UnknownBoard(FakePi):
    """A Pi with the chips of `config`, whose daemon starts without any."""

    def __init__(self, folder, config):
        super().__init__(folder, config)
        self.config_path = folder / "new.yaml"
        lines = [f"{key}: {json.dumps(value)}\n" for key, value in NO_CHIPS.items()]
        self.config_path.write_text("# My own comment.\n" + "".join(lines))


def random_grid(rng, lines, sinks, left, per_line=None):
    """Returns {dot: (x, y, colour)} for a grid that is folded, turned and mirrored at random."""
    order = rng.choice(["w", "rgb", "rgb", "rgb", "rgbw"][: 4 if sinks < 4 else 5])
    order = rng.sample(order, len(order))
    per_line = per_line or sinks // len(order)
    pixels = [line * sinks + at * len(order) for line in range(lines) for at in range(per_line)]
    folds = [count for count in range(2, 17) if 0 < len(pixels) / count <= 18]
    columns = rng.choice([per_line, rng.choice(folds)])
    rows = [pixels[at:][:columns] for at in range(0, len(pixels), columns)]
    rows = [row + [None] * (min(columns, len(pixels)) - len(row)) for row in rows]
    if rng.random() < 0.5:
        rows = [row[::-1] if number % 2 else row for number, row in enumerate(rows)]
    if rng.random() < 0.5:
        rows = list(zip(*rows))
    rows = [row[::step] for step in [rng.choice([1, -1])] for row in rows[:: rng.choice([1, -1])]]
    return {
        first + index: (left + x, y, COLORS[letter])
        for y, row in enumerate(rows)
        for x, first in enumerate(row)
        if first is not None
        for index, letter in enumerate(order)
    }


class Owner:
    """A person who sees the real LEDs, and answers the page."""

    def __init__(self, daemon, page, wiring):
        self.daemon, self.page, self.wiring = daemon, page, wiring
        self.last = None
        for name, chip in daemon.chips().items():
            for dot in range(len(chip["levels"])):
                if dot not in wiring[name]:
                    daemon.hardware.report(f"{name} 0 {dot} 0 0")

    def lit(self):
        return {
            (name, dot): self.wiring[name][dot]
            for name, chip in self.daemon.chips().items()
            for dot, level in enumerate(chip["levels"])
            if level and dot in self.wiring[name]
        }

    def add_chips(self, parts, **pins):
        self.page.open()
        for label, line in pins.items():
            self.page.fill(f"GPIO of {label}", str(line))
        self.page.click("Look for chips")
        for place, part in parts.items():
            self.page.select(f"Part on {place}", part)
        self.page.click("Add the chips")
        places = [place for leds in self.wiring.values() for place in leds.values()]
        self.page.fill("Width of the board", str(max(x for x, _, _ in places) + 1))
        self.page.fill("Height of the board", str(max(y for _, y, _ in places) + 1))
        self.page.click("Go on")

    def status(self):
        return self.page("page.locator('[aria-label=\"Set-up guide\"]').innerText()")

    def answer_all(self):
        """Answers until the page stops asking. Returns the number of answers."""
        eventually(lambda: "is lit" in self.status())
        count = 0
        while "is lit. Click" in (text := self.status()):
            eventually(
                lambda: len({led[:2] for led in self.lit().values()}) == 1
                and self.lit() != self.last
            )
            self.last = self.lit()
            assert (
                max(
                    max(chip["peakMa"])
                    for chip in self.daemon.chips().values()
                    if any(chip["levels"])
                )
                <= 3
            )
            x, y, color = next(iter(self.last.values()))
            if "and its colour" in text:
                self.page.click(color)
            self.page.click(f"Column {x + 1}, row {y + 1}")
            count += 1
        return count

    def assert_shows_pictures(self):
        """Lights each colour of random pixels, and compares the real LEDs."""
        self.page.click("Save the layout")
        self.page.expect("The layout is saved")
        canvas = call("GetLayout")["canvas"]
        stream = self.daemon.stream()
        for seed in range(3):
            rng = random.Random(seed)
            pixels = [
                rng.choice([*COLORS.values(), None])
                for _ in range(canvas["width"] * canvas["height"])
            ]
            expected = {}
            for name, leds in self.wiring.items():
                colors = {color for _, _, color in leds.values()}
                for dot, (x, y, color) in leds.items():
                    shown = pixels[y * canvas["width"] + x]
                    mixed = shown == "white" and "white" not in colors
                    if shown == color or mixed or (shown and len(colors) == 1):
                        expected[name, dot] = x, y, color
            rgb = [
                255 * (shown in (each, "white"))
                for shown in pixels
                for each in ("red", "green", "blue")
            ]
            stream.show(bytes(rgb))
            eventually(self.lit, expected)


@pytest.mark.parametrize("seed", range(3))
def test_regular_chips_take_at_most_six_answers(start, page, seed):
    rng = random.Random(seed)
    spi_part, spi_lines = rng.choice([("LP5860", 11), ("LP5868", 8), ("LP5860", 8)])
    on_i2c = [boards.chip("b", "LP5864", seed + 1, 0, 0), boards.chip("c", "LP5813D", None, 0, 0)]
    buses = [
        {"type": "spi", "chips": [boards.chip("a", spi_part, "0.1", 0, 0)]},
        {"type": "i2c", "device": "/dev/i2c-1", "speed_hz": 100_000, "chips": on_i2c},
    ]
    daemon = start(
        boards.board(buses, 1, 1, enable={"chip": "pinctrl-rp1", "line": 24}), UnknownBoard
    )
    wiring, left = {}, 0
    for name, lines, sinks, per_line in [
        ("a", spi_lines, 18, None),
        ("b", 4, 18, 3),
        ("c", 4, 3, None),
    ]:
        wiring[name] = random_grid(rng, lines, sinks, left, per_line)
        left = max(x for x, _, _ in wiring[name].values()) + 1
    # The simulator numbers an LP5813's matrix from 4.
    wiring["c"] = {dot + 4: led for dot, led in wiring["c"].items()}
    owner = Owner(daemon, page, wiring)

    parts = {"/dev/spidev0.1": spi_part, f"/dev/i2c-1 at {0x44 + 4 * seed:#x}": "LP5864"}
    owner.add_chips({**parts, "/dev/i2c-1 at 0x5c": "LP5813D"}, VSYNC=25, **{"the enable pin": 24})
    for _ in wiring:
        assert 1 + owner.answer_all() <= 6
        assert page("audit()") == []
        page.click("That is right")
    owner.assert_shows_pictures()
    text = daemon.hardware.config_path.read_text()
    assert text.startswith("# My own comment.\n") and "\n      - {name: chip1, " in text
    # Only the chip whose lines are partly fitted needs a table.
    (table,) = call("GetConfig")["tables"]
    assert {line.split(",")[-1] for line in table["text"].splitlines()[2:]} == {'"chip2"'}


def test_any_shape_can_be_clicked_out_with_one_click_for_a_pixel(start, page):
    buses = [{"type": "spi", "chips": [boards.chip("a", "LP5862", "0.0", 0, 0)]}]
    daemon = start(boards.board(buses, 1, 1), UnknownBoard)
    ring = [(1, 0), (2, 0), (3, 1), (3, 2), (2, 3), (1, 3), (0, 2), (0, 1)]
    firsts = [1, 4, 7, 10, 18, 21, 27, 33]
    leds = {
        first + index: (*place, color)
        for first, place in zip(firsts, ring)
        for index, color in enumerate(["blue", "red", "green"])
    }
    owner = Owner(daemon, page, {"a": leds})
    owner.add_chips({"/dev/spidev0.0": "LP5862"})
    owner.answer_all()
    page.expect("These answers fit no regular grid")
    page.click("It is not a grid")
    owner.last = None
    # The first two pixels go dot by dot.
    assert owner.answer_all() == 6 + 6
    page.click("That is right")
    owner.assert_shows_pictures()


def test_a_daemon_without_chips_says_so_and_finding_needs_permission(start):
    daemon = start(NO_CHIPS)
    assert call("GetStatus")["darkReason"] == "no chips are set up yet"
    assert len(base64.b64decode(call("GetPreview")["pixels"])) == 3
    assert "simulator" in call("FindChips")["notes"][0]
    daemon.stop()
    start(boards.single())
    assert "editable" in refused("FindChips")[1]
