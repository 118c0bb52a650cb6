import type { Line } from "../../input/line.ts";
import { holdsCertainLine, isCertain } from "../../paste/markers.ts";
import { isEmpty } from "../../paste/plain_text.ts";
import { withoutMeter } from "../../paste/progress_meter.ts";
import { Command } from "../around/command.ts";
import type { Course } from "../course.ts";
import type { Info } from "../info.ts";
import { type Shape, shapeOf } from "../trace_line.ts";

/** curl's output reaches a pipe or a file in blocks, so its log stands only between two of them. */
const BLOCK = 4096;
const MAX_HELD = 1024 * 1024;
/** What the same run of curl says next, where it has printed nothing. */
const GOES_ON = new Set<Info["kind"]>(["pool", "reusing", "redirect", "retry", "done", "exit"]);

/** Where lines go once it is clear what they are. */
export interface Verdicts {
  printed(line: Line): void;
  /** Looks for curl's line in it, as if it had never been held. */
  search(line: Line): void;
}

/**
 * Recognises a body that looks like a log under `curl -v 2>&1`. From the first line that would be
 * taken for curl's, it holds the text until it has the body's length. That is the body if a log
 * could go on there. With `-o` nothing is printed, and then what it held is the log itself.
 */
export class PrintedOfKnownLength {
  readonly #course: Course;
  readonly #verdicts: Verdicts;
  /** The lines as they came, and in pieces as they read if they are the body. */
  #given: Line[] = [];
  #pieces: [Line, isBody: boolean][] = [];
  #owed = 0;
  #offset = 0;
  #isClosed = false;
  /** False once a try has failed, which shows that this command's bodies go elsewhere. */
  #printsBodies = true;
  /** No line is held twice, which keeps the time linear. */
  #isReplaying = false;

  constructor(course: Course, verdicts: Verdicts) {
    this.#course = course;
    this.#verdicts = verdicts;
  }

  get isHolding(): boolean {
    return this.#given.length > 0;
  }

  get isExpected(): boolean {
    if (this.isHolding) return true;
    const course = this.#course;
    return course.isAfterHead && this.#printsBodies && !this.#isReplaying &&
      (course.hasPrintedText || !course.isStructured) && course.owed > 0;
  }

  noteCommand(): void {
    this.#printsBodies = true;
  }

  /** Returns true where the line is dealt with. `given` is the line with its prefix. */
  take(content: Line, given: Line): boolean {
    const line = withoutMeter(content);
    if (!this.isHolding) {
      const course = this.#course;
      this.#owed = course.owed;
      this.#offset = course.printedLength;
      this.#isClosed = course.isClosed;
      if (this.#owed > MAX_HELD || !this.#isDoubtful(line.text)) return false;
    } else if (this.#owed === 0) {
      this.#release(this.#mayFollow(line.text));
      return false;
    }
    this.#given.push(given);
    this.#add(line);
    return true;
  }

  close(): void {
    if (this.isHolding) this.#release(this.#owed === 0);
  }

  #isDoubtful(text: string): boolean {
    const shape = shapeOf(text);
    if (shape.kind === "filler") return false;
    if (shape.kind === "info" && shape.isKnown && !this.#course.hasPrintedText) {
      return this.#isClosed ? !GOES_ON.has(shape.info.kind) : shape.opens;
    }
    if (shape.kind === "info" && shape.isKnown) return this.#isClosed || shape.opens;
    // Before anything is printed, this is the next reply of a retry or an upgrade.
    if (shape.kind === "marked" && !this.#isClosed && this.#owed < text.length) return false;
    return holdsCertainLine(text, shapeOf) ||
      (this.#course.hasPrintedText && Command.in(text) !== undefined);
  }

  #add(line: Line): void {
    const { text, ended } = line;
    const size = text.length + (ended ? 1 : 0);
    let end = this.#isClosed ? Infinity : (BLOCK - this.#offset % BLOCK) % BLOCK;
    if (this.#offset === 0 && end === 0) end = BLOCK;
    while (end < text.length && !isAside(shapeOf(text.slice(end, end + BLOCK)))) end += BLOCK;
    const isInterrupted = end < Math.min(text.length, this.#owed);
    const length = isInterrupted ? end : Math.min(size, this.#owed);
    this.#owed -= length;
    this.#offset += length;
    if (length === size) return void this.#pieces.push([line, true]);
    const rest = line.from(length);
    this.#pieces.push([line.slice(0, length), true], [rest, false]);
    if (isInterrupted) this.#isClosed ||= isClosing(shapeOf(rest.text));
    else this.#release(this.#mayFollowInLine(rest.text));
  }

  /** After a body without a line end: curl's line, a prompt, or the line end of an editor. */
  #mayFollowInLine(rest: string): boolean {
    if (isEmpty(rest)) return this.#course.hasPrintedText;
    return isCertain(shapeOf(rest)) || /^% *\r?$|^\S*[$#] /.test(rest);
  }

  /** Whether a line can stand after a whole body, rather than in the middle of a log. */
  #mayFollow(text: string): boolean {
    const shape = shapeOf(text);
    if (isClosing(shape)) return !this.#isClosed;
    if (shape.kind !== "info") return shape.kind === "other" || shape.kind === "filler";
    const last = shapeOf(this.#pieces.at(-1)![0].text);
    return this.#isClosed && (last.kind === "other" || isClosing(last));
  }

  #release(isBody: boolean): void {
    const [given, pieces] = [this.#given, this.#pieces];
    this.#given = [];
    this.#pieces = [];
    // A first line that is too long was never held back, and says nothing about later bodies.
    if (!isBody && given.length > 1) this.#printsBodies = false;
    this.#isReplaying = true;
    for (const [line, isPrinted] of isBody ? pieces : given.map((line) => [line, false] as const)) {
      if (!isPrinted) this.#verdicts.search(line);
      else if (line.text !== "" || line.ended) this.#verdicts.printed(line);
    }
    this.#isReplaying = false;
  }
}

function isClosing(shape: Shape): boolean {
  return shape.kind === "info" && shape.info.kind === "done";
}

/** What curl logs while it receives a body. */
function isAside(shape: Shape): boolean {
  return shape.kind === "filler" || (shape.kind === "info" && shape.isKnown && !shape.opens);
}
