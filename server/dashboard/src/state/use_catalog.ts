import { timestampMs } from "@bufbuild/protobuf/wkt";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Effect, GetScenesResponse, Media, Palette } from "../../gen/dotlight/v1/scenes_pb";
import { call, methods } from "./api";
import type { Daemon } from "./use_daemon";

export interface Catalog {
  effects: Effect[];
  media: Media[];
  ownPalettes: Palette[];
  /** All palettes, with the users' own palettes first. */
  palettes: Palette[];
  scenes: GetScenesResponse;
  /** How far the daemon's clock is ahead of the browser's. */
  clockOffsetMs: number;
}

async function load(): Promise<Catalog> {
  const [{ effects }, { media }, { builtIn, own }, timed] = await Promise.all([
    call(methods.listEffects),
    call(methods.listMedia),
    call(methods.listPalettes),
    call(methods.getScenes).then((scenes) => ({
      scenes,
      clockOffsetMs: scenes.localTime?.now ? timestampMs(scenes.localTime.now) - Date.now() : 0,
    })),
  ]);
  const others = builtIn.filter(({ name }) => !own.some((palette) => palette.name === name));
  const { scenes, clockOffsetMs } = timed;
  return { effects, media, ownPalettes: own, palettes: [...own, ...others], scenes, clockOffsetMs };
}

/**
 * Returns what is playing and what can be played. If loading fails, it is tried again when the next
 * status arrives.
 */
export function useCatalog({ layout, status }: Daemon): Catalog | undefined {
  const [loaded, setLoaded] = useState<{ catalog: Catalog; layout: unknown; revision: bigint }>();
  const loading = useRef(false);
  useEffect(() => {
    const revision = status.catalogRevision;
    if (loading.current || (loaded?.layout === layout && loaded.revision === revision)) return;
    loading.current = true;
    load()
      .finally(() => {
        loading.current = false;
      })
      .then(
        (catalog) => setLoaded({ catalog, layout, revision }),
        () => undefined,
      );
  }, [layout, status, loaded]);
  return loaded?.catalog;
}
