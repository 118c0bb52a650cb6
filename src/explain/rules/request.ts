import { bodyText, FORM_TYPE } from "../../core/content.ts";
import type { HttpRequest } from "../../core/exchange.ts";
import { isFieldName } from "../../core/grammar.ts";
import { contentLength, headerValue, isJsonType, mediaType } from "../../core/headers.ts";
import { looksLikeJson, parseJson } from "../../core/json.ts";
import { holdsHidden } from "../../redact/placeholder.ts";
import { cite, type Facts } from "../facts.ts";
import type { Rule, Verdict } from "../rule.ts";
import { withReply } from "./status.ts";

/** What servers answer where they miss a body or cannot read it. */
export const BAD_BODY = [400, 411, 415, 422, 500];
/** What a shell or an editor leaves of JSON. These show even where a dump has replaced some bytes. */
const MANGLINGS: [RegExp, string][] = [
  [/^'[{[]/, "it is wrapped in single quotes, which cmd.exe does not remove"],
  [/^\[?\s*\{\s*[A-Za-z_][\w-]*\s*:/, "its double quotes are gone, as when a shell has eaten them"],
  [/^\[?\s*\{\s*\\"/, "its quotes have backslashes, which this shell did not remove"],
  [/^\[?\s*\{\s*'/, "it has single quotes in place of double ones"],
  [/^\[?\s*\{\s*[“”]/, "it has typographic quotes, as a word processor makes them"],
  [/^@/, "it is the name of a file, which --data-raw does not read"],
];

export function hasBody({ headers, body }: HttpRequest): boolean {
  return body.size > 0 || !!contentLength(headers) || !!headerValue(headers, "transfer-encoding");
}

// A quote is legal in a name, but at its start it is the shell's.
const isMalformed = (name: string): boolean => !isFieldName(name) || name[0] === "'";

/** The verdict on the first request header whose name is none. */
export function malformedHeader({ request, transfer }: Facts): Verdict | undefined {
  const at = request?.headers.findIndex(([name]) => name[0] !== ":" && isMalformed(name)) ?? -1;
  if (at < 0) return undefined;
  // Where the colon was forgotten, the rest of the name is the value, and may be secret.
  const [name, ...rest] = request!.headers[at][0].trimStart().split(/[ =]/);
  const fault = rest.length > 0
    ? "is not followed by its colon"
    : "has a character that no name may have";
  return {
    message: `The name of the request header ${name} ${fault}.`,
    evidence: [cite(transfer.places.at(-1)?.request?.headers[at], `> ${name} ...`)],
  };
}

function jsonFault({ headers, body }: HttpRequest): string | undefined {
  const text = bodyText({ headers, body })?.trim();
  if (!text) return undefined;
  const mangling = MANGLINGS.find(([start]) => start.test(text))?.[1];
  if (mangling || body.fidelity !== "exact" || holdsHidden(text)) return mangling;
  // Some APIs take one value a line under this type.
  const isValid = parseJson(text) !== undefined ||
    text.split("\n").every((line) => parseJson(line) !== undefined);
  return isValid ? undefined : "it does not parse";
}

export const REQUEST_RULES: Rule[] = [
  {
    cause: "request/header",
    meaning: "The name of a request header is malformed, and the server refused the request.",
    advice:
      "Write it as -H 'Name: value', with plain quotes around the whole (double ones in cmd.exe).",
    check(facts) {
      const verdict = [400, 401, 415].includes(facts.status) && malformedHeader(facts);
      if (!verdict) return undefined;
      // A 401 or 415 is its fault only where it is the header that the server misses.
      const missed = facts.status === 401 ? /auth|key|token/i : /content-type/i;
      return facts.status === 400 || missed.test(verdict.message)
        ? withReply(facts, verdict)
        : undefined;
    },
  },
  {
    cause: "request/content-type",
    meaning: "JSON was sent as a form, which is what `-d` declares unless told otherwise.",
    advice: "Send it with --json in place of -d, or add -H 'Content-Type: application/json'.",
    check(facts) {
      const { request, status } = facts;
      if (!request || !BAD_BODY.includes(status)) return undefined;
      if (mediaType(request.headers) !== FORM_TYPE) return undefined;
      const isJson = looksLikeJson(bodyText(request)?.replace(/^'/, "") ?? "");
      if (!isJson && (status !== 415 || request.body.size > 0)) return undefined;
      return withReply(facts, {
        message: isJson
          ? `The body is JSON, but was declared a form. That got ${status}.`
          : "The body was declared a form, which the server does not take (415).",
        advice: isJson ? undefined : "If it is JSON, send it with --json in place of -d.",
        evidence: [facts.citeHeader("request", "content-type"), facts.citeBody("request")],
      });
    },
  },
  {
    cause: "request/invalid-json",
    meaning: "The body was declared JSON and is not, as after a shell ate its quotes.",
    advice: "Put the JSON in a file and send it with --json @FILE, which no shell can alter.",
    check(facts) {
      const { request, status, exchanges } = facts;
      const isJson = request && BAD_BODY.includes(status) && isJsonType(mediaType(request.headers));
      // An early refusal stops the upload.
      const isWhole = isJson && (contentLength(request.headers) ?? 0) <= request.body.size &&
        exchanges[facts.last].complete;
      const fault = isWhole && jsonFault(request);
      if (!fault) return undefined;
      return withReply(facts, {
        message: `The body is not valid JSON: ${fault}. That got ${status}.`,
        evidence: [facts.citeBody("request")],
      });
    },
  },
];
