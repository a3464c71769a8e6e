"""Tests that the dashboard loses no choice and no edit, and asks the daemon for no needless work.

To the daemon, a second tab is only another client. So these tests make its calls directly.
"""

import pytest
from support import boards
from support.harness import call, eventually
from support.media_files import script, slow_gif
from support.workers import OWN_SESSION, freeze_worker

OUTDATED = "has changed since this copy was read"


def layers():
    return call("GetScenes")["scene"]["layers"]


def record_calls(page):
    """Returns a function that gives the bodies of the page's calls of a method from now on."""
    page("page.sent = []")
    page("page.on('request', (r) => page.sent.push([r.url(), r.postDataJSON()])), 0")
    return lambda method: [body for url, body in page("page.sent") if url.endswith(f"/{method}")]


def hold_calls(page, method):
    """Keeps the page's calls of a method from the daemon. Returns a function that lets them go."""
    page("page.gate = new Promise((open) => { page.openGate = open }), 0")
    page(f"page.route('**/{method}', (r) => page.gate.then(() => r.continue())).then(() => 0)")
    return lambda: page("page.openGate()")


def is_pressed(page, name):
    button = f"page.getByRole('button', {{name: {name!r}, exact: true}})"
    return page(f"{button}.getAttribute('aria-pressed')") == "true"


# A browser has six connections to a host, and a call that waits for a picture takes one.
@pytest.mark.parametrize("clicks", [1, 8])
def test_a_slow_picture_then_an_effect_then_a_preset_ends_with_the_preset(
    start, page, tmp_path, clicks
):
    (tmp_path / "media").mkdir()
    (tmp_path / "media/slow.gif").write_bytes(slow_gif("red", 400))
    daemon = start(boards.single(), flags=["--state-dir", tmp_path], prefix=OWN_SESSION)
    call("SavePreset", name="Calm", scene={"layers": [{"effect": "aurora"}]})
    call("SetLight", on=False)
    page.open()
    # With no thumbnails, the only worker is the one that loads the chosen picture.
    page("page.route('**/PreviewEffect', (route) => route.abort()).then(() => 0)")
    sent = record_calls(page)
    page.go("Library")
    page.click("slow.gif")
    freeze_worker(daemon)
    for _ in range(clicks - 1):
        page.click("slow.gif")
    assert is_pressed(page, "slow.gif")
    page.go("Effects")
    page.click("fire")
    eventually(lambda: call("GetStatus")["effect"], "fire")
    page.go("Presets")
    page.click("Calm")
    page.expect("Showing Calm")
    assert sent("SetLight") == [
        *clicks * [{"on": True, "media": "slow.gif", "topLayer": True}],
        {"on": True, "effect": "fire", "topLayer": True},
        {"on": True, "preset": "Calm"},
    ]
    assert (call("GetStatus")["preset"], call("GetStatus")["on"]) == ("Calm", True)
    assert page("page.locator('.toast').count()") == 0


def test_a_colour_goes_to_the_top_layer_and_the_page_shows_it(start, page):
    start(boards.single())
    text = {"effect": "text", "parameters": {"color": "lime"}}
    call("SetScene", scene={"layers": [{"effect": "fire"}, text]})
    page.open()
    eventually(lambda: is_pressed(page, "green"))
    page.click("blue")
    eventually(lambda: layers()[-1]["parameters"], {"color": "#0000ff"})
    assert [layer["effect"] for layer in layers()] == ["fire", "text"]
    call("SetLight", color="red")
    eventually(lambda: is_pressed(page, "red"))

    call("SetEffect", name="text")
    page.click("blue")
    eventually(lambda: [layer["effect"] for layer in layers()], ["solid"])


def test_a_drag_is_sent_one_at_a_time_and_never_after_a_later_choice(start, page):
    start(boards.single(idle={"effect": "solid"}))
    page.open()
    sent = record_calls(page)
    let_go = hold_calls(page, "SetLight")
    for kelvin in ["2000", "2100", "2200"]:
        page.fill("White", kelvin)
    dragged = {"on": True, "plain": True, "transient": True, "fadeS": 0}
    eventually(lambda: sent("SetLight"), [{**dragged, "color": "2000K"}])
    let_go()
    eventually(lambda: layers()[0]["parameters"], {"color": "2200K"})

    let_go = hold_calls(page, "SetLight")
    for kelvin in ["2300", "2400"]:
        page.fill("White", kelvin)
    page.click("blue")
    colors = ["2000K", "2200K", "2300K", "#0000ff"]
    eventually(lambda: [body["color"] for body in sent("SetLight")], colors)
    let_go()
    eventually(lambda: layers()[0]["parameters"], {"color": "#0000ff"})
    assert len(sent("SetLight")) == len(colors)


def test_the_library_is_listed_only_when_it_changes(start, page):
    start(boards.single())
    page.open()
    page.expect("Colour")
    sent = record_calls(page)
    page.fill("Brightness", "40")
    eventually(lambda: call("GetStatus")["brightness"], 0.4)
    page.fill("White", "2900")
    eventually(lambda: layers()[0]["parameters"], {"color": "2900K"})
    call("SetEffect", name="solid", parameters={"color": "red"})
    eventually(lambda: is_pressed(page, "red"))
    assert sent("ListEffects") + sent("ListMedia") == []

    call("SaveScript", name="newcomer", source=script())
    page.go("Effects")
    page.expect("newcomer")


def test_two_tabs_that_each_add_a_time_keep_both(start, page):
    def times():
        return [entry["time"] for entry in call("GetScenes")["schedule"]]

    start(boards.single())
    first, second, other = ({"time": time, "on": True} for time in ["05:00", "06:00", "07:00"])
    call("SetSchedule", entries=[first, second])
    page.open()
    page.go("Presets")
    page.fill("Time", "05:30")
    page.click("Add a time")
    call("SetSchedule", entries=[first, second, other])
    call("SavePreset", name="Seen")
    page.expect("Seen")  # The page now has the other tab's schedule too.
    page.click("Save schedule")
    page.expect(f"the schedule {OUTDATED}")
    assert times() == ["05:00", "06:00", "07:00"]
    assert page("audit()") == []
    page.click("Combine both")
    page.click("Save schedule")
    eventually(lambda: sorted(times()), ["05:30", "06:00", "07:00", "19:00"])


def test_a_playlist_that_another_tab_has_saved_is_not_replaced_unasked(start, page):
    def save(seconds):
        entries = [{"preset": "a", "durationS": seconds}]
        call("SavePlaylist", playlist={"name": "Evening", "entries": entries})

    def saved():
        return call("GetScenes")["playlists"][0]["entries"][0]["durationS"]

    start(boards.single())
    call("SavePreset", name="a")
    save(1)
    page.open()
    page.go("Presets")
    page.click("Edit the playlist Evening")
    page.fill("Seconds", "2")
    save(3)
    call("SavePreset", name="Seen")
    page.expect("Seen")
    page.click("Save playlist")
    page.expect(f"the playlist {OUTDATED}")
    assert saved() == 3
    page.click("Save mine anyway")
    eventually(saved, 2)


def test_a_palette_that_another_tab_has_saved_is_not_replaced_unasked(start, page):
    def saved():
        return {own["name"]: own["colors"][0] for own in call("ListPalettes")["own"]}

    start(boards.single())
    call("SavePalette", palette={"name": "Mine", "colors": ["#000001"]})
    page.open()
    page.go("Library")
    page.click("Edit the palette Mine")
    page.fill("Colour 1", "#000002")
    # The other tab also takes a name that this page has not heard of.
    let_go = hold_calls(page, "ListPalettes")
    for name in ["Mine", "Taken"]:
        call("SavePalette", palette={"name": name, "colors": ["#000003"]})
    for name in ["Mine", "Taken"]:
        page.fill("Name of the palette", name)
        eventually(lambda: page("page.locator('.refusal').count()"), 0)
        page.click("Save palette")
        page.expect(f"the palette {OUTDATED}")
    let_go()
    page.fill("Name of the palette", "Free")
    page.click("Save palette")
    eventually(saved, {"Mine": "#000003", "Taken": "#000003", "Free": "#000002"})


def test_a_script_that_another_tab_has_saved_is_not_replaced_unasked(start, page):
    def saved():
        return call("GetScript", name="shared")["source"]

    def open_shared(button):
        page.click(button)
        page.expect("shared.lua")

    start(boards.single())
    first, mine, theirs, last = (script(f"0.{n}, 0, 0", "--") for n in range(1, 5))
    call("SaveScript", name="shared", source=first)
    page.open()
    page.go("Scripts")
    open_shared("shared")
    page.write_code(mine)
    call("SaveScript", name="shared", source=theirs)
    # A draft that is opened again still comes from the version in which it began.
    page.click("New script")
    page.expect("A new script")
    open_shared("shared •")
    page.click("Save and play")
    page.expect(f"the script {OUTDATED}")
    assert saved() == theirs
    page.click("Save mine anyway")
    page.expect("Showing shared")
    assert saved() == mine

    page.write_code(last)
    page.click("Save and play")
    eventually(saved, last)
    eventually(lambda: page("page.getByText('shared •').count()"), 0)
    page.write_code(mine)
    call("SaveScript", name="shared", source=theirs)
    page.click("Save and play")
    page.click("Discard mine")
    eventually(lambda: "0.3, 0, 0" in page(f"{page.field('Source')}.innerText()"))
