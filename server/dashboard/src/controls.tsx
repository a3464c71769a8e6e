import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { GetStatusResponse } from "../gen/dotlight/v1/controller_pb";
import { call, methods } from "./api";
import { SceneControls } from "./scene";
import { useCatalog } from "./use_catalog";
import { useSetting } from "./use_setting";

export function Controls({ status }: { status: GetStatusResponse }): JSX.Element {
  const catalog = useCatalog();
  const [problem, setProblem] = useState("");
  const [percent, setPercent] = useSetting(
    Math.round(100 * status.brightness),
    (value) =>
      call(methods.setBrightness, {
        level: { case: "brightness", value: value / 100 },
        transient: true,
      }),
    setProblem,
  );

  return (
    <section class="card">
      <h2>
        <label for="brightness">Brightness</label>
        <span class="figure">{percent}%</span>
      </h2>
      <input
        id="brightness"
        type="range"
        min={0}
        max={100}
        value={percent}
        onInput={(event) => setPercent(event.currentTarget.valueAsNumber)}
      />
      {catalog && <SceneControls catalog={catalog} report={setProblem} />}
      {status.sources.some(({ shown }) => shown) && (
        <p class="note">A live source lies over the scene until it stops sending.</p>
      )}
      {[problem, ...status.sceneProblems].filter(Boolean).map((text) => (
        <p key={text} class="note bad" role="alert">
          {text}
        </p>
      ))}
    </section>
  );
}
