import { useEffect, useState } from "preact/hooks";
import { call, methods } from "./api";

/**
 * Returns a colour in the form "#rrggbb". Only the daemon knows the other ways to write one, so for
 * those the result is undefined until it has answered.
 */
export function useHex(color: string): string | undefined {
  const [known, setKnown] = useState(new Map<string, string>());
  const hex = /^#?[0-9a-f]{6}$/i.test(color) ? color.replace(/^#?/, "#").toLowerCase() : undefined;
  const found = hex ?? known.get(color);
  useEffect(() => {
    if (found || !color) return;
    call(methods.getColor, { color }).then(
      (reply) => setKnown((before) => new Map(before).set(color, reply.hex)),
      () => undefined,
    );
  }, [color, found]);
  return found;
}
