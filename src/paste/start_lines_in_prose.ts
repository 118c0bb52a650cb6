import { isFieldLine } from "../core/grammar.ts";
import { Line } from "../input/line.ts";
import { isSurelyField } from "./plain_text.ts";
import type { Log, Pass, Repair, Role } from "./repair.ts";

const WORD_GAP = " `\"'(";
// PowerShell puts six lines of its own after the first of a log.
const MAX_HELD = 12;
// By how much the width of a logger's prefix differs from line to line.
const MAX_DRIFT = 8;

/**
 * Prose also holds start lines: "why do I get < HTTP/1.1 404?". One that stands behind other words
 * is held back until the lines after it show whether a message follows.
 */
export class StartLinesInProse implements Repair {
  readonly #log: Log;
  readonly #pass: Pass;
  /** The words before the line that comes next. */
  #words: Line | undefined;
  #doubtful: { words: Line; line: Line; after: Line[] } | undefined;

  constructor(log: Log, pass: Pass) {
    this.#log = log;
    this.#pass = pass;
  }

  get isIdle(): boolean {
    return !this.#doubtful && !this.#words;
  }

  read(line: Line, role?: Role): void {
    if (role === "fragment") return void (this.#words = line);
    if (this.isIdle) return this.#pass(line, role);
    const words = this.#words;
    this.#words = undefined;
    const mark = this.#log.markOf(line.text);
    if (this.#doubtful) {
      const { after } = this.#doubtful;
      const isMessage = this.#continues(line, words);
      const isOpen = !role && mark.kind === "other" && after.length < MAX_HELD;
      if (!isMessage && isOpen) return void after.push(line);
      this.#release(isMessage);
    }
    if (words && mark.kind === "marked" && mark.opens && endsInWord(words.text)) {
      this.#doubtful = { words, line, after: [] };
      return;
    }
    if (words) this.#pass(words, "fragment");
    this.#pass(line, role);
  }

  /** A lone start line counts where nothing else does. */
  flush(): void {
    if (this.#doubtful) this.#release(!this.#log.foundTrace);
  }

  #continues(line: Line, words: Line | undefined): boolean {
    const { words: lead, line: opening, after } = this.#doubtful!;
    const first = this.#log.markOf(opening.text);
    const mark = this.#log.markOf(line.text);
    // The progress meter leaves a margin too.
    const isAlike = after.length === 0 || Math.abs(line.margin - opening.margin) <= MAX_DRIFT;
    const sharesPrefix = line.margin > 0 && isAlike && !words && mark.kind !== "other";
    if (sharesPrefix || first.kind !== "marked") return true;
    if (mark.kind === "marked") {
      // In quoted prose, each line starts with `>`.
      return !mark.opens && mark.side === first.side &&
        (isFieldLine(mark.text) || (lead.text[0] !== ">" && after.length === 0));
    }
    // libcurl does not mark the fields of a request.
    return first.side === "request" && after.length === 0 &&
      isSurelyField(line.text);
  }

  #release(isMessage: boolean): void {
    const { words, line, after } = this.#doubtful!;
    this.#doubtful = undefined;
    if (isMessage) {
      this.#pass(words, "fragment");
      this.#pass(line);
    } else this.#pass(Line.join([words, line]), "text");
    for (const each of after) this.#pass(each);
  }
}

function endsInWord(text: string): boolean {
  return WORD_GAP.includes(text.at(-1)!) && /[A-Za-z\x80-\xff`]/.test(text);
}
