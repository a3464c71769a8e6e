// Works out which regular grid a chip's LEDs form, from a few dots that the user has seen. It lists
// every grid that a chip's `layout` can describe, and drops those that an answer rules out.

export const COLORS = ["red", "green", "blue", "white", "another colour"] as const;
export type Color = (typeof COLORS)[number];

export interface Dot {
  line: number;
  sink: number;
}

export interface Place {
  x: number;
  y: number;
}

/** A dot, with where and in which colour it shows. */
export interface Led extends Dot, Place {
  color: Color;
}

export interface BoardSize {
  width: number;
  height: number;
}

/** A chip's fitted dots, taken as pixels of a number of neighbouring sinks. */
interface Pixels {
  size: number;
  /** The lines that have an LED. */
  lines: number[];
  /** The positions along a line at which some line has a pixel. */
  slots: number[];
}

export interface Grid extends Place {
  pixels: Pixels;
  order: Color[];
  columns: number;
  serpentine: boolean;
  turns: number;
  flipped: boolean;
}

const distinct = (values: number[]): number[] => [...new Set(values)].sort((a, b) => a - b);

function permutations(colors: Color[]): Color[][] {
  if (colors.length === 0) return [[]];
  return colors.flatMap((first) =>
    permutations(colors.filter((color) => color !== first)).map((rest) => [first, ...rest]),
  );
}

/** Returns where a dot shows on a grid. This follows `Place` in config/layout/placement.cpp. */
export function ledOn(grid: Grid, { line, sink }: Dot): Led {
  const { size, lines, slots } = grid.pixels;
  const index = lines.indexOf(line) * slots.length + slots.indexOf(Math.floor(sink / size));
  let width = grid.columns;
  let height = Math.ceil((lines.length * slots.length) / width);
  let y = Math.floor(index / width);
  let x = grid.serpentine && y % 2 === 1 ? width - 1 - (index % width) : index % width;
  for (let turn = 0; turn < grid.turns; ++turn)
    [x, y, width, height] = [height - 1 - y, x, height, width];
  if (grid.flipped) x = width - 1 - x;
  return { line, sink, x: grid.x + x, y: grid.y + y, color: grid.order[sink % size] ?? "white" };
}

/** Yields the shapes that the pixels can have, the plainest first. */
function* shapesOf(pixels: Pixels): Generator<Grid> {
  const count = pixels.lines.length * pixels.slots.length;
  const widths = new Set([
    pixels.slots.length,
    ...Array.from({ length: count }, (_, at) => at + 1),
  ]);
  for (const columns of widths)
    for (const serpentine of [false, true])
      for (const flipped of [false, true])
        for (const turns of [0, 1, 2, 3])
          yield { pixels, order: [], columns, serpentine, turns, flipped, x: 0, y: 0 };
}

/** Returns the grids that fit on the board, and that agree with every answer. */
export function possibleGrids(
  fitted: Dot[],
  sinks: number,
  board: BoardSize,
  answers: Led[],
): Grid[] {
  const [first] = answers;
  if (!first) return [];
  const ordersBySize = [
    permutations(["red", "green", "blue"]),
    permutations(["red", "green", "blue", "white"]),
    [[first.color]],
  ];
  const grids: Grid[] = [];
  for (const all of ordersBySize) {
    const size = all[0]?.length ?? 1;
    if (fitted.some(({ sink }) => sink >= sinks - (sinks % size))) continue;
    const orders = all.filter((order) =>
      answers.every(({ sink, color }) => order[sink % size] === color),
    );
    const lines = distinct(fitted.map(({ line }) => line));
    const slots = distinct(fitted.map(({ sink }) => Math.floor(sink / size)));
    for (const shape of shapesOf({ size, lines, slots })) {
      const unmoved = ledOn(shape, first);
      const grid = { ...shape, x: first.x - unmoved.x, y: first.y - unmoved.y };
      const agrees = (answer: Led): boolean => samePlace(ledOn(grid, answer), answer);
      const onBoard = (dot: Dot): boolean => {
        const { x, y } = ledOn(grid, dot);
        return x >= 0 && y >= 0 && x < board.width && y < board.height;
      };
      if (answers.every(agrees) && fitted.every(onBoard))
        grids.push(...orders.map((order) => ({ ...grid, order })));
    }
  }
  return grids;
}

export const samePlace = (a: Place, b: Place): boolean => a.x === b.x && a.y === b.y;
export const sameDot = (a: Dot, b: Dot): boolean => a.line === b.line && a.sink === b.sink;

/** Returns the dot whose answer rules out the most grids, or nothing if all grids look the same. */
export function mostTellingDot(fitted: Dot[], grids: Grid[]): Dot | undefined {
  let best: Dot | undefined;
  let bestScore = grids.length ** 2;
  for (const dot of fitted) {
    const groups = new Map<string, number>();
    for (const grid of grids) {
      const { x, y, color } = ledOn(grid, dot);
      const key = `${x} ${y} ${color}`;
      groups.set(key, (groups.get(key) ?? 0) + 1);
    }
    // The score grows with the number of grids that can be expected to remain.
    const score = [...groups.values()].reduce((sum, count) => sum + count ** 2, 0);
    if (score < bestScore) [best, bestScore] = [dot, score];
  }
  return best;
}

/** While the answers are fewer than this, one more dot is asked about as a check. */
const CHECKED_BELOW = 5;

/** Returns the next dot to ask about, or nothing once the first of `grids` can be trusted. */
export function nextDot(fitted: Dot[], grids: Grid[], answers: Led[]): Dot | undefined {
  if (answers.length === 0) return fitted[0];
  if (grids.length === 0) return undefined;
  const telling = mostTellingDot(fitted, grids);
  const last = fitted.at(-1);
  const unchecked = last && !answers.some((answer) => sameDot(answer, last));
  return telling ?? (unchecked && answers.length < CHECKED_BELOW ? last : undefined);
}

/** Returns a grid as a chip's `layout`, or nothing if its first lines are not completely fitted. */
export function layoutOf(grid: Grid, fitted: Dot[], sinks: number): object | undefined {
  const { size, lines, slots } = grid.pixels;
  const pixels = new Set(fitted.map(({ line, sink }) => `${line} ${Math.floor(sink / size)}`));
  const whole =
    lines.at(-1) === lines.length - 1 && pixels.size === lines.length * Math.floor(sinks / size);
  if (!whole) return undefined;
  return Object.fromEntries(
    [
      ["x", grid.x, -1],
      ["y", grid.y, -1],
      ["order", size === 1 ? "mono" : grid.order.map((color) => color[0]).join(""), ""],
      ["columns", grid.columns, slots.length],
      ["serpentine", grid.serpentine, false],
      ["rotate", 90 * grid.turns, 0],
      ["flip_x", grid.flipped, false],
    ]
      .filter(([, value, usual]) => value !== usual)
      .map(([key, value]) => [key, value]),
  );
}
