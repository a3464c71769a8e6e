import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { SaveScriptResponse } from "../../gen/dotlight/v1/library_pb";
import { CodeField } from "../parts/code_field";
import { Button, Card, confirmReplace, DeleteButton, Form, NameField } from "../parts/forms";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";
import { useUnsavedWarning } from "../state/use_unsaved";

const CHECK_DELAY_MS = 500;

const TEMPLATE = `return {
  version = 1,
  description = "Colours that drift by",
  parameters = {
    { name = "rate", min = 0, max = 2, default = 0.2 },
  },
  -- Red, green and blue, from 0 to 1, at time t.
  pixel = function(x, y, t, p)
    return hsv(x / width - p.rate * t, 1, noise(x / 4, y / 4 + t, 1))
  end,
}
`;

/** Returns the daemon's check of a script. The check is requested soon after typing stops. */
function useScriptCheck(name: string, source: string | undefined): SaveScriptResponse | undefined {
  const [checked, setChecked] = useState<{ source: string; result: SaveScriptResponse }>();
  useEffect(() => {
    if (source === undefined) return;
    const timer = setTimeout(() => {
      call(methods.saveScript, { name, source, checkOnly: true }).then(
        (result) => setChecked({ source, result }),
        () => undefined,
      );
    }, CHECK_DELAY_MS);
    return (): void => clearTimeout(timer);
  }, [name, source]);
  return checked?.source === source ? checked?.result : undefined;
}

export function Scripts(): JSX.Element {
  const { catalog, layers, choose, attempt, readOnly } = useLight();
  const scripts = catalog.effects.filter(({ script }) => script).map(({ name }) => name);
  // An empty name means that a new script is being edited.
  const [openName, setOpenName] = useState("");
  const [newName, setNewName] = useState("");
  const [saved, setSaved] = useState({ name: "", source: TEMPLATE });
  const [drafts, setDrafts] = useState<ReadonlyMap<string, string>>(new Map());
  const source = drafts.get(openName) ?? (saved.name === openName ? saved.source : undefined);
  const result = useScriptCheck(openName || "script", readOnly ? undefined : source);

  useUnsavedWarning(drafts.size > 0);

  const openScript = async (name: string): Promise<void> => {
    setSaved({ name, source: name ? (await call(methods.getScript, { name })).source : TEMPLATE });
    setOpenName(name);
  };
  /** Discards the draft of the open script, unless the user has typed more in the meantime. */
  const discardDraft = (): void =>
    setDrafts(
      (all) => new Map([...all].filter(([name, text]) => name !== openName || text !== source)),
    );
  const save = async (): Promise<void> => {
    const name = openName || newName;
    if (
      source === undefined ||
      !confirmReplace(
        name,
        catalog.effects.filter(({ script }) => script),
        openName,
      )
    )
      return;
    const { error } = await call(methods.saveScript, { name, source });
    setSaved({ name, source });
    setOpenName(name);
    setNewName("");
    discardDraft();
    if (!error && !layers.some(({ content }) => content.value === name)) choose("effect", name);
  };
  const remove = async (): Promise<void> => {
    await call(methods.deleteScript, { name: openName });
    discardDraft();
    await openScript("");
  };

  return (
    <>
      <div class="row">
        {[...scripts, ""].map((name) => (
          <Button
            key={name}
            aria-pressed={name === openName}
            onClick={() => attempt(openScript(name))}
          >
            {name || "New script"}
            {drafts.has(name) && " •"}
          </Button>
        ))}
      </div>
      <Card
        handlesReadOnly
        title={openName ? `${openName}.lua` : "A new script"}
        extra={openName && <DeleteButton what={`the script ${openName}`} action={remove} />}
      >
        <Form onSubmit={() => attempt(save())}>
          <CodeField
            readOnly={readOnly}
            source={source ?? ""}
            error={result?.error ?? ""}
            line={result?.line ?? 0}
            onChange={(text) => setDrafts(new Map([...drafts, [openName, text]]))}
          />
          <p class={result?.error ? "note bad check-result" : "note check-result"} role="status">
            {result && (result.error || "It loads, and draws its first picture.")}
          </p>
          <div class="row">
            {openName ? (
              <span class="grow" />
            ) : (
              <NameField label="Name of the script" value={newName} onChange={setNewName} />
            )}
            <button type="submit" class="primary" disabled={readOnly}>
              Save and play
            </button>
          </div>
        </Form>
        <p class="note">
          Lua 5.4, with <code>width</code>, <code>height</code>, <code>time_of_day</code>,{" "}
          <code>hsv(h, s, v)</code>, <code>noise(x, y, seed)</code>, <code>random(a, b, c)</code>{" "}
          and <code>math</code>. Ctrl+S saves and plays.
        </p>
      </Card>
    </>
  );
}
