import { Buffer } from "node:buffer";
import { parseExchanges } from "../../mod.ts";

/** The events of one kind that a log gives. */
export function eventsOf(log, kind) {
  const events = [];
  parseExchanges(log, { onEvent: (event) => event.kind === kind && events.push(event) });
  return events;
}

/** The clean lines of a log, with the way back to its bytes. */
export function cleanLinesOf(log) {
  const lines = [];
  parseExchanges(Buffer.from(log), { onLine: (line) => lines.push(line) });
  return lines;
}

/** The text that was taken for curl's output between the lines of a `-v` log. */
export function printedTextOf(log) {
  return [...new Set(eventsOf(log, "printed").map(({ output }) => output))]
    .map(({ text }) => text).join("");
}

/** All warnings, those of the exchanges last. */
export function warningsOf(log) {
  const warnings = [];
  const exchanges = parseExchanges(log, { onWarning: (warning) => warnings.push(warning) });
  return [...warnings, ...exchanges.flatMap((exchange) => exchange.warnings ?? [])];
}
