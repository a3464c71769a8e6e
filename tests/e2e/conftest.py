import contextlib
import os
import sys
from pathlib import Path

import pytest
from support.isolation import Neighbour, isolate

isolate()
BUILD = Path(__file__).parents[2] / "build" / os.environ.get("DOTLIGHT_SANITIZE", "")
sys.path.append(str(BUILD / "python"))
pytest.register_assert_rewrite("support.harness", "support.fake_pi")

from support.browser import Page  # noqa: E402
from support.fake_pi import FakePi  # noqa: E402
from support.harness import Daemon, Simulator  # noqa: E402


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
