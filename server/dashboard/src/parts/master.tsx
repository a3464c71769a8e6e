import type { JSX } from "preact";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";
import { useSetting } from "../state/use_setting";
import { Button } from "./forms";

/**
 * Shows the power switch, the brightness slider, and anything that keeps the scene from being seen.
 */
export function MasterControls(): JSX.Element {
  const { status, readOnly, attempt } = useLight();
  const [on, setOn] = useSetting(status.on, (value) =>
    attempt(call(methods.setLight, { on: value })),
  );
  const [percent, setPercent] = useSetting(
    Math.max(Math.round(100 * status.litBrightness), 1),
    (value) =>
      attempt(
        call(methods.setBrightness, {
          level: { case: "brightness", value: value / 100 },
          transient: true,
        }),
      ),
  );
  const problems = [
    ...status.hostProblems,
    ...status.inputs.map((input) => input.problem),
    // The reason why nothing lights may already say it.
    ...status.sceneProblems.filter((text) => !status.darkReason.includes(text)),
  ].filter(Boolean);
  return (
    <>
      <div class={on ? "master" : "master off"}>
        <Button
          role="switch"
          class="power"
          aria-checked={on}
          aria-label="Power"
          disabled={readOnly}
          onClick={() => setOn(!on)}
        >
          <svg viewBox="0 0 24 24" aria-hidden="true">
            <path d="M12 3.5v8M7.2 6.5a7.5 7.5 0 1 0 9.6 0" />
          </svg>
        </Button>
        <input
          type="range"
          aria-label="Brightness"
          disabled={readOnly}
          min={1}
          value={percent}
          onInput={(event) => setPercent(event.currentTarget.valueAsNumber)}
        />
        <span class="figure">{percent}%</span>
      </div>
      {status.on && status.darkReason && (
        <p class="note">Nothing lights, because {status.darkReason}.</p>
      )}
      {status.sceneLoading && <p class="note">The scene’s files are still loading.</p>}
      {status.lightingChip && location.hash !== "#wiring" && (
        <Button disabled={readOnly} onClick={() => attempt(call(methods.lightDots))}>
          Back to the scene
        </Button>
      )}
      {status.playlist && (
        <p class="note">
          The playlist <strong>{status.playlist}</strong> is running. Any change to the scene ends
          it.
        </p>
      )}
      {status.configProblem && (
        <p class="note bad" role="alert">
          The configuration was not reloaded: {status.configProblem}
        </p>
      )}
      {status.wall && !status.clock?.synchronized && (
        <p class="note">
          The clock is not synchronised, so this part of the wall may be out of step.
        </p>
      )}
      {status.mqtt?.problem && (
        <p class="note bad" role="alert">
          MQTT {status.mqtt.connected ? "has a problem" : "is not connected"}: {status.mqtt.problem}
        </p>
      )}
      {problems.map((text) => (
        <p key={text} class="note bad" role="alert">
          {text}
        </p>
      ))}
    </>
  );
}
