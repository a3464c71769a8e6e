import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { connect } from "./api";
import { useLight } from "./light";

/**
 * The priority is above the inputs' default. The timeout can be the maximum, a day, because closing
 * the page ends the stream.
 */
const STREAM = { name: "Painting", priority: 150, timeoutMs: 86_400_000 };

export interface Painting {
  /** The picture in 8-bit RGB. Call `markChanged` after writing to it. */
  pixels: Uint8Array;
  markChanged: () => void;
  /** Whether the picture is being streamed to the LEDs. */
  live: boolean;
  setLive: (live: boolean) => void;
}

/** Holds a picture, and streams it to the LEDs from its first change onwards. */
export function usePainting(): Painting {
  const { layout, attempt } = useLight();
  const { width = 1, height = 1 } = layout.canvas ?? {};
  const pixels = useMemo(() => new Uint8Array(3 * width * height), [width, height]);
  const [live, setLive] = useState(false);
  const send = useRef<() => void>();

  // A new `layout` object means that the page has reconnected, so the picture must be sent again.
  useEffect(() => {
    if (!live || !layout) return;
    // Only one frame is in flight at a time. Changes are collected until that frame is latched.
    let awaitingLatch = true;
    let hasChanges = true;
    const flush = (): void => {
      awaitingLatch = hasChanges;
      if (hasChanges) socket.send(pixels);
      hasChanges = false;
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
      hasChanges = true;
      if (!awaitingLatch) flush();
    };
    return socket.close;
  }, [live, layout, pixels]);

  const markChanged = (): void => {
    setLive(true);
    send.current?.();
  };
  return { pixels, markChanged, live, setLive };
}
