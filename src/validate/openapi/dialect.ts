/** Rewrites the keywords that OpenAPI adds to JSON Schema, or reads in its own way, as 2020-12. */

import { isJsonObject, type JsonObject } from "../../core/json.ts";
import { listAt, objectAt } from "../../openapi/document.ts";

const INT32 = 2 ** 31;
const BOUNDS = [["exclusiveMinimum", "minimum"], ["exclusiveMaximum", "maximum"]];

/** A copy with 3.0's flags for exclusive bounds as numbers, and `int32` as bounds. */
export function withPlainBounds(schema: JsonObject): JsonObject {
  const copy = { ...schema };
  for (const [flag, bound] of BOUNDS) {
    if (typeof copy[flag] === "boolean") copy[flag] = copy[flag] ? copy[bound] : undefined;
  }
  if (copy.format === "int32") {
    copy.minimum ??= -INT32;
    copy.maximum ??= INT32 - 1;
  }
  return copy;
}

/** Lets null through. An `enum` must still list it, as OpenAPI says. */
export function orNull(schema: JsonObject): JsonObject {
  // By the letter `nullable` needs a `type` beside it, but it is widely put on a wrapped `$ref`.
  if (schema.$ref || schema.allOf || schema.anyOf || schema.oneOf) {
    return { if: { type: "null" }, else: schema };
  }
  return schema.type === undefined ? schema : { ...schema, type: [schema.type, "null"].flat() };
}

/** The property of a schema's discriminator, and the `$ref` that each of its values stands for. */
export function discriminatorOf(
  schema: JsonObject,
): { property: string; targets: Map<string, string> } | undefined {
  const { discriminator } = schema;
  const choices = listAt(schema, schema.oneOf ? "oneOf" : "anyOf");
  if (!isJsonObject(discriminator) || choices.length === 0) return undefined;
  const targets = new Map<string, string>();
  for (const { $ref } of choices) {
    if (typeof $ref === "string") targets.set($ref.split("/").at(-1)!, $ref);
  }
  for (const [value, target] of Object.entries(objectAt(discriminator, "mapping"))) {
    const text = String(target);
    targets.set(value, /[#/]/.test(text) ? text : `#/components/schemas/${text}`);
  }
  return { property: String(discriminator.propertyName), targets };
}
