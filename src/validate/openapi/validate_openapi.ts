import type { Exchange } from "../../core/exchange.ts";
import { validationResult } from "../results.ts";
import type { ValidationResult } from "../types.ts";
import { Contract, type Coverage, type OpenApiOptions } from "./contract.ts";

/** The verdict on traffic, and the operations that it called. */
export interface OpenApiResult extends Coverage {
  /** Whether an exchange was checked, and all are valid. */
  valid: boolean;
  /** One for each exchange. One that is not with the API, as a proxy's CONNECT, has no fields. */
  exchanges: ValidationResult[];
}

/**
 * Checks exchanges against an OpenAPI 3.0 or 3.1 document, given as a value or as its YAML or JSON.
 *
 * @example
 * ```ts
 * import { parseExchanges } from "@curl-trace/parser";
 * import { validateOpenApi } from "@curl-trace/parser/validate";
 * import assert from "node:assert/strict";
 *
 * const { valid, exchanges, covered } = validateOpenApi(
 *   { openapi: "3.1.0", paths: { "/cart": { post: { responses: { 200: {} } } } } },
 *   parseExchanges(Deno.readFileSync("testdata/cart.trace")),
 * );
 * assert.deepEqual([valid, covered], [false, ["POST /cart"]]);
 * assert.match(exchanges[0].fields.statusCode.errors[0].message, /but got '201'/);
 * ```
 *
 * @throws {SchemaError} For a document that cannot be read, or a fault in it that an exchange meets.
 */
export function validateOpenApi(
  document: string | object,
  exchanges: Iterable<Exchange>,
  options: OpenApiOptions = {},
): OpenApiResult {
  const contract = new Contract(document, options);
  const results = Array.from(exchanges, (exchange) => contract.add(exchange));
  return {
    valid: results.some(Boolean) && results.every((result) => result?.valid ?? true),
    exchanges: results.map((result) => result ?? validationResult({})),
    ...contract.coverage,
  };
}
