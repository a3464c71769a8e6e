import {
  create,
  type DescMessage,
  fromJson,
  type JsonValue,
  type MessageInitShape,
  type MessageShape,
  toJsonString,
} from "@bufbuild/protobuf";
import { ControllerService } from "../gen/dotlight/v1/controller_pb";
import { ErrorSchema, WebSocketRequestSchema } from "../gen/dotlight/v1/web_pb";

const TIMEOUT_MS = 3000;
const PREVIEW_RATE = 60;

export const methods = ControllerService.method;

/** Calls a unary method. Rejects with the daemon's own words if it refuses. */
export async function call<I extends DescMessage, O extends DescMessage>(
  method: { name: string; input: I; output: O },
  request?: MessageInitShape<I>,
): Promise<MessageShape<O>> {
  const response = await fetch(`/api/v1/${method.name}`, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: toJsonString(method.input, create(method.input, request)),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const json: JsonValue = await response.json();
  if (!response.ok) throw new Error(fromJson(ErrorSchema, json).message);
  return fromJson(method.output, json, { ignoreUnknownFields: true });
}

/** Passes on each preview, in 8-bit RGB, until `onClose` or until the returned function is called. */
export function watchPreview(onFrame: (rgb: Uint8Array) => void, onClose: () => void): () => void {
  const socket = new WebSocket(`ws://${location.host}/ws`);
  socket.binaryType = "arraybuffer";
  socket.onopen = (): void => {
    const request = create(WebSocketRequestSchema, {
      kind: { case: "preview", value: { rate: PREVIEW_RATE } },
    });
    socket.send(toJsonString(WebSocketRequestSchema, request));
  };
  socket.onmessage = ({ data }: MessageEvent<unknown>): void => {
    if (data instanceof ArrayBuffer) onFrame(new Uint8Array(data));
  };
  socket.onclose = onClose;
  return (): void => {
    socket.onclose = null;
    socket.close();
  };
}
