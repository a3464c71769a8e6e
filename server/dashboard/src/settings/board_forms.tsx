import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { TuningField } from "../../gen/dotlight/v1/chips_pb";
import { Card, Select } from "../parts/forms";
import { call, methods } from "../state/api";
import { type Path, useSettings } from "./document";
import { ChoiceField, Field, Section } from "./fields";

export function GeneralForms(): JSX.Element {
  return (
    <Card title="The light">
      <div class="settings">
        <Field label="Name" path={["name"]} otherwise="Dotlight" />
        <Field label="Power budget in mA" path={["power", "budget_ma"]} numeric otherwise="none" />
        <Field
          label="White balance (red, green, blue)"
          path={["color", "white_balance"]}
          numeric
          otherwise="1, 1, 1"
        />
      </div>
      <Section label="Location, for sunrise and sunset" path={["location"]} initial={{}}>
        <div class="settings">
          <Field label="Degrees north" path={["location", "latitude"]} numeric />
          <Field label="Degrees east" path={["location", "longitude"]} numeric />
        </div>
      </Section>
      <Section label="Sound" path={["sound"]} initial={{ device: "default" }}>
        <div class="settings">
          <Field label="ALSA device" path={["sound", "device"]} otherwise="none" />
          <ChoiceField
            label="WLED’s sound packets"
            path={["sound", "sync"]}
            choices={["true", "false"]}
            otherwise="false"
          />
          <Field label="Noise gate in dB" path={["sound", "gate_db"]} numeric otherwise="-55" />
          <ChoiceField
            label="Made-up music"
            path={["sound", "demo"]}
            choices={["true", "false"]}
            otherwise="false"
          />
        </div>
      </Section>
      <Section label="MQTT and Home Assistant" path={["mqtt"]} initial={{}}>
        <div class="settings">
          <Field label="Broker" path={["mqtt", "host"]} />
          <Field label="Port" path={["mqtt", "port"]} numeric otherwise="1883" />
          <Field label="User name" path={["mqtt", "username"]} otherwise="none" />
          <Field label="Password" path={["mqtt", "password"]} secret />
          <Field label="ID of this light" path={["mqtt", "id"]} otherwise="the host’s name" />
        </div>
      </Section>
    </Card>
  );
}

/** Returns the tuning fields that a running chip has. A chip that is not saved yet has none. */
function useTuningFields(chip: string): TuningField[] {
  const [known, setKnown] = useState({ chip: "", fields: [] as TuningField[] });
  useEffect(() => {
    call(methods.getChip, { chip }).then(
      ({ tuning }) => setKnown({ chip, fields: tuning }),
      () => undefined,
    );
  }, [chip]);
  return known.chip === chip ? known.fields : [];
}

export function ChipForms(): JSX.Element {
  const { get } = useSettings();
  const indices = (path: Path): number[] => {
    const list = get(path);
    return Array.isArray(list) ? [...list.keys()] : [];
  };
  const chips = indices(["buses"])
    .flatMap((bus) => indices(["buses", bus, "chips"]).map((chip) => ["buses", bus, "chips", chip]))
    .map((path, index) => ({ path, name: String(get([...path, "name"]) ?? `chip${index + 1}`) }));
  const [chosen, setChosen] = useState("");
  const chip = chips.find(({ name }) => name === chosen) ?? chips[0];
  const fields = useTuningFields(chip?.name ?? "");
  return (
    <Card
      title="Chips"
      extra={
        <Select
          label="Chip to set"
          value={chip?.name ?? ""}
          options={chips.map(({ name }) => name)}
          onChange={setChosen}
        />
      }
    >
      {chip && (
        <div class="settings" key={chip.name}>
          <Field label="Peak current in mA" path={[...chip.path, "max_current_ma"]} numeric />
          <Field
            label="The chip’s budget in mA"
            path={[...chip.path, "budget_ma"]}
            numeric
            otherwise="none"
          />
          {fields.map(({ name, choices }) => (
            <ChoiceField
              key={name}
              label={name}
              path={[...chip.path, "tuning", name]}
              choices={choices}
            />
          ))}
        </div>
      )}
    </Card>
  );
}
