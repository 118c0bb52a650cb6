import { ExchangeStream } from "./exchange_stream.ts";
import { parse, parseToString } from "./parse.ts";
import { parseBack } from "./parse_back.ts";
import { parseExchanges } from "./parse_exchanges.ts";

/**
 * The reading functions as one object, for `import parser from ...`.
 *
 * @example
 * ```ts
 * import parser from "@curl-trace/parser";
 * import assert from "node:assert/strict";
 *
 * const trace = Deno.readFileSync("testdata/cart.trace");
 * assert.deepEqual(parser.parseBack(parser.parseToString(trace)), parser.parse(trace));
 * ```
 */
export const parser: {
  parse: typeof parse;
  parseToString: typeof parseToString;
  parseBack: typeof parseBack;
  parseBackRequestAndResponseFromString: typeof parseBack;
  parseExchanges: typeof parseExchanges;
  ExchangeStream: typeof ExchangeStream;
} = {
  parse,
  parseToString,
  parseBack,
  parseBackRequestAndResponseFromString: parseBack,
  parseExchanges,
  ExchangeStream,
};
