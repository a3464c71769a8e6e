import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { DotState } from "../../gen/dotlight/v1/chips_pb";
import { ChipState, type ChipStatus, type Fault, FaultKind } from "../../gen/dotlight/v1/status_pb";
import { Button, Card } from "../parts/forms";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";

const MAX_FAULTS_LISTED = 3;
const MAX_CHIPS_LISTED = 8;
const POLL_MS = 200;

/** Returns a label for the chip's state, and the CSS class for that label. */
function describeState({ state, faults }: ChipStatus): [string, string] {
  switch (state) {
    case ChipState.OK:
      return faults.length > 0 ? [`${faults.length} faulty`, "bad"] : ["OK", "good"];
    case ChipState.STANDBY:
      return ["standby", ""];
    case ChipState.STARTING:
      return ["starting", ""];
    case ChipState.OVERHEATED:
      return ["too hot", "bad"];
    default:
      return ["offline", "bad"];
  }
}

function describeFault({ kind, line, sink, led, pixel }: Fault): string {
  const what = kind === FaultKind.OPEN ? "open" : "shorted";
  return `${led || `line ${line}, sink ${sink}`} ${what}: ${pixel?.color} of (${pixel?.x}, ${pixel?.y})`;
}

/** Runs a self-test of all chips, and returns a summary of the result. */
async function selfTest(): Promise<string> {
  await call(methods.startSelfTest);
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    const { running, chips } = await call(methods.getSelfTest);
    if (running) continue;
    const dots = chips.flatMap((chip) => chip.dots);
    const count = (...states: DotState[]): number =>
      dots.filter(({ state }) => states.includes(state)).length;
    return `Self-test: ${count(DotState.HEALTHY)} LEDs healthy, ${count(DotState.OPEN, DotState.SHORT)} faulty, ${count(DotState.UNKNOWN)} unknown.`;
  }
}

function Chip({ chip }: { chip: ChipStatus }): JSX.Element {
  const [stateLabel, stateClass] = describeState(chip);
  const more = chip.faults.length - MAX_FAULTS_LISTED;
  return (
    <li>
      <strong>{chip.name}</strong>
      <span class="grow">
        {chip.error ||
          `${chip.part} · ${chip.bus} · ${chip.depth} bits · ${Math.round(chip.power?.currentMa ?? 0)} mA`}
        {chip.recoveries > 0 && ` · recovered ${chip.recoveries}×`}
        {chip.faults.slice(0, MAX_FAULTS_LISTED).map((fault) => (
          <small key={`${fault.line} ${fault.sink}`}>{describeFault(fault)}</small>
        ))}
        {more > 0 && <small>and {more} more</small>}
      </span>
      <span class={stateClass}>{stateLabel}</span>
    </li>
  );
}

export function Chips(): JSX.Element {
  const { status, attempt } = useLight();
  const [outcome, setOutcome] = useState("");
  const test = (): void => {
    if (status.selfTestRunning) return;
    // The chips wake for a test if the light is switched off, but not if they were put in standby.
    const standby = !status.on && status.brightness > 0;
    setOutcome(standby ? "All chips are in standby, so they cannot be tested." : "");
    if (!standby) attempt(selfTest().then(setOutcome));
  };
  const faultRank = (chip: ChipStatus): number => Number(describeState(chip)[1] === "bad");
  const chips = [...status.chips].sort((a, b) => faultRank(b) - faultRank(a));
  const row = (chip: ChipStatus): JSX.Element => <Chip key={chip.name} chip={chip} />;
  return (
    <Card
      title="Chips"
      extra={
        <Button aria-disabled={status.selfTestRunning} onClick={test}>
          {status.selfTestRunning ? "Testing…" : "Self-test"}
        </Button>
      }
    >
      {outcome && (
        <p class="note" role="status">
          {outcome}
        </p>
      )}
      <ul class="list">{chips.slice(0, MAX_CHIPS_LISTED).map(row)}</ul>
      {chips.length > MAX_CHIPS_LISTED && (
        <details>
          <summary>{chips.length - MAX_CHIPS_LISTED} more</summary>
          <ul class="list">{chips.slice(MAX_CHIPS_LISTED).map(row)}</ul>
        </details>
      )}
    </Card>
  );
}
