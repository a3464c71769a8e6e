import { fromJson, type JsonValue, toJson } from "@bufbuild/protobuf";
import { type Value, ValueSchema } from "@bufbuild/protobuf/wkt";
import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { SaveScriptResponse, ScriptPreview } from "../../gen/dotlight/v1/library_pb";
import { type Layer, type Parameter, ParameterType } from "../../gen/dotlight/v1/scenes_pb";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";
import { toImage } from "./painter";
import { ParameterControl } from "./parameter";
import { RATE } from "./scene_preview";
import { Film } from "./thumbnail";

const CHECK_DELAY_MS = 300;
const FRAMES = 6 * RATE;
/** A larger canvas is previewed at a smaller size. */
const MAX_PIXELS = 2048;

export type Values = Layer["parameters"];

/** Returns the values that still suit a script whose parameters have been edited. */
export function suitableValues(values: Values, declared: Parameter[]): Values {
  const suits = (
    { type, min, max, choices, defaultValue }: Parameter,
    { kind }: Value,
  ): boolean => {
    if (type === ParameterType.CHOICE) return choices.includes(String(kind.value));
    if (defaultValue?.kind.case === "numberValue")
      return Number(kind.value) >= min && Number(kind.value) <= max;
    return kind.case === defaultValue?.kind.case;
  };
  return Object.fromEntries(
    Object.entries(values).filter(([name, value]) =>
      declared.some((each) => each.name === name && suits(each, value)),
    ),
  );
}

export interface ScriptCheck {
  /** The daemon's answer for the text as it is now, once that has come. */
  result?: SaveScriptResponse;
  /** The last preview that had any frames. It stays while the text has a mistake. */
  preview?: ScriptPreview & { width: number };
  printed: string[];
}

/** Has the daemon try a script, soon after typing stops. With no source, it does nothing. A new
 * number for `editor` drops the last preview. */
export function useScriptCheck(
  name: string,
  source: string | undefined,
  parameters: Values,
  editor: number,
): ScriptCheck {
  const { canvas = { width: 1, height: 1 } } = useLight().layout;
  const scale = Math.min(Math.sqrt(MAX_PIXELS / canvas.width / canvas.height), 1);
  const side = (length: number): number =>
    Math.min(Math.max(Math.floor(length * scale), 1), MAX_PIXELS);
  const [width, height] = [side(canvas.width), side(canvas.height)];
  const [checked, setChecked] = useState<ScriptCheck & { source?: string }>({ printed: [] });
  useEffect(() => setChecked({ printed: [] }), [editor]);
  useEffect(() => {
    if (source === undefined) return;
    let wanted = true;
    const check = async (): Promise<void> => {
      const preview = { width, height, parameters, frames: FRAMES, stepS: 1 / RATE };
      const result = await call(methods.saveScript, { name, source, checkOnly: true, preview });
      if (!wanted) return;
      setChecked((before) => ({
        source,
        result,
        preview: result.preview?.frames.length ? { ...result.preview, width } : before.preview,
        printed: result.preview?.printed ?? [],
      }));
    };
    const timer = setTimeout(() => check().catch(() => undefined), CHECK_DELAY_MS);
    return (): void => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [name, source, parameters, width, height, editor]);
  return checked.source === source ? checked : { ...checked, result: undefined };
}

interface Props {
  check: ScriptCheck;
  values: Values;
  onChange: (name: string, value: Value) => void;
}

/** Shows what a script draws and prints, with a control for each of its parameters. */
export function ScriptPreviewPane({
  check: { preview, printed },
  values,
  onChange,
}: Props): JSX.Element {
  const { catalog } = useLight();
  const images = useMemo(
    () => preview?.frames.map((rgb) => toImage(rgb, preview.width)),
    [preview],
  );
  return (
    <div class="script-preview">
      <div>
        <Film images={images} />
        {printed.length > 0 && (
          <textarea
            aria-label="What the script prints"
            readOnly
            rows={4}
            value={printed.join("\n")}
          />
        )}
      </div>
      <div>
        {preview?.parameters.map((parameter) => {
          const value = values[parameter.name] ?? parameter.defaultValue;
          return (
            <ParameterControl
              key={parameter.name}
              parameter={parameter}
              value={value ? toJson(ValueSchema, value) : ""}
              palettes={catalog.palettes}
              onChange={(json: JsonValue) => onChange(parameter.name, fromJson(ValueSchema, json))}
            />
          );
        })}
      </div>
    </div>
  );
}
