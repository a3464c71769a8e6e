"""Tests the editing of the configuration, through the API and in the dashboard."""

import json

import pytest
from support import boards
from support.config_text import MQTT, TABLE, TEXT, FromText
from support.fake_pi import FakePi
from support.harness import call, eventually, refused, request, run


@pytest.fixture
def launch(start):
    """Yields a function that starts a daemon on a text, and returns the path of its file."""
    return lambda text=TEXT: start(text, FromText).hardware.config_path


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_it_needs_to_be_allowed_and_needs_the_full_token(start):
    daemon = start(boards.single())
    for method in ["GetConfig", "SaveConfig"]:
        assert "editable" in refused(method)[1]
        headers = {"Authorization": "Bearer " + daemon.token("token-read-only")}
        assert request("POST", f"/api/v1/{method}", "", headers).status == 403


def test_an_edit_is_saved_with_its_tables_and_the_last_good_files_are_kept(launch):
    path = launch()
    path.chmod(0o660)
    config = call("GetConfig")
    assert config["text"] == TEXT
    wired = TEXT + "wiring: keys.csv\n"
    call("SaveConfig", text=wired, tables=[TABLE], checkOnly=True)
    assert contents(path.parent) == {"lamp.yaml": TEXT}

    saved = call("SaveConfig", text=wired, tables=[TABLE], revision=config["revision"])
    assert call("GetStatus")["canvas"] == {"width": 3, "height": 1}
    expected = {"text": wired, "tables": [TABLE], "revision": saved["revision"], "gpioChips": []}
    assert call("GetConfig") == expected
    assert "has changed since" in refused("SaveConfig", text=TEXT, revision=config["revision"])[1]

    wider = {**TABLE, "text": TABLE["text"].replace("2", "5")}
    call("SaveConfig", text=wired + "# More\n", tables=[wider])
    assert contents(path.parent) == {
        "lamp.yaml": wired + "# More\n",
        "lamp.yaml.last-good": wired,
        "keys.csv": wider["text"],
        "keys.csv.last-good": TABLE["text"],
    }
    assert {each.stat().st_mode & 0o777 for each in path.parent.glob("lamp*")} == {0o660}

    call("SaveConfig", text=wired)
    assert "keys.csv.last-good" not in contents(path.parent)
    call("SaveConfig", text=wired)

    # A file that was broken by hand can be mended, and does not count as the last good one.
    revision = call("GetConfig")["revision"]
    path.write_text("version: [")
    assert call("GetConfig")["revision"] != revision
    call("SaveConfig", text=TEXT)
    assert contents(path.parent)["lamp.yaml.last-good"] == wired


def test_a_refused_edit_names_its_cause_and_changes_nothing(launch):
    path = launch()
    (path.parent / "private.csv").write_text("chip,line,sink,color,x,y\nsecret,0,0,secret,0,0")
    before = contents(path.parent)
    mqtt = "mqtt: {host: 127.0.0.1, username: a, %s}"
    for text, tables, cause in [
        (TEXT + "frame_rat: 1", [], "line 15: unknown key 'frame_rat'"),
        ("[" * 100_000, [], "nested too deeply"),
        (TEXT + "#" * 600_000, [], "512 KiB"),
        (TEXT + "wiring: private.csv", [], "cannot name the file 'private.csv'"),
        (TEXT + f"led_map: {{file: {path}}}", [], "cannot name the file"),
        (TEXT.replace("10}", "10, calibration: ../state/token}"), [], "cannot name the file"),
        (TEXT + f"library: {path.parent}", [], "cannot name the file"),
        (TEXT + mqtt % "password_file: ../state/token", [], "cannot name the file"),
        (TEXT + mqtt % "tls: {ca: private.csv}", [], "cannot name the file"),
        (TEXT + mqtt % "password_file: keys.csv", [TABLE], "cannot name the file"),
        (TEXT + "wiring: private.csv", [{**TABLE, "name": "private.csv"}], "already is a file"),
        (TEXT + "wiring: ../a.csv", [{**TABLE, "name": "../a.csv"}], "has a slash"),
        (TEXT + "wiring: a.sh", [{**TABLE, "name": "a.sh"}], "must end in .csv"),
        (TEXT, [TABLE], "does not name the table"),
        (TEXT.replace("/dev/spidev0.0", str(path)), [], "cannot name the device"),
        (TEXT.replace("pinctrl-rp1", "gpiochip0/../null"), [], "cannot name the device"),
        (TEXT + "listen: 127.0.0.2", [], "cannot change 'api'"),
        (TEXT.replace("true", "true, origins: http://a.example"), [], "cannot change 'api'"),
        (TEXT.replace("true", "false"), [], "cannot change 'api'"),
        (TEXT + MQTT % '"(hidden)"', [], "no password that could be kept"),
    ]:
        code, message = refused("SaveConfig", text=text, tables=tables)
        assert code == "invalid_argument" and cause in message and "secret" not in message
        assert contents(path.parent) == before
    problems = call("SaveConfig", text=TEXT + "a: 1\nb: 2", checkOnly=True)["problems"]
    assert [problem["line"] for problem in problems] == [15, 16]
    tables = [{**TABLE, "name": f"{number}.csv"} for number in range(65)]
    (problem,) = call("SaveConfig", text=TEXT, tables=tables, checkOnly=True)["problems"]
    assert problem["message"] == "an edit has at most 64 tables"
    assert refused("SaveConfig", text=TEXT, tables=tables)[1].endswith(problem["message"])


def test_an_edit_that_cannot_run_or_be_written_changes_nothing(start):
    config = boards.single(api={"editable": True})
    path = start(config, FakePi).hardware.config_path
    text = call("GetConfig")["text"]
    assert "spidev7.7" in refused("SaveConfig", text=text.replace("spidev0.0", "spidev7.7"))[1]
    assert json.loads(path.read_text()) == config


def test_a_full_disk_changes_nothing(start, tmp_path):
    assert run("mount", "-t", "tmpfs", "-o", "size=8k", "none", tmp_path).returncode == 0
    try:
        (tmp_path / "lamp.yaml").write_text(TEXT)
        daemon = start(TEXT, FromText)
        daemon.hardware.config_path.unlink()
        daemon.hardware.config_path.symlink_to(tmp_path / "lamp.yaml")
        assert "No space" in refused("SaveConfig", text=TEXT.replace("Hall", "Porch"))[1]
        assert call("GetStatus")["name"] == "Hall" and contents(tmp_path) == {"lamp.yaml": TEXT}
    finally:
        run("umount", "--lazy", tmp_path)


@pytest.mark.parametrize(
    "written, value",
    [("s3cret", "s3cret"), ("'s3cret''}'", "s3cret'}"), (r'"s3cret\""', 's3cret"')],
)
def test_the_password_is_kept_but_never_read_back(launch, written, value):
    path = launch(TEXT + MQTT % written)
    text = call("GetConfig")["text"]
    assert text == TEXT + MQTT % '"(hidden)"'
    call("SaveConfig", text=text.replace("Hall", "Porch"))
    assert path.read_text() == TEXT.replace("Hall", "Porch") + MQTT % json.dumps(value)

    assert "another broker" in refused("SaveConfig", text=text.replace(".0.1", ".0.2"))[1]
    for alias in ['&p "(hidden)"', "!!str &p (hidden)"]:
        aliased = TEXT.replace("Hall", alias) + MQTT % "*p"
        assert "simple value" in refused("SaveConfig", text=aliased)[1]
    call("SaveConfig", text=(TEXT + MQTT % "other").replace(".0.1", ".0.2"))
    for broken in [MQTT % written + "]", MQTT % "@s3cret", (MQTT % written).replace("ss", "s")]:
        path.write_text(TEXT + broken)
        said = [refused("GetConfig"), refused("ReloadConfig"), call("GetLog")]
        assert "s3cret" not in json.dumps(said)


def test_an_edit_cannot_get_round_the_listen_flag(start):
    start(TEXT + "listen: 127.0.0.2\n", FromText, flags=["--listen", "127.0.0.1"])
    text = call("GetConfig")["text"].replace("true", "true, listen: 127.0.0.2")
    assert "--listen" in refused("SaveConfig", text=text)[1]


def test_the_check_says_whether_the_current_rises(launch):
    launch(TEXT + "power: {budget_ma: 100}")
    for old, new, rises in [
        ("Hall", "Porch", False),
        ("ma: 10}", "ma: 9}", False),
        ("ma: 10}", "ma: [9, 9, 11]}", True),
        ("LP5860", "LP5860T", True),
        ("ma: 100", "ma: 101", True),
    ]:
        text = call("GetConfig")["text"].replace(old, new, 1)
        assert call("SaveConfig", text=text, checkOnly=True)["raisesCurrent"] == rises, new


def test_the_forms_keep_the_comments(launch, page):
    path = launch(TEXT + "mqtt: {host: 127.0.0.1, username: 007, password: s3cret}\n")
    page.open()
    page.go("Settings")
    page.type("Name", "Porch")
    page.type("Password", "x")
    page.fill("Password", "")
    page.fill("White balance (red, green, blue)", "1, 0.5, 1")
    page.click("Location, for sunrise and sunset", "checkbox")
    page.expect("'latitude'")
    page.fill("Degrees north", "52.5")
    page.fill("Degrees east", "13.4")
    page.click("Take frames from other hosts", "checkbox")
    page.fill("First universe", "7")
    page("page.getByLabel('DDP settings').getByLabel('Priority').fill('150')")
    page("page.getByRole('button', {name: 'Add a patch'}).first().click()")
    page.select("phase_shift", "true")
    page.fill("Peak current in mA", "20")
    page("void page.once('dialog', (dialog) => { page.asked = dialog.message(); })")
    page.click("Save")
    eventually(lambda: call("GetStatus")["name"], "Porch")

    assert "more current" in page("page.asked")
    assert [row["universe"] for row in call("GetPatch")["rows"]][:2] == [7, 8]
    assert call("GetStatus")["whiteBalance"][:3] == [1, 0.5, 1]
    eventually(lambda: call("GetSimulation")["chips"][0]["tuning"]["phase_shift"], "true")
    for part in ["# The lamp in", "Porch # Visitors", "# This is the only", "priority: 150"]:
        assert part in path.read_text()
    assert 'username: "007", password: "s3cret"' in path.read_text()


def test_the_text_has_its_mistakes_marked_and_a_stale_copy_is_not_saved(launch, page):
    path = launch()
    page.open()
    page.go("Settings")
    page.click("Show the text")
    page.write_code(TEXT + "frame_rat: 30")
    page.expect("Line 15: unknown key 'frame_rat'")
    assert page("page.locator('.wrong').textContent()") == "frame_rat: 30"
    assert page("audit()") == []

    call("SaveConfig", text=TEXT.replace("Hall", "Porch"))
    page.write_code(TEXT + "frame_rate: 30")
    page.click("Save")
    page.expect("has changed since")
    assert "Porch" in path.read_text()
    page.click("Discard")
    eventually(lambda: "Porch" in page("page.locator('.cm-content').textContent()"))


def test_the_log_is_still_there_after_the_page_is_reloaded(launch, page):
    launch(TEXT.replace("Hall", "<b>Hall"))
    call("SimulateFault", chip="a", fault="SIMULATED_FAULT_UNPLUG")
    page.open("http://127.0.0.1:8080/#log")
    for _ in range(2):
        page.expect("<b>Hall is running")
        page.expect("error: 'a' (LP5860) on /dev/spidev0.0 is offline")
        page("page.reload().then(() => null)")
