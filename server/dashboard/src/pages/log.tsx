import { timestampDate } from "@bufbuild/protobuf/wkt";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { LogEntry } from "../../gen/dotlight/v1/settings_pb";
import { Card } from "../parts/forms";
import { call, methods } from "../state/api";

const REFRESH_MS = 2000;

export function Log({ active }: { active: boolean }): JSX.Element {
  const [entries, setEntries] = useState<LogEntry[]>([]);
  useEffect(() => {
    if (!active) return;
    const refresh = (): Promise<void> =>
      call(methods.getLog).then(
        (log) => setEntries(log.entries),
        () => undefined,
      );
    refresh();
    const timer = setInterval(refresh, REFRESH_MS);
    return (): void => clearInterval(timer);
  }, [active]);
  const format = {
    weekday: "short",
    hour: "2-digit",
    minute: "2-digit",
    second: "2-digit",
  } as const;
  return (
    <Card title="Log" handlesReadOnly>
      <p class="note">These are the last 500 entries since the light started, newest first.</p>
      <ol class="log">
        {[...entries.entries()].reverse().map(([index, { time, level, text }]) => (
          <li key={index} class={level === "info" ? "" : "bad"}>
            <time>{time && timestampDate(time).toLocaleString(undefined, format)}</time>{" "}
            {level !== "info" && `${level}: `}
            {text}
          </li>
        ))}
      </ol>
    </Card>
  );
}
