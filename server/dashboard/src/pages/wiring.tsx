import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { ChipLayout } from "../../gen/dotlight/v1/controller_pb";
import { SimulatedFault } from "../../gen/dotlight/v1/simulation_pb";
import { Button, Card, Checkbox, Select } from "../parts/forms";
import { SetupGuide } from "../setup/guide";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";
import { ColorOrder, HOLD_MS } from "./color_order";

const WALK_MS = 400;

const FAULTS: Record<string, SimulatedFault> = {
  "Break the LED": SimulatedFault.OPEN_LED,
  "Short the LED": SimulatedFault.SHORT_LED,
  "Mend the LED": SimulatedFault.MEND_LED,
  "Unplug the chip": SimulatedFault.UNPLUG,
  "Plug it in": SimulatedFault.PLUG_IN,
  "Brown it out": SimulatedFault.BROWN_OUT,
};

/** Lights the chip's dots one at a time, ordered by line and then by sink. */
function DotWalk({ chip, active }: { chip: ChipLayout; active: boolean }): JSX.Element {
  const { status, attempt } = useLight();
  const dots = chip.pixels
    .flatMap(({ x, y, leds }) => leds.map((led) => ({ ...led, x, y })))
    .sort((a, b) => a.line - b.line || a.sink - b.sink);
  const [index, setIndex] = useState(0);
  const [walking, setWalking] = useState(false);
  const dot = dots[index];

  const lightDot = (to: number): Promise<boolean> => {
    const next = (to + dots.length) % dots.length;
    const { line, sink } = dots[next] ?? {};
    setIndex(next);
    return attempt(
      call(methods.lightDots, { chip: chip.name, dots: [{ line, sink }], durationMs: HOLD_MS }),
    );
  };
  useEffect(() => {
    if (!active) setWalking(false);
    if (!walking || !active) return;
    const timer = setTimeout(
      () => lightDot(index + 1).then((lit) => lit || setWalking(false)),
      WALK_MS,
    );
    return (): void => clearTimeout(timer);
  }, [walking, index, active]);

  if (!dot) return <p class="note">No pixel is laid out on this chip.</p>;
  const { line, sink } = dot;
  return (
    <>
      <Card
        title="Walk the dots"
        extra={<Checkbox label="Walk by itself" value={walking} onChange={setWalking} />}
      >
        <div class="row">
          <Button aria-label="The dot before" onClick={() => lightDot(index - 1)}>
            ←
          </Button>
          <input
            type="range"
            aria-label="Dot"
            max={dots.length - 1}
            value={index}
            onInput={(event) => lightDot(event.currentTarget.valueAsNumber)}
          />
          <Button aria-label="The next dot" onClick={() => lightDot(index + 1)}>
            →
          </Button>
          <Button onClick={() => lightDot(index)}>Light it</Button>
        </div>
        <p class="note" aria-live={walking ? "off" : "polite"}>
          <strong>
            Line {line}, sink {sink}
          </strong>{" "}
          should be the {dot.color} of pixel ({dot.x}, {dot.y}). If another place lights, change the
          chip’s <code>layout</code>.
        </p>
      </Card>
      {status.simulated && (
        <Card title="Simulated faults">
          <p class="note">
            These act on the chip and the dot above. The dot is lit, since only then can its chip
            test it.
          </p>
          <div class="row">
            {Object.entries(FAULTS).map(([text, fault]) => (
              <Button
                key={text}
                onClick={() =>
                  attempt(call(methods.simulateFault, { chip: chip.name, fault, line, sink })).then(
                    (done) => done && fault <= SimulatedFault.MEND_LED && lightDot(index),
                  )
                }
              >
                {text}
              </Button>
            ))}
          </div>
        </Card>
      )}
    </>
  );
}

/** Lights a chip or its dots, to check a layout by eye. */
function ChipTools({ active }: { active: boolean }): JSX.Element | null {
  const { layout, status, attempt, readOnly } = useLight();
  const [name, setName] = useState("");
  const chip = layout.chips.find((each) => each.name === name) ?? layout.chips[0];
  const chipStatus = status.chips.find((each) => each.name === chip?.name);
  const stop = (): Promise<boolean> => attempt(call(methods.lightDots));
  useEffect(() => {
    if (status.lightingChip && !readOnly) stop();
  }, [active, name]);

  if (!chip) return null;
  return (
    <>
      <Card
        title="Chip"
        extra={<span class="note">{`${chipStatus?.part} on ${chipStatus?.bus}`}</span>}
      >
        <div class="row">
          <Select
            label="Which chip"
            value={chip?.name ?? ""}
            options={layout.chips.map((each) => each.name)}
            onChange={setName}
          />
          <Button
            class="primary"
            onClick={() => attempt(call(methods.lightDots, { chip: chip.name }))}
          >
            Identify
          </Button>
          <Button disabled={!status.lightingChip} onClick={stop}>
            Back to the scene
          </Button>
        </div>
      </Card>
      {active && <ColorOrder key={`order ${chip.name}`} chip={chip} />}
      <DotWalk key={`walk ${chip.name}`} chip={chip} active={active} />
    </>
  );
}

export function Wiring({ active }: { active: boolean }): JSX.Element {
  const [guiding, setGuiding] = useState(false);
  return (
    <>
      <SetupGuide onBusy={setGuiding} />
      {!guiding && <ChipTools active={active} />}
    </>
  );
}
