import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { useLight } from "../state/light";

interface CardProps {
  title: string;
  /** Content to show to the right of the title. */
  extra?: ComponentChildren;
  /**
   * If true, a read-only token does not disable the card. The card's own controls must then handle
   * that case.
   */
  handlesReadOnly?: boolean;
  children: ComponentChildren;
}

/** A titled group of controls. The controls are disabled if the token is read-only. */
export function Card({ title, extra, handlesReadOnly, children }: CardProps): JSX.Element {
  const { readOnly } = useLight();
  return (
    <fieldset class="card" aria-label={title} disabled={readOnly && !handlesReadOnly}>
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

/** A delete button that asks for confirmation, because deleting cannot be undone. */
export function DeleteButton({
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

interface FormProps {
  onSubmit: () => unknown;
  children: ComponentChildren;
}

export function Form({ onSubmit, children }: FormProps): JSX.Element {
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

interface EditFormProps extends FormProps {
  /** What is being edited. A refusal is shown until this changes. */
  draft: unknown;
  /** The action for each button that is offered if another client has saved in the meantime. */
  ways: Record<string, () => unknown>;
}

/** A form that saves a draft, and shows the ways forward if the draft's original is out of date. */
export function EditForm({ draft, ways, onSubmit, children }: EditFormProps): JSX.Element {
  const { attempt } = useLight();
  const [refusal, setRefusal] = useState("");
  useEffect(() => setRefusal(""), [draft]);
  // A second save would be refused because of the first, so only one runs at a time.
  const busy = useRef(false);
  const run = async (action: () => unknown): Promise<void> => {
    if (busy.current) return;
    busy.current = true;
    setRefusal("");
    const show = (error: Error): void => {
      if (!error.message.includes("has changed since this copy was read")) throw error;
      setRefusal(error.message);
    };
    await attempt(Promise.resolve().then(action).catch(show));
    busy.current = false;
  };
  return (
    <Form onSubmit={() => run(onSubmit)}>
      {children}
      {refusal && (
        <div class="row refusal" role="alert" ref={reveal}>
          <p class="note bad">Not saved: {refusal}.</p>
          {Object.entries(ways).map(([label, action]) => (
            <Button key={label} onClick={() => run(action)}>
              {label}
            </Button>
          ))}
        </div>
      )}
    </Form>
  );
}

const reveal = (element: Element | null): void => element?.scrollIntoView({ block: "nearest" });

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
      maxLength={255}
      value={value}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

/** A drop-down list. Each option is a [value, text] pair, or one string that is used for both. */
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

/** A number input with a unit. An empty field has the value `undefined`. */
export function NumberField(
  props: FieldProps<number | undefined> & {
    min: number;
    max: number;
    required?: boolean;
    unit: string;
  },
): JSX.Element {
  const { label, value, onChange, unit, ...limits } = props;
  // The raw text is kept while the user types, because it may not be a valid number yet.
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

export function Checkbox({ label, value, onChange }: FieldProps<boolean>): JSX.Element {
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
  // A gradient needs at least two stops, so a single colour is repeated.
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

/**
 * Returns a copy of `list` with the item at `index` replaced by `item`, or removed if there is no
 * `item`.
 */
export function withItem<T>(list: T[], index: number, item?: T): T[] {
  return list.flatMap((each, at) => (at !== index ? [each] : item === undefined ? [] : [item]));
}

/** Returns a copy of `list` with the items at `index` and `index + 1` swapped. */
export function withSwapped<T>(list: T[], index: number): T[] {
  return [
    ...list.slice(0, index),
    ...list.slice(index, index + 2).reverse(),
    ...list.slice(index + 2),
  ];
}

/**
 * Returns whether an item may be saved as `name`. It asks the user first if that would replace one
 * of the `known` items, unless that item is the one that was opened for editing.
 */
export function confirmReplace(name: string, known: { name: string }[], opened?: string): boolean {
  return (
    name === opened || !known.some((each) => each.name === name) || confirm(`Replace ${name}?`)
  );
}

/**
 * Moves the focus from a button of one list item to the same button of the adjacent item, so that
 * the focus follows an item that has been moved.
 */
export function focusAdjacentItem(direction: "previous" | "next"): void {
  const button = document.activeElement;
  const adjacent = button?.closest("fieldset")?.[`${direction}ElementSibling`];
  const sameButton = adjacent?.querySelector<HTMLElement>(
    `[aria-label="${button?.ariaLabel}"]:enabled`,
  );
  (sameButton ?? adjacent?.querySelector("select"))?.focus();
}
