import { MAX_PREFIX_LENGTH, Prefix } from "./prefix.ts";
import {
  FILLER,
  isCertain,
  NO_BREAK_SPACE,
  OTHER,
  readTraceLine,
  type Shape,
  STAMP_SOURCE,
  type TraceLine,
} from "./trace_line.ts";

// deno-lint-ignore no-control-regex
const COLOUR = /\x1b(?:\[[\d;?]{0,40}[A-Za-z]|\][^\x07\x1b]{0,2000}(?:\x07|\x1b\\)|\(B)/g;
const FINAL_HEADING =
  /(?:=> Send|<= Recv) (?:SSL )?(?:header|data), \d+ bytes \(0x[\da-f]+\)[ \r]*$/;
const MARKER =
  /== Info:|(?:=> Send|<= Recv) (?:header|data|SSL data):|[*<>] |[{}] \[|\{"request"|curl: \(/g;
const FIRST_ROW = /(?<![\da-f])0000:(?: |\r?$)/;
// A time that follows a date is a logger's, not curl's.
const FINAL_STAMP = new RegExp(`(?<!\\d[-/]\\d\\d )${STAMP_SOURCE}$`);
// The columns of the progress meter, or the bar of `-#`. Neither ends its line.
const METER = /^(?:\r? *(?:\d+|--) +[\d.:kMGTPEdh \r-]{36,}|\r[#=O \r\d.,%-]{20,})/;
const METER_TITLE = /^ *(?:% Total +% Received|Dload +Upload|DL% UL%)/;
// Each try reads to the end of the line, so their number is bounded.
const MAX_TRIES = 24;
const ROW: Shape = { kind: "row", offset: 0, text: "" };

export interface FoundLine {
  line: TraceLine;
  /** The text before the line, where that is neither a known prefix nor the meter. */
  before: string;
  /** Whether the line stood behind a prefix that an earlier one had too. */
  hasPrefix?: true;
}

/** Finds curl's line within a line of input: behind a prefix, colours, the meter or a body. */
export class LineFinder {
  /** The prefix that two lines or more have shown. */
  #prefix: Prefix | undefined;
  /** What stood before the last line found in mid-line: a prefix, or an accident. */
  #candidate: Prefix | undefined;
  #coloured = false;
  #previous: Shape = OTHER;

  /** Whether lines now stand as curl wrote them. */
  get isPlain(): boolean {
    return !this.#prefix && !this.#coloured;
  }

  /** Says that plain rows were read without it. */
  skipRows(): void {
    this.#previous = ROW;
    this.#candidate = undefined;
  }

  /** Takes off the known prefix and colours, and leaves the rest whatever it looks like. */
  unwrap(input: string): string {
    const text = this.#coloured ? input.replace(COLOUR, "") : input;
    return this.#prefix?.strip(text) ?? this.#prefix?.stripLoosely(text) ?? text;
  }

  find(input: string, number: number, ended: boolean): FoundLine {
    const text = input.includes("\x1b") ? input.replace(COLOUR, "") : input;
    const read = (rest: string): TraceLine => readTraceLine(rest, number, ended);
    const found = this.#atStart(text, read) ?? this.#inMidLine(text, read);
    const { shape } = found.line;
    if (isCertain(shape)) this.#coloured = text !== input;
    // In saved output that has no colours of its own, these codes are a body's.
    else if (text !== input && shape.kind === "marked") found.line.whole = this.unwrap(input);
    if (shape.kind !== "other") this.#previous = shape;
    return found;
  }

  #atStart(text: string, read: Read): FoundLine | undefined {
    for (const prefix of [this.#prefix, this.#candidate]) {
      const rest = prefix?.strip(text) ?? prefix?.stripLoosely(text);
      if (rest === undefined) continue;
      const line = read(rest);
      if (!this.#fits(line)) continue;
      this.#prefix = prefix;
      this.#candidate = undefined;
      return { line, before: "", hasPrefix: true };
    }
    const line = read(text);
    if (!this.#fits(line)) return undefined;
    if (isCertain(line.shape)) this.#prefix = undefined;
    // A quote's `> ` is not the marker of a request.
    else if (this.#prefix?.strip(text) !== undefined) return undefined;
    this.#candidate = undefined;
    return { line, before: "" };
  }

  /** Whether a line is certain, or is what can follow the one before it. */
  #fits({ shape }: TraceLine): boolean {
    const previous = this.#previous;
    if (shape.kind === "row") return previous.kind === "row" || previous.kind === "heading";
    if (shape.kind === "marked" && previous.kind === "marked") {
      return shape.opens || shape.side === previous.side;
    }
    return isCertain(shape);
  }

  #inMidLine(input: string, read: Read): FoundLine {
    const loose = this.#prefix?.stripLoosely(input);
    const text = this.#prefix?.strip(input) ?? (loose && /^[<>\r]/.test(loose) ? loose : input);
    if (METER_TITLE.test(text)) return { line: { ...read(""), shape: FILLER }, before: "" };
    const meter = METER.exec(text)?.[0];
    if (meter) {
      // The meter's pattern also takes the digits of a time that follows it.
      const start = meter.length - (/\d\d:\d\d:\d\d\.\d{6} $/.exec(meter.slice(-16)) ? 16 : 0);
      const line = read(text.slice(start));
      if (line.shape.kind !== "other") return { line, before: "" };
      if (line.whole === "") return { line: { ...line, shape: FILLER }, before: "" };
    }
    const plain = read(text);
    // curl's own info line can quote anything, but a body without a line end can look like one.
    const quotes = plain.shape.kind === "info";
    for (const marker of this.#markers(text, quotes)) {
      const lead = text.slice(Math.max(0, marker - 100), marker);
      const start = marker - FINAL_STAMP.exec(lead)![0].length;
      const line = read(text.slice(start));
      const isStamped = line.at.time !== undefined && line.at.transfer !== undefined &&
        line.shape.kind !== "other";
      if (start === 0 || !(isCertain(line.shape) || line.shape.kind === "row" || isStamped)) {
        continue;
      }
      const before = input.slice(0, input.length - text.length + start);
      this.#candidate = before.length <= MAX_PREFIX_LENGTH ? new Prefix(before) : undefined;
      return { line, before: text.slice(0, start) };
    }
    if (text.includes(NO_BREAK_SPACE)) {
      // Text copied from a web page.
      const line = read(text.replaceAll(NO_BREAK_SPACE, " ").replace(/^ +/, ""));
      if (line.shape.kind !== "other") return { line, before: "" };
    }
    return { line: plain.shape.kind === "other" ? this.#doubtful(text, read) : plain, before: "" };
  }

  /** A line that nothing vouches for. Indented, it can still be the next line of a message. */
  #doubtful(text: string, read: Read): TraceLine {
    const unindented = read(text.replace(/^[ \t]+/, ""));
    if (this.#fits(unindented)) return unindented;
    return read((!this.#prefix && this.#candidate?.strip(text)) || text);
  }

  *#markers(text: string, onlyHeading: boolean): Generator<number> {
    const tail = Math.max(0, text.length - 100);
    const heading = text.slice(tail).search(FINAL_HEADING);
    if (heading >= 0) yield tail + heading;
    if (onlyHeading) return;
    const row = this.#previous.kind === "heading" ? text.search(FIRST_ROW) : -1;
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
}

type Read = (text: string) => TraceLine;
