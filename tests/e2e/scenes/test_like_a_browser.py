"""Tests that pictures look as Chromium shows them, frame by frame and with their transparency."""

import base64
import random
import struct

import pytest
from PIL import Image
from support import boards
from support.harness import call, eventually
from support.media_files import saved, scene, upload

SIZE = 13, 11
BELOW = {"effect": "solid", "parameters": {"color": "0,0,255"}}

# Chromium's own decoders give each frame, which is then drawn over blue.
FRAMES_IN_BROWSER = """page.evaluate(async (bytes) => {
  const data = new Uint8Array(bytes);
  const type = 'image/' + {71: 'gif', 66: 'bmp', 82: 'webp', 137: 'png', 255: 'jpeg'}[data[0]];
  const decoder = new ImageDecoder({data, type});
  await Promise.all([decoder.tracks.ready, decoder.completed]);
  const count = decoder.tracks.selectedTrack.frameCount;
  const frames = [];
  for (let frameIndex = 0; frameIndex < count; ++frameIndex) {
    const image = count > 1 ? (await decoder.decode({frameIndex})).image
                            : await createImageBitmap(new Blob([data]));
    const canvas = new OffscreenCanvas(13, 11).getContext('2d');
    canvas.fillStyle = 'blue';
    canvas.fillRect(0, 0, 13, 11);
    canvas.drawImage(image, 0, 0);
    frames.push([...canvas.getImageData(0, 0, 13, 11).data].filter((_, at) => at %% 4 < 3));
  }
  return frames;
}, %s)"""


def noise(seed, size=SIZE):
    return Image.frombytes("RGBA", size, random.Random(seed).randbytes(4 * size[0] * size[1]))


def animation(kind, **options):
    """Returns three frames of a second each. The later ones differ from the first in one patch."""
    frames = [noise(1) for _ in range(3)]
    for number in (1, 2):
        frames[number].paste(noise(number + 1, (4, 4)), (2 * number, 3 * number))
    return saved(frames[0], kind, save_all=True, append_images=frames[1:], duration=1000, **options)


def bmp(bits, pixels, packing=0, more=b"", height=11, header_bytes=40):
    """Returns a BMP. `more` is the rest of the header, and any masks or colours."""
    header = struct.pack("<IiiHHI20x", header_bytes, 13, height, 1, bits, packing) + more
    return b"BM" + struct.pack("<I4xI", 0, 14 + len(header)) + header + pixels


def pictures():
    data = random.Random(9).randbytes(2000)
    for mode in ["1", "L", "P", "RGB", "RGBA"]:
        yield f"BMP {mode}", saved(noise(1).convert(mode), "BMP")
    yield "BMP 4", bmp(4, data, more=data[:64])
    yield "BMP 555, top down", bmp(16, data, height=-11)
    yield "BMP 565", bmp(16, data, 3, struct.pack("<3I", 0xF800, 0x7E0, 0x1F))
    masks = struct.pack("<4I52x", 0xFF, 0xFF00, 0xFF0000, 0xFF000000)
    yield "BMP alpha", bmp(32, data, 3, masks, header_bytes=108)
    runs = bytes([5, 0x12, 0, 4, 1, 2, 3, 4, 0, 0, 0, 2, 3, 2, 4, 7, 0, 0, 13, 9, 0, 1])
    yield "BMP runs 8", bmp(8, runs, 1, data[:1024])
    yield "BMP runs 4", bmp(4, runs[:6] + runs[8:], 2, data[:64])

    yield "WebP", saved(noise(1), "WEBP", lossless=True)
    yield "WebP lossy", saved(noise(1), "WEBP")
    yield "WebP animation", animation("WEBP", lossless=True)
    yield "PNG", saved(noise(1), "PNG")
    for disposal in (0, 1, 2):
        yield f"GIF {disposal}", animation("GIF", disposal=disposal + 1)
        for blend in (0, 1):
            yield f"APNG {disposal} {blend}", animation("PNG", disposal=disposal, blend=blend)
    yield "APNG with a still", animation("PNG", default_image=True)

    exif = Image.Exif()
    exif[0x0112] = 6
    yield "PNG turned", saved(noise(1, SIZE[::-1]), "PNG", exif=exif)
    yield "WebP with Exif", saved(noise(1), "WEBP", exif=exif, lossless=True)
    gif = animation("GIF")
    yield "GIF without a trailer", gif[:-1]
    yield "GIF with junk after it", gif[:-1] + b"junk"
    yield "GIF with a small screen", gif[:6] + struct.pack("<HH", 2, 2) + gif[10:]


@pytest.fixture
def daemon(start):
    return start(boards.single(*SIZE, fades={"scene_s": 0}))


def shown():
    return list(base64.b64decode(call("GetPreview")["pixels"]))


def frames_of(name, count, size=SIZE, **parameters):
    """Returns the frames of a picture on black, one for each second."""
    fields = {"width": size[0], "height": size[1], "frames": count, "startS": 0.5, "stepS": 1}
    reply = call("PreviewEffect", name=name, media=True, parameters=parameters, **fields)
    return [base64.b64decode(frame) for frame in reply["frames"]]


def test_every_format_looks_as_in_chromium(daemon, page):
    page.open("http://127.0.0.1:8080/healthz")
    for name, content in pictures():
        upload(f"{name}.png", content)
        expected = page(FRAMES_IN_BROWSER % list(content))
        # The preview is on black, so only its red and green can be compared.
        for ours, theirs in zip(frames_of(f"{name}.png", len(expected)), expected, strict=True):
            for part in (0, 1):
                assert list(ours[part::3]) == pytest.approx(theirs[part::3], abs=3), name
        if "runs" in name:
            continue  # Browsers disagree on whether skipped pixels are black or clear.
        call("SetScene", scene={"layers": [BELOW, {"media": f"{name}.png", "speed": 0}]})
        eventually(lambda: (name, shown()), (name, pytest.approx(expected[0], abs=3)))


def test_a_gif_with_a_stray_zero_or_cut_short_plays_its_whole_frames(daemon):
    gif = animation("GIF")
    upload("whole.gif", gif)
    first, second, third = frames_of("whole.gif", 3)
    upload("zero.gif", gif.replace(b"\0!\xf9", b"\0\0!\xf9"))
    assert frames_of("zero.gif", 3) == [first, second, third]
    upload("cut.gif", gif[:-9])
    assert frames_of("cut.gif", 3) == [first, second, first]


@pytest.mark.parametrize("drawn_at", [1, 10])
@pytest.mark.parametrize("size, side, corner", [((6, 11), 6, (0, 2)), ((13, 12), 12, (0, 0))])
def test_pixel_art_is_sharp_and_on_whole_pixels(daemon, drawn_at, size, side, corner):
    art = noise(1, (6, 6)).convert("RGB")
    upload("art.png", saved(art.resize([6 * drawn_at] * 2, Image.Resampling.NEAREST), "PNG"))
    expected = Image.new("RGB", size)
    expected.paste(art.resize((side, side), Image.Resampling.NEAREST), corner)
    assert frames_of("art.png", 1, size) == [expected.tobytes()]


def test_an_animation_and_a_show_can_play_once(daemon):
    red, green = (Image.new("RGB", SIZE, color) for color in ("red", "lime"))
    upload("a.png", saved(red, "PNG", save_all=True, append_images=[green], duration=[900, 20]))
    header = struct.pack("<4sHBBHIIB9x", b"PSEQ", 28, 0, 1, 28, 429, 46, 20)
    upload("a.fseq", header + 45 * red.tobytes() + green.tobytes())
    for name in ["a.png", "a.fseq"]:
        call("SetScene", scene={})
        eventually(lambda: any(shown()), False)
        call("SetScene", scene=scene(name, speed=10, parameters={"once": True}))
        eventually(shown, list(green.tobytes()))
        latched = int(call("GetStatus")["frames"]["latched"])
        while int(call("GetStatus")["frames"]["latched"]) < latched + 20:
            assert shown() == list(green.tobytes())
        assert frames_of(name, 3, once=True)[2] == green.tobytes()
        call("SetScene", scene=scene(name, speed=0, parameters={"once": True}))
        eventually(shown, list(red.tobytes()))
