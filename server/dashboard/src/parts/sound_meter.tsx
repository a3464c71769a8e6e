import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { type GetSoundResponse, SoundState } from "../../gen/dotlight/v1/sound_pb";
import { call, methods } from "../state/api";
import { useLight } from "../state/light";

const INTERVAL_MS = 40;

/** Shows the bands and the beat of the sound. It asks for them only while it is `active`. */
export function SoundMeter({ active }: { active: boolean }): JSX.Element {
  const { sound } = useLight().status;
  const [levels, setLevels] = useState<GetSoundResponse>();
  const polls = active && sound !== undefined;

  useEffect(() => {
    let stopped = !polls;
    const poll = async (): Promise<void> => {
      while (!stopped) {
        const answer = document.hidden
          ? undefined
          : await call(methods.getSound).catch(() => undefined);
        setLevels(answer);
        await new Promise((resume) => setTimeout(resume, answer ? INTERVAL_MS : 1000));
      }
    };
    void poll();
    return (): void => {
      stopped = true;
    };
  }, [polls]);

  if (!sound) return <p class="note">These stay dark until you turn on Sound in the settings.</p>;
  const silent = sound.state === SoundState.SILENT;
  return (
    <div class="row">
      <div class="sound-meter" role="img" aria-label="The levels of the sound">
        {levels?.bands.map((level, band) => (
          <span key={band} style={{ "--level": level }} />
        ))}
        <i style={{ "--level": levels?.beat ?? 0 }} />
      </div>
      <span class={sound.problem ? "note grow bad" : "note grow"}>
        {sound.problem || (silent ? "It is silent." : `Hearing ${sound.source}`)}
      </span>
    </div>
  );
}
