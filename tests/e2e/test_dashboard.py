"""The dashboard, in Debian's Chromium."""

import json
import subprocess

import boards
import pytest
import yaml
from harness import ROOT, call, eventually


@pytest.fixture
def page():
    """Gives a function that runs JavaScript with a Playwright `page` and returns its result."""
    with subprocess.Popen(
        ["node", ROOT / "tests/e2e/browser.mjs"],
        text=True,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as browser:

        def evaluate(script):
            print(json.dumps(script), file=browser.stdin, flush=True)
            return json.loads(browser.stdout.readline())

        yield evaluate
        assert evaluate("problems") == []


def led(page, x, y):
    """The colour and opacity at the centre of an LED, on the demo's canvas of 24 by 17."""
    return page(
        f"""page.locator('.leds').evaluate((c) => [...c.getContext('2d').getImageData(
        {x + 0.5} * c.width / 24, {y + 0.5} * c.height / 17, 1, 1).data])"""
    )


def test_the_demo_shows_the_latched_frame_and_steers(start, page):
    demo = yaml.safe_load((ROOT / "config/examples/demo.yaml").read_text())
    daemon = start({**demo, "name": "<i>Desk</i>"})
    page("page.goto('http://127.0.0.1:8080/').then(() => null)")
    eventually(lambda: page("page.locator('h1').innerText()"), "<i>Desk</i>")
    assert page("page.locator('.chips li').count()") == 8
    eventually(lambda: max(led(page, 3, 3)[:3]) > 100)

    page("page.getByRole('button', {name: 'Blackout'}).click()")
    eventually(lambda: any(daemon.levels()["top-1"]), False)

    pixels = bytearray(3 * 24 * 17)
    pixels[3 * (15 * 24 + 20) : 3 * (15 * 24 + 21)] = [250, 100, 50]
    stream = daemon.stream()
    stream.show(bytes(pixels), timeout_ms=60_000)
    eventually(lambda: led(page, 20, 15), [250, 100, 50, 255])
    assert max(led(page, 19, 15)[:3]) < 30
    eventually(lambda: "Showing gRPC" in page("page.locator('figcaption').innerText()"))

    page("page.getByLabel('Brightness').fill('50')")
    eventually(lambda: call("GetStatus")["brightness"], 0.5)
    eventually(lambda: led(page, 20, 15), [125, 50, 25, 255])


def test_the_self_test_marks_a_failed_led(start, page):
    daemon = start(boards.single())
    daemon.hardware.inject("a", "OPEN_LED", line=2, sink=4)
    page("page.goto('http://127.0.0.1:8080/').then(() => null)")
    page("page.getByRole('button', {name: 'Self-test'}).click()")
    for text in ["197 LEDs healthy, 1 faulty, 0 unknown", "line 2, sink 4 open: green of (1, 2)"]:
        eventually(lambda: text in page("page.locator('.chips').innerText()"))
    assert page("page.locator('.panel path').getAttribute('d')").startswith("M1 2.5a")


def test_the_page_finds_a_restarted_daemon(start, page):
    first = start(boards.single())
    page("page.goto('http://localhost:8080/').then(() => null)")
    eventually(lambda: page("page.locator('output').innerText()"), "Connected")
    first.stop()
    eventually(lambda: page("page.locator('output').innerText()"), "Connecting…")
    start(boards.single(24, 17, idle={"effect": "rainbow"}))
    eventually(lambda: max(led(page, 23, 16)[:3]) > 100)
    assert led(page, 0, 0)[3] == 0  # No chip drives this pixel.


def test_controls_are_made_from_an_effects_parameters(start, page):
    daemon = start(boards.single())
    call("SavePreset", name="<b>Dark</b>")
    page("page.goto('http://127.0.0.1:8080/').then(() => null)")
    page("page.getByRole('button', {name: 'solid'}).click()")
    page("page.getByLabel('color').fill('#ff0080')")
    eventually(lambda: daemon.levels()["a"][:3], [65535, 0, 128 * 257])

    page("page.getByRole('button', {name: 'fire', exact: true}).click()")
    page("page.getByLabel('height').fill('1.5')")
    page("page.getByLabel('palette').selectOption('ocean')")
    chosen = {"height": 1.5, "palette": "ocean"}
    eventually(lambda: call("GetScenes")["scene"]["layers"][0]["parameters"], chosen)

    page("page.getByRole('button', {name: '<b>Dark</b>'}).click()")
    eventually(lambda: any(daemon.levels()["a"]), False)
