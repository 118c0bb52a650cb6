/**
 * Checks an HTTP message or exchange against an expected one, as `gavel` does, and exchanges against
 * an OpenAPI document.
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
export type { Coverage, OpenApiOptions } from "./openapi/contract.ts";
export { type OpenApiResult, validateOpenApi } from "./openapi/validate_openapi.ts";
export { SchemaError } from "./schema/schema_error.ts";
export type {
  FieldError,
  FieldResult,
  HttpMessage,
  ValidateOptions,
  ValidationResult,
} from "./types.ts";
export { validate } from "./validate.ts";
