import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button, Card, confirmReplace, DeleteButton } from "../parts/forms";
import { call, methods, upload } from "../state/api";
import { useLight } from "../state/light";
import { Palettes } from "./palettes";

export function Library(): JSX.Element {
  const { catalog, layers, choose, attempt } = useLight();
  const [progress, setProgress] = useState<{ name: string; done: number }>();

  const send = async (input: HTMLInputElement): Promise<void> => {
    for (const file of Array.from(input.files ?? [])) {
      const { name } = file;
      if (!confirmReplace(name, catalog.media)) continue;
      setProgress({ name, done: 0 });
      if (!(await attempt(upload(name, file, (done) => setProgress({ name, done }))))) break;
    }
    setProgress(undefined);
    input.value = "";
  };
  return (
    <>
      <Card title="Pictures and shows">
        <ul class="list">
          {catalog.media.map(({ name }) => (
            <li key={name}>
              <Button
                aria-pressed={layers.some(
                  ({ content }) => content.case === "media" && content.value === name,
                )}
                onClick={() => choose("media", name)}
              >
                {name}
              </Button>
              <span class="grow" />
              <DeleteButton what={name} action={() => call(methods.deleteMedia, { name })} />
            </li>
          ))}
        </ul>
        <label class="drop">
          <input
            type="file"
            multiple
            accept=".png,.jpg,.jpeg,.gif,.fseq"
            disabled={progress !== undefined}
            onChange={(event) => send(event.currentTarget)}
          />
          <strong>{progress ? `Uploading ${progress.name}` : "Upload"}</strong>
          {progress ? (
            <progress value={progress.done} />
          ) : (
            "Choose or drop PNG, JPEG, GIF or FSEQ files."
          )}
        </label>
      </Card>
      <Palettes />
    </>
  );
}
