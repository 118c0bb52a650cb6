// Builds the page into dist/index.html, or into the file that is named.

import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import process from "node:process";
import { deflateRawSync } from "node:zlib";
import { stop } from "esbuild";
import { bundle } from "./bundle.mjs";

const [outfile = "dist/index.html"] = process.argv.slice(2);
const MAX_SIZE = 700_000;

const packed = (content) =>
  JSON.stringify(deflateRawSync(content, { level: 9 }).toString("base64"));

const brotli = readFileSync(new URL(import.meta.resolve("brotli-dec-wasm/web/bg.wasm")));
const worker = await bundle({
  entryPoints: ["src/web/worker/entry.ts"],
  define: {
    "BROTLI_WASM": packed(brotli),
    // Only brotli's loader over the network reads it, and that is left out.
    "import.meta.url": '""',
  },
});
const examples = readdirSync("src/web/examples")
  .map((file) => [basename(file, ".trace"), readFileSync(`src/web/examples/${file}`, "utf8")]);
const main = await bundle({
  entryPoints: ["src/web/main.ts"],
  define: {
    WORKER_SCRIPT: packed(worker.code),
    EXAMPLE_LOGS: JSON.stringify(Object.fromEntries(examples)),
  },
});
const { code: style } = await bundle({ entryPoints: ["src/web/page.css"] });
await stop();

// esbuild escapes `</script` in strings, but `<!--` too changes where HTML ends a script.
const script = main.code.replaceAll("<!--", "\\x3c!--");
const hashOf = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
const policy = [
  "default-src 'none'",
  `script-src ${hashOf(script)} 'wasm-unsafe-eval'`,
  `style-src ${hashOf(style)}`,
  "worker-src blob:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");
const notices = `${readFileSync("LICENSE", "utf8")}\n\n${worker.notices}`.replaceAll("--", "- -");
const page = readFileSync("src/web/page.html", "utf8")
  .replace("POLICY", policy)
  .replace("<style></style>", () => `<style>${style}</style>`)
  .replace("<script></script>", () => `<script>${script}</script>\n<!--\n${notices}-->`);

const size = new TextEncoder().encode(page).length;
if (size > MAX_SIZE) throw new Error(`The page has ${size} bytes, more than ${MAX_SIZE}.`);
mkdirSync(dirname(outfile), { recursive: true });
writeFileSync(outfile, page);
console.log(`${outfile}: ${Math.round(size / 1000)} kB`);
