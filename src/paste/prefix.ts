import type { Line } from "../input/line.ts";
import { findInMidLine, fits, isCertain } from "./markers.ts";
import { MAX_PREFIX_LENGTH, PrefixPattern } from "./prefix_pattern.ts";
import type { Log, Pass, Repair, Role } from "./repair.ts";

/** Finds curl's line behind a logger's prefix, an indent, a quote, or a body without a line end. */
export class Prefix implements Repair {
  readonly #log: Log;
  readonly #pass: Pass;
  /** The prefix that two lines or more have shown. */
  #known: PrefixPattern | undefined;
  /** What stood before the last line found in mid-line: a prefix, or an accident. */
  #candidate: PrefixPattern | undefined;

  constructor(log: Log, pass: Pass) {
    this.#log = log;
    this.#pass = pass;
  }

  get isIdle(): boolean {
    return !this.#known;
  }

  /** Says that lines without a prefix were read past it. */
  forget(): void {
    this.#candidate = undefined;
  }

  /** Takes off the known prefix, and leaves the rest whatever it looks like. */
  undo(line: Line): Line {
    return line.from(this.#known?.lengthIn(line.text) ?? 0);
  }

  /** The length of the line's prefix, where there is no doubt which one it must have. */
  certainLengthIn(text: string): number | undefined {
    if (this.#candidate) return undefined;
    return this.#known ? this.#known.exactLengthIn(text) : 0;
  }

  read(line: Line, role?: Role): void {
    if (role) return this.#pass(line, role);
    const start = this.#atStart(line.text);
    if (start === undefined) this.#readDoubtful(line);
    else this.#passFrom(line, start);
  }

  #fits(text: string): boolean {
    const { markOf, last } = this.#log;
    return fits(markOf(text), last, markOf);
  }

  #atStart(text: string): number | undefined {
    for (const prefix of [this.#known, this.#candidate]) {
      const length = prefix?.lengthIn(text);
      if (length === undefined || !this.#fits(text.slice(length))) continue;
      this.#known = prefix;
      this.#candidate = undefined;
      return length;
    }
    if (!this.#fits(text)) return undefined;
    if (isCertain(this.#log.markOf(text))) this.#known = undefined;
    // A quote's `> ` is not the marker of a request.
    else if (this.#known?.exactLengthIn(text) || this.#candidate?.exactLengthIn(text)) {
      return undefined;
    }
    this.#candidate = undefined;
    return 0;
  }

  #readDoubtful(line: Line): void {
    const { markOf, last } = this.#log;
    const loose = this.#known?.lengthIn(line.text) ?? 0;
    const known = this.#known?.exactLengthIn(line.text) ??
      (/[<>\r]/.test(line.text.charAt(loose)) ? loose : 0);
    const text = line.text.slice(known);
    const found = findInMidLine(text, markOf, last.kind === "heading");
    if (found >= 0 && !(this.#log.mayBeBody && isInString(text, found))) {
      const start = known + found;
      const before = line.text.slice(0, start);
      this.#candidate = start <= MAX_PREFIX_LENGTH ? new PrefixPattern(before) : undefined;
      if (known > 0) this.#log.setAside(line.slice(0, known));
      this.#pass(line.slice(known, start), "fragment");
      return this.#passLog(line.from(start));
    }
    // Indented, it can still be the next line of a message.
    const indent = /^[ \t]*/.exec(text)![0].length;
    if (indent > 0 && this.#fits(text.slice(indent))) return this.#passFrom(line, known + indent);
    const guess = known > 0 ? undefined : this.#candidate?.exactLengthIn(text);
    // Only a quote's marker is taken for a prefix on the word of one line.
    const isGuessed = markOf(text).kind === "other" || (guess !== undefined && text[0] === ">");
    this.#passFrom(line, known + (isGuessed ? guess ?? 0 : 0));
  }

  #passFrom(line: Line, start: number): void {
    if (start > 0) this.#log.setAside(line.slice(0, start));
    this.#passLog(line.from(start));
  }

  #passLog(line: Line): void {
    const mark = this.#log.markOf(line.text);
    // A quoted line of prose is no head that the next quoted line could continue.
    const isCurls = mark.kind === "marked" ? this.#fits(line.text) : mark.kind !== "other";
    if (isCurls) this.#log.last = mark;
    this.#log.hasTextSinceLast &&= !isCurls;
    this.#pass(line);
    this.#log.hasTextSinceLast = !isCurls;
  }
}

/** Whether a place lies between quotes, as in a JSON body that tells of a log. */
function isInString(text: string, index: number): boolean {
  if (!text.includes('"', index)) return false;
  const quotes = text.slice(0, index).replace(/\\.|[^"\\]+/g, "");
  return quotes.length % 2 === 1;
}
