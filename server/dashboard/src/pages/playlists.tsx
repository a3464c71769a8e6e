import { create } from "@bufbuild/protobuf";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import {
  type Playlist,
  type PlaylistEntry,
  PlaylistEntrySchema,
  PlaylistSchema,
} from "../../gen/dotlight/v1/scenes_pb";
import {
  Button,
  Card,
  Checkbox,
  confirmReplace,
  DeleteButton,
  EditForm,
  focusAdjacentItem,
  NameField,
  NumberField,
  Select,
  withItem,
  withSwapped,
} from "../parts/forms";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";
import { useUnsavedWarning } from "../state/use_unsaved";

const WEEK_S = 7 * 86_400;

function newEntry(preset: string | undefined): PlaylistEntry {
  return create(PlaylistEntrySchema, { preset, durationS: 30 });
}

function Editor(props: { draft: Playlist; edit: (draft?: Playlist) => void }): JSX.Element {
  const { draft, edit } = props;
  const { catalog } = useLight();
  const { playlists } = catalog.scenes;
  const presets = catalog.scenes.presets.map(({ name }) => name);
  const { entries } = draft;
  const [opened] = useState(draft);
  useUnsavedWarning(true);
  const setEntries = (others: PlaylistEntry[]): void => edit({ ...draft, entries: others });
  const save = (previous?: Playlist | object): Promise<void> =>
    call(methods.savePlaylist, { playlist: draft, previous }).then(() => edit());
  const previous = [opened, ...playlists].find(({ name }) => name === draft.name) ?? {};
  return (
    <EditForm
      draft={draft}
      ways={{ "Save mine anyway": () => save() }}
      onSubmit={() => confirmReplace(draft.name, playlists, opened.name) && save(previous)}
    >
      <div class="row">
        <NameField
          label="Name of the playlist"
          value={draft.name}
          onChange={(name) => edit({ ...draft, name })}
        />
        <Checkbox
          label="Repeat"
          value={!draft.once}
          onChange={(repeat) => edit({ ...draft, once: !repeat })}
        />
        <Checkbox
          label="Shuffle"
          value={draft.shuffle}
          onChange={(shuffle) => edit({ ...draft, shuffle })}
        />
      </div>
      {[...entries.entries()].map(([index, entry]) => {
        const set = (change: Partial<PlaylistEntry>): void =>
          setEntries(withItem(entries, index, { ...entry, ...change }));
        return (
          <fieldset key={index} class="row item" aria-label={`entry ${index + 1}`}>
            <Select
              label="Preset"
              value={entry.preset}
              options={presets}
              onChange={(preset) => set({ preset })}
            />
            <NumberField
              label="Seconds"
              unit="s"
              required
              min={0.5}
              max={WEEK_S}
              value={entry.durationS}
              onChange={(durationS) => set({ durationS: durationS ?? 0 })}
            />
            <NumberField
              label="Fade"
              unit="s fade"
              min={0}
              max={3600}
              value={entry.fadeS}
              onChange={(fadeS) => set({ fadeS })}
            />
            <Button
              aria-label="Earlier"
              disabled={index === 0}
              onClick={() => {
                setEntries(withSwapped(entries, index - 1));
                focusAdjacentItem("previous");
              }}
            >
              ↑
            </Button>
            <Button aria-label="Remove" onClick={() => setEntries(withItem(entries, index))}>
              ×
            </Button>
          </fieldset>
        );
      })}
      <div class="row">
        <Button
          onClick={() =>
            setEntries([...entries, newEntry(presets[entries.length % presets.length])])
          }
        >
          Add an entry
        </Button>
        <span class="grow" />
        <Button onClick={() => edit()}>Cancel</Button>
        <button type="submit" class="primary">
          Save playlist
        </button>
      </div>
    </EditForm>
  );
}

export function Playlists(): JSX.Element {
  const { catalog, status, choose } = useLight();
  const { playlists, presets } = catalog.scenes;
  const [draft, setDraft] = useState<Playlist>();
  const newPlaylist = (): void =>
    setDraft(create(PlaylistSchema, { entries: [newEntry(presets[0]?.name)] }));
  return (
    <Card
      title="Playlists"
      extra={
        <Button disabled={presets.length === 0 || draft !== undefined} onClick={newPlaylist}>
          New playlist
        </Button>
      }
    >
      {playlists.length === 0 && !draft && (
        <p class="note">
          A playlist plays presets in turn.{presets.length === 0 && " Save one of those first."}
        </p>
      )}
      <ul class="list">
        {playlists.map((playlist) => {
          const { name, entries } = playlist;
          return (
            <li key={name}>
              <Button
                aria-pressed={name === status.playlist}
                onClick={() => choose({ play: { case: "playlist", value: name } })}
              >
                {name}
              </Button>
              <span class="grow">{entries.map(({ preset }) => preset).join(", ")}</span>
              <Button
                disabled={draft !== undefined}
                aria-label={`Edit the playlist ${name}`}
                onClick={() => setDraft(playlist)}
              >
                Edit
              </Button>
              <DeleteButton
                what={`the playlist ${name}`}
                action={() => call(methods.deletePlaylist, { name })}
              />
            </li>
          );
        })}
      </ul>
      {draft && <Editor draft={draft} edit={setDraft} />}
    </Card>
  );
}
