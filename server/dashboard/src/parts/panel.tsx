import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { GetStatusResponse } from "../../gen/dotlight/v1/controller_pb";
import { ChipState } from "../../gen/dotlight/v1/status_pb";
import { useLight } from "../state/light";
import type { Connection } from "../state/use_daemon";
import { makePainter } from "./painter";

/** Returns the words that follow "Showing" under the preview. */
function describeContent(status: GetStatusResponse): string {
  if (status.selfTestRunning) return "a self-test";
  if (status.lightingChip) return `dots of ${status.lightingChip}`;
  if (!status.on) return `nothing: ${status.darkReason}`;
  const sources = status.sources.filter(({ shown }) => shown).map(({ name }) => name);
  return sources.join(", ") || status.preset || status.effect || "nothing";
}

/** Returns an SVG path that draws a circle around the pixel at (x, y). */
function circlePath(x: number, y: number): string {
  return `M${x} ${y + 0.5}a.5 .5 0 1 0 1 0a.5 .5 0 1 0 -1 0`;
}

/** Shows a live preview of the latched frame. */
export function Panel({ preview }: Pick<Connection, "preview">): JSX.Element {
  const { layout, status } = useLight();
  const leds = useRef<HTMLCanvasElement>(null);
  const halo = useRef<HTMLCanvasElement>(null);
  const offline = useRef(new Set<string>());
  offline.current = new Set(
    status.chips.filter((chip) => chip.state !== ChipState.OK).map((chip) => chip.name),
  );

  useEffect(() => {
    if (!leds.current || !halo.current) return;
    const paint = makePainter(layout, leds.current, halo.current);
    let painted: Uint8Array | undefined;
    let request = requestAnimationFrame(function draw(): void {
      if (preview.current && preview.current !== painted) paint(preview.current, offline.current);
      painted = preview.current;
      request = requestAnimationFrame(draw);
    });
    return (): void => cancelAnimationFrame(request);
  }, [layout, preview]);

  const { width = 1, height = 1 } = layout.canvas ?? {};
  const faults = status.chips.flatMap((chip) => chip.faults);
  return (
    <figure>
      <div class="panel" style={{ "--columns": width, "--rows": height }}>
        <canvas class="halo" ref={halo} />
        <canvas class="leds" ref={leds} role="img" aria-label="The LEDs as they are now" />
        {faults.length > 0 && (
          <svg viewBox={`0 0 ${width} ${height}`} role="img" aria-label="Rings mark failed LEDs">
            <path
              d={faults.map(({ pixel }) => circlePath(pixel?.x ?? 0, pixel?.y ?? 0)).join("")}
            />
          </svg>
        )}
      </div>
      <figcaption>
        <span>
          Showing <strong>{describeContent(status)}</strong>
        </span>
        <span>
          {width} × {height} pixels
        </span>
      </figcaption>
    </figure>
  );
}
