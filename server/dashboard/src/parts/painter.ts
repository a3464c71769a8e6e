import type { GetLayoutResponse } from "../../gen/dotlight/v1/controller_pb";

/**
 * The lowest level at which a channel is drawn, so that an LED that is off is still faintly
 * visible.
 */
const UNLIT_LEVEL = 22;
/** The largest distance between two LEDs, in image pixels. */
const MAX_PITCH = 64;
/** The size that the image's longer side aims for, in image pixels. */
const TARGET_SIDE = 2048;
/** The limit on each side of the image, because browsers refuse much larger canvases. */
const MAX_SIDE = 16384;

export function context2d(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const found = canvas.getContext("2d");
  if (!found) throw new Error("this browser cannot draw on a canvas");
  return found;
}

/** Converts 8-bit RGB to an image, and raises every channel to at least `floor`. */
export function toImage(rgb: Uint8Array, width: number, floor = UNLIT_LEVEL): ImageData {
  const image = new ImageData(width, rgb.length / 3 / width);
  image.data.fill(255);
  rgb.forEach((value, at) => {
    image.data[at + Math.floor(at / 3)] = Math.max(value, floor);
  });
  return image;
}

/** Returns the shape of one LED as a tile: solid in the middle, with a soft edge. */
function ledShape(pitch: number): HTMLCanvasElement {
  const tile = document.createElement("canvas");
  tile.width = pitch;
  tile.height = pitch;
  const drawing = context2d(tile);
  const middle = pitch / 2;
  const glow = drawing.createRadialGradient(middle, middle, 0, middle, middle, middle);
  glow.addColorStop(0.68, "#fff");
  glow.addColorStop(0.76, "#fff3");
  glow.addColorStop(1, "#fff0");
  drawing.fillStyle = pitch < 4 ? "#fff" : glow;
  drawing.fillRect(0, 0, pitch, pitch);
  return tile;
}

/**
 * Returns a function that paints a preview on two canvases. `leds` gets round LEDs. `halo` gets one
 * image pixel for each pixel, and the style sheet blurs it. Only the pixels that a chip drives are
 * painted.
 */
export function makePainter(
  layout: GetLayoutResponse,
  leds: HTMLCanvasElement,
  halo: HTMLCanvasElement,
): (rgb: Uint8Array, offline: ReadonlySet<string>) => void {
  const { width = 1, height = 1 } = layout.canvas ?? {};
  const pitch = Math.min(MAX_PITCH, Math.ceil(TARGET_SIDE / Math.max(width, height)));
  halo.width = width;
  halo.height = height;
  leds.width = Math.min(width * pitch, MAX_SIDE);
  leds.height = Math.min(height * pitch, MAX_SIDE);

  const image = new ImageData(width, height);
  const drawing = context2d(leds);
  drawing.imageSmoothingEnabled = false;
  drawing.fillStyle = drawing.createPattern(ledShape(pitch), "repeat") ?? "#fff";

  return (rgb, offline): void => {
    if (rgb.length !== 3 * width * height) return;
    for (const chip of layout.chips) {
      const gain = offline.has(chip.name) ? 0 : 1;
      for (const { x, y, mono } of chip.pixels) {
        const index = y * width + x;
        const [red = 0, green = 0, blue = 0] = rgb.subarray(3 * index, 3 * index + 3);
        // A mono pixel shows the luminance, by the Rec. 709 weights. Squaring approximates gamma.
        const grey = Math.sqrt(0.2126 * red ** 2 + 0.7152 * green ** 2 + 0.0722 * blue ** 2);
        const color = mono ? [grey, grey, grey] : [red, green, blue];
        image.data.set(
          [...color.map((value) => Math.max(value * gain, UNLIT_LEVEL)), 255],
          4 * index,
        );
      }
    }
    context2d(halo).putImageData(image, 0, 0);
    // The small image is enlarged, and then masked with the tiled LED shape.
    drawing.globalCompositeOperation = "copy";
    drawing.drawImage(halo, 0, 0, leds.width, leds.height);
    drawing.globalCompositeOperation = "destination-in";
    drawing.fillRect(0, 0, leds.width, leds.height);
  };
}
