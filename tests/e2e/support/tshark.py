"""Has Debian's tshark read datagrams."""

import struct
import subprocess


def dissect(tmp_path, payloads, port):
    """Writes UDP payloads to a capture file, and returns tshark's dissection of it."""
    capture = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 228)  # Raw IPv4.
    for payload in payloads:
        packet = struct.pack(">BBHIBBH8x", 0x45, 0, 28 + len(payload), 0, 64, 17, 0)
        packet += struct.pack(">HHHH", port, port, 8 + len(payload), 0) + payload
        capture += struct.pack("<IIII", 0, 0, len(packet), len(packet)) + packet
    (tmp_path / "capture").write_bytes(capture)
    command = ["tshark", "-n", "-V", "-r", tmp_path / "capture"]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout
