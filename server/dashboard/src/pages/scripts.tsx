import type { JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import binaryClock from "../../../../config/examples/library/scripts/binary-clock.lua";
import life from "../../../../config/examples/library/scripts/life.lua";
import rings from "../../../../config/examples/library/scripts/rings.lua";
import sand from "../../../../config/examples/library/scripts/sand.lua";
import trails from "../../../../config/examples/library/scripts/trails.lua";
import { CodeField } from "../parts/code_field";
import { Button, Card, DeleteButton, EditForm, NameField, Select } from "../parts/forms";
import { ScriptHelp } from "../parts/script_help";
import {
  ScriptPreviewPane,
  suitableValues,
  useScriptCheck,
  type Values,
} from "../parts/script_preview";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";
import { useUnsavedWarning } from "../state/use_unsaved";

const EXAMPLES: Record<string, string> = { rings, trails, life, sand, "binary-clock": binaryClock };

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

export function Scripts(): JSX.Element {
  const { catalog, layout, layers, choose, adjust, attempt, readOnly } = useLight();
  const scripts = catalog.effects.filter(({ script }) => script).map(({ name }) => name);
  // An empty name means that a new script is being edited.
  const [openName, setOpenName] = useState("");
  const [newName, setNewName] = useState("");
  const [saved, setSaved] = useState({ source: TEMPLATE, previous: "" });
  // A draft has the text that was saved when it began.
  const [drafts, setDrafts] = useState<ReadonlyMap<string, typeof saved>>(new Map());
  const { source, previous } = drafts.get(openName) ?? saved;
  // The editor starts afresh whenever this number changes.
  const [opened, setOpened] = useState(0);
  const latestOpened = useRef(opened);
  latestOpened.current = opened;
  // The values that were set here lie over those that the script had when it last played.
  const [touched, setTouched] = useState<Values>({});
  const tuned = catalog.scenes.tunings.find(
    ({ content }) => content.case === "effect" && content.value === openName,
  )?.parameters;
  const values = useMemo(() => ({ ...tuned, ...touched }), [tuned, touched]);
  const check = useScriptCheck(openName || "script", readOnly ? undefined : source, values, opened);
  const { result } = check;

  useUnsavedWarning(drafts.size > 0);

  const openScript = async (name: string): Promise<void> => {
    const stored = name && (await call(methods.getScript, { name })).source;
    setSaved({ source: name ? stored : TEMPLATE, previous: stored });
    setOpenName(name);
    setTouched({});
    setOpened((count) => count + 1);
  };
  const startFrom = (example: string): void => {
    if (drafts.has("") && !confirm("Replace the new script with this example?")) return;
    setDrafts(new Map([...drafts].filter(([name]) => name !== "")));
    setSaved({ source: EXAMPLES[example] ?? TEMPLATE, previous: "" });
    setNewName(example);
    setTouched({});
    setOpened(opened + 1);
  };
  /** Opens `next`, and discards the open draft unless the user has typed more in the meantime. */
  const discard = (next: string): Promise<void> => {
    setDrafts(
      (all) =>
        new Map([...all].filter(([name, own]) => name !== openName || own.source !== source)),
    );
    return openScript(next);
  };
  const save = async (anyway = false): Promise<void> => {
    const name = openName || newName;
    const replaces = !openName && scripts.includes(name);
    if (replaces && !anyway && !confirm(`Replace ${name}?`)) return;
    const reply = await call(methods.saveScript, {
      name,
      source,
      preview: { width: layout.canvas?.width, height: layout.canvas?.height },
      // Two copies of a very large script would not fit into one message.
      previous: anyway || replaces || previous.length > 200_000 ? undefined : previous,
    });
    // What has been typed meanwhile stays a draft, under the script's name.
    setDrafts((all) => {
      const draft = { source: all.get(openName)?.source ?? source, previous: source };
      const others = [...all].filter(([each]) => each !== openName && each !== name);
      return new Map(draft.source === source ? others : [...others, [name, draft]]);
    });
    if (latestOpened.current === opened) {
      setSaved({ source, previous: source });
      setOpenName(name);
      setNewName("");
    }
    if (reply.error) return;
    const parameters = suitableValues(values, reply.preview?.parameters ?? []);
    const playing = layers.find(
      ({ content }) => content.case === "effect" && content.value === name,
    );
    if (playing) adjust(playing, { parameters });
    else choose({ play: { case: "effect", value: name }, topLayer: true, parameters });
  };
  const remove = (): Promise<void> =>
    call(methods.deleteScript, { name: openName }).then(() => discard(""));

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
        extra={
          openName ? (
            <DeleteButton what={`the script ${openName}`} action={remove} />
          ) : (
            <Select
              label="Start from an example"
              value=""
              options={[["", "Start from an example…"], ...Object.keys(EXAMPLES)]}
              onChange={startFrom}
            />
          )
        }
      >
        {!readOnly && (
          <ScriptPreviewPane
            check={check}
            values={values}
            onChange={(key, value) => setTouched({ ...touched, [key]: value })}
          />
        )}
        <EditForm
          draft={source}
          ways={{ "Save mine anyway": () => save(true), "Discard mine": () => discard(openName) }}
          onSubmit={() => save()}
        >
          <CodeField
            readOnly={readOnly}
            key={`${opened} ${readOnly}`}
            initial={source}
            language="lua"
            errorLines={result ? [result.line] : []}
            onChange={(text) =>
              setDrafts(new Map([...drafts, [openName, { source: text, previous }]]))
            }
          />
          <p class={result?.error ? "note bad check-result" : "note check-result"} role="status">
            {result && (result.error || "It loads and draws.")}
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
        </EditForm>
      </Card>
      <ScriptHelp />
    </>
  );
}
