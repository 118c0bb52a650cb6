import { formFields } from "../core/content.ts";
import { splitPair } from "../core/headers.ts";
import { parseJson } from "../core/json.ts";
import { jsonTokens } from "../core/json_tokens.ts";
import type { Secrets } from "./secrets.ts";

// A URL inside a URL, or JSON inside a JSON string, is followed this deep.
const MAX_NESTING = 3;
const USER_INFO = /(?<=\/\/)([^/?#@\s:"'<>]{0,2000})(?::([^/?#\s"'<>]{0,2000}))?@/g;
const PARAMETER = /(?<=^|[?&#;\s])([\w.%[\]+-]{1,200})=("[^"\n]{0,2000}"|[^&#\s"<>]+)/g;
const QUOTED_PAIR =
  /((["'])([\w.-]{1,100})\2 {0,9}: {0,9}["']?)((?<=")(?:[^"\\\n]+|\\.)+|(?<=')[^'\n]+|-?\d[\d.]*)/g;
const ELEMENT = /(<(?:\w{1,50}:)?([\w.-]{1,100})(?: [^<>]{0,500})?>)([^<]+)/g;
const FIELD_LINE = /^([ \t]{0,40}([\w.-]{1,100}): )(.+)/gm;

const decode = (text: string): string => formFields(`=${text}`)[0][1];

function redactParameter(name: string, value: string, secrets: Secrets, nesting: number): string {
  if (secrets.isSecretParameter(decode(name))) return secrets.hide(decode(value));
  if (nesting === 0 || !/[%={]/.test(value)) return value;
  const inner = decode(value);
  const redacted = redactText(inner, secrets, nesting - 1);
  return redacted === inner ? value : encodeURIComponent(redacted);
}

/** Hides user information and secret parameters in any URL that a text holds. */
export function redactUrls(text: string, secrets: Secrets, nesting: number = MAX_NESTING): string {
  return text
    .replace(USER_INFO, (_, user: string, password?: string) =>
      // A user name that stands alone or with a dummy password is a token.
      password && user.length < 20
        ? `${user}:${secrets.hide(decode(password))}@`
        : `${secrets.hide(decode(user))}${password ? `:${secrets.hide(decode(password))}` : ""}@`)
    .replace(PARAMETER, (_, name: string, value: string) => {
      const quote = value[0] === '"' ? '"' : "";
      const bare = quote ? value.slice(1, -1) : value;
      return `${name}=${quote}${redactParameter(name, bare, secrets, nesting)}${quote}`;
    });
}

/** Unlike `redactUrls`, takes values with spaces, which `curl -d` does not encode. */
export function redactForm(text: string, secrets: Secrets): string {
  return text.split("&").map((field) => {
    const [name, value] = splitPair(field, "=");
    return value ? `${name}=${redactParameter(name, value, secrets, MAX_NESTING)}` : field;
  }).join("&");
}

export function looksLikeJson(text: string): boolean {
  return /^\ufeff?\s*(?:\{[\s.]*"|\[[\s.]*["[{])/.test(text);
}

/** Hides what stands under a secret name, in JSON or in the patterns that other text uses. */
export function redactText(text: string, secrets: Secrets, nesting: number = MAX_NESTING): string {
  if (looksLikeJson(text)) return redactJson(text, secrets, nesting);
  const hideIfSecret = (lead: string, name: string, value: string): string =>
    lead + (secrets.isSecretName(name) && value.trim() ? secrets.hide(value) : value);
  return redactUrls(text, secrets, nesting)
    .replace(QUOTED_PAIR, (_, lead, _quote, name, value) => hideIfSecret(lead, name, value))
    .replace(ELEMENT, (_, lead, name, value) => hideIfSecret(lead, name, value))
    .replace(FIELD_LINE, (_, lead, name, value) => hideIfSecret(lead, name, value));
}

/** Leaves all else as it was written, and works on JSON that is cut short. */
function redactJson(json: string, secrets: Secrets, nesting: number): string {
  let result = "";
  let copied = 0;
  let depth = 0;
  /** The depth of the secret member that we are in. */
  let secretDepth: number | undefined;
  for (const { kind, text, start } of jsonTokens(json)) {
    if (kind === "punctuation") {
      if (depth === secretDepth && ",}]".includes(text)) secretDepth = undefined;
      depth += "{[".includes(text) ? 1 : "}]".includes(text) ? -1 : 0;
      continue;
    }
    const value = kind === "word" ? text : String(parseJson(text) ?? text.slice(1));
    if (kind === "key") {
      if (secretDepth === undefined && secrets.isSecretName(value)) secretDepth = depth;
      continue;
    }
    if (kind === "word" && /^(?:true|false|null)?\.*$/.test(text)) continue;
    const mayHoldMore = nesting > 0 && /[=@{]/.test(value);
    const redacted = secretDepth !== undefined
      ? secrets.hide(value)
      : mayHoldMore
      ? redactText(value, secrets, nesting - 1)
      : value;
    if (redacted === value) continue;
    result += json.slice(copied, start) + JSON.stringify(redacted);
    copied = start + text.length;
  }
  return result + json.slice(copied);
}
