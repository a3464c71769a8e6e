import type { JSX } from "preact";

interface Props {
  source: string;
  error: string;
  /** The line of the error, counted from 1. */
  line: number;
  readOnly: boolean;
  onChange: (source: string) => void;
}

/**
 * A code editor. The text area lies over a hidden copy of its lines, which shows the line numbers
 * and the error.
 */
export function CodeField({ source, error, line, readOnly, onChange }: Props): JSX.Element {
  return (
    <div class="code">
      <div>
        <ol aria-hidden="true">
          {[...source.split("\n").entries()].map(([index, text]) => (
            <li key={index} class={index + 1 === line ? "wrong" : ""}>
              <span>{text}</span>
              {index + 1 === line && <em>{error.replace(/^.*?:\d+: /, "")}</em>}
            </li>
          ))}
        </ol>
        <textarea
          aria-label="Source"
          aria-invalid={error !== ""}
          wrap="off"
          readOnly={readOnly}
          spellcheck={false}
          autocapitalize="off"
          value={source}
          onInput={(event) => onChange(event.currentTarget.value)}
          onKeyDown={(event) => {
            if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
            event.preventDefault();
            event.currentTarget.form?.requestSubmit();
          }}
        />
      </div>
    </div>
  );
}
