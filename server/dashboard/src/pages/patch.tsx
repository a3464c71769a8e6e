import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { PatchKind, type PatchRow } from "../../gen/dotlight/v1/inputs_pb";
import { Card } from "../parts/forms";
import { call, methods } from "../state/api";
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
  const ddp = input === "DDP";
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

export function Patch(): JSX.Element | null {
  const { layout, attempt } = useLight();
  const [rows, setRows] = useState<PatchRow[]>([]);
  useEffect(() => {
    attempt(call(methods.getPatch).then((patch) => setRows(patch.rows)));
  }, [layout]);

  if (rows.length === 0) return null;
  return (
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
  );
}
