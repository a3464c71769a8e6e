"""A Debian guest under QEMU. It has no network, and takes commands over a serial port."""

import json
import os
import shlex
import socket
import subprocess
import tarfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

IMAGE = Path(__file__).parents[2] / "build/system/guest"
# These limits only end a run that hangs. The agent gives up on a command sooner.
ANSWER_TIMEOUT_S = 240
WAIT_TIMEOUT_S = 90


class GuestLost(Exception):
    """The guest is off, or has stopped answering."""


def eventually(probe: Callable[[], Any], what: str) -> None:
    deadline = time.monotonic() + WAIT_TIMEOUT_S
    while not probe():
        assert time.monotonic() < deadline, f"waited in vain until {what}"
        time.sleep(0.5)


def qemu(accelerator: str, console: Path, kernel_flags: str) -> list[str]:
    """Returns the command for a machine with no disk. The machine ends when this process does."""
    as_user = ["--map-current-user"] if os.geteuid() != 0 else []
    return [
        *["unshare", "--net", *as_user, "setpriv", "--pdeathsig=KILL", "nice"],
        *["qemu-system-x86_64", "-machine", "q35", "-accel", accelerator, "-m", "512", "-smp", "1"],
        *["-nodefaults", "-nic", "none", "-display", "none", "-no-reboot"],
        *["-serial", f"file:{console}", "-kernel", str(IMAGE / "kernel")],
        *["-append", f"console=ttyS0 panic=-1 quiet {kernel_flags}"],
    ]


def kvm_works(console: Path) -> bool:
    """Tells whether a kernel gets as far as looking for its disk. /dev/kvm alone does not tell."""
    try:
        subprocess.run(qemu("kvm", console, ""), capture_output=True, check=True, timeout=10)
    except subprocess.SubprocessError:
        return False
    return "Unable to mount root" in console.read_text(errors="replace")


class Guest:
    """`files` appear in the folder in which the guest runs commands, under the given names."""

    def __init__(self, folder: Path, files: dict[str, Path]) -> None:
        self._folder = folder
        self._console = folder / "console"
        self._process: subprocess.Popen[bytes] | None = None
        self.accelerator = "kvm" if kvm_works(self._console) else "tcg"
        with tarfile.open(folder / "files", "w", dereference=True) as archive:
            for name, path in {"agent.py": Path(__file__).with_name("agent.py"), **files}.items():
                archive.add(path, name)

    @property
    def is_on(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def console(self) -> str:
        return self._console.read_text(errors="replace")

    def boot_afresh(self) -> None:
        self.cut_power()
        subprocess.run(["cp", "--reflink=auto", IMAGE / "disk", self._folder], check=True)
        self.boot()

    def boot(self) -> None:
        ours, theirs = socket.socketpair()
        with ours, theirs:
            command = [
                # Without KVM, a busy host can make the kernel's check of its timer fail.
                *qemu(self.accelerator, self._console, "root=/dev/vda rw no_timer_check"),
                *["-initrd", str(IMAGE / "initrd")],
                # This cache mode honours the guest's flushes.
                *["-drive", f"file={self._folder}/disk,format=raw,if=virtio,cache=writeback"],
                *["-drive", f"file={self._folder}/files,format=raw,if=virtio,readonly=on"],
                *["-chardev", f"socket,id=agent,fd={theirs.fileno()}"],
                *["-device", "virtio-serial", "-device", "virtserialport,chardev=agent"],
            ]
            self._process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, pass_fds=[theirs.fileno()]
            )
            ours.settimeout(ANSWER_TIMEOUT_S)
            self._port = ours.makefile("rwb", buffering=0)
        self._exchange(b"")
        self.run("systemctl is-system-running --wait")

    def cut_power(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.wait()

    def close(self) -> None:
        self.cut_power()
        (self._folder / "disk").unlink(missing_ok=True)

    def _exchange(self, request: bytes) -> Any:
        try:
            while request:
                request = request[self._port.write(request) :]
            answer = json.loads(self._port.readline())
        except (OSError, ValueError) as error:
            self.cut_power()
            raise GuestLost(self.console()[-3000:]) from error
        assert "error" not in answer, answer["error"]
        return answer["result"]

    def ask(self, function: str, *arguments: Any) -> Any:
        """Calls a function of agent.py."""
        return self._exchange(json.dumps([function, *arguments]).encode() + b"\n")

    def run(self, command: str) -> tuple[int, str]:
        status, text = self.ask("run", command)
        return status, text

    def succeeds(self, command: str) -> bool:
        return self.run(command)[0] == 0

    def output(self, command: str) -> str:
        status, text = self.run(command)
        assert status == 0, f"{command}\n{text}"
        return text

    def write(self, path: str, text: str) -> None:
        self.output(f"mkdir -p {Path(path).parent}; printf %s {shlex.quote(text)} >{path}")

    def call(self, method: str, **fields: Any) -> Any:
        """Calls a method of the daemon's API, and returns its response. The call must succeed."""
        status, text = self.ask("post", f"/api/v1/{method}", fields)
        assert status == 200, text
        return json.loads(text)
