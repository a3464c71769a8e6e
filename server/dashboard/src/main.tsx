import { type JSX, render } from "preact";
import { useEffect } from "preact/hooks";
import { Chips } from "./chips";
import { Controls } from "./controls";
import { Panel } from "./panel";
import { Sources } from "./sources";
import { Timing } from "./timing";
import { useDaemon } from "./use_daemon";

function App(): JSX.Element {
  const { daemon, online, preview } = useDaemon();
  const name = daemon?.status.name ?? "Dotlight";
  useEffect(() => {
    document.title = name;
  }, [name]);

  return (
    <>
      <header>
        <img src="/icon.svg" alt="" width={24} height={24} />
        <h1>{name}</h1>
        {daemon?.status.simulated && <span class="badge">Simulated</span>}
        <output class={online ? "badge good" : "badge bad"}>
          {online ? "Connected" : "Connecting…"}
        </output>
      </header>
      {daemon && (
        <main inert={!online}>
          <Panel daemon={daemon} preview={preview} />
          <Controls status={daemon.status} />
          <div class="health">
            <Timing status={daemon.status} />
            <Sources status={daemon.status} />
            <Chips status={daemon.status} />
          </div>
        </main>
      )}
    </>
  );
}

render(<App />, document.body);
