import { bodyText } from "../core/content.ts";
import type { HeaderList, HttpResponse } from "../core/exchange.ts";
import { headerValues, mediaType } from "../core/headers.ts";
import { isJsonObject, looksLikeJson, parseJson } from "../core/json.ts";

/** Where APIs put the text of an error, the most telling first. */
const MESSAGE_KEYS = [
  "error_description",
  "detail",
  "message",
  "Message",
  "errorMessage",
  "error_message",
  "msg",
  "error",
  "errors",
  "reason",
  "description",
  "title",
];
const MAX_DEPTH = 4;
/** A longer body is content, not an error message. */
const MAX_BODY = 64 * 1024;

function messageIn(value: unknown, depth: number): string | undefined {
  if (typeof value === "string") return value;
  if (depth === MAX_DEPTH) return undefined;
  if (Array.isArray(value)) return messageIn(value[0], depth + 1);
  if (!isJsonObject(value)) return undefined;
  for (const key of MESSAGE_KEYS) {
    const message = key in value && messageIn(value[key], depth + 1);
    if (message) return message;
  }
}

/** The server's own error message from a JSON, XML, HTML or text body, unless it repeats the status. */
export function serverMessage(response: HttpResponse): string | undefined {
  const text = response.body.size > 0 && response.body.size <= MAX_BODY &&
    bodyText(response)?.trim();
  if (!text) return undefined;
  const message = looksLikeJson(text)
    ? messageIn(parseJson(text), 0)
    : text.startsWith("<")
    ? /<(?:message|faultstring|title)>([^<]*)</i.exec(text)?.[1]
    : /^(?:text\/plain|application\/json|text\/html)?$/.test(mediaType(response.headers))
    ? text.split("\n", 1)[0]
    : undefined;
  const news = message?.toLowerCase().replace(`${response.status}`, "")
    .replace(response.statusText.toLowerCase(), "");
  return news && /\p{L}/u.test(news) ? message!.trim() : undefined;
}

/** The schemes that the challenges in the fields of a name offer, such as `Basic`. */
export function challengeSchemes(headers: HeaderList, name: string): string[] {
  const members = headerValues(headers, name)
    .flatMap((value) => value.replace(/"[^"]*"?/g, '""').split(","));
  const schemes = members.map((member) =>
    /^([A-Za-z][\w-]*)(?:$| +[^= ])/.exec(member.trim())?.[1]
  );
  return [...new Set(schemes.filter((scheme) => scheme !== undefined))];
}
