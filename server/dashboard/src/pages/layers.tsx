import { create } from "@bufbuild/protobuf";
import type { JSX } from "preact";
import {
  BlendMode,
  BlendModeSchema,
  type Layer,
  LayerSchema,
  ParameterSchema,
  ParameterType,
} from "../../gen/dotlight/v1/scenes_pb";
import { Button, Card, focusAdjacentItem, Select, withItem, withSwapped } from "../parts/forms";
import { LayerControls } from "../parts/layer_controls";
import { ParameterControl } from "../parts/parameter";
import { useLight } from "../state/light";

const MAX_LAYERS = 16;
const OPACITY = create(ParameterSchema, { name: "opacity", type: ParameterType.NUMBER, max: 1 });
const BLENDS = BlendModeSchema.values
  .slice(1)
  .map(({ number, localName }): [string, string] => [String(number), localName.toLowerCase()]);

function keyOf({ case: kind, value }: Layer["content"]): string {
  return `${kind}/${value}`;
}

/** Returns the fields for a layer's content, with the parameters and the speed that it had last. */
function asTuned(
  content: Layer["content"],
  tunings: Layer[],
): Pick<Layer, "content" | "parameters" | "speed"> {
  const { parameters = {}, speed } =
    tunings.find((each) => keyOf(each.content) === keyOf(content)) ?? {};
  return { content, parameters, speed };
}

function LayerRow({ layer, index }: { layer: Layer; index: number }): JSX.Element {
  const { catalog, layout, layers, play, adjust } = useLight();
  const name = `layer ${index + 1}`;
  const contents: Layer["content"][] = [
    { case: "live", value: true },
    ...catalog.effects.map(({ name: value }) => ({ case: "effect", value }) as const),
    ...catalog.media.map(({ name: value }) => ({ case: "media", value }) as const),
    layer.content,
  ];
  const choices = new Map(contents.map((content) => [keyOf(content), content]));
  const set = (change: Partial<Layer>): void =>
    play(withItem(layers, index, { ...layer, ...change }));

  return (
    <fieldset class="item" aria-label={name}>
      <div class="row">
        <span class="count">{index + 1}</span>
        <Select
          label="Content"
          value={keyOf(layer.content)}
          options={[...choices].map(([key, { value }]) => [
            key,
            value === true ? "Live sources" : String(value),
          ])}
          onChange={(key) =>
            set(asTuned(choices.get(key) ?? layer.content, catalog.scenes.tunings))
          }
        />
        <Button
          aria-label="Raise"
          disabled={index === layers.length - 1}
          onClick={() => {
            play(withSwapped(layers, index));
            focusAdjacentItem("previous");
          }}
        >
          ↑
        </Button>
        <Button
          aria-label="Lower"
          disabled={index === 0}
          onClick={() => {
            play(withSwapped(layers, index - 1));
            focusAdjacentItem("next");
          }}
        >
          ↓
        </Button>
        <Button aria-label="Remove" onClick={() => play(withItem(layers, index))}>
          ×
        </Button>
      </div>
      <div class="row">
        <Select
          label="Zone"
          value={layer.zone}
          options={[["", "Whole canvas"], ...layout.zones.map((zone) => zone.name)]}
          onChange={(zone) => set({ zone })}
        />
        <Select
          label="Blend"
          value={String(layer.blend || BlendMode.NORMAL)}
          options={BLENDS}
          onChange={(blend) => set({ blend: Number(blend) })}
        />
      </div>
      <ParameterControl
        parameter={OPACITY}
        value={layer.opacity ?? 1}
        palettes={[]}
        onChange={(value) => adjust(layer, { opacity: Number(value) })}
      />
      {layer.content.case !== "live" && (
        <details>
          <summary>Parameters</summary>
          <LayerControls layer={layer} />
        </details>
      )}
    </fieldset>
  );
}

export function Layers(): JSX.Element {
  const { catalog, layers, play } = useLight();
  const add = (): void =>
    play([
      ...layers,
      create(LayerSchema, {
        ...asTuned({ case: "effect", value: "twinkle" }, catalog.scenes.tunings),
        blend: BlendMode.ADD,
      }),
    ]);
  return (
    <Card
      title="Layers"
      extra={
        <Button disabled={layers.length >= MAX_LAYERS} onClick={add}>
          Add a layer
        </Button>
      }
    >
      <p class="note">
        The top one is first. Live sources lie over them all, unless they have a layer of their own.
      </p>
      {[...layers.entries()].reverse().map(([index, layer]) => (
        <LayerRow key={index} layer={layer} index={index} />
      ))}
    </Card>
  );
}
