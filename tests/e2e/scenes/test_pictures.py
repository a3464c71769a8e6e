"""Tests the decoders on every kind of pixel, with Pillow as the reference."""

import base64
import random
import struct
import zlib

import pytest
from PIL import Image, ImageOps
from support import boards
from support.harness import call, eventually, refused
from support.media_files import png, png_chunk, saved, scene

SIZE = 13, 11
NOISE = Image.frombytes("RGB", SIZE, random.Random(1).randbytes(3 * 13 * 11))


@pytest.fixture
def play(start, tmp_path):
    """Yields a function that plays a file, and waits until the canvas matches a Pillow image."""
    (tmp_path / "media").mkdir()
    start(boards.single(*SIZE, library=str(tmp_path), fades={"scene_s": 0}))

    def play_file(content, expected, tolerance=0):
        def difference():
            shown = base64.b64decode(call("GetPreview")["pixels"])
            return max(abs(a - b) for a, b in zip(shown, expected.convert("RGB").tobytes()))

        call("SetScene", scene={})
        name = f"{zlib.crc32(content)}.png"
        (tmp_path / "media" / name).write_bytes(content)
        if isinstance(expected, str):
            assert expected in refused("SetScene", scene=scene(name))[1]
        else:
            call("SetScene", scene=scene(name, parameters={"fit": "stretch"}))
            eventually(lambda: max(difference(), tolerance), tolerance)

    return play_file


def rows(image, passes=((0, 0, 1, 1),), pixel=bytes):
    """Returns a PNG's unpacked data. Each pass is a first column and row, and the steps of both."""
    return b"".join(
        b"\0" + b"".join(pixel(image.getpixel((x, y))) for x in range(left, image.width, across))
        for left, top, across, down in passes
        if left < image.width
        for y in range(top, image.height, down)
    )


ADAM7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2)]
ADAM7 += [(0, 1, 1, 2)]


def test_every_kind_of_png(play):
    for image in [NOISE, NOISE.quantize(3), *map(NOISE.convert, ["1", "L", "LA", "P", "RGBA"])]:
        play(saved(image, "PNG"), image)
    keyed = NOISE.copy()
    keyed.putpixel((0, 0), (0, 0, 0))
    play(saved(NOISE, "PNG", transparency=NOISE.getpixel((0, 0))), keyed)

    wide = rows(NOISE, pixel=lambda rgb: struct.pack(">3H", *(256 * part + 128 for part in rgb)))
    play(png(*SIZE, zlib.compress(wide), depth=16, kind=2), NOISE)
    play(png(*SIZE, zlib.compress(rows(NOISE, ADAM7)), kind=2, interlace=1), NOISE)
    dot = Image.new("RGB", (1, 1), "orange")
    play(png(1, 1, zlib.compress(rows(dot, ADAM7)), kind=2, interlace=1), dot.resize(SIZE))


def test_flaws_of_png_that_do_no_harm(play):
    packed = zlib.compress(rows(NOISE))
    play(png(*SIZE, packed[:-4] + bytes(4), kind=2), NOISE)
    play(png(*SIZE, packed, kind=2)[:-12], NOISE)
    # Apple's variant has no zlib header or checksum, and puts blue first.
    apple = zlib.compress(rows(NOISE, pixel=lambda rgb: bytes(rgb[::-1])))[2:-4]
    play(png(*SIZE, apple, kind=2, before=png_chunk(b"CgBI", bytes(4))), NOISE)
    for side in range(4, 40):
        flat = zlib.compress(bytes(side * (1 + 4 * side)), 9)[2:-4]
        content = png(side, side, flat, kind=6, before=png_chunk(b"CgBI", bytes(4)))
        play(content, Image.new("RGB", SIZE))
    play(png(*SIZE, packed[:-99], kind=2), "it is damaged")


def test_every_kind_of_jpeg(play):
    best = {"quality": 100, "subsampling": 0}
    for image in map(NOISE.convert, ["RGB", "L", "CMYK"]):
        for progressive in (False, True):
            play(saved(image, "JPEG", progressive=progressive, **best), image, 5)
    whole = saved(NOISE, "JPEG", **best)
    play(whole[:-2], NOISE, 5)
    play(whole[:-200], "the JPEG is cut short")


@pytest.mark.parametrize("enlarged", [1, 150])
def test_every_orientation(play, enlarged):
    for orientation in range(1, 9):
        image = NOISE.transpose(Image.Transpose.TRANSPOSE) if orientation > 4 else NOISE.copy()
        image.getexif()[0x0112] = orientation
        large = image.resize([enlarged * side for side in image.size], Image.Resampling.NEAREST)
        content = saved(large, "JPEG", exif=image.getexif(), quality=100, subsampling=0)
        # A shrunk picture has blocks that lie across the edges between the colours.
        play(content, ImageOps.exif_transpose(image), 5 if enlarged == 1 else 45)


@pytest.mark.parametrize("subsampling", [0, 2])
def test_a_large_progressive_jpeg(play, subsampling):
    large = NOISE.resize([256 * side for side in SIZE], Image.Resampling.NEAREST)
    content = saved(large, "JPEG", progressive=True, subsampling=subsampling, quality=95)
    play(content, NOISE, 3 if subsampling == 0 else 30)
    play(content[:3000], "the JPEG is cut short")


def test_still_gifs(play):
    image = NOISE.convert("P")
    large = image.resize((26, 22), Image.Resampling.NEAREST)
    for interlace in (False, True):
        play(saved(large, "GIF", interlace=interlace), image)
