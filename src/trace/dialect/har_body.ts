import { decodeBase64, encodeLatin1, encodeUtf8, NO_BYTES } from "../../core/bytes.ts";
import type { Body, Fidelity, HeaderList } from "../../core/exchange.ts";
import { HAR_NOTES } from "../../core/har_notes.ts";
import { contentLength, headerParameter, headerValue } from "../../core/headers.ts";
import { isJsonObject, type JsonObject } from "../../core/json.ts";

const CODED = new RegExp(`${HAR_NOTES.coded}([\\w ,-]+)`);
const LATIN_1 = /^(?:iso-?8859-1|latin-?1|windows-1252)$/i;

// Writers of HAR put null, -1 or nothing where they do not know, so members are read leniently.
export const textOf = (value: unknown): string => typeof value === "string" ? value : "";
export const objectOf = (value: unknown): JsonObject => isJsonObject(value) ? value : {};
export const amountOf = (value: unknown): number | undefined =>
  typeof value === "number" && value >= 0 && value < Infinity ? value : undefined;

function body(bytes: Uint8Array, fidelity: Fidelity): Body {
  return { size: bytes.length, bytes, fidelity };
}

/** The sizes that the content is said to have. A coded body's `Content-Length` is not one. */
function statedSizes(size: unknown, headers: HeaderList): number[] {
  const length = headerValue(headers, "content-encoding") ? undefined : contentLength(headers);
  return [amountOf(size), length].filter((stated): stated is number => Boolean(stated));
}

function fromBase64(base64: string, sizes: number[]): Body {
  try {
    const bytes = decodeBase64(base64);
    return body(bytes, sizes.length === 0 || sizes.includes(bytes.length) ? "exact" : "lossy");
  } catch {
    return body(NO_BYTES, "missing");
  }
}

/** A browser decodes text, cuts long text off and leaves files out. Only the size shows that. */
function fromText(text: string, sizes: number[], headers: HeaderList): Body {
  const bytes = encodeUtf8(text);
  if (sizes.includes(bytes.length)) return body(bytes, "exact");
  const charset = headerParameter(headerValue(headers, "content-type") ?? "", "charset") ?? "utf-8";
  if (LATIN_1.test(charset) && !/[\u0100-\uffff]/.test(text)) {
    const isWhole = sizes.length === 0 || sizes.includes(text.length);
    return body(encodeLatin1(text), isWhole ? "exact" : "lossy");
  }
  const isAsSent = /^utf-?8$/i.test(charset)
    ? !text.includes("\ufffd")
    : bytes.length === text.length;
  return body(bytes, sizes.length === 0 && isAsSent ? "exact" : "lossy");
}

/** The fields are known, but not how they were spelled. */
function fromParams(params: JsonObject[], headers: HeaderList): Body {
  const boundary = headerParameter(headerValue(headers, "content-type") ?? "", "boundary");
  if (boundary === undefined) {
    const fields = params.map(({ name, value }) => [textOf(name), textOf(value)]);
    return body(encodeUtf8(new URLSearchParams(fields).toString()), "lossy");
  }
  const parts = params.map(({ name, value, fileName, contentType }) => {
    const file = typeof fileName === "string" ? `; filename="${fileName}"` : "";
    const type = textOf(contentType) && `Content-Type: ${contentType}\r\n`;
    const head = `Content-Disposition: form-data; name="${textOf(name)}"${file}\r\n${type}`;
    return `--${boundary}\r\n${head}\r\n${textOf(value)}\r\n`;
  });
  return body(encodeUtf8(`${parts.join("")}--${boundary}--\r\n`), "lossy");
}

/** Our own HAR says how far a body can be trusted. */
function withNotes(read: Body, comment: unknown): Body {
  const notes = textOf(comment);
  const coding = CODED.exec(notes)?.[1];
  const fidelity = (["lossy", "missing"] as const).find((name) => notes.includes(HAR_NOTES[name]));
  return { ...read, fidelity: fidelity ?? read.fidelity, ...coding && { coding } };
}

export function requestBody(request: JsonObject, headers: HeaderList): Body {
  const data = objectOf(request.postData);
  const text = textOf(data.text);
  const isBase64 = (data._encoding ?? data.encoding) === "base64";
  const base64 = textOf(data._base64) || (isBase64 ? text : "");
  // `bodySize` proves nothing: Chromium measures its own text for it.
  const sizes = statedSizes(data._size, headers);
  const params = Array.isArray(data.params) ? data.params.map(objectOf) : [];
  const hadContent = amountOf(data._size) ?? contentLength(headers) ?? amountOf(request.bodySize);
  const read = base64
    ? fromBase64(base64, sizes)
    : text
    ? fromText(text, sizes, headers)
    : params.length > 0
    ? fromParams(params, headers)
    : body(NO_BYTES, hadContent ? "missing" : "exact");
  return withNotes(read, data.comment);
}

export function responseBody(response: JsonObject, headers: HeaderList, method?: string): Body {
  const { text, encoding, size, comment } = objectOf(response.content);
  // With a 304, a browser writes the content from its cache, which is not what came.
  if (method === "HEAD" || response.status === 304) return body(NO_BYTES, "exact");
  const sizes = statedSizes(size, headers);
  if (textOf(text)) {
    const read = encoding === "base64"
      ? fromBase64(textOf(text), sizes)
      : fromText(textOf(text), sizes, headers);
    return withNotes(read, comment);
  }
  // The size is also 0 where a browser did not read the body, as that of a redirect.
  const mayHaveCome = headerValue(headers, "transfer-encoding") ?? contentLength(headers) ??
    textOf(response.redirectURL);
  const isEmpty = response.status === 204 || response.status === 101 ||
    contentLength(headers) === 0 || (size === 0 && (text === "" || !mayHaveCome));
  return withNotes(body(NO_BYTES, isEmpty ? "exact" : "missing"), comment);
}
