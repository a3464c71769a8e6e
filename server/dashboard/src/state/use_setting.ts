import { useRef, useState } from "preact/hooks";

/** Long enough for the daemon's word on a change to arrive, so that a control does not jump back. */
const SETTLE_MS = 900;

/**
 * A setting that shows the user's choice at once, and sends the choices one at a time, in order.
 * `send` gives whether the choice was taken.
 */
export function useSetting<T>(
  actual: T,
  send: (value: T) => Promise<boolean>,
): [T, (value: T) => void] {
  const [chosen, setChosen] = useState<{ value: T }>();
  const newest = useRef<{ value: T }>();
  const queue = useRef(Promise.resolve());

  const choose = (value: T): void => {
    const choice = { value };
    setChosen(choice);
    newest.current = choice;
    queue.current = queue.current.then(async () => {
      if (newest.current !== choice) return;
      const taken = await send(value);
      setTimeout(
        () => setChosen((now) => (now === choice ? undefined : now)),
        taken ? SETTLE_MS : 0,
      );
    });
  };
  return [chosen ? chosen.value : actual, choose];
}
