import type { JsonValue } from "@bufbuild/protobuf";
import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import { type Palette, type Parameter, ParameterType } from "../../gen/dotlight/v1/scenes_pb";
import { useHex } from "../state/use_color";
import { Swatch } from "./forms";

interface Props {
  parameter: Parameter;
  /** The value in the form in which it was set, so a number may be a string. */
  value: JsonValue;
  palettes: Palette[];
  onChange: (value: JsonValue) => void;
}

type InputProps = Props & { id: string };

function Slider({ id, parameter: { type, min, max }, value, onChange }: InputProps): JSX.Element {
  // The step is a power of ten that gives the slider about 30 to 300 positions.
  const step = type === ParameterType.INTEGER ? 1 : 10 ** Math.floor(Math.log10(max - min) - 1.5);
  return (
    <>
      <input
        id={id}
        type="range"
        min={min}
        max={max}
        step={step}
        value={Number(value)}
        onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
      />
      <span class="figure">{Number(value)}</span>
    </>
  );
}

function Menu({ id, value, onChange, names }: InputProps & { names: string[] }): JSX.Element {
  return (
    <select id={id} value={String(value)} onChange={(event) => onChange(event.currentTarget.value)}>
      {[...new Set([...names, String(value)])].map((name) => (
        <option key={name} value={name}>
          {name}
        </option>
      ))}
    </select>
  );
}

function PaletteMenu(props: InputProps): JSX.Element {
  const colors =
    props.palettes.find(({ name }) => name === props.value)?.colors ??
    String(props.value).split(/\s*,\s*/);
  return (
    <>
      <Menu {...props} names={props.palettes.map(({ name }) => name)} />
      <Swatch colors={colors} />
    </>
  );
}

function ColorField({ id, parameter, value, onChange }: InputProps): JSX.Element {
  const onValue = (event: JSX.TargetedEvent<HTMLInputElement>): void =>
    onChange(event.currentTarget.value);
  const [typed, setTyped] = useState<string>();
  return (
    <span class="row color-field">
      <input id={id} type="color" value={useHex(String(value)) ?? "#000000"} onInput={onValue} />
      <input
        type="text"
        aria-label={`${parameter.name} as text`}
        value={typed ?? String(value)}
        onInput={(event) => setTyped(event.currentTarget.value)}
        onChange={(event) => {
          onValue(event);
          setTyped(undefined);
        }}
      />
    </span>
  );
}

function Input(props: InputProps): JSX.Element {
  const { id, parameter, value, onChange } = props;
  const onText = (event: JSX.TargetedEvent<HTMLInputElement>): void =>
    onChange(event.currentTarget.value);
  switch (parameter.type) {
    case ParameterType.NUMBER:
    case ParameterType.INTEGER:
      return <Slider {...props} />;
    case ParameterType.FLAG:
      return (
        <input
          id={id}
          type="checkbox"
          checked={/^(true|on|yes)$/i.test(String(value))}
          onChange={(event) => onChange(event.currentTarget.checked)}
        />
      );
    case ParameterType.COLOR:
      return <ColorField {...props} />;
    case ParameterType.PALETTE:
      return <PaletteMenu {...props} />;
    case ParameterType.CHOICE:
      return <Menu {...props} names={parameter.choices} />;
    default:
      return <input id={id} type="text" value={String(value)} onInput={onText} />;
  }
}

/** Shows the control that fits the parameter's declared type. */
export function ParameterControl(props: Props): JSX.Element {
  const id = useId();
  return (
    <div class="parameter" title={props.parameter.description}>
      <label for={id}>{props.parameter.name.replaceAll("_", " ")}</label>
      <Input {...props} id={id} />
    </div>
  );
}
