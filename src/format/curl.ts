import { decodeLatin1, decodeUtf8, encodeUtf8 } from "../core/bytes.ts";
import { escapeLine, escapeText } from "../core/escape.ts";
import type { HttpRequest } from "../core/exchange.ts";
import { isFieldName } from "../core/grammar.ts";
import { headerValue } from "../core/headers.ts";
import type { OpenWriter } from "./writer.ts";

// Systems limit the length of an argument, but not that of the shell's own `printf`.
const MAX_ARGUMENT = 32 * 1024;

function isPlain(text: string): boolean {
  return !text.includes("\r") && escapeText(text) === text;
}

/** A command that prints these bytes. */
function printf(bytes: Uint8Array): string {
  const octal = (character: string): string =>
    `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `printf '${decodeLatin1(bytes).replace(/^-|[^ -~]|[%'\\]/g, octal)}'`;
}

function quote(text: string): string {
  if (/^[\w.-]+$/.test(text)) return text;
  return isPlain(text) ? `'${text.replaceAll("'", "'\\''")}'` : `"$(${printf(encodeUtf8(text))})"`;
}

function versionFlag({ httpVersion, url }: HttpRequest): string | undefined {
  const isSecure = url.startsWith("https:");
  if (httpVersion === "2") return isSecure ? "--http2" : "--http2-prior-knowledge";
  if (httpVersion === "1.1") return isSecure ? "--http1.1" : undefined;
  return httpVersion === "1.0" || httpVersion === "3" ? `--http${httpVersion}` : undefined;
}

function headerArguments(request: HttpRequest, notes: string[]): string[] {
  const { headers, body, url } = request;
  const hasData = body.size > 0;
  const sent = headers.filter(([name, value]) => {
    const key = name.toLowerCase();
    if (key === "host") return value !== url.split("/")[2];
    if (key === "content-length") return !hasData && value === "0";
    if (key === "transfer-encoding") return hasData;
    const isStale = key === "content-encoding" && hasData && !body.coding;
    // A name such as "@file" would make curl read that file. The proxy's must not reach the server.
    const isLeftOut = isStale || !isFieldName(name) ||
      /^proxy-(?:authorization|connection)$/.test(key);
    if (isLeftOut) {
      notes.push(`The header ${name} is left out${isStale ? ": the body is decoded" : ""}.`);
    }
    return !isLeftOut;
  });
  const defaults = ["User-Agent", "Accept", ...hasData ? ["Content-Type"] : []];
  if (body.size > 1024) defaults.push("Expect");
  const suppressed = defaults.filter((name) =>
    headerValue(headers, name.toLowerCase()) === undefined
  );
  return [
    ...sent.map(([name, value]) => value ? `${name}: ${value}` : `${name};`),
    ...suppressed.map((name) => `${name}:`),
  ].map((header) => `-H ${quote(header)}`);
}

function command(request: HttpRequest): string {
  const { method, url, body, target } = request;
  const comment = (note: string): string => `# ${escapeLine(note)}\n`;
  if (method === "CONNECT") {
    return comment(`CONNECT ${target}: curl sends this itself with --proxy.`);
  }
  if (!/^https?:\/\//.test(url)) return comment(`${method} ${url} is not an HTTP URL.`);
  const notes = [];
  if (body.fidelity === "missing") {
    notes.push("The trace does not show the body: add it with --data-binary.");
  }
  if (body.fidelity === "lossy") notes.push("The body may differ from the one that was sent.");
  if (request.schemeGuessed) notes.push("The trace does not show the scheme: it is a guess.");
  const implied = body.size > 0 ? "POST" : "GET";
  const flags = [
    "curl --globoff",
    method === "HEAD" && body.size === 0 ? "--head" : method !== implied && `-X ${quote(method)}`,
    versionFlag(request),
    url.includes("/.") && "--path-as-is",
    target === "*" && "--request-target '*'",
    headerValue(request.headers, "accept-encoding") && "--compressed",
    quote(url),
  ];
  const lines = [flags.filter(Boolean).join(" "), ...headerArguments(request, notes)];
  const text = body.size <= MAX_ARGUMENT ? decodeUtf8(body.bytes) : undefined;
  const isPiped = text === undefined || !isPlain(text);
  // Unlike the other --data flags, --data-raw does not read a file after "@".
  if (body.size > 0) lines.push(isPiped ? "--data-binary @-" : `--data-raw ${quote(text)}`);
  const source = isPiped ? `${printf(body.bytes)} |\n` : "";
  return `${notes.map(comment).join("")}${source}${lines.join(" \\\n  ")}\n`;
}

/** A command for a POSIX shell that repeats each request. */
export const open: OpenWriter = (output) => {
  let separator = "";
  return {
    write({ request }) {
      if (!request) return;
      output.text(separator + command(request));
      separator = "\n";
    },
  };
};
