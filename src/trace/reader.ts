import { ByteBuffer, CR, decodeLatin1, decodeLine, encodeLatin1, LF } from "../core/bytes.ts";
import { LimitError, type Limits } from "../core/limits.ts";
import type { Cursor } from "./dialect.ts";
import type { DialectName } from "./dialects.ts";
import { Echo, MISMATCH, WHOLE_LINE } from "./echo.ts";
import { Transcoder } from "../input/encoding.ts";
import type { EventSink } from "./event.ts";
import { LineFinder } from "./line_finder.ts";
import { MentionFilter } from "./mentions.ts";
import { Switchboard } from "./switchboard.ts";
import { OTHER, readTraceLine } from "./trace_line.ts";

const MAX_SUSPECTS = 16;
const MAX_SUSPECT_LENGTH = 100;

/** How the lines of a log are read. */
export interface ReadOptions {
  /** The dialect to read. Default: it is detected, anew wherever it changes. */
  input?: DialectName;
}

/** Cuts chunks of any size into lines, drops the echoed body, and passes the rest to a dialect. */
export class TraceReader {
  readonly #limits: Limits;
  readonly #transcoder = new Transcoder();
  readonly #finder = new LineFinder();
  readonly #mentions = new MentionFilter((line, before) => this.#switchboard.read(line, before));
  readonly #echo = new Echo();
  readonly #switchboard: Switchboard;
  readonly #cursor: Cursor = { bytes: new Uint8Array(0), position: 0, lines: 0 };
  /** The start of a line whose end has not come yet. */
  readonly #partial: ByteBuffer;
  /** The lines that match the echo so far; undefined once they are too many for an accident. */
  #suspects: [text: string, line: number][] | undefined;

  constructor(sink: EventSink, limits: Limits, { input: dialect }: ReadOptions) {
    this.#limits = limits;
    this.#partial = new ByteBuffer(limits.maxLineLength);
    this.#switchboard = new Switchboard(
      {
        write: (event) => sink.write(event),
        printedForms: () => sink.printedForms(),
        unprintedLength: () => sink.unprintedLength(),
        progress: (side) => sink.progress(side),
        expectEcho: (block, dotted) => {
          this.#echo.expect([...sink.printedForms(), block], dotted);
          this.#suspects = [];
        },
      },
      limits,
      dialect,
    );
  }

  /** The number of the line that was read last. */
  get line(): number {
    return this.#cursor.lines;
  }

  /** Whether any line was curl's beyond doubt. */
  get foundTrace(): boolean {
    return this.#switchboard.foundTrace;
  }

  write(chunk: Uint8Array): void {
    this.#split(this.#transcoder.write(chunk));
  }

  close(): void {
    this.#split(this.#transcoder.close());
    if (this.#cursor.lines === 0) this.#splitAtCrs();
    if (this.#partial.length > 0) this.#readPartial(false);
    this.#settleEcho(false);
    this.#mentions.release(!this.foundTrace);
    this.#switchboard.close();
  }

  #split(bytes: Uint8Array): void {
    const cursor = this.#cursor;
    cursor.bytes = bytes;
    cursor.position = 0;
    while (cursor.position < bytes.length) {
      if (this.#partial.length === 0 && this.#finder.isPlain && !this.#echo.isExpected) {
        this.#readBytes();
      }
      const start = cursor.position;
      const lineEnd = bytes.indexOf(LF, start);
      const end = lineEnd < 0 ? bytes.length : lineEnd;
      cursor.position = end + 1;
      this.#checkLength(this.#partial.length + end - start);
      if (lineEnd >= 0 && this.#partial.length === 0) {
        this.#readLine(bytes, start, end, true);
      } else if (lineEnd >= 0 || end > start) {
        this.#partial.append(bytes.subarray(start, end));
        if (lineEnd >= 0) this.#readPartial(true);
      }
    }
  }

  /** An input without any LF may end its lines with CR. */
  #splitAtCrs(): void {
    const whole = this.#partial.view().map((byte) => byte === CR ? LF : byte);
    this.#partial.length = 0;
    this.#split(whole);
  }

  #readBytes(): void {
    if (this.#mentions.isHolding || !this.#switchboard.readBytes(this.#cursor)) return;
    this.#finder.skipRows();
    if (!this.#echo.isExpected) this.#suspects = undefined;
  }

  #checkLength(length: number): void {
    if (length <= this.#limits.maxLineLength) return;
    this.#cursor.lines++;
    throw new LimitError("maxLineLength", this.#limits);
  }

  #readPartial(ended: boolean): void {
    const { bytes, length } = this.#partial;
    this.#partial.length = 0;
    this.#readLine(bytes, 0, length, ended);
  }

  #readLine(bytes: Uint8Array, start: number, end: number, ended: boolean): void {
    const number = ++this.#cursor.lines;
    if (this.#echo.isExpected && this.#skipEcho(bytes, start, end, ended)) return;
    this.#readText(decodeLine(bytes, start, end), number, ended);
  }

  #readText(text: string, number: number, ended: boolean): void {
    if (this.#switchboard.isVerbatim) {
      const whole = this.#finder.unwrap(text);
      const line = { ...readTraceLine("", number, ended), whole, shape: OTHER };
      if (this.#switchboard.readVerbatim(line)) return;
    }
    const found = this.#finder.find(text, number, ended);
    const { kind } = found.line.shape;
    // The progress meter, or another program's line, can stand between a block and its echo.
    if (kind !== "other" && kind !== "filler") this.#settleEcho(kind === "row");
    this.#mentions.read(found);
  }

  /** Returns true where the line is dealt with. */
  #skipEcho(input: Uint8Array, start: number, end: number, ended: boolean): boolean {
    const number = this.#cursor.lines;
    let bytes = input;
    if (!this.#finder.isPlain) {
      bytes = encodeLatin1(this.#finder.unwrap(decodeLatin1(input.subarray(start, end))));
      [start, end] = [0, bytes.length];
    }
    const result = this.#echo.match(bytes, start, end);
    if (result === MISMATCH) return false;
    if (result === WHOLE_LINE) {
      if (end - start > MAX_SUSPECT_LENGTH || this.#suspects?.length === MAX_SUSPECTS) {
        this.#suspects = undefined;
      }
      this.#suspects?.push([decodeLatin1(bytes.subarray(start, end)), number]);
      return true;
    }
    const rest = readTraceLine(decodeLine(bytes, result, end), number, ended);
    // A body of "<" also matches the start of "<= Recv data" where nothing was echoed.
    if (rest.shape.kind !== "heading" && rest.shape.kind !== "info") return false;
    this.#suspects = undefined;
    this.#switchboard.read(rest, "");
    return true;
  }

  /** What looked like the echo was the trace itself, if it broke off or if a row follows it. */
  #settleEcho(isBeforeRow: boolean): void {
    const wasEcho = !this.#echo.isExpected && !isBeforeRow;
    this.#echo.cancel();
    if (!this.#suspects?.length) return;
    if (wasEcho) return void (this.#suspects = undefined);
    for (const [text, number] of this.#suspects.splice(0)) {
      this.#switchboard.read(readTraceLine(text, number, true), "");
    }
    this.#echo.cancel();
  }
}
