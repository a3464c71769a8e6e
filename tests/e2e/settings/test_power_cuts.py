"""Cuts a save and a restore at every write, sync and rename. All old or all new must be left."""

import contextlib
import errno
import json
import re

import pytest
from support import backups
from support.config_text import TABLE, TEXT, FromFiles, files_of
from support.fake_disk import FakeDisk
from support.harness import Daemon, call, eventually, request
from support.media_files import gif, script

OLD = {
    "etc/lamp.yaml": TEXT + "wiring: keys.csv\n",
    "etc/keys.csv": TABLE["text"],
    "state/scripts/s.lua": script("1, 0, 0"),
    "state/scenes.json": '{"version": 1, "presets": [{"name": "old", "scene": {}}]}',
}
# The chip has another name, so neither file goes with the other's old version.
NEW_TEXT = OLD["etc/lamp.yaml"].replace("name: a,", "name: b,")
NEW_TABLE = TABLE["text"].replace("\na,", "\nb,")
BACKUP = {
    "backup.json": '{"version": 1}',
    "dotlight.yaml": NEW_TEXT,
    "tables/keys.csv": NEW_TABLE,
    "scripts/s.lua": script("0, 1, 0"),
    "media/new.gif": gif(1),
    "scenes.json": '{"version": 1, "presets": [{"name": "new", "scene": {}}]}',
}


def save():
    body = json.dumps({"text": NEW_TEXT, "tables": [{**TABLE, "text": NEW_TABLE}]})
    return request("POST", "/api/v1/SaveConfig", body).status == 200


def restore():
    return "done" in backups.try_restore(backups.pack(BACKUP))


def restore_without_config():
    return "done" in backups.try_restore(backups.pack(BACKUP), withoutConfig=True)


ACTIONS = [save, restore, restore_without_config]


@pytest.fixture
def boot(tmp_path_factory):
    """Returns a context that runs a daemon on some files, and kills it at the end."""

    @contextlib.contextmanager
    def running(files):
        hardware = FromFiles(tmp_path_factory.mktemp("cut"), files)
        with contextlib.closing(FakeDisk(hardware.folder)) as disk:
            daemon = Daemon(hardware, prefix=disk.prefix)
            try:
                daemon.await_start()
                yield daemon, disk
            finally:
                daemon.kill_at_once()

    return running


def contents(daemon):
    """Returns what the daemon runs with, and its files apart from those that differ each time."""
    files = {
        name: content
        for name, content in files_of(daemon).items()
        if not re.fullmatch(r"state/(token.*|scenes\.json)", name)
    }
    presets = [preset["name"] for preset in call("GetScenes")["presets"]]
    return call("GetStatus")["chips"][0]["name"], presets, files


def old_and_new(boot, action):
    with boot(OLD) as (daemon, disk):
        old = contents(daemon)
        disk.record()
        assert action()
        disk.mend()
        new = contents(daemon)
        assert new != old and {"write", "sync", "rename"} <= set(disk.operations)
        return old, new, disk.operations, disk.remains, disk.remains_now()


def distinct(trees):
    """Leaves out the trees that differ from another only in drafts that no journal names."""
    found = {}
    for tree in trees:
        journal = any(name.endswith("journal") for name in tree)
        key = frozenset(item for item in tree.items() if journal or ".draft-" not in item[0])
        found[key] = max(found.get(key, {}), tree, key=len)
    return list(found.values())


@pytest.mark.parametrize("action", ACTIONS)
def test_a_kill_or_a_power_cut_leaves_all_old_or_all_new(boot, action):
    old, new, _, during, after = old_and_new(boot, action)
    outcomes = []
    for tree in distinct(during):
        with boot(tree) as (daemon, _):
            assert contents(daemon) in (old, new), sorted(tree)
            outcomes.append(contents(daemon) == new)
    assert set(outcomes) == {False, True}
    for tree in distinct(after):
        with boot(tree) as (daemon, _):
            assert contents(daemon) == new, "what was acknowledged is lost"


@pytest.mark.parametrize("error, lasting", [(errno.EIO, False), (errno.ENOSPC, True)])
@pytest.mark.parametrize("action", ACTIONS[:2])
def test_a_disk_error_leaves_all_old_or_all_new(boot, action, error, lasting):
    old, new, operations, _, _ = old_and_new(boot, action)
    for number in range(len(operations)):
        with boot(OLD) as (daemon, disk):
            disk.fail(number, error, lasting)
            acknowledged = action()
            running = contents(daemon)[:2]
            daemon.kill_at_once()
            left = files_of(daemon)
        with boot(left) as (daemon, _):
            found = contents(daemon)
            assert found in ([new] if acknowledged else [old, new]), (number, operations[number])
            assert found[:2] == running, "the light has run with what it did not keep"


def test_a_change_after_an_unfinished_restore_is_not_undone_by_it(boot):
    operations = old_and_new(boot, restore)[2]
    with boot(OLD) as (daemon, disk):
        disk.fail(operations.index("rename") + 1, errno.EIO, lasting=True)
        assert not restore()
        eventually(lambda: "cannot be finished" in str(call("GetStatus")["hostProblems"]))
        disk.mend()
        call("SavePreset", name="later")
        eventually(lambda: call("GetStatus")["hostProblems"], [])
        daemon.kill_at_once()
        left = files_of(daemon)
    with boot(left) as (daemon, _):
        assert contents(daemon)[:2] == ("b", ["new", "later"])


def test_a_file_that_can_never_be_replaced_refuses_only_that_save(start):
    mount = 'mount --bind "$3" "$3" && exec "$@"'
    daemon = start(OLD, FromFiles, prefix=["unshare", "--mount", "sh", "-c", mount, "sh"])
    before = contents(daemon)
    assert not save() and contents(daemon) == before
    call("SavePreset", name="later")


def test_drafts_are_removed_at_the_start(boot):
    folders = ["etc", "state", "state/fonts", "state/media", "state/scripts"]
    with boot({**OLD, **{f"{folder}/.draft-7": "x" for folder in folders}}) as (daemon, _):
        assert not [name for name in files_of(daemon) if ".draft-" in name]
