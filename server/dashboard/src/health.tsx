import type { JSX } from "preact";
import type { GetStatusResponse } from "../gen/dotlight/v1/controller_pb";
import type { InputStatus, SourceStatus } from "../gen/dotlight/v1/status_pb";

interface Props {
  status: GetStatusResponse;
}

function formatSpeed(hz: number): string {
  return hz >= 1e6 ? `${hz / 1e6} MHz` : `${hz / 1e3} kHz`;
}

function describeInput(input: InputStatus): string {
  const { firstUniverse: first, lastUniverse: last } = input;
  const parts = [first === last ? `universe ${first}` : `universes ${first}–${last}`];
  if (input.malformed > 0) parts.push(`${input.malformed} malformed`);
  if (input.unpatched > 0) parts.push(`not patched: ${input.unpatchedUniverses.join(", ")}`);
  return parts.join(" · ");
}

function describeState({ shown, live }: SourceStatus): string {
  if (shown) return "showing";
  return live ? "covered" : "silent";
}

export function Timing({ status: { frames, buses, power } }: Props): JSX.Element {
  const { currentMa = 0, wantedMa = 0, budgetMa = 0, reservedMa = 0 } = power ?? {};
  return (
    <section class="card">
      <h2>
        Frames <span class="figure">{frames?.rate ? frames.rate.toFixed(1) : "–"} Hz</span>
      </h2>
      <p class="note">
        {`${frames?.latched.toLocaleString()} latched · ${frames?.late} late · ${frames?.skipped} skipped`}
      </p>
      {frames?.vsyncError && <p class="note bad">VSYNC fails: {frames.vsyncError}</p>}
      <ul>
        {buses.map(({ name, speedHz, load }) => (
          <li key={name}>
            <strong>{name}</strong>
            <span>{formatSpeed(speedHz)}</span>
            <meter value={load} aria-label={`Share of the frame time on ${name}`} />
            <span class="figure">{Math.round(100 * load)}%</span>
          </li>
        ))}
      </ul>
      <h2>
        Power <span class="figure">about {Math.round(currentMa)} mA</span>
      </h2>
      {budgetMa > 0 && (
        <p class="note">
          The budget is {budgetMa} mA.
          {wantedMa > budgetMa && ` This frame is dimmed from ${Math.round(wantedMa)} mA.`}
          {reservedMa > 0 &&
            ` ${Math.round(reservedMa)} mA is kept for animations and offline chips.`}
        </p>
      )}
    </section>
  );
}

export function Sources({ status: { sources, inputs } }: Props): JSX.Element {
  return (
    <section class="card">
      <h2>Sources</h2>
      {sources.length === 0 && <p class="note">No input is set up, and no client is streaming.</p>}
      <ul>
        {sources.map((source) => {
          const input = inputs.find(({ name }) => name === source.name);
          return (
            <li key={source.name}>
              <strong>{source.name}</strong>
              <span>{input ? describeInput(input) : `priority ${source.priority}`}</span>
              <span class={source.shown ? "good" : ""}>{describeState(source)}</span>
            </li>
          );
        })}
      </ul>
    </section>
  );
}
