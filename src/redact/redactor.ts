import {
  concatBytes,
  decodeText,
  decodeUtf8,
  encodeLatin1,
  encodeUtf8,
  NO_BYTES,
} from "../core/bytes.ts";
import { bodyText, FORM_TYPE, type FormPart, formParts, type Message } from "../core/content.ts";
import type { Exchange, HeaderList, ResponseHead } from "../core/exchange.ts";
import { headerValue, mediaType } from "../core/headers.ts";
import { looksLikeJson, redactForm, redactText, redactUrls } from "./redact_text.ts";
import { Secrets } from "./secrets.ts";

type Rewrite = (text: string) => string;

/** Hides the credentials in exchanges. The same secret gets the same placeholder in all of them. */
export class Redactor {
  readonly secrets: Secrets;
  /** How many bodies, or parts of one, could not be inspected. */
  #leftOut = 0;

  constructor(extraNames: readonly string[] = []) {
    this.secrets = new Secrets(extraNames);
  }

  /** What was done so far, in words. */
  get tally(): string {
    const { hidden } = this.secrets;
    const values = `hid ${hidden} ${hidden === 1 ? "value" : "values"}`;
    if (this.#leftOut === 0) return values;
    return `${values} and left out ${this.#leftOut} ${
      this.#leftOut === 1 ? "body" : "bodies"
    } that cannot be inspected`;
  }

  /** Hides the secrets in a message about an exchange, without counting them again. */
  censor(message: string): string {
    const { hidden } = this.secrets;
    const censored = message.split(": ").map((piece) =>
      this.secrets.sweep(redactUrls(piece, this.secrets))
    ).join(": ");
    this.secrets.hidden = hidden;
    return censored;
  }

  /** Notes the secrets of an exchange, so that they are hidden wherever they recur. */
  learn(exchange: Exchange): void {
    const [hidden, leftOut] = [this.secrets.hidden, this.#leftOut];
    this.redact(exchange);
    [this.secrets.hidden, this.#leftOut] = [hidden, leftOut];
  }

  /** Whether a name tells that its value is secret, whatever the value. */
  isSecretName(name: string): boolean {
    return this.secrets.isSecretName(name);
  }

  /** Whether a value is or holds a secret. A segment of a path has the name "". */
  holdsSecret(name: string, value: string): boolean {
    return this.secrets.isSecretParameter(name) || this.censor(value) !== value;
  }

  /** Returns a copy. */
  redact(exchange: Exchange): Exchange {
    const { secrets } = this;
    const sweep: Rewrite = (text) => secrets.sweep(text);
    const url: Rewrite = (text) => redactUrls(text, secrets);
    const byName = rewriteExchange(
      exchange,
      url,
      (name, value) => this.#header(name, value),
      (message) => this.#body(message, (text, type) => this.#text(text, type), true),
    );
    // A secret can stand without its name before the place that names it.
    return rewriteExchange(
      byName,
      sweep,
      (_, value) => sweep(value),
      (message) => this.#body(message, sweep, false),
    );
  }

  #header(name: string, value: string): string {
    const { secrets } = this;
    const key = name.toLowerCase();
    const hideValue = (pair: string): string => {
      const start = pair.indexOf("=") + 1;
      return pair.slice(0, start) + secrets.hide(pair.slice(start));
    };
    if (key === "cookie") return value.split(";").map(hideValue).join(";");
    if (key === "set-cookie") return value.replace(/^[^;]*/, hideValue);
    if (!secrets.isSecretName(name)) {
      return key === "content-type" ? value : redactText(value, secrets);
    }
    const [, scheme, credentials] = /^([A-Za-z][\w-]{1,23} +)?(.*)$/s.exec(value)!;
    if (!scheme || !key.endsWith("authorization")) return secrets.hide(value);
    secrets.rememberCredentials(value);
    return scheme + secrets.hide(credentials);
  }

  #text(text: string, type: string): string {
    const isForm = type === FORM_TYPE && !looksLikeJson(text) && !text.startsWith("<");
    return isForm ? redactForm(text, this.secrets) : redactText(text, this.secrets);
  }

  /** The new bytes, or undefined where the body cannot be inspected. */
  #body(
    message: Message,
    rewrite: (text: string, type: string) => string,
    isFirstPass: boolean,
  ): Uint8Array | undefined {
    const { bytes } = message.body;
    if (bytes.length === 0) return bytes;
    const parts = formParts(message);
    const rewritten = parts
      ? replaceParts(bytes, parts, (part) => this.#part(part, rewrite, isFirstPass))
      : rewriteBytes(message, rewrite);
    if (!rewritten) this.#leftOut++;
    return rewritten;
  }

  #part(
    part: FormPart,
    rewrite: (text: string, type: string) => string,
    isFirstPass: boolean,
  ): Uint8Array {
    if (isFirstPass && this.secrets.isSecretParameter(part.name)) {
      return encodeUtf8(this.secrets.hide(decodeText(part.body.bytes)));
    }
    const rewritten = rewriteBytes(part, rewrite);
    if (!rewritten) this.#leftOut++;
    return rewritten ?? NO_BYTES;
  }
}

function rewriteBytes(
  message: Message,
  rewrite: (text: string, type: string) => string,
): Uint8Array | undefined {
  const { bytes } = message.body;
  const type = mediaType(message.headers);
  // The patterns need ASCII to be ASCII, which UTF-16 with its NULs is not.
  if (type.startsWith("multipart/") || bodyText(message) === undefined || bytes.includes(0)) {
    return undefined;
  }
  const text = decodeText(bytes);
  const rewritten = rewrite(text, type);
  if (rewritten === text) return bytes;
  return decodeUtf8(bytes) === undefined ? encodeLatin1(rewritten) : encodeUtf8(rewritten);
}

function replaceParts(
  bytes: Uint8Array,
  parts: FormPart[],
  replace: (part: FormPart) => Uint8Array,
): Uint8Array {
  const pieces = [];
  let copied = 0;
  for (const part of parts) {
    const content = replace(part);
    if (content === part.body.bytes) continue;
    pieces.push(bytes.subarray(copied, part.start), content);
    copied = part.start + part.body.size;
  }
  return copied === 0 ? bytes : concatBytes([...pieces, bytes.subarray(copied)]);
}

/** Passes every text of an exchange through a rewrite. */
function rewriteExchange(
  exchange: Exchange,
  text: Rewrite,
  field: (name: string, value: string) => string,
  body: (message: Message) => Uint8Array | undefined,
): Exchange {
  const fields = (list: HeaderList): HeaderList =>
    list.map(([name, value]) => [name, field(name, value)]);
  const head = <T extends ResponseHead>(reply: T): T => (
    { ...reply, statusText: text(reply.statusText), headers: fields(reply.headers) }
  );
  const withBody = <T extends Message>(message: T): T => {
    const bytes = body(message);
    if (bytes === message.body.bytes) return message;
    if (!bytes) return { ...message, body: { size: 0, bytes: NO_BYTES, fidelity: "missing" } };
    // The length must fit for the saved message to be read back, and would give the secret's away.
    const isCoded = headerValue(message.headers, "content-encoding") !== undefined;
    const headers = message.headers.map((
      [name, value],
    ) => [
      name,
      !isCoded && name.toLowerCase() === "content-length" ? String(bytes.length) : value,
    ]);
    return { ...message, headers, body: { size: bytes.length, bytes, fidelity: "lossy" } };
  };
  const { request, response, error, warnings } = exchange;
  return {
    ...exchange,
    request: request && withBody({
      ...request,
      url: text(request.url),
      ...request.target && { target: text(request.target) },
      headers: fields(request.headers),
    }),
    response: response &&
      withBody({
        ...head(response),
        trailers: fields(response.trailers),
        interim: response.interim.map(head),
      }),
    ...error && { error: text(error) },
    ...warnings && { warnings: warnings.map(text) },
  };
}
