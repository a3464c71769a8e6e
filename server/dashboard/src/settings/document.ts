import { createContext } from "preact";
import { useContext } from "preact/hooks";
import {
  type Document,
  isCollection,
  isNode,
  isScalar,
  parseDocument,
  stringify,
  visit,
} from "yaml";

/** The keys and indices that lead to a value. */
export type Path = (string | number)[];

/** The configuration, as the forms see it. */
export interface Settings {
  get: (path: Path) => unknown;
  /** Sets values, each with its path. An undefined value removes its key. */
  set: (...changes: [Path, unknown][]) => void;
}

function change(document: Document, path: Path, value: unknown): void {
  if (value === undefined) {
    if (document.hasIn(path)) document.deleteIn(path);
    return;
  }
  // A key with nothing after it stands for an empty mapping.
  for (let length = 1; length < path.length; ++length) {
    const parent = document.getIn(path.slice(0, length), true);
    if (isScalar(parent) && parent.value === null)
      document.setIn(path.slice(0, length), document.createNode({}));
  }
  const old = document.getIn(path, true);
  const node = document.createNode(value);
  // Only lists of chips, and what holds them, get a line for each item.
  visit(node, {
    Collection: (_key, collection): void => {
      collection.flow = !/"chips":|^\[.*"part":/.test(JSON.stringify(collection));
    },
  });
  if (isNode(old)) Object.assign(node, { comment: old.comment, commentBefore: old.commentBefore });
  if (isScalar(old) && isScalar(node) && typeof value === "string") node.type = old.type;
  document.setIn(path, node);
}

/** Returns the settings in a text, or undefined if the text is not a mapping in valid YAML. */
export function openSettings(text: string, onChange: (text: string) => void): Settings | undefined {
  const document = parseDocument(text);
  if (document.errors.length > 0 || !isCollection(document.contents)) return undefined;
  // The daemon reads 007 as it is written, so it must not be printed as 7.
  visit(document, {
    Scalar: (_key, node): void => {
      const { value, source } = node;
      if (
        typeof value === "number" &&
        source &&
        stringify(node)
          .split(/\s/)
          .every((word) => word !== source)
      )
        node.value = source;
    },
  });
  let values: unknown;
  try {
    values = document.toJS();
  } catch {
    // An alias has no anchor, or is used too often.
    return undefined;
  }
  return {
    get: (path) =>
      path.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], values),
    set: (...changes): void => {
      const edited = document.clone();
      for (const [path, value] of changes) change(edited, path, value);
      // A file in JSON stays in JSON.
      const json = /^\s*\{\s*"/.test(text) && !text.includes("#");
      onChange(
        json
          ? JSON.stringify(edited.toJS(), null, 2)
          : edited.toString({ lineWidth: 0, flowCollectionPadding: false }),
      );
    },
  };
}

export const SettingsContext = createContext<Settings>({
  get: () => undefined,
  set: () => undefined,
});

export function useSettings(): Settings {
  return useContext(SettingsContext);
}
