"""Finds lights with one-shot mDNS queries (RFC 6762, 5.1), which need no service on this host."""

import contextlib
import socket
import struct
import time
from dataclasses import dataclass
from typing import Iterator

GROUP = ("224.0.0.251", 5353)
QUERY = struct.pack(">6H", 1, 0, 1, 0, 0, 0) + b"\x09_dotlight\x04_tcp\x05local\0\0\x0c\0\x01"
SERVICE = (b"_dotlight", b"_tcp", b"local")
TXT, SRV = 16, 33
REPEAT_S = 0.5

Name = tuple[bytes, ...]


@dataclass(frozen=True)
class Found:
    """A light that has answered. Anyone on the network can forge an answer."""

    name: str
    server: str
    host_name: str
    tls: bool


def _read_name(packet: bytes, at: int) -> tuple[Name, int]:
    """Returns the labels of a name, and the offset after it."""
    labels: list[bytes] = []
    end = 0
    for _ in range(128):
        size = packet[at]
        if size == 0:
            return tuple(labels), end or at + 1
        if size >= 0xC0:
            end = end or at + 2
            at = (size & 0x3F) << 8 | packet[at + 1]
        else:
            labels.append(packet[at + 1 : at + 1 + size])
            at += 1 + size
    raise ValueError("a name has no end")


def _read_texts(data: bytes) -> dict[str, str]:
    texts = {}
    while data:
        key, _, value = data[1 : 1 + data[0]].decode(errors="replace").partition("=")
        texts[key] = value
        data = data[1 + data[0] :]
    return texts


def _read_answer(packet: bytes, address: str) -> list[Found]:
    questions, *counts = struct.unpack_from(">4H", packet, 4)
    at = 12
    for _ in range(questions):
        at = _read_name(packet, at)[1] + 4
    targets, texts = {}, {}
    for _ in range(sum(counts)):
        name, at = _read_name(packet, at)
        kind, _, _, size = struct.unpack_from(">HHIH", packet, at)
        at += 10
        if name[1:] == SERVICE and kind == SRV:
            host = b".".join(_read_name(packet, at + 6)[0]).decode()
            targets[name] = struct.unpack_from(">H", packet, at + 4)[0], host
        elif name[1:] == SERVICE and kind == TXT:
            texts[name] = _read_texts(packet[at : at + size])
        at += size
    return [
        Found(texts[name].get("name", ""), f"{address}:{port}", host, texts[name].get("tls") == "1")
        for name, (port, host) in targets.items()
        if name in texts
    ]


def answers(seconds: float) -> Iterator[Found]:
    """Yields each light as it answers, perhaps several times."""
    end = time.monotonic() + seconds
    ask_at = 0.0
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as asker:
        while (now := time.monotonic()) < end:
            # A host without a network, and an answer that cannot be read, just find nothing.
            with contextlib.suppress(OSError, ValueError, IndexError, struct.error):
                if now >= ask_at:
                    ask_at = now + REPEAT_S
                    asker.sendto(QUERY, GROUP)
                asker.settimeout(min(ask_at, end) - now)
                packet, (address, _) = asker.recvfrom(9000)
                yield from _read_answer(packet, address)


def discover(seconds: float = 2) -> list[Found]:
    """Lists the lights that answer within `seconds`, on the network of the default route."""
    return sorted(set(answers(seconds)), key=lambda found: (found.name, found.server))
