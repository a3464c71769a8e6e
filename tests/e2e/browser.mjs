// Reads JSON strings of JavaScript, one to a line, and prints what each gives. They can use `page`,
// and `problems`: the page's uncaught errors and its breaches of the content security policy.
import { execFileSync } from "node:child_process";
import { createInterface } from "node:readline";
import { runInNewContext } from "node:vm";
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

try {
  for await (const line of createInterface({ input: process.stdin })) {
    const result = await runInNewContext(JSON.parse(line), { page, problems });
    console.log(JSON.stringify(result ?? null));
  }
} finally {
  await browser.close();
}
