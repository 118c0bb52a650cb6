/** Writes events as each dialect would. An event is ["info", text] or [">" | "<", part, content]. */

import { Buffer } from "node:buffer";

const bytesOf = (content) => Buffer.from(content);
const shown = (bytes) => bytes.toString("latin1").replace(/[^ -~]/g, ".");
const label = (arrow, part) => `${arrow === ">" ? "=> Send" : "<= Recv"} ${part}`;
const offsetOf = (offset) => `${offset.toString(16).padStart(4, "0")}: `;

function heading(arrow, part, size, padded) {
  const [decimal, hex] = [String(size), size.toString(16)];
  return `${label(arrow, part)}, ${padded ? decimal.padStart(10, "0") : decimal} bytes (0x${
    padded ? hex.padStart(8, "0") : hex
  })\n`;
}

function hexRows(bytes) {
  let text = "";
  for (let offset = 0; offset < bytes.length; offset += 16) {
    const row = bytes.subarray(offset, offset + 16);
    text += `${offsetOf(offset)}${row.toString("hex").replace(/../g, "$& ").padEnd(48)}${
      shown(row)
    }\n`;
  }
  return text;
}

function asciiRows(bytes) {
  let text = "";
  for (let offset = 0; offset < bytes.length;) {
    const crlf = bytes.subarray(offset, offset + 66).indexOf("\r\n");
    const length = crlf < 0 ? 64 : crlf;
    text += `${offsetOf(offset)}${shown(bytes.subarray(offset, offset + length))}\n`;
    offset += crlf < 0 ? length : length + 2;
  }
  return text;
}

function dump(rows, { padded = false, info = "== Info: " } = {}) {
  return (events) =>
    events.map(([arrow, part, content]) => {
      if (arrow === "info") return `${info}${part}\n`;
      if (arrow === "print") return bytesOf(part).toString("latin1");
      return heading(arrow, part, bytesOf(content).length, padded) + rows(bytesOf(content));
    }).join("");
}

const linesOf = (content) => bytesOf(content).toString("latin1").split(/(?<=\n)/);

function verbose(marksEveryLine) {
  return (events) =>
    events.map(([arrow, part, content]) => {
      if (arrow === "info") return `* ${part}\n`;
      if (part === "data") {
        return marksEveryLine
          ? `${arrow === ">" ? "}" : "{"} [${bytesOf(content).length} bytes data]\n`
          : "";
      }
      return linesOf(content).map((line, index) =>
        marksEveryLine || index === 0 ? `${arrow} ${line}` : line
      ).join("");
    }).join("");
}

function git(events) {
  return events.flatMap(([arrow, part, content]) => {
    if (arrow === "info") return `== Info: ${part}\n`;
    const rows = part === "header"
      ? linesOf(content).map((line) => ` ${line}`.trimEnd())
      : shown(bytesOf(content)).match(/.{1,60}/g).map((row) => ` ${row}`);
    return [
      heading(arrow, part, bytesOf(content).length, true),
      ...rows.map((row) => `${label(arrow, part)}:${row}\n`),
    ];
  }).map((line) => `09:02:34.687614 http.c:725              ${line}`).join("");
}

const asBytes = (render) => (events) => Buffer.from(render(events), "latin1");

export const hex = asBytes(dump(hexRows));
export const ascii = asBytes(dump(asciiRows));

/** By name: the renderer, and whether it shows bodies. */
export const DIALECTS = {
  "--trace": [hex, true],
  "--trace of 8.21": [asBytes(dump(hexRows, { info: "* " })), true],
  "debug.c, hex": [asBytes(dump(hexRows, { padded: true })), true],
  "--trace-ascii": [ascii, true],
  "debug.c, text": [asBytes(dump(asciiRows, { padded: true })), true],
  "GIT_TRACE_CURL": [asBytes(git), true],
  "GIT_CURL_VERBOSE": [
    asBytes((events) => git(events.filter(([, part]) => part !== "data"))),
    false,
  ],
  "-v": [asBytes(verbose(true)), false],
  "CURLOPT_VERBOSE": [asBytes(verbose(false)), false],
};

export const connect = (host = "a.test", port = 80) => [
  ["info", `  Trying 192.0.2.1:${port}...`],
  ["info", `Connected to ${host} (192.0.2.1) port ${port}`],
];
export const DONE = ["info", "Connection #0 to host a.test left intact"];

export function request(line, ...headers) {
  return [[">", "header", [`${line} HTTP/1.1`, "Host: a.test", ...headers, "", ""].join("\r\n")]];
}

export function reply(status, ...headers) {
  return [`HTTP/1.1 ${status}`, ...headers, ""].map((line) => ["<", "header", `${line}\r\n`]);
}

/** The events of one whole exchange with sized bodies. */
export function exchange(
  { line = "GET /", status = "200 OK", sent = "", body = "", requestHeaders = [], headers = [] } =
    {},
) {
  const length = (content) => `Content-Length: ${bytesOf(content).length}`;
  return [
    ...connect(),
    ...request(line, ...requestHeaders, ...sent.length > 0 ? [length(sent)] : []),
    ...sent.length > 0 ? [[">", "data", sent]] : [],
    ...reply(status, ...headers, length(body)),
    ...body.length > 0 ? [["<", "data", body]] : [],
    DONE,
  ];
}

export const JSON_TYPE = "Content-Type: application/json";

export function jsonExchange(line, value, options = {}) {
  return exchange({
    line,
    body: JSON.stringify(value),
    ...options,
    headers: [JSON_TYPE, ...options.headers ?? []],
  });
}

export const textOf = (message) => Buffer.from(message.body.bytes).toString();

/**
 * A debug callback that writes a label before each record. `labels` are those of info, header out,
 * header in, data out and data in; a kind without one is not logged.
 */
export function callback(labels, { eachLine = false, end = "", show = (text) => text } = {}) {
  return asBytes((events) =>
    events.flatMap(([arrow, part, content]) => {
      const kind = arrow === "info" ? 0 : (part === "header" ? 1 : 3) + (arrow === "<" ? 1 : 0);
      const text = kind === 0 ? `${part}\n` : bytesOf(content).toString("latin1");
      if (labels[kind] === undefined) return [];
      return (eachLine ? linesOf(text) : [text]).map((record) =>
        `${labels[kind]}${show(record).replace(/(?<!\n)$/, "\n")}${end}`
      );
    }).join("")
  );
}
