"""Tests the dashboard against the real daemon."""

import re

import pytest
import yaml
from PIL import Image
from support import boards
from support.harness import ROOT, call, eventually
from support.media_files import gif, script, upload
from support.senders import ARTNET_PORT, art_dmx, send

DEMO = yaml.safe_load((ROOT / "config/examples/demo.yaml").read_text())
PAGES = "Colour Effects Layers Presets Library Scripts Paint Sources Health Wiring".split()
PAGES += ["Settings", "Log"]
THUMBNAIL_IS_LIT = """page.getByRole('button', {name: '%s'}).locator('canvas').evaluate((c) =>
    c.getContext('2d').getImageData(0, 0, 16, 10).data.some((v, i) => i %% 4 < 3 && v > 100))"""


def led(page, x, y):
    """Returns the colour and opacity at the centre of an LED, on the demo's 24 by 17 canvas."""
    return page(
        f"""page.locator('.leds').evaluate((c) => [...c.getContext('2d').getImageData(
        {x + 0.5} * c.width / 24, {y + 0.5} * c.height / 17, 1, 1).data])"""
    )


def layers():
    return call("GetScenes")["scene"]["layers"]


def lit(daemon):
    return [dot for dot, level in enumerate(daemon.levels()["a"]) if level]


def test_the_demo_shows_the_latched_frame_and_steers(start, page):
    daemon = start({**DEMO, "name": "<i>Desk</i>"})
    page.open()
    page.expect("<i>Desk</i>")
    eventually(lambda: max(led(page, 3, 3)[:3]) > 100)
    page.go("Effects")
    eventually(lambda: page(THUMBNAIL_IS_LIT % "aurora"))

    page.click("blackout")
    eventually(lambda: any(daemon.levels()["top-1"]), False)

    pixels = bytearray(3 * 24 * 17)
    pixels[3 * (15 * 24 + 20) : 3 * (15 * 24 + 21)] = [250, 100, 50]
    daemon.stream().show(bytes(pixels), timeout_ms=60_000)
    eventually(lambda: led(page, 20, 15), [250, 100, 50, 255])
    assert max(led(page, 19, 15)[:3]) < 30
    page.expect("Showing gRPC")

    page.fill("Brightness", "50")
    eventually(lambda: led(page, 20, 15), [125, 50, 25, 255])
    page.click("Power", "switch")
    eventually(lambda: any(chip["enabled"] for chip in daemon.chips().values()), False)
    page.expect("it is off")

    send(art_dmx(9, b"\1"), "127.0.0.1", ARTNET_PORT)
    page.go("Sources")
    for text in ["not patched: universe 9", "showing", "pixels 170–339, 8-bit rgb"]:
        page.expect(text)


@pytest.mark.parametrize("width, height", [(1280, 800), (360, 740)])
def test_every_page_passes_axe_and_fits_the_screen(start, page, width, height):
    daemon = start(DEMO)
    name = "<b>" + "W" * 60
    call("SavePreset", name=name)
    call("SavePalette", palette={"name": name, "colors": ["#ff0000"]})
    call("SavePlaylist", playlist={"name": name, "entries": [{"preset": name, "durationS": 5}]})
    call("SetSchedule", entries=[{"time": "7:30", "playlist": name}])
    call("SaveScript", name=name, source="")
    upload(name + ".gif", gif(1))
    daemon.hardware.inject("low-1", "UNPLUG")
    page(f"page.setViewportSize({{width: {width}, height: {height}}})")
    page.open()
    openers = {"Presets": "New playlist", "Library": "New palette", "Wiring": "Check"}
    for each in PAGES:
        page.go(each)
        if each in openers:
            page.click(openers[each])
        assert page("audit()") == [], each
        assert page("page.evaluate('document.documentElement.scrollWidth')") <= width, each


@pytest.mark.parametrize("width, height", [(1280, 800), (360, 740)])
def test_the_first_page_sets_a_colour_and_switches_the_light_on(start, page, width, height):
    daemon = start(boards.single())
    page(f"page.setViewportSize({{width: {width}, height: {height}}})")
    page.open()
    page.expect("Nothing lights, because the scene is black")
    page.click("Power", "switch")
    page.expect("it is off")

    def shows(*color):
        levels = pytest.approx([257 * level for level in color], abs=1500)
        eventually(lambda: daemon.levels()["a"][:3], levels)

    page.click("blue")
    shows(0, 0, 255)
    page("page.evaluate('scrollTo(0, 0)')")
    wheel = page("page.locator('.wheel').boundingBox()")
    assert wheel["y"] + wheel["height"] <= height
    page(f"page.mouse.click({wheel['x'] + wheel['width'] / 2}, {wheel['y'] + wheel['height'] - 4})")
    shows(0, 255, 255)
    page.fill("White", "2900")
    shows(255, 180, 103)
    page.fill("Any colour", "255,0,9")
    page.click("Show")
    shows(255, 0, 9)
    page.click("30 min")
    page.expect("The light goes off in 30 min")


def test_presets_keep_a_brightness_and_the_schedule_follows_the_sun(start, page):
    start(boards.single(idle={"effect": "fire"}, location={"latitude": 52.5, "longitude": 13.4}))
    call("SetBrightness", brightness=0.3)
    page.open()
    page.go("Presets")
    page.fill("Name of a new preset", "Warm")
    page.click("With the brightness", "checkbox")
    page.click("Save what plays")
    page.click("Rename the preset Warm")
    page.fill("New name of Warm", "Cosy")
    page.click("Rename")
    page.expect("fire at 30%")
    eventually(lambda: page(THUMBNAIL_IS_LIT % "Cosy"))
    call("SetLight", on=False, brightness=1)
    page.click("Cosy")
    eventually(lambda: call("GetStatus")["brightness"], 0.3)

    page.click("Add a time")
    page.select("When", "At sunset")
    page.type("Minutes later", "-90")
    page.select("Switch", "Switch off")
    page.fill("Not after", "19:30")
    page.click("Save schedule")
    page.expect("Next, on")
    entry = {"time": "sunset-01:30", "notAfter": "19:30", "days": [], "on": False}
    assert call("GetScenes")["schedule"] == [entry]


def test_the_page_finds_a_restarted_daemon(start, page):
    first = start(boards.single())
    page.open("http://localhost:8080/")
    page.expect("Connected")
    first.stop()
    page.expect("Connecting…")
    start(boards.single(24, 17, idle={"effect": "rainbow"}))
    eventually(lambda: max(led(page, 23, 16)[:3]) > 100)
    assert led(page, 0, 0)[3] == 0  # No chip drives this pixel.


def test_signing_in_by_keyboard(start, page):
    daemon = start(boards.single(api={"trust_loopback": False}))

    def sign_in(token):
        page.fill("Token", token)
        page("page.keyboard.press('Enter')")

    page.open()
    sign_in("wrong")
    page.expect("That token is not")
    assert page("audit()") == []
    sign_in(daemon.token("token-read-only"))
    page.expect("Read-only")
    page.go("Effects")
    assert page("page.getByRole('button', {name: 'aurora'}).isDisabled()")
    page.click("Sign out")
    sign_in(daemon.token())
    page.expect("Connected")

    page("page.reload().then(() => null)")
    page.expect("aurora")
    for _ in range(20):
        page("page.keyboard.press('Tab')")
        if page("page.evaluate('document.activeElement.textContent')") == "aurora":
            break
    page("page.keyboard.press('Enter')")
    page.expect("Showing aurora")


def test_parameters_palettes_and_layers(start, page):
    daemon = start(boards.single(zones=[{"name": "top", "height": 1}]))
    page.open()
    page.go("Library")
    page.click("New palette")
    page.fill("Colour 1", "#010203")
    page.fill("Name of the palette", "Mine")
    page.click("Save palette")
    eventually(lambda: [own["colors"][0] for own in call("ListPalettes")["own"]], ["#010203"])

    page.go("Effects")
    page.click("fire")
    page.fill("height", "1.5")
    page.select("palette", "Mine")
    eventually(lambda: layers()[0]["parameters"], {"height": 1.5, "palette": "Mine"})
    page.click("fire")  # The effect is already playing, so it keeps its parameters.
    page.fill("speed", "2")
    eventually(lambda: (layers()[0].get("speed"), len(layers()[0]["parameters"])), (2, 2))
    page.click("solid")
    page.fill("color", "#ff0080")
    eventually(lambda: daemon.levels()["a"][:3], [65535, 0, 128 * 257])
    page.click("fire")  # The effect comes back as it was tuned.
    eventually(lambda: layers()[0]["parameters"], {"height": 1.5, "palette": "Mine"})
    page.click("solid")

    page.go("Layers")
    page.click("Add a layer")
    page.select("Content", "blackout")
    page.select("Blend", "normal")
    page.select("Zone", "top")
    eventually(lambda: daemon.levels()["a"][15:19], [0, 0, 0, 65535])
    page(f"{page.field('Lower')}.click()")
    eventually(lambda: [layer["effect"] for layer in layers()], ["blackout", "solid"])


def test_presets_playlists_and_the_schedule(start, page):
    start(boards.single(idle={"effect": "fire"}))
    page.open()
    page.go("Presets")
    page.fill("Name of a new preset", "<b>Warm</b>")
    page.click("Save what plays")
    page.click("New playlist")
    page.fill("Name of the playlist", "Evening")
    page.type("Seconds", "12.5")
    page.click("Save playlist")
    page.click("Evening")
    page.expect("Showing <b>Warm</b>")
    assert call("GetScenes")["playlists"][0]["entries"][0]["durationS"] == 12.5

    page.click("Add a time")
    page.fill("Time", "06:45")
    page.select("What plays", "Evening (playlist)")
    page.type("Percent", "40")
    for day in ["sat", "sun"]:
        page.click(day)
    page.click("Save schedule")
    weekdays = ["mon", "tue", "wed", "thu", "fri"]
    entry = {"time": "06:45", "days": weekdays, "playlist": "Evening"}
    entry |= {"on": True, "brightness": 0.4}
    eventually(lambda: call("GetScenes")["schedule"], [entry])
    page.click("Delete the playlist Evening")
    page.expect("'Evening' is used by the schedule")


def test_painting_and_uploading(start, page, tmp_path):
    daemon = start(boards.single())
    page.open()
    page.go("Paint")
    page.click("red")
    box = page("page.locator('.paint-canvas').boundingBox()")
    left, right, y = box["x"] + 5, box["x"] + box["width"] - 5, box["y"] + 5
    for action in [f"move({left}, {y})", "down()", f"move({right}, {y})", "up()"]:
        page(f"page.mouse.{action}")
    for key in ["ArrowDown", "Space", "ArrowDown", "Space"]:
        page(f"page.keyboard.press('{key}')")
    page.click("Undo")
    painted = [0, 3, 6, 9, 12, 15, 33]
    eventually(lambda: lit(daemon), painted)
    page.fill("Name of the picture", "Line")
    page.click("Keep as a picture")
    page.expect("Showing Line.png")
    eventually(lambda: lit(daemon), painted)

    Image.new("RGB", (6, 11), "blue").save(tmp_path / "Blue.png")
    (tmp_path / "bad.gif").write_text("no")
    page.go("Library")
    for name, text in [("bad.gif", "holds no PNG"), ("Blue.png", "Blue.png")]:
        page(f"page.locator('[type=file]').setInputFiles('{tmp_path / name}')")
        page.expect(text)
    page.click("Blue.png")
    eventually(lambda: lit(daemon), list(range(2, 198, 3)))
    eventually(lambda: page(THUMBNAIL_IS_LIT % "Blue.png"))
    button = "page.getByRole('button', {name: 'Download Blue.png'})"
    page(
        f"""Promise.all([page.waitForEvent('download'), {button}.click()])
        .then(([file]) => file.saveAs('{tmp_path}/back/' + file.suggestedFilename()))"""
    )
    assert (tmp_path / "back/Blue.png").read_bytes() == (tmp_path / "Blue.png").read_bytes()

    page("page.reload().then(() => null)")
    page.click("Edit Line.png in Paint")
    eventually(lambda: lit(daemon), painted)
    assert page(f"{page.field('Name of the picture')}.inputValue()") == "Line"


def test_a_scripts_error_shows_on_its_line_and_a_draft_is_kept(start, page):
    daemon = start(boards.single())
    source = "return {version = 1,\npixel = function()\nreturn 0, %s, 0 end}"
    page.open()
    page.go("Scripts")
    page.expect("It loads")
    page.write_code(source % "oops.x")
    page.expect("attempt to index")
    assert page("page.locator('.wrong').textContent()") == "return 0, oops.x, 0 end}"

    page.write_code(source % 1)
    page.go("Health")
    page.go("Scripts")
    page.fill("Name of the script", "green")
    page.click("Save and play")
    eventually(lambda: daemon.levels()["a"][:3], [0, 65535, 0])
    assert call("GetScript", name="green")["source"] == source % 1


def test_the_editor_previews_an_example_with_its_controls(start, page):
    start(boards.single())
    page.open()
    page.go("Scripts")
    page.select("Start from an example", "life")
    page.expect("density")
    assert page("page.locator('.cm-line span').count()") > 10  # The text is coloured.
    page.fill("rate", "20")
    page.click("Save and play")
    eventually(lambda: layers()[0]["effect"], "life")
    assert layers()[0]["parameters"] == {"rate": 20}

    page.click("New script")
    page.expect("A new script")
    page.write_code(script("0, 1, 0", 'print("hello", width)'))
    eventually(lambda: page(f"{page.field('What the script prints')}.inputValue()"), "hello 6")
    green = """page.locator('.script-preview canvas').evaluate((c) =>
        (c.scrollIntoView(), c.getContext('2d').getImageData(0, 0, 1, 1).data[1]))"""
    eventually(lambda: page(green), 255)


def test_the_editors_help_names_everything_that_a_script_has(start, page):
    start(boards.single())
    source = """for name, value in pairs(_ENV) do
      if type(value) ~= "table" then print(name) else
        for key in pairs(value) do print(name .. "." .. key) end end end"""
    size = {"width": 1, "height": 1}
    names = call("SaveScript", name="a", source=source, checkOnly=True, preview=size)["preview"]
    page.open()
    page.go("Scripts")
    page.expect("Ctrl+S")
    listed = re.findall(r"[\w.]+", " ".join(page("page.locator('.help dt').allTextContents()")))
    assert 50 < len(names["printed"]) < 100 and set(names["printed"]) - set(listed) == set()


def test_wiring_help_and_a_failed_led(start, page):
    daemon = start(boards.single())
    page.open()
    page.go("Wiring")
    page.click("Identify")
    eventually(lambda: len(lit(daemon)), 198)
    page.click("Check")
    for sink, seen in enumerate(["green", "red", "blue"]):
        eventually(lambda: lit(daemon), list(range(sink, 198, 3)))
        page.expect(f"{sink + 1} of 3")
        page.click(seen)
    page.expect("order: grb")

    page.fill("Dot", "39")
    page.click("The next dot")
    eventually(lambda: lit(daemon), [40])
    page.click("Break the LED")
    page.go("Health")
    eventually(lambda: lit(daemon), [])
    page.click("Self-test")
    for text in ["197 LEDs healthy, 1 faulty, 0 unknown", "line 2, sink 4 open: green of (1, 2)"]:
        page.expect(text)
    assert page("page.locator('.preview-card .panel path').getAttribute('d')").startswith("M1 2.5a")

    page.go("Wiring")
    page.click("Unplug the chip")
    page.expect("a is offline")
