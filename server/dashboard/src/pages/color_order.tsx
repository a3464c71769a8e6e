import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ChipLayout } from "../../gen/dotlight/v1/controller_pb";
import { Button, Card } from "../parts/forms";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";

/** How long the dots stay lit for the user to look at them. */
export const HOLD_MS = 60_000;

function Outcome({ configured, seen }: { configured: string[]; seen: string[] }): JSX.Element {
  if (new Set(seen).size < seen.length)
    return (
      <>
        Two had the same colour, so the dots are not in threes or fours as laid out. Walk them to
        find out.
      </>
    );
  if (seen.join() === configured.join())
    return <span class="good">The colour order is right.</span>;
  return (
    <>
      The order is <code>order: {seen.map((color) => color[0]).join("")}</code>. The set-up guide
      above can find and save it, with the rest of the layout.
    </>
  );
}

/** Lights each colour of a chip in turn, and works out its order from what the user sees. */
export function ColorOrder({ chip }: { chip: ChipLayout }): JSX.Element | null {
  const { attempt } = useLight();
  const [seen, setSeen] = useState<string[]>();
  const configured = [...(chip.pixels.find(({ leds }) => leds.length > 1)?.leds ?? [])]
    .sort((a, b) => a.line - b.line || a.sink - b.sink)
    .map(({ color }) => color);
  if (configured.length === 0) return null;

  const ask = async (answers: string[]): Promise<void> => {
    const color = configured[answers.length];
    if (
      await attempt(
        call(methods.lightDots, color ? { chip: chip.name, color, durationMs: HOLD_MS } : {}),
      )
    )
      setSeen(answers);
  };
  const asking = seen !== undefined && seen.length < configured.length;
  return (
    <Card
      title="Colour order"
      extra={<Button onClick={() => ask([])}>{seen ? "Start over" : "Check"}</Button>}
    >
      <p class="note" role="status">
        {!seen && "Lights each colour in turn, and asks what you see."}
        {asking &&
          `${seen.length + 1} of ${configured.length}: which colour do the real LEDs show?`}
        {seen && !asking && <Outcome configured={configured} seen={seen} />}
      </p>
      {asking && (
        <div class="row">
          {["red", "green", "blue", "white"]
            .filter((color) => configured.includes(color))
            .map((color) => (
              <Button key={color} onClick={() => ask([...seen, color])}>
                {color}
              </Button>
            ))}
        </div>
      )}
    </Card>
  );
}
