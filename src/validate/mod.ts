/**
 * Checks an HTTP message or exchange against an expected one. It replaces `gavel`.
 *
 * ```ts
 * import { validate } from "@curl-trace/parser/validate";
 * import assert from "node:assert/strict";
 *
 * assert.ok(validate({ bodySchema: { type: "array" } }, { body: "[]" }).valid);
 * ```
 *
 * @module
 */

export { gavel as default } from "./default_export.ts";
export { SchemaError } from "./schema/schema_error.ts";
export type { FieldError, FieldResult, HttpMessage, ValidationResult } from "./types.ts";
export { validate } from "./validate.ts";
