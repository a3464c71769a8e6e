"""What tests/released/record.py and test_released.py share."""

import json
import shutil
import time
import urllib.request
from datetime import datetime, timezone

from support.harness import TIMEOUT_S, FakeClock, Simulator, call, eventually

RECORDED_AT = datetime(2026, 6, 1, 12, tzinfo=timezone.utc)
# The daemon needs no capability for this port.
WLED_PORT = 8090


class StoredFiles(Simulator):
    """Runs on a configuration file where it lies, and on a copy of a state folder."""

    def __init__(self, folder, config_path, state=None):
        super().__init__(folder, {})
        self.config_path = config_path
        if state:
            shutil.copytree(state, folder / "state")

    def assert_left_dark(self, log):
        # A chip with an `on_exit` animation may be lit at any moment.
        if "on_exit" in self.config_path.read_text():
            assert "simulator: 0 datasheet rules broken" in log
        else:
            super().assert_left_dark(log)


def clock_at_recording(folder):
    """Returns a prefix that sets the clock back, so that no schedule entry has passed since.

    The prefix also fixes the time zone, which the schedule follows.
    """
    return [*FakeClock(folder, time.time() - RECORDED_AT.timestamp()).prefix, "TZ=UTC"]


def config_replies():
    """Returns what the running daemon has made of its configuration."""
    status = call("GetStatus")
    replies = {key: status[key] for key in ["name", "canvas", "effect", "whiteBalance"]}
    replies.update({method: call(method) for method in ["GetLayout", "GetPatch"]})
    for row in replies["GetPatch"]["rows"]:
        del row["description"]  # The wording may change.
    for chip in status["chips"]:
        settings = call("GetChip", chip=chip["name"])
        for dot in settings["dots"]:
            del dot["state"]  # This depends on what has been lit so far.
        replies[chip["name"]] = {**settings, **{key: chip[key] for key in ["part", "bus", "depth"]}}
    return replies


def light_replies():
    """Returns what the running daemon has made of scenes.json."""
    # A scene has no problems to report until it is loaded.
    eventually(lambda: call("GetStatus")["sceneLoading"], False)
    status = call("GetStatus")
    replies = {key: status[key] for key in ["on", "brightness", "litBrightness", "sceneProblems"]}
    replies["scenes"] = call("GetScenes")
    del replies["scenes"]["localTime"]
    return replies


def sleep_timer():
    """Returns when the light will go off, in seconds after RECORDED_AT, or None."""
    off_time = call("GetStatus").get("offTime")
    return off_time and (datetime.fromisoformat(off_time) - RECORDED_AT).total_seconds()


def state_replies():
    """Returns what the running daemon has made of its state folder."""
    replies = light_replies()
    replies["media"] = [entry["name"] for entry in call("ListMedia")["media"]]
    replies["palettes"] = call("ListPalettes")["own"]
    replies["scripts"] = [effect for effect in call("ListEffects")["effects"] if effect["script"]]
    replies["source"] = call("GetScript", name="rings")["source"]
    return replies


def rdm_replies():
    """Returns the light's RDM identity and address."""
    return next(each["rdm"] for each in call("GetStatus")["inputs"] if "rdm" in each)


def wled_replies():
    """Returns the MAC and the numbered lists that WLED's clients know the light by."""

    def get(path):
        with urllib.request.urlopen(f"http://127.0.0.1:{WLED_PORT}{path}", None, TIMEOUT_S) as file:
            return json.load(file)

    whole = get("/json")
    replies = {key: whole[key] for key in ["effects", "palettes"]}
    return {**replies, "mac": whole["info"]["mac"], "presets": get("/presets.json")}
