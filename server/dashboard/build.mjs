// Bundles src/, and writes the result as C++ source to the file that the command line names.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

/** @param {string} name */
const source = (name) => fileURLToPath(new URL(`src/${name}`, import.meta.url));

/** @param {string} name */
const bundle = (name) =>
  buildSync({
    entryPoints: [source(name)],
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    loader: { ".lua": "text" },
    write: false,
  }).outputFiles[0].contents;

/** @param {Uint8Array} bytes */
const literal = (bytes) =>
  `"${Array.from(bytes, (byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("")}"sv`;

/** @type {[string, string, Uint8Array][]} */
const assets = [
  ["/", "text/html; charset=utf-8", readFileSync(source("index.html"))],
  ["/icon.svg", "image/svg+xml", readFileSync(source("icon.svg"))],
  ["/main.js", "text/javascript; charset=utf-8", bundle("main.tsx")],
  ["/style.css", "text/css; charset=utf-8", bundle("style.css")],
];

writeFileSync(
  process.argv[2],
  `#include "server/dashboard/assets.h"

std::span<const dotlight::dashboard::Asset> dotlight::dashboard::Assets() {
  using namespace std::string_view_literals;
  static constexpr Asset kAssets[] = {
${assets.map(([path, type, bytes]) => `      {"${path}", "${type}", ${literal(bytes)}},`).join("\n")}
  };
  return kAssets;
}
`,
);
