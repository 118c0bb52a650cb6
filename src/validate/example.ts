import { jsonType } from "../core/json.ts";
import { invalidType, missingProperty } from "./results.ts";
import type { FieldError } from "./types.ts";

/**
 * Compares JSON with an example, by Gavel's rules: the example's keys must be present, its objects
 * and arrays must be the same kind, and items are compared by position as far as both have them.
 * Only at the root does the type of a plain value count.
 */
export function compareWithExample(example: unknown, actual: unknown): FieldError[] {
  if (Number.isInteger(example) && !Number.isInteger(actual)) {
    return [invalidType([], actual, "integer")];
  }
  if (jsonType(example) !== jsonType(actual)) return [invalidType([], actual, jsonType(example))];
  const errors: FieldError[] = [];
  compareStructure(example, actual, [], errors);
  return errors;
}

function compareStructure(
  example: unknown,
  actual: unknown,
  path: string[],
  errors: FieldError[],
): void {
  if (typeof example !== "object" || example === null) return;
  if (jsonType(example) !== jsonType(actual)) {
    return void errors.push(invalidType(path, actual, jsonType(example)));
  }
  const members = actual as Record<string, unknown>;
  for (const [key, member] of Object.entries(example)) {
    if (Object.hasOwn(members, key) && members[key] !== undefined) {
      path.push(key);
      compareStructure(member, members[key], path, errors);
      path.pop();
    } else if (!Array.isArray(example)) {
      errors.push(missingProperty(path, key));
    }
  }
}
