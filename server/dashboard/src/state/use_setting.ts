import { useRef, useState } from "preact/hooks";

/**
 * How long a control keeps showing the user's choice. This is long enough for the daemon to report
 * the change, so that the control does not jump back.
 */
const SETTLE_MS = 900;

/**
 * Returns a setting's value and its setter. The value shows the user's choice at once. Choices are
 * sent one at a time, in order, and a choice is skipped if a newer one is waiting. `send` returns
 * whether the daemon accepted the choice. A choice that is `atOnce` waits for no earlier one.
 */
export function useSetting<T>(
  actual: T,
  send: (value: T) => Promise<boolean>,
): [T, (value: T, atOnce?: boolean) => void] {
  const [chosen, setChosen] = useState<{ value: T }>();
  const newest = useRef<{ value: T }>();
  const queue = useRef(Promise.resolve());

  const choose = (value: T, atOnce = false): void => {
    const choice = { value };
    setChosen(choice);
    newest.current = choice;
    queue.current = (atOnce ? Promise.resolve() : queue.current).then(async () => {
      if (newest.current !== choice) return;
      const accepted = await send(value);
      setTimeout(
        () => setChosen((now) => (now === choice ? undefined : now)),
        accepted ? SETTLE_MS : 0,
      );
    });
  };
  return [chosen ? chosen.value : actual, choose];
}
