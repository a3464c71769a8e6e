"""Tests that the tests themselves cannot reach a real network, or one another."""

import json
import os
import subprocess
import sys

from support.harness import ROOT, TIMEOUT_S, run

# This test passes only if its twin holds the same port at the same time.
TWIN = """
import os, socket
from pathlib import Path
import pytest
from support.harness import eventually

@pytest.mark.parametrize("name", "ab")
def test_twin(name):
    folder = Path(__file__).parent
    with socket.create_server(("127.0.0.1", 8080)):
        threads = {os.readlink(task / "ns/net") for task in Path("/proc/self/task").iterdir()}
        (folder / f"{name}.namespace").write_text(" ".join(threads))
        eventually(lambda: len(list(folder.glob("*.namespace"))), 2)
"""


def python(*arguments):
    """Runs a Python that can import conftest.py, and is not one of this run's workers."""
    variables = {name: value for name, value in os.environ.items() if "PYTEST" not in name}
    return subprocess.run(
        [sys.executable, *arguments],
        env={**variables, "PYTHONPATH": str(ROOT / "tests/e2e")},
        capture_output=True,
        text=True,
        timeout=6 * TIMEOUT_S,
    )


def test_only_loopback_is_up_and_every_thread_and_child_is_inside():
    links = json.loads(run("ip", "-j", "link", "show", "up").stdout)
    assert [link["ifname"] for link in links if link] == ["lo"]
    child = run("readlink", "/proc/self/ns/net").stdout.strip()
    assert os.readlink("/proc/thread-self/ns/net") == os.readlink("/proc/self/ns/net") == child


def test_each_worker_has_a_namespace_of_its_own(tmp_path):
    (tmp_path / "test_twin.py").write_text(TWIN)
    flags = ["-p", "conftest", "-n", "2", "--basetemp", tmp_path / "temporary"]
    result = python("-m", "pytest", *flags, tmp_path / "test_twin.py")
    assert result.returncode == 0, result.stdout + result.stderr
    found = [(tmp_path / f"{name}.namespace").read_text().split() for name in "ab"]
    (first,), (second,) = found
    assert len({first, second, os.readlink("/proc/self/ns/net")}) == 3


def test_a_worker_refuses_a_namespace_that_is_in_use():
    result = python("-c", "import os; os.environ['PYTEST_XDIST_WORKER'] = 'gw0'; import conftest")
    assert "no network namespace of its own" in result.stderr


def test_a_thread_that_would_stay_behind_is_refused():
    script = """import threading
threading.Thread(target=threading.Event().wait, daemon=True).start()
import conftest"""
    assert "a thread of this process is outside" in python("-c", script).stderr
