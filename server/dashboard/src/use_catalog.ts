import { useEffect, useState } from "preact/hooks";
import type { Effect, GetScenesResponse, Media, Palette } from "../gen/dotlight/v1/scenes_pb";
import { call, methods } from "./api";

const POLL_MS = 1000;

export interface Catalog {
  effects: Effect[];
  media: Media[];
  palettes: Palette[];
  scenes: GetScenesResponse;
}

async function load(): Promise<Catalog> {
  const { effects } = await call(methods.listEffects);
  const { media } = await call(methods.listMedia);
  const { builtIn, own } = await call(methods.listPalettes);
  return { effects, media, palettes: [...own, ...builtIn], scenes: await call(methods.getScenes) };
}

/** What plays and what could. The last that was heard stays while the daemon is busy or away. */
export function useCatalog(): Catalog | undefined {
  const [catalog, setCatalog] = useState<Catalog>();
  const [round, setRound] = useState(0);
  useEffect(() => {
    load()
      .then(setCatalog, () => undefined)
      .finally(() => setTimeout(() => setRound(round + 1), POLL_MS));
  }, [round]);
  return catalog;
}
