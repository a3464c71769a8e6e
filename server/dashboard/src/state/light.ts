import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Layer } from "../../gen/dotlight/v1/scenes_pb";
import type { Catalog } from "./use_catalog";
import type { Daemon } from "./use_daemon";

/** Everything that the pages know about the light, and the actions that they can take on it. */
export interface Light extends Daemon {
  catalog: Catalog;
  /**
   * The layers that are playing, from the bottom up, including changes that are still being sent.
   */
  layers: Layer[];
  /** Plays a new list of layers, and switches the light on. It cross-fades, unless `dragging`. */
  play: (layers: Layer[], dragging?: boolean) => void;
  /** Puts an effect, picture or show in the top layer and switches on. Without `parameters`, it is tuned as last time. */
  choose: (kind: "effect" | "media", name: string, parameters?: Layer["parameters"]) => void;
  /** Changes one layer at once, with no fade. Use this for a control that is being dragged. */
  adjust: (layer: Layer, change: Partial<Layer>) => void;
  /** Waits for `action`, and shows the user its error if it fails. Returns whether it succeeded. */
  attempt: (action: Promise<unknown>) => Promise<boolean>;
  /** Acts as `attempt` for an action that chooses what plays, and then switches the light on. */
  switchOnAfter: Light["attempt"];
}

export const LightContext = createContext<Light | undefined>(undefined);

export function useLight(): Light {
  const light = useContext(LightContext);
  if (!light) throw new Error("a page is outside the light's context");
  return light;
}

/**
 * Returns the highest layer that is not a live layer. The effects gallery and its controls act on
 * this layer.
 */
export function topLayer(layers: Layer[]): Layer | undefined {
  return layers.filter(({ content }) => content.case !== "live").at(-1);
}
