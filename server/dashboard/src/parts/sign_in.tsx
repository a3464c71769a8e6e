import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Form } from "./forms";

export function SignIn({
  problem,
  signIn,
}: {
  problem: string;
  signIn: (token: string) => void;
}): JSX.Element {
  const [token, setToken] = useState("");
  return (
    <section class="card sign-in">
      <h2>Sign in</h2>
      <p class="note">
        On the light’s own host, <code>dotlight token</code> prints its token. This browser will
        keep it.
      </p>
      <Form onSubmit={() => signIn(token.trim())}>
        <div class="row">
          <input
            type="password"
            aria-label="Token"
            placeholder="Token"
            autocomplete="current-password"
            required
            pattern="\s*[\w.\-]+\s*"
            title="Letters, digits, _, - and . only"
            value={token}
            onInput={(event) => setToken(event.currentTarget.value)}
          />
          <button type="submit" class="primary">
            Sign in
          </button>
        </div>
      </Form>
      <p class="note bad" role="alert">
        {problem}
      </p>
    </section>
  );
}
