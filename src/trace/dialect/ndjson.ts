import { decodeUtf8, encodeLatin1 } from "../../core/bytes.ts";
import type { Exchange } from "../../core/exchange.ts";
import { exchangeFromJson } from "../../core/exchange_json.ts";
import { isJsonObject, isTooDeep, parseJson } from "../../core/json.ts";
import { problem } from "../../core/problems.ts";
import type { Dialect } from "../dialect.ts";

/** Our own `--format ndjson` output. */
export const ndjson: Dialect = {
  detect: ([{ shape }]) => shape.kind === "record",
  open: (sink) => ({
    read({ shape, at, whole }) {
      if (shape.kind !== "record") return false;
      const record = readRecord(whole);
      if (typeof record !== "string") sink.write({ kind: "exchange", at, exchange: record });
      else sink.write({ kind: "damage", at, problem: problem("badRecord", record) });
      return true;
    },
    flush() {},
  }),
};

/** The exchange, or why there is none. */
function readRecord(line: string): Exchange | string {
  const text = /[\x80-\xff]/.test(line) ? decodeUtf8(encodeLatin1(line)) : line;
  if (text === undefined) return "it is not UTF-8";
  const json = parseJson(text);
  if (!isJsonObject(json) || isTooDeep(json)) return "it is not JSON";
  try {
    return exchangeFromJson(json);
  } catch (error) {
    return (error as Error).message;
  }
}
