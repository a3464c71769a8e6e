import type { JSX } from "preact";
import { useLight } from "../state/light";
import { HISTORY_MS, type Sample } from "../state/use_daemon";

interface Props {
  title: string;
  pick: (sample: Sample) => number | undefined;
  format: (value: number) => string;
  /** A value at which to draw a horizontal line. 0 draws no line. */
  mark?: number;
}

/** Plots one value over the last minute. The vertical axis starts at zero. */
export function Plot({ title, pick, format, mark = 0 }: Props): JSX.Element {
  const { history } = useLight();
  const now = history.at(-1)?.at ?? 0;
  const points = history.flatMap((sample) => {
    const value = pick(sample);
    return value === undefined ? [] : [{ x: 100 * (1 + (sample.at - now) / HISTORY_MS), value }];
  });
  const peak = Math.max(0, ...points.map(({ value }) => value));
  const top = 1.15 * Math.max(peak, mark) || 1;
  const y = (value: number): number => 100 * (1 - value / top);
  const line = points.map(({ x, value }) => `${x},${y(value)}`).join(" ");
  const last = points.at(-1);
  return (
    <div class="plot">
      <p>
        <span>{title}</span>
        <strong>{last ? format(last.value) : "–"}</strong>
      </p>
      <svg
        viewBox="0 0 100 100"
        preserveAspectRatio="none"
        role="img"
        aria-label={`${title} over the last minute, at most ${format(peak)}`}
      >
        <polygon points={`${points[0]?.x ?? 100},100 ${line} 100,100`} />
        <polyline points={line} />
        {mark > 0 && <line x2={100} y1={y(mark)} y2={y(mark)} />}
      </svg>
      <p class="axis">
        <span>a minute ago</span>
        <span>{mark > 0 ? `line at ${format(mark)}` : `peak ${format(peak)}`}</span>
      </p>
    </div>
  );
}
