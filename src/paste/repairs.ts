import type { Line } from "../input/line.ts";
import { Colours, withoutColours } from "./colours.ts";
import { DoubleSpacing } from "./double_spacing.ts";
import { EscapedString } from "./escaped_string.ts";
import { HtmlEntities, withoutMarkup } from "./html_entities.ts";
import { findLabel } from "./label.ts";
import { LostMarkers } from "./lost_markers.ts";
import { fits, holdsCertainLine, isCertain } from "./markers.ts";
import { noBreakSpaces } from "./no_break_spaces.ts";
import { Prefix } from "./prefix.ts";
import { progressMeter } from "./progress_meter.ts";
import type { Log, Pass, Repair } from "./repair.ts";
import { shownRequestBody } from "./shown_request_body.ts";
import { SpelledLineEnds } from "./spelled_line_ends.ts";
import { StartLinesInProse } from "./start_lines_in_prose.ts";
import { WrappedJson } from "./wrapped_json.ts";
import { WrappedLines } from "./wrapped_lines.ts";

const ROW = { kind: "row", text: "" } as const;
// A header as curl wrote it, whose value is its own. `grep --color` erases to the end of the line.
// deno-lint-ignore no-control-regex
const WHOLE_FIELD = /^[<>] [\w-]+: (?![^]*\x1b\[K)[^\r]*\r$/;

/** The reader of the clean lines. */
export interface CleanReader {
  read: Pass;
  /** True while a line may be a body's, and so must be offered to `claim` before it is searched. */
  claims(): boolean;
  /** Returns true where it has taken the line. `given` is what to pass to `search` after all. */
  claim(line: Line, given: Line): boolean;
}

/** All repairs, in their order. */
export class Repairs {
  readonly #log: Log;
  readonly #reader: CleanReader;
  /** From the first to the last. */
  readonly #all: Repair[] = [];
  readonly #colours: Colours;
  readonly #prefix: Prefix;
  readonly #spacing: DoubleSpacing;
  readonly #wrapped: WrappedLines;
  readonly #first: Pass;
  /** All but the two that the short cut also passes. */
  readonly #others: Repair[];
  #areOthersIdle = true;
  /** How far the lines look like a request in `--raw` output, which follows an empty line. */
  #saved: "ahead" | "head" | "body" | undefined = "ahead";

  /** The chain is built from its end. */
  constructor(log: Log, reader: CleanReader) {
    this.#log = log;
    this.#reader = reader;
    const add = (repair: Repair): Pass => {
      this.#all.unshift(repair);
      return repair.read.bind(repair);
    };
    const showsLog = (line: Line): boolean => {
      const { text } = withoutColours(line);
      return holdsCertainLine(text, log.markOf) || findLabel(text, log.markOf) !== undefined;
    };
    const showsEscapedLog = (line: Line): boolean =>
      showsLog(line) || showsLog(withoutMarkup(line));
    let next = add(this.#wrapped = new WrappedLines(log, reader.read));
    next = add(shownRequestBody(log, next));
    next = add(new StartLinesInProse(log, next));
    next = add(this.#spacing = new DoubleSpacing(log, next));
    next = add(noBreakSpaces(log, next));
    next = add(this.#prefix = new Prefix(log, next));
    next = add(new LostMarkers(log, next));
    next = add(progressMeter(next));
    next = add(new SpelledLineEnds(log, next));
    add(this.#colours = new Colours(log, next));
    // A body is set apart before lines are searched, but after what was done to all text is undone.
    next = (line) => this.#offer(line);
    // JSON can hold HTML, and HTML can hold JSON.
    next = add(new EscapedString(log, next, showsLog));
    next = add(new HtmlEntities(log, next, showsLog));
    const strings = new EscapedString(log, next, showsEscapedLog);
    this.#first = add(new WrappedJson(log, add(strings), () => !strings.isIdle));
    this.#others = this.#all.filter((repair) =>
      repair !== this.#prefix && repair !== this.#wrapped
    );
  }

  /** Whether lines now stand as curl wrote them, and none is held. */
  get isIdle(): boolean {
    return this.#areOthersIdle && this.#prefix.isIdle && this.#wrapped.isIdle;
  }

  /** Says that plain rows were read without the repairs. */
  skipRows(): void {
    this.#log.last = ROW;
    this.#prefix.forget();
  }

  read(line: Line): void {
    if (this.#startsSavedBody(line.text)) return this.#reader.read(line);
    if (this.#areOthersIdle && !this.#reader.claims() && this.#takeShortCut(line)) return;
    this.#first(line);
    this.#areOthersIdle = this.#others.every((repair) => repair.isIdle);
  }

  /** Nothing but its place shows that the first line of a saved body is one. */
  #startsSavedBody(text: string): boolean {
    const place = this.#saved;
    if (text[0] !== ">") this.#saved = text === "" || text === "\r" ? "ahead" : undefined;
    else if (place === "head") this.#saved = text === "> \r" ? "body" : "head";
    else this.#saved = place === "ahead" && isCertain(this.#log.markOf(text)) ? "head" : undefined;
    return place === "body" && text.startsWith("> ") && this.isIdle && !this.#reader.claims() &&
      !isCertain(this.#log.markOf(text));
  }

  /** Most lines stand as curl wrote them, at most behind a known prefix, and skip the chain. */
  #takeShortCut(line: Line): boolean {
    const log = this.#log;
    const start = this.#prefix.certainLengthIn(line.text);
    if (start === undefined) return false;
    const own = line.from(start);
    const mark = log.markOf(own.text);
    const isUntouched = mark.isUntouched || (start === 0 && WHOLE_FIELD.test(own.text));
    if (!isUntouched || !fits(mark, log.last, log.markOf)) return false;
    if (start > 0 && line.source) log.setAside(line.slice(0, start));
    log.last = mark;
    log.hasTextSinceLast = false;
    this.#wrapped.readMarked(own, mark);
    return true;
  }

  /** Looks for curl's line in one that is no body's. */
  search(line: Line): void {
    this.#colours.read(line);
  }

  /** Hands on what is held. `flushClaimed` is called in the place of `claim` in the chain. */
  flush(flushClaimed: () => void): void {
    for (const repair of this.#all) {
      if (repair === this.#colours) flushClaimed();
      repair.flush?.();
    }
  }

  #offer(line: Line): void {
    if (!this.#reader.claims()) return this.search(line);
    const bare = this.#colours.undo(line);
    const content = this.#prefix.undo(bare);
    if (this.#spacing.drops(content)) return;
    if (!this.#reader.claim(content, line)) return this.search(line);
    this.#spacing.skip();
    if (content !== bare) this.#log.setAside(bare.slice(0, content.margin - bare.margin));
  }
}
