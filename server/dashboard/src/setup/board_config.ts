// The changes that the set-up guide makes to the configuration.
import type { ChipLayout } from "../../gen/dotlight/v1/controller_pb";
import type { FoundChip } from "../../gen/dotlight/v1/settings_pb";
import { openSettings, type Path, type Settings } from "../settings/document";
import { call, methods } from "../state/api";
import { type Led, samePlace } from "./grids";

/** The lowest step of an LP586x. Even a T part that is taken for a plain one gives only 7.5 mA. */
export const SAFE_MILLIAMPS = 3;

/** Where the LEDs of one chip are. `layout` says the same in fewer words, if that is possible. */
export interface Placement {
  leds: Led[];
  layout?: object;
  /** The number of lines that `layout` covers, if the chip has more. */
  fewerLines?: number;
}

export interface NewChip {
  found: FoundChip;
  part: string;
  direct: boolean;
}

interface Table {
  name: string;
  text: string;
}

interface Entry {
  type?: string;
  device?: string;
  chips?: Entry[];
  name?: string;
  part?: string;
  [key: string]: unknown;
}

/** Returns the text after `edit`, which gets settings that follow each of its changes. */
function edited(text: string, edit: (settings: Settings) => void): string {
  let current = text;
  const open = (): Settings => {
    const settings = openSettings(current, (changed) => {
      current = changed;
    });
    if (!settings) throw new Error("The configuration is not valid YAML. Mend it first.");
    return settings;
  };
  edit({ get: (path) => open().get(path), set: (...changes) => open().set(...changes) });
  return current;
}

/** Saves an edit. If the buses are too slow for it, the frame rate is lowered. */
async function save(edit: (settings: Settings, tables: Table[]) => void): Promise<void> {
  const { text: before, revision } = await call(methods.getConfig);
  const tables: Table[] = [];
  const wanted = edited(before, (settings) => edit(settings, tables));
  if (wanted === before) return;
  const slower = [30, 20, 10, 5].map((rate) =>
    edited(wanted, ({ set }) => set([["frame_rate"], rate])),
  );
  for (const text of [wanted, ...slower]) {
    const { problems } = await call(methods.saveConfig, {
      text,
      revision,
      tables,
      checkOnly: true,
    });
    if (problems.some(({ warning }) => !warning)) continue;
    await call(methods.saveConfig, { text, revision, tables });
    return;
  }
  // This fails, with the cause.
  await call(methods.saveConfig, { text: wanted, revision, tables });
}

const busesOf = ({ get }: Settings): Entry[] => (get(["buses"]) ?? []) as Entry[];

/** Returns each chip's entry and path, in the order of the daemon's own list. */
function chipsOf(settings: Settings): { entry: Entry; path: Path }[] {
  return busesOf(settings).flatMap(({ chips = [] }, bus) =>
    chips.map((entry, index) => ({ entry, path: ["buses", bus, "chips", index] })),
  );
}

/** Saves the GPIO lines that are given. */
export function savePins(chip: string, lines: Record<string, number | undefined>): Promise<void> {
  return save(({ set }) => {
    for (const [key, line] of Object.entries(lines))
      if (line !== undefined) set([[key], { chip, line }]);
  });
}

/** Adds chips at a safe current, below the others, with every dot as a pixel of its own. */
export function addChips(chips: NewChip[], known: ChipLayout[], top: number): Promise<void> {
  // The chip selects of one SPI controller are one bus.
  const busName = (device = ""): string => device.replace(/\.\d+$/, "");
  return save((settings) => {
    // A chip without a name is named after its number, which a new chip before it would change.
    for (const [index, { entry, path }] of chipsOf(settings).entries())
      if (entry.name === undefined) settings.set([[...path, "name"], known[index]?.name]);
    const names = new Set(known.map(({ name }) => name));
    for (const [index, { found, part, direct }] of chips.entries()) {
      const { device, address, i2cAddress, speedHz } = found;
      let number = 1;
      while (names.has(`chip${number}`)) ++number;
      names.add(`chip${number}`);
      const eightBits = part.startsWith("LP586") && (i2cAddress > 0 || !settings.get(["vsync"]));
      const chip = Object.fromEntries(
        [
          ["name", `chip${number}`],
          ["part", part],
          ["device", i2cAddress > 0 ? undefined : device],
          ["address", address],
          ["drive", direct ? "direct" : undefined],
          ["depth", eightBits ? 8 : undefined],
          ["max_current_ma", SAFE_MILLIAMPS],
          ["layout", { y: top + 11 * index, order: "mono" }],
        ].filter(([, value]) => value !== undefined),
      );
      const buses = busesOf(settings);
      const at = buses.findIndex(
        (bus) => busName(bus.device ?? bus.chips?.[0]?.device) === busName(device),
      );
      const bus = Object.fromEntries([
        ["type", i2cAddress > 0 ? "i2c" : "spi"],
        ...(i2cAddress > 0 ? [["device", device]] : []),
        ["speed_hz", speedHz],
        ["chips", [chip]],
      ]);
      if (at >= 0) settings.set([["buses", at, "chips", buses[at]?.chips?.length ?? 0], chip]);
      else settings.set(buses.length > 0 ? [["buses", buses.length], bus] : [["buses"], [bus]]);
    }
  });
}

/** Returns the rows of a wiring table. An LED that is alone in its place shows any colour. */
function rowsOf(name: string, leds: Led[]): string[] {
  return leds.map((led) => {
    const alone = leds.filter((other) => samePlace(led, other)).length === 1;
    const color = alone || led.color === "another colour" ? "white" : led.color;
    return `${led.line},${led.sink},${color},${led.x},${led.y},"${name.replaceAll('"', '""')}"`;
  });
}

/** Saves where the chips lie. A chip that has no placement stays where it is. */
export function savePlacements(
  chips: ChipLayout[],
  placements: (Placement | undefined)[],
): Promise<void> {
  return save((settings, tables) => {
    const placedByFile = Boolean(settings.get(["wiring"]) ?? settings.get(["led_map"]));
    const rows: string[] = [];
    for (const [index, { entry, path }] of chipsOf(settings).entries()) {
      const { name = "", pixels = [] } = chips[index] ?? {};
      const present = pixels.flatMap(({ x, y, leds }) =>
        leds.map((led) => ({ ...led, x, y }) as Led),
      );
      const placement =
        placements[index] ?? (placedByFile && present.length > 0 ? { leds: present } : undefined);
      if (!placement) continue;
      // Fewer lines make a chip brighter. That is done only at the safe current, and not to T parts.
      const mayShorten =
        /^LP586\d$/i.test(entry.part ?? "") && entry.max_current_ma === SAFE_MILLIAMPS;
      const layout = !placement.fewerLines || mayShorten ? placement.layout : undefined;
      settings.set([[...path, "layout"], layout]);
      if (!layout) rows.push(...rowsOf(name, placement.leds));
      else if (placement.fewerLines) settings.set([[...path, "lines"], placement.fewerLines]);
    }
    // The table gets a new name, so that one which was written by hand stays on the disk.
    const name = `wiring-${new Date().toISOString().replace(/\D/g, "").slice(0, 14)}.csv`;
    settings.set([["led_map"], undefined], [["wiring"], rows.length > 0 ? name : undefined]);
    const text = ["# version: 1", "line,sink,color,x,y,chip", ...rows, ""].join("\n");
    if (rows.length > 0) tables.push({ name, text });
  });
}
