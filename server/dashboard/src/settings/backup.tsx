import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button, Card, Checkbox } from "../parts/forms";
import { downloadBackup, restoreBackup, saveToDisk } from "../state/files";
import { useLight } from "../state/light";

export function Backup(): JSX.Element {
  const { attempt } = useLight();
  const [withMedia, setWithMedia] = useState(true);
  const [withConfig, setWithConfig] = useState(true);
  const [busy, setBusy] = useState(false);
  const [notes, setNotes] = useState<string[]>([]);
  const run = async (action: () => Promise<string[]>, done: string): Promise<void> => {
    setBusy(true);
    setNotes([]);
    await attempt(
      action().then((warnings) => setNotes([done, ...warnings.map((text) => `Note: ${text}.`)])),
    );
    setBusy(false);
  };
  const save = async (): Promise<string[]> => {
    const { file, warnings } = await downloadBackup(!withMedia);
    saveToDisk(`dotlight-${new Date().toISOString().slice(0, 10)}.zip`, file);
    return warnings;
  };
  const restore = async (input: HTMLInputElement): Promise<void> => {
    const [file] = Array.from(input.files ?? []);
    const config = withConfig ? " It also replaces the configuration, with its LED currents." : "";
    if (
      file &&
      confirm(
        `This replaces the presets, the schedule, and files of the same name.${config} Go on?`,
      )
    )
      await run(() => restoreBackup(file, !withConfig), "The backup is restored.");
    input.value = "";
  };
  return (
    <Card title="Backup" extra={busy && <progress aria-label="Working" />}>
      <div class="row">
        <Button disabled={busy} onClick={() => run(save, "The backup is made.")}>
          Download a backup
        </Button>
        <Checkbox label="With pictures and shows" value={withMedia} onChange={setWithMedia} />
      </div>
      <label class="drop">
        <input
          type="file"
          accept=".zip"
          disabled={busy}
          onChange={(event) => restore(event.currentTarget)}
        />
        <strong>Restore a backup</strong>
        Choose or drop its file.
      </label>
      <Checkbox label="Restore the configuration too" value={withConfig} onChange={setWithConfig} />
      <div role="status">
        {notes.map((note) => (
          <p key={note} class="note">
            {note}
          </p>
        ))}
      </div>
    </Card>
  );
}
