import type { GetLayoutResponse } from "../../gen/dotlight/v1/controller_pb";
import { BlendMode, type Layer } from "../../gen/dotlight/v1/scenes_pb";
import { call, methods } from "../state/api";

export const WIDTH = 17;
export const HEIGHT = 11;
export const RATE = 15;
const FRAMES = 4 * RATE;
/** The daemon's limit on the pixels of all frames of one preview. */
const MAX_PIXELS = 262_144;

/** Each function takes the levels below and on top, from 0 to 1. KEY is close to LIGHTEN. */
const BLENDS: Partial<Record<BlendMode, (below: number, top: number) => number>> = {
  [BlendMode.ADD]: (below, top) => Math.min(below + top, 1),
  [BlendMode.MULTIPLY]: (below, top) => below * top,
  [BlendMode.SCREEN]: (below, top) => below + top - below * top,
  [BlendMode.LIGHTEN]: Math.max,
  [BlendMode.KEY]: Math.max,
};

/** Returns the first pixel and the number of pixels of the thumbnail that a side of a zone covers. */
function scaled(start: number, length: number, whole: number, pixels: number): [number, number] {
  const first = Math.floor((start * pixels) / whole);
  return [first, Math.max(Math.floor(((start + length) * pixels) / whole) - first, 1)];
}

async function drawLayer(
  layer: Layer,
  layout: GetLayoutResponse,
  onto: Uint8Array[],
): Promise<void> {
  const { content, parameters, speed = 1, opacity = 1 } = layer;
  if (content.case !== "effect" && content.case !== "media") return;
  const canvas = layout.canvas ?? { width: 1, height: 1 };
  const zone = layout.zones.find(({ name }) => name === layer.zone) ?? { ...canvas, x: 0, y: 0 };
  const [left, columns] = scaled(zone.x, zone.width, canvas.width, WIDTH);
  const [top, rows] = scaled(zone.y, zone.height, canvas.height, HEIGHT);
  // A show has a pixel for each of its zone's, so it cannot be drawn at another size.
  const { width, height } = /\.fseq$/i.test(content.value)
    ? zone
    : { width: columns, height: rows };
  const { frames } = await call(methods.previewEffect, {
    name: content.value,
    media: content.case === "media",
    parameters,
    width,
    height,
    frames: Math.min(FRAMES, Math.floor(MAX_PIXELS / width / height)),
    startS: 6,
    stepS: speed / RATE,
  });
  const blend = BLENDS[layer.blend] ?? ((_below, level): number => level);
  onto.forEach((rgb, number) => {
    const frame = frames[number % frames.length];
    for (let at = 0; at < 3 * rows * columns; at++) {
      const [x, y] = [Math.floor(at / 3) % columns, Math.floor(at / 3 / columns)];
      const from = Math.floor((y * height) / rows) * width + Math.floor((x * width) / columns);
      const to = 3 * ((top + y) * WIDTH + left + x) + (at % 3);
      const below = (rgb[to] ?? 0) / 255;
      const blended = blend(below, (frame?.[3 * from + (at % 3)] ?? 0) / 255);
      rgb[to] = Math.round(255 * (below + opacity * (blended - below)));
    }
  });
}

/** Returns a few seconds of a scene, as small frames of 8-bit RGB. Live layers are left out. */
export async function previewScene(
  layers: Layer[],
  layout: GetLayoutResponse,
): Promise<Uint8Array[]> {
  const frames = Array.from({ length: FRAMES }, () => new Uint8Array(3 * WIDTH * HEIGHT));
  for (const layer of layers) await drawLayer(layer, layout, frames);
  return frames;
}
