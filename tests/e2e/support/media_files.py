"""Makes pictures, shows and scripts that are large, slow or flawed, and uploads them."""

import base64
import io
import struct
import zlib

from PIL import Image
from support.harness import SANITIZED, call

MIB = 1024 * 1024

# `math.max` compares these strings for hours, all within one instruction.
_LONG_STRINGS = """local s = "\\0" for i = 1, 20 do s = s .. s end
local t = {} for i = 1, 100000 do t[i] = s end
"""
NEVER_LOADS = _LONG_STRINGS + "math.max(table.unpack(t))"
NEVER_RETURNS = (
    _LONG_STRINGS
    + """return {version = 1, pixel = function(x, y, time)
  if time > 0.3 then math.max(table.unpack(t)) end
  return 1, 0, 0
end}"""
)


def script(pixel="1, 0, 0", before=""):
    return f"{before}\nreturn {{version = 1, pixel = function(x, y, t, p) return {pixel} end}}"


def saved(image, kind, **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def png_chunk(kind, data, claimed=None):
    """Returns a chunk with a wrong checksum. `claimed` is a length to give in place of its own."""
    return struct.pack(">I", claimed or len(data)) + kind + data + bytes(4)


def png(width, height, packed, depth=8, kind=0, interlace=0, before=b"", claimed=None):
    header = struct.pack(">IIBBBBB", width, height, depth, kind, 0, 0, interlace)
    chunks = png_chunk(b"IHDR", header) + png_chunk(b"IDAT", packed, claimed)
    return b"\x89PNG\r\n\x1a\n" + before + chunks + png_chunk(b"IEND", b"")


def photo_png(width=8000, height=6000):
    """Returns a red picture with 16 bits for each of four channels."""
    packer = zlib.compressobj(1)
    row = b"\0" + b"\xff\xff\0\0\0\0\xff\xff" * width
    first = packer.compress(100 * row) + packer.flush(zlib.Z_FULL_FLUSH)
    return png(width, height, first + (height // 100 - 1) * first[2:], depth=16, kind=6)


def photo_jpeg(**options):
    return saved(Image.new("RGB", (8000, 6000), "red"), "JPEG", **options)


def gif(frames, width=1, height=1, color=(0, 0, 0)):
    """Returns an animation in which each frame draws one pixel, at the top left."""
    frame = b"," + struct.pack("<HHHHB", 0, 0, 1, 1, 0) + b"\x02\x02\x44\x01\0"
    screen = struct.pack("<HHBBB", width, height, 0x80, 0, 0)
    return b"GIF89a" + screen + 2 * bytes(color) + frames * frame + b";"


def slow_gif(color, frames=20 if SANITIZED else 200):
    """Returns a small file of one colour that takes a second or two to decode."""
    still = saved(Image.new("P", (1000, 1000), color), "GIF")
    control = b"!\xf9\x04\x01\0\0\0\0"  # This makes the colour 0 transparent.
    return still[:-1] + (frames - 1) * (control + gif(1)[19:-1]) + b";"


def fseq(channels):
    return struct.pack("<4sHBBHIIH", b"PSEQ", 28, 0, 1, 28, channels, 1, 25) + bytes(8 + channels)


def upload(name, content, call=call):
    """Uploads a file in pieces, and returns the last response."""
    response = {"uploadId": ""}
    for offset in range(0, len(content), MIB // 2):
        data = base64.b64encode(content[offset : offset + MIB // 2]).decode()
        fields = {"name": name, "size": len(content), "offset": offset, "data": data}
        response = call("UploadMedia", uploadId=response["uploadId"], **fields)
    return response


def scene(*names, **layer):
    return {"layers": [{"media": name, **layer} for name in names]}
