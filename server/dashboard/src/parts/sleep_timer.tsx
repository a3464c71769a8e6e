import { timestampDate } from "@bufbuild/protobuf/wkt";
import type { JSX } from "preact";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";
import { Button, Card } from "./forms";

const CHOICES: [string, number][] = [
  ["15 min", 15],
  ["30 min", 30],
  ["1 hour", 60],
  ["2 hours", 120],
];

export function SleepTimer(): JSX.Element {
  const { status, attempt, catalog } = useLight();
  const set = (minutes: number): Promise<boolean> =>
    attempt(call(methods.setLight, { sleepS: 60 * minutes }));
  const left =
    status.offTime && timestampDate(status.offTime).getTime() - Date.now() - catalog.clockOffsetMs;
  return (
    <Card
      title="Sleep timer"
      extra={status.offTime && <Button onClick={() => set(0)}>Cancel the timer</Button>}
    >
      <p class="note">
        {left === undefined
          ? "The light can switch itself off after a while."
          : `The light goes off in ${Math.max(Math.round(left / 60_000), 1)} min.`}
      </p>
      <div class="row">
        {CHOICES.map(([label, minutes]) => (
          <Button key={label} disabled={!status.on} onClick={() => set(minutes)}>
            {label}
          </Button>
        ))}
      </div>
    </Card>
  );
}
