import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { ChipState } from "../gen/dotlight/v1/status_pb";
import { makePainter } from "./painter";
import type { Connection, Daemon } from "./use_daemon";

interface Props {
  daemon: Daemon;
  preview: Connection["preview"];
}

function ring(x: number, y: number): string {
  return `M${x} ${y + 0.5}a.5 .5 0 1 0 1 0a.5 .5 0 1 0 -1 0`;
}

/** The latched frame, live. */
export function Panel({ daemon: { layout, status }, preview }: Props): JSX.Element {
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
  const source = status.sources.find(({ shown }) => shown);
  const faults = status.chips.flatMap((chip) => chip.faults);
  return (
    <figure class="stage">
      <div class="panel" style={{ "--columns": width, "--rows": height }}>
        <canvas class="halo" ref={halo} />
        <canvas class="leds" ref={leds} role="img" aria-label="The LEDs as they are now" />
        {faults.length > 0 && (
          <svg viewBox={`0 0 ${width} ${height}`} role="img" aria-label="Rings mark failed LEDs">
            <path d={faults.map(({ pixel }) => ring(pixel?.x ?? 0, pixel?.y ?? 0)).join("")} />
          </svg>
        )}
      </div>
      <figcaption>
        <span>
          Showing{" "}
          <strong>
            {status.selfTestRunning
              ? "a self-test"
              : (source?.name ?? (status.preset || status.effect || "nothing"))}
          </strong>
        </span>
        <span>
          {width} × {height} pixels
        </span>
      </figcaption>
    </figure>
  );
}
