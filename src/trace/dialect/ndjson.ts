import { reinterpretText } from "../../core/bytes.ts";
import { exchangeFromJson } from "../../core/exchange_json.ts";
import type { Dialect } from "../dialect.ts";

/** Our own `--format ndjson` output. */
export const ndjson: Dialect = {
  // An API's own JSON can start with "request" too.
  detect: ([{ shape, whole }]) => shape.kind === "record" && whole.includes('"httpVersion"'),
  open: (sink) => ({
    read({ shape, at, whole }) {
      if (shape.kind !== "record") return false;
      let exchange;
      try {
        exchange = exchangeFromJson(JSON.parse(reinterpretText(whole)));
      } catch (error) {
        const cause = error instanceof SyntaxError ? "it is not JSON" : (error as Error).message;
        sink.write({ kind: "damage", at, reason: `the record is left out: ${cause}` });
        return true;
      }
      sink.write({ kind: "exchange", at, exchange });
      return true;
    },
    flush() {},
  }),
};
