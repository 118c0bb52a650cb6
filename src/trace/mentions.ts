import type { FoundLine } from "./line_finder.ts";
import { OTHER, type TraceLine } from "./trace_line.ts";

const WORD_GAP = " `\"'(";
// PowerShell puts six lines of its own after the first of a log.
const MAX_HELD = 12;

/**
 * Prose also holds start lines: "why do I get < HTTP/1.1 404?". One that stands behind other words
 * is held back until the lines after it show whether a message follows.
 */
export class MentionFilter {
  readonly #pass: (line: TraceLine, before: string) => void;
  /** The doubtful line, and the lines after it that are not curl's. */
  #held: FoundLine[] = [];

  constructor(pass: (line: TraceLine, before: string) => void) {
    this.#pass = pass;
  }

  get isHolding(): boolean {
    return this.#held.length > 0;
  }

  read(found: FoundLine): void {
    if (this.isHolding) {
      const isMessage = continues(this.#held, found);
      const isOpen = found.line.shape.kind === "other" && this.#held.length < MAX_HELD;
      if (!isMessage && isOpen) return void this.#held.push(found);
      this.release(isMessage);
    }
    if (mayBeMention(found)) this.#held.push(found);
    else this.#pass(found.line, found.before);
  }

  /** Hands on what is held, as the start of a message or as prose. */
  release(isMessage: boolean): void {
    for (const { line, before } of this.#held.splice(0)) {
      if (isMessage) this.#pass(line, before);
      else this.#pass({ ...line, shape: OTHER, whole: before + line.whole }, "");
    }
  }
}

function mayBeMention({ line: { shape }, before }: FoundLine): boolean {
  return before !== "" && shape.kind === "marked" && shape.opens &&
    WORD_GAP.includes(before.at(-1)!) && /[A-Za-z\x80-\xff`]/.test(before);
}

function continues(held: FoundLine[], { line, hasPrefix }: FoundLine): boolean {
  const first = held[0].line.shape;
  const { shape } = line;
  if (hasPrefix || first.kind !== "marked") return true;
  if (shape.kind === "marked") return !shape.opens && shape.side === first.side;
  // libcurl does not mark the fields of a request.
  return first.side === "request" && held.length === 1 && /^[\w-]+: /.test(line.whole);
}
