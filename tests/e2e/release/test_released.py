"""Each release's API still holds, and what users stored with it opens whole.

tests/released/record.py wrote the files.
"""

import gzip
import json
import shutil

import pytest
from support.fake_pi import FakePi, darken
from support.harness import ROOT, call, request, run
from support.released import StoredFiles, clock_at_recording, config_replies, state_replies
from support.senders import ARTNET_PORT, art_poll

RELEASES = sorted(path.parent for path in ROOT.glob("tests/released/*/replies.json.gz"))
CONFIGS = [
    (release, path)
    for release in RELEASES
    for path in [release / "config.json", *sorted(release.glob("examples/*.yaml"))]
]
for_each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def recorded(release, name):
    return json.loads(gzip.decompress((release / "replies.json.gz").read_bytes()))[name]


def without_new_fields(found, expected):
    """A later version may add fields to a message, but may not change or drop any."""
    if isinstance(found, dict) and isinstance(expected, dict):
        return {k: without_new_fields(v, expected[k]) for k, v in found.items() if k in expected}
    if isinstance(found, list) and isinstance(expected, list) and len(found) == len(expected):
        return list(map(without_new_fields, found, expected))
    return found


def assert_contains(found, expected):
    assert without_new_fields(found, expected) == expected


@pytest.fixture
def restored(start, release, tmp_path):
    """A daemon on a copy of the release's state folder."""
    prefix = clock_at_recording(tmp_path)
    return start(release / "config.json", StoredFiles, prefix=prefix, state=release / "state")


def test_the_first_release_is_recorded():
    assert "4b5d309" in [release.name for release in RELEASES]


@for_each_release
def test_the_proto_files_break_no_program(release):
    buf = ROOT / "node_modules/.bin/buf"
    result = run(buf, "breaking", ROOT / "proto", "--against", release / "api.binpb.gz")
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize("release, path", CONFIGS, ids=lambda path: path.name)
def test_a_configuration_means_what_it_meant(start, release, path):
    start(path, StoredFiles)
    assert_contains(config_replies(), recorded(release, path.name))


@for_each_release
def test_the_state_folder_opens_whole(restored, release):
    assert_contains(state_replies(), recorded(release, "state"))
    assert "is not used" not in restored.log


@for_each_release
def test_saving_again_loses_nothing(start, restored, release, tmp_path):
    call("SavePreset", name="New")
    call("DeletePreset", name="New")
    restored.stop()
    state = restored.hardware.folder / "state"
    start(release / "config.json", StoredFiles, prefix=clock_at_recording(tmp_path), state=state)
    assert_contains(state_replies(), recorded(release, "state"))


@for_each_release
def test_the_tokens_keep_their_rights(restored, release):
    for name, status in [("token", 200), ("token-read-only", 403)]:
        headers = {"Authorization": "Bearer " + (release / "state" / name).read_text().strip()}
        assert request("POST", "/api/v1/GetStatus", "{}", headers).status == 200
        assert request("POST", "/api/v1/SetStandby", "{}", headers).status == status


@for_each_release
def test_what_a_console_set_stays(start, release, neighbour):
    flags = ["--listen", neighbour.OUR_ADDRESS]
    start(release / "config.json", StoredFiles, flags=flags, state=release / "state")
    reply = neighbour.ask(art_poll(), neighbour.OUR_ADDRESS, ARTNET_PORT)[0]
    # Art-Net 4, ArtPollReply: PortName, the LTP bit of GoodOutputA, and the failsafe in Status3.
    assert reply[26:44].rstrip(b"\0") == b"Stage left"
    assert (reply[182] & 0x02, reply[217] >> 6) == (0x02, 2)


@for_each_release
def test_darken_reads_the_list_of_driven_chips(release, tmp_path):
    pi = FakePi(tmp_path, json.loads((release / "config.json").read_text()))
    pi.config_path.write_text("nonsense")
    shutil.copy(release / "driven.json", tmp_path)
    assert darken(pi, f"RUNTIME_DIRECTORY={tmp_path}", "EXIT_CODE=killed") == (0, False)
