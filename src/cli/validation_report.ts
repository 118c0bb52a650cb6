import { escapeLine } from "../core/escape.ts";
import { type Exchange, exchangeLabel } from "../core/exchange.ts";
import { valueAt } from "../core/json_pointer.ts";
import type { SecretStore } from "../redact/store.ts";
import { hideSecrets, valuesOf } from "../validate/hide_secrets.ts";
import type { Coverage } from "../validate/openapi/contract.ts";
import type { FieldError, FieldResult, ValidationResult } from "../validate/types.ts";
import { openReport } from "./stdio.ts";

const FIELD_NAMES: Record<string, string> = {
  uri: "URI",
  statusCode: "status",
  requestHeaders: "request headers",
  requestBody: "request body",
  headers: "response headers",
  body: "response body",
  complete: "transfer",
};
const EXCERPT_LENGTH = 70;
const MAX_ERRORS = 20;

function excerpt(value: unknown): string {
  const text = JSON.stringify(value) ?? "nothing";
  return text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH)}...` : text;
}

/** The two texts from shortly before their first difference. */
function firstDifference(expected: string, actual: string): string[] {
  let index = 0;
  while (index < expected.length && expected[index] === actual[index]) index++;
  const from = Math.max(0, index - 20);
  const [want, got] = [expected, actual].map((text) =>
    (from > 0 ? "..." : "") + excerpt(text.slice(from, from + 200))
  );
  return [
    `first difference in line ${expected.slice(0, index).split("\n").length}`,
    `expected: ${want}`,
    `actual:   ${got}`,
  ];
}

function fieldLines(name: string, field: FieldResult): string[] {
  const { errors } = field;
  const isBody = /body$/i.test(name);
  const [expected, actual] = valuesOf(field);
  const details = ({ location }: FieldError): string[] => {
    if (location) {
      const example = expected === undefined
        ? []
        : [`expected: ${excerpt(valueAt(expected, location.property))}`];
      return [...example, `actual:   ${excerpt(valueAt(actual, location.property))}`];
    }
    return isBody && typeof expected === "string" && typeof actual === "string" &&
        expected !== actual
      ? firstDifference(expected, actual)
      : [];
  };
  const lines = errors.slice(0, MAX_ERRORS)
    .flatMap((
      error,
    ) => [
      `  ${FIELD_NAMES[name] ?? name}: ${error.message}`,
      ...details(error).map((line) => `      ${line}`),
    ]);
  return errors.length > MAX_ERRORS
    ? [...lines, `  and ${errors.length - MAX_ERRORS} more; --json lists them`]
    : lines;
}

/** Where a result fails, what was expected and what came. */
function reportText(label: string, { valid, fields }: ValidationResult): string {
  const lines = Object.entries(fields).flatMap(([name, field]) =>
    field.valid ? [] : fieldLines(name, field)
  );
  return [`${valid ? "ok  " : "FAIL"} ${label}`, ...lines].map((line) => `${escapeLine(line)}\n`)
    .join("");
}

/** Judges the same exchanges again, after passing each through `hide`. */
export type Recheck = (hide: (exchange: Exchange) => Exchange) => ValidationResult;

const PASSED: ValidationResult = { valid: true, fields: {} };

/** Holds the verdicts until the end, as a later exchange may show that a value is a secret. */
export class ValidationReport {
  readonly #isJson: boolean;
  readonly #secrets: SecretStore | undefined;
  readonly #entries: { label: string; result: ValidationResult; recheck?: Recheck }[] = [];

  constructor(isJson: boolean, secrets: SecretStore | undefined) {
    this.#isJson = isJson;
    this.#secrets = secrets;
  }

  get isEmpty(): boolean {
    return this.#entries.length === 0;
  }

  get isValid(): boolean {
    return !this.isEmpty && this.#entries.every(({ result }) => result.valid);
  }

  add(subject: Exchange | string, result: ValidationResult, recheck: Recheck = () => result): void {
    const label = typeof subject === "string" ? subject : exchangeLabel(subject);
    // Of an exchange that passed, the text shows no more than the label.
    const isShown = this.#isJson || !result.valid;
    this.#entries.push(isShown ? { label, result, recheck } : { label, result: PASSED });
  }

  /** `coverage` is that of an OpenAPI document. */
  print(coverage?: Coverage): void {
    const output = openReport();
    const secrets = this.#secrets;
    const results = this.#entries.map(({ label, result, recheck }) => {
      const shown = secrets && recheck
        ? hideSecrets(result, recheck((exchange) => secrets.hideInExchange(exchange)), secrets)
        : result;
      if (!this.#isJson) output.text(reportText(secrets?.hide(label) ?? label, shown));
      return shown;
    });
    if (this.#isJson) {
      const isSingle = results.length === 1 && !coverage;
      const whole = isSingle
        ? results[0]
        : { valid: this.isValid, exchanges: results, ...coverage };
      output.text(`${JSON.stringify(whole, null, 2)}\n`);
    } else if (coverage) {
      const total = coverage.covered.length + coverage.uncovered.length;
      const noun = total === 1 ? "operation" : "operations";
      output.text(`The traffic covered ${coverage.covered.length} of ${total} ${noun}.\n`);
    }
    output.flush();
  }
}
