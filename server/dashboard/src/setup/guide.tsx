import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Button, Card, NumberField } from "../parts/forms";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";
import { useUnsavedWarning } from "../state/use_unsaved";
import { type Placement, savePlacements } from "./board_config";
import { FindChips } from "./find_chips";
import { PlaceChip } from "./place_chip";

const MAX_SIDE = 200;
const MAX_PLACES = 10_000;

/** Asks for the size of the board, and then where the LEDs of each chip are. */
function PlaceChips({ onEnd }: { onEnd: (saved: boolean) => void }): JSX.Element {
  const { layout, attempt } = useLight();
  const [width, setWidth] = useState<number>();
  const [height, setHeight] = useState<number>();
  const [started, setStarted] = useState(false);
  const [placements, setPlacements] = useState<(Placement | undefined)[]>([]);
  useUnsavedWarning(placements.length > 0);
  const side = (value = 0): number =>
    Number.isInteger(value) && value <= MAX_SIDE ? Math.max(value, 0) : 0;
  const size = { width: side(width), height: side(height) };
  const valid = size.width * size.height > 0 && size.width * size.height <= MAX_PLACES;
  const chip = layout.chips[placements.length];
  const next = (placement?: Placement): void => setPlacements([...placements, placement]);
  return (
    <>
      {!started && (
        <p class="note">
          Hold the board as it will be seen, and count its pixels. An RGB LED is one pixel. For a
          ring or another shape, imagine a grid over it. It may have up to {MAX_SIDE} places on a
          side, and {MAX_PLACES} in all.
        </p>
      )}
      <div class="row">
        <NumberField
          label="Width of the board"
          unit="wide"
          min={1}
          max={MAX_SIDE}
          value={width}
          onChange={setWidth}
        />
        <NumberField
          label="Height of the board"
          unit="high"
          min={1}
          max={MAX_SIDE}
          value={height}
          onChange={setHeight}
        />
        {!started && (
          <Button class="primary" disabled={!valid} onClick={() => setStarted(true)}>
            Go on
          </Button>
        )}
        <span class="grow" />
        {started && chip && <Button onClick={() => next()}>Skip {chip.name}</Button>}
        <Button onClick={() => onEnd(false)}>Cancel</Button>
      </div>
      {started && chip && (
        <PlaceChip
          key={chip.name}
          chip={chip.name}
          size={valid ? size : { width: 0, height: 0 }}
          taken={placements.flatMap((placement) => placement?.leds ?? [])}
          onPlaced={next}
        />
      )}
      {started && !chip && (
        <Button
          class="primary"
          onClick={() => attempt(savePlacements(layout.chips, placements).then(() => onEnd(true)))}
        >
          Save the layout
        </Button>
      )}
    </>
  );
}

/** Leads from a board that the daemon does not know to the right picture. */
export function SetupGuide({ onBusy }: { onBusy: (busy: boolean) => void }): JSX.Element {
  const { layout, readOnly } = useLight();
  const [step, setStep] = useState<"start" | "find" | "place" | "done">("start");
  const [gpioChips, setGpioChips] = useState<string[]>();
  const [refusal, setRefusal] = useState("");
  useEffect(() => {
    call(methods.getConfig).then(
      (config) => setGpioChips(config.gpioChips),
      (error: Error) => setRefusal(error.message),
    );
  }, [readOnly]);
  useEffect(() => onBusy(step === "find" || step === "place"), [step]);

  const empty = layout.chips.length === 0;
  const content = (): JSX.Element => {
    if (!gpioChips) return <p class="note">{refusal && `The guide cannot be used: ${refusal}.`}</p>;
    if (step === "place")
      return <PlaceChips onEnd={(saved) => setStep(saved ? "done" : "start")} />;
    if (step === "find" || empty)
      return (
        <FindChips gpioChips={gpioChips} asksForPins={empty} onAdded={() => setStep("place")} />
      );
    return (
      <>
        {step === "done" ? (
          <p role="status">
            <span class="good">The layout is saved.</span> Now set the current that your LEDs are
            made for, on the <a href="#settings">page of the settings</a>.
          </p>
        ) : (
          <p class="note">
            The guide lights a few LEDs, asks where they show, and saves the layout.
          </p>
        )}
        <div class="row">
          <Button onClick={() => setStep("place")}>Place the chips</Button>
          <Button onClick={() => setStep("find")}>Add chips</Button>
        </div>
      </>
    );
  };
  return (
    <Card
      title="Set-up guide"
      extra={step === "find" && !empty && <Button onClick={() => setStep("start")}>Cancel</Button>}
    >
      {content()}
    </Card>
  );
}
