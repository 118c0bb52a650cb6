import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import zlib from "node:zlib";
import { parseExchanges } from "../../mod.ts";
import { CLI, hasCurl, quoted, shell, withServer } from "../support/cli.ts";
import { inTempDir } from "../support/files.ts";

const test = (name, work) => Deno.test(`real curl: ${name}`, { ignore: !hasCurl }, work);
const FILE = Buffer.from(
  Array.from({ length: 300_000 }, (_, index) => (index * index >> 3) & 0xff),
);
const CODERS = { gzip: zlib.gzipSync, br: zlib.brotliCompressSync, zstd: zlib.zstdCompressSync };
const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

test("the main job, with a server that takes over a second", () =>
  withServer(() => pause(1200).then(() => Response.json({ ok: true })), async (origin) => {
    const { code, out, err } = await shell(
      `curl -s --trace - -d a=1 ${origin}/x | curl-trace-parser`,
    );
    assert.deepEqual([code, err], [0, ""]);
    assert.match(
      out,
      /^> POST \/x HTTP\/1.1\r\n.*\r\n> a=1\n\r\n< HTTP\/1.1 200 OK\r\n.*\r\n< \{"ok":true\}\n$/s,
    );
  }));

test("an event stream is shown while curl runs", async () => {
  let events;
  const body = new ReadableStream({
    start: (controller) => (events = controller).enqueue(Buffer.from("data: one\n\n")),
  });
  await withServer(
    () => new Response(body, { headers: { "content-type": "text/event-stream" } }),
    async (origin) => {
      const args = [
        "-c",
        `curl -q --noproxy '*' -sN -m 20 --trace - ${origin} | ${quoted(CLI)} --decode`,
      ];
      const child = new Deno.Command("sh", { args, stdout: "piped" }).spawn();
      let text = "";
      for await (const piece of child.stdout.pipeThrough(new TextDecoderStream())) {
        text += piece;
        // The second event is sent only once the first has come through.
        if (!piece.endsWith("one\n\n")) continue;
        events.enqueue(Buffer.from("data: two\n\n"));
        events.close();
      }
      await child.status;
      assert.ok(text.endsWith("< data: one\n\ndata: two\n\n\n"), text);
    },
  );
});

test("a printed body that looks like a log is skipped, also beside the progress meter", () =>
  withServer(
    () => new Response("é\n> GET /fake HTTP/1.1\n== Info: Empty reply from server\n"),
    async (origin) => {
      for (const flags of ["--trace", "-s --trace-ascii", "--trace-ascii"]) {
        const { bytes } = await shell(`curl ${flags} - ${origin}/a ${origin}/b 2>&1`);
        assert.deepEqual(
          parseExchanges(bytes).map(({ request, error }) => [request.url, error]),
          [[`${origin}/a`, undefined], [`${origin}/b`, undefined]],
          flags,
        );
      }
    },
  ));

test("--format body equals the served file", () =>
  withServer(({ url }) => {
    const way = url.split("/").at(-1);
    if (way === "chunked") {
      return new Response(ReadableStream.from([FILE.subarray(0, 7), FILE.subarray(7)]));
    }
    return CODERS[way]
      ? new Response(CODERS[way](FILE), { headers: { "content-encoding": way } })
      : new Response(FILE);
  }, async (origin) => {
    for (const way of ["binary", "chunked", ...Object.keys(CODERS)]) {
      for (const flags of way === "gzip" ? ["", "--compressed"] : [""]) {
        const { bytes, err } = await shell(
          `curl -s ${flags} --trace - ${origin}/${way} | curl-trace-parser -f body`,
        );
        assert.deepEqual([FILE.equals(bytes), err], [true, ""], `${way} ${flags}`);
      }
    }
  }));

test("the curl format makes sh send the same request", () =>
  inTempDir(async (folder) => {
    const received = [];
    const record = async (request) => {
      received.push([request.method, request.url, [...request.headers], await request.bytes()]);
      return new Response(null, { status: 204 });
    };
    await Deno.writeFile(`${folder}/binary`, FILE);
    await Deno.writeTextFile(`${folder}/text`, '-it\'s "$(touch pwned)" `id` \\n %s\r\n\n');
    await Deno.writeTextFile(`${folder}/lines`, "é 'a'\n$HOME\n");
    const CALLS = [
      `-g 'URL/a[1-2]{x,y}?q=$(id)' -H "X-A: it's \\"\\$HOME\\"" -H 'X-Empty;' -H 'User-Agent:'`,
      "URL --data-raw @text -H 'X-A: @text'",
      "URL --data-binary @text -X PATCH",
      "URL --data-binary @lines -X GET -H 'Content-Type:'",
      "URL -T binary -H 'Transfer-Encoding: chunked'",
      "URL -F a=b -F file=@binary",
      "URL -I",
      "URL -d ''",
    ];
    await withServer(record, async (origin) => {
      for (const call of CALLS) {
        const { code, err } = await shell(
          `curl -s --trace - ${
            call.replace("URL", origin)
          } | curl-trace-parser -f curl > again.sh && . ./again.sh`,
          { cwd: folder },
        );
        assert.equal(code, 0, err);
        const [first, second, ...more] = received.splice(0);
        assert.deepEqual([second, more], [first, []], call);
      }
    });
    assert.throws(() => Deno.statSync(`${folder}/pwned`), Deno.errors.NotFound);
  }));

test("HAR's wait agrees with curl's own figures", () =>
  withServer(
    () => pause(400).then(() => new Response("ok")),
    (origin) =>
      inTempDir(async (folder) => {
        const figures = "-w '%{time_pretransfer} %{time_starttransfer}\\n'";
        const { out } = await shell(
          `curl -s -o /dev/null ${figures} --trace trace --trace-time ${origin}; curl-trace-parser --har trace`,
          { cwd: folder },
        );
        const [sent, answered] = out.split(/\s/, 2).map((seconds) => seconds * 1000);
        const { wait } = JSON.parse(out.slice(out.indexOf("{"))).log.entries[0].timings;
        assert.ok(
          wait > 300 && Math.abs(wait - (answered - sent)) < 100,
          `${wait} against ${answered - sent}`,
        );
      }),
  ));

test("each way of logging gives the same exchanges", () =>
  withServer(
    ({ url }) =>
      url.endsWith("/old")
        ? new Response(null, { status: 302, headers: { location: "/new" } })
        : new Response("hello\n"),
    async (origin) => {
      for (
        const flags of [
          "--trace -",
          "--trace - -i",
          "--trace-ascii -",
          "--trace - --trace-time",
          "-v",
          "-sv",
          "-v -#",
          "-v --trace-time",
          "-vvv",
          "--trace %",
        ]
      ) {
        const exchanges = parseExchanges(
          (await shell(`curl -L ${flags} ${origin}/old 2>&1`)).bytes,
        );
        const seen = exchanges.map((
          { request, response, complete },
        ) => [request.url, response.status, complete]);
        assert.deepEqual(seen, [[`${origin}/old`, 302, true], [`${origin}/new`, 200, true]], flags);
      }
    },
  ));
