#!/usr/bin/python3
"""Streams a sweeping comet to a light, with the package in clients/python.

Run it while './dev run' is running, from the top of the checkout:

    PYTHONPATH=clients/python examples/stream_frames.py [HOST:PORT [FRAMES]]

An installed package needs no PYTHONPATH. If you do not connect over loopback, put a token in
$DOTLIGHT_TOKEN.
"""

import argparse
import colorsys

import dotlight


def comet(width: int, height: int, phase: float) -> bytes:
    """Returns one frame, row by row from the top, with three bytes for each pixel."""
    pixels = bytearray()
    for y in range(height):
        for x in range(width):
            tail = 1 - (phase - x / width) % 1
            color = colorsys.hsv_to_rgb(0.5 + 0.4 * y / height, 1, tail**2)
            pixels.extend(round(255 * channel) for channel in color)
    return bytes(pixels)


def main() -> None:
    parser = argparse.ArgumentParser(description="Streams a comet to a Dotlight daemon.")
    parser.add_argument("server", nargs="?")
    parser.add_argument("frames", nargs="?", type=int, default=600)
    arguments = parser.parse_args()

    with dotlight.Light(arguments.server) as light, light.stream(name="Comet") as stream:
        for number in range(arguments.frames):
            reply = stream.show(comet(stream.width, stream.height, number / 90))
            print(f"frame {reply.sequence} latched at {reply.latch_time.ToJsonString()}")


if __name__ == "__main__":
    main()
