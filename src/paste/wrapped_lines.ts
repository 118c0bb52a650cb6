import { Line } from "../input/line.ts";
import { isCertain, type Mark } from "./markers.ts";
import { isEmpty, isLoggersLine } from "./plain_text.ts";
import type { Log, Pass, Repair, Role } from "./repair.ts";

/** Where terminals and mail programs commonly end a line. */
const USUAL_WIDTHS = new Set([72, 76, 78, 80, 100, 120, 132]);
const MIN_WIDTH = 60;
/** Mail programs wrap between words, somewhere between these columns. */
const MAIL = { min: 70, max: 100 };
const MAX_PIECES = 20_000;
const CUT_REQUEST_LINE = /^[A-Z]{3,20}(?: (?:[/*]|https?:)\S*(?: H?T{0,2}P?\/?)?)? ?$/;
const CUT_HEADING =
  /(?:=>|<=)(?: (?:S|R)[ A-Za-z]{0,16}(?:, ?\d*(?: [ a-z]*(?:\([\da-fx]*)?)?)?)?\r?$/;
const NO_TAIL = /^\s*(?:```|~~~|\.\.\.|\[\.\.\.|\$ |\xe2\x80\xa6|[{[]\s*$|<[!a-z]+[ >])/;
const FIELD = /^[^\s:;,=]{1,60}:(?: |\r?$)/;
const GUESSED = "the next line was taken for the wrapped rest of this one";

/**
 * Joins a line that a terminal or a mail program has wrapped. A line waits for the next only where
 * something shows that it may be cut: it has lost the CR that curl gave it, it breaks off within a
 * start line or a heading, or it is the widest so far and ends at a usual width.
 */
export class WrappedLines implements Repair {
  readonly #log: Log;
  readonly #pass: Pass;
  /** The first piece of a line, and those that may be its rest. */
  #pieces: Line[] = [];
  /** What goes between each piece and the next. */
  #glues: string[] = [];
  /** Whether the pieces break off within a start line or a heading, and whether they have mended one. */
  #isCut = false;
  #isProven = false;
  /** Whether only a known wording would show that the pieces belong together. */
  #needsWording = false;
  /** Whether the pieces so far end where a terminal would cut, also within a word. */
  #isAtEdge = false;
  /** The widest of curl's lines, with and without its prefix. Nothing narrower is an edge. */
  #widest = 0;
  #widestText = 0;
  /** The way of wrapping that the log has shown. */
  #wrapping: "edge" | "words" | undefined;
  #head: "marked" | "unmarked" | undefined;
  /** Whether a CR is only the file's line end, and so does not show that a header line is whole. */
  #allHaveCr = false;

  constructor(log: Log, pass: Pass) {
    this.#log = log;
    this.#pass = pass;
  }

  get isIdle(): boolean {
    return this.#pieces.length === 0;
  }

  read(line: Line, role?: Role): void {
    if (role) {
      this.#release(role === "fragment");
      return this.#pass(line, role);
    }
    const mark = this.#log.markOf(line.text);
    if (this.#pieces.length > 0) {
      if (this.#takesAsRest(line, mark)) return;
      this.#release(mark.kind !== "other" || this.#head === "unmarked");
    }
    if (this.#mayBeCut(line, mark)) this.#pieces.push(line);
    else this.#pass(line);
  }

  flush(): void {
    this.#release(false);
  }

  #mayBeCut({ text, margin, ended }: Line, mark: Mark): boolean {
    this.#isCut = this.#isAtEdge = this.#needsWording = false;
    const hasCr = text.charCodeAt(text.length - 1) === 13;
    switch (mark.kind) {
      case "marked":
        this.#isCut = !this.#head && !mark.opens && CUT_REQUEST_LINE.test(mark.text);
        if (mark.opens || this.#isCut) this.#head = mark.side === "request" ? "unmarked" : "marked";
        else this.#head &&= mark.text === "" ? undefined : "marked";
        break;
      case "info":
        if (!mark.isKnown) break;
        this.#allHaveCr = hasCr;
        if (mark.opens || this.#head === "unmarked") this.#head = undefined;
        break;
      case "other":
        if (isEmpty(text)) this.#head = undefined;
        this.#isCut = margin + text.length >= MIN_WIDTH && CUT_HEADING.test(text.slice(-60));
        if (this.#head !== "unmarked" && !this.#isCut) return false;
        break;
      case "heading":
      case "row":
        // The byte fast path may not show these at all, so they must not count.
        if (margin === 0 && (mark.kind === "row" || text[0] === "<" || text[0] === "=")) {
          return false;
        }
        break;
      case "record":
      case "filler":
        return false;
    }
    const width = text.length - (hasCr ? 1 : 0);
    const isWidest = margin + width >= this.#widest;
    if (margin + width > this.#widest && this.#wrapping === "edge") this.#wrapping = undefined;
    if (isWidest) this.#widest = margin + width;
    if (width > this.#widestText) this.#widestText = width;
    if (!ended || mark.kind === "heading") return false;
    if (this.#isCut) return true;
    if (this.#head && mark.kind !== "info") {
      return !hasCr || (this.#allHaveCr && text.charCodeAt(text.length - 2) !== 13);
    }
    if (mark.kind === "marked") return false;
    // The text behind a line of known wording is more likely a body or curl's advice.
    const isKnown = mark.kind === "info" && mark.isKnown;
    if (isKnown && (this.#log.mayBeBody || !(mark.opens || this.#wrapping))) return false;
    this.#needsWording = mark.kind === "info" && !isKnown && !this.#wrapping;
    if (this.#wrapping) return margin + width > this.#widest / 2;
    return isWidest && (USUAL_WIDTHS.has(margin + width) || USUAL_WIDTHS.has(width));
  }

  #takesAsRest(line: Line, mark: Mark): boolean {
    const pieces = this.#pieces;
    const { text } = line;
    const isCurls = mark.kind === "marked" || mark.kind === "row" || isCertain(mark) ||
      (mark.kind === "info" && !this.#head);
    // `-i` prints each line of a head again.
    const isCopy = pieces[0].text.slice(2) === text;
    if (isCurls || isCopy || pieces.length === MAX_PIECES) return false;
    // The prefix counts where it was there before the wrapping, and so is missing from the rest.
    const last = pieces.at(-1)!;
    const hasOwnPrefix = line.margin > 0;
    const width = columns(last.text) + (hasOwnPrefix ? 0 : last.margin);
    const widest = hasOwnPrefix ? this.#widestText : this.#widest;
    const isFull = width >= MIN_WIDTH && width + extraBytes(last.text) >= widest && width <= widest;
    const isEdge = isFull && (this.#wrapping === "edge" || this.#isAtEdge ||
      (!this.#wrapping && (USUAL_WIDTHS.has(width) || width % 10 === 0)));
    if (isEmpty(text)) {
      if (!isEdge || text === "" || last.text.endsWith("\r") || this.#head !== "unmarked") {
        return false;
      }
    } else if (!this.#isCut) {
      const looksOwn = isLoggersLine(text) || NO_TAIL.test(text) || FIELD.test(text);
      if (looksOwn && (!isEdge || this.#head === "unmarked" && FIELD.test(text))) return false;
      const wouldOverflow = widest <= MAIL.max &&
        width + 1 + text.trimStart().search(/\s|$/) > Math.max(widest, MAIL.min);
      const mayBeWords = this.#head ? wouldOverflow : wouldOverflow && this.#wrapping !== undefined;
      if (!isEdge && !(isFull && this.#head) && !mayBeWords) return false;
    }
    this.#isAtEdge = isEdge || (isFull && width > 80 && this.#wrapping !== "words");
    this.#glues.push(this.#glue(last.text, text, isFull));
    pieces.push(line);
    if (this.#isCut && /HTTP\/\d|\)/.test(last.text.slice(-8) + text.slice(-12))) {
      this.#isCut = !isCertain(this.#log.markOf(this.#joined().text));
      this.#isProven = !this.#isCut;
    }
    return true;
  }

  /** Wrapping between words drops the space there. */
  #glue(before: string, after: string, isFull: boolean): string {
    const end = before.slice(-40).replace(/\r$/, "");
    if (end.endsWith(" ") || /^[ \r]/.test(after)) return "";
    if (this.#isCut && after.startsWith("HTTP/")) return " ";
    if (this.#isAtEdge) return "";
    // A word that is wider than a line is cut after all.
    return isFull && !end.includes(" ") ? "" : " ";
  }

  #joined(): Line {
    const last = this.#pieces.length - 1;
    return Line.join(
      this.#pieces.flatMap((piece, index) =>
        index === last
          ? [piece]
          : [piece.slice(0, piece.text.replace(/\r$/, "").length), this.#glues[index]]
      ),
    );
  }

  /** `goesOn` says that the log goes on after the pieces, as it would not after prose. */
  #release(goesOn: boolean): void {
    const pieces = this.#pieces;
    if (pieces.length === 0) return;
    const isSure = this.#isProven || (this.#isAtEdge && !this.#glues.includes(" "));
    const joins = pieces.length > 1 && !this.#isCut && (isSure || goesOn) &&
      (!this.#needsWording || isCertain(this.#log.markOf(this.#joined().text)));
    const lines = joins ? [this.#joined()] : pieces;
    const isGuess = joins && !isSure && this.#head !== undefined;
    if (joins) this.#wrapping ??= this.#isAtEdge ? "edge" : "words";
    if (this.#isCut) this.#head = undefined;
    this.#pieces = [];
    this.#glues = [];
    this.#isProven = false;
    for (const line of lines) this.#pass(line);
    if (isGuess) this.#log.warn(lines[0], GUESSED);
  }
}

/** The bytes of UTF-8 that take no column. */
function extraBytes(text: string): number {
  return text.match(/[\x80-\xbf]/g)?.length ?? 0;
}

function columns(text: string): number {
  return text.length - extraBytes(text) - (text.endsWith("\r") ? 1 : 0);
}
