import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import {
  bracketMatching,
  HighlightStyle,
  indentOnInput,
  StreamLanguage,
  syntaxHighlighting,
} from "@codemirror/language";
import { lua } from "@codemirror/legacy-modes/mode/lua";
import { yaml } from "@codemirror/legacy-modes/mode/yaml";
import { Compartment, EditorState, type Extension } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";

const COLORS = HighlightStyle.define([
  { tag: tags.keyword, color: "#d0a2ff" },
  { tag: tags.string, color: "#a5e08c" },
  { tag: tags.atom, color: "#7cd4ff" },
  { tag: tags.number, color: "#ffbe7a" },
  { tag: tags.comment, color: "#9aa3b8" },
  { tag: tags.standard(tags.variableName), color: "#7cd4ff" },
]);

const THEME = EditorView.theme(
  {
    "&": { maxHeight: "60vh" },
    "&.cm-focused": { outline: "none" },
    ".cm-scroller": { font: "inherit" },
    ".cm-content, .cm-gutter": { minHeight: "16rem" },
    ".cm-gutters": { border: "0", background: "var(--dark)", color: "var(--quiet)" },
    ".wrong": { background: "#3d181d" },
  },
  { dark: true },
);

const errorMark = new Compartment();

/** Marks lines, which are counted from 1. */
function markLines({ doc }: EditorState, lines: number[]): Extension {
  const marks = lines
    .filter((line) => line >= 1 && line <= doc.lines)
    .map((line) => Decoration.line({ class: "wrong" }).range(doc.line(line).from));
  return EditorView.decorations.of(Decoration.set(marks, true));
}

const LANGUAGES = { lua: StreamLanguage.define(lua), yaml: StreamLanguage.define(yaml), text: [] };

interface Props {
  /** The text at the start. To replace it, give the field another `key`. */
  initial: string;
  language: keyof typeof LANGUAGES;
  /** The lines that have mistakes, counted from 1. */
  errorLines: number[];
  readOnly: boolean;
  onChange: (source: string) => void;
}

/** An editor with colouring. Ctrl+S submits the form around it. */
export function CodeField({
  initial,
  language,
  errorLines,
  readOnly,
  onChange,
}: Props): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>();
  const latestOnChange = useRef(onChange);
  latestOnChange.current = onChange;

  useEffect(() => {
    // The content security policy forbids style elements. In a shadow root, CodeMirror needs none.
    const root = host.current?.attachShadow({ mode: "open" });
    const submit = (): boolean => {
      host.current?.closest("form")?.requestSubmit();
      return true;
    };
    view.current = new EditorView({
      root,
      parent: root,
      doc: initial,
      extensions: [
        lineNumbers(),
        history(),
        indentOnInput(),
        bracketMatching(),
        LANGUAGES[language],
        syntaxHighlighting(COLORS),
        THEME,
        EditorView.lineWrapping,
        errorMark.of([]),
        keymap.of([{ key: "Mod-s", run: submit }, ...defaultKeymap, ...historyKeymap]),
        EditorState.readOnly.of(readOnly),
        EditorState.tabSize.of(2),
        // An edit moves the lines, so it clears the mark.
        EditorState.transactionExtender.of(({ docChanged }) =>
          docChanged ? { effects: errorMark.reconfigure([]) } : null,
        ),
        EditorView.contentAttributes.of({ "aria-label": "Source", tabindex: "0" }),
        EditorView.updateListener.of(({ docChanged, state }) => {
          if (docChanged) latestOnChange.current(state.doc.toString());
        }),
      ],
    });
    return (): void => view.current?.destroy();
  }, []);

  useEffect(() => {
    view.current?.dispatch({
      effects: errorMark.reconfigure(markLines(view.current.state, errorLines)),
    });
  }, [errorLines.join()]);

  return <div class="code" ref={host} />;
}
