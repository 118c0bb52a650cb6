/** The commands that `explain` offers, run against Debian's nginx. `.ci/run` installs it. */

import { setTimeout } from "node:timers/promises";
import { createHash } from "node:crypto";
import { succeed } from "../support/cli.ts";
import { inTempDir } from "../support/files.ts";
import { checkFix } from "../support/fixes.ts";

const KEY = "dGhlIHNhbXBsZSBub25jZQ==";
const ACCEPT = createHash("sha1").update(`${KEY}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`).digest(
  "base64",
);

function freePorts(count) {
  const listeners = Array.from(
    { length: count },
    () => Deno.listen({ hostname: "127.0.0.1", port: 0 }),
  );
  return listeners.map((listener) => (listener.close(), listener.addr.port));
}

const configuration = (plain, secure, modern) => `
daemon off; master_process off; pid nginx.pid; error_log stderr crit; events {}
http {
  access_log off;
  ${
  ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path .;`).join(
    " ",
  )
}
  ssl_certificate a.pem; ssl_certificate_key a.key;
  server {
    listen 127.0.0.1:${plain};
    location / { return 200 hello; }
    location /old { return 301 /; }
  }
  server { listen 127.0.0.1:${secure} ssl http2 default_server; ssl_reject_handshake on; }
  server {
    listen 127.0.0.1:${secure} ssl http2; server_name a.test;
    keepalive_timeout 0;
    location / { return 200 hello; }
    location /ws {
      if ($http_upgrade != websocket) { return 400; }
      add_header Sec-WebSocket-Accept ${ACCEPT} always;
      return 101;
    }
  }
  server { listen 127.0.0.1:${modern} ssl; ssl_protocols TLSv1.3; return 200 hello; }
}`;

async function listens(port) {
  for (let tries = 0;; tries++) {
    try {
      return (await Deno.connect({ hostname: "127.0.0.1", port })).close();
    } catch (error) {
      if (tries === 100) throw error;
      await setTimeout(100);
    }
  }
}

Deno.test("nginx: each offered command works", (t) =>
  inTempDir(async (cwd) => {
    const [plain, secure, modern] = freePorts(3);
    await succeed(
      "openssl req -x509 -newkey rsa:2048 -nodes -keyout a.key -out a.pem -subj /CN=a.test -addext subjectAltName=DNS:a.test"
        .split(" "),
      { cwd },
    );
    Deno.writeTextFileSync(`${cwd}/nginx.conf`, configuration(plain, secure, modern));
    const nginx = new Deno.Command("/usr/sbin/nginx", {
      args: ["-e", "stderr", "-p", cwd, "-c", "nginx.conf"],
    }).spawn();
    const named = (port) => `--cacert a.pem --resolve a.test:${port}:127.0.0.1`;
    const upgrade = [
      "Connection: Upgrade",
      "Upgrade: websocket",
      "Sec-WebSocket-Version: 13",
      `Sec-WebSocket-Key: ${KEY}`,
    ]
      .map((field) => `-H '${field}'`).join(" ");
    try {
      await listens(plain);
      for (
        const [cause, words] of [
          ["request/plain-to-tls", `${named(modern)} http://a.test:${modern}/`],
          ["tls/not-tls", `https://127.0.0.1:${plain}/`],
          ["tls/server-name", `--cacert a.pem -H 'Host: a.test' https://127.0.0.1:${secure}/`],
          ["tls/certificate/name", `--cacert a.pem -H 'Host: a.test' https://127.0.0.1:${modern}/`],
          ["tls/version", `${named(modern)} --tls-max 1.2 https://a.test:${modern}/`],
          ["websocket/refused", `${named(secure)} -m 2 ${upgrade} https://a.test:${secure}/ws`],
          ["request/http-version", `--http2-prior-knowledge http://127.0.0.1:${plain}/`],
          ["request/x-head", `-m 1 -X HEAD http://127.0.0.1:${plain}/`],
          ["redirect/not-followed", `http://127.0.0.1:${plain}/old`],
        ]
      ) await t.step(cause, () => checkFix(cause, `curl -sSv ${words}`, { cwd }));
    } finally {
      nginx.kill();
      await nginx.status;
    }
  }));
