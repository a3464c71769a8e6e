import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { FindChipsResponse, FoundChip } from "../../gen/dotlight/v1/settings_pb";
import { Button, NumberField, Select } from "../parts/forms";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";
import { addChips, SAFE_MILLIAMPS, savePins } from "./board_config";

const DIRECT = " with four LEDs, not a matrix";

function placeOf({ device, i2cAddress }: FoundChip): string {
  return i2cAddress > 0 ? `${device} at 0x${i2cAddress.toString(16)}` : device;
}

function Parts({ chips, onAdded }: { chips: FoundChip[]; onAdded: () => void }): JSX.Element {
  const { attempt, layout } = useLight();
  const [parts, setParts] = useState<Record<string, string>>({});
  const chosen = chips.flatMap((found) => {
    const part = parts[placeOf(found)];
    return part ? [{ found, part: part.replace(DIRECT, ""), direct: part.endsWith(DIRECT) }] : [];
  });
  const top = layout.chips.length > 0 ? (layout.canvas?.height ?? 0) : 0;
  return (
    <>
      <p class="note">
        Choose each part exactly as it is printed on the chip. A T part that is taken for a plain
        one gives 2.5 times the current. The LEDs start at {SAFE_MILLIAMPS} mA.
      </p>
      {chips.map((chip) => (
        <div class="row" key={placeOf(chip)}>
          <span class="grow">{placeOf(chip)}</span>
          <Select
            label={`Part on ${placeOf(chip)}`}
            value={parts[placeOf(chip)] ?? ""}
            options={[
              ["", "Choose the part"],
              ...chip.parts.flatMap((part) =>
                /^LP581[23]/.test(part) ? [part, part + DIRECT] : part,
              ),
            ]}
            onChange={(part) => setParts({ ...parts, [placeOf(chip)]: part })}
          />
        </div>
      ))}
      <Button
        class="primary"
        disabled={chosen.length === 0}
        onClick={() => attempt(addChips(chosen, layout.chips, top).then(onAdded))}
      >
        Add the chips
      </Button>
    </>
  );
}

interface Props {
  gpioChips: string[];
  /** Whether the configuration may still lack its GPIO lines. */
  asksForPins: boolean;
  onAdded: () => void;
}

/** Finds the chips that the configuration does not have, and adds them. */
export function FindChips({ gpioChips, asksForPins, onAdded }: Props): JSX.Element {
  const { attempt } = useLight();
  const [gpio, setGpio] = useState(
    gpioChips.find((label) => label.startsWith("pinctrl")) ?? gpioChips[0] ?? "",
  );
  const [vsync, setVsync] = useState<number>();
  const [enable, setEnable] = useState<number>();
  const [found, setFound] = useState<FindChipsResponse>();
  const find = async (): Promise<void> => {
    await savePins(gpio, { vsync, enable });
    await call(methods.setLight, { on: true });
    setFound(await call(methods.findChips));
  };
  return (
    <>
      {asksForPins && gpioChips.length > 0 && (
        <>
          <p class="note">
            If VSYNC or the chips’ enable pin is wired to the host, give its GPIO number. Otherwise
            leave the field empty.
          </p>
          <div class="row">
            <NumberField
              label="GPIO of VSYNC"
              unit="VSYNC"
              min={0}
              max={999}
              value={vsync}
              onChange={setVsync}
            />
            <NumberField
              label="GPIO of the enable pin"
              unit="enable"
              min={0}
              max={999}
              value={enable}
              onChange={setEnable}
            />
            {gpioChips.length > 1 && (
              <Select label="GPIO chip" value={gpio} options={gpioChips} onChange={setGpio} />
            )}
          </div>
        </>
      )}
      <div class="row">
        <Button class={found?.chips.length ? "" : "primary"} onClick={() => attempt(find())}>
          Look for chips
        </Button>
        <span class="note grow">
          This sends a few bytes to every SPI and I²C device of the host.
        </span>
      </div>
      <div role="status">
        {found?.chips.length === 0 && (
          <p class="note bad">
            No new chip answers. Check its supply, its enable pin and its wires.
          </p>
        )}
        {found?.notes.map((note) => (
          <p key={note} class="note">
            {note}
          </p>
        ))}
      </div>
      {found && found.chips.length > 0 && <Parts chips={found.chips} onAdded={onAdded} />}
    </>
  );
}
