import { validate as validateOpenApi } from "@readme/openapi-parser";
import fc from "fast-check";
import openapiTypescript, { astToString } from "openapi-typescript";
import assert from "node:assert/strict";
import { parse as parseYaml } from "yaml";
import { parseExchanges } from "../mod.ts";
import { describe } from "../src/describe/mod.ts";
import { validate } from "../src/validate/mod.ts";
import { cli, cliWithFiles, run } from "./support/cli.ts";
import { inTempDir, TESTDATA } from "./support/files.ts";
import { ascii, exchange, hex, JSON_TYPE, jsonExchange } from "./support/render.ts";
import { blueprintFaults } from "./support/trace_checks.ts";

const read = (...calls) => parseExchanges(hex(calls.flat()));
const openApi = (exchanges, options) => parseYaml(describe(exchanges, options));
const pathsOf = (paths, options) =>
  Object.keys(
    openApi(read(...paths.map((path) => exchange({ line: `GET ${path}` }))), options).paths,
  );
const schemaOf = (...samples) =>
  JSON.parse(
    describe(read(...samples.map((sample) => jsonExchange("GET /", sample))), {
      format: "json-schema",
    }),
  );

async function assertAccepted(document) {
  const { valid, errors } = await validateOpenApi(structuredClone(document));
  assert.ok(valid, JSON.stringify(errors));
}

const BEARER = ["Authorization: Bearer s3cr3t-t0ken"];
const order = (id, owner) => ({
  id,
  placed: "2024-03-01T10:00:00Z",
  owner,
  note: owner && "gift",
  lines: [{ sku: "a", price: id / 2 }],
});
const ORDERS = [order(1, { name: "Ann" }), order(2, null)];
const SHOP_CALLS = [
  jsonExchange("GET /orders?page=1&tag=a&tag=b", ORDERS, { requestHeaders: BEARER }),
  jsonExchange("GET /orders", [], { requestHeaders: BEARER }),
  ...ORDERS.map((it) =>
    jsonExchange(`GET /orders/${it.id}`, it, {
      requestHeaders: [...BEARER, "X-Request-Id: 7"],
      headers: ["Allow: GET, DELETE"],
    })
  ),
  jsonExchange("GET /orders/9", { error: "none" }, {
    status: "404 Not Found",
    requestHeaders: BEARER,
  }),
  jsonExchange("POST /orders", { id: 3 }, {
    status: "201 Created",
    sent: '{"sku":"a","count":1}',
    requestHeaders: [JSON_TYPE, "X-Api-Key: k3y-k3y"],
  }),
  jsonExchange("POST /login", { token: "s3cr3t-t0ken", echo: "k3y-k3y", pin: 1234 }, {
    sent: "user=ann&password=hunter2",
    requestHeaders: [
      "Content-Type: application/x-www-form-urlencoded",
      "Cookie: sid=s1; theme=dark",
    ],
  }),
];
const SHOP = read(...SHOP_CALLS);

Deno.test("a shop is described as its snapshots say, and other tools accept that", async (t) => {
  await t.assertSnapshot(describe(SHOP));
  await t.assertSnapshot(describe(SHOP, { format: "blueprint" }));
  await assertAccepted(openApi(SHOP));
  assert.deepEqual(blueprintFaults(describe(SHOP, { format: "blueprint" })), []);
  assert.equal((await cli(["describe"], hex(SHOP_CALLS.flat()))).out, describe(SHOP));
});

Deno.test("examples are redacted unless that is turned off", () => {
  for (const format of ["openapi", "blueprint"]) {
    assert.doesNotMatch(describe(SHOP, { format }), /s3cr3t|k3y|hunter2|1234/);
  }
  assert.match(describe(SHOP, { redact: false }), /s3cr3t/);
});

Deno.test("ids in paths become parameters named after their collection", () => {
  const paths = [
    "/v2/users/me",
    "/v2/users/1/categories/7.json",
    "/commits/9fceb02",
    "/reports/2024-03-01",
    "/a/123e4567-e89b-12d3-a456-426614174000/5",
    "/oauth2",
  ];
  assert.deepEqual(pathsOf(paths), [
    "/a/{aId}/{aId2}",
    "/commits/{commitId}",
    "/oauth2",
    "/reports/{reportDate}",
    "/v2/users/me",
    "/v2/users/{userId}/categories/{categoryId}.json",
  ]);
  assert.deepEqual(pathsOf(["/repos/a/b", "/repos/1/c"], { paths: ["/repos/{owner}/{repo}"] }), [
    "/repos/{owner}/{repo}",
  ]);
  assert.throws(() => pathsOf([], { paths: ["repos/{"] }), /such as/);
});

Deno.test("names and keys that grow with the traffic do not grow the description", () => {
  const names = Array.from({ length: 300 }, (_, index) => `user${index}`);
  assert.deepEqual(pathsOf(names.map((name) => `/users/${name}/posts/1`)), [
    "/users/{userId}/posts/{postId}",
  ]);
  assert.deepEqual(schemaOf({ 1: "a" }, { 2: "b" }).additionalProperties, { type: "string" });
});

Deno.test("every sample counts", () => {
  const { properties, required } = schemaOf(
    { n: 1, list: [1], mail: "a@b.test", link: "https://a.test/", o: null, rare: true },
    { n: 1.5, list: ["a"], mail: "c@d.test", link: "none", o: { a: 1 } },
  );
  assert.deepEqual(required, ["n", "list", "mail", "link", "o"]);
  assert.deepEqual(properties, {
    n: { type: "number" },
    list: { type: "array", items: { type: ["string", "integer"] } },
    mail: { type: "string", format: "email" },
    link: { type: "string" },
    o: { type: ["object", "null"], properties: { a: { type: "integer" } }, required: ["a"] },
    rare: { type: "boolean" },
  });
});

const key = fc.oneof(
  fc.constantFrom("a", "b", "id", "1", "$ref", "__proto__", "type", "- x", "`", "Include y", ""),
  fc.string({ maxLength: 4 }),
);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      null,
      true,
      1,
      1.5,
      "2024-02-30",
      "2024-03-01T10:00:00Z",
      "a@b.test",
      "http://a.test/{",
      "a\n# b",
      "no",
    ),
    fc.string(),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(key, tie("value"), { maxKeys: 3 }),
  ),
}));
const samples = fc.array(value, { minLength: 1, maxLength: 4 });
const callsOf = (list) =>
  read(...list.map((sample, index) => jsonExchange(`GET /${"ab"[index % 2]}`, sample)));

Deno.test("every sample is valid against the schema inferred from it", () => {
  fc.assert(
    fc.property(samples, (list) => {
      const bodySchema = describe(callsOf(list), { format: "json-schema" });
      for (const sample of list) {
        assert.deepEqual(
          validate({ bodySchema }, { body: JSON.stringify(sample) }).fields.body.errors,
          [],
        );
      }
    }),
    { seed: 6, numRuns: 500 },
  );
});

Deno.test("any JSON and any parameter stay text in YAML and in the blueprint", () => {
  fc.assert(
    fc.property(samples, fc.string({ unit: "binary-ascii" }), (list, text) => {
      const word = encodeURIComponent(text);
      const exchanges = [
        ...callsOf(list),
        ...read(
          exchange({
            line: `GET /${word}/1?${word}=${word}`,
            requestHeaders: [`X-A: ${text.replace(/[\r\n]/g, "")}`],
          }),
        ),
      ];
      assert.deepEqual(
        parseYaml(describe(exchanges), { version: "1.1" }),
        JSON.parse(describe(exchanges, { format: "openapi-json" })),
      );
      assert.deepEqual(blueprintFaults(describe(exchanges, { format: "blueprint" })), []);
    }),
    { seed: 6, numRuns: 200 },
  );
});

Deno.test("Link headers in the reply to OPTIONS * add operations", async () => {
  const links =
    'Link: </users/{name}{?fields}>; method="GET"; title="A user, whole", </users>; method=POST; title="Sign up"';
  const exchanges = read(
    jsonExchange("GET /users/ann", {}),
    exchange({ line: "OPTIONS *", headers: [links] }),
  );
  const { paths } = openApi(exchanges);
  assert.deepEqual(Object.keys(paths), ["/users", "/users/{name}"]);
  const { summary, parameters, responses } = paths["/users/{name}"].get;
  assert.deepEqual([
    summary,
    parameters[0].name,
    Object.keys(responses),
    paths["/users"].post.summary,
  ], ["A user, whole", "fields", ["200"], "Sign up"]);
  await assertAccepted(openApi(exchanges));
  assert.deepEqual(blueprintFaults(describe(exchanges, { format: "blueprint" })), []);
});

Deno.test("a lossy body teaches no schema, and the skip is explained", () => {
  const warnings = [];
  const { paths } = openApi(parseExchanges(ascii(jsonExchange("GET /", { é: 1 }))), {
    onWarning: (warning) => warnings.push(warning),
  });
  assert.deepEqual(paths["/"].get.responses[200].content, { "application/json": {} });
  assert.match(warnings[0], /^skipped a response body: the trace replaced/);
});

const BASE = Deno.readTextFileSync(`${TESTDATA}/base.yaml`);

Deno.test("a base keeps every line and gains what is new", async () => {
  const exchanges = read(
    jsonExchange("GET /v1/orders/a-b?full=true", { id: 1, note: null, owner: { name: "a" } }),
    jsonExchange("GET /v1/orders/2", { id: 1, note: "x", owner: null }),
    exchange({ line: "DELETE /v1/orders/2", status: "204 No Content", requestHeaders: BEARER }),
    jsonExchange("GET /v1/people/1", { name: "a" }),
  );
  const text = describe(exchanges, { base: BASE });
  const lines = text.split("\n");
  BASE.trimEnd().split("\n").reduce((from, line) => {
    assert.ok(lines.indexOf(line, from) >= 0, line);
    return lines.indexOf(line, from) + 1;
  }, 0);
  const grown = parseYaml(text);
  // The parser takes an extension among the paths for a path.
  const { "x-paths": _, ...paths } = grown.paths;
  await assertAccepted({ ...grown, paths });
  assert.deepEqual(Object.keys(grown.paths), ["x-paths", "/orders/{number}", "/people/{personId}"]);
  assert.deepEqual(grown.components.schemas.Order.properties.note, {
    type: "string",
    nullable: true,
  });
  assert.deepEqual(grown.paths["/orders/{number}"].get.parameters.map(({ name }) => name), [
    "number",
    "full",
  ]);
  assert.deepEqual(grown.paths["/orders/{number}"].delete.security, [{ bearerAuth: [] }]);
  assert.equal(describe(exchanges, { base: text }), text);
});

Deno.test("its own description gains nothing from the same traffic", () => {
  assert.equal(describe(SHOP, { base: describe(SHOP) }), describe(SHOP));
});

Deno.test("a base of another version is refused by name", () => {
  assert.throws(() => describe([], { base: 'swagger: "2.0"' }), /it is Swagger 2.0/);
  assert.throws(() => describe([], { base: "a: [" }), /neither YAML nor JSON.*line 1/);
});

Deno.test("a client written against the generated types passes deno check, and a wrong one fails", () =>
  inTempDir(async (cwd) => {
    await Deno.writeTextFile(`${cwd}/api.ts`, astToString(await openapiTypescript(describe(SHOP))));
    const check = async (count, name) => {
      await Deno.writeTextFile(
        `${cwd}/client.ts`,
        `import type { paths } from "./api.ts";
        type Order = paths["/orders/{orderId}"]["get"]["responses"][200]["content"]["application/json"];
        export const input: paths["/orders"]["post"]["requestBody"]["content"]["application/json"] = { sku: "a", count: ${count} };
        export const owner = (order: Order): string | undefined => ${name};`,
      );
      return await run([Deno.execPath(), "check", "client.ts"], "", { cwd });
    };
    assert.equal((await check("1", "order.owner?.name")).code, 0);
    assert.match((await check('"1"', "order.owner.name")).err, /TS2322[^]*TS18047/);
  }));

Deno.test("--base needs no permission but for files", async () => {
  const { out, err } = await cliWithFiles(
    ["describe", "--base", "testdata/base.yaml"],
    hex(SHOP_CALLS.flat()),
  );
  assert.deepEqual([out, err], [describe(SHOP, { base: BASE }), ""]);
});
