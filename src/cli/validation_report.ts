import { escapeLine } from "../core/escape.ts";
import { isJsonObject, parseJson } from "../core/json.ts";
import type { FieldError, FieldResult, ValidationResult } from "../validate/types.ts";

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

function valueAt(root: unknown, path: string[]): unknown {
  return path.reduce(
    (parent, key) =>
      (isJsonObject(parent) || Array.isArray(parent)) && Object.hasOwn(parent, key)
        ? (parent as Record<string, unknown>)[key]
        : undefined,
    root,
  );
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

function fieldLines(name: string, { kind, values, errors }: FieldResult): string[] {
  const isBody = /body$/i.test(name);
  const [expected, actual] = [values.expected, values.actual]
    .map((value) => isBody && kind === "json" ? parseJson(String(value)) : value);
  const details = ({ location }: FieldError): string[] => {
    if (location) {
      const example = expected === undefined
        ? []
        : [`expected: ${excerpt(valueAt(expected, location.property))}`];
      return [...example, `actual:   ${excerpt(valueAt(actual, location.property))}`];
    }
    return isBody && typeof expected === "string" && typeof actual === "string"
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
export function reportText(label: string, { valid, fields }: ValidationResult): string {
  const lines = Object.entries(fields).flatMap(([name, field]) =>
    field.valid ? [] : fieldLines(name, field)
  );
  return [`${valid ? "ok  " : "FAIL"} ${label}`, ...lines].map((line) => `${escapeLine(line)}\n`)
    .join("");
}
