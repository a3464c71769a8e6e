import { create } from "@bufbuild/protobuf";
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { type Layer, LayerSchema } from "../gen/dotlight/v1/scenes_pb";
import { ChipState } from "../gen/dotlight/v1/status_pb";
import { Colour } from "./pages/colour";
import { Effects } from "./pages/effects";
import { Health } from "./pages/health";
import { Layers } from "./pages/layers";
import { Library } from "./pages/library";
import { Log } from "./pages/log";
import { Paint } from "./pages/paint";
import { Presets } from "./pages/presets";
import { Scripts } from "./pages/scripts";
import { Settings } from "./pages/settings";
import { Sources } from "./pages/sources";
import { Wiring } from "./pages/wiring";
import { TopLayerControls } from "./parts/layer_controls";
import { MasterControls } from "./parts/master";
import { Notes } from "./parts/notes";
import { Panel } from "./parts/panel";
import { call, methods } from "./state/api";
import { type Light, LightContext, topLayer } from "./state/light";
import { useCatalog } from "./state/use_catalog";
import type { Connection, Daemon } from "./state/use_daemon";
import { useSetting } from "./state/use_setting";

/** The pages by name. `active` tells each page whether it is the one being shown. */
const PAGES: Record<string, (props: { active: boolean }) => JSX.Element> = {
  Colour,
  Effects,
  Layers,
  Presets,
  Library,
  Scripts,
  Paint,
  Sources,
  Health,
  Wiring,
  Settings,
  Log,
};

/** Returns the page that the address names, or else `first`. What follows a slash is for that page. */
function usePage(first: string): string {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const onHashChange = (): void => setHash(location.hash);
    addEventListener("hashchange", onHashChange);
    return (): void => removeEventListener("hashchange", onHashChange);
  }, []);
  return (
    Object.keys(PAGES).find((name) => hash.split("/")[0] === `#${name.toLowerCase()}`) ?? first
  );
}

function useLightState(daemon: Daemon, report: (problem: string) => void): Light | undefined {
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
  // Loading can take long, so a light that has been switched off meanwhile stays off.
  const switchOnAfter: Light["switchOnAfter"] = (action) =>
    attempt(
      Promise.all([call(methods.getStatus), action]).then(([before]) =>
        before.on ? undefined : call(methods.setLight, { on: true, transient: true }),
      ),
    );
  const [{ layers }, send] = useSetting(
    { layers: catalog?.scenes.scene?.layers ?? [], dragging: false, chosen: false },
    ({ layers, dragging, chosen }) =>
      (chosen ? switchOnAfter : attempt)(
        call(methods.setScene, {
          scene: { layers },
          ...(dragging && { transient: true, fadeS: 0 }),
        }),
      ),
  );
  return (
    catalog && {
      ...daemon,
      catalog,
      layers,
      attempt,
      switchOnAfter,
      play: (others, dragging = false): void => send({ layers: others, dragging, chosen: true }),
      choose: (kind, name, given): void => {
        const top = topLayer(layers);
        const matches = (layer?: Layer): boolean =>
          layer?.content.case === kind && layer.content.value === name;
        if (matches(top)) {
          switchOnAfter(Promise.resolve());
          return;
        }
        const { parameters = {}, speed } = catalog.scenes.tunings.find(matches) ?? {};
        const fresh = {
          content: { case: kind, value: name },
          parameters: given ?? parameters,
          speed,
        };
        const others = layers.map((each) => (each === top ? { ...each, ...fresh } : each));
        send({
          layers: top ? others : [create(LayerSchema, fresh), ...layers],
          dragging: false,
          chosen: true,
        });
      },
      adjust: (layer, change): void =>
        send({
          layers: layers.map((each) => (each === layer ? { ...each, ...change } : each)),
          dragging: true,
          chosen: false,
        }),
    }
  );
}

interface Props {
  daemon: Daemon;
  preview: Connection["preview"];
}

export function Workspace({ daemon, preview }: Props): JSX.Element | null {
  const [problem, setProblem] = useState("");
  const light = useLightState(daemon, setProblem);
  const [first] = useState(daemon.layout.chips.length === 0 ? "Wiring" : "Colour");
  const page = usePage(first);
  // A page stays mounted once it has been opened, so that it keeps what was typed or painted on it.
  const opened = useRef(new Set<string>()).current.add(page);
  if (!light) return null;

  const hasFaults = daemon.status.chips.some(
    ({ state, faults }) =>
      faults.length > 0 || state === ChipState.OFFLINE || state === ChipState.OVERHEATED,
  );
  return (
    <LightContext.Provider value={light}>
      <div class="workspace">
        <div class="side">
          <div class="card preview-card">
            <Panel preview={preview} />
            <MasterControls />
          </div>
          <div class="below">{page === "Effects" ? <TopLayerControls /> : <Notes />}</div>
        </div>
        <div class="pages">
          <nav aria-label="Pages">
            {Object.keys(PAGES).map((name) => (
              <a
                key={name}
                href={`#${name.toLowerCase()}`}
                aria-current={name === page ? "page" : undefined}
              >
                {name}
                {name === "Health" && hasFaults && (
                  <span class="alarm" role="img" aria-label="has faults" />
                )}
              </a>
            ))}
          </nav>
          {Object.entries(PAGES).map(
            ([name, Page]) =>
              opened.has(name) && (
                <div key={name} class="page" hidden={name !== page}>
                  <Page active={name === page} />
                </div>
              ),
          )}
        </div>
      </div>
      <div role="alert">
        {problem && (
          <p class="toast">
            {problem}
            <button type="button" onClick={() => setProblem("")}>
              Dismiss
            </button>
          </p>
        )}
      </div>
    </LightContext.Provider>
  );
}
