// Reads JavaScript snippets from stdin, one JSON string per line, and prints the result of each. A
// snippet can use `page`, the Playwright page; `audit()`, which returns the accessibility
// violations that axe finds; and `problems`, which lists the page's uncaught errors, its content
// security policy violations, and its requests to other origins.
import { execFileSync } from "node:child_process";
import { createInterface } from "node:readline";
import { runInNewContext } from "node:vm";
import axe from "axe-core";
import { chromium } from "playwright-core";

const browser = await chromium.launch({
  executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-gpu", "--disable-quic"],
});
const page = await browser.newPage();
const problems = [];
page.on("pageerror", (error) => problems.push(error.message));
page.on("console", (message) => {
  if (message.text().includes("Content Security Policy")) problems.push(message.text());
});
page.on("request", (request) => {
  if (
    !request.isNavigationRequest() &&
    new URL(request.url()).origin !== new URL(page.url()).origin
  )
    problems.push(request.url());
});
page.on("dialog", (dialog) => dialog.accept());

async function audit() {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate("axe.run()");
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

try {
  for await (const line of createInterface({ input: process.stdin })) {
    const result = await runInNewContext(JSON.parse(line), { page, audit, problems });
    console.log(JSON.stringify(result ?? null));
  }
} finally {
  await browser.close();
}
