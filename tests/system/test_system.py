"""Tests the package under a real kernel and systemd, with simulated chips."""

import itertools
import json
import random
import re
import threading

import pytest
from guest import GuestLost, eventually

FOLDER = "/etc/dotlight"
CONFIG = f"{FOLDER}/dotlight.yaml"
TEXT = """# The lamp in the hall.
version: 1
name: Hall
frame_rate: 5  # An emulated processor has little time to spare.
vsync: {chip: pinctrl-rp1, line: 25}
buses:
  - type: spi
    chips:
      - {name: panel, part: LP5860, device: /dev/spidev0.0, max_current_ma: 10}
api: {editable: true}
"""
MQTT = "mqtt: {host: 127.0.0.1, username: lamp, password: s3cret}\n"
SCRIPT = "return {version = 1, pixel = function(x, y, t) return 1, t / 7 % 1, 0 end}"
FILL_MEMORY = """from mmap import MAP_POPULATE, MAP_PRIVATE, mmap
kept = [mmap(-1, 2**28, MAP_PRIVATE | MAP_POPULATE) for _ in range(4)]
"""
HOLD_PORT_80 = """[Unit]
Before=dotlight.service
[Service]
Type=notify
NotifyAccess=all
ExecStart=python3 -c "import os, signal, socket; held = socket.create_server(('', 80)); \\
  os.system('systemd-notify --ready'); signal.pause()"
[Install]
WantedBy=multi-user.target
"""


def install(guest, package):
    guest.output(f"apt-get install --yes ./{package}")


def install_afresh(guest, package):
    guest.output(f"dpkg --purge dotlight; rm -rf {FOLDER}")
    install(guest, package)


def start(guest, text=TEXT, package="new.deb"):
    found = guest.run("dpkg-query --show --showformat='${db:Status-Status} ${Version}\n' dotlight")
    if found[1] != "installed " + guest.output(f"dpkg-deb --field {package} Version"):
        install_afresh(guest, package)
    guest.write(CONFIG, text)
    guest.output("systemctl enable --now dotlight; sync")


def service(guest, name):
    return guest.output(f"systemctl show --value --property {name} dotlight").strip()


def readers(guest, path):
    users = ("dotlight", "nobody")
    return [user for user in users if guest.succeeds(f"runuser -u {user} cat {path}")]


def test_an_upgrade_with_no_terminal_keeps_the_settings_and_hides_the_password(guest):
    start(guest, package="released.deb")
    for name in ("Porch", "Attic"):
        guest.call("SaveConfig", text=TEXT.replace("Hall", name) + MQTT)
    guest.call("SavePreset", name="evening", scene={"layers": [{"effect": "fire"}]})
    guest.call("PlayPreset", name="evening")
    show_files = f"grep -r '' {FOLDER} /var/lib/dotlight/token* | sort"
    files, pid = guest.output(show_files), service(guest, "MainPID")
    assert files.count("s3cret") == 2

    install(guest, "new.deb")
    assert guest.output(show_files) == files
    assert guest.output("dpkg-query --show --showformat='${Conffiles}' dotlight") == ""
    assert readers(guest, CONFIG) == readers(guest, CONFIG + ".last-good") == ["dotlight"]
    assert service(guest, "MainPID") not in (pid, "0")
    status = guest.call("GetStatus")
    assert (status["name"], status["preset"]) == ("Attic", "evening")

    guest.call("SaveConfig", text=guest.call("GetConfig")["text"].replace("Attic", "Shed"))
    assert re.search("Shed.*s3cret", guest.output(f"cat {CONFIG}"), re.S)
    assert readers(guest, CONFIG) == readers(guest, CONFIG + ".last-good") == ["dotlight"]


def test_a_save_is_private_and_is_there_after_a_reload_and_a_restart(guest):
    start(guest)
    text = TEXT.replace("Hall", "Porch") + MQTT
    guest.call("SaveConfig", text=text)
    assert guest.output(f"ls -A {FOLDER}").split() == ["dotlight.yaml", "dotlight.yaml.last-good"]
    assert guest.output(f"cat {CONFIG} {CONFIG}.last-good") == text + TEXT
    assert readers(guest, CONFIG) == readers(guest, CONFIG + ".last-good") == ["dotlight"]
    guest.output("systemctl reload dotlight; systemctl restart dotlight")
    assert guest.call("GetStatus")["name"] == "Porch"


def test_a_killed_daemon_comes_back_with_the_same_state(guest):
    start(guest)
    guest.call("SavePreset", name="evening", scene={"layers": [{"effect": "fire"}]})
    guest.call("SetLight", preset="evening", brightness=0.25, fadeS=0)
    guest.output(f"kill -9 {service(guest, 'MainPID')}")
    eventually(
        lambda: service(guest, "NRestarts") == "1" and service(guest, "ActiveState") == "active",
        "the daemon runs again",
    )
    status = guest.call("GetStatus")
    assert (status["preset"], status["effect"], status["brightness"]) == ("evening", "fire", 0.25)
    assert [preset["name"] for preset in guest.call("GetScenes")["presets"]] == ["evening"]


def wired(number):
    """Returns the fields of a save in which the configuration and its table name the same chip."""
    table = f"chip,line,sink,color,x,y\nchip{number},0,0,red,0,0\n"
    text = TEXT.replace("panel", f"chip{number}") + "wiring: keys.csv\n"
    return {"text": text, "tables": [{"name": "keys.csv", "text": table}]}


def assert_boots_with_one_of(guest, numbers):
    guest.boot()
    files = guest.output(f"grep -r 'chip[0-9]' {FOLDER} || true")
    assert service(guest, "ActiveState") == "active", files
    config = guest.call("GetConfig")
    assert {"text": config["text"], "tables": config["tables"]} in map(wired, numbers)
    assert guest.call("GetSimulation")["chips"][0]["name"] in config["text"]
    guest.call("SaveConfig", **wired(0))
    assert guest.output(f"find {FOLDER} -name '.*'") == ""


def test_a_power_cut_between_the_files_of_a_save_leaves_all_old_or_all_new(guest):
    start(guest)
    for number in (1, 2):
        guest.call("SaveConfig", **wired(number))
    pid, names = int(service(guest, "MainPID")), ["dotlight.yaml", "keys.csv"]
    guest.ask("freeze_in_save", pid, FOLDER, names, "/api/v1/SaveConfig", wired(3))
    found = re.findall(r"chip\d", guest.output(f"cat {CONFIG} {FOLDER}/keys.csv"))
    guest.cut_power()
    assert sorted(found) == ["chip2", "chip3"], "the cut did not come between the two files"
    assert_boots_with_one_of(guest, [2, 3])


def test_a_power_cut_during_a_loop_of_saves_loses_none_that_was_acknowledged(guest):
    start(guest)
    guest.call("SaveConfig", **wired(1))
    threading.Timer(random.uniform(2, 4), guest.cut_power).start()
    with pytest.raises(GuestLost):
        for number in itertools.count(2):
            guest.call("SaveConfig", **wired(number))
    assert_boots_with_one_of(guest, [number - 1, number])


def journal(guest, flags=""):
    """Returns the daemon's own messages. systemd writes about the unit too."""
    lines = guest.output(f"journalctl --sync; journalctl -u dotlight -o json {flags}").splitlines()
    entries = map(json.loads, lines)
    return [each["MESSAGE"] for each in entries if each.get("SYSLOG_IDENTIFIER") == "dotlightd"]


def start_and_lose_a_chip(guest):
    start(guest)
    guest.call("SimulateFault", chip="panel", fault="SIMULATED_FAULT_UNPLUG")
    eventually(lambda: "is offline" in str(journal(guest)), "the journal has the fault")


def test_the_journal_can_show_only_warnings_and_errors(guest):
    start_and_lose_a_chip(guest)
    warnings = "\n".join(journal(guest, "-p warning"))
    assert "is offline" in warnings
    infos = [each["text"] for each in guest.call("GetLog")["entries"] if each["level"] == "info"]
    assert infos and [text for text in infos if text in warnings] == []
    assert infos[0] in "\n".join(journal(guest, "-p info"))


def test_a_line_in_the_journal_has_no_second_time(guest):
    start_and_lose_a_chip(guest)
    assert [line for line in journal(guest) if re.search(r"\d\d:\d\d:\d\d", line)] == []


def test_the_daemon_runs_although_another_program_has_port_80_at_boot(guest):
    start(guest, TEXT + "inputs: {wled: {}}\n")
    guest.output(": </dev/tcp/127.0.0.1/80")
    guest.write("/etc/systemd/system/other.service", HOLD_PORT_80)
    guest.output("systemctl enable other; systemctl stop dotlight; sync")
    guest.cut_power()
    guest.boot()
    guest.output("systemctl is-active other")
    assert (service(guest, "ActiveState"), service(guest, "NRestarts")) == ("active", "0")
    assert guest.call("GetStatus")["name"] == "Hall"
    assert any(re.search(r"\b80\b", line) for line in journal(guest, "--boot -p warning"))


def wait_for_the_script(guest, what):
    """Waits until a worker runs, and the chip has shown several pictures of the script."""
    pictures = set()

    def plays():
        if guest.succeeds("pgrep --exact dotlight-worker"):
            pictures.add(tuple(guest.call("GetSimulation")["chips"][0]["levels"]))
        return len(pictures) > 3

    eventually(plays, what)


# This test follows one that boots, because filling the memory is quicker in a fresh emulator.
def test_when_memory_runs_out_the_worker_goes_first_and_its_script_plays_again(guest):
    start(guest)
    guest.call("SaveScript", name="glow", source=SCRIPT)
    guest.call("SetEffect", name="glow", fadeS=0)
    wait_for_the_script(guest, "the script plays")
    pid = service(guest, "MainPID")

    guest.write("/run/fill.py", FILL_MEMORY)
    guest.output("dmesg --clear")
    guest.run("systemd-run --wait python3 /run/fill.py")
    killed = re.findall(r"Killed process \d+ \((.*?)\)", guest.output("dmesg"))
    assert killed[:1] == ["dotlight-worker"] and set(killed) == {"dotlight-worker", "python3"}
    assert service(guest, "MainPID") == pid
    wait_for_the_script(guest, "the script plays again")
    assert service(guest, "MainPID") == pid


def test_a_purge_stops_the_daemon_and_leaves_only_the_users_own_work(guest):
    start(guest, TEXT + MQTT)
    guest.call("SaveConfig", **wired(1))
    guest.call("SaveScript", name="glow", source=SCRIPT)
    guest.call("SavePreset", name="evening", scene={"layers": [{"effect": "glow"}]})
    guest.output(f"touch {FOLDER}/.draft-1 {FOLDER}/.dotlight-journal; ls /var/lib/dotlight/token")

    guest.output("apt-get purge --yes dotlight")
    assert not guest.succeeds("pgrep dotlight")
    assert guest.output("find /etc /usr -name '*dotlight*' ! -name dotlight.service.d") == ""
    kept = guest.output("find /var/lib/dotlight -type f -printf '%P\n'").split()
    assert sorted(kept) == ["scenes.json", "scripts/glow.lua"]


def test_a_first_installation_is_switched_off_and_its_example_runs(guest):
    install_afresh(guest, "new.deb")
    assert service(guest, "ActiveState") == "inactive"
    assert service(guest, "UnitFileState") == "disabled"
    guest.output(f"cmp {CONFIG} /usr/share/dotlight/examples/one-chip.yaml")
    assert readers(guest, CONFIG) == ["dotlight"]
    guest.output("systemctl enable --now dotlight")
    assert "Desk panel" in guest.output("dotlight status")
