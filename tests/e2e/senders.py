"""Art-Net and sACN datagrams, laid out by hand from the standards."""

import socket
import struct

ARTNET_PORT = 6454
SACN_PORT = 5568


def universes(pixels, first):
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


def sacn_data(universe, levels, sequence=0, options=0):
    def layer(content):
        return struct.pack(">H", 0x7000 | len(content) + 2) + content

    dmp = layer(struct.pack(">BBHHHB", 2, 0xA1, 0, 1, len(levels) + 1, 0) + levels)
    framing = layer(
        struct.pack(">I64sBHBBH", 2, b"test", 100, 0, sequence, options, universe) + dmp
    )
    return b"\0\x10\0\0ASC-E1.17\0\0\0" + layer(struct.pack(">I", 4) + bytes(range(16)) + framing)


def group(universe):
    return f"239.255.{universe >> 8}.{universe & 255}"


def send(datagram, address, port):
    """From loopback."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        sender.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton("127.0.0.1"))
        sender.sendto(datagram, (address, port))
