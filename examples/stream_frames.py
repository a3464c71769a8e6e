#!/usr/bin/python3
"""Streams a sweeping comet to a Dotlight daemon over gRPC, one frame for each one latched.

Run it after './dev run', from the top of the checkout:

    PYTHONPATH=build/python examples/stream_frames.py
"""

import argparse
import colorsys
import queue

import grpc
from dotlight.v1 import controller_pb2, controller_pb2_grpc


def comet(width: int, height: int, phase: float) -> bytes:
    """One frame: rows from the top, three bytes to a pixel."""
    pixels = bytearray()
    for y in range(height):
        for x in range(width):
            tail = 1 - (phase - x / width) % 1
            color = colorsys.hsv_to_rgb(0.5 + 0.4 * y / height, 1, tail**2)
            pixels.extend(round(255 * channel) for channel in color)
    return bytes(pixels)


def main() -> None:
    parser = argparse.ArgumentParser(description="Streams a comet to a Dotlight daemon.")
    parser.add_argument("--server", default="127.0.0.1:50051")
    parser.add_argument("--frames", type=int, default=600)
    arguments = parser.parse_args()

    with grpc.insecure_channel(arguments.server) as channel:
        daemon = controller_pb2_grpc.ControllerServiceStub(channel)
        canvas = daemon.GetStatus(controller_pb2.GetStatusRequest()).canvas

        outbox: queue.Queue[object] = queue.Queue()
        replies = daemon.StreamFrames(iter(outbox.get, None))
        for number in range(arguments.frames):
            pixels = comet(canvas.width, canvas.height, number / 90)
            outbox.put(controller_pb2.StreamFramesRequest(pixels=pixels))
            reply = next(replies)
            print(f"frame {reply.sequence} latched at {reply.latch_time.ToJsonString()}")
        outbox.put(None)


if __name__ == "__main__":
    main()
