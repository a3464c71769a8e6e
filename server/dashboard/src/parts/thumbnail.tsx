import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { call, methods } from "../state/api";
import { context2d, toImage } from "./painter";

const WIDTH = 17;
const HEIGHT = 11;
const RATE = 15;

/** Previews are requested one at a time, so that they do not delay other calls. */
let queue: Promise<unknown> = Promise.resolve();

/**
 * Plays a few seconds of an effect. The frames are fetched when the thumbnail comes into view, and
 * again when `version` changes.
 */
export function Thumbnail({ name, version }: { name: string; version: unknown }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [visible, setVisible] = useState(false);
  const [images, setImages] = useState<ImageData[]>();
  const fetched = useRef<{ version: unknown }>();

  useEffect(() => {
    const observer = new IntersectionObserver((entries) =>
      setVisible(entries.at(-1)?.isIntersecting ?? false),
    );
    if (canvas.current) observer.observe(canvas.current);
    return (): void => observer.disconnect();
  }, []);

  useEffect(() => {
    if (!visible || (fetched.current && fetched.current.version === version)) return;
    fetched.current = { version };
    const request = {
      name,
      width: WIDTH,
      height: HEIGHT,
      frames: 4 * RATE,
      startS: 6,
      stepS: 1 / RATE,
    };
    queue = queue
      .then(() => call(methods.previewEffect, request))
      .then(
        ({ frames }) => setImages(frames.map((rgb) => toImage(rgb, WIDTH))),
        () => setImages([]),
      );
  }, [visible, name, version]);

  useEffect(() => {
    if (!canvas.current || !visible) return;
    const drawing = context2d(canvas.current);
    let frame = 0;
    const draw = (): void =>
      drawing.putImageData(
        images?.[frame++ % images.length] ?? toImage(new Uint8Array(3 * WIDTH * HEIGHT), WIDTH),
        0,
        0,
      );
    draw();
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) return;
    const timer = setInterval(draw, 1000 / RATE);
    return (): void => clearInterval(timer);
  }, [images, visible]);

  return (
    <canvas
      ref={canvas}
      class={images ? "thumbnail" : "thumbnail pending"}
      width={WIDTH}
      height={HEIGHT}
    />
  );
}
