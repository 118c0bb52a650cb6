/** What the repairs know of curl's lines, and how they find one within a line of input. */

import type { Side } from "../core/exchange.ts";
import { MAX_PREFIX_LENGTH } from "./prefix_pattern.ts";

/** What a line is, by curl's own markers. `trace/` reads the rest of it. */
export type Mark = Kind & {
  /** True where `isUntouched` holds. It is kept here, as marks are remembered and lines repeat. */
  isUntouched?: boolean;
};

type Kind =
  | { kind: "info"; isKnown: boolean; opens: boolean }
  | { kind: "marked"; side: Side; text: string; opens: boolean }
  | { kind: "heading"; part: string }
  | { kind: "labelled"; part: string; text: string }
  | { kind: "row"; text: string }
  | { kind: "filler" | "record" | "other" };

export type MarkOf = (text: string) => Mark;

/** The time and ids that curl puts before a line, or git's time and source position. */
export const STAMP_SOURCE: string =
  /(?:(\d\d):(\d\d):(\d\d)\.(\d{6}) (?:[\w-]{1,20}\.c:\d{1,6} {1,24})?)?(?:\[(\d{1,9}|x)-(\d{1,9}|x)\] )?/
    .source;
// A time that follows a date is a logger's, not curl's.
const FINAL_STAMP = new RegExp(`(?<!\\d[-/]\\d\\d )${STAMP_SOURCE}$`);
const FINAL_HEADING =
  /(?:=> Send|<= Recv) (?:SSL )?(?:header|data), \d+ bytes \(0x[\da-f]+\)[ \r]*$/;
const MARKER =
  /== Info:|(?:=> Send|<= Recv) (?:header|data|SSL data):|[*<>] |[{}] \[|\{"request"|curl(?:\.exe)?: \(/g;
const MAY_HOLD_MARKER = /[*<>=] |[{}] \[|\{"request"|: \(|0000:/;
const FIRST_ROW = /(?<![\da-f])0000:(?: |\r?$)/;
/** The start of a dump's row, behind whatever prefix. What follows it is a message's own text. */
export const ROW_START: RegExp = /(?:^|\s)(?:[\da-f]{4,12}|Send data|Recv data): /;
/** What is left of a string that was copied without its quotes. */
export const ESCAPED_BREAK: RegExp = /\\n(?:[*<>] |0000: )/;
const TOUCHED = new RegExp(`[\\x1b\\xc2]|\\r[^\\r]|#015|\\^M|<br|${ESCAPED_BREAK.source}`);
// Each try reads to the end of the line, so their number is bounded.
const MAX_TRIES = 24;

/** Whether a line that starts as curl's holds nothing that a repair might undo. */
export function isUntouched(text: string): boolean {
  return !TOUCHED.test(text);
}

/** Whether a line is curl's beyond doubt. Prose and other programs also write `* ` and `> `. */
export function isCertain(mark: Mark): boolean {
  switch (mark.kind) {
    case "info":
      return mark.isKnown;
    case "marked":
      return mark.opens;
    case "row":
    case "other":
      return false;
    default:
      return true;
  }
}

/** Whether a line is certain, or is what can follow the one before it. */
export function fits(mark: Mark, previous: Mark, markOf: MarkOf): boolean {
  if (mark.kind === "row") return previous.kind === "row" || previous.kind === "heading";
  if (mark.kind !== "marked" || mark.opens) return isCertain(mark);
  if (previous.kind !== "marked" || mark.side !== previous.side) return false;
  // A second marker shows that the first is a quote's, unless a saved request's body starts here.
  const { text } = mark;
  if (text === "" || text >= "A" || (previous.text === "" && text[0] !== "<")) return true;
  return !holdsCertainLine(text, markOf);
}

/** Where one of curl's lines starts behind other text, or -1. */
export function findInMidLine(text: string, markOf: MarkOf, afterHeading = false): number {
  if (!MAY_HOLD_MARKER.test(text)) return -1;
  // curl's own info line can quote anything, but a body without a line end can look like one.
  const onlyHeading = markOf(text).kind === "info";
  for (const marker of markers(text, onlyHeading, afterHeading)) {
    const [stamp, hours, , , , transfer] = FINAL_STAMP.exec(
      text.slice(Math.max(0, marker - 100), marker),
    )!;
    const start = marker - stamp.length;
    if (start === 0) continue;
    const mark = markOf(text.slice(start));
    const isStamped = hours && transfer && transfer !== "x" && mark.kind !== "other";
    if (isCertain(mark) || mark.kind === "row" || isStamped) return start;
  }
  return -1;
}

export function holdsCertainLine(text: string, markOf: MarkOf): boolean {
  return isCertain(markOf(text)) || findInMidLine(text, markOf) >= 0;
}

/** Whether a line is a saved exchange, whose strings hold bodies and are no wrapping of a log. */
export function holdsRecord(text: string, markOf: MarkOf): boolean {
  const start = text.slice(0, MAX_PREFIX_LENGTH).indexOf("{");
  return start >= 0 && markOf(text.slice(start)).kind === "record";
}

function* markers(text: string, onlyHeading: boolean, afterHeading: boolean): Generator<number> {
  const tail = Math.max(0, text.length - 100);
  const heading = text.slice(tail).search(FINAL_HEADING);
  if (heading >= 0) yield tail + heading;
  if (onlyHeading) return;
  const row = afterHeading ? text.search(FIRST_ROW) : -1;
  if (row >= 0) yield row;
  // A prefix leaves the marker near the start of the line, a body near its end.
  const far = Math.max(MAX_PREFIX_LENGTH, text.length - MAX_PREFIX_LENGTH);
  let tries = 0;
  for (const { index } of text.slice(0, MAX_PREFIX_LENGTH + 20).matchAll(MARKER)) {
    if (tries++ < MAX_TRIES) yield index;
  }
  const nearEnd = [...text.slice(far).matchAll(MARKER)].slice(-MAX_TRIES);
  for (const { index } of nearEnd) yield far + index;
}
