import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { SaveScriptResponse } from "../../gen/dotlight/v1/library_pb";
import { CodeField } from "../parts/code_field";
import { Button, Card, Delete, Form, mayReplace, NameField } from "../parts/forms";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";
import { useUnsaved } from "../state/use_unsaved";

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

/** What the daemon makes of a source, soon after the typing stops. */
function useVerdict(name: string, source: string | undefined): SaveScriptResponse | undefined {
  const [checked, setChecked] = useState<{ source: string; verdict: SaveScriptResponse }>();
  useEffect(() => {
    if (source === undefined) return;
    const timer = setTimeout(() => {
      call(methods.saveScript, { name, source, checkOnly: true }).then(
        (verdict) => setChecked({ source, verdict }),
        () => undefined,
      );
    }, CHECK_DELAY_MS);
    return (): void => clearTimeout(timer);
  }, [name, source]);
  return checked?.source === source ? checked?.verdict : undefined;
}

export function Scripts(): JSX.Element {
  const { catalog, layers, choose, attempt, readOnly } = useLight();
  const scripts = catalog.effects.filter(({ script }) => script).map(({ name }) => name);
  // No name stands for a new script.
  const [open, setOpen] = useState("");
  const [newName, setNewName] = useState("");
  const [saved, setSaved] = useState({ name: "", source: TEMPLATE });
  const [drafts, setDrafts] = useState<ReadonlyMap<string, string>>(new Map());
  const source = drafts.get(open) ?? (saved.name === open ? saved.source : undefined);
  const verdict = useVerdict(open || "script", readOnly ? undefined : source);

  useUnsaved(drafts.size > 0);

  const show = async (name: string): Promise<void> => {
    setSaved({ name, source: name ? (await call(methods.getScript, { name })).source : TEMPLATE });
    setOpen(name);
  };
  /** Unless more has been typed meanwhile. */
  const forgetDraft = (): void =>
    setDrafts(
      (all) => new Map([...all].filter(([name, text]) => name !== open || text !== source)),
    );
  const save = async (): Promise<void> => {
    const name = open || newName;
    if (
      source === undefined ||
      !mayReplace(
        name,
        catalog.effects.filter(({ script }) => script),
        open,
      )
    )
      return;
    const { error } = await call(methods.saveScript, { name, source });
    setSaved({ name, source });
    setOpen(name);
    setNewName("");
    forgetDraft();
    if (!error && !layers.some(({ content }) => content.value === name)) choose("effect", name);
  };
  const remove = async (): Promise<void> => {
    await call(methods.deleteScript, { name: open });
    forgetDraft();
    await show("");
  };

  return (
    <>
      <div class="row">
        {[...scripts, ""].map((name) => (
          <Button key={name} aria-pressed={name === open} onClick={() => attempt(show(name))}>
            {name || "New script"}
            {drafts.has(name) && " •"}
          </Button>
        ))}
      </div>
      <Card
        readable
        title={open ? `${open}.lua` : "A new script"}
        extra={open && <Delete what={`the script ${open}`} action={remove} />}
      >
        <Form onSubmit={() => attempt(save())}>
          <CodeField
            readOnly={readOnly}
            source={source ?? ""}
            error={verdict?.error ?? ""}
            line={verdict?.line ?? 0}
            onChange={(text) => setDrafts(new Map([...drafts, [open, text]]))}
          />
          <p class={verdict?.error ? "note bad verdict" : "note verdict"} role="status">
            {verdict && (verdict.error || "It loads, and draws its first picture.")}
          </p>
          <div class="row">
            {open ? (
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
