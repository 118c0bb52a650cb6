import type { Info } from "../info.ts";
import { CONNECT } from "./connect.ts";
import { DNS } from "./dns.ts";
import { EXIT_CAUSES } from "./exit_codes.ts";
import { HTTP } from "./http.ts";
import { PROXY } from "./proxy.ts";
import { TLS } from "./tls.ts";
import type { Wording } from "./wording.ts";

/** The first pattern that matches wins. */
export const WORDINGS: Wording[] = [...DNS, ...CONNECT, ...PROXY, ...TLS, ...HTTP];

// A pattern is compiled when it first runs, and compiling them all would be felt in a short run.
const BY_FIRST_CHARACTER = new Map<string, [RegExp, Wording[1]][]>();
for (const [patterns, meaning] of WORDINGS) {
  for (const pattern of patterns) {
    const first = pattern.source[pattern.source[1] === "\\" ? 2 : 1];
    if (!BY_FIRST_CHARACTER.has(first)) BY_FIRST_CHARACTER.set(first, []);
    BY_FIRST_CHARACTER.get(first)!.push([pattern, meaning]);
  }
}

// No wording needs more, and a bound keeps every pattern cheap.
const MAX_LENGTH = 500;
// libcurl puts `[0-0]` after the marker, and 7.87 `[CONN-0-0][CF-SSL]`.
const TAGS = /^(?:\[(?:[\dx]+-[\dx]+|CONN-[\d-]+|CF-[\w-]+)\] *)+/;
const UNKNOWN: Info = { kind: "unknown" };

/** The meaning of an info line, given without its marker and the blanks around it. */
export function readInfo(line: string): Info {
  let text = line.slice(0, MAX_LENGTH);
  if (text[0] === "[") text = text.replace(TAGS, "");
  for (const [pattern, meaning] of BY_FIRST_CHARACTER.get(text[0]) ?? []) {
    const match = pattern.exec(text);
    if (match) return meaning(match);
  }
  return UNKNOWN;
}

/** The meaning of `curl: (CODE) MESSAGE`. */
export function readExit(code: number, message: string): Info {
  const words = readInfo(message);
  if (words.kind === "failure") return { ...words, kind: "exit", code };
  return { kind: "exit", code, cause: EXIT_CAUSES[code] ?? "other" };
}
