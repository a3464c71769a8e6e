#!/usr/bin/python3
"""Streams a sweeping comet to a Dotlight daemon over gRPC.

It waits until each frame is latched before it sends the next.

Run it while './dev run' is running, from the top of the checkout:

    PYTHONPATH=build/python examples/stream_frames.py [HOST:PORT [FRAMES]]

If you do not connect over loopback, put a token in $DOTLIGHT_TOKEN.
"""

import argparse
import colorsys
import os
import queue

import grpc
from dotlight.v1 import controller_pb2, controller_pb2_grpc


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
    parser.add_argument("server", nargs="?", default="127.0.0.1:50051")
    parser.add_argument("frames", nargs="?", type=int, default=600)
    arguments = parser.parse_args()
    token = os.environ.get("DOTLIGHT_TOKEN")
    metadata = [("authorization", f"Bearer {token}")] if token else []

    with grpc.insecure_channel(arguments.server) as channel:
        daemon = controller_pb2_grpc.ControllerServiceStub(channel)
        canvas = daemon.GetLayout(controller_pb2.GetLayoutRequest(), metadata=metadata).canvas

        outbox: queue.Queue[object] = queue.Queue()
        replies = daemon.StreamFrames(iter(outbox.get, None), metadata=metadata)
        for number in range(arguments.frames):
            pixels = comet(canvas.width, canvas.height, number / 90)
            outbox.put(controller_pb2.StreamFramesRequest(pixels=pixels))
            reply = next(replies)
            print(f"frame {reply.sequence} latched at {reply.latch_time.ToJsonString()}")
        outbox.put(None)


if __name__ == "__main__":
    main()
