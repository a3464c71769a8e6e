import type { GetLayoutResponse } from "../../gen/dotlight/v1/controller_pb";

/** An LED that is off still shows, faintly. */
const UNLIT = 22;
const MAX_PITCH = 64;
const MAX_SIDE = 2048;
const MAX_WIDE = 16384;

export function context(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const found = canvas.getContext("2d");
  if (!found) throw new Error("this browser cannot draw on a canvas");
  return found;
}

/** From 8-bit RGB, with no channel below `floor`. */
export function toImage(rgb: Uint8Array, width: number, floor = UNLIT): ImageData {
  const image = new ImageData(width, rgb.length / 3 / width);
  image.data.fill(255);
  rgb.forEach((value, at) => {
    image.data[at + Math.floor(at / 3)] = Math.max(value, floor);
  });
  return image;
}

/** One LED's shape, to be tiled: solid in the middle, with a soft rim. */
function ledShape(pitch: number): HTMLCanvasElement {
  const tile = document.createElement("canvas");
  tile.width = pitch;
  tile.height = pitch;
  const pen = context(tile);
  const middle = pitch / 2;
  const glow = pen.createRadialGradient(middle, middle, 0, middle, middle, middle);
  glow.addColorStop(0.68, "#fff");
  glow.addColorStop(0.76, "#fff3");
  glow.addColorStop(1, "#fff0");
  pen.fillStyle = pitch < 4 ? "#fff" : glow;
  pen.fillRect(0, 0, pitch, pitch);
  return tile;
}

/**
 * Returns a function that paints a preview: as round LEDs on `leds`, and one pixel each on `halo`,
 * which the style sheet blurs. Only pixels that a chip drives are painted.
 */
export function makePainter(
  layout: GetLayoutResponse,
  leds: HTMLCanvasElement,
  halo: HTMLCanvasElement,
): (rgb: Uint8Array, offline: ReadonlySet<string>) => void {
  const { width = 1, height = 1 } = layout.canvas ?? {};
  const pitch = Math.min(MAX_PITCH, Math.ceil(MAX_SIDE / Math.max(width, height)));
  halo.width = width;
  halo.height = height;
  leds.width = Math.min(width * pitch, MAX_WIDE);
  leds.height = Math.min(height * pitch, MAX_WIDE);

  const image = new ImageData(width, height);
  const pen = context(leds);
  pen.imageSmoothingEnabled = false;
  pen.fillStyle = pen.createPattern(ledShape(pitch), "repeat") ?? "#fff";

  return (rgb, offline): void => {
    if (rgb.length !== 3 * width * height) return;
    for (const chip of layout.chips) {
      const gain = offline.has(chip.name) ? 0 : 1;
      for (const { x, y, mono } of chip.pixels) {
        const index = y * width + x;
        const [red = 0, green = 0, blue = 0] = rgb.subarray(3 * index, 3 * index + 3);
        const grey = Math.sqrt(0.2126 * red ** 2 + 0.7152 * green ** 2 + 0.0722 * blue ** 2);
        const color = mono ? [grey, grey, grey] : [red, green, blue];
        image.data.set([...color.map((value) => Math.max(value * gain, UNLIT)), 255], 4 * index);
      }
    }
    context(halo).putImageData(image, 0, 0);
    pen.globalCompositeOperation = "copy";
    pen.drawImage(halo, 0, 0, leds.width, leds.height);
    pen.globalCompositeOperation = "destination-in";
    pen.fillRect(0, 0, leds.width, leds.height);
  };
}
