import { encodeLatin1 } from "../core/bytes.ts";
import type { Limits } from "../core/limits.ts";
import type { Line } from "../input/line.ts";
import { type Cursor, LineSplitter } from "../input/line_splitter.ts";
import type { Log, Role } from "../paste/repair.ts";
import { Repairs } from "../paste/repairs.ts";
import { Surroundings } from "./around/surroundings.ts";
import { Course } from "./course.ts";
import { DialectChooser } from "./dialect_chooser.ts";
import type { DialectName } from "./dialects.ts";
import type { EventSink, TraceEvent } from "./event.ts";
import type { ObservedLine, Observer } from "./observer.ts";
import { PrintedAfterBlock } from "./printed_body/after_block.ts";
import { PrintedOfKnownLength } from "./printed_body/of_known_length.ts";
import { OTHER, readTraceLine, shapeOf, type TraceLine, unstamped } from "./trace_line.ts";

/** How the lines of a log are read. */
export interface ReadOptions extends Observer {
  /** The dialect to read. Default: it is detected, anew wherever it changes. */
  input?: DialectName;
}

/** Turns bytes into events: it cuts lines, has them repaired, and gives them to a dialect. */
export class TraceReader {
  readonly #observer: Observer;
  readonly #splitter: LineSplitter;
  readonly #repairs: Repairs;
  readonly #afterBlock: PrintedAfterBlock;
  readonly #ofKnownLength: PrintedOfKnownLength;
  readonly #surroundings: Surroundings;
  readonly #chooser: DialectChooser;
  /** The line whose bytes were compared with the printed body, before it became a string. */
  #compared = 0;

  constructor(sink: EventSink, limits: Limits, options: ReadOptions) {
    const { input, onLine, onPlainLines, onEvent } = options;
    this.#observer = { onLine, onPlainLines };
    const course = new Course(sink);
    const ofKnownLength = this.#ofKnownLength = new PrintedOfKnownLength(course, {
      printed: (line) => this.#chooser.readFragment(this.#observe(line, "printed")),
      search: (line) => this.#repairs.search(line),
    });
    const write = (event: TraceEvent): void => {
      course.note(event);
      if (event.kind === "command") ofKnownLength.noteCommand();
      onEvent?.(event);
      sink.write(event);
    };
    const afterBlock = this.#afterBlock = new PrintedAfterBlock({
      log: (line) => this.#chooser.read(this.#observe(line, "log", traceLineOf(line))),
      printed: onLine && ((line) => void this.#observe(line, "printed")),
    });
    const chooser = this.#chooser = new DialectChooser(
      {
        write,
        printedForms: () => sink.printedForms(),
        unprintedLength: () => sink.unprintedLength(),
        progress: (side) => sink.progress(side),
        expectPrinted: (block, dotted) =>
          afterBlock.expect([...sink.printedForms(), block], dotted),
      },
      limits,
      input,
    );
    this.#surroundings = new Surroundings(chooser, course, write);
    const log: Log = {
      markOf: shapeOf,
      last: OTHER,
      hasTextSinceLast: false,
      get foundTrace() {
        return chooser.foundTrace;
      },
      get isUnderWay() {
        return course.phase !== "outside" || chooser.isInMessage;
      },
      get mayBeBody() {
        return course.mayBeBody;
      },
      setAside: (line) => void (onLine && this.#observe(line, "aside")),
      warn: ({ number }, reason) => write({ kind: "damage", at: unstamped(number), reason }),
    };
    this.#repairs = new Repairs(log, {
      read: (line, role) => this.#readClean(line, role),
      claims: () =>
        (afterBlock.isExpected && this.#compared !== this.line) || chooser.isVerbatim ||
        ofKnownLength.isExpected,
      claim: (line, given) => this.#claim(line, given),
    });
    this.#splitter = new LineSplitter(
      {
        readAhead: (cursor) => this.#readAhead(cursor),
        read: (bytes, start, end) => this.#read(bytes, start, end),
      },
      limits,
      onLine !== undefined,
    );
  }

  /** The number of the line that was read last. */
  get line(): number {
    return this.#splitter.count;
  }

  /** Whether any line was curl's beyond doubt. */
  get foundTrace(): boolean {
    return this.#chooser.foundTrace;
  }

  write(chunk: Uint8Array): void {
    this.#splitter.write(chunk);
  }

  close(): void {
    this.#splitter.close();
    this.#repairs.flush(() => {
      this.#afterBlock.settle(false);
      this.#ofKnownLength.close();
    });
    this.#surroundings.close();
  }

  /** The byte fast path. */
  #readAhead(cursor: Cursor): void {
    if (!this.#repairs.isIdle || this.#afterBlock.isExpected) return;
    if (!this.#surroundings.isIdle || this.#ofKnownLength.isHolding) return;
    const { onLine, onPlainLines } = this.#observer;
    const { position, lines } = cursor;
    if ((onLine && !onPlainLines) || !this.#chooser.readBytes(cursor)) return;
    this.#repairs.skipRows();
    if (!this.#afterBlock.isExpected) this.#afterBlock.confirm();
    const { offset } = this.#splitter;
    onPlainLines?.(offset, offset + cursor.position - position, lines + 1);
  }

  #read(bytes: Uint8Array, start: number, end: number): void {
    const { current } = this.#splitter;
    if (this.#afterBlock.isExpected && this.#repairs.isIdle) {
      if (this.#afterBlock.take(bytes, start, end, current)) return;
      this.#compared = this.line;
    }
    this.#repairs.read(current());
  }

  #claim(line: Line, given: Line): boolean {
    if (this.#afterBlock.isExpected && line.number !== this.#compared) {
      const bytes = encodeLatin1(line.text);
      if (this.#afterBlock.take(bytes, 0, bytes.length, () => line)) return true;
    }
    if (!this.#chooser.isVerbatim) {
      return this.#ofKnownLength.isExpected && this.#ofKnownLength.take(line, given);
    }
    const saved = textLineOf(line);
    if (!this.#chooser.readVerbatim(saved)) return false;
    this.#observe(line, "saved", saved);
    return true;
  }

  #readClean(line: Line, role: Role | undefined): void {
    const clean = role ? textLineOf(line) : traceLineOf(line);
    const { kind } = clean.shape;
    // Another program's line can stand between a block and its printed body.
    if (kind !== "other" && kind !== "filler") this.#afterBlock.settle(kind === "row");
    this.#observe(line, "log", clean);
    if (role === "fragment") this.#chooser.readFragment(clean);
    else if (role === "sent") this.#chooser.readSent(clean);
    else this.#surroundings.read(clean);
  }

  #observe(line: Line, role: ObservedLine["role"], clean = textLineOf(line)): TraceLine {
    const { text, ended, source } = line;
    this.#observer.onLine?.({
      text,
      shape: clean.shape,
      at: clean.at,
      ended,
      role,
      source: source!,
    });
    return clean;
  }
}

function traceLineOf({ text, number, ended }: Line): TraceLine {
  return readTraceLine(text, number, ended);
}

/** A line that is not curl's, whatever it looks like. */
function textLineOf({ text, number, ended }: Line): TraceLine {
  return { shape: OTHER, at: unstamped(number), whole: text, ended };
}
