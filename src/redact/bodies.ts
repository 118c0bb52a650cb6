import { decodeLatin1 } from "../core/bytes.ts";
import { bodyText, FORM_TYPE, formParts, type Message } from "../core/content.ts";
import { mediaType } from "../core/headers.ts";
import type { Finder } from "./finder.ts";
import type { Secret } from "./scan.ts";

/** The kind of a body, or a part of one, in which no secret could be seen. */
export const OPAQUE = "body that cannot be inspected";

/** The patterns need ASCII to be ASCII, which UTF-16 with its NULs is not. */
function isOpaque(message: Message): boolean {
  return message.body.bytes.includes(0) || bodyText(message) === undefined;
}

/** The content with one character for each byte, and its secrets. All that is binary is one. */
export function spotBody(finder: Finder, message: Message): [text: string, spotted: Secret[]] {
  const text = decodeLatin1(message.body.bytes);
  const opaque = (start: number, size: number): Secret => (
    { start, end: start + size, kind: OPAQUE, value: "" }
  );
  if (!isOpaque(message)) {
    return [text, finder.spot(text, mediaType(message.headers) === FORM_TYPE)];
  }
  const parts = formParts(message);
  if (!parts) return [text, [opaque(0, text.length)]];
  const binary = parts.filter(isOpaque).map(({ start, body }) => opaque(start, body.size));
  return [text, binary.concat(finder.spot(text))];
}
