import { useEffect, useState } from "preact/hooks";
import type { ConfigProblem, GetConfigResponse } from "../../gen/dotlight/v1/settings_pb";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";
import { useUnsavedWarning } from "../state/use_unsaved";

const CHECK_DELAY_MS = 400;

/** The name that stands for the configuration itself, among those of its tables. */
export const MAIN_FILE = "";

export interface ConfigFiles {
  /** The texts by name, with the user's changes. It is empty until they have been read. */
  texts: ReadonlyMap<string, string>;
  /** A number that changes whenever the texts are read again. */
  generation: number;
  changed: boolean;
  /** Why the files cannot be read or checked, or an empty text. */
  refusal: string;
  problems: ConfigProblem[];
  edit: (name: string, text: string) => void;
  discard: () => Promise<void>;
  save: () => Promise<void>;
}

/** Holds a copy of the configuration, and has the daemon check each change to it. */
export function useConfig(active: boolean): ConfigFiles {
  const { status, readOnly } = useLight();
  const [stored, setStored] = useState<GetConfigResponse & { generation: number }>();
  const [drafts, setDrafts] = useState<ReadonlyMap<string, string>>(new Map());
  const [refusal, setRefusal] = useState("");
  const [problems, setProblems] = useState<ConfigProblem[]>([]);
  const changed = drafts.size > 0;
  useUnsavedWarning(changed);

  const request = {
    text: drafts.get(MAIN_FILE) ?? stored?.text,
    revision: stored?.revision,
    tables: [...drafts]
      .filter(([name]) => name !== MAIN_FILE)
      .map(([name, text]) => ({ name, text })),
  };

  // The copy follows the daemon's for as long as it has no changes.
  useEffect(() => {
    if (!active || changed) return;
    let wanted = true;
    call(methods.getConfig).then(
      (config) => {
        if (!wanted) return;
        setStored((before) => ({ ...config, generation: (before?.generation ?? 0) + 1 }));
        setRefusal("");
      },
      (error: Error) => setRefusal(error.message),
    );
    return (): void => {
      wanted = false;
    };
  }, [active, changed, readOnly, status.configRevision]);

  useEffect(() => {
    if (!stored) return;
    let wanted = true;
    const check = async (): Promise<void> => {
      const reply = await call(methods.saveConfig, { ...request, checkOnly: true });
      if (!wanted) return;
      setProblems(reply.problems);
      setRefusal("");
    };
    const timer = setTimeout(
      () => check().catch((error: Error) => wanted && setRefusal(error.message)),
      CHECK_DELAY_MS,
    );
    return (): void => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [stored, drafts]);

  const originals = stored ? [{ name: MAIN_FILE, text: stored.text }, ...stored.tables] : [];
  return {
    texts: new Map([...originals.map(({ name, text }) => [name, text] as const), ...drafts]),
    generation: stored?.generation ?? 0,
    changed,
    refusal,
    problems,
    edit: (name, text) => setDrafts((before) => new Map(before).set(name, text)),
    discard: async () => setDrafts(new Map()),
    save: async (): Promise<void> => {
      const { raisesCurrent } = await call(methods.saveConfig, { ...request, checkOnly: true });
      const question =
        "This lets more current through the LEDs. Too much can destroy them, or overload the supply. Go on?";
      if (raisesCurrent && !confirm(question)) return;
      const { revision } = await call(methods.saveConfig, request);
      // What has been typed meanwhile stays a change, which is now based on the saved files.
      setStored((before) => {
        if (!before) return before;
        const tables = before.tables.map((table) => ({
          ...table,
          text: drafts.get(table.name) ?? table.text,
        }));
        return { ...before, text: request.text ?? "", revision, tables };
      });
      setDrafts((now) => new Map([...now].filter(([name, text]) => drafts.get(name) !== text)));
    },
  };
}
