// The questions for a chip of any shape. They go through all of its dots, but once the first pixel
// is known, each later pixel is taken to have the same colours and needs only one click.
import { type Color, type Dot, type Led, sameDot, samePlace } from "./grids";

export interface Question {
  dots: Dot[];
  /** The colours of `dots`. If they are left out, the user is asked. */
  colors?: Color[];
}

/** Returns the next question, or nothing when every dot is in `leds` or in `dark`. */
export function nextInWalk(
  fitted: Dot[],
  leds: Led[],
  dark: Dot[],
  dotByDot: boolean,
): Question | undefined {
  const left = fitted.filter((dot) => ![...leds, ...dark].some((done) => sameDot(done, dot)));
  const [next] = left;
  const [first] = leds;
  if (!next) return undefined;
  const size = first ? leds.findIndex((led) => !samePlace(led, first)) : -1;
  if (dotByDot || size < 0 || leds.length % size !== 0) return { dots: [next] };
  const dots = left.slice(0, size);
  // A pixel that lacks a dot would shift the colours of all that follow.
  const neighbours =
    dots.length === size &&
    dots.every(({ line, sink }, at) => line === next.line && sink === next.sink + at);
  return neighbours
    ? { dots, colors: leds.slice(0, size).map(({ color }) => color) }
    : { dots: [next] };
}
