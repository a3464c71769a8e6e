import { create, fromJson, type JsonValue, toJson } from "@bufbuild/protobuf";
import { ValueSchema } from "@bufbuild/protobuf/wkt";
import type { JSX } from "preact";
import {
  type Layer,
  LayerSchema,
  type Parameter,
  ParameterSchema,
  ParameterType,
} from "../gen/dotlight/v1/scenes_pb";
import { call, methods } from "./api";
import { ParameterControl } from "./parameter";
import type { Catalog } from "./use_catalog";
import { useSetting } from "./use_setting";

/** Every layer has one, so it is not among an effect's own. */
const SPEED = create(ParameterSchema, {
  name: "speed",
  description: "How fast its time runs",
  type: ParameterType.NUMBER,
  max: 4,
});

/** The layers that play. An `adjusted` scene is one whose control is on the move. */
interface Playing {
  layers: Layer[];
  adjusted: boolean;
}

interface Choice {
  name: string;
  hint?: string;
  pressed: boolean;
  choose: () => void;
}

function Choices({ title, choices }: { title: string; choices: Choice[] }): JSX.Element | null {
  if (choices.length === 0) return null;
  return (
    <>
      <h2>{title}</h2>
      <div class="choices">
        {choices.map(({ name, hint, pressed, choose }) => (
          <button
            key={name}
            type="button"
            title={hint ?? name}
            aria-pressed={pressed}
            onClick={choose}
          >
            {name}
          </button>
        ))}
      </div>
    </>
  );
}

function settingOf({ name, defaultValue }: Parameter, layer: Layer): JsonValue {
  const value = layer.parameters[name] ?? defaultValue;
  return value ? toJson(ValueSchema, value) : "";
}

interface Props {
  catalog: Catalog;
  report: (problem: string) => void;
}

/** Chooses what plays, and adjusts the top layer that is not live. */
export function SceneControls({ catalog, report }: Props): JSX.Element {
  const { effects, media, palettes, scenes } = catalog;
  const [{ layers }, play] = useSetting<Playing>(
    { layers: scenes.scene?.layers ?? [], adjusted: false },
    ({ layers, adjusted }) =>
      call(methods.setScene, { scene: { layers }, ...(adjusted && { transient: true, fadeS: 0 }) }),
    report,
  );
  const top = layers.filter(({ content }) => content.case !== "live").at(-1);
  const playing = (top?.content.case === "media" ? media : effects).find(
    ({ name }) => name === top?.content.value,
  );
  const adjust = (change: Partial<Layer>): void =>
    play({
      layers: layers.map((layer) => (layer === top ? { ...layer, ...change } : layer)),
      adjusted: true,
    });
  const solo = (kind: "effect" | "media", name: string): Choice => ({
    name,
    pressed: top?.content.case === kind && top.content.value === name,
    choose: (): void =>
      play({
        layers: [create(LayerSchema, { content: { case: kind, value: name } })],
        adjusted: false,
      }),
  });
  const named =
    (start: (name: string) => Promise<unknown>, current: string) =>
    ({ name }: { name: string }): Choice => ({
      name,
      pressed: name === current,
      choose: (): void => {
        report("");
        start(name).catch((error: Error) => report(error.message));
      },
    });

  return (
    <>
      <Choices
        title="Effects"
        choices={effects.map(({ name, description, error }) => ({
          ...solo("effect", name),
          hint: error || description,
        }))}
      />
      <Choices title="Media" choices={media.map(({ name }) => solo("media", name))} />
      <Choices
        title="Presets"
        choices={scenes.presets.map(
          named((name) => call(methods.playPreset, { name }), scenes.preset),
        )}
      />
      <Choices
        title="Playlists"
        choices={scenes.playlists.map(
          named((name) => call(methods.playPlaylist, { name }), scenes.playlist),
        )}
      />
      {top && playing && (
        <>
          <h2>{playing.name}</h2>
          {"error" in playing && playing.error && <p class="note bad">{playing.error}</p>}
          {playing.parameters.map((parameter) => (
            <ParameterControl
              key={parameter.name}
              parameter={parameter}
              value={settingOf(parameter, top)}
              palettes={palettes}
              onChange={(value) =>
                adjust({
                  parameters: { ...top.parameters, [parameter.name]: fromJson(ValueSchema, value) },
                })
              }
            />
          ))}
          <ParameterControl
            parameter={SPEED}
            value={top.speed ?? 1}
            palettes={[]}
            onChange={(value) => adjust({ speed: Number(value) })}
          />
        </>
      )}
    </>
  );
}
