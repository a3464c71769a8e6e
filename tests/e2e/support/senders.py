"""Builds Art-Net, sACN and DDP datagrams byte by byte from the standards, and sends them."""

import itertools
import socket
import struct
import time

ARTNET_PORT = 6454
SACN_PORT = 5568
DDP_PORT = 4048


def universes(pixels, first):
    """Splits `pixels` into (universe, levels) pairs of 170 pixels, numbered from `first`."""
    return [
        (first + index, pixels[at : at + 510])
        for index, at in enumerate(range(0, len(pixels), 510))
    ]


def art_dmx(universe, levels):
    return (
        b"Art-Net\0\x00\x50\x00\x0e\0\0"
        + struct.pack("<H", universe)
        + struct.pack(">H", len(levels))
        + levels
    )


def art_sync():
    return b"Art-Net\0\x00\x52\x00\x0e\0\0"


def art_poll():
    return b"Art-Net\0\x00\x20\x00\x0e\0\0"


def art_address(command, short_name):
    fields = struct.pack(
        "BB18s64s9sBB", 0x7F, 1, short_name.encode(), b"", b"\x7f" * 9, 255, command
    )
    return b"Art-Net\0\x00\x60\x00\x0e" + fields


def ddp(offset, data, push=True):
    return struct.pack(">BBBBIH", 0x40 | push, 1, 0, 1, offset, len(data)) + data


def layer(content):
    """Returns an sACN protocol layer: `content` after its flags and length field."""
    return struct.pack(">H", 0x7000 | len(content) + 2) + content


def sacn_root(vector, framing):
    cid = bytes(range(16))
    return b"\0\x10\0\0ASC-E1.17\0\0\0" + layer(struct.pack(">I", vector) + cid + layer(framing))


def sacn_sync(address, sequence):
    return sacn_root(8, struct.pack(">IBHH", 1, sequence, address, 0))


def sacn_data(universe, levels, sequence=0, options=0, sync=0):
    dmp = layer(struct.pack(">BBHHHB", 2, 0xA1, 0, 1, len(levels) + 1, 0) + levels)
    fields = struct.pack(">I64sBHBBH", 2, b"test", 100, sync, sequence, options, universe)
    return sacn_root(4, fields + dmp)


def group(universe):
    """Returns the multicast address of an sACN universe."""
    return f"239.255.{universe >> 8}.{universe & 255}"


def send_burst(packets):
    """Sends each (datagram, address, port) from loopback. Returns the longest gap, in seconds."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        sender.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton("127.0.0.1"))
        times = [time.monotonic()]
        for datagram, address, port in packets:
            sender.sendto(datagram, (address, port))
            times.append(time.monotonic())
    return max(after - before for before, after in itertools.pairwise(times))


def send(datagram, address, port):
    send_burst([(datagram, address, port)])


def art_tod_request(universe):
    return b"Art-Net\0\x00\x80\x00\x0e" + bytes([*[0] * 9, universe >> 8, 0, 1, universe & 255])


def art_rdm(universe, uid, parameter, data=b"", command=0x20):
    """Returns an RDM request to the six bytes of `uid`. The command 0x20 is GET, and 0x30 SET."""
    fields = 1, 24 + len(data), uid, b"\x7a\x70\0\0\0\1", 0, 1, 0, 0, command, parameter, len(data)
    message = struct.pack(">BB6s6sBBBHBHB", *fields) + data
    header = b"Art-Net\0\x00\x83\x00\x0e\1" + bytes([*[0] * 8, universe >> 8, 0, universe & 255])
    return header + message + struct.pack(">H", 0xCC + sum(message))


def sound_packet(volume, bands, peak=False):
    """Returns a packet of WLED's sound sync, version 2."""
    return struct.pack("<6s2xff?x16s2xff", b"00002", volume, volume, peak, bytes(bands), 1000, 64)
