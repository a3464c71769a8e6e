import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { call, methods } from "./api";
import type { Daemon } from "./use_daemon";

/** Longer than a poll, so that a control does not jump back before the status has caught up. */
const SETTLE_MS = 1200;

/** A setting that shows the user's choice at once, and sends the choices one at a time, in order. */
function useSetting<T>(
  actual: T,
  send: (value: T) => Promise<unknown>,
  report: (problem: string) => void,
): [T, (value: T) => void] {
  const [chosen, setChosen] = useState<T>();
  const newest = useRef<T>();
  const queue = useRef<Promise<unknown>>(Promise.resolve());

  useEffect(() => {
    if (chosen === undefined) return;
    const timer = setTimeout(() => setChosen(undefined), SETTLE_MS);
    return (): void => clearTimeout(timer);
  }, [chosen]);

  const choose = (value: T): void => {
    setChosen(value);
    report("");
    newest.current = value;
    queue.current = queue.current
      .then(() => newest.current === value && send(value))
      .catch((error: Error) => report(error.message));
  };
  return [chosen ?? actual, choose];
}

export function Controls({ daemon: { status, effects } }: { daemon: Daemon }): JSX.Element {
  const [problem, setProblem] = useState("");
  const [percent, setPercent] = useSetting(
    Math.round(100 * status.brightness),
    (value) => call(methods.setBrightness, { level: { case: "brightness", value: value / 100 } }),
    setProblem,
  );
  const [effect, setEffect] = useSetting(
    status.effect,
    (name) => call(methods.setEffect, { name }),
    setProblem,
  );

  return (
    <section class="card">
      <h2>
        <label for="brightness">Brightness</label>
        <span class="figure">{percent}%</span>
      </h2>
      <input
        id="brightness"
        type="range"
        min={0}
        max={100}
        value={percent}
        onInput={(event) => setPercent(event.currentTarget.valueAsNumber)}
      />
      <h2>Effect</h2>
      <div class="effects">
        {effects.map(({ name, description }) => (
          <button
            key={name}
            type="button"
            aria-pressed={name === effect}
            onClick={() => setEffect(name)}
          >
            <strong>{name}</strong>
            <span>{description}</span>
          </button>
        ))}
      </div>
      {status.sources.some(({ shown }) => shown) && (
        <p class="note">A live source covers the effect until it stops sending.</p>
      )}
      {problem && (
        <p class="note bad" role="alert">
          {problem}
        </p>
      )}
    </section>
  );
}
