import type { JSX } from "preact";
import type { BoardSize, Place } from "./grids";

interface Props {
  size: BoardSize;
  /** The places of the chips that are done. */
  taken: Place[];
  /** The places that are known of the present chip. */
  known: Place[];
  chosen?: Place;
  onChoose?: (place: Place) => void;
}

/** Draws the board as a grid of buttons, with its rows and columns numbered from 1. */
export function Board({ size, taken, known, chosen, onChoose }: Props): JSX.Element {
  const marks = new Map<string, string>();
  for (const { x, y } of taken) marks.set(`${x} ${y}`, "taken");
  for (const { x, y } of known) marks.set(`${x} ${y}`, "known");
  const columns = [...Array(size.width).keys()];
  return (
    <div class="board" style={{ "--columns": size.width }}>
      <span />
      {columns.map((x) => (
        <span key={x}>{x + 1}</span>
      ))}
      {[...Array(size.height).keys()].flatMap((y) => [
        <span key={`row ${y}`}>{y + 1}</span>,
        ...columns.map((x) => (
          <button
            key={`${x} ${y}`}
            type="button"
            class={marks.get(`${x} ${y}`)}
            aria-label={`Column ${x + 1}, row ${y + 1}`}
            aria-pressed={chosen?.x === x && chosen.y === y}
            aria-disabled={!onChoose}
            onClick={() => onChoose?.({ x, y })}
          />
        )),
      ])}
    </div>
  );
}
