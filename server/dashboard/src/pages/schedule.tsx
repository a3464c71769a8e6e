import { create } from "@bufbuild/protobuf";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type ScheduleEntry, ScheduleEntrySchema } from "../../gen/dotlight/v1/scenes_pb";
import { Button, Card, Form, NumberField, Select, withItem } from "../parts/forms";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";
import { useUnsavedWarning } from "../state/use_unsaved";

const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

function Days({
  days,
  onChange,
}: {
  days: string[];
  onChange: (days: string[]) => void;
}): JSX.Element {
  const on = DAYS.filter(
    (day) => days.length === 0 || days.some((each) => each.toLowerCase().startsWith(day)),
  );
  const toggle = (day: string): void => {
    const others = DAYS.filter((each) => on.includes(each) !== (each === day));
    // The last day cannot be switched off, because an empty list means every day.
    if (others.length > 0) onChange(others.length === DAYS.length ? [] : others);
  };
  return (
    <div class="days">
      {DAYS.map((day) => (
        <Button key={day} aria-pressed={on.includes(day)} onClick={() => toggle(day)}>
          {day}
        </Button>
      ))}
    </div>
  );
}

interface EntryProps {
  entry: ScheduleEntry;
  label: string;
  /** Called with the changed entry, or with no argument to remove the entry. */
  onChange: (entry?: ScheduleEntry) => void;
}

function Entry({ entry, label, onChange }: EntryProps): JSX.Element {
  const { presets, playlists } = useLight().catalog.scenes;
  const plays: ScheduleEntry["play"][] = [
    { case: undefined },
    ...presets.map(({ name }) => ({ case: "preset", value: name }) as const),
    ...playlists.map(({ name }) => ({ case: "playlist", value: name }) as const),
  ];
  const textOf = (play: ScheduleEntry["play"]): string =>
    play.case ? `${play.value} (${play.case})` : "The same scene";
  // A time input needs two digits in each part, but the daemon also accepts "7:30".
  const time = entry.time.replace(/\b\d\b/g, "0$&");
  return (
    <fieldset class="item" aria-label={label}>
      <div class="row">
        <input
          type="time"
          aria-label="Time"
          required
          step={time.length > 5 ? 1 : 60}
          value={time}
          onInput={(event) => onChange({ ...entry, time: event.currentTarget.value })}
        />
        <Select
          label="What plays"
          value={textOf(entry.play)}
          options={plays.map(textOf)}
          onChange={(text) =>
            onChange({ ...entry, play: plays.find((play) => textOf(play) === text) ?? entry.play })
          }
        />
        <NumberField
          label="Percent"
          unit="% bright"
          min={0}
          max={100}
          value={
            entry.brightness === undefined ? undefined : Number((100 * entry.brightness).toFixed(2))
          }
          onChange={(percent) =>
            onChange({ ...entry, brightness: percent === undefined ? undefined : percent / 100 })
          }
        />
        <Button aria-label="Remove" onClick={() => onChange()}>
          ×
        </Button>
      </div>
      <Days days={entry.days} onChange={(days) => onChange({ ...entry, days })} />
    </fieldset>
  );
}

export function Schedule(): JSX.Element {
  const { catalog, attempt } = useLight();
  const [draft, setDraft] = useState<ScheduleEntry[]>();
  useUnsavedWarning(draft !== undefined);
  const entries = draft ?? catalog.scenes.schedule;
  const add = (): void =>
    setDraft([...entries, create(ScheduleEntrySchema, { time: "19:00", brightness: 1 })]);
  return (
    <Card title="Schedule" extra={<Button onClick={add}>Add a time</Button>}>
      <p class="note">
        Sets the scene or the brightness at a time of day, by the light’s own clock.
      </p>
      <Form
        onSubmit={async () =>
          (await attempt(call(methods.setSchedule, { entries }))) && setDraft(undefined)
        }
      >
        {[...entries.entries()].map(([index, entry]) => (
          <Entry
            key={index}
            entry={entry}
            label={`time ${index + 1}`}
            onChange={(other) => setDraft(withItem(entries, index, other))}
          />
        ))}
        {draft && (
          <div class="row">
            <span class="grow" />
            <Button onClick={() => setDraft(undefined)}>Cancel</Button>
            <button type="submit" class="primary">
              Save schedule
            </button>
          </div>
        )}
      </Form>
    </Card>
  );
}
