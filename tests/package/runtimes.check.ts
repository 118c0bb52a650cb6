import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { FORMATS } from "../../src/format/formats.ts";
import { CLI_WITH_FILES, run, succeed } from "../support/cli.ts";
import { fixture, inTempDir, ROOT, TESTDATA, tracesIn } from "../support/files.ts";
import { exchange, hex } from "../support/render.ts";

const BUN = (await succeed(["npx", "-y", "bun@1.5.0", "-p", "process.execPath"])).trim();
await succeed(["node", "scripts/build_npm.mjs"]);
const nodeHasZstd =
  (await succeed(["node", "-p", "'zstdDecompressSync' in require('zlib')"])).trim() === "true";
console.log(`Node ${await succeed(["node", "--version"])}`);

Deno.test("the module gives the same on Deno, Bun and Node", () =>
  inTempDir(async (folder) => {
    const results = async (runtime, base, extension) => {
      await succeed([
        ...runtime,
        "tests/package/runtime_cases.mjs",
        `file://${base}`,
        extension,
        `${folder}/results`,
      ]);
      return JSON.parse(await Deno.readTextFile(`${folder}/results`));
    };
    const deno = await results([Deno.execPath(), "run", "-A"], ROOT, "ts");
    assert.ok(Object.keys(deno).length > 30);
    assert.deepEqual(await results([BUN], ROOT, "ts"), deno);
    const node = await results(["node"], `${ROOT}/dist/esm`, "js");
    const ZSTD = "corpus/8.21.0/zstd.hex.trace";
    if (!nodeHasZstd) assert.match(node[ZSTD][1], /"coding":"zstd".*this runtime has no zstd/);
    assert.deepEqual(nodeHasZstd ? node : { ...node, [ZSTD]: deno[ZSTD] }, deno);
  }));

const FILES = tracesIn(TESTDATA, /^(?!.*zstd)/).map(([name]) => `testdata/${name}`);
const LARGE = hex(exchange({ body: Buffer.alloc(200_000, "0123456789\r\n\x7f\xff", "latin1") }));
const CLI_CASES = [
  ...Object.keys(FORMATS).map((format) => [["-f", format, ...FILES]]),
  [["--redact", "--status", "2xx", ...FILES]],
  [["describe", ...FILES]],
  [["describe", "--base", "testdata/base.yaml", "testdata/cart.trace"]],
  [["validate", "testdata/cart.trace"], fixture("corpus/7.88.1/utf8.hex")],
  [[], LARGE],
  [[], "no trace"],
  [["--blueprnt"]],
  [["no-such-file", "testdata"]],
  [["--help"]],
];

async function assertSameAsDeno(command, cases, options) {
  for (const [args, input] of cases) {
    assert.deepEqual(
      await run([...command, ...args], input, options),
      await run([...CLI_WITH_FILES, ...args], input),
      args.slice(0, 3).join(" "),
    );
  }
}

Deno.test("the command gives the same on Bun", () => assertSameAsDeno([BUN, "cli.ts"], CLI_CASES));
Deno.test("the command gives the same on Node", () =>
  assertSameAsDeno(["node", "dist/bin.js"], CLI_CASES));

Deno.test("an executable from Bun runs in an empty folder with an empty PATH", () =>
  inTempDir(async (folder) => {
    await succeed([
      BUN,
      "build",
      "--compile",
      "cli.ts",
      "--outfile",
      `${folder}/curl-trace-parser`,
    ]);
    await Deno.mkdir(`${folder}/empty`);
    const cases = [[], ["describe"], ["validate", `${TESTDATA}/cart.trace`]].map((
      args,
    ) => [args, fixture("corpus/8.21.0/gzip-chunked.piped")]);
    await assertSameAsDeno([`${folder}/curl-trace-parser`], [...cases, [[], LARGE]], {
      cwd: `${folder}/empty`,
      clearEnv: true,
      env: { PATH: "" },
    });
  }));
