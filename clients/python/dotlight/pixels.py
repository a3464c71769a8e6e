"""Turns pictures into the bytes of a frame. NumPy and Pillow are imported only when needed."""

from typing import TYPE_CHECKING, Any, Union

from .v1 import controller_pb2 as api

if TYPE_CHECKING:
    import numpy.typing
    import PIL.Image

Picture = Union[bytes, bytearray, "numpy.typing.ArrayLike", "PIL.Image.Image"]

# The format for each number of channels and of bytes in a channel.
FORMATS = {
    (3, 1): api.PIXEL_FORMAT_RGB8,
    (3, 2): api.PIXEL_FORMAT_RGB16,
    (4, 1): api.PIXEL_FORMAT_RGBW8,
    (4, 2): api.PIXEL_FORMAT_RGBW16,
}


def _from_pillow(picture: Any, width: int, height: int) -> bytes:
    from PIL import Image

    if picture.mode.startswith("I"):
        picture = picture.convert("I").point(lambda value: value / 257).convert("L")
    if picture.mode == "F":
        picture = picture.point(lambda value: value * 255).convert("L")
    picture = picture.convert("RGBA")
    picture = Image.alpha_composite(Image.new("RGBA", picture.size, "black"), picture)
    return bytes(picture.convert("RGB").resize((width, height), Image.BOX).tobytes())


def _from_array(picture: Any, width: int, height: int) -> tuple[bytes, api.PixelFormat]:
    import numpy

    array = numpy.asarray(picture)
    if array.shape == (height, width):
        array = numpy.dstack([array] * 3)
    if array.shape not in [(height, width, 3), (height, width, 4)]:
        raise ValueError(f"the array's shape must be {(height, width, 3)}, but is {array.shape}")
    if array.dtype.kind in "fb":
        array = numpy.rint(numpy.nan_to_num(array.astype(float)).clip(0, 1) * 65535).astype("<u2")
    elif array.dtype.kind == "u" and array.dtype.itemsize == 2:
        array = array.astype("<u2")
    elif array.dtype.kind in "iu" and 0 <= array.min() and array.max() <= 255:
        array = array.astype("u1")
    else:
        raise ValueError("the array must hold floats, uint16, or integers from 0 to 255")
    return array.tobytes(), FORMATS[array.shape[2], array.dtype.itemsize]


def encode(picture: Picture, width: int, height: int) -> tuple[bytes, api.PixelFormat]:
    if isinstance(picture, (bytes, bytearray)):
        if len(picture) != (size := 3 * width * height):
            raise ValueError(f"the frame must have {size} bytes, but has {len(picture)}")
        return bytes(picture), api.PIXEL_FORMAT_RGB8
    if hasattr(picture, "getbands"):
        return _from_pillow(picture, width, height), api.PIXEL_FORMAT_RGB8
    return _from_array(picture, width, height)
