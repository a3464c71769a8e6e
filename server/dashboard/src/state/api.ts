import {
  create,
  type DescMessage,
  fromJson,
  fromJsonString,
  type JsonValue,
  type MessageInitShape,
  type MessageShape,
  toJsonString,
} from "@bufbuild/protobuf";
import { ControllerService } from "../../gen/dotlight/v1/controller_pb";
import {
  ErrorSchema,
  type WebSocketEvent,
  WebSocketEventSchema,
  WebSocketRequestSchema,
} from "../../gen/dotlight/v1/web_pb";

export const TIMEOUT_MS = 30_000;
const TOKEN_KEY = "dotlight.token";

export const methods = ControllerService.method;

/**
 * Returns local storage, or `undefined` if the browser forbids it. Without storage, the token lasts
 * only as long as the page.
 */
function storage(): Storage | undefined {
  try {
    return localStorage;
  } catch {
    return undefined;
  }
}

let token = storage()?.getItem(TOKEN_KEY) ?? "";

export function hasToken(): boolean {
  return token !== "";
}

export function setToken(value: string): void {
  token = value;
  storage()?.setItem(TOKEN_KEY, value);
}

/** An error that the daemon returned, with the daemon's own code and message. */
export class ApiError extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** Calls a unary method. */
export async function call<I extends DescMessage, O extends DescMessage>(
  method: { name: string; input: I; output: O },
  request?: MessageInitShape<I>,
  signal = AbortSignal.timeout(TIMEOUT_MS),
): Promise<MessageShape<O>> {
  const response = await fetch(`/api/v1/${method.name}`, {
    method: "POST",
    headers: {
      "Content-Type": "application/json",
      ...(token && { Authorization: `Bearer ${token}` }),
    },
    body: toJsonString(method.input, create(method.input, request)),
    signal,
  });
  const json: JsonValue = await response.json();
  if (response.ok) return fromJson(method.output, json, { ignoreUnknownFields: true });
  const { code, message } = fromJson(ErrorSchema, json);
  throw new ApiError(code, message);
}

export interface Socket {
  /** Sends a message, or does nothing if the socket is not open. */
  send: (message: Uint8Array | MessageInitShape<typeof WebSocketRequestSchema>["kind"]) => void;
  /** Closes the socket without calling `onClose`. */
  close: () => void;
}

interface Listeners {
  onOpen: () => void;
  onEvent: (event: WebSocketEvent["kind"]) => void;
  onPreview?: (rgb: Uint8Array) => void;
  onClose: () => void;
}

export function connect({ onOpen, onEvent, onPreview, onClose }: Listeners): Socket {
  const socket = new WebSocket(`${location.protocol.replace("http", "ws")}//${location.host}/ws`, [
    "dotlight.v1",
    ...(token ? [`bearer.${token}`] : []),
  ]);
  socket.binaryType = "arraybuffer";
  socket.onopen = onOpen;
  socket.onclose = onClose;
  socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>): void => {
    if (typeof data !== "string") onPreview?.(new Uint8Array(data));
    else onEvent(fromJsonString(WebSocketEventSchema, data, { ignoreUnknownFields: true }).kind);
  };
  return {
    send: (kind): void => {
      if (socket.readyState !== WebSocket.OPEN) return;
      socket.send(
        kind instanceof Uint8Array
          ? kind
          : toJsonString(WebSocketRequestSchema, create(WebSocketRequestSchema, { kind })),
      );
    },
    close: (): void => {
      socket.onclose = null;
      socket.onmessage = null;
      socket.close();
    },
  };
}
