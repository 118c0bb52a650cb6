import { isCertain } from "../../paste/markers.ts";
import { isEmpty, isLoggersLine } from "../../paste/plain_text.ts";
import type { Course } from "../course.ts";
import type { DialectChooser } from "../dialect_chooser.ts";
import type { TraceEvent } from "../event.ts";
import { OTHER, type TraceLine } from "../trace_line.ts";
import { Command } from "./command.ts";
import { UnreadHttp } from "./unread_http.ts";

const FENCE = /^(?:> ?|\s){0,12}(?:```|~~~)[^`]*$/;
const PROSE =
  /^(?:#{1,6} \w|[*_]{0,2}[A-Za-z\xc3-\xef][^\s:=]{0,40}(?::[*_]{0,2}\s*$|(?: \S{1,80}){2}| \S{1,80}[:.?]\s*$))/;
/** PowerShell repeats the command in the record of its first line on standard error. */
const ERROR_RECORD = /^At .{0,300}:\d+ char:\d+/;
const BARE_PROMPT = /^\s*(?:[$#%>+] +)?$/;
const MAX_HELD = 2000;

/** Reads what stands around a log in a paste: commands, prose and fences. */
export class Surroundings {
  readonly #chooser: DialectChooser;
  readonly #course: Course;
  readonly #write: (event: TraceEvent) => void;
  readonly #unread: UnreadHttp;
  /** A command and its lines, then the text after it, while that all may still be a body. */
  #pending: { command: Command; lines: TraceLine[]; ownLines: number } | undefined;
  /** The line before this one, where it was not curl's. */
  #previous: string | undefined;
  /** Prose that nothing sets off. It ends a snippet only where a new one follows. */
  #prose: TraceLine | undefined;
  #isFenced = false;

  constructor(chooser: DialectChooser, course: Course, write: (event: TraceEvent) => void) {
    this.#chooser = chooser;
    this.#course = course;
    this.#write = write;
    this.#unread = new UnreadHttp(write);
  }

  /** Whether the last line was curl's. */
  get isIdle(): boolean {
    return this.#previous === undefined;
  }

  read(line: TraceLine): void {
    if (this.#pending && this.#holds(line)) return;
    const { shape } = line;
    const isText = shape.kind === "other" ||
      (shape.kind === "marked" && !shape.opens && !this.#chooser.isInMessage);
    if (isText && !this.#chooser.isVerbatim) return this.#readText(line);
    if (this.#previous !== undefined) this.#afterText(line);
    if (shape.kind === "info" && shape.opens && this.#course.phase === "reply") {
      this.#course.leave();
    }
    this.#chooser.read(line);
  }

  close(): void {
    while (this.#pending) this.#resolve(false);
    this.#chooser.close();
    this.#unread.close(this.#course.foundMessage);
  }

  #afterText({ shape }: TraceLine): void {
    const opens = shape.kind === "info"
      ? shape.opens
      : shape.kind === "marked" && shape.opens && shape.side === "request";
    if (this.#prose && opens) this.#endSnippet(this.#prose);
    this.#unread.end();
    this.#previous = this.#prose = undefined;
  }

  #readText(line: TraceLine): void {
    const { whole } = line;
    const course = this.#course;
    const previous = this.#previous;
    this.#previous = whole;
    const command = !ERROR_RECORD.test(previous ?? "") && Command.in(whole);
    if (command) {
      this.#pending = { command, lines: [line], ownLines: 1 };
      if (!command.goesOn && !course.isInBody) this.#resolve(false);
      return;
    }
    if (FENCE.test(whole) && (this.#isFenced || !course.isInBody)) {
      this.#isFenced = !this.#isFenced;
      this.#chooser.read(line);
      return this.#endSnippet(line);
    }
    if (!course.mayBeBody && !this.#chooser.isInMessage) this.#unread.read(line);
    this.#chooser.read(line);
    if (course.phase === "outside" || !PROSE.test(whole) || isLoggersLine(whole)) return;
    const isSetOff = previous !== undefined && isEmpty(previous);
    if (isSetOff && course.phase === "request") this.#endSnippet(line);
    else if (course.phase === "request") this.#prose ??= line;
    // A printed body can be prose too, so this is no boundary. It only lets the repairs look again.
    else if (isSetOff && !course.isInBody && /:[*_]*\s*$/.test(whole)) course.leave();
  }

  #endSnippet({ at }: TraceLine): void {
    this.#prose = undefined;
    this.#chooser.endSnippet(false);
    if (this.#course.foundMessage) this.#write({ kind: "boundary", at });
    this.#course.leave();
  }

  #holds(line: TraceLine): boolean {
    const pending = this.#pending!;
    const { command, lines } = pending;
    const { shape, whole } = line;
    if (isCertain(shape) || lines.length === MAX_HELD || FENCE.test(whole)) {
      const isClosing = shape.kind === "info" && shape.info.kind === "done";
      this.#resolve(isClosing && !this.#course.isClosed);
      return this.#pending !== undefined && this.#holds(line);
    }
    lines.push(line);
    if (command.goesOn) {
      command.add(whole);
      pending.ownLines++;
    }
    if (!command.goesOn && !this.#course.isInBody) this.#resolve(false);
    return true;
  }

  /** Amid printed text, a command is the body's own where the closing line or a page's end follows. */
  #resolve(isBeforeClosing: boolean): void {
    const { command, lines, ownLines } = this.#pending!;
    this.#pending = undefined;
    const course = this.#course;
    if (
      course.isInBody && (isBeforeClosing || lines.some(({ whole }) => /<\/html>/i.test(whole)))
    ) {
      for (const line of lines) this.#chooser.read({ ...line, shape: OTHER });
      return;
    }
    const [first] = lines;
    if (course.mayBeBody && !BARE_PROMPT.test(command.before)) {
      this.#chooser.readFragment({ ...first, shape: OTHER, whole: command.before, ended: false });
    }
    this.#prose = undefined;
    this.#chooser.endSnippet(true);
    this.#write({ kind: "command", at: first.at, text: command.text });
    course.leave();
    for (const line of lines.slice(ownLines)) this.read(line);
  }
}
