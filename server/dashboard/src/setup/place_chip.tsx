import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { DotState } from "../../gen/dotlight/v1/chips_pb";
import { Button } from "../parts/forms";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";
import { Board } from "./board";
import type { Placement } from "./board_config";
import {
  type BoardSize,
  COLORS,
  type Color,
  type Dot,
  type Led,
  layoutOf,
  ledOn,
  nextDot,
  type Place,
  possibleGrids,
} from "./grids";
import { nextInWalk, type Question } from "./walk";

const LONGEST_HOLD_MS = 600_000;

interface Fitted {
  dots: Dot[];
  lines: number;
  sinks: number;
}

/** Has the chip test its dots. One that reads as open has no LED. */
async function findFittedDots(chip: string): Promise<Fitted> {
  const finished = async (): Promise<(Dot & { state: DotState })[]> => {
    for (;;) {
      const { running, chips } = await call(methods.getSelfTest);
      if (!running) return chips[0]?.dots ?? [];
      await new Promise((resolve) => setTimeout(resolve, 200));
    }
  };
  await finished();
  await call(methods.startSelfTest, { chip });
  const all = await finished();
  return {
    dots: all
      .filter(({ state }) => state !== DotState.OPEN && state !== DotState.OFF)
      .map(({ line, sink }) => ({ line, sink })),
    lines: (all.at(-1)?.line ?? 0) + 1,
    sinks: (all.at(-1)?.sink ?? 0) + 1,
  };
}

interface Props {
  chip: string;
  size: BoardSize;
  taken: Place[];
  onPlaced: (placement: Placement) => void;
}

/** Lights some dots, and asks where they show. */
function Ask(
  props: Omit<Props, "onPlaced"> & {
    question: Question;
    known: Place[];
    onAnswer: (leds: Led[]) => void;
  },
): JSX.Element {
  const { chip, question, onAnswer } = props;
  const { attempt } = useLight();
  const [place, setPlace] = useState<Place>();
  const [color, setColor] = useState<Color>();
  const key = JSON.stringify(question);
  const light = (): Promise<boolean> =>
    attempt(call(methods.lightDots, { chip, dots: question.dots, durationMs: LONGEST_HOLD_MS }));
  useEffect(() => {
    light();
  }, [key]);

  const choose = (where?: Place, seen?: Color): void => {
    const colors = question.colors ?? (seen && [seen]);
    const complete = where && colors;
    setPlace(complete ? undefined : where);
    setColor(complete ? undefined : seen);
    if (complete)
      onAnswer(
        question.dots.map((dot, at) => ({ ...dot, ...where, color: colors[at] ?? "white" })),
      );
  };
  return (
    <>
      <p role="status">
        One LED of {chip} is lit. Click its place{question.colors ? "" : " and its colour"}.
      </p>
      <div class="row">
        {!question.colors &&
          COLORS.map((each) => (
            <Button key={each} aria-pressed={each === color} onClick={() => choose(place, each)}>
              {each}
            </Button>
          ))}
        <span class="grow" />
        <Button onClick={light}>Light it again</Button>
      </div>
      <Board {...props} chosen={place} onChoose={(where) => choose(where, color)} />
    </>
  );
}

type Mode = "grid" | "pixel by pixel" | "dot by dot";

/** What the user has said so far. Each answer makes a new one, so that it can be taken back. */
interface Progress {
  mode: Mode;
  leds: Led[];
  dark: Dot[];
  before?: Progress;
}

function Questions({ fitted, onPlaced, ...board }: Props & { fitted: Fitted }): JSX.Element {
  const [progress, setProgress] = useState<Progress>({ mode: "grid", leds: [], dark: [] });
  const { mode, leds, dark, before } = progress;
  const goOn = (change: Partial<Progress>): void =>
    setProgress({ ...progress, ...change, before: progress });

  const [question, placement] = useMemo((): [Question?, Placement?] => {
    if (mode !== "grid") {
      const next = nextInWalk(fitted.dots, leds, dark, mode === "dot by dot");
      return next || leds.length === 0 ? [next] : [undefined, { leds }];
    }
    const dots = fitted.dots.filter((dot) => !dark.includes(dot));
    const grids = possibleGrids(dots, fitted.sinks, board.size, leds);
    const [dot, grid] = [nextDot(dots, grids, leds), grids[0]];
    if (dot || !grid) return [dot && { dots: [dot] }];
    const lines = grid.pixels.lines.length;
    return [
      undefined,
      {
        leds: dots.map((each) => ledOn(grid, each)),
        layout: layoutOf(grid, dots, fitted.sinks),
        fewerLines: lines < fitted.lines ? lines : undefined,
      },
    ];
  }, [progress, board.size.width, board.size.height]);

  return (
    <>
      {question ? (
        <Ask
          {...board}
          question={question}
          known={leds}
          onAnswer={(seen) => goOn({ leds: [...leds, ...seen] })}
        />
      ) : (
        <>
          <p role="status" class={placement ? "" : "bad"}>
            {placement
              ? `The LEDs of ${board.chip} are at the marked places.`
              : "These answers fit no regular grid on a board of this size."}
          </p>
          <Board {...board} known={placement?.leds ?? leds} />
        </>
      )}
      <div class="row">
        <Button disabled={!before} onClick={() => before && setProgress(before)}>
          Back
        </Button>
        {question && (
          <Button onClick={() => goOn({ dark: [...dark, ...question.dots] })}>
            Nothing is lit
          </Button>
        )}
        {mode === "grid" && (
          <Button onClick={() => goOn({ mode: "pixel by pixel", leds: [] })}>
            It is not a grid
          </Button>
        )}
        {(question?.dots.length ?? 0) > 1 && (
          <Button onClick={() => goOn({ mode: "dot by dot" })}>Several places are lit</Button>
        )}
        {placement && (
          <Button class="primary" onClick={() => onPlaced(placement)}>
            That is right
          </Button>
        )}
      </div>
    </>
  );
}

/** Finds out where the LEDs of one chip are. */
export function PlaceChip(props: Props): JSX.Element {
  const { attempt } = useLight();
  const [fitted, setFitted] = useState<Fitted>();
  const test = (): Promise<boolean> => {
    setFitted(undefined);
    return attempt(findFittedDots(props.chip).then(setFitted));
  };
  useEffect(() => {
    test();
    return (): void => void call(methods.lightDots).catch(() => undefined);
  }, []);
  if (fitted && fitted.dots.length > 0) return <Questions {...props} fitted={fitted} />;
  return (
    <div class="row">
      <p role="status" class={fitted ? "bad grow" : "grow"}>
        {fitted
          ? `${props.chip} finds no LED. Check the LED supply.`
          : `Testing which dots of ${props.chip} have an LED…`}
      </p>
      <Button onClick={test}>Test again</Button>
    </div>
  );
}
