import { useEffect, useRef, useState } from "preact/hooks";
import type { GetLayoutResponse, GetStatusResponse } from "../gen/dotlight/v1/controller_pb";
import { call, methods, watchPreview } from "./api";

const POLL_MS = 500;
const RECONNECT_MS = 1000;

export interface Daemon {
  status: GetStatusResponse;
  layout: GetLayoutResponse;
}

export interface Connection {
  /** The last that was heard, which stays while the daemon is away. */
  daemon: Daemon | undefined;
  online: boolean;
  /** The newest preview. It changes without a render. */
  preview: { current: Uint8Array | undefined };
}

/** Follows the daemon, and starts over whenever it is lost: it may come back with another layout. */
export function useDaemon(): Connection {
  const [daemon, setDaemon] = useState<Daemon>();
  const [online, setOnline] = useState(false);
  const [attempt, setAttempt] = useState(0);
  const preview = useRef<Uint8Array>();

  useEffect(() => {
    let lost = false;
    const lose = (): void => {
      if (lost) return;
      lost = true;
      setOnline(false);
      setTimeout(() => setAttempt(attempt + 1), RECONNECT_MS);
    };
    const poll = async (): Promise<void> => {
      const layout = await call(methods.getLayout);
      while (!lost) {
        const status = await call(methods.getStatus);
        if (lost) return;
        setDaemon({ status, layout });
        setOnline(true);
        await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      }
    };
    poll().catch(lose);
    const stopPreview = watchPreview((rgb) => {
      preview.current = rgb;
    }, lose);
    return (): void => {
      lost = true;
      stopPreview();
    };
  }, [attempt]);

  return { daemon, online, preview };
}
