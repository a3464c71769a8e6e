import { create, fromJson, type JsonValue, toJson } from "@bufbuild/protobuf";
import { ValueSchema } from "@bufbuild/protobuf/wkt";
import type { JSX } from "preact";
import {
  type Layer,
  type Parameter,
  ParameterSchema,
  ParameterType,
} from "../../gen/dotlight/v1/scenes_pb";
import { topLayer, useLight } from "../state/light";
import { Button, Card } from "./forms";
import { ParameterControl } from "./parameter";

/** Every layer has a speed, so effects do not declare it as a parameter. */
const SPEED = create(ParameterSchema, {
  name: "speed",
  description: "How fast its time runs",
  type: ParameterType.NUMBER,
  max: 4,
});

function parameterValue({ name, defaultValue }: Parameter, layer: Layer): JsonValue {
  const value = layer.parameters[name] ?? defaultValue;
  return value ? toJson(ValueSchema, value) : "";
}

/** Shows a control for each parameter that the layer's effect, picture or show declares. */
export function LayerControls({ layer }: { layer: Layer }): JSX.Element {
  const { catalog, adjust } = useLight();
  const { content } = layer;
  const playing = (content.case === "media" ? catalog.media : catalog.effects).find(
    ({ name }) => name === content.value,
  );
  return (
    <>
      {playing?.parameters.map((parameter) => (
        <ParameterControl
          key={parameter.name}
          parameter={parameter}
          value={parameterValue(parameter, layer)}
          palettes={catalog.palettes}
          onChange={(value) =>
            adjust(layer, {
              parameters: { ...layer.parameters, [parameter.name]: fromJson(ValueSchema, value) },
            })
          }
        />
      ))}
      <ParameterControl
        parameter={SPEED}
        value={layer.speed ?? 1}
        palettes={[]}
        onChange={(value) => adjust(layer, { speed: Number(value) })}
      />
    </>
  );
}

/** Shows the controls of the top layer in a card. */
export function TopLayerControls(): JSX.Element | null {
  const { layers, catalog, adjust } = useLight();
  const layer = topLayer(layers);
  if (!layer) return null;
  const effect = catalog.effects.find(({ name }) => name === layer.content.value);
  return (
    <Card
      title={String(layer.content.value)}
      extra={
        <Button onClick={() => adjust(layer, { parameters: {}, speed: undefined })}>Reset</Button>
      }
    >
      {effect && (
        <p class={effect.error ? "note bad" : "note"}>{effect.error || effect.description}</p>
      )}
      <LayerControls layer={layer} />
    </Card>
  );
}
