import { decodeLatin1, encodeLatin1, NO_BYTES, reinterpretText } from "../core/bytes.ts";
import type { Message } from "../core/content.ts";
import { type Exchange, type HeaderList, SIDES } from "../core/exchange.ts";
import { headerValue } from "../core/headers.ts";
import { isJsonObject } from "../core/json.ts";
import { OPAQUE, opaque, spotBody } from "./bodies.ts";
import { asBytes, unescape } from "./escapes.ts";
import { Finder } from "./finder.ts";
import type { Secret } from "./scan.ts";

/** Gives the new form of a text with one character for each byte, given the secrets in it. */
type Rewrite = (text: string, spotted: readonly Secret[]) => string;
/** The second half of a step, which runs when all of the exchange has been learned. */
type Later<T> = (rewrite: Rewrite) => T;

/** The fields of an exchange whose values are of a fixed form, which no secret has. */
const FIXED = new Set(["method", "httpVersion", "time", "status", "override", "proxy"]);

/** Hides the credentials in exchanges. The same secret gets the same placeholder in all of them. */
export class Redactor {
  readonly #finder: Finder;
  readonly #placeholders = new Map<string, string>();
  #hidden = 0;
  /** How many bodies, or parts of one, could not be inspected. */
  #leftOut = 0;

  constructor(extraNames: readonly string[] = []) {
    this.#finder = new Finder(extraNames);
  }

  /** What was done so far, in words. */
  get tally(): string {
    const values = `hid ${this.#hidden} ${this.#hidden === 1 ? "value" : "values"}`;
    if (this.#leftOut === 0) return values;
    return `${values} and left out ${this.#leftOut} ${
      this.#leftOut === 1 ? "body" : "bodies"
    } that cannot be inspected`;
  }

  /** Notes the secrets of an exchange, so that they are hidden wherever they recur. */
  learn(exchange: Exchange): void {
    this.#spotExchange(exchange);
  }

  /** Returns a copy. */
  redact(exchange: Exchange): Exchange {
    return this.#spotExchange(exchange)((text, spotted) => {
      const secrets = this.#finder.complete(text, spotted);
      for (const { kind } of secrets) kind === OPAQUE ? this.#leftOut++ : this.#hidden++;
      return this.#replace(text, secrets);
    });
  }

  /** Hides the secrets in any text, such as a message about an exchange, without counting them. */
  censor(message: string): string {
    return this.#spotText(message, (text) => this.#finder.spot(text))(
      (text, spotted) => this.#replace(text, this.#finder.complete(text, spotted)),
    );
  }

  /** Whether a name tells that its value is secret, whatever the value. */
  isSecretName(name: string): boolean {
    const telling = this.#finder.names.tell(asBytes(name));
    return telling === "secret" || telling === "group";
  }

  /** Whether a value is or holds a secret. A segment of a path has the name "". */
  holdsSecret(name: string, value: string): boolean {
    const text = asBytes(value);
    return this.isSecretName(name) ||
      this.#finder.complete(text, this.#finder.spotValue(asBytes(name), text)).length > 0;
  }

  #replace(text: string, secrets: Secret[]): string {
    let result = "";
    let copied = 0;
    for (const { start, end, kind, value, quote = "" } of secrets) {
      result += text.slice(copied, start);
      if (kind !== OPAQUE) result += quote + this.#placeholderOf(value) + quote;
      copied = end;
    }
    return result + text.slice(copied);
  }

  /** The placeholder is a serial number: a hash of a weak password could be guessed. */
  #placeholderOf(value: string): string {
    const secret = unescape(value)?.text ?? value;
    let placeholder = this.#placeholders.get(secret);
    if (placeholder === undefined) {
      this.#placeholders.set(secret, placeholder = `REDACTED-${this.#placeholders.size + 1}`);
    }
    return placeholder;
  }

  #spotText(original: string, spot: (text: string) => readonly Secret[]): Later<string> {
    const text = asBytes(original);
    const spotted = spot(text);
    return (rewrite) => {
      const rewritten = rewrite(text, spotted);
      return rewritten === text ? original : reinterpretText(rewritten);
    };
  }

  #spotExchange(exchange: Exchange): Later<Exchange> {
    const members = Object.entries(exchange).map(([key, value]): [string, Later<unknown>] => {
      const side = SIDES.find((one) => one === key);
      return [
        key,
        side && value ? this.#spotMessage(value, side === "request") : this.#spot(key, value),
      ];
    });
    return (rewrite) => finish(members, rewrite) as unknown as Exchange;
  }

  #spotMessage(message: Message, isRequest: boolean): Later<Message> {
    const rest = this.#spot("", { ...message, body: undefined }, isRequest) as Later<Message>;
    const { bytes, coding, fidelity } = message.body;
    const text = decodeLatin1(bytes);
    const spotted = text === ""
      ? []
      : coding
      ? [opaque(0, text.length)]
      : spotBody(this.#finder, text, message.headers, fidelity === "lossy");
    return (rewrite) => {
      const copy = { ...rest(rewrite), body: message.body };
      const rewritten = rewrite(text, spotted);
      if (rewritten === text) return copy;
      if (!rewritten) return { ...copy, body: { size: 0, bytes: NO_BYTES, fidelity: "missing" } };
      // The length must fit for the saved message to be read back, and would give the secret's away.
      const isCoded = headerValue(copy.headers, "content-encoding") !== undefined;
      const headers: HeaderList = copy.headers.map((
        [name, value],
      ) => [name, !isCoded && /^content-length$/i.test(name) ? String(rewritten.length) : value]);
      const bytes = encodeLatin1(rewritten);
      return { ...copy, headers, body: { size: bytes.length, bytes, fidelity: "lossy" } };
    };
  }

  /** Any field, also one that a stored record has and this release does not know. */
  #spot(key: string, value: unknown, isRequest = false): Later<unknown> {
    if (typeof value === "string" && !(FIXED.has(key) && /^[\w.:-]{0,15}$/.test(value))) {
      return this.#spotText(value, (text) => this.#finder.spotValue(key, text));
    }
    if (isJsonObject(value)) {
      const isSecret = this.isSecretName(key);
      const members = Object.entries(value).map((
        [name, member],
      ): [string, Later<unknown>] => [name, this.#spot(isSecret ? key : name, member, isRequest)]);
      return (rewrite) => finish(members, rewrite);
    }
    if (!Array.isArray(value)) return () => value;
    const items = value.map((item): Later<unknown> => {
      const isField = Array.isArray(item) && item.length === 2 &&
        item.every((half) => typeof half === "string");
      if (!isField) return this.#spot(key, item, isRequest);
      const [name, content] = item;
      const later = this.#spotText(
        content,
        (text) => this.#finder.spotHeader(name, text, isRequest),
      );
      // A malformed line, such as `-H "Bearer TOKEN: x"`, has its secret in the name.
      const laterName = this.#spotText(
        name,
        (text) => /^[a-z-]*$/i.test(text) ? [] : this.#finder.spot(text),
      );
      return (rewrite) => [laterName(rewrite), later(rewrite)];
    });
    return (rewrite) => items.map((item) => item(rewrite));
  }
}

function finish(members: [string, Later<unknown>][], rewrite: Rewrite): Record<string, unknown> {
  return Object.fromEntries(members.map(([key, later]) => [key, later(rewrite)]));
}
