import type { Side } from "../../core/exchange.ts";
import type { Dialect, DialectReader, DialectSink } from "../dialect.ts";
import type { Origin } from "../event.ts";
import { SPELLED_CR, type TraceLine, withoutCr } from "../trace_line.ts";

/** `curl -v` and `-vv`, and libcurl's `CURLOPT_VERBOSE`, which marks only a request's first line. */
export const verbose: Dialect = {
  detect: ([{ shape }]) => shape.kind === "marked" && shape.opens,
  open: (sink) => new VerboseReader(sink),
};

// A name may start with a digit too, but a line that does is far more likely a logger's time.
const FIELD = /^[A-Za-z_][\w!#$%&'*+.^`|~-]*:/;
// 7.15 logs a small body with its head, and the status line goes on where that body ends.
const GLUED_STATUS = /(?<=\S)HTTP\/1\.[01] \d{3}(?: [A-Za-z -]{1,40})?$/;
const MAX_UNMARKED = 10_000;

class VerboseReader implements DialectReader {
  readonly #sink: DialectSink;
  /** The side of the message that was opened last, and whether its head goes on. */
  #side: Side | undefined;
  #inHead = false;
  /** Lines after the request line: libcurl's headers, or another program's if a marked one follows. */
  #unmarked: TraceLine[] | undefined;
  #requestAt!: Origin;
  /** Whether the first line of the message showed that its CRs are spelled out. */
  #spellsCr = false;

  constructor(sink: DialectSink) {
    this.#sink = sink;
  }

  read(line: TraceLine): boolean {
    const { shape, at } = line;
    if (shape.kind === "marked") {
      const { side, opens } = shape;
      if (opens) this.#spellsCr = SPELLED_CR.test(shape.text);
      const text = this.#textOf(shape.text);
      if (opens) {
        this.flush();
        this.#side = side;
        this.#inHead = true;
        this.#requestAt = at;
        this.#unmarked = side === "request" ? [] : undefined;
      } else if (side === this.#side && this.#inHead) {
        this.#unmarked = undefined;
        if (text.trim() === "") this.#inHead = false;
      } else if (side === "request" && this.#side === side && GLUED_STATUS.test(text)) {
        const status = GLUED_STATUS.exec(text)![0];
        return this.read({
          ...line,
          shape: { ...shape, side: "response", text: status, opens: true },
        });
      } else if (side === "request" || !(text === "" || FIELD.test(text))) {
        // With ids, heads interleave; a line that could be a field or their end is let through.
        if (at.transfer === undefined) return this.#stray(line);
      }
      this.#emit(at, side, text, line.ended);
      return true;
    }
    if (shape.kind !== "other" && shape.kind !== "row") return shape.kind === "filler";
    if (!this.#unmarked) return this.#stray(line);
    const text = this.#textOf(line.whole);
    if (FIELD.test(text) && line.ended) this.#unmarked.push(line);
    const endsHead = text.trim() === "" && this.#unmarked.length > 0;
    if (endsHead || this.#unmarked.length === MAX_UNMARKED) this.#emitUnmarked(endsHead);
    return true;
  }

  flush(): void {
    if (this.#unmarked?.length) this.#emitUnmarked(false);
  }

  #textOf(line: string): string {
    return this.#spellsCr ? withoutCr(line).replace(SPELLED_CR, "") : withoutCr(line);
  }

  #emitUnmarked(endsHead: boolean): void {
    const at = this.#requestAt;
    for (const line of this.#unmarked!.splice(0)) {
      this.#emit({ ...at, line: line.at.line }, "request", this.#textOf(line.whole), true);
    }
    if (!endsHead) return;
    this.#emit(at, "request", "", true);
    this.#unmarked = undefined;
    this.#inHead = false;
  }

  // Line ends are restored as CRLF, so that a paste reads like the file that curl wrote.
  #emit(at: Origin, side: Side, text: string, ended: boolean): void {
    const line = text.trim() === "" ? "\r\n" : ended ? `${text}\r\n` : text;
    this.#sink.write({ kind: "header", at, side, text: line, view: "hidden" });
  }

  #stray({ at, whole, ended }: TraceLine): true {
    if (this.#side === "response" && !this.#inHead) {
      this.#sink.write({ kind: "printed", at, text: ended ? `${whole}\n` : whole });
    }
    return true;
  }
}
