import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { useLight } from "../state/light";

interface CardProps {
  title: string;
  /** To the right of the title. */
  extra?: ComponentChildren;
  /** Its parts mind a read-only token themselves. */
  readable?: boolean;
  children: ComponentChildren;
}

/** Its controls are off for a read-only token. */
export function Card({ title, extra, readable, children }: CardProps): JSX.Element {
  const { readOnly } = useLight();
  return (
    <fieldset class="card" aria-label={title} disabled={readOnly && !readable}>
      <div class="title">
        <h2>{title}</h2>
        {extra}
      </div>
      {children}
    </fieldset>
  );
}

type ButtonProps = Omit<JSX.ButtonHTMLAttributes, "onClick"> & { onClick: () => unknown };

export function Button(props: ButtonProps): JSX.Element {
  return <button type="button" {...props} />;
}

/** For what cannot be undone. */
export function Delete({
  what,
  action,
}: {
  what: string;
  action: () => Promise<unknown>;
}): JSX.Element {
  const { attempt, readOnly } = useLight();
  return (
    <Button
      disabled={readOnly}
      aria-label={`Delete ${what}`}
      onClick={() => confirm(`Delete ${what}?`) && attempt(action())}
    >
      Delete
    </Button>
  );
}

export function Form({
  onSubmit,
  children,
}: {
  onSubmit: () => unknown;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    >
      {children}
    </form>
  );
}

interface FieldProps<T> {
  label: string;
  value: T;
  onChange: (value: T) => void;
}

export function NameField({ label, value, onChange }: FieldProps<string>): JSX.Element {
  return (
    <input
      type="text"
      aria-label={label}
      placeholder={label}
      required
      maxLength={64}
      value={value}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

/** An option is a value and its text, or one text for both. */
export function Select(
  props: FieldProps<string> & { options: (string | [string, string])[] },
): JSX.Element {
  return (
    <select
      aria-label={props.label}
      value={props.value}
      onChange={(event) => props.onChange(event.currentTarget.value)}
    >
      {props.options.map((option) => {
        const [value, text] = typeof option === "string" ? [option, option] : option;
        return (
          <option key={value} value={value}>
            {text}
          </option>
        );
      })}
    </select>
  );
}

/** An empty field is no number. */
export function NumberField(
  props: FieldProps<number | undefined> & {
    min: number;
    max: number;
    required?: boolean;
    unit: string;
  },
): JSX.Element {
  const { label, value, onChange, unit, ...limits } = props;
  // What is being typed may not be a number yet.
  const [typed, setTyped] = useState<string>();
  return (
    <span class="unit">
      <input
        type="number"
        step="any"
        placeholder={props.required ? "" : "–"}
        aria-label={label}
        {...limits}
        value={typed ?? value ?? ""}
        onInput={({ currentTarget }) => {
          setTyped(currentTarget.value);
          onChange(currentTarget.value === "" ? undefined : currentTarget.valueAsNumber);
        }}
        onBlur={() => setTyped(undefined)}
      />
      {unit}
    </span>
  );
}

export function Check({ label, value, onChange }: FieldProps<boolean>): JSX.Element {
  return (
    <label class="unit">
      <input
        type="checkbox"
        checked={value}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      {label}
    </label>
  );
}

export function Swatch({ colors }: { colors: string[] }): JSX.Element {
  const stops = [...colors, ...(colors.length === 1 ? colors : [])].map((color) =>
    color.replace(/^#?/, "#"),
  );
  return (
    <span
      class="swatch"
      style={{ background: `linear-gradient(to right in oklab, ${stops.join()})` }}
    />
  );
}

/** A copy of `list` with the item at `index` changed, or with no `item` left out. */
export function changed<T>(list: T[], index: number, item?: T): T[] {
  return list.flatMap((each, at) => (at !== index ? [each] : item === undefined ? [] : [item]));
}

/** A copy of `list` in which the items at `index` and after it have changed places. */
export function swapped<T>(list: T[], index: number): T[] {
  return [
    ...list.slice(0, index),
    ...list.slice(index, index + 2).reverse(),
    ...list.slice(index + 2),
  ];
}

/** Whether `name` may be saved: it is new among `known`, is the one that was opened, or the user says so. */
export function mayReplace(name: string, known: { name: string }[], opened?: string): boolean {
  return (
    name === opened || !known.some((each) => each.name === name) || confirm(`Replace ${name}?`)
  );
}

/** Moves the focus from a button of one item of a list to the same button of the item beside it. */
export function followItem(direction: "previous" | "next"): void {
  const button = document.activeElement;
  const other = button?.closest("fieldset")?.[`${direction}ElementSibling`];
  const twin = other?.querySelector<HTMLElement>(`[aria-label="${button?.ariaLabel}"]:enabled`);
  (twin ?? other?.querySelector("select"))?.focus();
}
