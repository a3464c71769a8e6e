import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Layer } from "../../gen/dotlight/v1/scenes_pb";
import type { Catalog } from "./use_catalog";
import type { Daemon } from "./use_daemon";

/** All that the pages know of the light, and can do to it. */
export interface Light extends Daemon {
  catalog: Catalog;
  /** Those that play, from the bottom up, with any change that is on its way. */
  layers: Layer[];
  /** Cross-fades to other layers. */
  play: (layers: Layer[]) => void;
  /** Puts an effect or a medium in the top layer, unless it is there. */
  choose: (kind: "effect" | "media", name: string) => void;
  /** Changes one at once, for a control on the move. */
  adjust: (layer: Layer, change: Partial<Layer>) => void;
  /** Shows the user why something failed. Gives whether it worked. */
  attempt: (action: Promise<unknown>) => Promise<boolean>;
}

export const LightContext = createContext<Light | undefined>(undefined);

export function useLight(): Light {
  const light = useContext(LightContext);
  if (!light) throw new Error("a page is outside the light's context");
  return light;
}

/** The one that the gallery and its controls are about. */
export function topLayer(layers: Layer[]): Layer | undefined {
  return layers.filter(({ content }) => content.case !== "live").at(-1);
}
