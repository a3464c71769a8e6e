import { create } from "@bufbuild/protobuf";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { LayerSchema } from "../../gen/dotlight/v1/scenes_pb";
import { Button, Card, confirmReplace, DeleteButton } from "../parts/forms";
import { Thumbnail } from "../parts/thumbnail";
import { call, methods } from "../state/api";
import { download, saveToDisk, upload } from "../state/files";
import { useLight } from "../state/light";
import { Palettes } from "./palettes";

function MediaRow({ name, version }: { name: string; version: number }): JSX.Element {
  const { layers, sending, choose, attempt } = useLight();
  const play = { case: "media", value: name } as const;
  const contents = [sending.play, ...layers.map(({ content }) => content)];
  return (
    <li>
      <div class="row">
        <Button
          class="preset"
          aria-pressed={contents.some((each) => each?.case === "media" && each.value === name)}
          onClick={() => choose({ play, topLayer: true })}
        >
          <Thumbnail layers={[create(LayerSchema, { content: play })]} version={version} />
          {name}
        </Button>
        <span class="grow" />
        <span class="row">
          {!/\.fseq$/i.test(name) && (
            <Button
              aria-label={`Edit ${name} in Paint`}
              onClick={() => location.assign(`#paint/${encodeURIComponent(name)}`)}
            >
              Edit
            </Button>
          )}
          <Button
            aria-label={`Download ${name}`}
            onClick={() => attempt(download(name).then((file) => saveToDisk(name, file)))}
          >
            Download
          </Button>
          <DeleteButton what={name} action={() => call(methods.deleteMedia, { name })} />
        </span>
      </div>
    </li>
  );
}

export function Library({ active }: { active: boolean }): JSX.Element {
  const { catalog, attempt } = useLight();
  // A file may be replaced here or on another page, so the thumbnails follow this count.
  const [uploads, setUploads] = useState(0);
  useEffect(() => {
    if (!active) setUploads((count) => count + 1);
  }, [active]);
  const [progress, setProgress] = useState<{ name: string; done: number }>();

  const send = async (input: HTMLInputElement): Promise<void> => {
    for (const file of Array.from(input.files ?? [])) {
      const { name } = file;
      if (!confirmReplace(name, catalog.media)) continue;
      setProgress({ name, done: 0 });
      if (!(await attempt(upload(name, file, (done) => setProgress({ name, done }))))) break;
    }
    setProgress(undefined);
    setUploads((count) => count + 1);
    input.value = "";
  };
  return (
    <>
      <Card title="Pictures and shows">
        <ul class="list presets">
          {catalog.media.map(({ name }) => (
            <MediaRow key={name} name={name} version={uploads} />
          ))}
        </ul>
        <label class="drop">
          <input
            type="file"
            multiple
            accept=".png,.apng,.jpg,.jpeg,.gif,.webp,.bmp,.fseq"
            disabled={progress !== undefined}
            onChange={(event) => send(event.currentTarget)}
          />
          <strong>{progress ? `Uploading ${progress.name}` : "Upload"}</strong>
          {progress ? (
            <progress value={progress.done} />
          ) : (
            "Choose or drop PNG, JPEG, GIF, WebP, BMP or FSEQ files."
          )}
        </label>
      </Card>
      <Palettes />
    </>
  );
}
