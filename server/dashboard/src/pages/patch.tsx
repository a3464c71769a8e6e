import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { ExportFormat, PatchKind, type PatchRow } from "../../gen/dotlight/v1/inputs_pb";
import { Button, Card } from "../parts/forms";
import { call, methods } from "../state/api";
import { saveToDisk } from "../state/files";
import { useLight } from "../state/light";

function Row({ row }: { row: PatchRow }): JSX.Element {
  const {
    input,
    universe,
    firstChannel,
    offset,
    channels,
    kind,
    target,
    first,
    last,
    order,
    depth,
  } = row;
  const ddp = input === "DDP" || input === "WLED";
  const start = ddp ? offset : firstChannel;
  const what = kind === PatchKind.DOTS ? "dots" : "pixels";
  return (
    <tr>
      <td>{input}</td>
      <td>{ddp ? "–" : universe}</td>
      <td>{`${start}–${start + channels - 1}`}</td>
      <td>
        {kind === PatchKind.CONTROL
          ? "the control fixture"
          : `${what} ${first}–${last}, ${depth}-bit ${order}`}
        {target && ` of ${target}`}
      </td>
    </tr>
  );
}

const FORMATS = {
  "QLC+": ExportFormat.QLCPLUS,
  GDTF: ExportFormat.GDTF,
  xLights: ExportFormat.XLIGHTS,
};
const INPUT_KEYS: Record<string, string> = { "Art-Net": "artnet", sACN: "sacn", DDP: "ddp" };

function Export({ inputs }: { inputs: string[] }): JSX.Element {
  const { attempt } = useLight();
  const [notes, setNotes] = useState<string[]>([]);
  const save = async (format: ExportFormat, input: string): Promise<void> => {
    // The address at which the browser reaches the light most likely suits the program too.
    const address = /^(?!127\.)[\d.]+$/.test(location.hostname) ? location.hostname : "";
    const reply = await call(methods.exportPatch, { format, input: INPUT_KEYS[input], address });
    for (const { name, data } of reply.files) saveToDisk(name, new Blob([new Uint8Array(data)]));
    setNotes(reply.notes);
  };
  return (
    <Card title="Files for lighting programs">
      {inputs.map((input) => (
        <div class="row" key={input}>
          <span class="grow">{input}</span>
          {Object.entries(FORMATS)
            .filter(([, format]) => input !== "DDP" || format === ExportFormat.XLIGHTS)
            .map(([name, format]) => (
              <Button
                key={name}
                aria-label={`${name} by ${input}`}
                onClick={() => attempt(save(format, input))}
              >
                {name}
              </Button>
            ))}
        </div>
      ))}
      <p class="note" role="status">
        {notes.join(" ") || "Each button saves files that describe the patch."}
      </p>
    </Card>
  );
}

export function Patch(): JSX.Element | null {
  const { layout, attempt } = useLight();
  const [rows, setRows] = useState<PatchRow[]>([]);
  useEffect(() => {
    attempt(call(methods.getPatch).then((patch) => setRows(patch.rows)));
  }, [layout]);

  if (rows.length === 0) return null;
  return (
    <>
      <Card title="Patch">
        <table>
          <thead>
            <tr>
              {["Input", "Universe", "Channels", "Drive"].map((heading) => (
                <th key={heading}>{heading}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row) => (
              <Row key={row.description} row={row} />
            ))}
          </tbody>
        </table>
      </Card>
      <Export
        inputs={[...new Set(rows.map(({ input }) => input))].filter((input) => input in INPUT_KEYS)}
      />
    </>
  );
}
