// Tries an installed command as its user would, on any system that has `sh` and curl:
// `deno task smoke COMMAND...`. It needs no package.

import assert from "node:assert/strict";
import { quoted, run, shell, withServer } from "../support/cli.ts";
import { fixture, inTempDir, TESTDATA } from "../support/files.ts";

const CART = `${TESTDATA}/cart.trace`;
const OTHER = `${TESTDATA}/corpus/7.88.1/utf8.hex.trace`;
const SECRET = "> GET / HTTP/1.1\n> Authorization: Bearer hunter2hunter2\n";
const CONTRACTS = `${TESTDATA}/contracts`;
const against = (
  name,
) => ["validate", "--openapi", `${CONTRACTS}/${name}/api.yaml`, `${CONTRACTS}/${name}/log.har`];

/** Arguments, standard input, the exit status, and what the output must hold. */
const SUBCOMMANDS = [
  [["explain", `${TESTDATA}/expired.trace`], "", 0, /^error\[tls\/certificate\/expired\]/],
  [["redact"], SECRET, 0, /^> Authorization: Bearer (?!hunter2)/m],
  [["diff", CART, OTHER], "", 1, /\/cart/],
  [["validate", CART], fixture("cart"), 0, /\/cart/],
  [["validate", CART, OTHER], "", 1, /201/],
  [["describe", `${CONTRACTS}/page-noise/log.har`], "", 0, /^paths:\n {2}\/api\/boats:/m],
  [["describe", CART], "", 0, /^openapi: 3\.1\.0\n.*\n {2}\/cart:\n/s],
];

/** The main job, behind a real curl. */
export function tryPipe(command, options) {
  return withServer(() => new Response("héllo\n", { status: 201 }), async (origin) => {
    const script = `curl -s --trace - -d a=1 ${origin}/cart | ${quoted(command)}`;
    const { code, out, err } = await shell(script, options);
    assert.equal(code, 0, err);
    assert.match(
      out,
      /^> POST \/cart HTTP\/1\.1\r\n.*\n> a=1\n.*\n< HTTP\/1\.1 201 .*\n< héllo\n/s,
    );
  });
}

export async function trySubcommands(command, options) {
  for (const [args, input, status, pattern] of SUBCOMMANDS) {
    const { code, out, err } = await run([...command, ...args], input, options);
    assert.equal(code, status, `${args[0]}: ${out}${err}`);
    assert.match(out, pattern);
  }
}

/** What depends on the system: flags, files, decompressing, and telling a device from a pipe. */
export function trySystem(command, options) {
  return inTempDir(async (folder) => {
    const gzipped = fixture("corpus/8.21.0/gzip-chunked.piped");
    const saved = await run([...command, "--save-bodies", folder], gzipped, options);
    assert.equal(saved.code, 0, saved.err);
    assert.match(Deno.readTextFileSync(saved.out.trim()), /^[[{]/);

    const swagger = await run([...command, ...against("swagger2")], "", options);
    assert.match(swagger.out, /At '\/id' Invalid type/, swagger.err);
    await run([...command, ...against("multi-file"), "--junit", `${folder}/a.xml`], "", options);
    assert.match(Deno.readTextFileSync(`${folder}/a.xml`), /tests="1" failures="0" errors="0"/);

    Deno.writeTextFileSync(`${folder}/schema.json`, '{ "type": "array" }');
    const [program, ...args] = [...command, "validate", "--schema", `${folder}/schema.json`, CART];
    const withDevice = await new Deno.Command(program, { ...options, args, stdin: "null" })
      .output();
    assert.equal(withDevice.code, 0, new TextDecoder().decode(withDevice.stderr));
    const withPipe = await run([program, ...args], fixture("corpus/7.88.1/utf8.hex"), options);
    assert.equal(withPipe.code, 1, withPipe.out + withPipe.err);
  });
}

if (import.meta.main) {
  for (const attempt of [tryPipe, trySubcommands, trySystem]) await attempt(Deno.args);
  console.log(`ok: ${Deno.args.join(" ")}`);
}
