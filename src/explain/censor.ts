import { NO_BYTES } from "../core/bytes.ts";
import type { Message } from "../core/content.ts";
import { escapeLine } from "../core/escape.ts";
import type { Exchange } from "../core/exchange.ts";
import { Redactor } from "../redact/redactor.ts";

const MAX_BODY = 64 * 1024;
const MAX_LENGTH = 600;
/** So many transfers' secrets, and so many texts, are kept before a fresh start. */
const MAX_KEPT = 1000;

export function clip(text: string, length: number): string {
  // Half of a surrogate pair is no text.
  return text.length > length
    ? `${text.slice(0, length).replace(/[\ud800-\udbff]$/, "")}...`
    : text;
}

/** A body that is too long to search for secrets is not quoted either. */
function bounded(exchange: Exchange): Exchange {
  const { request, response } = exchange;
  if (![request, response].some(isLong)) return exchange;
  const body = { size: 0, bytes: NO_BYTES, fidelity: "missing" as const };
  return {
    ...exchange,
    request: request && (isLong(request) ? { ...request, body } : request),
    response: response && (isLong(response) ? { ...response, body } : response),
  };
}

export function isLong(message: Message | null | undefined): boolean {
  return !!message && message.body.size > MAX_BODY;
}

/** What the secrets of a text can be learned from. */
export interface Source {
  exchanges: Exchange[];
  /** A bearer token that only the transfer before gives away. */
  token: string | undefined;
}

/** Makes the texts of findings safe to show. It looks at a transfer only when one of them is new. */
export class Censor {
  #redactor = new Redactor();
  #learned = 0;
  #last: Source | undefined;
  /** What was shown once gives nothing away the second time. */
  readonly #texts = new Map<string, string>();

  // A secret is hidden before the text is cut, as half of it would no longer be found.
  text(text: string, source: Source): string {
    let safe = this.#texts.get(text);
    if (safe === undefined) {
      safe = escapeLine(clip(this.#knowing(source).censor(text), MAX_LENGTH));
      if (this.#texts.size === MAX_KEPT) this.#texts.clear();
      if (text.length <= MAX_LENGTH) this.#texts.set(text, safe);
    }
    return safe;
  }

  /** Copies to quote from, as a header's name tells a secret that is too short to recognise. */
  exchanges(source: Source): Exchange[] {
    const redactor = this.#knowing(source);
    return source.exchanges.map((exchange) => redactor.redact(bounded(exchange)));
  }

  #knowing(source: Source): Redactor {
    if (source === this.#last) return this.#redactor;
    this.#last = source;
    if (++this.#learned % MAX_KEPT === 0) this.#redactor = new Redactor();
    if (source.token) this.#redactor.censor(`Authorization: Bearer ${source.token}`);
    for (const exchange of source.exchanges) this.#redactor.learn(bounded(exchange));
    return this.#redactor;
  }
}
