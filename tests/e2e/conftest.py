import contextlib
import os
import shlex
import sys
from pathlib import Path

import pytest
from support.isolation import Neighbour, isolate, set_up_new_namespace

IS_WORKER = "PYTEST_XDIST_WORKER" in os.environ
if IS_WORKER:
    set_up_new_namespace()
else:
    isolate()
BUILD = Path(__file__).parents[2] / "build" / os.environ.get("DOTLIGHT_SANITIZE", "")
sys.path.append(str(BUILD / "python"))
pytest.register_assert_rewrite("support.harness", "support.fake_pi")

from support.browser import Page  # noqa: E402
from support.fake_pi import FakePi  # noqa: E402
from support.harness import Daemon, Simulator  # noqa: E402

CORES = len(os.sched_getaffinity(0))


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """Gives each core two workers, because the tests wait for about half of their time.

    A worker with its browser or its photos can need most of a GiB.
    """
    gibibytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return max(1, min(2 * CORES, round(gibibytes)))


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes(specs):
    """Starts each of pytest-xdist's workers in a network namespace of its own.

    A worker cannot move itself. It has a second thread before it reads this file, and a call of
    unshare moves only the thread that makes it.
    """
    for spec in specs:
        spec.python = shlex.join(["unshare", "--net", sys.executable])


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Orders the tests for --dist loadgroup, which gives all tests of a group to one worker."""
    if not IS_WORKER:
        return
    # A browser keeps a core busy, so there are only as many at once as there are cores.
    for number, item in enumerate(item for item in items if "page" in item.fixturenames):
        item.add_marker(pytest.mark.xdist_group(f"browser{number % CORES}"))
    # The groups take longest, so they start first.
    items.sort(key=lambda item: item.get_closest_marker("xdist_group") is None)


@pytest.fixture(autouse=True)
def no_saved_state(tmp_path, monkeypatch):
    """Keeps every daemon away from the user's real state folder."""
    monkeypatch.setenv("STATE_DIRECTORY", str(tmp_path / "unused"))


@pytest.fixture
def start(tmp_path_factory):
    """Yields a function that starts a daemon.

    After the test, each daemon must exit cleanly, with its LEDs dark and no datasheet rule broken.
    The report of a failed test has each daemon's log.
    """
    with contextlib.ExitStack() as stack:

        def start_daemon(config, back_end=Simulator, flags=(), prefix=(), **options):
            hardware = back_end(tmp_path_factory.mktemp("daemon"), config, **options)
            daemon = Daemon(hardware, flags, prefix)
            stack.callback(lambda: print(daemon.log))
            stack.callback(daemon.stop)
            daemon.await_start()
            return daemon

        yield start_daemon


@pytest.fixture(params=[Simulator, FakePi], ids=["simulator", "linux"])
def back_end(request):
    return request.param


@pytest.fixture
def neighbour():
    with contextlib.closing(Neighbour()) as host:
        yield host


@pytest.fixture
def page():
    with contextlib.closing(Page()) as browser:
        yield browser
        assert browser("problems") == []
