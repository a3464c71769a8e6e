import { useEffect, useRef, useState } from "preact/hooks";
import type {
  GetLayoutResponse,
  GetStatusResponse,
  WatchStatusResponse,
} from "../../gen/dotlight/v1/controller_pb";
import { EventKind } from "../../gen/dotlight/v1/events_pb";
import { call, connect, hasToken, methods, Refusal, type Socket, setToken } from "./api";

const STATUS_MS = 500;
const PREVIEW_RATE = 60;
const RECONNECT_MS = 1000;
/** A cable that is pulled closes no socket. */
const SILENCE_MS = 8000;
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
  /** What has happened, newest first. */
  notes: Note[];
}

export interface Connection {
  /** The last that was heard, which stays while the daemon is away. */
  daemon: Daemon | undefined;
  state: "connecting" | "online" | "locked";
  /** Why it is not online, if the daemon has said. */
  problem: string;
  /** The newest preview. It changes without a render. */
  preview: { current: Uint8Array | undefined };
  /** No token signs out. */
  signIn: (token: string) => void;
}

let lastNote = 0;

function follow(
  before: Daemon | undefined,
  layout: GetLayoutResponse,
  { status, events, readOnly }: WatchStatusResponse,
): Daemon | undefined {
  if (!status) return before;
  const at = performance.now();
  const { frames, power, buses } = status;
  const past = before?.layout === layout ? before.history : [];
  const news = events
    .filter(({ kind }) => kind !== EventKind.BRIGHTNESS)
    .map(({ description }) => ({ id: ++lastNote, at: new Date(), text: description }));
  return {
    layout,
    status,
    readOnly,
    history: [
      ...past.filter((sample) => at - sample.at < HISTORY_MS),
      { at, frames, power, buses },
    ],
    notes: [...news.reverse(), ...(before?.notes ?? [])].slice(0, MAX_NOTES),
  };
}

/** Follows the daemon, and starts over whenever it is lost: it may come back with another layout. */
export function useDaemon(): Connection {
  const [daemon, setDaemon] = useState<Daemon>();
  const [state, setState] = useState<Connection["state"]>("connecting");
  const [problem, setProblem] = useState("");
  const [attempt, setAttempt] = useState(0);
  const preview = useRef<Uint8Array>();

  useEffect(() => {
    let socket: Socket | undefined;
    let ended = false;
    let timer = 0;
    const after = (delay: number, action: () => void): void => {
      clearTimeout(timer);
      timer = setTimeout(action, delay);
    };
    const retry = (): void => setAttempt(attempt + 1);
    const lose = (): void => {
      socket?.close();
      setState((now) => (now === "locked" ? now : "connecting"));
      after(RECONNECT_MS, retry);
    };
    const askForPreviews = (): void =>
      socket?.send({ case: "preview", value: { rate: document.hidden ? 0 : PREVIEW_RATE } });

    const watch = (layout: GetLayoutResponse): void => {
      if (ended) return;
      socket = connect({
        onOpen: (): void => {
          socket?.send({ case: "watch", value: { intervalMs: STATUS_MS } });
          askForPreviews();
        },
        onEvent: (event): void => {
          if (event.case === "error") setProblem(event.value.message);
          if (event.case !== "watched") return;
          // A reload may have changed the layout.
          if (event.value.events.some(({ kind }) => kind === EventKind.RELOADED)) {
            retry();
            return;
          }
          setDaemon((before) => follow(before, layout, event.value));
          setState("online");
          setProblem("");
          after(SILENCE_MS, lose);
        },
        onPreview: (rgb): void => {
          preview.current = rgb;
        },
        onClose: lose,
      });
    };
    const fail = (error: Error): void => {
      if (ended) return;
      if (!(error instanceof Refusal) || error.code !== "unauthenticated") {
        setProblem(error instanceof Refusal ? error.message : "");
        lose();
        return;
      }
      after(SILENCE_MS, retry);
      setState("locked");
      if (!hasToken()) return;
      // Without it, loopback may need none.
      setProblem("That token is not this light’s.");
      setToken("");
      retry();
    };

    after(SILENCE_MS, lose);
    call(methods.getLayout).then(watch, fail);
    document.addEventListener("visibilitychange", askForPreviews);
    return (): void => {
      ended = true;
      clearTimeout(timer);
      socket?.close();
      document.removeEventListener("visibilitychange", askForPreviews);
    };
  }, [attempt]);

  const signIn = (token: string): void => {
    setToken(token);
    setProblem("");
    setAttempt((last) => last + 1);
  };
  return { daemon, state, problem, preview, signIn };
}
