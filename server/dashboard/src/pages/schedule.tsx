import { create, equals } from "@bufbuild/protobuf";
import { timestampMs } from "@bufbuild/protobuf/wkt";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type ScheduleEntry, ScheduleEntrySchema } from "../../gen/dotlight/v1/scenes_pb";
import { Button, Card, EditForm, NumberField, Select, withItem } from "../parts/forms";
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

/** A time input needs two digits in each part, but the daemon also accepts "7:30". */
function withTwoDigits(time: string): string {
  return time.replace(/\b\d\b/g, "0$&");
}

/** Edits the earliest or the latest time of an entry. It may be left empty. */
function Bound({
  label,
  time = "",
  onChange,
}: {
  label: string;
  time?: string;
  onChange: (time?: string) => void;
}): JSX.Element {
  // The command and the API can also give a bound that a time input cannot show.
  const plain = !/^\s*(sun|24)/i.test(time);
  return (
    <label class="unit">
      {label}
      <input
        type={plain ? "time" : "text"}
        step={withTwoDigits(time).length > 5 ? 1 : 60}
        value={plain ? withTwoDigits(time) : time}
        onChange={(event) => onChange(event.currentTarget.value || undefined)}
      />
    </label>
  );
}

/** Edits a time on the clock, or sunrise or sunset with an offset. */
function TimeField({
  time,
  onChange,
}: {
  time: string;
  onChange: (time: string) => void;
}): JSX.Element {
  const [, sun, sign, hours = 0, minutes = 0] =
    /^(sunrise|sunset)(?:([+-])(\d+):(\d+))?/.exec(time.toLowerCase().replaceAll(" ", "")) ?? [];
  const offset = (sign === "-" ? -1 : 1) * (60 * Number(hours) + Number(minutes));
  const withOffset = (event: string, by = 0): string => {
    const span = new Date(60_000 * Math.abs(by)).toISOString().slice(11, 16);
    return by === 0 ? event : `${event}${by < 0 ? "-" : "+"}${span}`;
  };
  const clock = withTwoDigits(time);
  return (
    <>
      <Select
        label="When"
        value={sun ?? (time.startsWith("24:") ? "24:00" : "19:00")}
        options={[
          ["19:00", "At"],
          ["sunrise", "At sunrise"],
          ["sunset", "At sunset"],
          ["24:00", "At the day’s end"],
        ]}
        onChange={(kind) => onChange(kind.startsWith("sun") ? withOffset(kind, offset) : kind)}
      />
      {sun && (
        <NumberField
          label="Minutes later"
          unit="min later"
          min={-720}
          max={720}
          value={offset || undefined}
          onChange={(by) => onChange(withOffset(sun, by))}
        />
      )}
      {!sun && !time.startsWith("24:") && (
        <input
          type="time"
          aria-label="Time"
          required
          step={clock.length > 5 ? 1 : 60}
          value={clock}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      )}
    </>
  );
}

/** Says what time it is by the light's own clock, and when the schedule will next act. */
function Clock(): JSX.Element {
  const { scenes, clockOffsetMs } = useLight().catalog;
  const { localTime, nextScheduleTime } = scenes;
  const format = (ms: number, offsetS = 0, withDate = false): string =>
    new Date(ms + 1000 * offsetS).toLocaleString(undefined, {
      timeZone: "UTC",
      weekday: "short",
      hour: "numeric",
      minute: "2-digit",
      ...(withDate && { day: "numeric", month: "short" }),
    });
  const next = scenes.schedule[scenes.nextScheduleEntry];
  const actions = [
    next?.on !== undefined && (next.on ? "on" : "off"),
    next?.play.value,
    next?.brightness !== undefined && `${Math.round(100 * next.brightness)}%`,
  ];
  return (
    <p class="note">
      The light’s own time is{" "}
      <strong>
        {format(Date.now() + clockOffsetMs, localTime?.utcOffsetS)} {localTime?.zone}
      </strong>
      .
      {nextScheduleTime && (
        <>
          {" "}
          Next, on{" "}
          <strong>{format(timestampMs(nextScheduleTime), localTime?.nextUtcOffsetS, true)}</strong>:{" "}
          {actions.filter(Boolean).join(", ")}.
        </>
      )}
      {!localTime?.hasLocation && " For sunrise and sunset, give the configuration a location."}
    </p>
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
  return (
    <fieldset class="item" aria-label={label}>
      <div class="row">
        <TimeField time={entry.time} onChange={(time) => onChange({ ...entry, time })} />
        <Select
          label="Switch"
          value={String(entry.on ?? (entry.brightness ? true : undefined))}
          options={[
            ["true", "Switch on"],
            ["false", "Switch off"],
            ["undefined", "Do not switch"],
          ]}
          onChange={(text) =>
            onChange({ ...entry, on: text === "undefined" ? undefined : text === "true" })
          }
        />
      </div>
      {(/sun/i.test(entry.time) || entry.notBefore || entry.notAfter) && (
        <div class="row">
          <Bound
            label="Not before"
            time={entry.notBefore}
            onChange={(notBefore) => onChange({ ...entry, notBefore })}
          />
          <Bound
            label="Not after"
            time={entry.notAfter}
            onChange={(notAfter) => onChange({ ...entry, notAfter })}
          />
        </div>
      )}
      <div class="row">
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

function without(entries: ScheduleEntry[], others: ScheduleEntry[]): ScheduleEntry[] {
  return entries.filter((one) => !others.some((other) => equals(ScheduleEntrySchema, one, other)));
}

export function Schedule(): JSX.Element {
  const saved = useLight().catalog.scenes.schedule;
  const [draft, setDraft] = useState<{ entries: ScheduleEntry[]; previous: ScheduleEntry[] }>();
  useUnsavedWarning(draft !== undefined);
  const { entries = saved, previous = saved } = draft ?? {};
  const edit = (others: ScheduleEntry[]): void => setDraft({ entries: others, previous });
  const add = (): void =>
    edit([...entries, create(ScheduleEntrySchema, { time: "19:00", on: true })]);
  const save = (): Promise<void> =>
    call(methods.setSchedule, { entries, previous: { entries: previous } }).then(() =>
      setDraft(undefined),
    );
  /** Repeats the draft's removals and additions on the newest schedule, as a new draft. */
  const combine = async (): Promise<void> => {
    const { schedule } = await call(methods.getScenes);
    const kept = without(schedule, without(previous, entries));
    const added = without(entries, [...previous, ...kept]);
    setDraft({ entries: [...kept, ...added], previous: schedule });
  };
  return (
    <Card title="Schedule" extra={<Button onClick={add}>Add a time</Button>}>
      <Clock />
      <EditForm draft={draft} ways={{ "Combine both": combine }} onSubmit={save}>
        {[...entries.entries()].map(([index, entry]) => (
          <Entry
            key={index}
            entry={entry}
            label={`time ${index + 1}`}
            onChange={(other) => edit(withItem(entries, index, other))}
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
      </EditForm>
    </Card>
  );
}
