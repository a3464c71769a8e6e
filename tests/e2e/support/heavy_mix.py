"""Uploads and scenes that are each within the limits, but together want gigabytes."""

import json
import struct
from concurrent.futures import ThreadPoolExecutor

from support.harness import call, eventually, request
from support.media_files import MIB, gif, photo_jpeg, scene, script, upload

CAP = ["prlimit", f"--data={256 * MIB}"]
# On a canvas of this size, each animation of the mix takes 45 MiB.
CANVAS = 46, 46
# This script holds 13 MiB.
GREEDY = script(
    before="s = 'x' for i = 1, 20 do s = s .. s end t = {} for i = 1, 12 do t[i] = s .. i end"
)


def wide_show():
    """Returns a show whose zstd frame asks for a window of 128 MiB, and fills half of it."""
    channels, frames, block = 8 * MIB, 8, 128 * 1024
    # Each block repeats one byte.
    repeats = ((block << 3 | 2).to_bytes(3, "little") + b"\1") * (channels * frames // block)
    data = b"\x28\xb5\x2f\xfd\0\x88" + repeats
    header = struct.pack("<4sHBBHIIH", b"PSEQ", 40, 0, 2, 32, channels, frames, 25)
    return header + bytes([1, 1, *bytes(10)]) + struct.pack("<II", 0, len(data)) + data


def attempt(method, **fields):
    """Makes a call that may be refused for lack of memory, but for no other reason."""
    reply = json.loads(request("POST", f"/api/v1/{method}", json.dumps(fields)).text)
    assert reply.get("code", "resource_exhausted") == "resource_exhausted", reply
    return {"uploadId": "", **reply}


def run_mix():
    animations = [f"{number}.gif" for number in range(8)]
    for name in animations:
        upload(name, gif(2775))
    upload("show.fseq", wide_show())
    upload("screen.gif", gif(2, 7000, 7000), attempt)
    call("SaveScript", name="greedy", source=GREEDY)
    uploads = {"photo.jpg": photo_jpeg(progressive=True), "large.gif": gif(2, 4000, 4000)}

    running = [scene(*["show.fseq"] * 16), {"layers": [{"effect": "greedy"}] * 16}]
    with ThreadPoolExecutor(4) as pool:
        for each in [scene(*animations[:3]), scene(*animations), *running]:
            calls = [pool.submit(upload, *file, attempt) for file in uploads.items()]
            calls += [pool.submit(attempt, "PreviewEffect", name="greedy", width=9, height=9)]
            attempt("SetScene", scene=each)
            for done in calls:
                done.result()
    for each in running:
        call("SetEffect", name="blackout")
        eventually(lambda: "code" in attempt("SetScene", scene=each), False)
        eventually(lambda: "MiB of memory" in str(call("GetStatus")["sceneProblems"]))
    call("SetEffect", name="blackout")
