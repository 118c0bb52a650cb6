import { isJsonObject, type JsonObject } from "../core/json.ts";
import { fragmentPath, valueAt } from "../core/json_pointer.ts";
import { YamlSource } from "./yaml_text.ts";

/** The methods that OpenAPI 3.1 has a place for, in the order in which they are written. */
export const METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE"];

export function objectAt(parent: JsonObject, key: string): JsonObject {
  const value = valueAt(parent, [key]);
  return isJsonObject(value) ? value : {};
}

export function listAt(parent: JsonObject, key: string): JsonObject[] {
  const value = parent[key];
  return Array.isArray(value) ? value.filter(isJsonObject) : [];
}

/** Reads YAML or JSON. An error says why it is neither. */
export function readSource(text: string, maxYamlMebibytes = Infinity): YamlSource {
  if (/^FORMAT: 1A/.test(text)) throw new TypeError("it is API Blueprint, not OpenAPI 3");
  return new YamlSource(text.replace(/^\ufeff/, "").replace(/\r(?!\n)/g, "\n"), maxYamlMebibytes);
}

/** Returns a value that is an OpenAPI 3 document. An error says what else it is. */
export function asOpenApi(value: unknown): JsonObject {
  const document = isJsonObject(value) ? value : {};
  const { openapi, swagger, swaggerVersion } = document;
  if (/^3\.\d/.test(String(openapi)) || openapi === 3) return document;
  const older = swagger ?? swaggerVersion;
  throw new TypeError(
    older !== undefined
      ? `it is Swagger ${older === 2 ? "2.0" : older}; convert it to OpenAPI 3 first`
      : openapi === undefined
      ? 'it has no "openapi" version, so it is not OpenAPI 3'
      : `it is OpenAPI ${openapi}, not 3`,
  );
}

export function isVersion30({ openapi }: JsonObject): boolean {
  return /^3(?:\.0|$)/.test(String(openapi));
}

/** A part of a document, and its JSON Pointer. */
export interface Located<T = unknown> {
  value: T;
  pointer: string;
}

/** The target of one `$ref`, or why there is none. */
export function targetOf(document: JsonObject, reference: string): Located | string {
  if (!reference.startsWith("#")) {
    return `the $ref "${reference}" leads out of the document and is never fetched; ` +
      "bundle the document into one file";
  }
  const value = reference.startsWith("#/") ? valueAt(document, fragmentPath(reference)) : undefined;
  return value === undefined
    ? `the $ref "${reference}" points to nothing in this document`
    : { value, pointer: reference.slice(1) };
}

/** Follows references to their end, or says why there is none. */
export function follow(document: JsonObject, start: Located): Located | string {
  const passed = new Set<unknown>();
  let place: Located | string = start;
  while (typeof place !== "string" && isJsonObject(place.value)) {
    if (typeof place.value.$ref !== "string") break;
    if (passed.has(place.value)) return "its references lead round in a circle";
    passed.add(place.value);
    place = targetOf(document, place.value.$ref);
  }
  return place;
}

/** The object that a value is or refers to, where there is one. */
export function resolve(document: JsonObject, value: unknown): JsonObject | undefined {
  const place = follow(document, { value, pointer: "" });
  return typeof place !== "string" && isJsonObject(place.value) ? place.value : undefined;
}
