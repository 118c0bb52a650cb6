import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { cpSync } from "node:fs";
import { parseExchanges, parseToString, select, toSummary } from "../../mod.ts";
import { CLI, cli, cliWithFiles, quoted, run, shell } from "../support/cli.ts";
import { fixture, inTempDir, ROOT } from "../support/files.ts";
import { exchange, hex, JSON_TYPE } from "../support/render.ts";

const CART = fixture("cart");

Deno.test("a pipe gets raw, without any permission", async () => {
  for (const args of [[], ["-r"], ["--raw"], ["-"], ["-f", "raw"], ["--format=raw"]]) {
    const { code, out, err } = await cli(args, CART);
    assert.deepEqual([code, out, err], [0, parseToString(CART), ""]);
  }
});

Deno.test("--version agrees with both manifests, and --help has examples", async () => {
  for (const manifest of ["deno.json", "package.json"]) {
    assert.equal(
      (await cli(["--version"])).out,
      `${JSON.parse(Deno.readTextFileSync(`${ROOT}/${manifest}`)).version}\n`,
    );
  }
  for (const command of [[], ["validate"], ["describe"]]) {
    assert.match((await cli([...command, "--help"])).out, /\nExamples:\n {2}curl/);
  }
});

Deno.test("each mistake gets its exit status and one line that helps", async () => {
  const MISTAKES = [
    [["--blueprnt"], CART, 2, /Did you mean --blueprint\?/],
    [["-f", "jsonl"], CART, 2, /Did you mean ndjson\?/],
    [["--format"], CART, 2, /--format needs a value/],
    [["--har", "-b"], CART, 2, /Choose one format/],
    [["--schema", "x"], CART, 2, /goes with the validate command/],
    [["--status", "4"], CART, 2, /such as 404 or 4xx/],
    [["--nth", "0"], CART, 2, /from 1/],
    [["--url", "("], CART, 2, /not a regular expression/],
    [["--max-body-size", "much"], CART, 2, /takes a number/],
    [["README.md"], "", 2, /--allow-read/],
    [[], "", 1, /is empty.*Record one with: curl --trace - URL/],
    [["--har"], '{"request": {"id": 1}}\n', 1, /--trace - is missing/],
  ];
  for (const [args, input, status, message] of MISTAKES) {
    const { code, out, err } = await cli(args, input);
    assert.deepEqual([code, out, err.split("\n").length], [status, "", 2], args.join(" "));
    assert.match(err, message);
  }
});

Deno.test("an unreadable file does not stop the others", async () => {
  const { code, out, err } = await cliWithFiles([
    "no-such-file",
    "testdata",
    "testdata/cart.trace",
  ]);
  assert.deepEqual([code, out], [2, parseToString(CART)]);
  assert.match(err, /no-such-file: there is no such file\n.*testdata: it is a directory\n$/);
});

Deno.test("a failed transfer and a log without HTTP are read, with a warning", async () => {
  for (
    const [name, reason] of [["corpus/7.88.1/no-reply.verbose", /Empty reply from server/], [
      "wild/19-ftp-session",
      /no HTTP exchange/,
    ]]
  ) {
    const { code, err } = await cli([], fixture(name));
    assert.equal(code, 0);
    assert.match(err, reason);
  }
});

Deno.test("a warning shows control characters escaped", async () => {
  assert.match(
    (await cli([], "* Could not resolve host: \x07\x9b\n")).err,
    /host: \\u0007\\u009b\n/,
  );
});

Deno.test("a closed pipe ends it quietly", async () => {
  const trace = hex(exchange({ body: "line\r\n".repeat(100_000) }));
  const { out, err } = await run([
    "sh",
    "-c",
    `{ ${quoted(CLI)}; echo "exit $?" >&2; } | head -n 1`,
  ], trace);
  assert.deepEqual([out, err], ["> GET / HTTP/1.1\r\n", "exit 0\n"]);
});

Deno.test("the filters choose the same as select, with streamed and collected formats", async () => {
  const calls = [["GET /a", 200], ["POST /b", 404], ["GET /b", 410], ["GET /c", 500]];
  const trace = hex(
    calls.flatMap(([line, status]) => exchange({ line, status, body: `(${status})` })),
  );
  const CHOICES = [
    [{ method: "get" }, "(200)(410)(500)"],
    [{ url: "/b$" }, "(404)(410)"],
    [{ status: "4xx", nth: 2 }, "(410)"],
    [{ status: 404 }, "(404)"],
    [{ method: "POST", nth: "last" }, "(404)"],
    [{ nth: 9 }, ""],
  ];
  for (const [selection, bodies] of CHOICES) {
    const args = Object.entries(selection).flatMap(([flag, value]) => [`--${flag}`, String(value)]);
    assert.equal((await cli([...args, "-f", "body"], trace)).out, bodies);
    assert.equal(
      toSummary(parseExchanges((await cli([...args, "-f", "ndjson"], trace)).out)),
      toSummary(select(parseExchanges(trace), selection)),
    );
  }
});

Deno.test("--format body warns of a body that is not exact", async () => {
  assert.match(
    (await cli(["-f", "body"], fixture("wild/05-libcurl-verbose-a"))).err,
    /the response body is missing/,
  );
});

Deno.test("--save-bodies stays inside its folder, and replaces neither a file nor a link's target", () =>
  inTempDir(async (folder) => {
    const trace = hex(
      exchange({
        line: "POST /../../x",
        sent: "sent",
        body: "{}",
        headers: [JSON_TYPE, 'Content-Disposition: attachment; filename="../evil"'],
      }),
    );
    await Deno.mkdir(`${folder}/out`);
    await Deno.writeTextFile(`${folder}/out/001-request.bin`, "mine");
    await Deno.symlink(`${folder}/outside`, `${folder}/out/001-response.json`);
    const { out } = await cliWithFiles(["--save-bodies", "out"], trace, { cwd: folder });
    assert.equal(out, "out/001-request-2.bin\nout/001-response-2.json\n");
    const texts = ["001-request.bin", "001-request-2.bin", "001-response-2.json"].map((name) =>
      Deno.readTextFileSync(`${folder}/out/${name}`)
    );
    assert.deepEqual([texts, [...Deno.readDirSync(folder)].length], [["mine", "sent", "{}"], 1]);
  }));

Deno.test("--color colours a pipe", async () => {
  for (
    const [args, isColored] of [[[], false], [["--color"], true], [["--color", "always"], true], [[
      "--color=never",
    ], false]]
  ) {
    assert.equal(
      (await cli(["-f", "pretty", ...args], CART)).out.includes("\x1b["),
      isColored,
      args.join(),
    );
  }
});

Deno.test("a checkout without its packages converts, and says what the other commands need", () =>
  inTempDir(async (cwd) => {
    for (const name of ["cli.ts", "src", "deno.json", "package.json"]) {
      cpSync(`${ROOT}/${name}`, `${cwd}/${name}`, { recursive: true });
    }
    const bare = (...args) => run([Deno.execPath(), "run", "cli.ts", ...args], CART, { cwd });
    assert.equal((await bare()).out, parseToString(CART));
    const { code, err } = await bare("describe");
    assert.equal(code, 2);
    assert.match(err, /^curl-trace-parser: .* run `npm ci` first\.\n$/);
  }));

const hasScript = (await shell("script --version")).out.includes("util-linux");

Deno.test("on a terminal: help without input, pretty by default, NO_COLOR, and escapes", {
  ignore: !hasScript,
}, () =>
  inTempDir(async (folder) => {
    await Deno.writeFile(`${folder}/trace`, Buffer.from(hex(exchange({ body: "\x1b[2J" }))));
    const onTerminal = async (line) =>
      (await shell(`unset NO_COLOR; script -qec "${line}" /dev/null`, { cwd: folder })).out;
    assert.match(await onTerminal(quoted(CLI)), /Usage:/);
    assert.ok((await onTerminal(`${quoted(CLI)} < trace`)).includes("\x1b[32mGET"));
    assert.ok(
      (await onTerminal(`NO_COLOR=1 ${quoted(CLI)} < trace`)).includes("\nGET http://a.test/"),
    );
    assert.equal(await onTerminal(`${quoted(CLI)} -f body < trace`), "\\u001b[2J");
  }));
