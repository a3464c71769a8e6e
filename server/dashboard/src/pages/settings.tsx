import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { CodeField } from "../parts/code_field";
import { Button, Card, Form, Select } from "../parts/forms";
import { Backup } from "../settings/backup";
import { ChipForms, GeneralForms } from "../settings/board_forms";
import { openSettings, SettingsContext } from "../settings/document";
import { InputForms } from "../settings/input_forms";
import { type ConfigFiles, MAIN_FILE, useConfig } from "../settings/use_config";
import { useLight } from "../state/light";

function Forms({ files }: { files: ConfigFiles }): JSX.Element {
  const { attempt } = useLight();
  const text = files.texts.get(MAIN_FILE) ?? "";
  const settings = useMemo(
    () => openSettings(text, (edited) => files.edit(MAIN_FILE, edited)),
    [text],
  );
  if (!settings) return <p class="note bad">The forms need valid YAML. Mend the text first.</p>;
  const set: typeof settings.set = (...changes) => {
    try {
      settings.set(...changes);
    } catch {
      attempt(
        Promise.reject(
          new Error("The forms cannot change this part of the file. Change its text instead."),
        ),
      );
    }
  };
  return (
    <SettingsContext.Provider value={{ ...settings, set }}>
      <GeneralForms />
      <InputForms />
      <ChipForms />
    </SettingsContext.Provider>
  );
}

function Texts({ files }: { files: ConfigFiles }): JSX.Element {
  const { attempt } = useLight();
  const [chosen, setChosen] = useState(MAIN_FILE);
  const name = files.texts.has(chosen) ? chosen : MAIN_FILE;
  const options = [...files.texts.keys()].map((each): [string, string] => [
    each,
    each || "The configuration",
  ]);
  const add = async (input: HTMLInputElement): Promise<void> => {
    const [file] = Array.from(input.files ?? []);
    if (!file) return;
    files.edit(file.name, await file.text());
    setChosen(MAIN_FILE);
    input.value = "";
  };
  return (
    <Card
      title="The whole text"
      extra={
        options.length > 1 && (
          <Select label="File" value={name} options={options} onChange={setChosen} />
        )
      }
    >
      <Form onSubmit={() => attempt(files.save())}>
        <CodeField
          key={`${name} ${files.generation}`}
          initial={files.texts.get(name) ?? ""}
          language={name === MAIN_FILE ? "yaml" : "text"}
          errorLines={
            name === MAIN_FILE
              ? files.problems.filter(({ warning }) => !warning).map(({ line }) => line)
              : []
          }
          readOnly={false}
          onChange={(text) => files.edit(name, text)}
        />
      </Form>
      <label class="drop">
        <input
          type="file"
          accept=".csv,.json,.xml,.xmodel"
          onChange={(event) => attempt(add(event.currentTarget))}
        />
        <strong>Add a table</strong>
        Choose a wiring table, a calibration table or an LED map. Then name it in the text.
      </label>
    </Card>
  );
}

export function Settings({ active }: { active: boolean }): JSX.Element {
  const { attempt } = useLight();
  const files = useConfig(active);
  const [asText, setAsText] = useState(false);
  if (files.texts.size === 0) {
    return (
      <>
        <Card title="Settings">
          <p class="note">
            {files.refusal && `The settings cannot be changed here: ${files.refusal}.`}
          </p>
        </Card>
        {files.refusal && <Backup />}
      </>
    );
  }
  return (
    <>
      {asText ? <Texts files={files} /> : <Forms files={files} />}
      <Backup />
      <div class="card save-bar">
        <div role="status">
          {files.refusal && <p class="note bad">{files.refusal}</p>}
          {[...files.problems.entries()].map(([index, { line, message, warning }]) => (
            <p key={index} class={warning ? "note" : "note bad"}>
              {asText && line > 0 && `Line ${line}: `}
              {message}
            </p>
          ))}
        </div>
        <div class="row">
          <Button onClick={() => setAsText(!asText)}>
            {asText ? "Show the forms" : "Show the text"}
          </Button>
          <span class="grow" />
          <Button disabled={!files.changed} onClick={files.discard}>
            Discard
          </Button>
          <Button class="primary" disabled={!files.changed} onClick={() => attempt(files.save())}>
            Save
          </Button>
        </div>
      </div>
    </>
  );
}
