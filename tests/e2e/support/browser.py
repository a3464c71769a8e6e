"""Controls Debian's Chromium through Playwright."""

import json
import subprocess

from support.harness import ROOT, eventually

# As root, Chromium raises its drawing threads to a nice value of -8. On a busy host they then
# starve the page's scripts, the daemon and every other test.
WITHOUT_PRIORITY = ["setpriv", "--bounding-set=-sys_nice", "--inh-caps=-sys_nice"]


class Page:
    def __init__(self):
        self._node = subprocess.Popen(
            [*WITHOUT_PRIORITY, "node", ROOT / "tests/e2e/support/browser.mjs"],
            text=True,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )

    def __call__(self, script):
        """Runs a JavaScript snippet in browser.mjs, and returns its result."""
        print(json.dumps(script), file=self._node.stdin, flush=True)
        return json.loads(self._node.stdout.readline())

    def open(self, url="http://127.0.0.1:8080/"):
        self(f"page.goto({url!r}).then(() => null)")

    def click(self, name, role="button"):
        self(f"page.getByRole({role!r}, {{name: {name!r}, exact: true}}).click()")

    def go(self, name):
        self(f"page.getByRole('link', {{name: {name!r}}}).click()")

    def field(self, label):
        return f"page.getByLabel({label!r}, {{exact: true}}).filter({{visible: true}}).first()"

    def fill(self, label, text):
        self(f"{self.field(label)}.fill({json.dumps(text)})")

    def type(self, label, text):
        """Types `text` slowly, so that the page renders again between the keys."""
        self.fill(label, "")
        self(f"{self.field(label)}.pressSequentially({text!r}, {{delay: 300}})")

    def write_code(self, text):
        """Replaces the text in the script editor."""
        for key in ["Control+a", "Delete"]:
            self(f"{self.field('Source')}.press('{key}')")
        self(f"page.keyboard.insertText({json.dumps(text)})")

    def select(self, label, text):
        self(f"{self.field(label)}.selectOption({{label: {text!r}}})")

    def expect(self, text):
        def seen():
            whole = self("page.locator('body').innerText()")
            return text if text in whole else whole

        eventually(seen, text)

    def close(self):
        self._node.communicate()
