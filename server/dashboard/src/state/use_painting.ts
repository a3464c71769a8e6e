import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { connect } from "./api";
import { useLight } from "./light";

/** Above the inputs' default, for a day at most: closing the page gives the canvas back. */
const STREAM = { name: "Painting", priority: 150, timeoutMs: 86_400_000 };

export interface Painting {
  /** In 8-bit RGB. Call `changed` after writing to them. */
  pixels: Uint8Array;
  changed: () => void;
  /** It is on the LEDs. */
  live: boolean;
  setLive: (live: boolean) => void;
}

/** A picture that is streamed to the LEDs from its first change on. */
export function usePainting(): Painting {
  const { layout, attempt } = useLight();
  const { width = 1, height = 1 } = layout.canvas ?? {};
  const pixels = useMemo(() => new Uint8Array(3 * width * height), [width, height]);
  const [live, setLive] = useState(false);
  const send = useRef<() => void>();

  // A new layout is a new connection to the daemon, which needs the picture again.
  useEffect(() => {
    if (!live || !layout) return;
    let waiting = true;
    let stale = true;
    const flush = (): void => {
      waiting = stale;
      if (stale) socket.send(pixels);
      stale = false;
    };
    const socket = connect({
      onOpen: (): void => {
        socket.send({ case: "stream", value: STREAM });
        flush();
      },
      onEvent: (event): void => {
        if (event.case === "latched") flush();
        if (event.case !== "error") return;
        setLive(false);
        attempt(Promise.reject(new Error(event.value.message)));
      },
      onClose: (): void => undefined,
    });
    send.current = (): void => {
      stale = true;
      if (!waiting) flush();
    };
    return socket.close;
  }, [live, layout, pixels]);

  const changed = (): void => {
    setLive(true);
    send.current?.();
  };
  return { pixels, changed, live, setLive };
}
