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

async function loadLibrary(): Promise<Pick<Catalog, "effects" | "media">> {
  const [{ effects }, { media }] = await Promise.all([
    call(methods.listEffects),
    call(methods.listMedia),
  ]);
  return { effects, media };
}

async function loadScenes(): Promise<Omit<Catalog, "effects" | "media">> {
  const { builtIn, own } = await call(methods.listPalettes);
  const others = builtIn.filter(({ name }) => !own.some((palette) => palette.name === name));
  const scenes = await call(methods.getScenes);
  const clockOffsetMs = scenes.localTime?.now ? timestampMs(scenes.localTime.now) - Date.now() : 0;
  return { ownPalettes: own, palettes: [...own, ...others], scenes, clockOffsetMs };
}

/** Loads anew for each layout and revision. After a failure, it tries again with the next status. */
function useLoaded<T>(daemon: Daemon, revision: bigint, load: () => Promise<T>): T | undefined {
  const { layout, status } = daemon;
  const [loaded, setLoaded] = useState<{ value: T; layout: unknown; revision: bigint }>();
  const loading = useRef(false);
  useEffect(() => {
    if (loading.current || (loaded?.layout === layout && loaded.revision === revision)) return;
    loading.current = true;
    load()
      .finally(() => {
        loading.current = false;
      })
      .then(
        (value) => setLoaded({ value, layout, revision }),
        () => undefined,
      );
  }, [layout, status, loaded]);
  return loaded?.value;
}

/** Returns what is playing and what can be played. */
export function useCatalog(daemon: Daemon): Catalog | undefined {
  // Listing the library makes the daemon scan its folders, so that has a revision of its own.
  const library = useLoaded(daemon, daemon.status.libraryRevision, loadLibrary);
  const scenes = useLoaded(daemon, daemon.status.catalogRevision, loadScenes);
  return library && scenes && { ...library, ...scenes };
}
