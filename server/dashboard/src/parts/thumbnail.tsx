import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Layer } from "../../gen/dotlight/v1/scenes_pb";
import { useLight } from "../state/light";
import { context2d, toImage } from "./painter";
import { HEIGHT, previewScene, RATE, WIDTH } from "./scene_preview";

/** Previews are requested one at a time, so that they do not delay other calls. */
let queue: Promise<unknown> = Promise.resolve();

interface FilmProps {
  /** The frames. Until they have come, the film is shown as pending. */
  images: ImageData[] | undefined;
  onVisible?: (visible: boolean) => void;
}

/** Plays frames in a loop, for as long as it is in view. */
export function Film({ images, onVisible }: FilmProps): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [visible, setVisible] = useState(false);

  useEffect(() => {
    const observer = new IntersectionObserver((entries) =>
      setVisible(entries.at(-1)?.isIntersecting ?? false),
    );
    if (canvas.current) observer.observe(canvas.current);
    return (): void => observer.disconnect();
  }, []);

  useEffect(() => onVisible?.(visible), [visible, onVisible]);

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

  const { width = WIDTH, height = HEIGHT } = images?.[0] ?? {};
  return (
    <canvas
      ref={canvas}
      class={images ? "thumbnail" : "thumbnail pending"}
      style={{ "--columns": width, "--rows": height }}
      width={width}
      height={height}
    />
  );
}

/**
 * Plays a few seconds of a scene. The frames are fetched when the thumbnail comes into view, and
 * again when `version` changes.
 */
export function Thumbnail({ layers, version }: { layers: Layer[]; version: unknown }): JSX.Element {
  const { layout } = useLight();
  const [visible, setVisible] = useState(false);
  const [images, setImages] = useState<ImageData[]>();
  const fetched = useRef<{ version: unknown }>();

  useEffect(() => {
    if (!visible || (fetched.current && fetched.current.version === version)) return;
    fetched.current = { version };
    queue = queue
      .then(() => previewScene(layers, layout))
      .then(
        (frames) => setImages(frames.map((rgb) => toImage(rgb, WIDTH))),
        () => setImages([]),
      );
  }, [visible, layers, layout, version]);

  return <Film images={images} onVisible={setVisible} />;
}
