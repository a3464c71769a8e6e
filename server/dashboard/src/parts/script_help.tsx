import type { JSX } from "preact";
import { Card } from "./forms";

const SECTIONS: Record<string, [string, string][]> = {
  "What a script returns": [
    ["version = 1", "This is required."],
    [
      "pixel(x, y, t, p, sound)",
      "Returns red, green and blue, from 0 to 1. It gets the column, the row, the seconds, the parameters and the sound.",
    ],
    ["frame(t, p, sound)", "If there is one, it runs before the pixels of each picture."],
    ["description", "One line for the list of effects."],
    [
      "parameters",
      "A list of tables. Each has a name, and may have a type, a default and a description.",
    ],
  ],
  "Types of parameter": [
    ["number, integer", "A number between its min and its max."],
    ["flag", "True or false."],
    ["color", "A table with r, g and b."],
    ["palette", "A function from a place, 0 to 1, to red, green and blue."],
    ["text, choice", "A text. A choice also needs a list of choices."],
  ],
  "The sound": [
    ["sound.volume", "How loud it is, from 0 to 1."],
    ["sound.bands", "A list of 16 levels from 0 to 1, with the bass first."],
    ["sound.beat", "This is 1 at a beat, and falls to 0 within half a second."],
    ["sound.beats", "The number of beats so far."],
  ],
  "Dotlight’s functions and variables": [
    ["width, height", "The size of the zone, in pixels."],
    ["time_of_day", "Seconds since local midnight."],
    ["hsv(h, s, v)", "Returns red, green and blue. The hue goes once round from 0 to 1."],
    ["noise(x, y, seed)", "Returns smooth noise from 0 to 1."],
    ["random(a, b, c)", "Returns a value from 0 to 1 that is fixed for up to three whole numbers."],
    ["print(…)", "Shows a line under the preview. Only the first 100 lines are shown."],
  ],
  "Lua’s own functions": [
    ["ipairs, pairs, next", "Go through a list, or through all keys of a table."],
    ["tonumber, tostring, type", "Convert a value, or name its type."],
    ["assert, error", "Stop the script with a message."],
    ["select", "Counts or picks the arguments of a function."],
    [
      "math.abs, math.ceil, math.floor, math.min, math.max",
      "Drop the sign, round, or pick one of several numbers.",
    ],
    [
      "math.sin, math.cos, math.tan, math.asin, math.acos, math.atan, math.atan2, math.deg, math.rad, math.pi",
      "Work with angles, in radians.",
    ],
    [
      "math.sqrt, math.exp, math.log, math.log10, math.pow, math.sinh, math.cosh, math.tanh",
      "Give roots, powers and logarithms.",
    ],
    [
      "math.fmod, math.modf, math.frexp, math.ldexp",
      "Split a number into parts, or put it together.",
    ],
    [
      "math.random, math.randomseed",
      "Give a new random number at each call, or start their series again.",
    ],
    [
      "math.tointeger, math.type, math.ult, math.huge, math.mininteger, math.maxinteger",
      "Convert and compare whole numbers, and give the limits.",
    ],
    [
      "string.format, string.sub, string.len, string.reverse, string.lower, string.upper",
      "Build, cut, measure or change a text.",
    ],
    ["string.byte, string.char", "Convert between letters and their numbers."],
    ["table.insert, table.remove, table.sort", "Change a list."],
    [
      "table.concat, table.pack, table.unpack",
      "Join a list into a text, or convert between lists and arguments.",
    ],
  ],
};

export function ScriptHelp(): JSX.Element {
  return (
    <Card title="Help" handlesReadOnly>
      <p class="note">Scripts are in Lua 5.4. Ctrl+S saves and plays.</p>
      {Object.entries(SECTIONS).map(([title, entries]) => (
        <details key={title} class="help">
          <summary>{title}</summary>
          <dl>
            {entries.map(([names, meaning]) => (
              <div key={names}>
                <dt>{names}</dt>
                <dd>{meaning}</dd>
              </div>
            ))}
          </dl>
        </details>
      ))}
    </Card>
  );
}
