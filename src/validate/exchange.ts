import { decodeText } from "../core/bytes.ts";
import type { Message } from "../core/content.ts";
import { type Exchange, requestPath } from "../core/exchange.ts";
import { headerParameter, headerValue } from "../core/headers.ts";
import { validateBody } from "./body.ts";
import { validateMessage } from "./message.ts";
import { fieldResult } from "./results.ts";
import type { FieldResult, HttpMessage } from "./types.ts";

export interface ExchangeChecks {
  /** For the response body, in place of the expected one. */
  schema?: HttpMessage["bodySchema"];
  skipsRequestBody?: boolean;
  skipsResponseBody?: boolean;
}

/** These say how a body travelled, and bodies are compared as content. */
const FRAMING = ["content-length", "transfer-encoding", "content-encoding", "trailer"];

/** A multipart boundary is new in each run. */
function withoutBoundary({ headers }: Message, text: string): string {
  const boundary = headerParameter(headerValue(headers, "content-type") ?? "", "boundary");
  return boundary ? text.replaceAll(boundary, "BOUNDARY") : text;
}

function headersOf(message: Message): Record<string, string> {
  const joined = new Map<string, string>();
  for (const [name, value] of message.headers) {
    const key = name.toLowerCase();
    const text = key === "content-type" ? withoutBoundary(message, value) : value;
    if (!FRAMING.includes(key)) {
      joined.set(key, joined.has(key) ? `${joined.get(key)}, ${text}` : text);
    }
  }
  return Object.fromEntries(joined);
}

function notCheckable(whose: string, reason: string): FieldResult {
  const message = `The ${whose} body is not checkable: ${reason}.`;
  return fieldResult(null, { actual: undefined }, [{ message }]);
}

function compareBodies(
  expected: Message | undefined,
  actual: Message | null,
  schema?: HttpMessage["bodySchema"],
): FieldResult {
  const sides = Object.entries({ actual, expected });
  for (const [whose, message] of sides) {
    if (message?.body.fidelity === "missing") {
      return notCheckable(whose, "its trace does not show it");
    }
    if (message?.body.coding) {
      return notCheckable(whose, `it is still coded as ${message.body.coding}`);
    }
  }
  const [got, wanted] = sides.map(([, message]) => ({
    body: message ? withoutBoundary(message, decodeText(message.body.bytes)) : undefined,
    // The reply to HEAD names a type and has no body.
    contentType: message?.body.size
      ? headerValue(message.headers, "content-type")?.toLowerCase()
      : undefined,
  }));
  const result = validateBody(wanted, { ...got, body: got.body ?? "" }, schema);
  const lossy = sides.find(([, message]) => message?.body.fidelity === "lossy");
  // The structure of JSON survives a loss that it still parses after; equal text proves nothing.
  const isInDoubt = lossy && result.kind !== "json";
  return isInDoubt ? notCheckable(lossy[0], "its trace has replaced or lost bytes of it") : result;
}

/** Without an expected exchange, only the schema is checked. */
export function validateExchange(
  expected: Exchange | undefined,
  actual: Exchange,
  checks: ExchangeChecks = {},
): Record<string, FieldResult> {
  const fields: Record<string, FieldResult> = {};
  const [wantedRequest, gotRequest] = [expected?.request, actual.request].map((
    request,
  ): HttpMessage =>
    request
      ? {
        method: request.method,
        uri: requestPath(request) || "*",
        headers: headersOf(request),
      }
      : {}
  );
  const { headers: requestHeaders, ...line } = validateMessage(wantedRequest, gotRequest);
  Object.assign(fields, line, requestHeaders && { requestHeaders });
  if (expected?.request && !checks.skipsRequestBody) {
    fields.requestBody = compareBodies(expected.request, actual.request);
  }
  const [wanted, got] = [expected?.response, actual.response].map((response): HttpMessage =>
    response ? { statusCode: response.status, headers: headersOf(response) } : {}
  );
  Object.assign(fields, validateMessage(wanted, got));
  if ((expected?.response || checks.schema !== undefined) && !checks.skipsResponseBody) {
    const example = checks.schema === undefined ? expected!.response! : undefined;
    fields.body = compareBodies(example, actual.response, checks.schema);
  }
  if (!actual.complete && (expected?.complete ?? true)) {
    const message = `The exchange ${actual.response ? "was cut short" : "got no reply"}${
      actual.error ? `: ${actual.error}` : "."
    }`;
    fields.complete = fieldResult("text", { expected: true, actual: false }, [{ message }]);
  } else if (expected && !expected.response && actual.response) {
    const message = `Expected no reply, but got status code '${actual.response.status}'.`;
    fields.statusCode = fieldResult("text", {
      expected: "",
      actual: String(actual.response.status),
    }, [{ message }]);
  }
  return fields;
}
