import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";
import { parseExchanges, toCurl, toHar, toNdjson } from "../../mod.ts";
import { hasCurl, run } from "../support/cli.ts";
import { inTempDir } from "../support/files.ts";
import { exchange, hex } from "../support/render.ts";

/** Runs `work` with a server that keeps the bytes of each request, as a server of HTTP would not. */
async function withRecorder(address, work) {
  const received = [];
  const server = createServer((socket) => {
    let text = "";
    socket.on("data", (bytes) => {
      text += bytes.toString("latin1");
      if (!text.endsWith(/chunked/.test(text) ? "\r\n0\r\n\r\n" : "\r\n\r\n")) return;
      received.push(text);
      socket.end("HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n");
    });
  }).listen(...address);
  await once(server, "listening");
  try {
    await work(server.address().port, received);
  } finally {
    await once(server.close(), "close");
  }
}

async function assertReplays(flags, received) {
  const setUp = `curl() { command curl -q -sSm 5 --noproxy '*' "$@"; }`;
  const curl = (script) => run(["sh", "-c", `${setUp}\n${script}`]);
  const { bytes, err } = await curl(`curl --trace - ${flags}`);
  assert.equal(received.length, 1, `${flags}: ${err}`);
  // By way of NDJSON and HAR, which must keep all that a replay needs.
  const script = toCurl(parseExchanges(toHar(parseExchanges(toNdjson(parseExchanges(bytes))))));
  const again = await curl(script);
  const [first, ...rest] = received.splice(0);
  assert.deepEqual(rest, [first], `${script}${again.err}`);
  return script;
}

/** The URLs name the port of a second server, at which a command that lost its address would end. */
const withDecoy = (address, work) =>
  withRecorder(
    [0, "127.0.0.1"],
    (decoy) => withRecorder(address, (port, received) => work(port, received, decoy)),
  );

const test = (name, work) => Deno.test(`replay: ${name}`, { ignore: !hasCurl }, work);

test("a request goes to the address that the original went to", () =>
  withDecoy([0, "127.0.0.1"], async (port, received, decoy) => {
    const connectTo = `--connect-to '::127.0.0.1:${port}' --noproxy '*'`;
    const resolve = `--resolve 'shop.localhost:${port}:127.0.0.1'`;
    const CALLS = [
      [`-X DELETE -H 'Host: shop.localhost:${decoy}' http://127.0.0.1:${port}/orders/1`, connectTo],
      [
        `--connect-to shop.localhost:${decoy}:127.0.0.1:${port} http://shop.localhost:${decoy}/`,
        connectTo,
      ],
      [`${resolve} http://shop.localhost:${port}/`, resolve],
      [`${resolve} -H 'Host: other.localhost:${decoy}' http://shop.localhost:${port}/`, connectTo],
    ];
    for (const [flags, expected] of CALLS) {
      const script = await assertReplays(flags, received);
      assert.ok(script.includes(expected), script);
    }
    assert.doesNotMatch(
      await assertReplays(`http://127.0.0.1:${port}/`, received),
      /--(?:con|res)/,
    );
  }));

test("a request goes to the Unix socket that the original went to", () =>
  inTempDir((folder) =>
    withDecoy(
      [`${folder}/app.sock`],
      (_, received, decoy) =>
        assertReplays(`--unix-socket ${folder}/app.sock http://localhost:${decoy}/list`, received),
    )
  ));

test("rare requests are sent again byte for byte", () =>
  withRecorder([0, "127.0.0.1"], async (port, received) => {
    const CALLS = [
      "--request-target '/a#b'",
      "--request-target '/a b?c d'",
      "--request-target '/café'",
      `--request-target "$(printf '/caf\\351')"`,
      "--request-target '/a?'",
      "--request-target '/a/../b'",
      "--request-target '*' -X OPTIONS",
      `-H "$(printf 'X-Name: caf\\351')" -H 'X-Other: café'`,
      "-H 'Transfer-Encoding: chunked' -H 'Content-Type: text/plain' -d ''",
    ];
    for (const flags of CALLS) await assertReplays(`${flags} http://127.0.0.1:${port}`, received);
  }));

Deno.test("replay: a comment says what the command does not repeat", () => {
  const [plain] = parseExchanges(hex(exchange()));
  const peer = { address: "::1", port: 3128, proxy: "http" };
  assert.match(toCurl([{ ...plain, peer }]), /^# .* HTTP proxy \[::1\]:3128: add --proxy/);
  const socket = { address: "/a".padEnd(45, "a"), override: "unix-socket" };
  assert.match(toCurl([{ ...plain, peer: socket }]), /^# curl may have cut the socket's path/);
  const withHeaders = (...headers) =>
    toCurl([{ ...plain, request: { ...plain.request, headers } }]);
  assert.match(withHeaders(), /^# The trace shows no Host header/);
  assert.match(withHeaders(["Host", "a.test"], ["Content-Length", "5"]), /^# .* 5 bytes, but 0/);
});
