import type { JSX } from "preact";
import type { FrameStatus } from "../../gen/dotlight/v1/status_pb";
import { Card } from "../parts/forms";
import { Plot } from "../parts/plot";
import { useLight } from "../state/light";
import { Chips } from "./chips";

function formatSpeed(hz: number): string {
  return hz >= 1e6 ? `${Math.round(hz / 1e4) / 100} MHz` : `${Math.round(hz / 1e3)} kHz`;
}

function formatTime(seconds: number): string {
  return seconds < 1e-3 ? `${Math.round(1e6 * seconds)} µs` : `${Math.round(1e3 * seconds)} ms`;
}

function Lateness({ frames: { lateness, latched } }: { frames: FrameStatus }): JSX.Element {
  const buckets = [
    ...lateness.map(({ upToS, frames }) => ({ label: `≤ ${formatTime(upToS)}`, frames })),
    { label: "later", frames: latched },
  ];
  return (
    <div class="plot">
      <p>Frames, by how soon after their tick they were latched</p>
      <ul class="bars">
        {buckets.map(({ label, frames }, index) => {
          const count = Number(frames - (buckets[index - 1]?.frames ?? 0n));
          return (
            <li key={label}>
              <span>{label}</span>
              <span>
                <i
                  style={{
                    width: count === 0 ? 0 : `max(2px, ${(100 * count) / Number(latched)}%)`,
                  }}
                />
              </span>
              <span>{count.toLocaleString()}</span>
            </li>
          );
        })}
      </ul>
    </div>
  );
}

export function Health(): JSX.Element {
  const { frames, buses, power } = useLight().status;
  const { wantedMa = 0, budgetMa = 0, reservedMa = 0 } = power ?? {};
  return (
    <>
      <Chips />
      {frames && (
        <Card title="Frames and power">
          <div class="plots">
            <Plot
              title="Frame rate"
              pick={(sample) => sample.frames?.rate || undefined}
              format={(rate) => `${rate.toFixed(1)} Hz`}
              mark={frames.targetRate}
            />
            <Plot
              title="Estimated current"
              pick={(sample) => sample.power?.currentMa}
              format={(current) => `${Math.round(current)} mA`}
              mark={budgetMa}
            />
          </div>
          <p class="note">
            {frames.latched.toLocaleString()} latched, {frames.late.toLocaleString()} late,{" "}
            {frames.skipped.toLocaleString()} skipped.
            {frames.withheld > 0n &&
              ` ${frames.withheld.toLocaleString()} withheld because a chip had only a part.`}
            {!frames.realtime && " Real-time priority is not allowed, so load can delay frames."}
            {budgetMa > 0 &&
              wantedMa > budgetMa &&
              ` The budget dims this frame from ${Math.round(wantedMa)} mA.`}
            {budgetMa > 0 &&
              reservedMa > 0 &&
              ` ${Math.round(reservedMa)} mA is kept for animations and offline chips.`}
          </p>
          {frames.vsyncError && <p class="note bad">VSYNC fails: {frames.vsyncError}</p>}
          <Lateness frames={frames} />
        </Card>
      )}
      <Card title="Bus load">
        <div class="plots">
          {buses.map(({ name, speedHz }, index) => (
            <Plot
              key={name}
              title={`${name} at ${formatSpeed(speedHz)}`}
              pick={(sample) => sample.buses[index]?.load}
              format={(load) => `${Math.round(100 * load)}%`}
              mark={1}
            />
          ))}
        </div>
        {buses.map(
          ({ name, slow, measuredSpeedHz, failures }) =>
            (slow || failures > 0n) && (
              <p key={name} class="note bad">
                {slow &&
                  `${name} runs at only ${formatSpeed(measuredSpeedHz)}; check the Pi's core clock. `}
                {failures > 0n &&
                  `${name} has stopped answering ${failures === 1n ? "once" : `${failures} times`}.`}
              </p>
            ),
        )}
      </Card>
    </>
  );
}
