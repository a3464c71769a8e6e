import type { MessageInitShape } from "@bufbuild/protobuf";
import { createContext } from "preact";
import { useContext, useRef } from "preact/hooks";
import type { Layer } from "../../gen/dotlight/v1/scenes_pb";
import { call, methods, TIMEOUT_MS } from "./api";
import { type Catalog, useCatalog } from "./use_catalog";
import type { Daemon } from "./use_daemon";
import { useSetting } from "./use_setting";

type Change = MessageInitShape<typeof methods.setLight.input>;

/** Everything that the pages know about the light, and the actions that they can take on it. */
export interface Light extends Daemon {
  catalog: Catalog;
  /** The layers that play, from the bottom up, including a list that is still being sent. */
  layers: Layer[];
  /** The change that is being sent or has just been made. Otherwise it is empty. */
  sending: Change;
  /** Makes a change, and switches the light on. It cross-fades, unless `dragging`. */
  choose: (change: Change, dragging?: boolean) => void;
  /** Chooses a new list of layers. */
  play: (layers: Layer[]) => void;
  /** Changes one layer at once, with no fade. Use this for a control that is being dragged. */
  adjust: (layer: Layer, change: Partial<Layer>) => void;
  /** Waits for `action`, and shows the user its error if it fails. Returns whether it succeeded. */
  attempt: (action: Promise<unknown>) => Promise<boolean>;
}

export function useLightState(daemon: Daemon, report: (text: string) => void): Light | undefined {
  const catalog = useCatalog(daemon);
  const attempt: Light["attempt"] = (action) => {
    report("");
    return action.then(
      () => true,
      (error: Error) => {
        report(error instanceof TypeError ? "The light does not answer." : error.message);
        return false;
      },
    );
  };
  // A browser has only six connections, so the page stops waiting for a change that it replaces.
  const waiting = useRef<AbortController>();
  const [sent, setSent] = useSetting<{ change: Change; layers?: Layer[] }>(
    { change: {} },
    ({ change }) => {
      const wait = new AbortController();
      waiting.current?.abort();
      waiting.current = wait;
      setTimeout(() => wait.abort(new Error("The light has not answered yet.")), TIMEOUT_MS);
      const reply = call(methods.setLight, change, wait.signal);
      return attempt(reply.catch((error) => waiting.current === wait && Promise.reject(error)));
    },
  );
  if (!catalog) return undefined;

  const layers = sent.layers ?? catalog.scenes.scene?.layers ?? [];
  // Only a drag waits its turn, and only behind a change of its own kind.
  const send = (change: Change, dragging = false, list?: Layer[]): void =>
    setSent(
      { change: dragging ? { ...change, transient: true, fadeS: 0 } : change, layers: list },
      !dragging || change.play?.case !== sent.change.play?.case,
    );
  const scene = (layers: Layer[]): Change => ({ play: { case: "scene", value: { layers } } });
  return {
    ...daemon,
    catalog,
    layers,
    sending: sent.change,
    attempt,
    choose: (change, dragging): void => send({ ...change, on: true }, dragging),
    play: (list): void => send({ ...scene(list), on: true }, false, list),
    adjust: (layer, change): void => {
      const list = layers.map((each) => (each === layer ? { ...each, ...change } : each));
      send(scene(list), true, list);
    },
  };
}

export const LightContext = createContext<Light | undefined>(undefined);

export function useLight(): Light {
  const light = useContext(LightContext);
  if (!light) throw new Error("a page is outside the light's context");
  return light;
}

/** Returns the highest layer that is not a live layer. */
export function topLayer(layers: Layer[]): Layer | undefined {
  return layers.filter(({ content }) => content.case !== "live").at(-1);
}
