import type { Line } from "../input/line.ts";
import type { Mark } from "./markers.ts";
import { isEmpty, isSurelyField } from "./plain_text.ts";
import type { Log, Pass, Repair, Role } from "./repair.ts";

/** Drops the empty line behind each line. It shows behind a start line or a heading. */
export class DoubleSpacing implements Repair {
  readonly #log: Log;
  readonly #pass: Pass;
  #isDoubled = false;
  /** Whether the next empty line is an added one. */
  #isDue = false;
  #wasEmpty = false;
  /** The first empty line, until the line after it shows whether the message goes on. */
  #held: { line: Line; after: Mark } | undefined;

  constructor(log: Log, pass: Pass) {
    this.#log = log;
    this.#pass = pass;
  }

  get isIdle(): boolean {
    return !this.#isDoubled && !this.#held;
  }

  /** Takes the line if it is an added one. */
  drops({ text }: Line): boolean {
    if (!this.#isDoubled || !this.#isDue || !isEmpty(text)) return false;
    this.#isDue = false;
    return true;
  }

  /** Says that a line was taken elsewhere. */
  skip(): void {
    this.#isDue = true;
  }

  read(line: Line, role?: Role): void {
    if (role === "fragment") {
      this.flush();
      return this.#pass(line, role);
    }
    const { markOf, last } = this.#log;
    if (this.#held) {
      this.#isDoubled = continues(this.#held.after, markOf(line.text), line.text);
      if (this.#isDoubled) this.#held = undefined;
      else this.flush();
    } else if (this.#isDoubled) {
      const { kind } = markOf(line.text);
      const followsAtOnce = this.#isDue && !this.#wasEmpty;
      if (followsAtOnce && !role && kind !== "other" && line.ended) this.#isDoubled = false;
    } else if (opens(last) && isEmpty(line.text) && !this.#log.hasTextSinceLast) {
      this.#held = { line, after: last };
      return;
    }
    if (this.drops(line)) return;
    this.#isDue = true;
    this.#wasEmpty = isEmpty(line.text);
    this.#pass(line, role);
  }

  flush(): void {
    const held = this.#held;
    this.#held = undefined;
    if (held) this.#pass(held.line);
  }
}

function opens(mark: Mark): boolean {
  if (mark.kind === "labelled") return mark.part === "header" && mark.text.includes("HTTP/");
  return mark.kind === "heading" || (mark.kind === "marked" && mark.opens);
}

function continues(first: Mark, next: Mark, text: string): boolean {
  if (first.kind === "labelled" && isSurelyField(text)) return true;
  if (first.kind !== "marked") return next.kind === "row" || next.kind === "labelled";
  if (next.kind === "marked") return !next.opens && next.side === first.side;
  return first.side === "request" && isSurelyField(text);
}
