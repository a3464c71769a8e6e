import type { JSX } from "preact";
import { Button, Card, Checkbox } from "../parts/forms";
import { type Path, useSettings } from "./document";
import { ChoiceField, Field, Section } from "./fields";

const INPUTS = { artnet: "Art-Net", sacn: "sACN", ddp: "DDP" };
const PATCH_KEYS = [
  "universe",
  "channel",
  "channels_per_universe",
  "offset",
  "order",
  "depth",
  "zone",
  "chip",
  "control",
  "by_led",
];
const LOOPBACK = "127.0.0.1";

function PatchFields({ path, ddp }: { path: Path; ddp: boolean }): JSX.Element {
  const zones = useSettings().get(["zones"]);
  const names = Array.isArray(zones) ? zones.map((zone) => String(zone?.name)) : [];
  return (
    <div class="settings">
      {ddp ? (
        <Field label="Offset in bytes" path={[...path, "offset"]} numeric otherwise="the next" />
      ) : (
        <>
          <Field label="First universe" path={[...path, "universe"]} numeric otherwise="the next" />
          <Field label="First channel" path={[...path, "channel"]} numeric otherwise="1" />
          <Field
            label="Channels in a universe"
            path={[...path, "channels_per_universe"]}
            numeric
            otherwise="510 for RGB"
          />
        </>
      )}
      <Field label="Colour order" path={[...path, "order"]} otherwise="rgb" />
      <ChoiceField
        label="Bits for a colour"
        path={[...path, "depth"]}
        choices={["8", "16"]}
        otherwise="8"
      />
      <ChoiceField label="Zone" path={[...path, "zone"]} choices={names} otherwise="the canvas" />
      <ChoiceField
        label="Control fixture"
        path={[...path, "control"]}
        choices={["true", "false"]}
        otherwise="false"
      />
    </div>
  );
}

function Patches({ path, ddp }: { path: Path; ddp: boolean }): JSX.Element {
  const { get, set } = useSettings();
  const list = [...path, "patches"];
  const patches = get(list);
  // An input with one patch has that patch's keys itself. They move into the list with the second.
  const addSecond = (): void => {
    const first = Object.fromEntries(PATCH_KEYS.map((key) => [key, get([...path, key])]));
    set(...PATCH_KEYS.map((key): [Path, undefined] => [[...path, key], undefined]), [
      list,
      [first, {}],
    ]);
  };
  if (!Array.isArray(patches)) {
    return (
      <>
        <PatchFields path={path} ddp={ddp} />
        <Button onClick={addSecond}>Add a patch</Button>
      </>
    );
  }
  return (
    <>
      {[...patches.keys()].map((index) => (
        <fieldset key={index} class="item" aria-label={`Patch ${index + 1}`}>
          <PatchFields path={[...list, index]} ddp={ddp} />
          <Button
            disabled={patches.length === 1}
            onClick={() => set([[...list, index], undefined])}
          >
            Remove this patch
          </Button>
        </fieldset>
      ))}
      <Button onClick={() => set([[...list, patches.length], {}])}>Add a patch</Button>
    </>
  );
}

export function InputForms(): JSX.Element {
  const { get, set } = useSettings();
  const listen = get(["listen"]) ?? LOOPBACK;
  // The API must keep its address, so it gets a `listen` of its own.
  const open = (on: boolean): void =>
    set(
      [["api", "listen"], get(["api", "listen"]) ?? listen],
      [["listen"], on ? "0.0.0.0" : LOOPBACK],
    );
  return (
    <Card title="Inputs">
      <Checkbox label="Take frames from other hosts" value={listen !== LOOPBACK} onChange={open} />
      <p class="note">
        These protocols have no password, so anyone on the network can then set the pixels.
      </p>
      {Object.entries(INPUTS).map(([key, label]) => (
        <Section key={key} label={label} path={["inputs", key]} initial={{}}>
          <div class="settings">
            <Field label="Priority" path={["inputs", key, "priority"]} numeric otherwise="100" />
            <ChoiceField
              label="When the sender is lost"
              path={["inputs", key, "on_loss"]}
              choices={["scene", "hold", "fade", "full"]}
              otherwise="scene"
            />
            <Field
              label="Gamma of this input"
              path={["inputs", key, "gamma"]}
              numeric
              otherwise="the light’s"
            />
            {key === "artnet" && (
              <ChoiceField
                label="RDM"
                path={["inputs", key, "rdm"]}
                choices={["true", "false"]}
                otherwise="false"
              />
            )}
          </div>
          <Patches path={["inputs", key]} ddp={key === "ddp"} />
        </Section>
      ))}
      <Section label="WLED’s apps and protocols" path={["inputs", "wled"]} initial={{}}>
        <div class="settings">
          <Field label="Port for WLED" path={["inputs", "wled", "port"]} numeric otherwise="80" />
        </div>
      </Section>
    </Card>
  );
}
