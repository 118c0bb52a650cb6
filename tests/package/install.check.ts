import assert from "node:assert/strict";
import { parseToString } from "../../mod.ts";
import { cliWithFiles, run, succeed } from "../support/cli.ts";
import { fixture, inTempDir, ROOT, TESTDATA } from "../support/files.ts";

const TRACE = fixture("cart");
const FILE = `${TESTDATA}/cart.trace`;
const MODULES = ["explain", "redact", "diff", "validate", "describe"];
const USE = `const trace = readFileSync(0, "utf8");
  assert.equal(explain("curl: (6) Could not resolve host: a.test\\n")[0].cause, "dns/host");
  assert.doesNotMatch(redact("> GET / HTTP/1.1\\n> Authorization: Bearer hunter2hunter2\\n"), /hunter2/);
  assert.notDeepEqual(diff(trace, trace), diff(trace, "> GET /cart HTTP/1.1\\n> Host: a.test\\n"));
  assert.ok(validate({ bodySchema: {} }, { body: "1" }).valid);
  assert.match(describe(parser.parseExchanges(trace)), /cart/);
  process.stdout.write(parser.parseToString(trace));`;
const BINDINGS = [
  ["assert", "node:assert/strict"],
  ["{ readFileSync }", "node:fs"],
  ["parser", "@curl-trace/parser"],
  ...MODULES.map((name) => [`{ ${name} }`, `@curl-trace/parser/${name}`]),
];
const IMPORTS = BINDINGS.map(([names, from]) => `import ${names} from "${from}";`).join("");
const REQUIRES = BINDINGS.map(([names, from]) => `const ${names} = require("${from}");`).join("");
const SUBCOMMANDS = [
  ["explain", `${TESTDATA}/wild/13-connection-failures.trace`],
  ["redact", FILE],
  ["diff", FILE, `${TESTDATA}/corpus/7.88.1/utf8.hex.trace`],
  ["validate", FILE, FILE],
  ["describe", FILE],
];

/** Installs into an empty folder, and runs the main job, the module and each subcommand there. */
async function assertInstalls(specifier, cwd) {
  await Deno.mkdir(cwd);
  await Deno.writeTextFile(`${cwd}/package.json`, "{}");
  await succeed(["npm", "install", "--no-audit", "--prefer-offline", specifier], { cwd });
  const bin = `${cwd}/node_modules/.bin/curl-trace-parser`;
  const commands = [
    [bin],
    ["node", "--input-type=module", "-e", IMPORTS + USE],
    // Node before 20.19 cannot require an ES module.
    ["node", "--no-experimental-require-module", "-e", REQUIRES + USE],
  ];
  for (const command of commands) {
    const { code, out, err } = await run(command, TRACE, { cwd });
    assert.deepEqual([code, out, err], [0, parseToString(TRACE), ""]);
  }
  for (const args of SUBCOMMANDS) {
    const expected = await cliWithFiles(args);
    assert.ok(expected.code < 2 && expected.out !== "", args[0]);
    // The second run uses the compiled code that the first has left.
    for (const turn of [1, 2]) {
      assert.deepEqual(await run([bin, ...args], "", { cwd }), expected, `${args[0]}, run ${turn}`);
    }
  }
}

Deno.test("npm pack of a fresh checkout gives a working install, with types", () =>
  inTempDir(async (folder) => {
    await succeed(["git", "clone", "--quiet", ROOT, `${folder}/checkout`]);
    const tarball = (await succeed(["npm", "pack", "--silent"], { cwd: `${folder}/checkout` }))
      .trim();
    const cwd = `${folder}/user`;
    await assertInstalls(`${folder}/checkout/${tarball}`, cwd);
    const client = `import { parseExchanges } from "@curl-trace/parser"; 
      ${MODULES.map((name) => `import { ${name} } from "@curl-trace/parser/${name}";`).join("")}
      export const text: string = redact(explain("")[0].message);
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
    ...MODULES.map((name) => `src/${name}/mod.ts`),
  ]).then(() => {}));
