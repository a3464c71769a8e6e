import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ParameterType } from "../../gen/dotlight/v1/scenes_pb";
import { ColorWheel } from "../parts/color_wheel";
import { Button, Card, Form } from "../parts/forms";
import { SleepTimer } from "../parts/sleep_timer";
import { topLayer, useLight } from "../state/light";
import { useHex } from "../state/use_color";

const SWATCHES: Record<string, string> = {
  red: "#ff0000",
  orange: "#ff8000",
  yellow: "#ffff00",
  green: "#00ff00",
  cyan: "#00ffff",
  blue: "#0000ff",
  violet: "#8000ff",
  magenta: "#ff00ff",
  "warm white": "#ffb46b",
  white: "#ffffff",
};

const DEFAULT_KELVIN = 3000;

export function Colour(): JSX.Element {
  const { catalog, layers, sending, choose, readOnly } = useLight();
  const [typed, setTyped] = useState("");
  const top = topLayer(layers);
  const declared = catalog.effects
    .find(({ name }) => name === top?.content.value)
    ?.parameters.find(({ name, type }) => name === "color" && type === ParameterType.COLOR);
  const playing = declared && (top?.parameters.color ?? declared.defaultValue);
  const color = sending.color ?? String(playing?.kind.value ?? "");
  const hex = useHex(color);
  const kelvin = /^(\d+) ?k$/i.exec(color)?.[1];
  // The first touch cross-fades from whatever played. After that, the colour follows the finger.
  const show = (text: string, dragging = false): void =>
    choose({ color: text, plain: true }, dragging && color !== "");

  return (
    <>
      <Card title="Colour">
        <div class="colours">
          <ColorWheel hex={hex} disabled={readOnly} onChange={(text) => show(text, true)} />
          <div class="swatches">
            {Object.entries(SWATCHES).map(([name, value]) => (
              <Button
                key={name}
                aria-label={name}
                title={name}
                aria-pressed={value === hex}
                style={{ background: value }}
                onClick={() => show(value)}
              />
            ))}
          </div>
        </div>
        <div class="row">
          <input
            type="range"
            class="whites"
            aria-label="White"
            min={1800}
            max={8000}
            step={100}
            value={kelvin ?? DEFAULT_KELVIN}
            onInput={(event) => show(`${event.currentTarget.value}K`, true)}
          />
          <span class="figure">{kelvin ? `${kelvin}K` : "White"}</span>
        </div>
        <Form onSubmit={() => show(typed)}>
          <div class="row">
            <input
              type="text"
              aria-label="Any colour"
              placeholder="teal, 2700K, 255,0,0 or #ff8000"
              required
              value={typed}
              onInput={(event) => setTyped(event.currentTarget.value)}
            />
            <button type="submit">Show</button>
          </div>
        </Form>
      </Card>
      <SleepTimer />
    </>
  );
}
