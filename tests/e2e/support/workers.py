"""Looks at the worker processes of a daemon, and at the memory that they all use together."""

import contextlib
import os
import re
import signal
import threading
import time
from pathlib import Path

from support.harness import TIMEOUT_S

# A worker has a low priority, so beside other tests it gets a few percent of a core. This prefix is
# for a daemon whose workers have seconds of work. Linux shares the processor between sessions
# first, unless a control group does so, and a worker then yields only to its own daemon. Ctrl+C
# does not reach another session, so the daemon is told to end when the test's process does.
OWN_SESSION = ["setsid", "setpriv", "--pdeathsig=TERM"]


def workers(daemon):
    found = []
    for status in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            name, _, rest = status.read_text().rpartition(")")
            if name.endswith("(dotlight-worker") and int(rest.split()[1]) == daemon.process.pid:
                found.append(int(status.parent.name))
    return found


def freeze_worker(daemon):
    """Waits for a worker and stops it, so that its file loads for as long as a test likes."""
    deadline = time.monotonic() + TIMEOUT_S
    while not (found := workers(daemon)):
        assert time.monotonic() < deadline, "no worker was started"
    os.kill(found[0], signal.SIGSTOP)
    return found[0]


def kibibytes(pid, field):
    """Returns a memory field of a process, or 0 if the process has ended."""
    with contextlib.suppress(OSError, TypeError):
        return int(re.search(rf"{field}:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1])
    return 0


def mebibytes(daemon):
    """Returns the daemon's resident memory, plus the memory that its workers have to themselves."""
    own = sum(kibibytes(pid, "RssAnon") for pid in workers(daemon))
    return (kibibytes(daemon.process.pid, "VmRSS") + own) / 1024


@contextlib.contextmanager
def memory_samples(daemon):
    """Yields a list that gets the result of `mebibytes` every few milliseconds."""
    samples, finished = [mebibytes(daemon)], threading.Event()

    def sample():
        while not finished.wait(0.005):
            samples.append(mebibytes(daemon))

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        yield samples
    finally:
        finished.set()
        sampler.join()


def page_faults_of_workers(daemon):
    """Returns a count that rises whenever a worker has run and ended."""
    return int(Path(f"/proc/{daemon.process.pid}/stat").read_text().rpartition(")")[2].split()[8])
