import assert from "node:assert/strict";
import { parseToString } from "../../mod.ts";
import { run, succeed } from "../support/cli.ts";
import { fixture, inTempDir, ROOT } from "../support/files.ts";

const TRACE = fixture("cart");
const USE = `const trace = readFileSync(0, "utf8");
  if (!validate({ bodySchema: {} }, { body: "1" }).valid || !describe(parser.parseExchanges(trace)).includes("/cart")) process.exit(1);
  process.stdout.write(parser.parseToString(trace));`;
const IMPORTS = `import { readFileSync } from "node:fs"; import parser from "@curl-trace/parser";
  import { validate } from "@curl-trace/parser/validate"; import { describe } from "@curl-trace/parser/describe";`;
const REQUIRES =
  `const { readFileSync } = require("node:fs"), parser = require("@curl-trace/parser");
  const { validate } = require("@curl-trace/parser/validate"), { describe } = require("@curl-trace/parser/describe");`;

/** Installs into an empty folder, and runs the main job and the module there. */
async function assertInstalls(specifier, cwd) {
  await Deno.mkdir(cwd);
  await Deno.writeTextFile(`${cwd}/package.json`, "{}");
  await succeed(["npm", "install", "--no-audit", specifier], { cwd });
  const commands = [
    [`${cwd}/node_modules/.bin/curl-trace-parser`],
    ["node", "--input-type=module", "-e", IMPORTS + USE],
    // Node before 20.19 cannot require an ES module.
    ["node", "--no-experimental-require-module", "-e", REQUIRES + USE],
  ];
  for (const command of commands) {
    const { code, out, err } = await run(command, TRACE, { cwd });
    assert.deepEqual([code, out, err], [0, parseToString(TRACE), ""]);
  }
}

Deno.test("npm pack of a fresh checkout gives a working install, with types", () =>
  inTempDir(async (folder) => {
    await succeed(["git", "clone", "--quiet", ROOT, `${folder}/checkout`]);
    const tarball = (await succeed(["npm", "pack", "--silent"], { cwd: `${folder}/checkout` }))
      .trim();
    const cwd = `${folder}/user`;
    await assertInstalls(`${folder}/checkout/${tarball}`, cwd);
    const client =
      `import { parseExchanges } from "@curl-trace/parser"; import { validate } from "@curl-trace/parser/validate";
      export const status: number | undefined = parseExchanges("")[0].response?.status;
      // @ts-expect-error: a body is a string
      validate({ body: 1 }, {});`;
    for (const name of ["client.mts", "client.cts"]) {
      await Deno.writeTextFile(`${cwd}/${name}`, client);
    }
    await succeed([
      `${ROOT}/node_modules/.bin/tsc`,
      "--noEmit",
      "--strict",
      "--module",
      "nodenext",
      "client.mts",
      "client.cts",
    ], { cwd });
  }));

Deno.test("npm install from a git URL gives a working install", () =>
  inTempDir((folder) => assertInstalls(`git+file://${ROOT}`, `${folder}/user`)));

Deno.test("JSR would take the package, with only what users need", async () => {
  const { code, err } = await run([Deno.execPath(), "publish", "--dry-run", "--allow-dirty"], "", {
    env: { NO_COLOR: "1" },
  });
  assert.equal(code, 0, err);
  assert.match(err, /\/src\/trace\/reader\.ts/);
  assert.doesNotMatch(err.replaceAll(ROOT, ""), /\/(?:tests|testdata|scripts|docs)\/|warning/);
});

Deno.test("all that is exported is documented", () =>
  succeed([
    Deno.execPath(),
    "doc",
    "--lint",
    "mod.ts",
    "cli.ts",
    "src/validate/mod.ts",
    "src/describe/mod.ts",
  ]).then(() => {}));
