import type { JSX } from "preact";
import type { GetStatusResponse } from "../gen/dotlight/v1/controller_pb";

interface Props {
  status: GetStatusResponse;
}

function formatSpeed(hz: number): string {
  return hz >= 1e6 ? `${hz / 1e6} MHz` : `${hz / 1e3} kHz`;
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
