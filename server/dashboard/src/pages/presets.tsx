import { toJsonString } from "@bufbuild/protobuf";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type Preset, PresetSchema } from "../../gen/dotlight/v1/scenes_pb";
import {
  Button,
  Card,
  Checkbox,
  confirmReplace,
  DeleteButton,
  Form,
  NameField,
} from "../parts/forms";
import { Thumbnail } from "../parts/thumbnail";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";
import { Playlists } from "./playlists";
import { Schedule } from "./schedule";

function PresetRow({ preset }: { preset: Preset }): JSX.Element {
  const { status, attempt, choose } = useLight();
  const { name, brightness } = preset;
  const layers = preset.scene?.layers ?? [];
  const [newName, setNewName] = useState<string>();
  const rename = async (): Promise<void> => {
    if (await attempt(call(methods.renamePreset, { name, newName }))) setNewName(undefined);
  };
  if (newName !== undefined) {
    return (
      <Form onSubmit={rename}>
        <div class="row">
          <NameField label={`New name of ${name}`} value={newName} onChange={setNewName} />
          <Button onClick={() => setNewName(undefined)}>Cancel</Button>
          <button type="submit" class="primary">
            Rename
          </button>
        </div>
      </Form>
    );
  }
  return (
    <div class="row">
      <Button
        class="preset"
        aria-pressed={name === status.preset}
        onClick={() => choose({ play: { case: "preset", value: name } })}
      >
        <Thumbnail layers={layers} version={toJsonString(PresetSchema, preset)} />
        {name}
      </Button>
      <span class="grow">
        {layers
          .map(({ content }) => (content.case === "live" ? "live" : content.value))
          .join(" + ")}
        {brightness !== undefined && ` at ${Math.round(100 * brightness)}%`}
      </span>
      <span class="row">
        <Button aria-label={`Rename the preset ${name}`} onClick={() => setNewName(name)}>
          Rename
        </Button>
        <DeleteButton
          what={`the preset ${name}`}
          action={() => call(methods.deletePreset, { name })}
        />
      </span>
    </div>
  );
}

export function Presets(): JSX.Element {
  const { catalog, status, attempt } = useLight();
  const { presets } = catalog.scenes;
  const [name, setName] = useState("");
  const [withBrightness, setWithBrightness] = useState(false);
  const save = async (): Promise<void> => {
    if (!confirmReplace(name, presets)) return;
    const brightness = withBrightness ? status.litBrightness : undefined;
    if (await attempt(call(methods.savePreset, { name, brightness }))) setName("");
  };
  return (
    <>
      <Card title="Presets">
        <ul class="list presets">
          {presets.map((preset) => (
            <li key={preset.name}>
              <PresetRow preset={preset} />
            </li>
          ))}
        </ul>
        <Form onSubmit={save}>
          <div class="row">
            <NameField label="Name of a new preset" value={name} onChange={setName} />
            <Checkbox
              label="With the brightness"
              value={withBrightness}
              onChange={setWithBrightness}
            />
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
