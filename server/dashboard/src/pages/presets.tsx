import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button, Card, confirmReplace, DeleteButton, Form, NameField } from "../parts/forms";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";
import { Playlists } from "./playlists";
import { Schedule } from "./schedule";

export function Presets(): JSX.Element {
  const { catalog, status, attempt } = useLight();
  const { presets } = catalog.scenes;
  const [name, setName] = useState("");
  const save = async (): Promise<void> => {
    if (!confirmReplace(name, presets)) return;
    if (await attempt(call(methods.savePreset, { name }))) setName("");
  };
  return (
    <>
      <Card title="Presets">
        <ul class="list">
          {presets.map(({ name, scene }) => (
            <li key={name}>
              <Button
                aria-pressed={name === status.preset}
                onClick={() => attempt(call(methods.playPreset, { name }))}
              >
                {name}
              </Button>
              <span class="grow">
                {scene?.layers
                  .map(({ content }) => (content.case === "live" ? "live" : content.value))
                  .join(" + ")}
              </span>
              <DeleteButton
                what={`the preset ${name}`}
                action={() => call(methods.deletePreset, { name })}
              />
            </li>
          ))}
        </ul>
        <Form onSubmit={save}>
          <div class="row">
            <NameField label="Name of a new preset" value={name} onChange={setName} />
            <button type="submit" class="primary">
              Save what plays
            </button>
          </div>
        </Form>
      </Card>
      <Playlists />
      <Schedule />
    </>
  );
}
