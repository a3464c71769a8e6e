import type { ComponentChildren, JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { Checkbox, Select } from "../parts/forms";
import { type Path, useSettings } from "./document";

/** What the daemon gives in place of a password, and takes to mean the same one. */
const HIDDEN = "(hidden)";

interface Props {
  label: string;
  path: Path;
  /** What holds while the field is empty. */
  otherwise?: string;
}

function Labelled({
  label,
  children,
}: {
  label: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <div class="setting">
      <span aria-hidden="true">{label}</span>
      {children}
    </div>
  );
}

/** Returns a number, or a list of them with commas between. Anything else is left for the check. */
function toNumbers(text: string): unknown {
  const values = text
    .split(",")
    .map((part) => (part.trim() === "" || Number.isNaN(Number(part)) ? part : Number(part)));
  return values.length === 1 ? values[0] : values;
}

/** A field for a text, or with `numeric` for one or more numbers. An empty field removes its key. */
export function Field({
  label,
  path,
  otherwise,
  numeric,
  secret,
}: Props & { numeric?: boolean; secret?: boolean }): JSX.Element {
  const { get, set } = useSettings();
  // The raw text is kept while the user types, because it may not be a whole value yet.
  const [typed, setTyped] = useState<string>();
  const hidden = secret === true && get(path) === HIDDEN;
  const hadSecret = useRef(false);
  hadSecret.current ||= hidden;
  return (
    <Labelled label={label}>
      <input
        type={secret ? "password" : "text"}
        autocomplete={secret ? "new-password" : "off"}
        aria-label={label}
        placeholder={hidden ? "unchanged" : otherwise}
        value={typed ?? (hidden ? "" : [get(path) ?? ""].flat().join(", "))}
        onInput={({ currentTarget: { value } }) => {
          setTyped(value);
          if (value !== "") set([path, numeric ? toNumbers(value) : value]);
        }}
        onBlur={() => {
          // The key stays while the user types, because removing it would remove its comments.
          if (typed === "") set([path, hadSecret.current ? HIDDEN : undefined]);
          setTyped(undefined);
        }}
      />
    </Labelled>
  );
}

export function ChoiceField({
  label,
  path,
  otherwise = "the default",
  choices,
}: Props & { choices: string[] }): JSX.Element {
  const { get, set } = useSettings();
  const value = [get(path) ?? ""].flat().join(", ");
  // A choice such as 8 or true is written without quotes.
  const plain = (text: string): unknown =>
    text === "true" || text === "false" ? text === "true" : toNumbers(text);
  return (
    <Labelled label={label}>
      <Select
        label={label}
        value={value}
        options={[["", `(${otherwise})`], ...new Set([...choices, ...(value ? [value] : [])])]}
        onChange={(text) => set([path, text === "" ? undefined : plain(text)])}
      />
    </Labelled>
  );
}

/** A section that is switched on by being in the file. It gets `initial` when it is first added. */
export function Section({
  label,
  path,
  initial,
  children,
}: Props & { initial: unknown; children: ComponentChildren }): JSX.Element {
  const { get, set } = useSettings();
  const [removed, setRemoved] = useState<unknown>();
  const value = get(path);
  const toggle = (on: boolean): void => {
    setRemoved(value);
    set([path, on ? (removed ?? initial) : undefined]);
  };
  return (
    <fieldset class="item" aria-label={`${label} settings`}>
      <Checkbox label={label} value={value !== undefined} onChange={toggle} />
      {value !== undefined && children}
    </fieldset>
  );
}
