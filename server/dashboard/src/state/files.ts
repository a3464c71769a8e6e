// Copies files to and from the daemon, piece by piece.
import { call, methods } from "./api";

const PIECE_BYTES = 512 * 1024;
/** A backup of several gigabytes takes long on an SD card. */
const backupTimeout = (): AbortSignal => AbortSignal.timeout(30 * 60_000);

interface Progress {
  uploadId: string;
  offset: bigint;
}

/** Gives each piece of a file to `send`, and returns the last reply. */
async function sendInPieces<Reply extends Progress & { done: boolean }>(
  file: Blob,
  send: (piece: Progress & { size: bigint; data: Uint8Array }) => Promise<Reply>,
  onProgress?: (done: number) => void,
): Promise<Reply> {
  for (let { uploadId, offset }: Progress = { uploadId: "", offset: 0n }; ; ) {
    const piece = file.slice(Number(offset), Number(offset) + PIECE_BYTES);
    const data = new Uint8Array(await piece.arrayBuffer());
    const reply = await send({ size: BigInt(file.size), uploadId, offset, data });
    onProgress?.(Number(reply.offset) / file.size);
    if (reply.done) return reply;
    ({ uploadId, offset } = reply);
  }
}

/** Uploads a file to the library. `onProgress` gets the fraction that has been sent. */
export async function upload(
  name: string,
  file: Blob,
  onProgress?: (done: number) => void,
): Promise<void> {
  await sendInPieces(file, (piece) => call(methods.uploadMedia, { name, ...piece }), onProgress);
}

/** Returns a file of the library. */
export async function download(name: string): Promise<Blob> {
  const first = await call(methods.downloadMedia, { name });
  const pieces = [new Blob([new Uint8Array(first.data)])];
  for (let offset = first.data.length; offset < first.size; ) {
    const { data, version } = await call(methods.downloadMedia, { name, offset: BigInt(offset) });
    if (version !== first.version || data.length === 0)
      throw new Error(`${name} has just been replaced; try again`);
    pieces.push(new Blob([new Uint8Array(data)]));
    offset += data.length;
  }
  return new Blob(pieces);
}

/** Restores a backup, and returns the daemon's warnings. */
export async function restoreBackup(file: Blob, withoutConfig: boolean): Promise<string[]> {
  const { warnings } = await sendInPieces(file, (piece) =>
    call(methods.restoreBackup, { withoutConfig, ...piece }, backupTimeout()),
  );
  return warnings;
}

export async function downloadBackup(
  withoutMedia: boolean,
): Promise<{ file: Blob; warnings: string[] }> {
  const { backupId, size, data, warnings } = await call(
    methods.downloadBackup,
    { withoutMedia },
    backupTimeout(),
  );
  let file = new Blob([new Uint8Array(data)]);
  while (file.size < size) {
    const piece = await call(methods.downloadBackup, { backupId, offset: BigInt(file.size) });
    file = new Blob([file, new Uint8Array(piece.data)]);
  }
  return { file, warnings };
}

/** Has the browser save a file. */
export function saveToDisk(name: string, file: Blob): void {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
