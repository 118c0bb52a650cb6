import { format } from "@cfworker/json-schema";
import { isJsonObject, type JsonObject } from "../../core/json.ts";
import type { Draft } from "./draft.ts";
import { upgradeDraft3 } from "./draft3.ts";
import { SchemaError } from "./schema_error.ts";
import { allSchemas } from "./subschemas.ts";

// The library's own `url` refuses localhost, and can take exponential time.
format["curl-trace-url"] = (text) => /^(?:https?|ftp):\/\/\S+$/i.test(text) && URL.canParse(text);

/** Rewrites, in place, what the library would read differently from the draft. */
export function adaptSchema(root: JsonObject, draft: Draft): void {
  if (draft === "3") upgradeDraft3(root);
  const hasPlainId = draft === "3" || draft === "4";
  for (const [schema, pointer] of allSchemas(root)) {
    if (!hasPlainId || typeof schema.id !== "string") delete schema.id;
    // Up to draft 7, nothing beside a `$ref` counts.
    if (schema.$ref !== undefined && !draft.startsWith("20") && schema !== root) {
      delete schema.id;
      delete schema.$id;
    }
    adaptStrings(schema, pointer);
  }
}

/** Rewrites, in place, a schema's own format and patterns. */
export function adaptStrings(schema: JsonObject, pointer: string): void {
  if (schema.format === "url") schema.format = "curl-trace-url";
  else if (!Object.hasOwn(format, String(schema.format))) delete schema.format;
  if (typeof schema.pattern === "string") {
    schema.pattern = unicodePattern(schema.pattern, `${pointer}/pattern`);
  }
  if (isJsonObject(schema.patternProperties)) {
    const place = `${pointer}/patternProperties`;
    schema.patternProperties = Object.fromEntries(
      Object.entries(schema.patternProperties).map((
        [pattern, member],
      ) => [unicodePattern(pattern, place), member]),
    );
  }
}

/** The library compiles patterns with the `u` flag, which refuses needless escapes such as `\_`. */
function unicodePattern(pattern: string, pointer: string): string {
  const unescaped = pattern.replace(
    /\\(.)/g,
    (escape, character: string) =>
      /[ !"#%&',:;<=>@_`~-]/.test(character)
        ? `\\x${character.charCodeAt(0).toString(16)}`
        : escape,
  );
  let fault = "";
  for (const candidate of [pattern, unescaped]) {
    try {
      new RegExp(candidate, "u");
      return candidate;
    } catch (error) {
      fault ||= (error as Error).message;
    }
  }
  throw new SchemaError(
    `${JSON.stringify(pattern)} is not a JavaScript regular expression (${fault})`,
    pointer,
  );
}
