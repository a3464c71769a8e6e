import { useEffect, useRef, useState } from "preact/hooks";

/** Longer than a poll, so that a control does not jump back before the status has caught up. */
const SETTLE_MS = 1600;

/** A setting that shows the user's choice at once, and sends the choices one at a time, in order. */
export function useSetting<T>(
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
