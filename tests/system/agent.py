"""Runs in the guest, and does what the tests ask for over a serial port.

A request is a line of JSON with the name of a function and its arguments. The answer is a line too.
"""

import ctypes
import http.client
import json
import os
import select
import signal
import subprocess
import traceback
from pathlib import Path
from typing import Any

TIMEOUT_S = 180
IN_MOVED_TO = 0x80


def run(command: str) -> tuple[int, str]:
    """Runs a shell command with no terminal. Returns its exit status and all that it printed."""
    result = subprocess.run(
        ["timeout", str(TIMEOUT_S), "bash", "-ec", command],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    return result.returncode, result.stdout.decode(errors="replace")


def send(path: str, body: Any) -> http.client.HTTPConnection:
    connection = http.client.HTTPConnection("127.0.0.1", 8080, timeout=TIMEOUT_S)
    connection.request("POST", path, json.dumps(body))
    return connection


def post(path: str, body: Any) -> tuple[int, str]:
    response = send(path, body).getresponse()
    return response.status, response.read().decode()


def freeze_in_save(pid: int, folder: str, names: list[str], path: str, body: Any) -> None:
    """Starts a save, and stops the daemon as soon as it has replaced one of the named files.

    The guest has one processor, so with real-time priority this function acts before the daemon
    can take its next step.
    """
    libc = ctypes.CDLL(None)
    with open(libc.inotify_init(), "rb", buffering=0) as events:
        if libc.inotify_add_watch(events.fileno(), folder.encode(), IN_MOVED_TO) < 0:
            raise OSError(f"cannot watch {folder}")
        os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(99))
        try:
            connection = send(path, body)
            seen = b""
            while not any(f"\0{name}\0".encode() in seen for name in names):
                if not select.select([events], [], [], TIMEOUT_S)[0]:
                    raise TimeoutError("the daemon has replaced no file")
                seen = events.read(4096)
            os.kill(pid, signal.SIGSTOP)
            connection.close()
        finally:
            os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
    # The kernel may write the folder to the disk at any moment, and this moment is the worst.
    descriptor = os.open(folder, os.O_RDONLY)
    os.fsync(descriptor)
    os.close(descriptor)


def main() -> None:
    functions: dict[str, Any] = {"run": run, "post": post, "freeze_in_save": freeze_in_save}
    port = os.open(next(Path("/dev").glob("vport*")), os.O_RDWR)
    with open(port) as requests, open(port, "w", closefd=False) as answers:
        print(json.dumps({"result": "ready"}), file=answers, flush=True)
        for line in requests:
            name, *arguments = json.loads(line)
            try:
                answer = {"result": functions[name](*arguments)}
            except Exception:
                answer = {"error": traceback.format_exc()}
            print(json.dumps(answer), file=answers, flush=True)


if __name__ == "__main__":
    main()
