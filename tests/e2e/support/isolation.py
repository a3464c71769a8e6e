"""Network namespaces, so that nothing a test sends or starts can reach a real network."""

import ctypes
import json
import os
import subprocess
from pathlib import Path

CLONE_NEWNS = 0x00020000
CLONE_NEWUSER = 0x10000000
CLONE_NEWNET = 0x40000000


def ip(command, prefix=()):
    subprocess.run([*prefix, "ip", *command.split()], check=True)


def isolate():
    """Moves this process into a new network namespace. The process must have only one thread."""
    user, group = os.geteuid(), os.getegid()
    libc = ctypes.CDLL(None, use_errno=True)
    # Root stays in its user namespace if it can, so that it can still use real-time priority.
    if libc.unshare(CLONE_NEWNET) != 0:
        # Other users can mount a file system only in a mount namespace of their own.
        if libc.unshare(CLONE_NEWUSER | CLONE_NEWNET | CLONE_NEWNS) != 0:
            raise OSError(ctypes.get_errno(), "these tests need to make a network namespace")
        Path("/proc/self/setgroups").write_text("deny")
        Path("/proc/self/uid_map").write_text(f"0 {user} 1")
        Path("/proc/self/gid_map").write_text(f"0 {group} 1")
    set_up_new_namespace()


def set_up_new_namespace():
    """Prepares the network namespace that this process is in, and refuses any that is not new."""
    namespaces = {os.readlink(task / "ns/net") for task in Path("/proc/self/task").iterdir()}
    if len(namespaces) != 1:
        raise RuntimeError("a thread of this process is outside its network namespace")
    # Every interface of a new namespace is down, and that includes loopback.
    if subprocess.check_output("ip link show up".split()):
        raise RuntimeError(
            "this process has no network namespace of its own; "
            "when you give pytest -n, also give it tests/e2e or a path inside that folder"
        )
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        del os.environ[name]
    # The host's own Avahi would announce the tests' daemons on the real network.
    os.environ["DBUS_SYSTEM_BUS_ADDRESS"] = "unix:path=/nowhere"
    ip("link set lo up")


class Host:
    """A host in its own network namespace, at the far end of a veth link named `cable`."""

    def __init__(self, cable, address):
        self._cable = cable
        self.address = address
        self._holder = subprocess.Popen(
            ["unshare", "--net", "sh", "-c", "echo; exec cat"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self._holder.stdout.readline()
        self.prefix = ["nsenter", f"--net=/proc/{self._holder.pid}/ns/net"]
        ip(f"link add {cable} type veth peer name theirs netns {self._holder.pid}")
        ip(f"link set {cable} up")
        ip("link set lo up", self.prefix)
        ip(f"address add {address}/24 broadcast + dev theirs", self.prefix)
        ip("link set theirs up", self.prefix)
        ip("route add default dev theirs", self.prefix)

    def close(self):
        ip(f"link delete {self._cable}")
        self._holder.communicate()


class Switch:
    """A bridge that puts `count` other hosts on one network with this host."""

    OURS = "198.51.100.1"

    def __init__(self, count):
        ip("link add switch up type bridge")
        ip(f"address add {self.OURS}/24 dev switch")
        self.hosts = [Host(f"port{n}", f"198.51.100.{10 + n}") for n in range(count)]
        for number in range(count):
            ip(f"link set port{number} master switch")

    def close(self):
        for host in self.hosts:
            host.close()
        ip("link delete switch")


class Neighbour(Host):
    """Another host, with a direct link to this one."""

    OUR_ADDRESS = "192.0.2.1"
    ADDRESS = "192.0.2.2"
    OUR_IPV6 = "2001:db8::1"
    IPV6 = "2001:db8::2"

    def __init__(self):
        super().__init__("ours", self.ADDRESS)
        ip(f"address add {self.OUR_ADDRESS}/24 broadcast + dev ours")

    def run(self, *command, **options):
        options = {"check": True, "timeout": 30, "capture_output": True, **options}
        return subprocess.run([*self.prefix, *command], **options)

    def add_ipv6(self):
        ip(f"address add {self.OUR_IPV6}/64 dev ours nodad")
        ip(f"address add {self.IPV6}/64 dev theirs nodad", self.prefix)

    @staticmethod
    def our_mac():
        return json.loads(subprocess.check_output("ip -j link show ours".split()))[0]["address"]

    def send(self, datagram, address, port):
        self.ask(datagram, address, port, count=0, own_port=0)

    def ask(self, datagram, address, port, count=1, own_port=None):
        """Sends a datagram from the neighbour, and returns `count` replies.

        By default the source port is the same as the destination port.
        """
        script = f"""
import socket
asker = socket.socket(socket.AF_INET{"6" * (":" in address)}, socket.SOCK_DGRAM)
asker.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
asker.bind(("", {port if own_port is None else own_port}))
asker.sendto({datagram!r}, ({address!r}, {port}))
for _ in range({count}):
    while (answer := asker.recv(2000)) == {datagram!r}:
        pass
    print(answer.hex())"""
        lines = self.run("/usr/bin/python3", "-c", script, text=True).stdout.split()
        return [bytes.fromhex(line) for line in lines]
