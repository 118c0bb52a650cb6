import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { parseExchanges, toRaw } from "../../mod.ts";

const PIECE = 6;

/** A log as it stands, as its parser reads it, and as one gets it by joining a column of its rows. */
function readings(log) {
  const text = Buffer.from(log).toString("latin1").replaceAll("\0", "");
  const column = (row) => [...text.matchAll(row)].map(([, part]) => part).join("");
  const pairs = column(/[\da-f]{4}: ((?:[\da-f]{2}\b ?){1,16})/g).replaceAll(" ", "");
  return [
    text,
    Buffer.from(toRaw(parseExchanges(log))).toString("latin1"),
    column(/[\da-f]{4}: (.*)/g),
    column(/[\da-f]{4}: .{48}(.*)/g),
    Buffer.from(pairs, "hex").toString("latin1"),
  ];
}

/** No six characters of any secret may be left. */
export function assertGone(secrets, log, name = "") {
  const all = readings(log).join("\n");
  for (const secret of secrets) {
    for (let start = 0; start + PIECE <= secret.length; start++) {
      const piece = secret.slice(start, start + PIECE);
      assert.ok(!all.includes(piece), `${name} ${piece} is left in\n${all.slice(0, 5000)}`);
    }
  }
}

/** All of the exchanges but their values. A compressed body that was masked has no size. */
export function outline(log) {
  const of = (message) =>
    message && [
      message.method ?? message.status,
      message.headers.map(([name]) => name),
      message.headers.some(([name]) => /^content-encoding$/i.test(name)) || message.body.size,
    ];
  return parseExchanges(log).map((
    { request, response, complete },
  ) => [of(request), of(response), complete]);
}
