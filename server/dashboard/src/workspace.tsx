import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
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
import { LightContext, useLightState } from "./state/light";
import type { Connection, Daemon } from "./state/use_daemon";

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
