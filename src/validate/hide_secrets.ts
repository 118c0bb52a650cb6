import { NO_BYTES } from "../core/bytes.ts";
import type { Body, Exchange } from "../core/exchange.ts";
import { parseJson } from "../core/json.ts";
import { pointerOf, valueAt } from "../core/json_pointer.ts";
import type { Redactor } from "../redact/redactor.ts";
import type { FieldError, FieldResult, ValidationResult } from "./types.ts";

const HIDDEN = "a hidden value";
const SEARCHED_REPLIES = 100;
const NO_BODY: Body = { size: 0, bytes: NO_BYTES, fidelity: "exact" };

/**
 * Teaches a redactor the secrets of checked traffic. Searching a body costs as much as checking it,
 * so replies that pass, and are never shown, are left out once many of their kind had no secret.
 */
export class SecretSearch {
  readonly #redactor: Redactor;
  /** By operation and status. NaN from the first reply with a secret on. */
  readonly #cleanReplies = new Map<string, number>();

  constructor(redactor: Redactor) {
    this.#redactor = redactor;
  }

  add(exchange: Exchange, result: ValidationResult | undefined): void {
    const { response } = exchange;
    if (!response || !result?.valid) return this.#redactor.learn(exchange);
    const kind = `${result.fields.operation.values.actual} ${response.status}`;
    const count = this.#cleanReplies.get(kind) ?? 0;
    if (count < SEARCHED_REPLIES) {
      const isClean = this.#redactor.redact(exchange).response!.body === response.body;
      this.#cleanReplies.set(kind, isClean ? count + 1 : NaN);
    } else {
      const body = count === SEARCHED_REPLIES ? NO_BODY : response.body;
      this.#redactor.learn({ ...exchange, response: { ...response, body } });
    }
  }
}

/** The values of a field, with JSON texts parsed. */
export function valuesOf({ kind, values }: FieldResult): unknown[] {
  return [values.expected, values.actual]
    .map((value) => kind === "json" && typeof value === "string" ? parseJson(value) : value);
}

/**
 * A result with its own verdicts, and the values of `shown`: the result for the same exchanges
 * without their secrets. Only whole exchanges tell a redactor what is secret in a value.
 */
export function hideSecrets(
  { valid, fields }: ValidationResult,
  shown: ValidationResult,
  redactor: Redactor,
): ValidationResult {
  const hide = (field: FieldResult, values: FieldResult["values"]): FieldResult => {
    if (field.valid) return { ...field, values };
    const [real, safe] = [valuesOf(field), valuesOf({ ...field, values })];
    const errors = field.errors.map((error) => hideInError(error, real, safe, redactor));
    return { ...field, values, errors };
  };
  const hidden = Object.entries(fields).map((
    [name, field],
  ) => [name, hide(field, shown.fields[name]?.values ?? { actual: undefined })]);
  return { valid, fields: Object.fromEntries(hidden) };
}

function hideInError(
  { message, location }: FieldError,
  real: unknown[],
  safe: unknown[],
  redactor: Redactor,
): FieldError {
  if (!location) {
    // The runtime's words quote the text around the fault.
    const cut = message.replace(/(?<=not a parseable JSON): .*/s, ".");
    const text = real.reduce(
      (text: string, value, index) => text.split(`'${value}'`).join(`'${safe[index] ?? HIDDEN}'`),
      cut,
    );
    // Searching what is already redacted would take a closing quote for a part of a secret.
    return { message: text === cut ? redactor.censor(text) : text };
  }
  const [value, safeValue] = [real, safe].map(([, actual]) => valueAt(actual, location.property));
  let text = message.slice(`At '${location.pointer}' `.length);
  const shown = JSON.stringify(safeValue) ?? HIDDEN;
  if (typeof value === "number" && value !== safeValue) text = text.replace(/^-?\d\S*/, shown);
  text = text.replace(/(?<=^No enum match for: ).*/s, () => shown);
  text = text.replace(/(?<=^Property name ").*(?=")/s, (key) => redactor.censor(key));
  const property = location.property.map((key) => redactor.censor(key));
  const pointer = pointerOf(property);
  property.forEach((key, index) => text = text.split(location.property[index]).join(key));
  return { message: `At '${pointer}' ${text}`, location: { pointer, property } };
}
