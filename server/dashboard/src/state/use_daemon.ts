import { equals } from "@bufbuild/protobuf";
import { useEffect, useRef, useState } from "preact/hooks";
import type {
  GetLayoutResponse,
  GetStatusResponse,
  WatchStatusResponse,
} from "../../gen/dotlight/v1/controller_pb";
import { EventKind } from "../../gen/dotlight/v1/events_pb";
import { ApiError, call, connect, hasToken, methods, type Socket, setToken } from "./api";

const STATUS_INTERVAL_MS = 500;
const PREVIEW_RATE = 60;
const RECONNECT_MS = 1000;
/**
 * The connection counts as lost after this long without a status, because unplugging a cable does
 * not close the socket.
 */
const STATUS_TIMEOUT_MS = 8000;
const MAX_NOTES = 40;

export const HISTORY_MS = 60_000;

export type Sample = Pick<GetStatusResponse, "frames" | "power" | "buses"> & { at: number };

export interface Note {
  id: number;
  at: Date;
  text: string;
}

export interface Daemon {
  layout: GetLayoutResponse;
  status: GetStatusResponse;
  readOnly: boolean;
  history: Sample[];
  /** The recent events, newest first. */
  notes: Note[];
}

export interface Connection {
  /** The last known state of the daemon. It is kept while the connection is down. */
  daemon: Daemon | undefined;
  state: "connecting" | "online" | "locked";
  /** Why the connection is not online, if the daemon gave a reason. */
  problem: string;
  /** The newest preview. Changing it does not cause a render. */
  preview: { current: Uint8Array | undefined };
  /** Signs in with `token`. An empty token signs out. */
  signIn: (token: string) => void;
}

let lastNoteId = 0;

/** Returns the daemon's state after one more WatchStatus message. */
function applyStatus(
  previous: Daemon | undefined,
  layout: GetLayoutResponse,
  { status, events, readOnly }: WatchStatusResponse,
): Daemon | undefined {
  if (!status) return previous;
  const at = performance.now();
  const { frames, power, buses } = status;
  const past = previous?.layout === layout ? previous.history : [];
  const newNotes = events
    .filter(({ kind }) => kind !== EventKind.BRIGHTNESS)
    .map(({ description }) => ({ id: ++lastNoteId, at: new Date(), text: description }));
  return {
    layout,
    status,
    readOnly,
    history: [
      ...past.filter((sample) => at - sample.at < HISTORY_MS),
      { at, frames, power, buses },
    ],
    notes: [...newNotes.reverse(), ...(previous?.notes ?? [])].slice(0, MAX_NOTES),
  };
}

/**
 * Tracks the daemon's state. After the connection is lost, everything is fetched again, because the
 * daemon may come back with a different layout.
 */
export function useDaemon(): Connection {
  const [daemon, setDaemon] = useState<Daemon>();
  const [state, setState] = useState<Connection["state"]>("connecting");
  const [problem, setProblem] = useState("");
  const [attempt, setAttempt] = useState(0);
  const preview = useRef<Uint8Array>();

  useEffect(() => {
    let socket: Socket | undefined;
    let disposed = false;
    let timer = 0;
    const setTimer = (delay: number, action: () => void): void => {
      clearTimeout(timer);
      timer = setTimeout(action, delay);
    };
    const retry = (): void => setAttempt(attempt + 1);
    const reconnectLater = (): void => {
      socket?.close();
      setState((now) => (now === "locked" ? now : "connecting"));
      setTimer(RECONNECT_MS, retry);
    };
    const requestPreviews = (): void =>
      socket?.send({ case: "preview", value: { rate: document.hidden ? 0 : PREVIEW_RATE } });

    const watch = (layout: GetLayoutResponse): void => {
      if (disposed) return;
      let layoutConfirmed = false;
      // A reload just before the watch began is not among its events, so the layout is read again.
      const confirmLayout = (): void => {
        layoutConfirmed = true;
        call(methods.getLayout).then((current) => {
          if (!disposed && !equals(methods.getLayout.output, layout, current)) retry();
        }, onLayoutError);
      };
      socket = connect({
        onOpen: (): void => {
          socket?.send({ case: "watch", value: { intervalMs: STATUS_INTERVAL_MS } });
          requestPreviews();
        },
        onEvent: (event): void => {
          if (event.case === "error") setProblem(event.value.message);
          if (event.case !== "watched") return;
          // A reload may have changed the layout.
          if (event.value.events.some(({ kind }) => kind === EventKind.RELOADED)) {
            retry();
            return;
          }
          if (!layoutConfirmed) confirmLayout();
          setDaemon((previous) => applyStatus(previous, layout, event.value));
          setState("online");
          setProblem("");
          setTimer(STATUS_TIMEOUT_MS, reconnectLater);
        },
        onPreview: (rgb): void => {
          preview.current = rgb;
        },
        onClose: reconnectLater,
      });
    };
    const onLayoutError = (error: Error): void => {
      if (disposed) return;
      if (!(error instanceof ApiError) || error.code !== "unauthenticated") {
        setProblem(error instanceof ApiError ? error.message : "");
        reconnectLater();
        return;
      }
      setTimer(STATUS_TIMEOUT_MS, retry);
      setState("locked");
      if (!hasToken()) return;
      // The token is dropped before the next attempt, because a loopback connection may need none.
      setProblem("That token is not this light’s.");
      setToken("");
      retry();
    };

    setTimer(STATUS_TIMEOUT_MS, reconnectLater);
    call(methods.getLayout).then(watch, onLayoutError);
    document.addEventListener("visibilitychange", requestPreviews);
    return (): void => {
      disposed = true;
      clearTimeout(timer);
      socket?.close();
      document.removeEventListener("visibilitychange", requestPreviews);
    };
  }, [attempt]);

  const signIn = (token: string): void => {
    setToken(token);
    setProblem("");
    setAttempt((last) => last + 1);
  };
  return { daemon, state, problem, preview, signIn };
}
