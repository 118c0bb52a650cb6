import type { Exchange } from "../core/exchange.ts";
import { LimitError, withDefaultLimits } from "../core/limits.ts";
import { Collector } from "../core/parts.ts";
import { NO_TRACE, type ParseOptions, Parser, type Trace } from "./parser.ts";

/**
 * Reads all exchanges of a trace, in the order in which they began.
 *
 * @example
 * ```ts
 * import { parseExchanges } from "@curl-trace/parser";
 * import assert from "node:assert/strict";
 *
 * const [{ request, response }] = parseExchanges(Deno.readFileSync("testdata/cart.trace"));
 * assert.equal(request?.url, "http://api.example.test/cart");
 * assert.equal(response?.status, 201);
 * ```
 *
 * @throws {LimitError} Past a limit. Its `exchanges` are those that were read before.
 */
export function parseExchanges(trace: Trace, options: ParseOptions = {}): Exchange[] {
  const exchanges: Exchange[] = [];
  const collector = new Collector(
    (exchange) => exchanges.push(exchange),
    withDefaultLimits(options),
  );
  const parser = new Parser(collector, options);
  try {
    parser.write(trace);
    parser.close();
  } catch (error) {
    if (error instanceof LimitError) error.exchanges = exchanges;
    throw error;
  }
  if (!parser.foundTrace) options.onWarning?.(NO_TRACE);
  return exchanges;
}
