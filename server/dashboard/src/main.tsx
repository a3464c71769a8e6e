import { type JSX, render } from "preact";
import { useEffect } from "preact/hooks";
import { SignIn } from "./parts/sign_in";
import { hasToken } from "./state/api";
import { useDaemon } from "./state/use_daemon";
import { Workspace } from "./workspace";

const STATES = { online: "Connected", connecting: "Connecting…", locked: "Signed out" };

function App(): JSX.Element {
  const { daemon, state, problem, preview, signIn } = useDaemon();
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
        {daemon?.readOnly && state === "online" && <span class="badge">Read-only</span>}
        <output class={state === "online" ? "badge good" : "badge bad"}>{STATES[state]}</output>
        {state === "online" && hasToken() && (
          <button type="button" class="badge" onClick={() => signIn("")}>
            Sign out
          </button>
        )}
      </header>
      <main>
        {state === "locked" && <SignIn problem={problem} signIn={signIn} />}
        {state === "connecting" && problem && <p class="note bad">{problem}</p>}
        <div class={state === "online" ? "" : "disconnected"} hidden={state === "locked"}>
          {daemon && <Workspace daemon={daemon} preview={preview} />}
        </div>
      </main>
    </>
  );
}

render(<App />, document.body);
