import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Palette } from "../../gen/dotlight/v1/scenes_pb";
import {
  Button,
  Card,
  confirmReplace,
  DeleteButton,
  EditForm,
  NameField,
  Swatch,
  withItem,
} from "../parts/forms";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";
import { useUnsavedWarning } from "../state/use_unsaved";

const MAX_COLORS = 32;

interface Draft {
  name: string;
  colors: string[];
  /** The palette as it was when it was opened for editing. A new palette has none. */
  opened?: Palette;
}

function Editor({ draft, edit }: { draft: Draft; edit: (draft?: Draft) => void }): JSX.Element {
  const { ownPalettes } = useLight().catalog;
  const { name, colors, opened } = draft;
  useUnsavedWarning(true);
  const setColors = (others: string[]): void => edit({ ...draft, colors: others });
  const save = (previous?: Palette | object): Promise<void> =>
    call(methods.savePalette, { palette: { name, colors }, previous }).then(() => edit());
  const previous = [opened, ...ownPalettes].find((each) => each?.name === name) ?? {};
  return (
    <EditForm
      draft={draft}
      ways={{ "Save mine anyway": () => save() }}
      onSubmit={() => confirmReplace(name, ownPalettes, opened?.name) && save(previous)}
    >
      <Swatch colors={colors} />
      <div class="row">
        {[...colors.entries()].map(([index, color]) => (
          <input
            key={index}
            type="color"
            aria-label={`Colour ${index + 1}`}
            value={color.replace(/^#?/, "#")}
            onInput={(event) => setColors(withItem(colors, index, event.currentTarget.value))}
          />
        ))}
        <Button
          aria-label="One colour more"
          disabled={colors.length >= MAX_COLORS}
          onClick={() => setColors([...colors, "#ffffff"])}
        >
          +
        </Button>
        <Button
          aria-label="One colour fewer"
          disabled={colors.length === 1}
          onClick={() => setColors(colors.slice(0, -1))}
        >
          −
        </Button>
      </div>
      <div class="row">
        <NameField
          label="Name of the palette"
          value={draft.name}
          onChange={(name) => edit({ ...draft, name })}
        />
        <Button onClick={() => edit()}>Cancel</Button>
        <button type="submit" class="primary">
          Save palette
        </button>
      </div>
    </EditForm>
  );
}

function focusFirstInput(editor: HTMLElement | null): void {
  editor?.querySelector("input")?.focus();
}

export function Palettes(): JSX.Element {
  const { palettes, ownPalettes } = useLight().catalog;
  const [draft, setDraft] = useState<Draft>();
  return (
    <Card
      title="Palettes"
      extra={
        <Button onClick={() => setDraft({ name: "", colors: ["#ff3d6e", "#ffb347", "#3d7bff"] })}>
          New palette
        </Button>
      }
    >
      {draft && (
        <div ref={focusFirstInput}>
          <Editor draft={draft} edit={setDraft} />
        </div>
      )}
      <ul class="list">
        {ownPalettes.map(({ name, colors }, index) => (
          <li key={name}>
            <strong>{name}</strong>
            <Swatch colors={colors} />
            <Button
              aria-label={`Edit the palette ${name}`}
              onClick={() => setDraft({ name, colors, opened: ownPalettes[index] })}
            >
              Edit
            </Button>
            <DeleteButton
              what={`the palette ${name}`}
              action={() => call(methods.deletePalette, { name })}
            />
          </li>
        ))}
      </ul>
      <p class="note">
        Choose a built-in one to start from. An effect takes its palette as a parameter.
      </p>
      <div class="gallery" inert={draft !== undefined}>
        {palettes.slice(ownPalettes.length).map(({ name, colors }) => (
          <Button key={name} onClick={() => setDraft({ name: `my ${name}`, colors })}>
            <Swatch colors={colors} />
            <span>{name}</span>
          </Button>
        ))}
      </div>
    </Card>
  );
}
