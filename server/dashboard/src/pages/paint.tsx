import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Button, Card, Checkbox, confirmReplace, Form, NameField } from "../parts/forms";
import { context2d, makePainter, toImage } from "../parts/painter";
import { call, methods } from "../state/api";
import { upload } from "../state/files";
import { useLight } from "../state/light";
import { usePainting } from "../state/use_painting";
import { useUnsavedWarning } from "../state/use_unsaved";

type Point = [number, number];

const COLORS = {
  red: "#ff0000",
  orange: "#ff8000",
  yellow: "#ffe000",
  green: "#00ff40",
  cyan: "#00e0ff",
  blue: "#2040ff",
  pink: "#ff30c0",
  white: "#ffffff",
};
const STEPS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const MAX_UNDO = 50;

function toPng(rgb: Uint8Array, width: number, height: number): Promise<Blob> {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  context2d(canvas).putImageData(toImage(rgb, width, 0), 0, 0);
  return new Promise((resolve, reject) =>
    canvas.toBlob((png) =>
      png ? resolve(png) : reject(new Error("this browser cannot make a PNG")),
    ),
  );
}

export function Paint({ active }: { active: boolean }): JSX.Element {
  const { layout, catalog, readOnly, choose, attempt } = useLight();
  const { width = 1, height = 1 } = layout.canvas ?? {};
  const { pixels, markChanged, live, setLive } = usePainting();
  const [color, setColor] = useState(COLORS.orange);
  const [[x, y], setCursor] = useState<Point>([0, 0]);
  const [name, setName] = useState("");
  const [unsaved, setUnsaved] = useState(false);
  useUnsavedWarning(unsaved);
  const leds = useRef<HTMLCanvasElement>(null);
  const draw = useRef<() => void>();
  const lastPoint = useRef<Point>();
  const undoStack = useRef<Uint8Array[]>([]);

  useEffect(() => {
    if (!leds.current) return;
    const paint = makePainter(layout, leds.current, document.createElement("canvas"));
    draw.current = (): void => paint(pixels, new Set());
    draw.current();
  }, [layout, pixels]);

  useEffect(() => {
    if (!active) setLive(false);
  }, [active]);

  const show = (): void => {
    draw.current?.();
    markChanged();
    setUnsaved(pixels.some(Boolean));
  };
  const pushUndo = (): void => {
    undoStack.current = [...undoStack.current.slice(1 - MAX_UNDO), pixels.slice()];
  };
  const rgb = [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16));
  const stroke = ([fromX, fromY]: Point, [toX, toY]: Point): void => {
    const steps = Math.max(Math.abs(toX - fromX), Math.abs(toY - fromY), 1);
    for (let step = 0; step <= steps; ++step) {
      const between = (from: number, to: number): number =>
        Math.round(from + ((to - from) * step) / steps);
      pixels.set(rgb, 3 * (between(fromY, toY) * width + between(fromX, toX)));
    }
    show();
  };
  const fill = (values: number[]): void => {
    pushUndo();
    for (let at = 0; at < pixels.length; at += 3) pixels.set(values, at);
    show();
  };
  const undo = (): void => {
    const before = undoStack.current.pop();
    if (before?.length !== pixels.length) return;
    pixels.set(before);
    show();
  };

  const open = async (file: string): Promise<void> => {
    if (unsaved && !confirm("Replace the painting that you have not kept?")) return;
    const [frame] = (await call(methods.previewEffect, { name: file, media: true, width, height }))
      .frames;
    pushUndo();
    pixels.set(frame ?? []);
    show();
    setUnsaved(false);
    setName(file.replace(/\.[^.]*$/, ""));
  };
  // The library page links to "#paint/NAME".
  useEffect(() => {
    const [, file] = location.hash.split("/");
    if (!active || !file) return;
    history.replaceState(null, "", "#paint");
    attempt(Promise.resolve(file).then(decodeURIComponent).then(open));
  }, [active]);

  const clampToCanvas = (column: number, row: number): Point => [
    Math.max(0, Math.min(width - 1, Math.floor(column))),
    Math.max(0, Math.min(height - 1, Math.floor(row))),
  ];
  const onPointer = (event: JSX.TargetedPointerEvent<HTMLElement>): void => {
    if (readOnly || event.buttons !== 1 || (event.type === "pointermove" && !lastPoint.current))
      return;
    const box = event.currentTarget.getBoundingClientRect();
    const at = clampToCanvas(
      ((event.clientX - box.x) / box.width) * width,
      ((event.clientY - box.y) / box.height) * height,
    );
    if (!lastPoint.current) {
      event.currentTarget.setPointerCapture(event.pointerId);
      pushUndo();
    }
    stroke(lastPoint.current ?? at, at);
    lastPoint.current = at;
    setCursor(at);
  };
  const onKey = (event: KeyboardEvent): void => {
    const step = STEPS[event.key];
    if (!step && event.key !== " " && event.key !== "Enter") return;
    event.preventDefault();
    const at = clampToCanvas(x + (step?.[0] ?? 0), y + (step?.[1] ?? 0));
    setCursor(at);
    if (step && !event.shiftKey) return;
    pushUndo();
    stroke([x, y], at);
  };
  const saveAsPicture = async (): Promise<void> => {
    const file = `${name.replace(/\.png$/i, "")}.png`;
    if (!confirmReplace(file, catalog.media)) return;
    await upload(file, await toPng(pixels, width, height));
    choose({ play: { case: "media", value: file }, topLayer: true });
    setUnsaved(false);
    setLive(false);
  };

  return (
    <Card
      title="Paint"
      extra={<Checkbox label="Show on the LEDs" value={live} onChange={setLive} />}
    >
      <div class="row">
        {Object.entries(COLORS).map(([colorName, value]) => (
          <Button
            key={colorName}
            class="color-button"
            style={{ background: value }}
            aria-label={colorName}
            aria-pressed={color === value}
            onClick={() => setColor(value)}
          />
        ))}
        <input
          type="color"
          aria-label="Any colour"
          value={color}
          onInput={(event) => setColor(event.currentTarget.value)}
        />
      </div>
      <div class="paint-canvas-frame">
        <button
          type="button"
          class="panel paint-canvas"
          style={{ "--columns": width, "--rows": height }}
          aria-label={`Canvas, at column ${x} and row ${y}`}
          onPointerDown={onPointer}
          onPointerMove={onPointer}
          onLostPointerCapture={() => {
            lastPoint.current = undefined;
          }}
          onKeyDown={onKey}
        >
          <canvas ref={leds} />
          <svg viewBox={`0 0 ${width} ${height}`} aria-hidden="true">
            <rect x={x} y={y} width={1} height={1} rx={0.2} />
          </svg>
        </button>
      </div>
      <div class="row">
        <Button aria-pressed={color === "#000000"} onClick={() => setColor("#000000")}>
          Eraser
        </Button>
        <Button onClick={() => fill(rgb)}>Fill</Button>
        <Button onClick={() => fill([0, 0, 0])}>Clear</Button>
        <Button onClick={undo}>Undo</Button>
        <span class="note">Arrow keys move; Space or Shift paints.</span>
      </div>
      <Form onSubmit={() => attempt(saveAsPicture())}>
        <div class="row">
          <NameField label="Name of the picture" value={name} onChange={setName} />
          <button type="submit" class="primary">
            Keep as a picture
          </button>
        </div>
      </Form>
    </Card>
  );
}
