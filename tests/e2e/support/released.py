"""What tests/released/record.py and test_released.py share."""

import shutil
import time
from datetime import datetime, timezone

from support.harness import FakeClock, Simulator, call

RECORDED_AT = datetime(2026, 6, 1, 12, tzinfo=timezone.utc)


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
    """Returns a prefix that sets the clock back, so that no schedule entry has passed since."""
    return FakeClock(folder, time.time() - RECORDED_AT.timestamp()).prefix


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


def state_replies():
    """Returns what the running daemon has made of its state folder."""
    status = call("GetStatus")
    replies = {key: status[key] for key in ["brightness", "litBrightness", "sceneProblems"]}
    replies["scenes"] = call("GetScenes")
    replies["media"] = [entry["name"] for entry in call("ListMedia")["media"]]
    replies["palettes"] = call("ListPalettes")["own"]
    replies["scripts"] = [effect for effect in call("ListEffects")["effects"] if effect["script"]]
    replies["source"] = call("GetScript", name="rings")["source"]
    return replies
