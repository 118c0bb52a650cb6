import { type Exchange, SIDES } from "../core/exchange.ts";
import type { Redactor } from "../redact/redactor.ts";
import type { PlacedChange } from "./change.ts";
import { compareMessages } from "./message.ts";
import type { Difference } from "./types.ts";

const HIDDEN = "REDACTED";
const QUOTING_PARTS = new Set(["url", "query", "header", "cookie", "body", "trailer"]);

const isQuoting = ({ part, isSummary, unknown }: PlacedChange): boolean =>
  QUOTING_PARTS.has(part) && !isSummary && unknown === undefined;
const keyOf = ({ section, part, name, a, b }: PlacedChange): string =>
  `${section} ${part} ${a === null} ${b === null} ${name}`;
const unnumbered = (value: string | null): string | undefined =>
  value?.replace(/REDACTED-\d+/g, HIDDEN);

/** A redacted copy of the messages in which something is to be quoted. */
function redacted(exchange: Exchange, changes: PlacedChange[], redactor: Redactor): Exchange {
  const needed = { ...exchange };
  for (const side of SIDES) {
    if (!changes.some(({ section }) => section === side)) needed[side] = null;
  }
  const copy = redactor.redact(needed);
  for (const side of SIDES) {
    const message = copy[side];
    if (message?.body.fidelity !== "lossy") continue;
    message.body = { ...message.body, fidelity: exchange[side]!.body.fidelity };
  }
  return copy;
}

/**
 * What differs was found in the exchanges as they are. What is shown of it comes from comparing
 * their redacted copies, because only its surroundings tell that a value is secret.
 */
export function hideSecrets(
  changes: PlacedChange[],
  [a, b]: (Exchange | undefined)[],
  redactor: Redactor,
): Difference[] {
  const quoting = changes.filter(isQuoting);
  const safe = a && b && quoting.length > 0
    ? compareMessages(redacted(a, quoting, redactor), redacted(b, quoting, redactor), true)
    : [];
  const safeByKey = new Map(safe.map((change) => [keyOf(change), change]));
  const censor = (text: string | null): string | null => text && redactor.censor(text);
  return changes.map((change): Difference => {
    const { section, part, name, unknown } = change;
    const place = { section, part, ...name !== undefined && { name: redactor.censor(name) } };
    if (unknown !== undefined) return { ...place, a: null, b: null, unknown };
    if (!isQuoting(change)) {
      return { ...place, a: censor(change.a), b: censor(change.b) };
    }
    const { a, b } = safeByKey.get(keyOf(change)) ??
      { a: change.a === null ? null : HIDDEN, b: change.b === null ? null : HIDDEN };
    return { ...place, a, b, ...unnumbered(a) === unnumbered(b) && { secret: true } };
  });
}
