import type { JSX } from "preact";
import { useLight } from "../state/light";
import { Card } from "./forms";

const MAX_SHOWN = 6;

export function Notes(): JSX.Element {
  const { notes } = useLight();
  return (
    <Card title="Lately">
      {notes.length === 0 && <p class="note">Changes and faults are listed here as they happen.</p>}
      <ul class="list">
        {notes.slice(0, MAX_SHOWN).map(({ id, at, text }) => (
          <li key={id}>
            <time>{at.toLocaleTimeString()}</time>
            <span class="grow">{text}</span>
          </li>
        ))}
      </ul>
    </Card>
  );
}
